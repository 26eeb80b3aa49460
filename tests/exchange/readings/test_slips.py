"""Slips in a readings file that would make a bridge look sounder, and the ordinary files that resemble them."""

from datetime import date

import pytest

from fli_app.exchange.readings.rows import ReadingsOptions, RowEvent
from fli_app.exchange.tables.table import PastedText
from fli_app.services.transfer import import_rows
from fli_app.services.transfer.import_rows import read_readings
from tests.exchange.readings.test_sheets import workbook

HEADINGS = ["bridge", "date", "event", "2024-T3 (in)", "6061-T6 (in)"]
HEADER = ",".join(HEADINGS)
START = "B7,2022-01-15,install,0.5,0.5\n"
SECOND = "B7,2023-06-30,reading,0.625,0.6875\n"
LOG = f"{HEADER}\n{START}{SECOND}"
ROWS = [["2022-01-15", "install", 0.5, 0.5], ["2023-06-30", "reading", 0.625, 0.6875]]
LATER_ROW = ["2024-01-13", "reading", 0.875, 0.9375]


def read(text, **options):
    return read_readings(PastedText(text), ReadingsOptions(**options))


def with_column(heading, last_row):
    return f"{HEADER},{heading}\n{START}{SECOND}B7,2024-01-13,{last_row}\n"


def only_problem(file):
    [problem] = file.problems
    return f"{problem.sheet} {problem.row}: {problem.message}".strip()


def warnings_of(file):
    assert file.problems == []
    return dict(file.warnings)


def names(file):
    assert file.problems == []
    return list(dict.fromkeys(row.name for row in file.rows))


def named_sheet(name, rows=ROWS):
    return [HEADINGS, *([name, *row] for row in rows)]


def bare_sheet(rows=ROWS):
    return [HEADINGS[1:], *rows]


@pytest.fixture
def read_book(tmp_path):
    return lambda sheets, **options: read_readings(workbook(tmp_path, sheets), ReadingsOptions(**options))


@pytest.mark.parametrize("heading", ["notes", "inspector", "weather"])
@pytest.mark.parametrize("cells", [",0.875,0.9375", "0.875,,15/16", ",0.875,0.9 in", ",0.875,broken"])
def test_a_length_that_has_shifted_is_refused(heading, cells):
    problem = only_problem(read(with_column(heading, f"reading,{cells}")))
    assert problem.startswith("4:")
    assert "shifted sideways" in problem


def test_one_length_beside_a_note_or_a_column_of_numbers_is_read():
    assert names(read(with_column("notes", "reading,,0.875,1.5 hours"))) == ["B7"]
    assert names(read(with_column("notes", "reading,-,0.875,0.9375"))) == ["B7"]
    assert names(read(f"{HEADER},temp\n{START.strip()},20.5\nB7,2024-01-13,reading,,0.875,21.5\n")) == ["B7"]


@pytest.mark.parametrize(
    ("is_warned", "notes"),
    [
        (True, ["2024 coupon broken", "Broken.", "both snapped", "no rust; 6061-T6 has failed", "broken coupon"]),
        (False, ["not broken", "2024 not broken", "broken lamp", "no coupon broken", "coupon cover broken"]),
        (False, ["lamp broken in 2024", "replace if coupon broken", "6061 nearly broken", "unbroken"]),
    ],
)
def test_a_note_that_tells_of_a_break(is_warned, notes):
    for note in notes:
        file = read(with_column("notes", f"reading,0.875,0.9375,{note}"))
        assert ("broken_in_note" in warnings_of(file)) == is_warned, note


def test_a_break_in_a_note_must_be_marked_on_the_same_coupon():
    assert not warnings_of(read(with_column("notes", "reading,broken,0.9375,2024 broken")))
    assert "row 4" in warnings_of(read(with_column("notes", "reading,broken,0.9375,6061 broken")))["broken_in_note"]


def test_a_date_before_1990_is_shown_as_year_and_day():
    warning = warnings_of(read(f"{HEADER}\nB7,1968-12-09,reading,0.6,0.7\n"))["early_dates"]
    assert "25181 as 9 Dec 1968, but as year and day of the year it is 30 Jun 2025" in warning


def test_dates_that_a_spreadsheet_may_have_swapped(read_book):
    def warnings_with(day):
        return warnings_of(read_book({"Log": named_sheet("B7", [["15/01/2022", *ROWS[0][1:]], [day, *ROWS[1][1:]]])}))

    assert "6 Mar 2023 should be 3 Jun 2023" in warnings_with(date(2023, 3, 6))["date_order"]
    assert not warnings_with(date(2023, 3, 16))
    assert not warnings_with("03/06/2023")


@pytest.mark.parametrize(
    ("form", "cell"),
    [
        ("YYYY-MM-DD hh:mm", "2023-06-03 10:00"),
        ("dd/mm/yy hh:mm:ss", "03/06/23 10:00:00"),
        ("yr/mo/day", "23/06/03"),
        ("year-month-day", "23-06-03"),
        ("mo/da/yr", "06/03/23"),
        ("ISO 8601", "2023-06-03"),
        ("ISO", "23-06-03"),
        ("DDD/YY", "154/23"),
        ("DDD/YY", "15423"),
    ],
)
def test_forms_of_dates_in_a_heading(form, cell):
    [row] = read(f"bridge,Date ({form}),2024-T3 (in),6061-T6 (in)\nB7,{cell},0.6,0.7\n").rows
    assert row.day == date(2023, 6, 3)


@pytest.mark.parametrize("name", ["B7 (cont.)", "B7 cont", "B7 - continued", "B7_2", "(Fort Hood)", "2nd Platoon"])
def test_the_rest_of_a_block_is_no_new_bridge(name):
    file = read(f"{HEADER}\n{START}{SECOND[2:]}{name},2024-01-13,reading,0.875,0.9375\n")
    assert only_problem(file).startswith("4:")
    assert f"“{name}”" in only_problem(file)


@pytest.mark.parametrize(
    "row", ["B8,2024-01-13,reading,0.9,1", "North,2024-01-13,install,0.5,0.5", "North,2022-05-13,reading,0.9,1"]
)
def test_the_block_of_another_bridge_is_read(row):
    assert len(names(read(f"{HEADER}\n{START}{SECOND[2:]}{row}\n"))) == 2


@pytest.mark.parametrize(("first", "second"), [("B7", "B7_2"), ("B7 p1", "B7 p2"), ("B7_1", "B7_2"), ("B7", "B7b")])
def test_a_further_sheet_is_no_new_bridge(read_book, first, second):
    assert read_book({first: bare_sheet(), second: bare_sheet([LATER_ROW])}).problems[-1].sheet == second


@pytest.mark.parametrize("tab", ["Query1", "coupon_log_v2", "Log A"])
def test_a_helper_sheet_names_no_bridge(read_book, tab):
    assert "is not taken for a bridge's" in only_problem(read_book({tab: bare_sheet()}))


def test_a_sheet_that_copies_readings_adds_no_bridge(read_book):
    assert names(read_book({"Readings": named_sheet("B7"), "Chart data": bare_sheet(), "Calc": bare_sheet()})) == ["B7"]
    assert "only repeats" in only_problem(read_book({"Readings": named_sheet("B7"), "Briefing": bare_sheet()}))


def test_a_column_of_names_that_was_copied_with_its_sheet(read_book):
    sheets = {"B7": named_sheet("B7"), "B8": named_sheet("B7", [LATER_ROW])}
    assert only_problem(read_book(sheets)).startswith("B8 2: The row says “B7”")
    assert "title_conflict" in warnings_of(read_book(sheets, sheet="B8"))
    assert names(read_book({"B7": named_sheet("B7"), "Depot 2": named_sheet("B8")})) == ["B7", "B8"]


@pytest.mark.parametrize(
    ("is_warned", "titles"),
    [
        (True, ["All lengths in mm", "Units: millimetres", "Bridge: B8"]),
        (False, ["All lengths in inches", "Bridge: B7", "Bridge: all", "All dates dd/mm/yyyy", "Read to 0.5 mm"]),
    ],
)
def test_a_title_that_goes_against_the_columns(is_warned, titles):
    for title in titles:
        assert ("title_conflict" in warnings_of(read(f"{title}\n{LOG}"))) == is_warned, title


def test_a_remark_in_a_title_is_no_part_of_the_name():
    table = "date,2024-T3 (in),6061-T6 (in)\n2023-06-30,0.6,0.7\n"
    text = f"Bridge: B7 (30% life used before)\n{table}"
    assert "more than a name" in only_problem(read(text))
    assert "30% life" in warnings_of(read(text, name="B7"))["unused_cells"]
    assert "more than a name" in only_problem(read(f"Bridge: B6\n{table}Bridge: B7 (at the depot)\n2024-06-30,0.6,0.7"))
    assert names(read(f"Bridge: B7\n{table}Bridge: B7 (cont.)\n2024-06-30,0.8,0.9\n")) == ["B7"]


@pytest.mark.parametrize(
    "row", ["Jun 2099,planned,,", *(f"2099-06-30,,{cell},{cell}" for cell in ("#N/A", "___", "?"))]
)
def test_a_planned_row_may_be_vague(row):
    assert "row 4" in warnings_of(read(f"{LOG}B7,{row}\n"))["planned_rows"]


@pytest.mark.parametrize("row", ["Jun 2099,reading,,", "2023-09-30,,?,?", "2099-06-30,,0.9x,?", "Jun 2099,planned,1,1"])
def test_any_other_vague_row_is_refused(row):
    assert read(f"{LOG}B7,{row}\n").problems


def test_a_sheet_of_service_needs_no_lengths(read_book):
    service = [["bridge", "date", "event", "unmeasured life (%)"], ["B7", "2022-01-15", "service", 30]]
    row = read_book({"Readings": named_sheet("B7"), "Prior service": service}).rows[-1]
    assert (row.event, row.extras.life) == (RowEvent.SERVICE, 0.3)


def test_a_unit_holds_for_the_rest_of_its_block_only():
    text = "bridge,date,2024-T3,6061-T6,unit\nB7,2022-06-30,12.7,13,mm\n,2023-06-30,25.4,26,\n"
    assert [row.al2024 for row in read(text).rows] == [0.5, 1]
    assert "with no unit" in only_problem(read(f"{text}B8,2022-06-30,0.6,-,\n"))


@pytest.mark.parametrize(("unit", "cell"), [("N/mm2", "68.95"), ("N/mm²", "68.95 N/mm^2")])
def test_newtons_per_square_millimetre(unit, cell):
    [row] = read(f"{HEADER},pre-crack stress ({unit})\n{START.strip()},{cell}\n").rows
    assert row.precrack_stress == pytest.approx(10, abs=0.001)


@pytest.mark.parametrize(("cell", "inches"), [("¾", 0.75), ("1¼", 1.25)])
def test_fractions_in_a_windows_code_page(tmp_path, cell, inches):
    path = tmp_path / "in.csv"
    path.write_text(f"{HEADER}\nB7,2023-06-30,reading,{cell},1\n", encoding="cp1252")
    assert read_readings(path).rows[0].al2024 == inches


@pytest.mark.parametrize("column", range(6))
def test_an_uncalculated_formula_is_named_in_any_column(read_book, column):
    row = ["B7", *ROWS[0], 30]
    row[column] = "=10*3"
    problem = only_problem(read_book({"Log": [[*HEADINGS, "unmeasured life (%)"], ["B7", *ROWS[1]], row]}))
    assert f"formula in {'ABCDEF'[column]}3: =10*3”. Recalculate" in problem


def test_a_second_header_is_the_only_problem_below_it():
    in_mm = f"{HEADER.replace('(in)', '(mm)')}\nB8,2022-01-15,install,12.7,12.7\n"
    assert only_problem(read(LOG + in_mm)).startswith("4: It is a second header")


def test_dates_in_two_orders_are_named():
    problem = only_problem(read(f"{HEADER}\nB7,15/01/2022,,0.6,0.7\nB7,1/13/2023,,0.7,0.8\n"))
    assert "“15/01/2022” in row 2, and “1/13/2023” in row 3" in problem


def test_only_the_top_of_a_loggers_file_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(import_rows, "_ROWS_OF_UNKNOWN_TEXT", 50)
    (tmp_path / "in.csv").write_text("t,SG1,SG2\n" + "0.1,2.5,3.5\n" * 2000)
    rows_read = []
    file = read_readings(tmp_path / "in.csv", progress=lambda _stage, done, _total: rows_read.append(done))
    assert "no column for: date" in file.problems[0].message
    assert max(rows_read) <= 50
