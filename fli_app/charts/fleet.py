"""The charts of the fleet."""

import heapq

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.common.formatting import plural
from fli_app.services.assessment.reasons import label_of
from fli_app.services.fleet.overview import FleetRow, LimitsByYear, life_sort_key
from fli_app.services.presentation import wording

_MOST_RANKED = 12  # bridges
_BAR_WIDTH = 0.4  # years
_X_MARGIN = 0.6  # ranks or years, at each end of the x axis


def ranking_chart(rows: list[FleetRow]) -> Chart:
    """Chart the bridges that have consumed the most life, each with its band, and with a curve for each action."""
    assessed = [row.assessment for row in rows if row.assessment.life]
    worst = heapq.nlargest(_MOST_RANKED, assessed, key=life_sort_key)

    curves = []
    for code, look in ACTION_LOOKS.items():
        life_by_rank = {
            rank: assessment.life
            for rank, assessment in enumerate(worst)
            if assessment.action and assessment.action.code == code and assessment.life
        }
        lives = life_by_rank.values()
        curves.append(
            Curve(
                label_of(code),
                x=list(life_by_rank),
                y=[100 * life.estimate for life in lives],
                colour=look.colour,
                style=CurveStyle.RANKS,
                band=([100 * life.low for life in lives], [100 * life.high for life in lives]),
                symbol=look.symbol,
            )
        )

    title = "Life consumed (%), with 90 % bands"
    if len(assessed) > _MOST_RANKED:
        title = f"Life consumed (%): highest {_MOST_RANKED} of {len(assessed):,} bridges"
    return Chart(
        title,
        "Bridge",
        curves,
        limits=[LimitLine(100, "Life used", "life_used")],
        x_tick_labels={rank: assessment.bridge.name for rank, assessment in enumerate(worst)},
        x_range=(-_X_MARGIN, len(worst) - (1 - _X_MARGIN)),
        read_out_x=range(len(worst)),
        read_out=lambda rank: f"{worst[rank].bridge.name}\n{wording.life_with_band(worst[rank])}",
        empty_text="None of these bridges has a reading yet.",
    )


def life_used_by_year_chart(by_year: LimitsByYear) -> Chart:
    """Chart how many bridges use up their life in each year, by the estimate and by the early end of the band."""
    has_forecasts = sum(by_year.expected) + by_year.later > 0
    x = [float(year) for year in by_year.years] if has_forecasts else []

    def bars(name: str, bridge_counts: list[int], colour: str, shift: float) -> Curve:
        y = bridge_counts if has_forecasts else []
        return Curve(name, x, y, colour, style=CurveStyle.BARS, bar_width=_BAR_WIDTH, bar_shift=shift)

    def read_out(index: int) -> str:
        when = "By the end of" if index == 0 else "In"
        return (
            f"{when} {by_year.years[index]}\n"
            f"Expected: {plural(by_year.expected[index], 'bridge')}\n"
            f"At the earliest: {by_year.earliest[index]:,}"
        )

    return Chart(
        "Bridges that reach the end of their life",
        "Year in which the life ends",
        [
            bars("As expected", by_year.expected, "accent", shift=-_BAR_WIDTH / 2),
            bars("At the earliest", by_year.earliest, "no_data", shift=_BAR_WIDTH / 2),
        ],
        x_tick_labels={year: f"’{year % 100:02.0f}" for year in x},
        x_range=(by_year.years[0] - _X_MARGIN, by_year.years[-1] + _X_MARGIN),
        read_out_x=x,
        read_out=read_out,
        empty_text="A forecast needs a dated installation and a reading.",
        y_is_whole_number=True,
    )
