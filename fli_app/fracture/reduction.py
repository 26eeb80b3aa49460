"""From crack lengths to growth rates, by the two methods of ASTM E647, Appendix X1."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.common.errors import FliError
from fli_app.common.units import plural
from fli_app.fracture import validity
from fli_app.fracture.specimen import NO_CHANGE, Specimen
from fli_app.fracture.validity import ValidityCheck


class ReductionMethod(StrEnum):
    SECANT = "secant"
    POLYNOMIAL = "polynomial"

    @property
    def readings(self) -> int:
        """That go into one point."""
        return 2 if self is ReductionMethod.SECANT else 7

    @property
    def overlap(self) -> int:
        """The polynomial's slope weights six steps by 3, 5, 6, 6, 5, 3, which keeps 1/5.6 of their variance."""
        return 1 if self is ReductionMethod.SECANT else 6

    @property
    def label(self) -> str:
        return "Secant" if self is ReductionMethod.SECANT else "Incremental polynomial"


@dataclass(frozen=True)
class RatePoints:
    """Every point, whether it can be used or not. `checks` has the `ValidityCheck` bits that each has failed.

    A point rests on the readings from `first` to `last` cycles. It goes by the reading `at`: the last of the
    secant's two, or the middle of the polynomial's seven.
    """

    first: FloatArray
    at: FloatArray
    last: FloatArray
    length: FloatArray
    delta_k: FloatArray
    rate: FloatArray
    ratio: FloatArray
    checks: IntArray

    def failing(self, checks: ValidityCheck) -> BoolArray:
        return np.asarray(self.checks & checks.value != 0)


def reduce(specimen: Specimen, method: ReductionMethod) -> RatePoints:
    cycles, lengths = specimen.readings
    if cycles.size < method.readings:
        raise FliError(
            f"{specimen.name} has too few readings: {plural(cycles.size, 'reading')}, where the "
            f"{method.label.lower()} method needs {method.readings}."
        )
    starts, maxima, ratios = specimen.loading
    counts, read = (sliding_window_view(values, method.readings) for values in (cycles, lengths))
    first, at, last = counts[:, 0], counts[:, method.readings // 2], counts[:, -1]
    length, rate = _secant(counts, read) if method is ReductionMethod.SECANT else _polynomial(counts, read)
    block = np.searchsorted(starts, first, side="right") - 1
    maximum, ratio, geometry = maxima[block], ratios[block], specimen.geometry
    if np.isnan(maximum).all():
        raise FliError(
            f"The load of {specimen.name} is missing from {cycles[0]:,.0f} cycles on. ΔK cannot be found without it."
        )
    steps = np.diff(read, axis=1)
    grows = rate * (last - first) > NO_CHANGE
    failed = {
        ValidityCheck.LEFT_OUT: np.isin(at, list(specimen.points_left_out)),
        ValidityCheck.NO_LOAD: np.isnan(maximum),
        ValidityCheck.LOAD_CHANGE: np.searchsorted(starts, last, side="left") - 1 != block,
        ValidityCheck.NO_GROWTH: ~grows,
        ValidityCheck.OUTSIDE_K_SOLUTION: validity.outside_k_solution(geometry, length),
        ValidityCheck.YIELDING: validity.yielding(specimen, maximum, length),
        ValidityCheck.RETARDED: validity.retarded(specimen, block, read[:, 0]),
        ValidityCheck.WIDE_STEP: validity.wide_step(geometry, steps.max(axis=1), length),
        ValidityCheck.SMALL_STEP: validity.small_step(specimen, steps.mean(axis=1)) & grows,
    }
    checks = np.sum([check.value * where for check, where in failed.items()], axis=0)
    return RatePoints(first, at, last, length, geometry.intensity_range(maximum, ratio, length), rate, ratio, checks)


def _secant(cycles: FloatArray, lengths: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The slope between two readings, at their mean length (Chen and Choi 2006, eq. 4 to 6)."""
    return lengths.mean(axis=1), np.diff(lengths)[:, 0] / np.diff(cycles)[:, 0]


def _polynomial(cycles: FloatArray, lengths: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Value and slope, at the middle reading, of the least-squares parabola through each row."""
    middle = [cycles.shape[1] // 2]
    span = cycles[:, -1] - cycles[:, 0]
    x = (cycles - cycles[:, middle]) / span[:, None]
    # Orthogonal polynomials, which need no matrix and stay exact where the readings are unevenly spaced.
    mean = x.mean(axis=1)
    linear = x - mean[:, None]
    variance = (linear**2).mean(axis=1)
    skew = (linear**3).mean(axis=1) / variance
    square = linear * (linear - skew[:, None]) - variance[:, None]
    growth = lengths - lengths.mean(axis=1, keepdims=True)
    slope, bend = ((growth * basis).sum(axis=1) / (basis**2).sum(axis=1) for basis in (linear, square))
    value = lengths.mean(axis=1) - slope * mean + bend * square[:, middle[0]]
    return np.clip(value, lengths.min(axis=1), lengths.max(axis=1)), (slope - bend * (2 * mean + skew)) / span
