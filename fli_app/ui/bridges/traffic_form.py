"""The form that logs traffic: crossings that are known to have happened."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import TONS
from fli_app.records.bridges import BRIDGE, Entry, Logbook, LoggedTraffic
from fli_app.services.assessment.traffic_log import HEAVIEST_VEHICLE_NOTE
from fli_app.services.editing import changes
from fli_app.solver.damage import require_possible_weight
from fli_app.ui.bridges.preview_panel import OutcomePanel
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, CountField, DateField, FieldError, QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label

# The ways in which the load can be given.
_BY_WEIGHT = "weight"
_BY_STRESS = "stress"

_PURPOSE = (
    "Log crossings that you know of, above all the heavy ones. FLI uses the log or the coupons, whichever shows more "
    "life consumed. A heavy vehicle also raises the top of the likely range."
)


class HeaviestVehicleField:
    """The optional row of a reading that logs one crossing. It is shown where a weight can be turned into a stress."""

    def __init__(self, form: Form, logbook: Logbook) -> None:
        self._bridge_id = logbook.bridge.id
        self.weight = QuantityField("The heaviest vehicle's weight", TONS, hint="optional")
        form.rows.addRow("Heaviest vehicle since\nthe last reading", self.weight)
        is_usable = logbook.bridge.kind == BRIDGE and logbook.bridge_type.model.reference_vehicle_tons is not None
        form.rows.setRowVisible(self.weight, is_usable)

    def entries(self, day: date | None) -> list[Entry]:
        """The traffic to log: one crossing up to that day, or none without a weight or a day."""
        tons = self.weight.optional()
        if tons is None or day is None:
            return []
        try:
            require_possible_weight(tons, "The heaviest vehicle's weight")
        except FliError as error:
            raise FieldError(str(error), self.weight) from None
        return [
            LoggedTraffic(self._bridge_id, ended_on=day, crossings=1, vehicle_tons=tons, notes=HEAVIEST_VEHICLE_NOTE)
        ]


class TrafficForm(Form):
    """Corrects logged traffic or, given none, logs more. A panel shows what saving would give."""

    def __init__(
        self, state: SharedState, parent: QWidget, logbook: Logbook, traffic: LoggedTraffic | None = None
    ) -> None:
        title = "Correct traffic" if traffic else "Log traffic"
        super().__init__(state, parent, f"{title} – {logbook.bridge.name}")
        self._initial = traffic or LoggedTraffic(logbook.bridge.id, ended_on=date.today(), crossings=1)

        self.rows.addRow(Label(_PURPOSE, muted=True, wrap=True))
        self._add_load_fields(logbook, self._initial)
        self._add_crossing_fields(self._initial)
        self.signature = Signature(self, reason_needed=True) if traffic else None

        self.way.currentIndexChanged.connect(self._show_load_row)
        self._show_load_row()
        self.preview = OutcomePanel(self, logbook, self._drafts, prompt="Type the load to see the result.")
        self._load_field().setFocus()

    def _add_load_fields(self, logbook: Logbook, traffic: LoggedTraffic) -> None:
        ways = [("A stress range", _BY_STRESS)]
        if logbook.bridge_type.model.reference_vehicle_tons or traffic.vehicle_tons:
            ways.insert(0, ("A vehicle's weight", _BY_WEIGHT))
        self.way = ChoiceField(ways, _BY_WEIGHT if traffic.stress_range is None else _BY_STRESS)
        self.weight = QuantityField("The vehicle's weight", TONS, traffic.vehicle_tons, hint="1 tonne is 1.1 US tons")
        self.stress = QuantityField(
            "The stress range", self.units.stress, traffic.stress_range, hint="at the coupon site"
        )
        self.rows.addRow("Given as", self.way)
        self.rows.addRow("Vehicle weight", self.weight)
        self.rows.addRow("Stress range", self.stress)

    def _add_crossing_fields(self, traffic: LoggedTraffic) -> None:
        self.crossings = CountField("The number of crossings", traffic.crossings)
        self.day = DateField(traffic.ended_on)
        self.notes = QLineEdit(traffic.notes, placeholderText="such as the kind of vehicle")
        self.rows.addRow("Crossings", self.crossings)
        self.rows.addRow("Date of the last crossing", self.day)
        self.rows.addRow("Notes", self.notes)

    def save(self) -> None:
        traffic = self._typed_traffic()
        reason = self.signature.sign() if self.signature else ""
        changes.save_entry(self.state.workspace, traffic.bridge_id, traffic, reason, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._initial.bridge_id)
        self.state.status_message.emit("The traffic is logged.")

    def _typed_traffic(self) -> LoggedTraffic:
        by_weight = self.way.value() == _BY_WEIGHT
        return self._initial._replace(
            vehicle_tons=self.weight.value() if by_weight else None,
            stress_range=None if by_weight else self.stress.value(),
            crossings=self.crossings.value(),
            ended_on=self.day.value(),
            notes=self.notes.text().strip(),
        )

    def _drafts(self) -> list[Entry]:
        """The entries to preview: none while the load is blank."""
        return [self._typed_traffic()] if self._load_field().text().strip() else []

    def _load_field(self) -> QuantityField:
        """The field of the weight or that of the stress range, whichever is in use."""
        return self.weight if self.way.value() == _BY_WEIGHT else self.stress

    def _show_load_row(self) -> None:
        for field in (self.weight, self.stress):
            self.rows.setRowVisible(field, field is self._load_field())
