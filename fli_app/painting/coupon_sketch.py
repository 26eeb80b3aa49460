"""A drawing of a cracked coupon, which shows what "tip to tip" means."""

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from fli_app.painting.colours import Colours

SKETCH_SIZE = QSize(300, 130)

# Places in the sketch, in pixels from its top left corner.
_LEFT_TIP_X = 92
_RIGHT_TIP_X = 208
_CRACK = [(_LEFT_TIP_X, 50), (106, 48), (120, 52), (134, 49), (166, 51), (180, 48), (194, 52), (_RIGHT_TIP_X, 50)]
_DIMENSION_Y = 74
_HOLE_RADIUS = 5
_ARROWHEAD_LENGTH = 8


def draw_coupon(painter: QPainter, theme: Colours) -> None:
    """Draw the sketch at the painter's origin. It fills `SKETCH_SIZE`."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _draw_plate(painter, theme)
    _draw_crack(painter, theme)
    _draw_dimension(painter, theme)


def _draw_plate(painter: QPainter, theme: Colours) -> None:
    """Draw the coupon's outline and its two rows of bolt holes."""
    painter.setPen(QPen(QColor(theme.muted), 1.2))
    painter.setBrush(QColor(theme.panel))
    painter.drawRoundedRect(QRectF(30, 1, 240, 128), 4, 4)
    for x in (70, 150, 230):
        for y in (14, 116):
            painter.drawEllipse(QPointF(x, y), _HOLE_RADIUS, _HOLE_RADIUS)


def _draw_crack(painter: QPainter, theme: Colours) -> None:
    """Draw the crack and the hole at its centre."""
    painter.setPen(QPen(QColor(theme.text), 2))
    painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in _CRACK]))
    painter.drawEllipse(QPointF(150, 50), _HOLE_RADIUS, _HOLE_RADIUS)


def _draw_dimension(painter: QPainter, theme: Colours) -> None:
    """Draw the dimension line from tip to tip, with its arrowheads and caption."""
    painter.setPen(QPen(QColor(theme.accent), 1.4))
    painter.drawLine(QLineF(_LEFT_TIP_X, _DIMENSION_Y, _RIGHT_TIP_X, _DIMENSION_Y))
    for tip_x, inwards in ((_LEFT_TIP_X, _ARROWHEAD_LENGTH), (_RIGHT_TIP_X, -_ARROWHEAD_LENGTH)):
        painter.drawLine(QLineF(tip_x, 54, tip_x, 80))
        arrowhead = [QLineF(tip_x, _DIMENSION_Y, tip_x + inwards, _DIMENSION_Y + spread) for spread in (-4, 4)]
        painter.drawLines(arrowhead)
    painter.drawText(QRectF(30, 80, 240, 24), Qt.AlignmentFlag.AlignCenter, "Tip to tip, hole included")
