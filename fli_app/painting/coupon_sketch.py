"""A drawing of what "tip to tip" means."""

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from fli_app.painting.colours import Colours

SKETCH_SIZE = QSize(300, 130)


def draw_coupon(painter: QPainter, theme: Colours) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(theme.muted), 1.2))
    painter.setBrush(QColor(theme.panel))
    painter.drawRoundedRect(QRectF(30, 1, 240, 128), 4, 4)
    for x in (70, 150, 230):
        for y in (14, 116):
            painter.drawEllipse(QPointF(x, y), 5, 5)

    painter.setPen(QPen(QColor(theme.text), 2))
    crack = [(92, 50), (106, 48), (120, 52), (134, 49), (166, 51), (180, 48), (194, 52), (208, 50)]
    painter.drawPolyline(QPolygonF([QPointF(*point) for point in crack]))
    painter.drawEllipse(QPointF(150, 50), 5, 5)

    painter.setPen(QPen(QColor(theme.accent), 1.4))
    painter.drawLine(QLineF(92, 74, 208, 74))
    for tip, inwards in ((92, 8), (208, -8)):
        painter.drawLine(QLineF(tip, 54, tip, 80))
        painter.drawLines([QLineF(tip, 74, tip + inwards, 74 + side) for side in (-4, 4)])
    painter.drawText(QRectF(30, 80, 240, 24), Qt.AlignmentFlag.AlignCenter, "Tip to tip, hole included")
