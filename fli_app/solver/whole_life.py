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

    Each of these is one part of a bridge's life, and the first axis runs over the parts. Every field adds up, so the
    sum of several parts is a part too. The logged traffic is a floor under a part's life, and under each sample.
    """

    life: FloatArray  # (parts, locations), with that floor
    site_life: FloatArray  # at the coupon site, by the coupons alone
    crossings: FloatArray  # that use the `site_life`, at the median of the stress where that is not resolved
    resolved_count: FloatArray  # how many of the pairs resolve the stress
    coupon_samples: FloatArray  # (parts, locations, SAMPLES), of the life by the coupons alone
    floored_samples: FloatArray  # the same with the floor
    raised_samples: FloatArray  # the same with the allowance for retardation, and no floor
    crossing_samples: FloatArray  # (parts, SAMPLES)

    def put(self, index: IntArray, parts: "PairContributions") -> None:
        """Replace the parts at these indices."""
        for values, new_values in zip(self, parts, strict=True):
            values[index] = new_values

    def scale_lives(self, shares: FloatArray) -> None:
        """Multiply each part's lives by these shares, shaped (parts, locations). The coupon site's must be 1."""
        self.life[:] *= shares
        for samples in (self.coupon_samples, self.floored_samples, self.raised_samples):
            samples *= shares[..., None]

    def add(self, parts: "PairContributions", owners: IntArray) -> None:
        """Add each of `parts` to the one of these that `owners` gives for it. `owners` must not fall."""
        first_parts = np.flatnonzero(np.diff(owners, prepend=-1))
        each_has_one_part = first_parts.size == owners.size
        for totals, values in zip(self, parts, strict=True):
            totals[owners[first_parts]] += values if each_has_one_part else np.add.reduceat(values, first_parts)


class LifeSamples(NamedTuple):
    """Whole lives, shaped (totals, locations), and their samples, shaped (totals, locations, SAMPLES)."""

    life: FloatArray
    floored: FloatArray  # the low end of the band comes from these
    safe: FloatArray  # on the safe side
    raised: FloatArray  # the same with the allowance for retardation. The high end comes from these

    def at_worst_location(self) -> tuple[BandArrays, FloatArray]:
        """Give the band at the worst location, and where it would end without the allowance."""
        worst = bands(self.life.max(axis=1), self.floored.max(axis=1), self.raised.max(axis=1))
        return worst, np.minimum(high_end(worst.estimate, self.safe.max(axis=1)), worst.high)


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
    # (totals, locations): of all that the coupons measured, the share in the life. It is 1 unless a part is new.
    share_on_present_part: FloatArray


def measure_parts(
    calibration: Calibration,
    model: LifeModel,
    loading: InferredLoading,
    history: PeakLoadHistory,
    lives: tuple[FloatArray, FloatArray],
    rows: IntArray,
    places: IntArray,
) -> tuple[PairContributions, FloatArray]:
    """Measure the parts that end at these rows of the series. `places` numbers each one's pair on its bridge.

    `lives` are those by the coupons and by the traffic log, each shaped (locations, rows of the series).
    With the parts comes the stress range of each, which is the median of its samples where it is not resolved.
    """
    samples = sample_rows(calibration, model, loading, history, rows=rows, places=places)
    coupon_life, logged_life = (life[:, rows].T for life in lives)
    coupon_samples = samples.life.swapaxes(0, 1)
    stress_range = np.where(loading.known[rows], loading.stress_range[rows], median(samples.stress_range))
    parts = PairContributions(
        life=np.maximum(coupon_life, logged_life),
        site_life=coupon_life[:, 0],
        crossings=coupon_life[:, 0] / model.curve.damage(stress_range, 1.0),
        resolved_count=loading.known[rows].astype(float),
        coupon_samples=coupon_samples,
        floored_samples=np.maximum(coupon_samples, logged_life[..., None]),
        raised_samples=samples.raised_life.swapaxes(0, 1),
        crossing_samples=coupon_samples[:, 0] / model.curve.damage(samples.stress_range, 1.0),
    )
    return parts, stress_range


def empty_parts(model: LifeModel, count: int) -> PairContributions:
    """Give this many parts that have measured nothing."""
    lives = (count, len(model.all_locations))
    return PairContributions(
        life=np.zeros(lives),
        site_life=np.zeros(count),
        crossings=np.zeros(count),
        resolved_count=np.zeros(count),
        coupon_samples=np.zeros((*lives, SAMPLES)),
        floored_samples=np.zeros((*lives, SAMPLES)),
        raised_samples=np.zeros((*lives, SAMPLES)),
        crossing_samples=np.zeros((count, SAMPLES)),
    )


def add_earlier_pairs(parts: PairContributions, ends_pair: BoolArray, earlier: PairContributions) -> None:
    """Add to each of one bridge's consecutive `parts` all that the pairs before its own have measured.

    `ends_pair` marks the parts that are a pair's last. `earlier` is one part: the sum of the pairs that ended before
    these. It is brought up to date for the parts that follow.
    """
    pairs_ended_before: IntArray = np.cumsum(ends_pair) - ends_pair
    for values, earlier_total in zip(parts, earlier, strict=True):
        running_totals = np.concatenate([earlier_total, values[ends_pair]])
        for count in range(1, len(running_totals)):  # faster than cumsum along a short first axis
            running_totals[count] += running_totals[count - 1]
        values += running_totals[pairs_ended_before]
        earlier_total[0] = running_totals[-1]


def life_samples_of(totals: PairContributions, service: FloatArray) -> LifeSamples:
    """Add the service to what the pairs measured. It is the life that no coupons saw, shaped (totals, locations)."""
    life = totals.life + service
    floored = totals.floored_samples + service[..., None]
    # The high end comes from samples on the safe side, plus what the allowance adds to those of the coupons.
    safe = np.maximum(on_safe_side(life, totals.coupon_samples + service[..., None]), floored)
    raised = safe + (totals.raised_samples - totals.coupon_samples)
    return LifeSamples(life, floored, safe, raised)


def whole_life_of(model: LifeModel, totals: PairContributions, service: FloatArray) -> WholeLife:
    """Work out whole lives, from the sum of each one's pairs and from its service, shaped (totals, locations)."""
    curve = model.curve
    samples = life_samples_of(totals, service)
    worst, high_without_allowance = samples.at_worst_location()
    if model.locations:
        by_location = bands(samples.life, samples.floored, samples.raised)
    else:
        by_location = BandArrays(worst.estimate[:, None], worst.low[:, None], worst.high[:, None])

    # The loading is that of the coupon site, which is the first location. Its stress is the one that does the same
    # damage in the same crossings.
    resolved = totals.resolved_count > 0
    site_samples = totals.coupon_samples[:, 0]
    stress = curve.equivalent_stress(totals.site_life, totals.crossings)
    stress_samples = curve.equivalent_stress(site_samples, totals.crossing_samples)

    # What the allowance multiplies the life at the coupon site by.
    life_allowance = np.divide(
        totals.raised_samples[:, 0], site_samples, out=np.ones_like(stress_samples), where=site_samples > 0
    )
    return WholeLife(
        life=worst,
        high_without_allowance=high_without_allowance,
        life_by_location=by_location,
        stress_range=bands(np.where(resolved, stress, np.nan), stress_samples),
        crossings=bands(np.where(resolved, totals.crossings, np.nan), totals.crossing_samples),
        service=service,
        life_samples=samples.safe,
        raised_samples=samples.raised,
        stress_samples=np.where(np.isnan(stress_samples), curve.reference_stress_range, stress_samples),
        stress_allowance=life_allowance ** (1 / curve.exponent),
        share_on_present_part=np.ones_like(service),
    )
