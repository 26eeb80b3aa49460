"""The charts of the fleet."""

import heapq
from datetime import date

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.common.units import plural
from fli_app.services.fleet.overview import FleetRow, life_of, limits_by_year
from fli_app.services.presentation import wording
from fli_app.solver.damage import Status

RANKED = 12
_SYMBOLS = {Status.LIFE_USED: "s", Status.REVIEW: "d", Status.WATCH: "t1", Status.IN_SERVICE: "o", Status.NO_DATA: "o"}


def ranking(rows: list[FleetRow]) -> Chart:
    known = [row.assessment for row in rows if row.assessment.life]
    worst = heapq.nlargest(RANKED, known, key=life_of)
    curves = []
    for status, symbol in _SYMBOLS.items():
        ranked = [(rank, one.life) for rank, one in enumerate(worst) if one.status == status and one.life]
        estimate, low, high = ([100 * life[i] for _, life in ranked] for i in range(3))
        curves.append(
            Curve(status.label, [rank for rank, _ in ranked], estimate, status, CurveStyle.RANKS, (low, high), symbol)
        )
    return Chart(
        "Life consumed (%), with 90 % bands" + f": worst {RANKED} of {len(known):,}" * (len(known) > RANKED),
        "Bridge",
        curves,
        limits=[LimitLine(100, "Life used", "life_used")],
        names={rank: one.bridge.name for rank, one in enumerate(worst)},
        x_range=(-0.6, len(worst) - 0.4),
        read_at=range(len(worst)),
        read_out=lambda rank: f"{worst[rank].bridge.name}\n{wording.life_with_band(worst[rank])}",
        empty="No bridge here has a reading.",
    )


def years(rows: list[FleetRow], today: date) -> Chart:
    limits = limits_by_year((row.limit_dates for row in rows), today)
    x = [float(year) for year in limits.years] if len(rows) > limits.unknown else []

    def read_out(index: int) -> str:
        return (
            f"{'By the end of' if index == 0 else 'In'} {limits.years[index]}\n"
            f"Expected: {plural(limits.expected[index], 'bridge')}\nAt the earliest: {limits.earliest[index]:,}"
        )

    return Chart(
        "Bridges that use up their life",
        f"Year (later: {limits.later:,}; no forecast: {limits.unknown:,})",
        [
            Curve("Expected", x, limits.expected[: len(x)], "accent", CurveStyle.BARS, width=0.4, shift=-0.2),
            Curve(
                "Early end of the band", x, limits.earliest[: len(x)], "al6061", CurveStyle.BARS, width=0.4, shift=0.2
            ),
        ],
        names={year: f"’{year % 100:02.0f}" for year in x},
        x_range=(limits.years[0] - 0.6, limits.years[-1] + 0.6),
        read_at=x,
        read_out=read_out,
        empty="A forecast needs a dated installation and a reading.",
        counts=True,
    )
