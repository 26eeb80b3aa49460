"""Reading a sheet's rows a batch at a time, so that a long file is never held whole."""

from collections.abc import Iterator, Sequence
from itertools import compress, islice
from typing import NamedTuple

from fli_app.exchange.tables.sheet import Sheet

ROWS_AT_ONCE = 4000
_ROWS_IN_A_STEP = 200  # a batch is filled in steps, and ends early if its rows are wide
_MOST_CELLS_AT_ONCE = 500_000


class RowBatch(NamedTuple):
    """A run of a table's rows, without the empty ones, and the number of each in the file."""

    row_numbers: Sequence[int]
    rows: list[list[str]]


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
