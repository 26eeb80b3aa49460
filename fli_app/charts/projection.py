"""The projection to today, on the chart of a bridge's life."""

from dataclasses import replace

from fli_app.charts.chart import Chart, Curve, CurveStyle
from fli_app.common.formatting import date_text
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.presentation import wording


def is_projected(assessment: Assessment) -> bool:
    """Tell whether a bridge's charts run on to today."""
    return assessment.life_today is not None and assessment.last_reading is not None and not assessment.bridge.retired


def with_projection(chart: Chart, assessment: Assessment) -> Chart:
    """Carry a chart of the life in percent on to today: a dashed line with its band, which ends in a mark."""
    life = assessment.life
    life_today = assessment.life_today
    today = assessment.today.toordinal()
    if life is None or life_today is None or assessment.last_reading is None or not is_projected(assessment):
        return chart
    x = [min(assessment.last_reading.toordinal(), today), today]
    estimate, low, high = ([100 * then, 100 * now] for then, now in zip(life, life_today, strict=True))
    curves = [
        Curve("Projected", x, estimate, "teal", style=CurveStyle.DASHED, band=(low, high)),
        Curve("Today", [today], estimate[-1:], "teal", style=CurveStyle.POINTS, band=(low[-1:], high[-1:]), symbol="d"),
    ]
    entry_count = len(chart.read_out_x)

    def read_out(index: int) -> str:
        if index < entry_count:
            return chart.read_out(index)
        return f"Today, {date_text(assessment.today)}\nProjected: {wording.band_text(life_today)}"

    return replace(
        chart,
        curves=[*chart.curves, *curves],
        read_out_x=[*chart.read_out_x, today],
        read_out=read_out,
    )
