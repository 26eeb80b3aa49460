"""Drawing the sketch of a case with Qt."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPen

from fli_app.charts.sketch import CRACK_COLOUR, SKETCH_HEIGHT, SKETCH_WIDTH, STROKE_WIDTH, Pencil, Point, Sketch
from fli_app.painting.colours import Colours

SKETCH_SIZE = QSize(SKETCH_WIDTH, SKETCH_HEIGHT)
_ARROWHEAD_LENGTH = 6
_ARROWHEAD_ANGLES = (155, -155)  # degrees from the direction of the arrow
_STEPS_PER_DEGREE = 16  # Qt's unit of an arc's angle


def draw_sketch(sketch: Sketch, table: Mapping[str, Any], theme: Colours, painter: QPainter, area: QRectF) -> None:
    """Draw the sketch of one table of a case in the middle of the area."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(area.center() - QRectF(QPointF(), SKETCH_SIZE).center())
    font = painter.font()
    font.setPixelSize(12)
    painter.setFont(font)
    sketch(_QtPencil(painter, theme), table)
    painter.restore()


class _QtPencil(Pencil):
    def __init__(self, painter: QPainter, theme: Colours) -> None:
        self._painter = painter
        self._theme = theme

    def line(self, start: Point, end: Point, colour: str, width: float = STROKE_WIDTH) -> None:
        self._use(colour, width)
        self._painter.drawLine(QLineF(*start, *end))

    def polyline(self, points: Sequence[Point], colour: str, width: float = STROKE_WIDTH) -> None:
        self._use(colour, width)
        self._painter.drawPolyline([QPointF(*point) for point in points])

    def rectangle(self, top_left: Point, width: float, height: float, fill: str) -> None:
        self._use("muted", fill=fill)
        self._painter.drawRect(QRectF(*top_left, width, height))

    def circle(self, centre: Point, radius: float, colour: str, fill: str, width: float = STROKE_WIDTH) -> None:
        self._use(colour, width, fill)
        self._painter.drawEllipse(QPointF(*centre), radius, radius)

    def arrow(self, start: Point, end: Point, colour: str = "text") -> None:
        self.line(start, end, colour)
        shaft = QLineF(*start, *end)
        for angle in _ARROWHEAD_ANGLES:
            barb = QLineF.fromPolar(_ARROWHEAD_LENGTH, shaft.angle() + angle)
            self._painter.drawLine(barb.translated(shaft.p2()))

    def text(self, centre: Point, text: str, colour: str = "text") -> None:
        self._use(colour)
        self._painter.drawText(_centred(centre, SKETCH_WIDTH, 20), Qt.AlignmentFlag.AlignCenter, text)

    def crack_face(self, centre: Point, width: float, height: float, start_degrees: int, span_degrees: int) -> None:
        self._use(CRACK_COLOUR, width=2)
        tint = self._theme.named(CRACK_COLOUR)
        tint.setAlpha(50)
        self._painter.setBrush(tint)
        ellipse = _centred(centre, width, height)
        self._painter.drawPie(ellipse, _STEPS_PER_DEGREE * start_degrees, _STEPS_PER_DEGREE * span_degrees)

    def _use(self, colour: str, width: float = STROKE_WIDTH, fill: str = "") -> None:
        self._painter.setPen(QPen(self._theme.named(colour), width))
        self._painter.setBrush(self._theme.named(fill) if fill else Qt.BrushStyle.NoBrush)


def _centred(centre: Point, width: float, height: float) -> QRectF:
    x, y = centre
    return QRectF(x - width / 2, y - height / 2, width, height)
