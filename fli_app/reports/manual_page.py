"""A page of the manual, laid out for the screen or for paper."""

import re
from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QImage, QPainter, QPalette, QTextDocument

from fli_app.painting.colours import LIGHT, Colours
from fli_app.painting.fonts import TextStyle
from fli_app.reports.document import Document
from fli_app.services import manual


def lay_out(text: QTextDocument, name: str, colours: Colours, width: float, sharpness: float, spacing: int = 4) -> None:
    """Pictures are no wider than `width`, and have `sharpness` dots to a pixel."""

    def fitted(picture: re.Match[str]) -> str:
        image = QImage(str(manual.FOLDER / picture[1]))
        shown = min(width, image.width())
        smooth = image.scaledToWidth(
            min(round(shown * sharpness), image.width()), Qt.TransformationMode.SmoothTransformation
        )
        text.addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture[1]), smooth)
        return f'{picture[0]} width="{shown:.0f}"'

    text.setDefaultStyleSheet(
        f"a {{ color: {colours.accent} }} h2, h3 {{ color: {colours.accent}; margin: {3 * spacing + 3}px 0 0 0 }}"
        f"p, ul, ol, table, pre {{ margin-top: {2 * spacing}px; margin-bottom: {spacing}px }}"
        f"table {{ border-collapse: collapse }} pre {{ background-color: {colours.window}; white-space: pre-wrap }}"
        f"th, td {{ border-bottom: 1px solid {colours.line}; padding: {spacing}px 6px; text-align: left }}"
    )
    text.setHtml(re.sub(r'<img src="([^"]+)"', fitted, manual.page(name).html))


def write_manual_page(name: str, path: Path) -> None:
    document = Document(manual.page(name).title, headed=False)
    text, size = QTextDocument(), QSizeF(document.width, document.room)
    text.setDefaultFont(TextStyle(11).font)
    text.setUseDesignMetrics(True)
    text.setDocumentMargin(0)
    text.setIndentWidth(20)
    lay_out(text, name, LIGHT, document.width, sharpness=2, spacing=1)
    text.setPageSize(size)

    def sheet(number: int) -> None:
        def paint(painter: QPainter, area: QRectF) -> None:
            context = QAbstractTextDocumentLayout.PaintContext()
            context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))
            context.clip = QRectF(0, number * size.height(), size.width(), size.height())
            painter.save()
            painter.translate(area.left(), area.top() - context.clip.top())
            painter.setClipRect(context.clip)
            text.documentLayout().draw(painter, context)
            painter.restore()

        document.figure(size.height(), paint)

    for number in range(text.pageCount()):
        sheet(number)
    document.save(path)
