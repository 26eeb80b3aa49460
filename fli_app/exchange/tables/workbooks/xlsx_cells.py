"""Reading the XML of an XLSX sheet, however it is written, for all that calamine misses. A row looks like this:

<row r="4" hidden="1">
    <c r="A4" t="s"><v>12</v></c>                the shared text with the index 12
    <c r="B4" s="3"><f>B3*2</f><v>0.6</v></c>    a formula and its result, in the style with the index 3
</row>
"""

import re
from collections.abc import Callable
from functools import lru_cache

from fli_app.exchange.tables import limits
from fli_app.exchange.tables.workbooks import values
from fli_app.exchange.tables.workbooks.book import MOST_SHARED_TEXTS, Book
from fli_app.exchange.tables.workbooks.formulas import Formulas
from fli_app.exchange.tables.workbooks.grid import Area, Grid
from fli_app.exchange.tables.workbooks.markup import Attributes, XmlReader, is_true

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?(\d{1,10})")  # "D4"
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2}|FFF[EF])_")  # "_x000D_", for a character that XML cannot hold
_XML_SPACES = " \t\r\n"


class _TextReader(XmlReader):
    """Reads a text that may come in several runs, each in its own font, and with a guide to its pronunciation."""

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self.has_struck_run = False
        self._runs = ""
        self._is_guide = False
        self._keeps_spaces = False
        self.on_start = {"si": self._start_runs, "t": self._start_run, "rPh": self._start_guide, "strike": self._strike}
        self.on_end = {"t": self._end_run, "rPh": self._end_guide}

    def start_text(self, _attributes: Attributes) -> None:
        self.text = ""
        self.keeps_text = True

    def end_text(self) -> str:
        self.keeps_text = False
        return self.text

    def take_runs(self) -> str:
        text = _unescaped(self._runs)
        self._runs = ""
        return text

    def _start_runs(self, _attributes: Attributes) -> None:
        self._runs = ""
        self.has_struck_run = False

    def _strike(self, attributes: Attributes) -> None:
        if is_switched_on(attributes):
            self.has_struck_run = True

    def _start_run(self, attributes: Attributes) -> None:
        self.start_text(attributes)
        self._keeps_spaces = attributes.get("xml:space") == "preserve"

    def _end_run(self) -> None:
        run = self.end_text()
        if not self._keeps_spaces and len(run) <= limits.LONGEST_CELL:
            run = run.strip(_XML_SPACES)
        if not self._is_guide and len(self._runs) <= limits.LONGEST_CELL:
            self._runs += run

    def _start_guide(self, _attributes: Attributes) -> None:
        self._is_guide = True

    def _end_guide(self) -> None:
        self._is_guide = False


def read_shared_texts(xml: bytes, book: Book) -> list[str]:
    texts: list[str] = []

    def add_text() -> None:
        if reader.has_struck_run:
            book.struck_texts.add(len(texts))
        texts.append(reader.take_runs())
        book.require_at_most(len(texts), MOST_SHARED_TEXTS, "different texts")

    reader = _TextReader(book)
    reader.on_end["si"] = add_text
    reader.read(xml)
    return texts


def read_comments(xml: bytes, grid: Grid) -> None:
    """Read a sheet's notes, whose texts come in runs, or its threaded comments, whose texts do not."""
    cell = (0, 0)

    def start_comment(attributes: Attributes) -> None:
        nonlocal cell
        cell = _position_of(attributes.get("ref", "A1").partition(":")[0])

    def end_text() -> None:
        whole_text = reader.end_text()
        grid.put_comment(*cell, reader.take_runs() or whole_text)

    reader = _TextReader(grid.book)
    reader.on_start |= {"comment": start_comment, "threadedComment": start_comment, "text": reader.start_text}
    reader.on_end["text"] = end_text
    if xml:
        reader.read(xml)


def is_switched_on(attributes: Attributes) -> bool:
    """Read a property of a font: <strike/> is on, and <strike val="0"/> is off."""
    return is_true(attributes.get("val", "true"))


class SheetReader(_TextReader):
    """Puts a sheet's cells into its grid, with its hidden rows and columns and its merged areas."""

    def __init__(self, grid: Grid, shared_texts: Callable[[], list[str]]) -> None:
        super().__init__(grid.book)
        self.grid = grid
        self.formulas = Formulas(grid)
        self._shared_texts = shared_texts
        self._row = -1
        self._column = -1
        self._is_row_hidden = False
        self._cell: Attributes = {}
        self._value: str | None = None
        self._formula: str | None = None
        self._array: Area | None = None
        self.on_start |= {
            "col": self._read_columns,
            "row": self._start_row,
            "c": self._start_cell,
            "v": self.start_text,
            "is": self._start_runs,
            "f": self._start_formula,
            "mergeCell": self._read_merged_area,
        }
        self.on_end |= {"row": self._end_row, "c": self._end_cell, "v": self._end_value, "f": self._end_formula}

    def _read_columns(self, attributes: Attributes) -> None:
        if _is_hidden(attributes, "width"):
            self.grid.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))

    def _start_row(self, attributes: Attributes) -> None:
        self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
        self._column = -1
        self._is_row_hidden = _is_hidden(attributes, "ht")
        self.grid.require_inside(self._row, 0)

    def _end_row(self) -> None:
        if self._is_row_hidden:
            self.grid.hidden_rows.append(range(self._row, self._row + 1))

    def _read_merged_area(self, attributes: Attributes) -> None:
        area = _area_of(attributes.get("ref", ""))
        if area:
            self.grid.merged_areas.append(area)

    def _start_cell(self, attributes: Attributes) -> None:
        if "r" in attributes:
            self._row, self._column = _position_of(attributes["r"])
        else:
            self._column += 1
        if self._column >= limits.MOST_COLUMNS:
            raise limits.too_many_columns(self.grid.title, self._row + 1)
        self._cell = attributes
        self._value = None
        self._formula = None
        self._runs = ""

    def _end_value(self) -> None:
        self._value = self.end_text()
        if len(self._value) > limits.LONGEST_CELL:
            raise limits.cell_too_long(self.grid.title, self._row + 1)

    def _start_formula(self, attributes: Attributes) -> None:
        self.start_text(attributes)
        self._array = _area_of(attributes.get("ref", "")) if attributes.get("t") == "array" else None

    def _end_formula(self) -> None:
        self._formula = self.end_text().strip().removeprefix("=")

    def _end_cell(self) -> None:
        result = self._put_value()
        if self._formula is not None:
            self.formulas.add(self._row, self._column, result, self._formula, self._array)

    def _put_value(self) -> float | str | None:
        """Put the cell's value into the grid, and return it. Only a text can be empty and still be a value."""
        row, column = self._row, self._column
        cell_type = self._cell.get("t", "n")
        number_format = self.book.formats.get(int(self._cell.get("s") or 0))
        value = (self._value or "").strip()
        if self._runs:
            text = self.take_runs()
            if self.has_struck_run:
                self.grid.struck_rows.add(row)
        elif cell_type in ("str", "inlineStr") and self._value is not None:
            text = _unescaped(self._value)
        elif cell_type == "e" and (value or self._formula is None):
            self.grid.put_error(row, column, value)
            return value
        elif not value:
            return None
        elif cell_type == "s":
            text = self._shared_text(value)
        elif cell_type == "b":
            self.grid.put_text(row, column, values.truth_text(is_true(value)))
            return float(is_true(value))
        elif cell_type == "d":
            text = values.iso_date_text(value)
        else:
            try:
                number = float(value)
            except ValueError:
                text = value
            else:
                self.grid.put_number(row, column, number, number_format)
                return number
        self.grid.put_text(row, column, text, number_format)
        return text

    def _shared_text(self, index: str) -> str:
        if not index.isdigit():
            raise ValueError("a cell names no shared text")
        text = self._shared_texts()[int(index)]
        if int(index) in self.book.struck_texts:
            self.grid.struck_rows.add(self._row)
        return text


def _is_hidden(attributes: Attributes, size_name: str) -> bool:
    """Say whether a row or a column is hidden, or has no height or width."""
    return is_true(attributes.get("hidden")) or float(attributes.get(size_name) or 1) == 0


def _unescaped(text: str) -> str:
    if "_x" not in text or len(text) > limits.LONGEST_CELL:
        return text
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)


def _position_of(address: str) -> tuple[int, int]:
    """Turn "D4" into its row and its column, from 0."""
    match = _ADDRESS.fullmatch(address)
    if not match:
        raise ValueError(f"a cell has the address {address}")
    return int(match[2]) - 1, _column_index(match[1])


@lru_cache(maxsize=limits.MOST_COLUMNS)
def _column_index(letters: str) -> int:
    """Turn a column's letters into its index: A is 0, Z is 25 and AA is 26."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _area_of(reference: str) -> Area | None:
    """Turn "A4:A9" into an area. A single cell, or anything else, gives None."""
    first, _colon, last = reference.partition(":")
    if not (_ADDRESS.fullmatch(first) and _ADDRESS.fullmatch(last)):
        return None
    area = Area(*_position_of(first), *_position_of(last))
    return area if area.top >= 0 else None
