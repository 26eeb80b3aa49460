"""Reading a table of crack length against cycles as one curve for each specimen, in inches, ksi and kips.

`layout` finds each specimen's cells, and `specimen_cells` reads them.
"""

from typing import NamedTuple

import numpy as np

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.exchange.growth_tests import titles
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
from fli_app.records.lab import LoadKind

_MOST_PROBLEMS_LISTED = 8
_MOST_LOADS_IN_TITLES = 12  # that are checked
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
    sizes: dict[str, tuple[str, float]]  # the "width" and the "thickness" in its title, as text and in inches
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
    reader = SpecimenReader(table.name, layout, options.length_unit, {table.row_numbers[index] for index in skipped})
    counter = reader.counter_of(layout.specimens[0])
    titles.require_no_counter_in_titles(table, has_scale=counter.scale > 1, counts_halves=counter.counts_halves)
    in_titles = titles.title_values(table)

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
        for heading, value in in_titles.loads[:_MOST_LOADS_IN_TITLES]:
            stated.columns.append(StatedColumn(heading, np.full(len(readings), value), is_in_title=True))
        if stated.columns:
            stated_loads[specimen.name] = stated
    if reader.problems:
        raise FliError(_refusal(table, reader.problems + reader.load_problems))
    if not curves:
        raise _no_readings(table)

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
        stated=stated_loads,
        sizes=in_titles.sizes,
        warnings=[*_unused_column_warnings(layout), *table.warnings, *reader.warnings()],
    )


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
