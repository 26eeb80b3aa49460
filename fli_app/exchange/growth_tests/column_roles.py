"""Working out what each column of a test's table holds, from its heading, its numbers and the user's answers."""

import re
from collections import Counter
from collections.abc import Sequence

from fli_app.common.errors import QuestionError
from fli_app.common.formatting import abridged_list
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.growth_tests.columns import GrowthColumnRole, count_in, read_heading
from fli_app.exchange.growth_tests.load_headings import LoadHeading, read_load_heading
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.summary_labels import is_summary_label
from fli_app.exchange.tables.table import Table
from fli_app.exchange.units import Measure, split_heading

# What the user may say of several columns of lengths, in place of the name of one.
MEAN = "the mean"
EACH = "one specimen each"

_SAMPLE_CELLS = 200  # of a column, by which its numbers are judged
FEWEST_CYCLES = 100  # smaller whole numbers are more likely the numbers of specimens
_MOST_COLUMNS_LISTED = 24  # in a message
_MOST_LOAD_COLUMNS = 24  # that are checked; any more are named as not read

_LETTER_LABEL = re.compile(r"(\w+ )?[A-Z]( ?[(\[].*)?")  # a specimen that goes by a letter: "B" or "Sample B (mm)"
_DECIMAL = re.compile(r"\d*[.,]\d+(e[-+]?\d+)?")  # "9.25", ",5" or "9.25e-3"

# The indices of the filled columns that have each role. Those under None have a heading that is not known.
ColumnsByRole = dict[GrowthColumnRole | None, list[int]]


def column_names(table: Table) -> list[str]:
    """Give each column a name that is different from the others: its heading, with its number if that is needed."""
    headings = table.header.headings
    uses = Counter(headings)
    names = []
    for number, heading in enumerate(headings, 1):
        if heading and uses[heading] == 1:
            names.append(heading)
        else:
            names.append(f"{heading} [column {number}]".strip())
    return names


def listed(names: Sequence[str]) -> str:
    """List the first names of columns for a message, each cut short."""
    return abridged_list(names, _MOST_COLUMNS_LISTED)


def columns_by_role(table: Table, cycles_column: str | None, length_column: str | None) -> ColumnsByRole:
    """Sort the filled columns by the role in their headings. A column that the user names takes a role for itself."""
    names = column_names(table)
    headings = table.header.headings
    role_at = {index: read_heading(headings[index]).role for index, column in enumerate(table.columns) if any(column)}
    if "A" in names and "B" in names:  # specimens that go by letters, so "A" is not the length a
        role_at[names.index("A")] = None
    for role, wanted in ((GrowthColumnRole.CYCLES, cycles_column), (GrowthColumnRole.LENGTH, length_column)):
        fallbacks = [index for index in role_at if read_heading(headings[index]).fallback_role is role]
        if role not in role_at.values() and len(fallbacks) == 1 and not read_heading(headings[fallbacks[0]]).numbered:
            role_at[fallbacks[0]] = role
        if wanted and wanted not in (MEAN, EACH):
            chosen = _index_of_column(names, wanted, option=f"{role}_column")
            for index in role_at:
                if role_at[index] is role:
                    role_at[index] = GrowthColumnRole.OTHER
            role_at[chosen] = role
    by_role: ColumnsByRole = {role: [] for role in (*GrowthColumnRole, None)}
    for index, column_role in role_at.items():
        by_role[column_role].append(index)
    return by_role


def _index_of_column(names: list[str], wanted: str, option: str) -> int:
    for index, name in enumerate(names):
        if name_key(name) == name_key(wanted):
            return index
    raise QuestionError(f"There is no column {quoted(wanted)}. There are: {listed(names)}.", option, names)


def cycles_and_lengths(
    table: Table, by_role: ColumnsByRole, *, has_several_lengths: bool
) -> tuple[list[int], list[int]]:
    """Find the columns of cycles and those of lengths. Where the headings leave it open, the numbers decide.

    `has_several_lengths` is what the user says.
    """
    cycles = by_role[GrowthColumnRole.CYCLES]
    lengths = by_role[GrowthColumnRole.LENGTH]
    filled_count = sum(len(indices) for indices in by_role.values())
    # The columns with an unknown heading whose numbers vary, and those of them that look like cycles.
    unknown = [index for index in by_role[None] if len(set(_sample_of_numbers(table.columns[index]))) > 1]
    if len(unknown) > 2:  # the mean of several specimens is no specimen
        unknown = [index for index in unknown if not is_summary_label(split_heading(table.header.headings[index])[0])]
    like_cycles = [index for index in unknown if looks_like_cycles(table.columns[index])]

    if not cycles and not lengths and filled_count == len(unknown) == 2 and len(like_cycles) == 1:
        return like_cycles, [index for index in unknown if index not in like_cycles]
    if len(cycles) == 1 and not lengths and (has_several_lengths or len(unknown) > 1 or filled_count == 2):
        return cycles, unknown
    if len(lengths) == 1 and not cycles and len(like_cycles) > 1:
        return like_cycles, lengths
    return cycles, lengths


def _sample_of_numbers(column: list[str]) -> list[str]:
    """Return an evenly spread sample of a column's numbers, or none unless most of its filled cells are numbers."""
    step = len(column) // _SAMPLE_CELLS + 1
    texts = [text for text in map(cells.plain, column[::step]) if text]
    numbers = [text for text in texts if count_in(text) is not None or _DECIMAL.fullmatch(text)]
    return numbers if 2 * len(numbers) > len(texts) else []


def looks_like_cycles(column: list[str]) -> bool:
    """Say whether a column's numbers are all whole, and some are large enough to be cycles."""
    counts = [count_in(number) for number in _sample_of_numbers(column)]
    return None not in counts and any(count and count >= FEWEST_CYCLES for count in counts)


def are_different_specimens(table: Table, columns: list[int]) -> bool:
    """Say whether these columns are of one specimen each: they have labels, or one heading over and again.

    Just two lengths, such as "a1" and "a2", may be the two faces of one specimen. They need different group headings.
    """
    headings = [table.header.headings[index] for index in columns]
    if len(columns) == 2 and all(read_heading(heading).role is GrowthColumnRole.LENGTH for heading in headings):
        return are_distinct_labels([table.header.groups[index] for index in columns])
    are_labels = all(read_heading(heading).numbered or _LETTER_LABEL.fullmatch(heading) for heading in headings)
    return all(headings) and (are_labels or len(set(headings)) == 1)


def are_distinct_labels(texts: list[str]) -> bool:
    return all(texts) and len(set(texts)) == len(texts)


def load_columns(table: Table, taken: Sequence[int], *, with_intensities: bool = True) -> dict[int, LoadHeading]:
    """Find the columns of loads among those that are not `taken`. A heading may go on below or above itself."""
    header = table.header
    taken_columns = set(taken)
    found: dict[int, LoadHeading] = {}
    for index, heading in enumerate(header.headings):
        if index in taken_columns or not any(table.columns[index]) or len(found) == _MOST_LOAD_COLUMNS:
            continue
        below = header.below[index].strip("()[]")
        own = f"{heading} ({below})" if below and below not in heading else heading
        name, unit = split_heading(header.groups[index])
        with_group = f"{name} {own} ({unit.text})" if unit else f"{name} {own}"
        loads = [load for load in map(read_load_heading, (own, with_group, heading)) if load]
        load = next((load for load in loads if load.gives_load), read_load_heading(own))
        if load and (with_intensities or load.measure is not Measure.INTENSITY):
            found[index] = load
    return found
