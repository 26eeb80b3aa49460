"""The list of bridges."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QColor, QIcon
from PySide6.QtWidgets import QCheckBox, QHeaderView, QVBoxLayout, QWidget

from fli_app.common.text import name_key
from fli_app.records.bridges import BRIDGE, Bridge
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.fleet.overview import search_text
from fli_app.services.presentation import wording
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours, status_icon
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.table import TableColumn, TableView


class BridgeSidebar(QWidget):
    chosen = Signal(str)

    def __init__(self, state: SharedState, add: QAction) -> None:
        super().__init__()
        self._fleet, self._current = state.fleet, ""
        self._listed: tuple[object, ...] = ()
        self.search = SearchField()
        self.table = TableView("Bridges", identity=lambda bridge: bridge.id)
        self.table.setAlternatingRowColors(False)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(False)
        self._columns = [
            TableColumn("Bridge", lambda bridge: bridge.name, icon=self._icon, tip=self._tip),
            TableColumn("Status", self._status, right=True, colour=self._colour, tip=self._tip),
        ]
        self.table.fill(self._columns, [])
        self.retired = QCheckBox("Show retired")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.search, self.table, self.retired, ActionButton(add)):
            layout.addWidget(widget)
        self.search.textChanged.connect(self._refresh)
        self.search.lead_to(self.table)
        self.retired.toggled.connect(self._refresh)
        self.table.selected.connect(self._announce)
        self._fleet.changed.connect(self._refresh)

    def point_at(self, bridge: Bridge) -> None:
        """Select a bridge without a signal, lifting any filter that hides it."""
        self._current = bridge.id
        if name_key(self.search.text()) not in search_text(bridge):
            self.search.clear()
        if bridge.retired:
            self.retired.setChecked(True)
        self.table.select(bridge.id)

    def _refresh(self) -> None:
        bridges, wanted, retired = self._fleet.bridges, name_key(self.search.text()), self.retired.isChecked()
        if self._listed != (bridges, wanted, retired):
            self._listed = (bridges, wanted, retired)
            shown = [b for b in bridges if (retired or not b.retired) and (not wanted or wanted in search_text(b))]
            self.table.empty_text = "No bridge matches." if bridges else ""
            self.table.fill(self._columns, shown)
            self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            self.table.setColumnWidth(1, self.fontMetrics().horizontalAdvance("! In service") + 20)
            self.table.select(self._current)
            self.retired.setVisible(any(bridge.retired for bridge in bridges))
        self.table.viewport().update()

    def _announce(self) -> None:
        if (bridge := self.table.current()) and bridge.id != self._current:
            self.chosen.emit(bridge.id)

    def _assessment(self, bridge: Bridge) -> Assessment | None:
        row = self._fleet.rows.get(bridge.id)
        return row.assessment if row else None

    def _icon(self, bridge: Bridge) -> QIcon:
        one = self._assessment(bridge)
        return status_icon(one.status if one else "no_data")

    def _status(self, bridge: Bridge) -> str:
        one = self._assessment(bridge)
        if bridge.retired or bridge.kind != BRIDGE:
            return "Retired" if bridge.retired else "Lab test"
        return "! " * one.needs_attention + one.status.label if one else "…"

    def _colour(self, bridge: Bridge) -> QColor:
        one = self._assessment(bridge)
        return colours().named("life_used" if one and one.needs_attention and bridge.kind == BRIDGE else "muted")

    def _tip(self, bridge: Bridge) -> str:
        one = self._assessment(bridge)
        lines = [wording.life_with_band(one), *(warning.message for warning in one.warnings)] if one else []
        return "\n".join([wording.marked_name(bridge), *lines])
