"""Reading a table of growth rates against ΔK, as its headings and titles say it is meant."""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.curves.column_units import ColumnUse, scale_to_case_unit
from fli_app.exchange.curves.headings import (
    CurveQuantity,
    load_ratio_in_heading,
    load_ratios_in_titles,
    quantity_named,
    statements_in,
)
from fli_app.exchange.curves.number_table import NumberTable, read_number_table
from fli_app.exchange.tables.intensity_headings import IntensityKind, intensity_kind
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.units import Measure, split_heading, unit_of_heading

_SAME_LOAD_RATIO = 0.005
_LARGEST_LOGARITHM = 30
_MOST_WORDS_IN_NAME = 3  # of a K in a title; more make a sentence
# A curve's label that is only its load ratio: "0.1", "r=-1", or "0,5 (MPa√m)" with the unit from the row below.
_BARE_LOAD_RATIO = re.compile(r"(?:r ?=? ?)?(?P<load_ratio>[-−]?(?:\d+(?:[.,]\d+)?|[.,]\d+))\)?", re.IGNORECASE)
_LOAD_RATIO_HEADING = re.compile(r"(R|(R.|stress |load )ratio)( R)?( ?[(\[][-R][)\]])?", re.IGNORECASE)  # "R (-)"
# The heading of a logarithm: "log10(da/dN)", "lg ΔK", "ln_dK" or "logdK".
_LOGARITHM = re.compile(r"(?P<name>log(?:_?10|₁₀|_?e\b)?|lg|ln)(?![a-ce-z])[ _]?(?P<rest>.+)", re.IGNORECASE)
_K_WITH_SUBSCRIPT = re.compile(r"K_?(?!I$|I?_?app)[A-Za-z]{1,4}|K[+*]")  # "Kx" or "K+", but not "KI" or "Kapp"
_PER_CYCLE = re.compile(r"(/|per) ?cyc", re.IGNORECASE)  # "mm/cycle" or "growth per cycle"
# A rate that is not for one cycle: "da/dt", "mm/flight", "per block" or "mm/kcycle".
_NOT_PER_CYCLE = re.compile(
    r"d[acl][ /_]*d[tfb]\b|(?:/|per)[ _]?(?:\d[\d^,e]* ?[a-z]|(?:flights?|flt|blocks?|pass|mission|program|spectrum"
    r"|flug|s|sec|second|min|minute|h|hr|hour|fh|day|year|[km]cyc(?:les?)?|kc|rev|reversal|half.cycle)(?![a-z]))",
    re.IGNORECASE,
)


class RateTableKeys(NamedTuple):
    """What a case says of its table of rates. Each unit is given by how many of it make FLI's."""

    rate_unit: float | None = None
    intensity_unit: float | None = None
    load_ratio: float | None = None


class RateCurves(NamedTuple):
    """A table of growth rates, with one curve of ΔK for each load ratio. The numbers are in the case's units."""

    name: str
    rates: FloatArray
    load_ratios: list[float]  # one for each curve, or none if neither the file nor the case gives them
    delta_k: FloatArray  # by curve, and then by rate
    is_whole_range: bool | None  # whether ΔK counts compression too, where the file leaves no doubt of that
    warnings: list[FliWarning]


def read_rates(path: Path, keys: RateTableKeys | None = None) -> RateCurves:
    """Read a table of growth rates against ΔK, which may have a column of ΔK for each load ratio.

    The load ratios may be in the headings, in a first row that has no rate, or in a line above the numbers.
    """
    keys = keys or RateTableKeys()
    table = read_number_table(path)
    if len(table.columns) < 2:
        raise FliError(f"{table.name} needs a column of da/dN and one of ΔK, or one of ΔK for each R.")
    ratio_of_column = _take_column_of_load_ratio(table)
    _keep_named_columns(table)
    grid, load_ratios = _grid_and_load_ratios(table)
    headings = list(table.headings)
    for position, heading in enumerate(headings):
        headings[position], grid[position] = _without_logarithm(table, heading, grid[position])
    if _has_rates_last(table.name, headings, grid):
        headings.reverse()
        grid = grid[::-1]

    if not load_ratios and len(grid) > 2:
        raise FliError(f"{table.name} has {len(grid) - 1} columns of ΔK. Write each one's R above it.")
    stated_ratios = load_ratios or ratio_of_column or _load_ratio_of_one_curve(table, keys.load_ratio)
    load_ratios = _agreed_load_ratios(table.name, stated_ratios, keys.load_ratio)

    _require_rate_per_cycle(table, headings[0])
    rates = grid[0] * scale_to_case_unit(table, headings[0], ColumnUse(CurveQuantity.RATE, keys.rate_unit))
    intensity_use = ColumnUse(CurveQuantity.INTENSITY, keys.intensity_unit)
    curves = np.array(
        [grid[index] * scale_to_case_unit(table, headings[index], intensity_use) for index in range(1, len(grid))]
    )
    kind = _kind_of_intensity(table, headings[1:])
    if kind is not IntensityKind.RANGE and load_ratios:
        curves = _as_ranges(table, curves, kind, load_ratios)
    is_whole_range = None if kind is IntensityKind.RANGE else True
    return RateCurves(table.name, rates, load_ratios, curves, is_whole_range, list(dict.fromkeys(table.warnings)))


# Which column is which


def _take_column_of_load_ratio(table: NumberTable) -> list[float]:
    """Take a column headed R out of the table, and give its one value."""
    for position, heading in enumerate(table.headings):
        if len(table.columns) > 2 and _LOAD_RATIO_HEADING.fullmatch(heading):
            cells = [cell for cell in table.table.columns[table.columns[position]] if cell.strip()]
            values = {parse_number(cell, f"R in {table.name}") for cell in cells}
            if len(values) > 1:
                raise FliError(f"{table.name} has several values of R in a column. Give a column of ΔK for each R.")
            del table.columns[position], table.headings[position]
            return list(values)
    return []


def _keep_named_columns(table: NumberTable) -> None:
    """Of a test's wider table, such as "N, a, ΔK, Kmax, da/dN", keep the rates and the one ΔK or else Kmax."""
    if len(table.columns) == 2 or any(_load_ratio_of_label(heading) is not None for heading in table.headings):
        return
    names = [_name_without_logarithm(heading) for heading in table.headings]
    rates = [position for position, name in enumerate(names) if quantity_named(name) is CurveQuantity.RATE]
    for kind in (IntensityKind.RANGE, IntensityKind.MAXIMUM):
        curves = [position for position, name in enumerate(names) if _kind_in(name) is kind]
        if curves:
            if len(rates) == len(curves) == 1 and rates != curves:
                table.keep([*rates, *curves])
            return


def _has_rates_last(file_name: str, headings: list[str], grid: FloatArray) -> bool:
    """Say whether ΔK comes before the rates: by the headings or, failing those, by the size of the numbers."""
    first, second = map(_rate_or_intensity, headings[:2])
    for heading in headings:
        is_symbol = heading.lower() in ("x", "y")  # of a plot's axes
        is_label = _load_ratio_of_label(heading) is not None
        if quantity_named(heading) and not (_rate_or_intensity(heading) or is_symbol or is_label):
            raise FliError(f"{file_name} has the column {quoted(heading)}. It must have only da/dN and ΔK.")
    if first and first is second:
        raise FliError(
            f"{file_name} begins with {quoted(headings[0])} and {quoted(headings[1])}. It needs da/dN and ΔK."
        )
    if first is CurveQuantity.INTENSITY or second is CurveQuantity.RATE:
        if len(grid) > 2:
            raise FliError(f"{file_name} must have da/dN in its first column, and then a column of ΔK for each R.")
        return True
    return len(grid) == 2 and not (first or second) and bool(grid[0].max() > grid[1].max())


def _rate_or_intensity(heading: str) -> CurveQuantity | None:
    named = quantity_named(heading)
    if named in (CurveQuantity.RATE, CurveQuantity.INTENSITY):
        return named
    unit = unit_of_heading(heading)
    if unit and unit.measure is Measure.INTENSITY:
        return CurveQuantity.INTENSITY
    return CurveQuantity.RATE if _PER_CYCLE.search(heading) else None


# The load ratios


def _grid_and_load_ratios(table: NumberTable) -> tuple[FloatArray, list[float]]:
    """Read the numbers, and the load ratio that stands over each curve. Unless every curve has one, there are none."""
    curve_count = len(table.columns) - 1
    first_row = table.table.row(0)
    first_cells = [first_row[index] for index in table.columns if first_row[index]]
    labels: list[str] = []
    label_row = table.table.header.row
    data_rows_of_labels = 0
    title_rows_of_labels = 0
    if any(table.headings):
        labels = table.headings[1:]
    elif len(first_cells) == curve_count:
        labels = first_cells
        label_row = table.table.row_numbers[0]
        data_rows_of_labels = 1
    elif table.table.header.above:
        labels = " ".join(table.table.header.above[-1].cells).lstrip("# ").split()
        title_rows_of_labels = 1

    load_ratios = [ratio for ratio in map(_load_ratio_of_label, labels) if ratio is not None]
    if not len(labels) == len(load_ratios) == curve_count:
        load_ratios = []
    if max(load_ratios, default=0) >= 1:
        raise FliError(
            f"Row {label_row} of {table.name} has no rate, so its numbers were taken for R. Is its rate mistyped?"
        )
    table.require_no_data_in_header(known_rows=title_rows_of_labels if load_ratios else 0)
    if len(table.table.row_numbers) <= data_rows_of_labels:
        raise FliError(f"{table.name} has no rates.")
    return table.grid(skipped_rows=data_rows_of_labels if load_ratios else 0), load_ratios


def _load_ratio_of_label(label: str) -> float | None:
    name = split_heading(label[:LONGEST_VALUE])[0]
    bare = _BARE_LOAD_RATIO.fullmatch(name)
    return parse_number(bare["load_ratio"], "R") if bare else load_ratio_in_heading(label)


def _load_ratio_of_one_curve(table: NumberTable, given: float | None) -> list[float]:
    """Find the R of a single curve in either heading, or else in the titles."""
    in_headings = [ratio for ratio in map(load_ratio_in_heading, table.headings) if ratio is not None]
    stated = in_headings or load_ratios_in_titles(table.titles)
    if len(set(stated)) <= 1:
        return stated[:1]
    if given is not None and not any(abs(ratio - given) <= _SAME_LOAD_RATIO for ratio in stated):
        listed = " and ".join(f"{ratio:g}" for ratio in stated[:4])
        raise FliError(f"{table.name} speaks of R = {listed}, but the case says R = {given:g}.")
    return []


def _agreed_load_ratios(file_name: str, stated: list[float], given: float | None) -> list[float]:
    if given is None:
        return stated
    if len(stated) > 1:
        raise FliError(f"{file_name} gives its own R, so leave R out.")
    if stated and abs(stated[0] - given) > _SAME_LOAD_RATIO:
        raise FliError(f"{file_name} gives its own R, {stated[0]:g}, but the case says {given:g}. Leave R out.")
    return [given]


# What the numbers are


def _name_without_logarithm(heading: str) -> str:
    logarithm = _LOGARITHM.fullmatch(heading[:LONGEST_VALUE])
    if not logarithm:
        return heading
    rest = logarithm["rest"]
    return rest[1:-1] if rest[0] + rest[-1] in ("()", "[]") and ") (" not in rest and "] [" not in rest else rest


def _without_logarithm(table: NumberTable, heading: str, values: FloatArray) -> tuple[str, FloatArray]:
    """Undo the logarithm that a heading names. Give the heading of what is left, and its numbers."""
    logarithm = _LOGARITHM.fullmatch(heading[:LONGEST_VALUE])
    if not logarithm:
        return heading, values
    if np.abs(values).max() > _LARGEST_LOGARITHM:
        raise FliError(f"{table.name} has the heading {quoted(heading)}, but its numbers are too large for logarithms.")
    is_natural = logarithm["name"].lower() in ("ln", "loge", "log_e")
    base_name = "natural logarithms" if is_natural else "logarithms to base 10"
    table.warn("converted_column", f"The numbers under {quoted(heading)} in {table.name} were taken as {base_name}.")
    return _name_without_logarithm(heading), (math.e if is_natural else 10.0) ** values


def _require_rate_per_cycle(table: NumberTable, heading: str) -> None:
    texts = [heading]
    if not _PER_CYCLE.search(heading):
        statements = [statement for title in table.titles for statement in statements_in(title)]
        texts += [text for text in statements if quantity_named(text) is CurveQuantity.RATE and _is_short(text)]
    for text in texts:
        if _NOT_PER_CYCLE.search(text[:LONGEST_VALUE]):
            raise FliError(f"{table.name} has {quoted(text)}, which is not the growth in one cycle. Give da/dN.")


def _is_short(statement: str) -> bool:
    return len(statement.split("(")[0].removeprefix("Units:").split()) <= _MOST_WORDS_IN_NAME + 1


def _kind_in(heading: str) -> IntensityKind | None:
    return intensity_kind(split_heading(heading[:LONGEST_VALUE])[0])


def _kind_of_intensity(table: NumberTable, headings: list[str]) -> IntensityKind:
    """Say which K the curves are: as their headings say, or else their titles, or else ΔK."""
    text_of_kind = {_kind_in(heading): heading for heading in headings}
    if not text_of_kind.keys() - {None, IntensityKind.UNSAID}:
        statements = [statement for title in table.titles for statement in statements_in(title)]
        names = [text for text in statements if _is_short(text) and not _has_value(text)]
        text_of_kind = {_kind_in(name): name for name in names}
        text_of_kind.pop(IntensityKind.OTHER, None)
        if IntensityKind.RANGE in text_of_kind:
            return IntensityKind.RANGE
    kinds = [kind for kind in text_of_kind if kind and kind is not IntensityKind.UNSAID]
    if not kinds:
        _warn_of_unknown_subscript(table, headings)
        return IntensityKind.RANGE
    if len(kinds) > 1:
        both = " and ".join(quoted(text_of_kind[kind]) for kind in kinds[:2])
        raise FliError(f"{table.name} has both {both}. Give ΔK in every curve.")
    if kinds[0] not in (IntensityKind.RANGE, IntensityKind.MAXIMUM, IntensityKind.AMPLITUDE):
        raise FliError(
            f"{table.name} has {quoted(text_of_kind[kinds[0]])}, which is {kinds[0].value}. Give the applied ΔK at a "
            "known R."
        )
    return kinds[0]


def _warn_of_unknown_subscript(table: NumberTable, headings: list[str]) -> None:
    for heading in headings:
        if _K_WITH_SUBSCRIPT.fullmatch(split_heading(heading[:LONGEST_VALUE])[0]):
            table.warn("doubtful_column", f"{quoted(heading)} in {table.name} was taken as ΔK. Check that.")


def _has_value(statement: str) -> bool:
    """Say whether a title's statement is about a constant, as "Kmax = 30" and "constant Kmax" are."""
    words = split_heading(statement)[0].lower().replace("=", " = ").replace("-", " ").split()
    return any(word in ("=", "constant", "const") or is_numeric(word) for word in words)


def _as_ranges(table: NumberTable, curves: FloatArray, kind: IntensityKind, load_ratios: list[float]) -> FloatArray:
    """Turn curves of Kmax, or of the amplitude of K, into the whole range of K."""
    if kind is IntensityKind.AMPLITUDE:
        table.warn("converted_column", f"{table.name} gives the amplitude of K. ΔK was taken as twice that.")
        return 2 * curves
    table.warn("converted_column", f"{table.name} gives Kmax. ΔK was taken as Kmax × (1 − R).")
    share_of_maximum = 1 - np.array(load_ratios, dtype=float)
    return np.asarray(curves * share_of_maximum[:, None])
