"""The form that edits a bridge type, or adds one."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPlainTextEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.units import PERCENT, TONS, Unit
from fli_app.records.bridges import BRIDGE, BridgeType
from fli_app.records.shipped import steel_locations
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.changes import REASON_NEEDED
from fli_app.services.editing.type_effects import effects_of_edit
from fli_app.services.presentation import wording
from fli_app.services.presentation.type_wording import type_notes
from fli_app.solver.calibration import standard_calibration
from fli_app.solver.damage import COUPON_MODULUS, LifeModel, Location
from fli_app.solver.life import safe_exponents
from fli_app.ui.bridges.action_titles_form import ActionTitlesForm
from fli_app.ui.bridges.location_form import CurveFields, LocationForm
from fli_app.ui.bridges.member_fields import MemberFields
from fli_app.ui.bridges.tall_form import TallForm
from fli_app.ui.bridges.type_review_forms import TypeHistoryForm, ask_to_agree
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField, FieldError, QuantityField
from fli_app.ui.widgets.form import Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label, ask_to_confirm

_NEW_TYPE_ID = ""


class TypeForm(TallForm):
    """Edits the life model and the critical locations of any bridge type, starting with the one that has this id.

    An edit is stored only once the user has seen what it does to the type's bridges, and has agreed.
    """

    def __init__(self, state: SharedState, parent: QWidget, type_id: str) -> None:
        super().__init__(state, parent, "Bridge types")
        self._types_by_id = {bridge_type.id: bridge_type for bridge_type in state.workspace.bridge_types()}
        self._locations: list[Location] = []
        self._action_titles: tuple[tuple[str, str], ...] = ()

        self._add_type_fields(type_id)
        self.curve = CurveFields(self, with_knee=False)
        self._add_vehicle_fields()
        self.member = MemberFields(self)
        self._add_inspection_fields()
        self.signature = Signature(self, hint="why the type is changed")
        self._add_locations_and_notes()

        self.table.selected.connect(self._update_buttons)
        self.table.opened.connect(self._open_location_form)
        self.type_choice.currentIndexChanged.connect(self._switch_type)
        self.resize(1160, 520)
        self._display(self._types_by_id[self.type_choice.value()])
        self.type_choice.setFocus()

    def _add_type_fields(self, type_id: str) -> None:
        types = [(bridge_type.name, bridge_type.id) for bridge_type in self._types_by_id.values()]
        self.type_choice = ChoiceField([*types, ("A new type…", _NEW_TYPE_ID)], type_id)
        self.name = QLineEdit()
        self.history = button("History…", lambda: TypeHistoryForm(self.state, self, self._initial).open())
        type_row = QHBoxLayout()
        type_row.addWidget(self.type_choice, stretch=1)
        type_row.addWidget(self.history)
        self.type_choice.setAccessibleName("Type")
        self.rows.addRow("Type", type_row)
        self.rows.addRow("Name", self.name)

    def _add_vehicle_fields(self) -> None:
        self.reference_tons = QuantityField("The reference vehicle's weight", TONS, hint="causes the reference stress")
        self.heaviest = QuantityField("The heaviest usual vehicle's weight", TONS, hint="optional")
        self.load_class = QuantityField("The load class", TONS, hint="as the reference vehicle")
        self.rows.addRow("Reference vehicle", self.reference_tons)
        self.rows.addRow("Load class", self.load_class)
        self.rows.addRow("Heaviest usual vehicle", self.heaviest)

    def _add_inspection_fields(self) -> None:
        self.watch = QuantityField("The Watch threshold", PERCENT)
        self.review = QuantityField("The Review threshold", PERCENT)
        self.interval = QuantityField("The time between readings", Unit("days"), grouped=True)
        self.rows.addRow("Watch if life used may be", self.watch)
        self.rows.addRow("Review if life used may be", self.review)
        self.rows.addRow("Read the coupons every", self.interval)
        self.reword = button("Reword…", self._open_action_titles_form)
        self._reworded_count = Label(muted=True)
        action_row = QHBoxLayout()
        action_row.addWidget(self._reworded_count, stretch=1)
        action_row.addWidget(self.reword)
        self.rows.addRow("Wording of the actions", action_row)

    def _add_locations_and_notes(self) -> None:
        """Add the right half of the form."""
        self.table = TableView("Critical locations", "None: the life is that of the coupon site.")
        self.add = button("Add…", lambda: self._open_location_form(None))
        self.edit = button("Edit…", lambda: self._open_location_form(self.table.current()))
        self.remove = button("Remove", lambda: self._replace_location(old=self.table.current(), new=None))
        self.notes = QPlainTextEdit(tabChangesFocus=True)
        self.notes.setAccessibleName("Sources and notes")
        self._cautions = Label(muted=True, wrap=True)

        button_row = QHBoxLayout()
        for location_button in (self.add, self.edit, self.remove):
            button_row.addWidget(location_button)
        button_row.addStretch()
        side = QVBoxLayout()
        side.addWidget(Label("Critical locations: the worst one counts", scale=1))
        side.addWidget(self.table, stretch=2)
        side.addLayout(button_row)
        side.addWidget(Label("Sources and notes", scale=1))
        side.addWidget(self.notes, stretch=1)
        side.addWidget(self._cautions)
        self.body.addLayout(side, stretch=1)

    def accept(self) -> None:
        """Save, but ask first if a location has a steel S-N curve while the coupons are on aluminium.

        That is possible, but more often the member's material has been forgotten.
        """
        try:
            typed = self._typed_type()
            if self._is_edit(typed) and not self.signature.sign().strip():
                raise FieldError(REASON_NEEDED, self.signature.why)
        except FliError as error:
            self.refuse(error)
            return
        model = typed.model
        on_steel_curves = steel_locations(model)
        if on_steel_curves and model.has_aluminium_member and not self._aluminium_was_confirmed(model):
            question = (
                f"{on_steel_curves[0]} has a steel S-N curve, but the coupons are taken to be bolted to aluminium. Is "
                "that meant? If they are bolted to steel, cancel and choose Steel: otherwise bridges will have used "
                "far more of their life than shown."
            )
            ask_to_confirm(self, question, "They are on aluminium", self._accept_aluminium)
        else:
            self._review()

    def _aluminium_was_confirmed(self, model: LifeModel) -> bool:
        """Whether the type was already saved with this member stated, and with the same steel locations."""
        initial_model = self._initial.model
        return (
            model.member_modulus is not None
            and model.member_modulus == initial_model.member_modulus
            and steel_locations(model) == steel_locations(initial_model)
        )

    def _accept_aluminium(self) -> None:
        """Save with aluminium stated rather than assumed, so that the question is not asked again."""
        self.member.display(self.member.value() or COUPON_MODULUS)
        self._review()

    def _review(self) -> None:
        """Show what an edit would do, and save if the user agrees. A new type has no bridges, and is saved at once."""
        edited = self._typed_type()
        if not self._is_edit(edited):
            super().accept()
            return
        self.problem.hide()
        work = partial(effects_of_edit, self.state.workspace, edited, self.units)
        ask_to_agree(self, f"Save the edit of {self._initial.name}?", work, go_on=super().accept)

    def _is_edit(self, typed: BridgeType) -> bool:
        return bool(typed.id) and typed != self._initial

    def save(self) -> None:
        bridge_type = self._typed_type()
        is_new = not bridge_type.id
        if is_new or self._is_edit(bridge_type):
            save_type(self.state.workspace, bridge_type, self.signature.sign())

    def saved(self) -> None:
        self.state.reload()

    def _typed_type(self) -> BridgeType:
        model = replace(
            self._initial.model,
            curve=self.curve.value(),
            reference_vehicle_tons=self.reference_tons.optional(),
            watch_threshold=self.watch.value(),
            review_threshold=self.review.value(),
            reading_interval_days=int(self.interval.value()),
            locations=tuple(self._locations),
            heaviest_vehicle_tons=self.heaviest.optional(),
            member_modulus=self.member.value(),
            load_class_tons=self.load_class.optional(),
            action_titles=self._action_titles,
        )
        return self._initial._replace(name=self.name.text(), model=model, notes=self.notes.toPlainText().strip())

    def _switch_type(self) -> None:
        """Show the type that was chosen, unless edits would be lost. A new type starts from what is on show."""
        chosen_id = self.type_choice.value()
        if chosen_id == self._initial.id:
            return
        try:
            typed = self._typed_type()
            if chosen_id != _NEW_TYPE_ID and typed != self._initial:
                raise FliError("Save or cancel the changes to this type first.")
        except FliError as error:
            self.type_choice.choose(self._initial.id)
            self.refuse(error)
        else:
            self._display(self._types_by_id.get(chosen_id) or BridgeType(name="", model=typed.model))

    def _display(self, bridge_type: BridgeType) -> None:
        self._initial = bridge_type
        model = bridge_type.model
        self.problem.hide()
        self.name.setText(bridge_type.name)
        self.notes.setPlainText(bridge_type.notes)
        self.curve.display(model.curve)
        self.reference_tons.set_value(model.reference_vehicle_tons)
        self.heaviest.set_value(model.heaviest_vehicle_tons)
        self.load_class.set_value(model.load_class_tons)
        self.member.display(model.member_modulus)
        self.watch.set_value(model.watch_threshold)
        self.review.set_value(model.review_threshold)
        self.interval.set_value(model.reading_interval_days)
        self._cautions.setText(self._cautions_text(bridge_type))
        self._show_locations(list(model.locations))
        self._show_action_titles(model.action_titles)
        self.history.setEnabled(bool(bridge_type.id))

    def _cautions_text(self, bridge_type: BridgeType) -> str:
        sentences = []
        bridge_count = sum(
            bridge.type_id == bridge_type.id and bridge.kind == BRIDGE for bridge in self.state.fleet.bridges
        )
        if bridge_count:
            sentences.append(
                f"This is the type of {plural(bridge_count, 'bridge')}. Save first shows what would change."
            )
        if type_notes(bridge_type, self.units) != bridge_type.notes:
            sentences.append("These notes speak of values that have since been changed, and reports say so.")
        low, high = safe_exponents(standard_calibration())
        sentences.append(
            f"With an S-N exponent outside {low:g} to {high:g}, a bridge may have used more of its life than shown."
        )
        return " ".join(sentences)

    def _open_action_titles_form(self) -> None:
        ActionTitlesForm(self.state, self, self._action_titles, keep=self._show_action_titles).open()

    def _show_action_titles(self, action_titles: tuple[tuple[str, str], ...]) -> None:
        self._action_titles = action_titles
        self._reworded_count.setText(f"{len(action_titles)} reworded" if action_titles else "FLI's defaults")

    def _open_location_form(self, location: Location | None) -> None:
        """Open the form for this location, or for a new one."""
        try:
            coupon_site_curve = self.curve.value()
            member_modulus = self.member.value()
        except FliError as error:
            self.refuse(error)
            return
        keep = partial(self._replace_location, location)
        LocationForm(
            self.state, self, location, coupon_site_curve=coupon_site_curve, member_modulus=member_modulus, keep=keep
        ).open()

    def _replace_location(self, old: Location | None, new: Location | None) -> None:
        """Put `new` in the place of `old` in the list. Without `old` that adds one, and without `new` removes one."""
        if old:
            replaced = [new if location is old else location for location in self._locations]
        else:
            replaced = [*self._locations, new]
        locations = [location for location in replaced if location]
        LifeModel(self._initial.model.curve, locations=tuple(locations))  # refuses a name that is taken
        self._show_locations(locations)

    def _show_locations(self, locations: list[Location]) -> None:
        self._locations = locations
        columns = [
            TableColumn("Location", _location_name),
            TableColumn("Stress factor", _stress_factor_text, right=True),
            TableColumn("S-N curve", self._curve_text, max_width=160),
            TableColumn("Source of the factor", wording.source_text),
        ]
        self.table.fill(columns, locations)
        self._update_buttons()

    def _curve_text(self, location: Location) -> str:
        return wording.curve_text(location.curve, self.units) if location.curve else "As the coupon site"

    def _update_buttons(self) -> None:
        is_chosen = self.table.current() is not None
        self.edit.setEnabled(is_chosen)
        self.remove.setEnabled(is_chosen)


def _location_name(location: Location) -> str:
    return location.name


def _stress_factor_text(location: Location) -> str:
    return f"{location.stress_factor:g}"
