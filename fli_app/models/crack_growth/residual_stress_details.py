"""What a residual stress adds to the words and figures of a run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from typing_extensions import override

from fli_app.charts.chart import Chart, LimitLine
from fli_app.charts.series import axis_range, lines_chart
from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text
from fli_app.common.units import Units
from fli_app.fracture.engine.run import GrowthResult
from fli_app.fracture.residual_stress import ResidualStress
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.facts import Fact
from fli_app.models.interface import Figure, FigurePages

_MOST_HARDENING = 1.3  # a residual stress can be this many times the yield strength
_NOTABLY_LONGER = 1.05
_POINTS = 400


@dataclass(frozen=True)
class ResidualStressDetails(RunDetails):
    """A run's residual stress, with the same run without it for comparison."""

    residual: ResidualStress
    growth_without_it: GrowthResult

    @override
    def facts(self, units: Units) -> Iterator[Fact]:
        added = self.analysis.extra_intensities
        least = units.intensity.fine_number(added.min())
        yield Fact("K added by residual stress", f"{least} to {units.intensity.fine_text(added.max())}")

    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        analysis = self.analysis
        end_of_profile = self.residual.distances[-1]
        if analysis.final_length > end_of_profile:
            end = units.length.fine_text(end_of_profile)
            message = f"The profile of residual stress ends at {end}. Beyond that, it was taken as 0."
            yield FliWarning("short_profile", message)

        life_without_it = self.growth_without_it.life
        if analysis.growth.life > _NOTABLY_LONGER * life_without_it > 0:
            yield FliWarning(
                "residual_credit",
                f"Without its residual stress, the life is only {count_text(life_without_it)} {analysis.life_unit}. "
                "Residual compression can relax in service.",
            )

        largest = max(abs(stress) for stress in self.residual.stresses)
        if largest > _MOST_HARDENING * (analysis.problem.yield_strength or math.inf):
            yield FliWarning(
                "doubtful_residual",
                f"The residual stress reaches {units.stress.text(largest)}, well above the yield strength. "
                "Check its unit.",
            )
        if analysis.problem.law.ignores_load_ratio:
            yield FliWarning(
                "interaction_needs_ratio",
                "Residual tension works by raising R, which this law ignores. "
                "The real life may be shorter than shown. "
                "Use a Walker law.",
            )

    @override
    def figure_pages(self, units: Units) -> FigurePages:
        return {"Residual stress": partial(self._charts, units)}

    def _charts(self, units: Units) -> list[Figure]:
        end = min(self.analysis.problem.geometry.reach[0], 1.5 * self.analysis.final_length)
        lengths = np.linspace(end / _POINTS, end, _POINTS)
        stresses = np.interp(lengths, self.residual.distances, self.residual.stresses, right=0)
        x = lengths * units.length.per_internal
        stress_chart = _chart_with_zero_line(
            f"Residual stress ({units.stress.symbol})",
            f"From the crack's middle ({units.length.symbol})",
            x,
            stresses * units.stress.per_internal,
        )
        intensity_chart = _chart_with_zero_line(
            f"K from residual stress ({units.intensity.symbol})",
            self.analysis.length_label(units),
            x,
            self.residual.intensity(lengths) * units.intensity.per_internal,
        )
        return [stress_chart, intensity_chart]


def _chart_with_zero_line(title: str, x_label: str, x: FloatArray, y: FloatArray) -> Chart:
    chart = lines_chart(title, x_label, [(title, x, y)])
    return replace(chart, limits=[LimitLine(0, "", "muted")], y_range=axis_range([y, np.zeros(1)]))
