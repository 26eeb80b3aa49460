"""That strip yield converges, and that its parts agree with independent calculations."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from fli_app.fracture.engine import contact, stretch, strip, strip_leaps, strip_memory
from fli_app.fracture.engine.loads import LoadLevels, Loads, Overloads
from fli_app.fracture.engine.run import GrowthProblem, grow
from fli_app.fracture.engine.strip_mesh import graded_mesh, influence
from fli_app.fracture.engine.strip_yield import StripYield
from fli_app.fracture.laws import Paris, Walker
from fli_app.fracture.through_cracks import CentreCrack
from tests.fracture.compiling import uncompiled

MPA = 1 / 6.894757
BASE = (59.5 * MPA, 5.95 * MPA)
OVERLOAD = 89.25 * MPA
CONSTANTS = (1.15, 410 * MPA, 0.1)
DRAW = np.random.default_rng(1)


class HalfIncrement(StripYield):
    increment = StripYield.increment / 2


class NarrowElements(StripYield):
    widening = StripYield.widening / 2


def problem(loads, model=StripYield):
    return GrowthProblem(CentreCrack(), Walker(0.167e-8, 3.273, 0.618), loads, 22 / 25.4, 30 / 25.4, model(*CONSTANTS))


def periodic(spacing, underload=None):
    return Loads.periodic(Overloads(BASE, OVERLOAD, underload), spacing)


def as_sequence(loads):
    peaks, valleys, counts = loads.levels
    repeats = counts.astype(int)
    return replace(loads, levels=LoadLevels.single_cycles(np.repeat(peaks, repeats), np.repeat(valleys, repeats)))


HARD_LOADS = {
    "every 30": periodic(30),
    "every 100": periodic(100),
    "every 300": periodic(300),
    "every 3000": periodic(3000),
    "overload, then underload": periodic(300, -60 * MPA),
    "underload, then overload": Loads(LoadLevels.from_rows((BASE[0], -8, 1), (OVERLOAD, BASE[1], 1), (*BASE, 300))),
    "overload, then a high mean": Loads(LoadLevels.from_rows((8, 0.5, 600), (13, 0.5, 1), (10, 5, 600))),
    "blocks": Loads(LoadLevels.from_rows((8, 0.5, 3000), (13, 2, 30), (10, 5, 1000))),
    "random": Loads(LoadLevels.single_cycles(DRAW.uniform(5, 12, 1000), DRAW.uniform(-1, 3, 1000))),
}


def test_the_life_is_smooth_in_the_spacing_of_overloads():
    spacings = np.geomspace(100, 800, 13).round()
    lives = np.array([grow(problem(periodic(spacing))).life for spacing in spacings])
    rises = np.diff(np.log(lives))
    assert rises.min() > 0
    assert np.abs(np.diff(rises)).max() < 0.015


@pytest.mark.parametrize("loads", HARD_LOADS.values(), ids=HARD_LOADS)
def test_halving_the_increment_changes_a_life_by_under_three_per_cent(loads):
    assert grow(problem(loads)).life == pytest.approx(grow(problem(loads, HalfIncrement)).life, rel=0.03)


def test_halving_the_elements_changes_a_life_by_under_three_per_cent():
    loads = periodic(300)
    assert grow(problem(loads)).life == pytest.approx(grow(problem(loads, NarrowElements)).life, rel=0.03)


@pytest.mark.parametrize("loads", [periodic(10), periodic(100), periodic(300), HARD_LOADS["blocks"]])
def test_blocks_every_cycle_and_a_sequence_give_the_same_life(loads):
    life = grow(problem(loads)).life
    assert grow(replace(problem(loads), every_cycle=True)).life == pytest.approx(life, rel=0.02)
    assert grow(problem(as_sequence(loads))).life == pytest.approx(life, rel=0.02)


@pytest.mark.parametrize(
    "loads",
    [
        Loads.constant(5, 0, Overloads((5, 0), 8, spacing=0.04)),
        Loads.periodic(Overloads((5, 0), 7.5), 1000),
        Loads(LoadLevels.from_rows((5, 0, 200_000), (4, 2, 100_000))),
    ],
    ids=["in a level", "over passes", "in long blocks"],
)
def test_leaps_over_a_steady_wake_change_a_life_by_under_one_per_cent(loads, monkeypatch):
    small_zone = GrowthProblem(CentreCrack(2), Paris(1e-9, 3), loads, 0.3, 0.38, StripYield(2, 60, 0))
    with_leaps = grow(small_zone).life
    monkeypatch.setattr(strip_leaps, "_ZONE_SHARE", 0)
    without_leaps = grow(small_zone).life
    assert with_leaps != without_leaps
    assert with_leaps == pytest.approx(without_leaps, rel=0.01)


@pytest.mark.parametrize(
    "levels",
    [
        LoadLevels.from_rows((-0.6, -0.61, 1), (0.18, -4.3, 50), (0.72, 0.71, 1)),
        LoadLevels.from_rows((9.85, 3.98, 3), (1.82, 1.77, 1), (7.46, 0.28, 1), (8.44, 8.4, 1)),
        LoadLevels.from_rows((2.2, -7, 50), (35.7, 35.2, 3), (-0.9, -1.6, 5000), (18.7, -4.1, 3)),
    ],
    ids=["mostly compression", "a low peak before an underload", "peaks far apart"],
)
def test_awkward_loads_give_a_rising_curve(levels):
    growth = grow(GrowthProblem(CentreCrack(), Paris(1e-7, 3), Loads(levels), 0.1, 0.101, StripYield(2.6, 60, 0.25)))
    assert growth.lengths[-1] == pytest.approx(0.101)
    assert (np.diff(growth.cycles) > 0).all()


@pytest.mark.parametrize("peak", [0.05, 0.3, 0.8])
def test_dugdales_stretch_is_the_sum_of_the_remote_stress_and_the_strips(peak):
    zone = stretch.plastic_zone(peak, 1.5)
    ahead = zone * np.array([0, 0.01, 0.3, 0.9])
    end = 1 + zone
    opened = 2 * peak * np.sqrt(end**2 - (1 + ahead) ** 2)
    closed = 1.5 * influence(1 + ahead, np.array([1, end]), end)[:, 0]
    assert [stretch.dugdale_stretch(distance, zone, 1.5) for distance in ahead] == pytest.approx(opened - closed, 1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_contact_stresses_have_the_least_complementary_energy(seed):
    draw = np.random.default_rng(seed)
    root = draw.normal(size=(30, 12))
    compliance = root.T @ root
    limits = np.repeat([0.0, 2.0], 6)
    solver = contact.Contact(compliance, limits, np.ones(12))
    stresses, gaps = np.zeros((2, 12))
    for _ in range(10):  # each starts from the states of the last
        target = draw.normal(scale=8, size=30)
        solver.solve(root.T @ target, stresses, gaps)
        assert stresses == pytest.approx(lsq_linear(root, target, (-1, limits), method="bvls").x, abs=1e-6)
        assert gaps == pytest.approx(root.T @ target - compliance @ stresses, abs=1e-8)


def test_a_uniform_pressure_opens_the_mesh_as_a_remote_stress_does():
    mesh = graded_mesh(0.3, 30, 20)
    assert mesh.compliance.sum(axis=1) == pytest.approx(mesh.unit_openings, rel=1e-6)
    assert mesh.contact_weights.sum() == pytest.approx(1)


def test_the_plain_strip_agrees_with_the_compiled_one(monkeypatch):
    loads = Loads.constant(15, 1, Overloads((15, 1), 22, -5, lengths=(0.2002,)))
    short = GrowthProblem(CentreCrack(), Paris(1e-9, 3), loads, 0.2, 0.201, StripYield(1.5, 65, 0))
    compiled = grow(short).life
    plain_strip, plain_stretch = uncompiled(strip), uncompiled(stretch)
    for name in ("Stretch", "plastic_zone", "dugdale_stretch"):
        monkeypatch.setattr(plain_strip, name, getattr(plain_stretch, name))
    monkeypatch.setattr(plain_strip, "Contact", uncompiled(contact).Contact)
    monkeypatch.setattr(strip_memory, "Strip", plain_strip.Strip)
    assert grow(short).life == pytest.approx(compiled, rel=1e-3)
