"""The S-N curve: the cycles that a detail lasts at each stress range. Stresses in ksi."""

from dataclasses import dataclass, replace

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError, require_positive

_STEEPEST_EXPONENT = 30
# Outside these, in ksi, powers of the stress leave the range of a float.
_LEAST_REFERENCE_STRESS = 0.01
_MOST_REFERENCE_STRESS = 1000
_LEAST_REFERENCE_CYCLES = 1
_MOST_REFERENCE_CYCLES = 10**12


@dataclass(frozen=True)
class SNCurve:
    """A power-law S-N curve through one reference point.

    Below `knee_stress_range` the exponent is `lower_exponent`. Below `cutoff_stress_range` there is no damage.
    """

    reference_stress_range: float
    reference_cycles: float
    exponent: float
    knee_stress_range: float | None = None
    lower_exponent: float | None = None
    cutoff_stress_range: float | None = None

    def __post_init__(self) -> None:
        require_positive(
            {
                "The reference stress range": self.reference_stress_range,
                "The reference life": self.reference_cycles,
                "The S-N exponent": self.exponent,
                "The stress range at the knee": self.knee_stress_range,
                "The exponent below the knee": self.lower_exponent,
                "The cut-off stress range": self.cutoff_stress_range,
            }
        )
        if not _LEAST_REFERENCE_STRESS <= self.reference_stress_range <= _MOST_REFERENCE_STRESS:
            raise FliError("The reference stress range is beyond what any material has. Check its unit.")
        if not _LEAST_REFERENCE_CYCLES <= self.reference_cycles <= _MOST_REFERENCE_CYCLES:
            raise FliError(
                f"The reference life must be from {_LEAST_REFERENCE_CYCLES} to {_MOST_REFERENCE_CYCLES:,} cycles."
            )
        if not all(1 <= exponent <= _STEEPEST_EXPONENT for exponent in self.exponents):
            raise FliError(f"An S-N exponent must be from 1 to {_STEEPEST_EXPONENT}. It is m in N = A / Δσ^m, not 1/m.")
        if (self.knee_stress_range is None) != (self.lower_exponent is None):
            raise FliError("A second slope needs both the stress range at the knee and the exponent below it.")
        if self.knee_stress_range and self.knee_stress_range > self.reference_stress_range:
            raise FliError("The knee must not lie above the reference stress range, which is on the first slope.")
        if (self.cutoff_stress_range or 0) > (self.knee_stress_range or self.reference_stress_range):
            raise FliError("The cut-off must not lie above the knee or the reference stress range.")

    @property
    def exponents(self) -> tuple[float, ...]:
        """The exponent of each slope, starting with the one above the knee."""
        if self.lower_exponent is None:
            return (self.exponent,)
        return (self.exponent, self.lower_exponent)

    @property
    def is_straight(self) -> bool:
        """Whether it has one slope down to zero stress, with neither a knee nor a cut-off."""
        return self.knee_stress_range is None and self.cutoff_stress_range is None

    def scaled(self, factor: float) -> "SNCurve":
        """Copy the curve, with each of its stresses multiplied by this factor."""
        knee = self.knee_stress_range
        cutoff = self.cutoff_stress_range
        return replace(
            self,
            reference_stress_range=factor * self.reference_stress_range,
            knee_stress_range=factor * knee if knee else None,
            cutoff_stress_range=factor * cutoff if cutoff else None,
        )

    def straight_damage(self, stress_range: Floats, cycles: Floats) -> FloatArray:
        """Give the damage with the first slope carried down to zero stress, ignoring any knee or cut-off."""
        relative_stress = stress_range / self.reference_stress_range
        return np.asarray(cycles / self.reference_cycles * relative_stress**self.exponent)

    def equivalent_stress(self, damage: FloatArray, cycles: FloatArray) -> FloatArray:
        """Find the one stress range that does this damage in these cycles, or NaN if there is none.

        This is the inverse of `straight_damage`.
        """
        with np.errstate(invalid="ignore"):
            relative_stress = (damage / cycles * self.reference_cycles) ** (1 / self.exponent)
        return np.asarray(self.reference_stress_range * relative_stress)

    def damage(self, stress_range: Floats, cycles: Floats) -> FloatArray:
        """Give Miner's fraction of life used (Thomson and Samavedam 1990, eq. 3-10)."""
        damage = self.straight_damage(stress_range, cycles)
        if self.knee_stress_range and self.lower_exponent:
            share_of_knee = np.minimum(stress_range / self.knee_stress_range, 1)
            damage = damage * share_of_knee ** (self.lower_exponent - self.exponent)
        if self.cutoff_stress_range:
            # Multiplying by 0 keeps a damage that is not known as NaN.
            damage = np.where(stress_range < self.cutoff_stress_range, 0 * damage, damage)
        return damage
