"""Load histories and tables of rates, as people save them."""

import numpy as np
import openpyxl
import pytest

from fli_app import FliError
from fli_app.exchange.load_histories import record
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.exchange.load_histories.reader import read_history
from fli_app.exchange.tables import long_text

VALUES = [0.5, -1.25, 2, 0.75, 3.5, 0]
MACHINE = "Acquisition\nTime\tForce\ns\tkN\n"


@pytest.fixture
def read(history):
    return lambda text, **options: history(text, **options).values.tolist()


def rows(pattern, values=VALUES, mark="."):
    return "".join(pattern.format(index, str(value).replace(".", mark)) for index, value in enumerate(values))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (rows("{1}\n"), {}),
        (rows("{1}\r\n\r\n"), {"encoding": "utf-8-sig"}),
        (rows("{1}\r"), {}),
        (rows("{1}\n", mark=","), {}),
        ("Kraft für Prüfung\n" + rows("{1}\n", mark=","), {"encoding": "cp1252"}),
        ("t,Load (kN)\n" + rows("{},{}\n"), {"values": "load", "encoding": "utf-16"}),
        ("sep=;\nt;F\n" + rows("{};{}\n", mark=","), {"values": "F"}),
        ("# t | gauge\n" + rows("  {}   {}\n"), {"values": "2"}),
        (rows("{1} ") + "\n", {}),
        (rows("{1}\n").replace("-", "−"), {}),
        ("t,F\n" + rows("{},{}\n") + "6,\n7,\n", {"values": "F"}),
        ("t,F\n-,-\n" + rows("{},{}\n"), {"values": "F"}),
        ("NaN;0.5\n" + rows("{};{}\n", VALUES[1:]), {"values": "2"}),
        ("Max,Min\n-1.25,0.5\n0.75,2\n0,3.5\n", {"values": "max", "valleys": "min"}),
    ],
)
def test_the_same_history(read, text, options):
    assert read(text, **options) == VALUES


@pytest.mark.parametrize("bad", ["NaN", "#N/A", "x", "1_0", "1e999"])
@pytest.mark.parametrize("row", [2, 3, 4, 7, 12])
@pytest.mark.parametrize("pattern", ["{1}\n", "{};{}\n"])
def test_what_is_no_number_is_refused_in_any_row(read, bad, row, pattern):
    values = VALUES * 2
    values[row - 1] = bad
    with pytest.raises(FliError, match=f"Row {row} of h.txt is “{bad}”, which is not a number"):
        read(rows(pattern, values), values="2" if ";" in pattern else None)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("NaN\n" + rows("{1}\n"), {}, "Row 1 of h.txt is “NaN”"),
        ("t,F\n0,1.5\n1,2\n2,3\n3,\n4,0\n", {"values": "F"}, "Row 5 of h.txt is empty"),
        ("t,F\n" + rows("{},{}\n"), {}, "several columns.*1: t; 2: F"),
        ("t,F\n" + rows("{},{}\n"), {"values": "G"}, "no one column “G”"),
        ("900\n1,200\n800\n1,100\n", {}, "Is that comma a decimal mark"),
        ("t,F\n0,1.5\n1,2\n2,3\n3,0,5\n4,0\n", {"values": "F"}, "Row 5 of h.txt is not as wide"),
        ("2.O\n" + rows("{1}\n"), {}, "Row 1 of h.txt is “2.O”"),
        ("t,F\n0,OVER\n" + rows("{},{}\n"), {"values": "2"}, "Row 2 of h.txt is “OVER”"),
        ("t,F,note\n" + rows("{},{},\n") + '6,1,"5 inch\n' + rows("{},{},\n"), {"values": "F"}, "quotation marks"),
        ("0,1\n1,9\n0,1\n1,9\n", {"values": "1"}, "decimal commas"),
        ("0,5\n1,25\n2\n", {"decimal_comma": False}, "the decimal mark is a point"),
        ("t,F\n" + rows("{},{}\n"), {"values": "F", "valleys": "2"}, "a column of their own"),
        ("7\n", {}, "fewer than two"),
        ("", {}, "is empty"),
    ],
)
def test_refusals(read, text, options, said):
    with pytest.raises(FliError, match=said):
        read(text, **options)


def test_the_user_settles_what_a_comma_is(read):
    assert read("900\n1,200\n800\n1,100\n", decimal_comma=False) == [900, 1200, 800, 1100]
    assert read("900\n1,200\n800\n1,100\n", decimal_comma=True) == [900, 1.2, 800, 1.1]
    assert read("0,5\n1,5\n0,25\n", decimal_comma=True) == [0.5, 1.5, 0.25]


def test_other_columns_show_the_decimal_mark(read):
    assert read("t;F\n0,1;950\n0,2;1.200\n0,3;800\n", values="F") == [950, 1200, 800]


def test_a_machines_repeated_headings_are_passed_over(read):
    block = MACHINE + rows("{}\t{}\n", VALUES * 3, ",")
    assert read(f"{block}\n{block}", values="Force") == VALUES * 6


def test_what_was_passed_over_is_said(tmp_path):
    (tmp_path / "h.txt").write_text("0\n1\n\n1.5\n0\n")
    found = read_history(tmp_path / "h.txt", HistoryColumns())
    assert found.description == "4 points from 0 to 1.5 were read from h.txt."
    assert [note.message[:27] for note in found.warnings] == ["Row 3 of h.txt is empty, an"]


def test_the_limit(read, monkeypatch):
    monkeypatch.setattr(record, "MOST_POINTS", 300)
    with pytest.raises(FliError, match="limit of 50 million points"):
        read("0\n1\n" * 300)


def test_a_long_file_and_a_workbook(tmp_path):
    values = np.random.default_rng(0).normal(size=250_000)
    np.savetxt(tmp_path / "long.txt", values)
    assert (tmp_path / "long.txt").stat().st_size > long_text.WHOLE_BYTES
    assert np.array_equal(read_history(tmp_path / "long.txt", HistoryColumns()).values, values)
    book = openpyxl.Workbook()
    for row in (("t", "F (kN)"), *enumerate(VALUES)):
        book.active.append(row)
    book.save(tmp_path / "h.xlsx")
    found = read_history(tmp_path / "h.xlsx", HistoryColumns("F"))
    assert (found.values.tolist(), found.chosen.values.heading) == (VALUES, "F (kN)")


@pytest.mark.parametrize(
    ("name", "columns", "size", "first"),
    [
        ("lerelva_bridge_strain.txt", HistoryColumns("3"), 7168, -1.891698e-3),
        ("mts793_export.dat", HistoryColumns("Ch 1 Kraft"), 270, -1.4571826),
        ("instron8800_export.csv", HistoryColumns("Load(8800 (0,1):Load):Maximum (kN)", "9"), 92, -3.446582705),
    ],
)
def test_public_records(public, name, columns, size, first):
    values = read_history(public / name, columns).values
    assert (values.size, values[0]) == (size, pytest.approx(first))
