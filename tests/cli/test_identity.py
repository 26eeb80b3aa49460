import json
import re

from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, laptop_maker, merged, one_pair, under_two_names
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, imported


def id_of(listing, text):
    """The id in the row of a listing that has this text."""
    [row] = [line for line in listing.output.splitlines() if text in line]
    return re.match(r"\s*([0-9a-f]{8}) ", row)[1]


def test_two_spellings_warn_in_the_status_until_they_are_joined(fli, workspace):
    under_two_names(workspace)
    bridges = json.loads(fli("status", "--json").output)
    assert [[warning["code"] for warning in bridge["warnings"]] for bridge in bridges] == [["similar_name"]] * 2

    output = fli("join", "AVLB-017", "avlb 017", "--reason", "one serial plate").output
    assert output.startswith("Joined “AVLB 017” to “AVLB-017”.")
    assert "108 %" in output
    [bridge] = json.loads(fli("status", "AVLB 017", "--json").output)
    assert (bridge["bridge"], bridge["status"], bridge["warnings"]) == ("AVLB-017", "life_used", [])

    join_id = id_of(fli("undo"), "Joined AVLB 017 to AVLB-017: one serial plate")
    assert "went down from 108 % to 54 %" in fli("undo", join_id).output
    assert "No change has the id" in fli("undo", join_id, status=1).output
    fli("different", "AVLB-017", "AVLB 017")
    assert fleet_of(workspace) == {"AVLB-017": (54, []), "AVLB 017": (54, [])}


def test_a_name_that_is_not_known_is_refused_with_the_likely_one(fli, workspace):
    RecordedBridge(workspace, "AVLB-017")
    assert "Is it “AVLB-017”?" in fli("status", "AVLB17", status=1).output
    assert "no bridge named “B”" in fli("join", "AVLB-017", "B", status=1).output


def test_a_join_is_parted_by_the_other_name(fli, workspace):
    under_two_names(workspace)
    assert "No merge or join has made" in fli("part", "AVLB-017", status=1).output
    fli("join", "AVLB-017", "AVLB 017")
    fli("part", "AVLB-017", "AVLB 017")
    assert fleet_of(workspace) == {"AVLB-017": (54, []), "AVLB 017": (54, [])}


def test_namesakes_are_parted_by_the_number_of_a_record(fli, workspace, tmp_path):
    imported(workspace, one_pair("B-1", FIRST_YEAR))
    imported(other := laptop_maker(tmp_path)(), one_pair("B-1", SECOND_YEAR))
    merged(workspace, other)
    assert re.search(r"2 +B-1 +5 +15 Apr 2023 to 13 Jan 2024", fli("part", "B-1").output)
    assert "give --record" in fli("part", "B-1", "B-2", status=1).output
    assert "There is no record 3" in fli("part", "B-1", "B-2", "--record", 3, status=1).output
    fli("part", "B-1", "B-2", "--record", 2)
    [bridge] = json.loads(fli("status", "B-2", "--json").output)
    assert (bridge["readings"], bridge["last_reading"]) == (4, "2024-01-13")


def test_an_entry_is_moved_by_its_id(fli, workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE).read(600, *FULL_LIFE)
    RecordedBridge(workspace, "B-2")
    fli("move", "B-1", "B-2", id_of(fli("move", "B-1", "B-2"), "23 Aug 2021"))
    assert fleet_of(workspace) == {"B-1": (50, []), "B-2": (100, [])}


def test_an_import_is_undone(fli, workspace):
    assert "nothing to undo" in fli("undo").output
    imported(workspace, one_pair("B-1", FIRST_YEAR), name="first.csv")
    imported(workspace, one_pair("B-1", SECOND_YEAR), name="second.csv")
    output = fli("undo", id_of(fli("undo"), "Imported second.csv: 5 entries, 5 still counting")).output
    assert "Warning (figure_lowered): The figure of B-1 went down from 108 % to 54 %." in output
    assert fleet_of(workspace) == {"B-1": (54, [])}
