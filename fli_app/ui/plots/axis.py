"""A pyqtgraph axis with the charts' own ticks."""

import pyqtgraph as pg

from fli_app.reports.charts.ticks import tick_texts, ticks


class Axis(pg.AxisItem):
    dates = False
    whole = False

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        return [ticks(low, high, size, dates=self.dates, upright=self.orientation == "left", whole=self.whole)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return tick_texts(values, spacing, dates=self.dates)
