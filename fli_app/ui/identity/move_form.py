"""The form that moves an entry to another bridge."""

from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.records.bridges import Entry, Logbook
from fli_app.services.identity import moving
from fli_app.services.presentation import wording
from fli_app.ui.identity.bridge_choice import other_bridge_field
from fli_app.ui.identity.outcome import show_outcome
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import make_check_box
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label


class MoveForm(Form):
    """Asks which bridge an entry belongs to, and whether a pair's readings go with it."""

    def __init__(self, state: SharedState, parent: QWidget, logbook: Logbook, entry: Entry) -> None:
        bridge = logbook.bridge
        super().__init__(state, parent, f"Move an entry – {bridge.name}", verb="Move")
        self._bridge = bridge
        self._entry = entry
        reading_count = len(moving.readings_of(logbook, entry))
        self.target = other_bridge_field(state, bridge)
        self.with_readings = make_check_box(f"Move its {plural(reading_count, 'reading')} too", True)
        self.rows.addRow(Label(wording.entry_text(entry, bridge.kind, self.units), wrap=True, scale=1))
        self.rows.addRow(Label("It will count on the other bridge, and stay in this table as voided.", muted=True))
        self.rows.addRow("Move to", self.target)
        if reading_count:
            self.rows.addRow(self.with_readings)
        self.signature = Signature(self, reason_needed=True)
        self.setMinimumWidth(640)
        self.adjustSize()
        self.grow_to_fit()
        self.target.setFocus()

    def save(self) -> None:
        target = self.target.value()
        if target is None:
            raise FliError("Choose the bridge to move it to.")
        self._outcome = moving.move_entry(
            self.state.workspace,
            self._entry,
            self._bridge.id,
            target.id,
            self.signature.sign(),
            with_readings=self.with_readings.isChecked(),
            units=self.units,
        )

    def saved(self) -> None:
        show_outcome(self.state, self.parentWidget(), self._outcome)
