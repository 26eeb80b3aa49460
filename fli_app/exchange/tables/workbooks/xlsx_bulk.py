"""Having calamine read the ordinary cells of an XLSX workbook, which it does many times as fast as Python.

A cell is ordinary if it is written in the usual way, lies near the others, and holds a text, a date or a number in a
plain format. One search through a sheet's bytes cuts out all other cells. What is left goes into a new workbook, so
calamine sees nothing that has not been checked.
"""

import io
import re
import zipfile
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from python_calamine import CalamineWorkbook

from fli_app.exchange.tables import limits
from fli_app.exchange.tables.workbooks.book import ADVICE_TO_CALCULATE, MOST_UNCALCULATED, Book
from fli_app.exchange.tables.workbooks.grid import Grid
from fli_app.exchange.tables.workbooks.markup import is_utf8
from fli_app.exchange.tables.workbooks.number_formats import PLAIN, Kind
from fli_app.exchange.tables.workbooks.unreadable import column_letters

# The rectangle that calamine holds may have so many cells for each filled one, or else the least number.
_ROOM_FOR_EACH_CELL = 4
_LEAST_ROOM = 2_000_000  # for all sheets together
_SPARE_ROWS = 100
_MOST_ROWS = 1_048_576  # that calamine takes
_MOST_TEXT_BYTES = 40_000_000  # of the shared texts, of which calamine holds several copies
_MOST_COLUMNS = 702  # up to ZZ
_MOST_STYLES_LISTED = 500  # in the pattern of an ordinary cell
_MOST_CELLS_CUT = 1_000_000
_MOST_BYTES_UNPACKED = 50_000_000  # of the new workbook, of which calamine makes several copies

_START_OF_CELLS = b"<sheetData>"
_END_OF_CELLS = b"</sheetData>"
_STRUCK_RUN = re.compile(rb'k(?<=<strik)e(?! val="(?:0|false)")')  # "<strike/>", in the font of a part of a text
# Each of these patterns starts with a rare byte, for which a search is quick.
_UNUSUAL_MARKUP = {
    b"!": re.compile(rb"!(?<=<!)"),  # a comment or a CDATA section: "<!--"
    b"?": re.compile(rb"\?(?<=<\?)"),  # an instruction: "<?x"
    b":": re.compile(rb":(?:c|row)[\s>]"),  # a prefix: "<x:c "
    b"k": _STRUCK_RUN,
}
_FORMULA_ELEMENT = r"<f(?: [^<>]*+)?+(?:(?<=/)>|/>|>[^<]*+</f>)"  # '<f>B2*2</f>' or '<f t="shared" si="0"/>'
# Rows that show nothing. Each cell has only a format, or else a formula whose result is the empty text.
_BLANK_ROWS = re.compile(
    (
        r"<row [^<>]*+>(?:"
        r"</row>|<row [^<>]*+>"
        r"|<c [^<>]*+(?<=/)>"  # '<c r="A9" s="2"/>'
        rf'|<c [^<>]*+(?<= t="str")>{_FORMULA_ELEMENT}<v(?:/>|></v>)</c>'  # '<c r="A9" t="str"><f>""</f><v/></c>'
        r")*+"
    ).encode()
)
_HIDING_ATTRIBUTE = re.compile(
    rb"""h(?:idden\s*=\s*["'](?!0["']|false["'])"""  # hidden="1"
    rb"""|t(?<=\sht)\s*=\s*["'][0.]+["'])"""  # ht="0"
)
_FORMULA = re.compile(rb"f(?<=<f)")  # "<f"
_ZERO_RESULT = re.compile(rb'<v>(?<!"><v>)-?0[.0]*<')  # the end of "<f>B2*2</f><v>0<", but not of '<c r="A1"><v>0<'
# A formula whose result is a placeholder or the empty text: "<f>B2*2</f><v>0<" or "<f>B2*2</f><v/>"
_PLACEHOLDER = re.compile(rf"{_FORMULA_ELEMENT}<v(?: ?/>|>0?<)".encode())
_END_OF_TEXT = re.compile(rb"</si>")
_INDEX_OF_TEXT = re.compile(rb't="s" ?><v>(\d+)')  # in <c r="A1" t="s"><v>12</v></c>
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_DATE_FORMAT_ID = 14


class _Extent(NamedTuple):
    rows: int
    columns: int


class BulkReader:
    """Gathers the ordinary cells of each sheet, and then has calamine read them all."""

    def __init__(self, book: Book, texts_xml: bytes) -> None:
        self._book = book
        self._texts_xml = texts_xml
        self._text_sizes = _sizes_of_texts(texts_xml)
        self._text_bytes_left = limits.MOST_BYTES  # calamine makes a copy of a shared text for each cell that has it
        self._grids: list[Grid] = []
        self._cells_by_sheet: list[list[bytes | memoryview]] = []  # the pieces of each one's XML

    def take_ordinary_cells(self, xml: bytes, grid: Grid) -> bytes:
        """Keep a sheet's ordinary cells for `fill_grids`, and return its XML without them."""
        start = xml.find(_START_OF_CELLS) + len(_START_OF_CELLS)
        end = xml.rfind(_END_OF_CELLS)
        if not len(_START_OF_CELLS) <= start <= end or not is_utf8(xml):
            return xml
        if _has_unusual_markup(xml, start, end) or _may_have_long_cell(xml, start, end):
            return xml
        grid.has_formulas = self._book.calculates_by_hand and xml.find(b"<f", start, end) >= 0
        blank_start = _start_of_last_blank_rows(xml, start, end)
        if blank_start < end:
            xml = b"".join([memoryview(xml)[:blank_start], xml[end:]])
            end = blank_start
        row_count = xml.count(b"</row>")
        if row_count > limits.MOST_ROWS:
            raise limits.too_many_rows(self._book.name)
        cell_count = xml.count(b"</c>")
        if self._book.may_have_placeholders and cell_count > MOST_UNCALCULATED:
            count = sum(1 for _match in _PLACEHOLDER.finditer(xml)) - xml.count(b' t="str"')
            self._book.require_at_most(count, MOST_UNCALCULATED, "uncalculated formulas", ADVICE_TO_CALCULATE)
        hidden_rows = _tags_of_hidden_rows(xml, start, end)
        pattern = self._pattern_of_other_cells(xml, self._extent_for(min(row_count, cell_count), cell_count))
        if hidden_rows is None or pattern is None or row_count > _MOST_ROWS:
            return xml
        if not self._has_room_for_texts(xml, cell_count):
            return xml

        # The pieces are by turns ordinary cells and another cell, or None for one that cannot be cut out.
        view = memoryview(xml)
        first = pattern.search(xml, start, end)
        cut = first.start() if first else end
        pieces = pattern.split(view[cut:end], _MOST_CELLS_CUT)
        other_cells = pieces[1::2]
        if None in other_cells or len(other_cells) == _MOST_CELLS_CUT:
            return xml
        self._cells_by_sheet.append([view[start:cut], b"".join(pieces[::2])])
        self._grids.append(grid)
        return b"".join([view[:start], *hidden_rows, *(b"<c" + cell for cell in other_cells), view[end:]])

    def fill_grids(self) -> None:
        if not self._grids:
            return
        with io.BytesIO() as file:
            self._write_workbook(file)
            file.seek(0)
            workbook = CalamineWorkbook.from_filelike(file)
        with workbook:
            for index, grid in enumerate(self._grids):
                grid.bulk = workbook.get_sheet_by_index(index).to_python(skip_empty_area=False)

    def _write_workbook(self, file: io.BytesIO) -> None:
        size = sum(len(piece) for pieces in self._cells_by_sheet for piece in pieces)
        packing = zipfile.ZIP_DEFLATED if size > _MOST_BYTES_UNPACKED else zipfile.ZIP_STORED
        with zipfile.ZipFile(file, "w", packing, compresslevel=1) as archive:
            for index, pieces in enumerate(self._cells_by_sheet):
                with archive.open(f"xl/worksheets/{index}.xml", "w") as part:
                    part.writelines([b"<worksheet>", _START_OF_CELLS, *pieces, _END_OF_CELLS, b"</worksheet>"])
                pieces.clear()  # they may be very large
            for name, content in self._other_parts().items():
                archive.writestr(name, content)

    def _has_room_for_texts(self, xml: bytes, cell_count: int) -> bool:
        sizes = self._text_sizes
        if sizes is None:
            return False
        size = cell_count * max(sizes, default=0)
        if size > self._text_bytes_left // self._book.sheet_count:
            size = sum(sizes[int(index[1])] for index in _INDEX_OF_TEXT.finditer(xml))
        if size > self._text_bytes_left:
            return False
        self._text_bytes_left -= size
        return True

    def _pattern_of_other_cells(self, xml: bytes, extent: _Extent) -> re.Pattern[bytes] | None:
        """Make the pattern whose group is a whole cell that is not ordinary. It finds one without an address too."""
        formats = self._book.formats
        for_numbers = [
            style
            for style, shown in formats.items()
            if shown.changes_numbers or shown.kind is Kind.DURATION or shown.is_struck
        ]
        if 0 in formats:
            for_numbers.append(0)  # calamine does not give this style to a cell that names none
        for_texts = [style for style, shown in formats.items() if shown.for_text != PLAIN or shown.is_struck]
        if len(for_numbers) + len(for_texts) > _MOST_STYLES_LISTED:
            return None

        address = f'r="{_columns_up_to(extent.columns)}{_rows_up_to(extent.rows)}"'
        number_cell = rf'{_style_other_than(for_numbers)}(?: t="n")?+ ?+>'
        text_style = _style_other_than(for_texts)
        ordinary_ends = [
            rf"{number_cell}<v>",  # ' s="1"><v>'
            rf'{text_style} t="s" ?><v>\d+<',  # ' t="s"><v>12<'
            rf'{text_style} t="inlineStr" ?><is>',
        ]
        if not self._book.may_have_placeholders or not _has_zero_result(xml):
            ordinary_ends.append(rf'{text_style} t="str" ?>{_FORMULA_ELEMENT}<v/?>')
            ordinary_ends.append(rf"{number_cell}{_FORMULA_ELEMENT}<v>[-\d]")
        ordinary_cell = rf"{address}(?:{'|'.join(ordinary_ends)})"
        empty_cell = r'r="[A-Z]+\d+"(?: \w+="\w*")* ?/>'  # 'r="XFD7" s="2"/>'
        # ' r="D4" t="e"><v>#REF!</v></c>'. It has no other cell and no row inside it.
        other_cell = r' r="[^<]*+(?:<(?!c|/c>|/?row)[^<]*+)*+</c>'
        return re.compile(rf"<c(?! {ordinary_cell}| {empty_cell})({other_cell})?".encode())

    def _extent_for(self, row_count: int, cell_count: int) -> _Extent:
        room = max(_ROOM_FOR_EACH_CELL * cell_count, _LEAST_ROOM // self._book.sheet_count)
        rows = _rounded_up(row_count + _SPARE_ROWS)
        return _Extent(rows, columns=min(max(room // min(rows, _MOST_ROWS), 1), _MOST_COLUMNS))

    def _other_parts(self) -> dict[str, str | bytes]:
        """Write the rest of the new workbook. Its styles say only which cells are dates."""
        sheets = ""
        relations = ""
        for index in range(len(self._grids)):
            sheets += f'<sheet name="{index}" sheetId="{index + 1}" r:id="r{index}"/>'
            relations += _relation(f"r{index}", "worksheet", f"worksheets/{index}.xml")
        date_styles = {style for style, shown in self._book.formats.items() if shown.kind is Kind.DATE}
        styles = ""
        for style in range(max(date_styles, default=0) + 1):
            styles += f'<xf numFmtId="{_DATE_FORMAT_ID if style in date_styles else 0}"/>'
        calendar = f'<workbookPr date1904="{int(self._book.counts_days_from_1904)}"/>'
        first_text = self._texts_xml.find(b"<si")  # what comes before it may claim any number of texts
        return {
            "_rels/.rels": f"<Relationships>{_relation('r', 'officeDocument', 'xl/workbook.xml')}</Relationships>",
            "xl/workbook.xml": f'<workbook xmlns:r="{_RELATIONS}">{calendar}<sheets>{sheets}</sheets></workbook>',
            "xl/_rels/workbook.xml.rels": f"<Relationships>{relations}</Relationships>",
            "xl/styles.xml": f"<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>",
            "xl/sharedStrings.xml": b"<sst>" + (self._texts_xml[first_text:] if first_text >= 0 else b"</sst>"),
        }


def _relation(relation_id: str, kind: str, target: str) -> str:
    return f'<Relationship Id="{relation_id}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'


def _sizes_of_texts(xml: bytes) -> list[int] | None:
    """Measure each shared text in bytes. Give None if they are too long, or are written in an unusual way."""
    if len(xml) > _MOST_TEXT_BYTES or not is_utf8(xml) or b"<!" in xml or b":si" in xml or _STRUCK_RUN.search(xml):
        return None
    ends = np.fromiter((end.end() for end in _END_OF_TEXT.finditer(xml)), dtype=np.int64)
    sizes: list[int] = np.diff(ends, prepend=max(xml.find(b"<si"), 0)).tolist()
    if len(sizes) != xml.count(b"<si") or max(sizes, default=0) > limits.LONGEST_CELL:
        return None
    return sizes


def _has_unusual_markup(xml: bytes, start: int, end: int) -> bool:
    patterns = (pattern for byte, pattern in _UNUSUAL_MARKUP.items() if xml.find(byte, start, end) >= 0)
    return any(pattern.search(xml, start, end) for pattern in patterns)


def _start_of_last_blank_rows(xml: bytes, start: int, end: int) -> int:
    """Find where the rows that show anything end. Formats and formulas are often filled down a million rows further."""
    last_row = xml.rfind(b"<row ", start, end)
    if last_row >= 0 and _BLANK_ROWS.fullmatch(xml, last_row, end):
        for blank_rows in _BLANK_ROWS.finditer(xml, start, end):
            if blank_rows.end() == end:
                return blank_rows.start()
    return end


def _has_zero_result(xml: bytes) -> bool:
    formula = _FORMULA.search(xml)
    return formula is not None and _ZERO_RESULT.search(xml, formula.start()) is not None


def _may_have_long_cell(xml: bytes, start: int, end: int) -> bool:
    """A cell that is over the limit covers a whole stretch of half that length, in which no cell or row starts."""
    step = limits.LONGEST_CELL // 2
    for place in range(start, end - step, step):
        if xml.find(b"<c ", place, place + step) < 0 and xml.find(b"<row ", place, place + step) < 0:
            return True
    return False


def _tags_of_hidden_rows(xml: bytes, start: int, end: int) -> list[bytes] | None:
    """Copy each row that may be hidden, without its cells. Give None if one does not state its number."""
    rows = []
    tag_end = start
    for attribute in _HIDING_ATTRIBUTE.finditer(xml, start, end):
        if attribute.start() < tag_end:
            continue
        tag_start = xml.rfind(b"<", 0, attribute.start())
        tag_end = xml.find(b"<", attribute.start())
        tag = xml[tag_start:tag_end].rstrip()
        if tag.startswith(b"<row") and not tag.endswith(b"/>"):
            if b' r="' not in tag:
                return None
            rows.append(tag + b"</row>")
    return rows


def _style_other_than(styles: Iterable[int]) -> str:
    """Write the pattern of a cell's style attribute, such as ' s="3"'. Without one, a cell has the style 0."""
    numbers = [str(style) for style in styles]
    if not numbers:
        return r'(?: s="\d++")?+'
    attribute = rf' s="(?!0*(?:{"|".join(numbers)})")\d+"'
    return attribute if "0" in numbers else f"(?:{attribute})?"


def _rounded_up(count: int) -> int:
    """Raise all of a number's digits but the first to 9: 2,345 becomes 2,999."""
    digits = str(count)
    return int(digits[0] + "9" * (len(digits) - 1))


def _rows_up_to(last: int) -> str:
    r"""Write the pattern of the row numbers up to a rounded one. For 2,999 it is [1-9]\d{0,2} or [1-2]\d{3}."""
    digits = str(last)
    return rf"(?:[1-9]\d{{0,{len(digits) - 2}}}+|[1-{digits[0]}]\d{{{len(digits) - 1}}})"


def _columns_up_to(count: int) -> str:
    """Write the pattern of the letters of about so many columns. For 60 it is [A-Z] or [A-B][A-Z]."""
    letters = column_letters(count - 1)
    if len(letters) == 1:
        return f"[A-{letters}]"
    return f"(?:[A-{letters[0]}][A-Z]|[A-Z])"
