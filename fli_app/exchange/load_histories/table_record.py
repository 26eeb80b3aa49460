"""A load history in a table, whether text or a workbook. Only the numbers of the chosen channels are kept."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress
from fli_app.exchange.load_histories.data_rows import CellBatch, DataRows
from fli_app.exchange.load_histories.record import Channel, Record, Samples, require_few_enough_points
from fli_app.exchange.load_histories.row_batches import RowBatch, row_batches
from fli_app.exchange.load_histories.table_channels import channels_of, warnings_about_top
from fli_app.exchange.load_histories.table_doubts import doubts_about
from fli_app.exchange.tables.cells import decimal_mark
from fli_app.exchange.tables.finding import FoundTable
from fli_app.exchange.tables.header import with_unit
from fli_app.exchange.tables.numbers import has_decimal_commas, may_group_thousands, numbers_of
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table, filled_table
from fli_app.exchange.tables.top_rows import NumberedRow
from fli_app.exchange.units import unit_named

_HEAD_ROWS = 300  # below the header. They show which columns hold anything, and the decimal mark
_PROGRESS_STEPS = 1000
_NUMBER_AND_UNIT = re.compile(r"\s*[-+−]?[\d.,]++([eE][-+]?\d+)?\s*(?P<unit>\S.*?)\s*")  # "12.5 MPa"


def head_of(found: FoundTable) -> Table:
    """Read only a table's first rows."""

    def first_rows() -> Iterator[list[str]]:
        rows = found.sheet.rows()
        yield from islice(rows, found.header.row)
        filled = 0
        for row in rows:
            yield row
            filled += any(row)
            if filled == _HEAD_ROWS:
                return

    head = filled_table(found._replace(sheet=found.sheet._replace(rows=first_rows, size=0)))
    if not head.row_numbers:
        raise FliError(f"{head.name} has no numbers.")
    return head


class _RowNumbers:
    """The number in the file of each row of data. A run of rows without a gap takes no memory."""

    def __init__(self) -> None:
        self.count = 0
        self._first_indices: list[int] = []
        self._runs: list[Sequence[int] | FloatArray] = []

    def add(self, numbers: Sequence[int]) -> None:
        self._first_indices.append(self.count)
        self._runs.append(numbers if isinstance(numbers, range) else np.array(numbers, dtype=np.int32))
        self.count += len(numbers)

    def __getitem__(self, index: int) -> int:
        run = bisect_right(self._first_indices, index) - 1
        return int(self._runs[run][index - self._first_indices[run]])


class TableRecord(Record):
    """A table with a column for each channel. Where `decimal_comma` is None, its cells decide."""

    def __init__(self, found: FoundTable, head: Table, decimal_comma: bool | None) -> None:
        self._found = found
        self._head = head
        self._decimal_comma = decimal_comma
        self.name = found.name
        self.form = found.header.machine
        self.channels = channels_of(head)
        self.warnings = found.warnings
        self._warnings_about_top = warnings_about_top(head)

    def read(self, channels: list[Channel], progress: Progress) -> Samples:
        header = self._head.header
        if self._found.sheet.size:
            require_few_enough_points((self._found.sheet.size - header.row - 1) * min(len(channels), 2), self.name)

        # A whole number alone on a row, above wider rows, may be the count of those.
        first_row = NumberedRow(self._head.row_numbers[0], self._head.row(0))
        for count_row in (*header.above[-1:], first_row):
            count = _lone_whole_number(count_row.cells)
            if count and len(self.channels) > 1:
                samples = self._read_from(max(count_row.number, header.row) + 1, channels, progress)
                if len(samples.grid) == count:
                    samples.remarks.append(f"Row {count_row.number} is the count of the rows below it.")
                    return samples
        if _is_header_of_pandas(first_row.cells) and not any(header.headings):
            samples = self._read_from(first_row.number + 1, channels, progress)
            samples.remarks.append(f"Row {first_row.number} numbers the columns.")
            return samples
        samples = self._read_from(header.row + 1, channels, progress)
        samples.warnings += self._warnings_about_top
        return samples

    def _read_from(self, first_number: int, channels: list[Channel], progress: Progress) -> Samples:
        data_rows = DataRows(self._head, channels)
        numbers = _Numbers(self._head, channels, self._decimal_comma_for(channels))
        for cells in data_rows.cells(self._batches(first_number, progress)):
            numbers.add(cells)
        samples = numbers.samples()
        samples.warnings += data_rows.warnings
        samples.warnings += doubts_about(self._head, self.channels, len(samples.grid), in_order=len(channels) == 1)
        if len(self.channels) == 1 and not self.form and not data_rows.warnings:
            samples.warnings += numbers.warnings_of_gap()
        return samples

    def _batches(self, first_number: int, progress: Progress) -> Iterator[RowBatch]:
        line_count = self._found.sheet.size
        for batch in row_batches(self._found.sheet, first_number):
            share = min(batch.row_numbers[0] / line_count, 1) if line_count else 0
            progress(f"Reading {self.name}", int(_PROGRESS_STEPS * share), _PROGRESS_STEPS if line_count else 0)
            yield batch

    def _decimal_comma_for(self, channels: list[Channel]) -> bool | None:
        """Take the user's word, or else what the other columns show. A machine never groups thousands."""
        if self._decimal_comma is not None:
            return self._decimal_comma
        chosen = {channel.number for channel in channels}
        cells = []
        for channel in self.channels:
            if self.form or channel.number not in chosen:
                cells += self._head.columns[channel.number - 1]
        plain_numbers = (cell for cell in set(cells) if is_numeric(cell) and cell.count(".") < 2)  # no "4.3.2026"
        mark = decimal_mark(plain_numbers)
        if not mark and self._head.sheet.separator not in ("", ","):
            self._require_points_to_be_decimal(channels[0])
        return True if mark == "," else None

    def _require_points_to_be_decimal(self, channel: Channel) -> None:
        """Refuse a column such as 400, 1.200, 900, whose points may group thousands."""
        cells = [cell.strip() for cell in self._head.columns[channel.number - 1]]
        with_point = [cell for cell in cells if "." in cell]
        has_hundreds = any(len(digits) == 3 and digits.isdigit() for digits in (cell.lstrip("-") for cell in cells))
        if with_point and has_hundreds and all(may_group_thousands(cell, ".") for cell in with_point):
            row_number = self._head.row_numbers[cells.index(with_point[0])]
            raise FliError(
                f"Row {row_number:,} of {self.name} has {quoted(with_point[0])} among whole numbers. Does that point "
                "group thousands? Give decimal_comma."
            )


def _is_header_of_pandas(cells: list[str]) -> bool:
    """Say whether a row is the header that pandas writes for columns without names: ",0,1,2"."""
    return len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]


def _lone_whole_number(cells: list[str]) -> int | None:
    is_lone = cells[0].isascii() and cells[0].isdigit() and len(cells[0]) < 10 and not any(cells[1:])
    return int(cells[0]) if is_lone else None


class _Numbers:
    """Turns the cells of the chosen channels into numbers, a batch at a time."""

    def __init__(self, head: Table, channels: list[Channel], decimal_comma: bool | None) -> None:
        self._name = head.name
        self._channels = list(channels)
        self._decimal_comma = decimal_comma
        self._grids = [np.empty((0, len(channels)))]
        self._row_numbers = _RowNumbers()
        self._units_in_cells = [self._take_unit_from_cells(position) for position in range(len(channels))]
        self._has_percentages = False
        self._first_empty_row = 0  # the number of the row at which the chosen columns ended, once they have
        self._last_row = 0
        self._steps: dict[int, int] = {}  # for each distance between two rows, the first row that it follows

    def _take_unit_from_cells(self, position: int) -> str:
        """Give the unit that a channel's cells have after their numbers, if any. It must be that of the heading."""
        channel = self._channels[position]
        match = _NUMBER_AND_UNIT.fullmatch(channel.first_value)
        unit = unit_named(match["unit"]) if match else None
        if not unit or unit.text == "%":
            return ""
        if channel.unit is None:
            self._channels[position] = channel._replace(heading=with_unit(channel.heading, unit.text).strip())
        elif not channel.unit.is_same_as(unit):
            raise FliError(f"{self._name} has {quoted(channel.first_value)} under the heading {channel.label}.")
        return unit.text

    def add(self, batch: CellBatch) -> None:
        """Read a batch. A column may end before the others do, but it may not go on after a gap."""
        filled = _rows_before_empty_end(batch.columns)
        if filled and self._first_empty_row:
            raise FliError(f"Row {self._first_empty_row:,} of {self._name} is empty. Enter a number.")
        if filled < len(batch.row_numbers) and not self._first_empty_row:
            self._first_empty_row = batch.row_numbers[filled]
        if not filled:
            return
        row_numbers = batch.row_numbers[:filled]
        self._note_steps(row_numbers)
        self._row_numbers.add(row_numbers)
        require_few_enough_points(self._row_numbers.count * min(len(self._channels), 2), self._name)
        columns = zip(batch.columns, self._units_in_cells, strict=True)
        self._grids.append(np.column_stack([self._read(cells[:filled], row_numbers, unit) for cells, unit in columns]))

    def _read(self, cells: list[str], row_numbers: Sequence[int], unit: str) -> FloatArray:
        if unit:
            cells = [cell.rstrip().removesuffix(unit) or cell for cell in cells]
        all_text = "".join(cells)
        is_percentage = None
        if "%" in all_text:
            self._has_percentages = True
            is_percentage = np.array([cell.rstrip().endswith("%") for cell in cells])
            cells = [cell.rstrip().removesuffix("%") or cell for cell in cells]
        if self._decimal_comma is None and "," in all_text:  # what this batch shows holds for the later ones too
            self._decimal_comma = has_decimal_commas(cells, row_numbers, self._name)
        values = numbers_of(cells, row_numbers, self._name, self._decimal_comma)
        return values if is_percentage is None else np.where(is_percentage, values / 100, values)

    def _note_steps(self, row_numbers: Sequence[int]) -> None:
        if self._last_row:
            self._steps.setdefault(row_numbers[0] - self._last_row, self._last_row)
        self._last_row = row_numbers[-1]
        some_rows = row_numbers[:2] if isinstance(row_numbers, range) else row_numbers
        steps, first_indices = np.unique(np.diff(np.array(some_rows)), return_index=True)
        for step, index in zip(steps.tolist(), first_indices.tolist(), strict=True):
            self._steps.setdefault(step, row_numbers[index])

    def warnings_of_gap(self) -> list[FliWarning]:
        """Warn of an empty row among the numbers. Empty rows at even steps are only the file's line spacing."""
        if len(self._steps) < 2:
            return []
        empty_row = self._steps[max(self._steps)] + 1
        message = f"Row {empty_row:,} of {self._name} is empty, and was passed over. Is a value missing?"
        return [FliWarning("empty_rows", message)]

    def samples(self) -> Samples:
        row_numbers = self._row_numbers
        name = self._name
        samples = Samples(
            grid=np.concatenate(self._grids),
            channels=self._channels,
            place_of=lambda index: f"Row {row_numbers[index]:,} of {name}",
            from_percentages=self._has_percentages,
        )
        if self._first_empty_row:
            message = f"From row {self._first_empty_row:,} on, {name} has no values in {self._channels[0].label}."
            samples.warnings.append(FliWarning("empty_rows", f"{message} The history ends there."))
        return samples


def _rows_before_empty_end(columns: list[list[str]]) -> int:
    """Count the rows up to the last one in which any of these columns is filled."""
    count = len(columns[0])
    while count and not any(cells[count - 1].strip() for cells in columns):
        count -= 1
    return count
