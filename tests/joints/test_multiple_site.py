"""Multiple-site damage. Where no source is named, figures are those of a separate implementation."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from fli_app.common.units import METRIC, MPA_PER_KSI
from fli_app.joints.hole_intensity import Hole, corner_intensities
from fli_app.joints.micro_growth import material_cov
from fli_app.joints.multiple_site import Scatter, log_spread, probability_of_any, probability_of_two_neighbours
from fli_app.joints.pitting import Pitting, pit_constant
from fli_app.joints.shakedown import CalibratedRange, Neuber, NewmanClosure, ShakedownFactors, TensilePart, WholeRange
from fli_app.models.multiple_site.wang_checks import holes, intensity, mm, mpa

DRY = holes(mpa(145), mpa(283))
PITTED = replace(DRY, pitting=Pitting(mm(0.0071), 10, 3), threshold=intensity(1))


@pytest.mark.parametrize(
    ("shakedown", "closure", "effective", "cycles"),
    [
        (ShakedownFactors(6.4, 1.45), TensilePart(), 145, 1_225_000),
        (ShakedownFactors(6.4, 1.45), NewmanClosure(2, mpa(332)), 152.4, 1_017_000),
        (ShakedownFactors(6.4, None, -3.59), NewmanClosure(2, mpa(332)), 227.2, 225_000),
        (Neuber(6.4, mpa(332)), NewmanClosure(2, mpa(400)), 328.5, 55_800),
        (ShakedownFactors(6.4, 1.45), WholeRange(), 576, 6945),
        (ShakedownFactors(6.4, 1.45), CalibratedRange(mpa(283), mpa(90)), 283, 99_800),
    ],
)
def test_each_reading_of_the_paper(shakedown, closure, effective, cycles):
    local = shakedown.local_stress(mpa(100), 0.1)
    assert closure.effective_stress_range(local) * MPA_PER_KSI == pytest.approx(effective, abs=0.06)
    assert holes(local.peak, closure.effective_stress_range(local)).life == pytest.approx(cycles, rel=0.003)


def test_shakedown():
    assert ShakedownFactors(5.6, 1.45).local_stress(100, 0.1)[:3] == pytest.approx((145, -359, -415))
    assert Neuber(10.8, 332).local_stress(30.7, 0.1)[:3] == pytest.approx((331.56, 33.156, 0))
    assert not Neuber(10.8, 332).local_stress(100, 0.1).settled


@pytest.mark.parametrize(("concentration", "ratio"), [(3, 0.1), (5, 0.1), (7, 0.2), (8, 0.1), (1.5, -3), (3, -3)])
def test_the_notch_agrees_with_a_perfectly_plastic_point_that_is_cycled(concentration, ratio):
    stress, load, slips = 0, 0, []
    for target in (100, 100 * ratio) * 3:
        trial, load = stress + concentration * (target - load), target
        stress = np.clip(trial, -332, 332)
        slips.append(abs(trial - stress) > 1e-9)
    local = Neuber(concentration, 332).local_stress(100, ratio)
    assert local.settled == (not any(slips[2:]))
    assert (stress, min(stress + concentration * 100 * (1 - ratio), 332)) == pytest.approx((local.minimum, local.peak))


def test_the_scatter_of_the_inputs():
    assert (DRY.median_flaw / mm(0.001), log_spread(0.8), DRY.scatter.intensity) == pytest.approx(
        (7.809, 0.7033, 0.4543), abs=5e-4
    )
    assert material_cov(np.array([1e-12, 1e-7, 1e-2]) / 25.4) == pytest.approx([1.8, 0.617, 0.1], abs=5e-4)


@pytest.mark.parametrize(("threshold", "probability"), [(1.34, 0.446), (1, 0.673), (0.58, 0.881)])
def test_the_probability_of_initiation(threshold, probability):
    assert DRY.mean_path.initial_delta_k[0] * METRIC.intensity.per_internal == pytest.approx(1.26, abs=0.005)
    assert DRY.scatter.initiation(1.26 / threshold) == pytest.approx(probability, abs=0.001)
    assert replace(DRY, threshold=intensity(threshold)).initiation == pytest.approx(probability, abs=0.002)


def test_the_probability_of_break_through():
    found = [
        population.breakthrough(np.array([36_500.0]))[0]
        for population in (DRY, replace(DRY, scatter=Scatter(0.8, 0, 0)))
    ]
    assert found == pytest.approx([0.116, 0.028], abs=5e-4)
    depths, exceeded = DRY.depth_exceeded(36_500)
    assert (depths[-1], exceeded[-1], exceeded[0]) == pytest.approx((mm(1.2), found[0], 1), abs=1e-4)
    assert (np.diff(exceeded) <= 1e-12).all()


@pytest.mark.parametrize(("constant", "lives"), [(7.10, (10_000, 5416)), (9.54, (8416, 4437))])
@pytest.mark.parametrize("threshold", [1, 1.34])
def test_pitting(constant, lives, threshold):
    pitted = (
        replace(DRY, pitting=Pitting(mm(constant / 1000), pace, 3), threshold=intensity(threshold))
        for pace in (10, 0.5)
    )
    assert [population.pitted_life[0] for population in pitted] == pytest.approx(lives, rel=0.001)


def test_a_pit_must_reach_the_threshold_and_faradays_constant():
    life, depth = replace(PITTED, threshold=intensity(4)).pitted_life
    assert np.interp(depth, DRY.mean_path.depths, DRY.mean_path.initial_delta_k) == pytest.approx(
        intensity(4), rel=1e-3
    )
    assert DRY.life / 3 >= life > PITTED.pitted_life[0]
    lives = replace(PITTED, threshold=intensity(5), pitting=Pitting(mm(0.0071), 1000, 3)).simulate(500, 0)
    assert (lives.pitted <= lives.dry / 3 * (1 + 1e-9)).all()
    assert pit_constant(0.5, 50e3, 293) == pytest.approx(mm(0.00954), rel=1e-3)


def test_monte_carlo_is_seeded_and_agrees_with_the_closed_form():
    lives, cycles = PITTED.simulate(40_000, 3), np.geomspace(2000, 1e6, 12)
    assert np.array_equal(lives.pitted, PITTED.simulate(40_000, 3).pitted)
    assert not np.array_equal(lives.dry[:100], PITTED.simulate(100, 4).dry)
    for simulated, pitted in ((lives.dry, False), (lives.pitted, True)):
        assert (simulated[:, None] <= cycles).mean(axis=0) == pytest.approx(
            PITTED.breakthrough(cycles, pitted=pitted), abs=0.012
        )


def test_each_simulated_life_agrees_with_growing_that_crack():
    site, hole = DRY.hole_side, Hole(mm(4), mm(1.2), math.inf, False)
    flaws, geometries, _, materials, _ = np.random.default_rng(5).standard_normal((5, 6))
    for life, flaw, geometry, material in zip(DRY.simulate(6, 5).dry, flaws, geometries, materials, strict=True):

        def slopes(a, state, scale=math.exp(log_spread(0.2) * geometry), material=material):  # noqa: B008
            k = corner_intensities(hole, state[0], a, np.array([0, math.pi / 2]))[0] / 3
            usual, scaled = (
                site.law.rate(s * site.effective_range * k, 0) / (1 - s * site.peak * k / site.toughness)
                for s in (1, scale)
            )
            return scaled[0] / scaled[1], 1 / (scaled[1] * math.exp(material * log_spread(material_cov(usual[1]))))

        start = DRY.median_flaw * math.exp(log_spread(0.8) * flaw)
        assert life == pytest.approx(
            solve_ivp(slopes, (start, mm(1.2)), (2 * start, 0), rtol=1e-6, atol=1e-12).y[1, -1], rel=0.015
        )


def test_with_no_scatter_every_hole_has_the_same_life():
    same = replace(DRY, scatter=Scatter(0, 0, 0, material=False))
    assert same.simulate(5, 0).dry == pytest.approx(same.life, rel=1e-6)
    assert same.breakthrough(same.life * np.array([0.999, 1.001])) == pytest.approx([0, 1])


def test_a_row_of_holes_by_counting_every_outcome():
    chances = {
        row: math.prod(0.2 if is_cracked else 0.8 for is_cracked in row) for row in itertools.product((0, 1), repeat=7)
    }
    assert probability_of_any(0.2, 7) == pytest.approx(sum(chance for row, chance in chances.items() if any(row)))
    assert probability_of_two_neighbours(0.2, 7) == pytest.approx(
        sum(chance for row, chance in chances.items() if (1, 1) in itertools.pairwise(row))
    )
