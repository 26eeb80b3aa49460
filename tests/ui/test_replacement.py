"""The database is replaced under an open window."""

import shutil
import sys

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from fli_app.services.editing import backups
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.workspace import Workspace
from fli_app.ui.bridges.reading_form import ReadingForm
from fli_app.ui.crash import ErrorReporter
from fli_app.ui.files.restore_form import offer_recovery
from tests.cli.test_restore import hot_and_damaged
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, figures, site_of


@pytest.fixture
def path(workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    return workspace.database.path


def replace_by_laptop(path, bridge="B-1"):
    laptop = Workspace(path.with_name("laptop.db"))
    RecordedBridge(laptop, bridge).read(200, 0.6, 0.63)
    shutil.copyfile(laptop.database.path, path)


def message(user):
    """Read and close the one message that is open."""
    user.settle()
    user.settle()
    assert isinstance(user.form, QMessageBox)
    text = user.form.text()
    user.press(Qt.Key.Key_Escape)
    assert not isinstance(user.form, QMessageBox)
    return text


@pytest.mark.parametrize(
    ("key", "typed", "kind", "count"),
    [("r", "0.92\t0.98\n", "readings", 2), ("i", "0.92\t0.98\n", "pairs", 2)],
)
def test_what_was_typed_is_saved_on_the_bridge_of_the_same_name(user, path, key, typed, kind, count):
    user.start().shortcut(key)
    replace_by_laptop(path)
    user.type(typed)
    assert "was replaced" in user.form.problem.text()
    assert user.page.cards.life.value.text() != "50 %"
    user.click(user.form.save_button)
    assert user.form is None
    assert len(getattr(site_of(Workspace(path)).logbook, kind)) == count
    assert len(getattr(user.window.bridges.detail.logbook, kind)) == count


def test_a_form_whose_bridge_is_gone_says_so_and_saves_once_the_right_file_is_back(user, path):
    original = path.read_bytes()
    user.start().shortcut("r")
    replace_by_laptop(path, "Z-9")
    user.type("0.92\t0.98\n")
    user.click(user.form.save_button)
    assert "has no bridge" in user.form.problem.text()
    assert (user.form.lengths.al6061.text(), user.window.bridges.bridge.name) == ("0.98", "Z-9")
    path.write_bytes(original)
    user.click(user.form.save_button)
    user.click(user.form.save_button)
    assert site_of(Workspace(path)).last.al6061 == 0.98


def test_a_new_bridge_whose_type_is_gone_is_refused_by_that_cause(user, path, workspace):
    save_type(workspace, workspace.bridge_types()[0]._replace(name="Zed", id="", revision=""))
    user.start().shortcut("n")
    user.form.bridge_type.setCurrentIndex(1)
    replace_by_laptop(path)
    user.type("B-2\n")
    user.click(user.form.save_button)
    assert "has no bridge type" in user.form.problem.text()


def test_a_save_that_an_older_copy_drops_is_reported_unasked(user, path):
    older = path.read_bytes()
    user.start().shortcut("r")
    user.type("0.92\t0.98\n")
    watch = user.window.state.replacement
    for _ in range(2):
        watch.look_at_file()
    user.settle()
    assert user.form is None
    path.write_bytes(older)
    for _ in range(2):
        watch.look_at_file()
    assert "What you saved in this window on" in message(user)
    assert user.page.cards.life.value.text() == "50 %"


def test_a_correction_of_an_entry_that_is_gone_is_refused(user, path):
    logbook = user.start().window.bridges.detail.logbook
    ReadingForm(user.window.state, user.window, logbook, logbook.readings[0]).open()
    user.settle()
    replace_by_laptop(path)
    user.type("0.66", into=user.form.lengths.al2024)
    user.type("misread\n", into=user.form.signature.why)
    user.click(user.form.save_button)
    assert "changed elsewhere" in user.form.problem.text()
    assert [reading.al2024 for reading in site_of(Workspace(path)).logbook.readings] == [0.6]


def test_a_click_and_a_job_each_give_one_message(user, path, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", ErrorReporter(tmp_path / "log"))
    original, bridge_id = path.read_bytes(), user.start().window.bridges.bridge.id
    replace_by_laptop(path, "Z-9")
    user.window.bridges.sidebar.chosen.emit(bridge_id)
    assert "FLI has reloaded" in message(user)
    assert user.window.bridges.bridge.name == "Z-9"
    path.write_bytes(original)
    user.menu("Undo an import")
    user._qtbot.waitUntil(lambda: user.form is not None)
    assert "lack 2 changes" in message(user)
    assert [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()] == [user.window]


def test_a_backup_is_restored_in_place_of_a_file_that_is_unfit(user, path, workspace):
    backups.take_daily(workspace.database)
    user.start()
    path.write_text("notes")
    user.menu("Reload records")
    assert "Restore a backup" in message(user)
    user.menu("Restore a backup")
    user.form.table.select_row(0)
    user.click(user.form.save_button)
    user.shortcut("r")
    user.type("0.92\t0.98\n")
    assert (user.form, len(site_of(Workspace(path)).logbook.readings)) == (None, 2)


def test_the_backup_that_is_offered_at_the_start_is_safe_from_a_hot_journal(user, path, workspace):
    user.start()
    before = figures(workspace)
    backups.take_daily(workspace.database)
    site_of(workspace).read(600, *FULL_LIFE)
    hot_and_damaged(path)
    QTimer.singleShot(0, lambda: user.form.button(QMessageBox.StandardButton.Yes).click())
    assert offer_recovery(user.window, str(path), "It is damaged.")
    assert figures(Workspace(path)) == before
    assert path.with_name("fli.db.damaged-1-journal").exists()
