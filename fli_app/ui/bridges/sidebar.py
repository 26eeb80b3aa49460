"""The list of bridges at the left of the Bridges tab."""

from typing import NamedTuple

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

_NAME_COLUMN = 0
_STATUS_COLUMN = 1


class _Listing(NamedTuple):
    """All that decides which bridges are listed."""

    bridges: list[Bridge]
    search_key: str
    with_retired: bool

    def matching_bridges(self) -> list[Bridge]:
        bridges = [bridge for bridge in self.bridges if self.with_retired or not bridge.retired]
        if self.search_key:
            return [bridge for bridge in bridges if self.search_key in search_text(bridge)]
        return bridges


class BridgeSidebar(QWidget):
    """Lists the bridges with a search field. Each one's status appears as the fleet is assessed."""

    chosen = Signal(str)  # the id of the bridge that the user has picked

    def __init__(self, state: SharedState, add_action: QAction) -> None:
        super().__init__()
        self._fleet = state.fleet
        self._current_id = ""
        self._listing: _Listing | None = None
        self.search = SearchField()
        self._build_table()
        self.retired = QCheckBox("Show retired")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.search, self.table, self.retired, ActionButton(add_action)):
            layout.addWidget(widget)

        self.search.textChanged.connect(self._refresh)
        self.search.lead_to(self.table)
        self.retired.toggled.connect(self._refresh)
        self.table.selected.connect(self._announce_choice)
        self._fleet.changed.connect(self._refresh)

    def _build_table(self) -> None:
        self.table = TableView("Bridges", identity=_bridge_id)
        self.table.setAlternatingRowColors(False)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(False)
        self._columns = [
            TableColumn("Bridge", _bridge_name, icon=self._status_icon, tip=self._tooltip),
            TableColumn("Status", self._status_text, right=True, colour=self._status_colour, tip=self._tooltip),
        ]
        self.table.fill(self._columns, [])

    def point_at(self, bridge: Bridge) -> None:
        """Select a bridge without emitting `chosen`, lifting any filter that hides it."""
        self._current_id = bridge.id
        if name_key(self.search.text()) not in search_text(bridge):
            self.search.clear()
        if bridge.retired:
            self.retired.setChecked(True)
        self.table.select(bridge.id)

    def _refresh(self) -> None:
        """Repaint the statuses. The table is filled again only if other bridges are to be listed."""
        listing = _Listing(self._fleet.bridges, name_key(self.search.text()), self.retired.isChecked())
        if listing != self._listing:
            self._listing = listing
            self._fill_table(listing)
        self.table.viewport().update()

    def _fill_table(self, listing: _Listing) -> None:
        self.table.empty_text = "No bridge matches." if listing.bridges else ""
        self.table.fill(self._columns, listing.matching_bridges())
        self.table.horizontalHeader().setSectionResizeMode(_NAME_COLUMN, QHeaderView.ResizeMode.Stretch)
        self.table.setColumnWidth(_STATUS_COLUMN, self.fontMetrics().horizontalAdvance("! In service") + 20)
        self.table.select(self._current_id)
        self.retired.setVisible(any(bridge.retired for bridge in listing.bridges))

    def _announce_choice(self) -> None:
        bridge: Bridge | None = self.table.current()
        if bridge and bridge.id != self._current_id:
            self.chosen.emit(bridge.id)

    def _assessment_of(self, bridge: Bridge) -> Assessment | None:
        """The bridge's assessment, or None until the assessment of the fleet has reached it."""
        row = self._fleet.rows.get(bridge.id)
        return row.assessment if row else None

    def _status_icon(self, bridge: Bridge) -> QIcon:
        assessment = self._assessment_of(bridge)
        return status_icon(assessment.status if assessment else "no_data")

    def _status_text(self, bridge: Bridge) -> str:
        if bridge.retired:
            return "Retired"
        if bridge.kind != BRIDGE:
            return "Lab test"
        assessment = self._assessment_of(bridge)
        if not assessment:
            return "…"
        if assessment.needs_attention:
            return f"! {assessment.status.label}"
        return assessment.status.label

    def _status_colour(self, bridge: Bridge) -> QColor:
        assessment = self._assessment_of(bridge)
        if assessment and assessment.needs_attention and bridge.kind == BRIDGE:
            return colours().named("life_used")
        return colours().named("muted")

    def _tooltip(self, bridge: Bridge) -> str:
        lines = [wording.marked_name(bridge)]
        assessment = self._assessment_of(bridge)
        if assessment:
            lines.append(wording.life_with_band(assessment))
            lines += [warning.message for warning in assessment.warnings]
        return "\n".join(lines)


def _bridge_id(bridge: Bridge) -> str:
    return bridge.id


def _bridge_name(bridge: Bridge) -> str:
    return bridge.name
