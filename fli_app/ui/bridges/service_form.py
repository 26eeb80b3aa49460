"""The form for service: use of a bridge that no coupons measured."""

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.units import PERCENT, TONS
from fli_app.records.bridges import Logbook, Service
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.assessment.record_warnings import unrecorded_gaps
from fli_app.services.editing import changes
from fli_app.solver.damage import LifeModel
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, CountField, DateField, QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label

# The ways in which service can be given.
_BY_STRESS = "stress"
_BY_WEIGHT = "weight"
_AS_SHARE = "share"


class ServiceForm(Form):
    """Corrects a record of service or, given none, adds one. A vehicle's weight is stored as its stress range."""

    def __init__(self, state: SharedState, parent: QWidget, logbook: Logbook, service: Service | None = None) -> None:
        title = "Correct unmeasured service" if service else "Record unmeasured service"
        super().__init__(state, parent, f"{title} – {logbook.bridge.name}")
        self._model: LifeModel = logbook.bridge_type.model
        self._initial = service or _blank_service(logbook)

        self.rows.addRow(Label("Enter only use that no coupons measured. If there was none, enter 0.", muted=True))
        self._add_date_fields(self._initial)
        self._add_way_choice(service)
        self._add_amount_fields(self._initial)
        self.notes = QLineEdit(self._initial.notes, placeholderText="how you know this use")
        self.rows.addRow("Notes", self.notes)
        self.signature = Signature(self, reason_needed=True) if service else None

        self.has_end_date.currentIndexChanged.connect(self._show_rows_in_use)
        self.way.currentIndexChanged.connect(self._show_rows_in_use)
        self._show_rows_in_use()
        self.has_end_date.setFocus()

    def _add_date_fields(self, service: Service) -> None:
        options = [("Before the first coupons", False), ("Up to a date", True)]
        self.has_end_date = ChoiceField(options, service.ended_on is not None)
        self.day = DateField(service.ended_on)
        self.rows.addRow("When", self.has_end_date)
        self.rows.addRow("Ended on", self.day)

    def _add_way_choice(self, stored: Service | None) -> None:
        ways = [("Crossings at a stress range", _BY_STRESS), ("A share of the life", _AS_SHARE)]
        if self._model.reference_vehicle_tons:
            ways.insert(0, ("Crossings by a vehicle", _BY_WEIGHT))
        stored_way = None
        if stored:
            stored_way = _BY_STRESS if stored.life_fraction is None else _AS_SHARE
        self.way = ChoiceField(ways, stored_way)
        self.rows.addRow("Given as", self.way)

    def _add_amount_fields(self, service: Service) -> None:
        self.crossings = CountField("The number of crossings", service.crossings)
        self.stress = QuantityField(
            "The stress range", self.units.stress, service.stress_range, hint="at the coupon site"
        )
        self.weight = QuantityField("The weight", TONS, self._model.reference_vehicle_tons)
        self.share = QuantityField("The share of life", PERCENT, service.life_fraction, hint="added at every location")
        self.rows.addRow("Crossings", self.crossings)
        self.rows.addRow("Stress range", self.stress)
        self.rows.addRow("Vehicle weight", self.weight)
        self.rows.addRow("Share of life", self.share)

    def save(self) -> None:
        service = self._typed_service()
        reason = self.signature.sign() if self.signature else ""
        changes.save_entry(self.state.workspace, service.bridge_id, service, reason, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._initial.bridge_id)
        self.state.status_message.emit("The service is saved.")

    def _typed_service(self) -> Service:
        ended_on = self.day.value() if self.has_end_date.value() else None
        service = self._initial._replace(ended_on=ended_on, notes=self.notes.text().strip())
        way = self.way.value()
        if way == _AS_SHARE:
            return service._replace(crossings=None, stress_range=None, life_fraction=self.share.value())
        crossings = self.crossings.value()
        stress_range = self.stress.value() if way == _BY_STRESS else self._model.vehicle_stress(self.weight.value())
        return service._replace(crossings=crossings, stress_range=stress_range, life_fraction=None)

    def _show_rows_in_use(self) -> None:
        way = self.way.value()
        self.rows.setRowVisible(self.day, self.has_end_date.value())
        self.rows.setRowVisible(self.crossings, way != _AS_SHARE)
        self.rows.setRowVisible(self.stress, way == _BY_STRESS)
        self.rows.setRowVisible(self.weight, way == _BY_WEIGHT)
        self.rows.setRowVisible(self.share, way == _AS_SHARE)


def _blank_service(logbook: Logbook) -> Service:
    """Service up to the end of the first unrecorded gap between pairs or, with no gap, before the first pair."""
    gaps = unrecorded_gaps(logbook, pair_histories_of(logbook))
    if not gaps:
        return Service(logbook.bridge.id)
    _, gap_end = gaps[0]
    return Service(logbook.bridge.id, ended_on=gap_end)
