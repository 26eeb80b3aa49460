"""Coupons on a member that is not aluminium. They share its strain, not its stress."""

from dataclasses import replace

import pytest

from fli_app import FliError
from fli_app.common.blocks import plain_lines
from fli_app.common.units import INCH
from fli_app.records.bridges import ASSEMBLY, Service
from fli_app.records.shipped import preset_curves, standard_type
from fli_app.services.calculator import calculate
from fli_app.services.editing.workspace import Workspace
from fli_app.services.presentation.explanation import explain
from fli_app.services.transfer.exporting import export
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings
from fli_app.solver.damage import Location
from fli_app.solver.sn_curve import SNCurve
from tests.support.records import HALF_LIFE, RecordedBridge, after, figures, set_type

RATIO = 29_000 / 10_300
SAME_STRAIN = SNCurve(16.5 * RATIO, 10_000, 3.51)


def test_a_steel_bridge_at_half_its_life_reads_half(workspace):
    """The coupons are grown by an independent integration, at 10.3/29 of the member's 40 ksi."""
    site = RecordedBridge(workspace).read(300, *after(40 / RATIO, 10_000))
    set_type(workspace, curve=SNCurve(40, 20_000, 3.51))
    assert site.life < 0.02
    set_type(workspace, member_modulus=29_000)
    assessment = site.assessment
    assert (site.life, assessment.stress_range.estimate) == pytest.approx((0.5, 40), rel=1e-3)
    assert assessment.crossings.estimate == pytest.approx(10_000, rel=1e-3)
    assert site.codes == ["below_precrack", "thermal_mismatch"]
    assert "15.0 ksi in the coupons, which is 42.2 ksi in the member" in assessment.warnings[0].message


@pytest.mark.parametrize("lengths", [HALF_LIFE, after(20, 7200), (0.7, None), (0.9, 0.55)])
def test_the_same_strain_gives_the_same_life_and_forecast_on_any_member(workspace, lengths):
    site = RecordedBridge(workspace).read(300, *lengths).log(100, 20, 75)
    on_aluminium = site.assessment
    set_type(workspace, curve=SAME_STRAIN, member_modulus=29_000)
    on_steel = site.assessment
    assert on_steel.life == pytest.approx(on_aluminium.life)
    assert on_steel.forecast_stress == pytest.approx(RATIO * on_aluminium.forecast_stress)
    for name, milestone in on_steel.forecast.items():
        assert milestone.crossings == pytest.approx(on_aluminium.forecast[name].crossings)
    assert site.codes == [*(warning.code for warning in on_aluminium.warnings), "thermal_mismatch"]


def test_delta_k_and_the_constants_stay_the_coupons(workspace):
    site = RecordedBridge(workspace).read(300, *after(20, 8200))

    def of_the_coupons():
        lines = [
            line for line in plain_lines(explain(site.detail, INCH)) if line.startswith(("  2024-T3", "  6061-T6"))
        ]
        return lines + [warning.message for warning in site.assessment.warnings if "ΔK" in warning.message]

    on_aluminium = of_the_coupons()
    set_type(workspace, curve=SAME_STRAIN, member_modulus=29_000)
    assert of_the_coupons() == on_aluminium
    assert "limit of 40.0" in on_aluminium[-1]


def test_the_calculator_gives_the_members_stress():
    model = replace(standard_type().model, curve=SAME_STRAIN, member_modulus=29_000)
    result = calculate((0.5, 0.5), after(20, 3000), 0.02, model, INCH)
    assert result.stress_range.estimate == pytest.approx(20 * RATIO, rel=1e-3)


def test_stresses_above_the_coupons_limit_are_entered_and_exported_on_steel(workspace, tmp_path):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    service = Service(site.id, None, 100, 60.0)
    with pytest.raises(FliError, match=r"up to 50\.0 ksi"):
        site.save(service)
    set_type(workspace, curve=SAME_STRAIN, member_modulus=29_000, heaviest_vehicle_tons=70)
    site.save(service).log(100, 1, stress_range=65.0)
    export(workspace, tmp_path / "steel.csv")
    other = Workspace(tmp_path / "other.db")
    import_readings(other, read_readings(tmp_path / "steel.csv"))
    assert [one | {"type": ""} for one in figures(other)] == [one | {"type": ""} for one in figures(workspace)]


def test_a_steel_curve_warns_until_the_member_is_stated(workspace):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    set_type(workspace, locations=(Location("Pin", 1.0, preset_curves()["AASHTO steel E"]),))
    assert site.codes == ["member_not_stated"]
    set_type(workspace, member_modulus=10_300)
    assert site.codes == []


def test_a_lab_assembly_keeps_the_coupons_stress_and_gets_the_life_of_the_same_strain(workspace):
    site = RecordedBridge(workspace, kind=ASSEMBLY).read(1, *HALF_LIFE, cycles=5000, applied_stress=16.5)
    before = site.assessment
    set_type(workspace, curve=SAME_STRAIN, member_modulus=29_000)
    assert (*site.assessment.life, *site.assessment.stress_range) == pytest.approx((*before.life, *before.stress_range))
    assert (site.detail.points[-1].applied.life, site.codes) == (pytest.approx(0.5), [])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"member_modulus": 200}, "Check its unit"),
        ({"member_modulus": 200_000}, "Check its unit"),
        ({"member_modulus": float("nan")}, "Check its unit"),
        ({"heaviest_vehicle_tons": 0}, "must be above 0"),
        ({"heaviest_vehicle_tons": 70, "reference_vehicle_tons": None}, "needs a reference vehicle"),
    ],
)
def test_an_impossible_setting_is_refused(changes, cause):
    with pytest.raises(FliError, match=cause):
        replace(standard_type().model, **changes)
