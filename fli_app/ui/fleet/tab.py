"""The Fleet tab: every bridge in use, what there is to do, the charts, and the round of readings."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QScrollArea, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from fli_app.common.formatting import plural
from fli_app.records.bridges import BridgeType
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.fleet.overview import FleetRow, FleetTask, TaskKind
from fli_app.ui.bridges.reading_form import ReadingForm
from fli_app.ui.fleet.counts import ActionCounts
from fli_app.ui.fleet.filters import Filters
from fli_app.ui.fleet.lists_pane import ListsPane
from fli_app.ui.fleet.steps import Steps
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.deferred import Deferred
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.text import Label

if TYPE_CHECKING:
    from fli_app.ui.fleet.forecast_pane import ForecastPane
    from fli_app.ui.rounds.view import RoundView

_PANE_TITLES = ("Bridges and to-do list", "Charts", "Round of readings")
_LISTS_PANE, _CHARTS_PANE, _ROUND_PANE = range(len(_PANE_TITLES))
_MOST_ROWS_AT_ONCE = 500  # a larger fleet is shown in steps
_PROGRESS_WIDTH = 200  # pixels


class FleetTab(QWidget):
    """Shows the bridges in use as tables or as charts, which follow the filters, or else the round of readings."""

    bridge_chosen = Signal(str)  # the id of a bridge to open
    highlighted = Signal()  # the highlight may have moved to another bridge, or to none
    report_asked = Signal()  # for the report on the fleet

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state = state
        self._stale = True  # whether the fleet has changed while it was out of view
        self._in_use_count = 0
        self._assessed_rows: list[FleetRow] = []  # of the bridges in use, before filtering
        self._shown_rows: list[FleetRow] = []
        self._count_when_shown = 0  # how many bridges were assessed when the rows were last taken
        self._steps = Steps(self)

        self.panes = QTabBar(drawBase=False, expanding=False)
        self.panes.setAccessibleName("Views of the fleet")
        for title in _PANE_TITLES:
            self.panes.addTab(title)
        self.filters = Filters()
        self.summary = Label(elide=True, scale=1)
        self.counts = ActionCounts()
        self.progress = QProgressBar(format="%v of %m assessed")
        self.progress.setAccessibleName("Bridges assessed so far")
        self.progress.setFixedWidth(_PROGRESS_WIDTH)
        self.cancel = button("Cancel", state.fleet.stop)
        self.resume = button("Assess again", state.reload)
        self.report_button = button("Report on the fleet…", self.report_asked.emit)
        self.round_button = button("Start a round of readings", self.open_round)
        self.record_button = button("Record reading…", self.record_reading)
        self.page_button = button("Open bridge's page", self._open_current_bridge)
        self._lists = ListsPane([self.round_button, self.record_button, self.page_button])
        self.table = self._lists.table
        self.tasks = self._lists.tasks
        self._charts: Deferred[QScrollArea] = Deferred(self._build_charts)
        self.charts: ForecastPane | None = None  # until they are first shown
        self._round: Deferred[RoundView] = Deferred(self._build_round)
        self.note = Label(muted=True, wrap=True)
        self._lay_out()

        self.panes.currentChanged.connect(self._show_pane)
        self.filters.changed.connect(self._follow_filters)
        self.filters.search.lead_to(self.table)
        self.counts.chosen.connect(self.filters.action.choose)
        self._lists.highlighted.connect(self._announce_highlight)
        self.table.opened.connect(self._open_current_bridge)
        self.tasks.opened.connect(self._open_task)
        state.fleet.changed.connect(self._follow_fleet)
        state.bridge_changed.connect(self._refresh_if_assessing)
        state.appearance_changed.connect(self._refresh)

    @property
    def current(self) -> Assessment | None:
        """The assessment of the highlighted bridge of the pane in view. The charts highlight none."""
        if self.panes.currentIndex() == _ROUND_PANE:
            return self._round.built.current if self._round.built else None
        return self._lists.current if self.panes.currentIndex() == _LISTS_PANE else None

    @property
    def unsaved_names(self) -> list[str]:
        """The names of the bridges whose lengths are typed in the round, but not saved."""
        return self._round.built.unsaved_names if self._round.built else []

    def open_round(self) -> RoundView:
        self.panes.setCurrentIndex(_ROUND_PANE)
        return self._round.widget

    def open_charts(self) -> ForecastPane:
        self.panes.setCurrentIndex(_CHARTS_PANE)
        assert self.charts
        return self.charts

    def focus_search(self) -> None:
        """Give the keyboard to the search field of the pane in view."""
        if self.panes.currentIndex() == _ROUND_PANE:
            self._round.widget.focus_search()
        else:
            self.filters.search.setFocus()
            self.filters.search.selectAll()

    def record_reading(self) -> None:
        """Open the reading form for the highlighted bridge, over this tab, which stays in view."""
        if self.panes.currentIndex() == _ROUND_PANE:
            self._round.widget.open_reading_form()
        elif self.current:
            ReadingForm(self._state, self, self._state.workspace.logbook(self.current.bridge.id)).open()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()
        if self.panes.currentIndex() == _LISTS_PANE:
            self.table.setFocus()

    def _lay_out(self) -> None:
        top_row = QHBoxLayout()
        top_row.addWidget(self.panes)
        top_row.addStretch()
        for widget in (self.progress, self.cancel, self.resume, self.report_button):
            top_row.addWidget(widget)
        self._count_row = QWidget()
        count_row = QHBoxLayout(self._count_row)
        count_row.setContentsMargins(0, 0, 0, 0)
        count_row.addWidget(self.summary)
        count_row.addWidget(self.counts)
        count_row.addStretch()
        self._stack = QStackedWidget()
        for pane in (scrolling(self._lists), self._charts, self._round):
            self._stack.addWidget(pane)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 0)
        layout.setSpacing(3)
        layout.addLayout(top_row)
        layout.addWidget(self.filters)
        layout.addWidget(self._count_row)
        layout.addWidget(self._stack, stretch=1)
        layout.addWidget(self.note)

    def _build_charts(self) -> QScrollArea:
        from fli_app.ui.fleet.forecast_pane import ForecastPane

        self.charts = ForecastPane(self._state)
        return scrolling(self.charts)

    def _build_round(self) -> RoundView:
        from fli_app.ui.rounds.view import RoundView

        view = RoundView(self._state)
        view.bridge_chosen.connect(self.bridge_chosen)
        view.highlighted.connect(self._announce_highlight)
        return view

    def _show_pane(self, index: int) -> None:
        for widget in (self.filters, self._count_row, self.note):
            widget.setVisible(index != _ROUND_PANE)
        self._stack.setCurrentIndex(index)
        self._refresh(at_once=True)
        self._announce_highlight()

    def _follow_fleet(self) -> None:
        """Refresh the tab. While a large fleet is being assessed, do so only each time that its rows have doubled."""
        fleet = self._state.fleet
        has_grown_little = self._count_when_shown <= len(fleet.rows) < 2 * self._count_when_shown
        if fleet.running and has_grown_little and self._count_when_shown > _MOST_ROWS_AT_ONCE:
            self.progress.setValue(min(len(fleet.rows), self._in_use_count))
        else:
            self._refresh()

    def _refresh_if_assessing(self) -> None:
        """Show a bridge that someone has changed without waiting for the rest of the fleet."""
        if self._state.fleet.running:
            self._refresh()

    def _refresh(self, *, at_once: bool = False) -> None:
        """Take the latest rows from the fleet's assessor. A hidden tab puts that off until it is shown."""
        was_stale = self._stale
        self._stale = not self.isVisible()
        if self._stale:
            return
        fleet = self._state.fleet
        ids_in_use = [bridge.id for bridge in fleet.bridges if bridge.in_use]
        self._in_use_count = len(ids_in_use)
        self._assessed_rows = [fleet.rows[bridge_id] for bridge_id in ids_in_use if bridge_id in fleet.rows]
        self._count_when_shown = len(fleet.rows)
        self._show_progress()
        # Rows that have been out of view may be long out of date, and must not be painted again.
        has_old_rows = was_stale and bool(self.table.rows)
        self._show_rows(at_once=at_once or has_old_rows)

    def _follow_filters(self) -> None:
        self._show_rows(at_once=True)  # since the next key may act on the first row

    def _show_rows(self, *, at_once: bool) -> None:
        """Fill the pane in view. For a large fleet that takes steps, of which only the last waits if `at_once`."""
        steps_of_pane = {
            _LISTS_PANE: [self._filter_rows, self._show_bridges, self._show_tasks],
            _CHARTS_PANE: [self._filter_rows, self._draw_ranking, self._draw_years],
            _ROUND_PANE: [],  # which follows the fleet by itself
        }
        steps = steps_of_pane[self.panes.currentIndex()]
        if len(self._assessed_rows) <= _MOST_ROWS_AT_ONCE:
            self._steps.run(steps, count_at_once=len(steps))
        else:
            self._steps.run(steps, count_at_once=len(steps[:-1]) if at_once else 0)

    def _show_progress(self) -> None:
        running = self._state.fleet.running
        assessed_count = len(self._assessed_rows)
        self.progress.setRange(0, max(self._in_use_count, 1))
        self.progress.setValue(assessed_count)
        self.progress.setVisible(running)
        self.cancel.setVisible(running)
        self.resume.setVisible(not running and assessed_count < self._in_use_count)

    def _filter_rows(self) -> None:
        self.filters.offer(self._assessed_rows)
        self._shown_rows = self.filters.apply(self._assessed_rows)
        self.summary.setText(self._summary_text())
        self.counts.display(self._shown_rows, chosen=self.filters.action.value())
        self.note.setText(_assumptions_text(self.filters.bridge_types))

    def _show_bridges(self) -> None:
        if not self._in_use_count:
            self.table.empty_text = "No bridges are in use. Add one on the Bridges tab."
        elif not self._assessed_rows:
            self.table.empty_text = "No bridge is assessed yet."
        else:
            self.table.empty_text = "No bridge matches the search and the filters."
        self._lists.show_bridges(
            self._shown_rows,
            self._state.units,
            with_unit=any(self.filters.unit_names),
            with_type=len(self.filters.bridge_types) > 1,
        )

    def _show_tasks(self) -> None:
        self._lists.show_tasks(self._shown_rows)

    def _draw_ranking(self) -> None:
        if self.charts:
            self.charts.draw_ranking(self._shown_rows)

    def _draw_years(self) -> None:
        if self.charts:
            self.charts.draw_years(self._shown_rows)

    def _summary_text(self) -> str:
        text = f"{plural(self._in_use_count, 'bridge')} in use"
        if len(self._shown_rows) < self._in_use_count:
            text = f"{len(self._shown_rows):,} of {text}"
        return f"Incomplete: {text}" if len(self._assessed_rows) < self._in_use_count else text

    def _announce_highlight(self) -> None:
        for push_button in (self.record_button, self.page_button):
            push_button.setEnabled(self._lists.current is not None)
        self.highlighted.emit()

    def _open_current_bridge(self) -> None:
        if self.current:
            self.bridge_chosen.emit(self.current.bridge.id)

    def _open_task(self, task: FleetTask) -> None:
        """Take a reading without leaving the list. Any other task needs the bridge's page."""
        bridge_id = task.assessment.bridge.id
        if task.kind == TaskKind.READ:
            ReadingForm(self._state, self, self._state.workspace.logbook(bridge_id)).open()
        else:
            self.bridge_chosen.emit(bridge_id)


def _assumptions_text(type_by_name: dict[str, BridgeType]) -> str:
    """Word the note under the tables: what the bands leave out, and the S-N exponent of each bridge type."""
    sentences = ["Bands do not cover the S-N curve or unlogged heavy vehicles."]
    if type_by_name:
        exponents = [f"{type_by_name[name].model.curve.exponent:g} for {name}" for name in sorted(type_by_name)]
        sentences.append(f"The S-N exponent is taken as {', '.join(exponents)}.")
    return " ".join(sentences)
