"""The types of a case's `[residual_stress]`."""

from typing import Literal

from fli_app.exchange.cases.quantities import File, Length, LengthUnit, Stress, StressUnit
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled


class NoResidualStress(TypedSection):
    key, label = "none", "None"


class Welds(TypedSection):
    key, label = "welds", "Idealised welds"
    about = "Welds run along the load. Each has a band of tension, balanced by an even compression between them"

    pitch: Length = labelled("Weld pitch")
    band_width: Length = labelled("Width of the band")
    stress: Stress = labelled("Stress in the band", "often the yield strength")
    on_weld: bool = labelled("The crack's middle is on a weld", "", False)


class _Profile(TypedSection):
    file: File = labelled("File")
    length_unit: LengthUnit = labelled("Unit of its distances")


class Measured(_Profile):
    key, label = "measured", "A measured profile"
    about = "Two columns: the distance from the crack's middle, and the stress along the load"

    stress_unit: StressUnit = labelled("Unit of its stresses")


class Diffraction(_Profile):
    key, label = "diffraction", "Diffraction angles"
    about = "Four columns: the distance from the crack's middle, then 2θ in degrees along x, y and z"

    unstressed_angle: float = labelled("2θ without stress", "degrees", gt=0, lt=180)
    along_load: Literal["x", "y", "z"] = labelled("The load is along")
    C11: Stress | None = labelled("C11", "237 GPa, of iron", None)
    C12: Stress | None = labelled("C12", "141 GPa", None)
    C44: Stress | None = labelled("C44", "116 GPa", None)

    def problem(self) -> str | None:
        return (
            None
            if len({own is None for own in (self.C11, self.C12, self.C44)}) == 1
            else "needs all of C11, C12 and C44, or none."
        )


RESIDUAL_STRESSES = SectionChoices((NoResidualStress, Welds, Measured, Diffraction), NoResidualStress.key)
