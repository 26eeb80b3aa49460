from datetime import date, timedelta

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fli_app.records.bridges import Reading
from fli_app.ui.rounds.model import Column
from fli_app.ui.rounds.notice import OutcomeNotice
from tests.support.records import HALF_LIFE, RecordedBridge

GROWN = "0.655\t0,708\n"  # a little beyond HALF_LIFE


@pytest.fixture
def sites(workspace):
    """B-1 to B-3 are overdue, and C-9 was read yesterday."""
    sites = {
        name: RecordedBridge(workspace, name, unit=unit).read(300, *HALF_LIFE)
        for name, unit in (("B-1", "North"), ("B-2", "North"), ("B-3", "South"))
    }
    sites["C-9"] = RecordedBridge(workspace, "C-9").save(Reading("", date.today() - timedelta(days=1), *HALF_LIFE))
    return sites


def open_round(user):
    tab = user.start().window.open_fleet()
    user.click(tab.round_button)
    return tab.open_round()


def column(view, which=Column.BRIDGE):
    return [view.model.text(row, which) for row in view.table.rows]


def note(view, number):
    return view.model.note(view.table.rows[number]).text


def lengths_today(site):
    return [(one.al2024, one.al6061) for one in site.logbook.readings if one.taken_on == date.today()]


def test_a_round_is_typed_row_by_row_and_its_progress_survives_a_restart(user, sites):
    view = open_round(user)
    assert (column(view), view.count.text()) == (["B-1", "B-2", "B-3"], "0 of 3 read")
    assert column(view, Column.LAST_LENGTHS)[0] == "0.648 / 0.699"
    user.type("Inspector A", into=view.choices.inspector)
    view.table.focus_field()
    user.type(GROWN + "0.66\n0.71\n")  # Enter between the lengths does what Tab does
    assert [lengths_today(site) for site in sites.values()] == [[(0.655, 0.708)], [(0.66, 0.71)], [], []]
    assert sites["B-2"].last.inspector == "Inspector A"
    assert (user.window.tab_in_view, user.window.bridges.subject.name) == ("Fleet", "B-3")
    assert column(view, Column.LIFE)[0].startswith(f"{100 * sites['B-1'].life:.0f} % (")

    view = open_round(user)
    assert (column(view), view.count.text()) == (["B-1", "B-2", "B-3"], "2 of 3 read")
    assert column(view, Column.PROGRESS)[:2] == ["✔ Read today"] * 2
    assert view.current.bridge.name == "B-3"
    user.press(Qt.Key.Key_PageUp)
    user.type("0.66\t0.71\n")
    assert "already has a reading" in user.form.text()
    user.answer("Save a second reading")
    assert (len(lengths_today(sites["B-1"])), view.current.bridge.name) == (2, "B-3")


@pytest.mark.parametrize(("typed", "told"), [("0.324\t0.35\n", "half length"), ("1.344\t1.16\n", "Do not use")])
def test_typing_on_cannot_dismiss_a_doubt_or_a_stop(user, sites, typed, told):
    view = open_round(user)
    user.type(typed + GROWN + GROWN)
    notice = user.form
    assert isinstance(notice, OutcomeNotice)
    assert told in notice.heading.text() + notice.warnings.text()
    assert [len(lengths_today(site)) for site in sites.values()] == [1, 0, 0, 0]
    user.press(Qt.Key.Key_Space)
    assert (told in note(view, 0), view.current.bridge.name) == (True, "B-2")
    assert ("in doubt" in column(view, Column.LAST_LENGTHS)[0]) == bool(sites["B-1"].assessment.doubts)


def test_typed_lengths_outlast_refusals_filters_reloads_and_a_change_of_units(user, sites):
    view = open_round(user)
    user.type("0.6553\t0.7x\n")
    assert note(view, 0).startswith("Not saved. The 6061-T6 length is")
    user.press(Qt.Key.Key_Down)
    assert "not saved for B-1" in view.caution.text()
    view.choices.unit.choose("South")
    user.menu("Millimetres")
    assert (column(view), view.unsaved_names) == (["B-1", "B-3"], ["B-1"])
    assert [field.text() for field in view.table.fields] == ["16.64", "0.7x in"]
    user.type("18", into=view.table.fields[1])
    user.type("tomorrow", into=view.choices.day)
    user.click(view.save_button)
    assert (view.choices.day.hasFocus(), lengths_today(sites["B-1"])) == (True, [])
    user.type(date.today().isoformat(), into=view.choices.day)
    user.click(view.save_button)
    assert lengths_today(sites["B-1"]) == [(0.6553, pytest.approx(18 / 25.4))]


def test_rows_keep_their_order_and_any_bridge_can_be_added_and_read_in_the_full_form(user, sites, workspace):
    view = open_round(user)
    user.press(Qt.Key.Key_Down)
    user.type("0.6")
    RecordedBridge(workspace, "A-0").read(300, *HALF_LIFE)
    user.menu("Reload")
    user.type("55\t0.708\n")
    assert (column(view), lengths_today(sites["B-2"])) == (["B-1", "B-2", "B-3", "A-0"], [(0.655, 0.708)])

    view.focus_search()
    user.type("c-9\n0.65\t0.70")
    assert (column(view)[-1], view.count.text()) == ("C-9", "1 of 5 read")
    user.click(view.form_button)
    user.click(user.form.save_button)
    assert (lengths_today(sites["C-9"]), view.unsaved_names, view.count.text()) == ([(0.65, 0.7)], [], "2 of 5 read")
    user.click(view.page_button)
    assert (user.page.isVisible(), user.page.name.text()) == (True, "C-9")


def test_the_fields_stand_over_their_own_row_after_scrolling_and_clicking(user, workspace):
    for number in range(14):
        RecordedBridge(workspace, f"B-{number}").read(300, *HALF_LIFE)
    view = open_round(user)
    user.resize(911, 428)
    table = view.table

    def name_under_field():
        centre = table.fields[0].geometry().center()
        assert table.viewport().rect().contains(centre)
        return table.rows[table.rowAt(centre.y())].bridge.name

    user.press(Qt.Key.Key_PageDown)
    user.type("x\tx\n")
    assert name_under_field() == view.current.bridge.name == "B-10"
    cell = table.visualRect(view.model.index(8, Column.AL6061))
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())
    user.type("0.7\t")
    assert (name_under_field(), column(view, Column.AL6061)[8:11]) == ("B-8", ["0.7", "", "x"])
    assert view.save_button.hasFocus()


def test_closing_the_window_asks_before_it_loses_typed_lengths(user, sites):
    user.start().menu("Start a round")
    user.type("0.655")
    assert not user.window.close()
    assert "typed but not saved for:\nB-1" in user.form.text()
    user.type("\n")
    assert user.window.isVisible()
    user.window.close()
    user.answer("Discard them")
    assert not user.window.isVisible()


def test_ctrl_r_on_the_fleet_tab_records_there_and_its_report_button_prints(user, sites):
    tab = user.start().window.open_fleet()
    user.press(Qt.Key.Key_Down)
    chosen = sites[tab.current.bridge.name]
    user.shortcut("r")
    user.type(GROWN)
    assert (user.window.tab_in_view, len(lengths_today(chosen))) == ("Fleet", 1)
    user.click(tab.report_button)
    assert "fleet" in user.form.windowTitle().lower()
