"""What a geometry supplies to the crack-growth model.

Its K and its dimensions are a `Geometry` dataclass in `fracture` or `joints`. `section_for` makes the case's
`[geometry]` table from that class, with a `GeometrySection` as the base and a sketch for the form.
"""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress
from fli_app.fracture.engine.run import GrowthProblem
from fli_app.fracture.geometry import Geometry
from fli_app.models.case_schema import TypedSection
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.residual_stress_keys import IdealisedWelds
from fli_app.models.published_check import CheckGroup

# These are named here because, inside a section, `type` is the name of a key.
_ProblemType = type[GrowthProblem]
_DetailsType = type[RunDetails]


class GeometrySection(TypedSection):
    """A case's `[geometry]` table. A geometry that needs more than its own dimensions and its K subclasses this."""

    problem_type: ClassVar[_ProblemType] = GrowthProblem  # a subclass of it can grow the crack in its own way
    details_type: ClassVar[_DetailsType] = RunDetails  # for details that need nothing but the analysis
    check_groups: ClassVar[Sequence[CheckGroup]] = ()  # for `fli verify`

    def build(self, context: RunContext) -> Geometry:
        """Make the geometry, and read any file that the table names."""
        geometry: Geometry = self.physics_object()
        return geometry

    def weld_warnings(self, geometry: Geometry, welds: IdealisedWelds) -> list[FliWarning]:
        """Warn if the welds of the case's residual stress do not fit this geometry."""
        return []

    def details(self, analysis: CrackAnalysis, progress: Progress) -> RunDetails:
        """Give the facts, warnings, JSON and figures that this geometry adds to a run. Do any long work here."""
        return self.details_type(analysis)


def open_hole_warnings(analysis: CrackAnalysis) -> Iterator[FliWarning]:
    """Warn that a hole which is taken as open would, on a bridge, have a rivet in it."""
    if analysis.on_bridge:
        yield FliWarning(
            "open_hole",
            "The hole is taken as open. If its rivet carries load, the real life is shorter than shown. Then choose "
            "corner cracks and enter the bearing stress, or the plate with rivet holes and enter each pin's share.",
        )
