"""Tables in archives, and tables of shapes that could take all time or memory."""

import gzip
import io
import tarfile
import tracemalloc
import zipfile

import openpyxl
import pytest

from fli_app import FliError
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.exchange.load_histories.reader import read_history
from fli_app.exchange.readings.columns import column_of
from fli_app.exchange.tables import limits, long_text
from fli_app.exchange.tables.table import read_table

HEADER = "bridge,date,2024-T3 (in),6061-T6 (in)"
ROW = "B7,2024-01-15,0.66,0.729"
TEXT = f"{HEADER}\n{ROW}\n"


@pytest.fixture
def read(tmp_path):
    def table(content):
        (tmp_path / "f").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(tmp_path / "f", column_of)

    return table


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(cells=()):
    book = openpyxl.Workbook()
    for line in TEXT.splitlines():
        book.active.append(line.split(","))
    for address, value in cells:
        book.active[address] = value
    book.save(file := io.BytesIO())
    return file.getvalue()


def tarred():
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"), io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT.encode("utf-16")),
        gzip.compress(workbook()),
        zipped({"log/": "", "log/r.csv": TEXT, "__MACOSX/log/._r.csv": "x", "log/.DS_Store": "x", "~$r.xlsx": "x"}),
        zipped({"r.xlsx": workbook()}, zipfile.ZIP_STORED),
    ],
    ids=range(4),
)
def test_the_one_table_in_an_archive(read, content):
    table = read(content)
    assert (table.row(0), table.warnings) == (ROW.split(","), [])


def test_papers_beside_the_table_are_named(read):
    [warning] = read(zipped({"README.txt": "About", "r.csv": TEXT})).warnings
    assert warning == ("unused_files", "“r.csv” was read from f. These were not: “README.txt”.")


def test_a_packed_file_is_imported(fli, tmp_path):
    (tmp_path / "r.csv.gz").write_bytes(gzip.compress(TEXT.encode()))
    assert "Imported 1 reading" in fli("import", tmp_path / "r.csv.gz").output


def with_password():
    content = bytearray(zipped({"r.csv": TEXT}))
    content[content.rindex(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (zipped({"a.csv": TEXT, "b.csv": TEXT}), "holds several files: “a.csv”, “b.csv”"),
        (zipped({}), "is an empty archive"),
        (zipped({"a.zip": zipped({"a.csv": TEXT})}), "holds another archive"),
        (tarred(), "holds another archive"),
        (zipped({"a.csv": TEXT}, zipfile.ZIP_BZIP2), "a method that FLI cannot unpack"),
        (gzip.compress(TEXT.encode())[:-10], "damaged archive, or is cut off"),
        (with_password(), "protected by a password"),
        (gzip.compress(TEXT.encode() * 40_000), "over the limit of 1 MB when unpacked"),
        (zipped({"a.csv": TEXT * 40_000}), "when unpacked, over the limit of 1 MB"),
    ],
    ids=range(9),
)
def test_archives_that_are_refused(read, monkeypatch, content, said):
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    with pytest.raises(FliError, match=said):
        read(content)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (lambda: f"{ROW}," + "x " * 1_000_001, "Row 3 of f is over the limit of 2,000,000 characters in a line"),
        (lambda: f"{ROW}," + "x" * 100_001, "Row 3 of f is over the limit of 100,000 characters in a cell"),
        (lambda: f'{ROW},"open\n' + f"{ROW}\n" * 5000, "Row 3 of f is over the limit .* quotation mark astray"),
        (lambda: ROW + ",1" * 16_381, "Row 3 of f is over the limit of 16,384 columns"),
    ],
)
def test_a_row_over_a_limit_is_refused_by_name(read, row, said):
    with pytest.raises(FliError, match=said) as refusal:
        read(f"{HEADER},notes\n{ROW},\n{row()}\n")
    assert len(str(refusal.value)) < 150


@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_too_many_columns_in_every_row(read, separator):
    with pytest.raises(FliError, match="Row 1 of f is over the limit of 16,384 columns"):
        read((separator.join(["1.5"] * 20_000) + "\n") * 3)


def test_too_many_cells_are_refused_before_they_are_read(read):
    headings = ",".join(f"c{number}" for number in range(4000))
    with pytest.raises(FliError, match="over the limit of 60 million cells"):
        read(f"{HEADER},{headings}\n{ROW}{',1' * 4000}\n" + f"{ROW}\n" * 20_000)


def test_a_long_line_far_down_a_long_history(tmp_path, monkeypatch):
    monkeypatch.setattr(long_text, "WHOLE_BYTES", 0)
    (tmp_path / "h.txt").write_text("0.5\n1.5\n" * 200_000 + "1" * 4_000_000)
    with pytest.raises(FliError, match=r"Row 400,001 of h\.txt is over the limit of 2,000,000 characters in a line"):
        read_history(tmp_path / "h.txt", HistoryColumns())


@pytest.mark.parametrize(
    ("header", "first_row", "further_headings"),
    [
        (HEADER + "," * 16_380, ROW, []),
        (HEADER + "," * 16_380, ROW + "," * 16_380, []),
        (HEADER + "," * 16_380 + "far", ROW + "," * 16_380 + "x", ["far"]),
    ],
    ids=range(3),
)
def test_empty_columns_cost_nothing(read, header, first_row, further_headings):
    tracemalloc.start()
    table = read(f"{header}\n{first_row}\n" + f"{ROW}\n" * 5000)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert table.header.headings == HEADER.split(",") + further_headings
    assert table.row(5000)[:4] == ROW.split(",")
    assert peak_bytes < 10_000_000  # a list for each column would take 650 MB


def test_a_workbooks_cell_beyond_the_headings_gets_a_column(read):
    table = read(workbook([("F2", "near"), ("XFD2", "far")]))
    assert table.header.headings[4:] == ["", "", "column 16384"]
    assert table.row(0)[4:] == ["", "near", "far"]
