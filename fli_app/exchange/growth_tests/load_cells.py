"""Reading a specimen's columns of loads: those that give its load and its R, and those that are only checked."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.growth_tests.load_headings import CyclePart, LoadHeading
from fli_app.exchange.tables import cells
from fli_app.exchange.units import Measure

_DECIMAL_OR_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")  # "12,500" or "1.250"
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[., ])\d{3}(?:(?P=mark)\d{3})*[.,]\d+")  # "12,500.5"
_LARGEST_NUMBER = 1e15
_PARTS_THAT_GIVE_LOAD = (CyclePart.MAXIMUM, CyclePart.RANGE, CyclePart.AMPLITUDE)
_PARTS_THAT_GIVE_RATIO = (CyclePart.RATIO, CyclePart.MINIMUM, CyclePart.MEAN, CyclePart.RANGE, CyclePart.AMPLITUDE)


class LoadSources(NamedTuple):
    """The positions, among a file's columns of loads, of the one that gives the load and the one that gives R."""

    load: int | None = None
    load_ratio: int | None = None


class StatedColumn(NamedTuple):
    """What a column, or a title, says of the load or of K at each reading. NaN stands where it says nothing."""

    heading: LoadHeading
    values: FloatArray  # in ksi and kips, if the heading has a unit
    is_source: bool = False  # the file's own load or R comes from it
    is_in_title: bool = False  # or in a remark
    remark_row: int | None = None  # the number of the row, for a remark among or under the readings


class StatedLoads(NamedTuple):
    """All that a file says of one specimen's loads, with the readings that it says it at, in the file's order."""

    row_numbers: list[int]
    cycles: FloatArray
    lengths: FloatArray
    columns: list[StatedColumn]


def choose_sources(headings: Sequence[LoadHeading]) -> LoadSources:
    """Choose a force before a stress, which the machine worked out from it, and a measurement before a command."""
    usable = [position for position, heading in enumerate(headings) if heading.gives_load]

    def best(positions: Iterable[int], parts: Sequence[CyclePart]) -> int | None:
        def rank(position: int) -> tuple[bool, bool, int]:
            heading = headings[position]
            return heading.is_command, heading.measure is Measure.STRESS, parts.index(heading.part)

        return min((position for position in positions if headings[position].part in parts), key=rank, default=None)

    load = best(usable, _PARTS_THAT_GIVE_LOAD)
    if load is None:
        return LoadSources(load_ratio=best(usable, [CyclePart.RATIO]))
    is_maximum = headings[load].part is CyclePart.MAXIMUM
    alike = [position for position in usable if headings[position].measure in (None, headings[load].measure)]
    alike += [position for position, heading in enumerate(headings) if heading.is_doubtful]
    return LoadSources(load, best(alike, _PARTS_THAT_GIVE_RATIO if is_maximum else _PARTS_THAT_GIVE_RATIO[:3]))


def load_and_ratio(
    headings: Sequence[LoadHeading], values: Sequence[FloatArray], sources: LoadSources
) -> tuple[FloatArray, FloatArray]:
    """Give the maximum or else the range of each row's load, and its R. NaN stands for what the file does not give."""
    assert sources.load is not None
    load_part = headings[sources.load].part
    load = values[sources.load] * (2 if load_part is CyclePart.AMPLITUDE else 1)
    if sources.load_ratio is None:
        return load, np.full(load.size, np.nan)
    part = headings[sources.load_ratio].part
    other = values[sources.load_ratio]
    if part is CyclePart.RATIO:
        return load, other

    if load_part is CyclePart.MAXIMUM:
        minimum_by_part = {
            CyclePart.MINIMUM: other,
            CyclePart.MEAN: 2 * other - load,
            CyclePart.RANGE: load - other,
            CyclePart.AMPLITUDE: load - 2 * other,
        }
        minimum = minimum_by_part[part]
        maximum = load
    else:
        minimum = other if part is CyclePart.MINIMUM else other - load / 2
        maximum = minimum + load
    with np.errstate(over="ignore"):
        return load, minimum / np.where(maximum == 0, np.nan, maximum)


def numbers_in(texts: Sequence[str], heading: LoadHeading, decimal_mark: str) -> tuple[FloatArray, Mapping[int, str]]:
    """Read a column in ksi and kips, with NaN where there is no number. Give the problems by their cells' indices."""
    size = heading.unit.size if heading.unit else 1.0
    if decimal_mark == ".":  # numpy is quick, but does not say which cell it refuses
        with suppress(ValueError):
            values = np.array(texts, dtype=float)
            if (np.abs(values) < _LARGEST_NUMBER).all():
                return values * size, {}

    value_of_text = {}
    problem_of_text = {}
    for text in set(texts):
        try:
            value_of_text[text] = _parse_load(cells.plain(text), heading, decimal_mark)
        except FliError as error:
            value_of_text[text] = math.nan
            problem_of_text[text] = str(error)
    problems = {index: problem_of_text[text] for index, text in enumerate(texts) if text in problem_of_text}
    return np.array([value_of_text[text] for text in texts], dtype=float) * size, problems


def held(values: FloatArray) -> FloatArray:
    """Let each value hold until a later row gives another."""
    if not np.isnan(values).any():
        return values
    latest_with_value = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.size)))
    return values[latest_with_value]


def _parse_load(text: str, heading: LoadHeading, decimal_mark: str) -> float:
    if not text:
        return math.nan
    if heading.part is CyclePart.RATIO:
        ratio = _not_too_large(parse_number(text.removesuffix("%") or text, "R"), text)
        return ratio / 100 if text.endswith("%") else ratio
    ambiguous = _DECIMAL_OR_THOUSANDS.fullmatch(text)
    if ambiguous and ambiguous["mark"] != decimal_mark:
        raise FliError(f"The load is {quoted(text)}: a decimal, or thousands? Write it as the lengths are written.")
    grouped = _GROUPED.fullmatch(text)
    number = text.replace(grouped["mark"], "") if grouped and grouped["mark"] != decimal_mark else text
    return _not_too_large(parse_number(number, "The load"), text)


def _not_too_large(value: float, text: str) -> float:
    if abs(value) >= _LARGEST_NUMBER:
        raise FliError(f"The load is {quoted(text)}, which no machine applies.")
    return value
