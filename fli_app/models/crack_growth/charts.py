"""The charts of crack-growth runs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine, no_chart
from fli_app.charts.series import LOOKS, curves_of, logs_of, scatter, span
from fli_app.common.units import Units
from fli_app.fracture.engine.strength import FailureCriterion
from fli_app.fracture.materials import Material
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.models.crack_growth.geometries.stiffened_panel.summary import arrest_of
from fli_app.models.crack_growth.summary import CRITERIA, cycles_text

MOST_COMPARED = len(LOOKS)
_POINTS = 200
_COLOURS = {
    FailureCriterion.TOUGHNESS: "accent",
    FailureCriterion.YIELD: "al6061",
    FailureCriterion.FEDDERSEN: "teal",
    FailureCriterion.STIFFENER: "violet",
    FailureCriterion.RIVET: "in_service",
}
Named = Sequence[tuple[str, CrackGrowthResult]]


def length_label(outcome: CrackGrowthResult, units: Units) -> str:
    return f"Crack length {outcome.problem.geometry.size_names[0]} ({units.length.symbol})"


def lengths_chart(runs: Named, units: Units) -> Chart:
    """The first run has its critical length and its overloads drawn in."""
    length = units.length
    series = [(name, outcome.growth.cycles, outcome.growth.lengths * length.per_internal) for name, outcome in runs]
    curves, first, (_, x, y) = curves_of(series), runs[0][1], series[0]
    if len(first.growth.sizes) > 1:
        geometry = first.problem.geometry
        name = "Depth a" if geometry.depth_tip else "Half length c"
        series.append((name, x, np.minimum(first.growth.sizes[1], geometry.reach[1]) * length.per_internal))
        curves.append(Curve(name, x.tolist(), series[-1][2].tolist(), LOOKS[0][0], CurveStyle.DASHED))
    if 0 < len(first.growth.overloads) <= _POINTS:
        at = np.array(first.growth.overloads) * length.per_internal
        curves.append(Curve("Overloads", np.interp(at, y, x).tolist(), at.tolist(), "text", CurveStyle.POINTS))
    bridge = all(outcome.left for _, outcome in runs)
    chart = scatter(
        length_label(first, units),
        "Crossings" if bridge else "Cycles",
        curves,
        series,
        lambda x, y: f"{cycles_text(x)} {'crossings' if bridge else 'cycles'}\n{y:.4g} {length.symbol}",
    )
    chart = replace(chart, x_range=(0, 1)) if chart.x_range[1] < 1 else chart
    critical = (first.critical or np.inf) * length.per_internal
    if critical > 1.3 * chart.top:
        return chart
    reach = span([*(own for _, _, own in series), np.array([critical])])
    return replace(chart, limits=[LimitLine(critical, "Critical", "life_used")], y_range=reach)


def rates_chart(runs: Named, units: Units) -> Chart:
    """The mean rate against the ΔK of the widest cycle. The law is drawn for the first run, at that cycle's R."""
    intensity, rate, series = units.intensity, units.rate, []
    for name, outcome in runs:
        x, y = (
            logs_of((outcome.delta_k[1:] + outcome.delta_k[:-1]) / 2 * intensity.per_internal),
            logs_of(outcome.rates * rate.per_internal),
        )
        series.append((name, x[np.isfinite(x + y)], y[np.isfinite(x + y)]))
    title = f"da/dN ({rate.symbol})"
    if not any(x.size for _, x, _ in series):
        return no_chart(title, "The crack does not grow." if runs[0][1].growth.life else "The part fails at once.")
    curves = [replace(curve, listed=len(runs) == 1) for curve in curves_of(series)]
    problem = runs[0][1].problem
    if (x := series[0][1]).size and not problem.geometry.has_extra_part:
        peak, valley = problem.loads.widest
        x = np.linspace(x.min(), x.max(), _POINTS)
        y = logs_of(np.minimum(problem.law.rate(10**x / intensity.per_internal, valley / peak), 1) * rate.per_internal)
        series.append((f"The law, at R = {valley / peak:.2g}", x, y))
        curves.append(Curve(series[-1][0], x.tolist(), y.tolist(), "muted", CurveStyle.DASHED))
    varied = any(outcome.problem.loads.levels.peaks.size > 1 for _, outcome in runs)
    chart = scatter(
        title,
        f"ΔK{' of the main cycle' * varied} ({intensity.symbol})",
        curves,
        series,
        partial(_rate_text, units),
    )
    ranges = span([x for _, x, _ in series], 0.1), span([y for _, _, y in series], 0.5)
    return replace(chart, logarithmic=(True, True), x_range=ranges[0], y_range=ranges[1])


def law_chart(material: Material | None, units: Units) -> Chart:
    """Over the range that it was measured in or, where that is not known, over rates that tests usually cover."""
    intensity, rate = units.intensity, units.rate
    title = f"da/dN ({rate.symbol})"
    if material is None:
        return no_chart(title, "Choose a material.")
    low, high = material.delta_k_range or (0, np.inf)
    delta_k, series = np.geomspace(max(low, 0.1), min(high, 200), 2 * _POINTS), []
    for ratio in dict.fromkeys(material.ratio_range or (0.1,)):
        rates = material.law.rate(delta_k, ratio)
        kept = (rates > (0 if low else 4e-8)) & (rates < (1 if np.isfinite(high) else 4e-4))
        series.append(
            (
                f"R = {ratio:g}",
                logs_of(delta_k[kept] * intensity.per_internal),
                logs_of(rates[kept] * rate.per_internal),
            )
        )
    chart = scatter(title, f"ΔK ({intensity.symbol})", curves_of(series), series, partial(_rate_text, units))
    return replace(chart, logarithmic=(True, True), empty="This law gives no usual rate. Check its units.")


def _rate_text(units: Units, x: float, y: float) -> str:
    return f"ΔK = {10**x:.3g} {units.intensity.symbol}\nda/dN = {10**y:.3g} {units.rate.symbol}"


def strength_chart(outcome: CrackGrowthResult, units: Units) -> Chart:
    """The part's strength is the lowest curve. A crack with two tips is taken along its own growth."""
    problem, length, stress = outcome.problem, units.length, units.stress
    title, geometry, sizes = f"Residual strength ({stress.symbol})", problem.geometry, outcome.growth.sizes
    arrest = arrest_of(outcome)
    if len(sizes) == 1:
        end = max(
            2 * sizes[0, -1],
            2 * (outcome.critical or 0),
            1.5 * geometry.pitch if arrest and isinstance(geometry, StiffenedPanel) else 0,
        )
        end = min(geometry.reach[0], end)
        sizes = np.linspace(max(geometry.shortest, min(problem.start, end / _POINTS)), end, _POINTS)[None]
    if not (found := problem.strength.by_criterion(sizes)):
        return no_chart(title, "Give a toughness or a yield strength to see it.")
    x, highest = sizes[0] * length.per_internal, problem.loads.highest * stress.per_internal
    overload = problem.loads.extremes[1] * stress.per_internal
    lowest = problem.strength.at(sizes) * stress.per_internal
    top = 1.15 * max(
        highest, overload, lowest.max() if problem.yield_strength else np.interp(problem.start / 2, sizes[0], lowest)
    )
    curves = []
    for criterion, values in found.items():
        y = values * stress.per_internal
        if criterion is FailureCriterion.FEDDERSEN:
            y = np.where(values < found[FailureCriterion.TOUGHNESS], y, np.nan)
        style = CurveStyle.CURVE if x.size > 1 else CurveStyle.POINTS
        curves.append(
            Curve(
                CRITERIA[criterion], x.tolist(), np.where(y < 3 * top, y, np.nan).tolist(), _COLOURS[criterion], style
            )
        )
    chart = scatter(
        title,
        length_label(outcome, units),
        curves,
        [("Strength", x, lowest)],
        lambda x, y: f"{y:.3g} {stress.symbol} at {x:.4g} {length.symbol}",
    )
    limits = [LimitLine(highest, "Highest load", "life_used")]
    if overload > highest:
        limits = [LimitLine(overload, "Overload", "watch"), limits[0]._replace(text="Base load")]
    marks = [own * length.per_internal for own in (problem.start, outcome.critical, arrest and arrest.length) if own]
    return replace(chart, y_range=(0, top), limits=limits, marks=marks)
