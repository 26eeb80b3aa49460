"""A bridge's whole life: what successive coupon pairs measured, plus service that no coupons saw."""

from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.solver.band import SAMPLES, BandArrays, bands, high_end, median, on_safe_side, sample_rows
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.inferred_loading import InferredLoading
from fli_app.solver.retardation import PeakLoadHistory


class PairContributions(NamedTuple):
    """What pairs measured, each from its installation to some reading.

    Each of these is one part of a bridge's life, and the first axis runs over the parts.
    """

    life: FloatArray  # (parts, locations), by the coupons alone
    logged_life: FloatArray  # (parts, locations), Miner's sum of the logged traffic
    stress_range: FloatArray  # the median of its samples where it is not resolved
    resolved: BoolArray
    life_samples: FloatArray  # (parts, locations, SAMPLES)
    raised_samples: FloatArray  # the same with the allowance for retardation
    stress_samples: FloatArray  # (parts, SAMPLES)

    def take(self, index: IntArray) -> "PairContributions":
        """Select or reorder the parts."""
        return PairContributions._make(values[index] for values in self)


class WholeLife(NamedTuple):
    """Totals of life, with their bands. The first axis runs over the totals, such as the bridges of a fleet.

    Stress and crossings are those that the coupons saw, and are NaN if no pair resolves them.
    The high end of each life has the allowance for retardation in it.
    """

    life: BandArrays  # at the worst location
    high_without_allowance: FloatArray
    life_by_location: BandArrays  # (totals, locations)
    stress_range: BandArrays
    crossings: BandArrays
    service: FloatArray  # (totals, locations), the part of the life that no coupons saw
    life_samples: FloatArray  # (totals, locations, SAMPLES), on the safe side
    raised_samples: FloatArray  # the same with the allowance
    stress_samples: FloatArray
    stress_allowance: FloatArray  # what the allowance multiplies each of the `stress_samples` by


def measure_parts(
    calibration: Calibration,
    model: LifeModel,
    loading: InferredLoading,
    history: PeakLoadHistory,
    lives: tuple[FloatArray, FloatArray],
    rows: IntArray,
    places: IntArray,
) -> PairContributions:
    """Measure the parts that end at these rows of the series. `places` numbers each one's pair on its bridge.

    `lives` are those by the coupons and by the traffic log, each shaped (locations, rows of the series).
    """
    samples = sample_rows(calibration, model, loading, history, rows=rows, places=places)
    coupon_life, logged_life = lives
    return PairContributions(
        life=coupon_life[:, rows].T,
        logged_life=logged_life[:, rows].T,
        stress_range=np.where(loading.known[rows], loading.stress_range[rows], median(samples.stress_range)),
        resolved=loading.known[rows],
        life_samples=samples.life.swapaxes(0, 1),
        raised_samples=samples.raised_life.swapaxes(0, 1),
        stress_samples=samples.stress_range,
    )


def add_up_parts(model: LifeModel, parts: PairContributions, owners: IntArray, service: FloatArray) -> WholeLife:
    """Add up the parts and the service into whole lives.

    `owners` gives the index of the total that each part belongs to, and must not fall. `service` is the life that no
    coupons saw, shaped (totals, locations).
    """
    curve = model.curve
    total_count = len(service)
    first_parts = np.flatnonzero(np.diff(owners, prepend=-1))
    totals_with_parts = owners[first_parts]
    each_has_one_part = first_parts.size == owners.size == total_count

    def total(values: FloatArray) -> FloatArray:
        """Sum the values of each total's parts."""
        if each_has_one_part:
            return values
        sums = np.zeros((total_count, *values.shape[1:]))
        if first_parts.size:
            sums[totals_with_parts] = np.add.reduceat(values, first_parts)
        return sums

    def equivalent_loading(life: FloatArray, stress: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Give the one stress that does the same damage in the same crossings, and those crossings."""
        crossings = total(life / curve.damage(stress, 1.0))
        return curve.equivalent_stress(total(life), crossings), crossings

    # The loading is that of the coupon site, which is the first location.
    resolved = total(parts.resolved.astype(float)) > 0
    stress, crossings = equivalent_loading(parts.life[:, 0], parts.stress_range)
    stress_samples, crossing_samples = equivalent_loading(parts.life_samples[:, 0], parts.stress_samples)

    # The logged traffic is a floor under each part's life, and under each of its samples.
    life = total(np.maximum(parts.life, parts.logged_life)) + service
    floored_samples = total(np.maximum(parts.life_samples, parts.logged_life[..., None])) + service[..., None]

    # The high end comes from samples on the safe side, plus what the allowance adds to those of the coupons.
    coupon_samples = total(parts.life_samples)
    raised_coupon_samples = total(parts.raised_samples)
    safe_samples = np.maximum(on_safe_side(life, coupon_samples + service[..., None]), floored_samples)
    raised_samples = safe_samples + (raised_coupon_samples - coupon_samples)

    by_location = bands(life, floored_samples, raised_samples)
    if len(model.all_locations) == 1:
        worst = BandArrays(by_location.estimate[:, 0], by_location.low[:, 0], by_location.high[:, 0])
    else:
        worst = bands(life.max(axis=1), floored_samples.max(axis=1), raised_samples.max(axis=1))

    # What the allowance multiplies the life at the coupon site by.
    life_allowance = np.divide(
        raised_coupon_samples[:, 0],
        coupon_samples[:, 0],
        out=np.ones_like(stress_samples),
        where=coupon_samples[:, 0] > 0,
    )
    return WholeLife(
        life=worst,
        high_without_allowance=np.minimum(high_end(worst.estimate, safe_samples.max(axis=1)), worst.high),
        life_by_location=by_location,
        stress_range=bands(np.where(resolved, stress, np.nan), stress_samples),
        crossings=bands(np.where(resolved, crossings, np.nan), crossing_samples),
        service=service,
        life_samples=safe_samples,
        raised_samples=raised_samples,
        stress_samples=np.where(np.isnan(stress_samples), curve.reference_stress_range, stress_samples),
        stress_allowance=life_allowance ** (1 / curve.exponent),
    )


def no_parts(model: LifeModel) -> PairContributions:
    """Give the contributions of no pairs, in shapes that can be joined to others of this model."""
    lives = np.empty((0, len(model.all_locations)))
    life_samples = np.empty((0, len(model.all_locations), SAMPLES))
    return PairContributions(
        life=lives,
        logged_life=lives,
        stress_range=np.empty(0),
        resolved=np.empty(0, bool),
        life_samples=life_samples,
        raised_samples=life_samples,
        stress_samples=np.empty((0, SAMPLES)),
    )


def join_parts(contributions: list[PairContributions]) -> PairContributions:
    """Put the parts of several contributions one after another."""
    arrays_by_field = zip(*contributions, strict=True)
    return PairContributions._make(np.concatenate(arrays) for arrays in arrays_by_field)
