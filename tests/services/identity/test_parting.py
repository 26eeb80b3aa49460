import pytest

from fli_app import FliError
from fli_app.services.identity import joining, parting
from tests.services.identity.test_joining import DIFFERENT, JOINED, settle, undo_last
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, merged, one_pair, rename, under_two_names
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, figures, imported, site_of


def part_last(workspace, name, new_name):
    bridge_id = workspace.bridge_named(name).id
    return parting.part(workspace, bridge_id, [parting.records_of(workspace, bridge_id)[-1].id], new_name)


@pytest.fixture
def namesakes(laptop):
    """Two laptops, each with a bridge of its own that is called B-1."""
    one, two = laptop(), laptop()
    imported(one, one_pair("B-1", FIRST_YEAR))
    imported(two, one_pair("B-1", SECOND_YEAR))
    return one, two


def test_two_bridges_that_a_merge_made_one_are_parted_everywhere(any_workspace, namesakes):
    one, two = namesakes
    merged(one, two)
    merged(any_workspace, one)
    records = parting.records_of(one, one.bridge_named("B-1").id)
    assert [(record.entries, str(record.last_reading)) for record in records] == [(5, "2023-01-14"), (5, "2024-01-13")]

    outcome = part_last(one, "B-1", "B-2")
    assert outcome.summary == "Parted “B-2” from “B-1”."
    assert [warning.code for warning in outcome.warnings] == ["figure_lowered"] * 2
    imported(two, "B-1,2024-04-13,reading,0.718,0.803\n")  # that laptop goes on under the old name
    merged(any_workspace, one, two)
    assert fleet_of(any_workspace) == {"B-1": (54, []), "B-2": (67, [])}


def test_bridges_that_share_a_reading_can_be_parted_and_joined_again(laptop):
    one, two = laptop(), laptop()
    RecordedBridge(one).read(300, *HALF_LIFE)
    RecordedBridge(two).read(300, *HALF_LIFE).read(600, *FULL_LIFE)
    merged(one, two)
    part_last(one, "B-1", "B-2")
    assert fleet_of(one) == {"B-1": (50, []), "B-2": (100, [])}
    joining.join(one, one.bridge_named("B-1").id, one.bridge_named("B-2").id)
    assert (fleet_of(one), site_of(one).assessment.readings) == ({"B-1": (100, [])}, 2)
    undo_last(one)
    assert fleet_of(one) == {"B-1": (50, []), "B-2": (100, [])}


def test_a_join_is_parted_and_the_parting_undone(workspace):
    joining.join(workspace, *under_two_names(workspace))
    part_last(workspace, "AVLB-017", "AVLB 017")
    assert fleet_of(workspace) == DIFFERENT
    undo_last(workspace)
    assert fleet_of(workspace) == JOINED


@pytest.mark.parametrize("renamed_since", [False, True])
def test_undoing_a_parting_makes_namesakes_one_again(namesakes, renamed_since):
    one, two = namesakes
    merged(one, two)
    before = figures(one)
    part_last(one, "B-1", "B-2")
    if renamed_since:
        rename(one, "B-2", "B-3")
    undo_last(one)
    assert figures(one) == before


@pytest.mark.parametrize("chosen", ["1 Jan 2020", "3 Jan 2020"])
def test_what_was_voided_to_settle_a_conflict_between_the_two_counts_again(laptop, chosen):
    one, two = laptop(), laptop()
    RecordedBridge(one).read(300, *HALF_LIFE)
    RecordedBridge(two, installed=2).read(600, *FULL_LIFE)
    merged(one, two)
    settle(one, chosen)
    part_last(one, "B-1", "B-2")
    assert fleet_of(one) == {"B-1": (50, []), "B-2": (100, [])}


def test_a_reading_that_went_to_the_other_bridges_pair_comes_back(laptop):
    one, two = laptop(), laptop()
    RecordedBridge(one).read(300, *HALF_LIFE)
    RecordedBridge(two, installed=200)
    merged(one, two)
    site = site_of(one)
    site.save(site.last._replace(notes="now stored on the later pair"))
    warnings = part_last(one, "B-1", "B-2").warnings
    assert fleet_of(one) == {"B-1": (50, []), "B-2": (None, [])}
    assert warnings[-1].message.startswith("B-1 has 1 entry recorded or changed since the two were made one")


def test_the_records_that_stay_keep_together_when_the_one_between_them_goes(workspace):
    first, second, third = (RecordedBridge(workspace, name, installed=None).id for name in "ABC")
    joining.join(workspace, second, third)
    joining.join(workspace, first, second)
    parting.part(workspace, first, [second], "B")
    assert [workspace.bridge_named(name).name for name in "ABC"] == ["A", "B", "A"]


def test_a_parting_that_makes_no_sense_is_refused_and_changes_nothing(namesakes):
    one, two = namesakes
    merged(one, two)
    RecordedBridge(one, "B-9")
    before = figures(one)
    bridge_id = one.bridge_named("B-1").id
    ids = [record.id for record in parting.records_of(one, bridge_id)]
    for leaving_ids, name, cause in (
        ([], "B-2", "At least one must go"),
        (ids, "B-2", "one must stay"),
        (ids[:1], " ", "name is empty"),
        (ids[:1], "b-1", "Two bridges would have the name"),
        (ids[:1], "B-9", "Two bridges would have the name"),
        (["other"], "B-2", "changed elsewhere"),
    ):
        with pytest.raises(FliError, match=cause):
            parting.part(one, bridge_id, leaving_ids, name)
    assert figures(one) == before
