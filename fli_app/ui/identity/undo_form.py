"""The form in which the user chooses a join, a parting or a move to undo."""

from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError
from fli_app.records.bridges import Change
from fli_app.services.identity import undoing
from fli_app.services.presentation import wording
from fli_app.ui.identity.outcome import show_outcome
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView


class UndoForm(Form):
    """Lists the joins, partings, markings and moves that still hold, and undoes the selected one."""

    def __init__(self, state: SharedState, parent: QWidget, changes: list[Change]) -> None:
        super().__init__(state, parent, "Undo a join, a parting or a move", verb="Undo")
        self.table = TableView("Changes", empty="No bridges are joined or told apart, and no entry has been moved.")
        columns = [
            TableColumn("When", wording.change_time),
            TableColumn("Who", lambda change: change.author),
            TableColumn("What", undoing.change_summary),
        ]
        self.table.fill(columns, changes)
        self.table.select_row(0)
        self.rows.addRow(self.table)
        self.signature = Signature(self, reason_needed=True)
        self.save_button.setEnabled(bool(changes))
        self.resize(860, 380)
        self.table.setFocus()

    def save(self) -> None:
        change: Change | None = self.table.current()
        if change is None:
            raise FliError("Choose the change to undo.")
        self._outcome = undoing.undo(self.state.workspace, change, self.signature.sign())

    def saved(self) -> None:
        show_outcome(self.state, self.parentWidget(), self._outcome)
