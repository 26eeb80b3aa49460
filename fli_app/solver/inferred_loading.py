"""The loading that each reading stands for: a stress range and cycles, always from the pair's installation."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, Floats, IntArray
from fli_app.solver.calibration import ROUNDING, Calibration, has_grown
from fli_app.solver.coupon_growth import cycles_between
from fli_app.solver.delta_k_limits import within_limits
from fli_app.solver.inversion import Roots, invert_both
from fli_app.solver.series import ReadingSeries


class LoadingBasis(IntEnum):
    """How a row's loading was found."""

    NO_GROWTH = 0
    ROOT = 1  # the inversion
    AL2024_ALONE = 2  # no root: this coupon at the reference stress
    AL6061_ALONE = 3  # the 2024-T3 crack has not grown: this coupon at the reference stress
    INCOMPLETE = 4  # a length is missing or unusable: the coupon that shows more, at the last resolved stress


class RootChoice(IntEnum):
    """What decided between the two roots of a row's inversion."""

    NOT_NEEDED = 0  # the row is not ambiguous
    NOTHING = 1  # nothing could decide, so the lower root is taken
    COUNT = 2  # the counted cycles
    HISTORY = 3  # the pair's earlier stress


@dataclass(frozen=True)
class InferredLoading:
    """The loading since installation that the cracks show, as arrays over the rows of a `ReadingSeries`.

    `stress_range` (ksi) and `cycles` are never NaN.
    """

    stress_range: FloatArray
    cycles: FloatArray
    basis: IntArray  # values of `LoadingBasis`
    resolved: BoolArray  # this row's own growth tells stress from cycles
    known: BoolArray  # the stress is measured, by this row or, where it is incomplete, by an earlier one
    earlier_stress: FloatArray  # at the last resolved row before this one, or NaN
    roots: Roots
    choice: IntArray  # values of `RootChoice`
    tip_to_tip: FloatArray  # (2, rows) the lengths that were used
    shorter: BoolArray  # (2, rows) shorter than an earlier length by more than both accuracies
    spent: BoolArray  # (2, rows) broken or past its usable length, now or earlier

    @cached_property
    def complete(self) -> BoolArray:
        """Whether both lengths of a row were read and can be used."""
        return np.asarray(self.basis != LoadingBasis.INCOMPLETE)


def infer_loading(calibration: Calibration, reference_stress: float, series: ReadingSeries) -> InferredLoading:
    """Invert every reading from its installation, and fall back on one coupon where that is not possible."""
    longest_usable = calibration.longest_usable
    surely_reached = series.running_max(series.tip_to_tip - series.accuracy)[:, series.previous]
    shorter = series.tip_to_tip + series.accuracy < surely_reached - ROUNDING
    broken_or_too_long = series.broken | (series.tip_to_tip > longest_usable)
    spent = series.running_max(broken_or_too_long.astype(float)) > 0

    # Cracks do not shrink, so a length that says so must not lower the figure: the earlier one stands.
    trusted = np.where(shorter, np.nan, series.tip_to_tip)
    complete = ~(np.isnan(trusted) | spent).any(axis=0)
    tip_to_tip = np.minimum(series.carried(trusted), longest_usable)
    growth = tip_to_tip - series.start

    roots = invert_both(calibration, series.start, np.where(complete, tip_to_tip, np.nan))
    solved = roots.stress_range <= calibration.highest_stress
    resolved = solved & has_grown(growth, series.accuracy).all(axis=0)
    choice, takes_upper = _choose_root(calibration, series, roots, tip_to_tip=tip_to_tip, resolved=resolved)
    root_stress = np.where(takes_upper, roots.upper_stress_range, roots.stress_range)

    earlier_stress = series.carried(np.where(resolved, root_stress, np.nan))[series.previous]
    inherits_stress = ~complete & ~np.isnan(earlier_stress)
    stress = np.select([solved, inherits_stress], [root_stress, earlier_stress], default=reference_stress)

    al2024_grew = growth[0] > 0
    al6061_grew = growth[1] > 0
    coupon_cycles = np.maximum(cycles_of_each_coupon(calibration, series.start, tip_to_tip, stress), 0)
    cycles = np.where(complete & al2024_grew, coupon_cycles[0], coupon_cycles.max(axis=0))
    basis = np.select(
        [solved, ~complete, al2024_grew, al6061_grew],
        [LoadingBasis.ROOT, LoadingBasis.INCOMPLETE, LoadingBasis.AL2024_ALONE, LoadingBasis.AL6061_ALONE],
        default=LoadingBasis.NO_GROWTH,
    )
    return InferredLoading(
        stress_range=stress,
        cycles=cycles,
        basis=basis,
        resolved=resolved,
        known=resolved | inherits_stress,
        earlier_stress=earlier_stress,
        roots=roots,
        choice=choice,
        tip_to_tip=tip_to_tip,
        shorter=shorter,
        spent=spent,
    )


def cycles_of_each_coupon(calibration: Calibration, start: FloatArray, end: FloatArray, stress: Floats) -> FloatArray:
    """Give the cycles that each coupon alone implies at this stress. The first axis runs over the two coupons."""
    al2024_cycles = cycles_between(calibration.al2024, start[0], end[0], stress)
    al6061_cycles = cycles_between(calibration.al6061, start[1], end[1], stress)
    return np.array([al2024_cycles, al6061_cycles])


def is_nearer_upper(value: Floats, lower: FloatArray, upper: FloatArray) -> BoolArray:
    """Whether `value` is nearer, as a ratio, to `upper` than to `lower`."""
    return np.asarray(np.abs(np.log(upper / value)) < np.abs(np.log(lower / value)))


def _choose_root(
    calibration: Calibration, series: ReadingSeries, roots: Roots, *, tip_to_tip: FloatArray, resolved: BoolArray
) -> tuple[IntArray, BoolArray]:
    """Choose between two possible roots: by the counted cycles, or else by the pair's last settled stress.

    It gives each row's `RootChoice`, and whether the row takes the upper root.
    """
    ambiguous = resolved & within_limits(calibration, roots.upper_stress_range, *tip_to_tip)
    counted = np.where(series.counted > 0, series.counted, np.nan)
    upper_by_count = ambiguous & is_nearer_upper(counted, roots.cycles, roots.upper_cycles)

    settled = resolved & (~ambiguous | ~np.isnan(counted))
    stress_by_count = np.where(upper_by_count, roots.upper_stress_range, roots.stress_range)
    last_settled_stress = series.carried(np.where(settled, stress_by_count, np.nan))
    choice = np.select(
        [~ambiguous, settled, ~np.isnan(last_settled_stress)],
        [RootChoice.NOT_NEEDED, RootChoice.COUNT, RootChoice.HISTORY],
        default=RootChoice.NOTHING,
    )
    history_is_nearer_upper = is_nearer_upper(last_settled_stress, roots.stress_range, roots.upper_stress_range)
    upper_by_history = (choice == RootChoice.HISTORY) & history_is_nearer_upper
    return choice, upper_by_count | upper_by_history
