# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The plastic stretch on one side of a crack's tip. Cython compiles this file.

Lengths are shares of the crack's half length, stresses are shares of the flow stress, and the modulus is 1.
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import cos, log, sin, sqrt

COMPILED = cython.compiled
_PI = cython.declare(cython.double, np.pi)
_STEP_HEIGHT = cython.declare(cython.double, 0.5)  # of a width: a difference in stretch from which a step counts as one


@cython.ccall
@cython.exceptval(check=False)
def plastic_zone(peak: float, constraint: float) -> float:
    """Return how far ahead of the tip the strip yields under this peak (Dugdale 1960)."""
    angle: float = _PI * peak / (2 * constraint)
    return 2 * sin(angle / 2) * sin(angle / 2) / cos(angle)


@cython.ccall
@cython.exceptval(check=False)
def dugdale_stretch(ahead: float, zone: float, constraint: float) -> float:
    """Return half the opening at this distance ahead of the tip, under the load that makes this plastic zone."""
    to_zone_end: float = (zone - ahead) / (1 + zone)
    if to_zone_end <= 0:
        return 0.0
    stretch: float = (2 + ahead) * _arccosh_of_one_plus(zone * to_zone_end / (2 + ahead))
    if ahead > 0:
        stretch -= ahead * _arccosh_of_one_plus((2 + zone) * to_zone_end / ahead)
    return 2 * constraint / _PI * stretch


@cython.cfunc
@cython.exceptval(check=False)
def _arccosh_of_one_plus(small: float) -> float:
    return log(1 + small + sqrt(small * (small + 2)))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _interpolated(
    distance: float, middles: cython.double[::1], values: cython.double[::1], element: cython.Py_ssize_t
) -> float:
    """Return the value at a distance within this element, from the values at the middles of the elements."""
    nearer: cython.Py_ssize_t = element if distance > middles[element] else element - 1
    nearer = min(max(nearer, 0), len(middles) - 2)
    share: float = (distance - middles[nearer]) / (middles[nearer + 1] - middles[nearer])
    return values[nearer] + share * (values[nearer + 1] - values[nearer])


@cython.final
@cython.cclass
class Stretch:
    """The stretch at points that move with the material. It is linear between them, and constant beyond the last.

    Distances are measured from the tip, and the first point is at the tip. Points are kept wherever they can be,
    because each interpolation would blur the stretch.
    """

    distances: cython.double[::1]
    values: cython.double[::1]
    spare_distances: cython.double[::1]
    spare_values: cython.double[::1]
    count: cython.Py_ssize_t

    def __init__(self, at_tip: float = 0.0, reach: float = 0.0) -> None:
        """The stretch starts as a wedge, which falls from `at_tip` to nothing at the distance `reach`."""
        self.distances = np.array([0.0, reach])
        self.values = np.array([at_tip, 0.0])
        self.spare_distances = np.zeros(0)
        self.spare_values = np.zeros(0)
        self.count = 2

    @property
    def reach(self) -> float:
        """The distance of the last point."""
        return self.distances[self.count - 1]

    @property
    def at_tip(self) -> float:
        return self.values[0]

    def rescale(self, factor: float) -> None:
        """Multiply every distance and every stretch by this factor."""
        point: cython.Py_ssize_t
        for point in range(self.count):
            self.distances[point] *= factor
            self.values[point] *= factor

    def leap(self, near: float, factor: float, growth: float) -> None:
        """Rescale the part within the distance `near`, and leave the rest behind by `growth`."""
        point: cython.Py_ssize_t
        for point in range(1, self.count):
            if self.distances[point] <= near:
                self.distances[point] *= factor
                self.values[point] *= factor
            else:
                self.distances[point] = max(self.distances[point] + growth, self.distances[point - 1])
        self.values[0] *= factor

    def yield_to(self, zone: float, constraint: float) -> None:
        """Stretch the material ahead of the tip as far as the load does that makes a plastic zone of this length."""
        point: cython.Py_ssize_t
        for point in range(self.count):
            if self.distances[point] >= zone:
                break
            self.values[point] = max(self.values[point], dugdale_stretch(self.distances[point], zone, constraint))

    def reach_to(self, distance: float) -> None:
        """Add a point without stretch at this distance, unless there is one farther out."""
        if distance > self.distances[self.count - 1]:
            self._begin_copy(self.count + 1)
            written: cython.Py_ssize_t = self._copy(0, 0, 0.0)
            written = self._put(written, distance, 0.0)
            self._end_copy(written)

    def break_off(self, growth: float, wake: Stretch, least: float) -> None:
        """Move the tip forward by `growth`, and add what it passes to the `wake`, stretched by `least` or more."""
        point: cython.Py_ssize_t
        passed: cython.Py_ssize_t = 1
        while passed < self.count - 1 and self.distances[passed] < growth:
            passed += 1
        at_new_tip: float = self._between(passed - 1, growth)

        wake._begin_copy(wake.count + passed + 1)
        written: cython.Py_ssize_t = wake._put(0, 0.0, max(at_new_tip, least))
        for point in range(passed - 1, -1, -1):
            written = wake._put(written, growth - self.distances[point], max(self.values[point], least))
        written = wake._copy(written, 0, growth)
        wake._end_copy(written)

        self._begin_copy(self.count + 1)
        written = self._put(0, 0.0, at_new_tip)
        written = self._copy(written, passed, -growth)
        self._end_copy(written)

    def space_points(self, spacing: float, offset: float) -> None:
        """Add and drop points, so that they lie about `spacing` × (their distance + `offset`) apart. Steps are kept."""
        point: cython.Py_ssize_t
        last: cython.Py_ssize_t = self.count - 1
        most_added: cython.Py_ssize_t = int(log(1 + self.distances[last] / offset) / log(1 + spacing))
        self._begin_copy(self.count + most_added + 2)
        written: cython.Py_ssize_t = self._put(0, 0.0, self.values[0])
        previous: float = 0
        for point in range(1, self.count):
            wanted: float = spacing * (previous + offset)
            # Drop a point that is too close to its neighbours, unless it marks a step.
            if point < last and self.distances[point + 1] - previous < wanted:
                share: float = (self.distances[point] - previous) / max(self.distances[point + 1] - previous, 1e-300)
                chord: float = (1 - share) * self.spare_values[written - 1] + share * self.values[point + 1]
                if abs(self.values[point] - chord) < _STEP_HEIGHT * wanted:
                    continue
            # Add points where the gap before this one is too wide.
            while self.distances[point] - max(previous, self.distances[point - 1]) > 2 * wanted:
                previous = max(previous, self.distances[point - 1]) + wanted
                written = self._put(written, previous, self._between(point - 1, previous))
                wanted = spacing * (previous + offset)
            previous = self.distances[point]
            written = self._put(written, previous, self.values[point])
        self._end_copy(written)

    def sample(self, middles: cython.double[::1], stretches: cython.double[::1]) -> None:
        """Fill in the stretch at each of these rising distances."""
        element: cython.Py_ssize_t
        point: cython.Py_ssize_t = 0
        for element in range(len(middles)):
            while point < self.count - 2 and self.distances[point + 1] < middles[element]:
                point += 1
            stretches[element] = self._between(point, middles[element])

    def bearing(
        self,
        edges: cython.double[::1],
        middles: cython.double[::1],
        openings: cython.double[::1],
        thicknesses: cython.double[::1],
        shares: cython.double[::1],
    ) -> None:
        """Fill in the share of each element that the other face can bear on, and the mean stretch of that part.

        An overload leaves a step in the wake, and only the high side of a step bears. What is high is judged against
        the slope of the faces, from their last `openings`.
        """
        element: cython.Py_ssize_t
        piece: cython.Py_ssize_t
        point: cython.Py_ssize_t = 0
        distance: float = 0
        value: float = self.values[0]
        self._begin_copy(self.count + 1)  # the spare arrays serve as working space here
        lengths: cython.double[::1] = self.spare_distances
        heights: cython.double[::1] = self.spare_values
        for element in range(len(middles)):
            nearer: cython.Py_ssize_t = max(element - 1, 0)
            farther: cython.Py_ssize_t = min(element + 1, len(middles) - 1)
            slope: float = (openings[farther] - openings[nearer]) / (middles[farther] - middles[nearer])
            end: float = edges[element + 1]
            pieces: cython.Py_ssize_t = 0
            highest: float = -1e300
            # Cut the element into pieces at the points, and find each piece's height above the slope.
            while distance < end:
                piece_end: float = end
                at_piece_end: float = value
                if point < self.count - 1:
                    piece_end = min(self.distances[point + 1], end)
                    at_piece_end = self._between(point, piece_end)
                    if self.distances[point + 1] <= end:
                        point += 1
                if piece_end > distance:
                    lengths[pieces] = piece_end - distance
                    heights[pieces] = (value + at_piece_end - slope * (distance + piece_end - 2 * middles[element])) / 2
                    highest = max(highest, heights[pieces])
                    pieces += 1
                distance = piece_end
                value = at_piece_end

            # A piece bears in full within one step's height of the highest, and not at all beyond two.
            width: float = end - edges[element]
            bearing_length: float = 0
            area: float = 0
            for piece in range(pieces):
                weight: float = min(max(2 - (highest - heights[piece]) / (_STEP_HEIGHT * width), 0.0), 1.0)
                bearing_length += weight * lengths[piece]
                area += weight * lengths[piece] * heights[piece]
            thicknesses[element] = area / bearing_length
            shares[element] = bearing_length / width

    def cut_to_line(self, length: float, at_tip: float, at_end: float) -> None:
        """Over this length from the tip, cut the stretch down to a straight line."""
        point: cython.Py_ssize_t
        for point in range(self.count):
            if self.distances[point] > length:
                break
            line: float = at_tip + (at_end - at_tip) * self.distances[point] / length
            self.values[point] = min(self.values[point], line)

    def crush(
        self,
        edges: cython.double[::1],
        middles: cython.double[::1],
        openings: cython.double[::1],
        crushed: cython.double[::1],
    ) -> None:
        """Take from each element the mean thickness that has been `crushed`.

        It is taken from the points that stand above the opening, which is given at the middles. They are not simply
        cut down to it, because that would wear away a hump that is narrower than its element.
        """
        element: cython.Py_ssize_t
        point: cython.Py_ssize_t
        first: cython.Py_ssize_t
        end: cython.Py_ssize_t = 0
        self._begin_copy(self.count)  # the spare arrays serve as working space here
        excess: cython.double[::1] = self.spare_values
        for element in range(len(middles)):
            first = end
            while end < self.count and self.distances[end] < edges[element + 1]:
                end += 1
            if crushed[element] <= 0:
                continue
            area: float = 0
            width: float = 0
            for point in range(first, end):
                opening: float = _interpolated(self.distances[point], middles, openings, element)
                excess[point] = max(self.values[point] - max(opening, 0.0), 0.0)
                around: float = self.distances[min(point + 1, self.count - 1)] - self.distances[max(point - 1, 0)]
                area += excess[point] * around
                width += around
            share: float = min(crushed[element] * width / area, 1.0) if area > 0 else 0.0
            for point in range(first, end):
                self.values[point] -= share * excess[point]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _between(self, point: cython.Py_ssize_t, distance: float) -> float:
        """Return the stretch at a distance beyond this point. Past the next point, it is that point's stretch."""
        if distance >= self.distances[point + 1]:
            return self.values[point + 1]
        share: float = (distance - self.distances[point]) / (self.distances[point + 1] - self.distances[point])
        return self.values[point] + share * (self.values[point + 1] - self.values[point])

    @cython.cfunc
    def _begin_copy(self, most_points: cython.Py_ssize_t) -> cython.void:
        """Make room in the spare arrays. Points are added and dropped by writing them all anew, into those."""
        if len(self.spare_distances) < most_points:
            self.spare_distances = np.empty(2 * most_points)
            self.spare_values = np.empty(2 * most_points)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _put(self, written: cython.Py_ssize_t, distance: float, value: float) -> cython.Py_ssize_t:
        """Write one point after the `written` ones in the spare arrays. Returns how many they then hold."""
        self.spare_distances[written] = distance
        self.spare_values[written] = value
        return written + 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _copy(self, written: cython.Py_ssize_t, first: cython.Py_ssize_t, shift: float) -> cython.Py_ssize_t:
        """Write each point from `first` on, moved by `shift`, as `_put` does. Returns how many are then written."""
        point: cython.Py_ssize_t
        for point in range(first, self.count):
            written = self._put(written, max(self.distances[point] + shift, 0.0), self.values[point])
        return written

    @cython.cfunc
    @cython.exceptval(check=False)
    def _end_copy(self, written: cython.Py_ssize_t) -> cython.void:
        """Swap the spare arrays, with their `written` points, for those in use."""
        self.distances, self.spare_distances = self.spare_distances, self.distances
        self.values, self.spare_values = self.spare_values, self.values
        self.count = written
