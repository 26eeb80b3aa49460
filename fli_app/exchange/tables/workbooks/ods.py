"""Reading an ODS workbook.

calamine cannot be used: it gives neither errors, formats, hidden rows nor comments, and it holds repeated empty cells
in memory. For speed, the rows that are written in the usual way are read by a pattern, and only the others by the
parser of XML.
"""

import re
from functools import lru_cache
from html import unescape

from fli_app.exchange.tables.workbooks.book import Book
from fli_app.exchange.tables.workbooks.grid import Grid
from fli_app.exchange.tables.workbooks.markup import elements_named, is_utf8
from fli_app.exchange.tables.workbooks.ods_cells import ContentReader
from fli_app.exchange.tables.workbooks.ods_styles import StyleReader
from fli_app.exchange.tables.workbooks.package import Package
from fli_app.exchange.tables.workbooks.values import iso_date_text, number_text

_CONTENT = "content.xml"
_END_OF_ROW = b"</table:table-row>"
_LONGEST_USUAL_ROW = 50_000  # bytes
_SPREADSHEET = re.compile(rb"generator>[^<]{0,40}(Office|Gnumeric|Calligra)")  # "<meta:generator>LibreOffice/7.4"
_MANUAL_CALCULATION = re.compile(rb'"AutoCalculate"[^<>]{0,100}>false')  # '"AutoCalculate" config:type="boolean">false'
_USUAL_ROW = re.compile(r'<table:table-row(?: table:style-name="([^"]*)")?>')  # its group is the row's style
# A cell as LibreOffice, Excel and odfpy write it. The groups are its repeats, before or after its style, its
# formula, and its number, date or text. The last group has the rest of the row from anything else.
_USUAL_CELL = re.compile(
    r'<table:table-cell(?: table:number-columns-repeated="([1-9]\d{0,4})")?+(?: table:style-name="([^"]*)")?+'
    r'(?: table:number-columns-repeated="([1-9]\d{0,4})")?+'
    r'( table:formula="[^"]*")?+(?: office:value-type="(?:'
    r'float" office:value="([^"]+)"(?: calcext:value-type="float")?+><text:p>(?!#|Err|TRUE|FALSE)[^<]*+'  # 0.648
    r'|date" office:date-value="([^"]+)"(?: calcext:value-type="date")?+><text:p>[^<]*+'  # 2026-06-30
    r'|string"(?: calcext:value-type="string")?+><text:p>([^<\r]++)'  # B-17
    r")</text:p></table:table-cell>|/>)|(.+)",
    re.DOTALL,
)


def is_ods(package: Package) -> bool:
    return package.has(_CONTENT) or package.has("encrypted-package")


def read(package: Package, book: Book) -> list[Grid]:
    if elements_named(package.read_if_present("META-INF/manifest.xml"), ("encryption-data",), book):
        raise book.password_refusal()
    book.may_have_placeholders = not _SPREADSHEET.search(package.read_if_present("meta.xml"))
    book.calculates_by_hand = bool(_MANUAL_CALCULATION.search(package.read_if_present("settings.xml")))
    named_styles = StyleReader(book)
    if package.has("styles.xml"):
        named_styles.read(package.read("styles.xml"))

    xml = package.read(_CONTENT)
    reader = ContentReader(book, named_styles)
    is_usual_xml = b"<![" not in xml and is_utf8(xml)
    start = 0
    while is_usual_xml:
        end = xml.find(_END_OF_ROW, start)
        if end < 0:
            break
        is_usual = end - start < _LONGEST_USUAL_ROW and reader.is_between_rows
        if not is_usual or not _read_usual_row(xml[start:end].decode(), reader):
            reader.read(memoryview(xml)[start : end + len(_END_OF_ROW)], is_last=False)
        start = end + len(_END_OF_ROW)
    reader.read(memoryview(xml)[start:])
    if not reader.grids:
        raise ValueError("it has no sheets")
    return reader.grids


def _read_usual_row(xml: str, reader: ContentReader) -> bool:
    """Read a row if it has only numbers, dates and texts in plain formats. Say whether it was read."""
    row = _USUAL_ROW.match(xml)
    if not row or row[1] in reader.hiding_styles:
        return False
    book = reader.book
    texts = {}
    column = 0
    for early_repeats, style, late_repeats, formula, number, date, text, rest in _USUAL_CELL.findall(xml, row.end()):
        if rest or (formula and (book.may_have_placeholders or book.calculates_by_hand or not (number or date))):
            return False
        repeats = early_repeats or late_repeats
        if number:
            text = _number_text(number)
        elif date:
            text = iso_date_text(date)
        elif "&" in text:
            text = unescape(text)
        if text:
            if len(repeats) > 1 or (reader.has_formats and reader.format_of(style or reader.style_of_column(column))):
                return False
            texts[column] = text
            if repeats:
                texts.update(dict.fromkeys(range(column, column + int(repeats)), text))
        column += int(repeats) if repeats else 1
    reader.add_row(texts)
    return True


@lru_cache(maxsize=4096)
def _number_text(value: str) -> str:
    return number_text(float(value))
