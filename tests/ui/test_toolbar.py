"""The toolbar, and what it leads to: other databases, printing and Undo."""

import sqlite3
import subprocess
import sys
from contextlib import closing

from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog

from fli_app.common import paths
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.ui.application import _load_chosen
from fli_app.ui.main_window import MainWindow
from fli_app.ui.recent_databases import RecentDatabases
from fli_app.ui.settings import Settings
from fli_app.ui.widgets.grid import Grid, GridColumn
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, imported, site_of


def recent_entries(user):
    file_menu = user.window.menuBar().actions()[0].menu()
    file_menu.aboutToShow.emit()
    return next(action.menu() for action in file_menu.actions() if action.menu()).actions()


def names(user):
    return [bridge.name for bridge in user.window.state.fleet.bridges]


def test_the_toolbar_fits_beside_the_tabs_and_follows_the_menus(user, workspace):
    buttons = user.start().window.toolbar.buttons
    assert [text for text, button in buttons.items() if not button.isEnabled()] == ["Print", "Record reading"]
    RecordedBridge(workspace)
    user.menu("Reload")
    user.resize(911, 460)
    assert user.window.toolbar.x() >= user.window.tabs.tabBar().sizeHint().width()
    user.click(buttons["Record reading"])
    assert user.form.windowTitle().endswith("B-1")


def test_another_database_takes_the_place_of_the_open_one(user, workspace, tmp_path):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    user.start().menu("New database")
    user.pick(new_path := tmp_path / "R&D.db")
    assert user.window.windowTitle().endswith("R&D.db")
    assert (names(user), user.window.bridges.detail) == ([], None)
    assert [backup.reason for backup in backups.automatic_backups(workspace.database.path)] == [backups.DAILY]
    assert RecentDatabases(user.window.state.settings).chosen == new_path.resolve()

    user.click(recent_entries(user)[1])
    assert names(user) == ["B-1"]
    new_path.unlink()
    user.click(recent_entries(user)[1])
    assert f"There is no file at {new_path.resolve()}" in user.form.text()
    user.answer("Remove from the list")
    assert (len(recent_entries(user)), names(user), new_path.exists()) == (1, ["B-1"], False)


def test_a_file_that_is_no_database_of_ours_is_refused_untouched(user, workspace, tmp_path):
    RecordedBridge(workspace)
    (tmp_path / "empty.db").touch()
    (tmp_path / "text.db").write_text("bridge,date\n")
    with closing(sqlite3.connect(tmp_path / "foreign.db")) as connection:
        connection.execute("CREATE TABLE other (name)")
    window = user.start().window
    for name in ("empty.db", "text.db", "foreign.db"):
        contents = (tmp_path / name).read_bytes()
        user.click(window.toolbar.buttons["Open"])
        user.pick(tmp_path / name)
        assert name in user.form.text()
        assert "not an FLI database" in user.form.text()
        user.press(Qt.Key.Key_Escape)
        assert (tmp_path / name).read_bytes() == contents
    assert (user.window, names(user), len(recent_entries(user))) == (window, ["B-1"], 1)


def test_the_demo_is_not_remembered(user, workspace):
    user.start(workspace, demo_bridge=RecordedBridge(workspace).id)
    assert recent_entries(user) == []


START_AND_SWITCH = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from fli_app.cli import main
from fli_app.common import paths
from fli_app.ui.main_window import MainWindow

home = Path(sys.argv.pop(1))
paths.platformdirs.user_data_path = paths.platformdirs.user_config_path = lambda *_, **__: home
load = MainWindow.load
to_open = [home / "other.db"]

def load_and_go_on(window, workspace):
    load(window, workspace)
    print(workspace.database.path.name)
    QTimer.singleShot(0, lambda: window.databases.open(to_open.pop()) if to_open else window.close())

MainWindow.load = load_and_go_on
main()
"""


def test_the_program_starts_on_the_chosen_database_unless_one_is_asked_for(tmp_path):
    home = paths.default_database().parent
    RecordedBridge(Workspace(home / "other.db"))
    Workspace(home / "chosen.db")
    for options, first_name in (([], "chosen.db"), (["--db", str(paths.default_database())], "fli.db")):
        settings = Settings(paths.settings_file())
        RecentDatabases(settings).choose(home / "chosen.db")
        settings.flush()
        command = [sys.executable, "-c", START_AND_SWITCH, str(home), *options]
        output = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
        assert output.split() == [first_name, "other.db"]


def test_a_chosen_database_that_has_gone_is_named_at_the_start_and_not_made_anew(user, tmp_path):
    user.window = MainWindow(Settings(paths.settings_file()))
    user.window.show()
    _load_chosen(user.window, tmp_path / "gone.db", str(tmp_path / "fli.db"), attended=True)
    user.settle()
    assert f"There is no file at {tmp_path / 'gone.db'}" in user.form.text()
    assert user.window.windowTitle().endswith("fli.db")
    assert not (tmp_path / "gone.db").exists()


def test_a_report_is_previewed_and_its_chosen_pages_are_printed(user, workspace, tmp_path):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    for last_page in (None, 1):
        user.start().shortcut("p")
        preview = user.form
        assert preview.windowTitle() == "Print preview – Report on B-1"
        user.click(preview.print_button)
        preview.printer.setOutputFileName(str(path := tmp_path / "printed.pdf"))
        if last_page:
            preview.printer.setPrintRange(preview.printer.PrintRange.PageRange)
            preview.printer.setFromTo(1, last_page)
        QDialog.accept(user.form)  # the print dialog's own button would put its default printer back
        QApplication.processEvents()
        user.settle()
        pages = [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
        assert "Fatigue life of B-1" in pages[0]
        assert len(pages) == 1 if last_page else f"Page {len(pages)} of {len(pages)}" in pages[-1]
        assert str(path) in user.window.statusBar().currentMessage()


def test_undo_warns_that_the_bridge_would_look_sounder_and_needs_a_reason(user, workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    user.start(workspace).shortcut("z")
    assert "nothing to undo" in user.form.text()
    user.press(Qt.Key.Key_Escape)
    before = user.window.bridges.detail.assessment

    site = site_of(workspace).read(600, *FULL_LIFE)
    user.menu("Reload")
    user.shortcut("z")
    assert "0.922" in user.form.steps.toPlainText()
    assert "B-1 would look sounder" in user.form.caution.text()
    user.type("\n")
    assert len(site.pair_histories[0].readings) == 2
    user.type("read on another bridge\n")
    assert user.window.bridges.detail.assessment == before

    imported(workspace, "B-2,2020-10-27,reading,0.648,0.699\n")
    imported(Workspace(workspace.database.path), "B-3,2020-10-27,reading,0.648,0.699\n")  # by someone else
    user.click(user.window.toolbar.buttons["Undo"])
    assert (user.form.windowTitle(), len(user.form.table.rows)) == ("Undo an import", 1)


def test_a_text_field_and_a_grid_keep_their_own_undo(user, workspace):
    RecordedBridge(workspace)
    search = user.start().window.bridges.sidebar.search
    user.type("B", into=search)
    user.shortcut("z")
    assert (search.text(), user.form) == ("", None)

    grid = Grid("Lengths")
    user.window.statusBar().addWidget(grid)
    grid.fill([GridColumn("Length")], [["0.5"]])
    grid.put(0, 0, [["0.6"]])
    grid.show()
    grid.setFocus()
    user.shortcut("z")
    assert (grid.rows[0][0], user.form) == ("0.5", None)
