import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fli_app.records.actions import ActionCode
from fli_app.records.shipped import standard_type
from fli_app.services.demo import create_demo
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.fleet import overview
from fli_app.solver.damage import Status
from tests.support.records import HALF_LIFE, RecordedBridge


@pytest.fixture
def tab(user, tmp_path):
    demo = create_demo(tmp_path)
    other = save_type(demo, standard_type()._replace(name="Other", id=""))
    changes.save_bridge(demo, demo.bridge_named("SIM-08")._replace(type_id=other.id))
    RecordedBridge(demo, "Scrapped", retired=True)
    user.start(demo).shortcut("2")
    return user.window.open_fleet()


def numbers(table):
    return "".join(row.assessment.bridge.name[-1] for row in table.rows)


def test_bridges_in_use_are_ranked_by_action_and_sort_by_any_column(tab):
    assert numbers(tab.table) == "349657218"
    assert (tab.summary.text(), tab.counts.buttons[ActionCode.STOP].text()) == ("9 bridges in use", "Do not use: 1")
    for shown in ("49", "349657218"):
        tab.counts.buttons[ActionCode.REFER].click()
        assert numbers(tab.table) == shown
    header = tab.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=header.rect().adjusted(9, 9, 0, 0).topLeft())
    assert numbers(tab.table) == "123456789"
    for column in range(header.count()):
        header.setSortIndicator(column, Qt.SortOrder.AscendingOrder)
        assert sorted(numbers(tab.table)) == list("123456789")
    header.setSortIndicator(2, Qt.SortOrder.DescendingOrder)
    assert numbers(tab.table)[:3] == "349"


@pytest.mark.parametrize(
    ("name", "value", "shown"),
    [
        ("unit", "2nd Company", "465"),
        ("bridge_type", "Other", "8"),
        ("status", Status.WATCH, "2"),
        ("flag", "half_length", "5"),
        ("flag", "any", "395"),
        ("flag", "none", "467218"),
        ("action", "refer", "49"),
    ],
)
def test_filters(tab, name, value, shown):
    getattr(tab.filters, name).choose(value)
    assert numbers(tab.table) == shown
    assert set(numbers(tab.tasks)) <= set(shown)


def test_overdue_and_search_combine(user, tab):
    tab.filters.overdue.click()
    assert numbers(tab.table) == "36"
    user.type("2nd", into=tab.filters.search)
    assert (numbers(tab.table), tab.summary.text()[:14]) == ("6", "1 of 9 bridges")
    user.type("x")
    assert (tab.table.rows, tab.open_charts().ranking.canvas.isVisible()) == ([], False)


def test_the_years_and_the_to_do_list(tab):
    jobs = [(row["To do"], row["Bridge"]) for row in map(tab.tasks.texts, range(len(tab.tasks.rows)))]
    assert jobs[:2] == [("Keep out of use", "SIM-03"), ("Tell the engineer", "SIM-04")]
    assert jobs.index(("Check reading", "SIM-05")) < jobs.index(("Take reading", "SIM-06"))
    charts = tab.open_charts()
    assert list(charts.ranking.chart.x_tick_labels.values())[:2] == ["SIM-03", "SIM-04"]
    assert [sum(curve.y) for curve in charts.years.chart.curves] == [7, 8]
    later, unknown = charts.year_table.rows[-2:]
    assert (later[1:], unknown) == (("1", "0"), ("No forecast yet", "1", "1"))


def test_a_reading_from_the_to_do_list_returns_to_that_list(user, workspace, qtbot, monkeypatch):
    monkeypatch.setattr("fli_app.ui.fleet.tab._MOST_ROWS_AT_ONCE", 0)  # in steps, as for a large fleet
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    tab = user.start().window.open_fleet()
    qtbot.waitUntil(lambda: len(tab.tasks.rows) > 0)
    tab.tasks.select_row([task.kind for task in tab.tasks.rows].index(overview.TaskKind.READ))
    tab.tasks.setFocus()
    user.type("\n0.655\t0.708\n")
    assert (site.last.al2024, tab.tasks.hasFocus()) == (0.655, True)
    qtbot.waitUntil(lambda: overview.TaskKind.READ not in [task.kind for task in tab.tasks.rows])
    with qtbot.waitSignal(tab.report_asked):
        tab.report_button.click()


@pytest.mark.parametrize(("typed", "shown"), [("sim l 0", "34657218"), ("SIM-L1", ""), ("b-042", "4")])
def test_a_search_finds_the_bridges_of_a_lot_or_a_serial_number(user, tab, typed, shown):
    user.type(typed, into=tab.filters.search)
    assert numbers(tab.table) == shown
    user.shortcut("1")
    sidebar = user.window.bridges.sidebar
    user.type(typed, into=sidebar.search)
    assert [bridge.name[-1] for bridge in sidebar.table.rows] == sorted(shown)


def test_a_double_click_opens_the_bridge_and_a_reading_there_updates_the_fleet(user, tab):
    at = tab.table.visualRect(tab.table.model().index(8, 0)).center()
    QTest.mouseClick(tab.table.viewport(), Qt.MouseButton.LeftButton, pos=at)
    QTest.mouseDClick(tab.table.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert (user.page.isVisible(), user.page.name.text()) == (True, "SIM-08")
    user.shortcut("r")
    user.type("1.344\t1.16\n")
    user.shortcut("2")
    assert numbers(tab.table)[0] == "8"


def test_a_name_that_looks_like_a_formula_is_saved_as_text(user, workspace, tmp_path):
    RecordedBridge(workspace, "=1+1").read(300, *HALF_LIFE)
    user.start().shortcut("2")
    user.window.open_fleet().open_charts().ranking.save_data(tmp_path / "ranking.csv")
    assert ",'=1+1," in (tmp_path / "ranking.csv").read_text(encoding="utf-8")


def test_the_window_is_live_during_an_assessment_which_can_be_cancelled(user, workspace, monkeypatch, qtbot):
    for name in "ABCD":
        RecordedBridge(workspace, name).read(300, *HALF_LIFE)
    user.start().shortcut("2")
    tab, assessor, assess = user.window.open_fleet(), user.window.state.fleet, overview.assess

    def held_until_cancelled(books, *arguments):
        assert threading.current_thread() is not threading.main_thread()
        while books[0].bridge.name == "B" and not assessor._worker.isInterruptionRequested():
            threading.Event().wait(0.005)
        return assess(books, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr("fli_app.services.editing.workspace.BRIDGES_PER_CHUNK", 1)
        patch.setattr(overview, "assess", held_until_cancelled)
        user.window.state.reload()
        qtbot.waitUntil(lambda: tab.progress.value() == 1 and tab.progress.isVisible())
        user.click(tab.cancel)
    assert tab.summary.text().startswith("Incomplete: ")
    assert len(tab.table.rows) < 4
    user.click(tab.resume)
    assert (numbers(tab.table), tab.progress.isVisible()) == ("ABCD", False)


def test_the_keyboard_can_search_and_sort(user, tab):
    tab.table.setFocus()
    user.shortcut("f")
    assert tab.filters.search.hasFocus()
    QApplication.sendEvent(tab.table, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint()))
    menu = QApplication.activePopupWidget()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(menu, key)
    assert numbers(tab.table) == "123456789"


def test_the_assumed_exponent_of_each_type_stands_beside_the_figures(tab):
    assert tab.note.text().endswith("The S-N exponent is taken as 3.51 for AVLB, 3.51 for Other.")
