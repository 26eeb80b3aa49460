"""A table in any form reads back the same, or is refused. A damaged file gets a refusal, and never a crash."""

import csv
import gzip
import io
import random
import zipfile
from contextlib import suppress

import openpyxl
import pytest

from fli_app import FliError
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.exchange.load_histories.reader import read_history
from tests.support import logger_files

NAMES = ["SG1", "SG2", "Axial Force", "Gauge 3", "Mid span, left", "Kraft ü", "F", "Deck"]
UNITS = ["kN", "MPa", "µm/m", "microstrain", "N/mm2", "mm"]
TITLES = [[], [["Deck test"]], [["Gauge factor", "2.1"], ["Start", "10:00:00"]], [["# rate in m, range in MPa"], []]]
FIRST_CELLS = ["{0}", "{0}.5", "", "2026-03-04 10:00:{0:02}", "{0} s", "Run {0}", "04.03.2026"]


def random_channels(rng):
    size = rng.randint(3, 40)
    step = rng.choice([1, 0.25])
    return {
        name: (rng.choice(UNITS), [rng.randint(-800, 800) * step for _ in range(size)])
        for name in rng.sample(NAMES, rng.randint(1, 4))
    }


def plain_table(rng, channels):
    """The rows of a table with any of the usual extras: titles, units, a first column, and empty columns."""
    mark = rng.choice(".,")
    first_cell = rng.choice(FIRST_CELLS)
    has_units_row = rng.random() < 0.5
    columns = [["Time", "s", *map(first_cell.format, range(len(next(iter(channels.values()))[1])))]]
    for name, (unit, values) in channels.items():
        if rng.random() < 0.2:
            columns.append([rng.choice(["Event", ""])] + [""] * (len(values) + 1))
        columns.append(
            [name if has_units_row else f"{name} ({unit})", unit, *(str(v).replace(".", mark) for v in values)]
        )
    headings, units, *rows = map(list, zip(*columns, strict=True))
    ending = [""] * rng.choice([0, 0, 1, 2])
    headings += rng.choice([[], ["Note"], ["Note", "Remarks"]])
    return [*rng.choice(TITLES), headings, *([units] if has_units_row else []), *(row + ending for row in rows)]


def as_text(rng, rows):
    separator = rng.choice(["\t", ";", ",", "|", " ", "aligned"])
    if separator == "aligned":
        return "".join("".join(cell.ljust(32) for cell in row).rstrip() + "\n" for row in rows)
    if separator == " ":
        return "".join(" ".join(f'"{cell}"' if " " in cell else cell for cell in row) + "\n" for row in rows)
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(file := io.StringIO(), delimiter=separator, quoting=quoting).writerows(rows)
    return file.getvalue()


def as_workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell or None for cell in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


def in_any_form(rng, channels):
    without_commas = not any("," in name for name in channels)
    content = rng.choices(
        [
            lambda: as_text(rng, plain_table(rng, channels)),
            lambda: as_workbook(plain_table(rng, channels)),
            lambda: logger_files.toa5(channels),
            lambda: logger_files.lvm(channels, rng.choice(["No", "One", "Multi"]), rng.randint(1, 50)),
            lambda: logger_files.lvm(channels, segment_rows=9, separator="," if without_commas else "\t"),
            lambda: logger_files.catman(channels, rng.choice(".,")),
            lambda: logger_files.mts(channels, rng.randint(1, 50), rng.choice(".,")),
            lambda: logger_files.tdms(channels),
            lambda: logger_files.rpc3(channels),
        ],
        weights=[14, 1, 1, 1, 1, 1, 1, 1, 1],
    )[0]()
    if isinstance(content, str):
        content = content.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    packing = rng.random()
    if packing < 0.05:
        return gzip.compress(content, mtime=0)
    if packing < 0.1:
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(zipfile.ZipInfo("a.dat"), content)
        return file.getvalue()
    return content


def reads_back(seed, path):
    """Say whether a random table was read. If it was, it must be the same."""
    rng = random.Random(seed)
    channels = random_channels(rng)
    path.write_bytes(in_any_form(rng, channels))
    name = rng.choice(list(channels))
    try:
        found = read_history(path, HistoryColumns(name))
    except FliError:
        return False
    assert found.values.tolist() == channels[name][1], seed
    return True


def test_a_table_reads_back_the_same_or_is_refused(tmp_path):
    read = [reads_back(seed, tmp_path / "table") for seed in range(300)]
    assert sum(read) > 0.9 * len(read)


def damaged(rng, content):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 8, 200, len(content)])
        pieces = [
            b"",
            b"\n",
            b"\t",
            b",",
            b'"',
            b"-",
            b"%",
            b"1e999",
            b"1e300",
            b"\nMean\t1\n",
            b"\xff",
            rng.randbytes(2),
        ]
        content[start:end] = rng.choice(pieces)
    return bytes(content)


def read_damaged(seed, path):
    rng = random.Random(seed)
    channels = random_channels(rng)
    spectra = [
        b"1 2\n120 10 300\n50 10 1\n2 1\n9 1 1\n",
        b"from/to,0,50\n0,0,2\n50,1,0\n",
        b"range,mean,n\n4,1,2\n2,1,3\n",
    ]
    path.write_bytes(damaged(rng, rng.choice(spectra) if rng.random() < 0.2 else in_any_form(rng, channels)))
    columns = rng.choice([(), (next(iter(channels)),), ("1",), ("2",), ("1", "2"), ("2", "3", "1")])
    with suppress(FliError):
        return read_history(path, HistoryColumns(*columns, decimal_comma=rng.choice([None, None, True, False])))


@pytest.mark.filterwarnings("error")
def test_a_damaged_file_is_read_or_refused(tmp_path):
    outcomes = [read_damaged(seed, tmp_path / "table") for seed in range(300)]
    assert all(abs(found.values).max() < float("inf") for found in outcomes if found)
    assert 0 < outcomes.count(None) < len(outcomes)
