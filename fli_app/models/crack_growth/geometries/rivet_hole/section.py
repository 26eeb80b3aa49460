"""The `[geometry]` tables of corner cracks at a hole and of a lap joint, with their sketches."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from typing_extensions import override

from fli_app.charts.sketch import CRACK_COLOUR, Pencil
from fli_app.common.progress import Progress
from fli_app.exchange.cases.quantities import File
from fli_app.fracture.engine.run import GrowthResult, grow
from fli_app.fracture.geometry import Geometry
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.fronts import JointProblem
from fli_app.joints.lap_joint import LapJoint
from fli_app.models.case_schema import labelled, section_for
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.interface import GeometrySection
from fli_app.models.crack_growth.geometries.rivet_hole import fawaz_checks
from fli_app.models.crack_growth.geometries.rivet_hole.details import CornerCrackDetails, LapJointDetails
from fli_app.models.crack_growth.geometries.rivet_hole.oblique_file import read_oblique_table
from fli_app.models.published_check import CheckGroup


class _CornerCrackSection(GeometrySection):
    problem_type = JointProblem
    check_groups = (CheckGroup(fawaz_checks.checks, position=30),)

    file: File | None = labelled("Table of oblique cracks", "if empty: straight front", None)

    @override
    def build(self, context: RunContext) -> Geometry:
        oblique_table = read_oblique_table(self.file, context) if self.file else None
        geometry: Geometry = self.physics_object(oblique=oblique_table)
        return geometry

    @override
    def details(self, analysis: CrackAnalysis, progress: Progress) -> RunDetails:
        crack = analysis.problem.geometry
        assert isinstance(crack, CornerCrack)
        return CornerCrackDetails(analysis, crack, _growth_by_simplest_model(analysis, crack, progress))


class _LapJointSection(_CornerCrackSection):
    @override
    def details(self, analysis: CrackAnalysis, progress: Progress) -> RunDetails:
        joint = analysis.problem.geometry
        assert isinstance(joint, LapJoint)
        return LapJointDetails(analysis, joint, _growth_by_simplest_model(analysis, joint, progress))


def _growth_by_simplest_model(analysis: CrackAnalysis, crack: CornerCrack, progress: Progress) -> GrowthResult | None:
    """Grow the crack again at its two tips and then with a straight front, unless the run did just that."""
    if not (crack.points or crack.oblique):
        return None
    simplest = replace(crack, points=None, oblique=None)
    return grow(replace(analysis.problem, geometry=simplest), progress)


def _sketch_corner_crack(pencil: Pencil, table: Mapping[str, Any]) -> None:
    pencil.plate((20, 28), width=100, height=52)
    pencil.plate((180, 28), width=100, height=52)
    pencil.crack_face((180, 80), width=90, height=68, start_degrees=0, span_degrees=90)
    if table.get("two_cracks"):
        pencil.crack_face((120, 80), width=90, height=68, start_degrees=90, span_degrees=90)
    pencil.dimension((20, 20), (280, 20), "W", name_first=True)
    pencil.dimension((120, 88), (180, 88), "D")
    pencil.dimension((180, 88), (225, 88), "c")
    pencil.dimension((172, 46), (172, 80), "a", name_first=True)
    pencil.dimension((268, 28), (268, 80), "t", name_first=True)
    pencil.text((150, 117), "The cross-section through the hole", "muted")


def _sketch_lap_joint(pencil: Pencil, _table: Mapping[str, Any]) -> None:
    pencil.plate((22, 46), width=186, height=12)
    pencil.plate((92, 58), width=186, height=12)
    for rivet_x in (108, 150, 192):
        pencil.rectangle((rivet_x - 4, 42), width=8, height=32, fill="line")
    pencil.arrow((22, 52), (2, 52))
    pencil.arrow((278, 64), (298, 64))
    pencil.text((12, 38), "σ")
    pencil.line((102, 50), (102, 58), CRACK_COLOUR, width=3)
    pencil.dimension((22, 32), (108, 32), "L", name_first=True)
    pencil.dimension((108, 32), (150, 32), "l", name_first=True)
    pencil.text((150, 94), "From the side. The crack is in the outer row,", "muted")
    pencil.text((150, 110), "of length c along it and depth a", "muted")


CORNER_CRACK = section_for(CornerCrack, _CornerCrackSection, _sketch_corner_crack)
LAP_JOINT = section_for(LapJoint, _LapJointSection, _sketch_lap_joint)
