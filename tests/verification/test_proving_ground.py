"""A small proving ground. The figures of the manual come from the full one."""

import numpy as np
import pytest

from fli_app.services.demo import fleet as demo
from fli_app.solver.calibration import standard_calibration
from tests.support import simulation
from tests.verification import proving_ground
from tests.verification.proving_ground import MODELS, grown, outcome, simulate

COUPONS = standard_calibration().coupons


def fleet(model, bridges):
    return [simulate(model, seed) for seed in range(bridges)]


def both_grown(model, stresses, read_after):
    pairs = zip(COUPONS, MODELS[model], strict=True)
    return np.array([grown(coupon, interaction, 1, stresses, np.array(read_after)) for coupon, interaction in pairs])


def test_under_strip_yield_the_allowance_is_needed_and_is_enough():
    bridges = fleet("strip yield", 24)
    without, logged = outcome(bridges, logged=False, opening_share=0), outcome(bridges, logged=True)
    assert without.above_band >= 0.3
    assert without.in_service_past_80 >= 2
    assert logged.above_band <= 2 / 24
    assert logged.in_service_past_80 == 0
    assert logged.estimate == pytest.approx(without.estimate)


def test_without_interaction_the_estimate_is_right_and_the_band_holds():
    logged = outcome(fleet("no interaction", 40), logged=True)
    assert np.median(logged.estimate / logged.truth) == pytest.approx(1, abs=0.08)
    assert logged.in_band >= 0.85
    assert logged.above_band == 0


def test_under_willenborg_the_allowance_helps_but_is_not_enough():
    """The manual says so."""
    bridges = fleet("Willenborg", 40)
    without, logged = outcome(bridges, logged=False, opening_share=0), outcome(bridges, logged=True)
    assert without.above_band > logged.above_band > 0.25


@pytest.mark.parametrize(
    ("model", "tolerance"), [("no interaction", 1e-3), ("Willenborg", 1e-3), ("strip yield", 5e-3)]
)
def test_at_the_precrack_stress_every_model_gives_the_growth_of_an_independent_integration(model, tolerance):
    lengths = both_grown(model, np.full(12_000, 15.0), [12_000])
    expected = simulation.advance(np.array([0.5, 0.5]), np.array([15.0]), np.array([12_000]), steps=50)
    assert lengths[:, 0] == pytest.approx(0.5, abs=1e-3)
    assert lengths[:, 1] == pytest.approx(expected, rel=tolerance)


def test_the_demos_overloaded_bridge_has_the_cracks_that_strip_yield_gives():
    stresses = np.full((10, 750), 16.5)
    stresses[3:, [200, 550]] = 85 * proving_ground.KSI_PER_TON
    lengths = both_grown("strip yield", stresses.ravel(), 750 * np.arange(1, 11))
    assert lengths.T[1:] == pytest.approx(np.array(demo.OVERLOADED_LENGTHS), abs=0.006)
    assert simulation.damage(stresses.ravel(), 1) == pytest.approx(0.75, abs=0.005)
