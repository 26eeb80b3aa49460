"""Telling a file whose header comes too late to be found from one whose headings are not known."""

import re

from fli_app.exchange.readings.columns import column_of
from fli_app.exchange.readings.rows import RowProblem
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.header import FEWEST_KNOWN_HEADINGS
from fli_app.exchange.tables.table import Table

_ROWS_SEARCHED = 5000
_MOST_HEADINGS_IN_A_CELL = 50
_SEPARATOR = re.compile(r"[,;|\t]")  # the titles above a header do not show which of these the file has


def late_header_problem(table: Table) -> RowProblem | None:
    """Give the one problem of a table whose header is not among the rows that were searched for it."""
    rows_searched_below = max(limits.HEADER_ROWS - len(table.header.above) - 2, 0)  # a header has up to two rows
    later_indices = range(rows_searched_below, min(len(table.row_numbers), _ROWS_SEARCHED))
    message = f"No header was found in the first {limits.HEADER_ROWS} rows."
    filled_columns = different_columns(table)
    for index in later_indices:
        if _is_like_a_header(table, filled_columns, index):
            return RowProblem(table.row_numbers[index], f"{message} This row looks like it: delete the rows above it.")
    has_only_words = table.header.known_headings < FEWEST_KNOWN_HEADINGS and not table.header.regularity.data_rows
    if later_indices and has_only_words and not _has_digits_throughout(table, rows_searched_below):
        return RowProblem(table.header.row, f"{message} Delete the rows above the header.")
    return None


def different_columns(table: Table) -> list[list[str]]:
    """Give a table's columns, with only one of the empty ones. There may be thousands, and they share one list."""
    return list({id(column): column for column in table.columns}.values())


def _is_like_a_header(table: Table, columns: list[list[str]], index: int) -> bool:
    texts = []
    for column in columns:
        texts += _SEPARATOR.split(column[index].strip(), maxsplit=_MOST_HEADINGS_IN_A_CELL)
    known_headings = len(set(map(column_of, texts)) - {None})
    _width, spills_over = table.ragged.get(index, (0, False))
    if spills_over and known_headings:
        known_headings += 1  # the table does not keep the cells beyond its width
    return known_headings >= FEWEST_KNOWN_HEADINGS and known_headings > table.header.known_headings


def _has_digits_throughout(table: Table, row_count: int) -> bool:
    """Say whether the first rows may be readings such as "30 Jun 2026, 7/8, 15/16", which have no plain number."""
    for index in range(row_count):
        cells_with_digits = [cell for cell in table.row(index) if any(map(str.isdigit, cell))]
        if len(cells_with_digits) < 2:
            return False
    return True
