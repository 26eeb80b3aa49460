"""Draws a chart as vector graphics. It needs no widget, so it works on any thread and without a display.

Sizes are in pixels of 1/96 inch. A `_Point` is in the chart's own values, and a `QPointF` is a place on the page.
"""

import math
from itertools import groupby

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from fli_app.charts.chart import FEW_POINTS, Chart, Curve, CurveStyle
from fli_app.charts.ticks import log_texts, log_ticks, tick_texts, ticks
from fli_app.painting.colours import LIGHT, band_tint
from fli_app.painting.fonts import TextStyle

_Point = tuple[float, float]

# The corners of each symbol at a size of 1, by pyqtgraph's names. Any other symbol but the cross is a circle.
_SYMBOL_CORNERS: dict[str, list[tuple[float, float]]] = {
    "s": [(-1, -1), (1, -1), (1, 1), (-1, 1)],  # square
    "d": [(0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0)],  # diamond
    "t1": [(0, -1.3), (1.3, 1), (-1.3, 1)],  # triangle
    "t": [(0, 1.3), (1.3, -1), (-1.3, -1)],  # triangle on its point
    "h": [(0, -1.3), (1.13, -0.65), (1.13, 0.65), (0, 1.3), (-1.13, 0.65), (-1.13, -0.65)],  # hexagon
}
_CIRCLE_CORNERS = [(math.cos(corner * math.pi / 8), math.sin(corner * math.pi / 8)) for corner in range(16)]
_SQUARE = "s"
_CROSS = "x"

_WIDEST_TICK_LABEL = 100
_WIDEST_LEGEND_NAME = 200
_LEGEND_KEY_WIDTH = 28  # the sample of the line or symbol, and the gaps on both sides of the name
_THICK_LINE = 1.4
_THIN_LINE = 0.8
_GRID_LINE = 0.4


def draw_chart(chart: Chart, painter: QPainter, area: QRectF) -> None:
    """Draw the chart in `area`, with its title, legend and axes. The painter's state is left as it was."""
    painter.save()
    _Drawing(chart, painter, area).draw()
    painter.restore()


class _Drawing:
    """One drawing of one chart. A chart that `is_horizontal` has x running down the page and y to the right."""

    def __init__(self, chart: Chart, painter: QPainter, area: QRectF) -> None:
        self._chart = chart
        self._painter = painter
        self._area = area
        self._small = TextStyle(10, colour=LIGHT.muted)
        self._lowest_y = chart.bottom
        self._highest_y = chart.top
        self._frame = QRectF(area)  # the part inside the axes, once the legend has been measured

    def draw(self) -> None:
        chart = self._chart
        self._draw_title()
        if not chart.drawn_curves:
            self._draw_why_empty()
            return
        legend_height = self._draw_legend()
        bottom_margin = 30 if self._has_x_label else 17
        self._frame = self._area.adjusted(self._left_margin(), legend_height, -4, -bottom_margin)
        self._draw_axes()

        self._painter.setClipRect(self._frame.adjusted(0, -4, 4, 4))
        for x in chart.upright_lines:
            ends = [(x, self._lowest_y), (x, self._highest_y)]
            self._draw_line(ends, LIGHT.named("muted"), _THIN_LINE, Qt.PenStyle.DotLine)
        for curve in chart.drawn_curves:
            self._draw_curve(curve)
        self._draw_limits()

    def _draw_title(self) -> None:
        area = self._area
        style = TextStyle(12, bold=True)
        style.draw(self._painter, area.left(), area.top(), style.elided(self._chart.title, area.width()))

    def _draw_why_empty(self) -> None:
        area = self._area
        for index, line in enumerate(self._small.wrapped(self._chart.empty_text, area.width())):
            self._small.draw(self._painter, area.left(), area.top() + 20 + index * self._small.height, line)

    def _draw_legend(self) -> float:
        """Draw the legend under the title, wrapping where it must. Returns the height that both take."""
        area = self._area
        left = area.left()
        top = area.top() + 17
        for curve in self._chart.drawn_curves:
            if not curve.in_legend:
                continue
            name = self._small.elided(curve.name, _WIDEST_LEGEND_NAME)
            width = _LEGEND_KEY_WIDTH + self._small.width(name)
            if left + width > area.right() + 10:
                left = area.left()
                top += self._small.height
            self._draw_legend_key(curve, QPointF(left + 7, top + self._small.height / 2))
            self._small.draw(self._painter, left + 17, top, name)
            left += width
        return top - area.top() + self._small.height + 6

    def _draw_legend_key(self, curve: Curve, centre: QPointF) -> None:
        colour = LIGHT.named(curve.colour)
        if curve.style in (CurveStyle.DASHED, CurveStyle.STEPS, CurveStyle.CURVE):
            self._painter.setPen(QPen(colour, _THICK_LINE, _pen_style(curve)))
            self._painter.drawLine(centre - QPointF(7, 0), centre + QPointF(7, 0))
        elif curve.style in (CurveStyle.BARS, CurveStyle.AREA):
            self._draw_symbol(_SQUARE, centre, colour, size=3)
        else:
            self._draw_symbol(curve.symbol, centre, colour, size=3)

    @property
    def _has_x_label(self) -> bool:
        return self._chart.x_kind != "date" and not self._chart.is_horizontal

    def _left_margin(self) -> float:
        """The room for the labels of the upright axis: a number of five digits, or the widest name of a row."""
        labels = ["00,000"]
        if self._chart.is_horizontal:
            labels += [self._small.elided(name, _WIDEST_TICK_LABEL) for name in self._chart.x_tick_labels.values()]
        return max(self._small.width(label) for label in labels) + 6

    def _draw_axes(self) -> None:
        chart = self._chart
        frame = self._frame
        y_ticks = self._y_ticks()
        x_ticks = self._x_ticks()
        for y in y_ticks:
            self._draw_line(self._line_at(y), LIGHT.named("line"), _GRID_LINE)

        if any(chart.logarithmic):
            for x in x_ticks:
                self._draw_line([(x, self._lowest_y), (x, self._highest_y)], LIGHT.named("line"), _GRID_LINE)

        lowest_x, highest_x = chart.x_range
        if chart.is_horizontal:
            for x, text in x_ticks.items():
                self._draw_tick_on_left(self._place(x, self._lowest_y), text)
            for y, text in y_ticks.items():
                self._draw_tick_below(self._place(highest_x, y), text)
        else:
            for x, text in x_ticks.items():
                self._draw_tick_below(self._place(x, self._lowest_y), text)
            for y, text in y_ticks.items():
                self._draw_tick_on_left(self._place(lowest_x, y), text)

        self._painter.setPen(QPen(LIGHT.named("muted"), 0.7))
        self._painter.drawPolyline([frame.topLeft(), frame.bottomLeft(), frame.bottomRight()])
        if self._has_x_label:
            self._small.draw(self._painter, frame.center().x(), frame.bottom() + 16, chart.x_label, align=0.5)

    def _x_ticks(self) -> dict[float, str]:
        """The text of each tick of x, by its value."""
        chart = self._chart
        lowest, highest = chart.x_range
        if chart.logarithmic[0]:
            values = log_ticks(lowest, highest, self._frame.width())
            return dict(zip(values, log_texts(values), strict=True))
        if chart.x_tick_labels:
            return chart.x_tick_labels
        dates = chart.x_kind == "date"
        step, values = ticks(lowest, highest, self._frame.width(), dates=dates)
        return dict(zip(values, tick_texts(values, step, dates=dates), strict=True))

    def _y_ticks(self) -> dict[float, str]:
        """The text of each tick of y, by its value."""
        chart = self._chart
        # An upright axis is taken as longer than it is, which sets its ticks closer together.
        axis_length = self._frame.width() if chart.is_horizontal else self._frame.height() * 1.3
        if chart.logarithmic[1]:
            values = log_ticks(self._lowest_y, self._highest_y, axis_length, upright=True)
            return dict(zip(values, log_texts(values), strict=True))
        step, values = ticks(
            self._lowest_y, self._highest_y, axis_length, upright=not chart.is_horizontal, whole=chart.y_is_whole_number
        )
        return dict(zip(values, tick_texts(values, step), strict=True))

    def _draw_tick_on_left(self, place: QPointF, text: str) -> None:
        label = self._small.elided(text, _WIDEST_TICK_LABEL)
        self._small.draw(self._painter, place.x() - 5, place.y() - self._small.height / 2, label, align=1)

    def _draw_tick_below(self, place: QPointF, text: str) -> None:
        self._small.draw(self._painter, place.x(), place.y() + 3, text, align=0.5)
        self._painter.drawLine(place, place + QPointF(0, 3))  # with the pen that the text has left

    def _draw_curve(self, curve: Curve) -> None:
        colour = LIGHT.named(curve.colour)
        if curve.style == CurveStyle.BARS:
            self._draw_bars(curve, colour)
            return
        if curve.style == CurveStyle.POINTS:
            self._draw_marks(curve, curve.marked_indices, colour, size=curve.mark_size / 2.8)
            return

        known = [index for index, y in enumerate(curve.y) if not math.isnan(y)]
        has_few_points = len(known) <= FEW_POINTS
        has_marks = has_few_points and curve.style in (CurveStyle.LINE, CurveStyle.MARKS, CurveStyle.RANKS)
        if curve.style == CurveStyle.MARKS:
            has_line = not has_marks  # a line stands in for too many marks
        else:
            has_line = curve.style not in (CurveStyle.RANKS, CurveStyle.AREA)
        line_width = _THICK_LINE if has_few_points or curve.style == CurveStyle.CURVE else _THIN_LINE

        for run in _unbroken_runs(curve, known):
            self._draw_band(curve, run, colour)
            if has_line:
                points = [(curve.x[index], curve.y[index]) for index in run]
                self._draw_line(points, colour, line_width, _pen_style(curve))
        if has_marks:
            is_large = curve.style == CurveStyle.RANKS or curve.symbol == _CROSS
            self._draw_marks(curve, known, colour, size=3.5 if is_large else 2.2)

    def _draw_bars(self, curve: Curve, colour: QColor) -> None:
        for x, y in zip(curve.x, curve.y, strict=True):
            left = x + curve.bar_shift - curve.bar_width / 2
            bottom_right = self._place(left + curve.bar_width, self._chart.bottom)
            self._painter.fillRect(QRectF(self._place(left, y), bottom_right), colour)

    def _draw_marks(self, curve: Curve, indices: list[int], colour: QColor, size: float) -> None:
        for index in indices:
            self._draw_symbol(curve.symbol, self._place(curve.x[index], curve.y[index]), colour, size)

    def _draw_band(self, curve: Curve, run: list[int], colour: QColor) -> None:
        """Draw the curve's band, if it has one, over one run of points: a whisker in a ranking, and else a tint."""
        if not curve.band:
            return
        lows, highs = curve.band
        low_edge = [(curve.x[index], lows[index]) for index in run]
        high_edge = [(curve.x[index], highs[index]) for index in run]
        if curve.style == CurveStyle.RANKS:
            self._draw_line([low_edge[0], high_edge[0]], colour, _THICK_LINE)
        else:
            tint = band_tint(colour)
            outline = [*low_edge, *reversed(high_edge)]
            self._fill_polygon([self._place(x, y) for x, y in outline], tint)

    def _draw_limits(self) -> None:
        """Draw the limits that are in view. Each is labelled above its line, or below if a label is in the way."""
        last_label_top = -math.inf
        limits_in_view = [limit for limit in self._chart.limits if self._lowest_y <= limit.value < self._highest_y]
        for limit in limits_in_view:
            self._draw_line(self._line_at(limit.value), LIGHT.named(limit.colour), _THIN_LINE, Qt.PenStyle.DashLine)
            if self._chart.is_horizontal:
                continue
            style = TextStyle(9, colour=getattr(LIGHT, limit.colour))
            line_y = self._place(0, limit.value).y()
            label_top = line_y - style.height
            if abs(label_top - last_label_top) < style.height:
                label_top = line_y
            style.draw(self._painter, self._frame.left() + 3, max(label_top, self._frame.top() - 4), limit.text)
            last_label_top = label_top

    def _line_at(self, y: float) -> list[_Point]:
        """The ends of a line of constant y over the whole range of x."""
        return [(x, y) for x in self._chart.x_range]

    def _place(self, x: float, y: float) -> QPointF:
        """Where a point of the chart lies on the page."""
        frame = self._frame
        lowest_x, highest_x = self._chart.x_range
        x_share = (x - lowest_x) / (highest_x - lowest_x)
        y_share = (y - self._lowest_y) / (self._highest_y - self._lowest_y)
        if self._chart.is_horizontal:
            return QPointF(frame.left() + y_share * frame.width(), frame.top() + x_share * frame.height())
        return QPointF(frame.left() + x_share * frame.width(), frame.bottom() - y_share * frame.height())

    def _draw_line(
        self, points: list[_Point], colour: QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine
    ) -> None:
        self._painter.setPen(QPen(colour, width, style))
        self._painter.drawPolyline([self._place(x, y) for x, y in points])

    def _fill_polygon(self, corners: list[QPointF], colour: QColor) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour)
        self._painter.drawPolygon(QPolygonF(corners))

    def _draw_symbol(self, symbol: str, centre: QPointF, colour: QColor, size: float) -> None:
        """Draw one symbol. Its `size` is about half its width."""
        if symbol == _CROSS:
            half_diagonals = (QPointF(size, size), QPointF(size, -size))
            self._painter.setPen(QPen(colour, 1.8))
            self._painter.drawLines([QLineF(centre - half, centre + half) for half in half_diagonals])
        else:
            corners = _SYMBOL_CORNERS.get(symbol, _CIRCLE_CORNERS)
            self._fill_polygon([centre + QPointF(x * size, y * size) for x, y in corners], colour)


def _unbroken_runs(curve: Curve, known: list[int]) -> list[list[int]]:
    """The indices of each stretch of a curve that is drawn in one piece. `known` are those whose y is not NaN."""
    if curve.style == CurveStyle.RANKS:
        return [[index, index] for index in known]
    if curve.style == CurveStyle.STEPS:
        return [known[start : start + 2] for start in range(0, len(known), 2)]
    stretches = groupby(range(len(curve.y)), key=lambda index: math.isnan(curve.y[index]))
    return [list(indices) for is_gap, indices in stretches if not is_gap]


def _pen_style(curve: Curve) -> Qt.PenStyle:
    return Qt.PenStyle.DashLine if curve.style == CurveStyle.DASHED else Qt.PenStyle.SolidLine
