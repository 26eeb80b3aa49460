"""Menus and keys act on what is in view, and the window fits its screen."""

import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QPushButton

from fli_app.services.demo import create_demo
from fli_app.ui.widgets.frames import enclosing_scroll_bar
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge


def test_the_bridge_menu_acts_on_the_fleets_row_and_on_no_unseen_bridge(user, workspace):
    shown, worst = (
        RecordedBridge(workspace).read(300, *HALF_LIFE),
        RecordedBridge(workspace, "B-2").read(300, *FULL_LIFE),
    )
    tab = user.start().window.bridges
    on_a_bridge = [tab.record_action, tab.retire_action, tab.page.log.correct_action, tab.page.log.void_action]
    assert all(action.isEnabled() for action in on_a_bridge)
    for key in "342":
        user.shortcut(key)
        assert not any(action.isEnabled() for action in on_a_bridge)
    fleet = user.window.open_fleet()
    user.press(Qt.Key.Key_Down)
    assert fleet.current.bridge.id == worst.id
    user.shortcut("r")
    assert user.form.windowTitle() == "Record a reading – B-2"
    user.press(Qt.Key.Key_Escape)

    user.shortcut("2")
    fleet.tasks.select_row(next(i for i, task in enumerate(fleet.tasks.rows) if task.assessment.bridge.id == shown.id))
    user.shortcut("p")
    assert user.form.windowTitle() == "Print preview – Report on the fleet"
    user.press(Qt.Key.Key_Escape)
    user.menu("Report on this bridge")
    user.click(user.form.save_button)
    assert "Report-on-B-1" in user.form.selectedFiles()[0]
    user.form.reject()
    user.menu("Retire")
    assert (user.form.windowTitle(), user.form.kind.value()) == ("Record a decision – B-1", "retire")
    user.press(Qt.Key.Key_Return)  # with no reason
    user.press(Qt.Key.Key_Escape)
    assert not shown.logbook.bridge.retired

    user.shortcut("2")
    user.type("B-2", into=fleet.filters.search)
    assert not tab.record_action.isEnabled()


def test_print_and_save_belong_to_the_tab_in_view(user, tmp_path):
    user.start(create_demo(tmp_path)).shortcut("3")
    user.shortcut("s")
    assert (user.window.tab_in_view, user.form) == ("Lab", None)
    user.shortcut("p")
    assert user.form.windowTitle().endswith("Test report")
    user.form.reject()
    user.settle()
    user.shortcut("4")
    user.shortcut("p")
    assert "no run to report on" in user.form.text()


def test_a_release_that_is_refused_shows_the_fit_at_fault(user, tmp_path):
    user.start(create_demo(tmp_path)).menu("Release a calibration")
    assert "The fit of 6061-T6 is now shown" in user.form.text()
    assert user.window.open_lab().fit.controls.material.value() == "6061-T6"


def test_typing_after_a_run_replaces_the_value(user):
    pane = user.start().window.open_models().case
    ratio = pane.form.editors["loading"].form.editors["R"]
    user.type("0.1", into=ratio)
    ratio.editingFinished.emit()
    user.type("0.5")
    assert ratio.text() == "0.5"


def test_the_plots_become_a_pane_on_a_low_screen_and_come_back(user, workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    user.start().resize(911, 460)
    plots, table = user.page.plots, user.page.log.table
    assert (plots.isVisible(), table.isVisible()) == (False, True)
    user.press(Qt.Key.Key_F6)
    assert (plots.life.canvas.isVisible(), table.isVisible()) == (True, False)
    user.resize(1366, 700)
    user.page.panes.setCurrentIndex(0)
    assert (plots.life.canvas.isVisible(), table.isVisible()) == (True, True)
    assert [button.isVisible() for button in user.page.log.toolbar.findChildren(QPushButton)] == [True] * 5


def test_the_wheel_scrolls_a_long_page_and_zooms_with_ctrl(user, tmp_path):
    user.start(create_demo(tmp_path)).resize(911, 460)
    user.menu("Fit")
    plot = user.window.open_lab().fit.plots[0]
    whole, bar = plot.view.viewRange(), enclosing_scroll_bar(plot)
    for keys, zoomed in ((Qt.KeyboardModifier.NoModifier, False), (Qt.KeyboardModifier.ControlModifier, True)):
        bar.setValue(0)
        at, held = QPointF(plot.canvas.rect().center()), Qt.MouseButton.NoButton
        where = plot.canvas.mapToGlobal(at)
        event = QWheelEvent(at, where, QPoint(), QPoint(0, -120), held, keys, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(plot.canvas.viewport(), event)
        assert (plot.view.viewRange() != whole, bar.value() == 0) == (zoomed, zoomed)


def test_a_bridges_figures_wait_for_no_library_that_they_do_not_need(workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    script = """
import sys
from PySide6.QtWidgets import QApplication
from fli_app.services.editing.workspace import Workspace
from fli_app.ui import application, main_window, settings
qt, window = QApplication([]), main_window.MainWindow(settings.Settings(sys.argv[1] + ".ini"))
print(window.tabs.count())
window.load(Workspace(sys.argv[1]))
print(window.bridges.page.cards.life.value.text())
print(*{"pyqtgraph", "scipy", "pydantic", "alembic", "python_calamine", "markdown_it", "PIL"} & set(sys.modules))
window.close()
"""
    said = subprocess.check_output([sys.executable, "-c", script, Path(workspace.database.path)], text=True)
    assert said.splitlines() == ["4", "50 %", ""]


def test_pasting_lab_tests_leaves_the_open_bridge_open(user, workspace):
    RecordedBridge(workspace, "Z-1")
    QApplication.clipboard().setText("assembly,cycles,2024-T3 (in),6061-T6 (in)\nA,0,0.5,0.5\nA,5000,0.648,0.699\n")
    user.start().menu("Paste tests")
    user.click(user.form.save_button)
    assert (user.window.open_lab().sidebar.current.log.name, user.page.name.text()) == ("A", "Z-1")


def test_bridges_that_arrive_on_another_tab_are_shown(user, workspace):
    user.start().shortcut("2")
    RecordedBridge(workspace)
    user.menu("Reload")
    user.shortcut("1")
    assert (user.page.isVisible(), user.page.name.text()) == (True, "B-1")
