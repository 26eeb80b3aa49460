"""A chart as vector graphics. It needs no widget, so it works on any thread and without a display."""

import math
from itertools import groupby

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from fli_app.charts.chart import FEW_POINTS, Chart, Curve, CurveStyle
from fli_app.charts.ticks import log_texts, log_ticks, tick_texts, ticks
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle

_CORNERS: dict[str, list[tuple[float, float]]] = {
    "s": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
    "d": [(0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0)],
    "t1": [(0, -1.3), (1.3, 1), (-1.3, 1)],
}
_LONGEST_NAME = 100


def draw_chart(chart: Chart, painter: QPainter, area: QRectF) -> None:
    painter.save()
    _Drawing(chart, painter, area).draw()
    painter.restore()


class _Drawing:
    def __init__(self, chart: Chart, painter: QPainter, area: QRectF) -> None:
        self._chart, self._painter, self._area = chart, painter, area
        self._small, self._bottom, self._top = TextStyle(10, colour=LIGHT.muted), chart.bottom, chart.top
        self._frame = QRectF(area)

    def draw(self) -> None:
        chart, painter, area, title = self._chart, self._painter, self._area, TextStyle(12, bold=True)
        title.draw(painter, area.left(), area.top(), title.elided(chart.title, area.width()))
        if not chart.drawn:
            for index, line in enumerate(self._small.wrapped(chart.empty, area.width())):
                self._small.draw(painter, area.left(), area.top() + 20 + index * self._small.height, line)
            return
        names = [self._small.elided(name, _LONGEST_NAME) for name in chart.names.values()] if chart.across else []
        left = max(map(self._small.width, [*names, "00,000"])) + 6
        self._frame = area.adjusted(left, self._legend(), -4, -30 if self._labelled else -17)
        self._axes()
        painter.setClipRect(self._frame.adjusted(0, -4, 4, 4))
        for x in chart.marks:
            self._stroke(LIGHT.named("muted"), 0.8, Qt.PenStyle.DotLine, [(x, self._bottom), (x, self._top)])
        for curve in chart.drawn:
            self._curve(curve, LIGHT.named(curve.colour))
        last_label = -math.inf
        for limit in (limit for limit in chart.limits if limit.value < self._top):
            self._stroke(
                LIGHT.named(limit.colour), 0.8, Qt.PenStyle.DashLine, [(x, limit.value) for x in chart.x_range]
            )
            if not chart.across:  # above its line, or below where another label is in the way
                label, y = TextStyle(9, colour=getattr(LIGHT, limit.colour)), self._at(0, limit.value).y()
                last_label = y if abs(y - label.height - last_label) < label.height else y - label.height
                label.draw(painter, self._frame.left() + 3, max(last_label, self._frame.top() - 4), limit.text)

    @property
    def _labelled(self) -> bool:
        return self._chart.x_kind != "date" and not self._chart.across

    def _at(self, x: float, y: float) -> QPointF:
        frame, (low, high) = self._frame, self._chart.x_range
        along, up = (x - low) / (high - low), (y - self._bottom) / (self._top - self._bottom)
        if self._chart.across:
            return QPointF(frame.left() + up * frame.width(), frame.top() + along * frame.height())
        return QPointF(frame.left() + along * frame.width(), frame.bottom() - up * frame.height())

    def _legend(self) -> float:
        """Gives the room that the title and the legend take."""
        x, y, area = self._area.left(), self._area.top() + 17, self._area
        for curve in (curve for curve in self._chart.drawn if curve.listed):
            name = self._small.elided(curve.name, 2 * _LONGEST_NAME)
            width, colour = 28 + self._small.width(name), LIGHT.named(curve.colour)
            if x + width > area.right() + 10:
                x, y = area.left(), y + self._small.height
            middle = QPointF(x + 7, y + self._small.height / 2)
            if curve.style in (CurveStyle.DASHED, CurveStyle.STEPS, CurveStyle.CURVE):
                self._painter.setPen(QPen(colour, 1.4, _dashes(curve)))
                self._painter.drawLine(middle - QPointF(7, 0), middle + QPointF(7, 0))
            else:
                self._symbol(
                    "s" if curve.style in (CurveStyle.BARS, CurveStyle.AREA) else curve.symbol, middle, colour, 3
                )
            self._small.draw(self._painter, x + 17, y, name)
            x += width
        return y - area.top() + self._small.height + 6

    def _axes(self) -> None:
        chart, frame, painter, small = self._chart, self._frame, self._painter, self._small
        across, dates = chart.across, chart.x_kind == "date"
        size = frame.width() if across else frame.height() * 1.3
        step, values = ticks(self._bottom, self._top, size, upright=not across, whole=chart.counts)
        y_ticks = dict(zip(values, tick_texts(values, step), strict=True))
        step, values = ticks(*chart.x_range, frame.width(), dates=dates)
        x_ticks = chart.names or dict(zip(values, tick_texts(values, step, dates=dates), strict=True))
        if chart.logarithmic[0]:
            x_ticks = dict(zip(values := log_ticks(*chart.x_range, frame.width()), log_texts(values), strict=True))
        if chart.logarithmic[1]:
            values = log_ticks(self._bottom, self._top, size, upright=True)
            y_ticks = dict(zip(values, log_texts(values), strict=True))
        for y in y_ticks:
            self._stroke(LIGHT.named("line"), 0.4, Qt.PenStyle.SolidLine, [(x, y) for x in chart.x_range])
        places = [(self._at(x, self._bottom), text, across) for x, text in x_ticks.items()]
        places += [(self._at(chart.x_range[across], y), text, not across) for y, text in y_ticks.items()]
        for point, text, on_left in places:
            if on_left:
                small.draw(painter, point.x() - 5, point.y() - small.height / 2, small.elided(text, _LONGEST_NAME), 1)
            else:
                small.draw(painter, point.x(), point.y() + 3, text, 0.5)
                painter.drawLine(point, point + QPointF(0, 3))
        painter.setPen(QPen(LIGHT.named("muted"), 0.7))
        painter.drawPolyline([frame.topLeft(), frame.bottomLeft(), frame.bottomRight()])
        if self._labelled:
            small.draw(painter, frame.center().x(), frame.bottom() + 16, chart.x_label, 0.5)

    def _curve(self, curve: Curve, colour: QColor) -> None:
        known = [index for index, y in enumerate(curve.y) if not math.isnan(y)]
        few = len(known) <= FEW_POINTS
        if curve.style == CurveStyle.BARS:
            for x, y in zip(curve.x, curve.y, strict=True):
                left = x + curve.shift - curve.width / 2
                self._painter.fillRect(QRectF(self._at(left, y), self._at(left + curve.width, 0)), colour)
            return
        if curve.style == CurveStyle.POINTS:
            for index in curve.marked:
                self._symbol(curve.symbol, self._at(curve.x[index], curve.y[index]), colour, curve.mark_size / 2.8)
            return
        if curve.style == CurveStyle.RANKS:
            runs = [[index, index] for index in known]
        elif curve.style == CurveStyle.STEPS:
            runs = [known[start : start + 2] for start in range(0, len(known), 2)]
        else:
            runs = [list(run) for gap, run in groupby(range(len(curve.y)), lambda i: math.isnan(curve.y[i])) if not gap]
        for run in runs:
            if curve.band:
                low, high = ([(curve.x[i], side[i]) for i in run] for side in curve.band)
                if curve.style == CurveStyle.RANKS:
                    self._stroke(colour, 1.4, Qt.PenStyle.SolidLine, [low[0], high[0]])
                else:
                    self._fill(
                        QColor(colour.red(), colour.green(), colour.blue(), 48),
                        [self._at(*p) for p in low + high[::-1]],
                    )
            if curve.style not in (CurveStyle.RANKS, CurveStyle.AREA) and (curve.style != CurveStyle.MARKS or not few):
                self._stroke(
                    colour,
                    1.4 if few or curve.style == CurveStyle.CURVE else 0.8,
                    _dashes(curve),
                    [(curve.x[i], curve.y[i]) for i in run],
                )
        if few and curve.style in (CurveStyle.LINE, CurveStyle.MARKS, CurveStyle.RANKS):
            for index in known:
                size = 3.5 if curve.style == CurveStyle.RANKS or curve.symbol == "x" else 2.2
                self._symbol(curve.symbol, self._at(curve.x[index], curve.y[index]), colour, size)

    def _stroke(self, colour: QColor, width: float, dashes: Qt.PenStyle, points: list[tuple[float, float]]) -> None:
        self._painter.setPen(QPen(colour, width, dashes))
        self._painter.drawPolyline([self._at(*point) for point in points])

    def _fill(self, colour: QColor, corners: list[QPointF]) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour)
        self._painter.drawPolygon(QPolygonF(corners))

    def _symbol(self, symbol: str, at: QPointF, colour: QColor, size: float) -> None:
        if symbol == "x":
            self._painter.setPen(QPen(colour, 1.8))
            self._painter.drawLines([QLineF(at - QPointF(size, up), at + QPointF(size, up)) for up in (size, -size)])
        else:
            circle = [(math.cos(n * math.pi / 8), math.sin(n * math.pi / 8)) for n in range(16)]
            self._fill(colour, [at + QPointF(x * size, y * size) for x, y in _CORNERS.get(symbol, circle)])


def _dashes(curve: Curve) -> Qt.PenStyle:
    return Qt.PenStyle.DashLine if curve.style == CurveStyle.DASHED else Qt.PenStyle.SolidLine
