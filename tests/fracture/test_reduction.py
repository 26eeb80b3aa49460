import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.fracture.reduction import ReductionMethod, reduce_to_rates
from fli_app.fracture.specimen import Specimen, SpecimenLoadBlock
from fli_app.fracture.through_cracks import CentreCrack, CompactTension
from fli_app.fracture.validity import ADVICE, ValidityCheck
from fli_app.services.lab.specimens import specimen_of
from tests.support.lab_logs import paris, published, specimen

PLATE = CentreCrack(4.0, 0.1)


def made(cycles, lengths, geometry=PLATE, blocks=((0, 10.0, 0.0),), **fields):
    blocks = tuple(SpecimenLoadBlock(*block) for block in blocks)
    return Specimen("S", geometry, np.array(cycles, float), np.array(lengths, float), blocks, **fields)


def failed(crack, method=ReductionMethod.SECANT):
    return [ValidityCheck(int(checks)) & ~ADVICE for checks in reduce_to_rates(crack, method).checks]


def test_a_secant_point_by_hand():
    points = reduce_to_rates(made([0, 1000], [0.4, 0.6], blocks=[(0, 10.0, 0.2)]), ReductionMethod.SECANT)
    assert (points.rate[0], points.length[0]) == pytest.approx((2e-4, 0.5))
    assert points.delta_k[0] == pytest.approx(8 * math.sqrt(math.pi * 0.5 / math.cos(math.pi / 8)))


def test_compression_is_no_part_of_the_range():
    reversed_, pulsed = (made([0, 10], [0.4, 0.6], blocks=[(0, 10.0, ratio)]) for ratio in (-1, 0))
    assert (
        reduce_to_rates(reversed_, ReductionMethod.SECANT).delta_k
        == reduce_to_rates(pulsed, ReductionMethod.SECANT).delta_k
    )


@given(
    st.lists(st.tuples(st.integers(1, 10_000), st.floats(-0.001, 0.03)), min_size=7, max_size=20), st.integers(0, 10**9)
)
def test_the_polynomial_is_numpys_parabola_through_seven_readings(steps, start):
    cycles, lengths = np.cumsum(steps, axis=0).T + np.array([[start], [0.5]])
    points = reduce_to_rates(made(cycles, lengths), ReductionMethod.POLYNOMIAL)
    assert points.at_cycles.tolist() == cycles[3:-3].tolist()
    for index, at in enumerate(points.at_cycles):
        window = slice(index, index + 7)
        parabola = np.polynomial.Polynomial.fit(cycles[window] - at, lengths[window], 2)
        assert points.rate[index] == pytest.approx(parabola.deriv()(0), rel=1e-6, abs=1e-12)
        assert points.length[index] == pytest.approx(np.clip(parabola(0), min(lengths[window]), max(lengths[window])))


@pytest.mark.parametrize(("method", "tolerance"), [(ReductionMethod.SECANT, 0.002), (ReductionMethod.POLYNOMIAL, 0.02)])
def test_both_methods_give_back_the_law_that_grew_the_crack(method, tolerance):
    points = reduce_to_rates(specimen(stress=4.0, lengths=np.linspace(0.3, 1.4, 111)), method)
    assert points.rate == pytest.approx(paris(points.delta_k), rel=tolerance)


def test_a_backward_step_keeps_its_point_and_its_rate():
    crack = made([0, 10, 20, 30, 40], [0.5, 0.52, 0.51, 0.51, 0.55])
    assert failed(crack) == [0, ValidityCheck.NO_GROWTH, ValidityCheck.NO_GROWTH, 0]
    assert reduce_to_rates(crack, ReductionMethod.SECANT).rate[1] == pytest.approx(-0.001)
    assert crack.not_advancing.tolist() == [20, 30]


def test_a_reading_that_is_left_out_is_bridged_and_a_point_is_only_marked():
    crack = made([0, 10, 20, 30], [0.5, 0.9, 0.54, 0.56], readings_left_out={10: "typo"}, points_left_out={30: "knot"})
    assert failed(crack) == [0, ValidityCheck.LEFT_OUT]
    assert reduce_to_rates(crack, ReductionMethod.SECANT).rate == pytest.approx([0.002, 0.002])


def test_readings_at_one_count_are_averaged():
    assert reduce_to_rates(made([0, 10, 10], [0.5, 0.51, 0.53]), ReductionMethod.SECANT).rate == pytest.approx([0.002])


def test_no_rate_is_taken_across_a_change_of_load_or_without_a_load():
    blocks = [(10, 10.0, 0), (15, 10.0, 0), (25, 11.0, 0), (40, 11.0, 0.3), (50, None, 0)]
    crack = made(range(0, 70, 10), np.linspace(0.5, 0.62, 7), blocks=blocks)
    assert failed(crack) == [ValidityCheck.NO_LOAD, 0, ValidityCheck.LOAD_CHANGE, 0, 0, ValidityCheck.NO_LOAD]


@pytest.mark.parametrize("letter", "EGHIJK")
def test_the_retarded_points_are_those_that_the_report_names(letter):
    """The first 6,000 cycles of H and I (Thomson and Samavedam 1990, section 6.3)."""
    for crack in (0, 1):
        points = reduce_to_rates(specimen_of(published()[letter], crack), ReductionMethod.SECANT)
        assert (
            points.failing(ValidityCheck.RETARDED).tolist()
            == ((points.last_cycles <= 6000) & (letter in "HI")).tolist()
        )


def test_a_drop_of_the_load_retards_until_k_is_regained_but_shedding_does_not():
    lengths, wide = [0.4, 0.5, 0.6, 0.7, 0.8, 0.9], CentreCrack()
    dropped, shed = (made(range(0, 60, 10), lengths, wide, [(0, 10.0, 0), (10, load, 0)]) for load in (8.0, 9.0))
    assert failed(dropped) == [0, *[ValidityCheck.RETARDED] * 3, 0]  # until a = 0.5 (10 / 8)² = 0.78
    assert not any(failed(shed))


def test_the_net_section_limit_is_yuens():
    """32.35 mm in a plate of 100 by 5 mm, at 60 kN and 425 MPa. The check has no units of its own."""
    crack = made([0, 1, 2], [32.2, 32.4, 32.4], CentreCrack(100, 5), [(0, 120.0, 0.1)], yield_strength=425)
    assert reduce_to_rates(crack, ReductionMethod.SECANT).failing(ValidityCheck.YIELDING).tolist() == [False, True]


def test_a_compact_specimen_needs_its_ligament_and_a_fifth_of_its_width():
    crack = made([0, 1, 2, 3], [0.3, 0.4, 1.6, 1.6002], CompactTension(2.0, 0.5), [(0, 2.0, 0.1)])
    k_max = 2 * math.sqrt(2) * 2.8 / 0.2**1.5 * (0.886 + 4.64 * 0.8 - 13.32 * 0.64 + 14.72 * 0.512 - 5.6 * 0.4096)
    limit = k_max * math.sqrt(4 / math.pi / 0.4)
    assert failed(replace(crack, yield_strength=limit * 1.01)) == [ValidityCheck.OUTSIDE_K_SOLUTION, 0, 0]
    assert failed(replace(crack, yield_strength=limit * 0.99))[2] == ValidityCheck.YIELDING


def test_steps_outside_the_recommended_sizes_are_only_advice():
    checks = reduce_to_rates(made([0, 1, 2, 3], [0.5, 0.505, 0.55, 0.7]), ReductionMethod.SECANT).checks
    assert checks.tolist() == [ValidityCheck.SMALL_STEP, 0, ValidityCheck.WIDE_STEP]


@pytest.mark.parametrize(
    ("crack", "method", "cause"),
    [
        (
            made([0], [0.5]),
            ReductionMethod.SECANT,
            "S has too few readings: 1 reading, where the secant method needs 2",
        ),
        (made(range(6), range(1, 7), CentreCrack()), ReductionMethod.POLYNOMIAL, "polynomial method needs 7"),
        (made([0, 1], [0.5, 0.6], blocks=[]), ReductionMethod.SECANT, "The load of S is missing"),
    ],
)
def test_what_is_lacking_is_named(crack, method, cause):
    with pytest.raises(FliError, match=cause):
        reduce_to_rates(crack, method)
