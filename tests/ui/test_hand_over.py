"""Handing a laptop's records over, from the window and from the command line."""

import shutil
from datetime import date

import pytest

from fli_app.common.errors import FliError
from fli_app.common.progress import CancelledError
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer import hand_over
from tests.support.records import HALF_LIFE, RecordedBridge, figures

TODAY = date.today()


@pytest.fixture
def stick(tmp_path):
    folder = tmp_path / "stick"
    folder.mkdir()
    return folder


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_engineer_gets_every_record_from_the_one_file(any_workspace, stick, tmp_path):
    RecordedBridge(any_workspace).read(100, *HALF_LIFE)
    result = hand_over.hand_over(any_workspace, stick, "Depot 3 / north")
    assert names_in(stick) == [f"fli-Depot-3-north-{TODAY}.db"]
    assert result.contents == "1 bridge with its readings"
    engineer = Workspace(tmp_path / "engineer.db")
    merge_file(engineer, result.path)
    assert figures(engineer) == figures(any_workspace)


def test_a_file_is_replaced_only_if_nothing_is_lost(workspace, stick, tmp_path):
    bridge = RecordedBridge(workspace)
    namesake = Workspace(shutil.copy(workspace.database.path, tmp_path / "namesake.db"))
    first = hand_over.hand_over(workspace, stick, "PC")
    bridge.read(100, *HALF_LIFE)
    second = hand_over.hand_over(workspace, stick, "PC")
    assert (second.path, first.replaced, second.replaced) == (first.path, False, True)

    RecordedBridge(namesake, "B-2")
    for _ in range(2):
        other = hand_over.hand_over(namesake, stick, "PC")
    assert names_in(stick) == [f"fli-PC-{TODAY}-2.db", f"fli-PC-{TODAY}.db"]
    assert "another laptop of the same name" in " ".join(other.sentences)
    assert figures(Workspace(first.path)) == figures(workspace)
    assert figures(Workspace(other.path)) == figures(namesake)


def test_a_file_that_is_no_database_is_kept(workspace, stick):
    RecordedBridge(workspace)
    taken = stick / f"fli-PC-{TODAY}.db"
    taken.write_text("notes")
    assert hand_over.hand_over(workspace, stick, "PC").kept_file == taken
    assert taken.read_text() == "notes"


def test_a_refused_or_cancelled_hand_over_leaves_no_file(workspace, stick):
    def cancel(*_):
        raise CancelledError

    with pytest.raises(FliError, match="no records to hand over"):
        hand_over.hand_over(workspace, stick, "PC")
    RecordedBridge(workspace)
    with pytest.raises(FliError, match="needs a letter or a digit"):
        hand_over.hand_over(workspace, stick, "../")
    with pytest.raises(FliError, match="There is no folder"):
        hand_over.hand_over(workspace, stick / "unplugged", "PC")
    with pytest.raises(CancelledError):
        hand_over.hand_over(workspace, stick, "PC", cancel)
    assert names_in(stick) == []


def test_the_folder_and_the_name_are_chosen_once(user, workspace, stick, fli):
    RecordedBridge(workspace)
    user.start().menu("Hand over")
    form = user.form
    assert form.file_name.text() == f"fli-{hand_over.computer_name()}-{TODAY}.db"
    user.type("\n")
    assert "No folder is given" in form.problem.text()
    user.click(form.browse)
    user.pick(stick)
    user.type("Depot 3\n", into=form.laptop)
    assert "1 bridge" in user.form.text()
    assert "fleet engineer" in user.form.text()

    user.start().menu("Hand over")
    user.type("\n")
    assert "replaces today's earlier file" in user.form.text()
    user.quit()
    assert "replaces today's earlier file" in fli("hand-over").output
    fli("hand-over", stick, "--name", "Van")
    assert names_in(stick) == [f"fli-Depot-3-{TODAY}.db", f"fli-Van-{TODAY}.db"]
