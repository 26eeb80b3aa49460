"""Naming the rows of a block whose bridge is written only once: on its first row, or alone on a row above it.

A reading on the wrong bridge leaves its own bridge looking sounder than it is. So a name is not carried over anything
that may be the start of another block.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from fli_app.common.parsing import quoted
from fli_app.exchange.readings.columns import column_of
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.exchange.readings.sheet_names import are_alike, may_be_a_name
from fli_app.exchange.readings.titles import name_in_title
from fli_app.exchange.tables.cells import trimmed
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.table import Table

_MOST_WORDS_IN_A_NAME = 3


class BlockNames(NamedTuple):
    """What became of the rows without a name. Each goes by the row's index."""

    names: dict[int, str]
    doubts: dict[int, str]  # why a row was given none
    titles: set[int]  # the rows that hold only the name of the block below them


class BlockNamer:
    """Goes down a table, and gives each entry without a name that of its block.

    `written` has each row's cell in the column of names. `remarks` are the indices of the rows that are no entries.
    """

    def __init__(self, table: Table, rows: Sequence[ReadingsRow], written: Sequence[str], remarks: set[int]) -> None:
        self._table, self._rows, self._remarks = table, rows, remarks
        self._written = [trimmed(cell) for cell in written]
        self._entries = [index for index in range(len(rows)) if index not in remarks]
        self._is_newest_first = self._find_direction()
        self._is_double_spaced = all(self._follows_empty_row(index) for index in self._entries[1:])
        self._is_interleaved = self._find_interleaving()
        self._result = BlockNames(names={}, doubts={}, titles=set())

        # The block that the rows so far have been in.
        self._name = ""
        self._doubt = ""  # why the name cannot be carried further
        self._last_measured: ReadingsRow | None = None
        self._has_entries = False

    def name_rows(self, first_name: str = "") -> BlockNames:
        """Name all rows. `first_name` is that of a first block which has it in a title above the header."""
        self._name = first_name or self._bare_title_above_header()
        has_name_above = False  # whether the entry above has its name written
        unplaced_remarks: list[int] = []
        for index, row in enumerate(self._rows):
            if index in self._remarks:
                unplaced_remarks.append(index)
                continue
            if self._written[index]:
                repeats_name = has_name_above and row.name == self._name and row.event is not RowEvent.INSTALL
                self._start_block(row.name)
                if repeats_name or self._is_interleaved:
                    self._doubt = "Other rows have their own names, so this one's may have been forgotten."
            else:
                for remark in unplaced_remarks:
                    self._pass_remark(remark, row)
                self._name_row(index, row)
            unplaced_remarks.clear()
            has_name_above = bool(self._written[index])
            self._has_entries = True
            if _time_of(row) is not None:
                self._last_measured = row
        return self._result

    def _bare_title_above_header(self) -> str:
        """Find a first block's name that stands alone above the header, as a like name does above a later block."""
        texts = [cell for row in self._table.header.above[-1:] for cell in row.cells if cell]
        if len(texts) == 1 and any(are_alike(self._written[index], texts[0]) for index in self._remarks):
            return texts[0]
        return ""

    def _start_block(self, name: str) -> None:
        self._name = name
        self._doubt = ""
        self._last_measured = None
        self._has_entries = False

    def _pass_remark(self, index: int, next_entry: ReadingsRow) -> None:
        """Take a remark above a row without a name as a block's title, or as the end of a block, or as neither."""
        cells = self._table.row(index)
        text = self._written[index]
        title = name_in_title(cells)
        is_alone = len({cell for cell in cells if cell}) == 1
        if not title and is_alone and self._is_title(index, next_entry):
            title = text
        if title:
            self._start_block(title)
            self._result.titles.add(index)
        elif text and (self._has_entries or column_of(text) is None):  # a header may stand below a block's title
            self._doubt = f"Row {self._table.row_numbers[index]} ({quoted(text)}) may start another block."
        elif is_alone and self._has_entries and any(are_alike(cell, self._name) for cell in cells):
            self._doubt = f"Row {self._table.row_numbers[index]} may start another block."

    def _is_title(self, index: int, next_entry: ReadingsRow) -> bool:
        """Tell a name from a remark such as "Painted": it is like the name before, or a new block starts."""
        text = self._written[index]
        if not text or len(text) > LONGEST_VALUE or text.startswith("#"):
            return False
        if are_alike(text, self._name):
            return True
        if len(text.split()) > _MOST_WORDS_IN_A_NAME or not may_be_a_name(text):
            return False
        if not self._name:
            return True
        starts_afresh = self._follows_empty_row(index) and next_entry.event is RowEvent.INSTALL
        return bool(self._result.titles) and (starts_afresh or self._goes_back(next_entry))

    def _name_row(self, index: int, row: ReadingsRow) -> None:
        if not self._doubt and self._has_entries:
            if self._goes_back(row):
                time = "count" if row.lab else "date"
                self._doubt = (
                    f"The {time} of row {row.number} does not follow on from the rows of {quoted(self._name)}."
                )
            elif self._follows_empty_row(index) and not self._is_double_spaced:
                self._doubt = f"The empty row above row {row.number} may start another block."
        if self._name and not self._doubt:
            self._result.names[index] = self._name
        else:
            self._result.doubts[index] = self._doubt if self._name else ""

    def _goes_back(self, row: ReadingsRow) -> bool:
        """Say whether a row's time is out of step with its block. Only a change of coupons has two rows in a day."""
        last = self._last_measured
        time = _time_of(row)
        last_time = _time_of(last) if last else None
        if last is None or time is None or last_time is None:
            return False
        if time == last_time:
            return row.event is last.event
        return (time < last_time) != self._is_newest_first

    def _follows_empty_row(self, index: int) -> bool:
        numbers = self._table.row_numbers
        return index > 0 and (numbers[index] > numbers[index - 1] + 1 or not any(self._table.row(index - 1)))

    def _find_direction(self) -> bool:
        """Say whether the blocks have their latest row first, by what most rows without a name do."""
        steps_forward = 0
        for above, below in pairwise(self._entries):
            time_above, time_below = _time_of(self._rows[above]), _time_of(self._rows[below])
            if self._written[below] or time_above is None or time_below is None or time_above == time_below:
                continue
            is_start_of_block = self._written[above] and self._rows[above].event is RowEvent.INSTALL
            steps_forward += 1 if time_below > time_above or is_start_of_block else -1
        return steps_forward < -1  # a single step back is more likely another bridge's row

    def _find_interleaving(self) -> bool:
        """Say whether most rows have a name, and the names take turns, as in a log of several bridges by date."""
        names = [self._rows[index].name for index in self._entries if self._written[index]]
        changes = sum(above != below for above, below in pairwise(names))
        return changes >= len(set(names)) and 2 * len(names) > len(self._entries)


def overlapping_blocks(rows: Sequence[ReadingsRow], remarks: set[int]) -> Iterator[int]:
    """Find the rows that follow a remark or a repeated header, and go back among the dates of their name's rows.

    Where only a title or a sheet gives the name, these are likely to start the table of another bridge.
    """
    times_by_name: dict[str, list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        time = _time_of(row)
        if time is None or index in remarks:
            continue
        times = times_by_name[row.name]
        if times and index - 1 in remarks and time != times[-1] and min(times) <= time <= max(times):
            yield index
        times.append(time)


def _time_of(row: ReadingsRow) -> int | None:
    """Give the cycles or the day of a row that has lengths. Traffic and service are often listed out of turn."""
    if not row.has_crack:
        return None
    if row.lab:
        return row.cycles
    return row.day.toordinal() if row.day else None
