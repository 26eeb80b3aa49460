"""Reading a table of crack length against cycles as one curve for each specimen, in inches, ksi and kips.

`layout` finds each specimen's cells, and `specimen_cells` reads them. `titles` and `set_up` read the text round them.
"""

from bisect import bisect
from typing import NamedTuple

import numpy as np

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key
from fli_app.exchange.growth_tests import set_up, titles
from fli_app.exchange.growth_tests.column_roles import listed
from fli_app.exchange.growth_tests.columns import meaning_of
from fli_app.exchange.growth_tests.layout import GrowthLayout, find_layout
from fli_app.exchange.growth_tests.load_cells import StatedColumn, StatedLoads
from fli_app.exchange.growth_tests.load_headings import CyclePart, LoadHeading
from fli_app.exchange.growth_tests.specimen_cells import SpecimenReader, SpecimenReading
from fli_app.exchange.readings.columns import COUPONS, column_of
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.summary_labels import summary_rows
from fli_app.exchange.tables.table import Source, Table, read_table
from fli_app.exchange.units import Measure
from fli_app.records.lab import LabTestKind, LoadKind

_MOST_PROBLEMS_LISTED = 8
_MOST_LOADS_IN_TITLES = 24  # that are checked for a specimen, with those in remarks
# The line with which an MTS controller begins each block of its rows.
_STARTS_OF_BLOCK_TITLES = ("Data Acquisition", "Cyclic Acquisition", "Data Header", "Datenerfassung")


class GrowthOptions(NamedTuple):
    """What the user says about a test's file, where the file itself does not."""

    length_unit: str | None = None
    sheet: str | None = None
    cycles_column: str | None = None
    length_column: str | None = None


class GrowthFile(NamedTuple):
    """A file of crack-growth tests as FLI understood it."""

    name: str
    layout: str  # in words, for the user to check
    wide: bool  # the layout is another than one row for each reading
    curves: dict[str, list[SpecimenReading]]  # by the specimen's name, which is empty for a lone one that has none
    tip_to_tip: bool | None  # False for half lengths, and None where the file does not say
    load: LoadKind | None  # the kind of its loads, if it has any
    has_force_ranges: bool  # each reading's load is a range of force, whose maximum follows from R
    load_refusal: str  # why its loads cannot be used, if a cell of them is no number
    stated: dict[str, StatedLoads]  # what it says of each specimen's loads and K, where it says anything
    sizes: list[set_up.StatedSize]  # in its titles and remarks
    specimen_types: dict[LabTestKind | None, str]  # each type that they name, with the text; None for any other type
    warnings: list[FliWarning]


def growth_table(source: Source, sheet: str | None = None, progress: Progress = silent) -> Table:
    """Read a lab's file as a table, whether it is of single specimens or of assemblies."""
    return read_table(source, _recognise_heading, sheet_name=sheet, progress=progress)


def is_twin_log(table: Table) -> bool:
    """Say whether a table has a column for each of the two coupons, and so is a file of readings."""
    columns = [column_of(heading) for heading in table.header.headings if len(heading) <= LONGEST_VALUE]
    return all(coupon in columns for coupon in COUPONS)


def read_growth(table: Table, options: GrowthOptions, progress: Progress = silent) -> GrowthFile:
    """Read each specimen's curve from a table. What an option would settle is refused with a `QuestionError`."""
    if not table.row_numbers:
        raise _no_readings(table)
    skipped = summary_rows(table) | _block_titles(table)
    _require_cells_in_place(table, skipped)
    titles.require_no_readings_above_header(table)
    layout = find_layout(table, options.cycles_column, options.length_column)
    titles.require_usual_origin(table, layout)
    skipped_rows = {table.row_numbers[index] for index in skipped}
    reader = SpecimenReader(table.name, layout, options.length_unit, titles.length_units(table), skipped_rows)
    counter = reader.counter_of(layout.specimens[0])
    titles.require_no_counter_in_titles(table, has_scale=counter.scale > 1, counts_halves=counter.counts_halves)

    curves: dict[str, list[SpecimenReading]] = {}
    stated_loads: dict[str, StatedLoads] = {}
    for index, specimen in enumerate(layout.specimens):
        progress("Reading the specimens", index, len(layout.specimens))
        readings, stated = reader.read(specimen)
        if not readings:
            continue
        if specimen.name in curves or (len(layout.specimens) > 1 and not specimen.name):
            reader.problems.append((specimen.row_numbers[0], "Its specimen needs a name of its own."))
        curves[specimen.name] = readings
        stated_loads[specimen.name] = stated
    if reader.problems:
        raise FliError(_refusal(table, reader.problems + reader.load_problems))
    if not curves:
        raise _no_readings(table)

    rows_of_readings = {row_number for stated in stated_loads.values() for row_number in stated.row_numbers}
    statements = set_up.title_statements(table, curves) + set_up.remarks(table, rows_of_readings)
    _add_stated_loads(statements, stated_loads, sorted(rows_of_readings))

    load = None if reader.sources.load is None else layout.load_headings[reader.sources.load]
    return GrowthFile(
        name=table.name,
        layout=layout.description,
        wide=layout.wide,
        curves=curves,
        tip_to_tip=titles.says_tip_to_tip(table, layout),
        load=_kind_of(load) if load else None,
        has_force_ranges=bool(load and load.measure is Measure.FORCE and load.part is not CyclePart.MAXIMUM),
        load_refusal=_refusal(table, reader.load_problems) if reader.load_problems else "",
        stated={name: stated for name, stated in stated_loads.items() if stated.columns},
        sizes=[size for statement in statements for size in set_up.sizes_in(statement.line)],
        specimen_types=set_up.specimen_types(statements),
        warnings=[*_unused_column_warnings(layout), *table.warnings, *reader.warnings()],
    )


def _add_stated_loads(
    statements: list[set_up.Statement], stated_loads: dict[str, StatedLoads], rows_of_readings: list[int]
) -> None:
    """Add the loads in titles and remarks to what is said of each specimen.

    A remark among the rows is about the next reading. A title, or a remark under the last row, is about all of them.
    """
    for statement in statements:
        next_row = None
        if statement.row_number and statement.row_number < rows_of_readings[-1]:
            next_row = rows_of_readings[bisect(rows_of_readings, statement.row_number)]
        for heading, value in set_up.loads_in(statement.line, may_be_change=next_row is not None):
            for name, stated in stated_loads.items():
                has_room = sum(column.is_in_title for column in stated.columns) < _MOST_LOADS_IN_TITLES
                if not has_room or statement.specimen not in (None, name_key(name)):
                    continue
                values = np.full(len(stated.row_numbers), value)
                if next_row:
                    values[np.array(stated.row_numbers) != next_row] = np.nan
                if not np.isnan(values).all():
                    column = StatedColumn(heading, values, is_in_title=True, remark_row=statement.row_number)
                    stated.columns.append(column)


def _recognise_heading(heading: str) -> object:
    if len(heading) > LONGEST_VALUE:
        return None
    column = column_of(heading)
    return column if column in COUPONS else meaning_of(heading)


def _kind_of(load: LoadHeading) -> LoadKind:
    if load.measure is Measure.FORCE:
        return LoadKind.MAXIMUM_FORCE
    return LoadKind.MAXIMUM_STRESS if load.part is CyclePart.MAXIMUM else LoadKind.STRESS_RANGE


def _unused_column_warnings(layout: GrowthLayout) -> list[FliWarning]:
    if not layout.unused_columns:
        return []
    return [FliWarning("unused_columns", f"These columns were not read: {listed(layout.unused_columns)}.")]


def _block_titles(table: Table) -> set[int]:
    """Find the indices of the rows with which a machine begins each further block of its rows."""
    return {index for index, cell in enumerate(table.columns[0]) if cell.startswith(_STARTS_OF_BLOCK_TITLES)}


def _no_readings(table: Table) -> FliError:
    return FliError(f"{table.name} has no readings below its header.")


def _refusal(table: Table, problems: list[tuple[int, str]]) -> str:
    problems = sorted(set(problems))
    lines = [f"{table.name} has {plural(len(problems), 'problem')}:"]
    lines += [f"Row {row_number}: {message}" for row_number, message in problems[:_MOST_PROBLEMS_LISTED]]
    if len(problems) > _MOST_PROBLEMS_LISTED:
        lines.append(f"… and {len(problems) - _MOST_PROBLEMS_LISTED:,} more.")
    return "\n".join(lines)


def _require_cells_in_place(table: Table, skipped_rows: set[int]) -> None:
    """Refuse a text file whose cells have shifted sideways, or have swallowed the lines below them."""
    for index, (_width, spills_over) in table.ragged.items():
        if spills_over and index not in skipped_rows:
            raise FliError(
                f"Row {table.row_numbers[index]} of {table.name} has more cells than the header. Put quotation marks "
                "round a number with a comma in it."
            )
    if not table.sheet.separator:
        return
    for column in table.columns:
        if "\n" in "".join(column):
            cell = next(cell for cell in column if "\n" in cell)
            raise FliError(f"{table.name} has a cell of several lines, {quoted(cell)}. Is a quotation mark astray?")
