"""Reading one specimen's cells as readings, in inches, ksi and kips."""

import re
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.formatting import and_more
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS, LOAD_UNITS, GrowthColumnRole, read_heading
from fli_app.exchange.growth_tests.layout import GrowthLayout, SpecimenCells, SpecimenColumn
from fli_app.exchange.readings.stray_rows import TOTAL_LABEL
from fli_app.exchange.tables import cells

_MOST_STEP_BACK = 0.02  # the share of its whole growth by which a crack may step back once its rows are sorted
_MOST_SCALED_CYCLES = 1e18  # keeps a scaled count finite
_DIGIT = re.compile(r"\d")
_DECIMAL_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}")  # "12,500" or "1.250", which may be either


class SpecimenReading(NamedTuple):
    """One reading of a specimen. The load and the load ratio are those that held since the reading before."""

    cycles: int
    length: float  # the half length or the length tip to tip, as the file has it
    load: float | None = None
    load_ratio: float | None = None


class SpecimenReader:
    """Reads the specimens of one file, and gathers its problems and warnings as it goes.

    `given_unit` is the unit of length that the user gave. `problems` has a row's number and a message for each.
    """

    def __init__(self, file_name: str, layout: GrowthLayout, given_unit: str | None) -> None:
        self._file_name, self._layout, self._given_unit = file_name, layout, given_unit
        length_cells: set[str] = set()
        for specimen in layout.specimens:
            for column in specimen.lengths:
                length_cells.update(column.cells)
        self._decimal_mark = cells.decimal_mark(length_cells)
        self.problems: list[tuple[int, str]] = []
        # The numbers of the rows to warn of.
        self._rows_of_words: set[int] = set()
        self._rows_without_length: set[int] = set()
        self._rows_out_of_order: set[int] = set()

    def read(self, specimen: SpecimenCells) -> list[SpecimenReading]:
        """Read a specimen's rows, and return its readings in the order of their cycles."""
        if TOTAL_LABEL.fullmatch(cells.plain(specimen.name)):
            self._rows_of_words.update(specimen.row_numbers)
            return []
        units = [self._unit_of(column) for column in specimen.lengths]
        scale = self._scale_of_cycles(specimen)
        readings = []
        reading_rows = []
        title_rows = []
        loading: dict[GrowthColumnRole, float] = {}  # each value holds until a later row gives another
        for index, row_number in enumerate(specimen.row_numbers):
            cycles_text = cells.plain(specimen.cycles.cells[index])
            length_texts = [cells.plain(column.cells[index]) for column in specimen.lengths]
            try:
                if not _DIGIT.search(cycles_text) and _has_no_length(specimen.lengths[0], index):
                    if cycles_text or length_texts[0]:
                        self._rows_of_words.add(row_number)
                    if cycles_text:
                        title_rows.append(row_number)
                    continue
                for role, column in specimen.loading.items():
                    load_text = cells.plain(column.cells[index])
                    if load_text:
                        loading[role] = self._parse_load(load_text, role, column)
                is_not_reached = self._layout.shares_lengths and not cycles_text  # this crack never got so long
                if all(length_texts) and not is_not_reached:
                    length = fmean(map(_parse_length, length_texts, units))
                    cycles = self._parse_cycles(cycles_text, scale)
                    load, load_ratio = _load_and_load_ratio(loading)
                    readings.append(SpecimenReading(cycles, length, load, load_ratio))
                    reading_rows.append(row_number)
                elif not self._layout.wide:  # in a wide table, specimens end as they may
                    self._rows_without_length.add(row_number)
            except FliError as error:
                self.problems.append((row_number, str(error)))
        return self._in_order(readings, reading_rows, title_rows)

    def warnings(self) -> list[FliWarning]:
        """Name the rows that were passed over or sorted, in all the specimens read so far."""
        warnings = []
        for code, rows, fault in (
            ("unused_rows", self._rows_of_words, "holds no reading"),
            ("unused_rows", self._rows_without_length, "lacks a crack length"),
            ("sorted_rows", self._rows_out_of_order, "was out of order, so its specimen was sorted by cycles"),
        ):
            if rows:
                warnings.append(FliWarning(code, f"Row {min(rows)}{and_more(len(rows))} {fault}."))
        return warnings

    def _unit_of(self, lengths: SpecimenColumn) -> str:
        """Take the unit of a column of lengths from the nearest heading that names one, or else from the user."""
        for heading in lengths.headings:
            if read_heading(heading).scale > 1:
                raise FliError(
                    f"{quoted(heading)} in {self._file_name} has a scale. Write the numbers in full, in a plain unit."
                )
        for heading in lengths.headings:
            unit = read_heading(heading).unit
            if not unit:
                continue
            if unit not in LENGTH_UNITS:
                raise FliError(
                    f"{quoted(heading)} is not in a unit of length that FLI reads: {', '.join(LENGTH_UNITS)}."
                )
            if self._given_unit not in (None, unit):
                raise _unit_question(
                    f"{quoted(heading)} in {self._file_name} is not in {self._given_unit}, the unit that was given."
                )
            return unit
        if not self._given_unit:
            raise _unit_question(f"{self._file_name} does not say the unit of its crack lengths.")
        return self._given_unit

    def _scale_of_cycles(self, specimen: SpecimenCells) -> int:
        """Return the power of ten that the cycles are counted in.

        A number or a word over the cycles that is not understood might be a scale too, and so is refused.
        """
        headings = specimen.cycles.headings  # none, where the cycles stand in the header
        heading, below = headings[:2] if headings else ("", "")
        from_heading = read_heading(heading)
        from_below = read_heading(f"cycles {below}")
        # A number in a heading that differs between specimens is only a label, as in "N1" and "N2".
        last_specimens = self._layout.specimens[-2:]
        is_shared = all(other.cycles.headings[:1] == (heading,) for other in last_specimens)
        below_is_unclear = from_below.numbered or from_below.role is not GrowthColumnRole.CYCLES
        if (from_heading.numbered and is_shared) or below_is_unclear:
            written = quoted(f"{heading} {below}".strip())
            raise FliError(
                f"The cycles of {self._file_name} are headed {written}. Write them in full, under a plain heading."
            )
        return max(from_heading.scale, from_below.scale)

    def _parse_cycles(self, text: str, scale: int) -> int:
        if scale > 1:
            scaled = round(min(parse_number(text, "The count of cycles") * scale, _MOST_SCALED_CYCLES))
            if scaled >= 0:  # a negative count is refused below
                return scaled
        cycles = cells.count_of(text, "The count of cycles", self._decimal_mark)
        if cycles is None:
            raise FliError("It has a crack length, but no count of cycles.")
        return cycles

    def _parse_load(self, text: str, role: GrowthColumnRole, column: SpecimenColumn) -> float:
        """Read a load in ksi or kips, or a load ratio."""
        if role is GrowthColumnRole.RATIO:
            return parse_number(text, "R")
        ambiguous = _DECIMAL_OR_THOUSANDS.fullmatch(text)
        if ambiguous and ambiguous["mark"] != self._decimal_mark:
            raise FliError(f"The load is {quoted(text)}: a decimal, or thousands? Write it as the lengths are written.")
        heading = read_heading(column.headings[0])
        if heading.scale > 1:
            raise FliError(f"{quoted(column.headings[0])} has a scale. Write the loads in full.")
        return parse_number(text, "The load") / LOAD_UNITS[role][heading.unit]

    def _in_order(
        self, readings: list[SpecimenReading], reading_rows: list[int], title_rows: list[int]
    ) -> list[SpecimenReading]:
        """Sort readings by their cycles. Rows may come in any order, but a count that starts again is a problem.

        That shows in a title among the rows, in a repeated count, or in a crack that shrinks once they are sorted.
        """
        fall = _first_fall_in_cycles(readings)
        if fall is None:
            return readings
        ordered = sorted(readings, key=lambda reading: reading.cycles)
        has_title_among_rows = any(reading_rows[0] < title_row < reading_rows[-1] for title_row in title_rows)
        if not has_title_among_rows and _is_one_curve(ordered):
            self._rows_out_of_order.add(reading_rows[fall])
        else:
            message = (
                f"The cycles fall from {readings[fall - 1].cycles:,} to {readings[fall].cycles:,}. Count on from the "
                "start, or add a column for the specimen."
            )
            self.problems.append((reading_rows[fall], message))
        return ordered


def _unit_question(message: str) -> QuestionError:
    return QuestionError(message, option="length_unit", choices=list(LENGTH_UNITS))


def _has_no_length(lengths: SpecimenColumn, index: int) -> bool:
    """Say whether a cell in a column of lengths is empty, is mere words, or repeats the heading.

    A heading that says something else than the first one is refused.
    """
    cell = lengths.cells[index]
    as_heading = read_heading(cell)
    is_a_heading = as_heading.role is GrowthColumnRole.LENGTH or (as_heading.unit and not as_heading.numbered)
    if not is_a_heading:
        return not _DIGIT.search(cell)
    first = read_heading(lengths.headings[0])
    has_other_unit = as_heading.unit not in ("", first.unit)
    has_other_measure = as_heading.tip_to_tip not in (None, first.tip_to_tip)
    if has_other_unit or has_other_measure or as_heading.scale > 1:
        raise FliError(f"It is another header, with {quoted(cell)}. Give all lengths one way, under one header.")
    return True


def _parse_length(text: str, unit: str) -> float:
    """Read a crack length, which may have its column's unit after it, and return it in inches."""
    value = parse_number(text.removesuffix(unit) or text, "The crack length")
    if unit == "um" and _DECIMAL_OR_THOUSANDS.fullmatch(text):
        raise FliError(f"The crack length is {quoted(text)}: a decimal, or thousands? Write it without the mark.")
    if value <= 0:
        raise FliError(f"The crack length is {quoted(text)}. It must be the whole length, above zero.")
    return value / LENGTH_UNITS[unit]


def _load_and_load_ratio(loading: dict[GrowthColumnRole, float]) -> tuple[float | None, float | None]:
    """Pick the load out of a row's loading, with its load ratio: the minimum over the load, or else the file's R."""
    if not loading:
        return None, None
    load = None
    for role, value in loading.items():
        if role not in (GrowthColumnRole.MINIMUM, GrowthColumnRole.RATIO):
            load = value
            break
    if load and GrowthColumnRole.MINIMUM in loading:
        return load, loading[GrowthColumnRole.MINIMUM] / load
    return load, loading.get(GrowthColumnRole.RATIO)


def _first_fall_in_cycles(readings: list[SpecimenReading]) -> int | None:
    """Find the index of the first reading that has fewer cycles than the one before it."""
    for index, (earlier, later) in enumerate(pairwise(readings), 1):
        if later.cycles < earlier.cycles:
            return index
    return None


def _is_one_curve(ordered: list[SpecimenReading]) -> bool:
    """Say whether sorted readings all have different cycles, and a crack that hardly ever steps back."""
    if len({reading.cycles for reading in ordered}) < len(ordered):
        return False
    lengths = [reading.length for reading in ordered]
    slack = _MOST_STEP_BACK * (max(lengths) - min(lengths))
    return all(later >= earlier - slack for earlier, later in pairwise(lengths))
