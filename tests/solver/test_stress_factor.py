import numpy as np
import pytest
import rainflow

from fli_app.solver.stress_factor import compare_gauges


def crossings(*peaks, points=100):
    """One smooth hump for each peak, from zero and back to it."""
    hump = np.sin(np.linspace(0, np.pi, points + 1)) ** 2
    return np.concatenate([peak * hump for peak in peaks])


TRAFFIC = crossings(1000, 600, 900, 300, 800)


@pytest.mark.parametrize("scale", [1.35, -1.35, 0.2])
@pytest.mark.parametrize("exponent", [1, 3.51, 30])
def test_proportional_gauges_give_their_ratio_whatever_their_zero_and_sign(scale, exponent):
    comparison = compare_gauges(TRAFFIC + 5000, scale * TRAFFIC - 120, exponent)
    assert (comparison.factor, comparison.largest_range_ratio) == pytest.approx((abs(scale), abs(scale)))
    assert comparison.correlation == pytest.approx(np.sign(scale))
    assert comparison.at_coupons == pytest.approx((5, 0, False), abs=1e-6)


@pytest.mark.parametrize("exponent", [3, 5])
def test_a_location_that_feels_each_of_four_axles_has_the_closed_form(exponent):
    at_location = crossings(*[800] * 12, points=100)[:1203]
    comparison = compare_gauges(crossings(1000, 1000, 1000, points=400), np.append(at_location[:-1], 0), exponent)
    assert comparison.factor == pytest.approx(0.8 * 4 ** (1 / exponent))
    assert comparison.largest_range_ratio == pytest.approx(0.8)


def test_a_lag_lowers_the_correlation_and_leaves_the_factor():
    at_rest = np.zeros(25)
    comparison = compare_gauges(np.append(TRAFFIC, at_rest), np.append(at_rest, 1.35 * TRAFFIC), 3.51)
    assert comparison.factor == pytest.approx(1.35)
    assert abs(comparison.correlation) < 0.5
    assert not comparison.at_coupons.is_clipped
    assert comparison.at_location.noise < 0.001


@pytest.mark.parametrize("seed", range(5))
def test_unrelated_signals_agree_with_the_rainflow_package(seed):
    first, second = np.random.default_rng(seed).normal(size=(2, 3000)).cumsum(axis=1)

    def damage(signal):
        cycles = rainflow.count_cycles(signal)
        return sum(count * size**3.51 for size, count in cycles if size >= 0.1 * np.ptp(signal))

    assert compare_gauges(first, second, 3.51).factor == pytest.approx((damage(second) / damage(first)) ** (1 / 3.51))


@pytest.mark.parametrize(("noise", "least_factor"), [(0.002, 0.985), (0.01, 0.93)])
def test_noise_at_the_coupons_is_measured_and_lowers_the_factor_as_the_manual_says(noise, least_factor):
    for seed in range(20):
        noisy = TRAFFIC + np.random.default_rng(seed).normal(0, 1000 * noise, TRAFFIC.size)
        comparison = compare_gauges(noisy, TRAFFIC, 3.51)
        assert least_factor < comparison.factor < 1
        assert comparison.at_coupons.noise == pytest.approx(noise, rel=0.2)


def test_a_record_of_turning_points_is_not_taken_for_noise():
    turns = np.array([0, 9, 1, 7, 0, 10, 2, 8, 0.0])
    assert compare_gauges(turns, 2 * turns, 3).at_coupons.noise == pytest.approx(0, abs=1e-6)


def test_peaks_that_are_cut_off_are_noticed():
    comparison = compare_gauges(TRAFFIC, np.minimum(1.5 * TRAFFIC, 1300), 3.51)
    assert (comparison.at_coupons.is_clipped, comparison.at_location.is_clipped) == (False, True)
