"""Corner cracks at a fastener hole, and the through cracks that they become (Fawaz and Schijve)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.fracture.geometry import NEAR_EDGE, Geometry, describe_out_of_range, require_ligament
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.surface_crack import PLASTIC_HINGE_FACTOR
from fli_app.fracture.through_cracks import hole_width_factor
from fli_app.joints.hole_intensity import Hole, corner_intensities, through_intensities
from fli_app.joints.oblique import ObliqueTable

_STRAIGHT_FRONT_DEPTH = 1 + 1e-9  # the a/t that stands for a straight front
_FEWEST_POINTS = 32  # on the front
_MOST_POINTS = 512
_LARGEST_SHARE = 1000  # of tension, bending or bearing, as a multiple of the load


class _Proportions(NamedTuple):
    """The axes of an `ObliqueTable`."""

    a_over_c: FloatArray
    a_over_t: FloatArray
    r_over_t: FloatArray


@dataclass(frozen=True, kw_only=True)
class CornerCrack(Geometry):
    """One or two corner cracks at a hole, under tension, bending and a pin's bearing, each a multiple of the load.

    Its sizes are the length c on the surface and the depth a. Past the thickness, a is that of the whole ellipse.
    The extra part of K is that of a further bending of 1, for a subclass whose bending is not in step with the load.
    """

    key = "corner-crack"
    title = "Corner cracks at a hole"
    length_name = "length c on the surface"
    formula = "K by Newman and Raju under tension, bending and a pin, then that of a through crack"
    size_names = ("c", "a")
    depth_tip = 1
    extra_at_highest = 0.0

    width: Annotated[float, CaseKey("width", "Width W", "length")]
    thickness: Annotated[float, CaseKey("thickness", "Thickness t", "length")]
    diameter: Annotated[float, CaseKey("diameter", "Hole diameter D", "length")]
    aspect: Annotated[float, CaseKey("aspect", "Initial shape a ÷ c")] = 1.0
    two_cracks: Annotated[bool, CaseKey("two_cracks", "A crack on each side")] = False
    tension: Annotated[float, CaseKey("tension", "Bypass tension ÷ load", signed=True)] = 1.0
    bending: Annotated[float, CaseKey("bending", "Bending ÷ load", signed=True)] = 0.0
    bearing: Annotated[float, CaseKey("bearing", "Bearing ÷ load", signed=True)] = 0.0
    points: Annotated[int | None, CaseKey("points", "Points on the crack front", hint="if empty: two tips")] = None
    to_breakthrough: Annotated[bool, CaseKey("to_breakthrough", "Stop at break-through")] = False
    oblique: ObliqueTable | None = None

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        require_ligament(self.longest)
        shares = self.shares
        if not (shares.min() >= 0 and shares.max() <= _LARGEST_SHARE and shares.any()):
            raise FliError(
                "Tension, bending and bearing are multiples of the load. None is negative, and not all are 0."
            )
        if self.points is not None and not _FEWEST_POINTS <= self.points <= _MOST_POINTS:
            raise FliError(
                f"A front needs {_FEWEST_POINTS} to {_MOST_POINTS} points. Leave them out to grow its two tips."
            )
        lacking = self.oblique.lacking(shares) if self.oblique else []
        if lacking:
            raise FliError(f"The table of oblique cracks has no columns for {lacking[0]}, which this joint carries.")

    @property
    def shares(self) -> FloatArray:
        """The tension, the bending and the bearing, as multiples of the load."""
        return np.array([self.tension, self.bending, self.bearing])

    @property
    def hole(self) -> Hole:
        return Hole(self.diameter, self.thickness, self.width, self.two_cracks)

    @property
    @override
    def longest(self) -> float:
        return (self.width - self.diameter) / 2

    @property
    @override
    def reach(self) -> tuple[float, ...]:
        return NEAR_EDGE * self.longest, self.thickness

    @property
    @override
    def ends_before_edge(self) -> bool:
        return self.to_breakthrough

    @override
    def sizes_at_start(self, length: float) -> tuple[float, ...]:
        return length, length * self.aspect

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """Return K on the surface, for a crack with the starting shape."""
        sizes = np.array([length, length * self.aspect])
        return np.asarray(stress * self.unit_intensities(sizes)[0])

    @override
    def unit_intensities(self, sizes: FloatArray) -> FloatArray:
        """Return K on the surface and in the bore. Once the crack is through, the second is that on the back face."""
        unit, _ = self.unit_and_extra_intensities(self._cached_intensities_by_load(sizes))
        return unit

    @override
    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        if not self.has_extra_part:
            return np.zeros_like(sizes)
        _, extra = self.unit_and_extra_intensities(self._cached_intensities_by_load(sizes))
        return extra

    def unit_and_extra_intensities(self, by_load: FloatArray) -> tuple[FloatArray, FloatArray]:
        """From K under unit tension, bending and bearing, return K under a load of 1 and under a further bending of 1.

        A point that is pressed shut has neither.
        """
        unit = np.tensordot(self.shares, by_load, axes=1)
        under_bending = by_load[1]
        return np.maximum(unit, 0), np.where(unit > 0, under_bending, 0)

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        # One crack counts as two. A corner crack counts as the through crack of the same area.
        c, a = sizes
        through_length = np.where(a > self.thickness, c, math.pi / 4 * c * a / self.thickness)
        net_section_share = 1 - (self.diameter + 2 * through_length) / self.width
        stress_per_load = self.tension + self.bearing * self.diameter / self.width + self.bending / PLASTIC_HINGE_FACTOR
        return np.asarray(net_section_share / stress_per_load)

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        c, a = sizes
        is_corner = a <= self.thickness
        phrases = []
        if is_corner.any():
            phrases += describe_out_of_range("a/c", (a / c)[is_corner], 0.2, 2)
            phrases += describe_out_of_range("r/t", self.diameter / (2 * self.thickness), 0.5, 2)
            phrases += describe_out_of_range("(r + c)/b", (self.diameter + 2 * c[is_corner]) / self.width, 0, 0.5)
            if self.bending:
                phrases += describe_out_of_range("Under bending, a/t", a[is_corner] / self.thickness, 0, 0.8)
        if not is_corner.all():
            phrases += describe_out_of_range("(D + 2c)/W", (self.diameter + 2 * c[~is_corner]) / self.width, 0, 0.7)
            if self.oblique:
                phrases += self.oblique.out_of_range_phrases(*self._proportions(sizes[:, ~is_corner]))
        return phrases

    def _proportions(self, sizes: FloatArray) -> _Proportions:
        c, a = sizes
        return _Proportions(a / c, a / self.thickness, np.array(self.diameter / (2 * self.thickness)))

    def _cached_intensities_by_load(self, sizes: FloatArray) -> FloatArray:
        """Remember the last result, because a run asks for the unit and the extra K of the same sizes in turn."""
        if self._last_result:
            last_sizes, last_intensities = self._last_result[0]
            if np.array_equal(last_sizes, sizes):
                return last_intensities
        intensities = self._intensities_by_load(sizes)
        self._last_result[:] = [(sizes.copy(), intensities)]
        return intensities

    @cached_property
    def _last_result(self) -> list[tuple[FloatArray, FloatArray]]:
        """At most one pair of sizes and their K, in a list so that the frozen instance can change it."""
        return []

    def _intensities_by_load(self, sizes: FloatArray) -> FloatArray:
        """Return K under unit tension, bending and bearing along the first axis, and by tip along the second."""
        c, a = sizes
        tip_angles = np.array([0, math.pi / 2]).reshape((2,) + (1,) * c.ndim)
        corner = corner_intensities(self.hole, c, np.minimum(a, self.thickness), tip_angles)
        is_through = a > self.thickness
        if not is_through.any():
            return corner
        if self.oblique:
            width_factor = hole_width_factor(self.diameter, self.width, c, self.two_cracks)
            through = self.oblique.factors_at(*self._proportions(sizes)) * np.sqrt(math.pi * c) * width_factor
        else:
            through = through_intensities(self.hole, c)[:, None]  # the same on both faces
        return np.where(is_through, through, corner)


@dataclass(frozen=True, kw_only=True)
class StraightFront(Geometry):
    """The through crack that the `joint`'s corner crack becomes at break-through. Its only size is the length c."""

    extra_at_highest = 0.0

    joint: CornerCrack

    @property
    @override
    def longest(self) -> float:
        return self.joint.longest

    @property
    @override
    def has_extra_part(self) -> bool:
        return self.joint.has_extra_part

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        unit, _ = self.joint.unit_and_extra_intensities(through_intensities(self.joint.hole, length))
        return np.asarray(stress * unit)

    @override
    def extra_intensities(self, sizes: FloatArray) -> FloatArray:
        _, extra = self.joint.unit_and_extra_intensities(through_intensities(self.joint.hole, sizes))
        return extra

    @override
    def extra_scale(self, loads: FloatArray) -> FloatArray:
        return self.joint.extra_scale(loads)

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        return self.joint.yield_share(self.with_depth(sizes))

    def with_depth(self, sizes: FloatArray) -> FloatArray:
        """Turn this geometry's sizes into the joint's, by adding a depth that is just past the thickness."""
        lengths = sizes[0]
        return np.array([lengths, np.full_like(lengths, _STRAIGHT_FRONT_DEPTH * self.joint.thickness)])
