"""The uncertainty of an inversion, as a fixed set of equally likely samples. Inches and ksi.

At a trial stress each coupon implies a number of cycles. Their logarithms err by the coupons' correlated
scatter and by the reading error at both ends of the growth. The difference between the two, with a weak prior,
weights a grid of trial stresses; their generalised least-squares mean gives the cycles at each. The samples
are a lattice over those two distributions, so nothing is random and the same records give the same band.
"""

import math
import random
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.solver.calibration import RESOLVING_GROWTH, Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.delta_k_limits import toughness_used
from fli_app.solver.growth import cycles_between, growth_rate
from fli_app.solver.loading import InferredLoading, cycles_of_each
from fli_app.solver.retardation import PeakLoadHistory

SAMPLES = 251
PRIOR_SD = 0.35  # of ln(stress), about the reference stress
_LATTICE_STEP = 104
_STRENGTH_STEP = 32
_TAIL = 12  # the sample at 5 %: (12 + ½) / 251
_GRID = np.linspace(-2.1, 1.4, 88)  # ln(stress / centre of the prior)
_GRID_EDGES = np.append(_GRID, 2 * _GRID[-1] - _GRID[-2]) - (_GRID[1] - _GRID[0]) / 2
_NORMAL = NormalDist()
_Z95 = _NORMAL.inv_cdf(0.95)
_LEVELS = (np.arange(SAMPLES) + 0.5) / SAMPLES
NORMAL_SCORES = np.array([_NORMAL.inv_cdf(p) for p in _LEVELS])[(np.arange(SAMPLES) * _LATTICE_STEP + 52) % SAMPLES]
# The w of the allowance for retardation. Of all steps, this one spreads the three dimensions most evenly (by the
# lattice's worst-case error, P2).
_STRENGTHS = _LEVELS[(np.arange(SAMPLES) * _STRENGTH_STEP + SAMPLES // 2) % SAMPLES]
_WELL_RESOLVED = 8  # accuracies of growth
_UNREAD = 1e12  # the variance of a coupon that says nothing


class Band(NamedTuple):
    """An estimate inside its 90 % band."""

    estimate: float
    low: float
    high: float


class BandArrays(NamedTuple):
    """`Band`, for arrays."""

    estimate: FloatArray
    low: FloatArray
    high: FloatArray

    def single(self) -> Band:
        """Of arrays that have no axis."""
        return Band(*map(float, self))

    def each(self) -> list[Band | None]:
        """Those of a one-dimensional array, with None where the estimate is not known."""
        rows = zip(*(values.tolist() for values in self), strict=True)
        return [None if math.isnan(row[0]) else Band(*row) for row in rows]


class BandSamples(NamedTuple):
    stress_range: FloatArray  # (rows, SAMPLES)
    life: FloatArray  # (sites, rows, SAMPLES)
    raised_life: FloatArray  # the same with the allowance for retardation


def bands(estimate: FloatArray, samples: FloatArray, upper_samples: FloatArray | None = None) -> BandArrays:
    """The 5 % and 95 % points along the last axis, widened to hold the estimate.

    The 95 % point comes from `upper_samples` where those are given.
    """
    ordered = np.sort(samples, axis=-1)
    upper = ordered if upper_samples is None else np.sort(upper_samples, axis=-1)
    return BandArrays(estimate, np.minimum(ordered[..., _TAIL], estimate), np.maximum(upper[..., -1 - _TAIL], estimate))


def high_end(estimate: FloatArray, samples: FloatArray) -> FloatArray:
    """The high end of `bands` alone."""
    return np.asarray(np.maximum(np.sort(samples, axis=-1)[..., -1 - _TAIL], estimate))


def on_safe_side(estimate: FloatArray, samples: FloatArray) -> FloatArray:
    """The samples, lifted until their median is no lower than the estimate.

    A life figure that rests on one coupon, or on earlier readings, then keeps its margin.
    """
    return np.asarray(samples + np.maximum(estimate - median(samples), 0)[..., None])


def median(samples: FloatArray) -> FloatArray:
    return np.sort(samples, axis=-1)[..., SAMPLES // 2]


@cache
def shuffle(index: int) -> IntArray:
    """A fixed order of the samples for each index. Samples in different orders add as independent ones."""
    draw = random.Random(str(index)).random
    return np.argsort([draw() for _ in range(SAMPLES)])


def sample_rows(
    calibration: Calibration,
    model: LifeModel,
    loading: InferredLoading,
    history: PeakLoadHistory,
    rows: IntArray,
    places: IntArray | None = None,
) -> BandSamples:
    """Stress and life since installation at these rows.

    An incomplete reading adds, to the last complete one, what a single coupon has grown since then.
    `places` numbers each row's pair on its bridge. The errors of different pairs are independent, but the strength of
    retardation is the same in all.
    """
    series = history.series
    base = series.latest(loading.complete)[rows]
    first = series.first[rows]
    centre = np.full(rows.size, model.curve.reference_stress_range)
    lengths = loading.tip_to_tip
    stress, cycles = sample_loading(
        calibration, lengths[:, first], lengths[:, base], series.accuracy[first], series.accuracy[base], centre
    )
    cycles = cycles * (base != first)[:, None]
    _shuffle_by_place(places, stress, cycles)
    life = model.damage(stress, cycles)
    least_growth = (lengths[:, base] - lengths[:, first]).min(axis=0) / series.accuracy[base]
    strength = strengths(np.where(loading.known[rows], least_growth, 0))
    raised_life = history.raised_life(model, base, stress, cycles, strength)

    if (partial := np.flatnonzero(base != rows)).size:
        rows, base = rows[partial], base[partial]
        # With no sound coupon read, nothing shows that a broken one did not crack through by fatigue.
        spent = loading.spent[:, rows]
        blind = (spent | loading.shorter[:, rows] | np.isnan(series.tip_to_tip[:, rows])).all(axis=0)
        end = np.where(spent & blind, calibration.longest_usable, lengths[:, rows])
        since = cycles_of_each(calibration, lengths[:, base], end, loading.stress_range[rows])
        end = np.where(np.arange(2)[:, None] == since.argmax(axis=0), end, np.nan)
        added = sample_loading(
            calibration, lengths[:, base], end, series.accuracy[base], series.accuracy[rows], loading.stress_range[rows]
        )
        added_stress, added_cycles = (samples[..., shuffle(0)] for samples in added)
        _shuffle_by_place(None if places is None else places[partial], added_stress, added_cycles)
        life[:, partial] += model.damage(added_stress, added_cycles)
        raised_life[:, partial] += model.damage(history.raised_at(rows, added_stress, strength[partial]), added_cycles)
    return BandSamples(stress, life, raised_life)


def strengths(least_growth: FloatArray) -> FloatArray:
    """Samples of the allowance's w, shaped (rows, SAMPLES). Give the growth of each row's slower crack, in accuracies.

    Cracks that have hardly grown are either young, or all but stopped by heavy loads. Their samples of the stress come
    mostly from the prior, and cannot show the light traffic that is slowed most. So w is 1 until the stress resolves,
    and then spreads out to its whole range. That is gradual, so that the band does not shrink from one day to the next.
    """
    spread = np.interp(least_growth, (RESOLVING_GROWTH, _WELL_RESOLVED), (0, 1))
    return np.asarray(1 - spread[:, None] * (1 - _STRENGTHS))


def _shuffle_by_place(places: IntArray | None, stress: FloatArray, cycles: FloatArray) -> None:
    """In place. Those of a bridge's first pair keep their order."""
    if places is None:
        return
    for place in set(places.tolist()) - {0}:
        here, order = places == place, shuffle(place)
        stress[here] = stress[here][..., order]
        cycles[here] = cycles[here][..., order]


def sample_loading(
    calibration: Calibration,
    start: FloatArray,
    end: FloatArray,
    start_accuracy: FloatArray,
    end_accuracy: FloatArray,
    centre: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """Samples of stress range and cycles, each (rows, SAMPLES), for growth from `start` to `end`, each (2, rows).

    `centre` is the centre of the prior on the stress. An `end` of NaN leaves that coupon out.
    """
    trial = centre[:, None] * np.exp(_GRID)
    log_cycles, variance = [], []
    for coupon, was, now in zip(calibration.coupons, start, end, strict=True):
        unread = np.isnan(now)
        now = np.where(unread, was, now)
        # An accuracy of ±x is a uniform error, with a standard deviation of x / √3.
        noise = np.hypot(
            start_accuracy / growth_rate(coupon, centre, was), end_accuracy / growth_rate(coupon, centre, now)
        ) / math.sqrt(3)
        log_mean, log_sd = _positive_lognormal(cycles_between(coupon, was, now, centre) / noise)
        longer = np.maximum(now, was * 1.001)
        shape = cycles_between(coupon, was[:, None], longer[:, None], trial)
        offset = log_mean + np.log(noise / cycles_between(coupon, was, longer, centre))
        log_cycles.append(np.log(shape) + offset[:, None])
        variance.append(np.where(unread, _UNREAD, calibration.scatter**2 + log_sd**2)[:, None])

    covariance = calibration.scatter_correlation * calibration.scatter**2
    gap = log_cycles[0] - log_cycles[1]
    gap_variance = variance[0] + variance[1] - 2 * covariance
    mean = log_cycles[0] - (variance[0] - covariance) / gap_variance * gap
    spread = np.sqrt((variance[0] * variance[1] - covariance**2) / gap_variance)

    log_weight = -0.5 * (gap**2 / gap_variance + (_GRID / PRIOR_SD) ** 2)
    # As in the inversion, the upper root's side counts only within the ΔK limits.
    upper_side = np.diff(gap, axis=1, prepend=np.inf) > 0
    log_weight[upper_side & (toughness_used(calibration, trial, end[0, :, None], end[1, :, None]) > 1)] = -np.inf
    weight = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
    cumulative = np.zeros((centre.size, _GRID_EDGES.size))
    np.cumsum(weight / weight.sum(axis=1, keepdims=True), axis=1, out=cumulative[:, 1:])

    log_stress, log_mean = np.empty((2, centre.size, SAMPLES))
    for row in range(centre.size):
        log_stress[row] = np.interp(_LEVELS, cumulative[row], _GRID_EDGES)
        log_mean[row] = np.interp(log_stress[row], _GRID, mean[row])
    return centre[:, None] * np.exp(log_stress), np.exp(log_mean + spread * NORMAL_SCORES)


def _positive_lognormal(measured: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Mean and SD of ln(x) for a positive x that was measured with an error of SD 1.

    The lognormal has the 5 % and 95 % points of the normal distribution cut off at zero.
    """
    knots, below, above = _cut_normal()
    measured = np.maximum(measured, knots[0])
    low, high = (np.log(measured + np.interp(measured, knots, side)) for side in (below, above))
    return (low + high) / 2, (high - low) / (2 * _Z95)


@cache
def _cut_normal() -> tuple[FloatArray, FloatArray, FloatArray]:
    knots = np.linspace(-4, 6, 201)
    below, above = (np.array([-_NORMAL.inv_cdf(left * _NORMAL.cdf(z)) for z in knots]) for left in (0.95, 0.05))
    return knots, below, above
