"""Reading an XLSX or XLSM workbook.

The library calamine is quick, but it knows nothing of formats, hidden rows or comments, gives an error as an empty
cell, and holds the whole rectangle round a sheet's values in memory. So `xlsx_bulk` gives it only the ordinary cells,
and `xlsx_cells` reads the rest.
"""

from functools import cache
from typing import NamedTuple

from fli_app.exchange.tables.workbooks.book import MOST_SHARED_TEXTS, MOST_STYLES, Book
from fli_app.exchange.tables.workbooks.grid import Grid
from fli_app.exchange.tables.workbooks.markup import elements_named, is_true
from fli_app.exchange.tables.workbooks.number_formats import NumberFormat, Style, formats_by_style
from fli_app.exchange.tables.workbooks.package import Package
from fli_app.exchange.tables.workbooks.xlsx_bulk import BulkReader
from fli_app.exchange.tables.workbooks.xlsx_cells import SheetReader, is_switched_on, read_comments, read_shared_texts

KINDS_WITHOUT_CELLS = ("chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet")
_KINDS_OF_COMMENTS = ("threadedComment", "comments")  # the second has notes, and a stand-in for each thread


class _ListedSheet(NamedTuple):
    grid: Grid
    relation_id: str


def read(package: Package, book: Book) -> list[Grid]:
    workbook_part = package.workbook_part()
    relations = package.relations_of(workbook_part)
    was_calculated = any(relation.kind == "calcChain" for relation in relations.values())
    listed_sheets = _read_settings(package.read(workbook_part), book, was_calculated=was_calculated)
    book.formats = _read_formats(package.read_related(relations, "styles", "xl/styles.xml"), book)
    texts_xml = package.read_related(relations, "sharedStrings", "xl/sharedStrings.xml")
    book.require_at_most(texts_xml.count(b"si>") // 2, MOST_SHARED_TEXTS, "different texts")
    shared_texts = cache(lambda: read_shared_texts(texts_xml, book))  # ordinary cells do not need them

    bulk_reader = BulkReader(book, texts_xml)
    sheet_readers = []
    for grid, relation_id in listed_sheets:
        kind, part = relations[relation_id]
        if kind not in KINDS_WITHOUT_CELLS:
            sheet_reader = SheetReader(grid, shared_texts)
            sheet_reader.read(bulk_reader.take_ordinary_cells(package.read(part), grid))
            sheet_readers.append(sheet_reader)
            for comments_kind in _KINDS_OF_COMMENTS:
                read_comments(package.read_related(package.relations_of(part), comments_kind), grid)
    bulk_reader.fill_grids()
    for sheet_reader in sheet_readers:
        sheet_reader.formulas.finish()
        sheet_reader.grid.finish()
    return [sheet_reader.grid for sheet_reader in sheet_readers]


def _read_settings(xml: bytes, book: Book, *, was_calculated: bool) -> list[_ListedSheet]:
    """Set the book's calendar and its way of calculating, and list its sheets."""
    sheets = []
    for name, attributes in elements_named(xml, ("sheet", "workbookPr", "calcPr"), book):
        if name == "sheet" and attributes.get("id"):  # a module of macros has none
            is_hidden = attributes.get("state", "visible") != "visible"
            sheets.append(_ListedSheet(Grid(book, attributes["name"], is_hidden=is_hidden), attributes["id"]))
        elif name == "workbookPr" and is_true(attributes.get("date1904")):
            book.counts_days_from_1904 = True
        elif name == "calcPr":
            book.calculates_by_hand = attributes.get("calcMode") == "manual"
            # A script asks the spreadsheet to calculate on opening, unless it has switched calculation off.
            book.may_have_placeholders = is_true(attributes.get("fullCalcOnLoad")) or (
                book.calculates_by_hand and not was_calculated
            )
    if not sheets:
        raise ValueError("it has no sheets")
    return sheets


def _read_formats(xml: bytes, book: Book) -> dict[int, NumberFormat]:
    """Read the styles of cells. Named styles and conditional formats have elements of the same names."""
    codes = {}
    styles = []
    font_id = -1
    struck_fonts = set()
    section = ""
    sections = ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs")
    for name, attributes in elements_named(xml, (*sections, "numFmt", "font", "strike", "xf"), book):
        if name in sections:
            section = name
        elif name == "numFmt" and section == "numFmts":
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif name == "font" and section == "fonts":
            font_id += 1
        elif name == "strike" and section == "fonts" and is_switched_on(attributes):
            struck_fonts.add(font_id)
        elif name == "xf" and section == "cellXfs":
            styles.append(Style(int(attributes.get("numFmtId", 0)), int(attributes.get("fontId", 0)) in struck_fonts))
    book.require_at_most(len(styles), MOST_STYLES, "styles")
    return formats_by_style(styles, codes)
