"""The finite elements against the handbook's K, and displacement compatibility against the finite elements."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import skfem
from scipy import sparse

from fli_app.fracture.elements.mesh import Circle, HalfPlate, MeshTip
from fli_app.fracture.elements.solution import ElementSolution, Pin, PlateLoading
from fli_app.fracture.geometry import CentreCrack, CompactTension, HoleCrack
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.joints.stiffeners import Stiffening, respond
from fli_app.models.published_check import PublishedCheck, within

WIDE_PLATE = RivetPlate(width=400, length=1600, diameter=2, edge_distance=200, pitch=500)
STRAP = Stiffening(np.array([0.8]), rigidity=1.5, load=1.5, rivet_pitch=2, rivet_radius=0.15)
_PULLED = PlateLoading(np.ones_like, np.ones_like, held=True)
_RIVETS = 12
_LOOSE = 20  # the pins of a C(T) have clearance, so they bear on a narrow arc


def checks() -> Iterator[PublishedCheck]:
    for share in (0.2, 0.5, 0.8):
        handbook = float(CentreCrack(2).intensity(1, share))
        yield within("ASTM E647", f"Finite elements: K of M(T) at 2a/W = {share}", handbook, middle_tension(share), 1)
    for share in (0.3, 0.5, 0.7):
        handbook = float(CompactTension(1).intensity(1, share))
        yield within("ASTM E647", f"Finite elements: K of C(T) at a/W = {share}", handbook, compact_tension(share), 1)
    for length in (0.1, 0.5, 2):
        handbook, found = (
            float(HoleCrack(400, diameter=2).intensity(1, length)),
            WIDE_PLATE.solve(length).intensities()[0],
        )
        yield within("Newman, after Bowie 1956", f"Finite elements: K at a hole, at a/r = {length}", handbook, found, 1)
    check = "Stiffened panel: C by displacement compatibility, against finite elements"
    yield within(
        "Poe 1971", check, strapped_by_elements(STRAP), respond(STRAP, np.linspace(0.01, 1, 100)).factor[-1], 1
    )


def middle_tension(length: float) -> float:
    """Of a plate that is 2 wide, under a stress of 1."""
    plate = HalfPlate(1, 4, (0, length), (MeshTip(length, 1, 0.7 * min(length, 1 - length)),))
    return ElementSolution(plate, _PULLED).intensities()[0]


def compact_tension(length: float) -> float:
    """With W = 1, under a force of 1. The load line is at x = 0.25."""
    hole, tip = Circle(0.25, 0.275, 0.125), np.array([0.25 + length, 0])
    clearance = 0.7 * min(1 - length, float(hole.distance(tip)))
    plate = HalfPlate(1.25, 0.6, (0, tip[0]), (MeshTip(tip[0], 1, clearance),), (hole,))
    return ElementSolution(
        plate, PlateLoading(pins=(Pin(hole, 1, _LOOSE), Pin(hole._replace(y=-hole.y), -1, _LOOSE)))
    ).intensities()[0]


def strapped_by_elements(strap: Stiffening) -> float:
    """C at a half length of 1, between two straps. Each rivet is a Gaussian patch of the same stiffness."""
    x, spread = strap.places[0], strap.rivet_radius / 2 * math.exp(np.euler_gamma / 2)
    spots = tuple(Circle(x, strap.rivet_pitch * number, 2.5 * spread) for number in range(1, _RIVETS + 1))

    def attached(basis: Any) -> tuple[Any, Any]:
        def patch(spot: Circle) -> Any:
            form = skfem.LinearForm(
                lambda v, w: v[1] * np.exp(-((spot.distance(w.x) + spot.radius) ** 2) / (2 * spread**2))
            )
            weights = form.assemble(basis)
            return np.where(np.abs(weights) > 1e-7 * weights.max(), weights / weights.sum(), 0)

        rivets = sparse.csr_matrix([patch(spot) for spot in spots])
        stretches = sparse.csr_matrix(np.eye(_RIVETS) - np.eye(_RIVETS, k=-1)) @ rivets
        return strap.rigidity / strap.rivet_pitch * stretches.T @ stretches, strap.load * rivets[-1].toarray()[0]

    plate = HalfPlate(100, 100, (0, 1), (MeshTip(1, 1, 0.7),), spots=spots)
    return ElementSolution(plate, _PULLED, 0.7, attached).intensities()[0] / math.sqrt(math.pi)
