"""The whole method against a known truth: simulated bridges, and the lab tests of Thomson and Samavedam 1990."""

import numpy as np
import pytest

from tests.support import simulation
from tests.verification import accuracy


def test_with_reading_error_95_percent_of_figures_are_within_7_points_and_none_is_blank():
    figures = accuracy.simulated(300)
    assert figures.within_7_points >= 0.95
    assert np.isfinite(figures.estimate).all()
    assert (figures.estimate[figures.truth > 0.08] > 0).all()


@pytest.fixture(scope="module")
def scattered():
    return accuracy.simulated(600, scatter=0.2, misread_installation=True)


def test_with_scatter_too_the_band_holds_the_truth_85_to_96_percent_of_the_time(scattered):
    assert 0.85 <= scattered.coverage <= 0.96
    assert 0.85 <= scattered.where(scattered.truth > 0.5).coverage <= 0.96
    assert scattered.above_band <= 0.055
    assert scattered.median_width < 0.30


def test_the_band_always_holds_the_estimate(scattered):
    assert ((scattered.low >= 0) & (scattered.low <= scattered.estimate) & (scattered.estimate < scattered.high)).all()


def test_honest_readings_are_seldom_doubted(scattered):
    assert scattered.doubted.mean() < 0.005


def test_a_sound_coupon_is_seldom_taken_for_a_loose_one():
    fleet = simulation.fleet(6, 600, 20, scatter=0.2, misread_installation=True).assessments()
    assert sum("stalled" in dict(one.warnings) for one in fleet) <= 3


def test_frequent_readings_do_not_ratchet_the_figure_up():
    fleet = simulation.fleet(7, 200, 100, final_life=(0.49, 0.51))
    errors = [one.life.estimate for one in fleet.assessments()] - fleet.life[:, -1]
    assert 0 <= errors.mean() < 0.025


def test_the_bands_on_stress_and_crossings_hold_a_steady_load(monkeypatch):
    monkeypatch.setattr(simulation, "LEVELS", np.full(4, 15.0))
    fleet = simulation.fleet(3, 500, 5, final_life=(0.6, 1.0), scatter=0.2, misread_installation=True)
    both = zip(fleet.assessments(), fleet.crossings[:, -1], strict=True)
    held = np.array(
        [
            (one.stress_range.low <= 15 <= one.stress_range.high, one.crossings.low <= count <= one.crossings.high)
            for one, count in both
            if one.stress_range
        ]
    )
    assert len(held) > 480
    assert (held.mean(axis=0) >= 0.85).all()
    assert (held.mean(axis=0) <= 0.96).all()


def test_on_the_lab_assemblies_the_band_misses_only_where_the_manual_says():
    points = accuracy.lab_points()
    misses = [(name, p.record.cycles) for name, p in points if not p.life.low <= p.applied.life <= p.life.high]
    assert len(points) == 82
    assert misses == [("Assembly I", 4000), ("Assembly J", 1000)]
