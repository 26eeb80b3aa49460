"""Checks on readings. What is impossible was refused on entry; what is doubtful is flagged here."""

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.common.units import MM_PER_INCH
from fli_app.solver.calibration import RESOLVING_GROWTH, ROUNDING, Calibration, has_grown
from fli_app.solver.delta_k_limits import NEAR_LIMIT, toughness_used
from fli_app.solver.flags import Flag
from fli_app.solver.growth import grow
from fli_app.solver.inversion import invert
from fli_app.solver.loading import InferredLoading, LoadingBasis, RootChoice, cycles_of_each
from fli_app.solver.series import ReadingSeries

_LOPSIDED = 3  # one coupon implies this many times the cycles of the other
_SUDDEN = 5  # use since the last reading is this many times the pair's pace so far
_COUNT_FACTOR = 2  # counted and inferred cycles differ by this factor, beyond reading error
_SWAP_GAP = 0.04  # in; lengths nearer than this are as good swapped as not
_SWAP_FIT = 3  # swapped, the lengths fit the history this many times better


def check(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading, today: int
) -> IntArray:
    """The `Flag` bits of every row. `today` is an ordinal date."""
    grown = has_grown(loading.tip_to_tip - series.start, series.accuracy)
    alone = (loading.basis == LoadingBasis.AL2024_ALONE) | (loading.basis == LoadingBasis.AL6061_ALONE)
    failed = alone & grown.any(axis=0)
    spent = loading.spent.any(axis=0)
    stress = working_stress(series, loading)
    used = toughness_used(calibration, stress, *loading.tip_to_tip)
    odd_start = np.abs(series.start - calibration.standard_tip_to_tip) > RESOLVING_GROWTH * series.accuracy
    first_day = (series.day == series.day[series.first]) & np.isnan(series.applied_stress)
    retarded = _surely_below_precrack(calibration, series, loading)
    found = {
        **_misread(calibration, reference_stress, series, loading),
        Flag.FUTURE_DATE: series.day > today,
        Flag.BEFORE_INSTALLATION: series.day < series.day[series.first],
        Flag.COUNT_MISMATCH: _count_mismatch(calibration, series, loading),
        Flag.COUNT_BACKWARDS: series.counted < series.carried(series.counted)[series.previous],
        Flag.UNUSUAL_INSTALLATION: ~series.is_reading & odd_start.any(axis=0),
        # It may be an earlier pair's last reading. Later readings would then hide that pair's life.
        Flag.SAME_DAY_GROWTH: first_day & grown.any(axis=0) & (series.day < series.day[series.last]),
        Flag.COUPON_SPENT: spent,
        Flag.STALLED: _stalled(calibration, reference_stress, series, loading),
        Flag.BEYOND_TOUGHNESS: used > 1,
        Flag.NEAR_TOUGHNESS: (used > NEAR_LIMIT) & (used <= 1),
        Flag.NO_SOLUTION: failed,
        Flag.ONE_COUPON: np.isnan(series.tip_to_tip).any(axis=0) & ~spent,
        Flag.AMBIGUOUS: loading.choice != RootChoice.NOT_NEEDED,
        # Heavier traffic later on does not make up for growth that was retarded.
        Flag.BELOW_PRECRACK: _is_below(stress, series.precrack_stress)
        | (series.running_max(retarded.astype(float)) > 0),
        Flag.UNRESOLVED: series.is_reading & ~loading.known & ~failed & ~grown.all(axis=0),
    }
    flags = np.zeros(series.first.size, dtype=np.int64)
    for flag, where in found.items():
        flags[where] |= flag.value
    return flags


def working_stress(series: ReadingSeries, loading: InferredLoading, rows: int | slice = slice(None)) -> FloatArray:
    """The applied stress where a lab logged it, else the inferred one where it is known, else NaN."""
    applied = series.applied_stress[rows]
    return np.where(np.isnan(applied), np.where(loading.known[rows], loading.stress_range[rows], np.nan), applied)


def _surely_below_precrack(calibration: Calibration, series: ReadingSeries, loading: InferredLoading) -> BoolArray:
    """Where the stress is below the pre-crack stress even with the reading error all against it.

    This needs no resolved stress, so it also catches a loose 2024-T3 coupon that hardly grows.
    """
    lengths, start, accuracy = loading.tip_to_tip, series.start, series.accuracy
    grown = loading.complete & has_grown(lengths[1] - start[1], accuracy)
    rows = np.flatnonzero(grown & (~loading.resolved | _is_below(loading.stress_range, series.precrack_stress)))
    al2024, al6061 = (np.maximum(lengths[0], start[0]) + accuracy)[rows], (lengths[1] - accuracy)[rows]
    at_most = np.full(accuracy.size, np.nan)
    at_most[rows] = invert(start[0, rows], al2024, start[1, rows], al6061, calibration).stress_range
    return _is_below(np.where(np.isnan(series.applied_stress), at_most, series.applied_stress), series.precrack_stress)


def _is_below(stress: FloatArray, precrack_stress: FloatArray) -> BoolArray:
    return np.asarray(stress < precrack_stress * (1 - 1e-3))


def _misread(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading
) -> dict[Flag, BoolArray]:
    """Lengths that do not follow from the earlier ones, each under its most likely cause."""
    read = series.tip_to_tip
    before = loading.tip_to_tip[:, series.previous]
    allowance = series.accuracy + series.accuracy[series.previous]
    least = before - allowance - ROUNDING
    stress = np.where(np.isnan(loading.earlier_stress), reference_stress, loading.earlier_stress)

    shorter = loading.shorter.any(axis=0)
    jumped = _jump(calibration, series, loading, stress, allowance) | _spike(series, loading, allowance)
    inches_for_mm = loading.shorter & (read * MM_PER_INCH >= least) & (read * MM_PER_INCH <= calibration.width)
    mm_for_inches = series.is_reading & (read / MM_PER_INCH >= np.maximum(least, before / 2))
    wrong_unit = (inches_for_mm | mm_for_inches).any(axis=0)

    # Given the stress so far, the 2024-T3 length predicts the 6061-T6 one.
    def miss(lengths: FloatArray) -> FloatArray:
        cycles = cycles_of_each(calibration, series.start, lengths, stress)[0]
        return np.asarray(abs(grow(calibration.al6061, series.start[1], stress, cycles) - lengths[1]))

    fits_swapped = (read[::-1] >= least).all(axis=0) & (np.abs(read[0] - read[1]) > _SWAP_GAP)
    as_read, if_swapped = miss(read), miss(read[::-1])
    much_better = as_read > _SWAP_FIT * np.maximum(if_swapped, allowance)
    has_history = ~np.isnan(loading.earlier_stress)
    no_root = loading.basis == LoadingBasis.AL2024_ALONE
    swapped = fits_swapped & ((shorter & (if_swapped < as_read)) | (much_better & (has_history | no_root)))
    swapped &= series.is_reading & ~wrong_unit
    halved = (loading.shorter & (2 * read >= least - allowance) & (read < 0.8 * before)).any(axis=0)
    halved &= ~wrong_unit & ~swapped
    explained = wrong_unit | swapped | halved
    return {
        Flag.WRONG_UNIT: wrong_unit,
        Flag.SWAPPED: swapped,
        Flag.HALF_LENGTH: halved,
        Flag.SHORTER: shorter & ~explained,
        Flag.JUMP: jumped & ~explained,
    }


def _jump(
    calibration: Calibration, series: ReadingSeries, loading: InferredLoading, stress: FloatArray, allowance: FloatArray
) -> BoolArray:
    """Growth that the other coupon does not share, or that is far beyond the pace so far."""
    # Measured from the last reading of both coupons, so that both cover the same service.
    base = series.latest(loading.complete)[series.previous]
    before, now = loading.tip_to_tip[:, base], series.tip_to_tip
    large = (now - before > RESOLVING_GROWTH * series.accuracy + allowance) & (
        now > loading.tip_to_tip[:, series.previous] + allowance
    )
    at_least = cycles_of_each(calibration, before + allowance, now, stress)
    at_most = cycles_of_each(calibration, before, np.maximum(now, before) + allowance, stress)
    lopsided = at_least > _LOPSIDED * at_most[::-1]

    counted = (series.counted[base] > 0) & (series.counted > series.counted[base])
    clock = np.where(counted, series.counted, series.day - series.day[series.first])
    elapsed = np.where(counted, series.counted[base], series.day[base] - series.day[series.first])
    so_far = cycles_of_each(calibration, series.start, np.maximum(before, series.start) + allowance, stress)
    sudden = (elapsed > 0) & (at_least * elapsed > _SUDDEN * so_far * (clock - elapsed))
    return np.asarray((large & (lopsided | sudden)).any(axis=0))


def _spike(series: ReadingSeries, loading: InferredLoading, allowance: FloatArray) -> BoolArray:
    """A length that a later, shorter one shows up: that one is back near where the crack was before."""
    spikes, lengths = np.zeros(series.first.size, dtype=bool), loading.tip_to_tip
    for side in (0, 1):
        rows = np.flatnonzero(loading.shorter[side] & ~loading.shorter[1 - side])
        peak = series.latest(~loading.shorter[side] & ~np.isnan(series.tip_to_tip[side]))[rows]
        read = series.tip_to_tip[side, rows]
        drop, back = lengths[side, peak] - read, np.abs(read - lengths[side, series.previous[peak]])
        spikes[peak[(drop > RESOLVING_GROWTH * series.accuracy[rows] + allowance[rows]) & (back < drop / 2)]] = True
    return spikes


def _stalled(
    calibration: Calibration, reference_stress: float, series: ReadingSeries, loading: InferredLoading
) -> BoolArray:
    """At a pair's last row: one crack has stood still while the other grew, over however many readings."""
    stalled, lengths = np.zeros(series.first.size, dtype=bool), loading.tip_to_tip
    last = np.flatnonzero((series.rows == series.last) & loading.complete)
    moving = lengths[:, series.last] - lengths > series.accuracy + series.accuracy[series.last] + ROUNDING
    for side in (0, 1):
        base = series.latest(moving[side])[last]
        base += moving[side, base]  # the first row from which this crack has not moved
        was, now, allowance = lengths[:, base], lengths[:, last], series.accuracy[base] + series.accuracy[last]
        stress = np.where(loading.known[base], loading.stress_range[base], reference_stress)
        at_most = cycles_of_each(calibration, was, np.maximum(now, was) + allowance, stress)[side]
        at_least = cycles_of_each(calibration, was + allowance, now, stress)[1 - side]
        stalled[last] |= (at_least > _LOPSIDED * at_most) & loading.complete[base]
    return stalled


def _count_mismatch(calibration: Calibration, series: ReadingSeries, loading: InferredLoading) -> BoolArray:
    growth = np.where(loading.resolved, loading.tip_to_tip - series.start, np.nan)
    factor = _COUNT_FACTOR * (1 + (series.accuracy / growth).sum(axis=0))
    far = (series.counted > factor * loading.cycles) | (loading.cycles > factor * series.counted)
    # A coupon that has come loose hardly grows, so its stress is never resolved: test the count itself.
    longest = np.maximum(loading.tip_to_tip, series.start) + 2 * series.accuracy
    room = cycles_of_each(calibration, series.start, longest, series.precrack_stress).max(axis=0)
    idle = ~loading.known & (series.counted > _COUNT_FACTOR * room)
    # Where a lab logs the stress as well, the difference is what its test is there to show.
    return np.asarray((far | idle) & np.isnan(series.applied_stress))
