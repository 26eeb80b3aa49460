"""The charts of multiple-site damage."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, no_chart
from fli_app.charts.series import curves_of, lines_chart, logs_of, scatter
from fli_app.common.units import Units, count_text
from fli_app.models.multiple_site.run import MultipleSiteResult
from fli_app.models.multiple_site.summary import chance_text

_LEAST = 1e-5
_RANGE = (np.log10(100 * _LEAST), 2.35)
_MARKED = 4  # every so many points of the Monte Carlo


def breakthrough_chart(runs: Sequence[tuple[str, MultipleSiteResult]]) -> Chart:
    """The distribution of life. The upright line is the end of service."""
    first = runs[0][1]
    rows = [(name, own.cycles, own.closed[2]) for name, own in runs]
    if len(runs) == 1 and first.holes.pitting:
        rows = [(name, first.cycles, first.closed[row]) for name, row in (("All holes", 2), ("Exposed", 1), ("Dry", 0))]
    series = [(name, np.log10(cycles[p >= _LEAST]), np.log10(100 * p[p >= _LEAST])) for name, cycles, p in rows]
    x, y = np.log10(first.cycles[::_MARKED]), logs_of(100 * first.simulated[2, ::_MARKED])
    curves = [*curves_of(series), Curve("Monte Carlo", x.tolist(), y.tolist(), "text", CurveStyle.POINTS)]
    chart = scatter(
        "Holes broken through (%)",
        "Cycles",
        curves,
        series,
        lambda x, y: f"{chance_text(10**y / 100)} at {count_text(10**x)} cycles",
    )
    return replace(chart, logarithmic=(True, True), y_range=_RANGE, marks=[float(np.log10(first.case.service_cycles))])


def depth_chart(sites: MultipleSiteResult, units: Units) -> Chart:
    """The distribution of crack size at the end of service."""
    title, length, kept = "Holes cracked deeper (%)", units.length, sites.exceeded >= _LEAST
    kept[1:] |= kept[:-1].copy()  # with the fall below the axis
    if not kept.any():
        return no_chart(title, "No crack grows.")
    series = [
        (
            f"Dry, at {sites.case.service_cycles:,.0f} cycles",
            np.log10(sites.depths[kept] * length.per_internal),
            np.log10(100 * np.maximum(sites.exceeded[kept], _LEAST / 10)),
        )
    ]
    chart = scatter(
        title,
        f"Depth a ({length.symbol})",
        curves_of(series),
        series,
        lambda x, y: f"{chance_text(10**y / 100)} past {10**x:.3g} {length.symbol}",
    )
    return replace(chart, logarithmic=(True, True), y_range=_RANGE)


def path_chart(sites: MultipleSiteResult, units: Units) -> Chart:
    holes, per = sites.holes, units.length.per_internal
    depths = holes.mean_path.depths
    series = [("Dry", np.append(0, holes.mean_path.cycles[0].cumsum()), depths * per)]
    if holes.pitting and holes.pitted_life:
        life, handover = holes.pitted_life
        left = holes.mean_path.cycles.sum(axis=1) / holes.pitting.acceleration
        cycles = np.where(depths < handover, holes.pitting.cycles_to(depths, depths[:1]), np.inf)
        cycles = np.minimum(cycles, life - left)
        series.append(("Pit, then crack", cycles, depths * per))
    return lines_chart(f"The mean flaw's depth ({units.length.symbol})", "Cycles", series)
