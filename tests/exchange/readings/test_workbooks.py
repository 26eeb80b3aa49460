import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fli_app import FliError
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables.table import PastedText
from fli_app.services.transfer.import_rows import read_readings
from tests.exchange.readings.test_text_files import CLEAN, SAME, values

HEADINGS = ["Bridge ID", "Inspection Date", "Event", "2024-T3 [in]", "6061-T6 [in]", "Crossings", "Inspector", "Notes"]
CELLS = [
    ["B-17", date(2026, 1, 12), "install", 0.5, 0.5, None, "Ann", None],
    ["B-17", datetime(2026, 6, 30, 14, 5), "reading", 0.648, "0,699", 5000, "Ann", "dry"],
    ["B-21", 46237, "reading", 0.61, 0.64, 12500.0, "Bo", None],
]
TITLED = [["Crack readings"], [], HEADINGS, *CELLS]


def xlsx(path, rows=TITLED, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(path)
    return path


def xls(path):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YY")
    sheet = book.add_sheet("Readings")
    for r, row in enumerate(TITLED):
        for c, value in enumerate(row):
            sheet.write(r, c, value, *[as_date] * isinstance(value, date))
    book.save(path)
    return path


def ods(path, change=lambda cells: None):
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Readings")
    for row in TITLED:
        sheet.addElement(line := table.TableRow())
        for value in row or [None]:
            if isinstance(value, date):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            elif isinstance(value, str):
                (cell := table.TableCell(valuetype="string")).addElement(text.P(text=value))
            else:
                cell = table.TableCell() if value is None else table.TableCell(valuetype="float", value=value)
            line.addElement(cell)
    change(sheet.getElementsByType(table.TableCell))
    document.spreadsheet.addElement(sheet)
    document.save(path)
    return path


def second_sheet(book, rows=TITLED, state="visible"):
    sheet = book.create_sheet("Other", 0)
    sheet.sheet_state, book.active = state, 1
    for row in rows:
        sheet.append(row)


def to_1904(book):
    book.epoch = CALENDAR_MAC_1904
    book.active["B6"] = 46237 - 1462  # a bare count of days starts four years later too


@pytest.fixture
def clean():
    return values(read_readings(PastedText(CLEAN)))


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_workbook_gives_the_rows_of_the_clean_file_whatever_its_name(tmp_path, write, clean):
    file = read_readings(write(tmp_path / "in.csv"))
    assert (values(file), [row.number for row in file.rows]) == (clean, [4, 5, 6])


@pytest.mark.parametrize(
    "change",
    [
        lambda book: book.active.merge_cells("A4:A5"),
        to_1904,
        lambda book: setattr(book.active.row_dimensions[5], "hidden", True),
        lambda book: book.active.move_range("A1:H6", 3, 2),
        lambda book: book.active.cell(5, 12, "a remark at the side"),
        lambda book: setattr(book.active.cell(1_048_576, 16_384), "number_format", "0.0"),
        lambda book: second_sheet(book, [["Read me"], ["bridge", "its name"], ["date", "of the reading"]]),
        lambda book: second_sheet(book, TITLED[:4], "hidden"),
    ],
    ids=["merged", "1904", "hidden row", "offset", "stray cell", "far format", "cover sheet", "hidden sheet"],
)
def test_the_ways_of_a_workbook(tmp_path, change, clean):
    path = tmp_path / "in.xlsx"
    assert values(read_readings(xlsx(path, change=change))) == clean


def test_a_name_that_is_merged_downwards_in_ods(tmp_path, clean):
    def merge(cells):
        upper, lower = (cell for cell in cells if str(cell) == "B-17")
        upper.setAttribute("numberrowsspanned", 2)
        lower.parentNode.insertBefore(table.CoveredTableCell(), lower)
        lower.parentNode.removeChild(lower)

    assert values(read_readings(ods(tmp_path / "in.ods", merge))) == clean


def test_numbers_that_were_typed_as_text_with_thousands_points(tmp_path, clean):
    rows = [line.split(";") for line in SAME["thousands points"].splitlines()]
    assert values(read_readings(xlsx(tmp_path / "in.xlsx", rows))) == clean


def test_readings_on_two_sheets_are_read_together_or_one_is_chosen(tmp_path):
    path = xlsx(tmp_path / "in.xlsx", change=lambda book: second_sheet(book, TITLED[:4]))
    assert [row.sheet for row in read_readings(path).rows] == ["Other", "Sheet", "Sheet", "Sheet"]
    with pytest.raises(FliError, match="no filled sheet named"):
        read_readings(path, ReadingsOptions(sheet="third"))
    file = read_readings(path, ReadingsOptions(sheet="other"))
    assert (len(file.rows), [note.code for note in file.warnings]) == (1, ["unused_sheets"])


@pytest.mark.parametrize(("cell", "value"), [("D5", "#REF!"), ("E5", "=D5*1.08"), ("F5", 333.333), ("D5", True)])
def test_a_faulty_cell_is_not_taken_for_an_empty_one(tmp_path, cell, value):
    path = xlsx(tmp_path / "in.xlsx", change=lambda book: book.active.__setitem__(cell, value))
    [problem] = read_readings(path).problems
    assert (problem.row, str(value).upper() in problem.message) == (5, True)


def test_a_workbook_that_is_damaged_or_too_large_is_refused(tmp_path):
    path = xlsx(tmp_path / "in.xlsx")
    (tmp_path / "cut.xlsx").write_bytes(path.read_bytes()[:2000])
    with pytest.raises(FliError, match="is damaged"):
        read_readings(tmp_path / "cut.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("x", "w") as big:
        for _ in range(201):
            big.write(bytes(1_000_000))
    with pytest.raises(FliError, match="when unpacked, over the limit of 200 MB"):
        read_readings(path)
