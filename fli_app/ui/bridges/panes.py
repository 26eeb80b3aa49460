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
from fli_app.services.presentation import forecast_wording, wording
from fli_app.services.presentation.load_class import FATIGUE_ONLY, Load, WhatIfAnswer, what_if_answer
from fli_app.ui.bridges.type_form import TypeForm
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField, CountField, QuantityField
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.table import TableView, text_columns
from fli_app.ui.widgets.text import Label

if TYPE_CHECKING:
    from fli_app.ui.plots.plot import Plot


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
        self.row.addLayout(self._build_forecast(), stretch=4)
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
        self.weight = QuantityField("The weight", TONS)
        self.stress = QuantityField("The stress range", self.state.units.stress)
        self.caution = Label(wrap=True, alert=True)
        self.answer = Label(wrap=True)
        self.scope = Label(FATIGUE_ONLY, muted=True)
        self.by_weight.setAccessibleName("How the load is given")
        self.by_weight.setMinimumContentsLength(len("more crossings by"))

        heading = QHBoxLayout()
        heading.addWidget(Label("What if", scale=1))
        heading.addStretch()
        heading.addWidget(self.scope)
        question = QHBoxLayout()
        for field in (self.crossings, self.by_weight, self.weight, self.stress):
            question.addWidget(field)
        column = QVBoxLayout()
        column.setSpacing(3)
        column.addLayout(heading)
        column.addLayout(question)
        column.addWidget(self._build_answer(), stretch=1)
        return column

    def _build_answer(self) -> QWidget:
        """Put the caution above the answer, where both scroll if the pane is too low for them."""
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addWidget(self.caution)
        column.addWidget(self.answer)
        column.addStretch()
        scroller = scrolling(page)
        scroller.setMinimumHeight(2 * self.fontMetrics().height())
        return scroller

    def display(self, detail: BridgeDetail) -> None:
        self._detail = None  # so that no what-if is worked out while its fields are being set
        units = self.state.units
        in_field = detail.logbook.bridge.kind == BRIDGE
        self.table.empty_text = "A forecast needs a reading." if in_field else "A lab assembly has no forecast."
        self.table.fill(
            text_columns(forecast_wording.FORECAST_COLUMNS), forecast_wording.forecast_rows(detail.assessment)
        )
        self.basis.setText(forecast_wording.forecast_basis(detail.assessment, units))

        model = detail.logbook.model
        load_options = [("more crossings at" if in_field else "more cycles at", False)]
        if in_field and model.reference_vehicle_tons is not None:
            load_options.insert(0, ("more crossings by", True))
        self.by_weight.offer(load_options, self.by_weight.value())
        if not self.weight.text():
            self.weight.set_value(model.load_class)
        if self.stress.unit != units.stress or not self.stress.text():
            self.stress.set_unit(units.stress, model.curve.reference_stress_range)
        self._detail = detail
        self._update_what_if()

    def _update_what_if(self) -> None:
        by_weight = bool(self.by_weight.value())
        self.weight.setVisible(by_weight)
        self.stress.setVisible(not by_weight)
        if self._detail is None:
            return
        try:
            load = Load(vehicle_tons=self.weight.value()) if by_weight else Load(stress_range=self.stress.value())
            answer = what_if_answer(self._detail, self.crossings.value(), load, self.state.units)
        except FliError as error:
            answer = WhatIfAnswer(caution="", text=str(error))
        self.caution.setText(answer.caution)
        self.caution.setVisible(bool(answer.caution))
        self.answer.setText(answer.text)


class LocationsPane(DetailPane):
    """Lists the life consumed at each location, with a button to edit the bridge type that they belong to."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._type_id = ""
        self.note = Label(muted=True, wrap=True)
        self.table = TableView("Locations")
        self.edit = button("Edit the type…", self._edit_type)
        side = QVBoxLayout()
        side.addWidget(self.edit)
        side.addWidget(self.note)
        side.addStretch()
        self.row.addWidget(self.table, stretch=5)
        self.row.addLayout(side, stretch=1)

    def display(self, detail: BridgeDetail) -> None:
        self._type_id = detail.logbook.bridge_type.id
        if detail.logbook.bridge.kind == BRIDGE:
            self.note.setText("The worst location governs. Locations belong to the bridge type.")
        else:
            self.note.setText("A lab assembly has no critical locations.")
        self.table.fill(text_columns(wording.LOCATION_COLUMNS), wording.location_rows(detail, self.state.units))

    def _edit_type(self) -> None:
        TypeForm(self.state, self, self._type_id).open()
