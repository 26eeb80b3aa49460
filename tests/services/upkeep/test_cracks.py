import math
from contextlib import nullcontext

import pytest

from fli_app import FliError, __version__
from fli_app.common.units import INCH, METRIC
from fli_app.models import bridge_studies
from fli_app.records.study_results import read_study_result
from fli_app.services.assessment.crack_traffic import crack_traffic_of
from fli_app.services.assessment.crack_verdicts import CrackState
from fli_app.services.assessment.findings import found_cracks
from fli_app.services.editing import upkeep
from fli_app.services.fleet.overview import TaskKind, tasks_of
from fli_app.solver.damage import STEEL_MODULUS, Location
from tests.store.test_database import run_sql
from tests.support.records import after, set_type
from tests.support.upkeep import TODAY, BridgeInUse, ago


@pytest.fixture
def site(workspace):
    return BridgeInUse(workspace)


def verdict_of(site):
    [verdict] = site.assessment.cracks
    return verdict


def closed_form_interval(site, heaviest=0, stress_factor=1):
    """Half of the life of `BridgeInUse.run`'s crack, by integrating the Paris law, at the top of the traffic's band."""
    top = crack_traffic_of(site.logbook, ago(0)).stress_range.high
    critical = (30 / (stress_factor * max(top, heaviest))) ** 2 / math.pi
    life = 2 * (0.1**-0.5 - critical**-0.5) / (2e-8 * (stress_factor * top * math.sqrt(math.pi)) ** 3)
    return life / 2


def test_a_found_crack_stops_the_bridge_until_it_is_assessed_and_again_when_it_is_due(site):
    site.inspect()
    assert (site.action.code, site.states) == ("stop", ["Unassessed"])
    run = site.study()
    verdict = verdict_of(site)
    interval_days = run.result.analysis.on_bridge.inspection_interval[1]
    assert verdict.crossings == pytest.approx(closed_form_interval(site), rel=0.01)
    assert 0.97 * interval_days <= (verdict.due - ago(5)).days <= interval_days
    assert (site.action.code, verdict.study.version, run.context.outdated_reason()) == ("none", __version__, "")
    assert bridge_studies.case_of(verdict.study) == run.data

    days_left = (verdict.due - ago(0)).days
    assert TaskKind.INSPECT in [task.kind for task in tasks_of(site.in_days(days_left - 20))]
    assert site.in_days(days_left).action.code != "stop"
    assert "was due for inspection" in site.in_days(days_left + 1).action.reason
    site.log(TODAY, verdict.crossings + 1, tons=20)
    assert "after which it must be inspected" in site.action.message


def test_use_that_the_coupons_measure_uses_up_the_interval_also_in_storage(workspace):
    site = BridgeInUse(workspace, read_ago=40)
    site.inspect(length=0.4, days_ago=40)
    site.study(initial=0.4)
    first = verdict_of(site)
    site.decide("store", days_ago=40)
    site.read(TODAY - 20, *after(16.5, 5000 + first.crossings // 2))
    assert (site.action.code, first.crossings < 900) == ("none", True)
    site.read(TODAY, *after(16.5, 5900))
    assert "after which it must be inspected" in site.action.reason


def test_a_heavy_logged_crossing_counts_for_several(site):
    site.log(TODAY - 30, 1, tons=100)
    site.inspect()
    site.study(stress_ratio=0.7)
    top = crack_traffic_of(site.logbook, ago(0)).stress_range.high
    enough = verdict_of(site).crossings / (16.5 * 100 / 60 / top) ** 3  # by the Paris law
    site.log(TODAY - 1, round(0.95 * enough), tons=100)
    assert verdict_of(site).state == CrackState.WITHIN_INTERVAL
    site.log(TODAY, round(0.1 * enough), tons=100)
    assert verdict_of(site).state == CrackState.PAST_INSPECTION


def test_a_crack_on_a_bridge_whose_stress_is_not_resolved_can_be_assessed(workspace):
    site = BridgeInUse(workspace, crossings=1500)
    site.inspect()
    run = site.study(stress_ratio=0.6)
    assert (site.assessment.stress_range, site.action.code) == (None, "none")
    assert "stress_not_resolved" in [warning.code for warning in run.warnings(INCH)]
    true_life = 2 * (0.1**-0.5 - ((30 / 9.9) ** 2 / math.pi) ** -0.5) / (2e-8 * (9.9 * math.sqrt(math.pi)) ** 3)
    assert verdict_of(site).crossings < true_life / 2


@pytest.mark.parametrize(
    ("geometry", "is_whole"),
    [
        ({"type": "centre-crack"}, True),
        ({"type": "surface-crack", "aspect": 1, "width": "9 in", "thickness": "1 in"}, True),
        ({"type": "edge-crack", "width": "9 in"}, False),
        ({"type": "corner-crack", "diameter": "1 in", "width": "9 in", "thickness": "1 in"}, False),
    ],
)
def test_half_the_measured_length_is_the_whole_crack_only_if_both_ends_grow(site, geometry, is_whole):
    site.inspect(length=0.2)
    with nullcontext() if is_whole else pytest.raises(FliError, match=r"0\.100 in from end to end"):
        site.study(initial=0.1, geometry=geometry, stress_ratio=5)
    assert bool(site.logbook.studies) == is_whole


def test_do_not_cross_in_a_study_is_do_not_use_on_the_bridge_whatever_is_decided(site):
    site.inspect(length=1.0)
    run = site.study(initial=1.0)
    assert run.result.headlines(INCH)[3].value == "Do not cross"
    site.allow(0.9)
    assert (site.assessment.status, site.action.code) == ("in_service", "stop")
    assert "is critical" in site.action.reason


def test_the_interval_follows_heavier_traffic_and_is_never_lengthened(site):
    site.inspect()
    site.study()
    first = verdict_of(site)
    site.log(TODAY - 20, 1, tons=85)
    heavier = verdict_of(site)
    exact = closed_form_interval(site, heaviest=16.5 * 85 / 60)
    assert 0.8 * exact < heavier.crossings <= exact < first.crossings
    assert heavier.due < first.due

    site.save(site.logbook.traffic[0]._replace(voided=True))
    site.save(site.last._replace(accuracy=0.002))
    assert closed_form_interval(site) > first.crossings == verdict_of(site).crossings


def test_the_interval_follows_the_locations_stress_factor(site):
    set_type(site.workspace, locations=(Location("Splice", 0.8),))
    site.inspect()
    site.study(location="Splice")
    set_type(site.workspace, locations=(Location("Splice", 0.8 * 1.12),))
    exact = closed_form_interval(site, stress_factor=0.8 * 1.12)
    assert 0.98 * exact < verdict_of(site).crossings <= exact


def test_a_study_counts_on_lighter_vehicles_only_while_the_bridge_is_restricted(site):
    set_type(site.workspace, load_class_tons=120)
    site.inspect(length=0.3)
    site.study(initial=0.3, heaviest_tons=60)
    assert "is critical" in site.action.reason
    site.decide("restrict", vehicle_tons=60)
    assert site.action.code == "restrict"


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda site: site.log(TODAY - 1, 1, tons=150), "heavier than its study covers"),
        (lambda site: set_type(site.workspace, locations=()), "which the type has lost"),
        (lambda site: site.save(site.last._replace(voided=True)), "no longer show the traffic"),
        (lambda site: site.inspect(length=0.12, days_ago=1, follows=found_cracks(site.logbook)[0].id), "longer now"),
        (lambda site: site.void(site.logbook.studies[0]), ""),
        (
            lambda site: run_sql(site.workspace.database.path, "UPDATE inspections SET inspected_on = '2199-01-01'"),
            "future",
        ),
        (lambda site: run_sql(site.workspace.database.path, "UPDATE crack_studies SET result_json = '{}'"), "be read"),
    ],
)
def test_a_study_that_can_no_longer_be_worked_out_leaves_the_crack_unassessed(site, spoil, why):
    set_type(site.workspace, locations=(Location("Splice", 0.8),))
    site.inspect()
    site.study(location="Splice")
    assert site.action.code == "none"
    spoil(site)
    assert site.action.code == "stop"
    assert "is unassessed" in site.action.reason
    assert why in site.action.reason
    assert "Unassessed" in site.states


def test_a_crack_that_has_not_grown_keeps_its_study_and_gets_a_new_date(site):
    first = site.inspect(days_ago=9)  # after the last reading, so only the calendar uses up the interval
    site.study()
    due = verdict_of(site).due
    site.inspect(length=0.08, days_ago=2, follows=first.id)
    assert ((verdict_of(site).due - due).days, verdict_of(site).crack.length) == (7, 0.1)


def test_only_work_that_is_done_closes_a_crack_and_it_can_open_again(site):
    crack = site.inspect()
    site.inspect("nothing", days_ago=4)
    repair = site.decide("repair", days_ago=3, findings=crack.id)
    assert [reason.code for reason in site.action.reasons] == ["stop", "stop"]
    upkeep.record_done(site.workspace, repair, ago(2))
    assert (site.action.code, site.states) == ("none", ["Done", "", "Repaired"])
    site.inspect(length=0.4, days_ago=2, follows=crack.id)  # on the day of the repair, but after it
    assert site.action.code == "stop"


def test_damage_is_answered_by_a_repair_or_while_a_decision_that_saw_it_is_in_force(site):
    dent = site.inspect("other_damage", notes="Dented")
    storage = site.decide("store", findings=dent.id)
    assert site.action.code == "refer"
    site.void(storage)
    site.allow(0.9, days=5, findings=dent.id)
    assert (site.action.code, site.in_days(6).action.code) == ("none", "refer")
    upkeep.save_inspection(site.workspace, dent._replace(notes="Buckled"), "looked closer")
    assert site.action.code == "refer"
    site.decide("repair", findings=dent.id, done_on=ago(0))
    assert site.in_days(6).action.code == "none"


def test_a_loose_coupon_needs_an_engineer_and_a_new_pair(site):
    loose = site.inspect("loose_coupon")
    assert ([reason.code for reason in site.action.reasons], site.codes) == (["refer", "read"], ["loose_coupon"])
    site.allow(0.9, findings=loose.id)
    assert site.action.code == "read"
    site.read(TODAY, *after(16.5, 5100)).install(TODAY)
    assert site.action.code == "none"


def test_a_study_starts_from_the_record_a_loaded_rivet_and_the_bridges_material(site):
    set_type(site.workspace, locations=(Location("Splice", 0.8),))
    site.inspect(length=0.5)
    case = bridge_studies.case_for_crack(site.logbook, found_cracks(site.logbook)[0], METRIC)
    assert (case["initial_crack"], case["loading"]["location"]) == ("12.7 mm", "Splice")
    assert (case["geometry"]["bearing"], case["law"]["material"]) == (1.67, "2014-T6 (Walker)")
    set_type(site.workspace, member_modulus=STEEL_MODULUS)
    assert (
        bridge_studies.case_for_crack(site.logbook, found_cracks(site.logbook)[0], INCH)["law"]["material"][:3] == "A36"
    )


def test_a_further_study_starts_from_the_last_and_takes_its_place(site):
    crack = site.inspect()
    site.study(stress_ratio=1.1)
    site.study(stress_ratio=0.7)
    assert read_study_result(verdict_of(site).study.result_json).stress_factor == 0.7
    site.inspect(length=0.2, days_ago=0, follows=crack.id)
    case = bridge_studies.case_for_crack(site.logbook, found_cracks(site.logbook)[0], INCH)
    assert (case["initial_crack"], case["loading"]["stress_ratio"]) == ("0.2 in", 0.7)


def test_a_study_of_a_later_measurement_replaces_a_critical_one_and_fits_the_plate(site):
    crack = site.inspect()
    corner = {"type": "corner-crack", "diameter": "1 in", "width": "9 in", "thickness": "0.2 in"}
    site.study(geometry=corner, stress_ratio=5)
    site.inspect(length=0.38, days_ago=0, follows=crack.id)
    case = bridge_studies.case_for_crack(site.logbook, found_cracks(site.logbook)[0], METRIC)
    assert (case["initial_crack"], case["geometry"]["aspect"]) == ("9.652 mm", 0.5)
    site.study(initial=0.2, stress_ratio=0.5)
    assert [study.voided for study in sorted(site.logbook.studies, key=lambda study: study.crack_length)] == [
        True,
        False,
    ]


def test_a_run_of_a_shorter_crack_another_bridge_or_older_records_is_not_saved(site):
    site.inspect(length=0.5)
    [crack] = found_cracks(site.logbook)
    outdated = site.run(initial=0.5)
    site.log(TODAY, 1, tons=60)
    for run, cause in (
        (site.run(initial=0.1), r"0\.500 in was measured"),
        (BridgeInUse(site.workspace, "B-2").run(initial=0.5), "does not have that crack"),
        (outdated, "records have changed"),
    ):
        with pytest.raises(FliError, match=cause):
            bridge_studies.save_study(site.workspace, run, crack, "Engineer", INCH)
    assert not site.logbook.studies


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"length": None}, "length is empty"),
        ({"length": float("nan")}, "length must be"),
        ({"place": " "}, "place is empty"),
        ({"method": ""}, "method is empty"),
        ({"inspector": ""}, "name is empty"),
        ({"finding": ""}, "Choose what was found"),
        ({"finding": "other_damage"}, "Describe the damage"),
        ({"days_ago": -1}, "in the future"),
        ({"follows": "no such id"}, "no longer recorded"),
    ],
)
def test_a_bad_inspection_is_refused_by_its_cause(site, fields, cause):
    with pytest.raises(FliError, match=cause):
        site.inspect(**fields)
    assert not site.logbook.inspections
