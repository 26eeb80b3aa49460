"""The forecast, on the chart of a bridge's life: from today until the life is used."""

from dataclasses import replace

from fli_app.charts.chart import Chart, Curve, CurveStyle
from fli_app.charts.projection import is_projected
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.solver.damage import Status

_YEAR = 365  # days
_LEAST_REACH = 2 * _YEAR  # how far the forecast may run, however short the history is
_REACH_OVER_HISTORY = 2  # any further, and the readings would be crowded into a corner
_X_MARGIN = 0.03  # of the length of the axis


def with_forecast(chart: Chart, assessment: Assessment) -> Chart:
    """Carry a chart of the life in percent on from today, at the forecast's pace.

    The estimate and each edge of the band reach 100 % on the dates that the forecast's table gives.
    """
    milestone = assessment.forecast.get(Status.LIFE_USED)
    life_today = assessment.life_today
    if not is_projected(assessment) or life_today is None or milestone is None or milestone.days is None:
        return chart
    used_on = assessment.date_after(milestone.days.estimate)
    estimate_slope = _slope(assessment, life_today.estimate, milestone.days.estimate)
    if used_on is None or not estimate_slope:
        return chart
    low_slope = _slope(assessment, life_today.low, milestone.days.high)
    # A high edge that is past 100 % already goes on in proportion to the estimate.
    proportional_slope = estimate_slope * life_today.high / life_today.estimate if life_today.estimate else 0
    high_slope = _slope(assessment, life_today.high, milestone.days.low) or proportional_slope

    first_day, _last_day = chart.x_range
    today = assessment.today.toordinal()
    reach = max(_REACH_OVER_HISTORY * (today - first_day), _LEAST_REACH)
    days = min(used_on.toordinal() - today, reach)
    curve = Curve(
        "Forecast",
        [today, today + days],
        _line(life_today.estimate, estimate_slope, days),
        "muted",
        style=CurveStyle.DASHED,
        band=(_line(life_today.low, low_slope, days), _line(life_today.high, high_slope, days)),
    )
    return replace(
        chart,
        curves=[*chart.curves, curve],
        x_range=(first_day, today + days + _X_MARGIN * (today + days - first_day)),
        y_range=(0, chart.top),  # the forecast's band runs off the top, so that it does not flatten the history
    )


def _slope(assessment: Assessment, life_today: float, days_from_reading: float) -> float:
    """Give the life a day that takes today's to 100 % on a date of the forecast, or 0 if that date is not ahead."""
    used_on = assessment.date_after(days_from_reading)
    if used_on is None or used_on <= assessment.today or life_today >= 1:
        return 0
    return (1 - life_today) / (used_on - assessment.today).days


def _line(life_today: float, slope: float, days: float) -> list[float]:
    return [100 * life_today, 100 * (life_today + slope * days)]
