"""Draws the gauge of a bridge's life, on the screen or on paper. Sizes are in pixels, and lives are fractions."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from fli_app.common.formatting import percent_text
from fli_app.painting.colours import Colours
from fli_app.painting.fonts import TextStyle
from fli_app.solver.band import Band
from fli_app.solver.damage import Status

GAUGE_HEIGHT = 42
_FULL_SCALE = 1.2  # a life beyond this stands at the end of the gauge
_TODAY_MARK = 7  # the height of the triangle above the bar
_BAR_HEIGHT = 18
_WHISKER_END = 5  # half the height of the stroke at each end of the band
_FILL_OPACITY = 110  # of 255


class Gauge(NamedTuple):
    """What a gauge shows."""

    life: Band
    life_today: float | None
    status: Status
    watch_threshold: float | None  # a lab assembly has none


def draw_gauge(gauge: Gauge, painter: QPainter, area: QRectF, colours: Colours) -> None:
    """Draw a bar that is filled to the estimate, with the band across it and a triangle above today's life."""
    bar = QRectF(area.left() + 1, area.top() + _TODAY_MARK + 1, area.width() - 2 - _TODAY_MARK, _BAR_HEIGHT)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _draw_bar(gauge, painter, bar, colours)
    _draw_scale(gauge, painter, bar, colours)
    _draw_band(gauge.life, painter, bar, colours)
    if gauge.life_today is not None:
        tip = QPointF(_x_of(gauge.life_today, bar), bar.top())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.teal))
        painter.drawPolygon(QPolygonF([tip, tip + QPointF(-5, -_TODAY_MARK), tip + QPointF(5, -_TODAY_MARK)]))
    painter.restore()


def _draw_bar(gauge: Gauge, painter: QPainter, bar: QRectF, colours: Colours) -> None:
    # Green means that there is no action, so a life alone is never green.
    is_neutral = gauge.status == Status.IN_SERVICE or gauge.watch_threshold is None
    fill = colours.named("accent" if is_neutral else gauge.status)
    fill.setAlpha(_FILL_OPACITY)
    filled = QRectF(bar)
    filled.setRight(_x_of(gauge.life.estimate, bar))
    painter.fillRect(bar, QColor(colours.window))
    painter.fillRect(filled, fill)
    painter.setPen(QPen(QColor(colours.no_data), 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(bar)


def _draw_scale(gauge: Gauge, painter: QPainter, bar: QRectF, colours: Colours) -> None:
    """Mark the threshold of Watch and 100 %. The labels lean apart, so that near marks stay readable."""
    TextStyle(10, colour=colours.muted).draw(painter, bar.left(), bar.bottom() + 2, "0")
    marks = [(1.0, percent_text(1), colours.life_used, 0.1)]
    if gauge.watch_threshold is not None:
        marks.append((gauge.watch_threshold, f"Watch {percent_text(gauge.watch_threshold)}", colours.watch, 0.9))
    for life, text, colour, align in marks:
        x = _x_of(life, bar)
        painter.setPen(QPen(QColor(colour), 2))
        painter.drawLine(QLineF(x, bar.top(), x, bar.bottom() + 2))
        TextStyle(10, colour=colour).draw(painter, x, bar.bottom() + 2, text, align=align)


def _draw_band(life: Band, painter: QPainter, bar: QRectF, colours: Colours) -> None:
    """Draw the band as a whisker. An end that is beyond the scale is an arrow."""
    middle = bar.center().y()
    low, estimate, high = (_x_of(value, bar) for value in (life.low, life.estimate, life.high))
    painter.setPen(QPen(QColor(colours.text), 1.6))
    painter.setBrush(QColor(colours.text))
    painter.drawLine(QLineF(low, middle, high, middle))
    painter.drawLine(QLineF(low, middle - _WHISKER_END, low, middle + _WHISKER_END))
    if life.high > _FULL_SCALE:
        corners = [(high, middle - _WHISKER_END), (high + _WHISKER_END + 1, middle), (high, middle + _WHISKER_END)]
        painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))
    else:
        painter.drawLine(QLineF(high, middle - _WHISKER_END, high, middle + _WHISKER_END))
    painter.drawEllipse(QPointF(estimate, middle), 3.5, 3.5)


def _x_of(life: float, bar: QRectF) -> float:
    return bar.left() + bar.width() * min(life / _FULL_SCALE, 1)
