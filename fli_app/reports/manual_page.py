"""A page of the manual, laid out for the screen or for paper."""

import re
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QImage, QPainter, QPalette, QTextDocument

from fli_app.painting.colours import LIGHT, Colours
from fli_app.painting.fonts import TextStyle
from fli_app.reports.document import Document
from fli_app.services import manual

_IMAGE_TAG_START = re.compile(r'<img src="(?P<source>[^"]+)"')


def lay_out_page(
    text: QTextDocument, name: str, colours: Colours, *, width: float, dots_per_pixel: float, spacing: int = 4
) -> None:
    """Fill `text` with the page of the manual that has this file name.

    Its pictures are no wider than `width` pixels, and keep `dots_per_pixel` of their resolution where they have it.
    `spacing`, in pixels, scales the gaps between paragraphs and inside tables.
    """

    def add_fitted_image(tag_start: re.Match[str]) -> str:
        source = tag_start["source"]
        image = QImage(str(manual.path_of(source)))
        shown_width = min(width, image.width())
        width_in_dots = min(round(shown_width * dots_per_pixel), image.width())
        scaled = image.scaledToWidth(width_in_dots, Qt.TransformationMode.SmoothTransformation)
        text.addResource(QTextDocument.ResourceType.ImageResource, QUrl(source), scaled)
        return f'{tag_start.group()} width="{shown_width:.0f}"'

    text.setDefaultStyleSheet(_style_sheet(colours, spacing))
    text.setHtml(_IMAGE_TAG_START.sub(add_fitted_image, manual.page(name).html))


def _style_sheet(colours: Colours, spacing: int) -> str:
    return f"""
        a {{ color: {colours.accent} }}
        h2, h3 {{ color: {colours.accent}; margin: {3 * spacing + 3}px 0 0 0 }}
        p, ul, ol, table, pre {{ margin-top: {2 * spacing}px; margin-bottom: {spacing}px }}
        table {{ border-collapse: collapse }}
        pre {{ background-color: {colours.window}; white-space: pre-wrap }}
        th, td {{ border-bottom: 1px solid {colours.line}; padding: {spacing}px 6px; text-align: left }}
    """


def write_manual_page(name: str, path: Path) -> None:
    """Write one page of the manual as a PDF, on as many sheets as it needs."""
    document = Document(manual.page(name).title, headed=False)
    sheet_size = QSizeF(document.width, document.room)
    text = QTextDocument()
    text.setDefaultFont(TextStyle(11).font)
    text.setUseDesignMetrics(True)
    text.setDocumentMargin(0)
    text.setIndentWidth(20)
    lay_out_page(text, name, LIGHT, width=document.width, dots_per_pixel=2, spacing=1)
    text.setPageSize(sheet_size)
    for index in range(text.pageCount()):
        part = QRectF(0, index * sheet_size.height(), sheet_size.width(), sheet_size.height())
        document.figure(sheet_size.height(), partial(_draw_part, text, part))
    document.save(path)


def _draw_part(text: QTextDocument, part: QRectF, painter: QPainter, area: QRectF) -> None:
    """Draw the part of a long text that belongs on one sheet."""
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, QColor(LIGHT.text))
    context.clip = part
    painter.save()
    painter.translate(area.left(), area.top() - part.top())
    painter.setClipRect(part)
    text.documentLayout().draw(painter, context)
    painter.restore()
