"""Finding rows that are not what they seem: remarks and totals among the readings, and readings that would be lost."""

import re
from collections.abc import Iterable, Iterator, Sequence

from fli_app.common.text import name_key
from fli_app.exchange.readings.columns import COUPONS, ReadingsColumn, column_of, units_in
from fli_app.exchange.readings.inch_fractions import FRACTION
from fli_app.exchange.readings.late_header import different_columns
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.moved_lengths import moved_lengths
from fli_app.exchange.readings.rows import BROKEN, ReadingsRow, RowEvent, RowProblem
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.delimited import SPACES
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.summary_labels import is_summary_label
from fli_app.exchange.tables.table import Table

_BLOCK_TITLE = re.compile(r"(bridge|assembly)\b")  # the start of "bridge b-2"
_DECIMAL = re.compile(r"(?<![\d.])\d*[.,]\d+(?![\d.])")  # "0.648" or "16,5", but no part of "30.06.2026"
_DIGIT_OR_BROKEN = re.compile(rf"[\d¼-¾⅐-⅞]|{BROKEN}", re.IGNORECASE)  # in "0.6x" and "Broken", not in "see above"
# "0.648", "16,5 mm", "1 1/8", "⅞" or "broken".
_LIKE_A_LENGTH = re.compile(
    rf"\s*((\d*[.,]\d+|(\d[- ])?\d+/(2|4|8|16|32|64)|\d? ?[¼-¾⅛-⅞]) ?[^\d/]{{0,7}}|{BROKEN})\s*", re.IGNORECASE
)
_LIKE_A_TIME = re.compile(r".*\d")  # anything with a digit, such as "30 Jun" or "5000"
_MOST_VERDICTS_KEPT = 10_000
_ADVICE_TO_QUOTE = "Put quotation marks round a decimal comma, or a note with a separator in it."


def remarks_among(
    indices: Iterable[int], table: Table, layout: ReadingsLayout, rows: Sequence[ReadingsRow]
) -> Iterator[int]:
    """Give those of these rows that are remarks. That is quick even if a million are alike, as after filling down."""
    columns = different_columns(table)
    dates = layout.cells(ReadingsColumn.DATE)
    read_columns = [table.columns[position] for position in layout.index_of.values()]
    verdicts: dict[tuple[str, ...], bool] = {}
    for index in indices:
        if rows[index].has_crack and dates and _DIGIT_OR_BROKEN.search(dates[index]):
            continue  # a reading with a fault
        first_text = next(filter(None, (column[index].strip() for column in columns)), "")
        deciding_cells = (columns[0][index], first_text, *[column[index] for column in read_columns])
        if deciding_cells not in verdicts:
            if len(verdicts) > _MOST_VERDICTS_KEPT:
                verdicts.clear()
            verdicts[deciding_cells] = _is_remark(table, layout, index, rows[index])
        if verdicts[deciding_cells]:
            yield index


def _is_remark(table: Table, layout: ReadingsLayout, index: int, row: ReadingsRow) -> bool:
    """Say whether a row is a repeated header, a total or a line of text, and not an entry that has gone wrong.

    `row` has what could be read of the table's row at `index`.
    """
    all_cells = table.row(index)
    cell_of = {column: all_cells[position] for column, position in layout.index_of.items()}
    coupons = [coupon for coupon in COUPONS if coupon in cell_of]

    if _repeats_header(table, layout, cell_of, main_columns=coupons or [ReadingsColumn.COUNT]):
        return row.al2024 is None  # "2024" begins the heading, but may be a length

    # A weight, a share of life, a date or an event that was understood marks an entry.
    has_load = row.extras.vehicle_tons is not None or row.extras.life
    if has_load and not is_summary_label(all_cells[0]):
        return False
    if row.day is not None or row.event not in (RowEvent.READING, layout.usual_event):
        return False

    first_text = cells.plain(next((cell for cell in all_cells if cell), ""))
    may_have_date = _DIGIT_OR_BROKEN.search(cell_of.get(ReadingsColumn.DATE, ""))
    if is_summary_label(first_text) and not may_have_date:
        return True

    # The heading of another block, whose rows would be taken to be in this unit, or to be this bridge's.
    if any(units_in(cell_of[coupon]) - {layout.units.get(coupon)} for coupon in coupons if cell_of[coupon]):
        return False
    has_names = layout.has(ReadingsColumn.BRIDGE) or layout.has(ReadingsColumn.ASSEMBLY)
    if not has_names and _BLOCK_TITLE.match(first_text):
        return False

    may_have_length = any(_DIGIT_OR_BROKEN.search(cell_of[coupon]) for coupon in coupons)
    is_comment = first_text.startswith("#")
    if may_have_length or (may_have_date and not is_comment) or row.cycles is not None:
        return False

    # A reading with another separator is all in its first cell, where its two lengths show.
    different_texts = {first_text, *cell_of.values()}
    return len(_DECIMAL.findall(" ".join(different_texts))) < 2


def is_header(row: list[str]) -> bool:
    """Say whether a row has the headings of both coupons, in whatever columns and units."""
    return set(COUPONS) <= {column_of(cell) for cell in row if not is_numeric(cell)}


def is_like_a_length(cell: str) -> bool:
    return len(cell) <= LONGEST_VALUE and _LIKE_A_LENGTH.fullmatch(cell) is not None


def _repeats_header(
    table: Table, layout: ReadingsLayout, cell_of: dict[ReadingsColumn, str], main_columns: list[ReadingsColumn]
) -> bool:
    """Say whether a row fills the main columns, and each of its cells is the start of that column's heading."""
    if not all(cell_of[column] for column in main_columns):
        return False
    if any(len(cell) > LONGEST_VALUE for cell in cell_of.values()):
        return False
    for column, position in layout.index_of.items():
        heading = name_key(table.header.headings[position])
        if not heading.startswith(name_key(cells.trimmed(cell_of[column]))):
            return False
    return True


def shifted_rows(table: Table, layout: ReadingsLayout) -> Iterator[tuple[int, str]]:
    """Find the rows whose cells may have shifted sideways. Give each one's index and a message."""
    yield from moved_lengths(table, layout)
    length_columns = [table.columns[layout.index_of[coupon]] for coupon in COUPONS if layout.has(coupon)]
    separator = table.sheet.separator
    for index, (_width, spills_over) in table.ragged.items():
        if spills_over:
            yield index, f"It has more cells than the header. {_ADVICE_TO_QUOTE}"
        elif separator == ",":
            # Decimal commas split "0,648" into two whole numbers.
            if length_columns and all(column[index].isdigit() for column in length_columns):
                yield index, f"It is not as wide as the header, and its lengths are whole. {_ADVICE_TO_QUOTE}"
        elif separator == SPACES:
            has_lengths = length_columns and all(column[index] for column in length_columns)
            if not has_lengths:
                yield index, "A cell is missing, and spaces do not show which. Write - for an empty one."
    if separator == SPACES:
        yield from _split_fractions(table, layout)


def _split_fractions(table: Table, layout: ReadingsLayout) -> Iterator[tuple[int, str]]:
    """Find the rows in which the space of a length such as "1 1/8" may have been taken for a separator."""
    for coupon in filter(layout.has, COUPONS):
        position = layout.index_of[coupon]
        for next_column in table.columns[position + 1 : position + 2]:
            for index, (cell, next_cell) in enumerate(zip(table.columns[position], next_column, strict=True)):
                if len(cell) == 1 and cell.isdigit() and FRACTION.match(cells.plain(next_cell)):
                    yield index, f"Spaces do not show whether {cell} and the fraction are one length. Write as 1-1/8."


def lost_readings(table: Table, layout: ReadingsLayout) -> Iterator[RowProblem]:
    """Find readings that are not among the table's rows: those after a stray quotation mark, or above the header."""
    if table.sheet.separator:
        yield from _readings_inside_cells(table, layout)
    for number, row in table.header.above:
        like_lengths = list(filter(is_like_a_length, row))
        if _is_like_a_reading(row, layout) or len(like_lengths) > 1:
            yield RowProblem(
                number,
                f"It looks like a reading, but stands above the header in row {table.header.row}. Keep one header, "
                "with every reading below it.",
            )


def _readings_inside_cells(table: Table, layout: ReadingsLayout) -> Iterator[RowProblem]:
    """Find the cells of a text file in which a stray quotation mark has swallowed the readings below it."""
    for column in different_columns(table):
        with_several_lines = {text for text in set(column) if "\n" in text or "\r" in text}
        for text in with_several_lines:
            later_lines = text.splitlines()[1:]
            if any(_is_like_a_reading(line.split(table.sheet.separator), layout) for line in later_lines):
                message = "A cell runs on over the rows below it. Check its quotation or ditto marks."
                yield RowProblem(table.row_numbers[column.index(text)], message)


def _is_like_a_reading(row: list[str], layout: ReadingsLayout) -> bool:
    """Say whether a row has something like a date or a count, and a crack length, in the columns for those."""
    cell_of = {column: row[position] for column, position in layout.index_of.items() if position < len(row)}
    time_columns = (ReadingsColumn.DATE, ReadingsColumn.COUNT)
    has_time = any(_LIKE_A_TIME.match(cell_of.get(column, "")) for column in time_columns)
    has_length = any(_LIKE_A_LENGTH.match(cell_of.get(coupon, "")) for coupon in COUPONS)
    return has_time and has_length
