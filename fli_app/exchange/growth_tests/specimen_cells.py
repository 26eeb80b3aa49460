"""One specimen's cells as readings. Inches, ksi and kips."""

import re
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.parsing import parse_number, quoted
from fli_app.common.units import and_more
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS, LOAD_UNITS, GrowthColumnRole, read_heading
from fli_app.exchange.growth_tests.layout import GrowthLayout, SpecimenCells, SpecimenColumn
from fli_app.exchange.readings.stray_rows import SUM
from fli_app.exchange.tables import cells

_SORTABLE = 0.02  # of its growth, by which a crack may step back once its rows are sorted
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_PASSED_OVER = {
    "words": ("unused_rows", "holds no reading"),
    "unread": ("unused_rows", "lacks a crack length"),
    "sorted": ("sorted_rows", "was out of order, so its specimen was sorted by cycles"),
}


class SpecimenReading(NamedTuple):
    """A load and its ratio held since the reading before."""

    cycles: int
    length: float
    load: float | None = None
    ratio: float | None = None


class CellReader:
    """`unit` is the user's. `problems` gathers what is wrong, by row."""

    def __init__(self, name: str, layout: GrowthLayout, unit: str | None) -> None:
        self._name, self._layout, self._unit = name, layout, unit
        self._mark = cells.decimal_mark(
            {cell for own in layout.specimens for side in own.lengths for cell in side.cells}
        )
        self.problems: list[tuple[int, str]] = []
        self._passed_over: dict[str, set[int]] = {kind: set() for kind in _PASSED_OVER}

    def readings(self, specimen: SpecimenCells) -> list[SpecimenReading]:
        if SUM.fullmatch(cells.plain(specimen.name)):
            self._passed_over["words"].update(specimen.places)
            return []
        units, multiple = list(map(self._unit_of, specimen.lengths)), self._multiple_of(specimen)
        found, places, titles = [], [], list[int]()
        loading: dict[GrowthColumnRole, float] = {}
        for index, place in enumerate(specimen.places):
            count, *lengths = (cells.plain(column.cells[index]) for column in (specimen.cycles, *specimen.lengths))
            try:
                if not re.search(r"\d", count) and self._is_words(specimen.lengths[0], index):
                    self._passed_over["words"].update([place] * bool(count or lengths[0]))
                    titles += [place] * bool(count)
                    continue
                for role, column in specimen.loading.items():
                    if text := cells.plain(column.cells[index]):
                        loading[role] = self._load(text, role, column)
                if all(lengths) and (count or not self._layout.by_length):
                    length = fmean(map(self._length, lengths, units))
                    found.append(SpecimenReading(self._cycles(count, multiple), length, *_load_and_ratio(loading)))
                    places.append(place)
                elif not self._layout.wide:  # in a wide table, specimens end as they may
                    self._passed_over["unread"].add(place)
            except FliError as error:
                self.problems.append((place, str(error)))
        return self._in_order(
            found, places, may_sort=not any(places[0] < title < places[-1] for title in titles if places)
        )

    def notes(self) -> list[FliWarning]:
        return [
            FliWarning(code, f"Row {min(rows)}{and_more(len(rows))} {what}.")
            for kind, (code, what) in _PASSED_OVER.items()
            if (rows := self._passed_over[kind])
        ]

    def _is_words(self, lengths: SpecimenColumn, index: int) -> bool:
        """A header that is only repeated is, and one that says something else is refused."""
        cell = lengths.cells[index]
        own, first = read_heading(cell), read_heading(lengths.headings[0])
        if own.role is not GrowthColumnRole.LENGTH and not (own.unit and not own.numbered):
            return not re.search(r"\d", cell)
        if own.unit not in ("", first.unit) or own.tip_to_tip not in (None, first.tip_to_tip) or own.multiple > 1:
            raise FliError(f"It is another header, with {quoted(cell)}. Give all lengths one way, under one header.")
        return True

    def _unit_of(self, lengths: SpecimenColumn) -> str:
        if scaled := next((text for text in lengths.headings if read_heading(text).multiple > 1), ""):
            raise FliError(f"{quoted(scaled)} in {self._name} has a scale. Write the numbers in full, in a plain unit.")
        heading = next((text for text in lengths.headings if read_heading(text).unit), "")
        if (named := read_heading(heading).unit) not in ("", *LENGTH_UNITS):
            raise FliError(f"{quoted(heading)} is not in a unit of length that FLI reads: {', '.join(LENGTH_UNITS)}.")
        if named and self._unit not in (None, named):
            message = f"{quoted(heading)} in {self._name} is not in {self._unit}, the unit that was given."
            raise QuestionError(message, "length_unit", list(LENGTH_UNITS))
        if not (unit := named or self._unit):
            raise QuestionError(
                f"{self._name} does not say the unit of its crack lengths.", "length_unit", list(LENGTH_UNITS)
            )
        return unit

    def _multiple_of(self, specimen: SpecimenCells) -> int:
        """A number or a word over the cycles that is not understood might be a scale."""
        heading, below, *_ = (*specimen.cycles.headings, "", "")
        own, unit = read_heading(heading), read_heading(f"cycles {below}")
        shared = all(other.cycles.headings[:1] == (heading,) for other in self._layout.specimens[-2:])
        if (own.numbered and shared) or unit.numbered or unit.role is not GrowthColumnRole.CYCLES:
            said = quoted(f"{heading} {below}".strip())
            raise FliError(f"The cycles of {self._name} are headed {said}. Write them in full, under a plain heading.")
        return max(own.multiple, unit.multiple)

    def _cycles(self, text: str, multiple: int) -> int:
        if multiple > 1 and (cycles := round(min(parse_number(text, "The count of cycles") * multiple, 1e18))) >= 0:
            return cycles
        if (count := cells.count_of(text, "The count of cycles", self._mark)) is None:
            raise FliError("It has a crack length, but no count of cycles.")
        return count

    def _length(self, text: str, unit: str) -> float:
        value = parse_number(text.removesuffix(unit) or text, "The crack length")
        if unit == "um" and _THOUSANDS.fullmatch(text):
            raise FliError(f"The crack length is {quoted(text)}: a decimal, or thousands? Write it without the mark.")
        if value <= 0:
            raise FliError(f"The crack length is {quoted(text)}. It must be the whole length, above zero.")
        return value / LENGTH_UNITS[unit]

    def _load(self, text: str, role: GrowthColumnRole, column: SpecimenColumn) -> float:
        if role is GrowthColumnRole.RATIO:
            return parse_number(text, "R")
        if (grouped := _THOUSANDS.fullmatch(text)) and grouped[1] != self._mark:
            raise FliError(f"The load is {quoted(text)}: a decimal, or thousands? Write it as the lengths are written.")
        if (heading := read_heading(column.headings[0])).multiple > 1:
            raise FliError(f"{quoted(column.headings[0])} has a scale. Write the loads in full.")
        return parse_number(text, "The load") / LOAD_UNITS[role][heading.unit]

    def _in_order(self, readings: list[SpecimenReading], places: list[int], *, may_sort: bool) -> list[SpecimenReading]:
        """Rows in any order are sorted, unless a title parts them. A counter that was reset would shrink the crack."""
        fall = next((i for i, (a, b) in enumerate(pairwise(readings), 1) if b.cycles < a.cycles), None)
        if fall is None:
            return readings
        ordered = sorted(readings, key=lambda reading: reading.cycles)
        slack = _SORTABLE * (max(r.length for r in readings) - min(r.length for r in readings))
        distinct = len({reading.cycles for reading in readings}) == len(readings)
        if may_sort and distinct and all(b.length >= a.length - slack for a, b in pairwise(ordered)):
            self._passed_over["sorted"].add(places[fall])
        else:
            was, now = readings[fall - 1].cycles, readings[fall].cycles
            message = (
                f"The cycles fall from {was:,} to {now:,}. Count on from the start, or add a column for the specimen."
            )
            self.problems.append((places[fall], message))
        return ordered


def _load_and_ratio(loading: dict[GrowthColumnRole, float]) -> tuple[float | None, float | None]:
    if not loading:
        return None, None
    load = next(
        (value for role, value in loading.items() if role not in (GrowthColumnRole.MINIMUM, GrowthColumnRole.RATIO)),
        None,
    )
    return load, loading[
        GrowthColumnRole.MINIMUM
    ] / load if load and GrowthColumnRole.MINIMUM in loading else loading.get(GrowthColumnRole.RATIO)
