"""The result of a crack-growth run, in each form that it is shown in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from typing_extensions import override

from fli_app.common.errors import FliWarning
from fli_app.common.json_values import JsonObject
from fli_app.common.progress import Progress
from fli_app.common.units import Units
from fli_app.fracture.materials import Material
from fli_app.models.context import RunContext
from fli_app.models.crack_growth import charts, summary
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.bridge_traffic import bridge_traffic_warnings
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.json_output import analysis_as_json
from fli_app.models.crack_growth.law_warnings import law_warnings
from fli_app.models.crack_growth.load_warnings import load_warnings
from fli_app.models.crack_growth.run_warnings import (
    end_warnings,
    geometry_range_warnings,
    strength_warnings,
    unit_slip_warnings,
)
from fli_app.models.crack_growth.study_result import study_on_bridge
from fli_app.models.facts import Fact
from fli_app.models.interface import DataTable, Figure, FigurePages, Result, StudyOnBridge
from fli_app.records.actions import ActionCode
from fli_app.services.presentation.headlines import Headline


@dataclass(frozen=True)
class CrackGrowthResult(Result):
    """What every crack-growth run gives, together with the `details` that its geometry and residual stress add."""

    minor_warning_codes = ("unknown_range", "retardation", "breakthrough", "unused_sheets", "rows_above", "approximate")

    case: CrackGrowthCase
    context: RunContext
    analysis: CrackAnalysis
    details: Sequence[RunDetails]

    @override
    def headlines(self, units: Units) -> list[Headline]:
        return summary.headlines(self.analysis, units)

    @override
    def facts(self, units: Units) -> list[Fact | str]:
        facts = list(summary.life_facts(self.analysis, units))
        facts += self.context.input_facts
        facts += summary.load_facts(self.analysis, units)
        for details in self.details:
            facts += details.facts(units)
        facts += self.case.interaction.facts(self.analysis.problem.interaction)
        return facts

    @override
    def headline_severities(self) -> dict[str, ActionCode]:
        return summary.headline_severities(self.analysis)

    @override
    def rate_law_material(self) -> Material:
        return self.analysis.material

    @override
    def warnings(self, units: Units) -> list[FliWarning]:
        analysis = self.analysis
        warnings = list(end_warnings(analysis, units))
        warnings += unit_slip_warnings(analysis, units)
        warnings += strength_warnings(analysis, units)
        warnings += law_warnings(analysis, units)
        warnings += geometry_range_warnings(analysis)
        for details in self.details:
            warnings += details.warnings(units)
        warnings += load_warnings(analysis, units)
        if analysis.on_bridge:
            warnings += bridge_traffic_warnings(analysis.on_bridge.loading, analysis.problem, units)
        return warnings

    @override
    def as_json(self) -> JsonObject:
        keys = analysis_as_json(self.analysis)
        for details in self.details:
            keys |= details.as_json()
        return keys

    @override
    def figure_pages(self, compared: Sequence[tuple[str, Self]], units: Units) -> FigurePages:
        analyses = [(name, result.analysis) for name, result in compared]

        def growth_page() -> list[Figure]:
            return [
                charts.lengths_chart(analyses, units),
                charts.rates_chart(analyses, units),
                charts.strength_chart(self.analysis, self.details, units),
            ]

        pages: FigurePages = {"Growth": growth_page}
        for details in self.details:
            pages |= details.figure_pages(units)
        return pages

    @override
    def data_table(self, units: Units) -> DataTable:
        return summary.growth_table(self.analysis, units)

    @override
    def study_on_bridge(self, progress: Progress) -> StudyOnBridge:
        return study_on_bridge(self.case, self.analysis, progress)
