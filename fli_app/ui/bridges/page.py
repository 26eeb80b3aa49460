"""One bridge: its cards, warnings, plots and tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QSplitter, QTabWidget, QVBoxLayout, QWidget

from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation import wording
from fli_app.ui.bridges.cards import Cards
from fli_app.ui.bridges.log_pane import EntriesPane
from fli_app.ui.bridges.panes import DetailPane, ForecastPane, LocationsPane, StressPane
from fli_app.ui.bridges.warning_list import WarningList
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.deferred import Deferred
from fli_app.ui.widgets.text import Label

if TYPE_CHECKING:
    from fli_app.ui.bridges.plots import BridgePlots

_WITH_PLOTS, _WITHOUT_PLOTS = 380, 170  # the least height of the lower part


class BridgePage(QWidget):
    def __init__(self, state: SharedState, actions: Sequence[QAction], spare: Sequence[QAction]) -> None:
        """Each of the `actions` gets a button. Those of the `spare` ones are hidden on a small screen."""
        super().__init__()
        self._state = state
        self._detail: BridgeDetail | None = None
        self.name, self.about = Label(elide=True, scale=1.4), Label(muted=True, elide=True)
        self.buttons = [ActionButton(action) for action in actions]
        self._spare_buttons = [self.buttons[actions.index(action)] for action in spare]
        font = self.buttons[-1].font()
        font.setBold(True)
        self.buttons[-1].setFont(font)
        top = QHBoxLayout()
        top.addWidget(self.name)
        top.addWidget(self.about, 1)
        for each in self.buttons:
            top.addWidget(each)

        self.cards, self.warnings = Cards(), WarningList()
        self._plots = plots = Deferred(self._build_plots, last=True)  # pyqtgraph takes a third of the start

        self.log, self.history = EntriesPane(state), StressPane(state)
        self.forecast, self.locations = ForecastPane(state), LocationsPane(state)
        self.panes = QTabWidget(documentMode=True)
        for pane, name in zip(
            (self.log, self.history, self.forecast, self.locations),
            ("Readings", "Stress history", "Forecast", "Locations"),
            strict=True,
        ):
            self.panes.addTab(pane, name)
        self.panes.setCornerWidget(self.log.toolbar)
        self.panes.currentChanged.connect(self._show_pane)
        self.warnings.correct.connect(self.log.correct)
        self.warnings.confirm.connect(self.log.confirm)
        self.warnings.settle.connect(state.conflicts_asked)

        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(plots)
        self.splitter.addWidget(self.panes)
        # The page scrolls only where a small screen or many warnings leave less than this.
        self.splitter.setMinimumHeight(_WITH_PLOTS)
        self.splitter.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        plots.setMinimumHeight(190)
        self.splitter.setSizes([540, 460])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.cards)
        layout.addWidget(self.warnings)
        layout.addWidget(self.splitter, 1)

    @property
    def plots(self) -> BridgePlots:
        return self._plots.widget

    def make_compact(self, compact: bool) -> None:
        """On a low screen the plots become a pane, so that the figures and the readings are both in sight."""
        if compact == (self.panes.indexOf(self._plots) >= 0):
            return
        if compact:
            self.panes.insertTab(1, self._plots, "Plots")
        else:
            self.panes.removeTab(1)
            self.splitter.insertWidget(0, self._plots)
            self._plots.show()
            self.splitter.setSizes([540, 460])
        self._plots.setMinimumHeight(0 if compact else 190)
        self.splitter.setMinimumHeight(_WITHOUT_PLOTS if compact else _WITH_PLOTS)
        # Confirm, History and the page's less usual actions are in the menus too.
        for each in (*self.log.toolbar.findChildren(ActionButton)[1::2], *self._spare_buttons):
            each.setVisible(not compact)

    def display(self, detail: BridgeDetail) -> None:
        self._detail, bridge, units = detail, detail.book.bridge, self._state.units
        self.name.setText(bridge.name)
        self.about.setText(wording.about(detail.book))
        self.cards.display(detail, units)
        self.warnings.display(detail.assessment)
        if plots := self._plots.built:
            plots.display(detail, units)
        self.log.display(detail)
        self._show_pane()

    def _show_pane(self) -> None:
        pane = self.panes.currentWidget()
        self.log.toolbar.setVisible(pane is self.log)
        if self._detail and isinstance(pane, DetailPane) and pane is not self.log:
            pane.display(self._detail)

    def _build_plots(self) -> BridgePlots:
        from fli_app.ui.bridges.plots import BridgePlots

        plots = BridgePlots()
        if self._detail:
            plots.display(self._detail, self._state.units)
        return plots
