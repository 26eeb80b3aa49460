"""The form that parts two bridges which a merge or a join has made one."""

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.records.bridges import Bridge
from fli_app.services.identity import parting, wording
from fli_app.services.identity.parting import BridgeRecord
from fli_app.ui.identity.outcome import show_outcome
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView, TickDelegate
from fli_app.ui.widgets.text import Label


class PartForm(Form):
    """Lists the records that a bridge is made of. Those that the user ticks become a bridge of their own."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge, records: list[BridgeRecord]) -> None:
        super().__init__(state, parent, f"Part into two bridges – {bridge.name}", verb="Part")
        self._bridge = bridge
        self._records = records
        self._leaving_ids: set[str] = set()
        self.table = TableView("Records")
        self.table.setItemDelegateForColumn(0, TickDelegate(self.table))
        self.name = QLineEdit(placeholderText="such as its serial number")
        instruction = f"{quoted(bridge.name)} is made of these records. Tick those that belong to another bridge."
        effect = (
            "Each record takes the entries that were made on it, so Life consumed can fall on both bridges. You will "
            "be told of any entries that were made while they were one."
        )
        self.rows.addRow(Label(instruction, wrap=True))
        self.rows.addRow(self.table)
        self.rows.addRow(Label(effect, muted=True, wrap=True))
        self.rows.addRow("The other bridge's name", self.name)
        self.signature = Signature(self, reason_needed=True)
        self.table.toggled.connect(self._toggle)
        self._list_records()
        self.table.select_row(len(records) - 1)
        self.resize(900, 360)
        self.table.setFocus()

    def save(self) -> None:
        reason = self.signature.sign()
        self._outcome = parting.part(self.state.workspace, self._bridge.id, self._leaving_ids, self.name.text(), reason)

    def saved(self) -> None:
        show_outcome(self.state, self.parentWidget(), self._outcome)

    def _toggle(self, record: BridgeRecord) -> None:
        """Tick or untick a record. One that has a name of its own offers it for the other bridge."""
        self._leaving_ids ^= {record.id}
        has_own_name = name_key(record.name) != name_key(self._bridge.name)
        if record.id in self._leaving_ids and has_own_name and not self.name.isModified():
            self.name.setText(record.name)
        self._list_records()

    def _list_records(self) -> None:
        def column(index: int, title: str) -> TableColumn:
            return TableColumn(title, lambda record: wording.record_texts(record)[index])

        ticks = TableColumn("Other bridge", lambda _record: "", ticked=lambda record: record.id in self._leaving_ids)
        columns = [column(index, title) for index, title in enumerate(wording.RECORD_COLUMNS)]
        self.table.fill([ticks, *columns], self._records)
