"""The Stress history, Forecast and Locations panes, under a bridge's plots."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from fli_app.charts.bridge import histogram
from fli_app.common.errors import FliError
from fli_app.common.units import TONS
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.editing.preview import what_if
from fli_app.services.presentation import wording
from fli_app.ui.bridges.type_form import TypeForm
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField, CountField, QuantityField
from fli_app.ui.widgets.table import TableView, text_columns
from fli_app.ui.widgets.text import Label

if TYPE_CHECKING:
    from fli_app.ui.plots.plot import Plot

# Headings for `wording.location_rows`. Those of the commands and the PDF, in `wording`, say "Stress ratio".
_LOCATION_COLUMNS = ("Location", "Life consumed", "Stress factor", "S-N curve")


class DetailPane(QWidget):
    """The base of the panes under a bridge's plots. A subclass puts its widgets into `row`."""

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self.state = state
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 4, 0, 0)

    def display(self, detail: BridgeDetail) -> None:
        raise NotImplementedError


class StressPane(DetailPane):
    """Lists the periods of a bridge's stress history, the latest first, beside their histogram."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.table = TableView("Stress history", "No period has grown both cracks enough to resolve a stress.")
        note = "The Crossings card takes one stress for the whole life, so it can differ from the sum of these."
        column = QVBoxLayout()
        column.addWidget(self.table, stretch=1)
        column.addWidget(Label(note, muted=True, wrap=True))
        self.row.addLayout(column, stretch=3)

    @cached_property
    def plot(self) -> Plot:
        """The histogram. It is built at its first use, because pyqtgraph is slow to import."""
        from fli_app.ui.plots.plot import Plot

        plot = Plot()
        self.row.addWidget(plot, stretch=2)
        return plot

    def display(self, detail: BridgeDetail) -> None:
        latest_first = wording.period_rows(detail, self.state.units)[::-1]
        self.table.fill(text_columns(wording.PERIOD_COLUMNS), latest_first)
        self.plot.draw(histogram(detail, self.state.units))


class ForecastPane(DetailPane):
    """Shows a bridge's forecast, and a what-if: the life consumed after more crossings at a chosen load."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._detail: BridgeDetail | None = None
        self.row.addLayout(self._build_forecast(), stretch=10)
        self.row.addLayout(self._build_what_if(), stretch=3)
        for field in (self.crossings, self.weight, self.stress):
            field.textChanged.connect(self._update_what_if)
        self.by_weight.currentIndexChanged.connect(self._update_what_if)

    def _build_forecast(self) -> QVBoxLayout:
        self.table = TableView("Forecast")
        self.basis = Label(muted=True, wrap=True)
        column = QVBoxLayout()
        column.addWidget(self.table, stretch=1)
        column.addWidget(self.basis)
        return column

    def _build_what_if(self) -> QVBoxLayout:
        self.crossings = CountField("The number of crossings", value=500)
        self.by_weight = ChoiceField()  # True for a load given as a vehicle's weight, False for a stress range
        self.weight = QuantityField("The weight", TONS, value=70)
        self.stress = QuantityField("The stress range", self.state.units.stress)
        self.answer = Label(wrap=True)
        column = QVBoxLayout()
        column.setSpacing(3)
        for widget in (
            Label("What if", scale=1),
            self.crossings,
            self.by_weight,
            self.weight,
            self.stress,
            self.answer,
        ):
            column.addWidget(widget)
        column.addStretch()
        return column

    def display(self, detail: BridgeDetail) -> None:
        self._detail = None  # so that no what-if is worked out while its fields are being set
        units = self.state.units
        in_field = detail.logbook.bridge.kind == BRIDGE
        self.table.empty_text = "A forecast needs a reading." if in_field else "A lab assembly has no forecast."
        self.table.fill(text_columns(wording.FORECAST_COLUMNS), wording.forecast_rows(detail.assessment))
        self.basis.setText(wording.forecast_basis(detail.assessment, units))

        model = detail.logbook.bridge_type.model
        load_options = [("more crossings at", False)]
        if model.reference_vehicle_tons is not None:
            load_options.insert(0, ("more crossings by", True))
        self.by_weight.offer(load_options, self.by_weight.value())
        if self.stress.unit != units.stress or not self.stress.text():
            self.stress.set_unit(units.stress, model.curve.reference_stress_range)
        self._detail = detail
        self._update_what_if()

    def _update_what_if(self) -> None:
        by_weight = bool(self.by_weight.value())
        self.weight.setVisible(by_weight)
        self.stress.setVisible(not by_weight)
        if self._detail is not None:
            self.answer.setText(self._what_if_text(self._detail, by_weight))

    def _what_if_text(self, detail: BridgeDetail, by_weight: bool) -> str:
        if detail.assessment.life is None:
            return "The life consumed so far is not known. Record a reading first."
        units = self.state.units
        model = detail.logbook.bridge_type.model
        try:
            stress_range = model.vehicle_stress(self.weight.value()) if by_weight else self.stress.value()
            assessment = what_if(detail.logbook, self.crossings.value(), stress_range, units)
        except FliError as error:
            return str(error)
        text = f"Life consumed would be {wording.life_with_band(assessment)}: {assessment.status.label}."
        if by_weight:
            text += f" That takes {units.stress.text(stress_range)}, in step with the weight."
        return text


class LocationsPane(DetailPane):
    """Lists the life consumed at each location, with a button to edit the bridge type that they belong to."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._type_id = ""
        self.table = TableView("Locations")
        self.edit = button("Edit the type…", self._edit_type)
        side = QVBoxLayout()
        side.addWidget(self.edit)
        side.addWidget(Label("The worst location governs. Locations belong to the bridge type.", muted=True, wrap=True))
        side.addStretch()
        self.row.addWidget(self.table, stretch=5)
        self.row.addLayout(side, stretch=1)

    def display(self, detail: BridgeDetail) -> None:
        self._type_id = detail.logbook.bridge_type.id
        self.table.fill(text_columns(_LOCATION_COLUMNS), wording.location_rows(detail, self.state.units))

    def _edit_type(self) -> None:
        TypeForm(self.state, self, self._type_id).open()
