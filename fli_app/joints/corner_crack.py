"""Corner cracks at a fastener hole, and the through cracks that they become (Fawaz and Schijve)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import NEAR_EDGE, Geometry, beyond, hole_width_factor, require_ligament
from fli_app.fracture.keys import CaseKey
from fli_app.joints.hole_intensity import Hole, corner_intensities, through_intensities
from fli_app.joints.oblique import ObliqueTable

THROUGH = 1 + 1e-9  # a/t of a straight front
FEWEST_POINTS, MOST_POINTS = 32, 512


@dataclass(frozen=True, kw_only=True)
class CornerCrack(Geometry):
    """Its sizes are the length c on the surface and the depth a. Past the thickness, a is that of the whole ellipse.

    The three stresses are shares of the load.
    """

    key, title, length_name = "corner-crack", "Corner cracks at a hole", "length c on the surface"
    formula = "K by Newman and Raju under tension, bending and a pin, then that of a through crack"
    size_names, depth_tip = ("c", "a"), 1
    extra_at_highest = 0.0

    width: Annotated[float, CaseKey("width", "Width W", "length")]
    thickness: Annotated[float, CaseKey("thickness", "Thickness t", "length")]
    diameter: Annotated[float, CaseKey("diameter", "Hole diameter D", "length")]
    aspect: Annotated[float, CaseKey("aspect", "a ÷ c at the start")] = 1.0
    two_cracks: Annotated[bool, CaseKey("two_cracks", "A crack on each side")] = False
    tension: Annotated[float, CaseKey("tension", "Bypass tension ÷ load", signed=True)] = 1.0
    bending: Annotated[float, CaseKey("bending", "Bending ÷ load", signed=True)] = 0.0
    bearing: Annotated[float, CaseKey("bearing", "Bearing ÷ load", signed=True)] = 0.0
    points: Annotated[int | None, CaseKey("points", "Points on the front", hint="its two tips")] = None
    to_breakthrough: Annotated[bool, CaseKey("to_breakthrough", "Stop at break-through")] = False
    oblique: ObliqueTable | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_ligament(self.longest)
        if not 0 <= self.shares.min() <= self.shares.max() <= 1000 or not self.shares.any():
            raise FliError(
                "Tension, bending and bearing are multiples of the load. None is negative, and not all are 0."
            )
        if self.points is not None and not FEWEST_POINTS <= self.points <= MOST_POINTS:
            raise FliError(
                f"A front needs {FEWEST_POINTS} to {MOST_POINTS} points. Leave them out to grow its two tips."
            )
        if self.oblique and (lacking := self.oblique.lacking(self.shares)):
            raise FliError(f"The table of oblique cracks has no columns for {lacking[0]}, which this joint carries.")

    @property
    def shares(self) -> FloatArray:
        return np.array([self.tension, self.bending, self.bearing])

    @property
    def hole(self) -> Hole:
        return Hole(self.diameter, self.thickness, self.width, self.two_cracks)

    @property
    def longest(self) -> float:
        return (self.width - self.diameter) / 2

    @property
    def reach(self) -> tuple[float, ...]:
        return NEAR_EDGE * self.longest, self.thickness

    @property
    def has_own_end(self) -> bool:
        return self.to_breakthrough

    def sizes_at_start(self, length: float) -> tuple[float, ...]:
        return length, length * self.aspect

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """On the surface, of a crack with the starting shape."""
        return np.asarray(stress * self.unit_intensities(np.array([length, length * self.aspect]))[0])

    def unit_intensities(self, sizes: FloatArray) -> FloatArray:
        """Once the crack is through, the second is that on the back face."""
        return self.combined(self._by_load(sizes))[0]

    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        return self.combined(self._by_load(sizes))[1] if self.has_extra_part else np.zeros_like(sizes)

    def combined(self, by_load: FloatArray) -> tuple[FloatArray, FloatArray]:
        """K under a load of 1, and under a further bending of 1. A point that is pressed shut has neither."""
        unit = np.tensordot(self.shares, by_load, 1)
        return np.maximum(unit, 0), np.where(unit > 0, by_load[1], 0)

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """As for two cracks. A bending stress counts two thirds, as in a plastic hinge."""
        c, a = sizes
        cut = np.where(a > self.thickness, c, math.pi / 4 * c * a / self.thickness)
        carried = self.tension + self.bearing * self.diameter / self.width + self.bending / 1.5
        return np.asarray((1 - (self.diameter + 2 * cut) / self.width) / carried)

    def outside_range(self, sizes: FloatArray) -> list[str]:
        (c, a), t, found = sizes, self.thickness, []
        if (corner := a <= t).any():
            found += beyond("a/c", (a / c)[corner], 0.2, 2) + beyond("r/t", self.diameter / (2 * t), 0.5, 2)
            found += beyond("(r + c)/b", (self.diameter + 2 * c[corner]) / self.width, 0, 0.5)
            found += beyond("Under bending, a/t", a[corner] / t, 0, 0.8) if self.bending else []
        if not corner.all():
            found += beyond("(D + 2c)/W", (self.diameter + 2 * c[~corner]) / self.width, 0, 0.7)
            found += self.oblique.outside_range(*self._ratios(sizes[:, ~corner])) if self.oblique else []
        return found

    def _ratios(self, sizes: FloatArray) -> tuple[FloatArray, ...]:
        return sizes[1] / sizes[0], sizes[1] / self.thickness, np.array(self.diameter / (2 * self.thickness))

    def _by_load(self, sizes: FloatArray) -> FloatArray:
        """By load, then by tip."""
        if self._latest and np.array_equal(self._latest[0][0], sizes):  # both parts of K are asked for in turn
            return self._latest[0][1]
        self._latest[:] = [(sizes.copy(), found := self._worked_out(sizes))]
        return found

    @cached_property
    def _latest(self) -> list[tuple[FloatArray, FloatArray]]:
        return []

    def _worked_out(self, sizes: FloatArray) -> FloatArray:
        c, a = sizes
        angles = np.reshape([0, math.pi / 2], (2, *[1] * c.ndim))
        corner = corner_intensities(self.hole, c, np.minimum(a, self.thickness), angles)
        if not (through := a > self.thickness).any():
            return corner
        if self.oblique:
            width = hole_width_factor(self.diameter, self.width, c, self.two_cracks)
            return np.where(through, self.oblique.at(*self._ratios(sizes)) * np.sqrt(math.pi * c) * width, corner)
        return np.where(through, through_intensities(self.hole, c)[:, None], corner)


@dataclass(frozen=True, kw_only=True)
class StraightFront(Geometry):
    """What a corner crack is after break-through."""

    extra_at_highest = 0.0

    joint: CornerCrack

    @property
    def longest(self) -> float:
        return self.joint.longest

    @property
    def has_extra_part(self) -> bool:
        return self.joint.has_extra_part

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        return np.asarray(stress * self.joint.combined(through_intensities(self.joint.hole, length))[0])

    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        return self.joint.combined(through_intensities(self.joint.hole, sizes))[1]

    def extra_scale(self, loads: FloatArray) -> FloatArray:
        return self.joint.extra_scale(loads)

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        return self.joint.yield_share(self.with_depth(sizes))

    def with_depth(self, sizes: FloatArray) -> FloatArray:
        return np.array([sizes[0], np.full_like(sizes[0], THROUGH * self.joint.thickness)])
