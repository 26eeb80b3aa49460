"""Reading an XLS workbook of Excel 5 or later, record by record, as Microsoft's specification [MS-XLS] lays it out.

No library tells which cells are formulas, and calamine gives neither errors, formats, hidden rows nor comments.
"""

import struct
from collections.abc import Callable
from enum import IntEnum

from fli_app.exchange.tables.workbooks import values
from fli_app.exchange.tables.workbooks.binary_values import error_name, unpacked_number
from fli_app.exchange.tables.workbooks.book import Book
from fli_app.exchange.tables.workbooks.formulas import Formulas
from fli_app.exchange.tables.workbooks.grid import Area, Grid
from fli_app.exchange.tables.workbooks.number_formats import Kind
from fli_app.exchange.tables.workbooks.xls_records import Record, Settings, first_number, records_in


class _Result(IntEnum):
    """What a formula's result is, if it is no number."""

    TEXT = 0  # which is in the next record
    TRUTH = 1
    ERROR = 2
    EMPTY_TEXT = 3


_SINGLE_VALUES = (Record.NUMBER, Record.PACKED_NUMBER, Record.SHARED_TEXT_CELL)
_MOST_KNOWN_TEXTS = 20_000
_START_OF_CELL = struct.Struct("<HHHH")  # the record's type and size, the row and the column
# A cell's record starts with its row, its column and its style.
_CELL = struct.Struct("<HHH")
_CELL_WITH_FLOAT = struct.Struct("<HHHd")
_CELL_WITH_INDEX = struct.Struct("<HHHI")
_CELL_WITH_PACKED_NUMBER = struct.Struct("<HHHi")
_SAME_COMMENT = 0xFFFF  # in place of a row, where a long comment of Excel 5 goes on
_NO_NUMBER = b"\xff\xff"  # at the end of a formula's result
_HIDDEN_ROW = 0x20
_HIDDEN_COLUMN = 0x01
_OWN_ROW_HEIGHT = 0x40


def read(stream: bytes, book: Book) -> list[Grid]:
    settings = Settings(stream, book)
    starts = sorted(sheet.start for sheet in settings.sheets)
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets have the same cells")
    ends = dict(zip(starts, [*starts[1:], len(stream)], strict=False))
    for grid, start in settings.sheets:
        _SheetReader(grid, settings).read(stream[start : ends[start]])
    return [sheet.grid for sheet in settings.sheets]


class _SheetReader:
    """Puts a sheet's records into its grid."""

    def __init__(self, grid: Grid, settings: Settings) -> None:
        self._grid = grid
        self._settings = settings
        self._formats = grid.book.formats
        self._formulas = Formulas(grid)
        self._formula_awaiting_text: tuple[int, int, int] | None = None  # its row, column and style
        self._text_records: list[bytes] = []
        # By the type of a cell's record, and then by its style and value, which follow its row and its column.
        self._known_texts: dict[int, dict[bytes, str]] = {record_type: {} for record_type in _SINGLE_VALUES}
        self._shape = b""  # the id of the last one. A comment's text is that of a shape
        self._texts_of_shapes: dict[bytes, str] = {}
        self._awaits_text_of_shape = False

    def read(self, stream: bytes) -> None:
        handlers: dict[int, Callable[[bytes], None]] = {
            Record.NUMBER: self._read_number,
            Record.PACKED_NUMBER: self._read_packed_number,
            Record.PACKED_NUMBERS: self._read_packed_numbers,
            Record.SHARED_TEXT_CELL: self._read_shared_text,
            Record.TEXT: self._read_text,
            Record.RICH_TEXT: self._read_text,
            Record.TRUTH_OR_ERROR: self._read_truth_or_error,
            Record.FORMULA: self._read_formula,
            Record.TEXT_RESULT: self._text_records.append,
            Record.CONTINUATION: self._read_continuation,
            Record.SHAPE: self._read_shape,
            Record.TEXT_OF_SHAPE: self._start_text_of_shape,
            Record.COMMENT: self._read_comment,
            Record.ROW: self._read_row,
            Record.COLUMNS: self._read_columns,
            Record.MERGED_AREAS: self._read_merged_areas,
            Record.CALCULATION_MODE: self._read_calculation_mode,
        }
        for record_type, data in records_in(stream, pass_over=self._put_known_cells):
            if record_type in handlers:
                handlers[record_type](data)
            if record_type in self._known_texts:
                self._remember_text(self._known_texts[record_type], data)
        self._put_text_result()
        self._formulas.finish()
        self._grid.finish()

    def _remember_text(self, known: dict[bytes, str], data: bytes) -> None:
        row, column, style = _CELL.unpack_from(data)
        is_plain_or_date = style not in self._formats or self._formats[style].kind is Kind.DATE
        if is_plain_or_date and len(known) < _MOST_KNOWN_TEXTS and row not in self._grid.struck_rows:
            known[data[4:]] = self._grid.text_at(row, column)

    def _put_known_cells(self, stream: bytes, place: int) -> int:
        """Put in the cells from `place` on that repeat an earlier one, as most do. Return the place after them."""
        read_start = _START_OF_CELL.unpack_from
        known_texts = self._known_texts
        texts = self._grid.texts
        last_place = len(stream) - _START_OF_CELL.size
        while place < last_place:
            record_type, size, row, column = read_start(stream, place)
            if record_type not in known_texts:
                break
            end = place + 4 + size
            text = known_texts[record_type].get(stream[place + 8 : end])
            if not text:
                break
            texts[row][column] = text
            place = end
        return place

    def _read_number(self, data: bytes) -> None:
        row, column, style, number = _CELL_WITH_FLOAT.unpack_from(data)
        self._grid.put_number(row, column, number, self._formats.get(style))

    def _read_packed_number(self, data: bytes) -> None:
        row, column, style, packed = _CELL_WITH_PACKED_NUMBER.unpack_from(data)
        self._grid.put_number(row, column, unpacked_number(packed), self._formats.get(style))

    def _read_packed_numbers(self, data: bytes) -> None:
        row, first_column = struct.unpack_from("<HH", data)
        for column, (style, packed) in enumerate(struct.iter_unpack("<Hi", data[4:-2]), first_column):
            self._grid.put_number(row, column, unpacked_number(packed), self._formats.get(style))

    def _read_shared_text(self, data: bytes) -> None:
        row, column, style, index = _CELL_WITH_INDEX.unpack_from(data)
        self._grid.put_shared_text(row, column, index, self._formats.get(style))

    def _read_text(self, data: bytes) -> None:
        row, column, style = _CELL.unpack_from(data)
        self._grid.put_text(row, column, self._settings.text_at(data, _CELL.size), self._formats.get(style))

    def _read_truth_or_error(self, data: bytes) -> None:
        row, column, _style, value, is_error = struct.unpack_from("<HHHBB", data)
        if is_error:
            self._grid.put_error(row, column, error_name(value))
        else:
            self._grid.put_text(row, column, values.truth_text(bool(value)))

    def _read_formula(self, data: bytes) -> None:
        self._put_text_result()
        row, column, style, number = _CELL_WITH_FLOAT.unpack_from(data)
        kind, value, end = struct.unpack_from("<BxB3x2s", data, _CELL.size)
        if end != _NO_NUMBER:
            self._grid.put_number(row, column, number, self._formats.get(style))
            self._formulas.add(row, column, number, "")
        elif kind == _Result.TEXT:
            self._formula_awaiting_text = (row, column, style)
        elif kind == _Result.TRUTH:
            self._grid.put_text(row, column, values.truth_text(bool(value)))
            self._formulas.add(row, column, value, "")
        elif kind == _Result.ERROR:
            self._grid.put_error(row, column, error_name(value))
        else:
            # The empty text is also the placeholder of the library xlwt, so it is doubted as a 0 would be.
            self._formulas.add(row, column, 0 if kind == _Result.EMPTY_TEXT else None, "")

    def _put_text_result(self) -> None:
        """Give the last formula its text. If none has followed it, it has no result."""
        if self._formula_awaiting_text:
            row, column, style = self._formula_awaiting_text
            text = self._settings.long_text(self._text_records) if self._text_records else None
            self._grid.put_text(row, column, text or "", self._formats.get(style))
            self._formulas.add(row, column, text, "")
        self._formula_awaiting_text = None
        self._text_records.clear()

    def _read_continuation(self, data: bytes) -> None:
        if self._awaits_text_of_shape:
            self._texts_of_shapes[self._shape] = data[1:].decode("utf-16-le" if data[0] else "latin-1", "replace")
            self._awaits_text_of_shape = False
        elif self._text_records:
            self._text_records.append(data)

    def _read_shape(self, data: bytes) -> None:
        self._put_text_result()
        self._shape = data[6:8]

    def _start_text_of_shape(self, data: bytes) -> None:
        length = first_number(data[10:])
        self._awaits_text_of_shape = length > 0

    def _read_comment(self, data: bytes) -> None:
        row, column = struct.unpack_from("<HH", data)
        if self._settings.is_unicode:
            self._grid.put_comment(row, column, self._texts_of_shapes.get(data[6:8], ""))
        elif row != _SAME_COMMENT:
            self._grid.put_comment(row, column, self._settings.text_at(data, 4))

    def _read_row(self, data: bytes) -> None:
        row, height, flags = struct.unpack_from("<H4xH4xH", data)
        if flags & _HIDDEN_ROW or (height == 0 and flags & _OWN_ROW_HEIGHT):
            self._grid.hidden_rows.append(range(row, row + 1))

    def _read_columns(self, data: bytes) -> None:
        first, last, width, flags = struct.unpack_from("<HHH2xB", data)
        if flags & _HIDDEN_COLUMN or width == 0:
            self._grid.hidden_columns.append(range(first, last + 1))

    def _read_merged_areas(self, data: bytes) -> None:
        for top, bottom, left, right in struct.iter_unpack("<HHHH", data[2 : 2 + 8 * first_number(data)]):
            self._grid.merged_areas.append(Area(top, left, bottom, right))

    def _read_calculation_mode(self, data: bytes) -> None:
        if first_number(data) == 0:
            self._grid.book.calculates_by_hand = True
