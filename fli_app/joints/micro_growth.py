"""The growth of a corner crack from a flaw of microns to break-through, under a hole's local stress (Wang 2001).

a is the crack's depth in the bore, and c its length on the surface.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.units import MM_PER_INCH
from fli_app.fracture.laws import Paris
from fli_app.joints.hole_intensity import Hole, corner_intensities

_LONGEST_STEP = 0.06  # of ln(depth)
_TIP_ANGLES = np.array([[0], [math.pi / 2]])  # on the surface, and in the bore
_CONCENTRATION = 3  # of an open hole: a local stress is this many times the one that Newman and Raju's K takes


class GrowthPaths(NamedTuple):
    """The growth to break-through of a crack from each of the `depths`.

    `cycles` and `rates` have a row for each starting depth, and a column for each step from one depth to the next.
    They are 0 in the steps before a crack's start. `initial_rates` and `initial_delta_k` are da/dN and the effective ΔK
    in the bore at each start. `final_aspects` has each crack's a/c at break-through.
    """

    depths: FloatArray
    cycles: FloatArray
    rates: FloatArray
    initial_rates: FloatArray
    initial_delta_k: FloatArray
    final_aspects: FloatArray


@dataclass(frozen=True)
class HoleSide:
    """One side of one hole, with the `peak` and the `effective_range` of its local stress.

    A flaw there starts with an a/c of `aspect`. da/dN is the `law` at the effective ΔK, over 1 − Kmax / `toughness`.
    """

    diameter: float
    thickness: float
    aspect: float
    peak: float
    effective_range: float
    law: Paris
    toughness: float = math.inf

    def paths(self, including: float, shortest: float) -> GrowthPaths:
        """Grow a crack from each of a series of depths, by the midpoint rule.

        The depths are evenly spaced in their logarithm, from about the `shortest` to the thickness, and one of them is
        `including`.
        """
        log_span = math.log(self.thickness / including)
        step = log_span / math.ceil(log_span / _LONGEST_STEP)
        step_count = round(log_span / step) + math.ceil(math.log(including / shortest) / step)
        depths = self.thickness * np.exp(step * np.arange(-step_count, 1))
        lengths = depths / self.aspect
        _, first_rates = self._rates(lengths, depths)
        _, first_unit_k = self._unit_intensities(lengths, depths)

        cycles = np.zeros((step_count + 1, step_count))
        rates = np.zeros((step_count + 1, step_count))
        for index in range(step_count):
            # Every crack that has started by now has the same depth, but its own length.
            started = slice(index + 1)
            a = depths[index]
            c = lengths[started]
            surface_rate, bore_rate = self._rates(c, a)
            middle_a = a * math.exp(step / 2)
            middle_c = c + (middle_a - a) * (surface_rate / bore_rate)
            surface_rate, bore_rate = self._rates(middle_c, middle_a)
            cycles[started, index] = middle_a * step / bore_rate
            rates[started, index] = bore_rate
            lengths[started] += cycles[started, index] * surface_rate
        return GrowthPaths(
            depths=depths,
            cycles=cycles,
            rates=rates,
            initial_rates=first_rates,
            initial_delta_k=self.effective_range * first_unit_k,
            final_aspects=self.thickness / lengths,
        )

    def _unit_intensities(self, c: FloatArray, a: Floats) -> FloatArray:
        """Return K on the surface and in the bore, under a local stress of 1."""
        hole = Hole(self.diameter, self.thickness, width=math.inf, two_cracks=False)
        under_tension = corner_intensities(hole, c, a, _TIP_ANGLES)[0]
        return np.asarray(under_tension / _CONCENTRATION)

    def _rates(self, c: FloatArray, a: Floats) -> FloatArray:
        """Return the rates of growth on the surface and in the bore."""
        unit_k = self._unit_intensities(c, a)
        k_max = self.peak * unit_k
        if k_max.max() >= self.toughness:
            raise FliError("K reaches the toughness before the crack breaks through. Check the stresses and Kc.")
        paris_rate = np.maximum(self.law.rate(self.effective_range * unit_k, 0), 1e-60)
        return np.asarray(paris_rate / (1 - k_max / self.toughness))


def material_cov(rate: FloatArray) -> FloatArray:
    """Return the coefficient of variation of da/dN, which rises as growth slows: Wang's fit, kept from 0.1 to 1.8."""
    rate_in_mm = np.maximum(rate * MM_PER_INCH, 1e-30)
    return np.asarray(np.clip(3.424e-4 * rate_in_mm**-0.4651, 0.1, 1.8))
