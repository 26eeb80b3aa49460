"""A plate with three rivet holes and a crack from the middle one, by finite elements (Chen and Choi 2006)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.fracture.geometry import Geometry, beyond
from fli_app.fracture.keys import CaseKey

if TYPE_CHECKING:
    from fli_app.fracture.elements.solution import ElementSolution

POINTS = 12
_SHORTEST, _LONGEST = 0.01, 0.95  # of the radius; of the ligament
_CLEARANCE = 0.7
_LEAST_LAND = 0.05  # of a diameter, beside a hole
_PROPORTIONS = 1000


@dataclass(frozen=True, kw_only=True)
class RivetPlate(Geometry):
    """The holes lie along the load, and the crack runs straight across it to the edge.

    The load is the gross stress at the loaded end. Each pin takes its share of that, and the rest goes on to the far
    end. A side that is `held` stays straight, as at a web or on a line of symmetry.
    """

    key, title, length_name = "rivet-plate", "Three rivet holes, by finite elements", "length a from the hole's edge"
    formula = "K = √(E J), from a plane-stress model at 12 crack lengths, with a spline between them"

    width: Annotated[float, CaseKey("width", "Width W", "length")]
    length: Annotated[float, CaseKey("length", "Length L", "length")]
    diameter: Annotated[float, CaseKey("diameter", "Hole diameter D", "length")]
    edge_distance: Annotated[float, CaseKey("edge_distance", "Edge distance e", "length", "from the hole's centre")]
    pitch: Annotated[float, CaseKey("pitch", "Hole pitch p", "length")]
    first_share: Annotated[float, CaseKey("first_share", "Load share of pin 1", signed=True)] = 0.0
    middle_share: Annotated[float, CaseKey("middle_share", "Load share of pin 2", signed=True)] = 0.0
    last_share: Annotated[float, CaseKey("last_share", "Load share of pin 3", signed=True)] = 0.0
    held: Annotated[bool, CaseKey("held", "The other side is held straight")] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        least = (0.5 + _LEAST_LAND) * self.diameter
        if self.pitch < least + self.diameter / 2:
            raise FliError("The holes overlap, or nearly. Their pitch must be at least 1.05 diameters.")
        if min(self.edge_distance, self.width - self.edge_distance, self.length / 2 - self.pitch) < least:
            raise FliError(
                "A hole reaches past the edge of the plate, or nearly. Check the dimensions and their units."
            )
        if max(self.width, self.length) > _PROPORTIONS * self.diameter or self.length > 50 * self.width:
            raise FliError("The plate is too large for its holes, or too long for its width. Check the units.")
        if min(self.shares) < 0 or sum(self.shares) > 1.001:
            raise FliError(
                "The pins' shares are fractions of the load. None is negative, and together they are at most 1."
            )

    @property
    def shares(self) -> tuple[float, float, float]:
        return self.first_share, self.middle_share, self.last_share

    @property
    def longest(self) -> float:
        return self.edge_distance - self.diameter / 2

    @cached_property
    def solved_lengths(self) -> FloatArray:
        ends = self._place(np.array([_SHORTEST * min(self.diameter / 2, self.longest), _LONGEST * self.longest]))
        return np.asarray(self.longest / (1 + np.exp(-np.linspace(ends[0], ends[1], POINTS))))

    def under(self, highest: float, progress: Progress) -> Self:
        for index, length in enumerate(self.solved_lengths.tolist()):
            progress("Solving the finite elements", index, POINTS)
            solved_intensities(self, length)
        return self

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """Below the solved lengths β goes on straight. Above them K is a power of what is left of the ligament."""
        place = self._place(length)
        inside = np.clip(place, self._spline.x[0], self._spline.x[-1])
        below, slope = np.minimum(place - inside, 0), self._spline(inside, 1)
        beyond_ends = below / 2 + (slope - 0.5) * np.expm1(below) + slope * np.maximum(place - inside, 0)
        return np.asarray(stress * np.exp(self._spline(inside) + beyond_ends))

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """A side that is free leaves the section lopsided, so the crack then counts twice."""
        left = 1 - (self.diameter + (2 - self.held) * sizes[0]) / self.width
        return np.asarray(np.maximum(left, 1e-9) / max(1 - self.first_share, 0.01))

    def outside_range(self, sizes: FloatArray) -> list[str]:
        return beyond("a ÷ the ligament", sizes / self.longest, 0, _LONGEST)

    def solve(self, length: float, fineness: float = 1) -> ElementSolution:
        """Under a load of 1. The crack grows towards higher x, and the loaded end is the top."""
        from fli_app.fracture.elements.mesh import Circle, HalfPlate, MeshTip  # slow to import
        from fli_app.fracture.elements.solution import ElementSolution, Pin, PlateLoading

        x, radius, width, taken = self.width - self.edge_distance, self.diameter / 2, self.width, sum(self.shares)
        holes = [Circle(x, y, radius) for y in (self.pitch, 0, -self.pitch)]
        at = x + radius + length
        others = min(float(holes[0].distance(np.array([at, 0]))), self.length / 2)
        tip = MeshTip(at, 1, _CLEARANCE * min(length, self.longest - length, others))
        # Pins off the middle would turn the plate, so the loaded end carries their moment.
        tilt = 0 if self.held else 12 * taken * (x - width / 2) / width**2
        pins = [Pin(hole, -share * width) for hole, share in zip(holes, self.shares, strict=True)]
        loading = PlateLoading(lambda x: 1 + tilt * (x - width / 2), lambda x: 1 - taken + 0 * x, pins, self.held)
        return ElementSolution(
            HalfPlate(width, self.length / 2, (x - radius, at), (tip,), tuple(holes[:2])), loading, fineness
        )

    def _place(self, length: Floats) -> FloatArray:
        return np.asarray(np.log(length / (self.longest - length)))

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import CubicSpline  # slow to import

        values = [math.hypot(*solved_intensities(self, length)) for length in self.solved_lengths.tolist()]
        return CubicSpline(self._place(self.solved_lengths), np.log(values))


@lru_cache(maxsize=20 * POINTS)
def solved_intensities(plate: RivetPlate, length: float) -> tuple[float, float]:
    """K of opening and of sliding, under a load of 1."""
    return plate.solve(length).intensities()
