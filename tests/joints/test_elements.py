"""The finite elements, and the formulas that they confirm."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.fracture.elements.mesh import Circle, HalfPlate, MeshTip
from fli_app.fracture.elements.solution import ElementSolution, Pin, PlateLoading
from fli_app.fracture.through_cracks import CentreCrack, CompactTension, EdgeCrack, HoleCrack, hole_factor
from fli_app.joints.hole_intensity import Hole, through_intensities
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.models.crack_growth.geometries.rivet_plate.element_checks import (
    WIDE_PLATE,
    compact_tension,
    middle_tension,
)

PULLED = PlateLoading(np.ones_like, np.ones_like)
FLANGE = RivetPlate(width=4, length=16, diameter=0.75, edge_distance=1.5, pitch=3)


@pytest.mark.parametrize("share", [0.2, 0.4, 0.64, 0.8])
def test_middle_tension(share):
    secant = CentreCrack(2).intensity(1, share)
    assert middle_tension(share) == pytest.approx(secant, rel=0.01)
    assert middle_tension(share) == pytest.approx(secant * (1 - 0.025 * share**2 + 0.06 * share**4), rel=0.001)  # Tada


@pytest.mark.parametrize("share", [0.2, 0.4, 0.6, 0.8])
def test_compact_tension(share):
    assert compact_tension(share) == pytest.approx(CompactTension(1).intensity(1, share), rel=0.005)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_an_edge_crack(share):
    plate = HalfPlate(1, 3, (0, share), (MeshTip(share, 1, 0.7 * min(share, 1 - share)),))
    assert ElementSolution(plate, PULLED).intensities()[0] == pytest.approx(EdgeCrack(1).intensity(1, share), rel=0.01)


@pytest.mark.parametrize(
    ("length", "pulled", "pinned"),
    [
        (0.01, 3.293, 0.869),
        (0.1, 2.773, 0.663),
        (0.2, 2.375, 0.530),
        (0.5, 1.728, 0.325),
        (1, 1.306, 0.190),
        (2, 1.031, 0.097),
        (5, 0.846, 0.034),
    ],
)
def test_one_crack_at_a_hole_against_a_solution_by_dislocations(length, pulled, pinned):
    """Half the pin's load is carried by each end, so the rest is half that of the open hole."""
    root = math.sqrt(math.pi * length)
    open_hole, pin = (
        plate.solve(length).intensities()[0] / root for plate in (WIDE_PLATE, replace(WIDE_PLATE, middle_share=1))
    )
    assert open_hole == pytest.approx(pulled, rel=0.003)
    assert open_hole == pytest.approx(hole_factor(1 / (1 + length), False), rel=0.01)
    assert (pin - open_hole / 2) / 200 == pytest.approx(pinned, rel=0.015)


def two_cracks(width, length, *, pin):
    middle, clearance = width / 2, 0.7 * min(length, width / 2 - 1 - length)
    tips = tuple(MeshTip(middle + side * (1 + length), side, clearance) for side in (1, -1))
    plate = HalfPlate(width, 2 * width, (tips[1].x, tips[0].x), tips, (hole := Circle(middle, 0, 1),))
    return ElementSolution(
        plate, PlateLoading(lambda x: 0 * x + 2 / width, pins=(Pin(hole, -2),)) if pin else PULLED
    ).intensities()[0]


@pytest.mark.parametrize(
    ("width", "length", "tolerances"),
    [
        (400, 0.15, (0.01, 0.02)),
        (400, 0.7, (0.01, 0.02)),
        (400, 3, (0.01, 0.02)),
        (10, 0.3, (0.02, 0.03)),
        (10, 1.5, (0.02, 0.03)),
        (10, 2.5, (0.03, 0.03)),
    ],
)
def test_the_formulas_for_two_cracks(width, length, tolerances):
    pulled, _, pinned = through_intensities(Hole(2, 1, width, True), length)
    assert pulled == pytest.approx(two_cracks(width, length, pin=False), rel=tolerances[0])
    assert pinned == pytest.approx(two_cracks(width, length, pin=True), rel=tolerances[1])


@pytest.mark.parametrize("length", [0.3, 1.5, 2.5])
def test_the_width_factor_of_one_crack(length):
    plate = RivetPlate(width=10, length=100, diameter=2, edge_distance=5, pitch=30)
    found, pinned = (
        each_plate.solve(length).intensities()[0] for each_plate in (plate, replace(plate, middle_share=1))
    )
    assert 0.95 < 5 * through_intensities(Hole(2, 1, 10, False), length)[2] / pinned < 1.15
    assert HoleCrack(10, diameter=2).intensity(1, length) == pytest.approx(found, rel=0.05)


def test_it_converges():
    plate = replace(FLANGE, first_share=0.2, middle_share=0.5, last_share=0.3)
    found = np.array([plate.solve(0.3, fineness).intensities() for fineness in (0.5, 1, 2, 3)])
    errors = np.abs(found[:3] / found[3] - 1).max(axis=1)
    assert errors[0] > errors[1] > errors[2]
    assert errors[1] < 0.001


def test_the_spline_agrees_with_solutions_between_its_points():
    plate = replace(FLANGE, middle_share=1, held=True)
    for length in (
        0.002,
        *np.sqrt(plate.solved_lengths[1:] * plate.solved_lengths[:-1])[[1, 5, 7, 10]],
        0.975 * plate.longest,
    ):
        assert plate.intensity(1, length) == pytest.approx(
            math.hypot(*plate.solve(length).intensities()), rel=0.005 if length < 0.95 * plate.longest else 0.015
        )


def test_far_pins_leave_the_hole_what_passes_it():
    far = RivetPlate(width=4, length=80, diameter=0.75, edge_distance=2, pitch=20)
    whole = far.solve(0.3).intensities()[0]
    assert replace(far, first_share=0.3, last_share=0.6).solve(0.3).intensities() == pytest.approx(
        (0.7 * whole, 0), abs=2e-3
    )


def test_the_field_has_the_gross_stress_at_the_loaded_end_and_none_past_the_last_pin():
    points, triangles, stress = replace(FLANGE, middle_share=1, held=True).solve(0.3).field()
    y = points[1, triangles].mean(axis=0)
    assert stress[y > 7.5] == pytest.approx(1, abs=0.12)
    assert stress[y < -7.5].max() < 0.05


@given(
    st.floats(0.56, 4),
    st.floats(0.56, 6),
    st.floats(1.06, 5),
    st.floats(0.56, 5),
    st.floats(0.002, 0.95),
    st.booleans(),
)
@settings(max_examples=8)
def test_any_plate_is_meshed_well_enough(edge, other, pitch, end, share, held):
    plate = RivetPlate(
        width=edge + other,
        length=2 * (pitch + end),
        diameter=1,
        edge_distance=edge,
        pitch=pitch,
        middle_share=0.5,
        held=held,
    )
    usual, finer = (math.hypot(*plate.solve(share * plate.longest, fineness).intensities()) for fineness in (1, 1.5))
    assert usual == pytest.approx(finer, rel=0.01, abs=0.01 * math.sqrt(math.pi * share * plate.longest))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"pitch": 0.7}, "holes overlap"),
        ({"edge_distance": 0.3}, "past the edge"),
        ({"length": 6}, "past the edge"),
        ({"middle_share": 0.7, "last_share": 0.7}, "at most 1"),
    ],
)
def test_refusals(changes, said):
    with pytest.raises(FliError, match=said):
        replace(FLANGE, **changes)
