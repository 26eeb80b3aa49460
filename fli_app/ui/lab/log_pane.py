"""One test: what it is, its readings, and their plot."""

from collections.abc import Callable
from functools import partial

from fli_app.charts.lab import lengths_chart
from fli_app.common.units import plural
from fli_app.records.lab import LabLog
from fli_app.services.lab import log_wording, stored_tests
from fli_app.services.lab.library import resting_on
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
    def __init__(self, state: SharedState, stored: Callable[[str], None]) -> None:
        super().__init__(state)
        self._stored = stored
        self.name, self.about, self.dispute = (
            Label(elide=True, scale=1.4),
            Label(muted=True, wrap=True),
            Label(wrap=True, alert=True),
        )
        self.edit, self.history = button("&Edit or add readings…", self.open_editor), button("Hi&story…", self._history)
        self.void = button("Void…", self._void)
        self.table, self.plot = TableView("Readings", "There are no readings yet. Edit the test to add them."), Plot()
        self.add_row((self.name, self.void, self.history, self.edit), (1, 0, 0, 0))
        self.add_row((self.about,))
        self.add_row((self.dispute,))
        self.add_row((self.table, self.plot), (1, 1), 1)
        self.table.opened.connect(lambda _: self.open_editor())

    def refresh(self) -> None:
        if (test := self.bench.current) is None:
            return
        units = self.state.units
        self.name.setText(log_wording.marked_name(test.log) + " (voided)" * test.voided)
        self.about.setText(log_wording.summary(test.log, units))
        self.dispute.setText(f"! {test.dispute}")
        self.dispute.setVisible(bool(test.dispute))
        self.edit.setEnabled(not test.in_conflict)
        count = len(self._to_void)
        self.void.setText("Restore…" if test.voided else f"Void {count:,} ticked…" if count > 1 else "Void…")
        cells, titles = log_wording.ReadingRows(test.log, units), log_wording.reading_columns(test.log, units)

        def column(index: int) -> TableColumn:
            return TableColumn(
                titles[index],
                lambda reading: cells(reading)[index],
                right=index < len(titles) - 1,
                colour=lambda reading: colours().named("life_used") if cells.flagged(reading) else None,
            )

        self.table.fill(list(map(column, range(len(titles)))), test.log.readings)
        self.plot.draw(lengths_chart([test.log], units))

    def open_editor(self, version: LabLog | None = None) -> None:
        if (test := self.bench.current) and (version or not test.in_conflict):
            LogForm(self.state, self, self._stored, test, version).open()

    @property
    def _to_void(self) -> list[StoredTest]:
        """The ticked ones, if the test on show is among them."""
        current, chosen = self.bench.current, self.bench.chosen
        return (
            []
            if current is None
            else chosen
            if any(test is current for test in chosen) and not current.voided
            else [current]
        )

    def _history(self) -> None:
        if test := self.bench.current:
            LogHistoryForm(self.state, self, test, self.open_editor).open()

    def _void(self) -> None:
        tests = self._to_void
        void, names = not tests[0].voided, tests[0].log.name if len(tests) == 1 else plural(len(tests), "test")
        text = f"Void {names}? The records are kept, and can be restored." if void else f"Restore {names}?"
        if void and (behind := resting_on(self.state.workspace, tests)):
            text += f" The calibration {', '.join(behind)} rests on this. If the test was wrong, withdraw that too."
        act = partial(stored_tests.set_voided, self.state.workspace, tests, void)
        ReasonForm(self.state, self, "Void" if void else "Restore", text, act, reason_needed=void).open()
