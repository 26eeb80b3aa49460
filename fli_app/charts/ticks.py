"""Round ticks that never crowd: plain numbers, or dates that always show their year. Sizes are in pixels."""

import math
import re
from datetime import date

from fli_app.common.formatting import date_text, month_text

_DAY_STEPS = (1, 2, 4, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12000)
_DAYS_IN_MONTH = 30.44
_LAST_DAY = date.max.toordinal()
# The round values that can be marked in each decade, from the most to the fewest. Each set comes with the least gap
# between its logarithms.
_LOG_FACTORS = ((0.124, (1, 1.5, 2, 3, 5, 7)), (0.3, (1, 2, 5)), (0.47, (1, 3)))
_LEAST_LOG_SPAN = 0.5  # decades: a shorter axis of logarithms gets evenly spaced values

# The pixels that a label of each kind needs along its axis.
_NUMBER_WIDTH = 62
_NUMBER_HEIGHT = 34
_LOG_WIDTH = 30
_LOG_HEIGHT = 18
_DAY_WIDTH = 92
_MONTH_WIDTH = 70
_YEAR_WIDTH = 42
_END_MARGIN = 8  # a label at the very end of an axis would be cut off


def ticks(
    low: float, high: float, size: float, *, dates: bool = False, upright: bool = False, whole: bool = False
) -> tuple[float, list[float]]:
    """Return the step between the ticks, and their values, on an axis from `low` to `high` that is `size` long.

    With `dates`, the values are ordinal dates. With `whole`, they are whole numbers.
    """
    if not (size > 0 and high > low):
        return 1, []
    per_pixel = (high - low) / size
    if dates:
        return _date_ticks(max(low, 1), min(high, _LAST_DAY), per_pixel)

    least_step = per_pixel * (_NUMBER_HEIGHT if upright else _NUMBER_WIDTH)
    if whole:
        least_step = max(least_step, 1.0)
    high -= _END_MARGIN * per_pixel
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least_step)
    return step, [multiple * step for multiple in range(math.ceil(low / step), math.floor(high / step) + 1)]


def log_ticks(low: float, high: float, size: float, *, upright: bool = False) -> list[float]:
    """Return the ticks of an axis of logarithms: as many round values as have room, each as its logarithm."""
    if not (size > 0 and high > low):
        return []
    least_gap = (high - low) / size * (_LOG_HEIGHT if upright else _LOG_WIDTH)
    high -= _END_MARGIN * (high - low) / size
    decades = range(math.floor(low), math.ceil(high) + 1)
    factors = next((factors for gap, factors in _LOG_FACTORS if gap >= least_gap), ())

    if high - low < _LEAST_LOG_SPAN:
        even_size = size if upright else size * (4 / 3)  # these labels need less width than those of plain numbers
        _, even_values = ticks(10**low, 10**high, even_size, upright=upright)
        values = [math.log10(value) for value in even_values]
    elif factors:
        values = [decade + math.log10(factor) for decade in decades for factor in factors]
    else:
        values = [float(decade) for decade in decades if decade % math.ceil(least_gap) == 0]
    return [value for value in values if low <= value <= high]


def log_texts(values: list[float]) -> list[str]:
    """Return the labels of the ticks on an axis of logarithms."""
    return [_log_text(value) for value in values]


def tick_texts(values: list[float], step: float, *, dates: bool = False) -> list[str]:
    """Return the labels of the ticks, with as much detail as the step between them needs."""
    if dates:
        return [_date_label(date.fromordinal(int(value)), step) for value in values]
    return [_number_label(value, step) for value in values]


def _log_text(logarithm: float) -> str:
    value = 10**logarithm
    if -2 <= logarithm < 4:
        return f"{value:.4g}"
    return re.sub(r"\.?0*e(-?)\+?0?", r"e\1", f"{value:.2e}")  # 1.50e-07 becomes 1.5e-7, and 1.00e+05 becomes 1e5


def _number_label(value: float, step: float) -> str:
    decimals = max(0, -math.floor(math.log10(step)))
    return f"{value:,.{decimals}f}"


def _date_label(day: date, step_in_days: float) -> str:
    if step_in_days > 360:
        return str(day.year)
    if step_in_days > 30:
        return month_text(day)
    return date_text(day)


def _date_ticks(low: float, high: float, days_per_pixel: float) -> tuple[float, list[float]]:
    """Return the step in days, and ticks that are some days apart or else on the first days of months."""
    if low >= high:
        return 1, []
    for days in _DAY_STEPS:
        if days >= _DAY_WIDTH * days_per_pixel:
            first_day = math.ceil(low / days) * days
            return days, [float(day) for day in range(first_day, int(high) + 1, days)]

    months = _month_step(days_per_pixel)
    first_month = math.ceil(_month_number(low) / months) * months
    tick_months = range(first_month, _month_number(high) + 1, months)
    values = [float(date(month // 12, month % 12 + 1, 1).toordinal()) for month in tick_months]
    return months * _DAYS_IN_MONTH, [value for value in values if value >= low]


def _month_step(days_per_pixel: float) -> int:
    """Return the fewest months between ticks that leave room for their labels."""
    for months in _MONTH_STEPS:
        label_width = _MONTH_WIDTH if months < 12 else _YEAR_WIDTH
        if months * _DAYS_IN_MONTH >= label_width * days_per_pixel:
            return months
    return _MONTH_STEPS[-1]


def _month_number(ordinal: float) -> int:
    """Number the month of an ordinal date, so that each January is a multiple of 12."""
    day = date.fromordinal(int(ordinal))
    return day.year * 12 + day.month - 1
