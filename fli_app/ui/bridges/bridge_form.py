"""The form that adds or edits a bridge."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.records.bridges import ASSEMBLY, BRIDGE, Bridge, Pair, Service
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.solver.calibration import usual_accuracy
from fli_app.ui.bridges.pair_form import PairFields
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, make_check_box
from fli_app.ui.widgets.form import Form


class BridgeForm(Form):
    """Edits a bridge or, given none, adds a bridge or lab assembly together with its first pair of coupons."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge | None = None) -> None:
        super().__init__(state, parent, "Edit the bridge" if bridge else "Add a bridge")
        self._bridge = bridge or Bridge(name="", type_id=standard_type().id)
        self._add_bridge_fields(self._bridge)
        if bridge is None:
            self._add_new_bridge_fields()
        self.name.setFocus()

    def _add_bridge_fields(self, bridge: Bridge) -> None:
        types = [(bridge_type.name, bridge_type.id) for bridge_type in self.state.workspace.bridge_types()]
        self.name = QLineEdit(bridge.name, placeholderText="such as its serial number")
        self.bridge_type = ChoiceField(types, bridge.type_id)
        self.unit = QLineEdit(bridge.unit, placeholderText="who holds it")
        self.notes = QLineEdit(bridge.notes)
        self.rows.addRow("Name", self.name)
        self.rows.addRow("Type", self.bridge_type)
        self.rows.addRow("Unit", self.unit)
        self.rows.addRow("Notes", self.notes)

    def _add_new_bridge_fields(self) -> None:
        """Add what is asked only once: the kind, the service before the coupons, and the first pair."""
        self.kind = ChoiceField([("A bridge, read by date", BRIDGE), ("A lab assembly, read by cycles", ASSEMBLY)])
        self.was_new = ChoiceField([("Unknown, or to be entered later", False), ("None: the bridge was new", True)])
        self.has_coupons = make_check_box("Coupons are installed", True)
        self.rows.addRow("This is", self.kind)
        self.rows.addRow("Service before coupons", self.was_new)
        self.rows.addRow(self.has_coupons)
        self.pair = PairFields(self, standard_pair("", date.today()))
        for field in self.pair.by_label.values():
            self.has_coupons.toggled.connect(field.setEnabled)
        self.kind.currentIndexChanged.connect(self._kind_changed)

    def save(self) -> None:
        bridge = self._bridge._replace(
            name=self.name.text(),
            type_id=self.bridge_type.value(),
            unit=self.unit.text(),
            notes=self.notes.text().strip(),
        )
        entries: list[Pair | Service] = []
        if not bridge.id:
            bridge = bridge._replace(kind=self.kind.value())
            if self.has_coupons.isChecked():
                entries.append(self.pair.value())
            if bridge.kind == BRIDGE and self.was_new.value():
                entries.append(Service(bridge_id="", life_fraction=0.0, notes="The bridge was new"))
        self._bridge = changes.save_bridge(self.state.workspace, bridge, entries, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._bridge.id)

    def _kind_changed(self) -> None:
        in_field = self.kind.value() == BRIDGE
        self.was_new.setEnabled(in_field)
        self.pair.accuracy.set_value(usual_accuracy(lab=not in_field))
