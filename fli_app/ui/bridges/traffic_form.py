"""Logging crossings that are known to have happened."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import TONS
from fli_app.records.bridges import BRIDGE, Entry, Logbook, LoggedTraffic
from fli_app.services.assessment.traffic_log import WITH_READING
from fli_app.services.editing import changes
from fli_app.solver.damage import require_possible_weight
from fli_app.ui.bridges.preview_panel import OutcomePanel
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, CountField, DateField, FieldError, QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label

_WEIGHT, _STRESS = "weight", "stress"
_PURPOSE = (
    "Log crossings that you know of, above all the heavy ones. They are not added to what the coupons show. "
    "The figure is never lower than their sum, and a heavy vehicle raises the high end of the band."
)


class HeaviestVehicleField:
    """The optional row of a reading that logs one crossing. It is shown where a weight can be turned into a stress."""

    def __init__(self, form: Form, book: Logbook) -> None:
        self._bridge_id = book.bridge.id
        self.weight = QuantityField("The heaviest vehicle's weight", TONS, hint="optional")
        form.rows.addRow("Heaviest vehicle since\nthe last reading", self.weight)
        is_usable = book.bridge.kind == BRIDGE and book.bridge_type.model.reference_vehicle_tons is not None
        form.rows.setRowVisible(self.weight, is_usable)

    def entries(self, day: date | None) -> list[Entry]:
        """One crossing up to that day, or none if the field is empty."""
        tons = self.weight.optional()
        if tons is None or day is None:
            return []
        try:
            require_possible_weight(tons, "The heaviest vehicle's weight")
        except FliError as error:
            raise FieldError(str(error), self.weight) from None
        return [LoggedTraffic(self._bridge_id, day, 1, tons, notes=WITH_READING)]


class TrafficForm(Form):
    def __init__(
        self, state: SharedState, parent: QWidget, book: Logbook, traffic: LoggedTraffic | None = None
    ) -> None:
        super().__init__(state, parent, f"{'Correct' if traffic else 'Log'} traffic – {book.bridge.name}")
        self._base = base = traffic or LoggedTraffic(book.bridge.id, date.today(), 1)
        ways = [("A stress range", _STRESS)]
        if book.bridge_type.model.reference_vehicle_tons or base.vehicle_tons:
            ways.insert(0, ("A vehicle's weight", _WEIGHT))
        self.way = ChoiceField(ways, _WEIGHT if base.stress_range is None else _STRESS)
        self.weight = QuantityField("The vehicle's weight", TONS, base.vehicle_tons, "US tons: 1 tonne is 1.1")
        self.stress = QuantityField("The stress range", self.units.stress, base.stress_range, "at the coupon site")
        self.crossings = CountField("The number of crossings", base.crossings)
        self.day = DateField(base.ended_on)
        self.notes = QLineEdit(base.notes, placeholderText="such as the kind of vehicle")
        self.rows.addRow(Label(_PURPOSE, muted=True, wrap=True))
        for name, field in (
            ("Given as", self.way),
            ("Vehicle weight", self.weight),
            ("Stress range", self.stress),
            ("Crossings", self.crossings),
            ("On or up to", self.day),
            ("Notes", self.notes),
        ):
            self.rows.addRow(name, field)
        self.signature = Signature(self, reason_needed=True) if traffic else None
        self.way.currentIndexChanged.connect(self._show_rows)
        self._show_rows()
        self.preview = OutcomePanel(self, book, self._drafts, "Type the load to see the result.")
        self._load_field().setFocus()

    def save(self) -> None:
        traffic = self._traffic()
        reason = self.signature.sign() if self.signature else ""
        changes.save_entry(self.state.workspace, traffic.bridge_id, traffic, reason, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._base.bridge_id)
        self.state.said.emit("The traffic is logged.")

    def _traffic(self) -> LoggedTraffic:
        by_weight = self.way.value() == _WEIGHT
        return self._base._replace(
            vehicle_tons=self.weight.value() if by_weight else None,
            stress_range=None if by_weight else self.stress.value(),
            crossings=self.crossings.value(),
            ended_on=self.day.value(),
            notes=self.notes.text().strip(),
        )

    def _drafts(self) -> list[Entry]:
        return [self._traffic()] if self._load_field().text().strip() else []

    def _load_field(self) -> QuantityField:
        return self.weight if self.way.value() == _WEIGHT else self.stress

    def _show_rows(self) -> None:
        for field in (self.weight, self.stress):
            self.rows.setRowVisible(field, field is self._load_field())
