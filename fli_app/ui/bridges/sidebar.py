"""The list of bridges at the left of the Bridges tab."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon
from PySide6.QtWidgets import QCheckBox, QHeaderView, QVBoxLayout, QWidget

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.common.formatting import date_text
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, Bridge
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.reasons import Action, label_of
from fli_app.services.fleet.search import SEARCHED_FIELDS, Search
from fli_app.services.presentation import wording
from fli_app.ui.state import SharedState
from fli_app.ui.theme import action_icon, colours, status_icon
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.table import TableColumn, TableView

_NAME_COLUMN = 0
_READING_COLUMN = 1
_ACTION_COLUMN = 2
_READ_TODAY = "done"
_DUE = "due"


class BridgeSidebar(QWidget):
    """Lists the bridges with a search field. Each one's action appears as the fleet is assessed."""

    chosen = Signal(str)  # the id of the bridge that the user has picked
    listing_changed = Signal()  # other bridges are listed than before

    def __init__(self, state: SharedState, add_action: QAction) -> None:
        super().__init__()
        self._fleet = state.fleet
        self._current_id = ""
        self._listed: tuple[list[Bridge], list[Bridge]] | None = None  # all the bridges, and those in the table
        self._hidden_ids: set[str] = set()
        self.search = SearchField(by=SEARCHED_FIELDS)
        self._build_table()
        self.retired = QCheckBox("Show retired")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.search, self.table, self.retired, ActionButton(add_action)):
            layout.addWidget(widget)

        self.search.textChanged.connect(self._refresh)
        self.search.textEdited.connect(self._follow_filter)
        self.search.lead_to(self.table)
        self.retired.toggled.connect(self._refresh)
        self.retired.clicked.connect(self._follow_filter)
        self.table.selected.connect(self._announce_choice)
        self._fleet.changed.connect(self._refresh)

    def _build_table(self) -> None:
        self.table = TableView("Bridges", identity=_bridge_id)
        self.table.setAlternatingRowColors(False)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # the names of a fleet differ at their ends
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(False)
        self._columns = [
            TableColumn("Bridge", _bridge_name, icon=self._action_icon, tip=self._tooltip),
            TableColumn("Reading", self._reading_text, right=True, tip=self._tooltip),
            TableColumn("Action", self._action_text, right=True, colour=self._action_colour, tip=self._tooltip),
        ]
        self.table.fill(self._columns, [])

    def point_at(self, bridge: Bridge) -> None:
        """Select a bridge without emitting `chosen`, lifting any filter that hides it."""
        self._current_id = bridge.id
        if not self._is_found(bridge, Search(self.search.text())):
            self.search.clear()
        if bridge.retired:
            self.retired.setChecked(True)
        self.table.select(bridge.id)

    def hides(self, bridge_id: str) -> bool:
        """Whether the search, or the box for retired bridges, keeps this bridge off the list."""
        return bridge_id in self._hidden_ids

    def _follow_filter(self) -> None:
        """Choose the first bridge on the list, if the user has just hidden the chosen one."""
        self._refresh()
        if self.hides(self._current_id) and self.table.rows:
            self.table.select_row(0)

    def _is_found(self, bridge: Bridge, search: Search) -> bool:
        """A bridge is found by its coupons once the assessment of the fleet has reached it."""
        assessment = self._assessment_of(bridge)
        return search.finds(bridge, assessment.coupon_marks if assessment else ())

    def _refresh(self) -> None:
        """Repaint the actions. The table is filled again only if other bridges are to be listed."""
        all_bridges = self._fleet.bridges
        bridges = all_bridges if self.retired.isChecked() else [bridge for bridge in all_bridges if not bridge.retired]
        search = Search(self.search.text())
        if search:
            bridges = [bridge for bridge in bridges if self._is_found(bridge, search)]
        bridges = sorted(bridges, key=_is_lab_assembly)
        if (all_bridges, bridges) != self._listed:
            self._listed = (all_bridges, bridges)
            self._hidden_ids = {bridge.id for bridge in all_bridges} - {bridge.id for bridge in bridges}
            self._fill_table(all_bridges, bridges)
            self.listing_changed.emit()
        self.table.viewport().update()

    def _fill_table(self, all_bridges: list[Bridge], bridges: list[Bridge]) -> None:
        self.table.empty_text = "No bridge matches." if all_bridges else ""
        self.table.fill(self._columns, bridges)
        self.table.horizontalHeader().setSectionResizeMode(_NAME_COLUMN, QHeaderView.ResizeMode.Stretch)
        widest_label = max(self.fontMetrics().horizontalAdvance(label_of(code)) for code in ActionCode)
        self.table.setColumnWidth(_ACTION_COLUMN, widest_label + 16)
        self.table.setColumnWidth(_READING_COLUMN, self.fontMetrics().horizontalAdvance(_READ_TODAY) + 16)
        self.table.select(self._current_id)
        self.retired.setVisible(any(bridge.retired for bridge in all_bridges))

    def _announce_choice(self) -> None:
        bridge: Bridge | None = self.table.current()
        if bridge and bridge.id != self._current_id:
            self.chosen.emit(bridge.id)

    def _assessment_of(self, bridge: Bridge) -> Assessment | None:
        """The bridge's assessment, or None until the assessment of the fleet has reached it."""
        row = self._fleet.rows.get(bridge.id)
        return row.assessment if row else None

    def _action_of(self, bridge: Bridge) -> Action | None:
        assessment = self._assessment_of(bridge)
        return assessment.action if assessment else None

    def _action_icon(self, bridge: Bridge) -> QIcon:
        action = self._action_of(bridge)
        return action_icon(action.code) if action else status_icon("no_data")

    def _reading_text(self, bridge: Bridge) -> str:
        """Say whether a reading is due, or has been done today."""
        assessment = self._assessment_of(bridge)
        if assessment is None or not bridge.in_use:
            return ""
        if assessment.last_reading == assessment.today:
            return _READ_TODAY
        is_due = assessment.next_reading is not None and assessment.next_reading <= assessment.today
        return _DUE if is_due else ""

    def _action_text(self, bridge: Bridge) -> str:
        if bridge.retired:
            return "Retired"
        if bridge.kind != BRIDGE:
            return "Lab test"
        action = self._action_of(bridge)
        return action.label if action else "…"

    def _action_colour(self, bridge: Bridge) -> QColor:
        action = self._action_of(bridge)
        if action and action.code != ActionCode.NONE and not bridge.retired:
            return colours().named(ACTION_LOOKS[action.code].colour)
        return colours().named("muted")

    def _tooltip(self, bridge: Bridge) -> str:
        lines = [wording.marked_name(bridge)]
        assessment = self._assessment_of(bridge)
        if assessment and assessment.action:
            lines += [assessment.action.title, *(reason.text for reason in assessment.action.reasons)]
            lines.append(f"{assessment.status.label}: {wording.life_with_band(assessment)}")
            if assessment.last_reading:
                lines.append(f"Last read {date_text(assessment.last_reading)}")
        elif assessment:
            lines += [wording.life_with_band(assessment), *(warning.message for warning in assessment.warnings)]
        return "\n".join(lines)


def _bridge_id(bridge: Bridge) -> str:
    return bridge.id


def _is_lab_assembly(bridge: Bridge) -> bool:
    return bridge.kind != BRIDGE


def _bridge_name(bridge: Bridge) -> str:
    return bridge.name
