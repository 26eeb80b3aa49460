"""Finding a table's header among title rows, group headings and a row of units.

The top of a sheet may have all of these:

    Inspection log 2026                     a title
                       Crack length         the group row
    Bridge    Date     2024-T3   6061-T6    the headings
                       mm        mm         the second row, of units or further words
    B-1       1/6/26   16.5      17.8       the data
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from fli_app.exchange.tables.cell_kinds import BARE_UNIT, UNIT_CELL, is_failed_number, is_quantity
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.top_rows import NumberedRow, filled_width, lower_half
from fli_app.exchange.tables.workbooks.unreadable import is_unreadable_cell

_COMMENT_MARKS = ("#", "% ")  # at the start of a row
FEWEST_KNOWN_HEADINGS = 2  # that mark a row as the header; a single one may be a word in a title
_FEWEST_DATA_ROWS = 3  # rows of numbers, one after another, that make a table
_MOST_ROWS_ABOUT_CHANNELS = 12  # between the units and the data

# A unit that is a usual heading too. These alone do not make a row of units.
_WORD_OR_UNIT = re.compile(r"k?cycles?|counts|strain|segments|volts?|seconds", re.IGNORECASE)
_UNITS_OF_ONE_LETTER = ("s", "m", "N", "V", "g", "%", "-", '"')
_LABEL_OF_NAMES = re.compile(r"(ch(annel)?[ ._]*)?names?:?|channels?:?", re.IGNORECASE)  # that of a row of names
_LABEL_OF_UNITS = re.compile(r"units?:?|einheit(en)?:?", re.IGNORECASE)  # the first cell of a row of units
# The start of a row that gives a property of each channel: "Gauge factor", "Sample rate (Hz)" or "Mean".
_CHANNEL_PROPERTY = re.compile(
    r"(ga[u]?ge|k.factor|sampl|offset|zero|gain|scal|calib|sensitivity|excitation|serial|points|count"
    r"|mean|average|max|min|st(an)?d|rms)",
    re.IGNORECASE,
)
# The places where a heading may have digits: the symbol "2a", and anything in brackets, such as "(×1000)".
_DIGITS_OF_A_HEADING = re.compile(r"\b2a\b|[(\[][^()\[\]]*+[)\]]")
_DIGIT = re.compile(r"\d")

Recogniser = Callable[[str], object]  # gives what a heading means, or None


class Regularity(NamedTuple):
    """How much a sheet looks like a table. Of two ways to split one text, the greater is the likelier.

    The fields are compared in their order.
    """

    header_fits: bool  # the header is as wide as the usual row
    data_rows: int  # rows that have a number and are of the usual width
    numbers_apart: int  # minus the count of cells that look like numbers run together
    several_columns: bool


class Header(NamedTuple):
    """A table's header. `headings`, `groups` and `below` each have one text, perhaps empty, for every column."""

    headings: list[str]
    groups: list[str]  # what stands right above each heading
    below: list[str]  # any words under each heading that are no unit
    above: list[NumberedRow]  # the rows over the header
    row: int  # the number of the last row before the data
    known_headings: int  # how many different meanings the headings have
    regularity: Regularity
    between: tuple[NumberedRow, ...] = ()  # rows under the headings and units that are no data, and are not read
    machine: str = ""  # the kind of logger or test machine that wrote the file, if its layout is known


def find_header(top: list[NumberedRow], recognise: Recogniser | None) -> Header:
    """Find the header: the row with most known headings or, failing that, the one above the numbers.

    `top` has the sheet's first rows that are not empty. A table without a header gets empty headings.
    """
    most_known = 0
    if recognise:
        known_by_row = [_count_meanings(_headings_at(top, index), recognise) for index in range(len(top))]
        most_known = max(known_by_row)
        if most_known >= FEWEST_KNOWN_HEADINGS:
            return _header_at(top, known_by_row.index(most_known), most_known)

    numeric_columns = _numeric_columns(top)
    data_start = _start_of_data(top, numeric_columns)
    if data_start is None:
        return _header_at(top, 0, most_known)
    return _header_above(top, data_start, numeric_columns, most_known)


def header_of_channels(top: list[NumberedRow], names_index: int, units: list[str], last_row: int) -> Header:
    """Make the header of a machine's file, whose layout says where the names and the units are."""
    names = top[names_index].cells
    headings = [with_unit(name, unit) for name, unit in zip(names, _of_width(units, len(names)), strict=True)]
    return Header(
        headings=headings,
        groups=[""] * len(names),
        below=[""] * len(names),
        above=top[:names_index],
        row=last_row,
        known_headings=0,
        regularity=_regularity(top, headings),
    )


def with_unit(name: str, unit: str) -> str:
    """Join a name and a unit, which may be empty, into a heading: "Force (kN)"."""
    return f"{name} ({unit})" if unit else name


def _count_meanings(headings: list[str], recognise: Recogniser) -> int:
    return len(set(map(recognise, headings)) - {None})


def _header_at(top: list[NumberedRow], index: int, known_headings: int) -> Header:
    """Make the header whose headings are `top[index]`, with the group row above them and any second row below."""
    last_row = top[index].number
    headings = _headings_at(top, index)
    second_row: list[str] = []
    may_have_words = known_headings >= FEWEST_KNOWN_HEADINGS
    if index + 1 < len(top) and _is_second_row(top[index + 1].cells, may_have_words=may_have_words):
        last_row, second_row = top[index + 1]
        headings = _joined_with_second_row(headings, second_row)
    width = len(headings)
    words_below = ["" if UNIT_CELL.fullmatch(cell) else cell for cell in second_row]
    return Header(
        headings=headings,
        groups=_spread_rightwards(_of_width(_group_row(top, index), width)),
        below=_of_width(words_below, width),
        above=top[:index],
        row=last_row,
        known_headings=known_headings,
        regularity=_regularity(top, headings),
    )


def _empty_header(top: list[NumberedRow], data_start: int) -> Header:
    width = max(len(row.cells) for row in lower_half(top))
    return Header(
        headings=[""] * width,
        groups=[""] * width,
        below=[""] * width,
        above=top[:data_start],
        row=top[data_start].number - 1,
        known_headings=0,
        regularity=_regularity(top, []),
    )


def _regularity(top: list[NumberedRow], headings: list[str]) -> Regularity:
    rows_by_width = Counter(len(row.cells) for row in top if any(map(is_quantity, row.cells)))
    usual_width, data_rows = rows_by_width.most_common(1)[0] if rows_by_width else (0, 0)
    run_together = 0
    for row in top:
        run_together += sum(cell[:1].isdigit() and not is_quantity(cell) for cell in row.cells)
    is_as_wide = usual_width > 0 and len(headings) == usual_width
    is_one_number = len(headings) == 1 and is_numeric(headings[0])
    return Regularity(
        header_fits=is_as_wide and not is_one_number,
        data_rows=data_rows,
        numbers_apart=-run_together,
        several_columns=usual_width > 1,
    )


def _headings_at(top: list[NumberedRow], index: int) -> list[str]:
    """Read a row as headings. A heading two rows high has its text in the upper one."""
    cells = top[index].cells
    upper_cells = _of_width(_group_row(top, index), len(cells))
    return [cell or upper for cell, upper in zip(cells, upper_cells, strict=True)]


def _group_row(top: list[NumberedRow], index: int) -> list[str]:
    """Return the cells of the row right above, unless that is only a title, or a fact such as "Gauge factor, 2.1"."""
    if index == 0:
        return []
    above = top[index - 1]
    is_adjacent = above.number == top[index].number - 1
    is_fact = filled_width(above.cells) == 2 and bool(above.cells[0]) and is_numeric(above.cells[1])
    return above.cells if is_adjacent and any(above.cells[1:]) and not is_fact else []


def _of_width(cells: list[str], width: int) -> list[str]:
    """Cut a row to a width, or pad it with empty cells."""
    return cells[:width] + [""] * (width - len(cells))


def _spread_rightwards(cells: list[str]) -> list[str]:
    """Fill each empty cell from its left, as if the cell with the text were merged over it."""
    spread = []
    text = ""
    for cell in cells:
        text = cell or text
        spread.append(text)
    return spread


def _is_second_row(cells: list[str], *, may_have_words: bool = False) -> bool:
    """Say whether a row goes on with the header above it: with units or, if it `may_have_words`, with more words.

    A row of data has a digit, or else a broken coupon.
    """
    for cell in cells:
        if _DIGIT.search(_DIGITS_OF_A_HEADING.sub("", cell)) and not BARE_UNIT.fullmatch(cell):
            return False
    if any(map(UNIT_CELL.fullmatch, cells)):
        return True
    return may_have_words and any(cells[1:]) and "broken" not in str(cells).lower()


def _joined_with_second_row(headings: list[str], second_row: list[str]) -> list[str]:
    joined = []
    spanning = ""  # this column's heading or the nearest to its left, which may be merged over this column too
    for heading, below in zip_longest(headings, second_row, fillvalue=""):
        spanning = heading or spanning
        unit = UNIT_CELL.fullmatch(below)
        if unit and unit["bare"]:
            joined.append(f"{heading} ({below})")
        elif unit:
            joined.append(f"{spanning} {below}")
        elif below and not heading:
            joined.append(f"{spanning} {below}".strip())
        else:
            joined.append(heading)
    return joined


def _numeric_columns(top: list[NumberedRow]) -> list[int]:
    """Find the columns that have a number in most of the lower rows."""
    rows = lower_half(top)
    numbers_by_column: Counter[int] = Counter()
    for row in rows:
        numbers_by_column.update(
            column for column, cell in enumerate(row.cells) if is_quantity(cell) or is_unreadable_cell(cell)
        )
    return [column for column, count in numbers_by_column.items() if 2 * count > len(rows)]


def _start_of_data(top: list[NumberedRow], numeric_columns: list[int]) -> int | None:
    """Find the index at which the first run of data rows starts. At the end of `top`, a shorter run will do."""
    if not numeric_columns:
        return None
    is_data = [_is_data_row(row.cells, numeric_columns) for row in top]
    for index in range(len(top)):
        if all(is_data[index : index + _FEWEST_DATA_ROWS]):
            return index
    return None


def _is_data_row(cells: list[str], numeric_columns: list[int]) -> bool:
    """Say whether a row fills at least half of the numeric columns, and has nothing but numbers in them."""
    filled = [cells[column] for column in numeric_columns if column < len(cells) and cells[column]]
    if 2 * len(filled) < len(numeric_columns):
        return False
    return all(is_quantity(cell) or is_failed_number(cell) for cell in filled)


def _header_above(top: list[NumberedRow], data_start: int, numeric_columns: list[int], known: int) -> Header:
    """Find the headings over the data. A comment, or a row too short for the numbers, is no header.

    Rows about the channels may stand between the two, such as one of gauge factors.
    """
    labelled = _header_of_labelled_rows(top, data_start)
    if labelled:
        return labelled
    index = _index_of_units_row(top, data_start)
    if index is not None:
        index -= 1
    else:
        index = data_start - 1
        while index > 0 and _is_about_channels(top[index].cells):
            index -= 1
    if index < 0 or len(top[index].cells) <= max(numeric_columns) or is_comment(top[index].cells):
        return _empty_header(top, data_start)
    header = _header_at(top, index, known)
    between = tuple(row for row in top[index + 1 : data_start] if row.number > header.row)
    return header._replace(between=between, row=between[-1].number) if between else header


def _index_of_units_row(top: list[NumberedRow], data_start: int) -> int | None:
    """Find the row of units above the data, if there is one, with a row of headings above it."""
    for index in range(data_start - 1, max(data_start - 1 - _MOST_ROWS_ABOUT_CHANNELS, 0), -1):
        cells = top[index].cells
        headings = top[index - 1].cells
        has_headings = len(headings) >= filled_width(cells) and not is_comment(headings)
        has_headings = has_headings and not any(map(is_numeric, headings))
        if has_headings and _is_second_row(cells) and _has_mostly_units(cells, headings):
            return index
        is_right_below = top[index].number == top[index - 1].number + 1
        has_label = len(cells) > 1 and cells[0][:1].isalpha()
        if not is_right_below or (any(map(is_numeric, cells)) and not has_label):
            break
    return None


def _header_of_labelled_rows(top: list[NumberedRow], data_start: int) -> Header | None:
    """Read a logger's header whose rows each start with a label, such as "CH Name" and "Unit"."""
    width = filled_width(top[data_start].cells)
    names_index = None
    units: list[str] = []
    for index, (_number, cells) in enumerate(top[:data_start]):
        if filled_width(cells) != width or width < 2:
            continue
        if _LABEL_OF_NAMES.fullmatch(cells[0]):
            names_index = index
        elif _LABEL_OF_UNITS.fullmatch(cells[0]) and any(map(BARE_UNIT.fullmatch, cells)):
            units = ["", *cells[1:]]
    if names_index is None or not units:
        return None
    header = header_of_channels(top, names_index, units, last_row=top[data_start].number - 1)
    return header._replace(headings=["", *header.headings[1:]])


def is_comment(cells: list[str]) -> bool:
    """Say whether a row above the data is a comment, as numpy or MATLAB writes one."""
    return f"{cells[0]} ".startswith(_COMMENT_MARKS)


def _is_about_channels(cells: list[str]) -> bool:
    return len(cells) > 1 and _CHANNEL_PROPERTY.match(cells[0]) is not None and any(map(is_numeric, cells[1:]))


def _has_mostly_units(cells: list[str], headings: list[str]) -> bool:
    """Say whether a row has units, such as "mm" or "(kN)", and not headings. A single character may be anything.

    A few units may be unknown, but only where each has a heading above it.
    """
    texts = [cell.strip("()[]") for cell in cells if len(cell) > 1 and not _LABEL_OF_UNITS.fullmatch(cell)]
    unknown = [text for text in texts if len(text) > 1 and not BARE_UNIT.fullmatch(text)]
    if all(_WORD_OR_UNIT.fullmatch(cell) for cell in cells if BARE_UNIT.fullmatch(cell.strip("()[]"))):
        return False
    if not texts:
        return all(cell in _UNITS_OF_ONE_LETTER for cell in cells if cell and not _LABEL_OF_UNITS.fullmatch(cell))
    if not unknown:
        return True
    has_headings = all(heading for heading, cell in zip(headings, cells, strict=False) if cell)
    return has_headings and 2 * len(unknown) < len(texts)
