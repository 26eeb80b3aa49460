"""Editing a bridge type, or adding one."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPlainTextEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import PERCENT, TONS, Unit, plural
from fli_app.records.bridges import BridgeType
from fli_app.records.shipped import steel_sites
from fli_app.services.editing import changes
from fli_app.services.presentation import wording
from fli_app.solver.calibration import standard_calibration
from fli_app.solver.damage import COUPON_MODULUS, LifeModel, Location
from fli_app.solver.life import safe_exponents
from fli_app.ui.bridges.location_form import CurveFields, LocationForm
from fli_app.ui.bridges.member_fields import MemberFields
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label, ask


class TypeForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, type_id: str) -> None:
        super().__init__(state, parent, "Bridge types")
        self._types = {item.id: item for item in state.workspace.bridge_types()}
        self.which = ChoiceField(
            [*((item.name, item.id) for item in self._types.values()), ("A new type…", "")], type_id
        )
        self.name = QLineEdit()
        self.rows.addRow("Type", self.which)
        self.rows.addRow("Name", self.name)
        self.curve = CurveFields(self, bends=False)
        self.tons = QuantityField("The reference vehicle's weight", TONS, hint="optional; gives that stress")
        self.rows.addRow("Reference vehicle", self.tons)
        self.heaviest = QuantityField("The heaviest usual vehicle's weight", TONS, hint="optional")
        self.rows.addRow("Heaviest usual vehicle", self.heaviest)
        self.member = MemberFields(self)
        self.watch, self.review = (
            QuantityField("The Watch threshold", PERCENT),
            QuantityField("The Review threshold", PERCENT),
        )
        self.interval = QuantityField("The time between readings", Unit("days"), grouped=True)
        self.rows.addRow("Watch when the band reaches", self.watch)
        self.rows.addRow("Review when it reaches", self.review)
        self.rows.addRow("Read at least every", self.interval)
        self.signature = Signature(self, "optional")
        self._scope = Label(muted=True, wrap=True)

        self._locations: list[Location] = []
        self.table = TableView("Critical locations", "None: the life is that of the coupon site.")
        self.add = button("Add…", partial(self._edit, None))
        self.edit = button("Edit…", lambda: self._edit(self.table.current()))
        self.remove = button("Remove", lambda: self._keep(self.table.current(), None))
        self.notes = QPlainTextEdit(tabChangesFocus=True)
        self.notes.setAccessibleName("Sources and notes")
        actions, side = QHBoxLayout(), QVBoxLayout()
        for each in (self.add, self.edit, self.remove):
            actions.addWidget(each)
        actions.addStretch()
        side.addWidget(Label("Critical locations: the worst governs", scale=1))
        side.addWidget(self.table, 2)
        side.addLayout(actions)
        side.addWidget(Label("Sources and notes", scale=1))
        side.addWidget(self.notes, 1)
        side.addWidget(self._scope)
        self.body.addLayout(side, 1)
        self.table.selected.connect(self._enable)
        self.table.opened.connect(self._edit)
        self.which.currentIndexChanged.connect(self._switch)
        self.resize(1000, 440)
        self._display(self._types[self.which.value()])
        self.which.setFocus()

    def accept(self) -> None:
        """A steel S-N curve on an aluminium member is possible, but more often the member has been forgotten."""
        try:
            model = self._typed().model
        except FliError as error:
            self.refuse(error)
            return
        steel = steel_sites(model)
        was_asked = self._base.model.member_modulus == model.member_modulus and steel == steel_sites(self._base.model)
        if steel and model.has_aluminium_member and (model.member_modulus is None or not was_asked):
            question = (
                f"{steel[0]} has a steel S-N curve, but the coupons are taken to be bolted to aluminium. Is that "
                "meant? If they are bolted to steel, cancel and choose Steel: the life would read far too low."
            )
            ask(self, question, "They are on aluminium", self._accept_aluminium)
        else:
            super().accept()

    def _accept_aluminium(self) -> None:
        self.member.display(self.member.value() or COUPON_MODULUS)
        super().accept()

    def save(self) -> None:
        if (edited := self._typed()) != self._base or not edited.id:
            changes.save_type(self.state.workspace, edited, self.signature.sign())

    def saved(self) -> None:
        self.state.reload()

    def _typed(self) -> BridgeType:
        model = LifeModel(
            self.curve.value(),
            self.tons.optional(),
            self.watch.value(),
            self.review.value(),
            int(self.interval.value()),
            tuple(self._locations),
            self.heaviest.optional(),
            self.member.value(),
        )
        return self._base._replace(name=self.name.text(), model=model, notes=self.notes.toPlainText().strip())

    def _switch(self) -> None:
        """A new type starts from what is shown. Another type is shown only if nothing would be lost."""
        if self.which.value() == self._base.id:
            return
        try:
            typed = self._typed()
            if self.which.value() and typed != self._base:
                raise FliError("Save or cancel the changes to this type first.")
        except FliError as error:
            self.which.choose(self._base.id)
            self.refuse(error)
        else:
            self._display(self._types.get(self.which.value()) or BridgeType("", typed.model))

    def _display(self, bridge_type: BridgeType) -> None:
        self._base, model = bridge_type, bridge_type.model
        self.problem.hide()
        self.name.setText(bridge_type.name)
        self.notes.setPlainText(bridge_type.notes)
        self.curve.display(model.curve)
        self.tons.set_value(model.reference_vehicle_tons)
        self.heaviest.set_value(model.heaviest_vehicle_tons)
        self.member.display(model.member_modulus)
        self.watch.set_value(model.watch_threshold)
        self.review.set_value(model.review_threshold)
        self.interval.set_value(model.reading_interval_days)
        count = sum(bridge.type_id == bridge_type.id for bridge in self.state.fleet.bridges)
        low, high = safe_exponents(standard_calibration())
        self._scope.setText(
            f"Saving changes the figures of {plural(count, 'bridge')}. " * bool(count)
            + f"Under mixed traffic, an exponent outside {low:g} to {high:g} can make a figure too low."
        )
        self._list(list(model.locations))

    def _edit(self, location: Location | None) -> None:
        try:
            usual = self.curve.value()
        except FliError as error:
            self.refuse(error)
            return
        LocationForm(self.state, self, location, usual, partial(self._keep, location)).open()

    def _keep(self, old: Location | None, new: Location | None) -> None:
        places = [new if each is old else each for each in self._locations] if old else [*self._locations, new]
        locations = [each for each in places if each]
        LifeModel(self._base.model.curve, locations=tuple(locations))  # refuses a name that is taken
        self._list(locations)

    def _list(self, locations: list[Location]) -> None:
        self._locations = locations
        columns = [
            TableColumn("Location", lambda each: each.name),
            TableColumn("Stress factor", lambda each: f"{each.stress_factor:g}", right=True),
            TableColumn(
                "S-N curve",
                lambda each: wording.curve_text(each.curve, self.units) if each.curve else "As the coupon site",
            ),
        ]
        self.table.fill(columns, locations)
        self._enable()

    def _enable(self) -> None:
        for each in (self.edit, self.remove):
            each.setEnabled(self.table.current() is not None)
