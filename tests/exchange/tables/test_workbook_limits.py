"""Workbooks that are locked, damaged or far too large."""

import random
import re
import struct
import tracemalloc
from contextlib import suppress

import pytest
import xlwt

from fli_app import FliError
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.workbook import sheets_of
from fli_app.exchange.tables.workbooks import xlsx_bulk
from tests.support.workbooks import (
    SHEET,
    Shown,
    edited,
    ods_cell,
    ods_of_xml,
    ods_row,
    parts_of,
    read,
    xls,
    xlsb,
    xlsx,
    xlsx_of_xml,
    zipped,
)

LONG_TEXT = "x" * (limits.LONGEST_CELL + 1)


def encrypted_xlsx():
    """Make a compound file whose one stream has the name of an encrypted workbook's."""
    entry = struct.Struct("<64sH")
    names = [f"{name}\0".encode("utf-16-le") for name in ("Workbook", "EncryptedPackage")]
    return xls([[1]]).replace(*(entry.pack(name, len(name)) for name in names))


def encrypted_xls():
    return xls([[1]], edit=lambda stream: stream[:20] + struct.pack("<HH6x", 0x2F, 6) + stream[20:])


def encrypted_ods():
    return zipped({"content.xml": b"\x9c\x01", "META-INF/manifest.xml": "<m:m><m:encryption-data/></m:m>"})


@pytest.mark.parametrize("write", [encrypted_xlsx, encrypted_xls, encrypted_ods])
def test_a_password_is_named(write):
    with pytest.raises(FliError, match="in is protected by a password"):
        read(write())


def ods_with_far_cell(cells):
    row, column = max(cells)
    gap = ods_row(ods_cell(None), attributes=f' table:number-rows-repeated="{row - 1}"')
    far = ods_row(ods_cell(None, f' table:number-columns-repeated="{column}"'), ods_cell("far"))
    return ods_of_xml(ods_row(ods_cell(1)) + gap + far)


@pytest.mark.parametrize(
    ("write", "row", "column"),
    [
        (xlsx, 2999, 16_383),
        (xlsx, 1_048_575, 55),
        (xlsx, 1_048_575, 16_383),
        (xls, 65_535, 255),
        (xlsb, 1_048_575, 16_383),
        (ods_with_far_cell, 1_048_575, 16_383),
    ],
)
def test_one_far_cell_takes_no_room(write, row, column):
    data = write({(0, 0): 1, (row, column): "far"})
    tracemalloc.start()
    [sheet] = sheets_of(data, "in")
    _now, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    filled = [(index, len(cells), cells[-1]) for index, cells in enumerate(sheet.rows()) if cells]
    assert filled == [(0, 1, "1"), (row, column + 1, "far")]
    assert peak < 20e6


def test_empty_cells_and_a_merged_area_take_no_room_however_far_they_go():
    rest_of_row = ods_cell(None, ' table:number-columns-repeated="16000"') + ods_cell(None)
    name = ods_cell("B7", ' table:number-rows-spanned="1000000000"')
    empty_rows = ods_row(rest_of_row, attributes=' table:number-rows-repeated="1000000000"')
    ods = ods_of_xml(ods_row(name, rest_of_row) + ods_row(ods_cell(None), ods_cell(1), rest_of_row) + empty_rows)
    merged = '</sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    data = xlsx({(0, 0): "B7", (1, 1): 1, (1_048_575, 16_383): Shown("", "0%")})
    assert (
        read(ods) == read(edited(data, SHEET, lambda xml: xml.replace("</sheetData>", merged))) == [["B7"], ["B7", "1"]]
    )


def test_repeated_cells_and_rows_of_ods():
    row = ods_row(ods_cell(1, ' table:number-columns-repeated="2"'), attributes=' table:number-rows-repeated="2"')
    assert read(ods_of_xml(row + ods_row(ods_cell(2, ' table:number-columns-repeated="2"')))) == [
        ["1", "1"],
        ["1", "1"],
        ["2", "2"],
    ]


def repeated_ods(rows, columns):
    cell = ods_cell(1, f' table:number-columns-repeated="{columns}"')
    return ods_of_xml(ods_row(cell, attributes=f' table:number-rows-repeated="{rows}"'))


def with_entity(xml):
    return xml.replace("<worksheet", '<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><worksheet')


TOO_LARGE = {
    "10 million empty, merged or repeated cells": [
        lambda: repeated_ods(1_000_000, 16_384),
        lambda: xlsx({(row, 16_383): 1 for row in range(1000)}),
    ],
    "2 million rows": [lambda: repeated_ods(10**9, 1), lambda: xlsx_of_xml('<row><c r="A99999999"><v>1</v></c></row>')],
    "16,384 columns": [lambda: repeated_ods(1, 10**9), lambda: xlsx_of_xml('<row><c r="ZZZZ1"><v>1</v></c></row>')],
    "100,000 characters in a cell": [
        lambda: edited(xlsx([["text"]]), "xl/sharedStrings.xml", lambda xml: xml.replace("text", LONG_TEXT)),
        lambda: xlsx_of_xml(f'<row r="1"><c r="A1" t="inlineStr"><is><t>{LONG_TEXT}</t></is></c></row>'),
        lambda: xlsx_of_xml(f'<row r="1"><c r="A1"><v>{"1" * len(LONG_TEXT)}</v></c></row>'),
        lambda: xlsb([[LONG_TEXT]]),
        lambda: ods_of_xml(ods_row(ods_cell('a<text:s text:c="2000000000"/>'))),
    ],
    "1,000 levels of XML": [lambda: xlsx_of_xml("<a>" * 200_000)],
    "200 MB": [lambda: edited(xlsx([[1]]), SHEET, with_entity)],
}


@pytest.mark.parametrize(("limit", "write"), [(limit, write) for limit in TOO_LARGE for write in TOO_LARGE[limit]])
def test_a_refusal_names_the_limit(limit, write):
    with pytest.raises(FliError, match=f"limit of {limit}"):
        read(write())


def test_a_part_that_lies_about_its_size_is_not_unpacked():
    padded = edited(xlsx([[1]]), SHEET, lambda xml: xml + " " * 1_000_000)
    true_size = struct.pack("<I", len(parts_of(padded)[SHEET]))
    with pytest.raises(FliError, match="is damaged"):
        read(padded.replace(true_size, struct.pack("<I", 500)))


def test_a_panic_of_calamine_is_a_refusal(monkeypatch):
    def panic(_reader):
        raise type("PanicException", (BaseException,), {})("index out of bounds")

    monkeypatch.setattr(xlsx_bulk.BulkReader, "fill_grids", panic)
    with pytest.raises(FliError, match="is damaged"):
        read(xlsx([[1]]))


ROWS = [["bridge", "life", "date"], ["B7", Shown(0.3, '0%;"a"0-0,'), Shown(46211, "d-mmm")], [True, 1.5, 2]]
NUMBERS = [b"", b"0", b"-1", b"99999999999", b"1e999", b"nan", b"1048576", b"x", b"9" * 5000]


def seeds():
    ods_rows = ods_row(ods_cell("B7", ' table:number-rows-spanned="2"'), ods_cell(1, ' table:formula="of:=1"'))
    return [
        xlsx([*ROWS, ["=2*75"]], lambda _book, sheet: sheet.merge_range("D1:D3", "merged")),
        xls([*ROWS, [xlwt.Formula("2*75")]]),
        xlsb(ROWS, hidden_row=1),
        ods_of_xml(ods_rows + ods_row(ods_cell(2, ' table:number-columns-repeated="2"'), ods_cell("a")) * 2),
    ]


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        if not data:
            break
        start = chance.randrange(len(data))
        end = start + chance.randint(1, 40)
        number = re.compile(rb"\d+").search(bytes(data), start)
        way = chance.randrange(6)
        if way == 0:
            del data[start:end]
        elif way == 1:
            data[start:start] = data[start:end]
        elif way <= 3 and number and data.startswith(b"<"):
            data[number.start() : number.end()] = chance.choice(NUMBERS)
        else:
            data[start] = chance.choice([0, 1, 127, 255, chance.randrange(256)])
    return bytes(data)


def damaged(data, chance):
    """Damage a file's bytes or, more often, those of a part inside it."""
    if not data.startswith(b"PK") or chance.random() < 0.2:
        return data[:4] + mutated(data[4:], chance)
    parts = {name: part for name, part in parts_of(data).items() if not re.search("theme|docProps|Types", name)}
    name = chance.choice(sorted(parts))
    return zipped({**parts, name: mutated(parts[name], chance)})


def test_a_damaged_workbook_is_read_or_refused():
    chance = random.Random(1)
    for data in seeds():
        for _ in range(150):
            with suppress(FliError):
                for sheet in sheets_of(damaged(data, chance), "in"):
                    assert all(row[-1] for row in sheet.rows() if row)


@pytest.mark.parametrize(
    "cell", ['s="0"/>', 't="str"><f>IF(D9="","",D9)</f><v></v></c>', 't="str"><f si="0"/><v/></c>']
)
def test_blank_rows_that_are_filled_down_are_not_read(cell, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 10)  # so they do not even count
    blank_rows = [f'<row r="{row}"><c r="F{row}" {cell}</row>' for row in range(1, 50)]
    blank_rows[2] = '<row r="3"><c r="A3" s="0"/><c r="B3"><v>7</v></c><c r="C3" s="0"/></row>'
    assert read(xlsx_of_xml("".join(blank_rows), 'fullCalcOnLoad="1"')) == [[], [], ["", "7"]]


def test_an_uncalculated_formula_among_blank_rows_is_still_named():
    rows = '<row r="1"><c r="A1" s="0"/></row><row r="2"><c r="A2"><f>B2</f><v/></c></row><row r="3"/>'
    assert read(xlsx_of_xml(rows)) == [[], ["uncalculated formula in A2: =B2"]]


def test_too_many_uncalculated_formulas_are_refused(monkeypatch):
    monkeypatch.setattr(xlsx_bulk, "MOST_UNCALCULATED", 2)
    assert len(read(xlsx([["=B1"], ["=B2"], [0]]))) == 3
    with pytest.raises(FliError, match=r"limit of 2 uncalculated formulas\. Recalculate"):
        read(xlsx([["=B1"], ["=B2"], ["=B3"]]))


def test_a_large_sheet_is_packed_for_calamine(monkeypatch):
    monkeypatch.setattr(xlsx_bulk, "_MOST_BYTES_UNPACKED", 0)
    assert read(xlsx([["a", 1]])) == [["a", "1"]]


def test_a_folder_in_place_of_the_workbook_of_xls_is_refused():
    name = struct.pack("<64sH", "Workbook".encode("utf-16-le"), 18)
    with pytest.raises(FliError, match="is damaged"):
        read(xls([[1]]).replace(name + b"\2", name + b"\1"))
