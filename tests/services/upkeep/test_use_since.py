"""Use that comes after a decision or a crack's measurement counts against it, however it was recorded."""

import pytest

from fli_app.common.units import INCH
from fli_app.models import bridge_studies
from fli_app.records.bridges import Service
from fli_app.services.assessment.findings import found_cracks
from fli_app.services.editing import upkeep
from tests.support.records import RecordedBridge, after
from tests.support.upkeep import TODAY, BridgeInUse, ago


def with_studied_crack(site, days_ago):
    """Its interval is about 730 crossings."""
    site.inspect(length=0.5, days_ago=days_ago)
    site.study(0.25)
    assert site.action.code == "none"
    return site


def test_a_log_that_once_ran_ahead_hides_no_use_from_a_crack(workspace):
    site = BridgeInUse(workspace, crossings=3000, read_ago=20).log(TODAY - 21, 3600, stress_range=16.5)
    assert with_studied_crack(site, 20).read(TODAY, *after(16.5, 4100)).action.code == "stop"


def test_nor_does_it_from_a_storage(workspace):
    site = BridgeInUse(workspace, crossings=3000, read_ago=100).log(TODAY - 101, 3600, stress_range=16.5)
    site.decide("store", 100)
    assert site.read(TODAY, *after(16.5, 4500)).action.code == "refer"


def test_use_after_a_storage_is_not_spread_back_over_it(workspace):
    site = BridgeInUse(workspace, crossings=3000, read_ago=400)
    site.decide("store", 400, done_on=ago(10))
    assert with_studied_crack(site, 10).read(TODAY, *after(16.5, 3950)).action.code == "stop"


def test_unmeasured_service_counts_against_a_cracks_interval(workspace):
    site = with_studied_crack(BridgeInUse(workspace, crossings=3000), 5)
    assert site.save(Service(site.id, ended_on=ago(1), crossings=2000, stress_range=16.5)).action.code == "stop"


@pytest.mark.parametrize("is_logged", [True, False])
def test_use_that_is_read_on_the_day_a_storage_ends_never_slows_the_pace_unseen(workspace, is_logged):
    site = BridgeInUse(workspace, crossings=4000, read_ago=1500)
    site.decide("store", 1500, done_on=ago(70))
    if is_logged:
        site.log(TODAY - 70, 1100, stress_range=16.5)
    assessment = site.read(TODAY - 70, *after(16.5, 5100)).assessment
    if is_logged:
        assert assessment.life_today.estimate >= 0.51 + 70 * 0.001
    else:
        assert "show use during its storage" in assessment.action.reason


def test_logged_use_before_a_storage_does_not_contradict_it(workspace):
    site = BridgeInUse(workspace, crossings=2000, read_ago=40).log(TODAY - 12, 1800, stress_range=16.5)
    site.decide("store", 10)
    assert site.read(TODAY - 9, *after(16.5, 3800)).assessment.in_storage


@pytest.mark.parametrize(("stored_ago", "holds"), [(699, False), (300, True)])
def test_a_storage_from_before_the_first_reading_is_checked_too(workspace, stored_ago, holds):
    RecordedBridge(workspace, installed=TODAY - 700)
    site = BridgeInUse.on(workspace)
    site.decide("store", stored_ago)
    assert site.read(TODAY - 200, *after(16.5, 4500)).assessment.in_storage == holds


def test_correcting_a_finished_repair_does_not_close_what_was_found_after_it(workspace):
    site = BridgeInUse(workspace, crossings=3000)
    crack = site.inspect()
    repair = site.decide("repair", 2, findings=crack.id, done_on=ago(1))
    site.inspect(length=0.3, days_ago=1, follows=crack.id)
    upkeep.save_decision(workspace, repair._replace(reason="Better words"), "mistyped")
    assert site.action.code == "stop"


def test_a_decision_answers_only_as_many_equal_overloads_as_it_saw(workspace):
    site = BridgeInUse(workspace, crossings=3000).log(TODAY, 1, 70)
    site.allow(0.9)
    assert site.action.code != "refer"
    assert site.log(TODAY, 1, 70).action.code == "refer"
    site.allow(0.95)
    assert site.action.code != "refer"


def test_a_restriction_counts_the_crossings_of_its_day_only_if_they_are_logged_after_it(workspace):
    site = BridgeInUse(workspace, crossings=3000).log(TODAY, 150, 40)
    site.decide("restrict", crossings=100)
    assert site.action.code == "restrict"
    assert site.log(TODAY, 150, 40).action.code == "stop"


def test_the_case_of_a_centre_crack_that_has_grown_starts_from_its_half_length(workspace):
    site = BridgeInUse(workspace)
    first = site.inspect(length=0.2)
    site.study(0.1)
    site.inspect(length=0.22, days_ago=1, follows=first.id)
    [crack] = found_cracks(site.logbook)
    assert bridge_studies.case_for_crack(site.logbook, crack, INCH)["initial_crack"] == "0.11 in"
