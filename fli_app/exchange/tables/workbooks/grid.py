"""One sheet's cells, as the reader of any format gathers them. Only filled cells take room."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.workbooks import unreadable, values
from fli_app.exchange.tables.workbooks.book import MOST_IMPLIED_CELLS, Book
from fli_app.exchange.tables.workbooks.number_formats import PLAIN, Kind, NumberFormat

_CHARACTERS_OF_A_CELL = 30  # a longer text that a format makes counts as several cells


class Area(NamedTuple):
    """A rectangle of cells, with its last row and column. All count from 0."""

    top: int
    left: int
    bottom: int
    right: int


class Grid:
    """A sheet while it is read. Its reader puts in the cells, and then calls `finish`. Rows and columns count from 0.

    The cells are in two layers. `bulk` has the values that calamine read, if any. Over them lie the `texts`.
    """

    def __init__(self, book: Book, name: str, *, is_hidden: bool = False) -> None:
        book.count_sheet()
        self.book = book
        self.name = name
        self.is_hidden = is_hidden
        self.bulk: list[list[Any]] = []
        self.texts: dict[int, dict[int, str]] = defaultdict(dict)  # by row, and then by column
        self.merged_areas: list[Area] = []
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []
        self.struck_rows: set[int] = set()  # with a filled cell that is struck through, in whole or in part
        self.comments: dict[tuple[int, int], str] = {}  # by row and column
        self.has_formulas = False
        self.unreadable_cells: list[tuple[int, int]] = []
        self.doubtful_zeros: list[tuple[int, int]] = []  # results of formulas that may be placeholders
        self.scaled_columns: set[int] = set()  # shown in thousands or millions
        self._rows_by_unit: dict[tuple[int, str], list[int]] = defaultdict(list)  # by column and format's suffix

    @property
    def title(self) -> str:
        """The sheet's name in the middle of a message."""
        return f"the sheet {quoted(self.name)} of {self.book.name}"

    def put_text(self, row: int, column: int, text: str, number_format: NumberFormat | None = None) -> None:
        if not text:
            return
        if len(text) > limits.LONGEST_CELL:
            raise limits.cell_too_long(self.title, row + 1)
        if number_format and number_format.is_struck:
            self.struck_rows.add(row)
        if number_format and number_format.for_text != PLAIN:
            text = number_format.for_text.prefix + text + number_format.for_text.suffix
            self.count_implied_cells(len(text) // _CHARACTERS_OF_A_CELL, row, column)
        self.texts[row][column] = text

    def put_shared_text(self, row: int, column: int, index: int, number_format: NumberFormat | None) -> None:
        self.put_text(row, column, self.book.shared_texts[index], number_format)
        if index in self.book.struck_texts:
            self.struck_rows.add(row)

    def put_number(self, row: int, column: int, number: float, number_format: NumberFormat | None) -> None:
        if number_format and number_format.is_struck:
            self.struck_rows.add(row)
        if number_format is None:
            text = values.number_text(number)
        elif number_format.kind is Kind.DATE:
            text = values.date_text(number, self.book.counts_days_from_1904)
        elif number_format.kind is Kind.DURATION:
            text = values.duration_text(number)
        else:
            section = number_format.section_for(number)
            text = section.text(number)
            self.count_implied_cells(len(text) // _CHARACTERS_OF_A_CELL, row, column)
            if section.suffix:
                self._rows_by_unit[column, section.suffix].append(row)
            elif section.scales_silently:
                self.scaled_columns.add(column)
        self.texts[row][column] = text

    def put_error(self, row: int, column: int, error: str) -> None:
        self.texts[row][column] = unreadable.error_text(error, row, column)
        self.unreadable_cells.append((row, column))

    def put_uncalculated(self, row: int, column: int, formula: str) -> None:
        self.texts[row][column] = unreadable.uncalculated_text(formula, row, column)
        self.unreadable_cells.append((row, column))

    def put_comment(self, row: int, column: int, text: str) -> None:
        """Keep the start of a cell's first comment, without the line that Excel puts before it: "Author:"."""
        self.require_inside(row, column)
        words = text.partition(":\n")[2].split() or text.split()
        self.comments.setdefault((row, column), " ".join(words)[: limits.LONGEST_VALUE])

    def count_implied_cells(self, count: int, row: int, column: int) -> None:
        """Refuse the workbook once it has too many cells that take no room in the file. This cell implies `count`."""
        self.book.implied_cells += count
        if self.book.implied_cells > MOST_IMPLIED_CELLS:
            raise FliError(
                f"At cell {unreadable.address(row, column)}, {self.title} is over the limit of "
                f"{MOST_IMPLIED_CELLS // 10**6} million empty, merged or repeated cells. Delete the stray cells."
            )

    def require_inside(self, row: int, column: int) -> None:
        if row < 0 or column < 0:
            raise ValueError("a cell lies before the first row or column")
        if row >= limits.MOST_ROWS:
            raise limits.too_many_rows(self.book.name)
        if column >= limits.MOST_COLUMNS:
            raise limits.too_many_columns(self.title, row + 1)

    def finish(self) -> None:
        """Check the sheet's extent, and settle what depends on more than one cell."""
        for bulk_row in self.bulk:
            while bulk_row and bulk_row[-1] == "":
                bulk_row.pop()
        self._require_small_gaps()
        self._drop_units_of_headings()
        self._fill_merged_areas()

    def rows(self) -> Iterator[list[str]]:
        """Give every row from the first, each without the empty cells at its end."""
        bulk_rows = values.rows_as_text(self.bulk)
        return self._rows_with_texts(bulk_rows) if self.texts else bulk_rows

    def filled_rows(self) -> list[int]:
        in_bulk = (row for row, cells in enumerate(self.bulk) if cells)
        return sorted({*in_bulk, *self.texts})

    def filled_columns(self) -> list[int]:
        columns: set[int] = set()
        for texts in self.texts.values():
            columns.update(texts)
        for column in range(max(map(len, self.bulk), default=0)):
            if any(column < len(cells) and cells[column] != "" for cells in self.bulk):
                columns.add(column)
        return sorted(columns)

    def texts_in(self, row: int) -> dict[int, str]:
        """Give a row's filled cells by their columns."""
        in_bulk = enumerate(self.bulk[row]) if row < len(self.bulk) else ()
        texts = {column: values.as_text(value) for column, value in in_bulk if value != ""}
        return texts | self.texts.get(row, {})

    def text_at(self, row: int, column: int) -> str:
        if column in self.texts.get(row, ()):
            return self.texts[row][column]
        if row < len(self.bulk) and column < len(self.bulk[row]):
            return values.as_text(self.bulk[row][column])
        return ""

    def _rows_with_texts(self, bulk_rows: Iterator[list[str]]) -> Iterator[list[str]]:
        for row, cells in enumerate(bulk_rows):
            for column, text in self.texts.get(row, {}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            yield cells
        for texts in map(self.texts.get, range(len(self.bulk), max(self.texts) + 1)):
            cells = []
            if texts:
                cells = [""] * (max(texts) + 1)
                for column, text in texts.items():
                    cells[column] = text
            yield cells

    def _require_small_gaps(self) -> None:
        """Count the empty rows and cells that `rows` must give in order to reach the filled ones."""
        if not self.texts:
            return
        last_columns = list(map(max, self.texts.values()))
        last_column, widest_row = max(zip(last_columns, self.texts, strict=True))
        last_row = max(self.texts)
        self.require_inside(min(self.texts), 0)
        self.require_inside(widest_row, last_column)
        self.require_inside(last_row, 0)

        all_cells = sum(last_columns) + len(last_columns)
        filled_cells = sum(map(len, self.texts.values())) + sum(map(len, self.bulk))
        self.count_implied_cells(max(all_cells - filled_cells, 0), widest_row, last_column)
        empty_rows = last_row + 1 - len(self.texts) - len(self.bulk)
        self.count_implied_cells(max(empty_rows, 0), last_row, max(self.texts[last_row]))

    def _drop_units_of_headings(self) -> None:
        """Turn "16.5 mm" into "16.5" under a heading such as "a (mm)". Any other unit stays, to be checked."""
        filled_rows = self.filled_rows() if self._rows_by_unit else []
        for (column, suffix), rows in self._rows_by_unit.items():
            if _names_unit(self._headings_above(rows[0], column, filled_rows), suffix):
                for row in rows:
                    self.texts[row][column] = self.texts[row][column].removesuffix(suffix)

    def _headings_above(self, row: int, column: int, filled_rows: list[int]) -> list[str]:
        """Return the last two texts above a cell that are no numbers: its heading, and perhaps a row of units."""
        top_rows = filled_rows[: min(bisect_left(filled_rows, row), limits.HEADER_ROWS)]
        self.count_implied_cells(len(top_rows), row, column)
        texts = [self.text_at(top_row, column)[: limits.LONGEST_VALUE] for top_row in top_rows]
        return [text for text in texts if text and not is_numeric(text)][-2:]

    def _fill_merged_areas(self) -> None:
        """Let a cell that is merged downwards, such as a bridge's name, stand in each of its rows that is not empty."""
        tall_areas = [area for area in self.merged_areas if area.bottom > area.top]
        filled_rows = self.filled_rows() if tall_areas else []
        for top, left, bottom, _right in tall_areas:
            text = self.text_at(top, left)
            if not text:
                continue
            first = bisect_left(filled_rows, top + 1)
            stop = bisect_right(filled_rows, bottom)
            for row in filled_rows[first:stop]:
                self.count_implied_cells(max(left + 1, len(self.texts[row])), top, left)
                self.texts[row] = {**self.texts[row], left: text}  # a copy, since repeated rows share their cells


def _names_unit(headings: list[str], suffix: str) -> bool:
    """Say whether a heading is a unit, has it in brackets or ends with it. A percent sign always stays in its cell."""
    unit = re.escape(suffix.strip())
    pattern = re.compile(rf"[(\[]{unit}[)\]]|(^|[ _]){unit}$")  # for mm: "a (mm)", "mm" or "a_mm"
    return "%" not in suffix and any(pattern.search(heading.strip()) for heading in headings)
