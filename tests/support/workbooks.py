"""Small workbooks of each format, as bytes."""

import io
import struct
import zipfile
from typing import NamedTuple

import xlsxwriter
import xlwt
from xlwt.CompoundDoc import XlsDoc

from fli_app.exchange.tables.workbook import sheets_of

SHEET = "xl/worksheets/sheet1.xml"


class Shown(NamedTuple):
    """A value with a number format."""

    value: object
    code: str


def cells_of(rows):
    """Give each filled cell's row, column, value and format. `rows` may be a dictionary by row and column."""
    if not isinstance(rows, dict):
        rows = {(row, column): cell for row, cells in enumerate(rows) for column, cell in enumerate(cells)}
    for (row, column), cell in sorted(rows.items()):
        if cell is not None:
            yield row, column, *(cell if isinstance(cell, Shown) else (cell, "General"))


def read(data):
    return list(sheets_of(data, "in")[0].rows())


def warnings_of(data):
    return dict(sheets_of(data, "in")[0].warnings)


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(data, part, edit):
    parts = parts_of(data)
    parts[part] = edit(parts[part].decode())
    return zipped(parts)


def xlsx(rows, change=lambda book, sheet: None, *, from_1904=False):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        for row, column, value, code in cells_of(rows):
            sheet.write(row, column, value, None if code == "General" else book.add_format({"num_format": code}))
        change(book, sheet)
    return file.getvalue()


def xlsx_of_xml(rows_xml, calculation=""):
    """Make a workbook whose sheet has these rows, and whose calcPr element has these attributes."""
    data = edited(xlsx([]), SHEET, lambda xml: xml.replace("<sheetData/>", f"<sheetData>{rows_xml}</sheetData>"))
    return edited(data, "xl/workbook.xml", lambda xml: xml.replace('fullCalcOnLoad="1"', calculation))


def xls(rows, change=lambda book, sheet: None, *, from_1904=False, edit=lambda stream: stream):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Sheet1")
    for row, column, value, code in cells_of(rows):
        sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
    change(book, sheet)
    file = io.BytesIO()
    XlsDoc().save(file, edit(book.get_biff_data()))
    return file.getvalue()


def record(record_type, content=b""):
    """Write a record of XLSB."""
    head = bytearray()
    for number in (record_type, len(content)):
        while number >= 0x80:
            head.append(number & 0x7F | 0x80)
            number >>= 7
        head.append(number)
    return bytes(head) + content


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(rows, *, from_1904=False, hidden_row=None, hidden_column=None):
    """Write an XLSB workbook. A value that is a pair is the type and the content of a cell's record."""
    codes = ["General"]
    sheet = record(129)
    if hidden_column is not None:
        sheet += record(390) + record(60, struct.pack("<IIIIH", hidden_column, hidden_column, 2000, 0, 1)) + record(391)
    sheet += record(145)
    last_row = None
    for row, column, value, code in cells_of(rows):
        if row != last_row:
            sheet += record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x10 if row == hidden_row else 0, 0, 0))
            last_row = row
        if isinstance(value, bool):
            value = (4, bytes([value]))
        elif isinstance(value, str):
            value = (6, wide(value))
        elif not isinstance(value, tuple):
            value = (5, struct.pack("<d", value))
        codes.append(code)
        sheet += record(value[0], struct.pack("<II", column, len(codes) - 1) + value[1])
    formats = b"".join(record(44, struct.pack("<H", 164 + index) + wide(code)) for index, code in enumerate(codes))
    styles = b"".join(record(47, struct.pack("<HH12x", 0, 164 + index)) for index in range(len(codes)))
    link = '<Relationship Id="{}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Target="{}"/>'  # noqa: E501
    links = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>'
    workbook = [
        record(131),
        record(153, struct.pack("<II", from_1904, 0) + wide("")),
        record(143) + record(156, struct.pack("<II", 0, 1) + wide("a") + wide("Sheet1")) + record(144),
        record(132),
    ]
    count = struct.pack("<I", len(codes))
    style_records = [record(278), record(615, count), formats, record(616), record(617, count), styles, record(618)]
    return zipped(
        {
            "_rels/.rels": links.format(link.format("a", "officeDocument", "xl/workbook.bin")),
            "xl/workbook.bin": b"".join(workbook),
            "xl/_rels/workbook.bin.rels": links.format(
                link.format("a", "worksheet", "worksheets/sheet1.bin") + link.format("b", "styles", "styles.bin")
            ),
            "xl/styles.bin": b"".join(style_records) + record(279),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def ods_cell(value, attributes=""):
    if value is None:
        return f"<table:table-cell{attributes}/>"
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return f"<table:table-cell{attributes} office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"


def ods_row(*cells, attributes=""):
    return f"<table:table-row{attributes}>{''.join(cells)}</table:table-row>"


def ods_of_xml(rows_xml, styles="", settings="", other_parts=None):
    namespaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
        for prefix in ("office", "table", "text", "style", "number", "calcext")
    )
    content = (
        f"<office:document-content {namespaces}><office:automatic-styles>{styles}</office:automatic-styles>"
        f'<office:body><office:spreadsheet>{settings}<table:table table:name="Sheet1">{rows_xml}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"content.xml": content, **(other_parts or {})})
