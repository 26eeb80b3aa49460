"""A load history from a file: one column of numbers, or columns of peaks and valleys."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.common.text import name_key
from fli_app.exchange.tables.cells import decimal_mark, plain
from fli_app.exchange.tables.long_text import Rows, long_text, rows_of
from fli_app.exchange.tables.numbers import HEADING_UNIT, numbers_of, unit_in
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table, read_table

MOST_POINTS = 50_000_000
_LIKE_A_NUMBER = re.compile(r"[-+−]?[.,]?\d")
_COUNTS = re.compile(r"n|cycles|counts?|occurrences|repeats", re.IGNORECASE)


class LoadHistory(NamedTuple):
    """With a column of valleys, each comes before its peak among the `values`, and may have one of the `counts`."""

    values: FloatArray
    counts: FloatArray | None
    heading: str
    said: str  # what was read
    notes: list[FliWarning]


class HistoryColumns(NamedTuple):
    """Each is a heading, or a number from 1."""

    values: str | None = None
    valleys: str | None = None
    counts: str | None = None
    sheet: str | None = None
    decimal_comma: bool | None = None


def read_history(path: Path, wanted: HistoryColumns, progress: Progress = silent) -> LoadHistory:
    try:
        long = long_text(path)
        table = read_table(long.head if long else path, sheet_name=wanted.sheet, progress=progress)
        if long and (long.lines - table.header.row) * (1 + bool(wanted.valleys)) > MOST_POINTS:
            raise _too_long(table.name)
        reader = _Reader(table, wanted)
        pieces = long.rows(table, progress) if long else rows_of(table)
        with collector_paused():
            read = np.concatenate([np.empty((0, len(reader.chosen))), *reader.numbers(pieces)])
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error
    values = read[:, 1::-1].ravel() if wanted.valleys else read[:, 0]
    if values.size < 2:
        raise FliError(f"{table.name} has fewer than two numbers, so it holds no cycle.")
    names = [quoted(own) if (own := table.header.headings[i]) else f"column {i + 1}" for i in reader.chosen]
    said = f"{values.size:,} points from {values.min():.4g} to {values.max():.4g} were read from {table.name}"
    said += f": {', '.join(names)}." if len(table.columns) > 1 or any(table.header.headings) else "."
    return LoadHistory(values, read[:, 2] if wanted.counts else None, reader.heading, said, reader.notes)


def _too_long(name: str) -> FliError:
    return FliError(f"{name} is over the limit of 50 million points in a load history. Keep only its turning points.")


class _Reader:
    def __init__(self, table: Table, wanted: HistoryColumns) -> None:
        self._table, self._comma = table, wanted.decimal_comma
        self.notes = [note for note in table.notes if note.code == "unused_sheets"]
        if not table.numbers:
            raise FliError(f"{table.name} has no numbers.")
        self._check_top()
        if len(table.numbers) == 1 and len(table.columns) > 2 and not wanted.values:  # all on one line
            table.columns = [list(filter(None, table.row(0)))]
            table.numbers, table.header = table.numbers * len(table.columns[0]), table.header._replace(headings=[""])
        headings = table.header.headings
        # Numbers with decimal commas look like two columns.
        split = table.sheet.separator == "," and len(headings) == 2 and not headings[1]
        split = split and not any("." in cell for column in table.columns for cell in column)
        if split and self._comma is None and wanted.values in (None, "1") and not wanted.valleys:
            raise FliError(f"{table.name} has two columns, or one with decimal commas. Give decimal_comma.")
        self._joined = split and bool(self._comma)
        others = [own for own in (wanted.valleys, wanted.counts) if own]
        self.chosen = [0] if self._joined else [self._column(own) for own in (wanted.values, *others)]
        if len(set(self.chosen)) <= len(others):
            raise FliError("The peaks, the valleys and the counts must each have a column of their own.")
        self.heading = headings[self.chosen[0]]
        unused = [
            cell for index, column in enumerate(table.columns) if index not in self.chosen for cell in column[:200]
        ]
        if self._comma is None and decimal_mark(filter(is_numeric, unused)) == ",":
            self._comma = True
        if wanted.valleys and not wanted.counts and (counts := list(filter(_COUNTS.fullmatch, headings))):
            message = f"Each row was taken as one cycle. If {quoted(counts[0])} says how many, give it as count_column."
            self.notes.append(FliWarning("counts_not_read", message))

    def numbers(self, pieces: Iterator[Rows]) -> Iterator[FloatArray]:
        """A column for each of the chosen."""
        name, total, ended, usual = self._table.name, 0, 0, 0
        for numbers, rows in filter(all, pieces):
            rows = [[",".join(filter(None, row))] for row in rows] if self._joined else rows
            if (usual := usual or len(rows[0])) == 1:
                self._note_gap(np.array(numbers))
            even = set(map(len, rows)) == {usual} and usual > max(self.chosen)
            if not (even and all(row[self.chosen[0]][-1:].isdigit() for row in rows)):
                numbers, rows = self._without_titles((numbers, rows), usual)
            columns, filled = [[row[index] for row in rows] for index in self.chosen], len(rows)
            # A column may end before the others do, but it may not go on after a gap.
            while filled and not any(column[filled - 1].strip() for column in columns):
                filled -= 1
            if filled and ended:
                raise FliError(f"Row {ended:,} of {name} is empty. Enter a number.")
            ended = ended or (numbers[filled] if filled < len(rows) else 0)
            if (total := total + filled * min(len(columns), 2)) > MOST_POINTS:
                raise _too_long(name)
            yield np.column_stack([numbers_of(own[:filled], numbers[:filled], name, self._comma) for own in columns])
            if self._comma is None and any("," in cell for cell in columns[0][:1000]):
                self._comma = True

    def _check_top(self) -> None:
        """A mistyped number among the first rows must not pass for a heading, nor hide the rows above it."""
        table, header = self._table, self._table.header
        width = len(table.columns)
        numeric = [row for row in header.above if all(map(is_numeric, filter(None, row[1])))]
        first = next((number for number, cells in numeric if len(cells) == width), None)
        # A single number above a single column may be a count of its points, but it may as well be the first.
        later = [row for row in header.above if first and row[0] > first and row not in numeric]
        number, cells = later[0] if later else (header.row, header.headings)
        if any(cells) and (first or any(map(is_numeric, cells)) or (width == 1 and _LIKE_A_NUMBER.match(cells[0]))):
            odd = next((cell for cell in cells if not is_numeric(cell)), "")
            raise FliError(
                f"Row {number:,} of {table.name} is {quoted(odd)}, which is not a number. If it is a heading, let "
                "every heading begin with a letter, and take away any numbers above it."
            )
        if numeric:
            message = f"{table.name} was read from row {table.numbers[0]:,} on, and not its shorter table above that."
            self.notes.append(FliWarning("rows_above", message))

    def _column(self, wanted: str | None) -> int:
        table, headings = self._table, self._table.header.headings
        filled = [index for index, cells in enumerate(table.columns) if any(cells)]
        if wanted is None and len(filled) == 1:
            return filled[0]
        if wanted:
            over = [cells for _, cells in table.header.above[-1:] if len(cells) == len(headings)]
            for names in (headings, [HEADING_UNIT.sub("", heading) for heading in headings], *over):
                if len(same := [index for index, name in enumerate(names) if name_key(name) == name_key(wanted)]) == 1:
                    return same[0]
            if wanted.isdecimal() and len(wanted) < 6 and int(wanted) - 1 in filled:
                return int(wanted) - 1
        cause = f"has no one column {quoted(wanted)}" if wanted else "has several columns"
        listed = "; ".join(
            f"{index + 1}: {headings[index] or quoted(table.columns[index][0])}" for index in filled[:20]
        )
        raise FliError(f"{table.name} {cause}. Give the column by its heading or its number: {listed}.")

    def _note_gap(self, numbers: FloatArray) -> None:
        steps = np.diff(numbers)
        if steps.size and steps.max() > steps.min() and all(note.code != "empty_rows" for note in self.notes):
            row = int(numbers[steps.argmax()]) + 1
            message = f"Row {row:,} of {self._table.name} is empty, and was passed over. Is a value missing?"
            self.notes.append(FliWarning("empty_rows", message))

    def _without_titles(self, piece: Rows, usual: int) -> Rows:
        """Test machines repeat their title, headings and units before each block of rows."""
        table, header, kept = self._table, self._table.header, []
        titles = {plain(cells[0]) for _, cells in header.above[-1:] if not is_numeric(cells[0])} - {""}
        repeats = set(map(plain, (self.heading, HEADING_UNIT.sub("", self.heading), unit_in(self.heading)))) - {""}
        for number, row in zip(*piece, strict=True):
            cells = row + [""] * (max(self.chosen) + 1 - len(row))
            if row[0].lstrip().startswith("# ") or plain(row[0]) in titles or plain(cells[self.chosen[0]]) in repeats:
                continue
            shifted = len(row) < usual and not table.sheet.separator.strip(" ")
            if shifted or any(map(str.strip, row[len(header.headings) :])):
                raise FliError(f"Row {number:,} of {table.name} is not as wide as the others. Check its separators.")
            kept.append((number, cells))
        return [number for number, _ in kept], [cells for _, cells in kept]
