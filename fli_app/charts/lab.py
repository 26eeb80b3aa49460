"""The charts of coupon tests and their fits."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.charts.series import LOOKS, Series, logs_of, scatter, span
from fli_app.common.arrays import BoolArray
from fli_app.common.units import Units
from fli_app.fracture.fitting import LawFit
from fli_app.fracture.laws import Bilinear, Walker
from fli_app.fracture.specimen_fits import FitStudy, SpecimenFit
from fli_app.fracture.validity import ValidityCheck
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import fits, log_wording
from fli_app.services.lab.specimens import materials_of

_MOST_RATIOS = 5
_LINE_POINTS = 120


def lengths_chart(logs: Sequence[LabLog], units: Units) -> Chart:
    """The readings as they were measured. It needs no load."""
    series, names = list[Series](), set[str]()
    marked: dict[str, tuple[list[float], list[float]]] = {"Does not advance": ([], []), "Left out": ([], [])}
    for log in logs:
        names.add(log_wording.length_name(log))
        for crack, material in enumerate(materials_of(log)):
            read = [(r.cycles, a * units.length.per_internal) for r in log.readings if (a := r.lengths[crack])]
            x, y = np.array(read, dtype=float).reshape(-1, 2).T
            series.append(
                (material if log.kind is LabTestKind.ASSEMBLY and len(logs) == 1 else log.name or "Readings", x, y)
            )
            gone = np.isin(x, [own.cycles for own in log.left_out if own.whole_reading and own.crack == crack])
            back = np.flatnonzero(~gone)[1:][np.diff(y[~gone]) <= 0]
            for (xs, ys), where in zip(marked.values(), (back, gone), strict=True):
                xs += x[where].tolist()
                ys += y[where].tolist()
    curves = list(_series(series, CurveStyle.LINE))
    for (name, (xs, ys)), colour in zip(marked.items(), ("life_used", "muted"), strict=True):
        curves.append(Curve(name, xs, ys, colour, CurveStyle.POINTS, symbol="x"))
    title = f"Crack length {' or '.join(sorted(names))} ({units.length.symbol})"
    changes = [float(block.start) for log in logs[:1] for block in log.blocks[1:20]] * (len(logs) == 1)
    chart = scatter(title, "Cycles", curves, series, lambda x, y: f"{x:,.0f} cycles\n{y:.6g} {units.length.symbol}")
    return replace(chart, marks=changes, empty="There are no readings yet.")


def rates_chart(members: Sequence[SpecimenFit], units: Units, study: FitStudy | None = None) -> Chart:
    """Every point that has a ΔK. Those with no growth stand on the lower edge. `read_at` runs over all points."""
    xs = [np.log10(member.points.delta_k * units.intensity.per_internal) for member in members]
    ys = [logs_of(member.points.rate * units.rate.per_internal) for member in members]
    idle = [member.points.failing(ValidityCheck.NO_GROWTH) for member in members]
    low, high = span([y[~own] for y, own in zip(ys, idle, strict=True)], 0.5)
    if any(own.any() for own in idle):
        low -= 0.06 * (high - low)
        ys = [np.where(own, low + 0.025 * (high - low), y) for y, own in zip(ys, idle, strict=True)]

    def together(name: str, masks: list[BoolArray], colour: str) -> Curve:
        x, y = (np.concatenate([v[m] for v, m in zip(values, masks, strict=True)]) for values in (xs, ys))
        return Curve(name, x[x == x].tolist(), y[x == x].tolist(), colour, CurveStyle.POINTS, symbol="x")

    used = [(m.specimen.name, x[m.used], y[m.used]) for m, x, y in zip(members, xs, ys, strict=True)]
    curves = [
        together("Not used", [~member.used & ~own for member, own in zip(members, idle, strict=True)], "muted"),
        *_series(used, CurveStyle.POINTS),
        replace(together("No growth", idle, "life_used"), off_scale=True),
        *(_fitted_lines(study, units) if study else ()),
    ]
    ends = list(accumulate(x.size for x in xs))

    def read_out(index: int) -> str:
        member = members[which := bisect_right(ends, index)]
        cycles, _, delta_k, rate, _, _, remark = fits.point_row(member, index - ends[which] + member.used.size, units)
        lines = (
            f"{member.specimen.name}, {cycles} cycles",
            f"ΔK = {delta_k} {units.intensity.symbol}",
            f"da/dN = {rate} {units.rate.symbol}",
            remark,
        )
        return "\n".join(filter(None, lines))

    law = study.pooled.law if study else None
    return Chart(
        f"da/dN ({units.rate.symbol})",
        f"ΔK ({units.intensity.symbol})",
        curves,
        marks=[float(np.log10(law.transition * units.intensity.per_internal))] if isinstance(law, Bilinear) else [],
        x_range=span(xs, 0.1),
        y_range=(low, high),
        logarithmic=(True, True),
        read_at=np.concatenate(xs).tolist(),
        read_at_y=np.concatenate(ys).tolist(),
        read_out=read_out,
    )


def residuals_chart(study: FitStudy, units: Units) -> Chart:
    series = [
        (m.specimen.name, np.log10(m.rates.delta_k * units.intensity.per_internal), m.residuals) for m in study.members
    ]
    symbol = units.intensity.symbol

    def text(x: float, y: float) -> str:
        return f"ΔK = {10**x:.2f} {symbol}\nMeasured ÷ fitted: {np.exp(y):.2f}"

    chart = scatter(
        "Residuals: ln(measured ÷ fitted)", f"ΔK ({symbol})", list(_series(series, CurveStyle.POINTS)), series, text
    )
    reach = max(*np.abs(chart.y_range or (0, 0)), 0.05)
    return replace(chart, y_range=(-reach, reach), logarithmic=(True, False), limits=[LimitLine(0, "", "muted")])


def growth_chart(study: FitStudy, units: Units) -> Chart:
    """The law's growth, from each specimen's first used reading, over its readings."""
    per = units.length.per_internal
    series = [(m.specimen.name, m.specimen.readings[0], m.specimen.readings[1] * per) for m in study.members]
    fitted = [(index, m.curve) for index, m in enumerate(study.members) if m.curve]
    curves = list(_series(series, CurveStyle.POINTS))
    lines = [
        Curve(
            f"Fit of {series[index][0]}",
            cycles.tolist(),
            (lengths * per).tolist(),
            _colour(index, len(series)),
            CurveStyle.CURVE,
            listed=False,
        )
        for index, (cycles, lengths, _) in fitted
    ]
    curves += [
        replace(line, name="Fitted", listed=True) if not order else line for order, line in enumerate(_as_few(lines))
    ]
    title = f"Crack length a ({units.length.symbol})"
    chart = scatter(title, "Cycles", curves, series, lambda x, y: f"{x:,.0f} cycles\n{y:.6g} {units.length.symbol}")
    reach = [np.minimum(curve.cycles, 2 * chart.x_range[1]) for _, curve in fitted]
    return replace(chart, x_range=span([*(x for _, x, _ in series), *reach]))


def _series(series: Sequence[Series], style: CurveStyle) -> Iterator[Curve]:
    """A few have a look each. Many are drawn as one."""
    if len(series) <= len(LOOKS):
        for (name, x, y), (colour, symbol) in zip(series, LOOKS, strict=False):
            yield Curve(name, x.tolist(), y.tolist(), colour, style, symbol=symbol)
        return
    x, y = (np.concatenate([np.append(own[side], np.nan) for own in series]) for side in (1, 2))
    yield Curve(f"{len(series):,} specimens", np.nan_to_num(x).tolist(), y.tolist(), "accent", style)


def _colour(index: int, count: int) -> str:
    """Of the line that goes with one of so many specimens."""
    return LOOKS[index][0] if 1 < count <= len(LOOKS) else "text"


def _as_few(lines: list[Curve]) -> list[Curve]:
    """Many are drawn as one, with gaps between them."""
    if len(lines) <= len(LOOKS):
        return lines
    x = [value for line in lines for value in (*line.x, line.x[-1])]
    return [replace(lines[0], name="Fits", x=x, y=[value for line in lines for value in (*line.y, np.nan)])]


def _fitted_lines(study: FitStudy, units: Units) -> Iterator[Curve]:
    """The pooled law with its band or, by specimen, each one's own."""

    def line(name: str, fit: LawFit, ratio: float, colour: str, *, pooled: bool) -> Curve:
        delta_k = np.geomspace(*fit.delta_k_range, _LINE_POINTS if pooled else _LINE_POINTS // 4)
        rate = fit.law.rate(delta_k, ratio)
        y = logs_of(rate * units.rate.per_internal)
        low, high = (
            logs_of(np.clip(side, rate / 1e3, rate * 1e3) * units.rate.per_internal)
            for side in fit.band(delta_k, ratio)
        )
        x = np.log10(delta_k * units.intensity.per_internal).tolist()
        return Curve(
            name,
            x,
            y.tolist(),
            colour,
            CurveStyle.CURVE,
            (low.tolist(), high.tolist()) if pooled else None,
            listed=pooled,
        )

    members = study.members
    own_fits = [
        (index, m.specimen.name, m.fit) for index, m in enumerate(members) if m.fit and study.options.by_specimen
    ]
    yield from _as_few(
        [
            line(f"Fit of {name}", fit, fit.ratio_range[0], _colour(index, len(members)), pooled=False)
            for index, name, fit in own_fits
        ]
    )
    if not isinstance(study.pooled.law, Walker):
        yield line("Pooled fit, 95 % band", study.pooled, 0, "text", pooled=True)
        return
    ratios, delta_k = (np.concatenate([member.rates[field] for member in members]) for field in (2, 0))
    distinct = np.unique(rounded := np.round(ratios, 2))
    for ratio in distinct[np.unique(np.linspace(0, distinct.size - 1, _MOST_RATIOS).round().astype(int))]:
        own = replace(study.pooled, delta_k_range=(delta_k[rounded == ratio].min(), delta_k[rounded == ratio].max()))
        yield line(f"Fit at R = {ratio:g}", own, ratio, "text", pooled=True)
