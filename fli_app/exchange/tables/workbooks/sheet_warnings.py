"""The warnings about a sheet: what was read although its user does not see it, and what may not be as it seems."""

from bisect import bisect_left
from functools import cache

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import abridged_list, and_more, runs_text
from fli_app.common.parsing import quoted
from fli_app.exchange.tables.limits import HEADER_ROWS
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.workbooks.book import ADVICE_TO_CALCULATE
from fli_app.exchange.tables.workbooks.grid import Grid
from fli_app.exchange.tables.workbooks.unreadable import address, column_letters


def warnings_about(grid: Grid) -> tuple[FliWarning, ...]:
    messages = {
        "hidden_rows": _about_hidden_rows(grid),
        "hidden_columns": _about_hidden_columns(grid),
        "struck_rows": _about_struck_rows(grid),
        "cell_comments": _about_comments(grid),
        "merged_columns": _about_merged_columns(grid),
        "unreadable_cells": _about_unreadable_cells(grid),
        "stale_formulas": _about_stale_formulas(grid),
        "scaled_numbers": _about_scaled_numbers(grid),
    }
    return tuple(FliWarning(code, message) for code, message in messages.items() if message)


def _about_hidden_rows(grid: Grid) -> str:
    rows = _those_within(grid.filled_rows(), grid.hidden_rows) if grid.hidden_rows else []
    if not rows:
        return ""
    names = runs_text(rows, lambda row: str(row + 1))
    return (
        f"The sheet {quoted(grid.name)} has hidden or filtered rows, which were read like the others: {names}. "
        "Delete any that should not count."
    )


def _about_hidden_columns(grid: Grid) -> str:
    columns = _those_within(grid.filled_columns(), grid.hidden_columns) if grid.hidden_columns else []
    if not columns:
        return ""
    return (
        f"The sheet {quoted(grid.name)} has hidden columns, which were treated like the others: "
        f"{runs_text(columns, column_letters)}. Delete any that should not count."
    )


def _about_struck_rows(grid: Grid) -> str:
    if not grid.struck_rows:
        return ""
    names = runs_text(grid.struck_rows, lambda row: str(row + 1))
    return (
        f"The sheet {quoted(grid.name)} has rows with struck-through cells, which were read like the others: {names}. "
        "Delete what should not count."
    )


def _about_comments(grid: Grid) -> str:
    if not grid.comments:
        return ""
    cells = sorted(grid.comments)
    names = abridged_list([address(*cell) for cell in cells])
    return (
        f"The sheet {quoted(grid.name)} has comments, which were not read: {names}. "
        f"The first is {quoted(grid.comments[cells[0]])}. If one changes a value, write that in the cell."
    )


def _about_merged_columns(grid: Grid) -> str:
    cells = _cells_merged_over_numbers(grid)
    if not cells:
        return ""
    return (
        f"In the sheet {quoted(grid.name)}, {quoted(grid.text_at(*cells[0]))} in {address(*cells[0])}"
        f"{and_more(len(cells))} is merged across columns, and was read only in the first. "
        "If it holds for the others too, unmerge it and write it in each."
    )


def _cells_merged_over_numbers(grid: Grid) -> list[tuple[int, int]]:
    """Find the cells that are merged across a column of numbers, in a row of data.

    A title or a heading has no numbers above it, and a remark has no date or number beside it.
    """
    wide_areas = [area for area in grid.merged_areas if area.right > area.left and grid.text_at(area.top, area.left)]
    if not wide_areas:
        return []
    first_rows: dict[int, int] = {}  # with a number, by column
    for row in grid.filled_rows()[:HEADER_ROWS]:
        for column, text in grid.texts_in(row).items():
            if is_numeric(text):
                first_rows.setdefault(column, row)

    @cache
    def columns_with_digits(row: int) -> set[int]:
        return {column for column, text in grid.texts_in(row).items() if any(map(str.isdigit, text))}

    cells = []
    for top, left, _bottom, _right in wide_areas:
        has_number_above = first_rows.get(left + 1, top) < top
        if has_number_above and any(column != left for column in columns_with_digits(top)):
            cells.append((top, left))
    return sorted(cells)


def _about_unreadable_cells(grid: Grid) -> str:
    if not grid.unreadable_cells:
        return ""
    first = grid.text_at(*min(grid.unreadable_cells))
    return (
        f"The sheet {quoted(grid.name)} has a cell without a value: {quoted(first)}"
        f"{and_more(len(grid.unreadable_cells))}. Mend it in a spreadsheet, recalculate and save."
    )


def _about_stale_formulas(grid: Grid) -> str:
    if grid.doubtful_zeros:
        return (
            f"The formula in {address(*grid.doubtful_zeros[0])}{and_more(len(grid.doubtful_zeros))} of the sheet "
            f"{quoted(grid.name)} was read as 0, but no spreadsheet has calculated it. {ADVICE_TO_CALCULATE}"
        )
    if grid.has_formulas and grid.book.calculates_by_hand:
        return (
            f"The workbook is set to manual calculation, so the formulas of the sheet {quoted(grid.name)} may be "
            f"out of date. {ADVICE_TO_CALCULATE}"
        )
    return ""


def _about_scaled_numbers(grid: Grid) -> str:
    if not grid.scaled_columns:
        return ""
    return (
        f"The sheet {quoted(grid.name)} shows numbers in thousands or millions, and they were read as shown, in these "
        f"columns: {runs_text(grid.scaled_columns, column_letters)}. Check that the headings agree."
    )


def _those_within(indices: list[int], spans: list[range]) -> list[int]:
    """Keep those of the sorted `indices` that lie in any of the spans, which may overlap."""
    kept = []
    done = 0
    for span in sorted(spans, key=lambda span: span.start):
        start = max(bisect_left(indices, span.start), done)
        done = max(bisect_left(indices, span.stop), done)
        kept += indices[start:done]
    return kept
