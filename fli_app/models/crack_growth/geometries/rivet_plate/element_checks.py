"""The finite elements against the handbook's K, and displacement compatibility against the finite elements."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import skfem
from scipy import sparse

from fli_app.fracture.elements.mesh import Circle, HalfPlate, MeshTip
from fli_app.fracture.elements.solution import ElementSolution, Pin, PlateLoading
from fli_app.fracture.through_cracks import CentreCrack, CompactTension, HoleCrack
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.joints.stiffeners import Stiffening, stiffener_response
from fli_app.models.published_check import PublishedCheck, check_within

WIDE_PLATE = RivetPlate(width=400, length=1600, diameter=2, edge_distance=200, pitch=500)
STRAP = Stiffening(np.array([0.8]), rigidity=1.5, load=1.5, rivet_pitch=2, rivet_radius=0.15)
_UNIT_TENSION = PlateLoading(top=np.ones_like, bottom=np.ones_like, held=True)
_RIVETS = 12
_PIN_LOOSENESS = 20  # the pins of a C(T) have clearance, so they bear on a narrow arc


def checks() -> Iterator[PublishedCheck]:
    for share in (0.2, 0.5, 0.8):
        handbook = float(CentreCrack(width=2).intensity(1, share))
        check = f"Finite elements: K of M(T) at 2a/W = {share}"
        yield check_within("ASTM E647", check, handbook, middle_tension(share), percent=1)
    for share in (0.3, 0.5, 0.7):
        handbook = float(CompactTension(width=1).intensity(1, share))
        check = f"Finite elements: K of C(T) at a/W = {share}"
        yield check_within("ASTM E647", check, handbook, compact_tension(share), percent=1)
    for length in (0.1, 0.5, 2):
        handbook = float(HoleCrack(width=400, diameter=2).intensity(1, length))
        by_elements = WIDE_PLATE.solve(length).intensities()[0]
        check = f"Finite elements: K at a hole, at a/r = {length}"
        yield check_within("Newman, after Bowie 1956", check, handbook, by_elements, percent=1)
    by_compatibility = stiffener_response(STRAP, np.linspace(0.01, 1, 100)).factor[-1]
    check = "Stiffened panel: C by displacement compatibility, against finite elements"
    yield check_within("Poe 1971", check, strapped_by_elements(STRAP), by_compatibility, percent=1)


def middle_tension(length: float) -> float:
    """Give K of a centre crack of this half length, in a plate that is 2 wide, under a stress of 1."""
    tip = MeshTip(length, direction=1, clearance=0.7 * min(length, 1 - length))
    plate = HalfPlate(1, 4, crack=(0, length), tips=(tip,))
    return ElementSolution(plate, _UNIT_TENSION).intensities()[0]


def compact_tension(length: float) -> float:
    """Give K of a compact specimen with W = 1, under a force of 1. The load line is at x = 0.25."""
    hole = Circle(x=0.25, y=0.275, radius=0.125)
    tip_point = np.array([0.25 + length, 0])
    clearance = 0.7 * min(1 - length, float(hole.distance(tip_point)))
    tip = MeshTip(tip_point[0], direction=1, clearance=clearance)
    plate = HalfPlate(1.25, 0.6, crack=(0, tip.x), tips=(tip,), holes=(hole,))
    upper_pin = Pin(hole, force=1, looseness=_PIN_LOOSENESS)
    lower_pin = Pin(hole._replace(y=-hole.y), force=-1, looseness=_PIN_LOOSENESS)
    return ElementSolution(plate, PlateLoading(pins=(upper_pin, lower_pin))).intensities()[0]


def strapped_by_elements(strap: Stiffening) -> float:
    """Give C of a crack of half length 1 between two straps. Each rivet is a Gaussian patch of the same stiffness."""
    spread = strap.rivet_radius / 2 * math.exp(np.euler_gamma / 2)
    patches = tuple(
        Circle(x=strap.places[0], y=strap.rivet_pitch * number, radius=2.5 * spread) for number in range(1, _RIVETS + 1)
    )

    def weights_of(patch: Circle, basis: Any) -> Any:
        """Give the weights that take the mean displacement along the load over one rivet's patch."""

        def gaussian(test_function: Any, point: Any) -> Any:
            from_centre = patch.distance(point.x) + patch.radius
            return test_function[1] * np.exp(-(from_centre**2) / (2 * spread**2))

        weights = skfem.LinearForm(gaussian).assemble(basis)
        return np.where(np.abs(weights) > 1e-7 * weights.max(), weights / weights.sum(), 0)

    def strap_stiffness_and_load(basis: Any) -> tuple[Any, Any]:
        rivets = sparse.csr_matrix([weights_of(patch, basis) for patch in patches])
        stretches = sparse.csr_matrix(np.eye(_RIVETS) - np.eye(_RIVETS, k=-1)) @ rivets
        stiffness = strap.rigidity / strap.rivet_pitch * stretches.T @ stretches
        return stiffness, strap.load * rivets[-1].toarray()[0]

    plate = HalfPlate(100, 100, crack=(0, 1), tips=(MeshTip(1, direction=1, clearance=0.7),), spots=patches)
    solution = ElementSolution(plate, _UNIT_TENSION, 0.7, attached=strap_stiffness_and_load)
    return solution.intensities()[0] / math.sqrt(math.pi)
