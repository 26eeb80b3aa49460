"""Finding a table's header among title rows, group headings and a row of units."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import accumulate, zip_longest
from typing import NamedTuple

from fli_app.exchange.tables.sheet import is_numeric

_UNIT = r'in\.?|inch(es)?|"|[cmµu]?m|millimet(er|re)s?|[kM]?N|[kMG]Pa|[kp]si|lbf?|kips?|s|Hz|%'
_DATE_FORM = r"[dmy]{2,4}([-./][dmy]{2,4}){2}"
_UNIT_CELL = re.compile(rf"({_UNIT}|{_DATE_FORM})|.*[(\[]({_UNIT}|{_DATE_FORM})[)\]]", re.IGNORECASE)
_NO_NUMBER = re.compile(r"[-+]?(nan|inf(inity)?)|#?n/a|#(num|value|div/0|ref)!", re.IGNORECASE)  # in the place of one
_RUN = 3  # rows of numbers that make a table

Recogniser = Callable[[str], object]  # what a heading means, or None
Top = list[tuple[int, list[str]]]  # a sheet's first rows that are not empty, each with its number


class Regularity(NamedTuple):
    header_fits: bool
    rows: int  # with a number, and of the usual width
    apart: int  # minus the cells that look like numbers run together
    several_columns: bool


class Header(NamedTuple):
    """`row` is the last row before the data, and `above` has the rows over the header. `groups` has what stands right
    above each heading, and `below` any words under it that are no unit.

    `known` counts the meanings among the headings. Of two readings of one text, the one with the greater
    `regularity` looks more like a table.
    """

    headings: list[str]
    groups: list[str]
    below: list[str]
    above: Top
    row: int
    known: int
    regularity: Regularity


def find_header(top: Top, recognise: Recogniser | None) -> Header:
    """The row with most known headings or, failing that, the one above the numbers."""
    scores = [len({*map(recognise, _with_above(top, i))} - {None}) for i in range(len(top))] if recognise else [0]
    known = max(scores)
    index = scores.index(known) if known > 1 else _above_numbers(top)
    if index < 0:
        width = max(len(cells) for _, cells in top[len(top) // 2 :])
        first = top[-index - 1][0]
        return Header([""] * width, [""] * width, [""] * width, top[: -index - 1], first - 1, 0, _regularity(top, []))
    number, headings = top[index][0], _with_above(top, index)
    groups = list(accumulate(_group_row(top, index), _or_left))
    below: list[str] = []
    if index + 1 < len(top) and _is_second_row(top[index + 1][1], worded=known > 1):
        number, below = top[index + 1]
        spanning = accumulate(headings + [""] * (len(below) - len(headings)), _or_left)
        headings = [_with_second(*cells) for cells in zip_longest(headings, spanning, below, fillvalue="")]
    words = ["" if _UNIT_CELL.fullmatch(cell) else cell for cell in below]
    groups, words = (
        (cells + [fill] * len(headings))[: len(headings)]
        for cells, fill in ((groups, "".join(groups[-1:])), (words, ""))
    )
    return Header(headings, groups, words, top[:index], number, known, _regularity(top, headings))


def _regularity(top: Top, headings: list[str]) -> Regularity:
    widths = Counter(len(cells) for _, cells in top if any(map(is_numeric, cells)))
    width, rows = widths.most_common(1)[0] if widths else (0, 0)
    run_together = sum(cell[:1].isdigit() and not is_numeric(cell) for _, cells in top for cell in cells)
    fits = len(headings) == width > 0 and not (width == 1 and is_numeric(headings[0]))
    return Regularity(fits, rows, -run_together, width > 1)


def _group_row(top: Top, index: int) -> list[str]:
    """The row right above, unless it is only a title."""
    adjacent = index > 0 and top[index - 1][0] == top[index][0] - 1
    return top[index - 1][1] if adjacent and any(top[index - 1][1][1:]) else []


def _or_left(left: str, cell: str) -> str:
    return cell or left


def _with_above(top: Top, index: int) -> list[str]:
    """A heading two rows high has its text in the upper one."""
    cells, above = top[index][1], _group_row(top, index)
    return [cell or upper for cell, upper in zip_longest(cells, above[: len(cells)], fillvalue="")]


def _is_second_row(cells: list[str], *, worded: bool = False) -> bool:
    """Of a header: units or, where the header is known by its words, more of those. Any entry has a digit."""
    if any(re.search(r"\d", re.sub(r"\b2a\b|[(\[].*[)\]]", "", cell)) for cell in cells):
        return False
    return any(map(_UNIT_CELL.fullmatch, cells)) or (worded and any(cells[1:]) and "broken" not in str(cells).lower())


def _with_second(heading: str, spanning: str, below: str) -> str:
    """`spanning` is the heading to the left, which may be merged over this column too."""
    if not (found := _UNIT_CELL.fullmatch(below)):
        return heading or (below and f"{spanning} {below}".strip())
    return f"{heading} ({below})" if found[1] else f"{heading or spanning} {below}"


def _above_numbers(top: Top) -> int:
    """The header's index. Where the numbers have none, minus one less the index of their first row."""
    later = [cells for _, cells in top[len(top) // 2 :]]
    counts = Counter(column for cells in later for column, cell in enumerate(cells) if is_numeric(cell))
    numeric = [column for column, count in counts.items() if 2 * count > len(later)]

    def is_data(cells: list[str]) -> bool:
        filled = [cells[column] for column in numeric if column < len(cells) and cells[column]]
        found = [cell for cell in filled if is_numeric(cell) or _NO_NUMBER.fullmatch(cell)]
        return 2 * len(found) >= len(numeric) > 0 and found == filled

    data = [is_data(cells) for _, cells in top]
    if (start := next((i for i in range(len(top)) if all(data[i : i + _RUN])), None)) is None:
        return 0
    index = start - 1 - (start > 1 and _is_second_row(top[start - 1][1]) and _is_bare(top[start - 1][1]))
    fits = index >= 0 and len(top[index][1]) > max(numeric) and not top[index][1][0].startswith("#")
    return index if fits else -start - 1


def _is_bare(cells: list[str]) -> bool:
    """Units alone, with no heading."""
    return all((found := _UNIT_CELL.fullmatch(cell.strip("()[]"))) and found[1] for cell in cells if len(cell) > 1)
