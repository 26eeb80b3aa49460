"""From crack lengths to growth rates, by the two methods of ASTM E647, Appendix X1."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.fracture import validity
from fli_app.fracture.specimen import NO_CHANGE, Specimen
from fli_app.fracture.validity import ValidityCheck


class ReductionMethod(StrEnum):
    """A way to find a growth rate from neighbouring readings."""

    SECANT = "secant"
    POLYNOMIAL = "polynomial"

    @property
    def readings_per_point(self) -> int:
        """How many readings go into one point."""
        return 2 if self is ReductionMethod.SECANT else 7

    @property
    def overlap(self) -> int:
        """How many points say as much as one independent point, given that neighbours share readings.

        The polynomial's slope weights six steps by 3, 5, 6, 6, 5, 3, which keeps 1/5.6 of their variance.
        """
        return 1 if self is ReductionMethod.SECANT else 6

    @property
    def label(self) -> str:
        return "Secant" if self is ReductionMethod.SECANT else "Incremental polynomial"


@dataclass(frozen=True)
class RatePoints:
    """Every point of da/dN against ΔK that a specimen gives, whether it can be used or not.

    A point rests on the readings from `first_cycles` to `last_cycles`. It is known by the reading `at_cycles`: the
    last of the secant's two, or the middle of the polynomial's seven. `checks` has the `ValidityCheck` bits that each
    point has failed.
    """

    first_cycles: FloatArray
    at_cycles: FloatArray
    last_cycles: FloatArray
    length: FloatArray
    delta_k: FloatArray
    rate: FloatArray
    ratio: FloatArray
    checks: IntArray

    def failing(self, checks: ValidityCheck) -> BoolArray:
        """Find the points that have failed any of these checks."""
        return np.asarray((self.checks & checks.value) != 0)


def reduce_to_rates(specimen: Specimen, method: ReductionMethod) -> RatePoints:
    """Reduce a specimen's readings to growth rates, and check each point."""
    cycles, lengths = specimen.readings
    if cycles.size < method.readings_per_point:
        raise FliError(
            f"{specimen.name} has too few readings: {plural(cycles.size, 'reading')}, where the "
            f"{method.label.lower()} method needs {method.readings_per_point}."
        )

    # Each row of a window has the readings of one point.
    window_cycles = sliding_window_view(cycles, method.readings_per_point)
    window_lengths = sliding_window_view(lengths, method.readings_per_point)
    first = window_cycles[:, 0]
    at = window_cycles[:, method.readings_per_point // 2]
    last = window_cycles[:, -1]
    if method is ReductionMethod.SECANT:
        length, rate = _secant(window_cycles, window_lengths)
    else:
        length, rate = _polynomial(window_cycles, window_lengths)

    loading = specimen.loading
    block = np.searchsorted(loading.starts, first, side="right") - 1
    block_at_last = np.searchsorted(loading.starts, last, side="left") - 1
    maximum = loading.maxima[block]
    load_ratio = loading.ratios[block]
    if np.isnan(maximum).all():
        raise FliError(
            f"The load of {specimen.name} is missing from {cycles[0]:,.0f} cycles on. ΔK cannot be found without it."
        )

    geometry = specimen.geometry
    steps = np.diff(window_lengths, axis=1)
    grows = rate * (last - first) > NO_CHANGE
    failures = {
        ValidityCheck.LEFT_OUT: np.isin(at, list(specimen.points_left_out)),
        ValidityCheck.NO_LOAD: np.isnan(maximum),
        ValidityCheck.LOAD_CHANGE: block_at_last != block,
        ValidityCheck.NO_GROWTH: ~grows,
        ValidityCheck.OUTSIDE_K_SOLUTION: validity.outside_k_solution(geometry, length),
        ValidityCheck.YIELDING: validity.yielding(specimen, maximum, length),
        ValidityCheck.RETARDED: validity.retarded(specimen, block, window_lengths[:, 0]),
        ValidityCheck.WIDE_STEP: validity.wide_step(geometry, steps.max(axis=1), length),
        ValidityCheck.SMALL_STEP: validity.small_step(specimen, steps.mean(axis=1)) & grows,
    }
    return RatePoints(
        first_cycles=first,
        at_cycles=at,
        last_cycles=last,
        length=length,
        delta_k=geometry.intensity_range(maximum, load_ratio, length),
        rate=rate,
        ratio=load_ratio,
        checks=np.sum([np.where(failed, check.value, 0) for check, failed in failures.items()], axis=0),
    )


def _secant(cycles: FloatArray, lengths: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the mean length of each row's two readings, and the slope between them (Chen and Choi 2006, eq. 4-6)."""
    slope = np.diff(lengths)[:, 0] / np.diff(cycles)[:, 0]
    return lengths.mean(axis=1), slope


def _polynomial(cycles: FloatArray, lengths: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the length and the slope, at the middle reading, of the least-squares parabola through each row."""
    middle = cycles.shape[1] // 2
    span = cycles[:, -1] - cycles[:, 0]
    x = (cycles - cycles[:, [middle]]) / span[:, None]

    # Fit with orthogonal polynomials in x, which need no matrix and stay exact where the readings are unevenly spaced.
    mean_x = x.mean(axis=1)
    linear = x - mean_x[:, None]
    variance = (linear**2).mean(axis=1)
    skew = (linear**3).mean(axis=1) / variance
    quadratic = linear * (linear - skew[:, None]) - variance[:, None]

    mean_length = lengths.mean(axis=1)
    deviations = lengths - mean_length[:, None]
    linear_coefficient = (deviations * linear).sum(axis=1) / (linear**2).sum(axis=1)
    quadratic_coefficient = (deviations * quadratic).sum(axis=1) / (quadratic**2).sum(axis=1)

    # The middle reading is at x = 0.
    length = mean_length - linear_coefficient * mean_x + quadratic_coefficient * quadratic[:, middle]
    slope = (linear_coefficient - quadratic_coefficient * (2 * mean_x + skew)) / span
    return np.clip(length, lengths.min(axis=1), lengths.max(axis=1)), slope
