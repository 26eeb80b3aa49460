import pytest

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.records.bridges import ASSEMBLY, Service
from fli_app.records.upkeep import Decision
from fli_app.services.editing import upkeep
from fli_app.services.fleet.overview import tasks_of
from fli_app.services.presentation.load_class import Load, what_if_answer
from fli_app.solver.damage import Location, Status
from tests.support.records import RecordedBridge, after, set_type
from tests.support.upkeep import TODAY, BridgeInUse, ago

HINGE_RATE = 1.2**3.51  # the life that the hinge uses, over that of the coupon site


@pytest.fixture
def site(workspace):
    return BridgeInUse(workspace, crossings=3000)


def test_to_continue_lifts_a_review_until_it_runs_out_or_lapses(workspace):
    site = BridgeInUse(workspace, crossings=8000, read_ago=2)
    before = site.assessment
    decision = site.allow(0.85, days=10)
    assert (decision.life, decision.life_high, decision.last_reading) == (
        before.life.estimate,
        before.life.high,
        ago(2),
    )
    assert (site.action.code, site.assessment.life, site.assessment.status) == ("none", before.life, Status.REVIEW)
    assert site.in_days(10).action.code == "none"
    assert site.in_days(11).action.code == "refer"
    assert "ran out on" in site.in_days(11).action.reason

    site.read(TODAY, *after(16.5, 8600))
    assert site.action.code == "refer"
    assert "has lapsed: it allowed 85 % of the life, and 86 % is used" in site.action.message
    assert site.states == ["Lapsed"]


def test_the_projection_reaching_the_allowed_life_is_referred(workspace):
    site = BridgeInUse(workspace, crossings=8000, read_ago=0)
    site.allow(0.82)
    assert (site.in_days(10).action.code, site.in_days(20).action.code) == ("none", "refer")


def test_only_a_decision_that_allows_more_life_lifts_a_stop(workspace):
    site = BridgeInUse(workspace, crossings=10_500, read_ago=0)
    with pytest.raises(FliError, match="life is used"):
        site.allow(1)
    site.decide("restrict", vehicle_tons=40)
    assert site.action.code == "stop"
    site.decide("restrict", vehicle_tons=40, allowed_life=1.2)
    assert site.action.code == "restrict"
    extension = site.allow(1.2, days=5)
    assert (site.action.code, site.in_days(6).action.code, site.assessment.status) == ("none", "stop", Status.LIFE_USED)
    site.void(extension)
    assert site.action.code == "restrict"


def test_a_restriction_that_runs_out_or_is_broken_never_eases(site):
    site.decide("restrict", days_ago=5, vehicle_tons=40, crossings=100, valid_until=ago(-3))
    assert site.action.reason.startswith("Allowed: vehicles of at most 40 tons, and at most 100 crossings (0 logged")
    assert [reason.code for reason in site.in_days(4).action.reasons] == ["restrict", "refer"]
    site.log(TODAY - 2, 1, tons=55)
    assert "against the restriction" in site.action.further_reasons[0].text
    site.log(TODAY - 1, 99, tons=30)
    assert site.action.code == "stop"


def test_a_decision_answers_only_the_overloads_that_it_knew_of(site):
    site.log(TODAY - 50, 1, tons=70)
    site.allow(0.9, days_ago=3, days=0)
    assert site.in_days(5).action.code == "none"
    site.log(TODAY - 60, 2, tons=65)
    assert site.action.reason.startswith("A vehicle of 65 tons")


def test_traffic_on_the_day_of_a_restriction_breaks_it_only_if_it_is_logged_afterwards(site):
    site.log(TODAY, 1, tons=55)
    site.decide("restrict", vehicle_tons=30)
    assert site.action.further_reasons == []
    site.log(TODAY, 2, tons=50)
    assert site.action.further_reasons[0].text.startswith("A vehicle of 50 tons")


def test_what_if_knows_the_restriction_and_the_use_since_the_last_reading(workspace):
    site = BridgeInUse(workspace, crossings=4000, read_ago=971)
    text = what_if_answer(site.detail, 500, Load(vehicle_tons=60), INCH).text
    assert ("about 142 % by today" in text, "In service" in text) == (True, False)
    site.decide("restrict", vehicle_tons=30)
    assert "restriction to 30 tons" in what_if_answer(site.detail, 1, Load(vehicle_tons=55), INCH).caution


def test_a_stored_bridge_does_not_advance_and_is_not_overdue(workspace):
    site = BridgeInUse(workspace, crossings=3000, read_ago=1000)
    storage = site.decide("store", days_ago=950)
    assessment = site.assessment
    assert assessment.life_today.estimate == pytest.approx(0.35, abs=0.002)
    assert (assessment.action.code, assessment.in_storage, tasks_of(site.in_days(500))) == ("none", True, [])
    upkeep.record_done(workspace, storage, ago(200))
    assert site.assessment.life_today.estimate == pytest.approx(0.55, abs=0.002)
    assert (site.action.code, site.states) == ("read", ["Ended"])

    site.read(TODAY, *after(16.5, 5500))
    assert site.in_days(100).life_today.estimate == pytest.approx(0.65, abs=0.002)  # storage has not slowed the pace


def test_storage_ends_with_logged_traffic_and_lapses_if_the_coupons_show_use(workspace):
    logged = BridgeInUse(workspace, "Logged", crossings=3000, read_ago=400)
    logged.decide("store", days_ago=400)
    logged.log(TODAY - 300, 1, tons=30)
    assert logged.assessment.life_today.estimate == pytest.approx(0.6, abs=0.002)

    used = BridgeInUse(workspace, "Used", crossings=2000, read_ago=0)
    used.decide("store")
    used.read(TODAY, *after(16.5, 5000))
    assert "its coupons show further use" in used.action.message
    assert used.in_days(50).life_today.estimate > used.life


@pytest.mark.parametrize(("stored_ago", "holds"), [(1050, False), (790, False), (551, True)])
def test_storage_that_is_entered_late_is_checked_against_the_readings_since(workspace, stored_ago, holds):
    site = BridgeInUse(workspace, crossings=2000, read_ago=800).read(TODAY - 500, *after(16.5, 5000))
    site.decide("store", days_ago=stored_ago)
    assessment = site.assessment
    assert (assessment.in_storage, assessment.action.code == "refer") == (holds, not holds)
    assert assessment.life_today.estimate == pytest.approx(0.5 if holds else 1, abs=0.003)


def test_a_new_part_has_its_own_life_whatever_the_log_says_of_the_old_one(workspace):
    set_type(workspace, locations=(Location("Hinge", 1.2),))
    site = BridgeInUse(workspace, crossings=2000, read_ago=400).log(TODAY - 450, 5000, tons=60)
    site.decide("replace_part", days_ago=400, location="Hinge", done_on=ago(400))
    site.read(TODAY, *after(16.5, 6000))
    assert site.detail.life_by_location["Hinge"].estimate == pytest.approx(0.4 * HINGE_RATE, rel=0.01)


def test_undated_service_stays_on_a_part_that_was_replaced_before_the_first_coupons(workspace):
    set_type(workspace, locations=(Location("Hinge", 1.2),))
    site = BridgeInUse(workspace, crossings=2000)
    site.save(Service(site.id, life_fraction=0.5))
    before = site.life
    site.decide("replace_part", days_ago=3000, location="Hinge", done_on=ago(3000))
    assert site.life == site.detail.points[-1].life.estimate == pytest.approx(before)


def test_the_terms_of_a_replaced_decision_cannot_be_corrected(site):
    codes = site.codes
    first = site.decide("restrict", vehicle_tons=40)
    site.allow(0.9)
    with pytest.raises(FliError, match="has replaced this one"):
        upkeep.save_decision(site.workspace, first._replace(vehicle_tons=20), "mistyped")
    upkeep.save_decision(site.workspace, first._replace(reason="Better words"), "mistyped")
    assert (site.action.code, site.codes) == ("none", codes)


def test_storing_a_bridge_does_not_end_its_restriction(site):
    site.decide("restrict", vehicle_tons=40)
    site.decide("store", valid_until=ago(-5))
    assert site.action.code == site.in_days(10).action.code == "restrict"


def test_retiring_takes_the_bridge_out_of_the_fleet_until_it_is_voided_or_replaced(site):
    def state():
        return site.logbook.bridge.retired, site.action.code

    retirement = site.decide("retire")
    assert state() == (True, "stop")
    site.void(retirement)
    assert state() == (False, "none")
    site.decide("retire")
    site.decide("restrict", vehicle_tons=20)
    assert state() == (False, "restrict")


def test_replacing_a_part_restarts_its_location_and_no_other(workspace):
    set_type(workspace, locations=(Location("Hinge", 1.2), Location("Chord", 0.9)))
    site = BridgeInUse(workspace, crossings=4000, read_ago=400)
    site.save(Service(site.id, life_fraction=0.1))
    site.read(TODAY - 200, *after(16.5, 6000)).install(TODAY - 200).read(TODAY, *after(16.5, 2000))
    before = site.detail
    order = site.decide("replace_part", days_ago=395, location="hinge")
    assert (site.action.code, site.detail.life_by_location) == ("stop", before.life_by_location)

    upkeep.record_done(workspace, order, ago(390))
    detail = site.detail
    hinge = detail.life_by_location["Hinge"]
    assert hinge.estimate == pytest.approx(0.4 * HINGE_RATE, rel=0.01)
    assert hinge.low < 0.8 * hinge.estimate < 1.25 * hinge.estimate < hinge.high
    for name in ("Coupon site", "Chord"):
        assert detail.life_by_location[name] == pytest.approx(before.life_by_location[name])
    assert detail.assessment.stress_range == pytest.approx(before.assessment.stress_range)
    lives = [point.life.estimate for point in detail.points]
    assert lives == pytest.approx([0.1, 0.1 + 0.4 * HINGE_RATE, 0.7, 0.7, 0.9], rel=0.01)
    # The new part goes on at the whole of its pace, and overtakes the coupon site.
    assert site.in_days(400).life_today.estimate == pytest.approx(0.8 * HINGE_RATE, rel=0.01)

    set_type(workspace, locations=(Location("Pin", 1.2),))
    assert site.life == pytest.approx(before.assessment.life.estimate)


def test_a_part_that_is_replaced_after_the_last_reading_is_still_forecast(workspace):
    set_type(workspace, locations=(Location("Hinge", 2),))
    site = BridgeInUse(workspace, crossings=1000, read_ago=0)
    site.decide("replace_part", location="Hinge", done_on=ago(0))
    assert site.life == pytest.approx(0.1, abs=0.002)
    assert site.assessment.forecast[Status.LIFE_USED].days.estimate == pytest.approx(1000 / 2**3.51, rel=0.02)


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        ("retire", {"engineer": " "}, "engineer's name is empty"),
        ("retire", {"reason": "\n"}, "reason is empty"),
        ("retire", {"reason": "a\0"}, "not text"),
        ("retire", {"days_ago": -1}, "in the future"),
        ("", {}, "Choose what is decided"),
        ("continue", {"allowed_life": 0.9}, "end date is empty"),
        ("continue", {"valid_until": ago(-9)}, "allowed life is empty"),
        ("continue", {"valid_until": ago(9), "allowed_life": 0.9}, "would end on"),
        ("continue", {"valid_until": ago(-9), "allowed_life": 0.3}, "would lapse at once"),
        ("continue", {"valid_until": ago(-9), "allowed_life": 1.1}, "choose Extend"),
        ("extend", {"valid_until": ago(-9), "allowed_life": 0.9}, "more than 100 %"),
        ("extend", {"valid_until": ago(-9), "allowed_life": float("nan")}, "allowed life must be"),
        ("restrict", {}, "has no limit"),
        ("restrict", {"vehicle_tons": 70}, "load class is 60 tons"),
        ("restrict", {"vehicle_tons": float("nan")}, "Check its unit"),
        ("restrict", {"crossings": 0}, "one crossing at least"),
        ("replace_part", {"location": "Hinge"}, "no critical locations"),
        ("repair", {"done_on": ago(1)}, "before it was decided"),
    ],
)
def test_a_bad_decision_is_refused_by_its_cause(site, kind, fields, cause):
    with pytest.raises(FliError, match=cause):
        site.decide(kind, **fields)
    assert not site.logbook.decisions


def test_a_decision_is_refused_if_it_would_replace_one_that_the_engineer_has_not_seen(site):
    seen = site.logbook
    site.decide("restrict", days_ago=2, vehicle_tons=40)
    decision = Decision(site.id, "continue", ago(0), "Engineer", "Sound", ago(-9), allowed_life=0.9)
    with pytest.raises(FliError, match="records have changed"):
        upkeep.save_decision(site.workspace, decision, seen=seen)
    with pytest.raises(FliError, match="cannot be dated before"):
        upkeep.save_decision(site.workspace, decision._replace(decided_on=ago(3)))


def test_a_correction_needs_a_reason_and_keeps_the_figures(site):
    decision = site.decide("restrict", vehicle_tons=40)
    site.read(TODAY, *after(16.5, 3500))
    with pytest.raises(FliError, match="reason is empty"):
        upkeep.save_decision(site.workspace, decision._replace(vehicle_tons=30))
    corrected = upkeep.save_decision(site.workspace, decision._replace(vehicle_tons=30), "mistyped")
    assert (corrected.life, "30 tons" in site.action.reason) == (decision.life, True)
    assert [change.action for change, _state in site.workspace.revisions(corrected)] == ["decided", "corrected"]


def test_a_slow_clock_takes_a_restriction_but_no_permission(workspace):
    site = BridgeInUse(workspace, crossings=8000, read_ago=5)
    site.decide("restrict", days_ago=1, vehicle_tons=40)
    site.allow(0.95)
    assert (site.action.code, site.in_days(-3).action.code) == ("none", "restrict")


def test_a_lab_assembly_takes_no_decision_and_no_critical_location(workspace):
    set_type(workspace, locations=(Location("Hinge", 2),))
    rig = RecordedBridge(workspace, "Rig", kind=ASSEMBLY).read(1, *after(16.5, 5000), cycles=5000)
    assert (list(rig.detail.life_by_location), rig.life) == (["Coupon site"], pytest.approx(0.5, abs=0.002))
    with pytest.raises(FliError, match="not a bridge"):
        BridgeInUse.on(workspace, "Rig").decide("retire")
