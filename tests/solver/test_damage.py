import pytest

from fli_app import FliError
from fli_app.common.units import MPA_PER_KSI
from fli_app.records.shipped import preset_curves
from fli_app.solver.damage import LifeModel, Location, Status
from fli_app.solver.sn_curve import SNCurve

AVLB = SNCurve(16.5, 10_000, 3.51)


def test_miners_rule():
    assert AVLB.damage(16.5, 10_000) == 1
    assert AVLB.damage(33, 1000) == pytest.approx(0.1 * 2**3.51)


def test_two_slopes_and_a_cut_off_give_the_lives_of_eurocode_3():
    """EN 1993-1-9, 7.1: 0.737 of the category's stress lasts 5 million cycles, and 0.549 of that 100 million."""
    knee = 100 * (2 / 5) ** (1 / 3)
    curve = SNCurve(100, 2e6, 3, knee, 5, 0.549 * knee)
    assert curve.damage(73.7, 5e6) == pytest.approx(1, abs=2e-3)
    assert curve.damage(0.5493 * knee, 1e8) == pytest.approx(1, abs=2e-3)
    assert curve.damage(0.548 * knee, 1e12) == 0


@pytest.mark.parametrize(
    ("category", "constant", "threshold"),
    [
        ("A", 82.0, 165),
        ("B", 39.3, 110),
        ("B′", 20.0, 82.7),
        ("C", 14.4, 69),
        ("C′", 14.4, 82.7),
        ("D", 7.21, 48.3),
        ("E", 3.61, 31),
        ("E′", 1.28, 17.9),
    ],
)
def test_the_aashto_presets_in_si_units(category, constant, threshold):
    """The constant is in 10¹¹ MPa³, the threshold in MPa."""
    curve = preset_curves()[f"AASHTO steel {category}"]
    assert curve.damage(100 / MPA_PER_KSI, constant * 1e11 / 100**3) == pytest.approx(1, rel=3e-3)
    assert curve.reference_stress_range * MPA_PER_KSI == pytest.approx(threshold, rel=4e-3)


def test_a_location_scales_the_stress_and_may_have_its_own_curve():
    model = LifeModel(AVLB, locations=(Location("Hinge", 1.2), Location("Pin", 0.5, SNCurve(10, 1e4, 3))))
    assert model.damage(16.5, 5000) == pytest.approx([0.5, 0.5 * 1.2**3.51, 0.5 * 0.825**3])


@pytest.mark.parametrize(
    ("estimate", "high", "status"),
    [
        (0.5, 0.79, Status.IN_SERVICE),
        (0.5, 0.80, Status.WATCH),
        (0.7, 0.99, Status.WATCH),
        (0.7, 1.00, Status.REVIEW),
        (0.99, 1.4, Status.REVIEW),
        (0.9999, 1.4, Status.LIFE_USED),
    ],
)
def test_the_status_follows_the_figures_as_they_are_shown(estimate, high, status):
    assert LifeModel(AVLB).status(estimate, high) == status


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: SNCurve(float("nan"), 1e4, 3), "reference stress range must be a number above zero"),
        (lambda: SNCurve(16.5, 1e4, 0.33), "not 1/m"),
        (lambda: SNCurve(16.5, 1e4, 3, 10), "needs both"),
        (lambda: SNCurve(16.5, 1e4, 3, 20, 5), "knee must not lie above"),
        (lambda: SNCurve(16.5, 1e4, 3, 10, 5, 12), "cut-off must not lie above"),
        (lambda: Location("Pin", 0), "stress ratio of Pin"),
        (lambda: Location("Pin", 120), "stress ratio of Pin"),
        (lambda: LifeModel(AVLB, watch_threshold=0.9, review_threshold=0.8), "thresholds"),
        (lambda: LifeModel(AVLB, locations=(Location("Pin", 1), Location("pin", 2))), "name of its own"),
        (lambda: LifeModel(AVLB).vehicle_stress(70), "no reference vehicle"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(FliError, match=cause):
        make()
