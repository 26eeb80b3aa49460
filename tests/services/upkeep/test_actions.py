"""The action of a bridge that has no inspections or decisions, and its life projected to today."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fli_app import FliError
from fli_app.records.bridges import ASSEMBLY, Service
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.reasons import severity
from fli_app.services.editing.bridge_types import action_titles_from
from fli_app.services.editing.type_effects import Shift, effects_of_edit
from fli_app.services.fleet.overview import TaskKind, tasks_of
from fli_app.services.presentation.effect_wording import lost_text
from fli_app.solver.damage import Location, Status
from tests.support.records import RecordedBridge, after, set_type
from tests.support.upkeep import TODAY, BridgeInUse


def test_a_bridge_that_was_last_read_971_days_ago_is_not_green(workspace):
    assessment = BridgeInUse(workspace, read_ago=971).assessment
    assert assessment.status == Status.IN_SERVICE
    assert assessment.life_today.estimate == pytest.approx(0.5 + 0.971, rel=2e-3)
    assert assessment.action.code == "refer"
    assert assessment.action.reason.startswith("By today it has probably used 147 % of its life.")
    assert [reason.code for reason in assessment.action.reasons] == ["refer", "read"]


@pytest.mark.parametrize(
    ("crossings", "read_ago", "code", "words", "task"),
    [
        (3000, 10, "none", "No action before the next reading. The next reading is due by", None),
        (6000, 10, "none", "It is on Watch, so read it every", None),
        (3000, 200, "read", "A reading was due on", TaskKind.READ),
        (8000, 1, "refer", "Tell the fleet engineer now. It has used 80 % of its life", TaskKind.REFER),
        (10_000, 1, "stop", "Do not use until an engineer has decided. 100 % of its fatigue life", TaskKind.STOP),
    ],
)
def test_each_state_has_its_action_and_leads_the_list_of_tasks(workspace, crossings, read_ago, code, words, task):
    assessment = BridgeInUse(workspace, crossings=crossings, read_ago=read_ago).assessment
    assert assessment.action.code == code
    assert words in assessment.action.message
    first_task = min(tasks_of(assessment), key=lambda task: task.order, default=None)
    assert (first_task and first_task.kind) == task


def test_no_coupons_a_doubt_and_unknown_service_are_never_green(workspace):
    bare = RecordedBridge(workspace, "Bare", installed=None)
    unknown = RecordedBridge(workspace, "Unknown", installed=TODAY - 5)
    doubted = BridgeInUse(workspace, crossings=3000).read(TODAY, 0.3, 0.31)
    assessments = [site.assessment for site in (bare, unknown, doubted)]
    assert [assessment.action.code for assessment in assessments] == ["read", "check", "check"]
    assert all(tasks_of(assessment) for assessment in assessments)
    unknown.save(Service(unknown.id, life_fraction=0))
    assert unknown.assessment.action.code == "none"


@pytest.mark.parametrize(
    ("load", "code"), [({"tons": 60}, "none"), ({"tons": 62}, "refer"), ({"stress_range": 18}, "refer")]
)
def test_a_vehicle_above_the_class_is_referred(workspace, load, code):
    site = BridgeInUse(workspace, crossings=3000).log(TODAY - 50, 1, **load)
    assert site.action.code == code
    set_type(workspace, load_class_tons=70)
    assert site.action.code == "none"


def test_the_preview_of_a_type_names_a_bridge_whose_action_would_be_milder(workspace):
    site = BridgeInUse(workspace, crossings=3000).log(TODAY - 50, 1, tons=62)
    bridge_type = site.logbook.bridge_type
    edited = bridge_type._replace(model=replace(bridge_type.model, load_class_tons=70))
    [effect] = effects_of_edit(workspace, edited).moved
    assert (effect.shift, "A vehicle of 62 tons" in lost_text(effect)) == (Shift.MILDER_ACTION, True)
    site.inspect("loose_coupon")  # which keeps it referred
    [effect] = effects_of_edit(workspace, edited).moved
    assert (effect.shift, "A vehicle of 62 tons" in lost_text(effect)) == (Shift.FEWER_WARNINGS, True)


def test_a_stop_cannot_be_reworded_as_a_milder_action():
    with pytest.raises(FliError, match="would both read"):
        action_titles_from({"stop": "no action"})


def test_a_type_can_reword_an_action(workspace):
    site = BridgeInUse(workspace, crossings=8000, read_ago=1)
    set_type(workspace, action_titles=(("refer", "Ring the depot"),))
    assert site.action.message.startswith("Ring the depot. It has used 80 %")


def test_the_projection_starts_at_the_band_and_meets_the_forecast(workspace):
    set_type(workspace, locations=(Location("Hinge", 1.1),))
    site = BridgeInUse(workspace, crossings=3000, read_ago=0)
    assessment = site.assessment
    assert assessment.life_today == pytest.approx(assessment.life)
    days = assessment.forecast[Status.LIFE_USED].days
    assert site.in_days(round(days.estimate)).life_today.estimate == pytest.approx(1, abs=0.002)
    assert site.in_days(round(days.low)).life_today.high == pytest.approx(1, abs=0.005)


def test_the_projection_is_no_lower_than_the_traffic_logged_since(workspace):
    site = BridgeInUse(workspace, crossings=3000, read_ago=100)
    site.log(TODAY - 50, 500, tons=60)
    assert site.assessment.life_today.estimate == pytest.approx(0.4, abs=0.002)
    site.log(TODAY - 40, 7000, tons=60)
    assessment = site.assessment
    assert assessment.life_today.estimate == pytest.approx(0.3 + 0.75, abs=0.002)
    assert assessment.life_today.low == pytest.approx(assessment.life.low + 0.75)
    assert assessment.action.code == "refer"


def test_neither_the_projection_nor_the_action_eases_with_time_alone(workspace):
    logbooks = [BridgeInUse(workspace, f"B-{count}", crossings=count).logbook for count in (500, 4000, 7000, 9000)]

    @settings(max_examples=15)
    @given(st.integers(0, 2000), st.integers(1, 500))
    def check(days, more_days):
        site = BridgeInUse.on(workspace, "B-500")
        earlier, later = (assess(logbooks, today=site.in_days(count).today) for count in (days, days + more_days))
        for before, after_more in zip(earlier, later, strict=True):
            assert after_more.life == before.life
            assert all(new >= old for new, old in zip(after_more.life_today, before.life_today, strict=True))
            assert after_more.life_today.low <= after_more.life_today.estimate <= after_more.life_today.high
            assert severity(after_more.action.code) >= severity(before.action.code)

    check()


def test_status_gives_the_action_as_text_and_as_json(workspace, fli):
    BridgeInUse(workspace, read_ago=971)
    RecordedBridge(workspace, "Rig", kind=ASSEMBLY).read(1, *after(16.5, 5000), cycles=5000)
    assert "Action for B-1 (refer): Tell the fleet engineer now. By today" in fli("status").output
    bridge, assembly = json.loads(fli("status", "--json").stdout)
    assert (bridge["status"], bridge["action"]["code"], set(bridge["action"])) == (
        "in_service",
        "refer",
        {"code", "message"},
    )
    assert bridge["life_consumed_today_low"] < bridge["life_consumed_today"] < bridge["life_consumed_today_high"]
    assert (assembly["status"], assembly["action"], assembly["life_consumed_today"]) == ("in_service", None, None)
