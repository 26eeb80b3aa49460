"""Reading a load history from a file: one column of numbers, or columns of peaks and valleys."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.common.text import name_key
from fli_app.exchange.tables.cells import decimal_mark, plain
from fli_app.exchange.tables.header import NumberedRow
from fli_app.exchange.tables.long_text import RowBatch, as_one_batch, long_text
from fli_app.exchange.tables.numbers import HEADING_UNIT, numbers_of, unit_in
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table, read_table

MOST_POINTS = 50_000_000
_MOST_COLUMNS_LISTED = 20  # in a message
_MOST_DIGITS_OF_A_COLUMN = 5
# How many cells of a column are searched for a decimal comma.
_SAMPLE_OF_UNUSED_COLUMN = 200
_SAMPLE_OF_VALUES = 1000

_START_OF_A_NUMBER = re.compile(r"[-+−]?[.,]?\d")  # the start of "1.2x" or "-.5O"
_COUNT_HEADING = re.compile(r"n|cycles|counts?|occurrences|repeats", re.IGNORECASE)  # a whole heading, such as "Cycles"


class LoadHistory(NamedTuple):
    """The points of a load history, in the file's own unit."""

    values: FloatArray  # with a column of valleys, each valley comes before its peak
    counts: FloatArray | None  # the cycles of each valley and peak, if a column of them was asked for
    heading: str  # of the column of values
    description: str  # a sentence that tells the user what was read
    warnings: list[FliWarning]


class HistoryColumns(NamedTuple):
    """Where in a file the history is. A column is given by its heading, or by its number from 1.

    With a column of `valleys`, the `values` are the peaks. Where `decimal_comma` is None, the cells decide.
    """

    values: str | None = None
    valleys: str | None = None
    counts: str | None = None
    sheet: str | None = None
    decimal_comma: bool | None = None


def read_history(path: Path, wanted: HistoryColumns, progress: Progress = silent) -> LoadHistory:
    """Read a load history. Of a long text file only the numbers are kept, a batch of rows at a time."""
    try:
        long_file = long_text(path)
        table = read_table(long_file.head if long_file else path, sheet_name=wanted.sheet, progress=progress)
        points_per_row = 2 if wanted.valleys else 1
        if long_file and (long_file.line_count - table.header.row) * points_per_row > MOST_POINTS:
            raise _too_long(table.name)
        reader = _HistoryReader(table, wanted)
        batches = long_file.batches(table, progress) if long_file else as_one_batch(table)
        with collector_paused():
            no_rows = np.empty((0, len(reader.chosen_columns)))
            grid = np.concatenate([no_rows, *reader.read(batches)])
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error

    # The grid's columns are the values, and then any valleys and counts.
    if wanted.valleys:
        valleys_and_peaks = np.fliplr(grid[:, :2])
        values = valleys_and_peaks.ravel()
    else:
        values = grid[:, 0]
    if values.size < 2:
        raise FliError(f"{table.name} has fewer than two numbers, so it holds no cycle.")
    return LoadHistory(
        values=values,
        counts=grid[:, 2] if wanted.counts else None,
        heading=reader.heading,
        description=_description(table, reader.chosen_columns, values),
        warnings=reader.warnings,
    )


def _description(table: Table, chosen_columns: list[int], values: FloatArray) -> str:
    headings = table.header.headings
    points = f"{values.size:,} points from {values.min():.4g} to {values.max():.4g} were read from {table.name}"
    if len(table.columns) <= 1 and not any(headings):
        return f"{points}."
    names = [quoted(headings[index]) if headings[index] else f"column {index + 1}" for index in chosen_columns]
    return f"{points}: {', '.join(names)}."


def _too_long(name: str) -> FliError:
    return FliError(f"{name} is over the limit of 50 million points in a load history. Keep only its turning points.")


class _HistoryReader:
    """Chooses the columns of a history from a table, which may be only a long file's head, and reads their numbers."""

    def __init__(self, table: Table, wanted: HistoryColumns) -> None:
        self._table = table
        self._decimal_comma = wanted.decimal_comma
        self.warnings = [warning for warning in table.warnings if warning.code == "unused_sheets"]
        if not table.row_numbers:
            raise FliError(f"{table.name} has no numbers.")
        self._check_rows_above_data()
        if len(table.row_numbers) == 1 and len(table.columns) > 2 and not wanted.values:
            _turn_row_into_column(table)

        may_be_one_column = _may_be_split_at_decimal_commas(table)
        if may_be_one_column and self._decimal_comma is None and wanted.values in (None, "1") and not wanted.valleys:
            raise FliError(f"{table.name} has two columns, or one with decimal commas. Give decimal_comma.")
        self._must_rejoin_decimals = may_be_one_column and bool(self._decimal_comma)
        self.chosen_columns = self._choose_columns(wanted)
        self.heading = table.header.headings[self.chosen_columns[0]]

        if self._decimal_comma is None and self._decimal_mark_of_unused_columns() == ",":
            self._decimal_comma = True
        if wanted.valleys and not wanted.counts:
            self._warn_of_unread_counts()

    def read(self, batches: Iterator[RowBatch]) -> Iterator[FloatArray]:
        """Give the numbers of each batch as a grid, with a column for each of the `chosen_columns`."""
        name = self._table.name
        points_per_row = min(len(self.chosen_columns), 2)  # a count is no point
        point_count = 0
        usual_width = 0  # that of the first row
        first_empty_row = 0  # the number of the row at which the chosen columns ended, once they have
        for row_numbers, rows in batches:
            if not rows:
                continue
            if self._must_rejoin_decimals:
                rows = [[",".join(filter(None, row))] for row in rows]
            usual_width = usual_width or len(rows[0])
            if usual_width == 1:
                self._warn_of_gap(row_numbers)
            if not self._are_plainly_data(rows, usual_width):
                row_numbers, rows = self._without_titles(RowBatch(row_numbers, rows), usual_width)
            columns = [_column_of(rows, index) for index in self.chosen_columns]

            # A column may end before the others do, but it may not go on after a gap.
            filled = _rows_before_empty_end(columns)
            if filled and first_empty_row:
                raise FliError(f"Row {first_empty_row:,} of {name} is empty. Enter a number.")
            if filled < len(rows) and not first_empty_row:
                first_empty_row = row_numbers[filled]

            point_count += filled * points_per_row
            if point_count > MOST_POINTS:
                raise _too_long(name)
            yield np.column_stack(
                [numbers_of(cells[:filled], row_numbers[:filled], name, self._decimal_comma) for cells in columns]
            )
            # Commas that this batch took as decimal marks are that in later batches too.
            if self._decimal_comma is None and any("," in cell for cell in columns[0][:_SAMPLE_OF_VALUES]):
                self._decimal_comma = True

    def _check_rows_above_data(self) -> None:
        """Refuse a mistyped number among the first rows, which would pass for a heading and hide the rows above it."""
        table, header = self._table, self._table.header
        width = len(table.columns)
        numeric_rows = [row for row in header.above if all(map(is_numeric, filter(None, row.cells)))]
        # A single number above a single column may be a count of its points, but it may as well be the first.
        first_hidden = next((row.number for row in numeric_rows if len(row.cells) == width), None)

        suspect = NumberedRow(header.row, header.headings)
        if first_hidden:
            rows_after = (row for row in header.above if row.number > first_hidden and row not in numeric_rows)
            suspect = next(rows_after, suspect)
        starts_like_a_number = width == 1 and _START_OF_A_NUMBER.match(suspect.cells[0])
        if any(suspect.cells) and (first_hidden or any(map(is_numeric, suspect.cells)) or starts_like_a_number):
            mistyped = next((cell for cell in suspect.cells if not is_numeric(cell)), "")
            raise FliError(
                f"Row {suspect.number:,} of {table.name} is {quoted(mistyped)}, which is not a number. If it is a "
                "heading, let every heading begin with a letter, and take away any numbers above it."
            )
        if numeric_rows:
            message = (
                f"{table.name} was read from row {table.row_numbers[0]:,} on, and not its shorter table above that."
            )
            self.warnings.append(FliWarning("rows_above", message))

    def _choose_columns(self, wanted: HistoryColumns) -> list[int]:
        """Find the index of the column of values, and then those of any valleys and counts."""
        further = [column for column in (wanted.valleys, wanted.counts) if column]
        if self._must_rejoin_decimals:
            chosen = [0]
        else:
            chosen = [_find_column(self._table, column) for column in (wanted.values, *further)]
        if len(set(chosen)) < 1 + len(further):
            raise FliError("The peaks, the valleys and the counts must each have a column of their own.")
        return chosen

    def _decimal_mark_of_unused_columns(self) -> str:
        sample = []
        for index, cells in enumerate(self._table.columns):
            if index not in self.chosen_columns:
                sample += cells[:_SAMPLE_OF_UNUSED_COLUMN]
        return decimal_mark(filter(is_numeric, sample))

    def _warn_of_unread_counts(self) -> None:
        heading = next(filter(_COUNT_HEADING.fullmatch, self._table.header.headings), None)
        if heading:
            message = f"Each row was taken as one cycle. If {quoted(heading)} says how many, give it as count_column."
            self.warnings.append(FliWarning("counts_not_read", message))

    def _warn_of_gap(self, row_numbers: Sequence[int]) -> None:
        """Warn, once, of an empty row in a file of one column. Empty rows at even steps are only its line spacing."""
        steps = np.diff(np.array(row_numbers))
        is_uneven = steps.size > 0 and steps.max() > steps.min()
        if is_uneven and all(warning.code != "empty_rows" for warning in self.warnings):
            empty_row = row_numbers[int(steps.argmax())] + 1
            message = f"Row {empty_row:,} of {self._table.name} is empty, and was passed over. Is a value missing?"
            self.warnings.append(FliWarning("empty_rows", message))

    def _are_plainly_data(self, rows: list[list[str]], usual_width: int) -> bool:
        """Say quickly whether all rows are of the usual width, and each one's value ends in a digit."""
        if set(map(len, rows)) != {usual_width} or usual_width <= max(self.chosen_columns):
            return False
        value_column = self.chosen_columns[0]
        return all(row[value_column][-1:].isdigit() for row in rows)

    def _without_titles(self, batch: RowBatch, usual_width: int) -> RowBatch:
        """Drop comments, and the title, headings and units that test machines repeat before each block of rows.

        The other rows are padded to reach every chosen column. One whose cells may have shifted is refused.
        """
        table, header = self._table, self._table.header
        title = ""
        if header.above and not is_numeric(header.above[-1].cells[0]):
            title = plain(header.above[-1].cells[0])
        titles = {title} - {""}
        heading_parts = (self.heading, HEADING_UNIT.sub("", self.heading), unit_in(self.heading))
        repeated_headings = set(map(plain, heading_parts)) - {""}
        value_column = self.chosen_columns[0]
        width_needed = max(self.chosen_columns) + 1
        is_split_by_spaces = table.sheet.is_split_by_spaces

        kept_numbers = []
        kept_rows = []
        for number, row in zip(batch.row_numbers, batch.rows, strict=True):
            cells = row + [""] * (width_needed - len(row))
            is_comment = row[0].lstrip().startswith("# ")
            if is_comment or plain(row[0]) in titles or plain(cells[value_column]) in repeated_headings:
                continue
            lacks_a_cell = is_split_by_spaces and len(row) < usual_width  # and spaces do not show which
            if lacks_a_cell or any(map(str.strip, row[len(header.headings) :])):
                raise FliError(f"Row {number:,} of {table.name} is not as wide as the others. Check its separators.")
            kept_numbers.append(number)
            kept_rows.append(cells)
        return RowBatch(kept_numbers, kept_rows)


def _turn_row_into_column(table: Table) -> None:
    """Change a table whose numbers are all on one line into a single column without a heading."""
    cells = [cell for cell in table.row(0) if cell]
    table.columns = [cells]
    table.row_numbers = table.row_numbers * len(cells)
    table.header = table.header._replace(headings=[""])


def _may_be_split_at_decimal_commas(table: Table) -> bool:
    """Say whether the table's two columns may be one, since numbers such as "0,5" look like two cells."""
    headings = table.header.headings
    if table.sheet.separator != "," or len(headings) != 2 or headings[1]:
        return False
    return not any("." in cell for column in table.columns for cell in column)


def _find_column(table: Table, wanted: str | None) -> int:
    """Find the index of a column by its heading or its number. The only filled column needs neither."""
    headings = table.header.headings
    filled_columns = [index for index, cells in enumerate(table.columns) if any(cells)]
    if wanted is None and len(filled_columns) == 1:
        return filled_columns[0]
    if wanted:
        for names in _ways_to_name_columns(table):
            matching = [index for index, name in enumerate(names) if name_key(name) == name_key(wanted)]
            if len(matching) == 1:
                return matching[0]
        if wanted.isdecimal() and len(wanted) <= _MOST_DIGITS_OF_A_COLUMN and int(wanted) - 1 in filled_columns:
            return int(wanted) - 1
    cause = f"has no one column {quoted(wanted)}" if wanted else "has several columns"
    listed = "; ".join(
        f"{index + 1}: {headings[index] or quoted(table.columns[index][0])}"
        for index in filled_columns[:_MOST_COLUMNS_LISTED]
    )
    raise FliError(f"{table.name} {cause}. Give the column by its heading or its number: {listed}.")


def _ways_to_name_columns(table: Table) -> list[list[str]]:
    """List the headings, then those without their units, and then the row above them if it is as wide."""
    header = table.header
    ways = [header.headings, [HEADING_UNIT.sub("", heading) for heading in header.headings]]
    if header.above and len(header.above[-1].cells) == len(header.headings):
        ways.append(header.above[-1].cells)
    return ways


def _column_of(rows: list[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows]


def _rows_before_empty_end(columns: list[list[str]]) -> int:
    """Count the rows up to the last one in which any of these columns is filled."""
    count = len(columns[0])
    while count and not any(cells[count - 1].strip() for cells in columns):
        count -= 1
    return count
