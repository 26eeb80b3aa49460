"""Residual strength: the gross stress that a cracked part can still carry."""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.through_cracks import CentreCrack

_SCAN_POINTS = 2000  # in the first scan for a critical length. Each finer scan has a quarter as many
_SCANS = 4
_LONGEST_SCANNED = 1e5  # inches: where the scan of an infinite plate ends


class FailureCriterion(StrEnum):
    """A way in which a cracked part can fail."""

    TOUGHNESS = "toughness"
    YIELD = "net_section_yield"
    FEDDERSEN = "feddersen"
    STIFFENER = "stiffener"
    RIVET = "rivet"


class ResidualStrength(NamedTuple):
    """The gross stress at which a cracked part fails, as a function of its crack.

    A limit that is not known is None, and is not checked. If it `includes_other_parts`, the limits of parts such as
    stiffeners and rivets count too. In each method, `sizes` has a row for each tip.
    """

    geometry: Geometry
    toughness: float | None = None
    yield_strength: float | None = None
    includes_other_parts: bool = True

    @property
    def is_known(self) -> bool:
        return bool(self.toughness or self.yield_strength)

    def by_criterion(self, sizes: FloatArray) -> dict[FailureCriterion, FloatArray]:
        """Return the failing stress by each criterion that can be checked."""
        geometry = self.geometry
        other_limits = geometry.other_limits(sizes) if self.includes_other_parts else {}
        strengths = {FailureCriterion(name): limit for name, limit in other_limits.items()}
        if self.toughness:
            toughness_left = self.toughness - geometry.extra_at_highest * geometry.extra_intensities(sizes)
            by_tip = toughness_left / np.maximum(geometry.unit_intensities(sizes), 1e-30)
            strengths[FailureCriterion.TOUGHNESS] = by_tip.min(axis=0)
        if self.yield_strength:
            strengths[FailureCriterion.YIELD] = self.yield_strength * geometry.yield_share(sizes)
        if self.toughness and self.yield_strength:
            strengths[FailureCriterion.FEDDERSEN] = self._by_tangents(sizes, strengths[FailureCriterion.TOUGHNESS])
        return strengths

    def at(self, sizes: FloatArray) -> FloatArray:
        """Return the lowest failing stress of all criteria. It is infinite if none can be checked."""
        unlimited = np.full(np.shape(sizes[0]), np.inf)
        return np.asarray(np.min([unlimited, *self.by_criterion(sizes).values()], axis=0))

    def governing(self, sizes: FloatArray) -> FailureCriterion:
        """Return the criterion that gives the lowest failing stress, for one crack."""
        strengths = self.by_criterion(sizes)
        return min(strengths, key=lambda criterion: float(strengths[criterion]))

    def critical_length(self, stress: float, start: float) -> float | None:
        """Find the first length at which a crack with one tip fails under this stress. None if it cuts through first.

        It is sought from `start` on or, where that has failed already, back from it.
        """
        geometry = self.geometry
        fails_at_start = self.at(np.array([start])) <= stress
        end = max(geometry.shortest, 1e-9 * start) if fails_at_start else min(geometry.reach[0], _LONGEST_SCANNED)
        knots = [knot for knot in geometry.knots if min(start, end) < knot < max(start, end)]
        lengths = np.union1d(np.geomspace(start, end, _SCAN_POINTS), knots)
        if fails_at_start:
            lengths = lengths[::-1]

        # Each scan finds the two lengths between which the outcome changes, and the next looks between them.
        for _ in range(_SCANS):
            differs_from_start = (self.at(lengths[None]) <= stress) != fails_at_start
            if not differs_from_start.any():
                if lengths.size < _SCAN_POINTS:  # one of the finer scans
                    return float(lengths[0])
                return end if fails_at_start else None
            index = max(int(differs_from_start.argmax()), 1)
            lengths = np.linspace(lengths[index - 1], lengths[index], _SCAN_POINTS // 4)
        return float(lengths[0])

    def _by_tangents(self, sizes: FloatArray, by_toughness: FloatArray) -> FloatArray:
        """Return the failing stress by Feddersen's tangents to the curve of constant K (Feddersen 1971).

        One tangent runs from the yield strength, and touches the curve at two thirds of it. For a centre crack,
        another runs from the plate's edge, and touches the curve at 2a = W/3.
        """
        assert self.toughness
        assert self.yield_strength
        geometry = self.geometry
        share_of_yield = by_toughness / self.yield_strength
        from_yield = self.yield_strength * (1 - 4 / 27 / np.maximum(share_of_yield, 0.5) ** 2)
        lowest = np.where(share_of_yield > 2 / 3, from_yield, by_toughness)
        if isinstance(geometry, CentreCrack) and geometry.width:
            share_of_width = sizes[0] / geometry.longest
            from_edge = self.toughness / math.sqrt(math.pi * geometry.width / 6) * 1.5 * (1 - share_of_width)
            lowest = np.where(share_of_width > 1 / 3, np.minimum(lowest, from_edge), lowest)
        return lowest
