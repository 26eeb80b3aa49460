"""The channels of a table, as the rows above its numbers name them."""

import re

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.load_histories.record import Channel
from fli_app.exchange.load_histories.stated_units import with_stated_units
from fli_app.exchange.tables.delimited import SPACES
from fli_app.exchange.tables.header import Header, is_comment, with_unit
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.top_rows import NumberedRow, filled_width
from fli_app.exchange.units import unit_named, unit_of_heading

_START_OF_A_NUMBER = re.compile(r"[-+−]?[.,]?\d")  # the start of "1.2x" or "-.5O"
_LAST_BRACKETS = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")  # the " (Deg)" in "Angle (Deg)"
_HEADING_OF_NOTES = re.compile("note|comment|remark|bemerkung|kommentar", re.IGNORECASE)


def channels_of(head: Table) -> list[Channel]:
    """Describe each column that holds anything in a table's first rows."""
    header = head.header
    headings = _headings_of(head)
    row_above = header.above[-1].cells if header.above and not header.machine else []
    names_in_comment = _names_in_comment(header)
    channels = []
    for index, cells in enumerate(head.columns):
        first_value = next(filter(str.strip, cells), "").strip()
        only_repeats_heading = header.machine and not any(map(is_numeric, cells)) and headings[index] in cells
        if not first_value or only_repeats_heading:
            continue
        heading = headings[index]
        other_names = [_LAST_BRACKETS.sub("", heading), names_in_comment[index]]
        if len(row_above) == len(headings):
            other_names.append(row_above[index])
        processing = header.below[index] if header.machine else ""
        channels.append(Channel(index + 1, heading, tuple(other_names), first_value, processing))
    return with_stated_units(channels, head)


def _headings_of(head: Table) -> list[str]:
    """Give a heading for each column. It is empty where the file has none, or does not show whose it is."""
    header = head.header
    width = len(header.headings)
    if not any(header.headings):
        names = _names_in_comment(header)
        may_be_a_sentence = (head.sheet.is_split_by_spaces or width == 1) and not any(map(unit_of_heading, names))
        return header.headings if may_be_a_sentence else names
    over_nothing = [heading for heading, cells in zip(header.headings, head.columns, strict=True) if not any(cells)]
    if head.sheet.separator == SPACES and not all(map(_HEADING_OF_NOTES.match, over_nothing)):
        return [""] * width  # more words than columns: a heading has a space in it, or a column is empty
    headings = []
    for heading, below in zip(header.headings, header.below, strict=True):
        is_unit = below and not header.machine and unit_named(below.strip("()[]"))
        headings.append(with_unit(heading, below.strip("()[]")) if is_unit else heading)
    return headings


def _names_in_comment(header: Header) -> list[str]:
    """Take names from a comment right above the numbers, as numpy writes it: "# time stress". It may be a sentence."""
    cells = list(header.above[-1].cells) if header.above else [""]
    if any(header.headings) or not is_comment(cells):
        return [""] * len(header.headings)
    cells[0] = cells[0].lstrip("#% ")
    if not cells[0]:
        del cells[0]
    has_words = all(any(map(str.isalpha, cell)) for cell in cells)
    return cells if len(cells) == len(header.headings) and has_words else [""] * len(header.headings)


def warnings_about_top(head: Table) -> list[FliWarning]:
    """Warn of numbers above the table. Refuse a mistyped one, which would pass for a heading and hide others."""
    header = head.header
    numeric_rows = [row for row in header.above if all(map(is_numeric, filter(None, row.cells)))]
    if header.machine:
        numeric_rows = [row for row in numeric_rows if filled_width(row.cells) > 1]  # not its date or its time
    else:
        _require_no_mistyped_number(head, numeric_rows)
    if not numeric_rows:
        return []
    message = f"{head.name} was read from row {head.row_numbers[0]:,} on, and not its shorter table above that."
    return [FliWarning("rows_above", message)]


def _require_no_mistyped_number(head: Table, numeric_rows: list[NumberedRow]) -> None:
    header = head.header
    width = len(head.columns)
    # A single number above a single column may be a count of its points, but it may as well be the first.
    first_hidden = next((row.number for row in numeric_rows if len(row.cells) == width), None)

    # A note beside the headings, with little under it, may have any number.
    columns = zip(header.headings, head.columns, strict=True)
    headings = [heading for heading, cells in columns if 2 * cells.count("") <= len(cells)]
    suspect = NumberedRow(header.row, headings or [""])
    if first_hidden:
        rows_after = (row for row in header.above if row.number > first_hidden and row not in numeric_rows)
        suspect = next(rows_after, suspect)
    starts_like_a_number = width == 1 and _START_OF_A_NUMBER.match(suspect.cells[0])
    if any(suspect.cells) and (first_hidden or any(map(is_numeric, suspect.cells)) or starts_like_a_number):
        mistyped = next((cell for cell in suspect.cells if not is_numeric(cell)), "")
        raise FliError(
            f"Row {suspect.number:,} of {head.name} is {quoted(mistyped)}, which is not a number. If it is a "
            "heading, let every heading begin with a letter, and take away any numbers above it."
        )
