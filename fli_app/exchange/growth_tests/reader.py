"""Reading a table of crack length against cycles as one curve for each specimen, in inches, ksi and kips.

`layout` finds each specimen's cells, and `specimen_cells` reads them.
"""

import re
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.exchange.growth_tests.columns import GrowthColumnRole, meaning_of, read_heading
from fli_app.exchange.growth_tests.layout import GrowthLayout, find_layout
from fli_app.exchange.growth_tests.specimen_cells import SpecimenReader, SpecimenReading
from fli_app.exchange.readings.columns import COUPONS, column_of, speaks_of_half_lengths
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Source, Table, read_table

_MOST_PROBLEMS_LISTED = 8
_MOST_COLUMNS_LISTED = 12
# "Tip to tip", or the symbol 2a as in "Lengths are 2a". Not the "2a" of "S-2a", "2a/W", "2a0" or "2a = 10 mm".
_MENTION_OF_TIP_TO_TIP = re.compile(r"(?<![\w-])2a(?![\w/]|0| ?=)|(?i:tip.to.tip)")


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
    load: GrowthColumnRole | None  # the kind of its loads, if it has any
    warnings: list[FliWarning]


def growth_table(source: Source, sheet: str | None = None, progress: Progress = silent) -> Table:
    """Read a lab's file as a table, whether it is of single specimens or of assemblies."""
    return read_table(source, _recognise_heading, sheet_name=sheet, progress=progress)


def is_twin_log(table: Table) -> bool:
    """Say whether a table has a column for each of the two coupons, and so is a file of readings."""
    columns = [column_of(heading) for heading in table.header.headings]
    return all(coupon in columns for coupon in COUPONS)


def read_growth(table: Table, options: GrowthOptions, progress: Progress = silent) -> GrowthFile:
    """Read each specimen's curve from a table. What an option would settle is refused with a `QuestionError`."""
    if not table.row_numbers:
        raise _no_readings(table)
    _require_cells_in_place(table)
    _require_no_readings_above_header(table)
    layout = find_layout(table, options.cycles_column, options.length_column)
    _require_no_scale_above_header(table, layout)

    reader = SpecimenReader(table.name, layout, options.length_unit)
    curves: dict[str, list[SpecimenReading]] = {}
    for index, specimen in enumerate(layout.specimens):
        progress("Reading the specimens", index, len(layout.specimens))
        readings = reader.read(specimen)
        if readings:
            if specimen.name in curves or (len(layout.specimens) > 1 and not specimen.name):
                reader.problems.append((specimen.row_numbers[0], "Its specimen needs a name of its own."))
            curves[specimen.name] = readings
    if reader.problems:
        raise _refusal(table, sorted(set(reader.problems)))
    if not curves:
        raise _no_readings(table)

    warnings = []
    if layout.unused_columns:
        listed = ", ".join(layout.unused_columns[:_MOST_COLUMNS_LISTED])
        warnings.append(FliWarning("unused_columns", f"These columns were not read: {listed}."))
    warnings += table.warnings
    warnings += reader.warnings()
    return GrowthFile(
        name=table.name,
        layout=layout.description,
        wide=layout.wide,
        curves=curves,
        tip_to_tip=_says_tip_to_tip(table, layout),
        load=next(iter(layout.specimens[0].loading), None),
        warnings=warnings,
    )


def _recognise_heading(heading: str) -> object:
    column = column_of(heading)
    return column if column in COUPONS else meaning_of(heading)


def _no_readings(table: Table) -> FliError:
    return FliError(f"{table.name} has no readings below its header.")


def _refusal(table: Table, problems: list[tuple[int, str]]) -> FliError:
    lines = [f"{table.name} has {plural(len(problems), 'problem')}:"]
    lines += [f"Row {row_number}: {message}" for row_number, message in problems[:_MOST_PROBLEMS_LISTED]]
    if len(problems) > _MOST_PROBLEMS_LISTED:
        lines.append(f"… and {len(problems) - _MOST_PROBLEMS_LISTED:,} more.")
    return FliError("\n".join(lines))


def _require_cells_in_place(table: Table) -> None:
    """Refuse a text file whose cells have shifted sideways, or have swallowed the lines below them."""
    for index, (_width, spills_over) in table.ragged.items():
        if spills_over:
            raise FliError(
                f"Row {table.row_numbers[index]} of {table.name} has more cells than the header. Put quotation marks "
                "round a number with a comma in it."
            )
    if not table.sheet.separator:
        return
    for column in table.columns:
        for cell in set(column):
            if "\n" in cell:
                raise FliError(f"{table.name} has a cell of several lines, {quoted(cell)}. Is a quotation mark astray?")


def _require_no_readings_above_header(table: Table) -> None:
    """Refuse a table with more than one row like a reading above its header."""
    like_readings = [row.number for row in table.header.above if _is_like_a_reading(row.cells)]
    if len(like_readings) > 1:
        raise FliError(
            f"Row {like_readings[0]} of {table.name} looks like a reading, but is above the header in row "
            f"{table.header.row}. Put all readings under one header, with a column for the specimen."
        )


def _is_like_a_reading(row: list[str]) -> bool:
    """Say whether a row has two numbers or more, and at most one other filled cell."""
    filled = [cell for cell in row if cell]
    numbers = [cell for cell in filled if is_numeric(cell)]
    return len(numbers) >= 2 and len(filled) - len(numbers) <= 1


def _require_no_scale_above_header(table: Table, layout: GrowthLayout) -> None:
    """Refuse a title such as "Cycles in thousands", unless the heading of the cycles has a scale of its own."""
    if any(read_heading(heading).scale > 1 for heading in layout.specimens[0].cycles.headings):
        return
    for title in _titles(table):
        heading = read_heading(title)
        is_about_cycles = heading.role is GrowthColumnRole.CYCLES or "cycle" in title.lower()
        if heading.scale > 1 and is_about_cycles:
            raise FliError(
                f"{table.name} says {quoted(title)}. Write the cycles in full, or put the scale in their heading."
            )


def _says_tip_to_tip(table: Table, layout: GrowthLayout) -> bool | None:
    """Say whether the headings and titles call the lengths tip to tip, or half lengths, or (with None) neither."""
    headings: set[str] = set()
    for specimen in layout.specimens:
        for column in specimen.lengths:
            headings.update(column.headings)
    headings.discard("A")  # may be a specimen's letter

    statements = set()
    for heading in map(read_heading, headings):
        if heading.role is GrowthColumnRole.LENGTH and heading.tip_to_tip is not None:
            statements.add(heading.tip_to_tip)
    for text in (*headings, *_titles(table)):
        if speaks_of_half_lengths(text):
            statements.add(False)
        elif _MENTION_OF_TIP_TO_TIP.search(text):
            statements.add(True)
    if len(statements) > 1:
        raise FliError(f"{table.name} speaks both of half lengths and of lengths tip to tip. Give them all one way.")
    return statements.pop() if statements else None


def _titles(table: Table) -> list[str]:
    """Return all cells above the header."""
    return [cell for row in table.header.above for cell in row.cells]
