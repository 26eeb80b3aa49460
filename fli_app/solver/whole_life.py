"""A bridge's whole life: what successive coupon pairs measured, plus service that no coupons saw."""

from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.solver.band import SAMPLES, BandArrays, bands, high_end, median, on_safe_side, sample_rows
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.loading import InferredLoading
from fli_app.solver.retardation import PeakLoadHistory


class PairContributions(NamedTuple):
    """What pairs measured from their installation to some reading. The first axis runs over the parts."""

    life: FloatArray  # (parts, sites), by the coupons alone
    logged_life: FloatArray  # (parts, sites), Miner's sum of the logged traffic
    stress_range: FloatArray  # the median of its samples where it is not resolved
    resolved: BoolArray
    life_samples: FloatArray  # (parts, sites, SAMPLES)
    raised_samples: FloatArray  # the same with the allowance for retardation
    stress_samples: FloatArray  # (parts, SAMPLES)

    def take(self, index: IntArray) -> "PairContributions":
        return PairContributions._make(values[index] for values in self)


class WholeLife(NamedTuple):
    """The first axis runs over the totals. Stress and crossings are the coupons', NaN if none resolves them.

    The high end of each life has the allowance for retardation in it.
    """

    life: BandArrays  # at the worst site
    high_without_allowance: FloatArray
    site_life: BandArrays  # (totals, sites)
    stress_range: BandArrays
    crossings: BandArrays
    service: FloatArray  # (totals, sites), the part of the life that no coupons saw
    life_samples: FloatArray  # (totals, sites, SAMPLES), on the safe side
    raised_samples: FloatArray  # the same with the allowance
    stress_samples: FloatArray
    stress_allowance: FloatArray  # what the allowance multiplies each of the `stress_samples` by


def measure(
    calibration: Calibration,
    model: LifeModel,
    loading: InferredLoading,
    history: PeakLoadHistory,
    lives: tuple[FloatArray, FloatArray],
    rows: IntArray,
    places: IntArray,
) -> PairContributions:
    """The parts that end at `rows`. `places` numbers each one's pair on its bridge.

    `lives` are those by the coupons and by the traffic log, each shaped (sites, rows of the series).
    """
    samples = sample_rows(calibration, model, loading, history, rows, places)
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


def add_up(model: LifeModel, parts: PairContributions, owners: IntArray, service: FloatArray) -> WholeLife:
    """Add each part to the total that `owners` names, which must not fall. `service` is (totals, sites)."""
    curve = model.curve
    heads = np.flatnonzero(np.diff(owners, prepend=-1))
    having = owners[heads]

    def total(values: FloatArray) -> FloatArray:
        if heads.size == owners.size == len(service):
            return values
        sums = np.zeros((len(service), *values.shape[1:]))
        if heads.size:
            sums[having] = np.add.reduceat(values, heads)
        return sums

    def equivalent(life: FloatArray, stress: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The one stress that does the same damage in the same crossings, and the crossings at it."""
        cycles = total(life / curve.damage(stress, 1.0))
        return curve.equivalent_stress(total(life), cycles), cycles

    resolved = total(parts.resolved.astype(float)) > 0
    stress, crossings = np.where(resolved, equivalent(parts.life[:, 0], parts.stress_range), np.nan)
    stress_samples, crossing_samples = equivalent(parts.life_samples[:, 0], parts.stress_samples)

    # The logged traffic is a floor under each part's life, and under each of its samples.
    life = total(np.maximum(parts.life, parts.logged_life)) + service
    measured = total(parts.life_samples)
    floored = total(np.maximum(parts.life_samples, parts.logged_life[..., None])) + service[..., None]
    safe = np.maximum(on_safe_side(life, measured + service[..., None]), floored)
    raised = total(parts.raised_samples)
    upper = safe + (raised - measured)

    site_life = bands(life, floored, upper)
    if len(model.sites) == 1:
        worst = BandArrays(*(values[:, 0] for values in site_life))
    else:
        worst = bands(life.max(axis=1), floored.max(axis=1), upper.max(axis=1))
    life_allowance = np.divide(raised[:, 0], measured[:, 0], out=np.ones_like(stress_samples), where=measured[:, 0] > 0)
    return WholeLife(
        life=worst,
        high_without_allowance=np.minimum(high_end(worst.estimate, safe.max(axis=1)), worst.high),
        site_life=site_life,
        stress_range=bands(stress, stress_samples),
        crossings=bands(crossings, crossing_samples),
        service=service,
        life_samples=safe,
        raised_samples=upper,
        stress_samples=np.where(np.isnan(stress_samples), curve.reference_stress_range, stress_samples),
        stress_allowance=life_allowance ** (1 / curve.exponent),
    )


def no_parts(model: LifeModel) -> PairContributions:
    lives = np.empty((0, len(model.sites)))
    samples = np.empty((0, len(model.sites), SAMPLES))
    return PairContributions(lives, lives, np.empty(0), np.empty(0, bool), samples, samples, np.empty((0, SAMPLES)))


def join(several: list[PairContributions]) -> PairContributions:
    return PairContributions(*(np.concatenate(values) for values in zip(*several, strict=True)))
