"""The headers that loggers and test machines write, each in its own fixed layout.

They are known by their first cell, so a file that has been saved again as a workbook is known too.
"""

from itertools import pairwise

from fli_app.exchange.tables.header import Header, header_of_channels
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.top_rows import NumberedRow, filled_width

LABVIEW = "LabVIEW"
LABVIEW_NAMES = "X_Value"  # the first cell of the row of names, which each segment may have
LABVIEW_UNITS = "Y_Unit_Label"


def find_machine_header(top: list[NumberedRow]) -> Header | None:
    """Find the header of a file that a known logger or machine wrote. `top` must be split by the right separator."""
    if not top:
        return None
    first_cell = top[0].cells[0]
    if first_cell == "TOA5":
        return _campbell_header(top)
    if first_cell.startswith("LabVIEW Measurement"):
        return _labview_header(top)
    if first_cell.startswith("HBM_CATMAN_DATAFILE"):
        return _catman_header(top)
    if first_cell.startswith("MTS793"):
        return _mts_header(top)
    return None


def _campbell_header(top: list[NumberedRow]) -> Header | None:
    """Read Campbell's TOA5: the station, the names, the units, and how each was processed, such as "Smp" or "Avg"."""
    rows = {row.number - top[0].number: row.cells for row in top[:4]}  # the last two may be empty
    names = rows.get(1, [])
    if len(top[0].cells) < 2 or not names or any(map(is_numeric, [*names, *rows.get(2, []), *rows.get(3, [])])):
        return None
    units = ["" if unit in ("TS", "RN") else unit for unit in rows.get(2, [])]  # of the timestamp and the record number
    header = header_of_channels(top, names_index=1, units=units, last_row=top[0].number + 3)
    processing = rows.get(3, [])
    below = [processing[index] if index < len(processing) else "" for index in range(len(names))]
    return header._replace(below=below, machine="Campbell TOA5")


def _labview_header(top: list[NumberedRow]) -> Header | None:
    """Read LabVIEW's LVM: rows of a tag and its values, one of which has the units, and then the names."""
    tagged = {}
    for index, row in enumerate(top):
        tagged[row.cells[0]] = row.cells
        if row.cells[0] == LABVIEW_NAMES and len(row.cells) > 1:
            units = ["", *tagged.get(LABVIEW_UNITS, [])[1:]]
            header = header_of_channels(top, names_index=index, units=units, last_row=row.number)
            return header._replace(machine=LABVIEW)
    return None


def _catman_header(top: list[NumberedRow]) -> Header | None:
    """Read catman's ASCII: facts about the file, then the names, the units, and dozens of rows about each channel."""
    facts = {}
    for index, row in enumerate(top[:-1]):
        key, colon, value = row.cells[0].partition(":")
        if colon and key.isupper():
            facts[key] = value.strip()
        elif "CHANNELS" in facts:
            if str(filled_width(row.cells)) != facts["CHANNELS"]:
                return None
            last_row = _end_of_catman_header(top[index + 1 :])
            header = header_of_channels(top, names_index=index, units=top[index + 1].cells, last_row=last_row)
            return header._replace(machine="catman")
    return None


def _end_of_catman_header(rows: list[NumberedRow]) -> int:
    """Find the number of the last row before the data. A row about the channels may hold only numbers too."""
    with_words = [row.number for row in rows if not _has_only_numbers(row.cells)]
    numbers = [row.number for row in rows]
    after_gaps = [number for before, number in pairwise(numbers) if number > before + 1]
    for number in after_gaps:  # an empty row comes before the data
        if number not in with_words:
            return number - 1
    first_of_data = next((number for number in numbers if number not in with_words), numbers[-1] + 1)
    return first_of_data - 1


def _mts_header(top: list[NumberedRow]) -> Header | None:
    """Read MTS 793: blocks that each have a title, names, units and numbers. Take the layout with most numbers."""
    first_index_of: dict[tuple[str, ...], int] = {}
    rows_of: dict[tuple[str, ...], int] = {}
    names: tuple[str, ...] = ()
    for index in range(3, len(top)):
        cells = top[index].cells
        if not _has_only_numbers(cells):
            continue
        upper, lower = top[index - 2].cells, top[index - 1].cells
        is_as_wide = filled_width(upper) == filled_width(cells) and "\t" not in upper[0]
        if is_as_wide and not any(map(is_numeric, [*upper, *lower])):
            names = tuple(upper)
            first_index_of.setdefault(names, index - 2)
        if names:
            rows_of[names] = rows_of.get(names, 0) + 1
    if not rows_of:
        return None
    names_index = first_index_of[max(rows_of, key=rows_of.__getitem__)]
    units_row = top[names_index + 1]
    header = header_of_channels(top, names_index=names_index, units=units_row.cells, last_row=units_row.number)
    return header._replace(machine="MTS 793")


def _has_only_numbers(cells: list[str]) -> bool:
    return all(is_numeric(cell) for cell in cells if cell)
