"""The types of a case's `[residual_stress]` table."""

from collections.abc import Mapping
from typing import Any, Literal

from typing_extensions import override

from fli_app.charts.sketch import Pencil
from fli_app.exchange.cases.quantities import File, Length, LengthUnit, Stress, StressUnit
from fli_app.models.case_schema import SectionChoices, TypedSection, labelled


class NoResidualStress(TypedSection):
    """A plate that is free of residual stress."""

    key = "none"
    label = "None"


def _sketch_welds(pencil: Pencil, table: Mapping[str, Any]) -> None:
    zero, tension, compression = 78, 30, 90
    pencil.line((10, zero), (290, zero), "muted", width=0.8)
    welds = (60, 150, 240) if table.get("on_weld") else (105, 195)
    profile = [(15, compression)]
    for x in welds:
        profile += [(x - 9, compression), (x - 9, tension), (x + 9, tension), (x + 9, compression)]
    profile.append((285, compression))
    pencil.polyline(profile, "accent", width=1.6)
    pencil.crack((125, zero), (175, zero))
    pencil.dimension((welds[0], 22), (welds[1], 22), "pitch", name_first=True)
    pencil.text((150, 112), "Stress along the load, across the panel", "muted")


class IdealisedWelds(TypedSection):
    """Evenly spaced welds, each with a band of uniform tension."""

    key = "welds"
    label = "Idealised welds"
    about = "Welds run along the load. Each has a band of tension, balanced by an even compression between them"
    sketch = _sketch_welds

    pitch: Length = labelled("Weld pitch")
    band_width: Length = labelled("Width of the tension band")
    stress: Stress = labelled("Stress in the band", "often the yield strength")
    on_weld: bool = labelled("The crack's middle is on a weld", "", False)


class _ProfileFile(TypedSection):
    file: File = labelled("File")
    length_unit: LengthUnit = labelled("Unit of the file's distances")


class MeasuredProfile(_ProfileFile):
    """A file of residual stress against the distance from the crack's middle."""

    key = "measured"
    label = "A measured profile"
    about = "Two columns: the distance from the crack's middle, and the stress along the load"

    stress_unit: StressUnit = labelled("Unit of the file's stresses")


class DiffractionProfile(_ProfileFile):
    """A file of diffraction angles, from which the stress follows by the crystal's stiffness."""

    key = "diffraction"
    label = "Diffraction angles"
    about = "Four columns: the distance from the crack's middle, then 2θ in degrees along x, y and z"

    unstressed_angle: float = labelled("2θ without stress", "degrees", gt=0, lt=180)
    along_load: Literal["x", "y", "z"] = labelled("Axis along the load")
    C11: Stress | None = labelled("Crystal stiffness C11", "if empty: 237 GPa (iron)", None)
    C12: Stress | None = labelled("Crystal stiffness C12", "if empty: 141 GPa (iron)", None)
    C44: Stress | None = labelled("Crystal stiffness C44", "if empty: 116 GPa (iron)", None)

    @override
    def problem(self) -> str | None:
        if len(self.elastic_constants) not in (0, 3):
            return "needs all of C11, C12 and C44, or none."
        return None

    @property
    def elastic_constants(self) -> list[float]:
        """Those of C11, C12 and C44 that are given."""
        return [constant for constant in (self.C11, self.C12, self.C44) if constant is not None]


RESIDUAL_STRESSES = SectionChoices(
    (NoResidualStress, IdealisedWelds, MeasuredProfile, DiffractionProfile), default=NoResidualStress.key
)
