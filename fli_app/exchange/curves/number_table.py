"""A small table's columns of numbers, with a warning for every row and column that is not among them."""

import re
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import abridged_list, and_more
from fli_app.common.parsing import quoted
from fli_app.exchange.curves.headings import quantity_named, statements_in
from fli_app.exchange.tables.numbers import numbers_of
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.summary_labels import summary_rows
from fli_app.exchange.tables.table import Table, read_table
from fli_app.exchange.units import unit_of_heading

_MOST_ROWS = 10_000
_MOST_COLUMNS = 200
_LARGEST_NUMBER = 1e30  # below the 9.9e37 that instruments write for an overload
_SMALLEST_NUMBER = 1e-100
_MOST_COLUMNS_LISTED = 6
_LONGEST_TITLE = 400  # characters; any more are not read
_COUNT_OF_ROWS = re.compile(r"[1-9][0-9]{0,5}")  # "24"


@dataclass
class NumberTable:
    """A table without its summary rows. `columns` has the indices of those with numbers, and `headings` their headings.

    `titles` has the lines above the header. Whoever reads the table adds to its `warnings`.
    """

    table: Table
    columns: list[int]
    headings: list[str]
    titles: list[str]
    warnings: list[FliWarning]

    @property
    def name(self) -> str:
        return self.table.name

    def grid(self, skipped_rows: int = 0) -> FloatArray:
        """Read the numbers, by column first: `grid[0]` is a column."""
        row_numbers = self.table.row_numbers[skipped_rows:]
        columns = [self.table.columns[index][skipped_rows:] for index in self.columns]
        grid = np.array([numbers_of(cells, row_numbers, self.name) for cells in columns])
        sizes = np.abs(grid)
        is_unreal = (sizes > _LARGEST_NUMBER) | ((sizes > 0) & (sizes < _SMALLEST_NUMBER))
        if is_unreal.any():
            column, row = np.argwhere(is_unreal)[0]
            raise FliError(
                f"Row {row_numbers[row]:,} of {self.name} has {quoted(columns[column][row])}, which nothing measures."
            )
        return grid

    def keep(self, positions: list[int]) -> None:
        """Keep these of the `columns`, in this order, and name the others as not read."""
        self.warn_of_columns([index for position, index in enumerate(self.columns) if position not in positions])
        self.columns = [self.columns[position] for position in positions]
        self.headings = [self.headings[position] for position in positions]

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(FliWarning(code, message))

    def warn_of_columns(self, unused: list[int]) -> None:
        if unused:
            headings = self.table.header.headings
            names = [quoted(headings[index]) if headings[index] else f"column {index + 1}" for index in unused]
            listed = abridged_list(names, _MOST_COLUMNS_LISTED)
            self.warn("unused_columns", f"These columns of {self.name} were not read: {listed}.")

    def require_no_data_in_header(self, known_rows: int = 0) -> None:
        """Refuse a table in which a mistyped row near the top has passed for the headings, and hides those above it.

        The last `known_rows` rows above the header are known not to be data.
        """
        header = self.table.header
        rows_above = [row.cells for row in header.above[: len(header.above) - known_rows]]
        headings = [heading for heading in header.headings if heading]
        has_data_above = any(is_numeric(cells[0]) and len(cells) > 1 for cells in rows_above)
        if has_data_above or (headings and is_numeric(header.headings[0])):
            nearest_first = chain(headings, *reversed(rows_above))
            mistyped = next((cell for cell in nearest_first if not is_numeric(cell)), "")
            raise FliError(f"{self.name} has {quoted(mistyped)} among its first numbers, at or above row {header.row}.")


def read_number_table(path: Path) -> NumberTable:
    """Read a file, and find its columns of numbers. Refuse one that is too large, or has a row that is too wide."""
    whole = read_table(path, several_columns=True)
    if len(whole.row_numbers) > _MOST_ROWS:
        raise FliError(f"{whole.name} is over the limit of {_MOST_ROWS:,} rows for such a table.")
    if sum(map(any, whole.columns)) > _MOST_COLUMNS:
        raise FliError(f"{whole.name} is over the limit of {_MOST_COLUMNS} columns for such a table.")
    summaries = summary_rows(whole)
    for index, (_width, spills_over) in whole.ragged.items():
        if spills_over and index not in summaries:
            raise FliError(f"Row {whole.row_numbers[index]:,} of {whole.name} is wider than the others.")

    has_count = _begins_with_count(whole, len(whole.row_numbers) - len(summaries) - 1)
    table = _without_rows(whole, summaries | {0} if has_count else summaries)
    columns = [index for index, cells in enumerate(table.columns) if any(map(is_numeric, cells))]
    separator = " " if table.sheet.separator.startswith(" ") else table.sheet.separator or "\t"
    titles = [separator.join(row.cells).strip()[:_LONGEST_TITLE] for row in table.header.above]
    warnings = [FliWarning(code, _naming_file(message, table.name)) for code, message in whole.warnings]
    numbers = NumberTable(table, columns, _headings_of(table, columns, titles), titles, warnings)
    numbers.warn_of_columns([index for index, cells in enumerate(table.columns) if index not in columns and any(cells)])
    if summaries:
        first = f"Row {whole.row_numbers[min(summaries)]:,}{and_more(len(summaries))}"
        numbers.warn("unused_rows", f"{first} of {table.name} sums up the others, and was not read.")
    if has_count:
        numbers.warn("unused_rows", f"Row {whole.row_numbers[0]:,} of {table.name} counts the rows, and was not read.")
    return numbers


def _begins_with_count(table: Table, rows_below: int) -> bool:
    """Say whether the first row has only the number of rows below it. Refuse a count that is wrong."""
    if len(table.columns) < 2 or rows_below < 2:
        return False
    first, *others = table.row(0)
    if any(others) or not _COUNT_OF_ROWS.fullmatch(first):
        return False
    if int(first) != rows_below:
        raise FliError(
            f"Row {table.row_numbers[0]:,} of {table.name} has only the number {first}. If that counts the rows, it "
            f"is wrong: {rows_below:,} follow. Complete that row, or take it out."
        )
    return True


def _naming_file(message: str, name: str) -> str:
    """Say which file a warning is about, since a case may have several."""
    return message if name in message else f"{name}: {message}"


def _without_rows(table: Table, indices: set[int]) -> Table:
    if not indices:
        return table
    kept = [index for index in range(len(table.row_numbers)) if index not in indices]
    columns = [[column[index] for index in kept] for column in table.columns]
    return replace(table, columns=columns, row_numbers=[table.row_numbers[index] for index in kept], ragged={})


def _headings_of(table: Table, columns: list[int], titles: list[str]) -> list[str]:
    """Give the whole heading of each of these columns, also where it is in two rows or in a comment."""
    header = table.header
    headings = []
    for index in columns:
        heading = header.headings[index]
        below = header.below[index]
        headings.append(f"{heading} ({below})" if below and below not in heading else heading)
    if not any(headings):
        return _headings_in_comment(titles, len(columns)) or headings

    # The row that was taken for the headings may have only their units.
    groups = [header.groups[index] for index in columns]
    if _each_names_a_quantity(groups) and len(set(groups)) == len(groups) and not any(map(quantity_named, headings)):
        return [
            group if group == heading else f"{group} ({heading.strip('()[]')})"
            for group, heading in zip(groups, headings, strict=True)
        ]
    return headings


def _headings_in_comment(titles: list[str], count: int) -> list[str]:
    """Read the last title as headings, if it names a quantity for each column, as "# dK  da/dN" does."""
    if not titles or count < 2:
        return []
    line = titles[-1].lstrip("#%!/* ")
    if any(word in line.lower().split() for word in ("vs", "vs.", "versus", "against", "over", "units:")):
        return []  # this is not the order of the columns
    for headings in (statements_in(line), line.split()):
        if len(headings) == count and _each_names_a_quantity(headings):
            return headings
    return []


def _each_names_a_quantity(texts: list[str]) -> bool:
    return all(quantity_named(text) or unit_of_heading(text) for text in texts)
