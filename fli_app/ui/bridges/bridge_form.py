"""The form that adds or edits a bridge."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.records.bridges import ASSEMBLY, BRIDGE, Bridge, NameLike, Pair, Service
from fli_app.records.pair_histories import standard_pair
from fli_app.records.shipped import standard_type
from fli_app.services.editing import changes
from fli_app.services.editing.bridge_types import change_type_of_bridge
from fli_app.services.editing.type_effects import TypeEffects, effects_of_other_type
from fli_app.services.identity import joining, names
from fli_app.services.identity.outcome import Outcome
from fli_app.solver.calibration import usual_accuracy
from fli_app.ui.bridges.pair_form import PairFields
from fli_app.ui.bridges.tall_form import TallForm
from fli_app.ui.bridges.type_review_forms import ask_to_agree
from fli_app.ui.identity.name_question import ask_whether_same
from fli_app.ui.identity.outcome import show_outcome
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, make_check_box
from fli_app.ui.widgets.form import Signature


class BridgeForm(TallForm):
    """Edits a bridge or, given none, adds a bridge or lab assembly together with its first pair of coupons."""

    def __init__(self, state: SharedState, parent: QWidget, bridge: Bridge | None = None) -> None:
        super().__init__(state, parent, "Edit the bridge" if bridge else "Add a bridge")
        self.resize(540, 0)  # its height follows from its rows
        self._bridge = bridge or Bridge(name="", type_id=standard_type().id)
        self._different_ids: set[str] = set()  # of the bridges with similar names that the user says this one is not
        self._add_bridge_fields(self._bridge)
        if bridge is None:
            self._add_new_bridge_fields()
        else:
            self.signature = Signature(self, hint="why the type changes", reason_needed=True)
            self.bridge_type.currentIndexChanged.connect(self._show_signature)
            self._show_signature()
        self.name.textChanged.connect(self._different_ids.clear)
        self.name.setFocus()

    def _add_bridge_fields(self, bridge: Bridge) -> None:
        self._types_by_id = {bridge_type.id: bridge_type for bridge_type in self.state.workspace.bridge_types()}
        types = [(bridge_type.name, bridge_type.id) for bridge_type in self._types_by_id.values()]
        self.name = QLineEdit(bridge.name, placeholderText="such as its serial number")
        self.bridge_type = ChoiceField(types, bridge.type_id)
        self.unit = QLineEdit(bridge.unit, placeholderText="the unit that holds the bridge")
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
        self.rows.addRow("Kind", self.kind)
        self.rows.addRow("Use before the coupons", self.was_new)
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
            self._review()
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

    def _review(self) -> None:
        """Save. If the bridge gets another type, first show what that does to it, and wait for the user to agree."""
        if not self._has_other_type():
            super().accept()
            return
        try:
            self.signature.sign()
        except FliError as error:
            self.refuse(error)
            return
        other_type = self._types_by_id[self.bridge_type.value()]

        def work(_progress: Progress) -> TypeEffects:
            return effects_of_other_type(self.state.workspace, self._bridge.id, other_type.id, self.units)

        ask_to_agree(self, f"Give {self._bridge.name} the type {other_type.name}?", work, go_on=super().accept)

    def _has_other_type(self) -> bool:
        """Whether this is a stored bridge, and the chosen type is not its own."""
        return bool(self._bridge.id) and self.bridge_type.value() != self._bridge.type_id

    def _show_signature(self) -> None:
        for field in (self.signature.why, self.signature.who):
            self.rows.setRowVisible(field, self._has_other_type())
        self.grow_to_fit()

    def save(self) -> None:
        bridge = self._bridge._replace(
            name=self.name.text(),
            unit=self.unit.text(),
            notes=self.notes.text().strip(),
        )
        entries: list[Pair | Service] = []
        if not bridge.id:
            bridge = bridge._replace(kind=self.kind.value(), type_id=self.bridge_type.value())
            if self.has_coupons.isChecked():
                self.pair.serials.require_notice_seen()
                entries.append(self.pair.value())
            if bridge.kind == BRIDGE and self.was_new.value():
                entries.append(Service(bridge_id="", life_fraction=0.0, notes="The bridge was new"))
        has_other_type = self._has_other_type()
        if bridge != self._bridge or not has_other_type:
            self._bridge = changes.save_bridge(self.state.workspace, bridge, entries, self.units)
        if has_other_type:  # a change of its own, which has the reason
            reason = self.signature.sign()
            self._bridge = change_type_of_bridge(self.state.workspace, self._bridge, self.bridge_type.value(), reason)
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
