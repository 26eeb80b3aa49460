"""A location's stress factor from two gauges that were recorded together: one at the coupons, one at the location.

Each signal is counted by rainflow. With n cycles of each range r, and the location's S-N exponent m,

    factor = (Σ n r^m at the location / Σ n r^m at the coupons)^(1/m)

So the coupon site's ranges, times the factor, do the damage that the location's own ranges do. The factor does not
depend on either gauge's zero or sign, nor on a lag between the two. Both signals must be in one unit.
"""

from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.fracture.engine.rainflow import rainflow

SMALLEST_COUNTED_SHARE = 0.1  # of a signal's largest range. Smaller ranges are mostly noise
_FEWEST_CLIPPED_POINTS = 3
_MOVEMENT_WHILE_CLIPPED = 0.05  # of the other signal's largest range
_VARIANCE_OF_SECOND_DIFFERENCE = 6  # of white noise whose own variance is 1


class GaugeQuality(NamedTuple):
    """How far one gauge's signal can be trusted."""

    cycles: float  # that were counted
    noise: float  # its standard deviation, as a share of the largest range
    is_clipped: bool  # it stays at its extreme while the other gauge moves


class GaugeComparison(NamedTuple):
    """The signal at a location, against that at the coupons."""

    factor: float  # the ratio of the damage-equivalent ranges
    largest_range_ratio: float
    correlation: float  # from -1 to 1
    at_coupons: GaugeQuality
    at_location: GaugeQuality


def compare_gauges(at_coupons: FloatArray, at_location: FloatArray, exponent: float) -> GaugeComparison:
    """Compare two signals of the same length, neither of which is flat."""
    largest_range_ratio = float(np.ptp(at_location) / np.ptp(at_coupons))
    coupon_signal = _with_unit_range(at_coupons)
    location_signal = _with_unit_range(at_location)
    coupon_damage, coupon_cycles = _damage_and_cycles(coupon_signal, exponent)
    location_damage, location_cycles = _damage_and_cycles(location_signal, exponent)
    coupon_noise, location_noise = _noise_of_each(coupon_signal, location_signal)
    return GaugeComparison(
        factor=largest_range_ratio * (location_damage / coupon_damage) ** (1 / exponent),
        largest_range_ratio=largest_range_ratio,
        correlation=_correlation(coupon_signal, location_signal),
        at_coupons=GaugeQuality(coupon_cycles, coupon_noise, _is_clipped(coupon_signal, location_signal)),
        at_location=GaugeQuality(location_cycles, location_noise, _is_clipped(location_signal, coupon_signal)),
    )


def _with_unit_range(signal: FloatArray) -> FloatArray:
    """Shift and scale a signal, so that it starts at 0 and its largest range is 1."""
    return np.asarray((signal - signal[0]) / np.ptp(signal))


def _damage_and_cycles(signal: FloatArray, exponent: float) -> tuple[float, float]:
    """Give Σ n r^m and Σ n of a signal whose largest range is 1, without its smallest ranges."""
    count = rainflow(signal)
    ranges = count.ranges
    is_counted = ranges >= SMALLEST_COUNTED_SHARE
    cycles = count.counts[is_counted]
    return float(cycles @ ranges[is_counted] ** exponent), float(cycles.sum())


def _noise_of_each(first: FloatArray, second: FloatArray) -> tuple[float, float]:
    """Estimate each signal's noise from its roughness, which is its second differences.

    Roughness that the two signals share is real load that was sampled coarsely, and is not counted.
    """
    first_roughness = np.diff(first, n=2)
    second_roughness = np.diff(second, n=2)
    if not first_roughness.size:
        return 0.0, 0.0
    unshared = max(1 - _correlation(first_roughness, second_roughness) ** 2, 0)
    scale = (unshared / _VARIANCE_OF_SECOND_DIFFERENCE) ** 0.5
    return scale * float(first_roughness.std()), scale * float(second_roughness.std())


def _correlation(first: FloatArray, second: FloatArray) -> float:
    """Give Pearson's coefficient, or 0 if either series is constant."""
    if not first.std() or not second.std():
        return 0.0
    return float(np.corrcoef(first, second)[0, 1])


def _is_clipped(signal: FloatArray, other: FloatArray) -> bool:
    """Tell whether a signal rests at the value farthest from its start, while the other signal goes on moving."""
    extreme = signal[np.abs(signal).argmax()]
    other_meanwhile = other[signal == extreme]
    return other_meanwhile.size >= _FEWEST_CLIPPED_POINTS and bool(np.ptp(other_meanwhile) > _MOVEMENT_WHILE_CLIPPED)
