import json
from dataclasses import replace

import pytest

from fli_app.common.formatting import date_text
from fli_app.records.bridges import BridgeType, Service
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import joining
from fli_app.solver.damage import Location
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, day, site_of


@pytest.fixture
def other(tmp_path):
    return Workspace(tmp_path / "other.db")


@pytest.fixture
def merge(fli, tmp_path):
    return lambda: fli("merge", tmp_path / "other.db").stdout


def listed(fli, *arguments):
    return json.loads(fli("conflicts", *arguments, "--json").stdout)


def number_of(conflict, text):
    [number] = [answer["number"] for answer in conflict["answers"] if text in answer["text"]]
    return number


def correct_last(workspace, al2024, al6061):
    bridge = site_of(workspace)
    bridge.save(bridge.last._replace(al2024=al2024, al6061=al6061), "read again")


@pytest.fixture
def two_corrections(fli, workspace, other, merge):
    """One reading that this laptop corrected to half a life, and the other to a whole one."""
    RecordedBridge(other).read(300, 0.7, 0.75)
    merge()
    correct_last(workspace, *HALF_LIFE)
    correct_last(other, *FULL_LIFE)
    merge()
    [conflict] = listed(fli)
    return conflict


def test_settling_says_what_the_figure_was_and_is_and_keeps_the_reason(fli, workspace, two_corrections):
    number = number_of(two_corrections, "0.648 in")
    said = fli("settle", two_corrections["id"].upper(), number, "--reason", "saw the sheet").stdout.splitlines()
    assert said[0].startswith("Settled the conflict on B-1, about the reading of")
    assert "0.648 in" in said[1]
    was, now = said[2].split(" B-1 is now: ")
    assert was.startswith("B-1 was: 100 % (")
    assert was.endswith("Life used (Do not use).")
    assert now.startswith("50 % (")
    assessment = site_of(workspace).assessment
    assert now.endswith(f"{assessment.status.label} ({assessment.action.label}).")
    change, _ = workspace.revisions(site_of(workspace).last)[-1]
    assert change.reason == "saw the sheet"
    assert (listed(fli), fli("conflicts").stdout) == ([], "There are no conflicts to settle.\n")
    assert "nothing was done" in fli("settle", two_corrections["id"], number, status=1).stderr


def test_the_text_the_json_and_the_merge_show_the_same_id_and_numbers(fli, merge, two_corrections):
    assert (two_corrections["bridge"], len(two_corrections["id"])) == ("B-1", 8)
    assert [answer["change"]["reason"] for answer in two_corrections["answers"]] == ["read again"] * 2
    for said in (fli("conflicts").stdout, merge()):
        assert f"about {two_corrections['subject']} (id {two_corrections['id']}):" in said
        assert all(f"  {answer['number']}. {answer['text']}" in said for answer in two_corrections["answers"])
        assert "fli settle ID ANSWER" in said
    [in_mm] = listed(fli, "--unit", "mm")
    assert (in_mm["id"], number_of(in_mm, "16.46 mm")) == (two_corrections["id"], number_of(two_corrections, "0.648"))


def test_an_id_is_refused_once_a_later_merge_has_changed_its_conflict(fli, other, merge, two_corrections):
    correct_last(other, 0.55, 0.57)
    merge()
    assert "has changed since" in fli("settle", two_corrections["id"], 1, status=1).stderr
    [conflict] = listed(fli)
    assert conflict["id"] != two_corrections["id"]


@pytest.mark.parametrize("answer", [0, 3])
def test_an_answer_that_is_not_offered_is_refused(fli, two_corrections, answer):
    assert "a number from 1 to 2" in fli("settle", two_corrections["id"], answer, status=1).stderr
    assert listed(fli) == [two_corrections]


def test_the_answers_keep_their_numbers_when_the_other_side_becomes_the_worse(fli, workspace, other, merge):
    theirs = RecordedBridge(other).read(300, *HALF_LIFE)
    theirs.save(Service(theirs.id, None, life_fraction=0.1))
    merge()
    for laptop, fields in (
        (workspace, {"life_fraction": 0.3}),
        (other, {"life_fraction": None, "crossings": 2000, "stress_range": 16.5}),
    ):
        bridge = site_of(laptop)
        bridge.save(bridge.logbook.service[0]._replace(**fields))
    merge()
    before = listed(fli)
    assert site_of(workspace).logbook.service[0].life_fraction == 0.3
    [avlb] = workspace.bridge_types()
    save_type(workspace, avlb._replace(model=replace(avlb.model, locations=(Location("Hinge", 1.5),))), "a reason")
    assert site_of(workspace).logbook.service[0].crossings == 2000
    assert listed(fli) == before


@pytest.mark.parametrize("order", [1, -1])
def test_a_list_can_be_settled_in_any_order(fli, workspace, other, merge, order):
    """Settling the installation moves the disputed readings to another pair."""
    RecordedBridge(workspace).read(300, *HALF_LIFE).read(400, 0.7, 0.76)
    RecordedBridge(other, installed=15).read(300, 0.66, 0.699).read(400, 0.71, 0.76)
    RecordedBridge(workspace, "B-2").read(300, *HALF_LIFE)
    RecordedBridge(other, "B-2").read(300, 0.66, 0.699)
    merge()
    conflicts = listed(fli)[::order]
    assert len(conflicts) == 4
    assert listed(fli, "b-2") == [conflict for conflict in conflicts if conflict["bridge"] == "B-2"]
    while conflicts:
        conflict = conflicts.pop(0)
        answer = number_of(conflict, date_text(day(0))) if "installation" in conflict["subject"] else 1
        fli("settle", conflict["id"], answer)
        assert {left["id"]: left["answers"] for left in listed(fli)} == {c["id"]: c["answers"] for c in conflicts}


def test_a_conflict_of_a_type_is_listed_for_its_bridges_and_changes_each(fli, workspace, other, merge):
    plain = standard_type().model
    for laptop, model in ((workspace, plain), (other, replace(plain, locations=(Location("Hinge", 1.2),)))):
        type_id = save_type(laptop, BridgeType("Class 60", model)).id
        for name in ("B-1", "B-2"):
            RecordedBridge(laptop, name, type_id=type_id).read(300, *HALF_LIFE)
    RecordedBridge(workspace, "B-3")
    merge()
    [conflict] = listed(fli)
    assert (conflict["bridge"], listed(fli, "B-2"), listed(fli, "B-3")) == (None, [conflict], [])
    said = fli("settle", conflict["id"], 3 - number_of(conflict, "Hinge")).stdout
    assert all(f"{name} was: 95 %" in said and f"{name} is now: 50 %" in said for name in ("B-1", "B-2"))
    assert "B-3" not in said


def test_two_bridges_that_are_one_both_show_the_joined_figure(fli, workspace, other, merge):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    theirs = RecordedBridge(other).read(600, *FULL_LIFE)
    merge()
    changes.save_bridge(other, theirs.logbook.bridge._replace(name="North"))
    merge()
    [conflict] = listed(fli)
    assert listed(fli, "B-1")[0]["id"] == listed(fli, "North")[0]["id"] == conflict["id"]
    said = fli("settle", conflict["id"], number_of(conflict, "one bridge")).stdout
    assert "B-1 was: 50 %" in said
    assert said.count("North is now: 100 %") == 2


@pytest.mark.parametrize(("answer", "names"), [("one bridge", ["B-1"]), ("two bridges", ["B-1", "North"])])
def test_a_disputed_join_gives_a_line_for_each_bridge_that_results(fli, workspace, other, merge, answer, names):
    ids = [RecordedBridge(other).read(300, *HALF_LIFE).id, RecordedBridge(other, "North", 300).read(600, *HALF_LIFE).id]
    merge()
    joining.join(workspace, *ids)
    joining.mark_different(other, *ids)
    merge()
    [conflict] = listed(fli, "B-1")
    lines = fli("settle", conflict["id"], number_of(conflict, answer)).stdout.splitlines()[2:]
    assert all(line.startswith("B-1 was: 100 %") for line in lines)
    assert sorted(line.split(" is now: ")[0].split()[-1] for line in lines) == names


def test_all_conflicts_are_listed_though_a_merge_shows_only_the_first(fli, workspace, other, merge, monkeypatch):
    monkeypatch.setattr("fli_app.cli.conflicts_text._CONFLICTS_SHOWN", 1)
    RecordedBridge(workspace).read(300, *HALF_LIFE).read(400, 0.7, 0.76)
    RecordedBridge(other).read(300, 0.66, 0.699).read(400, 0.71, 0.76)
    assert (merge().count("Conflict on"), fli("conflicts").stdout.count("Conflict on")) == (1, 2)


def test_a_missing_database_or_bridge_is_refused_rather_than_free_of_conflicts(fli, workspace, tmp_path):
    assert "no bridge named" in fli("conflicts", "B-9", status=1).stderr
    for command in (["conflicts"], ["settle", "abcdefgh", 1]):
        assert "no database" in fli(*command, "--db", tmp_path / "none.db", status=1).stderr
