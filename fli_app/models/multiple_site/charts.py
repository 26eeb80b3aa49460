"""The charts of multiple-site damage."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, no_chart
from fli_app.charts.series import Series, curves_of, lines_chart, logs_of, scatter_chart
from fli_app.common.arrays import FloatArray
from fli_app.common.formatting import count_text
from fli_app.common.units import Units
from fli_app.models.multiple_site.analysis import RowAnalysis
from fli_app.models.multiple_site.summary import chance_text

_LEAST_CHANCE_SHOWN = 1e-5
_LOG_PERCENT_RANGE = (np.log10(100 * _LEAST_CHANCE_SHOWN), 2.35)
_MARK_EVERY = 4  # points of the Monte Carlo


def breakthrough_chart(runs: Sequence[tuple[str, RowAnalysis]]) -> Chart:
    """Plot the distribution of life. The upright line is the end of service."""
    first_name, first = runs[0]
    dry, pitted, overall = first.closed_form
    if len(runs) == 1 and pitted is not None:
        series = [
            _chance_series(first_name, first.cycles, overall),
            _chance_series("Exposed holes", first.cycles, pitted),
            _chance_series("Dry holes", first.cycles, dry),
        ]
        all_holes, exposed_holes, dry_holes = curves_of(series)
        curves = [all_holes, replace(exposed_holes, colour="al6061"), replace(dry_holes, colour="muted")]
    else:
        series = [_chance_series(name, analysis.cycles, analysis.closed_form.overall) for name, analysis in runs]
        curves = curves_of(series)
    x = np.log10(first.cycles[::_MARK_EVERY])
    y = logs_of(100 * first.simulated.overall[::_MARK_EVERY])
    curves.append(Curve("Monte Carlo", x.tolist(), y.tolist(), "text", CurveStyle.POINTS))

    def read_out(log_cycles: float, log_percent: float) -> str:
        return f"{chance_text(10**log_percent / 100)} at {count_text(10**log_cycles)} cycles"

    chart = scatter_chart("Holes broken through (%)", "Cycles", curves, series, read_out)
    end_of_service = float(np.log10(first.case.service_cycles))
    return replace(chart, logarithmic=(True, True), y_range=_LOG_PERCENT_RANGE, upright_lines=[end_of_service])


def _chance_series(name: str, cycles: FloatArray, chances: FloatArray) -> Series:
    shown = chances >= _LEAST_CHANCE_SHOWN
    return name, np.log10(cycles[shown]), np.log10(100 * chances[shown])


def depth_chart(analysis: RowAnalysis, units: Units) -> Chart:
    """Plot the distribution of crack depth at the end of service."""
    title = "Holes cracked deeper (%)"
    shown = analysis.chance_of_exceeding >= _LEAST_CHANCE_SHOWN
    shown[1:] |= shown[:-1].copy()  # one point more, so that the curve is seen to fall below the axis
    if not shown.any():
        return no_chart(title, "No crack grows.")
    x = np.log10(analysis.depths[shown] * units.length.per_internal)
    y = np.log10(100 * np.maximum(analysis.chance_of_exceeding[shown], _LEAST_CHANCE_SHOWN / 10))
    series = [(f"Dry, at {analysis.case.service_cycles:,.0f} cycles", x, y)]

    def read_out(log_depth: float, log_percent: float) -> str:
        return f"{chance_text(10**log_percent / 100)} past {10**log_depth:.3g} {units.length.symbol}"

    chart = scatter_chart(title, f"Depth a ({units.length.symbol})", curves_of(series), series, read_out)
    return replace(chart, logarithmic=(True, True), y_range=_LOG_PERCENT_RANGE)


def mean_flaw_chart(analysis: RowAnalysis, units: Units) -> Chart:
    """Plot the depth of the mean flaw against cycles, at a dry hole and at one that pits."""
    holes = analysis.holes
    depths = holes.mean_path.depths
    y = depths * units.length.per_internal
    series = [("Dry", np.append(0, holes.mean_path.cycles[0].cumsum()), y)]
    if holes.pitting and holes.pitted_life:
        life, handover_depth = holes.pitted_life
        cycles_left_as_crack = holes.mean_path.cycles.sum(axis=1) / holes.pitting.acceleration
        cycles_as_pit = np.where(depths < handover_depth, holes.pitting.cycles_to(depths, depths[:1]), np.inf)
        series.append(("Pit, then crack", np.minimum(cycles_as_pit, life - cycles_left_as_crack), y))
    return lines_chart(f"The mean flaw's depth ({units.length.symbol})", "Cycles", series)
