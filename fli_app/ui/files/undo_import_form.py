"""The form in which the user chooses an import to undo."""

from functools import partial

from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError
from fli_app.services.presentation import wording
from fli_app.services.transfer.undo_import import PastImport, UndoneImport, undo_import
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import LongForm, Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label, abridged_message, message_box


class UndoImportForm(LongForm):
    """Lists the past imports, and voids the entries of the selected one. It asks for a reason."""

    def __init__(self, state: SharedState, parent: QWidget, imports: list[PastImport]) -> None:
        super().__init__(state, parent, "Undo an import", verb="Undo")
        self.table = TableView("Imports", empty="Nothing has been imported.")
        columns = [
            TableColumn("When", lambda past: wording.change_time(past.change)),
            TableColumn("Who", lambda past: past.change.author),
            TableColumn("Entries added", lambda past: f"{past.entries:,}", right=True),
            TableColumn("Not voided", lambda past: f"{past.standing:,}", right=True),
            TableColumn("Entries corrected", lambda past: f"{past.revised:,}", right=True),
            TableColumn("File", lambda past: past.change.reason),
        ]
        self.table.fill(columns, imports)
        self.table.select_row(0)
        self.rows.addRow(self.table)
        effect = (
            "Undoing voids the entries that the import added and reverses its corrections, so a bridge may then show "
            "less life used. Entries that someone has corrected since, and coupon pairs with later readings, are kept. "
            "If a later file held some of the same rows, those are voided too: import that file again."
        )
        self.rows.addRow(Label(effect, muted=True, wrap=True))
        self.signature = Signature(self, reason_needed=True)
        self.save_button.setEnabled(bool(imports))
        self.resize(760, 420)
        self.table.setFocus()

    def work(self) -> Work:
        chosen = self.table.current()
        if chosen is None:
            raise FliError("Choose the import to undo.")
        return partial(undo_import, self.state.workspace, chosen.change, self.signature.sign())

    def work_finished(self, result: UndoneImport) -> None:
        self.state.reload()
        self.state.status_message.emit(result.summary)
        if result.cautions:
            message_box(self.parentWidget(), abridged_message(result.summary, result.cautions)).open()
