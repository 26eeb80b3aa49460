import sys
from datetime import date

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QCalendarWidget, QLabel, QPushButton

from fli_app.common import paths
from fli_app.services.editing import photos
from fli_app.ui.crash import ErrorReporter
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, day


@pytest.fixture
def site(workspace):
    return RecordedBridge(workspace)


def warnings(user):
    return " ".join(label.text() for label in user.page.warnings.findChildren(QLabel) if not label.isHidden())


def test_a_reading_typed_for_a_new_bridge_is_there_after_a_restart(user):
    user.start()
    assert not user.page.isVisible()
    assert not user.window.bridges.record_action.isEnabled()
    user.shortcut("n")
    user.type("AVLB-017\n")
    assert user.page.cards.status.value.text() == "No data"
    user.shortcut("r")
    assert "2024-T3 0.500 in" in " ".join(label.text() for label in user.form.findChildren(QLabel))
    user.type("0.648\t0.699")
    user.sees(user.form.preview.result, "50 % (35–72 %)")
    user.type("\n")
    assert user.form is None

    cards = user.start().page.cards
    assert user.page.name.text() == "AVLB-017"
    assert [card.value.text() for card in (cards.life, cards.status, cards.stress, cards.crossings)] == [
        "50 %",
        "In service",
        "16.5 ksi",
        "5,000",
    ]
    assert cards.life.caption.text() == "90 % band 35–72 % + unknown service"
    assert user.page.log.table.texts(0)["2024-T3 (in)"] == "0.648"
    assert user.page.plots.life.chart.curves[0].y == pytest.approx([0, 49.94], abs=0.01)


@pytest.mark.parametrize("locale", ["en_US", "de_DE", "fr_FR"])
def test_a_comma_and_a_point_mean_the_same_in_every_locale(user, site, locale):
    QLocale.setDefault(QLocale(locale))
    try:
        user.start().shortcut("r")
        user.type("0,648\t0.699\n")
    finally:
        QLocale.setDefault(QLocale.c())
    assert (site.last.al2024, site.last.al6061, site.last.taken_on) == (*HALF_LIFE, date.today())


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("abc", "not a number"), ("nan", "not a number"), ("-0.6", "negative"), ("16.4", "Is it in mm?")],
)
def test_bad_input_is_refused_with_its_cause_and_stays_in_the_form(user, site, typed, cause):
    user.start().shortcut("r")
    user.type(f"{typed}\t0.699\n")
    assert cause in user.form.problem.text()
    assert (user.form.lengths.al2024.text(), site.logbook.readings) == (typed, [])
    user.type("0.648\n", into=user.form.lengths.al2024)
    assert site.last.al2024 == 0.648


def test_enter_after_the_first_length_moves_to_the_second(user, site):
    user.start().shortcut("r")
    user.type("0.648\n0.699\n")
    assert (site.last.al2024, site.last.al6061) == HALF_LIFE


def test_a_date_can_be_picked_from_the_calendar(user, site):
    user.start().shortcut("r")
    user.type("2021-03-04", into=user.form.day)
    user.form.day.open_calendar()
    calendar = user.form.day.findChild(QCalendarWidget)
    calendar.clicked.emit(calendar.selectedDate().addDays(1))
    assert user.form.day.value() == date(2021, 3, 5)


def test_a_doubt_shows_before_saving_and_stays_until_it_is_confirmed(user, site):
    site.read(100, *HALF_LIFE)
    user.start().shortcut("r")
    user.type("0.33\t0.36")
    user.sees(user.form.preview.warnings, "half length")
    user.type("\n")
    assert "half length" in warnings(user)
    assert user.page.cards.status.caption.text() == "Unsure: check the reading"
    assert user.window.bridges.sidebar.table.texts(0)["Action"] != "No action"
    user.click(
        next(b for b in user.page.warnings.findChildren(QPushButton) if b.text() == "Confirm…" and not b.isHidden())
    )
    user.type("measured twice\n")
    assert "half length" not in warnings(user)
    assert user.page.log.table.texts(0)["Warnings"] == "Possible half length (confirmed)"


def test_correcting_voiding_restoring_and_going_back(user, site, workspace):
    site.read(300, *HALF_LIFE)
    log, life = user.start().page.log, user.page.cards.life.value
    log.table.setFocus()
    user.press(Qt.Key.Key_F2)
    user.type(f"{FULL_LIFE[0]}\t{FULL_LIFE[1]}\n", into=user.form.lengths.al2024)
    assert "reason is empty" in user.form.problem.text()
    user.type("wrong line\tChecker\n")
    assert life.text() == "100 %"

    user.press(Qt.Key.Key_Delete)
    user.type("wrong bridge\n")
    assert (life.text(), log.table.texts(0)["Entry"], log.correct_action.isEnabled()) == ("—", "Reading, voided", False)
    user.click(log.void_action)
    user.type("\n")
    assert life.text() == "100 %"

    user.click(log.history_action)
    versions = user.form.table
    assert [versions.texts(row)["What"] for row in range(4)] == ["restored", "voided", "corrected", "recorded"]
    assert (versions.texts(2)["Who"], versions.texts(2)["Why"]) == ("Checker", "wrong line")
    versions.selectRow(3)
    user.type("it was right\n", into=user.form.signature.why)
    assert (life.text(), len(workspace.revisions(site.last))) == ("50 %", 5)


def test_replacing_coupons_takes_the_old_pairs_last_reading(user, site):
    user.start().shortcut("i")
    user.type("0.648\t0.699\n")
    assert [len(mount.readings) for mount in site.pair_histories] == [1, 0]
    user.shortcut("r")
    assert user.form.pair.isVisible()
    user.form.pair.choose(site.pair_histories[1].pair.id)
    user.type("0.648\t0.699\n")
    assert user.page.cards.life.value.text() == "100 %"
    assert len(user.page.plots.cracks.chart.upright_lines) == 1


def test_a_broken_coupon(user, site):
    user.start().shortcut("r")
    user.form.lengths.broken[0].click()
    user.type("0.9875\n", into=user.form.lengths.al6061)
    assert user.page.cards.life.value.text() == "at least 100 %"
    assert "Replace both coupons" in warnings(user)


def test_an_assumed_pair_is_corrected_with_its_real_date(user, workspace):
    site = RecordedBridge(workspace, installed=None).read(300, *HALF_LIFE)
    user.start().page.log.table.selectRow(1)
    user.click(user.page.log.correct_action)
    user.type("2020-01-01", into=user.form.fields.day)
    user.type("from the log book\n", into=user.form.signature.why)
    assert (site.pair_histories[0].pair.installed_on, site.codes) == (day(0), [])


def test_service_in_a_gap_and_before_the_coupons(user, site):
    site.read(300, *HALF_LIFE).install(400)
    user.start().menu("Record unmeasured service")
    assert user.form.day.value() == day(400)
    user.type("1,000\n", into=user.form.crossings)
    assert (user.page.cards.life.value.text(), site.codes) == ("60 %", [])
    user.menu("Record unmeasured service")
    user.form.way.choose("share")
    user.type("15\n", into=user.form.share)
    assert user.page.cards.life.value.text() == "75 %"
    assert "unknown" not in user.page.cards.life.caption.text()


def test_a_lab_assembly_is_added_and_read_by_cycles(user, workspace):
    user.start().shortcut("n")
    user.form.kind.choose("assembly")
    user.type("Rig 1\n")
    user.shortcut("r")
    user.type("0.648\t0.699")
    user.type("5000\t16.5\n", into=user.form.cycles)
    row = user.page.log.table.texts(0)
    assert (row["Applied cycles"], row["Cycles"], row["Applied life"]) == ("5,000 cycles", "5,000", "50 %")
    assert workspace.logbook(workspace.bridge_named("Rig 1").id).readings[0].accuracy == 0.002


def test_editing_retiring_and_returning_a_bridge(user, site, workspace):
    RecordedBridge(workspace, "B-2")
    user.start().shortcut("e")
    user.type("b-2\n", into=user.form.name)
    assert "exists already" in user.form.problem.text()
    user.type("B-9\t\tDepot\n", into=user.form.name)
    assert (user.page.name.text(), user.page.about.text()) == ("B-9", "AVLB · Load class 60 tons · Depot")
    user.menu("Retire")
    user.type("Worn out\tAn engineer\n")
    sidebar = user.window.bridges.sidebar
    assert not user.window.bridges.record_action.isEnabled()
    sidebar.retired.click()
    assert [bridge.name for bridge in sidebar.table.rows] == ["B-2"] == [user.page.name.text()]
    user.window.open_bridge(site.id)
    user.menu("Return to service")
    user.type("Res\t50\t\t\t\tNeeded again\n")
    assert not site.logbook.bridge.retired


def test_millimetres_go_in_and_an_untouched_length_does_not_drift(user, site):
    site.read(100, 0.61234567, 0.65)
    user.start().menu("Millimetres")
    user.click(user.page.log.correct_action)
    user.type("16,764", into=user.form.lengths.al6061)
    user.type("misread\n", into=user.form.signature.why)
    assert (site.last.al2024, site.last.al6061) == (0.61234567, pytest.approx(0.66))


@pytest.mark.qt_no_exception_capture
def test_an_uncaught_error_gives_a_dialog_and_a_log_and_keeps_what_was_typed(user, site, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", ErrorReporter(paths.log_file()))
    user.start().shortcut("r")
    form = user.form
    with monkeypatch.context() as patch:
        patch.setattr(photos, "record_reading", lambda *_: 1 / 0)
        user.type("0.648\t0.699\n")
    box = QApplication.activeModalWidget()
    assert "ZeroDivisionError" in box.text()
    assert str(paths.log_file()) in box.text()
    assert "Traceback" in paths.log_file().read_text()
    box.close()
    user.settle()
    assert user.form is form
    user.type("\n")
    assert (site.last.al2024, site.last.al6061) == HALF_LIFE


def test_a_replacement_dated_before_other_readings_asks_before_it_moves_them(user, site):
    site.read(300, *HALF_LIFE).read(600, *FULL_LIFE)
    user.start().shortcut("i")
    user.type("0.7\n0.76")
    user.type("2021-01-01", into=user.form.fields.day)
    user.sees(user.form.preview.warnings, "1 reading would move")
    user.type("\n")
    assert (len(site.pair_histories), "1 reading would move" in user.form.problem.text()) == (1, True)
    user.form.move_readings.click()
    user.type("\n")
    assert [len(mount.readings) for mount in site.pair_histories] == [2, 1]


def test_the_entry_just_saved_is_the_one_selected(user, site):
    user.start().shortcut("r")
    user.type("0.648\t0.699\n")
    assert user.page.log.table.current().entry == site.last


def test_a_reading_before_the_installation_does_not_draw_the_life_backwards(user, site):
    site.read(-200, *HALF_LIFE).read(-100, 0.7, 0.76)
    life = user.start().page.plots.life.chart.curves[0]
    assert (life.x, life.y) == (sorted(life.x), sorted(life.y))


def test_a_search_opens_the_bridge_that_it_finds_so_that_a_reading_goes_there(user, workspace):
    first, sixth = RecordedBridge(workspace, "SIM-01"), RecordedBridge(workspace, "SIM-06")
    user.start().shortcut("f")
    user.type("06")
    user.shortcut("r")
    user.type("0.648\t0.699\n")
    assert (len(first.logbook.readings), len(sixth.logbook.readings)) == (0, 1)


def test_while_a_search_finds_nothing_no_bridge_takes_a_reading(user, site):
    record = user.start().window.bridges.record_action
    user.shortcut("f")
    user.type("7")
    assert not record.isEnabled()
    user.press(Qt.Key.Key_Backspace)
    assert record.isEnabled()


def test_a_second_reading_on_one_day_is_saved_only_once_it_is_confirmed(user, site):
    user.start().shortcut("r")
    user.type("0.648\t0.699\n")
    user.shortcut("r")
    form = user.form
    user.type("0.66\t0.71\n")
    assert "B-1 already has a reading" in user.form.text()
    user.type("\n")  # a second Enter, pressed from habit
    assert (user.form, form.lengths.al2024.text(), len(site.logbook.readings)) == (form, "0.66", 1)
    user.click(form.save_button)
    user.answer("Save a second reading")
    assert (user.form, len(site.logbook.readings)) == (None, 2)


def test_the_form_says_when_the_last_lengths_are_in_doubt(user, site):
    site.read(300, *HALF_LIFE).read(330, 0.33, 0.35)
    user.start().shortcut("r")
    assert "These lengths are in doubt" in " ".join(label.text() for label in user.form.findChildren(QLabel))
