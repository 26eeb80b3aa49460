"""A PDF of headings, paragraphs, tables and figures that flow from page to page.

Every size and position is in pixels of 1/96 inch.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QLocale, QMarginsF, QRectF, QSize
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter, QPen

from fli_app import __version__
from fli_app.charts.chart import Chart
from fli_app.common.errors import FliWarning
from fli_app.common.file_writing import replacing
from fli_app.common.formatting import time_text
from fli_app.common.progress import Progress, in_steps, silent
from fli_app.painting.charts import draw_chart
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle, start_qt

Painting = Callable[[QPainter, QRectF], None]  # draws a figure in the area that it is given
SIGNERS = ("Prepared by", "Checked by")
EMPTY_CHART_HEIGHT = 40  # for a chart that only says why it has nothing to draw

_WrappedCells = list[list[str]]  # the lines of text in each cell of a table's row
_DPI = 96
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada)
_ROWS_PER_PROGRESS_STEP = 200

_MARGIN = 54
_FOOTER_HEIGHT = 16
_HEADING_HEIGHT = 22
_SPACE_ABOVE_HEADING = 12
_SPACE_BELOW_PARAGRAPH = 3
_SPACE_BELOW_BLOCK = 6  # a figure or a table
_SPACE_BETWEEN_FIGURES = 12
_CELL_SIDE_PADDING = 4
_CELL_VERTICAL_PADDING = 2
_ROOM_TO_START_TABLE = 50
_TALLEST_UNBROKEN_ROW = 300  # a taller row may be split between pages

# The values of `align` in `TextStyle.draw`.
_ALIGN_LEFT = 0
_ALIGN_RIGHT = 1

_unsaved_documents: ContextVar[list["Document"] | None] = ContextVar("unsaved_documents", default=None)


@contextmanager
def kept_unsaved() -> Iterator[list["Document"]]:
    """Collect each document that this thread saves meanwhile, and write no file for it.

    That lets any function that writes a report as a PDF supply the pages for a preview or a printer.
    """
    documents: list[Document] = []
    token = _unsaved_documents.set(documents)
    try:
        yield documents
    finally:
        _unsaved_documents.reset(token)


class _TableLayout(NamedTuple):
    """What the rows of one table share."""

    edges: list[float]  # the x of each column's left side, and of the last one's right side
    header: _WrappedCells
    right_aligned: Collection[int]  # indices of columns
    box_height: float  # the least height of a row of boxes to write in, or 0 for plain rows


class Document:
    """Collects the parts of a PDF from the top down, and then writes it with `save`.

    The paper is Letter in the United States and Canada, and A4 elsewhere. Every page has the title, the program's
    version, the time and its number at its foot. Unless `headed` is false, the title also heads the first page.
    """

    def __init__(self, title: str, progress: Progress = silent, *, headed: bool = True) -> None:
        start_qt()
        self._title = title
        self._progress = progress
        self._made_at = datetime.now()
        uses_letter = QLocale.system().territory() in _LETTER_COUNTRIES
        self.paper = QPageSize(QPageSize.PageSizeId.Letter if uses_letter else QPageSize.PageSizeId.A4)
        size = self.page_size
        self.width = size.width() - 2 * _MARGIN
        self._bottom = size.height() - _MARGIN - _FOOTER_HEIGHT
        # A page is a list of drawing steps. They wait for `save`, when the number of pages is known.
        self._pages: list[list[Callable[[QPainter], object]]] = [[]]
        self._y: float = _MARGIN  # where the next part goes on the last page

        self.body = TextStyle(12)
        self.strong = TextStyle(12, bold=True)
        self.muted = TextStyle(11, colour=LIGHT.muted)
        self.small = TextStyle(11)
        self._cell_style = TextStyle(10)
        self._header_style = TextStyle(10, bold=True)
        if headed:
            self.paragraph(title, TextStyle(21, bold=True))

    @property
    def page_size(self) -> QSize:
        return self.paper.sizePixels(_DPI)

    @property
    def page_count(self) -> int:
        return len(self._pages)

    @property
    def room(self) -> float:
        """The height that is left on the current page."""
        return self._bottom - self._y

    def heading(self, text: str, keep: float = 60) -> None:
        """Add a heading. It goes to the next page unless a height of `keep` fits below it on this one."""
        self._y += _SPACE_ABOVE_HEADING
        self._ensure_room(_HEADING_HEIGHT + keep)
        self.paragraph(text, TextStyle(14, bold=True, colour=LIGHT.accent))

    def paragraph(self, text: str, style: TextStyle | None = None) -> None:
        style = style or self.body
        for line in style.wrapped(text, self.width):
            self._ensure_room(style.height)
            self._add_text(line, style, x=_MARGIN, top=self._y)
            self._y += style.height
        self._y += _SPACE_BELOW_PARAGRAPH

    def section(self, title: str, lines: Iterable[str]) -> None:
        """Add a heading over paragraphs of small print."""
        self.heading(title)
        for line in lines:
            self.paragraph(line, self.small)

    def warnings(self, warnings: Iterable[FliWarning], minor: Collection[str] = ()) -> None:
        """Add a marked paragraph for each warning. Those whose codes are in `minor` are only notes, and are grey."""
        for warning in warnings:
            if warning.code in minor:
                self.paragraph(warning.message, self.muted)
            else:
                self.paragraph(f"! {warning.message}", TextStyle(11, colour=LIGHT.life_used))

    def charts(self, height: float, *charts: Chart) -> None:
        """Add charts side by side."""
        self.figure(height, *(partial(draw_chart, chart) for chart in charts))

    def figure(self, height: float, *paintings: Painting) -> None:
        """Add paintings side by side, in areas of equal width."""
        self._ensure_room(height)
        pitch = (self.width + _SPACE_BETWEEN_FIGURES) / len(paintings)
        for index, painting in enumerate(paintings):
            area = QRectF(_MARGIN + index * pitch, self._y, pitch - _SPACE_BETWEEN_FIGURES, height)
            self._pages[-1].append(partial(_draw_painting, painting, area))
        self._y += height + _SPACE_BELOW_BLOCK

    def table(
        self,
        titles: Sequence[str],
        rows: Sequence[Sequence[str]],
        shares: Sequence[float] | None = None,
        right: Collection[int] = (),
        box_height: float = 0,
        fill_to: float | None = None,
    ) -> None:
        """Add a table, whose header is repeated on each page.

        `shares` has each column's share of the width, and `right` the indices of the columns that align to the right.
        With a `box_height`, the cells are boxes to write in. With `fill_to` as well, rows of empty boxes follow until
        only that height is left on the page.
        """
        shares = shares or [1] * len(titles)
        edges = [_MARGIN + self.width * sum(shares[:index]) / sum(shares) for index in range(len(titles) + 1)]
        header = _wrapped_cells(titles, edges, self._header_style)
        layout = _TableLayout(edges, header, right_aligned=right, box_height=box_height)

        self._ensure_room(_ROOM_TO_START_TABLE + box_height)
        self._add_header_row(layout)
        for batch in in_steps(rows, _ROWS_PER_PROGRESS_STEP, "Laying out the pages", self._progress):
            for row in batch:
                cells = _wrapped_cells(row, edges, self._cell_style)
                text_height = max(map(len, cells)) * self._cell_style.height
                row_height = max(text_height + 2 * _CELL_VERTICAL_PADDING, box_height)
                if self.room < min(row_height, _TALLEST_UNBROKEN_ROW):
                    self._continue_table_on_new_page(layout)
                self._add_body_row(layout, cells)
        if fill_to is not None:
            while self.room > fill_to + box_height:
                self._add_body_row(layout, cells=[])
        self._y += _SPACE_BELOW_BLOCK

    def signatures(self, *roles: str) -> None:
        """Add a row of boxes for the name, signature and date of each role, such as "Checked by"."""
        self.heading("Signatures", keep=55 + 40 * len(roles))
        rows = [(role, "", "", "") for role in roles]
        self.table(("", "Name", "Signature", "Date"), rows, shares=(2, 4, 4, 2), box_height=38)

    def save(self, path: Path, progress: Progress | None = None) -> None:
        """Draw the pages in memory, and only then write the file. `progress` replaces that of the laying out."""
        unsaved_documents = _unsaved_documents.get()
        if unsaved_documents is not None:
            unsaved_documents.append(self)
            return
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setResolution(_DPI)
        writer.setPageSize(self.paper)
        writer.setPageMargins(QMarginsF())
        writer.setTitle(self._title)
        writer.setCreator(f"FLI {__version__}")
        self._draw_pages(writer, progress or self._progress)
        with replacing(path) as temporary_file:
            temporary_file.write_bytes(buffer.data().data())

    def draw_page(self, painter: QPainter, index: int) -> None:
        """Draw one page, with its foot, from the painter's origin."""
        for draw in self._pages[index]:
            draw(painter)
        footer_style = TextStyle(9, colour=LIGHT.muted)
        short_title = footer_style.elided(self._title, self.width / 2)
        footer = f"{short_title} · FLI {__version__} · {time_text(self._made_at)}"
        footer_top = self._bottom + 14
        page_number = f"Page {index + 1} of {self.page_count}"
        footer_style.draw(painter, _MARGIN, footer_top, footer)
        footer_style.draw(painter, _MARGIN + self.width, footer_top, page_number, align=_ALIGN_RIGHT)

    def _draw_pages(self, writer: QPdfWriter, progress: Progress) -> None:
        with QPainter(writer) as painter:
            for index in range(self.page_count):
                progress("Drawing the pages", index, self.page_count)
                if index > 0:
                    writer.newPage()
                self.draw_page(painter, index)

    def _add_header_row(self, layout: _TableLayout) -> None:
        self._add_cell_texts(layout, layout.header, self._header_style)
        self._add_line_below_row(layout, LIGHT.muted)

    def _add_body_row(self, layout: _TableLayout, cells: _WrappedCells) -> None:
        top = self._add_cell_texts(layout, cells, self._cell_style)
        if layout.box_height:
            self._y = max(self._y, top + layout.box_height)
            self._add_line_below_row(layout, LIGHT.muted)
            for x in layout.edges:
                self._add_line(QLineF(x, top, x, self._y), LIGHT.muted)
        else:
            self._add_line_below_row(layout, LIGHT.line)

    def _add_cell_texts(self, layout: _TableLayout, cells: _WrappedCells, style: TextStyle) -> float:
        """Add the texts of one row, over several pages if it is that tall. Return the row's top on its last page."""
        top = self._y
        self._y += _CELL_VERTICAL_PADDING
        while any(cells):
            if self.room < style.height:
                self._continue_table_on_new_page(layout)
                top = self._y
            lines_that_fit = max(int(self.room // style.height), 1)
            line_count = min(lines_that_fit, max(map(len, cells)))
            for column, lines in enumerate(cells):
                if column in layout.right_aligned:
                    x = layout.edges[column + 1] - _CELL_SIDE_PADDING
                    align = _ALIGN_RIGHT
                else:
                    x = layout.edges[column] + _CELL_SIDE_PADDING
                    align = _ALIGN_LEFT
                for index, line in enumerate(lines[:line_count]):
                    self._add_text(line, style, x=x, top=self._y + index * style.height, align=align)
            self._y += line_count * style.height
            cells = [lines[line_count:] for lines in cells]
        self._y += _CELL_VERTICAL_PADDING
        return top

    def _add_line_below_row(self, layout: _TableLayout, colour: str) -> None:
        self._add_line(QLineF(layout.edges[0], self._y, layout.edges[-1], self._y), colour)

    def _continue_table_on_new_page(self, layout: _TableLayout) -> None:
        self._new_page()
        self._add_header_row(layout)

    def _ensure_room(self, height: float) -> None:
        if self.room < height:
            self._new_page()

    def _new_page(self) -> None:
        self._pages.append([])
        self._y = _MARGIN

    def _add_text(self, text: str, style: TextStyle, *, x: float, top: float, align: float = _ALIGN_LEFT) -> None:
        if text:
            self._pages[-1].append(partial(style.draw, x=x, top=top, text=text, align=align))

    def _add_line(self, line: QLineF, colour: str) -> None:
        self._pages[-1].append(partial(_draw_line, line, colour))


def _wrapped_cells(texts: Sequence[str], edges: list[float], style: TextStyle) -> _WrappedCells:
    return [
        style.wrapped(text, right - left - 2 * _CELL_SIDE_PADDING)
        for text, (left, right) in zip(texts, pairwise(edges), strict=False)
    ]


def _draw_painting(painting: Painting, area: QRectF, painter: QPainter) -> None:
    painting(painter, area)


def _draw_line(line: QLineF, colour: str, painter: QPainter) -> None:
    painter.setPen(QPen(QColor(colour), 0.6))
    painter.drawLine(line)
