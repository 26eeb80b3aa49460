"""The types of a case's `[law]`."""

from typing import Annotated, Literal

from pydantic import Field

from fli_app.exchange.cases.quantities import FieldKind, File, Intensity, IntensityUnit, RateUnit, Ratio, Stress
from fli_app.exchange.cases.reading import CaseSection
from fli_app.fracture.laws import LAWS
from fli_app.fracture.rate_table import RateTable
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled, section_for


class FromLibrary(TypedSection):
    key, label = "library", "From the library"

    material: Annotated[str, FieldKind("material")] = labelled("Material")


class OwnLaw(TypedSection):
    """With the range that it holds over, where the user knows it."""

    delta_k_min: Intensity | None = labelled("Valid from ΔK", "not known", None)
    delta_k_max: Intensity | None = labelled("Valid to ΔK", "not known", None)
    R_min: Ratio | None = labelled("Valid from R", "not known", None)
    R_max: Ratio | None = labelled("Valid to R", "not known", None)

    def problem(self) -> str | None:
        for name, low, high in (("delta_k", self.delta_k_min, self.delta_k_max), ("R", self.R_min, self.R_max)):
            if (low is None) != (high is None) or (low or 0) > (high or 0):
                return f"needs both {name}_min and {name}_max, or neither, and the first must not be the higher."
        return None


class _WithUnits(TypedSection):
    rate_unit: RateUnit = labelled("Unit of da/dN")
    k_unit: IntensityUnit = labelled("Unit of ΔK")


class Constants(OwnLaw, _WithUnits):
    pass


class _TableFile(TypedSection):
    file: File = labelled("File")
    R: Ratio | None = labelled("R", "of a single curve", None)
    below_zero: Literal["whole-range", "tensile-part"] | None = labelled(
        "Below R = 0, its ΔK is", "no such curve", None
    )


class FromTable(_WithUnits, _TableFile):
    key, label, about = RateTable.key, RateTable.title, RateTable.formula


class _TensionTest(TypedSection):
    modulus: Stress = labelled("Modulus E")
    area_reduction: Annotated[float, Field(gt=0, lt=1)] = labelled("Reduction of area RA", "0.68, not 68")
    ultimate_strength: Stress | None = labelled("Ultimate strength", "the original model", None)
    fracture_strength: Stress | None = labelled("or fracture strength σf", "measured: the modified", None)
    threshold: Intensity = labelled("Threshold")


class FromTension(OwnLaw, _TensionTest):
    key, label = "zheng-hirt-tension", "Zheng-Hirt, from a tension test"
    about = "da/dN = (ΔK − threshold)² / (2π E σf εf), with εf = −ln(1 − RA) and σf measured or ultimate × (1 + RA)"

    def problem(self) -> str | None:
        if (self.ultimate_strength is None) == (self.fracture_strength is None):
            return "needs one of ultimate_strength and fracture_strength."
        return super().problem()


CONSTANTS = {key: section_for(law, Constants) for key, law in LAWS.items()}
RATE_LAWS = SectionChoices((FromLibrary, *CONSTANTS.values(), FromTension, FromTable))


class OwnMaterial(CaseSection):
    """What a user adds to the library."""

    name: str = labelled("Name")
    source: str = labelled("Source", "author, title, year, table")
    law: Annotated[TypedSection, SectionChoices(RATE_LAWS.options[1:])] = labelled("Rate law")
    toughness: Intensity | None = labelled("Toughness", "not known", None)
    yield_strength: Stress | None = labelled("Yield strength", "not known", None)
