"""A plate with three rivet holes and a crack from the middle one, by finite elements (Chen and Choi 2006)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.fracture.geometry import Geometry, describe_out_of_range
from fli_app.fracture.keys import CaseKey

if TYPE_CHECKING:
    from fli_app.fracture.elements.solution import ElementSolution

SOLVED_LENGTH_COUNT = 12  # the crack lengths that are solved
_SHORTEST_SOLVED = 0.01  # of the hole's radius, or of the ligament if that is less
_LONGEST_SOLVED = 0.95  # of the ligament
_TIP_CLEARANCE = 0.7  # of the distance from the tip to the nearest hole or edge
_LEAST_LAND = 0.05  # of a diameter: the metal beside a hole
_MOST_DIAMETERS = 1000  # in the plate's width or length
_MOST_WIDTHS = 50  # in the plate's length
_CACHED_PLATES = 20


@dataclass(frozen=True, kw_only=True)
class RivetPlate(Geometry):
    """A plate with three holes along the load, and a crack from the middle one straight across to the edge.

    The load is the gross stress at the loaded end. Each pin takes its share of that, and the rest goes on to the far
    end. If the side without the crack is `held`, it stays straight, as at a web or on a line of symmetry.
    """

    key = "rivet-plate"
    title = "Three rivet holes, by finite elements"
    length_name = "length a from the hole's edge"
    formula = "K = √(E J), from a plane-stress model at 12 crack lengths, with a spline between them"

    width: Annotated[float, CaseKey("width", "Width W", "length")]
    length: Annotated[float, CaseKey("length", "Length L", "length")]
    diameter: Annotated[float, CaseKey("diameter", "Hole diameter D", "length")]
    edge_distance: Annotated[
        float, CaseKey("edge_distance", "Edge distance e", "length", hint="from the hole's centre")
    ]
    pitch: Annotated[float, CaseKey("pitch", "Hole pitch p", "length")]
    first_share: Annotated[float, CaseKey("first_share", "Load share of pin 1", signed=True)] = 0.0
    middle_share: Annotated[float, CaseKey("middle_share", "Load share of pin 2", signed=True)] = 0.0
    last_share: Annotated[float, CaseKey("last_share", "Load share of pin 3", signed=True)] = 0.0
    held: Annotated[bool, CaseKey("held", "The edge opposite the crack is held straight")] = False

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        least_from_centre = (0.5 + _LEAST_LAND) * self.diameter
        if self.pitch < least_from_centre + self.diameter / 2:
            raise FliError("The holes overlap, or nearly. Their pitch must be at least 1.05 diameters.")
        centre_to_edges = (self.edge_distance, self.width - self.edge_distance, self.length / 2 - self.pitch)
        if min(centre_to_edges) < least_from_centre:
            raise FliError(
                "A hole reaches past the edge of the plate, or nearly. Check the dimensions and their units."
            )
        if max(self.width, self.length) > _MOST_DIAMETERS * self.diameter or self.length > _MOST_WIDTHS * self.width:
            raise FliError("The plate is too large for its holes, or too long for its width. Check the units.")
        if min(self.shares) < 0 or sum(self.shares) > 1.001:
            raise FliError(
                "The pins' shares are fractions of the load. None is negative, and together they are at most 1."
            )

    @property
    def shares(self) -> tuple[float, float, float]:
        """Each pin's share of the load, starting from the loaded end."""
        return self.first_share, self.middle_share, self.last_share

    @property
    @override
    def longest(self) -> float:
        return self.edge_distance - self.diameter / 2

    @cached_property
    def solved_lengths(self) -> FloatArray:
        """The crack lengths that are solved. They are evenly spaced in `_logit`, so they crowd towards both ends."""
        shortest = _SHORTEST_SOLVED * min(self.diameter / 2, self.longest)
        first, last = self._logit(np.array([shortest, _LONGEST_SOLVED * self.longest]))
        return np.asarray(self.longest / (1 + np.exp(-np.linspace(first, last, SOLVED_LENGTH_COUNT))))

    @override
    def prepared_for(self, highest_load: float, progress: Progress) -> Self:
        for index, length in enumerate(self.solved_lengths.tolist()):
            progress("Solving the finite elements", index, SOLVED_LENGTH_COUNT)
            solved_intensities(self, length)  # the long work, which is cached
        return self

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        """Interpolate K between the solved lengths.

        Below them β goes on straight. Above them K is a power of what is left of the ligament.
        """
        spline = self._log_intensity_spline
        logit = self._logit(length)
        within_solved = np.clip(logit, spline.x[0], spline.x[-1])
        below = np.minimum(logit - within_solved, 0)
        above = np.maximum(logit - within_solved, 0)
        slope = spline(within_solved, nu=1)
        extrapolation = below / 2 + (slope - 0.5) * np.expm1(below) + slope * above
        return np.asarray(stress * np.exp(spline(within_solved) + extrapolation))

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        # A side that is free leaves the section lopsided, so the crack then counts twice.
        cracked = sizes[0] if self.held else 2 * sizes[0]
        net_section_share = 1 - (self.diameter + cracked) / self.width
        load_past_first_pin = max(1 - self.first_share, 0.01)
        return np.asarray(np.maximum(net_section_share, 1e-9) / load_past_first_pin)

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        return describe_out_of_range("a ÷ the ligament", sizes / self.longest, 0, _LONGEST_SOLVED)

    def solve(self, length: float, fineness: float = 1) -> ElementSolution:
        """Solve the plate with a crack of this length, under a load of 1.

        The crack grows towards higher x, and the loaded end is the top.
        """
        from fli_app.fracture.elements.mesh import Circle, HalfPlate, MeshTip  # slow to import
        from fli_app.fracture.elements.solution import ElementSolution, Pin, PlateLoading

        width = self.width
        radius = self.diameter / 2
        holes_x = width - self.edge_distance
        first_hole = Circle(holes_x, self.pitch, radius)
        middle_hole = Circle(holes_x, 0, radius)
        last_hole = Circle(holes_x, -self.pitch, radius)

        tip_x = holes_x + radius + length
        to_first_hole = float(first_hole.distance(np.array([tip_x, 0])))
        to_nearest_boundary = min(length, self.longest - length, to_first_hole, self.length / 2)
        half_plate = HalfPlate(
            width=width,
            height=self.length / 2,
            crack=(holes_x - radius, tip_x),
            tips=(MeshTip(tip_x, direction=1, clearance=_TIP_CLEARANCE * to_nearest_boundary),),
            holes=(first_hole, middle_hole),
        )

        taken_by_pins = sum(self.shares)
        # Pins off the middle would turn a free plate, so the loaded end carries their moment.
        stress_gradient = 0 if self.held else 12 * taken_by_pins * (holes_x - width / 2) / width**2
        holes = (first_hole, middle_hole, last_hole)
        loading = PlateLoading(
            top=lambda x: 1 + stress_gradient * (x - width / 2),
            bottom=lambda x: np.full_like(x, 1 - taken_by_pins),
            pins=[Pin(hole, force=-share * width) for hole, share in zip(holes, self.shares, strict=True)],
            held=self.held,
        )
        return ElementSolution(half_plate, loading, fineness)

    def _logit(self, length: Floats) -> FloatArray:
        """Return the logarithm of the crack's length over the ligament that is left."""
        return np.asarray(np.log(length / (self.longest - length)))

    @cached_property
    def _log_intensity_spline(self) -> Any:
        """ln K against `_logit`, where K is the resultant of opening and sliding."""
        from scipy.interpolate import CubicSpline  # slow to import

        intensities = [math.hypot(*solved_intensities(self, length)) for length in self.solved_lengths.tolist()]
        return CubicSpline(self._logit(self.solved_lengths), np.log(intensities))


@lru_cache(maxsize=_CACHED_PLATES * SOLVED_LENGTH_COUNT)
def solved_intensities(plate: RivetPlate, length: float) -> tuple[float, float]:
    """Return K of opening and K of sliding, under a load of 1."""
    return plate.solve(length).intensities()
