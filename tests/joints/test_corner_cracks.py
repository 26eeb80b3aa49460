"""Corner cracks and lap joints. Where no source is named, figures are those of a separate implementation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from fli_app import FliError
from fli_app.common.progress import silent
from fli_app.fracture.engine.interaction import Wheeler
from fli_app.fracture.engine.inverse import initial_flaw
from fli_app.fracture.engine.loads import LoadLevels, Loads, Overloads
from fli_app.fracture.engine.run import GrowthProblem, StopReason, grow
from fli_app.fracture.laws import Paris, Walker
from fli_app.fracture.through_cracks import HoleCrack
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.fasteners import bending_factor, huth_flexibility, row_shares, swift_flexibility
from fli_app.joints.fronts import JointProblem
from fli_app.joints.hole_intensity import Hole, corner_intensities, through_intensities
from fli_app.joints.lap_joint import LapJoint
from fli_app.joints.oblique import ObliqueTable
from fli_app.models.crack_growth.geometries.rivet_hole import fawaz_checks

JOINT = CornerCrack(width=4, thickness=0.1, diameter=0.2)
PLAIN = JointProblem(JOINT, Paris(1e-9, 3), Loads.constant(15, 0), 0.01, 0.6)
TIPS = np.array([0, math.pi / 2])


@pytest.mark.parametrize(
    ("a", "c", "expected", "one_over_two"),
    [
        (0.2, 0.4, (2.978, 5.730, 2.556, 3.391), 0.985),
        (0.5, 0.5, (5.711, 7.521, 4.019, 1.489), 0.958),
        (0.8, 0.4, (7.247, 6.408, 4.539, -1.299), 0.948),
    ],
)
def test_k_at_both_tips(a, c, expected, one_over_two):
    two, one = (
        100 * corner_intensities(Hole(2e-3, 1e-3, 0.1, two_cracks), c / 1e3, a / 1e3, TIPS)
        for two_cracks in (True, False)
    )
    assert two[:2].ravel() == pytest.approx(expected, abs=0.001)
    assert one[0] / two[0] == pytest.approx(one_over_two, abs=0.001)


@pytest.mark.parametrize("two", [False, True])
@pytest.mark.parametrize("length", [0.2, 0.5, 0.9])
def test_a_pin_adds_as_much_to_a_corner_crack_as_to_a_through_crack(two, length):
    hole = Hole(2, 1, 1e4, two)
    corner, through = corner_intensities(hole, length, length, 0.0), through_intensities(hole, length)
    assert corner[2] / corner[0] == pytest.approx(through[2] / through[0], rel=0.25)


@pytest.mark.parametrize(
    ("tension", "bending", "depth", "life", "shape"),
    [
        (1, 0, 0.64, 119.2, 1.32),
        (1, 0.5, 0.943, 95.7, 0.924),
        (1, 1, 0.92, 63.4, 0.696),
        (0.5, 1, 0.965, 322.2, 0.416),
        (0, 1, 0.677, 2606, 0.32),
    ],
)
def test_the_lives_of_table_2(tension, bending, depth, life, shape):
    growth = fawaz_checks.grown(replace(fawaz_checks.JOINT, tension=tension, bending=bending), 0.2)
    assert fawaz_checks.at_depth(growth, depth) == pytest.approx((life, shape), rel=0.005)


@pytest.mark.parametrize(
    ("aspect", "final", "first", "last", "early", "rest", "shape"),
    [
        (0.5, (0.936, 0.804), (2.641, 1.829), (5.431, 11.557), 108.0, 57.0, 0.681),
        (1, (0.940, 0.756), (2.220, 2.205), (5.032, 11.470), 118.9, 57.4, 0.677),
        (2, (0.943, 0.705), (1.475, 2.087), (4.643, 11.400), 138.8, 57.7, 0.674),
    ],
)
def test_the_rows_of_table_1(aspect, final, first, last, early, rest, shape):
    growth = fawaz_checks.grown(replace(fawaz_checks.JOINT, aspect=aspect), 0.01)
    assert (*fawaz_checks.intensities(0.01, 0.01 / aspect), *fawaz_checks.intensities(*final)) == pytest.approx(
        (*first, *last), abs=0.001
    )
    assert np.interp(fawaz_checks.mm(0.25), growth.lengths, growth.cycles) == pytest.approx(1000 * early, rel=0.005)
    assert fawaz_checks.at_depth(growth, final[0]) == pytest.approx((early + rest, shape), rel=0.005)


def test_after_break_through_it_is_a_through_crack():
    first, whole = grow(replace(PLAIN, geometry=replace(JOINT, to_breakthrough=True))), grow(PLAIN)
    rest = grow(GrowthProblem(HoleCrack(4, diameter=0.2), PLAIN.law, PLAIN.loads, first.lengths[-1], 0.6))
    assert (first.stop, first.sizes[1, -1], whole.stop) == (
        StopReason.BREAKTHROUGH,
        pytest.approx(0.1),
        StopReason.FINAL_CRACK,
    )
    assert whole.life == pytest.approx(first.life + rest.life, rel=1e-6)
    assert initial_flaw(replace(PLAIN, start=0.05), whole.life) == pytest.approx(0.01, rel=1e-3)


def test_spaced_overloads_go_on_through_break_through():
    loads = Loads.constant(15, 0, Overloads((15, 0), 22, spacing=0.13))
    assert grow(replace(PLAIN, loads=loads, interaction=Wheeler(1, 0.159, 50))).overloads == pytest.approx(
        [0.01, 0.14, 0.27, 0.4, 0.53]
    )


def test_a_refitted_front_agrees_with_moving_its_points_and_fitting_an_ellipse():
    joint, angles = replace(JOINT, bending=0.5, points=32), np.linspace(0, math.pi / 2, 32)
    c, a, cycles = 0.01, 0.01, 0
    while c < 0.05:
        rates = PLAIN.law.rate(
            15 * joint.unit_and_extra_intensities(corner_intensities(joint.hole, c, a, angles))[0], 0
        )
        step = 0.001 * c / rates.max()
        normals = np.array([a * np.cos(angles), c * np.sin(angles)])
        points = np.array([c * np.cos(angles), a * np.sin(angles)]) + step * rates * normals / np.hypot(*normals)
        c, a = np.linalg.lstsq(points.T**2, np.ones(32))[0] ** -0.5
        cycles += step
    growth = grow(replace(PLAIN, geometry=joint, final=c))
    assert (growth.life, growth.sizes[1, -1]) == pytest.approx((cycles, a), rel=0.01)


@pytest.mark.parametrize(
    ("changes", "stop"),
    [
        ({"toughness": 8}, StopReason.FRACTURE),
        ({"toughness": 1}, StopReason.FRACTURE),
        ({"most_cycles": 1000}, StopReason.CYCLE_LIMIT),
        ({"loads": Loads.constant(-1, -9)}, StopReason.ARRESTED),
    ],
)
def test_why_a_refitted_run_ends(changes, stop):
    problem = replace(PLAIN, geometry=replace(JOINT, points=32), **changes)
    growth = grow(problem)
    assert growth.stop is stop
    if changes.get("toughness") == 8:
        assert 15 * JOINT.unit_intensities(growth.sizes[:, -1]).max() == pytest.approx(8, rel=1e-3)


def test_a_long_history_on_a_refitted_front_gives_the_life_of_its_equivalent_range():
    peaks = np.random.default_rng(0).uniform(3, 12, 5000)
    problem = replace(PLAIN, geometry=replace(JOINT, points=32), final=0.05)
    constant = grow(replace(problem, loads=Loads.constant(np.cbrt(np.mean(peaks**3)), 0))).life
    assert grow(replace(problem, loads=Loads(LoadLevels.single_cycles(peaks, 0 * peaks)))).life == pytest.approx(
        constant, rel=2e-3
    )


def table_of(factor):
    ratios = np.array(np.meshgrid([0.1, 1, 2, 5, 40], [1.05, 1.5, 3, 25], [0.5, 1, 2])).reshape(3, -1)
    factors = np.full((ratios.shape[1], 3, 2), np.nan)
    factors[:, 0] = np.array(factor(*ratios)).T
    return ObliqueTable.from_rows(ratios, factors)


def test_splines_give_back_a_cubic():
    table = table_of(lambda x, v, r: (x**3 + v**2 * r, x * v**3 - r**2))
    assert table.factors_at(np.array(1.7), np.array(2.2), np.array(0.8))[0] == pytest.approx(
        [1.7**3 + 2.2**2 * 0.8, 1.7 * 2.2**3 - 0.64]
    )


def test_an_oblique_crack_grows_on_both_faces():
    table = table_of(lambda x, v, r: (1 + 0.01 * v, 1.5 - 0.02 * v))
    joint = replace(JOINT, width=1e4, oblique=table)
    first = grow(replace(PLAIN, geometry=replace(joint, to_breakthrough=True)))

    def slopes(front, state):
        v = min(1 / math.sqrt(1 - min(state[0] / front, 0.999) ** 2), 25)
        rates = PLAIN.law.rate(15 * math.sqrt(math.pi * front) * np.array([1 + 0.01 * v, 1.5 - 0.02 * v]), 0)
        return rates[1] / rates[0], 1 / rates[0]

    start = first.lengths[-1]
    back, cycles = solve_ivp(
        slopes, (start, 1.2 * start), (start * math.sqrt(1 - 1.05**-2), 0), rtol=1e-9, atol=1e-12
    ).y[:, -1]
    growth = grow(replace(PLAIN, geometry=joint, final=1.2 * start))
    assert growth.life - first.life == pytest.approx(cycles, rel=1e-3)
    assert growth.sizes[1, -1] == pytest.approx(0.1 / math.sqrt(1 - (back / 1.2 / start) ** 2), rel=1e-3)
    with pytest.raises(FliError, match="no columns for bending"):
        replace(joint, bending=1)


def test_the_flexibility_of_a_rivet():
    sheet = (1.2, 72_000)
    both = [formula(4, 72_000, sheet, sheet) for formula in (huth_flexibility, swift_flexibility)]
    assert both == pytest.approx([4.7193e-5, 3.5880e-5], rel=2e-5)
    assert [row_shares(3, flexibility, 20 / (72_000 * 20 * 1.2))[0] for flexibility in both] == pytest.approx(
        [0.3568, 0.3628], abs=5e-5
    )
    assert 1 / huth_flexibility(0.1875, 16e6, (0.04, 10.5e6), (0.063, 10.5e6)) == pytest.approx(
        147_424, abs=0.5
    )  # pyNastran


@given(st.integers(2, 12), st.floats(0.01, 100))
def test_the_rows_shares_agree_with_a_network_of_springs(rows, rivet):
    stiffness = np.zeros((2 * rows, 2 * rows))
    springs = [(row, rows + row, 1 / rivet) for row in range(rows)]
    springs += [(first + row, first + row + 1, 1) for first in (0, rows) for row in range(rows - 1)]
    for one, other, spring in springs:
        stiffness[np.ix_([one, other], [one, other])] += spring * np.array([[1, -1], [-1, 1]])
    moved = np.append(np.linalg.solve(stiffness[:-1, :-1], np.eye(2 * rows - 1)[0]), 0)
    assert row_shares(rows, rivet, 1) == pytest.approx((moved[:rows] - moved[rows:]) / rivet, abs=1e-9)


@given(st.floats(1, 200), st.floats(0.8, 3), st.floats(10, 60), st.floats(20, 200))
@settings(max_examples=20)
def test_secondary_bending_agrees_with_a_beam_that_is_solved_numerically(stress, t, overlap, free):
    def bent(thickness, length):
        """The offset from the line of load and its slope, from a hinge or the middle, where the slope is 1."""
        curvature = stress * t / (72_000 * thickness**3 / 12)
        return solve_ivp(lambda _, w: (w[1], curvature * w[0]), (0, length), (0, 1), rtol=1e-10, atol=1e-12).y[:, -1]

    sheet, joint = (offset / slope for offset, slope in (bent(t, free), bent(2 * t, overlap / 2)))
    assert bending_factor(stress, 72_000, t, overlap, free) == pytest.approx(
        6 * (t / 2 * sheet / (sheet + joint)) / t, rel=1e-6
    )


def test_secondary_bending_falls_as_the_load_rises():
    assert [bending_factor(stress, 72_000, 1, 20, 200) for stress in (100, 50)] == pytest.approx(
        [1.3586, 1.5937], abs=5e-5
    )


LAP = LapJoint(width=0.8, thickness=0.05, diameter=0.16, rows=3, row_spacing=0.8, free_length=8, modulus=10_400)


@pytest.mark.parametrize("rows", [[(12, 4, math.inf)], [(14, -7, 1), (4, 0, 50)], [(14, 0, 1), (6, 1, 20)]])
def test_a_lap_joint_has_its_own_bending_at_every_load(rows):
    law, share, levels = Walker(1e-9, 3, 0.6), LAP.load_shares[0], LoadLevels.from_rows(*rows)
    weights = levels.counts / levels.counts.sum() if len(rows) > 1 else [1]

    def slopes(c, state):
        by_load, rates = corner_intensities(LAP.hole, c, state[0], TIPS), 0
        for (*cycle, _), weight in zip(rows, weights, strict=True):
            high, low = (s * np.array([1 - share, LAP.bending_factor(s), share * 5]) @ by_load for s in cycle)
            rates += weight * law.rate(high - np.maximum(low, 0), low / high)
        return rates[1] / rates[0], 1 / rates[0]

    a, cycles = solve_ivp(slopes, (0.004, 0.035), (0.004, 0), rtol=1e-8, atol=1e-12).y[:, -1]
    growth = grow(JointProblem(LAP.prepared_for(rows[0][0], silent), law, Loads(levels), 0.004, 0.035))
    assert (growth.life, growth.sizes[1, -1]) == pytest.approx((cycles, a), rel=1e-3)


def test_a_lap_joints_strength_and_its_whole_life_do_not_depend_on_how_its_load_is_given():
    def run(loads):
        return grow(JointProblem(LAP.prepared_for(12, silent), PLAIN.law, loads, 0.02, toughness=25, yield_strength=48))

    base, lower = run(Loads.constant(12, 6)), run(Loads.constant(12, -12))
    assert lower.lengths[-1] == pytest.approx(base.lengths[-1])
    overloaded = Loads.constant(12, 6, Overloads((12, 6), 13, lengths=(0.03, 0.08)))
    assert run(overloaded).life == pytest.approx(base.life, abs=5)


def test_a_repeated_load_goes_on_through_break_through():
    low, high = (grow(replace(PLAIN, loads=Loads.constant(stress, 0))).life for stress in (10, 20))
    blocks = Loads(LoadLevels.from_rows((10, 0, round(0.8 * low)), (20, 0, high)))
    assert grow(replace(PLAIN, loads=blocks)).life == pytest.approx(0.8 * low + 0.2 * high, rel=1e-4)
    with pytest.raises(FliError, match="at least 50 passes"):
        grow(replace(PLAIN, loads=blocks, geometry=replace(JOINT, points=32)))


@given(st.lists(st.integers(1, 5), min_size=1, max_size=4), st.integers(0, 40))
def test_a_load_from_a_later_cycle(counts, cycles):
    levels = LoadLevels.from_rows(*((peak, 0, count) for peak, count in enumerate(counts, 1)))
    whole, later = (
        np.repeat(loads.peaks, loads.counts.astype(int)) for loads in (levels, levels.resumed_after(cycles))
    )
    assert later.tolist() == np.roll(whole, -cycles).tolist()
