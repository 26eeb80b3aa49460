"""Checking the bridges of a workbook's sheets against the sheets' names, and against each other."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from fli_app.common.parsing import quoted
from fli_app.exchange.readings.continuations import continuing_blocks
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowProblem
from fli_app.exchange.readings.sheet_names import sheet_named_for_another

_ADVICE = "Give its rows their bridge in a column."


def left_over_names(files: Sequence[ReadingsFile], all_tabs: Sequence[str]) -> Iterator[RowProblem]:
    """Find the sheets that are named for one bridge while their column has another, as after copying a sheet."""
    for file in files:
        [sheet] = file.sheets
        if not sheet.name or not sheet.has_names:
            continue
        name = sheet_named_for_another(sheet.name, {row.name for row in file.rows}, all_tabs)
        if name:
            row = next(row for row in file.rows if row.name == name)
            message = f"The row says {quoted(name)}, but the sheet's name is {quoted(sheet.name)}. Make them agree."
            yield RowProblem(row.number, message, sheet=row.sheet)


def sheets_of_no_new_bridge(files: Sequence[ReadingsFile]) -> Iterator[RowProblem]:
    """Find the sheets that would add a bridge of their own name, though they only go on from another or copy it."""
    filled = [file for file in files if file.rows]
    for before, file in pairwise(filled):
        if _is_named_by_tab(file):
            for above, below in continuing_blocks(before.rows + file.rows):
                if above.sheet != below.sheet:
                    message = f"The sheet's dates and lengths go on from those of {quoted(above.name)}. {_ADVICE}"
                    yield RowProblem(below.number, message, sheet=below.sheet)

    # A sheet for a chart or a calculation may have any name, but seldom one with a number.
    unnumbered = [file for file in filled if _is_named_by_tab(file) and not any(map(str.isdigit, file.rows[0].name))]
    if not unnumbered:
        return
    named = {_measured(row): row for file in filled if file.sheets[0].has_names for row in file.rows}
    for file in unnumbered:
        readings = [row for row in file.rows if row.event is RowEvent.READING]
        if readings and all(_measured(row) in named for row in readings):
            first = readings[0]
            original = named[_measured(first)]
            if original.name != first.name:
                message = f"The sheet only repeats readings of {quoted(original.name)}. {_ADVICE}"
                yield RowProblem(first.number, message, sheet=first.sheet)


def _is_named_by_tab(file: ReadingsFile) -> bool:
    [sheet] = file.sheets
    return not sheet.has_names and file.rows[0].name in sheet.name


def _measured(row: ReadingsRow) -> tuple[int, float | None, float | None]:
    return row.time, row.al2024, row.al6061
