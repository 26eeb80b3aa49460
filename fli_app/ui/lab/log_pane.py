"""The Test log pane: what one test is, its readings, and their plot."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QColor

from fli_app.charts.lab import lengths_chart
from fli_app.common.formatting import plural
from fli_app.common.units import Units
from fli_app.records.lab import LabLog, Measurement
from fli_app.services.lab import log_wording, stored_tests
from fli_app.services.lab.library import calibrations_resting_on
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.lab.forms import LogHistoryForm
from fli_app.ui.lab.log_form import LogForm
from fli_app.ui.lab.pane import LabPane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.form import ReasonForm
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label


class LogPane(LabPane):
    """Shows the current test, with buttons to edit it, void it or see its history.

    `on_saved` is called with the test's id after an edit.
    """

    def __init__(self, state: SharedState, on_saved: Callable[[str], None]) -> None:
        super().__init__(state)
        self._on_saved = on_saved
        self.name = Label(elide=True, scale=1.4)
        self.void = button("Void test…", self._void_or_restore)
        self.history = button("Hi&story…", self._show_history)
        self.edit = button("&Edit or add readings…", self.open_editor)
        self.about = Label(muted=True, wrap=True)
        self.dispute = Label(wrap=True, alert=True)
        self.table = TableView("Readings", "There are no readings yet. Edit the test to add them.")
        self.plot = Plot()
        self.add_row((self.name, self.void, self.history, self.edit), shares=(1, 0, 0, 0))
        self.add_row((self.about,))
        self.add_row((self.dispute,))
        self.add_row((self.table, self.plot), shares=(1, 1), height=1)
        self.table.opened.connect(lambda _reading: self.open_editor())

    def refresh(self) -> None:
        test = self.selection.current
        if test is None:
            return
        units = self.state.units
        name = log_wording.marked_name(test.log)
        self.name.setText(f"{name} (voided)" if test.voided else name)
        self.about.setText(log_wording.summary(test.log, units))
        self.dispute.setText(f"! {test.dispute}")
        self.dispute.setVisible(bool(test.dispute))
        self.edit.setEnabled(not test.in_conflict)
        self.void.setText(self._void_button_text(test))
        self.table.fill(_reading_columns(test.log, units), test.log.readings)
        self.plot.draw(lengths_chart([test.log], units, self.selection.styles_of([test.log])))

    def open_editor(self, version: LabLog | None = None) -> None:
        """Open the form for the current test, or for an earlier `version` of it. A test in conflict needs a version."""
        test = self.selection.current
        if test and (version or not test.in_conflict):
            styles = self.selection.styles_of([test.log])
            LogForm(self.state, self, self._on_saved, test=test, version=version, styles=styles).open()

    def _show_history(self) -> None:
        test = self.selection.current
        if test:
            LogHistoryForm(self.state, self, test, self.open_editor).open()

    def _tests_to_void_or_restore(self) -> list[StoredTest]:
        """All ticked tests if the current one is among them and is not voided, and otherwise only the current one."""
        current = self.selection.current
        if current is None:
            return []
        is_chosen = any(test is current for test in self.selection.chosen)
        if is_chosen and not current.voided:
            return self.selection.chosen
        return [current]

    def _void_button_text(self, test: StoredTest) -> str:
        if test.voided:
            return "Restore test…"
        count = len(self._tests_to_void_or_restore())
        return f"Void {count:,} ticked tests…" if count > 1 else "Void test…"

    def _void_or_restore(self) -> None:
        workspace = self.state.workspace
        tests = self._tests_to_void_or_restore()
        void = not tests[0].voided
        subject = tests[0].log.name if len(tests) == 1 else plural(len(tests), "test")
        if void:
            verb = "Void"
            text = f"Void {subject}? The records are kept, and can be restored."
            calibration_names = calibrations_resting_on(workspace, tests)
            if calibration_names:
                listed = ", ".join(calibration_names)
                text += f" The calibration {listed} was made from this test. "
                text += "If the test was wrong, withdraw the calibration too."
        else:
            verb = "Restore"
            text = f"Restore {subject}?"
        act = partial(stored_tests.set_voided, workspace, tests, void)
        ReasonForm(self.state, self, verb=verb, text=text, act=act, reason_needed=void).open()


def _reading_columns(log: LabLog, units: Units) -> list[TableColumn]:
    """The columns of a test's readings: numbers, and last the notes. A flagged reading is in the colour of alarm."""
    cells_of = log_wording.ReadingRows(log, units)
    titles = log_wording.reading_columns(log, units)
    notes_index = len(titles) - 1

    def cell(index: int, reading: Measurement) -> str:
        return cells_of(reading)[index]

    def colour(reading: Measurement) -> QColor | None:
        return colours().named("life_used") if cells_of.flagged(reading) else None

    return [
        TableColumn(title, partial(cell, index), right=index < notes_index, colour=colour)
        for index, title in enumerate(titles)
    ]
