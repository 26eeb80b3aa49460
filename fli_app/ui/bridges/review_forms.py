"""Voiding, restoring and confirming an entry, and the history of its changes."""

from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError
from fli_app.records.bridges import Bridge, Entry, Pair
from fli_app.services.assessment.bridge_warnings import Doubted, doubt_warnings
from fli_app.services.editing import changes
from fli_app.services.presentation import wording
from fli_app.solver.flags import Flag
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label


class _EntryForm(Form):
    def __init__(
        self, state: SharedState, parent: QWidget, bridge: Bridge, entry: Entry, title: str, verb: str
    ) -> None:
        super().__init__(state, parent, f"{title} – {bridge.name}", verb)
        self._bridge = bridge
        self.rows.addRow(Label(wording.entry_text(entry, bridge.kind, self.units), wrap=True, scale=1))

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._bridge.id)


class VoidForm(_EntryForm):
    """Voids an entry, or restores a voided one."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge, entry: Entry) -> None:
        verb = "Restore" if entry.voided else "Void"
        super().__init__(state, parent, bridge, entry, f"{verb} an entry", verb)
        self._entry = entry._replace(voided=not entry.voided)
        effect = "It will count again." if entry.voided else "It stays in the table, but no longer counts."
        if isinstance(entry, Pair):
            effect += " Readings go to the pair that was on the bridge at their date."
        self.rows.addRow(Label(effect, muted=True, wrap=True))
        self.signature = Signature(self, reason_needed=not entry.voided)
        self.signature.why.setFocus()

    def save(self) -> None:
        changes.save_entry(self.state.workspace, self._bridge.id, self._entry, self.signature.sign(), self.units)


class ConfirmForm(_EntryForm):
    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge, entry: Doubted, doubts: Flag) -> None:
        super().__init__(state, parent, bridge, entry, "Confirm an entry", "It is right")
        self._entry, self._doubts = entry, doubts
        for warning in doubt_warnings([(entry, doubts)], bridge.kind):
            self.rows.addRow(Label(warning.message, wrap=True))
        self.rows.addRow(Label("Confirming takes the warning away. It does not change the figure.", muted=True))
        self.signature = Signature(self, "what you checked")
        self.signature.why.setFocus()

    def save(self) -> None:
        changes.confirm(self.state.workspace, self._entry, [flag.code for flag in self._doubts], self.signature.sign())


class EntryHistoryForm(_EntryForm):
    """Going back stores the old values as one more correction."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge, entry: Entry) -> None:
        super().__init__(state, parent, bridge, entry, "History of an entry", "Go back to this version")
        self._entry = entry
        self.table = TableView("Versions")
        self.table.fill(
            [
                TableColumn("When", lambda row: wording.change_time(row[0])),
                TableColumn("Who", lambda row: row[0].author),
                TableColumn("What", lambda row: row[0].action),
                TableColumn("Why", lambda row: row[0].reason),
                TableColumn("Values", lambda row: wording.entry_text(row[1], bridge.kind, self.units)),
            ],
            state.workspace.revisions(entry)[::-1],
        )
        self.rows.addRow(self.table)
        self.signature = Signature(self, "needed only to go back", reason_needed=True)
        self.resize(980, 360)
        self.table.setFocus()

    def save(self) -> None:
        if (chosen := self.table.current()) is None:
            raise FliError("Choose the version to go back to.")
        earlier = chosen[1]._replace(revision=self._entry.revision)
        changes.save_entry(self.state.workspace, self._bridge.id, earlier, self.signature.sign(), self.units)
