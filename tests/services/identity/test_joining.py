"""Similar names, joining, marking as different, and undoing those."""

from dataclasses import replace

import pytest

from fli_app import FliError
from fli_app.common.units import INCH
from fli_app.records.bridges import ASSEMBLY, Bridge, BridgeType, Service
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.fleet.overview import TaskKind, tasks_of
from fli_app.services.identity import joining, names, undoing
from fli_app.services.merging import conflicts
from fli_app.services.transfer.undo_import import past_imports, undo_import
from fli_app.solver.damage import Location
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, merged, one_pair, rename, under_two_names
from tests.support.records import HALF_LIFE, RecordedBridge, figures, imported, site_of

UNDECIDED = {"AVLB-017": (54, ["similar_name"]), "AVLB 017": (54, ["similar_name"])}
DIFFERENT = {"AVLB-017": (54, []), "AVLB 017": (54, [])}
JOINED = {"AVLB-017": (108, [])}
WEAKER = replace(standard_type().model, locations=(Location("Hinge", 1.2),))


def undo_last(workspace):
    return undoing.undo(workspace, undoing.changes_that_hold(workspace)[0], "a mistake")


def settle(workspace, text):
    [conflict] = conflicts.open_conflicts(workspace)
    [option] = [option for option in conflicts.options_of(workspace, conflict, INCH) if text in option.text]
    conflicts.settle(workspace, conflict, option.choice)


def test_both_bridges_warn_until_they_are_joined_and_again_once_that_is_undone(any_workspace):
    first, second = under_two_names(any_workspace)
    assert fleet_of(any_workspace) == UNDECIDED
    assert TaskKind.IDENTIFY in [task.kind for task in tasks_of(site_of(any_workspace, "AVLB 017").assessment)]
    before = figures(any_workspace)

    outcome = joining.join(any_workspace, first, second)
    assert (outcome.summary, outcome.bridge_ids, outcome.warnings) == ("Joined “AVLB 017” to “AVLB-017”.", [first], ())
    assert fleet_of(any_workspace) == JOINED
    assert any_workspace.bridge_named("AVLB 017").id == first

    outcome = undo_last(any_workspace)
    assert [warning.code for warning in outcome.warnings] == ["figure_lowered"] * 2
    assert figures(any_workspace) == before
    assert undoing.changes_that_hold(any_workspace) == []


def test_marking_as_different_ends_the_warning_and_can_be_undone(workspace):
    first, second = under_two_names(workspace)
    joining.mark_different(workspace, first, second)
    assert (fleet_of(workspace), names.similar_bridges(workspace)) == (DIFFERENT, [])
    with pytest.raises(FliError, match="marked as different already"):
        joining.mark_different(workspace, second, first)
    undo_last(workspace)
    assert fleet_of(workspace) == UNDECIDED


def test_bridges_that_were_marked_as_different_can_still_be_joined(workspace):
    first, second = under_two_names(workspace)
    joining.mark_different(workspace, first, second)
    joining.join(workspace, first, second)
    assert fleet_of(workspace) == JOINED
    undo_last(workspace)
    assert fleet_of(workspace) == DIFFERENT


def test_a_former_name_warns_on_both_bridges(workspace):
    imported(workspace, one_pair("AVLB-017", FIRST_YEAR))
    rename(workspace, "AVLB-017", "SN-4471")
    assert fleet_of(workspace) == {"SN-4471": (54, [])}
    imported(workspace, one_pair("AVLB-017", SECOND_YEAR))
    assert fleet_of(workspace) == {"AVLB-017": (54, ["similar_name"]), "SN-4471": (54, ["similar_name"])}
    [warning] = site_of(workspace, "AVLB-017").assessment.warnings
    assert warning.message.startswith("“AVLB-017” and “SN-4471” (formerly “AVLB-017”) may be one bridge")
    joining.join(workspace, workspace.bridge_named("SN-4471").id, workspace.bridge_named("AVLB-017").id)
    assert fleet_of(workspace) == {"SN-4471": (108, [])}


def test_a_third_spelling_warns_though_two_were_decided(workspace):
    joining.mark_different(workspace, *under_two_names(workspace))
    RecordedBridge(workspace, "AVLB17")
    assert [codes for _life, codes in fleet_of(workspace).values()] == [["similar_name"]] * 3
    assert len(names.similar_bridges(workspace)) == 2


def test_other_numbers_lab_assemblies_and_undone_imports_do_not_warn(workspace):
    for name in ("B-17", "B-18", "B-170"):
        RecordedBridge(workspace, name)
    changes.save_bridge(workspace, Bridge("B 17", standard_type().id, ASSEMBLY))
    imported(workspace, one_pair("B018", FIRST_YEAR))
    assert len(names.similar_bridges(workspace)) == 1
    undo_import(workspace, past_imports(workspace)[0].change)
    assert [codes for _life, codes in fleet_of(workspace).values()] == [[]] * 4


def test_an_entry_that_both_have_counts_once(workspace):
    for name in ("B-1", "B 1"):
        imported(workspace, one_pair(name, FIRST_YEAR))
        site = site_of(workspace, name)
        site.save(Service(site.id, life_fraction=0.1))
    joining.join(workspace, workspace.bridge_named("B-1").id, workspace.bridge_named("B 1").id)
    assert (fleet_of(workspace), site_of(workspace).assessment.readings) == ({"B-1": (64, [])}, 4)


def test_a_copy_that_was_voided_as_a_duplicate_does_not_void_the_other(workspace):
    for name in ("B-1", "B 1"):
        imported(workspace, one_pair(name, FIRST_YEAR))
    duplicate = site_of(workspace, "B 1")
    duplicate.save(duplicate.last._replace(voided=True))
    joining.join(workspace, workspace.bridge_named("B-1").id, duplicate.id)
    assert fleet_of(workspace) == {"B-1": (54, [])}


@pytest.mark.parametrize("repeat", range(4))  # which id is the least is a matter of chance
def test_undoing_a_join_gives_each_bridge_its_own_entries_and_names_the_later_ones(workspace, repeat):
    for name in ("B-1", "B 1"):
        imported(workspace, one_pair(name, FIRST_YEAR))
    joining.join(workspace, workspace.bridge_named("B-1").id, workspace.bridge_named("B 1").id)
    site = site_of(workspace)
    site.save(site.last._replace(notes="rain"))
    site.save(Service(site.id, life_fraction=0.1)).read(1200, 0.718, 0.803)
    warnings = undo_last(workspace).warnings
    assert [site_of(workspace, name).assessment.readings for name in ("B-1", "B 1")] == [5, 4]
    assert [len(site_of(workspace, name).logbook.service) for name in ("B-1", "B 1")] == [1, 0]
    assert any("the service before the coupons, the reading of 15 Apr 2023" in warning.message for warning in warnings)


def test_of_two_types_the_weaker_counts_and_each_bridge_has_its_own_again_afterwards(workspace):
    weaker = save_type(workspace, BridgeType("Light", WEAKER))
    RecordedBridge(workspace, "AVLB 017", installed=None, type_id=weaker.id)
    first, second = under_two_names(workspace)
    before = figures(workspace)
    joining.join(workspace, first, second)
    assert fleet_of(workspace) == {"AVLB-017": (pytest.approx(108 * 1.2**3.51, abs=1), ["conflict"])}
    settle(workspace, "of type AVLB")
    assert fleet_of(workspace) == JOINED
    undo_last(workspace)
    assert figures(workspace) == before


def test_a_joined_bridge_can_be_edited_and_its_other_name_stays_taken(workspace):
    first, second = under_two_names(workspace)
    joining.join(workspace, first, second)
    rename(workspace, "AVLB-017", "SN-1")
    assert (fleet_of(workspace), workspace.bridge_named("AVLB 017").name) == ({"SN-1": (108, [])}, "SN-1")
    with pytest.raises(FliError, match="was joined to “SN-1”"):
        RecordedBridge(workspace, "AVLB 017")
    undo_last(workspace)
    assert sorted(fleet_of(workspace)) == ["AVLB 017", "SN-1"]


def test_what_cannot_be_joined_is_refused(workspace):
    bridge = RecordedBridge(workspace)
    assembly = changes.save_bridge(workspace, Bridge("A", standard_type().id, ASSEMBLY))
    for other_id, cause in ((bridge.id, "those of one bridge"), (assembly.id, "lab assembly"), ("gone", "no longer")):
        with pytest.raises(FliError, match=cause):
            joining.join(workspace, bridge.id, other_id)
    assert undoing.changes_that_hold(workspace) == []


@pytest.mark.parametrize(("decide", "result"), [(joining.join, JOINED), (joining.mark_different, DIFFERENT)])
def test_a_decision_and_its_undoing_reach_other_laptops(any_workspace, laptop, decide, result):
    one, two = laptop(), laptop()
    imported(one, one_pair("AVLB-017", FIRST_YEAR))
    imported(two, one_pair("AVLB 017", SECOND_YEAR))
    merged(one, two)
    merged(any_workspace, one)
    assert fleet_of(any_workspace) == UNDECIDED
    decide(one, one.bridge_named("AVLB-017").id, one.bridge_named("AVLB 017").id)
    merged(any_workspace, one)
    assert fleet_of(any_workspace) == result
    undo_last(one)
    merged(any_workspace, one)
    assert fleet_of(any_workspace) == UNDECIDED


def test_a_laptop_that_never_heard_of_a_join_adds_to_the_joined_bridge(laptop):
    one, two = laptop(), laptop()
    joining.join(one, *under_two_names(one))
    imported(two, one_pair("AVLB 017", SECOND_YEAR) + "AVLB 017,2024-04-13,reading,0.718,0.803\n")
    assert merged(one, two).conflicts == []
    assert (fleet_of(one), site_of(one, "AVLB-017").assessment.readings) == ({"AVLB-017": (121, [])}, 9)


@pytest.mark.parametrize(("answer", "result"), [("one bridge", JOINED), ("two bridges", DIFFERENT)])
def test_opposite_decisions_keep_the_bridge_whole_until_they_are_settled(laptop, answer, result):
    ids = under_two_names(one := laptop())
    two = laptop(one)
    joining.join(one, *ids)
    joining.mark_different(two, *ids)
    merged(two, one)
    assert fleet_of(two) == {"AVLB-017": (108, ["conflict"])}
    settle(two, answer)
    merged(one, two)
    assert fleet_of(one) == fleet_of(two) == result
    undo_last(one)
    assert fleet_of(one) == {"AVLB-017": (108, ["conflict"])}


@pytest.mark.parametrize(("answer", "bridges"), [("one bridge", ["AVLB-017"]), ("two", ["AVLB-017", "AVLB-018"])])
def test_a_join_is_questioned_if_another_laptop_gave_the_bridge_another_number(laptop, answer, bridges):
    ids = under_two_names(one := laptop())
    rename(two := laptop(one), "AVLB 017", "AVLB-018")
    joining.join(one, *ids)
    [conflict] = merged(one, two).conflicts
    assert conflict.subject == "whether AVLB-017 and AVLB-018 are one"
    settle(one, answer)
    assert (list(fleet_of(one)), conflicts.open_conflicts(one)) == (bridges, [])


def test_two_laptops_that_each_kept_the_other_name_agree(laptop):
    first, second = under_two_names(one := laptop())
    joining.join(two := laptop(one), second, first)
    joining.join(one, first, second)
    merged(one, two)
    merged(two, one)
    assert fleet_of(one) == fleet_of(two)
    assert list(fleet_of(one).values()) == [(108, [])]
    with pytest.raises(FliError, match="Part it instead"):
        undo_last(one)


def test_two_different_bridges_that_come_to_have_one_name_stay_two_and_warn(laptop):
    one = laptop()
    ids = [RecordedBridge(one, name).read(300, *HALF_LIFE).id for name in ("B-1", "B 1")]
    joining.mark_different(one, *ids)
    rename(two := laptop(one), "B-1", "B-2")
    rename(one, "B 1", "B-2")
    merged(one, two)
    assert [one.logbook(bridge_id).similar[0].other.name for bridge_id in ids] == ["B-2", "B-2"]
    with pytest.raises(FliError, match="Two bridges have the name “B-2”"):
        one.bridge_named("B-2")
    changes.save_bridge(one, one.bridges()[0]._replace(name="B-3"))
    assert fleet_of(one) == {"B-2": (50, []), "B-3": (50, [])}
