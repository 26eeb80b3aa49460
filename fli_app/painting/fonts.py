"""Type for paper, where a pixel is 1/96 inch."""

import sys

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QGuiApplication,
    QPainter,
    QTextLayout,
    QTextOption,
)

from fli_app.common.errors import FliError
from fli_app.painting.colours import LIGHT

_running: list[QGuiApplication] = []


def start_qt() -> None:
    """Drawing text needs Qt's application, though no display."""
    if QGuiApplication.instance() is None:
        # Elsewhere the native platform needs no display, and the offscreen one lacks the system's fonts.
        _running.append(QGuiApplication(["fli", *["-platform", "offscreen"] * (sys.platform == "linux")]))
    if not QFontDatabase.families():
        raise FliError("A PDF needs a font, and none is installed. On Debian or Ubuntu: apt install fonts-dejavu-core")


class TextStyle:
    """A font and a colour. Text is always drawn as it is, never as markup."""

    def __init__(self, pixels: int, *, bold: bool = False, colour: str = LIGHT.text) -> None:
        self.font, self.colour = QFont(), QColor(colour)
        self.font.setPixelSize(pixels)
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.font.setFeature(QFont.Tag("liga"), 0)  # so that a search finds "figure"
        self._metrics = QFontMetricsF(self.font)
        self.height = 1.35 * pixels

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def elided(self, text: str, width: float) -> str:
        return self._metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideMiddle, width)

    def wrapped(self, text: str, width: float) -> list[str]:
        if text.isprintable() and self.width(text) <= width:
            return [text]
        return [line for part in text.splitlines() for line in self._wrapped(" ".join(part.split()), width)] or [""]

    def draw(self, painter: QPainter, x: float, top: float, text: str, align: float = 0) -> None:
        """`x` is the text's left end where `align` is 0, its middle at 0.5 and its right end at 1."""
        painter.setFont(self.font)
        painter.setPen(self.colour)
        painter.drawText(QPointF(x - (align and align * self.width(text)), top + 0.76 * self.height), text)

    def _wrapped(self, text: str, width: float) -> list[str]:
        layout, option, lines = QTextLayout(text, self.font), QTextOption(), []
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        units = text.encode("utf-16-le")  # in which Qt counts
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start = 2 * line.textStart()
            lines.append(units[start : start + 2 * line.textLength()].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines
