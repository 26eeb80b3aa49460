"""Following the chosen channels through a file's blocks of rows. Each may have headings and columns of its own."""

from collections.abc import Iterable

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import and_more
from fli_app.common.text import name_key
from fli_app.exchange.load_histories.record import Channel
from fli_app.exchange.tables.header import with_unit
from fli_app.exchange.tables.machine_headers import LABVIEW, LABVIEW_NAMES, LABVIEW_UNITS
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.top_rows import NumberedRow, filled_width
from fli_app.exchange.units import split_heading, unit_named


class CurrentBlock:
    """Where the chosen channels stand in the block that is being read. `head` has the first block's header.

    Attributes:
        indices: The column of each channel, or None in a block that lacks one of them.
        header_width: The count of the block's headings.
        usual_width: The count of cells in its first row of data, or 0 before that row.
    """

    def __init__(self, head: Table, channels: list[Channel]) -> None:
        self._head = head
        self._channels = channels
        self.indices: list[int] | None = [channel.number - 1 for channel in channels]
        self.header_width = len(head.header.headings)
        self.usual_width = 0
        self._first_rows_of_others: list[int] = []  # of each block that lacks a channel

    def follow(self, rows: list[NumberedRow]) -> bool:
        """Go on by the header of a new block, if these rows between two rows of data have one. Say whether they do."""
        if self._head.header.machine == LABVIEW and any(row.cells[0].startswith("***") for row in rows):
            self._follow_labview_segment(rows)
            return True
        return self._follow_headings(rows) or self._follow_other_table(rows)

    @property
    def warnings(self) -> list[FliWarning]:
        if not self._first_rows_of_others:
            return []
        place = f"From row {self._first_rows_of_others[0]:,} on{and_more(len(self._first_rows_of_others))}"
        message = f"{place}, {self._head.name} has a table without {self._channels[0].label}. It was left out."
        return [FliWarning("unused_rows", message)]

    def _follow_labview_segment(self, rows: list[NumberedRow]) -> None:
        tagged = {row.cells[0]: row for row in rows}
        units = ["", *tagged[LABVIEW_UNITS].cells[1:]] if LABVIEW_UNITS in tagged else []
        if LABVIEW_NAMES in tagged:
            self._start_block(tagged[LABVIEW_NAMES], units)

    def _follow_headings(self, rows: list[NumberedRow]) -> bool:
        """Find a row that names the first of the channels, with any row of units below it."""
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
                return True
            if self._head.sheet.is_split_by_spaces and old_headings in (_squeezed(names), _squeezed(row.cells)):
                return True  # the same headings, split at the spaces inside them
        return False

    def _follow_other_table(self, rows: list[NumberedRow]) -> bool:
        """Pass over the block that follows, if the last of these rows are headings without the chosen channel."""
        last = rows[-1].cells if rows else []
        is_all_words = filled_width(last) > 1 and all(last[: filled_width(last)]) and not any(map(is_numeric, last))
        has_units = any(map(unit_named, last)) or any(split_heading(cell)[1] for cell in last)
        if is_all_words and (has_units or self._head.header.machine):
            self.indices = None
            self._first_rows_of_others.append(rows[-1].number + 1)
            return True
        return False

    def _start_block(self, names_row: NumberedRow, units: list[str]) -> None:
        """Find each chosen channel among a new block's headings. It may have moved, but not changed its unit."""
        headings = _headings(names_row.cells, units)
        self.header_width = len(headings)
        self.usual_width = 0
        indices = [self._index_among(headings, channel, names_row.number) for channel in self._channels]
        if None in indices:
            self.indices = None
            self._first_rows_of_others.append(names_row.number)
        else:
            self.indices = [index for index in indices if index is not None]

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


def _squeezed(texts: Iterable[str]) -> str:
    return "".join(name_key("".join(texts)).split())
