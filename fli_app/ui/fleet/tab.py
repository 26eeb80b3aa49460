"""The Fleet tab: every bridge in use, the worst first, and what there is to do."""

from datetime import date

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from fli_app.charts import fleet as charts
from fli_app.common.formatting import plural
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.fleet.overview import NOTICE_DAYS, FleetRow, FleetTask, action_counts
from fli_app.ui.fleet.columns import ACTION_COLUMN, DUE_COLUMN, TYPE_COLUMN, UNIT_COLUMN, bridge_columns, task_columns
from fli_app.ui.fleet.filters import Filters
from fli_app.ui.pane import Pane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.table import TableView
from fli_app.ui.widgets.text import Label

_TABLE_MINIMUM_WIDTH = 760
_MINIMUM_HEIGHT_PER_SHARE = 55


class FleetTab(QWidget):
    """Shows the bridges in use and their tasks, as two tables and two plots that follow the filters."""

    bridge_chosen = Signal(str)  # the id of a bridge to open
    highlighted = Signal()  # the highlight may have moved to another bridge, or to none

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state = state
        self._stale = True  # whether the fleet has changed while the tab was hidden
        self._in_use_count = 0
        self._assessed_rows: list[FleetRow] = []  # of the bridges in use, before filtering

        self.filters = Filters()
        self.summary = Label(elide=True, scale=1)
        self.progress = QProgressBar(format="%v of %m")
        self.progress.setMaximumWidth(220)
        self.cancel = button("Cancel", state.fleet.stop)
        self.resume = button("Assess again", state.reload)
        self.table = TableView("Fleet", identity=lambda row: row.assessment.bridge.id)
        self.table.make_sortable(ACTION_COLUMN, Qt.SortOrder.DescendingOrder)
        self.tasks = TableView(
            "To do",
            empty=f"Nothing is due in the next {NOTICE_DAYS} days.",
            identity=lambda task: (task.assessment.bridge.id, task.reason),
        )
        self.tasks.make_sortable(DUE_COLUMN, Qt.SortOrder.AscendingOrder)
        self.ranking = Plot()
        self.years = Plot()
        self.note = Label(muted=True, wrap=True)
        self._lay_out()

        self.filters.changed.connect(self._show_filtered_rows)
        self.filters.search.lead_to(self.table)
        self.table.selected.connect(self._announce_highlight)
        self.tasks.selected.connect(self._select_bridge_of_task)
        self.table.opened.connect(self._open_bridge)
        self.tasks.opened.connect(self._open_bridge)
        state.fleet.changed.connect(self._refresh)
        state.appearance_changed.connect(self._refresh)

    @property
    def current(self) -> Assessment | None:
        """The assessment of the highlighted bridge, if there is one."""
        row: FleetRow | None = self.table.current()
        return row.assessment if row else None

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()
        self.table.setFocus()

    def _lay_out(self) -> None:
        status_row = QHBoxLayout()
        status_row.addWidget(self.summary, stretch=1)
        for widget in (self.progress, self.cancel, self.resume):
            status_row.addWidget(widget)

        tables = QVBoxLayout()
        plots = QVBoxLayout()
        for table, plot, share in ((self.table, self.ranking, 3), (self.tasks, self.years, 2)):
            table.setMinimumSize(_TABLE_MINIMUM_WIDTH, _MINIMUM_HEIGHT_PER_SHARE * share)
            tables.addWidget(table, share)
            plots.addWidget(plot, share)
        pane = Pane(self._state)
        pane.column.setContentsMargins(0, 0, 0, 0)
        pane.add_row((tables, plots), shares=(7, 3), height=1)
        pane.share_room()

        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 0)
        layout.addWidget(self.filters)
        layout.addLayout(status_row)
        layout.addWidget(scrolling(pane), stretch=1)
        layout.addWidget(self.note)

    def _refresh(self) -> None:
        """Take the latest rows from the fleet's assessor. A hidden tab puts that off until it is shown."""
        self._stale = not self.isVisible()
        if self._stale:
            return
        fleet = self._state.fleet
        ids_in_use = [bridge.id for bridge in fleet.bridges if bridge.in_use]
        self._in_use_count = len(ids_in_use)
        self._assessed_rows = [fleet.rows[bridge_id] for bridge_id in ids_in_use if bridge_id in fleet.rows]
        self._show_progress()
        self.filters.offer(self._assessed_rows)
        self.note.setText(_assumptions_text(self._assessed_rows))
        self._show_filtered_rows()

    def _show_progress(self) -> None:
        running = self._state.fleet.running
        assessed_count = len(self._assessed_rows)
        self.progress.setRange(0, max(self._in_use_count, 1))
        self.progress.setValue(assessed_count)
        self.progress.setVisible(running)
        self.cancel.setVisible(running)
        self.resume.setVisible(not running and assessed_count < self._in_use_count)

    def _show_filtered_rows(self) -> None:
        rows = self.filters.apply(self._assessed_rows)
        if self._in_use_count:
            self.table.empty_text = "No bridge matches."
        else:
            self.table.empty_text = "No bridges are in use. Add one on the Bridges tab."
        self.table.fill(bridge_columns(self._state.units), rows)
        any_bridge_has_unit = any(row.assessment.bridge.unit for row in self._assessed_rows)
        type_names = {row.assessment.bridge_type.name for row in self._assessed_rows}
        self.table.setColumnHidden(UNIT_COLUMN, not any_bridge_has_unit)
        self.table.setColumnHidden(TYPE_COLUMN, len(type_names) < 2)
        self.tasks.fill(task_columns(), [task for row in rows for task in row.tasks])
        self.ranking.draw(charts.ranking_chart(rows))
        self.years.draw(charts.life_used_by_year_chart(rows, date.today()))
        self.summary.setText(self._summary_text(rows))
        self._announce_highlight()

    def _summary_text(self, shown_rows: list[FleetRow]) -> str:
        parts = []
        unassessed_count = self._in_use_count - len(self._assessed_rows)
        if unassessed_count:
            parts.append(f"Incomplete: {plural(unassessed_count, 'bridge')} not assessed")
        bridges_in_use = plural(self._in_use_count, "bridge")
        if len(shown_rows) < self._in_use_count:
            parts.append(f"{len(shown_rows):,} of {bridges_in_use}")
        else:
            parts.append(bridges_in_use)
        parts += action_counts(shown_rows)
        return "   ·   ".join(parts)

    def _announce_highlight(self) -> None:
        """Emit `highlighted`, after deselecting another bridge's task so that the two tables never disagree."""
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

    def _open_bridge(self, row: FleetRow | FleetTask) -> None:
        self.bridge_chosen.emit(row.assessment.bridge.id)


def _assumptions_text(rows: list[FleetRow]) -> str:
    """Word the note under the tables: the S-N exponent of each bridge type, and what the bands leave out."""
    model_of_type = {row.assessment.bridge_type.name: row.assessment.bridge_type.model for row in rows}
    sentences = []
    if model_of_type:
        exponents = ", ".join(f"{model.curve.exponent:g} for {name}" for name, model in sorted(model_of_type.items()))
        sentences.append(f"The S-N exponent is taken as {exponents}.")
    sentences.append("Bands do not cover the S-N curve, or unlogged heavy vehicles. Enter opens a bridge.")
    return " ".join(sentences)
