"""The solver against Thomson and Samavedam 1990."""

import numpy as np
import pytest

from fli_app import FliError
from fli_app.solver import SNCurve, invert, solve, standard_calibration
from tests.support.simulation import advance
from tests.verification.table_6_2 import NOT_REPRODUCIBLE, REPRODUCIBLE

AVLB = SNCurve(16.5, 10_000, 3.51)


def test_the_transition_is_where_the_two_lines_meet():
    assert standard_calibration().al6061.transition == pytest.approx(23.360, abs=5e-4)


def test_the_example_of_appendix_c():
    """The report prints 17.3 ksi and 11,000 cycles."""
    roots = invert(0.508, 1.344, 0.502, 1.160)
    assert roots.stress_range == pytest.approx(17.313, abs=5e-4)
    assert roots.cycles == pytest.approx(11_011, abs=0.5)
    assert roots.upper_stress_range == pytest.approx(35.32, abs=5e-3)
    assert AVLB.damage(roots.stress_range, roots.cycles) == pytest.approx(1.304, abs=5e-4)
    assert solve(0.508, 1.344, 0.502, 1.160).warnings == ()


@pytest.mark.parametrize(("al2024", "al6061", "cycles"), [(0.92232, 0.98750, 10_000), (1.60175, 1.41975, 15_000)])
def test_the_design_stress_on_both_sides_of_the_transition(al2024, al6061, cycles):
    solution = solve(0.5, al2024, 0.5, al6061)
    assert solution.stress_range == pytest.approx(16.5, abs=5e-3)
    assert solution.cycles == pytest.approx(cycles, rel=2e-4)


def test_an_ambiguous_interval_gives_both_roots():
    solution = solve(1.600, 1.87703, 1.420, 1.55237)
    assert (solution.stress_range, solution.upper_stress_range) == pytest.approx((14.76, 16.50), abs=5e-3)
    assert (solution.cycles, solution.upper_cycles) == pytest.approx((1566, 1000), abs=0.5)
    assert solution.warnings[0].code == "ambiguous"


def test_assembly_h_has_no_root_while_its_pre_crack_retards_it():
    assert np.isnan(invert(0.261, 0.297, 0.196, 0.203)).all()
    with pytest.raises(FliError, match=r"No solution.*starting cracks"):
        solve(0.261, 0.297, 0.196, 0.203)


def test_the_table_is_whole():
    assert (len(REPRODUCIBLE), len(NOT_REPRODUCIBLE)) == (42, 2)


@pytest.mark.parametrize("row", REPRODUCIBLE, ids=lambda row: f"{row.assembly}-{row.start_cycles}-{row.applied_cycles}")
def test_table_6_2(row):
    """The report's program stops within 5 % and prints cycles to the hundred, hence the tolerances."""
    solution = solve(*row.lengths)
    assert solution.stress_range == pytest.approx(row.printed_stress, rel=0.025)
    assert solution.cycles == pytest.approx(row.printed_cycles, rel=0.02, abs=150)


@pytest.mark.parametrize(
    ("row", "stress", "cycles"), [(NOT_REPRODUCIBLE[0], 25.8, 1576), (NOT_REPRODUCIBLE[1], 17.56, 13_291)]
)
def test_in_the_other_two_rows_our_answer_grows_the_printed_cracks_and_the_printed_one_does_not(row, stress, cycles):
    solution = solve(*row.lengths)
    assert (solution.stress_range, solution.cycles) == pytest.approx((stress, cycles), rel=1e-3)
    start, end = np.array(row.lengths[::2]), np.array(row.lengths[1::2])

    def miss(at, count):
        return np.abs(advance(start, np.array([at]), np.array([count]), steps=400) - end).max()

    assert miss(solution.stress_range, solution.cycles) < 1e-5 < 0.002 < miss(row.printed_stress, row.printed_cycles)


@pytest.mark.parametrize(("exponent", "ratio"), [(3.51, 1.022), (5, 0.931), (7, 0.756)])
def test_mixed_traffic_is_on_the_safe_side_only_between_the_coupons_exponents(exponent, ratio):
    stresses, cycles = np.array([8, 16.5, 19.25]), 10_000 * np.array([0.6, 0.3, 0.1])
    al2024, al6061 = advance(np.full(2, 0.5), stresses, cycles, steps=100)
    solution, curve = solve(0.5, al2024, 0.5, al6061), SNCurve(16.5, 10_000, exponent)
    inferred = curve.damage(solution.stress_range, solution.cycles)
    assert inferred / curve.damage(stresses, cycles).sum() == pytest.approx(ratio, abs=5e-4)
