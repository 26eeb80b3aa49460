"""How long a bridge and its coupons will last if they go on being used as they have been."""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.solver.band import NORMAL_SCORES, BandArrays, bands, median, shuffle
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.growth import cycles_between
from fli_app.solver.series import ReadingSeries
from fli_app.solver.whole_life import WholeLife

RECENT_LIFE = 0.10  # the recent pace is taken over this much life, which reading error alone cannot give
SHORTEST_INTERVAL = 7  # days
_MEASURABLE_LIFE = 0.05


class UsageHistory(NamedTuple):
    """Life at the coupon site over time, for each pair or, added up, for each bridge."""

    life: FloatArray
    dated_life: FloatArray  # the part between the first and the last known date
    days: FloatArray
    recent_pace: FloatArray  # life a day over the latest `RECENT_LIFE`; else NaN
    recent_stress: FloatArray


class RemainingLife(NamedTuple):
    """From the last reading on. Days are NaN where the pace of use is not known; both are infinite for never."""

    crossings: BandArrays
    days: BandArrays


class TrafficSamples(NamedTuple):
    """Equally likely stress ranges, each with its crossings a day."""

    stress_range: FloatArray
    per_day: FloatArray


class ForecastTraffic(NamedTuple):
    """What one bridge is forecast to carry, at the coupon site. Crossings a day are NaN where they are not known.

    The `raised` samples have the allowance for retardation in them.
    """

    stress_range: float
    per_day: float
    inferred: TrafficSamples
    raised: TrafficSamples


class _Samples(NamedTuple):
    """Of each bridge: (bridges, SAMPLES) for the stress, and (bridges, sites, SAMPLES) for the lives."""

    stress: FloatArray
    life: FloatArray
    measured: FloatArray  # the life that coupons saw
    each: FloatArray  # the life that one more crossing uses

    @classmethod
    def of(cls, model: LifeModel, stress: FloatArray, life: FloatArray, service: FloatArray) -> "_Samples":
        return cls(stress, life, life - service[..., None], model.damage(stress, 1.0).swapaxes(0, 1))

    def until(self, threshold: float) -> tuple[FloatArray, FloatArray]:
        """The crossings until the worst site reaches it, and the same as a multiple of the life measured so far."""
        left = threshold - self.life
        return _ratio(left, self.each).min(axis=1), _ratio(left, self.measured).min(axis=1)


def pair_use(series: ReadingSeries, life: FloatArray, stress: FloatArray, last: IntArray, today: int) -> UsageHistory:
    """The use under each pair. `last` holds the last row of every pair of the series, `stress` its recent stress."""
    day = np.minimum(series.day, today)  # a date in the future must not slow the pace down
    first = series.first[last]
    dated = np.minimum(first + np.isnan(day[first]), last)
    final = series.last
    recent = np.maximum(series.latest((life[final] - life >= RECENT_LIFE) & (day < day[final]))[last], dated)
    rise, days = life[last] - life[recent], day[last] - day[recent]
    pace = rise / np.where((rise >= RECENT_LIFE) & (days > 0), days, np.nan)
    return UsageHistory(
        life[last],
        life[last] - life[dated],
        np.maximum(np.nan_to_num(day[last] - day[dated]), 0),
        pace,
        np.where(life[last] > 0, stress, np.nan),
    )


class Forecasts:
    """The forecasts of several bridges of one type.

    The pace is the faster of the mean and the recent one; the late end of a band takes the slower.
    Likewise `stress` is the higher of the mean and the recent one.
    The allowance for retardation brings the early end of a band forward, and leaves the late end as it is.
    """

    def __init__(self, model: LifeModel, whole: WholeLife, use: UsageHistory) -> None:
        self._model, self._whole = model, whole
        usual = np.where(
            np.isnan(whole.stress_range.estimate), median(whole.stress_samples), whole.stress_range.estimate
        )
        self.stress = np.fmax(usual, use.recent_stress)
        stress_samples = whole.stress_samples * (self.stress / usual)[:, None]
        self._inferred = _Samples.of(model, stress_samples, whole.life_samples, whole.service)
        self._raised = _Samples.of(model, stress_samples * whole.stress_allowance, whole.raised_samples, whole.service)
        all_dated = use.dated_life == use.life
        known = (use.days > 0) & (all_dated | (use.dated_life >= _MEASURABLE_LIFE))
        life = np.where(use.life > 0, use.life, np.nan)
        # The share of the life measured so far that is used in a day.
        mean = np.where(all_dated, 1, use.dated_life / life) / np.where(known, use.days, np.nan)
        self._fast, self._slow = np.fmax(mean, use.recent_pace / life), np.fmin(mean, use.recent_pace / life)
        self._measured = whole.site_life.estimate - whole.service
        self._each = model.damage(self.stress, 1.0).T

    def until_life(self, threshold: float) -> RemainingLife:
        """Until the worst site reaches this fraction of its life."""
        left = threshold - self._whole.site_life.estimate
        early_crossings, early_span = self._raised.until(threshold)
        late_crossings, late_span = self._inferred.until(threshold)
        crossings = bands(_ratio(left, self._each).min(axis=1), early_crossings, late_crossings)
        span = bands(_ratio(left, self._measured).min(axis=1), early_span, late_span)
        return RemainingLife(crossings, self._days(span, slice(None)))

    def until_spent(self, calibration: Calibration, bridges: IntArray, tip_to_tip: FloatArray) -> RemainingLife:
        """Until a coupon of these bridges, now at `tip_to_tip` (2, bridges), passes its length or its ΔK limit."""
        cycles = _cycles_left(calibration, tip_to_tip, self.stress[bridges])
        samples = _cycles_left(calibration, tip_to_tip[..., None], self._inferred.stress[bridges])
        samples *= np.exp(calibration.scatter * NORMAL_SCORES[shuffle(-1)])
        span = bands(
            _ratio(cycles * self._each[bridges, 0], self._measured[bridges, 0]),
            _ratio(samples * self._inferred.each[bridges, 0], self._inferred.measured[bridges, 0]),
        )
        return RemainingLife(bands(cycles, samples), self._days(span, bridges))

    def traffic(self, bridge: int) -> ForecastTraffic:
        """At the faster pace. A sample with a higher stress has fewer crossings, for the life that it measured."""
        pace = self._fast[bridge]
        inferred, raised = (
            TrafficSamples(samples.stress[bridge], pace * samples.measured[bridge, 0] / samples.each[bridge, 0])
            for samples in (self._inferred, self._raised)
        )
        per_day = float(pace * self._measured[bridge, 0] / self._each[bridge, 0])
        return ForecastTraffic(float(self.stress[bridge]), per_day, inferred, raised)

    def _days(self, span: BandArrays, bridges: IntArray | slice) -> BandArrays:
        """Days, from multiples of the life measured so far."""
        fast, slow = self._fast[bridges], self._slow[bridges]
        return BandArrays(span.estimate / fast, span.low / fast, span.high / slow)


def days_to_next_reading(
    model: LifeModel, watch: RemainingLife, review: RemainingLife, used: RemainingLife, spent: RemainingLife
) -> FloatArray:
    """The type's interval, shortened so that a limit is not passed between two readings.

    It is half the time until the upper bound reaches Review, but at least a sixth of the interval; and at most
    half the time until the life is used or the coupons are spent, but at least `SHORTEST_INTERVAL`.
    A bridge on Watch whose pace is not known gets the sixth.
    """
    interval = model.reading_interval_days
    unknown = np.isnan(review.days.low) & (watch.crossings.low == 0)
    soonest = np.where(unknown | (review.crossings.low == 0), 0, review.days.low)
    by_band = np.maximum(np.fmin(soonest / 2, interval), interval / 6)
    ends = [np.where(end.crossings.estimate == 0, 0, end.days.estimate) for end in (used, spent)]
    return np.ceil(np.fmin(by_band, np.maximum(np.fmin(ends[0], ends[1]) / 2, SHORTEST_INTERVAL)))


def _cycles_left(calibration: Calibration, tip_to_tip: FloatArray, stress: FloatArray) -> FloatArray:
    left = [
        cycles_between(c, now, np.minimum(c.longest_usable, 2 / math.pi * (c.delta_k_limit / stress) ** 2), stress)
        for c, now in zip(calibration.coupons, tip_to_tip, strict=True)
    ]
    return np.maximum(np.minimum(left[0], left[1]), 0)


def _ratio(left: FloatArray, rate: FloatArray) -> FloatArray:
    """0 where nothing is left, and else infinite where the rate is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = left / np.maximum(rate, 0)
    ratio[~(left > 0)] = 0
    return np.asarray(ratio)
