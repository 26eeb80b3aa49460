import shutil
import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QPushButton

from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer import importing
from fli_app.ui.files.restore_form import offer_recovery
from fli_app.ui.job import JobDialog
from tests.exchange.readings.test_sheets import FIRST, INCHES, workbook
from tests.exchange.readings.test_workbooks import second_sheet, xlsx
from tests.reports.test_reports import lacks
from tests.support.records import FULL_LIFE, HALF_LIFE, HEADER, RecordedBridge, figures, imported, site_of

FILE = "B-1,2020-01-01,install,0.5,0.5\nB-1,2020-10-27,reading,0.648,0.699\n"


def open_file(user, path, text=None):
    if text is not None:
        path.write_text(text)
    user.shortcut(Qt.Key.Key_O)
    user.pick(path)
    return user.form


def remarks(form):
    return [(remark.row, remark.is_problem) for remark in form.remarks.rows]


def test_a_file_is_previewed_imported_once_and_taken_back(user, tmp_path):
    form = open_file(user.start(), tmp_path / "in.csv", HEADER + FILE)
    assert [form.table.texts(1)[key] for key in ("Row", "Outcome", "date", "2024-T3")] == [
        "3",
        "New",
        "27 Oct 2020",
        "0.648 in",
    ]
    assert (form.summary.text().startswith("Would import 1 reading"), user.window.state.workspace.bridges()) == (
        True,
        [],
    )
    user.click(form.save_button)
    assert (user.form, user.page.cards.life.value.text()) == (None, "50 %")

    form = open_file(user, tmp_path / "in.csv")
    assert (form.table.texts(1)["Outcome"], form.save_button.isEnabled()) == ("Recorded already", False)
    user.click(form.cancel)
    user.menu("Undo an import")
    assert user.form.table.texts(0)["File"] == "in.csv"
    user.type("wrong file\n", user.form.signature.why)
    assert "The records no longer have " in user.form.text()
    user.answer("OK")
    assert (user.form, user.page.isVisible(), user.window.state.fleet.bridges) == (None, False, [])


def test_what_is_ambiguous_is_asked_and_columns_are_mapped(user, tmp_path):
    form = open_file(user.start(), tmp_path / "in.csv", "Seen,<b>Left</b>,Right\n03/04/2021,16.46,17.75\n")
    assert (form.save_button.isEnabled(), form.table.texts(0)["<b>Left</b>"]) == (False, "16.46")
    for index, meaning in enumerate(("date", "2024-T3", "6061-T6")):
        form.options.meanings[index].choose(meaning)
    user.type("B-9", form.options.name)
    user.settle()
    assert (QApplication.focusWidget(), "needs its unit" in form.detail.text()) == (form.options.name, True)
    form.options.unit.choose("mm")
    user.settle()
    assert (form.save_button.isEnabled(), "day first or month first" in form.detail.text()) == (False, True)
    form.options.date_order.choose("dmy")
    user.settle()
    assert "No installation is recorded" in form.detail.text()
    user.click(form.save_button)
    assert [(one["bridge"], str(one["last_reading"])) for one in figures(user.window.state.workspace)] == [
        ("B-9", "2021-04-03")
    ]
    assert user.page.cards.life.value.text() == "50 %"


def test_every_problem_is_listed_and_the_mended_file_is_read_again(user, tmp_path):
    bad = "".join(f"B-2,2021-01-{n:02},,x,0.7\n" for n in range(1, 31))
    form = open_file(user.start(), tmp_path / "in.csv", HEADER + FILE + bad)
    assert (remarks(form), form.save_button.isEnabled()) == ([(row, True) for row in range(4, 34)], False)
    form.remarks.select_row(9)
    assert form.table.texts(form.table.current())["Row"] == "13"
    user.press(Qt.Key.Key_Return)
    assert user.window.state.workspace.bridges() == []
    (tmp_path / "in.csv").write_text(HEADER + FILE)
    user.click(form.read_again_button)
    assert (remarks(form), form.save_button.isEnabled()) == ([], True)


def test_chosen_columns_do_not_outlive_their_headings(user, tmp_path):
    form = open_file(user.start(), tmp_path / "in.csv", HEADER.replace("notes", "Seen") + FILE)
    form.options.meanings[7].choose("notes")
    (tmp_path / "in.csv").write_text(HEADER.replace("2024-T3 (in),6061-T6", "6061-T6 (in),2024-T3") + FILE)
    user.click(form.read_again_button)
    assert (form.table.texts(1)["2024-T3"], form.save_button.isEnabled()) == ("0.699 in", True)


def test_a_sheet_is_chosen_and_an_answer_is_not_kept_for_the_next_file(user, tmp_path):
    form = open_file(user.start(), xlsx(tmp_path / "in.xlsx", change=second_sheet))
    assert (len(form.table.rows), form.save_button.isEnabled()) == (6, True)
    form.options.sheet.choose("Other")
    form.options.unit.choose("in")
    user.settle()
    assert (len(form.table.rows), form.save_button.isEnabled(), form.problem.isVisible()) == (3, True, False)
    QApplication.clipboard().setText((HEADER.replace(" (in)", "") + FILE).replace(",", "\t"))
    user.click(form.paste)
    assert ("needs its unit" in form.detail.text(), QApplication.focusWidget()) == (True, form.options.unit)


def test_a_sheet_for_each_bridge_is_previewed_imported_and_undone_as_one(user, tmp_path):
    other = [["Seen", "6061-T6 (mm)", "2024-T3 (mm)", "notes"], ["2025-06-30", 17.75, 16.46]]
    form = open_file(user.start(), workbook(tmp_path, {"B-1": [INCHES, *FIRST], "B-2": other}))
    assert [(remark.sheet, remark.row) for remark in form.remarks.rows if remark.is_problem] == [("B-2", 1)]
    form.options.meanings[0].choose("date")
    user.settle()
    shown = form.table.texts(2)
    assert [shown[key] for key in ("Sheet", "Row", "Outcome", "bridge", "2024-T3")] == [
        "B-2",
        "2",
        "New",
        "B-2",
        "0.648 in",
    ]
    user.click(form.save_button)
    assert [bridge["bridge"] for bridge in figures(user.window.state.workspace)] == ["B-1", "B-2"]
    user.menu("Undo an import")
    user.type("wrong file\n", user.form.signature.why)
    assert user.window.state.fleet.bridges == []


def test_a_problem_selects_its_row_on_its_own_sheet(user, tmp_path):
    sheets = {"B-1": [INCHES, *FIRST], "B-2": [INCHES, FIRST[0], ["2025-06-30", "reading", "long", 0.7]]}
    form = open_file(user.start(), workbook(tmp_path, sheets))
    shown = form.table.texts(form.table.current())
    assert [shown[key] for key in ("Sheet", "Row", "Outcome")] == ["B-2", "3", "Problem"]


def test_dates_that_are_numbers_are_asked_about_and_filled_names_are_shown(user, tmp_path):
    form = open_file(user.start(), tmp_path / "in.csv", HEADER + "B-1,250113,install,0.5,0.5\n,250630,,7/8,15/16\n")
    assert QApplication.focusWidget() is form.options.date_order
    form.options.date_order.choose("ymd")
    user.settle()
    assert [form.table.texts(1)[key] for key in ("bridge", "date", "2024-T3")] == ["B-1", "30 Jun 2025", "0.875 in"]


def test_an_import_can_be_cancelled_and_tried_again(user, monkeypatch, qtbot):
    QApplication.clipboard().setText(HEADER + FILE)
    user.start().menu("Paste readings")
    form, reached, released, start_change = user.form, threading.Event(), threading.Event(), importing.start_change

    def slowly(*arguments):
        reached.set()
        released.wait(30)
        return start_change(*arguments)

    monkeypatch.setattr(importing, "start_change", slowly)
    form.save_button.click()
    qtbot.waitUntil(reached.is_set)
    assert isinstance(user.form, JobDialog)
    user.form.job.cancel.click()
    released.set()
    user.settle()
    assert (form.problem.text(), user.window.state.workspace.bridges()) == ("Cancelled. Nothing was changed.", [])
    user.click(form.save_button)
    assert user.page.name.text() == "B-1"


@pytest.mark.parametrize(
    ("action", "name", "text"),
    [
        ("Report on this bridge", "out.pdf", "Fatigue life of B-1"),
        ("Report on the fleet", "out.pdf", "1 bridge in use"),
        ("Field sheet for this bridge", "out.pdf", "Field sheet for B-1"),
        ("Field sheet for the fleet", "out.pdf", "0.648 / 0.699"),
        ("Export readings", "out.csv", "B-1,2020-10-27,reading,0.648,0.699"),
        ("Save a blank template", "out.csv", "bridge,date,event"),
    ],
)
def test_files_are_written_from_the_menu(user, workspace, tmp_path, action, name, text):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    user.start().menu(action)
    path = tmp_path / name
    if path.suffix == ".pdf":
        user.save_as_pdf(path)
    else:
        user.pick(path)
    assert user.form.text() == f"Saved as {path}."
    assert not lacks(path, text) if path.suffix == ".pdf" else text in path.read_text("utf-8")


def test_a_merge_puts_its_conflicts_before_the_user(user, workspace, tmp_path):
    imported(workspace, FILE)
    other = Workspace(shutil.copy(workspace.database.path, tmp_path / "other.db"))
    for site, length in ((site_of(workspace), 0.69), (site_of(other), 0.72)):
        site.save(site.last._replace(al6061=length), "read again")
    user.start().menu("Merge another laptop")
    user.pick(other.database.path)
    for title in ("Preview of the merge", "Result of the merge"):
        assert user.form.windowTitle() == title
        user.click(user.form.save_button)
    user.click(user.form.save_button)
    assert "Choose one" in user.form.problem.text()
    user.click(user.form.cancel)
    assert user.page.cards.status.caption.text() == "Unsure: settle the conflict"

    user.click(next(b for b in user.page.warnings.findChildren(QPushButton) if b.isVisible()))
    form = user.form
    form.answers.button(next(i for i, option in enumerate(form.options) if "0.690" in option.text)).click()
    user.click(form.save_button)
    assert (user.form, site_of(workspace).last.al6061, user.window.bridges.detail.assessment.warnings) == (
        None,
        0.69,
        (),
    )

    user.menu("Merge another laptop")
    user.pick(workspace.database.path)
    assert "the database itself" in user.form.text()


def test_a_backup_is_made_and_restored(user, workspace, tmp_path):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    user.start().menu("Back up")
    user.pick(tmp_path / "stick")
    user.press(Qt.Key.Key_Escape)
    site.read(600, *FULL_LIFE)
    user.menu("Restore a backup")
    assert not user.form.save_button.isEnabled()
    user.click(user.form.other_file_button)
    user.pick(tmp_path / "stick.db")
    assert "lacks 1 change" in user.form.effect.text()
    user.click(user.form.save_button)
    assert user.page.cards.life.value.text() == "50 %"

    user.menu("Restore a backup")
    user.form.table.select_row(0)
    assert user.form.table.texts(0)["Reason for the backup"] == "before restore"
    user.click(user.form.save_button)
    assert user.page.cards.life.value.text() == "100 %"


@pytest.mark.parametrize("answer", [QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No])
def test_a_damaged_database_is_replaced_only_with_consent(user, workspace, answer):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    user.start()
    before, path = figures(workspace), workspace.database.path
    backups.take_daily(workspace.database)
    path.write_bytes(b"damaged")
    QTimer.singleShot(0, lambda: user.form.button(answer).click())
    if offer_recovery(user.window, str(path), "It is damaged."):
        assert (answer, figures(Workspace(path))) == (QMessageBox.StandardButton.Yes, before)
    else:
        assert (answer, path.read_bytes()) == (QMessageBox.StandardButton.No, b"damaged")
