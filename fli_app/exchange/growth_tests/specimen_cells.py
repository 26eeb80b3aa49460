"""Reading one specimen's cells as readings, in inches, ksi and kips."""

import math
import re
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.formatting import and_more
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.growth_tests import load_cells
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS, GrowthColumnRole, is_other_crack_measure, read_heading
from fli_app.exchange.growth_tests.counters import Counter, counter_of, evident_decimal_mark, nearest_whole
from fli_app.exchange.growth_tests.layout import GrowthLayout, SpecimenCells, SpecimenColumn
from fli_app.exchange.growth_tests.load_cells import StatedColumn, StatedLoads
from fli_app.exchange.growth_tests.titles import TitleUnits
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.summary_labels import is_summary_label
from fli_app.exchange.units import Measure, unit_of_heading

_MOST_STEP_BACK = 0.02  # the share of its whole growth by which a crack may step back once its rows are sorted
_LONGEST_CRACK = 1e15  # in any unit; keeps sums of lengths finite
_MOST_ROUNDING = 0.01  # the share by which rounding may change a step's cycles without a warning
_DIGIT = re.compile(r"\d")
_DECIMAL_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}")  # "12,500" or "1.250", which may be either
# A heading that may be that of something else than a crack's length: "Crack growth", "COD" or "Actuator position".
_DOUBTFUL_LENGTH = re.compile(
    r"growth|advance|opening|cm?od\b|displacement|stroke|position|extensometer", re.IGNORECASE
)


class SpecimenReading(NamedTuple):
    """One reading of a specimen. The load and the load ratio are those that held since the reading before."""

    cycles: int
    length: float  # the half length or the length tip to tip, as the file has it
    load: float | None = None
    load_ratio: float | None = None


class _Rows(NamedTuple):
    """What has been read of a specimen's rows. The first three lists have an item for each reading."""

    indices: list[int]
    cycles: list[float]
    lengths: list[float]
    indices_of_words: list[int]
    title_rows: list[int]  # the numbers of the rows with words in the place of the cycles


class SpecimenReader:
    """Reads the specimens of one file, and gathers its problems and warnings as it goes.

    `given_unit` is the unit of length that the user gave, and `title_units` is what a title says of that.
    `skipped_rows` has the numbers of the rows that are known to be no readings. `problems` has a row's number and a
    message for each. The `load_problems` are kept apart, since they matter only where the file's own loads are used.
    """

    def __init__(
        self,
        file_name: str,
        layout: GrowthLayout,
        given_unit: str | None,
        title_units: TitleUnits | None,
        skipped_rows: set[int],
    ) -> None:
        self._file_name = file_name
        self._layout = layout
        self._given_unit = given_unit
        self._title_units = title_units
        self._skipped_rows = skipped_rows
        length_cells: set[str] = set()
        for specimen in layout.specimens:
            for column in specimen.lengths:
                length_cells.update(column.cells)
        self._decimal_mark = cells.decimal_mark(length_cells)
        self._mark_of_loads = self._decimal_mark or evident_decimal_mark(
            cell for specimen in layout.specimens for column in specimen.loading for cell in column
        )
        self.sources = load_cells.LoadSources() if layout.wide else load_cells.choose_sources(layout.load_headings)
        self.problems: list[tuple[int, str]] = []
        self.load_problems: list[tuple[int, str]] = []
        self._notes: dict[str, str] = {}  # a message for each code
        # The numbers of the rows to warn of.
        self._rows_of_words = set(skipped_rows)
        self._rows_without_length: set[int] = set()
        self._rows_out_of_order: set[int] = set()

    def read(self, specimen: SpecimenCells) -> tuple[list[SpecimenReading], StatedLoads]:
        """Read a specimen's rows. Give its readings in the order of their cycles, and what is said of its loads."""
        rows = self._read_rows(specimen)
        row_numbers = [specimen.row_numbers[index] for index in rows.indices]
        cycles = self._whole_cycles(rows.cycles, row_numbers)
        columns = self._stated_columns(specimen, rows)
        if self.sources.load is None:
            readings = list(map(SpecimenReading, cycles, rows.lengths))
        else:
            values = [column.values for column in columns]
            loads, load_ratios = load_cells.load_and_ratio(self._layout.load_headings, values, self.sources)
            readings = list(map(SpecimenReading, cycles, rows.lengths, _or_none(loads), _or_none(load_ratios)))
        stated = StatedLoads(row_numbers, np.array(cycles, dtype=float), np.array(rows.lengths), columns)
        return self._in_order(readings, row_numbers, rows.title_rows), stated

    def warnings(self) -> list[FliWarning]:
        """Say what was converted, and name the rows that were passed over or sorted, in the specimens read so far."""
        warnings = [FliWarning(code, message) for code, message in self._notes.items()]
        for code, rows, fault in (
            ("unused_rows", self._rows_of_words, "holds no reading"),
            ("unused_rows", self._rows_without_length, "lacks a crack length"),
            ("sorted_rows", self._rows_out_of_order, "was out of order, so its specimen was sorted by cycles"),
        ):
            if rows:
                warnings.append(FliWarning(code, f"Row {min(rows)}{and_more(len(rows))} {fault}."))
        return warnings

    def counter_of(self, specimen: SpecimenCells) -> Counter:
        """Work out how a specimen's cycles are counted, and note what the user should know of that."""
        headings = specimen.cycles.headings  # none, where the cycles stand in the header
        heading, below = headings[:2] if headings else ("", "")
        is_shared = all(other.cycles.headings[:1] == (heading,) for other in self._layout.specimens[-2:])
        counter = counter_of(heading, below, self._file_name, is_shared=is_shared)
        written = quoted(f"{heading} {below}".strip())
        if counter.counts_halves:
            self._notes["half_cycles"] = f"{written} counts two for each cycle, so its numbers were halved."
        elif counter.may_count_halves:
            self._notes["doubtful_column"] = (
                f"{written} was taken as cycles. If the machine counted segments, add “(segments)” to that heading."
            )
        return counter

    def _read_rows(self, specimen: SpecimenCells) -> _Rows:
        rows = _Rows([], [], [], [], [])
        if is_summary_label(specimen.name) and len(self._layout.specimens) > 1:
            self._rows_of_words.update(specimen.row_numbers)
            return rows
        units = [self._unit_of(column) for column in specimen.lengths]
        counter = self.counter_of(specimen)._replace(own_decimal_mark=evident_decimal_mark(specimen.cycles.cells))
        cycles_texts = map(cells.plain, specimen.cycles.cells)
        texts_of_lengths = zip(*(map(cells.plain, column.cells) for column in specimen.lengths), strict=True)
        for index, (row_number, cycles_text, length_texts) in enumerate(
            zip(specimen.row_numbers, cycles_texts, texts_of_lengths, strict=True)
        ):
            try:
                if row_number in self._skipped_rows:
                    rows.indices_of_words.append(index)
                elif not _DIGIT.search(cycles_text) and _has_no_length(specimen.lengths[0], index):
                    rows.indices_of_words.append(index)
                    if cycles_text or length_texts[0]:
                        self._rows_of_words.add(row_number)
                    if cycles_text:
                        rows.title_rows.append(row_number)
                elif self._layout.shares_lengths and not cycles_text:
                    continue  # this crack never got so long
                elif all(length_texts):
                    lengths = list(map(_parse_length, length_texts, units))
                    rows.cycles.append(counter.cycles(cycles_text, self._decimal_mark))
                    rows.lengths.append(lengths[0] if len(lengths) == 1 else fmean(lengths))
                    rows.indices.append(index)
                elif cycles_text[:1].isalpha() and not any(length_texts):  # a remark with a number in it
                    self._rows_of_words.add(row_number)
                elif not self._layout.wide:  # in a wide table, specimens end as they may
                    self._rows_without_length.add(row_number)
            except FliError as error:
                self.problems.append((row_number, str(error)))
        return rows

    def _whole_cycles(self, exact: list[float], row_numbers: list[int]) -> list[int]:
        """Round the counts to whole cycles, as a log keeps them. Note where that changes a step by much."""
        whole = list(map(nearest_whole, exact))
        if whole != exact:
            steps = np.diff(exact)
            is_changed = np.abs(np.diff(whole) - steps) > _MOST_ROUNDING * np.abs(steps)
            if is_changed.any():
                index = int(is_changed.argmax())
                self._notes["rounded_cycles"] = (
                    f"Cycles are kept as whole numbers, so the step of {steps[index]:.6g} to row "
                    f"{row_numbers[index + 1]} became {whole[index + 1] - whole[index]:,}. Are the counts in thousands?"
                )
        return whole

    def _stated_columns(self, specimen: SpecimenCells, rows: _Rows) -> list[StatedColumn]:
        """Read the columns of loads at the readings. A load holds until a later row gives another, but a K does not."""
        columns = []
        indices_of_words = set(rows.indices_of_words)
        reading_indices = np.array(rows.indices, dtype=int)
        for position, (heading, texts) in enumerate(zip(self._layout.load_headings, specimen.loading, strict=True)):
            if indices_of_words:
                texts = ["" if index in indices_of_words else text for index, text in enumerate(texts)]
            values, problems = load_cells.numbers_in(texts, heading, self._mark_of_loads)
            if heading.measure is not Measure.INTENSITY:
                values = load_cells.held(values)
            is_source = position in self.sources
            if is_source and rows.indices:
                for index in problems.keys() - indices_of_words:
                    self.load_problems.append((specimen.row_numbers[index], problems[index]))
            columns.append(StatedColumn(heading, values[reading_indices], is_source))
        return columns

    def _require_whole_length(self, heading: str) -> None:
        """Refuse a column of lengths whose heading says that it holds something else."""
        unit = unit_of_heading(heading)
        is_label = self._layout.wide and not heading.rstrip().endswith((")", "]"))  # a specimen may be named "DA"
        if is_label:
            return
        if is_other_crack_measure(heading) or (unit and unit.measure is not Measure.LENGTH):
            raise FliError(
                f"{quoted(heading)} in {self._file_name} is not the length of the crack. Add a column with its whole "
                "length, from the load line or the centre."
            )
        if _DOUBTFUL_LENGTH.search(heading[:LONGEST_VALUE]):
            self._notes["doubtful_column"] = (
                f"{quoted(heading)} was taken as the whole length of the crack. Check that."
            )

    def _unit_of(self, lengths: SpecimenColumn) -> str:
        """Take the unit of a column of lengths from the nearest heading that names one, or else from elsewhere."""
        self._require_whole_length(lengths.headings[0])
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
        return self._unit_without_heading()

    def _unit_without_heading(self) -> str:
        """Take the unit of length from the user or from a title, which must agree."""
        title = self._title_units
        if title and self._given_unit and self._given_unit not in title.units:
            raise _unit_question(
                f"{self._file_name} says {quoted(title.text)}, but the unit that was given is {self._given_unit}."
            )
        if title and len(title.units) == 1:
            return title.units[0]
        if not self._given_unit:
            raise _unit_question(f"{self._file_name} does not say the unit of its crack lengths.")
        return self._given_unit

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


def _or_none(values: FloatArray) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _unit_question(message: str) -> QuestionError:
    return QuestionError(message, option="length_unit", choices=list(LENGTH_UNITS))


def _has_no_length(lengths: SpecimenColumn, index: int) -> bool:
    """Say whether a cell in a column of lengths is empty, is mere words, or repeats the heading.

    A heading that says something else than the first one is refused.
    """
    cell = lengths.cells[index]
    as_heading = read_heading(cell)
    is_a_heading = as_heading.likely_role is GrowthColumnRole.LENGTH or (as_heading.unit and not as_heading.numbered)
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
    is_plain = text.isascii() and text.replace(".", "", 1).isdigit()  # as most are, and quicker to read
    value = float(text) if is_plain else parse_number(text.removesuffix(unit) or text, "The crack length")
    if unit == "um" and _DECIMAL_OR_THOUSANDS.fullmatch(text):
        raise FliError(f"The crack length is {quoted(text)}: a decimal, or thousands? Write it without the mark.")
    if not 0 < value < _LONGEST_CRACK:
        raise FliError(f"The crack length is {quoted(text)}. It must be the whole length, above zero.")
    return value / LENGTH_UNITS[unit]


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
