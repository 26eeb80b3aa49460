"""The Calibrations pane: the calibrations and the saved materials, each with what it rests on."""

from functools import partial
from pathlib import Path

from fli_app.common.progress import Progress
from fli_app.reports.certificate import write_certificate
from fli_app.services.editing import calibrations
from fli_app.services.editing.calibrations import StoredCalibration
from fli_app.services.lab import library, materials
from fli_app.services.lab.library import LibraryEntry
from fli_app.ui.files.printing import preview_report
from fli_app.ui.lab.pane import LabPane
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.form import ReasonForm
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import message_box


class LibraryPane(LabPane):
    """Lists the library and describes the chosen entry. One that did not come with FLI can be withdrawn."""

    needs_a_test = False

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.table = TableView("Calibrations and materials", identity=_entry_key)
        self.page = TextPage("Details of the chosen calibration or material", margin=10)
        self.table.setMinimumSize(340, 110)
        self.page.setMinimumSize(420, 200)
        self.certificate = button("&Certificate (PDF)…", self.save_certificate)
        self.withdraw = button("&Withdraw…", self._withdraw_or_offer_again)
        self.add_row((self.table, self.page), shares=(2, 3), height=1)
        self.add_row((self.certificate, self.withdraw, None))
        self.table.selected.connect(self._describe_chosen_entry)

    def refresh(self) -> None:
        self.table.fill(_columns(), library.entries(self.state.workspace))
        if self.table.current() is None:
            self.table.select_row(0)
        self._describe_chosen_entry()

    def save_certificate(self) -> None:
        """Save the certificate of the chosen calibration, or else of the only one that has any."""
        released = [entry for entry in self.table.rows if entry.has_certificate]
        if len(released) == 1:
            self.table.select(released[0].key)
        entry: LibraryEntry | None = self.table.current()
        if not released:
            message_box(self, "No calibration has been released yet, so there is no certificate.").open()
        elif entry is None or not entry.has_certificate:
            message_box(self, "Choose a released calibration in the list, and press Certificate.").open()
        else:
            self._ask_where_to_save_certificate(entry)

    def _ask_where_to_save_certificate(self, entry: LibraryEntry) -> None:
        workspace = self.state.workspace
        units = self.state.units

        def write(path: Path, progress: Progress) -> None:
            write_certificate(workspace, entry.key, path, units, progress)

        preview_report(self.state, self, "Certificate", write, name=f"Certificate {entry.name}")

    def _describe_chosen_entry(self) -> None:
        entry: LibraryEntry | None = self.table.current()
        if entry:
            self.page.show_blocks(library.describe(entry, self.selection.tests, self.state.units))
            self.certificate.setEnabled(entry.has_certificate)
            self.withdraw.setEnabled(entry.can_be_withdrawn)
            self.withdraw.setText("Make &available again…" if entry.withdrawn else "&Withdraw…")

    def _withdraw_or_offer_again(self) -> None:
        entry: LibraryEntry = self.table.current()
        workspace = self.state.workspace
        withdraw = not entry.withdrawn
        if isinstance(entry.subject, StoredCalibration):
            act = partial(calibrations.set_withdrawn, workspace, entry.subject, withdraw)
            effect = "It can no longer be chosen for new coupons. Bridges that use it keep it, and show a warning."
        else:
            act = partial(materials.set_removed, workspace, entry.subject, withdraw)
            effect = "It can no longer be chosen in the Designer pane or the Models tab."
        verb = "Withdraw" if withdraw else "Make available again"
        text = f"{verb}: {entry.name}."
        if withdraw:
            text += f" {effect}"
        ReasonForm(self.state, self, verb=verb, text=text, act=act, reason_needed=withdraw).open()


def _entry_key(entry: LibraryEntry) -> str:
    return entry.key


def _columns() -> list[TableColumn]:
    def name(entry: LibraryEntry) -> str:
        return entry.name

    def kind(entry: LibraryEntry) -> str:
        return entry.kind

    def state(entry: LibraryEntry) -> str:
        return entry.state

    return [TableColumn("Name", name, max_width=200), TableColumn("Kind", kind), TableColumn("State", state)]
