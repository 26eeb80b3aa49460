"""How long a bridge and its coupons will last if they go on being used as they have been.

Lives are fractions of the whole life, and stresses are in ksi. Where an array runs over the locations, the coupon site
comes first.
"""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.solver.band import NORMAL_SCORES, BandArrays, bands, median, shuffled_order
from fli_app.solver.calibration import Calibration
from fli_app.solver.coupon_growth import cycles_between
from fli_app.solver.damage import LifeModel
from fli_app.solver.series import ReadingSeries
from fli_app.solver.whole_life import WholeLife

RECENT_LIFE = 0.10  # the recent pace is taken over this much life, which reading error alone cannot give
SHORTEST_INTERVAL = 7  # days
_LEAST_DATED_LIFE = 0.05  # where some of the life has no dates, the rest must be this much to give a pace


class UsageHistory(NamedTuple):
    """Life at the coupon site over time, for each pair or, added up, for each bridge."""

    life: FloatArray
    dated_life: FloatArray  # the part between the first and the last known date
    days: FloatArray  # between those dates
    recent_pace: FloatArray  # life a day over the latest `RECENT_LIFE`; else NaN
    recent_stress: FloatArray


class RemainingLife(NamedTuple):
    """The crossings and the days that are left until some limit, from the last reading on.

    Days are NaN where the pace of use is not known. Both are infinite where the limit is never reached.
    """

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


class _BridgeSamples:
    """Samples of each bridge's stress, shaped (bridges, SAMPLES), and of its lives, (bridges, locations, SAMPLES)."""

    def __init__(self, model: LifeModel, stress: FloatArray, life: FloatArray, whole: WholeLife) -> None:
        self.stress = stress
        self.life = life
        # All that the coupons saw, also under a part that has been replaced since.
        self.measured_life = (life - whole.service[..., None]) / whole.share_on_present_part[..., None]
        self.life_per_crossing = model.damage(stress, 1.0).swapaxes(0, 1)

    def until(self, threshold: float) -> tuple[FloatArray, FloatArray]:
        """Give the use that is left until the worst location reaches this fraction of its life.

        It is given twice: in crossings, and as a multiple of the life measured so far.
        """
        life_left = threshold - self.life
        crossings = _divide_remaining(life_left, self.life_per_crossing).min(axis=1)
        multiple = _divide_remaining(life_left, self.measured_life).min(axis=1)
        return crossings, multiple

    def life_after(self, multiple: FloatArray, least_added: FloatArray) -> FloatArray:
        """Give the worst location's life after a further `multiple` of the use so far, shaped (bridges, SAMPLES).

        Each location gains `least_added` at least.
        """
        added = np.maximum(self.measured_life * multiple[:, None, None], least_added[..., None])
        return np.asarray((self.life + added).max(axis=1))

    def traffic(self, bridge: int, pace: float) -> TrafficSamples:
        """Give one bridge's traffic, if it uses the share `pace` of its measured life in a day."""
        per_day = pace * self.measured_life[bridge, 0] / self.life_per_crossing[bridge, 0]
        return TrafficSamples(self.stress[bridge], per_day)


def pair_usage(
    series: ReadingSeries, life: FloatArray, stress: FloatArray, last: IntArray, day: FloatArray
) -> UsageHistory:
    """Work out how much life was used under each pair, and how fast.

    `life` is that at the coupon site, for every row. `last` holds the last row of every pair of the series, and
    `stress` each pair's recent stress. `day` is each row's time, in days of use from any start, or NaN.
    """
    installation = series.first[last]
    # An assumed installation has no date, so the pair's first reading is its first dated row.
    first_dated = np.minimum(np.where(np.isnan(day[installation]), installation + 1, installation), last)

    is_far_enough_back = (life[series.last] - life >= RECENT_LIFE) & (day < day[series.last])
    recent_start = np.maximum(series.latest(is_far_enough_back)[last], first_dated)
    recent_life = life[last] - life[recent_start]
    recent_days = day[last] - day[recent_start]
    has_recent_pace = (recent_life >= RECENT_LIFE) & (recent_days > 0)
    return UsageHistory(
        life=life[last],
        dated_life=life[last] - life[first_dated],
        days=np.maximum(np.nan_to_num(day[last] - day[first_dated]), 0),
        recent_pace=recent_life / np.where(has_recent_pace, recent_days, np.nan),
        recent_stress=np.where(life[last] > 0, stress, np.nan),
    )


class Forecasts:
    """The forecasts of several bridges of one type.

    The pace is the faster of the mean and the recent one; the late end of a band takes the slower.
    Likewise `stress` is the higher of the mean and the recent one.
    The allowance for retardation brings the early end of a band forward, and leaves the late end as it is.
    """

    def __init__(self, model: LifeModel, whole: WholeLife, use: UsageHistory) -> None:
        is_unresolved = np.isnan(whole.stress_range.estimate)
        mean_stress = np.where(is_unresolved, median(whole.stress_samples), whole.stress_range.estimate)
        self.stress = np.fmax(mean_stress, use.recent_stress)

        stress_samples = whole.stress_samples * (self.stress / mean_stress)[:, None]
        raised_stress_samples = stress_samples * whole.stress_allowance
        self._inferred = _BridgeSamples(model, stress_samples, whole.life_samples, whole)
        self._raised = _BridgeSamples(model, raised_stress_samples, whole.raised_samples, whole)

        mean_pace, recent_pace = _paces(use)
        self._fast_pace = np.fmax(mean_pace, recent_pace)
        self._slow_pace = np.fmin(mean_pace, recent_pace)

        # The estimates, each shaped (bridges, locations).
        self._life = whole.life_by_location.estimate
        self._measured_life = (self._life - whole.service) / whole.share_on_present_part
        self._low_life = whole.life.low
        self._life_per_crossing = model.damage(self.stress, 1.0).T

    def until_life(self, threshold: float) -> RemainingLife:
        """Forecast what is left until each bridge's worst location reaches this fraction of its life."""
        life_left = threshold - self._life
        crossings = _divide_remaining(life_left, self._life_per_crossing).min(axis=1)
        multiple = _divide_remaining(life_left, self._measured_life).min(axis=1)
        early_crossings, early_multiple = self._raised.until(threshold)
        late_crossings, late_multiple = self._inferred.until(threshold)
        return RemainingLife(
            crossings=bands(crossings, early_crossings, late_crossings),
            days=self._days(bands(multiple, early_multiple, late_multiple), bridges=slice(None)),
        )

    def life_after(self, days: FloatArray, logged_life: FloatArray) -> BandArrays:
        """Project each bridge's life by so many days of use from its last reading.

        `logged_life`, shaped (bridges, locations), is what the traffic log says that those days have used. The
        projection adds that at least, and only that where the pace is not known.
        """
        fast_multiple = np.nan_to_num(self._fast_pace * days)
        slow_multiple = np.nan_to_num(self._slow_pace * days)
        added = np.maximum(self._measured_life * fast_multiple[:, None], logged_life)
        estimate = (self._life + added).max(axis=1)
        slow_samples = self._inferred.life_after(slow_multiple, logged_life)
        projected = bands(estimate, slow_samples, self._raised.life_after(fast_multiple, logged_life))
        # These samples are on the safe side, and so lie above the band's own low end. They give only its rise.
        low_at_reading = bands(self._life.max(axis=1), self._inferred.life.max(axis=1)).low
        return projected._replace(low=self._low_life + projected.low - low_at_reading)

    def until_spent(self, calibration: Calibration, bridges: IntArray, tip_to_tip: FloatArray) -> RemainingLife:
        """Forecast what is left until a coupon of these bridges passes its usable length or its ΔK limit.

        `tip_to_tip` holds the cracks' present lengths, shaped (2, bridges).
        """
        inferred = self._inferred
        crossings = _cycles_until_spent(calibration, tip_to_tip, self.stress[bridges])
        crossing_samples = _cycles_until_spent(calibration, tip_to_tip[..., None], inferred.stress[bridges])
        crossing_samples *= np.exp(calibration.scatter * NORMAL_SCORES[shuffled_order(-1)])

        life_left = crossings * self._life_per_crossing[bridges, 0]
        life_left_samples = crossing_samples * inferred.life_per_crossing[bridges, 0]
        multiple = bands(
            _divide_remaining(life_left, self._measured_life[bridges, 0]),
            _divide_remaining(life_left_samples, inferred.measured_life[bridges, 0]),
        )
        return RemainingLife(crossings=bands(crossings, crossing_samples), days=self._days(multiple, bridges))

    def traffic(self, bridge: int) -> ForecastTraffic:
        """Forecast one bridge's traffic, at the faster pace.

        A sample with a higher stress has fewer crossings, for the life that it measured.
        """
        pace = self._fast_pace[bridge]
        return ForecastTraffic(
            stress_range=float(self.stress[bridge]),
            per_day=float(pace * self._measured_life[bridge, 0] / self._life_per_crossing[bridge, 0]),
            inferred=self._inferred.traffic(bridge, pace),
            raised=self._raised.traffic(bridge, pace),
        )

    def _days(self, multiple: BandArrays, bridges: IntArray | slice) -> BandArrays:
        """Convert multiples of the life measured so far to days."""
        fast_pace = self._fast_pace[bridges]
        slow_pace = self._slow_pace[bridges]
        return BandArrays(multiple.estimate / fast_pace, multiple.low / fast_pace, multiple.high / slow_pace)


def _paces(use: UsageHistory) -> tuple[FloatArray, FloatArray]:
    """Give the mean and the recent pace, as the share of the life measured so far that is used in a day, or NaN."""
    all_dated = use.dated_life == use.life
    has_mean_pace = (use.days > 0) & (all_dated | (use.dated_life >= _LEAST_DATED_LIFE))
    life = np.where(use.life > 0, use.life, np.nan)
    dated_share = np.where(all_dated, 1, use.dated_life / life)
    mean_pace = dated_share / np.where(has_mean_pace, use.days, np.nan)
    return mean_pace, use.recent_pace / life


def days_to_next_reading(
    model: LifeModel, watch: RemainingLife, review: RemainingLife, used: RemainingLife, spent: RemainingLife
) -> FloatArray:
    """Shorten the type's interval between readings for each bridge, so that no limit is passed between two readings.

    It is half the time until the upper bound reaches Review, but at least a sixth of the interval; and at most
    half the time until the life is used or the coupons are spent, but at least `SHORTEST_INTERVAL`.
    A bridge on Watch whose pace is not known gets the sixth.
    """
    interval = model.reading_interval_days
    on_watch_without_pace = np.isnan(review.days.low) & (watch.crossings.low == 0)
    on_review = review.crossings.low == 0
    days_to_review = np.where(on_watch_without_pace | on_review, 0, review.days.low)
    interval_for_review = np.maximum(np.fmin(days_to_review / 2, interval), interval / 6)

    days_to_end = np.fmin(_estimated_days(used), _estimated_days(spent))
    interval_for_end = np.maximum(days_to_end / 2, SHORTEST_INTERVAL)
    return np.ceil(np.fmin(interval_for_review, interval_for_end))


def _estimated_days(remaining: RemainingLife) -> FloatArray:
    """Give the days until a limit. They are 0 once it is reached, even where the pace is not known."""
    return np.where(remaining.crossings.estimate == 0, 0, remaining.days.estimate)


def _cycles_until_spent(calibration: Calibration, tip_to_tip: FloatArray, stress: FloatArray) -> FloatArray:
    """Give the cycles until the first of the two coupons reaches its usable length or its ΔK limit."""
    cycles_left = []
    for coupon, coupon_tip_to_tip in zip(calibration.coupons, tip_to_tip, strict=True):
        tip_to_tip_at_limit = 2 / math.pi * (coupon.delta_k_limit / stress) ** 2
        spent_at = np.minimum(coupon.longest_usable, tip_to_tip_at_limit)
        cycles_left.append(cycles_between(coupon, coupon_tip_to_tip, spent_at, stress))
    return np.maximum(np.minimum(cycles_left[0], cycles_left[1]), 0)


def _divide_remaining(life_left: FloatArray, rate: FloatArray) -> FloatArray:
    """Divide the life left by a rate of use. It is 0 where nothing is left, and else infinite where the rate is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = life_left / np.maximum(rate, 0)
    quotient[~(life_left > 0)] = 0  # also where it is NaN
    return np.asarray(quotient)
