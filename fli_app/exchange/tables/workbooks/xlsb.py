"""Reading an XLSB workbook, record by record, as Microsoft's specification [MS-XLSB] lays it out.

Its parts are those of XLSX, in a binary form. calamine gives neither errors, formats, hidden rows nor comments.
"""

import struct
from collections.abc import Iterator
from enum import IntEnum

from fli_app.exchange.tables.workbooks import values
from fli_app.exchange.tables.workbooks.binary_values import error_name, is_struck_font, unpacked_number
from fli_app.exchange.tables.workbooks.book import MOST_SHARED_TEXTS, MOST_STYLES, Book
from fli_app.exchange.tables.workbooks.formulas import Formulas
from fli_app.exchange.tables.workbooks.grid import Area, Grid
from fli_app.exchange.tables.workbooks.number_formats import NumberFormat, Style, formats_by_style
from fli_app.exchange.tables.workbooks.package import Package
from fli_app.exchange.tables.workbooks.xlsx import KINDS_WITHOUT_CELLS


class _Record(IntEnum):
    """The types of record that are read."""

    ROW = 0
    BLANK = 1
    PACKED_NUMBER = 2
    ERROR = 3
    TRUTH = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT_CELL = 7
    TEXT_FORMULA = 8
    NUMBER_FORMULA = 9
    TRUTH_FORMULA = 10
    ERROR_FORMULA = 11
    SHARED_TEXT = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    END_OF_CELLS = 146
    PROPERTIES = 153
    SHEET = 156
    CALCULATION = 157
    MERGED_AREA = 176
    START_OF_CELL_STYLES = 617
    END_OF_CELL_STYLES = 618
    COMMENT = 635
    COMMENT_TEXT = 637


_CELL_TYPES = frozenset((*range(_Record.BLANK, _Record.ERROR_FORMULA + 1), _Record.RICH_TEXT))
_FORMULA_TYPES = frozenset((_Record.TEXT_FORMULA, _Record.NUMBER_FORMULA, _Record.TRUTH_FORMULA))
# Short records leave out the column, which is the one after the last. Each has the type of its long form plus 11.
_SHORT_CELL_TYPES = range(12, 19)
_SHORT_TO_LONG = 11
_CELL = struct.Struct("<IH2x")  # the column and the style
_INDEX = struct.Struct("<I")
_MORE_BYTES = 0x80  # in each byte of a record's type and size
_HAS_RUNS = 0x01
_HIDDEN_ROW = 0x10
_HIDDEN_COLUMN = 0x01
_DAYS_FROM_1904 = 0x01
_CALCULATE_ON_OPENING = 0x01


def read(package: Package, book: Book) -> list[Grid]:
    workbook_part = package.workbook_part()
    relations = package.relations_of(workbook_part)
    listed_sheets = _read_settings(package.read(workbook_part), book)
    struck_fonts = _read_styles(package.read_related(relations, "styles", "xl/styles.bin"), book)
    for record_type, data in _records(package.read_related(relations, "sharedStrings", "xl/sharedStrings.bin")):
        if record_type == _Record.SHARED_TEXT:
            if struck_fonts and not struck_fonts.isdisjoint(_fonts_of_runs(data)):
                book.struck_texts.add(len(book.shared_texts))
            book.shared_texts.append(_text_at(data, 1))
            book.require_at_most(len(book.shared_texts), MOST_SHARED_TEXTS, "different texts")
    grids = []
    for grid, relation_id in listed_sheets:
        kind, part = relations[relation_id]
        if kind not in KINDS_WITHOUT_CELLS:
            _read_sheet(package.read(part), grid)
            _read_comments(package.read_related(package.relations_of(part), "comments"), grid)
            grids.append(grid)
    return grids


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Give each record's type and content."""
    place = 0
    while place < len(part):
        record_type = part[place]
        size = part[place + 1]
        if record_type < _MORE_BYTES and size < _MORE_BYTES:
            place += 2
        else:
            record_type, place = _short_number_at(part, place)
            size, place = _short_number_at(part, place)
        yield record_type, part[place : place + size]
        place += size


def _short_number_at(part: bytes, place: int) -> tuple[int, int]:
    """Read a number of up to four bytes, with seven bits in each. Return it and the place after it."""
    number = 0
    for index in range(4):
        byte = part[place + index]
        number |= (byte & ~_MORE_BYTES) << (7 * index)
        if byte < _MORE_BYTES:
            break
    return number, place + index + 1


def _text_at(data: bytes, place: int) -> str:
    (length,) = _INDEX.unpack_from(data, place)
    start = place + _INDEX.size
    if start + 2 * length > len(data):
        raise ValueError("a text is cut off")
    return data[start : start + 2 * length].decode("utf-16-le", "replace")


def _fonts_of_runs(data: bytes) -> list[int]:
    """List the fonts of a shared text's runs, which follow its flags, its text and their count."""
    if not data[0] & _HAS_RUNS:
        return []
    place = 1 + _INDEX.size + 2 * _INDEX.unpack_from(data, 1)[0]
    (count,) = _INDEX.unpack_from(data, place)
    runs = data[place + _INDEX.size :][: 4 * count]
    return [font for _start, font in struct.iter_unpack("<HH", runs)]


def _read_settings(part: bytes, book: Book) -> list[tuple[Grid, str]]:
    """Set the book's calendar and its way of calculating. List its sheets, each with the id of its relation."""
    sheets = []
    for record_type, data in _records(part):
        if record_type == _Record.PROPERTIES:
            book.counts_days_from_1904 = bool(data[0] & _DAYS_FROM_1904)
        elif record_type == _Record.CALCULATION:
            mode, flags = struct.unpack_from("<4xI16xB", data)
            book.calculates_by_hand = mode == 0
            book.may_have_placeholders = bool(flags & _CALCULATE_ON_OPENING)
        elif record_type == _Record.SHEET:
            relation_id = _text_at(data, 8)
            name = _text_at(data, 8 + _INDEX.size + 2 * len(relation_id))
            sheets.append((Grid(book, name, is_hidden=data[0] != 0), relation_id))
    if not sheets:
        raise ValueError("it has no sheets")
    return sheets


def _read_styles(part: bytes, book: Book) -> set[int]:
    """Set the book's formats, and return the indices of the fonts that are struck through."""
    fonts = (data for record_type, data in _records(part) if record_type == _Record.FONT)
    struck_fonts = {index for index, font in enumerate(fonts) if is_struck_font(font)}
    codes = {}
    styles = []
    is_style_of_cells = False
    for record_type, data in _records(part):
        if record_type == _Record.FORMAT:
            codes[struct.unpack_from("<H", data)[0]] = _text_at(data, 2)
        elif record_type in (_Record.START_OF_CELL_STYLES, _Record.END_OF_CELL_STYLES):
            is_style_of_cells = record_type == _Record.START_OF_CELL_STYLES
        elif record_type == _Record.STYLE and is_style_of_cells:
            format_id, font = struct.unpack_from("<2xHH", data)
            styles.append(Style(format_id, font in struck_fonts))
            book.require_at_most(len(styles), MOST_STYLES, "styles")
    book.formats = formats_by_style(styles, codes)
    return struck_fonts


def _read_comments(part: bytes, grid: Grid) -> None:
    row = column = 0
    for record_type, data in _records(part):
        if record_type == _Record.COMMENT:
            row, column = struct.unpack_from("<4xI4xI", data)
        elif record_type == _Record.COMMENT_TEXT:
            grid.put_comment(row, column, _text_at(data, 1))


def _read_sheet(part: bytes, grid: Grid) -> None:
    formulas = Formulas(grid)
    row = 0
    column = -1
    is_whole = False
    for record_type, data in _records(part):
        if record_type in _SHORT_CELL_TYPES:
            record_type -= _SHORT_TO_LONG
            data = _INDEX.pack(column + 1) + data
        if record_type in _CELL_TYPES:
            column, style = _CELL.unpack_from(data)
            result = _put_value(grid, row, column, record_type, data, grid.book.formats.get(style))
            if record_type in _FORMULA_TYPES:
                formulas.add(row, column, result, "")
        elif record_type == _Record.ROW:
            row, flags = struct.unpack_from("<I7xB", data)
            column = -1
            if flags & _HIDDEN_ROW:
                grid.hidden_rows.append(range(row, row + 1))
        elif record_type == _Record.COLUMNS:
            first, last, width, flags = struct.unpack_from("<III4xB", data)
            if flags & _HIDDEN_COLUMN or width == 0:
                grid.hidden_columns.append(range(first, last + 1))
        elif record_type == _Record.MERGED_AREA:
            top, bottom, left, right = struct.unpack_from("<IIII", data)
            grid.merged_areas.append(Area(top, left, bottom, right))
        elif record_type == _Record.END_OF_CELLS:
            is_whole = True
    if not is_whole and grid.texts:
        raise ValueError("a sheet is cut off")
    formulas.finish()
    grid.finish()


def _put_value(
    grid: Grid, row: int, column: int, record_type: int, data: bytes, number_format: NumberFormat | None
) -> float | str:
    """Put a cell's value into the grid, and return it."""
    value: float | str = ""
    if record_type == _Record.PACKED_NUMBER:
        value = unpacked_number(struct.unpack_from("<i", data, _CELL.size)[0])
    elif record_type == _Record.SHARED_TEXT_CELL:
        grid.put_shared_text(row, column, _INDEX.unpack_from(data, _CELL.size)[0], number_format)
    elif record_type in (_Record.NUMBER, _Record.NUMBER_FORMULA):
        (value,) = struct.unpack_from("<d", data, _CELL.size)
    elif record_type in (_Record.TEXT, _Record.TEXT_FORMULA):
        value = _text_at(data, _CELL.size)
    elif record_type == _Record.RICH_TEXT:
        value = _text_at(data, _CELL.size + 1)
    elif record_type in (_Record.TRUTH, _Record.TRUTH_FORMULA):
        value = values.truth_text(bool(data[_CELL.size]))
    elif record_type in (_Record.ERROR, _Record.ERROR_FORMULA):
        grid.put_error(row, column, error_name(data[_CELL.size]))

    if isinstance(value, str):
        grid.put_text(row, column, value, number_format)
    else:
        grid.put_number(row, column, value, number_format)
    return value
