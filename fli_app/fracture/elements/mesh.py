"""Six-node triangles over the half of a plate above its crack, graded towards the tips and the holes.

An array of `points` has x in its first row and y in its second.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import pythoncdt as cdt
import skfem

from fli_app.common.arrays import FloatArray

# The size of an element, as a share of:
_GRADING = 0.3  # its distance from a tip or a hole
_SIZE_AT_TIP = 0.0015  # the tip's clearance
_SIZE_AT_HOLE = 0.2  # the hole's radius
_SIZE_IN_LAND = 0.35  # the metal between a hole and its neighbour or an edge

_FEWEST_ACROSS = 6  # elements across the whole plate's shorter side
_LARGEST_SQUARE = 1.3  # of the element size: a larger square is quartered
_BOUNDARY_CLEARANCE = 0.4  # of the element size: an inner point that is nearer to a boundary is dropped

Curve = Callable[[FloatArray], FloatArray]  # from shares of the way along it, 0 to 1, to points
SizeField = Callable[[FloatArray], FloatArray]  # from points to the size that an element should have at each


class Circle(NamedTuple):
    """A circle, by its centre and its radius."""

    x: float
    y: float
    radius: float

    def distance(self, points: FloatArray) -> FloatArray:
        """Return each point's distance from the circle, which is negative inside it."""
        return np.asarray(np.hypot(points[0] - self.x, points[1] - self.y) - self.radius)


class MeshTip(NamedTuple):
    """A crack tip, on y = 0.

    It grows towards higher x if `direction` is 1, and towards lower x if that is −1. No hole, edge or other tip lies
    within its `clearance`.
    """

    x: float
    direction: int
    clearance: float

    def distance(self, points: FloatArray) -> FloatArray:
        """Return each point's distance from the tip."""
        return np.asarray(np.hypot(points[0] - self.x, points[1]))


@dataclass(frozen=True)
class HalfPlate:
    """The half of a plate above its crack, from x = 0 to `width` and from y = 0 to `height`.

    The `crack` is the range of x over which y = 0 is open. One hole may lie on y = 0, within the crack. The `spots` are
    meshed as finely as holes, but not cut out.
    """

    width: float
    height: float
    crack: tuple[float, float]
    tips: tuple[MeshTip, ...]
    holes: tuple[Circle, ...] = ()
    spots: tuple[Circle, ...] = ()

    def mesh(self, fineness: float = 1) -> Any:
        """Mesh the half plate with scikit-fem's six-node triangles. Twice the `fineness` halves every element."""

        def size_at(points: FloatArray) -> FloatArray:
            return self._element_size(points) / fineness

        boundary_loops = []
        for curves in self._boundaries():
            boundary_loops.append(np.hstack([_points_along(curve, size_at) for curve in curves]))
        straight_mesh = _triangulate(boundary_loops, self._inner_points(size_at))
        return self._with_round_holes(skfem.MeshTri2.from_mesh(straight_mesh))

    def _element_size(self, points: FloatArray) -> FloatArray:
        """Return the size of an element at each point: the least that the plate, a tip, a hole or a land asks for."""
        sizes = [np.full(points.shape[1], min(self.width, 2 * self.height) / _FEWEST_ACROSS)]
        for tip in self.tips:
            sizes.append(np.maximum(_GRADING * tip.distance(points), _SIZE_AT_TIP * tip.clearance))
        for circle in self.holes + self.spots:
            sizes.append(_SIZE_AT_HOLE * circle.radius + _GRADING * np.abs(circle.distance(points)))

        # The distances to two boundaries add up to the width of the land between them.
        to_holes = [np.abs(hole.distance(points)) for hole in self.holes]
        to_edge = np.abs(np.min([points[0], self.width - points[0], self.height - points[1]], axis=0))
        for to_first, to_second in combinations([*to_holes, to_edge], 2):
            sizes.append(_SIZE_IN_LAND * (to_first + to_second))
        return np.asarray(np.min(sizes, axis=0))

    def _boundaries(self) -> list[list[Curve]]:
        """Return each closed boundary as a list of curves: the outline, and then each hole that is clear of y = 0."""
        corners = ((self.width, 0), (self.width, self.height), (0, self.height), (0, 0))
        outline = self._bottom_edge() + [_line(start, end) for start, end in pairwise(corners)]
        whole_holes = [[_arc(hole, 0, math.pi), _arc(hole, math.pi, 2 * math.pi)] for hole in self.holes if hole.y]
        return [outline, *whole_holes]

    def _bottom_edge(self) -> list[Curve]:
        """Return the curves along y = 0. One ends at each tip, and a half circle passes over a hole."""
        breaks = {0, self.width, *(tip.x for tip in self.tips)}
        arcs_by_start = {}
        for hole in self.holes:
            if hole.y == 0:
                breaks |= {hole.x - hole.radius, hole.x + hole.radius}
                arcs_by_start[hole.x - hole.radius] = _arc(hole, math.pi, 0)
        return [arcs_by_start.get(start) or _line((start, 0), (end, 0)) for start, end in pairwise(sorted(breaks))]

    def _inner_points(self, size_at: SizeField) -> FloatArray:
        """Return the centres of squares that are quartered until they are small enough, less those near a boundary."""
        side = max(self.width, self.height)
        centres = np.full((2, 1), side / 2)
        finished = []
        while centres.size:
            is_small_enough = side <= _LARGEST_SQUARE * size_at(centres)
            finished.append(centres[:, is_small_enough])
            side /= 2
            to_quarters = side / 2 * np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])
            centres = (centres[:, ~is_small_enough, None] + to_quarters[:, None]).reshape(2, -1)
            overlaps_plate = (centres[0] - side / 2 < self.width) & (centres[1] - side / 2 < self.height)
            centres = centres[:, overlaps_plate]

        points = np.hstack(finished)
        x, y = points
        to_holes = [hole.distance(points) for hole in self.holes]
        to_boundary = np.min([x, y, self.width - x, self.height - y, *to_holes], axis=0)
        return points[:, to_boundary > _BOUNDARY_CLEARANCE * size_at(points)]

    def _with_round_holes(self, mesh: Any) -> Any:
        """Move the mid-side nodes of the facets round each hole onto its circle."""
        facets = mesh.boundary_facets()
        nodes = mesh.doflocs.copy()
        for hole in self.holes:
            mid_side_nodes = mesh.nvertices + facets[on_circle(mesh, facets, hole)]
            centre = np.array([[hole.x], [hole.y]])
            offsets = nodes[:, mid_side_nodes] - centre
            nodes[:, mid_side_nodes] = centre + offsets * hole.radius / np.hypot(*offsets)
        return skfem.MeshTri2(nodes, mesh.t)


def on_circle(mesh: Any, facets: Any, hole: Circle) -> Any:
    """Find which of these facets have both ends on the hole's circle."""
    ends = mesh.p[:, mesh.facets[:, facets]]
    return (np.abs(hole.distance(ends)) < 1e-9 * hole.radius).all(axis=0)


def _triangulate(boundary_loops: list[FloatArray], inner_points: FloatArray) -> Any:
    """Join the points by a constrained Delaunay triangulation, which keeps the edges of each loop."""
    loop_starts = np.cumsum([0, *(loop.shape[1] for loop in boundary_loops)])
    edges = []
    for start, end in pairwise(loop_starts):
        vertices = np.arange(start, end)
        edges.append(np.column_stack([vertices, np.roll(vertices, -1)]))
    points = np.hstack([*boundary_loops, inner_points])

    vertex_buffer: Any = np.ascontiguousarray(points.T)
    edge_buffer: Any = np.ascontiguousarray(np.vstack(edges), np.uintc)
    triangulation = cdt.Triangulation(cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0)
    triangulation.insert_vertices(vertex_buffer)
    triangulation.insert_edges(edge_buffer)
    triangulation.erase_outer_triangles_and_holes()
    triangles = np.ascontiguousarray(triangulation.triangles_array()["vertices"].T, np.int32)
    return skfem.MeshTri(points, triangles)


def _line(start: tuple[float, float], end: tuple[float, float]) -> Curve:
    start_x, start_y = start
    end_x, end_y = end

    def points(share: FloatArray) -> FloatArray:
        return np.array([start_x + (end_x - start_x) * share, start_y + (end_y - start_y) * share])

    return points


def _arc(hole: Circle, start_angle: float, end_angle: float) -> Curve:
    def points(share: FloatArray) -> FloatArray:
        angle = start_angle + (end_angle - start_angle) * share
        sine = np.sin(angle).round(15)  # so that sin π is exactly 0
        return np.array([hole.x + hole.radius * np.cos(angle), hole.y + hole.radius * sine])

    return points


def _points_along(curve: Curve, size_at: SizeField) -> FloatArray:
    """Return points that are one element apart along a curve. The last is left out, as the next curve starts there."""
    # Count the elements along the curve in small pieces, which crowd towards the ends, where a tip may be.
    near_ends = np.geomspace(1e-10, 0.5, 150)
    shares = np.unique(np.concatenate([np.linspace(0, 1, 400), near_ends, 1 - near_ends]))
    piece_lengths = np.hypot(*np.diff(curve(shares)))
    piece_middles = curve((shares[1:] + shares[:-1]) / 2)
    elements_so_far = np.append(0, np.cumsum(piece_lengths / size_at(piece_middles)))

    element_count = elements_so_far[-1]
    even_counts = np.linspace(0, element_count, math.ceil(element_count) + 1)[:-1]
    return curve(np.interp(even_counts, elements_so_far, shares))
