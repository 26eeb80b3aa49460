"""Checks on readings. What is impossible was refused on entry; what is doubtful is flagged here.

Every check works on all rows of a `ReadingSeries` at once. Lengths are tip to tip, in inches. A `tolerance` is the sum
of the accuracies of the two readings that are compared. docs/reference/warnings.md has the rule of each flag.
"""

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.common.units import MM_PER_INCH
from fli_app.solver.calibration import RESOLVING_GROWTH, ROUNDING, Calibration, has_grown
from fli_app.solver.coupon_growth import grow
from fli_app.solver.delta_k_limits import NEAR_LIMIT, toughness_used
from fli_app.solver.flags import Flag
from fli_app.solver.inferred_loading import InferredLoading, LoadingBasis, RootChoice, cycles_of_each_coupon
from fli_app.solver.inversion import invert_both
from fli_app.solver.series import ReadingSeries

_LOPSIDED_FACTOR = 3  # one coupon implies this many times the cycles of the other
_SUDDEN_FACTOR = 5  # use since the last reading is this many times the pair's pace so far
_COUNT_FACTOR = 2  # counted and inferred cycles differ by this factor, beyond reading error
_SWAP_GAP = 0.04  # in; lengths nearer than this are as good swapped as not
_SWAP_FIT_FACTOR = 3  # swapped, the lengths fit the history this many times better
_HALVED_BELOW = 2 / 3  # of the length before: a half length above this would mean growth by over a third
_PRECRACK_MARGIN = 1e-3  # a stress within this share of the pre-crack stress is not below it


def flag_readings(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading, today: int
) -> IntArray:
    """Check every row of the series, and give its `Flag` bits. `today` is an ordinal date."""
    rows_by_flag = {
        **_misread_lengths(calibration, reference_stress, series, loading),
        **_doubtful_entries(calibration, series, loading, today),
        **_state_of_pair(calibration, reference_stress, series, loading),
    }
    flags = np.zeros(series.first.size, dtype=np.int64)
    for flag, is_flagged in rows_by_flag.items():
        flags[is_flagged] |= flag.value
    return flags


def working_stress(series: ReadingSeries, loading: InferredLoading, rows: int | slice = slice(None)) -> FloatArray:
    """Give the applied stress where a lab logged it, else the inferred one where it is known, else NaN."""
    applied = series.applied_stress[rows]
    inferred = np.where(loading.known[rows], loading.stress_range[rows], np.nan)
    return np.where(np.isnan(applied), inferred, applied)


def _misread_lengths(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading
) -> dict[Flag, BoolArray]:
    """Find the lengths that do not follow from the earlier ones, and flag each under its most likely cause."""
    as_read = series.tip_to_tip
    before = loading.tip_to_tip[:, series.previous]
    tolerance = series.accuracy + series.accuracy[series.previous]
    shortest_possible = before - tolerance - ROUNDING
    stress = np.where(np.isnan(loading.earlier_stress), reference_stress, loading.earlier_stress)

    if_meant_as_inches = as_read * MM_PER_INCH
    if_meant_as_mm = as_read / MM_PER_INCH
    fits_as_inches = (if_meant_as_inches >= shortest_possible) & (if_meant_as_inches <= calibration.width)
    fits_as_mm = if_meant_as_mm >= np.maximum(shortest_possible, before / 2)
    fits_other_unit = (loading.shorter & fits_as_inches) | (series.is_reading & fits_as_mm)
    wrong_unit = np.asarray(fits_other_unit.any(axis=0))

    swapped = _fits_better_swapped(
        calibration, series, loading, stress=stress, tolerance=tolerance, shortest_possible=shortest_possible
    )
    swapped &= series.is_reading & ~wrong_unit

    fits_doubled = (2 * as_read >= shortest_possible - tolerance) & (as_read < _HALVED_BELOW * before)
    halved = (loading.shorter & fits_doubled).any(axis=0)
    halved &= ~wrong_unit & ~swapped

    jumped = _jump(calibration, series, loading, stress=stress, tolerance=tolerance)
    jumped |= _spike(series, loading, tolerance)
    explained = wrong_unit | swapped | halved
    return {
        Flag.WRONG_UNIT: wrong_unit,
        Flag.SWAPPED: swapped,
        Flag.HALF_LENGTH: halved,
        Flag.SHORTER: loading.shorter.any(axis=0) & ~explained,
        Flag.JUMP: jumped & ~explained,
    }


def _fits_better_swapped(
    calibration: Calibration,
    series: ReadingSeries,
    loading: InferredLoading,
    *,
    stress: FloatArray,
    tolerance: FloatArray,
    shortest_possible: FloatArray,
) -> BoolArray:
    """Find the rows whose two lengths fit the pair's history better with the coupons exchanged."""

    def misfit(tip_to_tip: FloatArray) -> FloatArray:
        """Measure how far the 6061-T6 length is from what the 2024-T3 one predicts, at the stress so far."""
        al2024_cycles = cycles_of_each_coupon(calibration, series.start, tip_to_tip, stress)[0]
        predicted = grow(calibration.al6061, series.start[1], stress, al2024_cycles)
        return np.asarray(abs(predicted - tip_to_tip[1]))

    as_read = series.tip_to_tip
    exchanged = as_read[::-1]
    could_be_swapped = (exchanged >= shortest_possible).all(axis=0) & (np.abs(as_read[0] - as_read[1]) > _SWAP_GAP)
    misfit_as_read = misfit(as_read)
    misfit_exchanged = misfit(exchanged)
    fits_better = misfit_exchanged < misfit_as_read
    fits_much_better = misfit_as_read > _SWAP_FIT_FACTOR * np.maximum(misfit_exchanged, tolerance)

    is_shorter = loading.shorter.any(axis=0)
    has_history = ~np.isnan(loading.earlier_stress)
    has_no_root = loading.basis == LoadingBasis.AL2024_ALONE
    is_likely = (is_shorter & fits_better) | (fits_much_better & (has_history | has_no_root))
    return np.asarray(could_be_swapped & is_likely)


def _jump(
    calibration: Calibration,
    series: ReadingSeries,
    loading: InferredLoading,
    *,
    stress: FloatArray,
    tolerance: FloatArray,
) -> BoolArray:
    """Find growth that the other coupon does not share, or that is far beyond the pace so far."""
    # Growth is measured from the last reading of both coupons, so that both cover the same service.
    start_rows = series.latest(loading.complete)[series.previous]
    start = loading.tip_to_tip[:, start_rows]
    end = series.tip_to_tip
    is_large = end - start > RESOLVING_GROWTH * series.accuracy + tolerance
    is_new = end > loading.tip_to_tip[:, series.previous] + tolerance

    least_cycles = cycles_of_each_coupon(calibration, start + tolerance, end, stress)
    most_cycles = cycles_of_each_coupon(calibration, start, np.maximum(end, start) + tolerance, stress)
    most_cycles_of_other = most_cycles[::-1]
    is_lopsided = least_cycles > _LOPSIDED_FACTOR * most_cycles_of_other

    # The pair's age is in counted cycles where both readings have a count, and else in days.
    is_counted = (series.counted[start_rows] > 0) & (series.counted > series.counted[start_rows])
    days_installed = series.day - series.day[series.first]
    age_at_start = np.where(is_counted, series.counted[start_rows], days_installed[start_rows])
    age_at_end = np.where(is_counted, series.counted, days_installed)
    longest_start = np.maximum(start, series.start) + tolerance
    most_cycles_before = cycles_of_each_coupon(calibration, series.start, longest_start, stress)
    # The two paces are compared without dividing, because no time may have passed.
    is_faster = least_cycles * age_at_start > _SUDDEN_FACTOR * most_cycles_before * (age_at_end - age_at_start)
    is_sudden = (age_at_start > 0) & is_faster
    # Smaller growth counts if both coupons show it, each by twice what reading error can give.
    is_sudden_in_both = (is_sudden & is_new & (end - start > 2 * tolerance + ROUNDING)).all(axis=0)
    return np.asarray((is_large & is_new & (is_lopsided | is_sudden)).any(axis=0) | is_sudden_in_both)


def _spike(series: ReadingSeries, loading: InferredLoading, tolerance: FloatArray) -> BoolArray:
    """Find a length that is too long, as shown by a later one that is back near where the crack was before."""
    spikes = np.zeros(series.first.size, dtype=bool)
    for coupon, other_coupon in ((0, 1), (1, 0)):
        shorter_rows = np.flatnonzero(loading.shorter[coupon] & ~loading.shorter[other_coupon])
        is_trusted = ~loading.shorter[coupon] & ~np.isnan(series.tip_to_tip[coupon])
        peak_rows = series.latest(is_trusted)[shorter_rows]

        before_peak = loading.tip_to_tip[coupon, series.previous[peak_rows]]
        after_peak = series.tip_to_tip[coupon, shorter_rows]
        drop = loading.tip_to_tip[coupon, peak_rows] - after_peak
        is_large = drop > RESOLVING_GROWTH * series.accuracy[shorter_rows] + tolerance[shorter_rows]
        is_back = np.abs(after_peak - before_peak) < drop / 2
        spikes[peak_rows[is_large & is_back]] = True
    return spikes


def _doubtful_entries(
    calibration: Calibration, series: ReadingSeries, loading: InferredLoading, today: int
) -> dict[Flag, BoolArray]:
    """Find the dates, counts and installations that may be mistakes."""
    installation_day = series.day[series.first]
    is_first_day = (series.day == installation_day) & np.isnan(series.applied_stress)
    has_later_reading = series.day < series.day[series.last]
    grown = has_grown(loading.tip_to_tip - series.start, series.accuracy)
    is_unusual_start = np.abs(series.start - calibration.standard_tip_to_tip) > RESOLVING_GROWTH * series.accuracy
    return {
        Flag.FUTURE_DATE: series.day > today,
        Flag.BEFORE_INSTALLATION: series.day < installation_day,
        Flag.COUNT_MISMATCH: _count_mismatch(calibration, series, loading),
        Flag.COUNT_BACKWARDS: series.counted < series.carried(series.counted)[series.previous],
        Flag.UNUSUAL_INSTALLATION: ~series.is_reading & is_unusual_start.any(axis=0),
        # It may be an earlier pair's last reading. Later readings would then hide that pair's life.
        Flag.SAME_DAY_GROWTH: is_first_day & grown.any(axis=0) & has_later_reading,
    }


def _count_mismatch(calibration: Calibration, series: ReadingSeries, loading: InferredLoading) -> BoolArray:
    """Find the counts that are far from the cycles which the cracks show."""
    growth = np.where(loading.resolved, loading.tip_to_tip - series.start, np.nan)
    factor = _COUNT_FACTOR * (1 + (series.accuracy / growth).sum(axis=0))
    is_far_off = (series.counted > factor * loading.cycles) | (loading.cycles > factor * series.counted)

    # A coupon that has come loose hardly grows, so its stress is never resolved: test the count itself.
    longest = np.maximum(loading.tip_to_tip, series.start) + 2 * series.accuracy
    most_cycles = cycles_of_each_coupon(calibration, series.start, longest, series.precrack_stress).max(axis=0)
    is_idle = ~loading.known & (series.counted > _COUNT_FACTOR * most_cycles)

    # Where a lab logs the stress as well, the difference is what its test is there to show.
    return np.asarray((is_far_off | is_idle) & np.isnan(series.applied_stress))


def _state_of_pair(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading
) -> dict[Flag, BoolArray]:
    """Find the flags that describe the coupons at each row, and are no doubts about the entry."""
    grown = has_grown(loading.tip_to_tip - series.start, series.accuracy)
    rests_on_one_coupon = (loading.basis == LoadingBasis.AL2024_ALONE) | (loading.basis == LoadingBasis.AL6061_ALONE)
    has_no_solution = rests_on_one_coupon & grown.any(axis=0)
    is_spent = loading.spent.any(axis=0)
    stress = working_stress(series, loading)
    share_of_limit = toughness_used(calibration, stress, *loading.tip_to_tip)
    # Heavier traffic later on does not make up for growth that was retarded.
    is_retarded = _surely_below_precrack(calibration, series, loading)
    was_ever_retarded = series.running_max(is_retarded.astype(float)) > 0
    return {
        Flag.COUPON_SPENT: is_spent,
        Flag.STALLED: _stalled(calibration, reference_stress, series, loading),
        Flag.BEYOND_TOUGHNESS: share_of_limit > 1,
        Flag.NEAR_TOUGHNESS: (share_of_limit > NEAR_LIMIT) & (share_of_limit <= 1),
        Flag.NO_SOLUTION: has_no_solution,
        Flag.ONE_COUPON: np.isnan(series.tip_to_tip).any(axis=0) & ~is_spent,
        Flag.AMBIGUOUS: loading.choice != RootChoice.NOT_NEEDED,
        Flag.BELOW_PRECRACK: _is_below_precrack(stress, series) | was_ever_retarded,
        Flag.UNRESOLVED: series.is_reading & ~loading.known & ~has_no_solution & ~grown.all(axis=0),
    }


def _surely_below_precrack(calibration: Calibration, series: ReadingSeries, loading: InferredLoading) -> BoolArray:
    """Find the rows whose stress is below the pre-crack stress even with the reading error all against it.

    This needs no resolved stress, so it also catches a loose 2024-T3 coupon that hardly grows.
    """
    al2024_start, al6061_start = series.start
    al2024_end, al6061_end = loading.tip_to_tip
    al6061_has_grown = loading.complete & has_grown(al6061_end - al6061_start, series.accuracy)
    may_be_below = ~loading.resolved | _is_below_precrack(loading.stress_range, series)
    rows = np.flatnonzero(al6061_has_grown & may_be_below)

    # The stress is highest where the 2024-T3 crack is at its longest and the 6061-T6 one at its shortest.
    longest_al2024 = np.maximum(al2024_end, al2024_start) + series.accuracy
    shortest_al6061 = al6061_end - series.accuracy
    worst_case_end = np.array([longest_al2024[rows], shortest_al6061[rows]])
    highest_stress = np.full(series.accuracy.size, np.nan)
    highest_stress[rows] = invert_both(calibration, series.start[:, rows], worst_case_end).stress_range

    stress = np.where(np.isnan(series.applied_stress), highest_stress, series.applied_stress)
    return _is_below_precrack(stress, series)


def _is_below_precrack(stress: FloatArray, series: ReadingSeries) -> BoolArray:
    return np.asarray(stress < series.precrack_stress * (1 - _PRECRACK_MARGIN))


def _stalled(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading
) -> BoolArray:
    """Flag a pair's last row if one crack has stood still while the other grew, over however many readings."""
    stalled = np.zeros(series.first.size, dtype=bool)
    last_rows = np.flatnonzero((series.rows == series.last) & loading.complete)
    growth_to_come = loading.tip_to_tip[:, series.last] - loading.tip_to_tip
    grows_later = growth_to_come > series.accuracy + series.accuracy[series.last] + ROUNDING
    for coupon, other_coupon in ((0, 1), (1, 0)):
        # This crack has stood still since the row after the last one that it grew from, or else since its installation.
        grew_from = series.latest(grows_later[coupon])[last_rows]
        still_since = np.where(grows_later[coupon, grew_from], grew_from + 1, grew_from)

        start = loading.tip_to_tip[:, still_since]
        end = loading.tip_to_tip[:, last_rows]
        tolerance = series.accuracy[still_since] + series.accuracy[last_rows]
        stress = np.where(loading.known[still_since], loading.stress_range[still_since], reference_stress)
        most_cycles = cycles_of_each_coupon(calibration, start, np.maximum(end, start) + tolerance, stress)
        least_cycles = cycles_of_each_coupon(calibration, start + tolerance, end, stress)
        is_lopsided = least_cycles[other_coupon] > _LOPSIDED_FACTOR * most_cycles[coupon]
        stalled[last_rows] |= is_lopsided & loading.complete[still_since]
    return stalled
