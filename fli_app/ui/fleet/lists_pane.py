"""The Fleet tab's two tables: the bridges in use, and what there is to do."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from fli_app.common.units import Units
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.fleet.overview import NOTICE_DAYS, FleetRow
from fli_app.ui.fleet.columns import ACTION_COLUMN, DUE_COLUMN, TYPE_COLUMN, UNIT_COLUMN, bridge_columns, task_columns
from fli_app.ui.fleet.table import FleetTable
from fli_app.ui.widgets.text import Label

# Heights in pixels.
_LEAST_BRIDGES_HEIGHT = 110
_LEAST_TASKS_HEIGHT = 72
_USUAL_HEIGHTS = [600, 400]  # of the two parts, which keep this proportion


class ListsPane(QSplitter):
    """Shows the bridges above their tasks. The two tables never highlight different bridges."""

    highlighted = Signal()

    def __init__(self, buttons: Sequence[QPushButton]) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.table = FleetTable("Bridges in use", identity=lambda row: row.assessment.bridge.id)
        self.table.make_sortable(ACTION_COLUMN, Qt.SortOrder.DescendingOrder)
        self.table.setMinimumHeight(_LEAST_BRIDGES_HEIGHT)
        self.tasks = FleetTable(
            "To-do list",
            identity=lambda task: (task.assessment.bridge.id, task.reason),
            empty=f"Nothing is due in the next {NOTICE_DAYS} days.",
        )
        self.tasks.make_sortable(DUE_COLUMN, Qt.SortOrder.AscendingOrder)
        self.tasks.setMinimumHeight(_LEAST_TASKS_HEIGHT)

        heading_row = QHBoxLayout()
        heading_row.addWidget(Label(f"To do now and in the next {NOTICE_DAYS} days", scale=1, elide=True), stretch=1)
        for push_button in buttons:
            heading_row.addWidget(push_button)
        lower_part = QWidget()
        lower_column = QVBoxLayout(lower_part)
        lower_column.setContentsMargins(0, 0, 0, 0)
        lower_column.setSpacing(3)
        lower_column.addLayout(heading_row)
        lower_column.addWidget(self.tasks)
        self.addWidget(self.table)
        self.addWidget(lower_part)
        self.setSizes(_USUAL_HEIGHTS)

        self.table.selected.connect(self._announce_highlight)
        self.tasks.selected.connect(self._select_bridge_of_task)

    @property
    def current(self) -> Assessment | None:
        row: FleetRow | None = self.table.current()
        return row.assessment if row else None

    def show_bridges(self, rows: list[FleetRow], units: Units, *, with_unit: bool, with_type: bool) -> None:
        self.table.fill(bridge_columns(units), rows)
        self.table.setColumnHidden(UNIT_COLUMN, not with_unit)
        self.table.setColumnHidden(TYPE_COLUMN, not with_type)
        self._announce_highlight()

    def show_tasks(self, rows: list[FleetRow]) -> None:
        self.tasks.fill(task_columns(), [task for row in rows for task in row.tasks])
        self._announce_highlight()

    def _announce_highlight(self) -> None:
        """Emit `highlighted`, after deselecting another bridge's task."""
        task = self.tasks.current()
        assessment = self.current
        highlighted_id = assessment.bridge.id if assessment else None
        if task and task.assessment.bridge.id != highlighted_id:
            self.tasks.clearSelection()
        self.highlighted.emit()

    def _select_bridge_of_task(self) -> None:
        task = self.tasks.current()
        if task:
            self.table.select(task.assessment.bridge.id)
