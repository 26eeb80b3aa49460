"""Adding or editing a bridge."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.records.bridges import ASSEMBLY, BRIDGE, Bridge, Pair, Service
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.solver.calibration import usual_accuracy
from fli_app.ui.bridges.pair_form import PairFields
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, tick
from fli_app.ui.widgets.form import Form


class BridgeForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge | None = None) -> None:
        super().__init__(state, parent, "Edit the bridge" if bridge else "Add a bridge")
        self._bridge = base = bridge or Bridge("", standard_type().id)
        self.name = QLineEdit(base.name, placeholderText="such as its serial number")
        self.bridge_type = ChoiceField([(item.name, item.id) for item in state.workspace.bridge_types()], base.type_id)
        self.unit, self.notes = QLineEdit(base.unit, placeholderText="who holds it"), QLineEdit(base.notes)
        for name, field in (
            ("Name", self.name),
            ("Type", self.bridge_type),
            ("Unit", self.unit),
            ("Notes", self.notes),
        ):
            self.rows.addRow(name, field)
        if bridge is None:
            self.kind = ChoiceField([("A bridge, read by date", BRIDGE), ("A lab assembly, read by cycles", ASSEMBLY)])
            self.earlier = ChoiceField([("Unknown, or to be entered later", False), ("None: the bridge was new", True)])
            self.has_coupons = tick("Coupons are installed", True)
            self.rows.addRow("This is", self.kind)
            self.rows.addRow("Service before coupons", self.earlier)
            self.rows.addRow(self.has_coupons)
            self.pair = PairFields(self, standard_pair("", date.today()))
            for edit in self.pair.named.values():
                self.has_coupons.toggled.connect(edit.setEnabled)
            self.kind.currentIndexChanged.connect(self._kind_changed)
        self.name.setFocus()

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
            if bridge.kind == BRIDGE and self.earlier.value():
                entries.append(Service("", life_fraction=0.0, notes="The bridge was new"))
        self._bridge = changes.save_bridge(self.state.workspace, bridge, entries, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._bridge.id)

    def _kind_changed(self) -> None:
        in_field = self.kind.value() == BRIDGE
        self.earlier.setEnabled(in_field)
        self.pair.accuracy.set_value(usual_accuracy(lab=not in_field))
