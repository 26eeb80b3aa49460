"""The types of a case's `[law]` table."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator
from typing_extensions import override

from fli_app.exchange.cases.quantities import FieldKind, File, Intensity, IntensityUnit, LoadRatio, RateUnit, Stress
from fli_app.exchange.cases.reading import CaseSection
from fli_app.exchange.cases.unlikely_units import unlikely_units
from fli_app.fracture.laws import LAWS
from fli_app.fracture.rate_table import RateTable
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled, section_for


class LibraryLawSection(TypedSection):
    """The law of a material in the library."""

    key = "library"
    label = "From the library"

    material: Annotated[str, FieldKind("material")] = labelled("Material")


class GivenLawSection(TypedSection):
    """A law that the case itself gives, with the range that it holds over where the user knows that."""

    delta_k_min: Intensity | None = labelled("Valid from ΔK", "if empty: not known", None)
    delta_k_max: Intensity | None = labelled("Valid to ΔK", "if empty: not known", None)
    R_min: LoadRatio | None = labelled("Valid from R", "if empty: not known", None)
    R_max: LoadRatio | None = labelled("Valid to R", "if empty: not known", None)

    @override
    def problem(self) -> str | None:
        for name, low, high in (("delta_k", self.delta_k_min, self.delta_k_max), ("R", self.R_min, self.R_max)):
            has_one_end = (low is None) != (high is None)
            if has_one_end or (low or 0) > (high or 0):
                return f"needs both {name}_min and {name}_max, or neither, and the first must not be the higher."
        return None

    @property
    def delta_k_range(self) -> tuple[float, float] | None:
        if self.delta_k_min is None or self.delta_k_max is None:
            return None
        return self.delta_k_min, self.delta_k_max

    @property
    def load_ratio_range(self) -> tuple[float, float] | None:
        if self.R_min is None or self.R_max is None:
            return None
        return self.R_min, self.R_max


# A form shows the keys of a class's last base first. The private classes below are there to set that order.
class _LawUnits(TypedSection):
    rate_unit: RateUnit = labelled("Unit of da/dN")
    k_unit: IntensityUnit = labelled("Unit of ΔK")


class LawConstantsSection(GivenLawSection, _LawUnits):
    """A law that is given by its constants. `section_for` adds the keys of each law to these."""


class _TableFile(TypedSection):
    file: File = labelled("File")
    R: LoadRatio | None = labelled("Load ratio R", "only for a single curve", None)
    below_zero: Literal["whole-range", "tensile-part"] | None = labelled(
        "Below R = 0, the table's ΔK is", "No curve is below R = 0", None
    )


class RateTableSection(_LawUnits, _TableFile):
    """A law that is a file of growth rates against ΔK."""

    key = RateTable.key
    label = RateTable.title
    about = RateTable.formula


class _TensionTest(TypedSection):
    modulus: Stress = labelled("Modulus E")
    area_reduction: Annotated[float, Field(gt=0, lt=1)] = labelled("Reduction of area RA", "a fraction, such as 0.68")
    ultimate_strength: Stress | None = labelled("Ultimate strength", "for the original model", None)
    fracture_strength: Stress | None = labelled("Measured fracture strength σf", "instead of the ultimate", None)
    threshold: Intensity = labelled("Threshold ΔK")


class TensionTestLawSection(GivenLawSection, _TensionTest):
    """Zheng and Hirt's law, predicted from a tension test (Yuen 2006, chapter 6)."""

    key = "zheng-hirt-tension"
    label = "Zheng-Hirt, from a tension test"
    about = "da/dN = (ΔK − threshold)² / (2π E σf εf), with εf = −ln(1 − RA) and σf measured or ultimate × (1 + RA)"

    @override
    def problem(self) -> str | None:
        if (self.ultimate_strength is None) == (self.fracture_strength is None):
            return "needs one of ultimate_strength and fracture_strength."
        return super().problem()


LAW_CONSTANTS_SECTIONS = {key: section_for(law, LawConstantsSection) for key, law in LAWS.items()}
_GIVEN_LAWS: tuple[type[TypedSection], ...] = (
    *LAW_CONSTANTS_SECTIONS.values(),
    TensionTestLawSection,
    RateTableSection,
)
RATE_LAWS = SectionChoices((LibraryLawSection, *_GIVEN_LAWS))


class NewMaterialSection(CaseSection):
    """A material that the user adds to the library."""

    name: str = labelled("Name")
    source: str = labelled("Source", "author, title, year, table")
    law: Annotated[TypedSection, SectionChoices(_GIVEN_LAWS)] = labelled("Rate law")
    toughness: Intensity | None = labelled("Toughness", "if empty: not known", None)
    yield_strength: Stress | None = labelled("Yield strength", "if empty: not known", None)

    @field_validator("law", "toughness", "yield_strength", mode="before")
    @classmethod
    def _require_likely_units(cls, value: Any) -> Any:
        """Refuse a unit that a run would warn of. A saved material keeps no units, so no later run could."""
        for _path, doubt in unlikely_units(value, ("",)):
            raise ValueError(doubt)
        return value
