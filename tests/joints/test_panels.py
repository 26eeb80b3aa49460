"""Stiffened panels and residual stress."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from fli_app.common.units import MPA_PER_KSI
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.run import GrowthProblem, StopReason, grow
from fli_app.fracture.engine.strength import FailureCriterion, ResidualStrength
from fli_app.fracture.laws import Paris, Walker
from fli_app.fracture.residual_stress import ResidualStress, crystal_stiffness, lattice_strain
from fli_app.fracture.through_cracks import CentreCrack
from fli_app.joints import stiffeners
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.joints.stiffeners import force_intensity, stiffener_response
from fli_app.models.crack_growth.geometries.rivet_plate.element_checks import STRAP, strapped_by_elements

PANEL = StiffenedPanel(thickness=0.06, modulus=10_400, pitch=9, area=0.3, rivet_pitch=1, rivet_diameter=0.19)


@given(st.floats(0.1, 3), st.floats(0, 3), st.floats(0.2, 3))
def test_k_of_four_forces_is_that_of_their_stress_on_the_cracks_line(a, x0, y0):
    def stress(x):  # Kelvin's, in plane stress
        squares = [(x - side * x0) ** 2 + y0**2 for side in (1, -1)]
        return sum(y0 / square * (0.7 + 2 * 1.3 * y0**2 / square) for square in squares) / (2 * math.pi)

    expected = 2 * math.sqrt(a / math.pi) * quad(lambda u: stress(a * math.sin(u)), 0, math.pi / 2)[0]
    assert force_intensity(a, np.array(x0), np.array(y0)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("changes", [{}, {"places": np.array([0.6]), "rigidity": 10, "load": 10, "rivet_radius": 0.3}])
def test_compatibility_agrees_with_finite_elements(changes):
    strap = STRAP._replace(**changes)
    assert 1 - stiffener_response(strap, np.linspace(0.01, 1, 100)).factor[-1] == pytest.approx(
        1 - strapped_by_elements(strap), rel=0.02
    )


def test_lumping_far_rivets_changes_nothing_that_matters(monkeypatch):
    strap, lengths = STRAP._replace(rivet_pitch=0.1, rivet_radius=0.01, flexibility=2), np.linspace(0.005, 1.5, 300)
    lumped = np.array(stiffener_response(strap, lengths))
    monkeypatch.setattr(stiffeners, "_GROUP_GROWTH", 1)
    assert lumped == pytest.approx(np.array(stiffener_response(strap, lengths)), rel=0.005)


def test_a_stiffener_on_the_middle_is_two_halves_side_by_side():
    lengths = np.linspace(0.01, 3, 150)
    whole = stiffener_response(STRAP._replace(places=np.zeros(1)), lengths)
    # Two rivets that are one radius apart act on each other as a rivet does on itself.
    halves = stiffener_response(
        STRAP._replace(places=np.array([0.075 * math.exp(-0.65 / 2.7)]), rigidity=0.75, load=0.75), lengths
    )
    assert halves.factor[50:] == pytest.approx(whole.factor[50:], rel=0.005)
    assert halves.concentration[50:] == pytest.approx(whole.concentration[50:], rel=0.005)


def test_a_broken_stiffener_with_one_rivet_is_a_pair_of_forces(monkeypatch):
    monkeypatch.setattr(stiffeners, "_rivet_groups", lambda *_: (np.array([2.0]), np.ones(1)))
    found = stiffener_response(STRAP._replace(places=np.zeros(1), broken=True), np.linspace(0.01, 1, 50))
    pair = 1.5 / math.sqrt(math.pi * 5) * (1 + 0.65 * 4 / 5)  # Tada, Paris and Irwin
    assert (found.factor[-1], found.rivet_force[-1]) == pytest.approx((1 + pair / math.sqrt(math.pi), 1.5))


def test_what_makes_stiffeners_work_better():
    def factor(**changes):
        return float(replace(PANEL, **changes).stiffener_factor(5.5))

    assert factor(area=1e-6) == pytest.approx(1, abs=1e-4)
    welded = factor(rivet_pitch=None, rivet_diameter=None)
    assert welded < factor(rivet_pitch=0.5) < factor() < factor(flange=0.08) < 1 < factor(centre="on-broken")
    assert factor(area=0.1, stiffener_modulus=31_200) == pytest.approx(factor())
    assert factor(area=0.6, offset=0.5, gyration=0.5) == pytest.approx(factor())


def test_yuens_estimates_from_a_table():
    panel = replace(PANEL, table=((0, 4, 8), (1, 0.8, 0.5)))
    stress, force = panel.stiffener_and_rivet_loads(8.0)
    assert panel.intensity(10, 6.0) == pytest.approx(0.65 * 10 * math.sqrt(6 * math.pi))
    assert (stress, force) == pytest.approx((1 + math.sqrt(2) * 8 * 0.06 * 0.5 / 0.3, 0.6 * (stress - 1) * 0.3))
    assert panel.stiffening_ratio == pytest.approx(0.3 / (0.3 + 0.54))
    assert replace(panel, modulus=200_000 / MPA_PER_KSI, density=7850).crack_speed(1, 1e9) == pytest.approx(
        1918, abs=0.5
    )


def test_a_broken_stiffener_loads_its_rivets_and_the_sheet_even_with_a_table():
    broken = replace(PANEL, centre="on-broken", width=12)
    tabled = replace(broken, table=((0, 5), (2, 1.5)))
    assert np.array(tabled.stiffener_and_rivet_loads(1.0)) == pytest.approx(
        np.array(broken.stiffener_and_rivet_loads(1.0)), rel=0.01
    )
    assert broken.yield_share(np.array([3.0])) == pytest.approx(6 * 0.06 / (12 * 0.06 + 0.3))


def test_a_force_is_shared_with_the_stiffeners():
    assert replace(PANEL, width=36).gross_stress(10) == pytest.approx(10 / (36 * 0.06 + 4 * 0.3))
    assert replace(PANEL, width=30, centre="on-intact").gross_stress(10) == pytest.approx(10 / (30 * 0.06 + 3 * 0.3))


def test_a_running_crack_stops_only_while_the_stiffener_holds():
    strength = ResidualStrength(PANEL, 55)
    critical = strength.critical_length(20, 0.3)
    stop = PANEL.arrest(strength, critical, 20)
    assert critical < 4 < stop.length < 5
    assert PANEL.intensity(20, stop.length) == pytest.approx(55, rel=0.01)
    assert PANEL.arrest(strength, critical, 1.01 * stop.strength).length is None
    weak = replace(PANEL, tensile_strength=23)
    assert weak.arrest(ResidualStrength(weak, 55), critical, 20).length is None


@pytest.mark.parametrize(
    ("changes", "criterion"),
    [({"tensile_strength": 25}, FailureCriterion.STIFFENER), ({"rivet_strength": 0.5}, FailureCriterion.RIVET)],
)
def test_a_stiffener_or_a_rivet_that_fails_ends_the_life(changes, criterion):
    panel = replace(PANEL, **changes)
    growth = grow(GrowthProblem(panel, Paris(1e-9, 3), Loads.constant(15, 0), 1))
    assert (growth.stop, growth.failed_by) == (StopReason.FRACTURE, criterion)
    assert 15 * panel.stiffener_and_rivet_loads(growth.lengths[-1])[
        criterion is FailureCriterion.RIVET
    ] == pytest.approx(*changes.values())


@given(st.lists(st.floats(-50, 50), min_size=5, max_size=5), st.floats(0.1, 6))
def test_residual_k_agrees_with_quadrature(stresses, a):
    at = np.array([0, 1, 1.5, 3, 4])
    corners = [math.asin(x / a) for x in at if x < a]
    whole = quad(lambda u: np.interp(a * math.sin(u), at, stresses, right=0), 0, math.pi / 2, points=corners)[0]
    assert ResidualStress.measured(at, np.array(stresses)).intensity(a) == pytest.approx(
        2 * math.sqrt(a / math.pi) * whole, abs=1e-6
    )


def test_profiles():
    both = ResidualStress.measured(np.array([-2.0, -1, 1, 3]), np.array([5.0, 1, 3, -1]))
    assert both == ResidualStress((0, 1, 2, 3), (2, 3, 5, -1))
    for on_weld in (False, True):
        welds = ResidualStress.of_welds(6, 1, 50, on_weld=on_weld)
        stress = np.interp(np.arange(0.005, 3, 0.01), welds.distances, welds.stresses)
        assert (stress[0], stress.mean()) == pytest.approx((50 if on_weld else -10, 0))


@pytest.mark.parametrize("on_weld", [False, True])
def test_growth_through_welds_agrees_with_yuens_three_cases(on_weld):
    law, residual = Walker(1e-9, 3, 0.7), ResidualStress.of_welds(4, 0.6, 40, on_weld=on_weld)

    def per_length(a):
        high, low = (stress * math.sqrt(math.pi * a) + residual.intensity(a) for stress in (18, 2))
        return 1 / (law.rate(high, 0) if low <= 0 else law.rate(high - low, low / high))

    expected = quad(per_length, 0.2, 3, points=[0.3, 1.7, 2.3], limit=200)[0]
    assert grow(
        GrowthProblem(CentreCrack(residual=residual), law, Loads.constant(18, 2), 0.2, 3)
    ).life == pytest.approx(expected, rel=5e-4)


def test_residual_stress_arrests_a_crack_or_breaks_the_part_sooner():
    problem = GrowthProblem(
        CentreCrack(residual=ResidualStress((0, 9), (-20, -20))), Paris(1e-9, 3), Loads.constant(18, 2), 0.2, 3
    )
    assert grow(problem).stop is StopReason.ARRESTED
    growth = grow(replace(problem, geometry=CentreCrack(residual=ResidualStress((0, 9), (12, 12))), toughness=60))
    assert (growth.stop, growth.lengths[-1]) == (StopReason.FRACTURE, pytest.approx(4 / math.pi))
    squeezed = replace(
        problem, geometry=CentreCrack(residual=ResidualStress((0, 9), (32, 32))), loads=Loads.constant(-2, -15)
    )
    assert grow(replace(squeezed, toughness=64)).lengths[-1] == pytest.approx(4 / math.pi)


def scattering_angle(wavelength: float, spacing: float) -> float:
    """2θ in degrees, by Bragg's law."""
    return 2 * math.degrees(math.asin(wavelength / (2 * spacing)))


def test_diffraction():
    expected = [[327.67, 95.67, 95.67], [95.67, 305, 118.33], [95.67, 118.33, 305]]
    assert crystal_stiffness((237, 141, 116)) == pytest.approx(np.array(expected), abs=0.005)
    spacing = 2.8665 / math.sqrt(6)
    assert scattering_angle(1.5, spacing) == pytest.approx(79.72, abs=0.005)
    assert lattice_strain(
        np.array(scattering_angle(1.5, 1.001 * spacing)), scattering_angle(1.5, spacing)
    ) == pytest.approx(0.001)
