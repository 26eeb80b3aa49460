"""A table of crack length against cycles, as one curve for each specimen. Inches, ksi and kips."""

import re
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.units import plural
from fli_app.exchange.growth_tests.columns import GrowthColumnRole, meaning_of, read_heading
from fli_app.exchange.growth_tests.layout import GrowthLayout, find_layout
from fli_app.exchange.growth_tests.specimen_cells import CellReader, SpecimenReading
from fli_app.exchange.readings.columns import COUPONS, column_of, speaks_of_half_lengths
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Source, Table, read_table

_PROBLEMS_SHOWN = 8
_TIP_TO_TIP = re.compile(r"(?<![\w-])2a(?![\w/]|0| ?=)|(?i:tip.to.tip)")


class GrowthOptions(NamedTuple):
    """What the user says, where the file does not."""

    length_unit: str | None = None
    sheet: str | None = None
    cycles_column: str | None = None
    length_column: str | None = None


class GrowthFile(NamedTuple):
    """The readings are by specimen, whose name is empty where the file has one and names none.

    `tip_to_tip` is None where the file does not say. `load` is the kind of its loads, if it has any.
    """

    name: str
    layout: str
    wide: bool
    curves: dict[str, list[SpecimenReading]]
    tip_to_tip: bool | None
    load: GrowthColumnRole | None
    notes: list[FliWarning]


def growth_table(source: Source, sheet: str | None = None, progress: Progress = silent) -> Table:
    return read_table(source, _meaning, sheet_name=sheet, progress=progress)


def is_twin_log(table: Table) -> bool:
    """Whether it has a column for each of the two coupons, and so is a file of readings."""
    return {*COUPONS} <= {*map(column_of, table.header.headings)}


def read_growth(table: Table, options: GrowthOptions, progress: Progress = silent) -> GrowthFile:
    if not table.numbers:
        raise FliError(f"{table.name} has no readings below its header.")
    _require_whole(table)
    layout = find_layout(table, options.cycles_column, options.length_column)
    _require_no_scale_above(table, layout)
    reader = CellReader(table.name, layout, options.length_unit)
    curves: dict[str, list[SpecimenReading]] = {}
    for index, specimen in enumerate(layout.specimens):
        progress("Reading the specimens", index, len(layout.specimens))
        if readings := reader.readings(specimen):
            if specimen.name in curves or (len(layout.specimens) > 1 and not specimen.name):
                reader.problems.append((specimen.places[0], "Its specimen needs a name of its own."))
            curves[specimen.name] = readings
    if problems := sorted(set(reader.problems)):
        lines = [f"Row {row}: {message}" for row, message in problems[:_PROBLEMS_SHOWN]]
        lines += [f"… and {len(problems) - _PROBLEMS_SHOWN:,} more."] * (len(problems) > _PROBLEMS_SHOWN)
        raise FliError("\n".join([f"{table.name} has {plural(len(problems), 'problem')}:", *lines]))
    if not curves:
        raise FliError(f"{table.name} has no readings below its header.")
    notes = [*table.notes, *reader.notes()]
    if unused := layout.unused:
        notes.insert(0, FliWarning("unused_columns", f"These columns were not read: {', '.join(unused[:12])}."))
    load = next(iter(layout.specimens[0].loading), None)
    return GrowthFile(table.name, layout.description, layout.wide, curves, _measure(table, layout), load, notes)


def _meaning(heading: str) -> object:
    return column if (column := column_of(heading)) in COUPONS else meaning_of(heading)


def _require_whole(table: Table) -> None:
    """Refuse a table whose cells have shifted, or that has readings above its header."""
    for index, (_, spills) in table.ragged.items():
        if spills:
            raise FliError(
                f"Row {table.numbers[index]} of {table.name} has more cells than the header. Put quotation marks "
                "round a number with a comma in it."
            )
    if table.sheet.separator and (broken := [cell for column in table.columns for cell in {*column} if "\n" in cell]):
        raise FliError(f"{table.name} has a cell of several lines, {quoted(broken[0])}. Is a quotation mark astray?")
    numeric = [row for row, own in table.header.above if sum(map(is_numeric, own)) >= max(2, sum(map(bool, own)) - 1)]
    if len(numeric) > 1:
        raise FliError(
            f"Row {numeric[0]} of {table.name} looks like a reading, but is above the header in row "
            f"{table.header.row}. Put all readings under one header, with a column for the specimen."
        )


def _measure(table: Table, layout: GrowthLayout) -> bool | None:
    texts = {text for own in layout.specimens for side in own.lengths for text in side.headings} - {"A"}
    said = {read_heading(text).tip_to_tip for text in texts if read_heading(text).role is GrowthColumnRole.LENGTH}
    for text in (*texts, *(cell for _, row in table.header.above for cell in row)):
        if speaks_of_half_lengths(text) or _TIP_TO_TIP.search(text):
            said.add(not speaks_of_half_lengths(text))
    if len(said := said - {None}) > 1:
        raise FliError(f"{table.name} speaks both of half lengths and of lengths tip to tip. Give them all one way.")
    return said.pop() if said else None


def _require_no_scale_above(table: Table, layout: GrowthLayout) -> None:
    if any(read_heading(text).multiple > 1 for text in layout.specimens[0].cycles.headings):
        return
    for text in (cell for _, row in table.header.above for cell in row):
        if read_heading(text).multiple > 1 and (
            read_heading(text).role is GrowthColumnRole.CYCLES or "cycle" in text.lower()
        ):
            raise FliError(
                f"{table.name} says {quoted(text)}. Write the cycles in full, or put the scale in their heading."
            )
