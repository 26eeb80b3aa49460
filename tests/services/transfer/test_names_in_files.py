"""A file whose name for a bridge is not quite the stored one."""

import pytest

from fli_app.common.units import INCH
from fli_app.exchange.tables.table import PastedText
from fli_app.services.identity import joining
from fli_app.services.transfer import importing
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.undo_import import past_imports, undo_import
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, fleet_of, one_pair, rename, under_two_names
from tests.support.records import HEADER, RecordedBridge, imported


def planned(workspace, rows, answers=None):
    file = read_readings(PastedText(HEADER + rows, "in.csv"))
    return file, importing.preview(workspace, file, name_answers=answers)


def import_with(workspace, rows, answers):
    return importing.import_readings(workspace, *planned(workspace, rows, answers))


@pytest.mark.parametrize("in_one_file", [False, True])
def test_the_command_line_goes_on_names_the_bridge_and_warns(fli, workspace, tmp_path, in_one_file):
    rows = one_pair("AVLB-017", FIRST_YEAR)
    if not in_one_file:
        imported(workspace, rows)
    (tmp_path / "in.csv").write_text(HEADER + (rows if in_one_file else "") + one_pair("AVLB 17", SECOND_YEAR))
    output = fli("import", tmp_path / "in.csv").output
    assert ("New bridges: AVLB 17, AVLB-017" if in_one_file else "New bridge: AVLB 17") in output
    assert "Warning on AVLB 17 (similar_name): “AVLB 17” and “AVLB-017” may be one bridge" in output
    assert fleet_of(workspace) == {"AVLB-017": (54, ["similar_name"]), "AVLB 17": (54, ["similar_name"])}


def test_yes_puts_the_rows_on_the_bridge_now_and_later_until_the_import_is_undone(any_workspace):
    imported(any_workspace, one_pair("AVLB-017", FIRST_YEAR))
    rename(any_workspace, "AVLB-017", "SN-4471")
    rows = one_pair("AVLB 017", SECOND_YEAR)
    [question] = planned(any_workspace, rows)[1].open_name_questions
    assert question[:3] == ("AVLB 017", "SN-4471", "AVLB-017")

    plan = import_with(any_workspace, rows, {question.key: True})
    assert (plan.bridges, fleet_of(any_workspace)) == ([], {"SN-4471": (108, [])})
    _file, again = planned(any_workspace, rows)
    assert (bool(again), again.name_questions) == (False, [])

    undo_import(any_workspace, past_imports(any_workspace)[0].change)
    assert fleet_of(any_workspace) == {"SN-4471": (54, [])}
    assert planned(any_workspace, rows)[1].open_name_questions == [question]


def test_no_adds_a_bridge_without_a_warning(workspace):
    imported(workspace, one_pair("AVLB-017", FIRST_YEAR))
    plan = import_with(workspace, one_pair("AVLB 017", SECOND_YEAR), {("AVLB 017", "AVLB-017"): False})
    assert list(importing.bridge_warnings(plan, INCH)) == []
    assert fleet_of(workspace) == {"AVLB-017": (54, []), "AVLB 017": (54, [])}


def test_three_spellings_in_one_file_become_one_bridge(workspace):
    rows = one_pair("B-1", FIRST_YEAR) + one_pair("B 1", SECOND_YEAR) + "B01,2024-04-13,reading,0.718,0.803\n"
    questions = planned(workspace, rows)[1].name_questions
    assert [question.key for question in questions] == [("B 1", "B-1"), ("B01", "B-1")]
    import_with(workspace, rows, {question.key: True for question in questions})
    assert fleet_of(workspace) == {"B-1": (121, [])}


def test_a_name_that_is_like_two_bridges_is_asked_about_each_in_turn(workspace):
    joining.mark_different(workspace, RecordedBridge(workspace, "B 1").id, RecordedBridge(workspace, "B-1").id)
    rows = "B01,2020-10-27,reading,0.648,0.699\n"
    answers = {("B01", "B 1"): False}
    assert [question.key for question in planned(workspace, rows, answers)[1].open_name_questions] == [("B01", "B-1")]
    import_with(workspace, rows, answers | {("B01", "B-1"): True})
    assert fleet_of(workspace) == {"B 1": (None, []), "B-1": (50, [])}


def test_both_files_of_a_joined_bridge_add_nothing_again_and_either_name_takes_new_rows(workspace):
    joining.join(workspace, *under_two_names(workspace))
    for rows in (one_pair("AVLB-017", FIRST_YEAR), one_pair("AVLB 017", SECOND_YEAR)):
        plan = planned(workspace, rows)[1]
        assert (bool(plan), plan.differences) == (False, [])
    imported(workspace, "AVLB 017,2024-04-13,reading,0.718,0.803\n")
    assert fleet_of(workspace) == {"AVLB-017": (121, [])}
