from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from fli_app import FliError
from fli_app.common.units import METRIC
from fli_app.solver import cycles_between, grow, invert, solve, standard_calibration
from fli_app.solver.calibration import ParisLine
from tests.support.simulation import rates

CALIBRATION = standard_calibration()
AL2024, AL6061 = CALIBRATION.coupons


def length_at(relative_delta_k, stress):
    return 2 / np.pi * (relative_delta_k * AL6061.transition / stress) ** 2


@given(st.floats(0.1, 1.5), st.floats(1.001, 3), st.floats(3, 45), st.sampled_from([0, 1]))
def test_growth_equals_numerical_integration_of_the_printed_law(start, factor, stress, side):
    end, coupon = start * factor, CALIBRATION.coupons[side]
    kink = np.clip(length_at(1, stress), start, end)
    cycles = sum(
        quad(lambda at: 1 / rates(np.full(2, at), stress)[side], *ends)[0] for ends in ((start, kink), (kink, end))
    )
    assert cycles_between(coupon, start, end, stress) == pytest.approx(cycles, rel=1e-7)
    assert grow(coupon, start, stress, cycles) == pytest.approx(end, rel=1e-6)


@pytest.mark.parametrize(
    ("start", "end"),
    [((0.3, 0.7), (0.72, 0.999)), ((0.5, 0.99), (1.001, 1.3)), ((1.001, 1.1), (1.11, 1.3))],
    ids=["below the transition", "across it", "above it"],
)
@settings(max_examples=300)
@given(data=st.data(), stress=st.floats(10, 35), al2024_share=st.floats(0.3, 1.2))
def test_the_true_stress_is_among_the_roots(start, end, data, stress, al2024_share):
    al6061 = [length_at(data.draw(st.floats(*limits)), stress) for limits in (start, end)]
    cycles = cycles_between(AL6061, *al6061, stress)
    al2024_start = al2024_share * al6061[0]
    al2024_end = grow(AL2024, al2024_start, stress, cycles)
    assume(al2024_end < 50)
    roots = invert(al2024_start, al2024_end, *al6061)
    found = [(roots.stress_range, roots.cycles), (roots.upper_stress_range, roots.upper_cycles)]
    nearest = min(found, key=lambda root: abs(root[0] - stress))
    assert nearest[0] == pytest.approx(stress, rel=1e-6)
    assert nearest[1] == pytest.approx(cycles, rel=5e-6)


def test_the_roots_are_exactly_the_sign_changes_of_a_dense_scan():
    rng = np.random.default_rng(1)
    starts = rng.uniform(0.2, 1.2, (2, 400))
    ends = starts * (1 + 10 ** rng.uniform(-2, 0.3, (2, 400)))
    roots, trial = invert(starts[0], ends[0], starts[1], ends[1]), np.geomspace(1e-2, 1e5, 20_000)
    each = [cycles_between(c, starts[i, :, None], ends[i, :, None], trial) for i, c in enumerate(CALIBRATION.coupons)]
    for lower, upper, longer in zip(roots.stress_range, roots.upper_stress_range, each[0] > each[1], strict=True):
        expected = [] if np.isnan(lower) else [lower, upper]
        assert trial[np.flatnonzero(np.diff(longer))] == pytest.approx(expected, rel=1e-3)
    assert 50 < np.isnan(roots.stress_range).sum() < 350


def test_arrays_broadcast_and_bad_entries_spoil_only_themselves():
    roots = invert(0.5, [[0.92232, 0.5, np.nan, -1, np.inf, 0.4]], 0.5, [[0.9875], [0.5]])
    assert roots.cycles.shape == (2, 6)
    assert roots.stress_range[0, 0] == pytest.approx(16.5, abs=1e-3)
    assert np.isnan(roots.stress_range[1]).all()
    assert np.isnan(roots.stress_range[0, [1, 2, 3, 5]]).all()


@pytest.mark.parametrize("al6061", [replace(AL6061, upper_line=None), replace(AL6061, line=ParisLine(8e-8, 2.0))])
def test_other_calibrations_a_single_line_and_an_exponent_of_two(al6061):
    calibration = replace(CALIBRATION, al6061=al6061)
    ends = [float(grow(coupon, 0.5, 15.0, 9000.0)) for coupon in calibration.coupons]
    solution = solve(0.5, ends[0], 0.5, ends[1], calibration)
    assert (solution.stress_range, solution.cycles) == pytest.approx((15, 9000), rel=1e-9)


def test_an_exponent_of_two_grows_exponentially():
    coupon = replace(AL2024, line=ParisLine(1e-8, 2.0))
    assert grow(coupon, 0.5, 10.0, 1e5) == pytest.approx(0.5 * np.exp(1e-8 * 100 * np.pi * 1e5))


def test_a_crack_that_runs_away_is_infinite():
    assert grow(AL2024, 0.5, 16.5, 1e6) == np.inf


def test_laws_that_cannot_separate_stress_from_cycles_are_refused():
    with pytest.raises(FliError, match="cannot separate"):
        replace(CALIBRATION, al2024=replace(AL2024, line=AL6061.line))


@pytest.mark.parametrize(
    ("lengths", "cause"),
    [
        ((0.5, 0.5, 0.5, 0.7), "2024-T3 crack shows no growth"),
        ((0.5, 0.7, 0.5, 0.45), "6061-T6 crack shows no growth"),
        ((0.5, float("nan"), 0.5, 0.7), "not a number"),
        ((-0.5, 0.7, 0.5, 0.7), "cannot be negative"),
        ((0, 0.7, 0.5, 0.7), "every coupon has a crack"),
        ((0.5, 0.7, 0.5, 13.9), "wider than the coupon.*in mm"),
        ((0.5, 3.6, 0.5, 1.9), "2024-T3 crack, 3.600 in, is past its longest usable"),
        ((0.5, 3.0, 0.5, 2.1), "6061-T6 crack, 2.100 in, is past its longest usable"),
        ((0.05, 0.0955, 0.05, 0.095), "above the method's limit of 50.0 ksi"),
    ],
)
def test_a_refusal_names_its_cause(lengths, cause):
    with pytest.raises(FliError, match=cause):
        solve(*lengths)


@pytest.mark.parametrize(
    ("lengths", "code"),
    [
        ((0.297, 2.441, 0.198, 0.589), "beyond_toughness"),
        ((0.297, 1.667, 0.198, 0.553), "near_toughness"),
        ((0.5, 0.65, 0.5, 0.85), "below_precrack"),
        ((0.5, 0.55, 0.5, 0.57), "unresolved"),
    ],
)
def test_warnings(lengths, code):
    assert [warning.code for warning in solve(*lengths).warnings] == [code]


def test_messages_are_in_the_users_units():
    with pytest.raises(FliError, match=r"wider than the coupon \(101.60 mm\)"):
        solve(0.5, 5, 0.5, 0.7, units=METRIC)
