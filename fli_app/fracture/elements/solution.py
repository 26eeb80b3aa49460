"""Stresses and the J-integral. A load is split into its symmetric part, which opens the crack, and the rest."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.models.elasticity import linear_elasticity

from fli_app.common.arrays import FloatArray, IntArray
from fli_app.fracture.elements.mesh import Circle, HalfPlate, on_circle

_POISSON = 0.3  # K hardly depends on it
_SHEAR, _LAME = 1 / (2 * (1 + _POISSON)), _POISSON / (1 - _POISSON**2)  # plane stress, with a modulus of 1
_MIRROR = np.array([1, -1])[:, None, None]


class Pin(NamedTuple):
    """It pushes on a hole of the whole plate with this `force` per thickness, upwards where that is positive."""

    hole: Circle
    force: float
    looseness: float = 1

    def traction(self, points: FloatArray) -> FloatArray:
        """A pressure that goes as the cosine of the angle from the force, to the power of the `looseness`."""
        outward, n = np.array([points[0] - self.hole.x, points[1] - self.hole.y]) / self.hole.radius, self.looseness
        whole = self.hole.radius * math.sqrt(math.pi) * math.gamma(n / 2 + 1) / math.gamma(n / 2 + 1.5)
        pressure = abs(self.force) / whole * np.clip(outward[1] * np.sign(self.force), 0, 2) ** n
        return np.asarray(pressure * outward * (np.abs(self.hole.distance(points)) < 0.01 * self.hole.radius))


class PlateLoading(NamedTuple):
    """`top` and `bottom` give the tension along each end. A `held` plate cannot move sideways at x = 0."""

    top: Callable[[FloatArray], FloatArray] = np.zeros_like
    bottom: Callable[[FloatArray], FloatArray] = np.zeros_like
    pins: Sequence[Pin] = ()
    held: bool = False


class StressField(NamedTuple):
    """The whole plate: the corners of its triangles, and each triangle's mean von Mises stress."""

    points: FloatArray
    triangles: IntArray
    stress: FloatArray


class ElementSolution:
    """`attached` gives the stiffness of anything that is fixed to both halves alike, and the forces that it adds."""

    def __init__(
        self,
        plate: HalfPlate,
        loading: PlateLoading,
        fineness: float = 1,
        attached: Callable[[Any], tuple[Any, Any]] = lambda _: (0, 0),
    ) -> None:
        self._plate, self._loading, self._mesh = plate, loading, plate.mesh(fineness)
        self.basis = skfem.Basis(self._mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=3)
        stiffness, forces = attached(self.basis)
        self._stiffness = (linear_elasticity(_LAME, _SHEAR).assemble(self.basis) + stiffness).tocsc()
        above, below = (own + forces for own in self._forces())
        self._gradients = [
            self.basis.interpolate(self._solved((above + sign * below) / 2, symmetric=sign > 0)).grad
            for sign in (1, -1)
        ]

    def intensities(self) -> tuple[float, float]:
        """K of opening and of sliding at the first tip, each from its own J."""
        opening, sliding = (math.sqrt(max(self._j_integral(gradient), 0)) for gradient in self._gradients)
        return opening, sliding

    def _j_integral(self, gradient: FloatArray) -> float:
        """Of both halves, over the ring from 0.4 to 1 of the tip's clearance."""
        stress = _stress(gradient)
        energy = np.einsum("ij...,ij...", stress, gradient) / 2
        integrand = (
            np.einsum("ij...,i...,j...", stress, gradient[:, 0], self._weight_slope) - energy * self._weight_slope[0]
        )
        return float(2 * self._plate.tips[0].direction * (integrand * self.basis.dx).sum())

    def field(self) -> StressField:
        opening, sliding = map(_stress, self._gradients)
        halves = (
            (own * self.basis.dx).sum(-1) / self.basis.dx.sum(-1) for own in (opening + sliding, opening - sliding)
        )
        mises = [np.sqrt(s[0, 0] ** 2 - s[0, 0] * s[1, 1] + s[1, 1] ** 2 + 3 * s[0, 1] ** 2) for s in halves]
        points, triangles = self._mesh.p[:, : self._mesh.nvertices], self._mesh.t
        both = np.hstack([triangles, triangles + points.shape[1]])
        return StressField(np.hstack([points, points * _MIRROR[:, 0]]), both, np.concatenate(mises))

    def _solved(self, forces: FloatArray, *, symmetric: bool) -> FloatArray:
        """The displacements. Along the uncracked part of y = 0, those across it or along it are zero."""
        found, plate = np.zeros(self.basis.N), self._plate
        if np.abs(forces).max() < 1e-12 * plate.width:
            return found
        (x, y), hair = self.basis.doflocs, 1e-11 * plate.width
        upward = np.arange(self.basis.N) % 2 == 1
        ligament = (np.abs(y) < hair) & ((x < plate.crack[0] + hair) | (x > plate.crack[1] - hair))
        ligament &= ~(
            ((x < hair) & (plate.crack[0] <= 0)) | ((x > plate.width - hair) & (plate.crack[1] >= plate.width))
        )
        fixed = (ligament & (upward == symmetric)) | (self._loading.held & (x < hair) & ~upward)
        # The loads are in balance, so these only stop what is left of a rigid motion.
        loose = np.flatnonzero(ligament & (upward != symmetric))
        if not (symmetric and self._loading.held):
            fixed[loose[x[loose].argmin()]] = True
        if not (symmetric or self._loading.held):
            fixed[loose[x[loose].argmax()]] = True
        free = np.flatnonzero(~fixed)
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        found[free] = splu(self._stiffness[free][:, free], **options).solve(forces[free])
        return found

    @cached_property
    def _weight_slope(self) -> FloatArray:
        tip, scalar = self._plate.tips[0], self.basis.with_element(skfem.ElementTriP1())
        distance = Circle(tip.x, 0, 0).distance(self._mesh.p[:, : scalar.N])
        return np.asarray(scalar.interpolate(np.clip((1 - distance / tip.clearance) / 0.6, 0, 1)).grad)

    def _forces(self) -> tuple[FloatArray, FloatArray]:
        """On the upper half, and on the mirror image of the lower one."""
        plate, loading, mesh = self._plate, self._loading, self._mesh
        facets = mesh.boundary_facets()
        loaded = (mesh.p[1, mesh.facets[:, facets]] > plate.height * (1 - 1e-12)).all(axis=0)
        for hole in plate.holes:
            loaded |= on_circle(mesh, facets, hole)
        ends = facets[loaded]
        # Each edge is a parabola through its three nodes, and takes Gauss's three points.
        nodes = np.vstack([mesh.facets[:, ends], mesh.nvertices + ends])
        at, weights = np.array([-1, 0, 1]) * math.sqrt(0.6), np.array([5, 8, 5]) / 9
        shapes, slopes = (
            np.array([at * (at - 1) / 2, at * (at + 1) / 2, 1 - at**2]),
            np.array([at - 0.5, at + 0.5, -2 * at]),
        )
        points, tangents = (np.einsum("ine,nq->ieq", mesh.doflocs[:, nodes], own) for own in (shapes, slopes))
        at_end = points[1] > plate.height * (1 - 1e-9)

        def nodal(end: Callable[[FloatArray], FloatArray], mirror: Any) -> FloatArray:
            traction = np.array([0 * points[0], end(points[0]) * at_end])
            traction += sum(mirror * pin.traction(mirror * points) for pin in loading.pins)
            each = np.einsum("ieq,eq,q,nq->ine", traction, np.hypot(*tangents), weights, shapes)
            return np.array(
                [np.bincount(nodes.ravel(), own.ravel(), self.basis.N // 2) for own in each], dtype=float
            ).T.ravel()

        return nodal(loading.top, 1), nodal(loading.bottom, _MIRROR)


def _stress(gradient: FloatArray) -> FloatArray:
    trace = np.eye(2)[..., None, None] * (gradient[0, 0] + gradient[1, 1])
    return np.asarray(_SHEAR * (gradient + gradient.swapaxes(0, 1)) + _LAME * trace)
