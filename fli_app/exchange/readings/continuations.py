"""Finding a "new bridge" that is only the rest of another, under a remark or a name such as "B7 (cont.)".

The later readings have the longest cracks, so the real bridge would look sounder without them.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from operator import attrgetter

from fli_app.common.text import name_key
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.exchange.readings.sheet_names import are_alike
from fli_app.exchange.readings.titles import without_continuation

_MOST_SHRINKING = 0.05  # inches by which a crack may seem shorter at its next reading
_NUMBER = re.compile(r"\d+")  # "7" in "B7_2"


def continued_names(names: set[str]) -> dict[str, str]:
    """Find the names such as "B7 (cont.)", and give for each the name among the others that it continues."""
    bare_by_name = {name: without_continuation(name) for name in names}
    marked = {name: bare for name, bare in bare_by_name.items() if bare != name}
    bare_keys = [name_key(bare) for bare in bare_by_name.values()] if marked else []
    return {name: bare for name, bare in marked.items() if bare_keys.count(name_key(bare)) > 1}


def continuing_blocks(rows: Sequence[ReadingsRow]) -> Iterator[tuple[ReadingsRow, ReadingsRow]]:
    """Find where the name changes, though the dates and the lengths simply go on with no installation.

    Give the rows above and below each such change.
    """
    measured = [row for row in rows if row.has_crack and row.name]
    installed = {row.name: row.time for row in sorted(measured, key=attrgetter("time"), reverse=True) if _is_start(row)}
    blocks = [list(block) for _name, block in groupby(measured, key=attrgetter("name"))]
    for above, below in pairwise(blocks):
        if _are_two_of_a_fleet(above[0].name, below[0].name):
            continue
        times = [row.time for row in above + below]
        if times == sorted(times):
            earlier, later = above[-1], below[0]
        elif times == sorted(times, reverse=True):
            earlier, later = below[0], above[-1]
        else:
            continue
        has_own_start = later.name in installed and installed[later.name] <= later.time
        if earlier.time < later.time and not has_own_start and _lengths_go_on(earlier, later):
            yield above[-1], below[0]


def _is_start(row: ReadingsRow) -> bool:
    return row.event in (RowEvent.INSTALL, RowEvent.ASSUMED)


def _are_two_of_a_fleet(name: str, other_name: str) -> bool:
    """Say whether names are as "B7" and "B8" are. "B7_1" and "B7_2" may be two parts of one bridge's log."""
    if name_key(name) == name_key(other_name):
        return True
    return are_alike(name, other_name) and _NUMBER.findall(name)[:1] != _NUMBER.findall(other_name)[:1]


def _lengths_go_on(earlier: ReadingsRow, later: ReadingsRow) -> bool:
    lengths = ((earlier.al2024, later.al2024), (earlier.al6061, later.al6061))
    return all(after >= before - _MOST_SHRINKING for before, after in lengths if before and after)
