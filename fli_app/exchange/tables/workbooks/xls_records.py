"""The records of an XLS workbook, and what those before its first sheet say. The library xlrd decodes the texts."""

import struct
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import NamedTuple

from fli_app.exchange.tables.workbooks.binary_values import is_struck_font
from fli_app.exchange.tables.workbooks.book import MOST_SHARED_TEXTS, MOST_STYLES, Book
from fli_app.exchange.tables.workbooks.grid import Grid
from fli_app.exchange.tables.workbooks.number_formats import Style, formats_by_style

_RECORD_HEAD = struct.Struct("<HH")  # the type and the size
_EXCEL_97 = 0x0600  # the version from which texts are Unicode
_WORKSHEET = 0
_MISSING_FONT = 4  # no font has this index
_CODECS = {367: "ascii", 1200: "cp1252", 10000: "mac_roman", 32768: "mac_roman", 32769: "cp1252"}  # by code page


class Record(IntEnum):
    """The types of record that are read."""

    FORMULA = 0x0006
    END = 0x000A
    CALCULATION_MODE = 0x000D
    COMMENT = 0x001C
    CALENDAR = 0x0022
    PASSWORD = 0x002F
    FONT = 0x0031
    CONTINUATION = 0x003C
    CODE_PAGE = 0x0042
    SHAPE = 0x005D
    COLUMNS = 0x007D
    SHEET = 0x0085
    PACKED_NUMBERS = 0x00BD
    RICH_TEXT = 0x00D6
    STYLE = 0x00E0
    MERGED_AREAS = 0x00E5
    SHARED_TEXTS = 0x00FC
    SHARED_TEXT_CELL = 0x00FD
    TEXT_OF_SHAPE = 0x01B6
    CALCULATION_ENGINE = 0x01C1
    NUMBER = 0x0203
    TEXT = 0x0204
    TRUTH_OR_ERROR = 0x0205
    TEXT_RESULT = 0x0207
    ROW = 0x0208
    PACKED_NUMBER = 0x027E
    FORMAT = 0x041E
    BEGINNING = 0x0809


class _ListedSheet(NamedTuple):
    grid: Grid
    start: int  # its place in the stream


def records_in(stream: bytes, pass_over: Callable[[bytes, int], int] | None = None) -> Iterator[tuple[int, bytes]]:
    """Give each record's type and content, up to the end of the sheet. A chart inside it is left out.

    For speed, `pass_over` may deal with the records from a place on. It returns the place of the next to give.
    """
    read_head = _RECORD_HEAD.unpack_from
    beginning, end = int(Record.BEGINNING), int(Record.END)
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
            if pass_over:
                place = pass_over(stream, place)


class Settings:
    """Reads the records before the first sheet: the list of sheets, the styles and the shared texts."""

    def __init__(self, stream: bytes, book: Book) -> None:
        self.sheets: list[_ListedSheet] = []
        self.is_unicode = True
        self._codec = "cp1252"
        book.may_have_placeholders = True
        codes = {}
        styles = []
        font_count = 0
        struck_fonts = set()
        text_records: list[bytes] = []
        last_type = 0
        for record_type, data in records_in(stream):
            if record_type == Record.BEGINNING:
                self.is_unicode = first_number(data) >= _EXCEL_97
            elif record_type == Record.PASSWORD:
                raise book.password_refusal()
            elif record_type == Record.CODE_PAGE:
                self._codec = _CODECS.get(first_number(data), f"cp{first_number(data)}")
            elif record_type == Record.CALENDAR:
                book.counts_days_from_1904 = first_number(data) == 1
            elif record_type == Record.CALCULATION_ENGINE:
                book.may_have_placeholders = False
            elif record_type == Record.FORMAT:
                codes[first_number(data)] = self.text_at(data, 2, length_size=2 if self.is_unicode else 1)
            elif record_type == Record.FONT:
                if is_struck_font(data):
                    struck_fonts.add(font_count if font_count < _MISSING_FONT else font_count + 1)
                font_count += 1
            elif record_type == Record.STYLE:
                styles.append(Style(first_number(data[2:]), first_number(data) in struck_fonts))
            elif record_type == Record.SHEET:
                self._list_sheet(data, book)
            if record_type != Record.CONTINUATION:
                last_type = record_type
            if last_type == Record.SHARED_TEXTS:
                text_records.append(data)
        book.require_at_most(len(styles), MOST_STYLES, "styles")
        book.formats = formats_by_style(styles, codes)
        _read_shared_texts(text_records, struck_fonts, book)

    def text_at(self, data: bytes, place: int, length_size: int = 2) -> str:
        from xlrd.biffh import unpack_string, unpack_unicode

        if self.is_unicode:
            return str(unpack_unicode(data, place, length_size))
        return str(unpack_string(data, place, self._codec, length_size))

    def long_text(self, records: list[bytes]) -> str:
        """Read a text that may go on in further records."""
        from xlrd.book import unpack_SST_table

        if not self.is_unicode:
            return self.text_at(b"".join(records), 0)
        if first_number(records[0]) == 0:
            return ""
        texts, _fonts = unpack_SST_table([bytes(8) + records[0], *records[1:]], 1)
        return str(texts[0])

    def _list_sheet(self, data: bytes, book: Book) -> None:
        start, visibility, kind = struct.unpack_from("<IBB", data)
        if kind == _WORKSHEET:
            grid = Grid(book, self.text_at(data, 6, length_size=1), is_hidden=bool(visibility & 0x3))
            self.sheets.append(_ListedSheet(grid, start))


def first_number(data: bytes) -> int:
    return int.from_bytes(data[:2], "little")


def _read_shared_texts(records: list[bytes], struck_fonts: set[int], book: Book) -> None:
    from xlrd.book import unpack_SST_table

    if not records:
        return
    (count,) = struct.unpack_from("<I", records[0], 4)
    book.require_at_most(count, MOST_SHARED_TEXTS, "different texts")
    try:
        book.shared_texts, runs_by_text = unpack_SST_table(records, count)
    except (AssertionError, TypeError):
        raise ValueError("its texts are cut off") from None
    for index, runs in runs_by_text.items():
        if any(font in struck_fonts for _start, font in runs):
            book.struck_texts.add(index)
