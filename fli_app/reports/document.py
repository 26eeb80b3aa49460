"""A PDF of headings, paragraphs, tables and figures that flow from page to page."""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QLocale, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter, QPen

from fli_app import __version__
from fli_app.charts.chart import Chart
from fli_app.common.errors import FliWarning
from fli_app.common.file_writing import replacing
from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.units import time_text
from fli_app.painting.charts import draw_chart
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle, start_qt

Painting = Callable[[QPainter, QRectF], None]
SIGNERS = ("Prepared by", "Checked by")
_DPI = 96
_MARGIN = 54
_PADDING = 4
_ON_LETTER = (QLocale.Country.UnitedStates, QLocale.Country.Canada)


class Document:
    """Every page has the title, the program's version and its number at its foot."""

    def __init__(self, title: str, progress: Progress = silent, *, headed: bool = True) -> None:
        start_qt()
        self._title, self._progress = title, progress
        letter = QLocale.system().territory() in _ON_LETTER
        self._paper = QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)
        size = self._paper.sizePixels(_DPI)
        self.width, self._bottom = size.width() - 2 * _MARGIN, size.height() - _MARGIN - 16
        self._pages: list[list[Callable[[QPainter], object]]] = [[]]
        self._y: float = _MARGIN
        self.body, self.strong, self.muted = TextStyle(12), TextStyle(12, bold=True), TextStyle(11, colour=LIGHT.muted)
        self.small, self._cell, self._column = TextStyle(11), TextStyle(10), TextStyle(10, bold=True)
        if headed:
            self.paragraph(title, TextStyle(21, bold=True))

    @property
    def room(self) -> float:
        """What is left of the page."""
        return self._bottom - self._y

    def heading(self, text: str, keep: float = 60) -> None:
        """It goes to the next page unless `keep` of what follows fits on this one."""
        self._y += 12
        self._need(22 + keep)
        self.paragraph(text, TextStyle(14, bold=True, colour=LIGHT.accent))

    def paragraph(self, text: str, style: TextStyle | None = None) -> None:
        style = style or self.body
        for line in style.wrapped(text, self.width):
            self._need(style.height)
            self._text(style, _MARGIN, self._y, line)
            self._y += style.height
        self._y += 3

    def section(self, title: str, lines: Iterable[str]) -> None:
        """A heading over paragraphs of small print."""
        self.heading(title)
        for line in lines:
            self.paragraph(line, self.small)

    def warnings(self, found: Iterable[FliWarning], minor: Collection[str] = ()) -> None:
        """`minor` has the codes of those that are only notes."""
        for warning in found:
            if warning.code in minor:
                self.paragraph(warning.message, self.muted)
            else:
                self.paragraph(f"! {warning.message}", TextStyle(11, colour=LIGHT.life_used))

    def charts(self, height: float, *charts: Chart) -> None:
        self.figure(height, *(partial(draw_chart, chart) for chart in charts))

    def figure(self, height: float, *paintings: Painting) -> None:
        """Side by side."""
        self._need(height)
        width = (self.width + 12) / len(paintings)
        for index, paint in enumerate(paintings):
            area = QRectF(_MARGIN + index * width, self._y, width - 12, height)
            self._pages[-1].append(partial(lambda paint, area, painter: paint(painter, area), paint, area))
        self._y += height + 6

    def table(
        self,
        titles: Sequence[str],
        rows: Sequence[Sequence[str]],
        shares: Sequence[float] | None = None,
        right: Collection[int] = (),
        box_height: float = 0,
        fill_to: float | None = None,
    ) -> None:
        """`shares` of the width. With a `box_height`, the cells are boxes to write in.

        Empty boxes then follow until only `fill_to` of the page is left.
        """
        shares = shares or [1] * len(titles)
        edges = [_MARGIN + self.width * sum(shares[:index]) / sum(shares) for index in range(len(titles) + 1)]

        def lines_of(cells: Sequence[str], style: TextStyle) -> list[list[str]]:
            return [style.wrapped(c, b - a - 2 * _PADDING) for c, a, b in zip(cells, edges, edges[1:], strict=False)]

        def add(cells: list[list[str]], style: TextStyle, least: float = 0) -> None:
            top = self._y
            self._y += 2
            while any(cells):
                if self.room < style.height:  # a row that is taller than a page
                    start_page()
                    top = self._y
                fitting = min(max(int(self.room // style.height), 1), max(map(len, cells)))
                for index, lines in enumerate(cells):
                    x = edges[index + 1] - _PADDING if index in right else edges[index] + _PADDING
                    for number, line in enumerate(lines[:fitting]):
                        self._text(style, x, self._y + number * style.height, line, index in right)
                self._y += fitting * style.height
                cells = [lines[fitting:] for lines in cells]
            self._y = max(self._y + 2, top + least)
            colour = LIGHT.muted if style is self._column or box_height else LIGHT.line
            self._line(QLineF(edges[0], self._y, edges[-1], self._y), colour)
            for x in edges if least else ():
                self._line(QLineF(x, top, x, self._y), colour)

        def start_page() -> None:
            self._new_page()
            add(header, self._column)

        header = lines_of(titles, self._column)
        self._need(50 + box_height)
        add(header, self._column)
        for some in in_steps(rows, 200, "Laying out the pages", self._progress):
            for cells in (lines_of(row, self._cell) for row in some):
                if self.room < min(max(max(map(len, cells)) * self._cell.height + 4, box_height), 300):
                    start_page()
                add(cells, self._cell, box_height)
        while fill_to is not None and self.room > fill_to + box_height:
            add([], self._cell, box_height)
        self._y += 6

    def signatures(self, *roles: str) -> None:
        self.heading("Signatures", keep=55 + 40 * len(roles))
        self.table(
            ("", "Name", "Signature", "Date"), [(role, "", "", "") for role in roles], (2, 4, 4, 2), box_height=38
        )

    def save(self, path: Path) -> None:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setResolution(_DPI)
        writer.setPageSize(self._paper)
        writer.setPageMargins(QMarginsF())
        writer.setTitle(self._title)
        writer.setCreator(f"FLI {__version__}")
        footer = TextStyle(9, colour=LIGHT.muted)
        made = f"{footer.elided(self._title, self.width / 2)} · FLI {__version__} · {time_text(datetime.now())}"
        with QPainter(writer) as painter:
            for number, page in enumerate(self._pages, 1):
                self._progress("Drawing the pages", number - 1, len(self._pages))
                if number > 1:
                    writer.newPage()
                for draw in page:
                    draw(painter)
                footer.draw(painter, _MARGIN, self._bottom + 14, made)
                footer.draw(painter, _MARGIN + self.width, self._bottom + 14, f"Page {number} of {len(self._pages)}", 1)
        with replacing(path) as part:
            part.write_bytes(buffer.data().data())

    def _need(self, height: float) -> None:
        if self.room < height:
            self._new_page()

    def _new_page(self) -> None:
        self._pages.append([])
        self._y = _MARGIN

    def _text(self, style: TextStyle, x: float, top: float, text: str, align: float = 0) -> None:
        if text:
            self._pages[-1].append(partial(style.draw, x=x, top=top, text=text, align=align))

    def _line(self, line: QLineF, colour: str) -> None:
        self._pages[-1].append(partial(_draw_line, line, colour))


def _draw_line(line: QLineF, colour: str, painter: QPainter) -> None:
    painter.setPen(QPen(QColor(colour), 0.6))
    painter.drawLine(line)
