"""Measures, wraps and draws text for PDFs, where a pixel is 1/96 inch."""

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

_LINE_HEIGHT = 1.35  # times the font's size
_BASELINE = 0.76  # of the line's height, from its top
_UTF16_UNIT_BYTES = 2

_started_applications: list[QGuiApplication] = []  # keeps the one that `start_qt` makes alive


def start_qt() -> None:
    """Start Qt's application unless it is running. Drawing text needs that and a font, though no display."""
    if QGuiApplication.instance() is None:
        arguments = ["fli"]
        # Elsewhere the native platform needs no display, and the offscreen one lacks the system's fonts.
        if sys.platform == "linux":
            arguments += ["-platform", "offscreen"]
        _started_applications.append(QGuiApplication(arguments))
    if not QFontDatabase.families():
        raise FliError("A PDF needs a font, and none is installed. On Debian or Ubuntu: apt install fonts-dejavu-core")


class TextStyle:
    """A font and a colour to draw text in. Text is always drawn as it is, never as markup.

    `pixels` is the font's size, and `height` is that of one line.
    """

    def __init__(self, pixels: int, *, bold: bool = False, colour: str = LIGHT.text) -> None:
        self.font = QFont()
        self.font.setPixelSize(pixels)
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.font.setFeature(QFont.Tag("liga"), 0)  # no ligatures, so that a search of the PDF finds "figure"
        self.colour = QColor(colour)
        self.height = _LINE_HEIGHT * pixels
        self._metrics = QFontMetricsF(self.font)

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def elided(self, text: str, width: float) -> str:
        """The text on one line, with an ellipsis for its middle if it is wider than `width`."""
        return self._metrics.elidedText(_single_spaced(text), Qt.TextElideMode.ElideMiddle, width)

    def wrapped(self, text: str, width: float) -> list[str]:
        """The text as one or more lines that fit in `width`. Its line breaks are kept."""
        if text.isprintable() and self.width(text) <= width:
            return [text]
        lines = []
        for paragraph in text.splitlines():
            lines += self._wrapped_paragraph(_single_spaced(paragraph), width)
        return lines or [""]

    def draw(self, painter: QPainter, x: float, top: float, text: str, align: float = 0) -> None:
        """Draw one line. `x` is its left end where `align` is 0, its middle at 0.5 and its right end at 1."""
        left = x - align * self.width(text) if align else x
        painter.setFont(self.font)
        painter.setPen(self.colour)
        painter.drawText(QPointF(left, top + _BASELINE * self.height), text)

    def _wrapped_paragraph(self, text: str, width: float) -> list[str]:
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout = QTextLayout(text, self.font)
        layout.setTextOption(option)
        encoded = text.encode("utf-16-le")  # Qt counts positions in UTF-16 units, not in characters
        lines = []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start = _UTF16_UNIT_BYTES * line.textStart()
            end = start + _UTF16_UNIT_BYTES * line.textLength()
            lines.append(encoded[start:end].decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines


def _single_spaced(text: str) -> str:
    return " ".join(text.split())
