"""The forms that void, restore or confirm an entry, and the one that shows the history of its changes."""

from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError
from fli_app.records.bridges import Bridge, Change, Entry, Pair
from fli_app.records.upkeep import Decision, Inspection, UpkeepRecord
from fli_app.services.assessment.record_warnings import DoubtedEntry, doubt_warnings
from fli_app.services.editing import changes, upkeep
from fli_app.services.presentation import wording
from fli_app.services.presentation.upkeep_wording import record_text
from fli_app.solver.flags import Flag
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

AnyEntry = Entry | UpkeepRecord


class _EntryForm(Form):
    """The base of the forms about one stored entry, which it describes in its first row."""

    def __init__(
        self, state: SharedState, parent: QWidget, bridge: Bridge, entry: AnyEntry, *, title: str, verb: str
    ) -> None:
        super().__init__(state, parent, f"{title} – {bridge.name}", verb)
        self._bridge = bridge
        self.rows.addRow(Label(self._entry_text(entry), wrap=True, scale=1))

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._bridge.id)

    def _entry_text(self, entry: AnyEntry) -> str:
        return record_text(entry, self._bridge.kind, self.units)

    def _save_version(self, entry: AnyEntry, reason: str) -> None:
        if isinstance(entry, UpkeepRecord):
            upkeep.save_version(self.state.workspace, entry, reason)
        else:
            changes.save_entry(self.state.workspace, self._bridge.id, entry, reason, self.units)


class VoidForm(_EntryForm):
    """Voids an entry, or restores a voided one."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge, entry: AnyEntry) -> None:
        verb = "Restore" if entry.voided else "Void"
        super().__init__(state, parent, bridge, entry, title=f"{verb} an entry", verb=verb)
        self._changed_entry = entry._replace(voided=not entry.voided)
        effect = "It will count again." if entry.voided else "It stays in the table, but no longer counts."
        if isinstance(entry, Pair):
            effect += " Readings go to the coupons that were on the bridge at their date."
        elif isinstance(entry, Inspection) and not entry.voided:
            effect += " Void only a mistake. A crack that was there is closed by a decision to repair it."
        elif isinstance(entry, Decision) and not entry.voided:
            effect += " Any decision that it replaced holds again. To change your mind, record a new decision."
        self.rows.addRow(Label(effect, muted=True, wrap=True))
        self.signature = Signature(self, reason_needed=not entry.voided or isinstance(entry, UpkeepRecord))
        self.signature.why.setFocus()

    def save(self) -> None:
        reason = self.signature.sign()
        self._save_version(self._changed_entry, reason)


class ConfirmForm(_EntryForm):
    """Records that someone has checked a doubted entry. That takes its warnings away, and changes no figure."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge, entry: DoubtedEntry, doubts: Flag) -> None:
        super().__init__(state, parent, bridge, entry, title="Confirm an entry", verb="It is right")
        self._entry = entry
        self._doubts = doubts
        for warning in doubt_warnings([(entry, doubts)], bridge.kind):
            self.rows.addRow(Label(warning.message, wrap=True))
        self.rows.addRow(Label("Confirming takes the warning away. It does not change Life consumed.", muted=True))
        self.signature = Signature(self, hint="what you checked")
        self.signature.why.setFocus()

    def save(self) -> None:
        codes = [flag.code for flag in self._doubts]
        changes.confirm(self.state.workspace, self._entry, codes, self.signature.sign())


class _Revision(NamedTuple):
    """An entry as it once was, and the change that made it so."""

    change: Change
    entry: AnyEntry


class EntryHistoryForm(_EntryForm):
    """Lists an entry's revisions, the latest first. Going back to one stores its values as one more correction."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge, entry: AnyEntry) -> None:
        super().__init__(state, parent, bridge, entry, title="History of an entry", verb="Go back to this version")
        self._entry = entry
        revisions = [_Revision(change, record) for change, record in state.workspace.revisions(entry)]
        self.table = TableView("Versions")
        self.table.fill(self._columns(), revisions[::-1])
        self.rows.addRow(self.table)
        self.signature = Signature(self, hint="needed only to go back", reason_needed=True)
        self.resize(980, 360)
        self.table.setFocus()

    def _columns(self) -> list[TableColumn]:
        def when(revision: _Revision) -> str:
            return wording.change_time(revision.change)

        def who(revision: _Revision) -> str:
            return revision.change.author

        def what(revision: _Revision) -> str:
            return revision.change.action

        def why(revision: _Revision) -> str:
            return revision.change.reason

        def values(revision: _Revision) -> str:
            return self._entry_text(revision.entry)

        return [
            TableColumn("When", when),
            TableColumn("Who", who),
            TableColumn("What", what),
            TableColumn("Why", why),
            TableColumn("Values", values),
        ]

    def save(self) -> None:
        chosen: _Revision | None = self.table.current()
        if chosen is None:
            raise FliError("Choose the version to go back to.")
        restored = chosen.entry._replace(revision=self._entry.revision)  # so that it supersedes the current one
        reason = self.signature.sign()
        self._save_version(restored, reason)
