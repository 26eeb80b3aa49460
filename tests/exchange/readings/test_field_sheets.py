"""Sheets as inspectors keep them: with fractions of an inch, planned visits, and one name for a block of rows."""

import pytest

from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.table import PastedText
from fli_app.services.transfer.import_rows import check_readings_table, read_readings, read_readings_tables
from tests.support.records import HEADER

START = "B-1,2022-01-15,install,0.5,0.5,,,\n"
BLOCK = ",2022-01-15,install,0.5,0.5,,,\n,2022-04-16,reading,0.53,0.55,,,\n,2022-07-16,reading,0.57,0.6,,,\n"
LAB = "assembly,cycles,2024-T3 (in),6061-T6 (in),applied stress (ksi)\nA,0,0.5,0.5,\n"


def read(text, **options):
    return read_readings(PastedText(text), ReadingsOptions(**options))


def only_problem(text, **options):
    [problem] = read(text, **options).problems
    return problem.row, problem.message


def with_length(cell, heading="2024-T3 (in)"):
    return f"bridge;date;{heading};6061-T6 (in)\nB;2025-06-30;{cell};0.7\n"


@pytest.mark.parametrize(
    ("inches", "cells"),
    [
        (0.875, ["7/8", '7/8"', "7/8 in", "7/8in.", "⅞", "⅞″", "7 / 8", "7⁄8", "0 7/8", "28/32", "'7/8", "875/1000"]),
        (1.125, ["1 1/8", "1-1/8", "1 - 1/8", '1-1/8"', "1⅛", "1 ⅛", "1¹⁄₈", "1⅛ broken", "1 1/8 (broken)"]),
        (1.0625, ["1¹⁄₁₆", "1\xa01/16"]),
    ],
)
def test_fractions_of_an_inch(inches, cells):
    assert [read(with_length(cell)).rows[0].al2024 for cell in cells] == [inches] * len(cells)


def test_fractions_need_no_unit_and_may_be_an_accuracy():
    [row] = read("bridge,date,2024-T3,6061-T6,accuracy\nB,2025-06-30,7/8,15/16,±1/64\n").rows
    assert (row.al2024, row.al6061, row.accuracy) == (7 / 8, 15 / 16, 1 / 64)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_length("7/8", "2024-T3 (mm)"), "Only inches"),
        ("bridge,date,2024-T3,6061-T6,unit\nB,2025-06-30,7/8,17,mm\n", "Only inches"),
        (with_length("7/8/25"), "not a number"),
        (with_length("0.6/0.7"), "not a number"),
        (with_length("16/17"), "no usual fraction"),
        (with_length("11/8"), "as in 1 1/8"),
        (with_length("2025-07-08"), "makes a date of a fraction"),
        (with_length("30%"), "not a number"),
        ("bridge,date,2024-T3 (in),6061-T6 (in)\n,,mil,in\nB,2025-06-30,0.6,0.7\n", "two units"),
        (with_length("648", "2024-T3 (mil)"), "in or mm"),
        ("bridge date 2024-T3 (in) 6061-T6 (in) notes\nB 2025-06-30 7/8 1 1/8\n", "Write as 1-1/8"),
    ],
)
def test_what_only_looks_like_a_length_is_refused(text, cause):
    assert cause in only_problem(text)[1]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("B-1,2099-06-01,,,,,,", "row 3."),
        ("B-1,2099-06-01,reading,-,n/a,9000,Ann,check for broken coupons", "row 3."),
        ("B-1,2099-06-01,planned,,,,,", "row 3."),
        ("B-1,2099-06-01,,TBD,TBD,,,", "row 3."),
        ("B-1,2099-06-01,install,,,,,", "row 3."),
        (",2099-06-01,,,,,,", "row 3."),
        ("B-1,2023-06-01,reading,,,,,flooded", "The date is past in row 3"),
        ("B-2,2099-06-01,,,,,,", "Nothing is added for “B-2”"),
    ],
)
def test_a_planned_row_is_left_out_and_named(row, said):
    file = read(f"{HEADER}{START}{row}\n")
    assert (file.problems, len(file.rows), said in dict(file.warnings)["planned_rows"]) == ([], 1, True)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("B-1,2023-06-01,,,,9000,,", "it has crossings"),
        ("B-1,2023-06-01,,,,,,both broken", "its note is “both broken”"),
        ("B-1,2023-06-01,,,,,0.7,0.8", "moved sideways"),
        ("B-1,2023-06-01,install,,,,,", "needs both crack lengths"),
        ("B-1,2099-06-01,planned,0.7,0.8,,,", "The event is “planned”"),
    ],
)
def test_a_row_without_lengths_that_records_something_is_refused(row, cause):
    number, message = only_problem(f"{HEADER}{START}{row}\n")
    assert (number, cause in message) == (3, True)


def test_a_file_of_planned_rows_alone_is_refused():
    assert "only planned rows" in only_problem(HEADER + "B-1,2099-06-01,,,,,,\n")[1]


def test_a_labs_planned_counts_are_left_out_but_no_stress_between_readings():
    file = read(LAB + "A,1000,0.55,0.56,20\nA,2000,,,20\nA,3000,,,20\n")
    assert (len(file.rows), "rows 4–5" in dict(file.warnings)["planned_rows"]) == (2, True)
    assert "applied stress" in only_problem(LAB + "A,1000,,,30\nA,2000,0.55,0.56,20\n")[1]


def newest_first(block):
    return "".join(reversed(block.splitlines(keepends=True)))


NO_NAMES = HEADER.removeprefix("bridge,")
BARE_BLOCK = BLOCK[1:].replace("\n,", "\n")
BLOCKS = {
    "on the first row": f"{HEADER}B-1{BLOCK}B-2{BLOCK}",
    "with an empty row between": f"{HEADER}B-1{BLOCK}\nB-2{BLOCK}",
    "with the header repeated": f"{HEADER}B-1{BLOCK}{HEADER}B-2{BLOCK}",
    "newest first": f"{HEADER}B-1{newest_first(BLOCK)}B-2{newest_first(BLOCK)}",
    "double spaced": f"{HEADER}B-1{BLOCK}B-2{BLOCK}".replace("\n", "\n\n"),
    "alone above": f"{HEADER}B-1,,,,,,,\n{BLOCK}\nB-2\n\n{BLOCK}",
    "alone above a header": f"{HEADER}B-1\n{BLOCK}B-2\n{HEADER}{BLOCK}",
    "alone above each header": f"B-1\n{HEADER}{BLOCK}B-2\n{HEADER}{BLOCK}",
    "in titles": f"Bridge: B-1\n{HEADER}{BLOCK}Bridge B-2\n{BLOCK}",
    "in titles, with no column": f"Bridge: B-1\n{NO_NAMES}{BARE_BLOCK}\nBridge:,B-2\n{NO_NAMES}{BARE_BLOCK}",
    "in titles below the header": f"{NO_NAMES}Bridge: B-1\n{BARE_BLOCK}Bridge: B-2\n{BARE_BLOCK}",
}


@pytest.mark.parametrize("kind", BLOCKS)
def test_a_name_holds_for_its_block(kind):
    file = read(BLOCKS[kind])
    assert (file.problems, [row.name for row in file.rows]) == ([], 3 * ["B-1"] + 3 * ["B-2"])
    assert "is of B-2" in dict(file.warnings)["names_filled_down"]


def test_a_block_goes_on_over_a_change_of_coupons_and_in_a_lab():
    file = read(f"{HEADER}B-1{BLOCK},2022-07-16,install,0.5,0.5,,,\n,2022-09-01,,0.52,0.53,,,\n")
    assert [row.name for row in file.rows] == 5 * ["B-1"]
    assert [row.name for row in read(LAB + ",1000,0.55,0.56,20\n").rows] == ["A", "A"]
    assert "does not follow on" in only_problem(LAB + ",1000,0.55,0.56,20\n,0,0.5,0.5,\n")[1]


LATER = ",2023-01-01,,0.7,0.8,,,\n"


@pytest.mark.parametrize(
    ("rows", "number", "cause"),
    [
        (f"B-1{BLOCK}-{LATER}", 5, "Write it out in full"),
        (BLOCK, 2, "The bridge is empty."),
        (f"B-1{BLOCK}{BLOCK}", 5, "does not follow on"),
        (f"B-1{LATER}{BLOCK}", 3, "does not follow on"),
        (f"B-1{LATER}{LATER}", 3, "does not follow on"),
        (f"B-1{BLOCK}{HEADER}{LATER}", 6, "Row 5 (“bridge”) may start another block"),
        (f"B-1{BLOCK}\n{LATER}", 6, "The empty row"),
        (f"B-1{BLOCK}Repainted\n{LATER}", 6, "“Repainted”"),
        (f"B-1\n{BLOCK}Pair 2\n{LATER}", 7, "“Pair 2”"),
        (f"{START}B-1,2022-04-16,,0.6,0.6,,,\n{LATER}", 4, "may have been forgotten"),
        (f"{START}{START.replace('B-1', 'B-2')}B-1,2022-04-16,,0.6,0.6,,,\n{LATER}", 5, "may have been forgotten"),
    ],
)
def test_a_name_is_not_carried_into_what_may_be_another_block(rows, number, cause):
    problem = read(HEADER + rows).problems[0]
    assert (problem.row, cause in problem.message) == (number, True), problem


def test_a_second_table_without_a_title_is_not_the_first_bridges():
    assert "dates start again" in only_problem(f"Bridge: B-1\n{NO_NAMES}{BARE_BLOCK}{NO_NAMES}{BARE_BLOCK}")[1]
    assert "side by side" in read(f"{HEADER.strip()},{HEADER}{START.strip()},{START}").problems[0].message


def test_the_given_bridge_fills_every_empty_name_but_not_another_bridges_block():
    assert [row.name for row in read(HEADER + BLOCK + BLOCK, name="B-1").rows] == 6 * ["B-1"]
    for kind in ("on the first row", "alone above"):
        assert "the file was given as “B-1”" in only_problem(BLOCKS[kind], name="B-1")[1]


@pytest.mark.parametrize("title", ["title\n", "Site,Depot\n", "Gauge,1.5\n", "a,b,c,d,e,f,g,h\n"])
def test_a_header_that_comes_too_late_is_one_problem(title):
    number, message = only_problem(title * 121 + HEADER + START)
    assert (number, f"No header was found in the first {limits.HEADER_ROWS} rows" in message) == (122, True)


def test_unknown_headings_over_many_rows_are_still_named():
    assert "not known: Seen, Left" in read("Seen,Left,Right\n" + "2022-01-15,0.5,0.5\n" * 200).problems[0].message


def test_a_long_value_is_refused_by_its_limit():
    assert f"limit of {limits.LONGEST_VALUE} characters" in only_problem(with_length("1" * 10_000 + "x"))[1]


@pytest.mark.parametrize("cell", ["1" * 99_000 + "x", "." * 99_000 + "x1", "in " * 33_000 + "(1"], ids=range(3))
def test_a_long_cell_in_any_column_gives_short_messages(cell):
    headings = [f"{column} (in)" if column[0].isdigit() else column for column in ReadingsColumn]
    [table] = read_readings_tables(PastedText("\t".join(headings) + "\nB\t\t2022-01-15\ttraffic\nB\n"))
    for column in table.columns:
        column[1] = cell
    file = check_readings_table(table)
    assert 0 < max(len(problem.message) for problem in file.problems) < 200
