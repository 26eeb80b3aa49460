"""A workbook with one sheet for each bridge is one import."""

import openpyxl
import pytest

from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings

INCHES = ["date", "event", "2024-T3 (in)", "6061-T6 (in)"]
FIRST = [["2025-01-13", "install", 0.5, 0.5], ["2025-06-30", "reading", 0.648, 0.699]]
SHEET = [INCHES, *FIRST]


def workbook(folder, rows_by_sheet):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in rows_by_sheet.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "in.xlsx")
    return folder / "in.xlsx"


@pytest.fixture
def read(tmp_path):
    return lambda sheets, **options: read_readings(workbook(tmp_path, sheets), ReadingsOptions(**options))


def names(file):
    assert file.problems == []
    return list(dict.fromkeys(row.name for row in file.rows))


def test_each_sheet_has_its_own_name_columns_and_unit(read):
    in_mm = [["Bridge:", "AVLB-018"], [], ["6061-T6 (mm)", "2024-T3 (mm)", "Date"], [25.4, 12.7, "30/06/2025"]]
    with_names = [["bridge", *INCHES], ["B-3", *FIRST[0]]]
    file = read({"AVLB-017": SHEET, "Sheet2": in_mm, "2025": with_names, "North": SHEET})
    assert names(file) == ["AVLB-017", "AVLB-018", "B-3", "North"]
    assert [(row.place, row.al2024, row.al6061) for row in file.rows[2:3]] == [(("Sheet2", 4), 0.5, 1.0)]
    assert [(code, "AVLB-017, AVLB-018, North" in message) for code, message in file.warnings] == [
        ("names_from_sheets", True)
    ]


@pytest.mark.parametrize(
    "name",
    [
        "Sheet1",
        "Tabelle2",
        "2025",
        "Q1 2025",
        "June",
        "2025-06-30",
        "Data",
        "Pair 2",
        "B-1 (2)",
        "B-1 2025",
        "B-1 east",
    ],
)
def test_a_name_that_may_be_no_bridges_is_refused(read, name):
    [problem] = read({"B-1": SHEET, name: SHEET}).problems
    assert (problem.sheet, problem.option, name in problem.message) == (name, "name", True)


def test_a_title_that_was_copied_with_its_sheet_is_refused(read):
    titled = [["Bridge: AVLB-017"], *SHEET]
    [problem] = read({"17": titled, "AVLB-018": titled}).problems
    assert (problem.sheet, "Its title says “AVLB-017”" in problem.message) == ("AVLB-018", True)
    assert [problem.sheet for problem in read({"17": titled, "AVLB-018": titled}, name="AVLB-017").problems] == [
        "AVLB-018"
    ]


def test_the_given_bridge_is_that_of_every_sheet(read):
    assert names(read({"2024": SHEET, "2025": SHEET}, name="B-1")) == ["B-1"]
    [problem] = read({"B-1": SHEET, "B-2": SHEET}, name="B-1").problems
    assert (problem.sheet, "given as “B-1”" in problem.message) == ("B-2", True)


def test_one_sheet_can_be_chosen(read):
    file = read({"B-1": SHEET, "B-2": SHEET}, sheet="b-2")
    assert (names(file), "These were not: B-1." in dict(file.warnings)["unused_sheets"]) == (["B-2"], True)
    file = read({"B-1": SHEET, "B-2": SHEET}, sheet="B-2", name="Other")
    assert (names(file), "says “B-2”" in dict(file.warnings)["names_from_sheets"]) == (["Other"], True)


def test_summaries_forms_and_lists_are_named_and_not_read(read):
    file = read(
        {
            "Summary": [["bridge", *INCHES], ["B-1", "2025-06-30", "", 0.65, 0.7]],
            "Fleet": [["bridge", "bridge unit", "notes"], ["B-1", "Depot 4", "steel"]],
            "B-1": SHEET,
            "B-2": [INCHES],
            "Sheet5": [INCHES, ["", "install", 0.5, 0.5], ["", "reading"]],
            "Template": SHEET,
            "Empty": [],
            "B-3": SHEET,
        }
    )
    assert names(file) == ["B-1", "B-3"]
    assert "These were not: Summary, Fleet, B-2, Sheet5, Template." in dict(file.warnings)["unused_sheets"]


def test_what_another_sheet_copies_is_imported_once(read, workspace):
    traffic = [["date", "event", "crossings", "vehicle (tons)"], *2 * [["2025-06-30", "traffic", 1, 70]]]
    copy = [["bridge", *INCHES], ["B-1", *FIRST[1]]]
    counted = [[*INCHES, "crossings"], FIRST[0], [*FIRST[1], 5000]]
    sheets = {"Now": copy, "B-1": counted, "B-1 traffic": traffic, "Log B-1": traffic}
    plan = import_readings(workspace, read(sheets))
    assert ([reading.cycles for reading in plan.readings], len(plan.traffic)) == ([5000], 2)
    assert not import_readings(workspace, read(sheets))


def test_problems_and_warnings_name_the_sheet_and_the_row(fli, tmp_path):
    path = workbook(tmp_path, {"B-1": SHEET, "B-2": [*SHEET, ["2025-09-01", "reading", 9, 0.8]]})
    assert "Sheet “B-2”, row 4: 2024-T3" in fli("import", path, status=1).stderr
    path = workbook(tmp_path, {"B-1": SHEET, "B-2": [*SHEET, ["2099-09-01"]]})
    assert "Sheet “B-2”: Left out as planned, with no crack lengths: row 4." in fli("import", path).stdout


def test_an_answer_or_another_sheet_settles_what_a_sheet_leaves_open(read):
    bare = [["date", "2024-T3", "6061-T6"], ["03/04/2025", 12.7, 25.4]]
    file = read({"B-1": [INCHES, ["30/06/2025", "", 0.6, 0.7]], "B-2": bare}, unit="mm")
    assert [(row.day.month, row.al2024) for row in file.rows] == [(6, 0.6), (4, 0.5)]
    assert "day first, as those of other sheets" in dict(file.warnings)["date_order"]


def test_a_cell_beyond_the_last_heading_is_named(read):
    file = read({"B-1": [INCHES, FIRST[0], [*FIRST[1], None, None, 30]]})
    assert "column 7 (from row 3)" in dict(file.warnings)["unused_columns"]
