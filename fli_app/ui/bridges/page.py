"""The page of one bridge: its action, cards, warnings, plots and tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QSplitter, QTabWidget, QVBoxLayout, QWidget

from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation import wording
from fli_app.ui.bridges.cards import Cards
from fli_app.ui.bridges.entries_pane import EntriesPane
from fli_app.ui.bridges.panes import DetailPane, ForecastPane, LocationsPane, StressPane
from fli_app.ui.bridges.warning_list import WarningList
from fli_app.ui.state import SharedState
from fli_app.ui.upkeep.action_banner import ActionBanner
from fli_app.ui.upkeep.timeline_pane import TimelinePane
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.deferred import Deferred
from fli_app.ui.widgets.text import Label

if TYPE_CHECKING:
    from fli_app.ui.bridges.plots import BridgePlots

# In pixels. The page scrolls only where a small screen or many warnings leave the splitter less than its least height.
_LEAST_SPLITTER_HEIGHT = 360
_LEAST_SPLITTER_HEIGHT_WITHOUT_PLOTS = 120
_LEAST_PLOTS_HEIGHT = 190
_PLOTS_AND_PANES_HEIGHTS = [600, 400]

_PLOTS_PANE_INDEX = 1  # on a low screen


class BridgePage(QWidget):
    """Shows one bridge. From the top: name and buttons, action, cards, warnings, plots and panes.

    Each of the `actions` gets a button, the last one in bold. Those of the `spare_actions` among them are hidden on a
    small screen. The `upkeep_actions` get their buttons beside the bridge's action.
    """

    def __init__(
        self,
        state: SharedState,
        actions: Sequence[QAction],
        spare_actions: Sequence[QAction],
        upkeep_actions: Sequence[QAction],
    ) -> None:
        super().__init__()
        self._state = state
        self._detail: BridgeDetail | None = None
        heading = self._build_heading(actions, spare_actions)
        self.banner = ActionBanner(upkeep_actions)
        self.cards = Cards()
        self.warnings = WarningList()
        self._plots = Deferred(self._build_plots, last=True)  # importing pyqtgraph takes a third of the start-up time
        self._build_panes()
        self._build_splitter()

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(heading)
        layout.addWidget(self.banner)
        layout.addWidget(self.cards)
        layout.addWidget(self.warnings)
        layout.addWidget(self.splitter, stretch=1)

        self.panes.currentChanged.connect(self._show_current_pane)
        self.warnings.correct_asked.connect(self.log.correct)
        self.timeline.correction_asked.connect(self.log.correct)
        self.warnings.confirm_asked.connect(self.log.confirm)
        self.warnings.settle_asked.connect(state.conflicts_asked)

    def _build_heading(self, actions: Sequence[QAction], spare_actions: Sequence[QAction]) -> QHBoxLayout:
        self.name = Label(elide=True, scale=1.4)
        self.about = Label(muted=True, elide=True)
        self.buttons = [ActionButton(action) for action in actions]
        self._spare_buttons = [self.buttons[actions.index(action)] for action in spare_actions]
        main_button = self.buttons[-1]
        font = main_button.font()
        font.setBold(True)
        main_button.setFont(font)

        heading = QHBoxLayout()
        heading.addWidget(self.name)
        heading.addWidget(self.about, stretch=1)
        for action_button in self.buttons:
            heading.addWidget(action_button)
        return heading

    def _build_panes(self) -> None:
        self.log = EntriesPane(self._state)
        self.timeline = TimelinePane(self._state)
        self.history = StressPane(self._state)
        self.forecast = ForecastPane(self._state)
        self.locations = LocationsPane(self._state)
        self.panes = QTabWidget(documentMode=True)
        self.panes.addTab(self.log, "Readings")
        self.panes.addTab(self.timeline, "Timeline")
        self.panes.addTab(self.history, "Stress history")
        self.panes.addTab(self.forecast, "Forecast")
        self.panes.addTab(self.locations, "Locations")
        toolbars = QWidget()
        row = QHBoxLayout(toolbars)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.log.toolbar)
        row.addWidget(self.timeline.toolbar)
        self.panes.setCornerWidget(toolbars)

    def _build_splitter(self) -> None:
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(self._plots)
        self.splitter.addWidget(self.panes)
        self.splitter.setMinimumHeight(_LEAST_SPLITTER_HEIGHT)
        self.splitter.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._plots.setMinimumHeight(_LEAST_PLOTS_HEIGHT)
        self.splitter.setSizes(_PLOTS_AND_PANES_HEIGHTS)

    def _build_plots(self) -> BridgePlots:
        from fli_app.ui.bridges.plots import BridgePlots

        plots = BridgePlots()
        if self._detail:
            plots.display(self._detail, self._state.units)
        return plots

    @property
    def plots(self) -> BridgePlots:
        """The plots, which are built here if they have not yet been shown."""
        return self._plots.widget

    def make_compact(self, compact: bool) -> None:
        """Switch to the layout for a low screen, or back.

        There the plots become a pane, so that the figures and the readings are both in sight.
        """
        is_compact = self.panes.indexOf(self._plots) >= 0
        if compact == is_compact:
            return
        if compact:
            self.panes.insertTab(_PLOTS_PANE_INDEX, self._plots, "Plots")
            self._plots.setMinimumHeight(0)
            self.splitter.setMinimumHeight(_LEAST_SPLITTER_HEIGHT_WITHOUT_PLOTS)
        else:
            self.panes.removeTab(_PLOTS_PANE_INDEX)
            self.splitter.insertWidget(0, self._plots)
            self._plots.show()
            self.splitter.setSizes(_PLOTS_AND_PANES_HEIGHTS)
            self._plots.setMinimumHeight(_LEAST_PLOTS_HEIGHT)
            self.splitter.setMinimumHeight(_LEAST_SPLITTER_HEIGHT)
        self.cards.make_compact(compact)
        self.warnings.make_compact(compact)
        self.timeline.make_compact(compact)
        # The actions of these buttons are in the menus too.
        for spare_button in (*self.log.spare_buttons, *self._spare_buttons, *self.banner.buttons):
            spare_button.setVisible(not compact)

    def display(self, detail: BridgeDetail) -> None:
        self._detail = detail
        units = self._state.units
        self.name.setText(detail.logbook.bridge.name)
        self.about.setText(wording.bridge_description(detail.logbook))
        self.banner.display(detail.assessment.action)
        self.cards.display(detail, units)
        for pane in (self.timeline, self.forecast, self.locations):  # a lab assembly is not a bridge
            self.panes.setTabVisible(self.panes.indexOf(pane), detail.logbook.bridge.kind == BRIDGE)
        self.warnings.display(detail.assessment)
        plots = self._plots.built
        if plots:
            plots.display(detail, units)
        self.log.display(detail)
        self._show_current_pane()

    def _show_current_pane(self) -> None:
        """Fill the pane that is in sight. Only the Readings pane is kept up to date while it is hidden."""
        pane = self.panes.currentWidget()
        self.log.toolbar.setVisible(pane is self.log)
        self.timeline.toolbar.setVisible(pane is self.timeline)
        if self._detail and isinstance(pane, DetailPane) and pane is not self.log:
            pane.display(self._detail)
