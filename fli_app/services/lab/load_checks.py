"""Checks what a test's file says of its loads and its K against the log that is made of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.growth_tests.load_cells import StatedColumn, StatedLoads
from fli_app.exchange.growth_tests.load_headings import CyclePart, LoadHeading
from fli_app.exchange.growth_tests.reader import GrowthFile
from fli_app.exchange.units import Measure, unit_named
from fli_app.records.lab import LabLog, LabTestKind, LoadKind
from fli_app.services.lab.specimen_checks import specimen_warnings
from fli_app.services.lab.specimens import geometry_of

_SAME_LOAD = 0.02  # of the maximum: a test machine holds its load within 2 %
_SAME_INTENSITY = 0.05  # a machine's K may be for the mean length of a step, or from another expression
_SAME_LOAD_RATIO = 0.02
_MOST_STRAY_READINGS = 0.2  # the share that may be off, as while the load ramps up, in a column that still agrees
_MOST_COLUMNS_LISTED = 6
# A column that names no unit agrees if it does so in one of these.
_USUAL_UNITS = {
    Measure.FORCE: ("kN", "N", "kip", "lbf", "kgf"),
    Measure.STRESS: ("MPa", "ksi", "psi"),
    Measure.INTENSITY: ("MPa√m", "ksi√in", "MPa√mm"),
}
_PARTS_OF_A_LOAD = (CyclePart.MAXIMUM, CyclePart.MINIMUM, CyclePart.RANGE, CyclePart.AMPLITUDE, CyclePart.MEAN)


class _Applied(NamedTuple):
    """A log's load at each of a specimen's readings. `maxima` has it in each measure that the log can give."""

    maxima: dict[Measure, FloatArray]
    load_ratios: FloatArray


class _Comparison(NamedTuple):
    """A column beside the log, at each reading. `expected` is NaN where the log does not give it."""

    expected: FloatArray
    compared: BoolArray
    differs: BoolArray

    @property
    def mostly_agrees(self) -> bool:
        return bool(self.differs.sum() <= _MOST_STRAY_READINGS * self.compared.sum())


def require_same_loads(file: GrowthFile, specimen_name: str, log: LabLog) -> None:
    """Refuse a log whose loads were typed, if the columns that give the file's own loads say otherwise."""
    stated = file.stated.get(specimen_name)
    if stated is None:
        return
    applied = _applied_at(stated, log)
    for column in stated.columns:
        comparison = _compare(column, applied) if column.is_source else None
        if comparison and not comparison.mostly_agrees:
            raise FliError(
                f"{file.name} has loads of its own. {_difference(column, stated, comparison)} Correct the load, or "
                'give none to use the file\'s (in a case, type = "data" under [loading]).'
            )


def load_warnings(file: GrowthFile, logs: Sequence[LabLog], setup: LabLog) -> list[FliWarning]:
    """Say where a file disagrees with its `logs`, and which of its columns of loads could not be checked.

    There is one log for each of the file's curves, and `setup` is what they were made from.
    """
    warning_of_heading: dict[str, FliWarning] = {}
    unchecked: dict[str, None] = {}
    uses_loads_of_file = file.load is not None and not any(block.load for block in setup.blocks)
    for name, log in zip(file.curves, logs, strict=True):
        stated = file.stated.get(name)
        if stated is None:
            continue
        columns = [column for column in stated.columns if not (column.is_source and uses_loads_of_file)]
        applied = _applied_at(stated, log) if columns else []
        for column in columns:
            text = column.heading.text
            if text in warning_of_heading:
                continue
            comparison = _compare(column, applied)
            if comparison is None:
                if not column.is_in_title:
                    unchecked[quoted(text)] = None
            elif not comparison.mostly_agrees or (column.is_source and comparison.differs.any()):
                warning_of_heading[text] = _disagreement(column, stated, comparison)

    warnings = list(warning_of_heading.values())[:_MOST_COLUMNS_LISTED]
    if uses_loads_of_file:
        warnings += _overruled_ratio_warnings(file, logs, setup)
    if unchecked:
        listed = ", ".join(list(unchecked)[:_MOST_COLUMNS_LISTED])
        message = f"These columns could not be checked against the load, width and thickness of the test: {listed}."
        warnings.append(FliWarning("unchecked_loads", message))
    return [*warnings, *specimen_warnings(file, setup)]


def _applied_at(stated: StatedLoads, log: LabLog) -> list[_Applied]:
    """Give the load up to each reading, and that from it on. A row at a change of load may state either."""
    if not log.blocks:
        return []
    starts = np.array([block.start for block in log.blocks], dtype=float)
    loads = np.array([block.load or np.nan for block in log.blocks])
    load_ratios = np.array([block.ratio if block.ratio < 1 else np.nan for block in log.blocks])
    maxima = loads / (1 - load_ratios) if log.load is LoadKind.STRESS_RANGE else loads
    up_to_reading = np.maximum(np.searchsorted(starts, stated.cycles, side="left") - 1, 0)
    from_reading = np.maximum(np.searchsorted(starts, stated.cycles, side="right") - 1, 0)
    per_maximum = _per_unit_of_load(stated, log)
    return [
        _Applied({measure: maxima[blocks] * factor for measure, factor in per_maximum.items()}, load_ratios[blocks])
        for blocks in (up_to_reading, from_reading)
    ]


def _per_unit_of_load(stated: StatedLoads, log: LabLog) -> dict[Measure, FloatArray | float]:
    """Give the force, the stress and the K for a unit of the log's load, as far as its sizes allow."""
    is_force = log.load is LoadKind.MAXIMUM_FORCE
    factors: dict[Measure, FloatArray | float] = {Measure.FORCE if is_force else Measure.STRESS: 1.0}
    if log.width and log.thickness:
        area = log.width * log.thickness
        factors[Measure.STRESS if is_force else Measure.FORCE] = 1 / area if is_force else area
    has_intensities = any(column.heading.measure is Measure.INTENSITY for column in stated.columns)
    if has_intensities and Measure.STRESS in factors and (log.width or log.kind is not LabTestKind.COMPACT):
        geometry = geometry_of(log)
        lengths = stated.lengths / (2 if log.tip_to_tip else 1)
        with np.errstate(all="ignore"):  # a crack that is too long for the specimen is refused elsewhere
            factors[Measure.INTENSITY] = geometry.intensity(factors[Measure.STRESS], lengths)
    return factors


def _compare(column: StatedColumn, applied: list[_Applied]) -> _Comparison | None:
    """Compare a column with the log, in the sense that suits it best. Give None if nothing can be compared."""
    comparisons = []
    for senses in zip(*(_senses_of(column.heading, load) for load in applied), strict=True):
        expected, _tolerance = senses[0]
        compared = np.isfinite(expected) & np.isfinite(column.values)
        if compared[1:].any():
            compared[0] = False  # the first reading's load grew no crack that was measured
        differs = compared.copy()
        for other_expected, tolerance in senses:
            differs &= ~(np.abs(column.values - other_expected) <= tolerance)
        if compared.any():
            comparisons.append(_Comparison(expected, compared, differs))
    return min(comparisons, key=lambda comparison: int(comparison.differs.sum()), default=None)


def _senses_of(heading: LoadHeading, applied: _Applied) -> Iterator[tuple[FloatArray, FloatArray | float]]:
    """Give what a column should hold, and within what tolerance, for each thing that its heading can mean."""
    load_ratios = applied.load_ratios
    if heading.part is CyclePart.RATIO:
        yield load_ratios, _SAME_LOAD_RATIO * np.maximum(1, np.abs(load_ratios))
        return
    share_of_part = {
        CyclePart.MAXIMUM: [np.ones(load_ratios.size)],
        CyclePart.MINIMUM: [load_ratios],
        CyclePart.RANGE: [1 - load_ratios],
        CyclePart.AMPLITUDE: [(1 - load_ratios) / 2],
        CyclePart.MEAN: [(1 + load_ratios) / 2],
    }
    is_intensity = heading.measure is Measure.INTENSITY
    if is_intensity:  # a machine may leave out the part of a cycle in compression
        share_of_part[CyclePart.RANGE].append(1 - np.maximum(load_ratios, 0))
        share_of_part[CyclePart.MINIMUM].append(np.maximum(load_ratios, 0))
    parts = _PARTS_OF_A_LOAD if heading.part is CyclePart.UNSAID else (heading.part,)
    for measure in [heading.measure] if heading.measure else [Measure.FORCE, Measure.STRESS]:
        if measure not in applied.maxima:
            continue
        usual_units = [] if heading.unit else [unit_named(name) for name in _USUAL_UNITS[measure]]
        for size in [unit.size for unit in usual_units if unit] or [1.0]:
            maxima = applied.maxima[measure] / size
            for part in parts:
                for share in share_of_part[part]:
                    if is_intensity:
                        yield maxima * share, _SAME_INTENSITY * maxima * np.maximum(np.abs(share), 0.2)
                    else:
                        yield maxima * share, _SAME_LOAD * maxima * np.maximum(np.abs(share), 1)


def _difference(column: StatedColumn, stated: StatedLoads, comparison: _Comparison) -> str:
    """Word the first reading at which a column and the log differ."""
    heading = column.heading
    index = int(comparison.differs.argmax())
    size = heading.unit.size if heading.unit else 1.0
    expected = f"{comparison.expected[index] / size:.4g}"
    if heading.unit:
        expected += f" {heading.unit.text}"
    if column.is_in_title:
        said = f"Row {column.remark_row:,}" if column.remark_row else "The title"
        if heading.unit is None and heading.part is not CyclePart.RATIO:
            return f"{said} says {quoted(heading.text)}, which is not the test's load in any usual unit."
        return f"{said} says {quoted(heading.text)}, but the test's load gives {expected}."
    found = f"Row {stated.row_numbers[index]:,} has {column.values[index] / size:.4g} under {quoted(heading.text)}"
    if heading.part is CyclePart.UNSAID:
        return f"{found}, which is not the maximum, minimum, range, amplitude or mean of the test's load."
    if heading.unit is None and heading.part is not CyclePart.RATIO:
        return f"{found}, which is not the {heading.part.value} of the test's load in any usual unit."
    return f"{found}, but the test's load gives {expected}."


def _disagreement(column: StatedColumn, stated: StatedLoads, comparison: _Comparison) -> FliWarning:
    difference = _difference(column, stated, comparison)
    if column.heading.measure is Measure.INTENSITY:
        return FliWarning("k_disagrees", f"{difference} Check the specimen's type and sizes, its load and its lengths.")
    return FliWarning("loads_disagree", f"{difference} That was not used. Check the load and R.")


def _overruled_ratio_warnings(file: GrowthFile, logs: Sequence[LabLog], setup: LabLog) -> list[FliWarning]:
    """Warn where the file's own R was used in the place of another that was typed."""
    typed = {block.ratio for block in setup.blocks}
    used = [block.ratio for log in logs for block in log.blocks]
    if not typed or not used or any(abs(ratio - other) <= _SAME_LOAD_RATIO for ratio in set(used) for other in typed):
        return []
    message = f"The loads of {file.name} give R = {used[0]:.3g}. That was used, and not R = {setup.blocks[0].ratio:g}."
    return [FliWarning("loads_disagree", message)]
