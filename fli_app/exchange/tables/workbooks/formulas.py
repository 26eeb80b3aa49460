"""Telling a formula's result from the placeholder that a script writes for it.

A script cannot calculate, so it stores no result, or else 0. A few scripts store true results, and 0 may be one.
"""

import re
from typing import NamedTuple

from fli_app.exchange.tables.workbooks.grid import Area, Grid

_REFERENCE_OR_FUNCTION = re.compile(r"[^\W\d]")  # any letter: "B2*10" has one, and "2*75" has none
_LONGEST_MARKED_SIDE = 200  # cells of the area of an array formula; one is enough to have a column refused
_ROOM_OF_A_TEXT = 30  # in empty cells


class _Blank(NamedTuple):
    """A formula whose stored result is missing or 0."""

    row: int
    column: int
    formula: str
    array: Area | None


class Formulas:
    """The formulas of one sheet. Its reader tells of each, puts any result into the grid, and then calls `finish`."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._blanks: list[_Blank] = []
        self._columns_with_results: set[int] = set()

    def add(self, row: int, column: int, result: float | str | None, formula: str, array: Area | None = None) -> None:
        """Note a formula with its stored `result`, if it has one. An array formula fills the area `array`."""
        self._grid.has_formulas = True
        if result is None:
            self._mark_uncalculated(_Blank(row, column, formula, array))
        elif result not in (0, "0"):
            self._columns_with_results.add(column)
        elif self._grid.book.may_have_placeholders and formula != "0":
            self._blanks.append(_Blank(row, column, formula, array))

    def finish(self) -> None:
        """Believe a script's 0 only where other formulas of its column have true results."""
        for blank in self._blanks:
            is_plain_arithmetic = blank.formula and not _REFERENCE_OR_FUNCTION.search(blank.formula)
            if blank.column not in self._columns_with_results or is_plain_arithmetic:
                self._mark_uncalculated(blank)
            elif self._grid.text_at(blank.row, blank.column):
                self._grid.doubtful_zeros.append((blank.row, blank.column))

    def _mark_uncalculated(self, blank: _Blank) -> None:
        self._grid.put_uncalculated(blank.row, blank.column, blank.formula)
        if blank.array is None:
            return
        rows = range(blank.row, blank.array.bottom + 1)[:_LONGEST_MARKED_SIDE]
        columns = range(blank.column, blank.array.right + 1)[:_LONGEST_MARKED_SIDE]
        self._grid.count_implied_cells(_ROOM_OF_A_TEXT * len(rows) * len(columns), blank.row, blank.column)
        for row in rows:
            for column in columns:
                if (row, column) != (blank.row, blank.column):
                    self._grid.put_uncalculated(row, column, blank.formula)
