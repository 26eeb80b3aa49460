import pytest

from fli_app import FliError
from fli_app.records.bridges import Service
from fli_app.services.assessment.traffic_log import HEAVIEST_VEHICLE_NOTE
from fli_app.services.identity import joining, undoing
from fli_app.services.identity.moving import move_entry
from tests.services.identity.test_joining import settle, undo_last
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, merged, one_pair
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, figures, imported, site_of


def on_the_wrong_bridge(workspace):
    """B-1 has a reading of B-2. Return the two."""
    wrong = RecordedBridge(workspace).read(300, *HALF_LIFE).read(600, *FULL_LIFE)
    return wrong, RecordedBridge(workspace, "B-2")


def test_a_reading_is_moved_with_its_heaviest_vehicle_and_the_move_is_undone(any_workspace):
    wrong, right = on_the_wrong_bridge(any_workspace)
    wrong.log(600, 1, tons=50, notes=HEAVIEST_VEHICLE_NOTE).log(600, 10, tons=40)
    before = figures(any_workspace)
    outcome = move_entry(any_workspace, wrong.last, wrong.id, right.id, "wrong row")
    assert outcome.summary == "Moved the reading of 23 Aug 2021 from “B-1” to “B-2”."
    assert outcome.warnings[0].message.startswith("The figure of B-1 went down from 100 % to 50 %.")
    assert (round(wrong.life, 2), round(right.life, 2)) == (0.5, 1.0)
    assert [traffic.vehicle_tons for traffic in right.logbook.traffic] == [50]
    undo_last(any_workspace)
    assert figures(any_workspace) == before


def test_a_pair_takes_its_readings_and_the_same_file_does_not_bring_them_back(workspace):
    rows = one_pair("B-1", FIRST_YEAR) + one_pair("B-1", SECOND_YEAR)
    imported(workspace, rows)
    wrong, right = site_of(workspace), RecordedBridge(workspace, "B-2", installed=None)
    outcome = move_entry(workspace, wrong.pair_histories[1].pair, wrong.id, right.id)
    assert outcome.summary == "Moved the installation of 14 Jan 2023, with 4 readings, from “B-1” to “B-2”."
    warnings = imported(workspace, rows).warnings
    assert warnings[0].message.endswith("of B-1, which someone has moved to another bridge. It stays there.")
    assert fleet_of(workspace) == {"B-1": (54, []), "B-2": (54, [])}
    undo_last(workspace)
    assert fleet_of(workspace) == {"B-1": (108, []), "B-2": (None, [])}


def test_an_installation_alone_is_moved_and_the_readings_of_both_bridges_follow_their_pairs(workspace):
    wrong = RecordedBridge(workspace).read(300, *HALF_LIFE).install(300).read(600, *FULL_LIFE)
    right = RecordedBridge(workspace, "B-2").read(300, *HALF_LIFE).read(600, *HALF_LIFE)
    before = figures(workspace)
    move_entry(workspace, wrong.pair_histories[1].pair, wrong.id, right.id, with_readings=False)
    assert fleet_of(workspace) == {"B-1": (100, []), "B-2": (100, [])}
    undo_last(workspace)
    assert figures(workspace) == before


def test_service_and_the_readings_of_an_assumed_pair_are_moved(workspace):
    wrong = RecordedBridge(workspace, installed=None).read(300, *HALF_LIFE)
    wrong.save(Service(wrong.id, life_fraction=0.2))
    right = RecordedBridge(workspace, "B-2")
    for entry in (wrong.logbook.service[0], wrong.pair_histories[0].pair):
        move_entry(workspace, entry, wrong.id, right.id)
    assert fleet_of(workspace) == {"B-1": (None, []), "B-2": (70, [])}


def test_a_move_that_cannot_be_made_changes_nothing(workspace):
    wrong, right = on_the_wrong_bridge(workspace)
    right.read(600, *FULL_LIFE)
    before = figures(workspace)
    for entry, target, cause in (
        (wrong.last, right, "cannot take the reading of 23 Aug 2021. This reading is recorded already"),
        (wrong.last, wrong, "those of one bridge"),
        (wrong.last._replace(revision="older"), right, "changed elsewhere"),
    ):
        with pytest.raises(FliError, match=cause):
            move_entry(workspace, entry, wrong.id, target.id)
    assert (figures(workspace), undoing.changes_that_hold(workspace)) == (before, [])


def test_undoing_a_move_never_loses_a_later_correction(workspace):
    wrong, right = on_the_wrong_bridge(workspace)
    move_entry(workspace, wrong.last, wrong.id, right.id)
    right.save(right.last._replace(al2024=0.95))
    with pytest.raises(FliError, match="Move it back instead"):
        undo_last(workspace)
    move_entry(workspace, right.last, right.id, wrong.id)
    assert wrong.last.al2024 == 0.95


def test_a_moved_reading_survives_the_joining_of_its_two_bridges(workspace):
    wrong, right = on_the_wrong_bridge(workspace)
    move_entry(workspace, wrong.last, wrong.id, right.id)
    joining.join(workspace, wrong.id, right.id)
    assert fleet_of(workspace) == {"B-1": (100, [])}


@pytest.mark.parametrize("moved_on_both", [False, True])
def test_a_move_reaches_a_laptop_that_entered_the_same_reading(laptop, moved_on_both):
    one, two = laptop(), laptop()
    for each, moves in ((one, True), (two, moved_on_both)):
        wrong, right = on_the_wrong_bridge(each)
        if moves:
            move_entry(each, wrong.last, wrong.id, right.id)
    merged(two, one)
    assert figures(two) == figures(one)


def test_a_correction_on_another_laptop_can_follow_the_move(laptop):
    wrong, right = on_the_wrong_bridge(one := laptop())
    site = site_of(two := laptop(one))
    site.save(site.last._replace(al2024=0.95))
    move_entry(one, wrong.last, wrong.id, right.id)
    merged(one, two)
    assert wrong.codes == ["conflict"]
    settle(one, "it belongs to B-2, as corrected")
    assert (wrong.assessment.readings, wrong.codes, right.last.al2024) == (1, [], 0.95)
