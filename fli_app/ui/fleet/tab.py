"""The Fleet tab: every bridge in use, the worst first, and what there is to do."""

from datetime import date

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from fli_app.charts import fleet as charts
from fli_app.common.units import plural
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.fleet.overview import NOTICE_DAYS, FleetRow, FleetTask, status_counts
from fli_app.ui.fleet.columns import LIFE_COLUMN, TYPE_COLUMN, UNIT_COLUMN, bridge_columns, task_columns
from fli_app.ui.fleet.filters import Filters
from fli_app.ui.pane import Pane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.table import TableView
from fli_app.ui.widgets.text import Label


class FleetTab(QWidget):
    bridge_chosen = Signal(str)
    highlighted = Signal()  # another bridge, or none

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state, self._stale, self._total = state, True, 0
        self._rows: list[FleetRow] = []
        self.filters, self.summary = Filters(), Label(elide=True, scale=1)
        self.progress = QProgressBar(format="%v of %m")
        self.progress.setMaximumWidth(220)
        self.cancel, self.resume = button("Cancel", state.fleet.stop), button("Assess again", state.reload)
        status = QHBoxLayout()
        status.addWidget(self.summary, 1)
        for widget in (self.progress, self.cancel, self.resume):
            status.addWidget(widget)

        self.table = TableView("Fleet", identity=lambda row: row.assessment.bridge.id)
        self.table.make_sortable(LIFE_COLUMN, Qt.SortOrder.DescendingOrder)
        self.tasks = TableView(
            "To do", f"Nothing is due in the next {NOTICE_DAYS} days.", lambda t: (t.assessment.bridge.id, t.reason)
        )
        self.tasks.make_sortable(0, Qt.SortOrder.AscendingOrder)
        self.ranking, self.years = Plot(), Plot()
        tables, plots, views = QVBoxLayout(), QVBoxLayout(), Pane(state)
        for table, plot, share in ((self.table, self.ranking, 3), (self.tasks, self.years, 2)):
            table.setMinimumSize(760, 55 * share)
            tables.addWidget(table, share)
            plots.addWidget(plot, share)
        views.column.setContentsMargins(0, 0, 0, 0)
        views.add_row((tables, plots), (7, 3), 1)
        views.share_room()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 0)
        layout.addWidget(self.filters)
        layout.addLayout(status)
        layout.addWidget(scrolling(views), 1)
        self.note = Label(muted=True, wrap=True)
        layout.addWidget(self.note)

        self.filters.changed.connect(self._display)
        self.filters.search.lead_to(self.table)
        self.table.selected.connect(self._highlight)
        self.tasks.selected.connect(self._follow_task)
        self.table.opened.connect(self._open)
        self.tasks.opened.connect(self._open)
        state.fleet.changed.connect(self._refresh)
        state.look_changed.connect(self._refresh)

    @property
    def current(self) -> Assessment | None:
        row: FleetRow | None = self.table.current()
        return row.assessment if row else None

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()
        self.table.setFocus()

    def _refresh(self) -> None:
        self._stale = not self.isVisible()
        if self._stale:
            return
        fleet = self._state.fleet
        ids = [bridge.id for bridge in fleet.bridges if bridge.in_use]
        self._rows, self._total = [fleet.rows[id_] for id_ in ids if id_ in fleet.rows], len(ids)
        self.progress.setRange(0, max(self._total, 1))
        self.progress.setValue(len(self._rows))
        self.progress.setVisible(fleet.running)
        self.cancel.setVisible(fleet.running)
        self.resume.setVisible(not fleet.running and len(self._rows) < self._total)
        self.filters.offer(self._rows)
        types = {row.assessment.bridge_type.name: row.assessment.bridge_type.model for row in self._rows}
        exponents = ", ".join(f"{model.curve.exponent:g} for {name}" for name, model in sorted(types.items()))
        self.note.setText(
            f"The S-N exponent is taken as {exponents}. " * bool(types)
            + "Bands do not cover the S-N curve, or unlogged heavy vehicles. Enter opens a bridge."
        )
        self._display()

    def _display(self) -> None:
        rows = self.filters.apply(self._rows)
        self.table.empty_text = (
            "No bridge matches." if self._total else "No bridges are in use. Add one on the Bridges tab."
        )
        self.table.fill(bridge_columns(self._state.units), rows)
        self.table.setColumnHidden(UNIT_COLUMN, not any(row.assessment.bridge.unit for row in self._rows))
        self.table.setColumnHidden(TYPE_COLUMN, len({row.assessment.bridge_type.name for row in self._rows}) < 2)
        self.tasks.fill(task_columns(), [task for row in rows for task in row.tasks])
        self.ranking.draw(charts.ranking(rows))
        self.years.draw(charts.years(rows, date.today()))
        missing = self._total - len(self._rows)
        parts = [
            f"Incomplete: {plural(missing, 'bridge')} not assessed" * bool(missing),
            f"{len(rows):,} of " * (len(rows) < self._total) + plural(self._total, "bridge"),
            *status_counts(rows),
        ]
        self.summary.setText("   ·   ".join(filter(None, parts)))
        self._highlight()

    def _highlight(self) -> None:
        """Both tables never point at different bridges."""
        task, current = self.tasks.current(), self.current
        if task and not (current and current.bridge.id == task.assessment.bridge.id):
            self.tasks.clearSelection()
        self.highlighted.emit()

    def _follow_task(self) -> None:
        if task := self.tasks.current():
            self.table.select(task.assessment.bridge.id)

    def _open(self, row: FleetRow | FleetTask) -> None:
        self.bridge_chosen.emit(row.assessment.bridge.id)
