"""What a merge does in SQL, or leaves unread, must come to the same as matching and assessing everything."""

import random
import shutil

import pytest

from fli_app import FliError
from fli_app.records.bridges import SAME, LoggedTraffic, Revision
from fli_app.records.pair_histories import standard_pair
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging import conflicts, merge_file
from fli_app.store import comparing, matching, merge, namesakes, server_copy, working_copy
from fli_app.store.merge_effects import BridgesToReview
from tests.store.test_database import run_sql
from tests.support import histories
from tests.support.laptops import FIRST_YEAR, laptop_maker, merged, one_pair
from tests.support.records import day, figures, imported, site_of


@pytest.fixture
def laptop(tmp_path):
    return laptop_maker(tmp_path)


def review_everything(_incoming, bridges):
    before, after = ([bridge.id for bridge in side.records] for side in (bridges.before, bridges.after))
    return BridgesToReview(before, after, may_conflict=[])


def comparable(result):
    """Floats are left out, since their last digits depend on which bridges are assessed together."""
    return result.summary, result.warnings, result.name_lines, {case.conflict for case in result.conflicts}


@pytest.mark.parametrize("seed", range(2))
def test_the_short_cuts_change_no_link_and_no_result(laptop, monkeypatch, seed):
    rng = random.Random(seed)
    one, two, three = laptops = [laptop() for _ in range(3)]
    for each in laptops:
        histories.work_on(each, rng)
    for ours, theirs in ((one, two), (one, three), (two, one)):
        with monkeypatch.context() as patch:
            patch.setattr(merge, "link_readings_and_traffic", lambda _incoming, bridges, _start: set(bridges))
            patch.setattr(namesakes, "quick_verdicts_on_shared_readings", lambda *_: {})
            patch.setattr(merge_file, "bridges_to_review", review_everything)
            expected = merged(the_long_way := laptop(ours), theirs)
        assert comparable(merged(ours, theirs)) == comparable(expected)
        assert histories.stored_links(ours.database.path) == histories.stored_links(the_long_way.database.path)
        histories.work_on(theirs, rng)
    assert set(merged(two, laptop(two)).conflicts) == set(conflicts.open_conflicts(two))


def test_only_the_bridges_that_can_have_changed_are_assessed(laptop, monkeypatch):
    one, two, three = laptop(), laptop(), laptop()
    for each in (one, two, three):
        imported(each, one_pair("B-1", FIRST_YEAR) + one_pair("B-2", FIRST_YEAR))
    imported(two, "B-2,2023-06-01,reading,0.8,0.88")
    assessed = []
    life_snapshots = merge_file.life_snapshots

    def note_the_names(*arguments):
        snapshots = life_snapshots(*arguments)
        assessed.extend(snapshot.name for snapshot in snapshots.values())
        return snapshots

    monkeypatch.setattr(merge_file, "life_snapshots", note_the_names)
    assert [merged(*pair).readings for pair in ((one, two), (one, three), (two, one))] == [1, 0, 0]
    assert assessed == ["B-2", "B-2"]  # before and after the first merge


def test_a_conflict_of_a_bridge_without_news_is_still_listed(laptop):
    one, two, three = laptop(), laptop(), laptop()
    imported(one, one_pair("B-1", FIRST_YEAR))
    imported(two, one_pair("B-1", FIRST_YEAR).replace("0.729", "0.75"))
    imported(three, one_pair("B-2", FIRST_YEAR))
    assert [case.place for case in merged(one, two, three).conflicts] == ["B-1"]


def test_rows_go_in_small_steps_and_each_correction_after_what_it_corrects(any_workspace, laptop, monkeypatch):
    for module in (comparing, server_copy, working_copy):
        monkeypatch.setattr(module, "_ROWS_AT_ONCE", 2)
    imported(any_workspace, one_pair("B-1", FIRST_YEAR))
    imported(other := laptop(), one_pair("B-1", FIRST_YEAR))
    for note in "abc":
        site_of(other).save(site_of(other).last._replace(notes=note))
    run_sql(other.database.path, "UPDATE readings SET rowid = 1000 - rowid")
    assert merged(any_workspace, other).corrections == 1
    assert figures(any_workspace) == figures(other)
    assert not merged(any_workspace, other).brought_anything


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("UPDATE readings SET taken_on = '2023-02-30' WHERE al2024 = 0.66", "other.db is damaged"),
        ("UPDATE changes SET made_at = 'noon'", "other.db is damaged"),
        ("UPDATE calibrations SET definition = '{}'", "other.db is damaged"),
        ("UPDATE readings SET al2024 = 'long' WHERE al2024 = 0.66", "other.db is damaged"),
        ("UPDATE readings SET supersedes = revision WHERE al2024 = 0.66", "other database is damaged"),
    ],
)
def test_a_value_that_cannot_be_read_is_not_copied_in(workspace, tmp_path, damage, cause):
    imported(other := Workspace(shutil.copy(workspace.database.path, tmp_path / "other.db")), one_pair("B", FIRST_YEAR))
    run_sql(other.database.path, damage)
    with pytest.raises(FliError, match=cause):
        merged(workspace, other)
    assert workspace.bridges() == []


@pytest.mark.parametrize(
    "entry_number",
    [
        lambda number: LoggedTraffic("bridge", day(0), 10, vehicle_tons=10 + number),
        lambda number: standard_pair("bridge", day(40 * number)),
    ],
    ids=["loads of one day", "pairs"],
)
def test_each_entry_is_compared_only_with_its_neighbours(monkeypatch, entry_number):
    parts = [
        [Revision(entry_number(n)._replace(id=f"{side}{n}", revision=f"{side}{n}"), None, "") for n in range(300)]
        for side in "ab"
    ]
    comparisons = []
    may_be_one = matching.may_be_one
    monkeypatch.setattr(matching, "may_be_one", lambda *two: comparisons.append(two) or may_be_one(*two))
    links = matching.links_between_parts(type(entry_number(0)), parts, [], is_assembly=False)
    assert links == {(f"a{number}", f"b{number}", SAME) for number in range(300)}
    assert len(comparisons) <= 3 * 300
