"""The strokes that sketches are made of."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from fli_app.painting.colours import Colours


class Pencil:
    def __init__(self, painter: QPainter, theme: Colours) -> None:
        self.painter, self._theme = painter, theme

    def take(self, colour: str, width: float = 1.2, fill: str = "") -> QPainter:
        self.painter.setPen(QPen(self._theme.named(colour), width))
        self.painter.setBrush(self._theme.named(fill) if fill else Qt.BrushStyle.NoBrush)
        return self.painter

    def part(self, x: float, y: float, width: float, height: float) -> None:
        self.take("muted", fill="panel").drawRect(QRectF(x, y, width, height))

    def hole(self, x: float, y: float, radius: float) -> None:
        self.take("muted", fill="window").drawEllipse(QPointF(x, y), radius, radius)

    def crack(self, left: float, right: float, y: float) -> None:
        self.take("life_used", 2.6).drawLine(QLineF(left, y, right, y))

    def crack_face(self, ellipse: QRectF, start: int, span: int) -> None:
        """A part of it, in degrees."""
        tint = QColor(self.take("life_used", 2).pen().color())
        tint.setAlpha(50)
        self.painter.setBrush(tint)
        self.painter.drawPie(ellipse, 16 * start, 16 * span)

    def arrow(self, line: QLineF, colour: str = "text") -> None:
        self.take(colour).drawLine(line)
        for turn in (155, -155):
            self.painter.drawLine(QLineF.fromPolar(6, line.angle() + turn).translated(line.p2()))

    def text(self, x: float, y: float, text: str, colour: str = "text") -> None:
        self.take(colour).drawText(QRectF(x - 150, y - 10, 300, 20), Qt.AlignmentFlag.AlignCenter, text)

    def measure(self, line: QLineF, name: str, side: int = 1) -> None:
        """The name stands below or to the right, or on the other `side`."""
        self.arrow(line, "accent")
        self.arrow(QLineF(line.p2(), line.p1()), "accent")
        middle, upright = line.center(), line.dx() == 0
        self.text(middle.x() + 10 * side * upright, middle.y() + 9 * side * (not upright), name, "accent")
