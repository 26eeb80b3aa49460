"""What a geometry or a residual stress adds to the words, the JSON and the figures of a crack-growth run."""

from collections.abc import Iterable
from dataclasses import dataclass

from fli_app.common.errors import FliWarning
from fli_app.common.json_values import JsonObject
from fli_app.common.units import Units
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.facts import Fact
from fli_app.models.interface import FigurePages


@dataclass(frozen=True)
class RunDetails:
    """Adds nothing to a run. A subclass overrides the methods that it has something for."""

    analysis: CrackAnalysis

    def facts(self, units: Units) -> Iterable[Fact | str]:
        """Give further rows for the table of figures, and any sentences that explain them."""
        return ()

    def warnings(self, units: Units) -> Iterable[FliWarning]:
        """Give further warnings. That K is used beyond its range is said for every geometry already."""
        return ()

    def as_json(self) -> JsonObject:
        """Give further keys for `fli run --json`, in metric units."""
        return {}

    def figure_pages(self, units: Units) -> FigurePages:
        """Give further pages of figures, which follow the page of growth."""
        return {}

    def strength_chart_reach(self) -> float:
        """Give a crack length, in inches, that the chart of residual strength must reach."""
        return 0.0

    def strength_chart_marks(self) -> list[float]:
        """Give further crack lengths, in inches, to mark on the chart of residual strength."""
        return []
