"""The stresses in a meshed plate, and K from the J-integral.

A load is split into its symmetric part, which opens the crack, and its antisymmetric part, which slides the crack's
faces. Each part is solved on the upper half of the plate. The modulus is 1, so K = √J.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.models.elasticity import linear_elasticity

from fli_app.common.arrays import BoolArray, FloatArray, IntArray
from fli_app.fracture.elements.mesh import Circle, HalfPlate, on_circle

_POISSON = 0.3  # K hardly depends on it
_SHEAR_MODULUS = 1 / (2 * (1 + _POISSON))
_LAME = _POISSON / (1 - _POISSON**2)  # in plane stress
_MIRROR = np.array([1, -1])[:, None, None]  # turns y over
_J_RING_WIDTH = 0.6  # of the tip's clearance, at which the ring ends

# An edge is a parabola through its two ends and its middle, and is integrated at Gauss's three points. Its shape
# functions, and their slopes, have a row for each of those nodes and a column for each Gauss point.
_GAUSS_POINTS = np.array([-1, 0, 1]) * math.sqrt(0.6)
_GAUSS_WEIGHTS = np.array([5, 8, 5]) / 9
_EDGE_SHAPES = np.array(
    [_GAUSS_POINTS * (_GAUSS_POINTS - 1) / 2, _GAUSS_POINTS * (_GAUSS_POINTS + 1) / 2, 1 - _GAUSS_POINTS**2]
)
_EDGE_SLOPES = np.array([_GAUSS_POINTS - 0.5, _GAUSS_POINTS + 0.5, -2 * _GAUSS_POINTS])


class Pin(NamedTuple):
    """A pin that pushes on a hole of the whole plate. Its `force` is per thickness, and upwards if it is positive."""

    hole: Circle
    force: float
    looseness: float = 1

    def traction(self, points: FloatArray) -> FloatArray:
        """Return the pin's traction at these points, which is 0 away from its hole.

        The pressure goes as the cosine of the angle from the force, to the power of the `looseness`.
        """
        hole = self.hole
        n = self.looseness
        outward = np.array([points[0] - hole.x, points[1] - hole.y]) / hole.radius
        cosine = np.clip(outward[1] * np.sign(self.force), 0, 2)
        force_per_peak_pressure = hole.radius * math.sqrt(math.pi) * math.gamma(n / 2 + 1) / math.gamma(n / 2 + 1.5)
        pressure = abs(self.force) / force_per_peak_pressure * cosine**n
        on_hole_mask = np.abs(hole.distance(points)) < 0.01 * hole.radius
        return np.asarray(pressure * outward * on_hole_mask)


class PlateLoading(NamedTuple):
    """The loads on a whole plate.

    `top` and `bottom` give the tension along each end, as a function of x. A `held` plate cannot move sideways at
    x = 0.
    """

    top: Callable[[FloatArray], FloatArray] = np.zeros_like
    bottom: Callable[[FloatArray], FloatArray] = np.zeros_like
    pins: Sequence[Pin] = ()
    held: bool = False


class StressField(NamedTuple):
    """The stress in a whole plate: the corners of its triangles, and each triangle's mean von Mises stress."""

    points: FloatArray
    triangles: IntArray
    stress: FloatArray


def _nothing_attached(_basis: Any) -> tuple[Any, Any]:
    return 0, 0


class ElementSolution:
    """A cracked plate under its loads, which is meshed and solved on construction.

    `attached` is for anything that is fixed to both halves alike, such as a strap. It takes the scikit-fem basis, and
    returns the stiffness and the forces that the attachment adds.
    """

    def __init__(
        self,
        plate: HalfPlate,
        loading: PlateLoading,
        fineness: float = 1,
        attached: Callable[[Any], tuple[Any, Any]] = _nothing_attached,
    ) -> None:
        self._plate = plate
        self._loading = loading
        self._mesh = plate.mesh(fineness)
        self.basis = skfem.Basis(self._mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=3)

        attached_stiffness, attached_forces = attached(self.basis)
        plate_stiffness = linear_elasticity(_LAME, _SHEAR_MODULUS).assemble(self.basis)
        self._stiffness = (plate_stiffness + attached_stiffness).tocsc()

        upper_forces = self._nodal_forces(loading.top, mirror=1) + attached_forces
        lower_forces = self._nodal_forces(loading.bottom, mirror=_MIRROR) + attached_forces
        opening = self._displacements((upper_forces + lower_forces) / 2, symmetric=True)
        sliding = self._displacements((upper_forces - lower_forces) / 2, symmetric=False)
        self._opening_gradient = self.basis.interpolate(opening).grad
        self._sliding_gradient = self.basis.interpolate(sliding).grad

    def intensities(self) -> tuple[float, float]:
        """Return K of opening and K of sliding at the first tip, each from its own J."""
        j_opening = self._j_integral(self._opening_gradient)
        j_sliding = self._j_integral(self._sliding_gradient)
        return math.sqrt(max(j_opening, 0)), math.sqrt(max(j_sliding, 0))

    def field(self) -> StressField:
        """Return the von Mises stress over both halves of the plate."""
        opening = _stress(self._opening_gradient)
        sliding = _stress(self._sliding_gradient)
        upper_stress = _von_mises(self._element_means(opening + sliding))
        lower_stress = _von_mises(self._element_means(opening - sliding))
        corners = self._mesh.p[:, : self._mesh.nvertices]
        triangles = self._mesh.t
        return StressField(
            points=np.hstack([corners, corners * _MIRROR[:, 0]]),
            triangles=np.hstack([triangles, triangles + corners.shape[1]]),
            stress=np.concatenate([upper_stress, lower_stress]),
        )

    def _element_means(self, values: FloatArray) -> FloatArray:
        return np.asarray((values * self.basis.dx).sum(-1) / self.basis.dx.sum(-1))

    def _j_integral(self, gradient: FloatArray) -> float:
        """Return J of both halves for this gradient of the displacements, as an integral over a ring round the tip:

        J = ∫ (σij ∂ui/∂x ∂q/∂xj − W ∂q/∂x) dA, where W is the density of strain energy and q is the ring's weight
        """
        stress = _stress(gradient)
        energy = np.einsum("ij...,ij...", stress, gradient) / 2
        work = np.einsum("ij...,i...,j...", stress, gradient[:, 0], self._weight_gradient)
        integrand = work - energy * self._weight_gradient[0]
        return float(2 * self._plate.tips[0].direction * (integrand * self.basis.dx).sum())

    @cached_property
    def _weight_gradient(self) -> FloatArray:
        """The gradient of J's weight q, which falls from 1 to 0 over the ring from 0.4 to 1 of the tip's clearance."""
        tip = self._plate.tips[0]
        scalar_basis = self.basis.with_element(skfem.ElementTriP1())
        distance = tip.distance(self._mesh.p[:, : scalar_basis.N])
        weight = np.clip((1 - distance / tip.clearance) / _J_RING_WIDTH, 0, 1)
        return np.asarray(scalar_basis.interpolate(weight).grad)

    def _displacements(self, forces: FloatArray, *, symmetric: bool) -> FloatArray:
        """Solve for the displacements under the symmetric or the antisymmetric part of the load."""
        displacements = np.zeros(self.basis.N)
        if np.abs(forces).max() < 1e-12 * self._plate.width:
            return displacements
        free = np.flatnonzero(~self._fixed_freedoms(symmetric=symmetric))
        factors = splu(
            self._stiffness[free][:, free],
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        displacements[free] = factors.solve(forces[free])
        return displacements

    def _fixed_freedoms(self, *, symmetric: bool) -> BoolArray:
        """Find the degrees of freedom that cannot move.

        The ligament is the uncracked part of y = 0. A symmetric load cannot move it vertically, and an antisymmetric
        one cannot move it sideways.
        """
        plate = self._plate
        is_held = self._loading.held
        x, y = self.basis.doflocs
        tolerance = 1e-11 * plate.width
        is_vertical = np.arange(self.basis.N) % 2 == 1
        on_left_edge = x < tolerance
        on_right_edge = x > plate.width - tolerance

        crack_start, crack_end = plate.crack
        on_ligament = (np.abs(y) < tolerance) & ((x < crack_start + tolerance) | (x > crack_end - tolerance))
        # An end of the crack that lies on an edge is its open mouth, not a tip.
        if crack_start <= 0:
            on_ligament &= ~on_left_edge
        if crack_end >= plate.width:
            on_ligament &= ~on_right_edge

        in_fixed_direction = is_vertical if symmetric else ~is_vertical
        fixed: BoolArray = on_ligament & in_fixed_direction
        if is_held:
            fixed |= on_left_edge & ~is_vertical

        # The loads are in balance, so fixing the ligament's ends only stops what is left of a rigid motion.
        movable = np.flatnonzero(on_ligament & ~in_fixed_direction)
        can_shift = not (symmetric and is_held)
        can_turn = not (symmetric or is_held)
        if can_shift:
            fixed[movable[x[movable].argmin()]] = True
        if can_turn:
            fixed[movable[x[movable].argmax()]] = True
        return fixed

    def _nodal_forces(self, end_tension: Callable[[FloatArray], FloatArray], mirror: Any) -> FloatArray:
        """Return the forces of the pins and of one end's tension, for each degree of freedom.

        `mirror` is 1 for the upper half. It is `_MIRROR` for the lower half, whose mirror image is what is solved.
        """
        # The indices are i for x or y, n for an edge's node, e for the edge, and q for the Gauss point.
        nodes = self._loaded_edge_nodes
        node_points = self._mesh.doflocs[:, nodes]
        points = np.einsum("ine,nq->ieq", node_points, _EDGE_SHAPES)
        tangents = np.einsum("ine,nq->ieq", node_points, _EDGE_SLOPES)

        at_end_mask = points[1] > self._plate.height * (1 - 1e-9)
        traction = np.array([np.zeros_like(points[0]), end_tension(points[0]) * at_end_mask])
        traction += sum(mirror * pin.traction(mirror * points) for pin in self._loading.pins)
        edge_forces = np.einsum("ieq,eq,q,nq->ine", traction, np.hypot(*tangents), _GAUSS_WEIGHTS, _EDGE_SHAPES)

        node_count = self.basis.N // 2
        by_direction = [
            np.bincount(nodes.ravel(), weights=component.ravel(), minlength=node_count) for component in edge_forces
        ]
        return np.array(by_direction, dtype=float).T.ravel()  # x and y alternate

    @cached_property
    def _loaded_edge_nodes(self) -> IntArray:
        """The nodes of each edge on the plate's end or on a hole, with rows for its two ends and for its middle."""
        mesh = self._mesh
        facets = mesh.boundary_facets()
        is_loaded = (mesh.p[1, mesh.facets[:, facets]] > self._plate.height * (1 - 1e-12)).all(axis=0)
        for hole in self._plate.holes:
            is_loaded |= on_circle(mesh, facets, hole)
        loaded = facets[is_loaded]
        return np.vstack([mesh.facets[:, loaded], mesh.nvertices + loaded])


def _stress(gradient: FloatArray) -> FloatArray:
    """Return the stress tensor for a gradient of the displacements, by Hooke's law."""
    dilatation = np.eye(2)[..., None, None] * (gradient[0, 0] + gradient[1, 1])
    return np.asarray(_SHEAR_MODULUS * (gradient + gradient.swapaxes(0, 1)) + _LAME * dilatation)


def _von_mises(stress: FloatArray) -> FloatArray:
    xx = stress[0, 0]
    yy = stress[1, 1]
    xy = stress[0, 1]
    return np.asarray(np.sqrt(xx**2 - xx * yy + yy**2 + 3 * xy**2))
