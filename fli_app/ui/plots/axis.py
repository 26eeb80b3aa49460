"""A pyqtgraph axis whose ticks come from `charts.ticks`, so that the screen and the PDFs follow the same rules."""

import pyqtgraph as pg

from fli_app.charts.ticks import log_texts, log_ticks, tick_texts, ticks

_LARGEST_EXPONENT = 300  # of ten, safely within the range of a float


class Axis(pg.AxisItem):
    """An axis of plain numbers, unless one of its three attributes says otherwise."""

    dates = False  # the values are ordinal dates
    whole = False  # ticks fall on whole numbers only
    logarithmic = False  # the values are logarithms to base 10

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """Return one level of ticks, as its spacing and its values. `size` is the axis's length in pixels."""
        upright = self.orientation == "left"
        if self.logarithmic:
            values = log_ticks(max(low, -_LARGEST_EXPONENT), min(high, _LARGEST_EXPONENT), size, upright=upright)
            return [(1, values)]
        return [ticks(low, high, size, dates=self.dates, upright=upright, whole=self.whole)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.logarithmic:
            return log_texts(values)
        return tick_texts(values, spacing, dates=self.dates)
