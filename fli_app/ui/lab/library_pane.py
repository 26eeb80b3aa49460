"""The calibrations and the saved materials, each with what it rests on."""

from functools import partial

from fli_app.services.editing import calibrations
from fli_app.services.editing.calibrations import StoredCalibration
from fli_app.services.lab import library, materials
from fli_app.services.lab.materials import LibraryMaterial
from fli_app.ui.lab.pane import LabPane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.form import ReasonForm
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView


class LibraryPane(LabPane):
    needs_a_test = False

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.table = TableView("Calibrations and materials", identity=lambda entry: entry.key)
        self.page, self.withdraw = TextPage("What it rests on", 10), button("&Withdraw…", self._withdraw)
        self.add_row((self.table, self.page), (2, 3), 1)
        self.add_row((self.withdraw, None))
        self.table.selected.connect(self._describe)

    def refresh(self) -> None:
        columns = [
            TableColumn("Name", lambda entry: entry.name, widest=220),
            TableColumn("Is", lambda entry: entry.kind),
            TableColumn("State", lambda entry: entry.state),
        ]
        self.table.fill(columns, library.entries(self.state.workspace))
        if self.table.current() is None:
            self.table.select_row(0)
        self._describe()

    def _describe(self) -> None:
        if entry := self.table.current():
            self.page.show_sections(library.describe(entry, self.bench.tests, self.state.units))
            self.withdraw.setEnabled(entry.own)
            self.withdraw.setText("Offer &again…" if entry.withdrawn else "&Withdraw…")

    def _withdraw(self) -> None:
        entry, workspace = self.table.current(), self.state.workspace
        subject: StoredCalibration | LibraryMaterial = entry.subject
        withdraw = not entry.withdrawn
        if isinstance(subject, StoredCalibration):
            act = partial(calibrations.set_withdrawn, workspace, subject, withdraw)
            effect = " New pairs are no longer offered it. Pairs that have it keep it, and show a warning."
        else:
            act, effect = partial(materials.set_removed, workspace, subject, withdraw), " It is no longer offered."
        verb = "Withdraw" if withdraw else "Offer again"
        ReasonForm(
            self.state, self, verb, f"{verb}: {entry.name}.{effect * withdraw}", act, reason_needed=withdraw
        ).open()
