"""The loading that each reading stands for: a stress range and cycles, always from the pair's installation."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, Floats, IntArray
from fli_app.solver.calibration import ROUNDING, Calibration, has_grown
from fli_app.solver.delta_k_limits import within_limits
from fli_app.solver.growth import cycles_between
from fli_app.solver.inversion import Roots, invert
from fli_app.solver.series import ReadingSeries


class LoadingBasis(IntEnum):
    """How a row's loading was found."""

    NO_GROWTH = 0
    ROOT = 1  # the inversion
    AL2024_ALONE = 2  # no root: this coupon at the reference stress
    AL6061_ALONE = 3  # the 2024-T3 crack has not grown: this coupon at the reference stress
    INCOMPLETE = 4  # a length is missing or unusable: the coupon that shows more, at the last resolved stress


class RootChoice(IntEnum):
    """What chose between two roots."""

    NOT_NEEDED = 0
    NOTHING = 1
    COUNT = 2
    HISTORY = 3


@dataclass(frozen=True)
class InferredLoading:
    """Arrays over the rows of a `ReadingSeries`. `stress_range` and `cycles` are never NaN."""

    stress_range: FloatArray
    cycles: FloatArray
    basis: IntArray
    resolved: BoolArray  # this row's own growth tells stress from cycles
    known: BoolArray  # the stress is measured, by this row or, where it is incomplete, by an earlier one
    earlier_stress: FloatArray  # at the last resolved row before this one, or NaN
    roots: Roots
    choice: IntArray
    tip_to_tip: FloatArray  # (2, rows) the lengths that were used
    shorter: BoolArray  # (2, rows) shorter than an earlier length by more than both accuracies
    spent: BoolArray  # (2, rows) broken or past its usable length, now or earlier

    @cached_property
    def complete(self) -> BoolArray:
        """Where both lengths were read and can be used."""
        return np.asarray(self.basis != LoadingBasis.INCOMPLETE)


def infer_loading(calibration: Calibration, reference_stress: float, series: ReadingSeries) -> InferredLoading:
    """Invert every reading from its installation, and fall back on one coupon where that is not possible."""
    usable = calibration.longest_usable
    proven = series.running_max(series.tip_to_tip - series.accuracy)[:, series.previous]
    shorter = series.tip_to_tip + series.accuracy < proven - ROUNDING
    spent = series.running_max((series.broken | (series.tip_to_tip > usable)).astype(float)) > 0
    # Cracks do not shrink, so a length that says so must not lower the figure: the earlier one stands.
    trusted = np.where(shorter, np.nan, series.tip_to_tip)
    complete = ~(np.isnan(trusted) | spent).any(axis=0)
    lengths = np.minimum(series.carried(trusted), usable)
    growth = lengths - series.start

    ends = np.where(complete, lengths, np.nan)
    roots = invert(series.start[0], ends[0], series.start[1], ends[1], calibration)
    solved = roots.stress_range <= calibration.highest_stress
    resolved = solved & has_grown(growth, series.accuracy).all(axis=0)
    choice, take_upper = _choose_root(calibration, series, roots, lengths, resolved)
    root_stress = np.where(take_upper, roots.upper_stress_range, roots.stress_range)
    earlier_stress = series.carried(np.where(resolved, root_stress, np.nan))[series.previous]

    inherited = ~complete & ~np.isnan(earlier_stress)
    stress = np.select([solved, inherited], [root_stress, earlier_stress], reference_stress)
    each = np.maximum(cycles_of_each(calibration, series.start, lengths, stress), 0)
    basis = np.select(
        [solved, ~complete, growth[0] > 0, growth[1] > 0],
        [LoadingBasis.ROOT, LoadingBasis.INCOMPLETE, LoadingBasis.AL2024_ALONE, LoadingBasis.AL6061_ALONE],
        LoadingBasis.NO_GROWTH,
    )
    cycles = np.where(complete & (growth[0] > 0), each[0], each.max(axis=0))
    return InferredLoading(
        stress, cycles, basis, resolved, resolved | inherited, earlier_stress, roots, choice, lengths, shorter, spent
    )


def cycles_of_each(calibration: Calibration, start: FloatArray, end: FloatArray, stress: Floats) -> FloatArray:
    """The cycles that each coupon alone implies at this stress. The first axis runs over the two coupons."""
    return np.array([cycles_between(c, start[i], end[i], stress) for i, c in enumerate(calibration.coupons)])


def nearer_upper(value: Floats, lower: FloatArray, upper: FloatArray) -> BoolArray:
    """Whether `value` is nearer, as a ratio, to `upper` than to `lower`."""
    return np.asarray(np.abs(np.log(upper / value)) < np.abs(np.log(lower / value)))


def _choose_root(
    calibration: Calibration, series: ReadingSeries, roots: Roots, lengths: FloatArray, resolved: BoolArray
) -> tuple[IntArray, BoolArray]:
    ambiguous = resolved & within_limits(calibration, roots.upper_stress_range, *lengths)
    counted = np.where(series.counted > 0, series.counted, np.nan)
    by_count = ambiguous & nearer_upper(counted, roots.cycles, roots.upper_cycles)
    settled = resolved & (~ambiguous | ~np.isnan(counted))
    history = series.carried(
        np.where(settled, np.where(by_count, roots.upper_stress_range, roots.stress_range), np.nan)
    )
    choice = np.select(
        [~ambiguous, settled, ~np.isnan(history)],
        [RootChoice.NOT_NEEDED, RootChoice.COUNT, RootChoice.HISTORY],
        RootChoice.NOTHING,
    )
    by_history = (choice == RootChoice.HISTORY) & nearer_upper(history, roots.stress_range, roots.upper_stress_range)
    return choice, by_count | by_history
