"""A corrosion pit in competition with fatigue (Wang 2001, eq. 41 to 43)."""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats

_MOLAR_MASS, _DENSITY, _VALENCE = 27.0, 2.7e6, 3  # aluminium, in g/mol and g/m³
_FARADAY, _GAS = 96_485.0, 8.314


class Pitting(NamedTuple):
    """A pit deepens by `constant` times the cube root of the days. A crack then grows `acceleration` times as fast."""

    constant: float
    cycles_per_day: float
    acceleration: float

    def handover(self, depths: FloatArray, flaws: FloatArray, rates: FloatArray, margins: FloatArray) -> FloatArray:
        """The depth at which fatigue takes over from each flaw's pit: where it is the faster, and above its threshold.

        `rates` and `margins` have a row for each flaw, with the dry da/dN and ΔK over the threshold at the `depths`.
        """
        grown = np.maximum(depths - flaws[:, None], 1e-30)
        faster = self.cycles_per_day * self.acceleration * rates * 3 * grown**2 / self.constant**3
        lead = np.log(np.minimum(faster, margins))
        after = np.where((lead > 0).any(axis=1), np.maximum((lead > 0).argmax(axis=1), 1), depths.size - 1)
        low, high = (np.take_along_axis(lead, own[:, None], 1)[:, 0] for own in (after - 1, after))
        share = np.clip(-low / np.maximum(high - low, 1e-30), 0, 1)
        start = np.maximum(depths[after - 1], flaws)
        return np.asarray(np.where(depths[after - 1] > flaws, start + share * (depths[after] - start), start))

    def life(self, flaws: FloatArray, handover: FloatArray, left: FloatArray, whole: Floats) -> FloatArray:
        """`left` and `whole` are the dry cycles from the handover and from the flaw. No pit holds a crack back."""
        return np.minimum(self.cycles_to(handover, flaws) + left / self.acceleration, whole / self.acceleration)

    def cycles_to(self, depth: FloatArray, flaws: FloatArray) -> FloatArray:
        return np.asarray(self.cycles_per_day * (np.maximum(depth - flaws, 0) / self.constant) ** 3)


def pit_constant(current: float, activation_energy: float, temperature: float) -> float:
    """Faraday's law for a hemisphere in aluminium (Harlow and Wei 1994). From A, J/mol and K, to in/day^(1/3)."""
    flowing = current * math.exp(-activation_energy / (_GAS * temperature))
    return math.cbrt(86_400 * 3 * _MOLAR_MASS * flowing / (2 * math.pi * _VALENCE * _FARADAY * _DENSITY)) / 0.0254
