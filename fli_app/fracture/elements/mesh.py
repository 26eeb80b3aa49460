"""Six-node triangles over the half of a plate above its crack, graded towards the tips and the holes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import pythoncdt as cdt
import skfem

from fli_app.common.arrays import FloatArray

_GRADING = 0.3  # an element's size over its distance from a tip or a hole
_AT_TIP = 0.0015  # of a tip's clearance
_AT_HOLE = 0.2  # of its radius
_IN_LAND = 0.35  # of the metal between a hole and its neighbour or an edge
Path = Callable[[FloatArray], FloatArray]  # from 0 to 1, to points


class Circle(NamedTuple):
    x: float
    y: float
    radius: float

    def distance(self, points: FloatArray) -> FloatArray:
        """Negative inside it."""
        return np.asarray(np.hypot(points[0] - self.x, points[1] - self.y) - self.radius)


class MeshTip(NamedTuple):
    """On y = 0. It grows towards higher x where `direction` is 1. Within its `clearance` there is nothing else."""

    x: float
    direction: int
    clearance: float


@dataclass(frozen=True)
class HalfPlate:
    """From x = 0 to `width`, and from y = 0 to `height`. The `crack` is the part of y = 0 that is open.

    One hole may lie on y = 0, within the crack. The `spots` are meshed as finely as holes, but not cut out.
    """

    width: float
    height: float
    crack: tuple[float, float]
    tips: tuple[MeshTip, ...]
    holes: tuple[Circle, ...] = ()
    spots: tuple[Circle, ...] = ()

    def mesh(self, fineness: float = 1) -> Any:
        """Twice the `fineness` halves every element."""

        def size(points: FloatArray) -> FloatArray:
            sizes = [np.full(points.shape[1], min(self.width, 2 * self.height) / 6)]
            sizes += [
                np.maximum(_GRADING * Circle(t.x, 0, 0).distance(points), _AT_TIP * t.clearance) for t in self.tips
            ]
            sizes += [
                _AT_HOLE * hole.radius + _GRADING * np.abs(hole.distance(points)) for hole in self.holes + self.spots
            ]
            sides = np.min([points[0], self.width - points[0], self.height - points[1]], axis=0)
            near = [np.abs(hole.distance(points)) for hole in self.holes]
            sizes += [_IN_LAND * (one + other) for one, other in combinations([*near, np.abs(sides)], 2)]
            return np.asarray(np.min(sizes, axis=0) / fineness)

        loops = [np.hstack([_along(path, size) for path in loop]) for loop in self._loops()]
        ends = np.cumsum([0, *(loop.shape[1] for loop in loops)])
        edges = np.vstack([np.column_stack([own := np.arange(a, b), np.roll(own, -1)]) for a, b in pairwise(ends)])
        points = np.hstack([*loops, self._inner(size)])
        made = cdt.Triangulation(cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0)
        buffers: tuple[Any, Any] = np.ascontiguousarray(points.T), np.ascontiguousarray(edges, np.uintc)
        made.insert_vertices(buffers[0])
        made.insert_edges(buffers[1])
        made.erase_outer_triangles_and_holes()
        triangles = np.ascontiguousarray(made.triangles_array()["vertices"].T, np.int32)
        return self._curved(skfem.MeshTri2.from_mesh(skfem.MeshTri(points, triangles)))

    def _loops(self) -> list[list[Path]]:
        on_line = [hole for hole in self.holes if not hole.y]
        stations = sorted(
            {0, self.width, *(tip.x for tip in self.tips), *(h.x + s * h.radius for h in on_line for s in (-1, 1))}
        )
        arcs = {hole.x - hole.radius: _arc(hole, math.pi, 0) for hole in on_line}
        bottom = [arcs.get(a) or _line((a, 0), (b, 0)) for a, b in pairwise(stations)]
        corners = ((self.width, 0), (self.width, self.height), (0, self.height), (0, 0))
        others = [[_arc(hole, 0, math.pi), _arc(hole, math.pi, 2 * math.pi)] for hole in self.holes if hole.y]
        return [[*bottom, *(_line(*ends) for ends in pairwise(corners))], *others]

    def _inner(self, size: Path) -> FloatArray:
        """The centres of squares that are quartered until they are small enough, less those near a boundary."""
        side, found = max(self.width, self.height), []
        centres = np.full((2, 1), side / 2)
        while centres.size:
            fine = side <= 1.3 * size(centres)
            found.append(centres[:, fine])
            side /= 2
            corners = side / 2 * np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])
            centres = (centres[:, ~fine, None] + corners[:, None]).reshape(2, -1)
            centres = centres[:, (centres[0] - side / 2 < self.width) & (centres[1] - side / 2 < self.height)]
        x, y = points = np.hstack(found)
        clear = np.min([x, y, self.width - x, self.height - y, *(hole.distance(points) for hole in self.holes)], axis=0)
        return points[:, clear > 0.4 * size(points)]

    def _curved(self, mesh: Any) -> Any:
        facets, nodes = mesh.boundary_facets(), mesh.doflocs.copy()
        for hole in self.holes:
            middles = mesh.nvertices + facets[on_circle(mesh, facets, hole)]
            centre = np.array([[hole.x], [hole.y]])
            offsets = nodes[:, middles] - centre
            nodes[:, middles] = centre + offsets * hole.radius / np.hypot(*offsets)
        return skfem.MeshTri2(nodes, mesh.t)


def on_circle(mesh: Any, facets: Any, hole: Circle) -> Any:
    """Which of these facets have both ends on it."""
    return (np.abs(hole.distance(mesh.p[:, mesh.facets[:, facets]])) < 1e-9 * hole.radius).all(axis=0)


def _line(start: tuple[float, float], end: tuple[float, float]) -> Path:
    return lambda share: np.array([a + (b - a) * share for a, b in zip(start, end, strict=True)])


def _arc(hole: Circle, start: float, end: float) -> Path:
    def points(share: FloatArray) -> FloatArray:
        angle = start + (end - start) * share
        return np.array([hole.x + hole.radius * np.cos(angle), hole.y + hole.radius * np.sin(angle).round(15)])

    return points


def _along(path: Path, size: Path) -> FloatArray:
    """Points one element apart, without the last."""
    near_ends = np.geomspace(1e-10, 0.5, 150)
    shares = np.unique(np.concatenate([np.linspace(0, 1, 400), near_ends, 1 - near_ends]))
    lengths = np.hypot(*np.diff(path(shares)))
    counts = np.append(0, np.cumsum(lengths / size(path((shares[1:] + shares[:-1]) / 2))))
    return path(np.interp(np.linspace(0, counts[-1], math.ceil(counts[-1]) + 1)[:-1], counts, shares))
