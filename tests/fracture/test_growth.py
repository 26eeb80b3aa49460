"""In metres and MPa, as the sources have them: the formulas have no units of their own."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fli_app.fracture.constant_amplitude import ConstantAmplitudeCrack, growth_curve
from fli_app.fracture.laws import Bilinear, Paris, RateLaw, Walker, ZhengHirt
from fli_app.fracture.specimen import Specimen, SpecimenLoadBlock
from fli_app.fracture.through_cracks import CentreCrack, CompactTension
from fli_app.solver import cycles_between, grow, standard_calibration
from fli_app.solver.refit import law_of

STEEL = CentreCrack(0.1, 0.005)
COUPON = standard_calibration().al6061


def test_yuens_steel_plate():
    assert STEEL.intensity_range(STEEL.gross_stress(0.060), 0.1, 0.015) == pytest.approx(24.837, abs=5e-4)
    for law, life in ((Bilinear(1.66e-13, 4.06, 4.45e-12, 3.06, 26.5), 90_965), (ZhengHirt(5.12e-10, 12.65), 87_841)):
        assert ConstantAmplitudeCrack(law, STEEL, 120, 0.1).cycles(0.015, 0.032) == pytest.approx(life, rel=2e-4)


@pytest.mark.parametrize(
    ("ratio", "law", "lengths", "published"),
    [
        (0.1, Paris(4.15e-11, 3.51), (0.02794, 0.07193), 148_000),
        (0.5, Paris(5.18e-11, 3.72), (0.03023, 0.07041), 520_000),
    ],
)
def test_the_compact_specimens_of_chen_and_choi(ratio, law, lengths, published):
    geometry = CompactTension(0.1016, 0.009525)
    assert ConstantAmplitudeCrack(law, geometry, geometry.gross_stress(0.00534), ratio).cycles(
        *lengths
    ) == pytest.approx(published, rel=0.01)


def test_the_load_ratio_reaches_a_walker_law():
    low, high = (
        ConstantAmplitudeCrack(Walker(1e-10, 3, 0.5), STEEL, 50 / (1 - r), r).cycles(0.01, 0.02) for r in (0, 0.5)
    )
    assert low / high == pytest.approx(2**1.5)


@given(st.floats(0.2, 1), st.floats(1.01, 4), st.floats(10, 30))
def test_quadrature_agrees_with_the_coupons_closed_form_and_is_inverted(start, factor, stress):
    growing = ConstantAmplitudeCrack(law_of(COUPON), CentreCrack(), stress, 0)
    cycles = growing.cycles(start / 2, start * factor / 2)
    assert cycles == pytest.approx(cycles_between(COUPON, start, start * factor, stress), rel=2e-4)
    assert growing.length_after(start / 2, cycles, 3.0) == pytest.approx(start * factor / 2)
    assert growing.length_before(start * factor / 2, float(cycles), 0.01) == pytest.approx(start / 2)


def through_blocks(law, blocks):
    middle = grow(COUPON, 0.4, 20, 6000)
    lengths = np.array([0.4, middle, grow(COUPON, middle, 25, 1500)]) / 2
    return growth_curve(law, Specimen("S", CentreCrack(), np.array([0, 6000, 7500.0]), lengths, blocks), 0, 7500)


def test_the_curve_follows_the_load_blocks():
    curve = through_blocks(
        law_of(COUPON), (SpecimenLoadBlock(0, 20, 0), SpecimenLoadBlock(6000, 25, 0), SpecimenLoadBlock(7500, 5, 0))
    )
    assert (curve.reached, curve.cycles[-1]) == (True, pytest.approx(7500, rel=1e-4))
    assert np.interp(6000, curve.cycles, curve.lengths) == pytest.approx(grow(COUPON, 0.4, 20, 6000) / 2, rel=1e-4)


def test_a_threshold_or_a_missing_load_stops_the_curve():
    assert not through_blocks(
        ZhengHirt(1e-7, 50), (SpecimenLoadBlock(0, 20, 0), SpecimenLoadBlock(6000, 25, 0))
    ).reached
    assert (
        through_blocks(law_of(COUPON), (SpecimenLoadBlock(0, 20, 0), SpecimenLoadBlock(6000, None, 0))).cycles[-1]
        == 6000
    )


@pytest.mark.parametrize("law", [Paris(1e-9, 3), Walker(1e-9, 3, -0.1), ZhengHirt(1e-9, 5), law_of(COUPON)])
def test_a_law_comes_back_from_its_mapping(law):
    assert RateLaw.from_mapping(law.to_mapping()) == law
