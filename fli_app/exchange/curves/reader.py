"""Reading small tables of numbers: growth rates against ΔK, K or β against crack length, and the like.

The numbers are returned in the file's own units. A grid of them is indexed by column first: `grid[0]` is a column.
"""

import re
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.common.text import printable
from fli_app.exchange.tables.numbers import numbers_of
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.table import Table, read_table

_MOST_ROWS = 10_000

# The label of a curve that gives its load ratio: "0.1", "R=-1" or "ΔK (R = 0,5)".
_LOAD_RATIO_LABEL = re.compile(r"(?:(?:.*\W)?R\s*=?\s*)?(?P<load_ratio>[-−]?\d*[.,]?\d+)\)?", re.IGNORECASE)
_RATE_HEADING = re.compile(r"da\s*[/_]?\s*dn|rate", re.IGNORECASE)  # "da/dN", "dadn" or "growth rate"
_DELTA_K_HEADING = re.compile(r"(d|delta|Δ|∆)[ _]?K", re.IGNORECASE)  # "dK", "delta_K" or "ΔK"
_BETA_HEADING = re.compile(r"beta|β|[YF]\b", re.IGNORECASE)  # "beta", "β", "Y" or "F"
_K_HEADING = re.compile(r"[dΔ]?K(I|max)?(?![a-z])", re.IGNORECASE)  # "K", "KI", "Kmax" or "ΔK", but not "kN"
# A measure of the crack other than its half length a: "2a", "tip to tip" or "a/W".
_OTHER_LENGTH_HEADING = re.compile(r"2\s*[ac](?![a-z])|tip.to.tip|\b[ac]\s*/\s*[wbtrd]\b", re.IGNORECASE)


class RateCurves(NamedTuple):
    """A table of growth rates, with one curve of ΔK for each load ratio."""

    headings: list[str]  # that of the rates first
    rates: FloatArray
    load_ratios: list[float]  # one for each curve, or none if the file does not give them
    delta_k: FloatArray  # by curve, and then by rate


def read_columns(path: Path, expected: str, count: int | None = None) -> tuple[list[str], FloatArray]:
    """Read a table's columns of numbers, and return their headings and their grid.

    A table with none, or with other than `count` of them, is refused with the words "must have `expected`".
    """
    table = read_table(path, several_columns=True)
    _require_no_data_in_header(table)
    columns = _numeric_columns(table)
    if not columns or (count and len(columns) != count):
        raise FliError(f"{table.name} must have {expected}. It has {len(columns)} of numbers.")
    return [table.header.headings[index] for index in columns], _grid(table, columns)


def read_pairs(path: Path, *, is_beta: bool) -> tuple[list[str], FloatArray]:
    """Read a table of β, or else of K, against the crack length a. Return its two headings and its two columns."""
    headings, grid = read_columns(path, "two columns: the crack length, then K or β", count=2)
    length_heading, value_heading = headings
    name = printable(path.name)
    is_a_value = _BETA_HEADING.match(length_heading) or _K_HEADING.match(length_heading)
    if is_a_value or _OTHER_LENGTH_HEADING.search(length_heading):
        raise FliError(f"{name} begins with the column {quoted(length_heading)}. It must be the length a itself.")
    wrong_heading = _K_HEADING if is_beta else _BETA_HEADING
    if wrong_heading.match(value_heading):
        expected = "beta" if is_beta else "K"
        raise FliError(f"{name} has the heading {quoted(value_heading)}, but the case says {expected}.")
    return headings, grid


def read_rates(path: Path) -> RateCurves:
    """Read a table of growth rates against ΔK, which may have a column of ΔK for each load ratio.

    The load ratios may be in the headings, in a first row that has no rate, or in a line above the numbers.
    """
    table = read_table(path, several_columns=True)
    columns = _numeric_columns(table)
    if len(columns) < 2:
        raise FliError(f"{table.name} needs a column of da/dN and one of ΔK, or one of ΔK for each R.")
    curve_count = len(columns) - 1
    headings = [table.header.headings[index] for index in columns]
    first_row = table.row(0)
    first_cells = [first_row[index] for index in columns if first_row[index]]

    labels: list[str] = []
    label_row = table.header.row
    data_rows_of_labels = 0
    title_rows_of_labels = 0
    if any(headings):
        labels = headings[1:]
    elif len(first_cells) == curve_count:
        labels = first_cells
        label_row = table.row_numbers[0]
        data_rows_of_labels = 1
    elif table.header.above:
        labels = " ".join(table.header.above[-1].cells).lstrip("# ").split()
        title_rows_of_labels = 1

    load_ratios = _load_ratios_in(labels) if len(labels) == curve_count else []
    if max(load_ratios, default=0) >= 1:
        raise FliError(
            f"Row {label_row} of {table.name} has no rate, so its numbers were taken for R. Is its rate mistyped?"
        )
    _require_no_data_in_header(table, known_rows=title_rows_of_labels if load_ratios else 0)
    grid = _grid(table, columns, skipped_rows=data_rows_of_labels)
    return _rate_curves(table.name, headings, grid, load_ratios)


def _load_ratios_in(labels: list[str]) -> list[float]:
    """Read the load ratio in each curve's label. Unless every label has one, there are none."""
    matches = [_LOAD_RATIO_LABEL.fullmatch(label.strip()) for label in labels]
    if not all(matches):
        return []
    return [parse_number(match["load_ratio"], "R") for match in matches if match]


def _rate_curves(name: str, headings: list[str], grid: FloatArray, load_ratios: list[float]) -> RateCurves:
    """Tell the column of rates from those of ΔK.

    The rates come first. Of two columns, the headings may say otherwise or, failing those, the size of the numbers.
    """
    headed_delta_k_first = _DELTA_K_HEADING.match(headings[0]) or _RATE_HEADING.search(headings[1])
    headed_rates_first = _RATE_HEADING.search(headings[0]) or _DELTA_K_HEADING.match(headings[1])
    if headed_delta_k_first:
        if len(grid) > 2:
            raise FliError(f"{name} must have da/dN in its first column, and then a column of ΔK for each R.")
        return RateCurves(headings[::-1], rates=grid[1], load_ratios=load_ratios, delta_k=grid[:1])
    if len(grid) == 2 and not headed_rates_first and grid[0].max() > grid[1].max():
        return RateCurves(headings[::-1], rates=grid[1], load_ratios=[], delta_k=grid[:1])
    if not load_ratios and len(grid) > 2:
        raise FliError(f"{name} has {len(grid) - 1} columns of ΔK. Write each one's R above it.")
    return RateCurves(headings, rates=grid[0], load_ratios=load_ratios, delta_k=grid[1:])


def _numeric_columns(table: Table) -> list[int]:
    """Find the columns that have numbers. Refuse a table that is too long, or has a row that is too wide."""
    if len(table.row_numbers) > _MOST_ROWS:
        raise FliError(f"{table.name} is over the limit of {_MOST_ROWS:,} rows for such a table.")
    for index, (_width, spills_over) in table.ragged.items():
        if spills_over:
            raise FliError(f"Row {table.row_numbers[index]:,} of {table.name} is wider than the others.")
    return [index for index, cells in enumerate(table.columns) if any(map(is_numeric, cells))]


def _grid(table: Table, columns: list[int], skipped_rows: int = 0) -> FloatArray:
    row_numbers = table.row_numbers[skipped_rows:]
    return np.array([numbers_of(table.columns[index][skipped_rows:], row_numbers, table.name) for index in columns])


def _require_no_data_in_header(table: Table, known_rows: int = 0) -> None:
    """Refuse a table in which a mistyped row near the top has passed for the headings, and hides the rows above it.

    The last `known_rows` rows above the header are known not to be data.
    """
    header = table.header
    rows_above = [row.cells for row in header.above[: len(header.above) - known_rows]]
    headings = [heading for heading in header.headings if heading]
    has_data_above = any(is_numeric(cells[0]) and len(cells) > 1 for cells in rows_above)
    if has_data_above or (headings and is_numeric(header.headings[0])):
        nearest_first = chain(headings, *reversed(rows_above))
        mistyped = next((cell for cell in nearest_first if not is_numeric(cell)), "")
        raise FliError(f"{table.name} has {quoted(mistyped)} among its first numbers, at or above row {header.row}.")
