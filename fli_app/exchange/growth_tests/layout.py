"""Which cells of a table are the cycles and the crack lengths of which specimen."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fli_app.common.errors import FliError, QuestionError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.growth_tests.columns import LOAD_UNITS, GrowthColumnRole, count_in, read_heading
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table

# What the user may say of several columns of lengths, in place of the name of one.
MEAN, EACH = "the mean", "one specimen each"
_SAMPLE = 200
_FEWEST_CYCLES = 100  # smaller whole numbers are more likely the numbers of specimens


class SpecimenColumn(NamedTuple):
    """One specimen's cells of one quantity, and what is written over them: the nearest first."""

    cells: Sequence[str]
    headings: tuple[str, ...]

    def only(self, rows: list[int]) -> "SpecimenColumn":
        return SpecimenColumn([self.cells[row] for row in rows], self.headings)


class SpecimenCells(NamedTuple):
    """`places` are the readings' rows in the file. Several columns of `lengths` are to be averaged."""

    name: str
    places: Sequence[int]
    cycles: SpecimenColumn
    lengths: list[SpecimenColumn]
    loading: dict[GrowthColumnRole, SpecimenColumn]


class GrowthLayout(NamedTuple):
    """`description` is in words, for the user to check. In one that is `by_length`, the specimens share the lengths."""

    description: str
    specimens: list[SpecimenCells]
    unused: list[str]
    wide: bool = False
    by_length: bool = False


def column_names(table: Table) -> list[str]:
    """Each is different from the others."""
    headings = table.header.headings
    return [h if h and headings.count(h) == 1 else f"{h} [column {i}]".strip() for i, h in enumerate(headings, 1)]


def find_layout(table: Table, cycles_column: str | None, length_column: str | None) -> GrowthLayout:
    if not (cycles_column or length_column) and (by_row := _one_a_row(table)):
        return by_row
    names, of = column_names(table), _roles(table, cycles_column, length_column)
    cycles, lengths = _cycles_and_lengths(table, of, asked=length_column in (MEAN, EACH))
    if len(cycles) == 1 and (len(lengths) == 1 or (lengths and length_column == MEAN)):
        return _long(table, cycles[0], lengths, of)
    several = cycles if len(cycles) > 1 else lengths
    if (
        not (cycles and lengths)
        or of[GrowthColumnRole.SPECIMEN]
        or not (length_column == EACH or _are_specimens(table, several))
    ):
        what, option = ("the crack length", "length_column") if len(cycles) == 1 else ("the cycles", "cycles_column")
        more = f" For several, say {quoted(MEAN)} or {quoted(EACH)}." * (len(cycles) == 1 and len(names) > 2)
        message = f"Which column of {table.name} holds {what}? Its columns are: {', '.join(names[:12])}.{more}"
        raise QuestionError(message, option, names)
    return _wide(table, cycles, lengths)


def _roles(
    table: Table, cycles_column: str | None, length_column: str | None
) -> dict[GrowthColumnRole | None, list[int]]:
    """The filled columns of each role."""
    names, headings = column_names(table), table.header.headings
    roles = {index: read_heading(headings[index]).role for index, column in enumerate(table.columns) if any(column)}
    if {"A", "B"} <= {*names}:  # specimens that go by letters
        roles[names.index("A")] = None
    for role, wanted in ((GrowthColumnRole.CYCLES, cycles_column), (GrowthColumnRole.LENGTH, length_column)):
        if wanted and wanted not in (MEAN, EACH):
            if (at := next((i for i, name in enumerate(names) if name_key(name) == name_key(wanted)), None)) is None:
                message = f"There is no column {quoted(wanted)}. There are: {', '.join(names)}."
                raise QuestionError(message, f"{role}_column", names)
            roles = {index: GrowthColumnRole.OTHER if own is role else own for index, own in roles.items()} | {at: role}
    return {role: [index for index in roles if roles[index] is role] for role in (*GrowthColumnRole, None)}


def _cycles_and_lengths(
    table: Table, of: dict[GrowthColumnRole | None, list[int]], *, asked: bool
) -> tuple[list[int], list[int]]:
    """Where the headings leave it open, the numbers decide."""
    cycles, lengths, filled = of[GrowthColumnRole.CYCLES], of[GrowthColumnRole.LENGTH], sum(map(len, of.values()))
    unknown = [index for index in of[None] if len({*_numbers(table.columns[index])}) > 1]
    counts = [index for index in unknown if _all_counts(table.columns[index])]
    if not cycles and not lengths and filled == len(unknown) == 2 and len(counts) == 1:
        return counts, [index for index in unknown if index not in counts]
    if len(cycles) == 1 and not lengths and (asked or len(unknown) > 1 or filled == 2):
        return cycles, unknown
    return counts if len(lengths) == 1 and not cycles and len(counts) > 1 else cycles, lengths


def _are_specimens(table: Table, columns: list[int]) -> bool:
    """They have labels, or one heading over and again. "a1" and "a2" may be the two faces of one specimen."""
    texts = [table.header.headings[index] for index in columns]
    if len(columns) == 2 and all(read_heading(text).role is GrowthColumnRole.LENGTH for text in texts):
        return (
            all(table.header.groups[index] for index in columns) and len({table.header.groups[i] for i in columns}) == 2
        )
    labelled = all(read_heading(text).numbered or re.fullmatch(r"(\w+ )?[A-Z]( ?[(\[].*)?", text) for text in texts)
    return all(texts) and (labelled or len({*texts}) == 1)


def _column(table: Table, index: int) -> SpecimenColumn:
    header, group = table.header, table.header.groups[index]
    return SpecimenColumn(table.columns[index], (header.headings[index], header.below[index], *_about_lengths([group])))


def _about_lengths(titles: Sequence[str]) -> list[str]:
    """Not "W = 50 mm", whose unit says nothing of the cracks."""
    return [
        t
        for t in titles
        if read_heading(t).role is GrowthColumnRole.LENGTH or cells.plain(t).strip("()[]") == read_heading(t).unit != ""
    ]


def _unused(table: Table, used: Sequence[int]) -> list[str]:
    return [name for index, name in enumerate(column_names(table)) if index not in used and any(table.columns[index])]


def _long(table: Table, cycles: int, lengths: list[int], of: dict[GrowthColumnRole | None, list[int]]) -> GrowthLayout:
    """A specimen's name that is written only once holds for the rows below it."""
    names = column_names(table)
    loads = [index for role in LOAD_UNITS if role is not GrowthColumnRole.MINIMUM for index in of[role]]
    for rivals in (loads, of[GrowthColumnRole.SPECIMEN]):
        if len(rivals) > 1:
            raise FliError(
                f"{table.name} has both {quoted(names[rivals[0]])} and {quoted(names[rivals[1]])}. Leave one out."
            )
    loading = {role: of[role][0] for role in (*LOAD_UNITS, GrowthColumnRole.RATIO) if of[role] and loads}
    if GrowthColumnRole.RATIO in loading or GrowthColumnRole.STRESS_RANGE in loading:
        loading.pop(GrowthColumnRole.MINIMUM, None)
    rows: dict[str, tuple[str, list[int]]] = {}
    name = ""
    for index, cell in enumerate(
        table.columns[of[GrowthColumnRole.SPECIMEN][0]] if of[GrowthColumnRole.SPECIMEN] else [""] * len(table.numbers)
    ):
        name = cells.unguarded(cells.trimmed(cell)) or name
        rows.setdefault(name_key(name), (name, []))[1].append(index)
    specimens = [
        SpecimenCells(
            name,
            [table.numbers[row] for row in own],
            _column(table, cycles).only(own),
            [_column(table, index).only(own) for index in lengths],
            {role: _column(table, index).only(own) for role, index in loading.items()},
        )
        for name, own in rows.values()
    ]
    source = f"{MEAN} of " * (len(lengths) > 1) + " and ".join(quoted(names[index]) for index in lengths)
    unused = _unused(table, [cycles, *lengths, *loading.values(), *of[GrowthColumnRole.SPECIMEN]])
    return GrowthLayout(f"Cycles are {quoted(names[cycles])}, and lengths {source}.", specimens, unused)


def _wide(table: Table, cycles: list[int], lengths: list[int]) -> GrowthLayout:
    if len(cycles) == 1:
        each, pairs, named = "column of lengths", [(cycles[0], index) for index in lengths], lengths
    elif len(lengths) == 1:
        each, pairs, named = "column of cycles", [(index, lengths[0]) for index in cycles], cycles
    elif len(cycles) == len(lengths) and all(abs(a - b) == 1 for a, b in zip(cycles, lengths, strict=True)):
        each, pairs, named = "pair of columns", list(zip(cycles, lengths, strict=True)), cycles
    else:
        raise QuestionError(f"Which column of {table.name} holds the cycles?", "cycles_column", column_names(table))
    choices = ([texts[index] for index in named] for texts in (table.header.groups, table.header.headings))
    labels = next((own for own in choices if len({*own} - {""}) == len(own)), [str(n + 1) for n in range(len(named))])
    specimens = [
        SpecimenCells(label, table.numbers, _column(table, count), [_column(table, length)], {})
        for label, (count, length) in zip(labels, pairs, strict=True)
    ]
    return GrowthLayout(
        f"Each {each} is one specimen.", specimens, _unused(table, [*cycles, *lengths]), True, len(lengths) == 1
    )


def _one_a_row(table: Table) -> GrowthLayout | None:
    """The cycles stand in the header, which can look like one more row of numbers."""
    header, first = table.header.headings, 0
    if not any(header) and not is_numeric(table.row(0)[0]):
        header, first = table.row(0), 1
    counts = {index: count for index, text in enumerate(header) if (count := count_in(text)) is not None}
    if len(counts) < 2 or 0 in counts:
        return None
    down = {GrowthColumnRole.CYCLES: 0, GrowthColumnRole.LENGTH: min(counts)}.get(
        read_heading(header[0]).role or GrowthColumnRole.OTHER
    )
    if down is not None and _all_counts(table.columns[down]):  # the cycles run down a column
        return None
    if max(counts.values()) < _FEWEST_CYCLES or any(a >= b for a, b in pairwise(counts.values())):
        return None
    cycles = SpecimenColumn(list(map(str, counts.values())), ())
    titles = (header[0], *_about_lengths([cell for _, row in table.header.above[::-1] for cell in row]))
    specimens = []
    for index in range(first, len(table.numbers)):
        row = table.row(index)
        lengths = SpecimenColumn([row[column] for column in counts], titles)
        specimens.append(
            SpecimenCells(cells.unguarded(row[0]), [table.numbers[index]] * len(counts), cycles, [lengths], {})
        )
    return GrowthLayout(
        "Each row is one specimen, and the cycles are in the header.", specimens, _unused(table, [0, *counts]), True
    )


def _numbers(column: list[str]) -> list[str]:
    """A sample of them, if the column has mostly numbers."""
    texts = [text for cell in column[:: len(column) // _SAMPLE + 1] if (text := cells.plain(cell))]
    numbers = [text for text in texts if count_in(text) is not None or re.fullmatch(r"\d*[.,]\d+(e[-+]?\d+)?", text)]
    return numbers if 2 * len(numbers) > len(texts) else []


def _all_counts(column: list[str]) -> bool:
    counts = list(map(count_in, _numbers(column)))
    return None not in counts and max(filter(None, counts), default=0) >= _FEWEST_CYCLES
