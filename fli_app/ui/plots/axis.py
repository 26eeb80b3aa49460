"""An axis with round ticks that never crowd: plain numbers, or dates that always show their year."""

import math
from datetime import date

import pyqtgraph as pg

from fli_app.units import date_text, month_text

_DAY_STEPS = (1, 2, 4, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12000)
_MONTH = 30.44
_LAST_DAY = date.max.toordinal()


class Axis(pg.AxisItem):
    dates = False  # values are ordinal dates
    whole = False

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if not (size > 0 and high > low):
            return []
        per_pixel = (high - low) / size
        if self.dates:
            return _date_ticks(max(low, 1), min(high, _LAST_DAY), per_pixel)
        room = max(per_pixel * (34 if self.orientation == "left" else 62), float(self.whole))
        high -= 8 * per_pixel  # a label at the very end would be cut off
        power = 10.0 ** math.floor(math.log10(room))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= room)
        return [(step, [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if not self.dates:
            return [f"{value:,.{max(0, -math.floor(math.log10(spacing)))}f}" for value in values]
        days = [date.fromordinal(int(value)) for value in values]
        return [str(d.year) if spacing > 360 else month_text(d) if spacing > 30 else date_text(d) for d in days]


def _date_ticks(low: float, high: float, per_pixel: float) -> list[tuple[float, list[float]]]:
    if low >= high:
        return []
    for days in _DAY_STEPS:
        if days >= 92 * per_pixel:
            return [(days, [float(day) for day in range(math.ceil(low / days) * days, int(high) + 1, days)])]
    months = next((n for n in _MONTH_STEPS if n * _MONTH >= (70 if n < 12 else 42) * per_pixel), _MONTH_STEPS[-1])
    first, last = (day.year * 12 + day.month - 1 for day in map(date.fromordinal, (int(low), int(high))))
    starts = range(-(-first // months) * months, last + 1, months)
    ticks = [float(date(month // 12, month % 12 + 1, 1).toordinal()) for month in starts]
    return [(months * _MONTH, [tick for tick in ticks if tick >= low])]
