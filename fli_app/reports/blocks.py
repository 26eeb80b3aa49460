"""Draws headings, paragraphs, verdicts, tables and formulas in a PDF. Sizes are in pixels of 1/96 inch."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.common.blocks import Block, Cell, Formula, Heading, Paragraph, Span, Table, Verdict
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle
from fli_app.records.actions import ActionCode
from fli_app.reports.document import Document

_FORMULA_PIXELS = 13
_FORMULA_INDENT = 20
_CELL_PIXELS = 10
_CELL_PADDING = 4
_SCRIPT_SCALE = 0.75
_BASELINE = 0.76  # of a line's height, from its top
_DROP_OF_POSITION = {"base": 0.0, "sub": 0.2, "sup": -0.38}  # of the font's size
_GAP_AFTER_FIGURE = 6  # which `Document.figure` leaves


def add_blocks(document: Document, blocks: Iterable[Block]) -> None:
    for block in blocks:
        if isinstance(block, Heading):
            document.heading(block.text)
        elif isinstance(block, Paragraph):
            _add_paragraph(document, block)
        elif isinstance(block, Verdict):
            look = ACTION_LOOKS[ActionCode(block.severity)]
            style = TextStyle(12, bold=True, colour=getattr(LIGHT, look.colour))
            document.paragraph(f"{look.glyph} {block.text}", style)
        elif isinstance(block, Table):
            _add_table(document, block)
        else:
            _add_formula(document, block)


def _add_paragraph(document: Document, paragraph: Paragraph) -> None:
    if paragraph.tone == "warning":
        document.paragraph(f"! {paragraph.text}", TextStyle(11, colour=LIGHT.life_used))
    else:
        styles = {"plain": document.small, "strong": document.strong, "note": document.muted}
        document.paragraph(paragraph.text, styles[paragraph.tone])


def _add_formula(document: Document, formula: Formula) -> None:
    """Add a formula on one line, in smaller print if it is too wide for the page."""
    pixels = _FORMULA_PIXELS
    while pixels > _CELL_PIXELS and _formula_width(formula, pixels) > document.width - _FORMULA_INDENT:
        pixels -= 1
    if _formula_width(formula, pixels) > document.width - _FORMULA_INDENT:
        document.paragraph(formula.plain(), document.small)
        return

    def paint(painter: QPainter, area: QRectF) -> None:
        _draw_formula(painter, formula, area.left() + _FORMULA_INDENT, area.top() + 2, pixels)

    document.figure(TextStyle(pixels).height + 2, paint)


def _add_table(document: Document, table: Table) -> None:
    rows = [table.titles, *table.rows] if table.titles else list(table.rows)
    if not rows:
        return
    widths = _column_widths(rows, document.width)
    if table.titles and all(isinstance(cell, str) for row in rows for cell in row):
        titles, *body = table.plain_rows()
        document.table(titles, body, widths, table.right)
        return
    for index, row in enumerate(rows):
        style = TextStyle(_CELL_PIXELS, bold=bool(table.titles) and index == 0)
        cells = [_cell_lines(cell, width, style) for cell, width in zip(row, widths, strict=False)]
        height = max(map(len, cells), default=1) * style.height + _CELL_PADDING
        gap_to_close = _GAP_AFTER_FIGURE if index < len(rows) - 1 else 0
        document.figure(height - gap_to_close, partial(_draw_row, table, cells, widths, style, height))


def _column_widths(rows: Sequence[Sequence[Cell]], page_width: float) -> list[float]:
    """Share the page's width. A narrow column gets all that it needs, and the text of the widest ones wraps."""
    style = TextStyle(_CELL_PIXELS, bold=True)
    needs = [0.0] * max(map(len, rows))
    for row in rows:
        for column, cell in enumerate(row):
            width = _formula_width(cell, _CELL_PIXELS) if isinstance(cell, Formula) else style.width(cell)
            needs[column] = max(needs[column], width + 3 * _CELL_PADDING)
    widths = list(needs)
    remaining = page_width
    for done, column in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        widths[column] = min(needs[column], remaining / (len(needs) - done))
        remaining -= widths[column]
    return [width + remaining / len(widths) for width in widths]


def _cell_lines(cell: Cell, column_width: float, style: TextStyle) -> list[Formula]:
    """A cell's lines. A formula that is too wide for its column wraps as plain text."""
    width = column_width - 2 * _CELL_PADDING
    if isinstance(cell, Formula):
        if _formula_width(cell, _CELL_PIXELS, bold=style.font.bold()) <= width:
            return [cell]
        cell = cell.plain()
    return [Formula.of(line) for line in style.wrapped(cell, width)]


def _draw_row(
    table: Table,
    cells: list[list[Formula]],
    widths: list[float],
    style: TextStyle,
    height: float,
    painter: QPainter,
    area: QRectF,
) -> None:
    bold = style.font.bold()
    for column, lines in enumerate(cells):
        for index, line in enumerate(lines):
            x = area.left() + sum(widths[:column]) + _CELL_PADDING
            if column in table.right:
                x += widths[column] - 2 * _CELL_PADDING - _formula_width(line, _CELL_PIXELS, bold=bold)
            top = area.top() + _CELL_PADDING / 2 + index * style.height
            _draw_formula(painter, line, x, top, _CELL_PIXELS, bold=bold)
    bottom = area.top() + height
    painter.setPen(QPen(QColor(LIGHT.muted if bold else LIGHT.line), 0.6))
    painter.drawLine(QLineF(area.left(), bottom, area.right(), bottom))


def _draw_formula(
    painter: QPainter, formula: Formula, x: float, top: float, pixels: int, *, bold: bool = False
) -> None:
    baseline = top + _BASELINE * TextStyle(pixels).height
    for span in formula.spans:
        style = _span_style(span, pixels, bold)
        span_baseline = baseline + _DROP_OF_POSITION[span.position] * pixels
        style.draw(painter, x, span_baseline - _BASELINE * style.height, span.text)
        x += style.width(span.text)


def _formula_width(formula: Formula, pixels: int, *, bold: bool = False) -> float:
    return sum(_span_style(span, pixels, bold).width(span.text) for span in formula.spans)


def _span_style(span: Span, pixels: int, bold: bool) -> TextStyle:
    style = TextStyle(pixels if span.position == "base" else round(_SCRIPT_SCALE * pixels), bold=bold)
    style.font.setItalic(span.italic)
    return style
