"""Service that no coupons saw."""

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.units import PERCENT, TONS
from fli_app.records.bridges import Logbook, Service
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.assessment.bridge_warnings import unrecorded_gaps
from fli_app.services.editing import changes
from fli_app.solver.damage import LifeModel
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, CountField, DateField, QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label

_STRESS, _WEIGHT, _SHARE = "stress", "weight", "share"


class ServiceForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, book: Logbook, service: Service | None = None) -> None:
        super().__init__(state, parent, f"{'Correct' if service else 'Record'} service – {book.bridge.name}")
        self._model: LifeModel = book.bridge_type.model
        gaps = unrecorded_gaps(book, pair_histories_of(book))
        self._base = base = service or Service(book.bridge.id, gaps[0][1] if gaps else None)
        self.when = ChoiceField(
            [("Before the first coupons", False), ("Up to a date", True)], base.ended_on is not None
        )
        self.day = DateField(base.ended_on)
        ways = [("Crossings at a stress range", _STRESS), ("A share of the life", _SHARE)]
        if self._model.reference_vehicle_tons:
            ways.insert(0, ("Crossings by a vehicle", _WEIGHT))
        self.way = ChoiceField(ways, service and (_STRESS if service.life_fraction is None else _SHARE))
        self.crossings = CountField("The number of crossings", base.crossings)
        self.stress = QuantityField("The stress range", self.units.stress, base.stress_range, "at the coupon site")
        self.weight = QuantityField("The weight", TONS, self._model.reference_vehicle_tons)
        self.share = QuantityField("The share of life", PERCENT, base.life_fraction, "added at every location")
        self.notes = QLineEdit(base.notes, placeholderText="where the figure comes from")
        self.rows.addRow(Label("Enter only use that no coupons measured. If there was none, enter 0.", muted=True))
        for name, field in (
            ("When", self.when),
            ("Ended on", self.day),
            ("Given as", self.way),
            ("Crossings", self.crossings),
            ("Stress range", self.stress),
            ("Vehicle weight", self.weight),
            ("Share of life", self.share),
            ("Notes", self.notes),
        ):
            self.rows.addRow(name, field)
        self.signature = Signature(self, reason_needed=True) if service else None
        self.when.currentIndexChanged.connect(self._show_rows)
        self.way.currentIndexChanged.connect(self._show_rows)
        self._show_rows()
        self.when.setFocus()

    def save(self) -> None:
        day, way = self.day.value() if self.when.value() else None, self.way.value()
        service = self._base._replace(
            ended_on=day, crossings=None, stress_range=None, life_fraction=None, notes=self.notes.text().strip()
        )
        if way == _SHARE:
            service = service._replace(life_fraction=self.share.value())
        else:
            crossings = self.crossings.value()
            stress = self.stress.value() if way == _STRESS else self._model.vehicle_stress(self.weight.value())
            service = service._replace(crossings=crossings, stress_range=stress)
        reason = self.signature.sign() if self.signature else ""
        changes.save_entry(self.state.workspace, service.bridge_id, service, reason, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._base.bridge_id)
        self.state.said.emit("The service is saved.")

    def _show_rows(self) -> None:
        way = self.way.value()
        self.rows.setRowVisible(self.day, self.when.value())
        self.rows.setRowVisible(self.crossings, way != _SHARE)
        for field, its_way in ((self.stress, _STRESS), (self.weight, _WEIGHT), (self.share, _SHARE)):
            self.rows.setRowVisible(field, way == its_way)
