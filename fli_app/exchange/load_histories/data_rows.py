"""Telling a table's rows of data from the rows among them that are none.

A test machine writes its title, headings and units again before each block of rows, and may change the columns there.
People add comments, and a mean or a maximum under the last row.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import and_more
from fli_app.common.parsing import quoted
from fli_app.exchange.load_histories.blocks import CurrentBlock
from fli_app.exchange.load_histories.record import Channel
from fli_app.exchange.load_histories.row_batches import RowBatch
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.cell_kinds import is_failed_number, is_quantity
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.summary_labels import is_summary_label
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.top_rows import NumberedRow

_ROWS_IN_A_PART = 200
_MOST_ROWS_IN_A_BREAK = 5000  # between two blocks of data
_DIGITS = frozenset("0123456789")
# Tables for `str.translate`. What they leave of a cell makes it more than a number, or than a number or a time.
_WITHOUT_NUMBERS = dict.fromkeys(map(ord, "0123456789.,+-eE "))
_WITHOUT_NUMBERS_AND_TIMES = _WITHOUT_NUMBERS | dict.fromkeys(map(ord, ":/TZAPM"))

# A number after a label, in the same cell: the " 78" of "Mean: 78".
_NUMBER_AT_END = re.compile(r"(?<=[ :=])[-+]?[\d.,]++$")


class CellBatch(NamedTuple):
    """The cells of the chosen channels in a run of rows of data, with a list for each channel."""

    row_numbers: Sequence[int]
    columns: list[list[str]]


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
        self._block = CurrentBlock(head, channels)
        self._break: list[NumberedRow] = []
        self._has_data = False
        self._left_out = _Tally()  # remarks and summaries
        self._doubtful = _Tally()  # rows that were read, although they are unlike the others

        text_columns = [column for column in head.columns if _holds_words(column) and not head.header.machine]
        self._first_is_text = bool(text_columns) and text_columns[0] is head.columns[0]
        self._first_is_number = is_numeric(head.columns[0][0]) and channels[0].number > 1
        self._first_is_filled = bool(head.columns[0][0]) and _is_mostly(map(bool, head.columns[0]))
        # In a column that calls each row a "max" or a "min", those words mark no summary.
        labels = Counter(cell.strip() for column in text_columns for cell in column)
        self._usual_labels = {label for label, count in labels.items() if count > 1}
        self._title_starts = {_start_of(row.cells) for row in head.header.above if not is_numeric(row.cells[0])} - {""}

    def cells(self, batches: Iterator[RowBatch]) -> Iterator[CellBatch]:
        """Give the cells of each batch's rows of data."""
        for batch in batches:
            plain_cells = self._plain_cells(batch)
            if plain_cells:
                yield plain_cells
                continue
            for first in range(0, len(batch.rows), _ROWS_IN_A_PART):  # most parts of it may still be plain
                span = slice(first, first + _ROWS_IN_A_PART)
                part = RowBatch(batch.row_numbers[span], batch.rows[span])
                yield self._plain_cells(part) or self._sorted_cells(part)
        yield self._as_batch(self._end_break(is_end_of_file=True))

    @property
    def warnings(self) -> list[FliWarning]:
        """Name what was left out, and what was read in doubt. Ask for them after the last batch."""
        warnings = self._block.warnings
        if self._left_out.count:
            message = f"{self._named(self._left_out)} is no part of the history, and was left out."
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

    def _plain_cells(self, batch: RowBatch) -> CellBatch | None:
        """Take a batch whole, if all its rows are as wide as those before, have a value, and have no label."""
        rows = batch.rows
        indices = self._block.indices
        width = self._block.usual_width or len(rows[0])
        if self._break or not indices or set(map(len, rows)) != {width} or width <= max(indices):
            return None
        header_width = self._block.header_width
        if width > header_width and any(any(row[header_width:]) for row in rows):
            return None
        columns = [[row[index] for row in rows] for index in indices]
        if not all(columns[0]) or "".join(columns[0]).translate(_WITHOUT_NUMBERS):
            return None
        if width > 1 and self._may_have_labels(rows, value_is_first=indices[0] == 0):
            return None
        self._has_data = True
        self._block.usual_width = width
        return CellBatch(batch.row_numbers, columns)

    def _may_have_labels(self, rows: list[list[str]], *, value_is_first: bool) -> bool:
        """Look at the cells in which a label would stand: the first, or else the one after the value."""
        index = 1 if value_is_first else 0
        cells = [row[index] for row in rows]
        lacks_a_time = self._first_is_filled and not value_is_first and not all(cells)
        if lacks_a_time:
            return True
        has_other_characters = bool("".join(cells).translate(_WITHOUT_NUMBERS_AND_TIMES))
        return has_other_characters or max(cells)[:1].isalpha()  # letters sort after digits; "P95" is a label

    # One row at a time

    def _sorted_cells(self, batch: RowBatch) -> CellBatch:
        rows_of_data = []
        for number, cells in zip(batch.row_numbers, batch.rows, strict=True):
            rows_of_data += self._sort_out(NumberedRow(number, cells))
        return self._as_batch(rows_of_data)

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
        if self._block.indices is None:
            return settled
        lacks_its_time = self._first_is_filled and not row.cells[0] and self._block.indices[0] != 0
        if lacks_its_time or (self._first_is_text and self._marks_summary(row.cells[0])):
            self._doubtful.append(row)
        return [*settled, self._chosen_cells(row)]

    def _is_data(self, cells: list[str]) -> bool:
        """Say whether a row is one of data, or is meant to be. Its value may yet be refused."""
        first = cells[0]
        if is_failed_number(first):
            return True
        if _is_comment(first):
            return False
        if first[:1].isalpha() or first.startswith("***"):
            is_summary = self._marks_summary(first) and not _may_name_a_load(first)
            return self._first_is_text and not is_summary and any(map(is_quantity, cells[1:]))
        if self._first_is_number and self._marks_summary(first):
            return False
        label = _start_of(cells[1:])
        if self._marks_summary(label) and (not first or self._block.indices == [0]):
            return False
        return any(cell[:1] in _DIGITS or is_quantity(cell) or is_failed_number(cell) for cell in cells)

    def _marks_summary(self, cell: str) -> bool:
        if len(cell) > limits.LONGEST_VALUE or cell in self._usual_labels:
            return False
        return is_summary_label(_NUMBER_AT_END.sub("", cell))

    def _chosen_cells(self, row: NumberedRow) -> NumberedRow:
        """Keep a row's cells of the chosen channels. Refuse a row whose cells may have shifted."""
        assert self._block.indices
        number, cells = row
        self._block.usual_width = self._block.usual_width or len(cells)
        is_text = bool(self._head.sheet.separator)
        lacks_a_cell = self._head.sheet.is_split_by_spaces and len(cells) < self._block.usual_width  # spaces hide which
        if is_text and (lacks_a_cell or any(cells[self._block.header_width :])):
            raise FliError(f"Row {number:,} of {self._head.name} is not as wide as the others. Check its separators.")
        return NumberedRow(number, [cells[index] if index < len(cells) else "" for index in self._block.indices])

    # A break between rows of data

    def _end_break(self, *, is_end_of_file: bool = False) -> list[NumberedRow]:
        """Make sense of the rows that were no data. Give any of them that count as data after all."""
        rows, self._break = self._break, []
        if self._block.follow(rows):
            for row in rows:
                is_part_of_header = self._head.header.machine or self._is_title(row)
                if not is_part_of_header and any(map(is_numeric, row.cells)):
                    self._left_out.append(row)
            return []
        if self._block.indices is None:
            return []
        kept = [row for row in rows if self._is_kept(row, is_end_of_file=is_end_of_file)]
        return [self._chosen_cells(row) for row in kept]

    def _is_title(self, row: NumberedRow) -> bool:
        return _start_of(row.cells) in self._title_starts

    def _is_kept(self, row: NumberedRow, *, is_end_of_file: bool) -> bool:
        """Say whether a stray row is to be read as data. If its value is no number, that leads to its refusal."""
        assert self._block.indices
        first = row.cells[0]
        value_index = self._block.indices[0]
        value = row.cells[value_index] if value_index < len(row.cells) else ""
        if _is_comment(first) or (self._is_title(row) and not is_numeric(value)):
            return False
        is_summary = self._marks_summary(" ".join(row.cells)) or any(map(self._marks_summary, row.cells))
        is_labelled_at_right = is_summary and is_numeric(first)  # as in "120, max", which may be a remark on a load
        is_lone_word = len(row.cells) == 1 and self._block.usual_width <= 1 and " " not in first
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


def _may_name_a_load(label: str) -> bool:
    """Say whether a statistic's name may as well be that of a load case, in a column that names each row."""
    return label.lower().startswith(("max", "min", "mean", "average"))


def _is_comment(first_cell: str) -> bool:
    """Say whether a row is a comment. One that starts with "#12" is numbered, and is none."""
    return first_cell.startswith("#") and not first_cell[1:2].isdigit()


def _start_of(cells: list[str]) -> str:
    return next(filter(None, cells), "")


def _holds_words(column: list[str]) -> bool:
    starts_with_letter = [cell.strip()[:1].isalpha() for cell in column]
    return starts_with_letter[0] and _is_mostly(starts_with_letter)


def _is_mostly(answers: Iterable[bool]) -> bool:
    votes = Counter(answers)
    return votes[True] > votes[False]
