"""The uncertainty of an inversion, as a fixed set of equally likely samples. Inches and ksi.

At a trial stress each coupon implies a number of cycles. Their logarithms err by the coupons' correlated
scatter and by the reading error at both ends of the growth. The difference between the two, with a weak prior,
weights a grid of trial stresses; their generalised least-squares mean gives the cycles at each. The samples
are a lattice over those two distributions, so nothing is random and the same records give the same band.
"""

import math
import random
from collections.abc import Iterator
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.solver.calibration import RESOLVING_GROWTH, Calibration
from fli_app.solver.coupon_growth import cycles_between, growth_rate
from fli_app.solver.damage import LifeModel
from fli_app.solver.delta_k_limits import toughness_used
from fli_app.solver.inferred_loading import InferredLoading, cycles_of_each_coupon
from fli_app.solver.retardation import PeakLoadHistory
from fli_app.solver.series import ReadingSeries

SAMPLES = 251
PRIOR_SD = 0.35  # of ln(stress), about the reference stress

_NORMAL = NormalDist()
_Z95 = _NORMAL.inv_cdf(0.95)
_LOW_SAMPLE = 12  # of the sorted samples, the one at 5 %: (12 + ½) / 251
_HIGH_SAMPLE = -1 - _LOW_SAMPLE  # the one at 95 %, counted from the end

# The trial stresses, as ln(stress / centre of the prior), and the edges of the cell around each.
_GRID = np.linspace(-2.1, 1.4, 88)
_GRID_EDGES = np.append(_GRID, 2 * _GRID[-1] - _GRID[-2]) - (_GRID[1] - _GRID[0]) / 2

# The lattice has three dimensions: the stress, the cycles, and the strength w of the allowance for retardation.
# Each takes every one of the quantile levels once. The stress takes them in order, and the other two in steps.
_LEVELS = (np.arange(SAMPLES) + 0.5) / SAMPLES
_CYCLES_STEP = 104
_CYCLES_OFFSET = 52
# Of all steps, this one spreads the three dimensions most evenly (by the lattice's worst-case error, P2).
_STRENGTH_STEP = 32
_CYCLES_LEVELS = _LEVELS[(np.arange(SAMPLES) * _CYCLES_STEP + _CYCLES_OFFSET) % SAMPLES]
_STRENGTH_LEVELS = _LEVELS[(np.arange(SAMPLES) * _STRENGTH_STEP + SAMPLES // 2) % SAMPLES]
NORMAL_SCORES = np.array([_NORMAL.inv_cdf(level) for level in _CYCLES_LEVELS])

_LIVES_PER_BLOCK = 512  # rows times locations. The samples of so many lives take 1 MB
_WELL_RESOLVED_GROWTH = 8  # accuracies
_UNREAD_VARIANCE = 1e12  # of ln(cycles), so that a coupon that was not read has no weight
_LEAST_LENGTH_FACTOR = 1.001  # a crack that shows no growth is taken to end at this multiple of its start


class Band(NamedTuple):
    """An estimate inside its 90 % band."""

    estimate: float
    low: float
    high: float


class BandArrays(NamedTuple):
    """Many estimates with their 90 % bands, as three arrays of one shape."""

    estimate: FloatArray
    low: FloatArray
    high: FloatArray

    def to_band(self) -> Band:
        """Convert arrays that have no axis to one `Band`."""
        return Band(float(self.estimate), float(self.low), float(self.high))

    def to_bands(self) -> list[Band | None]:
        """Convert one-dimensional arrays to a list of bands, with None where the estimate is not known."""
        rows = zip(self.estimate.tolist(), self.low.tolist(), self.high.tolist(), strict=True)
        return [None if math.isnan(estimate) else Band(estimate, low, high) for estimate, low, high in rows]


class BandSamples(NamedTuple):
    """Equally likely samples of the stress range and of the life used, since a pair's installation."""

    stress_range: FloatArray  # (rows, SAMPLES)
    life: FloatArray  # (locations, rows, SAMPLES)
    raised_life: FloatArray  # the same with the allowance for retardation


def bands(estimate: FloatArray, samples: FloatArray, upper_samples: FloatArray | None = None) -> BandArrays:
    """Take the 5 % and 95 % points of the samples along their last axis, widened to hold the estimate.

    The 95 % point comes from `upper_samples` where those are given.
    """
    ordered = np.sort(samples, axis=-1)
    upper_ordered = ordered if upper_samples is None else np.sort(upper_samples, axis=-1)
    low = np.minimum(ordered[..., _LOW_SAMPLE], estimate)
    high = np.maximum(upper_ordered[..., _HIGH_SAMPLE], estimate)
    return BandArrays(estimate, low, high)


def high_end(estimate: FloatArray, samples: FloatArray) -> FloatArray:
    """Give only the high end of what `bands` gives."""
    ordered = np.sort(samples, axis=-1)
    return np.asarray(np.maximum(ordered[..., _HIGH_SAMPLE], estimate))


def on_safe_side(estimate: FloatArray, samples: FloatArray) -> FloatArray:
    """Lift the samples until their median is no lower than the estimate.

    A life figure that rests on one coupon, or on earlier readings, then keeps its margin.
    """
    lift = np.maximum(estimate - median(samples), 0)
    return np.asarray(samples + lift[..., None])


def median(samples: FloatArray) -> FloatArray:
    """Give the middle sample along the last axis."""
    return np.sort(samples, axis=-1)[..., SAMPLES // 2]


@cache
def shuffled_order(seed: int) -> NDArray[np.uint8]:
    """Give a fixed order of the samples for each seed. Samples in different orders add as independent ones."""
    generator = random.Random(str(seed))
    return np.argsort([generator.random() for _ in range(SAMPLES)]).astype(np.uint8)  # one is kept for every place


def sample_blocks(model: LifeModel, row_count: int) -> Iterator[slice]:
    """Divide this many rows into blocks that are sampled in turn, so that memory does not grow with their number."""
    block_size = max(_LIVES_PER_BLOCK // len(model.all_locations), 1)
    for start in range(0, row_count, block_size):
        yield slice(start, start + block_size)


def sample_rows(
    calibration: Calibration,
    model: LifeModel,
    loading: InferredLoading,
    history: PeakLoadHistory,
    rows: IntArray,
    places: IntArray | None = None,
) -> BandSamples:
    """Sample the stress and the life since installation at these rows of the series.

    An incomplete reading adds, to the last complete one, what a single coupon has grown since then.
    `places` numbers each row's pair on its bridge. The errors of different pairs are independent, but the strength of
    retardation is the same in all.
    """
    series = history.series
    complete_rows = series.latest(loading.complete)[rows]
    installations = series.first[rows]
    start = loading.tip_to_tip[:, installations]
    end = loading.tip_to_tip[:, complete_rows]
    stress, cycles = sample_loading(
        calibration,
        start,
        end,
        start_accuracy=series.accuracy[installations],
        end_accuracy=series.accuracy[complete_rows],
        centre=np.full(rows.size, model.curve.reference_stress_range),
    )
    has_complete_reading = complete_rows != installations
    cycles = cycles * has_complete_reading[:, None]  # an installation has seen no cycles
    _shuffle_by_place(places, stress, cycles)
    life = model.damage(stress, cycles)

    least_growth = (end - start).min(axis=0) / series.accuracy[complete_rows]
    strength = retardation_strengths(np.where(loading.known[rows], least_growth, 0))
    is_last_row = rows == series.last[rows]
    raised_life = history.raised_life(model, complete_rows, stress, cycles, strength, every_spell=is_last_row)

    incomplete = np.flatnonzero(complete_rows != rows)
    if incomplete.size:
        added_stress, added_cycles = _sample_one_coupon(
            calibration, series, loading, start_rows=complete_rows[incomplete], end_rows=rows[incomplete]
        )
        if places is not None:
            _shuffle_by_place(places[incomplete], added_stress, added_cycles)
        life[:, incomplete] += model.damage(added_stress, added_cycles)
        raised_added_stress = history.raised_at(rows[incomplete], added_stress, strength[incomplete])
        raised_life[:, incomplete] += model.damage(raised_added_stress, added_cycles)
    return BandSamples(stress, life, raised_life)


def _sample_one_coupon(
    calibration: Calibration, series: ReadingSeries, loading: InferredLoading, start_rows: IntArray, end_rows: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Sample the stress range and cycles from complete readings to incomplete ones, by the coupon that shows more."""
    spent = loading.spent[:, end_rows]
    unusable = spent | loading.shorter[:, end_rows] | np.isnan(series.tip_to_tip[:, end_rows])
    # With no sound coupon read, nothing shows that a broken one did not crack through by fatigue.
    may_have_cracked_through = spent & unusable.all(axis=0)
    start = loading.tip_to_tip[:, start_rows]
    end = np.where(may_have_cracked_through, calibration.longest_usable, loading.tip_to_tip[:, end_rows])

    coupon_cycles = cycles_of_each_coupon(calibration, start, end, loading.stress_range[end_rows])
    shows_more = np.arange(2)[:, None] == coupon_cycles.argmax(axis=0)
    stress, cycles = sample_loading(
        calibration,
        start,
        np.where(shows_more, end, np.nan),
        start_accuracy=series.accuracy[start_rows],
        end_accuracy=series.accuracy[end_rows],
        centre=loading.stress_range[end_rows],
    )
    order = shuffled_order(0)  # to be independent of the samples that these are added to
    return stress[..., order], cycles[..., order]


def retardation_strengths(least_growth: FloatArray) -> FloatArray:
    """Sample the strength w of the allowance for retardation. The result is shaped (rows, SAMPLES).

    `least_growth` is the growth of each row's slower crack, in accuracies.

    Cracks that have hardly grown are either young, or all but stopped by heavy loads. Their samples of the stress come
    mostly from the prior, and cannot show the light traffic that is slowed most. So w is 1 until the stress resolves,
    and then spreads out to its whole range. That is gradual, so that the band does not shrink from one day to the next.
    """
    spread = np.interp(least_growth, (RESOLVING_GROWTH, _WELL_RESOLVED_GROWTH), (0, 1))
    return np.asarray(1 - spread[:, None] * (1 - _STRENGTH_LEVELS))


def _shuffle_by_place(places: IntArray | None, stress: FloatArray, cycles: FloatArray) -> None:
    """Reorder the samples in place, so that a bridge's pairs are independent. Its first pair keeps its order."""
    if places is None:
        return
    later = np.flatnonzero(places)
    if later.size:
        orders = np.array([shuffled_order(place) for place in places[later].tolist()])
        stress[later] = stress[later[:, None], orders]
        cycles[later] = cycles[later[:, None], orders]


def sample_loading(
    calibration: Calibration,
    start: FloatArray,
    end: FloatArray,
    start_accuracy: FloatArray,
    end_accuracy: FloatArray,
    centre: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Sample the stress range and the cycles that grow the cracks from `start` to `end`.

    The lengths are tip to tip and shaped (2, rows), and both results are shaped (rows, SAMPLES).
    `centre` is the centre of the prior on the stress. An `end` of NaN leaves that coupon out.
    """
    trial_stress = centre[:, None] * np.exp(_GRID)
    log_cycles = []  # of each coupon, shaped (rows, trial stresses)
    variance = []  # of those, shaped (rows, 1)
    for coupon, coupon_start, read_end in zip(calibration.coupons, start, end, strict=True):
        unread = np.isnan(read_end)
        coupon_end = np.where(unread, coupon_start, read_end)

        # At the central stress: the cycles, and their error from reading the two lengths.
        start_error = start_accuracy / growth_rate(coupon, centre, coupon_start)
        end_error = end_accuracy / growth_rate(coupon, centre, coupon_end)
        # An accuracy of ±x is a uniform error, with a standard deviation of x / √3.
        reading_sd = np.hypot(start_error, end_error) / math.sqrt(3)
        log_mean, log_sd = _positive_lognormal(cycles_between(coupon, coupon_start, coupon_end, centre) / reading_sd)

        # The growth law carries those cycles from the central stress to each trial stress.
        grown_end = np.maximum(coupon_end, coupon_start * _LEAST_LENGTH_FACTOR)
        trial_cycles = cycles_between(coupon, coupon_start[:, None], grown_end[:, None], trial_stress)
        offset = log_mean + np.log(reading_sd / cycles_between(coupon, coupon_start, grown_end, centre))
        log_cycles.append(np.log(trial_cycles) + offset[:, None])
        variance.append(np.where(unread, _UNREAD_VARIANCE, calibration.scatter**2 + log_sd**2)[:, None])

    # The gap between the two coupons, and their generalised least-squares mean.
    covariance = calibration.scatter_correlation * calibration.scatter**2
    gap = log_cycles[0] - log_cycles[1]
    gap_variance = variance[0] + variance[1] - 2 * covariance
    mean_log_cycles = log_cycles[0] - (variance[0] - covariance) / gap_variance * gap
    sd_log_cycles = np.sqrt((variance[0] * variance[1] - covariance**2) / gap_variance)

    log_weight = -0.5 * (gap**2 / gap_variance + (_GRID / PRIOR_SD) ** 2)
    # As in the inversion, the upper root's side counts only within the ΔK limits.
    on_upper_side = np.diff(gap, axis=1, prepend=np.inf) > 0
    past_limit = toughness_used(calibration, trial_stress, end[0, :, None], end[1, :, None]) > 1
    log_weight[on_upper_side & past_limit] = -np.inf

    log_stress, log_cycles_at_stress = _sample_grid(log_weight, mean_log_cycles)
    stress = centre[:, None] * np.exp(log_stress)
    cycles = np.exp(log_cycles_at_stress + sd_log_cycles * NORMAL_SCORES)
    return stress, cycles


def _sample_grid(log_weight: FloatArray, log_cycles: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Take equally likely values of ln(stress / centre) from the weighted grid, and `log_cycles` at each of them."""
    row_count = len(log_weight)
    weight = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
    cumulative = np.zeros((row_count, _GRID_EDGES.size))
    np.cumsum(weight / weight.sum(axis=1, keepdims=True), axis=1, out=cumulative[:, 1:])

    log_stress = np.empty((row_count, SAMPLES))
    log_cycles_at_stress = np.empty((row_count, SAMPLES))
    for row in range(row_count):
        log_stress[row] = np.interp(_LEVELS, cumulative[row], _GRID_EDGES)
        log_cycles_at_stress[row] = np.interp(log_stress[row], _GRID, log_cycles[row])
    return log_stress, log_cycles_at_stress


def _positive_lognormal(measured: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Give the mean and the SD of ln(x), for a positive x that was measured with an error of SD 1.

    The lognormal has the 5 % and 95 % points of the normal distribution cut off at zero.
    """
    table = _truncated_normal_table()
    measured = np.maximum(measured, table.means[0])
    log_low = np.log(measured + np.interp(measured, table.means, table.low_offsets))
    log_high = np.log(measured + np.interp(measured, table.means, table.high_offsets))
    return (log_low + log_high) / 2, (log_high - log_low) / (2 * _Z95)


class _TruncatedNormalTable(NamedTuple):
    """How far from its mean a normal distribution of SD 1 has its 5 % and 95 % points, once it is cut off at zero."""

    means: FloatArray
    low_offsets: FloatArray
    high_offsets: FloatArray


@cache
def _truncated_normal_table() -> _TruncatedNormalTable:
    means = np.linspace(-4, 6, 201)

    def offsets(share_above: float) -> FloatArray:
        return np.array([-_NORMAL.inv_cdf(share_above * _NORMAL.cdf(mean)) for mean in means])

    return _TruncatedNormalTable(means, low_offsets=offsets(0.95), high_offsets=offsets(0.05))
