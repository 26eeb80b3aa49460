"""Dates are read in the form that the heading, the column or the user gives, and never guessed silently."""

from datetime import date

import pytest

from fli_app.exchange.readings import day_numbers
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables.table import PastedText
from fli_app.services.transfer.import_rows import check_readings_table, read_readings, read_readings_tables

DAYS = [date(2025, 1, 13), date(2025, 6, 30), date(2026, 1, 12)]


@pytest.fixture(autouse=True)
def in_2026(monkeypatch):
    """Which years are likely depends on the present one."""

    class Day(date):
        @classmethod
        def today(cls):
            return date(2026, 12, 1)

    monkeypatch.setattr(day_numbers, "date", Day)


def text_of(heading, cells, below=""):
    lines = [f"bridge\t{heading}\t2024-T3 (in)\t6061-T6 (in)"]
    if below:
        lines.append(f"\t{below}\t\t")
    lines += [f"B\t{cell}\t0.6\t0.7" for cell in cells.split()]
    return PastedText("\n".join(lines) + "\n")


def read(heading, cells, below="", order=None):
    return read_readings(text_of(heading, cells, below), ReadingsOptions(date_order=order))


def outcome(file):
    assert file.problems == []
    return [row.day for row in file.rows], [warning.code for warning in file.warnings]


STATED = {
    "YY-MMM-DD": "25-JAN-13 25-JUN-30 26-JAN-12",
    "YYMMMDD": "25JAN13 25JUN30 26JAN12",
    "DD-MMM-YY": "13-JAN-25 30-JUN-25 12-JAN-26",
    "DD-MON-YY": "13-JAN-25 30-JUN-25 12-JAN-26",
    "MMM-DD-YY": "JAN-13-25 JUN-30-25 JAN-12-26",
    "DDMMMYY": "13JAN25 30JUN25 12JAN26",
    "YYMMDD": "250113 250630 260112",
    "yyMMdd": "250113 250630 260112",
    "DDMMYY": "130125 300625 120126",
    "MMDDYY": "11325 63025 11226",
    "MMDDYYYY": "01132025 6302025 1122026",
    "DDMMYYYY": "13012025 30062025 12012026",
    "D/M/Y": "13/1/25 30/6/25 12/1/26",
    "Y/M/D": "25/1/13 25/6/30 26/1/12",
    "yyyy-dd-mm": "2025-13-01 2025-30-06 2026-12-01",
    "JJ.MM.TT": "25.01.13 25.06.30 26.01.12",
    "AA/MM/JJ": "25/01/13 25/06/30 26/01/12",
    "year first": "25/01/13 25/06/30 26/01/12",
    "YYDDD": "25013 25181 26012",
    "YYYYDDD": "2025013 2025181 2026012",
    "YY-DDD": "25-013 25-181 26-012",
    "YYYY.DDD": "2025.013 2025.181 2026.012",
    "Julian": "25013 25181 26012",
    "Excel serial": "45670 45838 46034",
}


@pytest.mark.parametrize("form", STATED)
def test_the_form_in_or_under_the_heading_is_used(form):
    assert outcome(read(f"Date ({form})", STATED[form])) == (DAYS, [])
    assert outcome(read("Date", STATED[form], below=form)) == (DAYS, [])


@pytest.mark.parametrize("heading", ["Julian date", "JulianDate", "DOY", "ordinal date", "YYYYDDD", "date_yyyyddd"])
def test_headings_of_year_and_day(heading):
    assert outcome(read(heading, "2025013 2025-181 2026/012")) == (DAYS, [])


@pytest.mark.parametrize(
    ("form", "month"),
    [
        *(
            (form, 4)
            for form in (
                "TT.MM.JJ",
                "JJ/MM/AAAA",
                "dd/mm/aaaa",
                "gg/mm/aa",
                "DD-MM-JJJJ",
                "jour/mois/année",
                "day first",
                "UK",
            )
        ),
        *((form, 3) for form in ("US", "U.S. format", "month first", "M/D/Y", "month/day/year", "MDY")),
    ],
)
def test_a_heading_settles_day_and_month(form, month):
    assert read(f"Date ({form})", "03/04/2026").rows[0].day.month == month


@pytest.mark.parametrize(
    "cells", ["25013 25181 26012", "2025013 2025181 2026012", "25-013 25-181 26-012", "5013 5181 6012"]
)
def test_year_and_day_is_found_from_the_column_and_shown_by_an_example(cells):
    file = read("date", cells)
    assert outcome(file) == (DAYS, ["day_numbers"])
    assert f"{cells.split()[0]} is 13 Jan 2025" in file.warnings[0].message


def test_serials_are_remarked_on_only_where_they_could_be_year_and_day():
    assert outcome(read("date", "45670 45838 46034")) == (DAYS, [])
    assert outcome(read("date", "46034")) == (DAYS[2:], ["day_numbers"])


def test_serials_count_from_1904_where_the_sheet_says_so():
    [table] = read_readings_tables(text_of("date", "44208 44376 44572"))
    table.sheet = table.sheet._replace(counts_days_from_1904=True)
    assert outcome(check_readings_table(table)) == (DAYS, [])


@pytest.mark.parametrize(
    ("heading", "cells", "order", "first_day"),
    [
        ("date", "35100 35200", "serial", date(1996, 2, 5)),
        ("date", "35100 35200", "year-day", date(2035, 4, 10)),
        ("date", "25181 25400", "serial", date(1968, 12, 9)),
        ("date", "1012 1105", "year-day", date(2021, 1, 12)),
        ("date", "250113 250630", "ymd", DAYS[0]),
        ("date", "130125 10225", "dmy", DAYS[0]),
        ("Julian date", "46034 46203", "serial", DAYS[2]),
    ],
)
def test_what_is_open_is_asked(heading, cells, order, first_day):
    assert [problem.option for problem in read(heading, cells).problems] == ["date_order"]
    assert outcome(read(heading, cells, order=order))[0][0] == first_day


@pytest.mark.parametrize(
    ("heading", "cells", "order", "example"),
    [
        ("Date (dd/mm/yyyy)", "03/04/2025 06/30/2025", None, "03/04/2025 is 4 Mar 2025"),
        ("Date (dd/mm/yyyy)", "03/04/2025", "mdy", "03/04/2025 is 4 Mar 2025"),
        ("Date (YYYY-MM-DD)", "30/06/2025", None, "30/06/2025 is 30 Jun 2025"),
        ("Date (YYYY-MM-DD)", "13/01/25", None, "13/01/25 is 25 Jan 2013"),
        ("Date (yy-mm-dd)", "25-01-13", "dmy", "25-01-13 is 13 Jan 2025"),
        ("Date (yyyy-dd-mm)", "2025-06-30", None, "2025-06-30 is 30 Jun 2025"),
        ("Date (DD-MMM-YY)", "25-JAN-13", "ymd", "25-JAN-13 is 13 Jan 2025"),
        ("Date (YYDDD)", "25181", "serial", "25181 is 9 Dec 1968"),
    ],
)
def test_going_against_the_heading_or_the_user_is_shown(heading, cells, order, example):
    warnings = dict(read(heading, cells, order=order).warnings)
    assert example in warnings["date_order"]


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Date (YYMMDD)", "251301", "does not exist when read as year first"),
        ("Date (YYDDD)", "25366", "does not exist as year and day"),
        ("DOY", "181", "Write it as YYYY-MM-DD"),
        ("date", "2025.181", "Write it as YYYY-MM-DD"),
    ],
)
def test_a_date_that_does_not_fit_its_form_is_refused(heading, cells, cause):
    [problem] = read(heading, cells).problems
    assert (problem.row, cause in problem.message) == (2, True)


def test_a_short_year_beside_a_months_name_is_shown():
    [warning] = read("date", "25-JAN-13").warnings
    assert (warning.code, "25-JAN-13 is 25 Jan 2013" in warning.message) == ("short_years", True)
    assert outcome(read("date", "25-JAN-13", order="ymd")) == (DAYS[:1], [])


@pytest.mark.parametrize("title", ["Dates are YY-MMM-DD", "\tYY-MMM-DD"])
def test_a_title_may_give_the_form(title):
    assert outcome(read_readings(PastedText(f"{title}\n{text_of('date', '25-JAN-13').text}"))) == (DAYS[:1], [])


def test_a_day_of_the_year_beside_the_date_is_not_read():
    file = read_readings(PastedText("bridge,DOY,Date,2024-T3 (in),6061-T6 (in)\nB,13,2025-01-13,0.6,0.7\n"))
    assert outcome(file) == (DAYS[:1], ["unused_columns"])
