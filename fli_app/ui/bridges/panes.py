"""The panes under a bridge's plots."""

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


class DetailPane(QWidget):
    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self.state = state
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 4, 0, 0)

    def display(self, detail: BridgeDetail) -> None:
        raise NotImplementedError


class StressPane(DetailPane):
    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.table = TableView("Stress history", "No period has grown both cracks enough to resolve a stress.")
        left = QVBoxLayout()
        left.addWidget(self.table, 1)
        note = "The Crossings card takes one stress for the whole life, so it can differ from the sum of these."
        left.addWidget(Label(note, muted=True, wrap=True))
        self.row.addLayout(left, 3)

    @cached_property
    def plot(self) -> Plot:
        from fli_app.ui.plots.plot import Plot

        self.row.addWidget(plot := Plot(), 2)
        return plot

    def display(self, detail: BridgeDetail) -> None:
        self.table.fill(text_columns(wording.PERIOD_COLUMNS), wording.period_rows(detail, self.state.units)[::-1])
        self.plot.draw(histogram(detail, self.state.units))


class ForecastPane(DetailPane):
    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._detail: BridgeDetail | None = None
        self.table = TableView("Forecast")
        left = QVBoxLayout()
        left.addWidget(self.table, 1)
        self.basis = Label(muted=True, wrap=True)
        left.addWidget(self.basis)
        self.crossings = CountField("The number of crossings", 500)
        self.by = ChoiceField()
        self.weight, self.stress = (
            QuantityField("The weight", TONS, 70),
            QuantityField("The stress range", state.units.stress),
        )
        self.answer = Label(wrap=True)
        right = QVBoxLayout()
        right.setSpacing(3)
        for widget in (Label("What if", scale=1), self.crossings, self.by, self.weight, self.stress, self.answer):
            right.addWidget(widget)
        right.addStretch()
        self.row.addLayout(left, 10)
        self.row.addLayout(right, 3)
        for field in (self.crossings, self.weight, self.stress):
            field.textChanged.connect(self._answer)
        self.by.currentIndexChanged.connect(self._answer)

    def display(self, detail: BridgeDetail) -> None:
        self._detail, model = None, detail.book.bridge_type.model
        in_field = detail.book.bridge.kind == BRIDGE
        self.table.empty_text = "A forecast needs a reading." if in_field else "A lab assembly has no forecast."
        self.table.fill(text_columns(wording.FORECAST_COLUMNS), wording.forecast_rows(detail.assessment))
        self.basis.setText(wording.forecast_basis(detail.assessment, self.state.units))
        ways = [("more crossings by", True), ("more crossings at", False)]
        self.by.offer(ways[model.reference_vehicle_tons is None :], self.by.value())
        if self.stress.unit != self.state.units.stress or not self.stress.text():
            self.stress.set_unit(self.state.units.stress, model.curve.reference_stress_range)
        self._detail = detail
        self._answer()

    def _answer(self) -> None:
        by_weight = bool(self.by.value())
        self.weight.setVisible(by_weight)
        self.stress.setVisible(not by_weight)
        if self._detail is None:
            return
        book, units = self._detail.book, self.state.units
        if self._detail.assessment.life is None:
            self.answer.setText("The life consumed so far is not known. Record a reading first.")
            return
        try:
            stress = book.bridge_type.model.vehicle_stress(self.weight.value()) if by_weight else self.stress.value()
            after = what_if(book, self.crossings.value(), stress, units)
        except FliError as error:
            self.answer.setText(str(error))
            return
        basis = f" That takes {units.stress.text(stress)}, in step with the weight." * by_weight
        self.answer.setText(f"Life consumed would be {wording.life_with_band(after)}: {after.status.label}.{basis}")


class LocationsPane(DetailPane):
    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._type_id = ""
        self.table = TableView("Locations")
        self.edit = button("Edit the type…", lambda: TypeForm(state, self, self._type_id).open())
        side = QVBoxLayout()
        side.addWidget(self.edit)
        side.addWidget(Label("The worst location governs. Locations belong to the bridge type.", muted=True, wrap=True))
        side.addStretch()
        self.row.addWidget(self.table, 5)
        self.row.addLayout(side, 1)

    def display(self, detail: BridgeDetail) -> None:
        self._type_id = detail.book.bridge_type.id
        self.table.fill(text_columns(wording.SITE_COLUMNS), wording.site_rows(detail, self.state.units))
