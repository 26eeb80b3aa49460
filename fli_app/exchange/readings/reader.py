"""Reading a table as a readings file: each row becomes a `ReadingsRow`, or is named as left out, or has problems."""

from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import abridged_list
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.units import INCH, METRIC, Units
from fli_app.exchange.readings import life_shares, stray_rows
from fli_app.exchange.readings.broken_notes import broken_note_warnings
from fli_app.exchange.readings.cell_parser import CellParser
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.date_doubts import early_date_warnings, swapped_date_warnings
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.row_reader import RowReader
from fli_app.exchange.readings.row_sorter import RowSorter
from fli_app.exchange.readings.rows import ReadingsOptions, ReadingsRow, RowProblem, rows_text
from fli_app.exchange.readings.sheet_names import SheetName
from fli_app.exchange.readings.title_conflicts import title_conflict_warnings
from fli_app.exchange.readings.titles import unread_title_warnings
from fli_app.exchange.tables.table import Table

_MOST_COLUMNS_LISTED = 40  # in a warning
_NO_NAME = SheetName()
_ONE_PER_CENT = 0.01


class SheetRead(NamedTuple):
    """How one sheet of a workbook, or a whole text file, was understood."""

    name: str  # empty for a text file
    meanings: list[ReadingsColumn | None]  # of each of the table's columns
    has_names: bool  # a column names the bridges
    date_orders: frozenset[str] = frozenset()  # of `dmy` and `mdy`, each that one of its dates shows


class ReadingsFile(NamedTuple):
    """A readings file as FLI understood it."""

    name: str
    sheets: list[SheetRead]
    units: Units  # to word messages in
    rows: list[ReadingsRow]  # the entries without a problem
    problems: list[RowProblem]
    warnings: list[FliWarning]


def interpret(
    table: Table,
    options: ReadingsOptions,
    progress: Progress = silent,
    *,
    sheet_name: SheetName = _NO_NAME,
    sheet_label: str = "",
) -> ReadingsFile:
    """Read a table's cells as values. Whether those values are possible is for `services.transfer` to check.

    `sheet_name` has the bridge of a table that names none. The rows and problems get `sheet_label` as their sheet.
    """
    layout = ReadingsLayout(table, options, sheet_name)
    rows: list[ReadingsRow] = []
    problems = layout.problems
    warnings = table.warnings
    if not problems:
        parser = CellParser(layout, options.name, is_workbook=not table.sheet.separator)
        sorter = RowSorter(table, layout, RowReader(table, layout, parser, progress), sheet_label)
        rows = sorter.sort(options.name, sheet_name.name)
        problems = [*sorter.problems(), *stray_rows.lost_readings(table, layout)]
        warnings += _unused_column_warnings(layout)
        warnings += sorter.warnings(rows)
        warnings += unread_title_warnings(table)
        warnings += title_conflict_warnings(table, layout, rows)
        warnings += broken_note_warnings(rows)
        warnings += _small_life_warnings(layout, rows)
        if not problems:
            warnings += layout.dates.warnings()
            warnings += early_date_warnings(table, rows)
            warnings += swapped_date_warnings(table, layout, rows)
    return ReadingsFile(
        name=table.name,
        sheets=[SheetRead(table.sheet.name, layout.meanings, layout.has_names, frozenset(layout.dates.shown_orders))],
        units=METRIC if layout.units.get(ReadingsColumn.AL2024) == "mm" else INCH,
        rows=rows,
        problems=[problem._replace(sheet=sheet_label) for problem in problems] if sheet_label else problems,
        warnings=warnings,
    )


def with_some_rows(file: ReadingsFile, table: Table) -> ReadingsFile:
    """Give a file that has neither entries nor problems the problem of being empty. `table` is its first."""
    if file.rows or file.problems:
        return file
    if any(warning.code == "planned_rows" for warning in file.warnings):
        message = f"{table.name} has only planned rows: both crack lengths are empty in each."
    else:
        message = f"{table.name} has no rows below its header."
    return file._replace(problems=[RowProblem(table.header.row, message)])


def _unused_column_warnings(layout: ReadingsLayout) -> list[FliWarning]:
    headings = layout.unused_headings
    if not headings:
        return []
    listed = abridged_list(headings, _MOST_COLUMNS_LISTED)
    return [FliWarning("unused_columns", f"These columns were not read: {listed}.")]


def _small_life_warnings(layout: ReadingsLayout, rows: list[ReadingsRow]) -> list[FliWarning]:
    """Warn where 0.3 was taken as 0.3 %, with nothing in the file to say that it is not 30 %."""
    heading = layout.whole_heading(ReadingsColumn.LIFE)
    if not heading or layout.life_is_fraction or life_shares.says_per_cent(heading):
        return []
    if all(life_shares.says_per_cent(cell) for cell in layout.distinct_cells(ReadingsColumn.LIFE) if cell):
        return []
    small = [row.number for row in rows if row.extras.life and row.extras.life <= _ONE_PER_CENT]
    if not small:
        return []
    message = (
        f"The column {quoted(heading.strip())} was read in per cent, so the life in {rows_text(small)} is at most "
        "1 %. If it holds fractions, add (fraction) to its heading."
    )
    return [FliWarning("small_life", message)]
