"""Reading an XLS workbook of Excel 5 or later, record by record, as Microsoft's specification [MS-XLS] lays it out.

No library tells which cells are formulas, and calamine gives neither errors nor formats. The library xlrd decodes the
texts.
"""

import struct
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NamedTuple

from fli_app.exchange.tables.workbooks import values
from fli_app.exchange.tables.workbooks.binary_values import error_name, unpacked_number
from fli_app.exchange.tables.workbooks.book import MOST_SHARED_TEXTS, MOST_STYLES, Book
from fli_app.exchange.tables.workbooks.formulas import Formulas
from fli_app.exchange.tables.workbooks.grid import Area, Grid
from fli_app.exchange.tables.workbooks.number_formats import Kind, formats_by_style


class _Record(IntEnum):
    """The types of record that are read."""

    FORMULA = 0x0006
    END = 0x000A
    CALCULATION_MODE = 0x000D
    CALENDAR = 0x0022
    PASSWORD = 0x002F
    CONTINUATION = 0x003C
    CODE_PAGE = 0x0042
    COLUMNS = 0x007D
    SHEET = 0x0085
    PACKED_NUMBERS = 0x00BD
    RICH_TEXT = 0x00D6
    STYLE = 0x00E0
    MERGED_AREAS = 0x00E5
    SHARED_TEXTS = 0x00FC
    SHARED_TEXT_CELL = 0x00FD
    CALCULATION_ENGINE = 0x01C1
    NUMBER = 0x0203
    TEXT = 0x0204
    TRUTH_OR_ERROR = 0x0205
    TEXT_RESULT = 0x0207
    ROW = 0x0208
    PACKED_NUMBER = 0x027E
    FORMAT = 0x041E
    BEGINNING = 0x0809


class _Result(IntEnum):
    """What a formula's result is, if it is no number."""

    TEXT = 0  # which is in the next record
    TRUTH = 1
    ERROR = 2
    EMPTY_TEXT = 3


_SINGLE_VALUES = (_Record.NUMBER, _Record.PACKED_NUMBER, _Record.SHARED_TEXT_CELL)
_MOST_KNOWN_TEXTS = 20_000
_RECORD_HEAD = struct.Struct("<HH")  # the type and the size
# A cell's record starts with its row, its column and its style.
_CELL = struct.Struct("<HHH")
_CELL_WITH_FLOAT = struct.Struct("<HHHd")
_CELL_WITH_INDEX = struct.Struct("<HHHI")
_CELL_WITH_PACKED_NUMBER = struct.Struct("<HHHi")
_EXCEL_97 = 0x0600  # the version from which texts are Unicode
_WORKSHEET = 0
_NO_NUMBER = b"\xff\xff"  # at the end of a formula's result
_HIDDEN_ROW = 0x20
_HIDDEN_COLUMN = 0x01
_OWN_ROW_HEIGHT = 0x40
_CODECS = {367: "ascii", 1200: "cp1252", 10000: "mac_roman", 32768: "mac_roman", 32769: "cp1252"}  # by code page


class _ListedSheet(NamedTuple):
    grid: Grid
    start: int  # its place in the stream


def read(stream: bytes, book: Book) -> list[Grid]:
    settings = _Settings(stream, book)
    starts = sorted(sheet.start for sheet in settings.sheets)
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets have the same cells")
    ends = dict(zip(starts, [*starts[1:], len(stream)], strict=False))
    for grid, start in settings.sheets:
        _SheetReader(grid, settings).read(stream[start : ends[start]])
    return [sheet.grid for sheet in settings.sheets]


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """Give each record's type and content, up to the end of the sheet. A chart inside it is passed over."""
    read_head = _RECORD_HEAD.unpack_from
    beginning, end = int(_Record.BEGINNING), int(_Record.END)
    if read_head(stream)[0] != beginning:
        raise ValueError("a sheet has no beginning")
    place = 0
    depth = 0
    while True:
        record_type, size = read_head(stream, place)
        place += 4 + size
        if record_type == beginning:
            depth += 1
        elif record_type == end:
            depth -= 1
            if depth == 0:
                return
        if depth == 1:
            yield record_type, stream[place - size : place]


class _Settings:
    """Reads the records before the first sheet: the list of sheets, the styles and the shared texts."""

    def __init__(self, stream: bytes, book: Book) -> None:
        self.sheets: list[_ListedSheet] = []
        self._is_unicode = True
        self._codec = "cp1252"
        book.may_have_placeholders = True
        codes = {}
        format_ids = []
        text_records: list[bytes] = []
        last_type = 0
        for record_type, data in _records(stream):
            if record_type == _Record.BEGINNING:
                self._is_unicode = _first_number(data) >= _EXCEL_97
            elif record_type == _Record.PASSWORD:
                raise book.password_refusal()
            elif record_type == _Record.CODE_PAGE:
                self._codec = _CODECS.get(_first_number(data), f"cp{_first_number(data)}")
            elif record_type == _Record.CALENDAR:
                book.counts_days_from_1904 = _first_number(data) == 1
            elif record_type == _Record.CALCULATION_ENGINE:
                book.may_have_placeholders = False
            elif record_type == _Record.FORMAT:
                codes[_first_number(data)] = self.text_at(data, 2, length_size=2 if self._is_unicode else 1)
            elif record_type == _Record.STYLE:
                format_ids.append(_first_number(data[2:]))
            elif record_type == _Record.SHEET:
                self._list_sheet(data, book)
            if record_type != _Record.CONTINUATION:
                last_type = record_type
            if last_type == _Record.SHARED_TEXTS:
                text_records.append(data)
        book.require_at_most(len(format_ids), MOST_STYLES, "styles")
        book.formats = formats_by_style(format_ids, codes)
        book.shared_texts = _shared_texts(text_records, book)

    def text_at(self, data: bytes, place: int, length_size: int = 2) -> str:
        from xlrd.biffh import unpack_string, unpack_unicode

        if self._is_unicode:
            return str(unpack_unicode(data, place, length_size))
        return str(unpack_string(data, place, self._codec, length_size))

    def long_text(self, records: list[bytes]) -> str:
        """Read a text that may go on in further records."""
        from xlrd.book import unpack_SST_table

        if not self._is_unicode:
            return self.text_at(b"".join(records), 0)
        if _first_number(records[0]) == 0:
            return ""
        texts, _fonts = unpack_SST_table([bytes(8) + records[0], *records[1:]], 1)
        return str(texts[0])

    def _list_sheet(self, data: bytes, book: Book) -> None:
        start, visibility, kind = struct.unpack_from("<IBB", data)
        if kind == _WORKSHEET:
            grid = Grid(book, self.text_at(data, 6, length_size=1), is_hidden=bool(visibility & 0x3))
            self.sheets.append(_ListedSheet(grid, start))


def _first_number(data: bytes) -> int:
    return int.from_bytes(data[:2], "little")


def _shared_texts(records: list[bytes], book: Book) -> list[str]:
    from xlrd.book import unpack_SST_table

    if not records:
        return []
    (count,) = struct.unpack_from("<I", records[0], 4)
    book.require_at_most(count, MOST_SHARED_TEXTS, "different texts")
    try:
        texts, _fonts = unpack_SST_table(records, count)
    except (AssertionError, TypeError):
        raise ValueError("its texts are cut off") from None
    return list(texts)


class _SheetReader:
    """Puts a sheet's records into its grid."""

    def __init__(self, grid: Grid, settings: _Settings) -> None:
        self._grid = grid
        self._settings = settings
        self._formats = grid.book.formats
        self._formulas = Formulas(grid)
        self._formula_awaiting_text: tuple[int, int, int] | None = None  # its row, column and style
        self._text_records: list[bytes] = []

    def read(self, stream: bytes) -> None:
        handlers: dict[int, Callable[[bytes], None]] = {
            _Record.NUMBER: self._read_number,
            _Record.PACKED_NUMBER: self._read_packed_number,
            _Record.PACKED_NUMBERS: self._read_packed_numbers,
            _Record.SHARED_TEXT_CELL: self._read_shared_text,
            _Record.TEXT: self._read_text,
            _Record.RICH_TEXT: self._read_text,
            _Record.TRUTH_OR_ERROR: self._read_truth_or_error,
            _Record.FORMULA: self._read_formula,
            _Record.TEXT_RESULT: self._text_records.append,
            _Record.ROW: self._read_row,
            _Record.COLUMNS: self._read_columns,
            _Record.MERGED_AREAS: self._read_merged_areas,
            _Record.CALCULATION_MODE: self._read_calculation_mode,
        }
        # Most cells repeat an earlier one's style and value, which follow the row and the column in a record.
        known_texts: dict[int, dict[bytes, str]] = {record_type: {} for record_type in _SINGLE_VALUES}
        texts = self._grid.texts
        for record_type, data in _records(stream):
            known = known_texts.get(record_type)
            if known is not None:
                row, column, style = _CELL.unpack_from(data)
                text = known.get(data[4:])
                if text:
                    texts[row][column] = text
                    continue
                handlers[record_type](data)
                if len(known) < _MOST_KNOWN_TEXTS and self._is_plain_or_date(style):
                    known[data[4:]] = self._grid.text_at(row, column)
            elif record_type == _Record.CONTINUATION and self._text_records:
                self._text_records.append(data)
            elif record_type in handlers:
                handlers[record_type](data)
        self._put_text_result()
        self._formulas.finish()
        self._grid.finish()

    def _is_plain_or_date(self, style: int) -> bool:
        return style not in self._formats or self._formats[style].kind is Kind.DATE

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
        self._grid.put_text(row, column, self._grid.book.shared_texts[index], self._formats.get(style))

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

    def _read_row(self, data: bytes) -> None:
        row, height, flags = struct.unpack_from("<H4xH4xH", data)
        if flags & _HIDDEN_ROW or (height == 0 and flags & _OWN_ROW_HEIGHT):
            self._grid.hidden_rows.append(range(row, row + 1))

    def _read_columns(self, data: bytes) -> None:
        first, last, width, flags = struct.unpack_from("<HHH2xB", data)
        if flags & _HIDDEN_COLUMN or width == 0:
            self._grid.hidden_columns.append(range(first, last + 1))

    def _read_merged_areas(self, data: bytes) -> None:
        for top, bottom, left, right in struct.iter_unpack("<HHHH", data[2 : 2 + 8 * _first_number(data)]):
            self._grid.merged_areas.append(Area(top, left, bottom, right))

    def _read_calculation_mode(self, data: bytes) -> None:
        if _first_number(data) == 0:
            self._grid.book.calculates_by_hand = True
