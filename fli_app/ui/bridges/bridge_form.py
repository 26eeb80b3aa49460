"""The form that adds or edits a bridge."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.records.bridges import ASSEMBLY, BRIDGE, Bridge, NameLike, Pair, Service
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.services.identity import joining, names
from fli_app.services.identity.outcome import Outcome
from fli_app.solver.calibration import usual_accuracy
from fli_app.ui.bridges.pair_form import PairFields
from fli_app.ui.identity.name_question import ask_whether_same
from fli_app.ui.identity.outcome import show_outcome
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, make_check_box
from fli_app.ui.widgets.form import Form


class BridgeForm(Form):
    """Edits a bridge or, given none, adds a bridge or lab assembly together with its first pair of coupons."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge | None = None) -> None:
        super().__init__(state, parent, "Edit the bridge" if bridge else "Add a bridge")
        self._bridge = bridge or Bridge(name="", type_id=standard_type().id)
        self._different_ids: set[str] = set()  # of the bridges with similar names that the user says this one is not
        self._add_bridge_fields(self._bridge)
        if bridge is None:
            self._add_new_bridge_fields()
        self.name.textChanged.connect(self._different_ids.clear)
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

    def accept(self) -> None:
        """Save, once the user has said of each bridge with a similar name that it is another."""
        try:
            matches = self._bridges_to_ask_about()
        except FliError as error:
            self.refuse(error)
            return
        if not matches:
            super().accept()
            return
        other = matches[0].bridge
        ask_whether_same(
            self,
            self.name.text().strip(),
            matches[0],
            is_new=not self._bridge.id,
            same=partial(self._is_the_same_as, other),
            another=partial(self._is_different_from, other),
        )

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
        for other_id in sorted(self._different_ids):
            joining.mark_different(self.state.workspace, self._bridge.id, other_id)

    def saved(self) -> None:
        if self._different_ids:  # which may have ended a warning on those bridges too
            self.state.reload()
        self.state.bridge_changed.emit(self._bridge.id)

    def _bridges_to_ask_about(self) -> list[NameLike]:
        kind = self._bridge.kind if self._bridge.id else self.kind.value()
        if kind != BRIDGE:
            return []
        matches = names.bridges_like(self.state.workspace, self.name.text(), own_id=self._bridge.id)
        return [match for match in matches if match.bridge.id not in self._different_ids]

    def _is_different_from(self, other: Bridge) -> None:
        self._different_ids.add(other.id)
        self.accept()

    def _is_the_same_as(self, other: Bridge) -> None:
        """Show that bridge instead of adding a new one. A bridge that was being renamed is joined to it."""
        outcome = Outcome(f"Nothing was added. This is {other.name}.", [other.id])
        if self._bridge.id:
            try:
                outcome = joining.join(self.state.workspace, other.id, self._bridge.id)
            except FliError as error:
                self.refuse(error)
                return
        self.reject()
        show_outcome(self.state, self.parentWidget(), outcome)

    def _kind_changed(self) -> None:
        in_field = self.kind.value() == BRIDGE
        self.was_new.setEnabled(in_field)
        self.pair.accuracy.set_value(usual_accuracy(lab=not in_field))
