"""A corrosion pit in competition with fatigue (Wang 2001, eq. 41 to 43).

A pit deepens from a flaw until fatigue takes over. That depth is the handover. "Dry" means without corrosion.
"""

import math
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray, Floats

# Of aluminium.
_MOLAR_MASS = 27.0  # g/mol
_DENSITY = 2.7e6  # g/m³
_VALENCE = 3

_FARADAY_CONSTANT = 96_485.0  # C/mol
_GAS_CONSTANT = 8.314  # J/(mol K)
_SECONDS_PER_DAY = 86_400
_METRES_PER_INCH = 0.0254
_TINY = 1e-30


class Pitting(NamedTuple):
    """A corrosive environment.

    A pit deepens by `constant` times the cube root of the days. A crack grows `acceleration` times as fast as if dry.
    """

    constant: float
    cycles_per_day: float
    acceleration: float

    def handover(
        self, depths: FloatArray, flaws: FloatArray, dry_rates: FloatArray, threshold_margins: FloatArray
    ) -> FloatArray:
        """Find the depth at which fatigue takes over from each flaw's pit: where it is faster, and above its threshold.

        `dry_rates` has da/dN, and `threshold_margins` ΔK over the threshold. Each has a row for each flaw, and a column
        for each of the `depths`.
        """
        pit_growth = np.maximum(depths - flaws[:, None], _TINY)
        # The pit's rate is constant³ / (3 pit_growth²) a day.
        fatigue_over_pit = self.cycles_per_day * self.acceleration * dry_rates * 3 * pit_growth**2 / self.constant**3
        fatigue_lead = np.log(np.minimum(fatigue_over_pit, threshold_margins))  # above 0 where both conditions hold

        # Find the interval of depths in which fatigue first leads, or the last one if it never does.
        leads = fatigue_lead > 0
        after = np.where(leads.any(axis=1), np.maximum(leads.argmax(axis=1), 1), depths.size - 1)
        before = after - 1
        lead_before = np.take_along_axis(fatigue_lead, before[:, None], axis=1)[:, 0]
        lead_after = np.take_along_axis(fatigue_lead, after[:, None], axis=1)[:, 0]

        # Interpolate to a lead of 0. If the flaw itself reaches into that interval, fatigue takes over at once.
        share = np.clip(-lead_before / np.maximum(lead_after - lead_before, _TINY), 0, 1)
        start = np.maximum(depths[before], flaws)
        return np.asarray(np.where(depths[before] > flaws, start + share * (depths[after] - start), start))

    def life(
        self, flaws: FloatArray, handover: FloatArray, dry_from_handover: FloatArray, dry_from_flaw: Floats
    ) -> FloatArray:
        """Return the cycles to break-through, given the dry cycles to there from the handover and from the flaw.

        A pit never holds back a crack that would be faster without it.
        """
        with_pit = self.cycles_to(handover, flaws) + dry_from_handover / self.acceleration
        without_pit = dry_from_flaw / self.acceleration
        return np.minimum(with_pit, without_pit)

    def cycles_to(self, depth: FloatArray, flaws: FloatArray) -> FloatArray:
        """Return the cycles that pass while a pit deepens from each flaw to this depth."""
        days = (np.maximum(depth - flaws, 0) / self.constant) ** 3
        return np.asarray(self.cycles_per_day * days)


def pit_constant(current: float, activation_energy: float, temperature: float) -> float:
    """Return `Pitting.constant`, in in/day^(1/3), by Faraday's law for a hemisphere in aluminium (Harlow and Wei 1994).

    The arguments are in A, J/mol and K.
    """
    pit_current = current * math.exp(-activation_energy / (_GAS_CONSTANT * temperature))
    cubed_radius_per_day = (
        _SECONDS_PER_DAY * 3 * _MOLAR_MASS * pit_current / (2 * math.pi * _VALENCE * _FARADAY_CONSTANT * _DENSITY)
    )
    return math.cbrt(cubed_radius_per_day) / _METRES_PER_INCH
