"""Telling a table's rows of data from the rows among them that are none.

A test machine writes its title, headings and units again before each block of rows, and may change the columns there.
People add comments, and a mean or a maximum under the last row.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, islice
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import and_more
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.load_histories.record import Channel
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.header import is_failed_number, is_quantity, with_unit
from fli_app.exchange.tables.machine_headers import LABVIEW, LABVIEW_NAMES, LABVIEW_UNITS
from fli_app.exchange.tables.sheet import Sheet, is_numeric
from fli_app.exchange.tables.summary_labels import is_summary_label
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.top_rows import NumberedRow, filled_width
from fli_app.exchange.units import split_heading, unit_named

ROWS_AT_ONCE = 20_000
_ROWS_IN_A_STEP = 50  # a batch is filled in steps, and ends early if its rows are wide
_ROWS_IN_A_PART = 200
_MOST_CELLS_AT_ONCE = 500_000
_MOST_ROWS_IN_A_BREAK = 5000  # between two blocks of data
_DIGITS = frozenset("0123456789")

# A number after a label, in the same cell: the " 78" of "Mean: 78".
_NUMBER_AT_END = re.compile(r"(?<=[ :=])[-+]?[\d.,]++$")


class RowBatch(NamedTuple):
    """A run of a table's rows, without the empty ones, and the number of each in the file."""

    row_numbers: Sequence[int]
    rows: list[list[str]]


class CellBatch(NamedTuple):
    """The cells of the chosen channels in a run of rows of data, with a list for each channel."""

    row_numbers: Sequence[int]
    columns: list[list[str]]


def row_batches(sheet: Sheet, first_number: int) -> Iterator[RowBatch]:
    """Read a sheet's rows from the one with this number on, in batches that take little memory."""
    all_rows = islice(sheet.rows(), first_number - 1, None)
    while True:
        rows: list[list[str]] = []
        cell_count = 0
        while len(rows) < ROWS_AT_ONCE and cell_count < _MOST_CELLS_AT_ONCE:
            step = list(islice(all_rows, min(_ROWS_IN_A_STEP, ROWS_AT_ONCE)))
            if not step:
                break
            rows += step
            cell_count += sum(map(len, step))
        if not rows:
            return
        row_numbers = range(first_number, first_number + len(rows))
        first_number += len(rows)
        is_filled = list(map(any, rows))
        if all(is_filled):
            yield RowBatch(row_numbers, rows)
        elif any(is_filled):
            yield RowBatch(list(compress(row_numbers, is_filled)), list(compress(rows, is_filled)))


class _Tally:
    """The first of some rows, and how many there are."""

    def __init__(self) -> None:
        self.first = NumberedRow(0, [])
        self.count = 0

    def append(self, row: NumberedRow) -> None:
        self.first = self.first if self.count else row
        self.count += 1


class DataRows:
    """Picks the cells of the chosen channels out of a table's rows. `head` has the header and the first rows.

    Rows that are no data gather in a "break", which is made sense of when data follow, or when the file ends.
    """

    def __init__(self, head: Table, channels: list[Channel]) -> None:
        self._head = head
        self._channels = channels
        self._indices: list[int] | None = [channel.number - 1 for channel in channels]  # None in another table's block
        self._header_width = len(head.header.headings)
        self._usual_width = 0  # that of the block's first row of data
        self._break: list[NumberedRow] = []
        self._has_data = False
        self._left_out = _Tally()  # remarks and summaries
        self._doubtful = _Tally()  # rows that were read, although they are unlike the others
        self._of_other_tables: list[int] = []  # the first row of each block that lacks the chosen channels

        text_columns = [column for column in head.columns if _holds_words(column) and not head.header.machine]
        self._first_is_text = bool(text_columns) and text_columns[0] is head.columns[0]
        self._first_is_filled = bool(head.columns[0][0]) and _is_mostly(map(bool, head.columns[0]))
        # In a column that calls each row a "max" or a "min", those words mark no summary.
        labels = Counter(cell.strip() for column in text_columns for cell in column)
        self._usual_labels = {label for label, count in labels.items() if count > 1}
        self._title_starts = {_start_of(row.cells) for row in head.header.above if not is_numeric(row.cells[0])} - {""}

    def cells(self, batches: Iterator[RowBatch]) -> Iterator[CellBatch]:
        """Give the cells of each batch's rows of data."""
        for batch in batches:
            if self._is_plainly_data(batch.rows):
                yield self._all_cells(batch)
                continue
            for first in range(0, len(batch.rows), _ROWS_IN_A_PART):  # most parts of it may still be plain
                span = slice(first, first + _ROWS_IN_A_PART)
                part = RowBatch(batch.row_numbers[span], batch.rows[span])
                if self._is_plainly_data(part.rows):
                    yield self._all_cells(part)
                else:
                    yield self._as_batch([data for row in map(NumberedRow, *part) for data in self._sort_out(row)])
        yield self._as_batch(self._end_break(is_end_of_file=True))

    @property
    def warnings(self) -> list[FliWarning]:
        """Name what was left out, and what was read in doubt. Ask for them after the last batch."""
        warnings = []
        if self._left_out.count:
            message = f"{self._named(self._left_out)} is no part of the history, and was left out."
            warnings.append(FliWarning("unused_rows", message))
        if self._of_other_tables:
            place = f"From row {self._of_other_tables[0]:,} on{and_more(len(self._of_other_tables))}"
            message = f"{place}, {self._head.name} has a table without {self._channels[0].label}. It was left out."
            warnings.append(FliWarning("unused_rows", message))
        if self._doubtful.count:
            message = f"{self._named(self._doubtful)} is unlike the other rows, but was read as a load. Is it one?"
            warnings.append(FliWarning("doubtful_rows", message))
        return warnings

    def _named(self, rows: _Tally) -> str:
        text = " ".join(filter(None, rows.first.cells))
        return f"Row {rows.first.number:,} of {self._head.name}, {quoted(text)}{and_more(rows.count)},"

    def _as_batch(self, rows: list[NumberedRow]) -> CellBatch:
        columns = [[row.cells[position] for row in rows] for position in range(len(self._channels))]
        return CellBatch([row.number for row in rows], columns)

    def _all_cells(self, batch: RowBatch) -> CellBatch:
        assert self._indices
        self._has_data = True
        self._usual_width = len(batch.rows[0])
        return CellBatch(batch.row_numbers, [[row[index] for row in batch.rows] for index in self._indices])

    def _is_plainly_data(self, rows: list[list[str]]) -> bool:
        """Say quickly whether all rows are as wide as those before, have a value, and have no label or comment."""
        width = self._usual_width or len(rows[0])
        if self._break or not self._indices or set(map(len, rows)) != {width} or width <= max(self._indices):
            return False
        if width > self._header_width and any(any(row[self._header_width :]) for row in rows):
            return False
        starts = {row[0][:1] for row in rows}
        if any(start.isalpha() or start == "#" for start in starts) or (self._first_is_filled and "" in starts):
            return False
        value_index = self._indices[0]
        if not {row[value_index][-1:] for row in rows} <= _DIGITS:
            return False
        may_have_labels_at_right = value_index == 0 and width > 1
        return not may_have_labels_at_right or not any(row[1][:1].isalpha() for row in rows)

    # One row at a time

    def _sort_out(self, row: NumberedRow) -> list[NumberedRow]:
        """Take one row. Give the rows of data that it settles, each with only the cells of the chosen channels."""
        row = NumberedRow(row.number, [cell.strip() for cell in row.cells])
        if not any(row.cells):
            return []
        if not self._is_data(row.cells):
            self._break.append(row)
            if len(self._break) > _MOST_ROWS_IN_A_BREAK:
                first = self._break[0]
                raise FliError(
                    f"Row {first.number:,} of {self._head.name} starts with {quoted(_start_of(first.cells))}, which is "
                    f"not a number. There are no data in the {_MOST_ROWS_IN_A_BREAK:,} rows after it."
                )
            return []
        settled = self._end_break() if self._break else []
        self._has_data = True
        if self._indices is None:
            return settled
        if self._first_is_filled and not row.cells[0] and self._indices[0] != 0:
            self._doubtful.append(row)
        return [*settled, self._chosen_cells(row)]

    def _is_data(self, cells: list[str]) -> bool:
        """Say whether a row is one of data, or is meant to be. Its value may yet be refused."""
        first = cells[0]
        if is_failed_number(first):
            return True
        if first.startswith(("#", "***")):
            return False
        if first[:1].isalpha():
            return self._first_is_text and not self._marks_summary(first) and any(map(is_quantity, cells[1:]))
        label = _start_of(cells[1:])
        if self._marks_summary(label) and (not first or self._indices == [0]):
            return False
        return any(cell[:1] in _DIGITS or is_quantity(cell) or is_failed_number(cell) for cell in cells)

    def _marks_summary(self, cell: str) -> bool:
        if len(cell) > limits.LONGEST_VALUE or cell in self._usual_labels:
            return False
        return is_summary_label(_NUMBER_AT_END.sub("", cell))

    def _chosen_cells(self, row: NumberedRow) -> NumberedRow:
        """Keep a row's cells of the chosen channels. Refuse a row whose cells may have shifted."""
        assert self._indices
        number, cells = row
        self._usual_width = self._usual_width or len(cells)
        is_text = bool(self._head.sheet.separator)
        lacks_a_cell = self._head.sheet.is_split_by_spaces and len(cells) < self._usual_width  # spaces hide which
        if is_text and (lacks_a_cell or any(cells[self._header_width :])):
            raise FliError(f"Row {number:,} of {self._head.name} is not as wide as the others. Check its separators.")
        return NumberedRow(number, [cells[index] if index < len(cells) else "" for index in self._indices])

    # A break between rows of data

    def _end_break(self, *, is_end_of_file: bool = False) -> list[NumberedRow]:
        """Make sense of the rows that were no data. Give any of them that count as data after all."""
        rows, self._break = self._break, []
        if self._head.header.machine == LABVIEW and any(row.cells[0].startswith("***") for row in rows):
            self._follow_labview_segment(rows)
            return []
        header_start = self._follow_headings(rows)
        if header_start is not None:
            is_of_machine = self._head.header.machine or self._indices is None
            above = [] if is_of_machine else rows[:header_start]
            for row in above:
                if not self._is_title(row) and any(map(is_numeric, row.cells)):
                    self._left_out.append(row)
            return []
        if self._indices is None:
            return []
        kept = [row for row in rows if self._is_kept(row, is_end_of_file=is_end_of_file)]
        return [self._chosen_cells(row) for row in kept]

    def _is_title(self, row: NumberedRow) -> bool:
        return _start_of(row.cells) in self._title_starts

    def _is_kept(self, row: NumberedRow, *, is_end_of_file: bool) -> bool:
        """Say whether a stray row is to be read as data. If its value is no number, that leads to its refusal."""
        assert self._indices
        first = row.cells[0]
        value_index = self._indices[0]
        value = row.cells[value_index] if value_index < len(row.cells) else ""
        if first.startswith("#") or self._is_title(row):
            return False
        is_summary = self._marks_summary(" ".join(row.cells)) or any(map(self._marks_summary, row.cells))
        is_labelled_at_right = is_summary and is_numeric(first)  # as in "120, max", which may be a remark on a load
        is_lone_word = len(row.cells) == 1 and self._usual_width <= 1 and " " not in first
        is_outside_data = is_end_of_file or not self._has_data
        if is_labelled_at_right:
            is_kept = not is_end_of_file
        elif is_summary or self._head.header.machine:
            is_kept = False
        elif is_numeric(value):
            is_kept = not is_outside_data
        else:
            is_kept = is_lone_word or (bool(value) and not is_end_of_file)
        if not is_kept:
            self._left_out.append(row)
        elif is_numeric(value) and not is_labelled_at_right:
            self._doubtful.append(row)
        return is_kept

    def _follow_labview_segment(self, rows: list[NumberedRow]) -> None:
        tagged = {row.cells[0]: row for row in rows}
        units = ["", *tagged[LABVIEW_UNITS].cells[1:]] if LABVIEW_UNITS in tagged else []
        if LABVIEW_NAMES in tagged:
            self._start_block(tagged[LABVIEW_NAMES], units)

    def _follow_headings(self, rows: list[NumberedRow]) -> int | None:
        """Find the headings of a new block among these rows, and go on by them. Give their index, or else None."""
        wanted = name_key(self._channels[0].name)
        old_headings = _squeezed(split_heading(heading)[0] for heading in self._head.header.headings)
        for index in reversed(range(len(rows))):
            row = rows[index]
            below = rows[index + 1].cells if index + 1 < len(rows) else []
            units = [] if any(map(is_numeric, below)) else below
            if any(map(is_numeric, row.cells)) or not wanted:
                continue
            names = [name_key(split_heading(cell)[0]) for cell in row.cells]
            if wanted in names or name_key(self._channels[0].heading) in map(name_key, _headings(row.cells, units)):
                self._start_block(row, units)
                return index
            if self._head.sheet.is_split_by_spaces and old_headings in (_squeezed(names), _squeezed(row.cells)):
                return index  # the same headings, split at the spaces inside them
        return self._follow_other_table(rows)

    def _follow_other_table(self, rows: list[NumberedRow]) -> int | None:
        """Pass over the block that follows, if the last of these rows are headings without the chosen channel."""
        last = rows[-1].cells if rows else []
        is_all_words = filled_width(last) > 1 and all(last[: filled_width(last)]) and not any(map(is_numeric, last))
        has_units = any(map(unit_named, last)) or any(split_heading(cell)[1] for cell in last)
        if is_all_words and (has_units or self._head.header.machine):
            self._indices = None
            self._of_other_tables.append(rows[-1].number + 1)
            return 0
        return None

    def _start_block(self, names_row: NumberedRow, units: list[str]) -> None:
        """Find each chosen channel among a new block's headings. It may have moved, but not changed its unit."""
        headings = _headings(names_row.cells, units)
        self._header_width = len(headings)
        self._usual_width = 0
        indices = [self._index_among(headings, channel, names_row.number) for channel in self._channels]
        if None in indices:
            self._indices = None
            self._of_other_tables.append(names_row.number)
        else:
            self._indices = [index for index in indices if index is not None]

    def _index_among(self, headings: list[str], channel: Channel, row_number: int) -> int | None:
        keys = {name_key(channel.name), name_key(channel.heading), *map(name_key, channel.other_names)}
        matching = [
            index
            for index, heading in enumerate(headings)
            if name_key(heading) in keys or name_key(split_heading(heading)[0]) in keys
        ]
        if not matching:
            return None
        old_index = channel.number - 1
        index = old_index if old_index in matching else matching[0]
        old_unit = channel.unit
        new_unit = split_heading(headings[index])[1]
        if old_unit and new_unit and not old_unit.is_same_as(new_unit):
            raise FliError(
                f"At row {row_number:,} of {self._head.name}, {channel.label} changes its unit to {new_unit.text}. "
                "Split the file there."
            )
        return index


def _headings(names: list[str], units: list[str]) -> list[str]:
    """Join each name with its unit, if that is a known one."""
    units = [unit.strip("()[]") for unit in units] + [""] * len(names)
    return [with_unit(name, unit if unit_named(unit) else "") for name, unit in zip(names, units, strict=False)]


def _start_of(cells: list[str]) -> str:
    return next(filter(None, cells), "")


def _squeezed(texts: Iterable[str]) -> str:
    return "".join(name_key("".join(texts)).split())


def _holds_words(column: list[str]) -> bool:
    starts_with_letter = [cell.strip()[:1].isalpha() for cell in column]
    return starts_with_letter[0] and _is_mostly(starts_with_letter)


def _is_mostly(answers: Iterable[bool]) -> bool:
    votes = Counter(answers)
    return votes[True] > votes[False]
