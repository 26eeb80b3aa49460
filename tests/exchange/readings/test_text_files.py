"""A text file as people save it gives the rows of the clean one."""

import csv
import io
from datetime import date

import pytest

from fli_app import FliError
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.table import PastedText, read_table
from fli_app.services.transfer.import_rows import read_readings
from tests.support.records import HEADER

ROWS = (
    "B-17,2026-01-12,install,0.500,0.500,,Ann,\n"
    "B-17,2026-06-30,reading,0.648,0.699,5000,Ann,dry\n"
    "B-21,2026-08-03,reading,0.610,0.640,12500,Bo,\n"
)
CLEAN = HEADER + ROWS
DATES = ("2026-01-12", "2026-06-30", "2026-08-03")
GERMAN = CLEAN.replace(",", ";").replace("0.", "0,")
BARE = HEADER.replace(" (in)", "")


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        (tmp_path / "in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_readings(tmp_path / "in.csv", ReadingsOptions(**options))

    return run


def values(file):
    assert file.problems == []
    return sorted(tuple(round(v, 9) if isinstance(v, float) else v for v in row[1:]) for row in file.rows)


def written(change=lambda row: row, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(map(change, csv.reader(io.StringIO(CLEAN))))
    return out.getvalue()


def swapped(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def dated(*spellings):
    return swapped(CLEAN, *(text for both in zip(DATES, spellings, strict=True) for text in both))


def in_mm(text):
    return swapped(text, "0.500", "12.7", "0.648", "16.4592", "0.699", "17.7546", "0.610", "15.494", "0.640", "16.256")


SAME = {
    **{codec: CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", "\n   \n")},
    "no last line end": CLEAN.rstrip(),
    "DOS end of file": CLEAN + "\x1a",
    **{f"separator {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ", " , ", " | ")},
    "sep line": "sep=;\r\n" + GERMAN,
    "odd sep line": "\ufeffsep=~\n" + CLEAN.replace(",", "~"),
    "all quoted": written(quoting=csv.QUOTE_ALL),
    "aligned": "\n".join("".join(cell.ljust(15) for cell in line.split(",")) for line in CLEAN.splitlines()),
    "right-aligned": "\n".join("".join(cell.rjust(15) for cell in line.split(",")) for line in CLEAN.splitlines()),
    "Markdown": "```\n|"
    + swapped(CLEAN, "notes\n", "notes\n" + "---," * 7 + "---\n", ",", "|", "\n", "|\n|")
    + "\n```",
    "trailing separators": CLEAN.replace("\n", ",,\n") + ",,,,,,,,,\n",
    "short rows": CLEAN.replace(",\n", "\n"),
    "empty first column": written(lambda row: ["", *row]),
    "index column": written(lambda row: ["" if row[0] == "bridge" else "7", *row]),
    "columns reversed": written(lambda row: row[::-1]),
    "rows reversed": HEADER + "".join(ROWS.splitlines(keepends=True)[::-1]),
    "decimal commas": GERMAN,
    "thousands points": swapped(GERMAN, "5000", "5.000", "12500", "12.500,00"),
    "thousands commas": swapped(CLEAN, "5000", '"5,000"', "12500", '"12,500.0"'),
    "thousands spaces": swapped(GERMAN, "5000", "5\u202f000", "12500", "12'500"),
    "no leading zero": CLEAN.replace(",0.", ",."),
    "exponents": swapped(CLEAN, "0.648", "6.48E-01", "5000", "5.00E+03"),
    "full-width": swapped(CLEAN, "0.648", "０．６４８", "install", "ｉｎｓｔａｌｌ", "(in)", "（in）"),
    "invisible characters": swapped(CLEAN, "0.648", "\u200b0.648\xa0", "B-21", "B-21\0"),
    "no count": swapped(CLEAN, "0.500,,", "0.500,N/A,"),
    "title rows": 'Crack readings, 2026\nExported: 2026-12-01; by Ann\n"Depot 4",,\n\n' + CLEAN,
    "title rows, semicolons": "Risse, 2026, Depot 4\n;;;;\n" + GERMAN,
    **{
        f"title {title}": f"{title}\n{CLEAN}"
        for title in ("Prepared by,J. A. Smith", ",Crack growth log", "Version,1.2")
    },
    "formulas filled down": CLEAN.replace("\n", ",-0.5,-0.5\n") + ",,,,,,,,-0.5,-0.5\n",
    "a column of other types": swapped(
        CLEAN, "notes\n", "notes,Type\n", "Ann,\n", "Ann,,Initial\n", "dry", "dry,Routine"
    ),
    "previous and current": "bridge,date,event,2024-T3 (in),,6061-T6 (in),crossings,inspector,notes\n"
    ",,,Previous,Current,tip to tip,,,\n" + swapped(ROWS, "install,", "install,,", "reading,", "reading,0.51,"),
    "headings 5": "Bridge S/N,Insp. Date,Reading type,2024-T3 measurement (in),Crack length (in) (6061-T6),"
    "Crossings on this pair,inspector,notes (optional)\n" + ROWS,
    "short years first": dated("26-01-12", "26-06-30", "26-08-03").replace("date", "Date (yy-mm-dd)"),
    "other times": dated("12 Jan 2026 1400", "2026-06-30 2 PM", "2026-08-03 14:00 EST"),
    "comment lines": "# readings, simulated\n" + CLEAN + "# end\n",
    "total row": CLEAN + "Total,,,1.758,1.839,17500,,\n",
    "footer": CLEAN + "\nPrinted on 1 Dec 2026\n",
    "repeated header": HEADER + ROWS.replace("dry\n", "dry\n\ufeff" + HEADER),
    "units row": BARE + ",,,in,in,,,\n" + ROWS,
    "units row in brackets": BARE + "[-],[yyyy-mm-dd],,[mm],[mm],[count],,\n" + in_mm(ROWS),
    "group headings": ",,,Crack length (mm),,,,\n" + BARE + in_mm(ROWS),
    "two-row header": "bridge,date,event,Crack (in),,crossings,inspector,notes\n,,,2024-T3,6061-T6,,,\n" + ROWS,
    "units in cells": swapped(
        BARE + ROWS,
        "0.500",
        "0.500 in",
        "0.648",
        "0.648in",
        "0.699",
        "17.7546 mm",
        "0.610",
        "0.61″",
        "0.640",
        "0.64 inch",
    ),
    "unit column": BARE.replace("\n", ",Unit\n") + in_mm(ROWS).replace("\n", ",mm\n"),
    "events": swapped(CLEAN, "install", " Installed", "reading", "INSPECTION."),
    "capitals": HEADER.upper() + ROWS,
    "headings 1": "Bridge ID,Inspection Date,Event Type,2024-T3 [mm],6061-T6 [mm],"
    "No. of Crossings,Inspected by,Comments\n" + in_mm(ROWS),
    "headings 2": "bridge_name,reading_date,type,al2024_in,al6061_in,cycles,technician,remarks\n" + ROWS,
    "headings 3": "BridgeID,DateOfInspection,Action,Al 2024–T3 crack length in mm,AA6061 2a / mm,"
    "Total crossings,Inspector Name,Note\n" + in_mm(ROWS),
    "headings 4": 'Bridge No.,Date (YYYY-MM-DD),event,"Crack length\n2024 T3, inches",'
    "Crack length (6061-T6) (in.),crossings,inspector,notes\n" + ROWS,
    "day first": dated("12/01/2026", "30/06/2026", "3/8/2026"),
    "month first": dated("1/12/2026", "6/30/2026", "8/3/2026"),
    "short years": dated("1/12/26", "6/30/26", "8/3/26"),
    "dots": dated("12.01.2026", "30. 6. 2026", "03.08.26"),
    "month names": dated("12 Jan 2026", '"Tuesday, June 30th, 2026"', "03-AUG-26"),
    "other languages": dated("12. Januar 2026", "30 juin 2026", "2026年8月3日"),
    "times": dated("2026-01-12 00:00:00", "2026-06-30T14:05:00Z", "2026/08/03 2:15 PM"),
    "serial numbers": dated("46034", "46203.6", "46237"),
    "compact": dated("20260112", "30JUN2026", "2026.08.03"),
}


def test_the_clean_file(read):
    assert [row[:8] for row in read(CLEAN).rows[:2]] == [
        (2, "B-17", False, "install", date(2026, 1, 12), None, 0.5, 0.5),
        (3, "B-17", False, "reading", date(2026, 6, 30), 5000, 0.648, 0.699),
    ]
    assert read(CLEAN).warnings == []


@pytest.mark.parametrize("kind", SAME)
def test_each_way_of_saving_gives_the_same_rows(read, kind):
    assert values(read(SAME[kind])) == values(read(CLEAN))


def test_pasted_cells_and_words_between_spaces(read):
    assert values(read_readings(PastedText(CLEAN.replace(",", "\t")))) == values(read(CLEAN))
    [row] = read('bridge date 2024-T3 (in) 6061-T6 (in)\n"B 1" 2026-06-30 0,648 0,699\n').rows
    assert (row.name, row.al2024, row.al6061) == ("B 1", 0.648, 0.699)


@pytest.mark.parametrize(
    ("codec", "name"),
    [
        *(("cp1252", name) for name in ("Müller", "São João", "Åsa Öberg", "Ø", "it’s 20 °C ±2", "François Noël")),
        ("cp1250", "Łukasz Wałęsa"),
        ("mac_roman", "Müller José"),
        ("cp850", "Müller"),
        ("cp1251", "Иванов"),
        ("gbk", "王伟 桥梁正常"),
        ("cp932", "田中さん"),
        ("cp949", "김철수"),
    ],
)
def test_an_old_code_page_is_found_and_said_to_be_a_guess(read, codec, name):
    file = read(CLEAN.replace("Bo", name).encode(codec))
    assert file.rows[-1].inspector == name
    assert [(note.code, name in note.message) for note in file.warnings] == [("guessed_encoding", True)]


def test_an_encoding_can_be_given_and_a_stray_byte_is_mended(read):
    assert read(CLEAN.replace("Bo", "Νίκος").encode("cp1253"), encoding="cp1253").rows[-1].inspector == "Νίκος"
    mixed = CLEAN.replace("Ann", "Zoë").encode().replace(b"Bo", b"Jos\xe9")
    assert [row.inspector for row in read(mixed).rows] == ["Zoë", "Zoë", "José"]
    with pytest.raises(FliError, match="no text encoding named"):
        read(CLEAN, encoding="klingon")


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        (dated("01/02/2026", "03/04/2026", "05/06/2026"), "date_order", "dmy"),
        (dated("01.02.2026", "03.04.2026", "05.06.2026"), "date_order", "dmy"),
        (BARE + ROWS, "unit", "in"),
        ("date,2024-T3 (in),6061-T6 (in)\n2026-06-30,0.648,0.699", "name", "B-1"),
        (
            CLEAN.replace("2024-T3 (in)", "Left (in)"),
            "columns",
            ("bridge", "date", "event", "2024-T3", "6061-T6", *[None] * 3),
        ),
    ],
)
def test_what_is_ambiguous_is_asked(read, text, option, answer):
    assert {problem.option for problem in read(text).problems} == {option}
    assert values(read(text, **{option: answer}))


@pytest.mark.parametrize(
    "text",
    [
        "bridge,Date (dd/mm/yyyy),2024-T3 (in),6061-T6 (in)\nB,03/04/2026,0.6,0.6",
        "bridge,date,2024-T3,6061-T6\n,mm/dd/yyyy,in,in\nB,04/03/2026,0.6,0.6",
        "bridge;date;2024-T3 (in);6061-T6 (in)\nB;03.04.2026;0,6;0,6",
    ],
)
def test_the_file_itself_can_settle_the_order_of_a_date(read, text):
    assert read(text).rows[0].day == date(2026, 4, 3)


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        (CLEAN.replace("2024-T3 (in)", "2024-T3 half length (in)"), 1, "no column for: 2024-T3"),
        (CLEAN.replace("2024-T3 (in)", "2024-T3 a (in)"), 1, "no column for: 2024-T3"),
        (
            CLEAN.replace("6061-T6 (in)", '"6061-T6 (growth, in)"'),
            1,
            "no column for: 6061-T6",
        ),
        (",,,Half length (in),,,,\n" + BARE + ROWS, 2, "says “Half length (in)”"),
        ("Half crack length a\n\n" + CLEAN, 3, "tip to tip"),
        (HEADER + ",,,half length,half length,,,\n" + ROWS, 2, "tip to tip"),
        (HEADER + ",,,Front,Front,,,\n" + ROWS, 2, "says “Front”"),
        (CLEAN.replace("2024-T3 (in)", "2024-T3 (in) (one side)"), 1, "no column for: 2024-T3"),
        (CLEAN.replace("date", "Date (next due)"), 1, "no column for: date"),
        ("Seen,2024-T3 (in),6061-T6 (in),Crossings\n2026-01-01,0.5,0.5,0", 1, "no column for: date"),
        ("Serial No.,date,2024-T3 (in),6061-T6 (in)\n1,2026-01-01,0.6,0.6\n2,2026-02-01,0.7,0.7", 1, "for: bridge"),
        (HEADER.replace(",notes", "") + "B,2025-06-30,,0.92,0.98\n" + CLEAN, 2, "above the header in row 3"),
        (BARE + ",,,in,in,,,\n" + ROWS + BARE + ",,,mm,mm,,,\nB,2026-09-01,,3.1,3.2", 7, "empty"),
        ("bridge date 2024-T3 (in) 6061-T6 (in)\nB 2026-06-30 0.699\n", 2, "A cell is missing"),
        (CLEAN + 'Remark,,,,,,,"open\nB,2026-09-01,,0.9,0.9,,,2"\n', 5, "runs on"),
        (CLEAN + "Max,03/04/2026,,0.9,0.9", 5, "day first or month first"),
        (CLEAN + '"""",2026-09-01,,0.9,0.9', 5, "Write it out in full"),
        (HEADER.replace("notes", "Seen") + 'B,1 Jan 2026,,0.6,0.6,,,"\nB,1 Feb 2026,,0.9,0.9,,,"\n', 2, "ditto"),
        (CLEAN.replace("date", "Install date"), 1, "no column for: date"),
        (HEADER + ",,,mm,mm,,,\n" + ROWS, 2, "two units"),
        (CLEAN.replace("0.648", "16.46 mm"), 3, "its column is in in"),
        (HEADER.replace("notes", "unit") + "B,2026-06-30,,1.6,1.7,,,mm", 2, "its column is in in"),
        (HEADER.replace("(in)", "(mm)") + "B,2026-06-30,,16,46,17,75,,,", 2, "decimal comma"),
        (CLEAN.replace("5000", "333.333"), 3, "a decimal, or 333333"),
        (CLEAN.replace("Ann,\n", 'Ann,"open\n').replace("Bo,\n", 'Bo,a 2"\n'), 2, "runs on over the rows"),
        (CLEAN + "B-17;2026-09-01;reading;0.7;0.8\n", 5, "empty"),
        (CLEAN + "B-17,,reading,0.7,0.8\n", 5, "date is empty"),
        (CLEAN + "B-17,2026-0", 5, "2026-0"),
        (CLEAN + HEADER.replace("(in)", "(mm)"), 5, "second header"),
        (CLEAN + "bridge,date,event,6061-T6 (in),2024-T3 (in)\nB,2026-09-01,,0.7,0.8", 5, "second header"),
        (CLEAN.replace("2026-06-30", "June 2026"), 3, "June 2026"),
        (CLEAN.replace("2026-06-30", "2026"), 3, "2026"),
    ],
)
def test_what_could_be_misread_is_a_problem_of_its_row(read, text, row, cause):
    problem = read(text).problems[0]
    assert (problem.row, cause in problem.message) == (row, True), problem


@pytest.mark.parametrize("first", ["B,30-Jun-26,,broken,broken,,CM,", "B,30 Jun 2026,,0.922 in,0.987 in,,MM,N"])
def test_a_first_row_is_not_taken_for_units(read, first):
    assert [row.number for row in read(f"{HEADER}{first}\n{ROWS}").rows] == [2, 3, 4, 5]


def test_blocks_for_several_bridges_are_not_taken_for_one(read):
    block = "Bridge: {}\ndate,2024-T3 (in),6061-T6 (in)\n2026-06-30,0.648,0.699\n"
    assert [problem.row for problem in read(block.format("South") + block.format("North"), name="South").problems] == [
        4
    ]


def test_every_problem_of_every_row_is_listed(read):
    file = read(CLEAN + "B,soon,,long,0.7\n\nB,2026-09-01,,0.7,9\n")
    assert [problem.row for problem in file.problems] == [5, 5, 7]
    assert len(file.rows) == 3


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (SAME["total row"], "unused_rows"),
        (SAME["short years"], "short_years"),
        (CLEAN.replace("crossings", "Crossings since last reading"), "unused_columns"),
        (CLEAN + "B-21,2026-09-01,reading,0.7,0.7", "short_last_row"),
    ],
)
def test_what_was_left_out_or_taken_for_granted_is_said(read, text, code):
    assert [note.code for note in read(text).warnings] == [code]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n\n", "is empty"),
        (b"%PDF-1.7\n", "not a table"),
        (bytes(range(256)) * 4, "not a table|no usual encoding"),
        (CLEAN.encode("utf-16")[:-1], "cut off"),
        (b"<html><table>", "web page"),
    ],
)
def test_what_is_no_table_is_refused(read, content, cause):
    with pytest.raises(FliError, match=cause):
        read(content)


def test_the_limit_on_rows_counts_data_alone(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 3)
    assert len(read("Title\n\n" + CLEAN.replace("\n", "\n\n")).rows) == 3
    for end in ("\n", "\n" * 9):
        with pytest.raises(FliError, match="over the limit"):
            read(CLEAN + "B,2026-09-01,,0.7,0.7" + end)


def test_files_past_the_real_limits_are_refused(read, tmp_path):
    with pytest.raises(FliError, match="limit of 2 million rows"):
        read(HEADER + "B,1\n" * 2_000_001)
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(FliError, match="limit of 200 MB"):
        read_table(tmp_path / "big.csv")


@pytest.mark.parametrize(
    ("text", "headings", "first"),
    [
        ("Cycle\tLength, mm\n50\t14,11\n86\t14,12\n", ["Cycle", "Length, mm"], ["50", "14,11"]),
        (
            "Rig 4\nMass\t5482\n\nTravel\tLoad\nmm\tkN\n0,1\t-9\n0,2\t-7\n0,3\t1\n0,4\t2\n",
            ["Travel (mm)", "Load (kN)"],
            ["0,1", "-9"],
        ),
        ("# t | strain\n1.3e+01 -1.5e-03 2\n1.4e+01 -1.6e-03 3\n", ["", "", ""], ["1.3e+01", "-1.5e-03", "2"]),
        ("0.5\n1.0\n0.5\n", [""], ["0.5"]),
        ("load\n0,5\n1,0\n0,5\n", ["load"], ["0,5"]),
        ("0,5 1,5\n2,5 3,5\n", ["", ""], ["0,5", "1,5"]),
    ],
)
def test_a_table_of_any_other_subject_is_found_by_its_numbers(text, headings, first):
    table = read_table(PastedText(text))
    assert (table.header.headings, table.row(0)) == (headings, first)
