"""The charts that every crack-growth run has: its length, its growth rate and its residual strength."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine, no_chart
from fli_app.charts.series import Series, axis_range, curves_of, logs_of, scatter_chart
from fli_app.common.arrays import FloatArray
from fli_app.common.units import Units
from fli_app.fracture.engine.run import GrowthProblem
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.summary import CRITERION_LABELS
from fli_app.models.cycle_formats import cycles_text
from fli_app.models.rate_laws.charts import rate_read_out

_POINTS = 200
_MOST_OVERLOADS_MARKED = 200
_CRITERION_COLOURS = {
    FailureCriterion.TOUGHNESS: "al2024",
    FailureCriterion.YIELD: "brown",
    FailureCriterion.FEDDERSEN: "teal",
    FailureCriterion.STIFFENER: "olive",
    FailureCriterion.RIVET: "pink",
}
NamedAnalyses = Sequence[tuple[str, CrackAnalysis]]


def lengths_chart(runs: NamedAnalyses, units: Units) -> Chart:
    """Plot each run's crack length. The first run has its second tip, overloads and critical length drawn in."""
    per_inch = units.length.per_internal
    series = [(name, analysis.growth.cycles, analysis.growth.lengths * per_inch) for name, analysis in runs]
    curves = curves_of(series)
    _, first = runs[0]
    _, cycles, lengths = series[0]

    if len(first.growth.sizes) > 1:
        geometry = first.problem.geometry
        name = "Depth a" if geometry.depth_tip else "Half length c"
        second_tip = np.minimum(first.growth.sizes[1], geometry.reach[1]) * per_inch
        series.append((name, cycles, second_tip))
        curves.append(Curve(name, cycles.tolist(), second_tip.tolist(), curves[0].colour, CurveStyle.DASHED))
    if 0 < len(first.growth.overloads) <= _MOST_OVERLOADS_MARKED:
        overload_lengths = np.array(first.growth.overloads) * per_inch
        overload_cycles = np.interp(overload_lengths, lengths, cycles)
        curves.append(
            Curve("Overloads", overload_cycles.tolist(), overload_lengths.tolist(), "text", CurveStyle.POINTS)
        )

    life_unit = "crossings" if all(analysis.on_bridge for _, analysis in runs) else "cycles"

    def read_out(count: float, length: float) -> str:
        return f"{cycles_text(count)} {life_unit}\n{length:.4g} {units.length.symbol}"

    chart = scatter_chart(first.length_label(units), life_unit.capitalize(), curves, series, read_out)
    if chart.x_range[1] <= 1:
        chart = replace(chart, x_range=(0, 1))
    critical_length = (first.critical_length or np.inf) * per_inch
    if critical_length > 1.3 * chart.top:  # too far off to be worth flattening the curves for
        return chart
    all_lengths = [y for _, _, y in series]
    y_range = axis_range([*all_lengths, np.array([critical_length])])
    return replace(chart, limits=[LimitLine(critical_length, "Critical", "life_used")], y_range=y_range)


def rates_chart(runs: NamedAnalyses, units: Units) -> Chart:
    """Plot each run's mean rate against the ΔK of its widest cycle, and the first run's law at that cycle's R."""
    title = f"da/dN ({units.rate.symbol})"
    series = [_rate_series(name, analysis, units) for name, analysis in runs]
    _, first = runs[0]
    if not any(x.size for _, x, _ in series):
        return no_chart(title, "The crack does not grow." if first.growth.life else "The part fails at once.")
    curves = [replace(curve, in_legend=len(runs) == 1) for curve in curves_of(series)]

    _, first_log_delta_k, _ = series[0]
    if first_log_delta_k.size and not first.problem.geometry.has_extra_part:
        name, x, y = _law_series(first.problem, first_log_delta_k, units)
        series.append((name, x, y))
        curves.append(Curve(name, x.tolist(), y.tolist(), "muted", CurveStyle.DASHED))

    has_varied_loads = any(analysis.problem.loads.levels.peaks.size > 1 for _, analysis in runs)
    quantity = "ΔK of the main cycle" if has_varied_loads else "ΔK"
    chart = scatter_chart(
        title, f"{quantity} ({units.intensity.symbol})", curves, series, partial(rate_read_out, units)
    )
    return replace(
        chart,
        logarithmic=(True, True),
        x_range=axis_range([x for _, x, _ in series], least=0.1),
        y_range=axis_range([y for _, _, y in series], least=0.5),
    )


def _rate_series(name: str, analysis: CrackAnalysis, units: Units) -> Series:
    delta_k = analysis.delta_k
    x = logs_of((delta_k[1:] + delta_k[:-1]) / 2 * units.intensity.per_internal)
    y = logs_of(analysis.rates * units.rate.per_internal)
    is_known = np.isfinite(x + y)
    return name, x[is_known], y[is_known]


def _law_series(problem: GrowthProblem, log_delta_k: FloatArray, units: Units) -> Series:
    peak, valley = problem.loads.widest_cycle
    load_ratio = valley / peak
    x = np.linspace(log_delta_k.min(), log_delta_k.max(), _POINTS)
    rates = problem.law.rate(10**x / units.intensity.per_internal, load_ratio)
    y = logs_of(np.minimum(rates, 1) * units.rate.per_internal)
    return f"The law, at R = {load_ratio:.2g}", x, y


def strength_chart(analysis: CrackAnalysis, all_details: Sequence[RunDetails], units: Units) -> Chart:
    """Plot the stress at which each criterion fails the part against the crack length. The lowest is its strength."""
    problem = analysis.problem
    per_ksi = units.stress.per_internal
    title = f"Residual strength ({units.stress.symbol})"
    sizes = _sizes_for_strength(analysis, all_details)
    strengths = problem.strength.by_criterion(sizes)
    if not strengths:
        return no_chart(title, "Give a toughness or a yield strength to see it.")

    x = sizes[0] * units.length.per_internal
    lowest_strength = problem.strength.at(sizes) * per_ksi
    recurring_load = problem.loads.highest * per_ksi
    overload = problem.loads.extremes[1] * per_ksi
    if problem.yield_strength:
        highest_strength_shown = lowest_strength.max()
    else:  # by the toughness alone, the strength of a short crack has no bound
        highest_strength_shown = np.interp(problem.start / 2, sizes[0], lowest_strength)
    top = 1.15 * max(recurring_load, overload, highest_strength_shown)

    curves = []
    style = CurveStyle.CURVE if x.size > 1 else CurveStyle.POINTS
    for criterion, strength in strengths.items():
        y = strength * per_ksi
        if criterion is FailureCriterion.FEDDERSEN:
            y = np.where(strength < strengths[FailureCriterion.TOUGHNESS], y, np.nan)
        y = np.where(y < 3 * top, y, np.nan)
        curves.append(Curve(CRITERION_LABELS[criterion], x.tolist(), y.tolist(), _CRITERION_COLOURS[criterion], style))

    def read_out(length: float, strength: float) -> str:
        return f"{strength:.3g} {units.stress.symbol} at {length:.4g} {units.length.symbol}"

    chart = scatter_chart(title, analysis.length_label(units), curves, [("Strength", x, lowest_strength)], read_out)
    if overload > recurring_load:
        limits = [LimitLine(overload, "Overload", "watch"), LimitLine(recurring_load, "Base load", "life_used")]
    else:
        limits = [LimitLine(recurring_load, "Highest load", "life_used")]
    marked_lengths = [problem.start, analysis.critical_length]
    for details in all_details:
        marked_lengths += details.strength_chart_marks()
    marks = [length * units.length.per_internal for length in marked_lengths if length]
    return replace(chart, y_range=(0, top), limits=limits, upright_lines=marks)


def _sizes_for_strength(analysis: CrackAnalysis, all_details: Sequence[RunDetails]) -> FloatArray:
    """Give the cracks to plot: a through crack to well past its end, and one with two tips along its own growth."""
    if len(analysis.growth.sizes) > 1:
        return analysis.growth.sizes
    geometry = analysis.problem.geometry
    asked_for = [details.strength_chart_reach() for details in all_details]
    end = max(2 * analysis.final_length, 2 * (analysis.critical_length or 0), *asked_for)
    end = min(end, geometry.reach[0])
    start = max(geometry.shortest, min(analysis.problem.start, end / _POINTS))
    return np.linspace(start, end, _POINTS)[np.newaxis]
