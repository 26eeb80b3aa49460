"""The growth of a corner crack from a flaw of microns to break-through, under a hole's local stress (Wang 2001)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.units import MM_PER_INCH
from fli_app.fracture.laws import Paris
from fli_app.joints.hole_intensity import Hole, corner_intensities

_STEP = 0.06  # of ln(depth)
_TIPS = np.array([[0], [math.pi / 2]])
_CONCENTRATION = 3  # of an open hole: a local stress is this many times the one that Newman and Raju's K takes


class GrowthPaths(NamedTuple):
    """A crack starts at each of the `depths`. `cycles` and `rates` have a row for each, and a column for each step.

    `first_rates` and `first_ranges` are da/dN and the effective ΔK in the bore, at each start.
    """

    depths: FloatArray
    cycles: FloatArray
    rates: FloatArray
    first_rates: FloatArray
    first_ranges: FloatArray
    shapes: FloatArray  # a/c of each at break-through


@dataclass(frozen=True)
class HoleSide:
    """One side of one hole. da/dN is the `law` at the effective ΔK, over 1 − Kmax / `toughness`."""

    diameter: float
    thickness: float
    aspect: float
    peak: float
    effective_range: float
    law: Paris
    toughness: float = math.inf

    def paths(self, through: float, shortest: float) -> GrowthPaths:
        """The depths run from about the `shortest` to the thickness, and one of them is `through`."""
        step = math.log(self.thickness / through) / math.ceil(math.log(self.thickness / through) / _STEP)
        count = round(math.log(self.thickness / through) / step) + math.ceil(math.log(through / shortest) / step)
        depths = self.thickness * np.exp(step * np.arange(-count, 1))
        lengths, (cycles, rates) = depths / self.aspect, np.zeros((2, count + 1, count))
        first = self._rates(lengths, depths)[1], self.effective_range * self._intensities(lengths, depths)[1]
        for index in range(count):
            on, a, c = slice(index + 1), depths[index], lengths[: index + 1]
            middle = a * math.exp(step / 2)
            speeds = self._rates(c + (middle - a) * np.divide(*self._rates(c, a)), middle)
            cycles[on, index], rates[on, index] = middle * step / speeds[1], speeds[1]
            lengths[on] += cycles[on, index] * speeds[0]
        return GrowthPaths(depths, cycles, rates, *first, self.thickness / lengths)

    def _intensities(self, c: FloatArray, a: Floats) -> FloatArray:
        hole = Hole(self.diameter, self.thickness, math.inf, False)
        return np.asarray(corner_intensities(hole, c, a, _TIPS)[0] / _CONCENTRATION)

    def _rates(self, c: FloatArray, a: Floats) -> FloatArray:
        k = self._intensities(c, a)
        if (self.peak * k).max() >= self.toughness:
            raise FliError("K reaches the toughness before the crack breaks through. Check the stresses and Kc.")
        return np.asarray(
            np.maximum(self.law.rate(self.effective_range * k, 0), 1e-60) / (1 - self.peak * k / self.toughness)
        )


def material_cov(rate: FloatArray) -> FloatArray:
    """The coefficient of variation of da/dN, which rises as growth slows. Wang's fit, held from 0.1 to 1.8."""
    return np.asarray(np.clip(3.424e-4 * np.maximum(rate * MM_PER_INCH, 1e-30) ** -0.4651, 0.1, 1.8))
