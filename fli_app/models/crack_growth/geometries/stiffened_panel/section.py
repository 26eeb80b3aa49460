"""The `[geometry]` table of a stiffened panel, with its sketch."""

import math
from collections.abc import Mapping
from typing import Any

from typing_extensions import override

from fli_app.charts.sketch import Pencil
from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress
from fli_app.exchange.cases.quantities import File, LengthUnit
from fli_app.exchange.curves.reader import read_pairs
from fli_app.fracture.geometry import Geometry
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.models.case_schema import labelled, section_for
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.interface import GeometrySection
from fli_app.models.crack_growth.geometries.stiffened_panel.details import StiffenedPanelDetails
from fli_app.models.crack_growth.residual_stress_keys import IdealisedWelds


class _StiffenedPanelSection(GeometrySection):
    file: File | None = labelled("Table of the stiffener factor C", "if empty: computed", None)
    length_unit: LengthUnit | None = labelled("Unit of the table's lengths", "only with a table", None)

    @override
    def problem(self) -> str | None:
        if (self.file is None) != (self.length_unit is None):
            return "needs both file and length_unit, or neither."
        return None

    @override
    def build(self, context: RunContext) -> Geometry:
        if not (self.file and self.length_unit):
            return super().build(context)
        curve = read_pairs(context.input_file(self.file), is_beta=True, length_unit=self.length_unit)
        context.input_warnings += curve.warnings
        lengths, factors = curve.grid
        lengths = lengths / self.length_unit
        return StiffenedPanel(**self.physics_arguments(), table=(tuple(lengths.tolist()), tuple(factors.tolist())))

    @override
    def weld_warnings(self, geometry: Geometry, welds: IdealisedWelds) -> list[FliWarning]:
        assert isinstance(geometry, StiffenedPanel)
        is_riveted = bool(geometry.rivet_pitch)
        has_same_pitch = math.isclose(welds.pitch, geometry.pitch, rel_tol=1e-3)
        starts_on_stiffener = geometry.centre != "between"
        if is_riveted or (has_same_pitch and welds.on_weld == starts_on_stiffener):
            return []
        message = (
            "The welds of the residual stress are not where the welded stiffeners are. Check their pitch and place."
        )
        return [FliWarning("doubtful_residual", message)]

    @override
    def details(self, analysis: CrackAnalysis, progress: Progress) -> RunDetails:
        panel = analysis.problem.geometry
        assert isinstance(panel, StiffenedPanel)
        return StiffenedPanelDetails(analysis, panel)


def _sketch(pencil: Pencil, table: Mapping[str, Any]) -> None:
    pencil.plate((30, 15), width=240, height=96)
    pencil.crack((124, 63), (176, 63))
    centre = table.get("centre", "between")
    stiffeners = (45, 115, 185, 255) if centre == "between" else (80, 150, 220)
    for x in stiffeners:
        pencil.tension(x)
        if centre == "on-broken" and x == 150:
            pencil.rectangle((x - 5, 15), width=10, height=45, fill="line")
            pencil.rectangle((x - 5, 66), width=10, height=45, fill="line")
        else:
            pencil.rectangle((x - 5, 15), width=10, height=96, fill="line")
        if table.get("rivet_pitch"):
            for y in (27, 45, 81, 99):
                pencil.circle((x, y), radius=1.2, colour="text", fill="text")
    pencil.text((280, 6), "σ")
    pencil.dimension((stiffeners[0], 36), (stiffeners[1], 36), "b", name_first=True)
    pencil.dimension((150, 74), (176, 74), "a")


STIFFENED_PANEL = section_for(StiffenedPanel, _StiffenedPanelSection, _sketch)
