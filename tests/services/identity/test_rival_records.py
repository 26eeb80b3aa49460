"""Two records that were made independently: a join or a merge must not quietly take the word of one."""

from itertools import permutations

import pytest

from fli_app.records.bridges import LoggedTraffic, Service
from fli_app.records.shipped import standard_type
from fli_app.services.identity import joining, parting, undoing
from fli_app.services.merging.merge_file import preview_of
from tests.services.identity.test_joining import DIFFERENT, JOINED, settle
from tests.services.identity.test_undone_steps import ROWS, WEAK_LIFE, edit_bridge, imported_as_weak
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, merged, one_pair, rename, under_two_names
from tests.support.records import RecordedBridge, day, imported, site_of

KINDS = pytest.mark.parametrize("kind", [Service, LoggedTraffic])


def test_a_join_does_not_take_one_bridges_corrected_type_for_the_others(workspace):
    imported_as_weak(workspace, one_pair("AVLB-017", FIRST_YEAR) + one_pair("AVLB 017", SECOND_YEAR))
    edit_bridge(workspace, "AVLB 017", type_id=standard_type().id)
    joining.join(workspace, workspace.bridge_named("AVLB-017").id, workspace.bridge_named("AVLB 017").id)
    assert fleet_of(workspace) == {"AVLB-017": (2 * WEAK_LIFE, ["conflict"])}
    settle(workspace, "of type AVLB")
    assert fleet_of(workspace) == JOINED


def test_nor_does_it_for_twins_that_were_parted(laptop):
    one, two = laptop(), laptop()
    for each in (one, two):
        imported_as_weak(each, ROWS)
    merged(one, two)
    bridge_id = one.bridge_named("B-1").id
    parting.part(one, bridge_id, [parting.records_of(one, bridge_id)[1].id], "C-2")
    edit_bridge(one, "C-2", type_id=standard_type().id)
    joining.join(one, one.bridge_named("B-1").id, one.bridge_named("C-2").id)
    assert fleet_of(one) == {"B-1": (WEAK_LIFE, ["conflict"])}


@pytest.mark.parametrize("retired_name", ["AVLB-017", "AVLB 017"])
def test_a_joined_bridge_is_in_use_if_either_was_and_can_then_be_retired(workspace, retired_name):
    ids = under_two_names(workspace)
    edit_bridge(workspace, retired_name, retired=True)
    joining.join(workspace, *ids)
    assert workspace.bridge_named("AVLB-017").in_use
    edit_bridge(workspace, "AVLB-017", retired=True)
    assert not workspace.bridge_named("AVLB-017").in_use


@pytest.mark.parametrize(
    ("fields", "state"), [({"retired": True}, "retired"), ({"type_id": standard_type().id}, "of type AVLB, not Light")]
)
def test_a_merge_says_that_it_retires_a_bridge_or_changes_its_type(laptop, fields, state):
    imported_as_weak(one := laptop(), ROWS)
    imported_as_weak(two := laptop(), one_pair("B-1", SECOND_YEAR))
    edit_bridge(two, **fields)
    assert preview_of(one.database, two.database.path).name_lines == [f"B-1 would become {state}."]
    result = merged(one, two)
    assert (result.name_lines, result.conflicts) == ([f"B-1 is now {state}."], [])
    assert ("B-1", f"Becomes {state}") in [row[:2] for row in result.rows()]


@pytest.mark.parametrize(("answer", "result"), [("one bridge", JOINED), ("two bridges", DIFFERENT)])
def test_opposite_decisions_on_each_laptops_own_records_are_a_conflict(laptop, answer, result):
    one, two = laptop(), laptop()
    joining.join(one, *under_two_names(one))
    joining.mark_different(two, *under_two_names(two))
    merged(one, two)
    assert fleet_of(one) == {"AVLB-017": (108, ["conflict"])}
    settle(one, answer)
    merged(two, one)
    assert fleet_of(one) == fleet_of(two) == result


def test_a_join_can_be_tried_without_a_trace(any_workspace):
    logbook = joining.logbook_if_joined(any_workspace, *under_two_names(any_workspace))
    assert (len(logbook.readings), len(any_workspace.bridges()), undoing.changes_that_hold(any_workspace)) == (8, 2, [])


def with_entry(workspace, kind, notes):
    site = RecordedBridge(workspace)
    site.save(kind(site.id, day(50), crossings=3000, stress_range=16.5, notes=notes))
    return workspace


def entries_of(workspace):
    logbook = site_of(workspace).logbook
    return [*logbook.service, *logbook.traffic]


def edit_note(workspace, notes):
    site_of(workspace).save(entries_of(workspace)[0]._replace(notes=notes))


@KINDS
@pytest.mark.parametrize(("other_notes", "count"), [("second tour", 2), ("First  Tour", 1), ("", 1)])
def test_equal_entries_with_different_notes_both_count_until_someone_chooses(laptop, kind, other_notes, count):
    one = with_entry(laptop(), kind, "first tour")
    result = merged(one, with_entry(laptop(), kind, other_notes))
    assert (len(entries_of(one)), len(result.conflicts)) == (count, count - 1)


@KINDS
def test_a_note_that_was_edited_on_one_laptop_still_matches(laptop, kind):
    one, two = (with_entry(laptop(), kind, "first tour") for _ in range(2))
    edit_note(two, "second tour")
    assert (merged(one, two).conflicts, [entry.notes for entry in entries_of(one)]) == ([], ["second tour"])


def test_mending_the_note_on_its_own_laptop_ends_the_question(laptop):
    one, two = (with_entry(laptop(), Service, notes) for notes in ("first tour", "frist tour"))
    assert len(merged(one, two).conflicts) == 1
    edit_note(two, "first tour")
    assert (merged(one, two).conflicts, len(entries_of(one))) == ([], 1)


def test_an_entry_without_a_note_does_not_make_one_of_two_with_notes(laptop):
    laptops = [with_entry(laptop(), Service, notes) for notes in ("first tour", "", "second tour")]
    for first, *others in list(permutations(laptops))[::2]:
        merged(depot := laptop(first), *others)
        assert sorted(entry.notes for entry in entries_of(depot)) == ["first tour", "second tour"]


def test_a_name_that_is_used_again_gives_the_same_bridges_in_either_direction(laptop):
    one, two = laptop(), laptop()
    for each in (one, two):
        imported(each, ROWS)
    rename(two, "B-1", "D-3")
    merged(one, two)
    imported(one, ROWS)
    RecordedBridge(two, "E-5")
    merged(there := laptop(two), one)
    merged(one, two)
    assert fleet_of(one) == fleet_of(there)
