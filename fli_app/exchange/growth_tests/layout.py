"""Working out which cells of a table are the cycles and the crack lengths of which specimen.

There are five layouts. All but the first are called wide.

    Long                            specimen, cycles, a (mm)
    A row for each specimen         Specimen, 10000, 15000, …
    A column of lengths for each    cycles, S1, S2, …
    A column of cycles for each     a (mm), 1, 2, …
    Two columns for each            N, a, N, a, …
"""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from fli_app.common.errors import FliError, QuestionError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.growth_tests.column_roles import (
    EACH,
    FEWEST_CYCLES,
    MEAN,
    ColumnsByRole,
    are_different_specimens,
    are_distinct_labels,
    column_names,
    columns_by_role,
    cycles_and_lengths,
    listed,
    load_columns,
    looks_like_cycles,
)
from fli_app.exchange.growth_tests.columns import GrowthColumnRole, count_in, read_heading
from fli_app.exchange.growth_tests.load_headings import LoadHeading
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table


class SpecimenColumn(NamedTuple):
    """One specimen's cells of one quantity, and the texts that are written over them, the nearest first."""

    cells: Sequence[str]
    headings: tuple[str, ...]

    def at(self, indices: list[int]) -> "SpecimenColumn":
        """Keep only the cells at these indices, which rise."""
        if len(indices) == len(self.cells):
            return self
        return SpecimenColumn([self.cells[index] for index in indices], self.headings)


class SpecimenCells(NamedTuple):
    """The cells of one specimen. Each column has one cell for each of the `row_numbers`, which are the file's."""

    name: str
    row_numbers: Sequence[int]
    cycles: SpecimenColumn
    lengths: list[SpecimenColumn]  # several are to be averaged
    loading: list[Sequence[str]]  # the cells under each of the layout's `load_headings`


class GrowthLayout(NamedTuple):
    """A table's cells, sorted by specimen."""

    description: str  # the layout in words, for the user to check
    specimens: list[SpecimenCells]
    unused_columns: list[str]
    load_headings: list[LoadHeading]
    wide: bool = False
    shares_lengths: bool = False  # all specimens have one column of lengths, and each has its own cycles


def find_layout(table: Table, cycles_column: str | None, length_column: str | None) -> GrowthLayout:
    """Find the layout of a table, or raise a `QuestionError` that asks which column to take.

    `cycles_column` and `length_column` are the user's answers: one of the `column_names` or, for the lengths, `MEAN`
    or `EACH`.
    """
    if not (cycles_column or length_column):
        by_rows = _row_for_each_specimen(table)
        if by_rows:
            return by_rows
    by_role = columns_by_role(table, cycles_column, length_column)
    cycles, lengths = cycles_and_lengths(table, by_role, has_several_lengths=length_column in (MEAN, EACH))
    gives_one_length = len(lengths) == 1 or (len(lengths) > 1 and length_column == MEAN)
    if len(cycles) == 1 and gives_one_length:
        return _long_layout(table, cycles[0], lengths, by_role)
    if cycles and lengths and not by_role[GrowthColumnRole.SPECIMEN]:
        several = cycles if len(cycles) > 1 else lengths
        if length_column == EACH or are_different_specimens(table, several):
            return _columns_for_each_specimen(table, cycles, lengths)
    raise _which_column(table, cycles_are_known=len(cycles) == 1)


def _which_column(table: Table, *, cycles_are_known: bool) -> QuestionError:
    names = column_names(table)
    if cycles_are_known:
        what, option = "the crack length", "length_column"
    else:
        what, option = "the cycles", "cycles_column"
    message = f"Which column of {table.name} holds {what}? Its columns are: {listed(names)}."
    if cycles_are_known and len(names) > 2:
        message += f" For several, say {quoted(MEAN)} or {quoted(EACH)}."
    return QuestionError(message, option, names)


# The long layout


def _long_layout(table: Table, cycles: int, lengths: list[int], by_role: ColumnsByRole) -> GrowthLayout:
    """Lay out a table with one row for each reading. `cycles` and `lengths` are the indices of its columns."""
    names = column_names(table)
    name_columns = by_role[GrowthColumnRole.SPECIMEN]
    loading = load_columns(table, taken=[cycles, *lengths, *name_columns])
    _require_no_rivals(table, name_columns)
    name_cells = table.columns[name_columns[0]] if name_columns else [""] * len(table.row_numbers)

    specimens = []
    for name, rows in _rows_by_specimen(name_cells):
        specimens.append(
            SpecimenCells(
                name=name,
                row_numbers=[table.row_numbers[row] for row in rows],
                cycles=_whole_column(table, cycles).at(rows),
                lengths=[_whole_column(table, index).at(rows) for index in lengths],
                loading=[_whole_column(table, index).at(rows).cells for index in loading],
            )
        )
    length_source = " and ".join(quoted(names[index]) for index in lengths)
    if len(lengths) > 1:
        length_source = f"{MEAN} of {length_source}"
    return GrowthLayout(
        description=f"Cycles are {quoted(names[cycles])}, and lengths {length_source}.",
        specimens=specimens,
        unused_columns=_unused_columns(table, [cycles, *lengths, *loading, *name_columns]),
        load_headings=list(loading.values()),
    )


def _require_no_rivals(table: Table, columns: list[int]) -> None:
    """Refuse two columns for the same thing."""
    if len(columns) > 1:
        names = column_names(table)
        raise FliError(
            f"{table.name} has both {quoted(names[columns[0]])} and {quoted(names[columns[1]])}. Leave one out."
        )


def _rows_by_specimen(name_cells: list[str]) -> list[tuple[str, list[int]]]:
    """List each specimen's name and the indices of its rows. A name that is written once holds for the rows below."""
    by_key: dict[str, tuple[str, list[int]]] = {}
    name = ""
    for cell, run in groupby(range(len(name_cells)), key=name_cells.__getitem__):
        name = cells.unguarded(cells.trimmed(cell)) or name
        _first_spelling, rows = by_key.setdefault(name_key(name), (name, []))
        rows.extend(run)
    return list(by_key.values())


# The wide layouts


def _columns_for_each_specimen(table: Table, cycles: list[int], lengths: list[int]) -> GrowthLayout:
    """Lay out a table in which each specimen has its own column of lengths, or of cycles, or both side by side."""
    if len(cycles) == 1:
        part = "column of lengths"
        labelled_columns = lengths
        column_pairs = [(cycles[0], index) for index in lengths]
    elif len(lengths) == 1:
        part = "column of cycles"
        labelled_columns = cycles
        column_pairs = [(index, lengths[0]) for index in cycles]
    elif _are_side_by_side(cycles, lengths):
        part = "pair of columns"
        labelled_columns = cycles
        column_pairs = list(zip(cycles, lengths, strict=True))
    else:
        raise QuestionError(f"Which column of {table.name} holds the cycles?", "cycles_column", column_names(table))
    labels = _specimen_labels(table, labelled_columns)
    loading = load_columns(table, taken=[*cycles, *lengths], with_intensities=False)
    specimens = [
        SpecimenCells(
            name=label,
            row_numbers=table.row_numbers,
            cycles=_whole_column(table, cycles_index),
            lengths=[_whole_column(table, length_index)],
            loading=[table.columns[index] for index in loading],
        )
        for label, (cycles_index, length_index) in zip(labels, column_pairs, strict=True)
    ]
    return GrowthLayout(
        description=f"Each {part} is one specimen.",
        specimens=specimens,
        unused_columns=_unused_columns(table, [*cycles, *lengths, *loading]),
        load_headings=list(loading.values()),
        wide=True,
        shares_lengths=len(lengths) == 1,
    )


def _are_side_by_side(cycles: list[int], lengths: list[int]) -> bool:
    if len(cycles) != len(lengths):
        return False
    return all(
        abs(cycles_index - length_index) == 1 for cycles_index, length_index in zip(cycles, lengths, strict=True)
    )


def _specimen_labels(table: Table, columns: list[int]) -> list[str]:
    """Name the specimens by their group headings or else their headings, if those differ. Otherwise number them."""
    for texts in (table.header.groups, table.header.headings):
        labels = [texts[index] for index in columns]
        if are_distinct_labels(labels):
            return labels
    return [str(number) for number in range(1, len(columns) + 1)]


def _row_for_each_specimen(table: Table) -> GrowthLayout | None:
    """Lay out a table whose headings are rising counts of cycles, or return None if this table is not one."""
    headings = table.header.headings
    first_index = 0
    if not any(headings) and not is_numeric(table.row(0)[0]):  # such a header can look like one more row of numbers
        headings = table.row(0)
        first_index = 1
    count_by_column = {}
    for column, heading in enumerate(headings):
        count = count_in(heading)
        if count is not None:
            count_by_column[column] = count
    counts = list(count_by_column.values())
    if len(counts) < 2 or 0 in count_by_column:  # the first column must be left for the names
        return None
    if _cycles_run_downwards(table, headings[0], first_counted_column=min(count_by_column)):
        return None
    if max(counts) < FEWEST_CYCLES or any(earlier >= later for earlier, later in pairwise(counts)):
        return None

    cycles = SpecimenColumn([str(count) for count in counts], headings=())
    titles = [headings[0]]
    for title_row in reversed(table.header.above):
        titles += _about_lengths(title_row.cells)
    loading = load_columns(table, taken=[0, *count_by_column], with_intensities=False)
    specimens = []
    for index in range(first_index, len(table.row_numbers)):
        row = table.row(index)
        specimens.append(
            SpecimenCells(
                name=cells.unguarded(row[0]),
                row_numbers=[table.row_numbers[index]] * len(counts),
                cycles=cycles,
                lengths=[SpecimenColumn([row[column] for column in count_by_column], tuple(titles))],
                loading=[[row[column]] * len(counts) for column in loading],
            )
        )
    return GrowthLayout(
        description="Each row is one specimen, and the cycles are in the header.",
        specimens=specimens,
        unused_columns=_unused_columns(table, [0, *count_by_column, *loading]),
        load_headings=list(loading.values()),
        wide=True,
    )


def _cycles_run_downwards(table: Table, first_heading: str, first_counted_column: int) -> bool:
    """Say whether the cycles are in a column after all, so that the numbers in the header are those of specimens."""
    role = read_heading(first_heading).likely_role
    if role is GrowthColumnRole.CYCLES:
        return looks_like_cycles(table.columns[0])
    if role is GrowthColumnRole.LENGTH:
        return looks_like_cycles(table.columns[first_counted_column])
    return False


# What the layouts share


def _whole_column(table: Table, index: int) -> SpecimenColumn:
    header = table.header
    headings = (header.headings[index], header.below[index], *_about_lengths([header.groups[index]]))
    return SpecimenColumn(table.columns[index], headings)


def _about_lengths(titles: Iterable[str]) -> list[str]:
    """Keep the titles that name a crack length or are only a unit. The unit of "W = 50 mm" says nothing of cracks."""
    kept = []
    for title in titles:
        heading = read_heading(title)
        is_only_a_unit = heading.unit != "" and cells.plain(title).strip("()[]") == heading.unit
        if heading.role is GrowthColumnRole.LENGTH or is_only_a_unit:
            kept.append(title)
    return kept


def _unused_columns(table: Table, used: Sequence[int]) -> list[str]:
    used_columns = set(used)
    names = column_names(table)
    return [name for index, name in enumerate(names) if index not in used_columns and any(table.columns[index])]
