"""What a user adds to a workbook's cells is named in a warning: a line through them, a comment, or merging."""

import struct

import pytest
import xlwt

from tests.support.workbooks import (
    SHEET,
    edited,
    ods_cell,
    ods_of_xml,
    ods_row,
    parts_of,
    read,
    record,
    warnings_of,
    wide,
    xls,
    xlsb,
    xlsx,
    xlsx_of_xml,
    zipped,
)

STRUCK_STYLES = (
    '<style:style style:name="old" style:family="table-cell">'
    '<style:text-properties style:text-line-through-style="solid"/></style:style>'
    '<style:style style:name="child" style:family="table-cell" style:parent-style-name="old"/>'
    '<style:style style:name="live" style:family="table-cell" style:parent-style-name="old">'
    '<style:text-properties style:text-line-through-style="none"/></style:style>'
    '<style:style style:name="run" style:family="text">'
    '<style:text-properties style:text-line-through-type="single"/></style:style>'
)


def struck_xlsx():
    def add(book, sheet):
        struck = book.add_format({"font_strikeout": True})
        sheet.write_column("A2", [1, 1, "ab"], struck)
        sheet.write_rich_string("A5", struck, "a", "b")
        sheet.write_blank("B1", None, struck)
        sheet.conditional_format("A1", {"type": "blanks", "format": struck})

    return xlsx({(0, 0): 1, (5, 0): "ab"}, add)


def struck_xls():
    def add(_book, sheet):
        struck = xlwt.easyxf("font: struck_out on")
        for row, value in enumerate([1, 1, "ab"], 1):
            sheet.write(row, 0, value, struck)
        sheet.write_rich_text(4, 0, [("a", struck.font), "b"])
        sheet.write(0, 1, None, struck)

    return xls({(0, 0): 1, (5, 0): "ab"}, add)


def struck_xlsb():
    parts = parts_of(xlsb([[1], [1], [1], ["ab"], [(7, bytes(4))], ["ab"]]))
    styles = parts["xl/styles.bin"]
    for format_id in (166, 167, 168):
        styles = styles.replace(struct.pack("<HH12x", 0, format_id), struct.pack("<HHH10x", 0, format_id, 1))
    parts["xl/styles.bin"] = record(43, struct.pack("<HH", 220, 0)) + record(43, struct.pack("<HH", 220, 8)) + styles
    parts["xl/sharedStrings.bin"] = record(19, b"\1" + wide("ab") + struct.pack("<IHH", 1, 0, 1))
    return zipped(parts)


def struck_ods():
    rows = [
        ods_row(ods_cell(1), ods_cell(None, ' table:style-name="old"')),
        ods_row(ods_cell(1, ' table:style-name="old"'), attributes=' table:number-rows-repeated="2"'),
        ods_row(ods_cell("ab", ' table:style-name="child"')),
        ods_row(ods_cell('<text:span text:style-name="run">a</text:span>b')),
        ods_row(ods_cell("ab", ' table:style-name="live"')),
    ]
    return ods_of_xml("".join(rows), STRUCK_STYLES)


@pytest.mark.parametrize("write", [struck_xlsx, struck_xls, struck_xlsb, struck_ods])
def test_struck_rows_are_read_and_named_unless_empty(write):
    assert read(write()) == [["1"]] * 3 + [["ab"]] * 3
    assert "others: 2–5. " in warnings_of(write())["struck_rows"]


def test_a_struck_cell_keeps_its_format():
    def add(book, sheet):
        sheet.write("A1", 46211, book.add_format({"font_strikeout": True, "num_format": "d-mmm"}))
        sheet.write("A2", 0.3, book.add_format({"font_strikeout": True, "num_format": "0%"}))

    assert read(xlsx([], add)) == [["2026-07-08"], ["30%"]]
    assert "others: 1–2. " in warnings_of(xlsx([], add))["struck_rows"]


@pytest.mark.parametrize(("strike", "codes"), [("<strike/>", ["struck_rows"]), ('<strike val="false"/>', [])])
def test_a_struck_part_of_a_text_that_is_not_shared(strike, codes):
    cell = f'<c r="A1" t="inlineStr"><is><r><rPr>{strike}</rPr><t>a</t></r></is></c>'
    assert list(warnings_of(xlsx_of_xml(f'<row r="1">{cell}</row>'))) == codes


def with_comments_part(data, sheet_file, kind, content):
    links = f'<Relationships><Relationship Id="a" Type="x/{kind}" Target="../notes"/></Relationships>'
    return zipped({**parts_of(data), f"xl/worksheets/_rels/{sheet_file}.rels": links, "xl/notes": content})


def notes_in_xlsx():
    def add(_book, sheet):
        sheet.write_comment("B1", "Inspector:\nbroke\nhere")
        sheet.write_comment("A3", "later")

    return xlsx([[1, 2]], add)


def threads_in_xlsx():
    comments = [("B1", "broke here"), ("B1", "a reply"), ("A3", "later")]
    xml = "".join(f'<threadedComment ref="{cell}"><text>{text}</text></threadedComment>' for cell, text in comments)
    return with_comments_part(xlsx([[1, 2]]), "sheet1.xml", "threadedComment", f"<all>{xml}</all>")


def notes_in_xlsb():
    part = b""
    for row, column, text in [(0, 1, "broke here"), (2, 0, "later")]:
        part += record(635, struct.pack("<5I16x", 0, row, row, column, column)) + record(637, b"\0" + wide(text))
    return with_comments_part(xlsb([[1, 2]]), "sheet1.bin", "comments", part)


def notes_in_xls():
    records = [
        (0x5D, struct.pack("<4H", 0x15, 18, 0x19, 7)),
        (0x1B6, struct.pack("<10xH6x", 10)),
        (0x3C, b"\1" + "broke here".encode("utf-16-le")),
        (0x3C, bytes(16)),
        (0x1C, struct.pack("<4H", 2, 0, 0, 8)),
        (0x1C, struct.pack("<4H", 0, 1, 0, 7)),
    ]
    notes = b"".join(struct.pack("<HH", record_type, len(data)) + data for record_type, data in records)
    end = struct.pack("<HH", 0x0A, 0)
    return xls([[1, 2]], edit=lambda stream: stream.removesuffix(end) + notes + end)


def notes_in_ods():
    note = "<office:annotation><date>2026</date><text:p>broke</text:p><text:p>here</text:p></office:annotation>"
    first_row = ods_row(ods_cell(1), ods_cell("2").replace("<text:p>", f"{note}<text:p>"))
    return ods_of_xml(first_row + ods_row() + ods_row(f"<table:table-cell>{note}</table:table-cell>"))


@pytest.mark.parametrize("write", [notes_in_xlsx, threads_in_xlsx, notes_in_xlsb, notes_in_xls, notes_in_ods])
def test_comments_are_named_and_the_first_is_quoted(write):
    assert read(write()) == [["1", "2"]]
    assert "not read: B1, A3. The first is “broke here”." in warnings_of(write())["cell_comments"]


def merged(rows, *areas):
    elements = "".join(f'<mergeCell ref="{area}"/>' for area in areas)
    end = "</sheetData>"
    return edited(xlsx(rows), SHEET, lambda xml: xml.replace(end, f"{end}<mergeCells>{elements}</mergeCells>"))


@pytest.mark.parametrize("value", ["broken", 0.9])
def test_a_cell_that_is_merged_across_both_lengths_is_named(value):
    data = merged([["bridge", "2024-T3", "6061-T6"], ["B7", 0.5, 0.5], ["B7", value]], "B3:C3")
    assert f"“{value}” in B3 is merged across" in warnings_of(data)["merged_columns"]


def test_merged_titles_headings_and_remarks_get_no_warning():
    block = [["Log of 2026"], ["bridge", "Length", None, "note"], ["B7", 0.5, 0.5, "new"], ["Checked in 2026"]]
    areas = ["A1:E1", "B2:C2", "D3:E3", "A4:E4", "A5:E5", "B6:C6", "D7:E7", "A8:E8"]
    assert not warnings_of(merged(block * 2, *areas))
