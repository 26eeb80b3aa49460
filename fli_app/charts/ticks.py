"""Round ticks that never crowd: plain numbers, or dates that always show their year. Sizes are in pixels."""

import math
import re
from datetime import date

from fli_app.common.units import date_text, month_text

_DAY_STEPS = (1, 2, 4, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12000)
_MONTH = 30.44
_LOG_FACTORS = ((0.124, (1, 1.5, 2, 3, 5, 7)), (0.3, (1, 2, 5)), (0.47, (1, 3)))  # each with its least gap
_LAST_DAY = date.max.toordinal()


def ticks(
    low: float, high: float, size: float, *, dates: bool = False, upright: bool = False, whole: bool = False
) -> tuple[float, list[float]]:
    """The step, and the values. `dates` are ordinal."""
    if not (size > 0 and high > low):
        return 1, []
    per_pixel = (high - low) / size
    if dates:
        return _date_ticks(max(low, 1), min(high, _LAST_DAY), per_pixel)
    room = max(per_pixel * (34 if upright else 62), float(whole))
    high -= 8 * per_pixel  # a label at the very end would be cut off
    power = 10.0 ** math.floor(math.log10(room))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= room)
    return step, [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def log_ticks(low: float, high: float, size: float, *, upright: bool = False) -> list[float]:
    """On an axis of logarithms: the most round values that have room."""
    if not (size > 0 and high > low):
        return []
    room = (high - low) / size * (18 if upright else 30)
    high -= 8 * (high - low) / size
    decades = range(math.floor(low), math.ceil(high) + 1)
    if high - low < 0.5:
        values = [math.log10(v) for v in ticks(10**low, 10**high, size * (1 + (not upright) / 3), upright=upright)[1]]
    elif factors := next((own for gap, own in _LOG_FACTORS if gap >= room), ()):
        values = [decade + math.log10(factor) for decade in decades for factor in factors]
    else:
        values = [float(decade) for decade in decades if decade % math.ceil(room) == 0]
    return [value for value in values if low <= value <= high]


def log_texts(values: list[float]) -> list[str]:
    return [f"{10**v:.4g}" if -2 <= v < 4 else re.sub(r"\.?0*e(-?)\+?0?", r"e\1", f"{10**v:.2e}") for v in values]


def tick_texts(values: list[float], step: float, *, dates: bool = False) -> list[str]:
    if not dates:
        return [f"{value:,.{max(0, -math.floor(math.log10(step)))}f}" for value in values]
    days = [date.fromordinal(int(value)) for value in values]
    return [str(day.year) if step > 360 else month_text(day) if step > 30 else date_text(day) for day in days]


def _date_ticks(low: float, high: float, per_pixel: float) -> tuple[float, list[float]]:
    if low >= high:
        return 1, []
    for days in _DAY_STEPS:
        if days >= 92 * per_pixel:
            return days, [float(day) for day in range(math.ceil(low / days) * days, int(high) + 1, days)]
    months = next((n for n in _MONTH_STEPS if n * _MONTH >= (70 if n < 12 else 42) * per_pixel), _MONTH_STEPS[-1])
    first, last = (day.year * 12 + day.month - 1 for day in map(date.fromordinal, (int(low), int(high))))
    starts = range(-(-first // months) * months, last + 1, months)
    values = [float(date(month // 12, month % 12 + 1, 1).toordinal()) for month in starts]
    return months * _MONTH, [value for value in values if value >= low]
