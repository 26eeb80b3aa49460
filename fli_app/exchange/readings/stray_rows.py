"""Rows that are not what they seem: remarks and totals among the readings, and readings that would be lost."""

import re
from collections.abc import Iterator

from fli_app.common.text import name_key
from fli_app.exchange.readings.columns import COUPONS, ReadingsColumn, units_in
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.rows import BROKEN, ReadingsRow, RowEvent, RowProblem
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.delimited import SPACES
from fli_app.exchange.tables.table import Table

SUM = re.compile(r"(grand |sub-? ?)?(totals?|sum|summe|average|mean|max|min):?")
_DECIMAL = re.compile(r"(?<![\d.])\d*[.,]\d+(?![\d.])")
_MEASURED = re.compile(rf"\d|{BROKEN}", re.IGNORECASE)
_LENGTH = re.compile(rf"\s*(\d*[.,]\d+ ?\D{{0,7}}|{BROKEN})\s*", re.IGNORECASE)
_QUOTE = "Put quotation marks round a decimal comma, or a note with a separator in it."


def is_remark(table: Table, layout: ReadingsLayout, index: int, row: ReadingsRow) -> bool:
    """Whether it is a repeated header, a total or a line of text: no entry that has gone wrong."""
    whole = table.row(index)
    own = {column: whole[at] for column, at in layout.index.items()}
    headings = {column: name_key(table.header.headings[at]) for column, at in layout.index.items()}
    cracks = [coupon for coupon in COUPONS if coupon in own]
    if all(own[c] for c in cracks or [ReadingsColumn.COUNT]) and all(
        headings[c].startswith(name_key(cells.trimmed(own[c]))) for c in own
    ):
        return row.al2024 is None
    if row.extras.vehicle_tons is not None and not SUM.fullmatch(cells.plain(whole[0])):
        return False
    if row.day is not None or row.event not in (RowEvent.READING, layout.usual_event):
        return False
    filled = [cell for cell in whole if cell]
    first, dated = cells.plain(filled[0] if filled else ""), _MEASURED.search(own.get(ReadingsColumn.DATE, ""))
    if SUM.fullmatch(first) and not dated:
        return True
    # The heading of another block, whose rows would be taken for this bridge's, or in this unit.
    if any(units_in(own[coupon]) - {layout.units.get(coupon)} for coupon in cracks):
        return False
    if not layout.index.keys() & {ReadingsColumn.BRIDGE, ReadingsColumn.ASSEMBLY} and re.match(
        r"(bridge|assembly)\b", first
    ):
        return False
    measured = any(_MEASURED.search(own[coupon]) for coupon in cracks) or (dated and not first.startswith("#"))
    # A row with another separator is all in its first cell.
    return not measured and row.cycles is None and len(_DECIMAL.findall(" ".join([*{first, *own.values()}]))) < 2


def misshapen(table: Table, layout: ReadingsLayout) -> Iterator[tuple[int, str]]:
    """The rows of a text file whose cells have shifted, by their index."""
    lengths = [table.columns[layout.index[coupon]] for coupon in COUPONS if coupon in layout.index]
    separator = table.sheet.separator
    for index, (_, spills) in table.ragged.items():
        if spills:
            yield index, f"It has more cells than the header. {_QUOTE}"
        elif (
            separator == "," and lengths and all(side[index].isdigit() for side in lengths)
        ):  # as after two decimal commas
            yield index, f"It is not as wide as the header, and its lengths are whole. {_QUOTE}"
        elif separator == SPACES and not (lengths and all(side[index] for side in lengths)):
            yield index, "A cell is missing, and spaces do not show which. Write - for an empty one."


def lost(table: Table, layout: ReadingsLayout) -> Iterator[RowProblem]:
    """Readings that are not among the table's rows: those after a stray quotation mark, or above the header."""
    separator = table.sheet.separator
    for column in table.columns if separator else ():
        for text in {text for text in set(column) if "\n" in text or "\r" in text}:
            if any(_is_like_a_reading(line.split(separator), layout) for line in text.splitlines()[1:]):
                message = "A cell runs on over the rows below it. Check its quotation or ditto marks."
                yield RowProblem(table.numbers[column.index(text)], message)
    for number, row in table.header.above:
        if _is_like_a_reading(row, layout) or sum(bool(_LENGTH.fullmatch(cell)) for cell in row) > 1:
            yield RowProblem(
                number,
                f"It looks like a reading, but stands above the header in row {table.header.row}. Keep one header, "
                "with every reading below it.",
            )


def _is_like_a_reading(row: list[str], layout: ReadingsLayout) -> bool:
    def has(column: ReadingsColumn, pattern: re.Pattern[str]) -> bool:
        return layout.index.get(column, len(row)) < len(row) and pattern.match(row[layout.index[column]]) is not None

    timed = any(has(column, re.compile(r".*\d")) for column in (ReadingsColumn.DATE, ReadingsColumn.COUNT))
    return timed and any(has(coupon, _LENGTH) for coupon in COUPONS)
