"""The charts of coupon tests and their fits.

`styles` has the colour and symbol of each specimen of a chart. Without it, the specimens take the styles in turn.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.charts.series import Series, SeriesStyle, axis_range, logs_of, scatter_chart
from fli_app.charts.specimen_curves import MOST_IN_WIDE_LEGEND, merged_by_colour, specimen_curves, styles_or_default
from fli_app.common.arrays import BoolArray, FloatArray
from fli_app.common.units import Units
from fli_app.fracture.fitting import LawFit
from fli_app.fracture.laws import Bilinear, Walker
from fli_app.fracture.specimen_fits import FitStudy, SpecimenFit
from fli_app.fracture.validity import ValidityCheck
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import fits, log_wording
from fli_app.services.lab.specimens import materials_of

_MOST_LOAD_RATIOS = 5  # at which a Walker law is drawn
_MOST_BLOCKS = 20  # whose changes of load are marked
_POOLED_LINE_POINTS = 120
_SPECIMEN_LINE_POINTS = 30
_WIDEST_BAND = 1e3  # a confidence band is cut off at this factor on each side of its rate
_LEAST_RESIDUAL_SHOWN = 0.05  # the axis of residuals reaches at least so far on each side of zero

# On the chart of rates:
_LEAST_RATE_SPAN = 0.5  # decades
_LEAST_DELTA_K_SPAN = 0.1  # decades
_NO_GROWTH_ROOM = 0.06  # of the y axis: what is added below it for the points with no growth
_NO_GROWTH_HEIGHT = 0.025  # of the longer axis: where those points stand


def lengths_chart(logs: Sequence[LabLog], units: Units, styles: Sequence[SeriesStyle] = ()) -> Chart:
    """Chart the readings of some tests as they were measured. It needs no load.

    The two cracks of an assembly have the colours of their materials, as on a bridge.
    """
    if any(log.kind is LabTestKind.ASSEMBLY for log in logs):
        styles = ()
    series: list[Series] = []
    stalled_x: list[float] = []
    stalled_y: list[float] = []
    left_out_x: list[float] = []
    left_out_y: list[float] = []
    for log in logs:
        named_by_material = log.kind is LabTestKind.ASSEMBLY and len(logs) == 1
        for crack, material in enumerate(materials_of(log)):
            cycles, lengths = _readings_of(log, crack, units)
            name = material if named_by_material else log.name or "Readings"
            series.append((name, cycles, lengths))

            left_out_cycles = [entry.cycles for entry in log.left_out if entry.whole_reading and entry.crack == crack]
            is_left_out = np.isin(cycles, left_out_cycles)
            left_out_x += cycles[is_left_out].tolist()
            left_out_y += lengths[is_left_out].tolist()

            kept = np.flatnonzero(~is_left_out)
            stalled = kept[1:][np.diff(lengths[kept]) <= 0]
            stalled_x += cycles[stalled].tolist()
            stalled_y += lengths[stalled].tolist()

    curves = [
        *specimen_curves(series, CurveStyle.LINE, styles),
        _crosses("Crack did not grow", stalled_x, stalled_y, "life_used"),
        _crosses("Left out", left_out_x, left_out_y, "muted"),
    ]
    length_names = sorted({log_wording.length_name(log) for log in logs})
    title = f"Crack length {' or '.join(length_names)} ({units.length.symbol})"
    load_changes = [float(block.start) for block in logs[0].blocks[1:_MOST_BLOCKS]] if len(logs) == 1 else []
    chart = scatter_chart(title, "Cycles", curves, series, text=partial(_reading_text, units))
    return replace(chart, upright_lines=load_changes, empty_text="There are no readings yet.")


def rates_chart(
    members: Sequence[SpecimenFit], units: Units, study: FitStudy | None = None, styles: Sequence[SeriesStyle] = ()
) -> Chart:
    """Chart da/dN against ΔK for every point that has a ΔK, with the fitted law if there is a `study`.

    Points with no growth stand on the lower edge. `read_out_x` runs over all the points of all the specimens.
    """
    # Each of these lists has an array for each specimen.
    x_arrays = [np.log10(member.points.delta_k * units.intensity.per_internal) for member in members]
    y_arrays = [logs_of(member.points.rate * units.rate.per_internal) for member in members]
    no_growth = [member.points.failing(ValidityCheck.NO_GROWTH) for member in members]
    unused = [~member.used & ~is_idle for member, is_idle in zip(members, no_growth, strict=True)]

    low, high = axis_range(
        [y[~is_idle] for y, is_idle in zip(y_arrays, no_growth, strict=True)], least=_LEAST_RATE_SPAN
    )
    if any(is_idle.any() for is_idle in no_growth):
        low -= _NO_GROWTH_ROOM * (high - low)
        lower_edge = low + _NO_GROWTH_HEIGHT * (high - low)
        y_arrays = [np.where(is_idle, lower_edge, y) for y, is_idle in zip(y_arrays, no_growth, strict=True)]
    all_x = np.concatenate(x_arrays)
    all_y = np.concatenate(y_arrays)

    def crosses(name: str, masks: list[BoolArray], colour: str) -> Curve:
        chosen = np.concatenate(masks) & ~np.isnan(all_x)
        return _crosses(name, all_x[chosen].tolist(), all_y[chosen].tolist(), colour)

    used_series = [
        (member.specimen.name, x[member.used], y[member.used])
        for member, x, y in zip(members, x_arrays, y_arrays, strict=True)
    ]
    curves = [
        crosses("Not used", unused, "muted"),
        *specimen_curves(used_series, CurveStyle.POINTS, styles, most_in_legend=MOST_IN_WIDE_LEGEND),
        replace(crosses("No growth", no_growth, "life_used"), off_scale=True),
    ]
    transitions = []
    if study:
        curves += _specimen_fit_lines(study, units, styles) + _pooled_fit_lines(study, units)
        law = study.pooled.law
        if isinstance(law, Bilinear):
            transitions.append(float(np.log10(law.transition * units.intensity.per_internal)))

    first_indices = [0, *accumulate(x.size for x in x_arrays)]  # of each specimen, among all the points

    def read_out(index: int) -> str:
        member_index = bisect_right(first_indices, index) - 1
        return _rate_point_text(members[member_index], index - first_indices[member_index], units)

    return Chart(
        f"da/dN ({units.rate.symbol})",
        f"ΔK ({units.intensity.symbol})",
        curves,
        upright_lines=transitions,
        x_range=axis_range(x_arrays, least=_LEAST_DELTA_K_SPAN),
        y_range=(low, high),
        logarithmic=(True, True),
        read_out_x=all_x.tolist(),
        read_out_y=all_y.tolist(),
        read_out=read_out,
    )


def residuals_chart(study: FitStudy, units: Units, styles: Sequence[SeriesStyle] = ()) -> Chart:
    """Chart ln(measured ÷ fitted rate) against ΔK, for the points that a fit used."""
    intensity = units.intensity
    series = [
        (member.specimen.name, np.log10(member.rates.delta_k * intensity.per_internal), member.residuals)
        for member in study.members
    ]

    def text(log_delta_k: float, residual: float) -> str:
        return f"ΔK = {10**log_delta_k:.2f} {intensity.symbol}\nMeasured ÷ fitted: {np.exp(residual):.2f}"

    curves = specimen_curves(series, CurveStyle.POINTS, styles)
    chart = scatter_chart("Residuals: ln(measured ÷ fitted)", f"ΔK ({intensity.symbol})", curves, series, text=text)
    widest = max(abs(chart.bottom), abs(chart.top), _LEAST_RESIDUAL_SHOWN)
    return replace(chart, y_range=(-widest, widest), logarithmic=(True, False), limits=[LimitLine(0, "", "muted")])


def growth_chart(study: FitStudy, units: Units, styles: Sequence[SeriesStyle] = ()) -> Chart:
    """Chart each specimen's readings, with the growth that the fitted law gives from its first used reading."""
    per_inch = units.length.per_internal
    series: list[Series] = []
    lines = []
    for member, colour in zip(study.members, _line_colours(study, styles), strict=True):
        cycles, lengths = member.specimen.readings
        series.append((member.specimen.name, cycles, lengths * per_inch))
        if member.curve:
            line = Curve(
                f"Fit of {member.specimen.name}",
                x=member.curve.cycles.tolist(),
                y=(member.curve.lengths * per_inch).tolist(),
                colour=colour,
                style=CurveStyle.CURVE,
                in_legend=False,
            )
            lines.append(line)
    lines = merged_by_colour(lines)
    if lines:  # the first stands for them all in the legend
        lines[0] = replace(lines[0], name="Fitted", in_legend=True)

    curves = specimen_curves(series, CurveStyle.POINTS, styles) + lines
    title = f"Crack length a ({units.length.symbol})"
    chart = scatter_chart(title, "Cycles", curves, series, text=partial(_reading_text, units))

    # The x axis takes in the fitted lines too, up to twice as far as the readings go.
    most_cycles = 2 * chart.x_range[1]
    read_cycles = [cycles for _, cycles, _ in series]
    fitted_cycles = [np.minimum(member.curve.cycles, most_cycles) for member in study.members if member.curve]
    return replace(chart, x_range=axis_range([*read_cycles, *fitted_cycles]))


def _readings_of(log: LabLog, crack: int, units: Units) -> tuple[FloatArray, FloatArray]:
    """Return the cycles and the lengths, in the user's unit, of the readings that have this crack."""
    readings = [reading for reading in log.readings if reading.lengths[crack]]
    cycles = np.array([reading.cycles for reading in readings], dtype=float)
    lengths = np.array([reading.lengths[crack] for reading in readings], dtype=float)
    return cycles, lengths * units.length.per_internal


def _reading_text(units: Units, cycles: float, length: float) -> str:
    return f"{cycles:,.0f} cycles\n{length:.6g} {units.length.symbol}"


def _rate_point_text(member: SpecimenFit, index: int, units: Units) -> str:
    cycles, _length, delta_k, rate, _load_ratio, _used, remark = fits.point_row(member, index, units)
    lines = [
        f"{member.specimen.name}, {cycles} cycles",
        f"ΔK = {delta_k} {units.intensity.symbol}",
        f"da/dN = {rate} {units.rate.symbol}",
    ]
    if remark:
        lines.append(remark)
    return "\n".join(lines)


def _crosses(name: str, x: list[float], y: list[float], colour: str) -> Curve:
    return Curve(name, x, y, colour, style=CurveStyle.POINTS, symbol="x")


def _line_colours(study: FitStudy, styles: Sequence[SeriesStyle]) -> list[str]:
    """Return the colour of each specimen's fitted line. Among several specimens, it is that of the points."""
    if len(study.members) == 1:
        return ["text"]
    return [colour for colour, _ in styles_or_default(styles, len(study.members))]


def _specimen_fit_lines(study: FitStudy, units: Units, styles: Sequence[SeriesStyle]) -> list[Curve]:
    """Make a line for each specimen's own law, if the study fitted by specimen."""
    if not study.options.by_specimen:
        return []
    lines = []
    for member, colour in zip(study.members, _line_colours(study, styles), strict=True):
        if not member.fit:
            continue
        delta_k = np.geomspace(*member.fit.delta_k_range, _SPECIMEN_LINE_POINTS)
        lowest_load_ratio, _ = member.fit.ratio_range
        line = Curve(
            f"Fit of {member.specimen.name}",
            x=_log_delta_k(delta_k, units),
            y=_log_rates(member.fit.law.rate(delta_k, lowest_load_ratio), units),
            colour=colour,
            style=CurveStyle.CURVE,
            in_legend=False,
        )
        lines.append(line)
    return merged_by_colour(lines)


def _pooled_fit_lines(study: FitStudy, units: Units) -> list[Curve]:
    """Make the line of the pooled law. A Walker law gets one at each of a few load ratios, over its tested ΔK."""
    if not isinstance(study.pooled.law, Walker):
        return [_line_with_band("Pooled fit, 95 % band", study.pooled, load_ratio=0, units=units)]

    load_ratios = np.round(np.concatenate([member.rates.ratio for member in study.members]), 2)
    delta_k = np.concatenate([member.rates.delta_k for member in study.members])
    distinct = np.unique(load_ratios)
    evenly_spread = np.unique(np.linspace(0, distinct.size - 1, _MOST_LOAD_RATIOS).round().astype(int))
    lines = []
    for load_ratio in distinct[evenly_spread]:
        tested = delta_k[load_ratios == load_ratio]
        fit = replace(study.pooled, delta_k_range=(tested.min(), tested.max()))
        lines.append(_line_with_band(f"Fit at R = {load_ratio:g}", fit, load_ratio, units))
    return lines


def _line_with_band(name: str, fit: LawFit, load_ratio: float, units: Units) -> Curve:
    """Make the line of a fitted law over its range of ΔK, with its confidence band."""
    delta_k = np.geomspace(*fit.delta_k_range, _POOLED_LINE_POINTS)
    rate = fit.law.rate(delta_k, load_ratio)
    low, high = fit.rate_interval(delta_k, load_ratio)
    low = np.clip(low, rate / _WIDEST_BAND, rate * _WIDEST_BAND)
    high = np.clip(high, rate / _WIDEST_BAND, rate * _WIDEST_BAND)
    return Curve(
        name,
        x=_log_delta_k(delta_k, units),
        y=_log_rates(rate, units),
        colour="text",
        style=CurveStyle.CURVE,
        band=(_log_rates(low, units), _log_rates(high, units)),
    )


def _log_delta_k(delta_k: FloatArray, units: Units) -> list[float]:
    return list(np.log10(delta_k * units.intensity.per_internal).tolist())


def _log_rates(rates: FloatArray, units: Units) -> list[float]:
    return list(logs_of(rates * units.rate.per_internal).tolist())
