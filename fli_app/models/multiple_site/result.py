"""The result of a multiple-site run, in each form that it is shown in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from typing_extensions import override

from fli_app.common.errors import FliWarning
from fli_app.common.json_values import JsonObject
from fli_app.common.units import Units
from fli_app.fracture.materials import Material
from fli_app.models.facts import Fact
from fli_app.models.interface import DataTable, Figure, FigurePages, Result
from fli_app.models.multiple_site import charts, summary
from fli_app.models.multiple_site.analysis import RowAnalysis
from fli_app.models.multiple_site.json_output import analysis_as_json
from fli_app.services.presentation.headlines import Headline


@dataclass(frozen=True)
class MultipleSiteResult(Result):
    """The probabilities that a row's holes break through."""

    minor_warning_codes = ("calibrated",)

    analysis: RowAnalysis

    @override
    def headlines(self, units: Units) -> list[Headline]:
        return summary.headlines(self.analysis)

    @override
    def facts(self, units: Units) -> list[Fact | str]:
        return list(summary.facts(self.analysis, units))

    @override
    def rate_law_material(self) -> Material:
        return self.analysis.material

    @override
    def warnings(self, units: Units) -> list[FliWarning]:
        return list(summary.warnings(self.analysis, units))

    @override
    def as_json(self) -> JsonObject:
        return analysis_as_json(self.analysis)

    @override
    def figure_pages(self, compared: Sequence[tuple[str, Self]], units: Units) -> FigurePages:
        analyses = [(name, result.analysis) for name, result in compared]

        def probabilities_page() -> list[Figure]:
            return [
                charts.breakthrough_chart(analyses),
                charts.depth_chart(self.analysis, units),
                charts.mean_flaw_chart(self.analysis, units),
            ]

        return {"Probabilities": probabilities_page}

    @override
    def data_table(self, units: Units) -> DataTable:
        return summary.breakthrough_table(self.analysis)
