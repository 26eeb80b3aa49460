from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.common.units import INCH, METRIC
from fli_app.fracture.laws import Paris, ZhengHirt
from fli_app.fracture.materials import Material, shipped_materials
from fli_app.services.lab import design_wording
from fli_app.solver import SNCurve, grow, invert, standard_calibration
from fli_app.solver.coupon_design import CandidateMaterial, DesignRequirements, design_coupons
from fli_app.solver.refit import law_of

COUPONS = standard_calibration().coupons
AVLB = DesignRequirements(16.5, 10_000, 3.51)


def candidates(start=None):
    return tuple(
        CandidateMaterial(Material(c.material, "", law_of(c), (0, c.delta_k_limit)), c.longest_usable / 4, start)
        for c in COUPONS
    )


@settings(max_examples=15)
@given(st.floats(12, 25), st.floats(2000, 20_000), st.floats(1, 2))
def test_each_coupon_is_spent_just_as_its_reserve_ends(stress, life, reserve):
    for coupon, sized in zip(
        COUPONS,
        design_coupons(DesignRequirements(stress, life, 3.51, reserve), candidates(), INCH).coupons,
        strict=True,
    ):
        end = min(coupon.longest_usable, 2 / np.pi * (coupon.delta_k_limit / stress) ** 2)
        assert grow(coupon, sized.start, stress, reserve * life) == pytest.approx(end, rel=5e-3)
        assert sized.tip_to_tip[-1] == pytest.approx(grow(coupon, sized.start, stress, life), rel=5e-3)


def test_the_errors_are_those_of_the_real_inversion():
    found = design_coupons(AVLB, candidates(0.5), INCH)
    assert [sized.tip_to_tip[-1] for sized in found.coupons] == pytest.approx([0.92232, 0.98750], abs=1e-5)
    for step in (20, 35, 50):
        ends = np.array(
            [
                [s.tip_to_tip[step] + e for s, e in zip(found.coupons, reading_errors, strict=True)]
                for reading_errors in product((-0.02, 0.02), repeat=2)
            ]
        )
        stress, cycles, *_ = invert(0.5, ends[:, 0], 0.5, ends[:, 1])
        errors = (
            np.array([stress / 16.5, cycles / (200 * step), SNCurve(16.5, 200 * step, 3.51).damage(stress, cycles)]) - 1
        )
        assert found.errors[:, :, step] == pytest.approx(np.column_stack([errors.min(1), errors.max(1)]), abs=1e-3)
    assert found.exponent_gap[10] == pytest.approx(4.015 - 2.17)
    assert np.isnan(found.errors[:, :, :3]).all()  # less growth than the accuracy


def test_the_precrack_stress_is_never_above_the_lightest_traffic():
    design = design_coupons(AVLB, candidates(), INCH)
    assert [stress for _, stress in design_wording.answer(design, INCH)[-1].rows] == ["16.5 ksi", "15.0 ksi"]
    assert design_wording.answer(design, METRIC)[-1].rows[0][1] == "113 MPa"  # 113.8
    assert DesignRequirements(16.5, 10_000, 3.51, lightest=8).highest_precrack == 8


@pytest.mark.parametrize(
    ("brief", "pair", "caution"),
    [
        (AVLB, tuple(map(CandidateMaterial, shipped_materials()[1:3])), "cannot separate stress from cycles"),
        (AVLB, candidates(1.2), "6061-T6 is spent before the design life"),
        (DesignRequirements(24, 20_000, 3.51), candidates(), "too short to pre-crack"),
        (DesignRequirements(8, 10_000, 3.51), candidates(0.5), "2024-T3 has grown too little"),
        (
            AVLB,
            (candidates()[0], CandidateMaterial(Material("Z", "", ZhengHirt(1e-7, 20), (22, 40)), start=0.5)),
            "Z starts at ΔK = 14.6",
        ),
    ],
)
def test_a_poor_design_says_why(brief, pair, caution):
    found = design_coupons(brief, pair, INCH)
    assert caution in " ".join(design_wording.cautions(found, INCH))
    assert len(design_wording.table(found, INCH)[1]) == 11


def test_a_sound_design_has_no_caution():
    assert list(design_wording.cautions(design_coupons(AVLB, candidates(0.5), INCH), INCH)) == []


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: design_coupons(AVLB, candidates(4.5), INCH), "short of the coupon's width"),
        (
            lambda: design_coupons(AVLB, (CandidateMaterial(Material("Soft", "", Paris(1e-3, 1))),) * 2, INCH),
            "Soft grows too fast",
        ),
        (lambda: DesignRequirements(16.5, 10_000, 10_000), "S-N exponent must be from 1"),
        (lambda: DesignRequirements(0, 10_000, 3.51), "The stress range must be a number above zero"),
        (lambda: DesignRequirements(16.5, 10_000, 3.51, reserve=0.5), "at least 100 %"),
        (lambda: DesignRequirements(16.5, 10_000, 3.51, load_ratio=1), "load ratio"),
    ],
)
def test_an_impossible_design_is_refused(make, cause):
    with pytest.raises(FliError, match=cause):
        make()
