"""A bridge's forecast as a table, the same in the window, on paper and on the command line."""

from functools import partial

from fli_app.common.formatting import count_text, month_text, percent_text
from fli_app.common.units import Units
from fli_app.services.assessment.bridge_assessment import COUPONS_SPENT, Assessment, Milestone
from fli_app.services.presentation.wording import BEYOND_HORIZON, REACHED, count_with_band, with_band
from fli_app.solver.damage import Status

FORECAST_COLUMNS = ("Until", "Crossings left", "Date")
_NO_PACE = "pace of use not known yet"
_STATUSES = list(Status)  # from the least urgent to the most

ForecastRow = tuple[str, str, str]


def forecast_rows(assessment: Assessment) -> list[ForecastRow]:
    """Word the forecast as rows under `FORECAST_COLUMNS`: each milestone, the crossings left until it, and its date."""
    model = assessment.bridge_type.model
    rows = []
    for key, milestone in assessment.forecast.items():
        if key == COUPONS_SPENT:
            rows.append(_estimate_row(assessment, "Coupons must be replaced", milestone, is_reached=False))
        elif key == Status.LIFE_USED:
            # The status goes by whole percent, so the life can be used while a few crossings are still forecast.
            is_reached = assessment.status == Status.LIFE_USED
            rows.append(_estimate_row(assessment, "100 % of life", milestone, is_reached=is_reached))
        else:
            threshold = model.watch_threshold if key == Status.WATCH else model.review_threshold
            rows.append(_status_row(assessment, Status(key), threshold, milestone))
    return rows


def forecast_basis(assessment: Assessment, units: Units) -> str:
    """Word what the forecast's figures refer to, or nothing if there is no forecast."""
    if not assessment.forecast:
        return ""
    stress = units.stress.text(assessment.forecast_stress)
    return f"From the last reading, for crossings at {stress}. In brackets: the 90 % band."


def _status_row(assessment: Assessment, status: Status, threshold: float, milestone: Milestone) -> ForecastRow:
    """Watch and Review begin when the top of the band reaches their threshold, which is the forecast's early end."""
    name = f"{status.label} (may be at {percent_text(threshold)})"
    is_reached = _STATUSES.index(assessment.status) >= _STATUSES.index(status)
    if is_reached:
        return name, REACHED, REACHED
    month = _NO_PACE if milestone.days is None else _month_after(assessment, milestone.days.low)
    return name, count_text(milestone.crossings.low), month


def _estimate_row(assessment: Assessment, name: str, milestone: Milestone, *, is_reached: bool) -> ForecastRow:
    if is_reached or milestone.crossings.estimate == 0:
        return name, REACHED, REACHED
    months = _NO_PACE if milestone.days is None else with_band(milestone.days, partial(_month_after, assessment))
    return name, count_with_band(milestone.crossings), months


def _month_after(assessment: Assessment, days: float) -> str:
    day = assessment.date_after(days)
    return BEYOND_HORIZON if day is None else month_text(day)
