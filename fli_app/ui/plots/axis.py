"""A pyqtgraph axis with the charts' own ticks."""

import pyqtgraph as pg

from fli_app.charts.ticks import log_texts, log_ticks, tick_texts, ticks


class Axis(pg.AxisItem):
    dates = False
    whole = False
    logarithmic = False

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if self.logarithmic:
            return [(1, log_ticks(max(low, -300), min(high, 300), size, upright=self.orientation == "left"))]
        return [ticks(low, high, size, dates=self.dates, upright=self.orientation == "left", whole=self.whole)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return log_texts(values) if self.logarithmic else tick_texts(values, spacing, dates=self.dates)
