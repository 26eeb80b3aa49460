"""A workbook's cell is read as its user sees it, or else as a text that names it."""

import re
import struct

import pytest
import xlwt

from fli_app.exchange.tables.workbook import sheets_of
from fli_app.exchange.tables.workbooks.unreadable import is_unreadable_cell
from tests.support.workbooks import (
    SHEET,
    Shown,
    edited,
    ods_cell,
    ods_of_xml,
    ods_row,
    parts_of,
    read,
    warnings_of,
    xls,
    xlsb,
    xlsx,
    xlsx_of_xml,
    zipped,
)

FORMATS = [
    ("0%", 0.3, "30%"),
    ("0%", 0.07, "7%"),
    ("0%", -0.28512, "-28.512%"),
    ("0.0 %", 0.0012, "0.12 %"),
    ('0"%"', 30, "30%"),
    ("0\\%", 30, "30%"),
    ("0000", 17, "0017"),
    ('"AVLB-"000', 17, "AVLB-017"),
    ("\\B\\-00", 7, "B-07"),
    ("00-000", 2017, "02-017"),
    ('"AVLB-"@', "x7", "AVLB-x7"),
    ('0.0" mm"', 16.54321, "16.54321 mm"),
    ("0.0 mm", 16.5, "16.5 mm"),
    ('General" in"', 0.648, "0.648 in"),
    ('0.0" kN";-0.0" kN"', -5, "-5 kN"),
    ('#,##0" crossings"', 5000, "5000"),
    ("#,##0,", 12500, "12.5"),
    ("0.0,,", 1250000, "1.25"),
    ('0.0,"k"', 12500, "12500"),
    ("# ?/?", 0.648, "0.648"),
    ("# ??/16", 0.875, "0.875"),
    ('# ??/10" in"', 1.875, "1.875 in"),
    ("0.00E+00", 0.000123456789, "0.000123456789"),
    ("0.000", 12, "12"),  # not "12.000", which may be twelve thousand
    ("0.0", 0.123456789012345, "0.123456789012345"),
    ("#\\ ##0", 12500, "12500"),
    ("0.0;[Red](0.0)", -5, "-5"),
    ('_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)', 0, "0"),
    ('[>2]"broken";0.000', 3, "broken"),
    ('[>2]"broken";0.000', 0.6, "0.6"),
    ("d-mmm", 46211, "2026-07-08"),  # what becomes of a typed 7/8
    ("[$-409]d mmm yyyy h:mm", 46211.5, "2026-07-08 12:00:00"),
    ("yyyy-mm-dd", 20260630, "20260630"),
    ("mm:ss.0", 0.5, "12:00:00"),
    ("[h]:mm", 1.5, "36:00:00"),
    ("General", True, "TRUE"),
]


def with_prefix(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


WAYS_TO_WRITE_XML = {
    "usual": lambda xml: xml,
    "prefix": with_prefix,
    "single quotes": lambda xml: xml.replace('"', "'"),
    "address last": lambda xml: re.sub(r'<c (r="\w+")([^>]*)>', r"<c\2 \1>", xml),
    "no addresses": lambda xml: re.sub(r' r="\w+"', "", xml),
    "new lines": lambda xml: xml.replace("><", ">\n  <"),
    "spaces": lambda xml: xml.replace(' t="', '\n t = "').replace(' s="', '  s="'),
    "comment": lambda xml: xml.replace("</row>", '<!-- <c r="A1" t="e"><v>#N/A</v></c> --></row>'),
    "UTF-16": lambda xml: xml.replace("UTF-8", "UTF-16").encode("utf-16"),
    "wrong dimension": lambda xml: re.sub(r'dimension ref="[\w:]+"', 'dimension ref="A1:XFD1048576"', xml),
}


def prefixed_xlsx(rows, **options):
    return edited(xlsx(rows, **options), SHEET, with_prefix)


@pytest.mark.parametrize("write", [xlsx, prefixed_xlsx, xls, xlsb])
def test_a_cell_is_read_as_its_format_shows_it(write):
    data = write([[Shown(value, code)] for code, value, _text in FORMATS])
    assert read(data) == [[text] for _code, _value, text in FORMATS]
    assert list(warnings_of(data)) == ["scaled_numbers"]


@pytest.mark.parametrize(
    ("kind", "parts", "value", "text"),
    [
        ("percentage", "<number:number/><number:text>%</number:text>", 0.3, "30%"),
        ("number", "<number:number/><number:text>%</number:text>", 30, "30%"),
        ("number", '<number:text>B-</number:text><number:number number:min-integer-digits="4"/>', 17, "B-0017"),
        ("number", "<number:number/><number:text> mm</number:text>", 16.5, "16.5 mm"),
        ("number", '<number:number number:display-factor="1000"/>', 12500, "12.5"),
        ("number", "<number:fraction/>", 0.648, "0.648"),
        ("boolean", "<number:boolean/>", 1, "TRUE"),
    ],
)
def test_the_formats_of_ods_whether_a_cell_or_its_column_has_them(kind, parts, value, text):
    styles = (
        f'<number:{kind}-style style:name="N">{parts}</number:{kind}-style>'
        '<style:style style:name="parent" style:family="table-cell" style:data-style-name="N"/>'
        '<style:style style:name="own" style:family="table-cell" style:parent-style-name="parent"/>'
    )
    columns = '<table:table-column/><table:table-column table:default-cell-style-name="own"/>'
    row = ods_row(ods_cell(value, ' table:style-name="own"'), ods_cell(value))
    assert read(ods_of_xml(columns + row * 2, styles)) == [[text, text]] * 2


def test_the_values_of_ods():
    cells = {
        'office:value-type="percentage" office:value="0.3">': "30%",
        'office:value-type="boolean" office:boolean-value="false">': "FALSE",
        'office:value-type="date" office:date-value="2026-06-30T00:00:00">': "2026-06-30",
        'office:value-type="time" office:time-value="PT36H05M03S">': "36:05:03",
        '><office:annotation><text:p>no</text:p></office:annotation><text:p>a<text:s text:c="2"/>b</text:p>': "a  b",
        'table:formula="of:=2*75">': "uncalculated formula in F1: =2*75",
        'table:formula="of:=2*70" office:value-type="float" office:value="0">': "uncalculated formula in G1: =2*70",
        'table:formula="of:=[.A9]"><text:p/>': "",
        'office:value-type="string" calcext:value-type="error"><text:p>#N/A</text:p>': "#N/A in I1",
        'table:formula="of:=x" office:value-type="float" office:value="0"><text:p>Err:502</text:p>': "#ERR:502 in J1",
    }
    row = ods_row(*(f"<table:table-cell {cell}</table:table-cell>" for cell in cells))
    assert read(ods_of_xml(row)) == [list(cells.values())]


@pytest.mark.parametrize(
    ("headings", "text"),
    [(["a (mm)"], "16.5"), (["a", "mm"], "16.5"), (["a_mm"], "16.5"), (["a (in)"], "16.5 mm"), (["a"], "16.5 mm")],
)
def test_a_format_keeps_its_unit_unless_the_heading_has_the_same(headings, text):
    rows = [[heading] for heading in headings] + [[Shown(16.5, '0.0" mm"')]] * 2
    assert read(xlsx(rows))[-2:] == [[text]] * 2


@pytest.mark.parametrize("write", [xlsx, prefixed_xlsx, xls, xlsb])
@pytest.mark.parametrize(("from_1904", "day"), [(False, "2021-06-29"), (True, "2025-06-30")])
def test_dates_follow_the_calendar_of_the_workbook(write, from_1904, day):
    [sheet] = sheets_of(write([[Shown(44376, "dd/mm/yy"), 44376]], from_1904=from_1904), "in")
    assert (list(sheet.rows()), sheet.counts_days_from_1904) == ([[day, "44376"]], from_1904)


def test_the_calendar_of_ods():
    settings = (
        '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/></table:calculation-settings>'
    )
    assert sheets_of(ods_of_xml("", settings=settings), "in")[0].counts_days_from_1904


@pytest.mark.parametrize("rewrite", WAYS_TO_WRITE_XML.values(), ids=WAYS_TO_WRITE_XML)
def test_xlsx_reads_the_same_however_its_xml_is_written(rewrite):
    def add(_book, sheet):
        sheet.write_formula("A2", "=Z9", None, "#REF!")
        sheet.write_formula("B2", "=A1*2", None, 1.25)
        sheet.set_row(1, None, None, {"hidden": True})

    data = edited(xlsx([["a & b", Shown(0.3, "0%"), Shown(46211, "d-mmm")], [], ["=2*75"]], add), SHEET, rewrite)
    assert read(data) == [
        ["a & b", "30%", "2026-07-08"],
        ["#REF! in A2", "1.25"],
        ["uncalculated formula in A3: =2*75"],
    ]
    assert list(warnings_of(data)) == ["hidden_rows", "unreadable_cells"]


def test_strict_xlsx():
    data = xlsx_of_xml('<row><c r="A1" t="d"><v>2026-06-30T00:00:00Z</v></c><c r="B1" t="e"><v>#N/A</v></c></row>')
    usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
    parts = {name: re.sub(usual, rb"purl.oclc.org/ooxml/\1", xml) for name, xml in parts_of(data).items()}
    assert read(zipped(parts)) == [["2026-06-30", "#N/A in B1"]]


@pytest.mark.parametrize(
    ("cell", "calculation", "row"),
    [
        ("><f>2*75</f>", "", ["uncalculated formula in A1: =2*75"]),
        ("><f>2*75</f><v/>", "", ["uncalculated formula in A1: =2*75"]),
        (' t="str"><f>B1</f>', "", ["uncalculated formula in A1: =B1"]),
        ('><f t="shared" si="0"/><v></v>', "", ["uncalculated formula in A1"]),
        ('><f t="shared" si="0"/><v>0</v>', 'fullCalcOnLoad="true"', ["uncalculated formula in A1"]),
        ("><f>B1</f><v>0.0</v>", 'fullCalcOnLoad="1"', ["uncalculated formula in A1: =B1"]),
        ("><f>B1</f><v>0</v>", 'calcMode="manual"', ["uncalculated formula in A1: =B1"]),
        ("><f>B1</f><v>0</v>", "", ["0"]),
        ("><f>B1</f><v>150</v>", 'fullCalcOnLoad="1"', ["150"]),
        ("><v>0</v>", 'fullCalcOnLoad="1"', ["0"]),
        (' t="str"><f>""</f><v></v>', "", []),
        (' t="str"><f>""</f><v/>', 'fullCalcOnLoad="1"', []),
    ],
)
def test_a_formula_in_xlsx(cell, calculation, row):
    rows = read(xlsx_of_xml(f'<row r="1"><c r="A1"{cell}</c></row>', calculation))
    assert [text for cells in rows for text in cells] == row


def test_each_cell_of_an_uncalculated_array_formula_is_named():
    data = xlsx([], lambda _book, sheet: sheet.write_array_formula("A1:A2", "{=B1:B2}"))
    assert read(data) == [["uncalculated formula in A1: =B1:B2"], ["uncalculated formula in A2: =B1:B2"]]


def test_a_zero_among_the_true_results_of_a_script_is_read_with_a_warning():
    def add(_book, sheet):
        sheet.write_formula("A1", "=B1*2", None, 150)
        sheet.write_formula("A2", "=B2*2", None, 0)
        sheet.write_formula("A3", "=2*70")

    assert read(xlsx([], add)) == [["150"], ["0"], ["uncalculated formula in A3: =2*70"]]
    assert "formula in A2 " in warnings_of(xlsx([], add))["stale_formulas"]


def test_manual_calculation_is_warned_of_where_there_are_formulas():
    manual = 'calcMode="manual"'
    assert list(warnings_of(xlsx_of_xml('<row><c r="A1"><f>B1</f><v>2</v></c></row>', manual))) == ["stale_formulas"]
    assert not warnings_of(xlsx_of_xml('<row><c r="A1"><v>2</v></c></row>', manual))


def test_errors_and_formulas_in_xls():
    data = xls([[1], [None], [xlwt.Formula("2*75")]], lambda _book, sheet: sheet.row(1).set_cell_error(3, "#REF!"))
    assert read(data) == [["1"], ["", "", "", "#REF! in D2"], ["uncalculated formula in A3"]]


@pytest.mark.parametrize(("result", "rows"), [(bytes(8), [["1"], ["0"]]), (b"\3\0\0\0\0\0\xff\xff", [["1"]])])
def test_a_true_zero_or_empty_text_in_an_xls_that_a_spreadsheet_calculated(result, rows):
    def as_calculated(stream):
        backup, calculation_engine = struct.pack("<HHH", 0x40, 2, 0), struct.pack("<HHH", 0x1C1, 2, 0)
        return stream.replace(backup, calculation_engine).replace(b"\3\0\0\0\0\0\xff\xff", result)

    assert read(xls([[1], [xlwt.Formula("B1")]], edit=as_calculated)) == rows


def test_errors_and_formulas_in_xlsb():
    cells = [(3, b"\x17"), (11, b"\x07" + bytes(10)), (9, bytes(18)), (2, struct.pack("<i", 648 << 2 | 3))]
    assert read(xlsb([cells])) == [["#REF! in A1", "#DIV/0! in B1", "0", "6.48"]]


def test_the_texts_for_cells_without_a_value_are_known():
    assert all(map(is_unreadable_cell, ["#N/A in D4", "#DIV/0! in AB12", "uncalculated formula in A9: =2*75"]))
    assert not any(map(is_unreadable_cell, ["#17 in B4", "#N/A", "=1+1", "B-17"]))


def hide_in_xlsx(_book, sheet):
    sheet.set_row(1, None, None, {"hidden": True, "level": 1})
    sheet.set_row(50, None, None, {"hidden": True})
    sheet.set_column(1, 1, None, None, {"hidden": True})
    sheet.set_column(5, 16_383, None, None, {"hidden": True})


def hide_in_xls(_book, sheet):
    sheet.row(1).hidden = sheet.row(50).hidden = sheet.col(1).hidden = sheet.col(9).hidden = True


ROWS = [[1, 2], [3, 4], [5, 6]]
ODS_ROWS = [ods_row(*map(ods_cell, row)) for row in ROWS]
ODS_COLUMNS = '<table:table-column/><table:table-column table:visibility="collapse"/>'
HIDING = {
    "xlsx": lambda: xlsx(ROWS, hide_in_xlsx),
    "no height": lambda: edited(xlsx(ROWS, hide_in_xlsx), SHEET, lambda xml: xml.replace('hidden="1" o', 'ht="0" o')),
    "xls": lambda: xls(ROWS, hide_in_xls),
    "xlsb": lambda: xlsb(ROWS, hidden_row=1, hidden_column=1),
    "ods filter": lambda: ods_of_xml(
        ODS_COLUMNS + ODS_ROWS[0] + ODS_ROWS[1].replace("-row>", '-row table:visibility="filter">', 1) + ODS_ROWS[2]
    ),
    "ods group": lambda: ods_of_xml(
        f'{ODS_COLUMNS}{ODS_ROWS[0]}<table:table-row-group table:display="false">{ODS_ROWS[1]}'
        f"</table:table-row-group>{ODS_ROWS[2]}"
    ),
}


@pytest.mark.parametrize("write", HIDING.values(), ids=HIDING)
def test_hidden_rows_and_columns_are_read_and_named_unless_empty(write):
    assert read(write()) == [["1", "2"], ["3", "4"], ["5", "6"]]
    warnings = warnings_of(write())
    assert "others: 2. " in warnings["hidden_rows"]
    assert "others: B. " in warnings["hidden_columns"]


def test_many_hidden_rows_make_a_short_warning():
    def hide(_book, sheet):
        for row in (0, 1, 2, *range(4, 100, 2)):
            sheet.set_row(row, None, None, {"hidden": True})

    assert (
        "1–3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25 and 37 more."
        in warnings_of(xlsx([[1]] * 100, hide))["hidden_rows"]
    )


def test_a_cell_that_names_no_style_has_the_first():
    data = edited(xlsx([[46211]]), "xl/styles.xml", lambda xml: xml.replace('numFmtId="0"', 'numFmtId="16"'))
    assert read(data) == [["2026-07-08"]]
