"""Residual strength: the gross stress that a cracked part can still carry."""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.fracture.geometry import CentreCrack, Geometry

_SCAN = 2000
_LONGEST = 1e5  # in, where an infinite plate's scan ends


class FailureCriterion(StrEnum):
    TOUGHNESS = "toughness"
    YIELD = "net_section_yield"
    FEDDERSEN = "feddersen"
    STIFFENER = "stiffener"
    RIVET = "rivet"


class ResidualStrength(NamedTuple):
    """A limit that is not known is None, and is not checked."""

    geometry: Geometry
    toughness: float | None = None
    yield_strength: float | None = None
    of_other_parts: bool = True

    @property
    def is_known(self) -> bool:
        return bool(self.toughness or self.yield_strength)

    def by_criterion(self, sizes: FloatArray) -> dict[FailureCriterion, FloatArray]:
        geometry = self.geometry
        others = geometry.other_limits(sizes) if self.of_other_parts else {}
        found = {FailureCriterion(name): limit for name, limit in others.items()}
        if self.toughness:
            left = self.toughness - geometry.extra_at_highest * geometry.extra_intensities(sizes)
            found[FailureCriterion.TOUGHNESS] = (left / np.maximum(geometry.unit_intensities(sizes), 1e-30)).min(axis=0)
        if self.yield_strength:
            found[FailureCriterion.YIELD] = self.yield_strength * geometry.yield_share(sizes)
        if self.toughness and self.yield_strength:
            found[FailureCriterion.FEDDERSEN] = self._tangents(sizes, found[FailureCriterion.TOUGHNESS])
        return found

    def at(self, sizes: FloatArray) -> FloatArray:
        return np.asarray(np.min([np.full(np.shape(sizes[0]), np.inf), *self.by_criterion(sizes).values()], axis=0))

    def governing(self, sizes: FloatArray) -> FailureCriterion:
        """For one crack."""
        found = self.by_criterion(sizes)
        return min(found, key=lambda criterion: float(found[criterion]))

    def critical_length(self, stress: float, start: float) -> float | None:
        """The first length that fails under this stress, of a crack with one tip. None if it cuts through first.

        It is sought from `start` on or, where that has failed already, back from it.
        """
        geometry = self.geometry
        failed = self.at(np.array([start])) <= stress
        end = max(geometry.shortest, 1e-9 * start) if failed else min(geometry.reach[0], _LONGEST)
        knots = [knot for knot in geometry.knots if min(start, end) < knot < max(start, end)]
        lengths = np.union1d(np.geomspace(start, end, _SCAN), knots)[:: -1 if failed else 1]
        for _ in range(4):
            if not (changed := (self.at(lengths[None]) <= stress) != failed).any():
                return float(lengths[0]) if lengths.size < _SCAN else end if failed else None
            index = max(int(changed.argmax()), 1)
            lengths = np.linspace(lengths[index - 1], lengths[index], _SCAN // 4)
        return float(lengths[0])

    def _tangents(self, sizes: FloatArray, by_toughness: FloatArray) -> FloatArray:
        """Feddersen 1971. One tangent runs from the yield strength, and touches the curve of constant K at two thirds
        of it. For a centre crack another runs from the plate's edge, and touches it at 2a = W/3.
        """
        assert self.toughness
        assert self.yield_strength
        share, geometry = by_toughness / self.yield_strength, self.geometry
        lowest = np.where(share > 2 / 3, self.yield_strength * (1 - 4 / 27 / np.maximum(share, 0.5) ** 2), by_toughness)
        if isinstance(geometry, CentreCrack) and geometry.width:
            cut = sizes[0] / geometry.longest
            from_edge = self.toughness / math.sqrt(math.pi * geometry.width / 6) * 1.5 * (1 - cut)
            lowest = np.where(cut > 1 / 3, np.minimum(lowest, from_edge), lowest)
        return lowest
