"""Small tables of numbers: rates against ΔK, K or β against length, and the like."""

import re
from pathlib import Path

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.common.text import printable
from fli_app.exchange.tables.numbers import numbers_of
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table, read_table

_MOST_ROWS = 10_000
_RATIO = re.compile(r"(?:(?:.*\W)?R\s*=?\s*)?([-−]?\d*[.,]?\d+)\)?", re.IGNORECASE)
_RATE = re.compile(r"da\s*[/_]?\s*dn|rate", re.IGNORECASE)
_DELTA_K = re.compile(r"(d|delta|Δ|∆)[ _]?K", re.IGNORECASE)
_OTHER_LENGTH = re.compile(r"2\s*[ac](?![a-z])|tip.to.tip|\b[ac]\s*/\s*[wbtrd]\b", re.IGNORECASE)
_BETA, _K = re.compile(r"beta|β|[YF]\b", re.IGNORECASE), re.compile(r"[dΔ]?K(I|max)?(?![a-z])", re.IGNORECASE)


def read_columns(path: Path, wanted: str, count: int | None = None) -> tuple[list[str], FloatArray]:
    """The headings, and the columns. `wanted` says what the `count` of them are."""
    table = read_table(path, several_columns=True)
    _require_nothing_hidden(table, 0)
    if not (filled := _filled(table)) or len(filled) != (count or len(filled)):
        raise FliError(f"{table.name} must have {wanted}. It has {len(filled)} of numbers.")
    return [table.header.headings[index] for index in filled], _grid(table, 0)


def read_pairs(path: Path, *, is_beta: bool) -> tuple[list[str], FloatArray]:
    """The two headings, and the two columns."""
    headings, grid = read_columns(path, "two columns: the crack length, then K or β", 2)
    (length, value), name = headings, printable(path.name)
    if _OTHER_LENGTH.search(length) or _BETA.match(length) or _K.match(length):
        raise FliError(f"{name} begins with the column {quoted(length)}. It must be the length a itself.")
    if (_K if is_beta else _BETA).match(value):
        raise FliError(f"{name} has the heading {quoted(value)}, but the case says {'beta' if is_beta else 'K'}.")
    return headings, grid


def read_rates(path: Path) -> tuple[list[str], FloatArray, list[float], FloatArray]:
    """The headings, the rates, each curve's R if the file gives it, and each curve's ΔK.

    The rates come first. Of two columns, the headings may say otherwise or, failing those, the size of the numbers.
    """
    table = read_table(path, several_columns=True)
    if len(filled := _filled(table)) < 2:
        raise FliError(f"{table.name} needs a column of da/dN and one of ΔK, or one of ΔK for each R.")
    headings, above = [table.header.headings[index] for index in filled], table.header.above
    first, row = [cell for index in filled if (cell := table.columns[index][0].strip())], table.header.row
    if in_first_row := len(first) == len(filled) - 1 and not any(headings):
        names, row = first, table.numbers[0]
    else:
        names = headings[1:] if any(headings) else " ".join(above[-1][1]).lstrip("# ").split() if above else []
    found = [_RATIO.fullmatch(name.strip()) for name in names]
    ratios = [parse_number(own[1], "R") for own in found if own] if all(found) and len(found) == len(filled) - 1 else []
    if max(ratios, default=0) >= 1:
        raise FliError(f"Row {row} of {table.name} has no rate, so its numbers were taken for R. Is its rate mistyped?")
    _require_nothing_hidden(table, bool(ratios) and not any(headings) and not in_first_row)
    grid = _grid(table, in_first_row)
    if _DELTA_K.match(headings[0]) or _RATE.search(headings[1]):
        if len(grid) > 2:
            raise FliError(f"{table.name} must have da/dN in its first column, and then a column of ΔK for each R.")
        return headings[::-1], grid[1], ratios, grid[:1]
    if (
        len(grid) == 2
        and not (_RATE.search(headings[0]) or _DELTA_K.match(headings[1]))
        and grid[0].max() > grid[1].max()
    ):
        return headings[::-1], grid[1], [], grid[:1]
    if not ratios and len(grid) > 2:
        raise FliError(f"{table.name} has {len(grid) - 1} columns of ΔK. Write each one's R above it.")
    return headings, grid[0], ratios, grid[1:]


def _filled(table: Table) -> list[int]:
    """The columns that have numbers."""
    if len(table.numbers) > _MOST_ROWS:
        raise FliError(f"{table.name} is over the limit of {_MOST_ROWS:,} rows for such a table.")
    if wide := [index for index, (_, beyond) in table.ragged.items() if beyond]:
        raise FliError(f"Row {table.numbers[wide[0]]:,} of {table.name} is wider than the others.")
    return [index for index, cells in enumerate(table.columns) if any(map(is_numeric, cells))]


def _grid(table: Table, skipped: int) -> FloatArray:
    rows = table.numbers[skipped:]
    return np.array([numbers_of(table.columns[index][skipped:], rows, table.name) for index in _filled(table)])


def _require_nothing_hidden(table: Table, spared: int) -> None:
    """A mistyped row near the top can pass for the headings. The last `spared` rows above them are known."""
    header = table.header
    rows = [cells for _, cells in header.above[: len(header.above) - spared]]
    headings = list(filter(None, header.headings))
    if any(is_numeric(cells[0]) and len(cells) > 1 for cells in rows) or (headings and is_numeric(header.headings[0])):
        odd = next((cell for cells in (headings, *rows[::-1]) for cell in cells if not is_numeric(cell)), "")
        raise FliError(f"{table.name} has {quoted(odd)} among its first numbers, at or above row {header.row}.")
