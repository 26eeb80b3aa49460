"""One bridge: its cards, warnings, plots and tables."""

from collections.abc import Sequence
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QSplitter, QTabWidget, QVBoxLayout, QWidget

from fli_app.reports.charts.bridge import Charts
from fli_app.services import wording
from fli_app.services.detail import Detail
from fli_app.store.records import BRIDGE
from fli_app.ui.bridges.cards import Cards
from fli_app.ui.bridges.log_pane import LogPane
from fli_app.ui.bridges.panes import ForecastPane, LocationsPane, Pane, StressPane
from fli_app.ui.bridges.warning_list import WarningList
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import State
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.text import Label


class BridgePage(QWidget):
    def __init__(self, state: State, actions: Sequence[QAction]) -> None:
        super().__init__()
        self._state = state
        self._detail: Detail | None = None
        self.name, self.about = Label(elide=True, scale=1.4), Label(muted=True, elide=True)
        self.buttons = [ActionButton(action) for action in actions]
        font = self.buttons[-1].font()
        font.setBold(True)
        self.buttons[-1].setFont(font)
        top = QHBoxLayout()
        top.addWidget(self.name)
        top.addWidget(self.about, 1)
        for each in self.buttons:
            top.addWidget(each)

        self.cards, self.warnings = Cards(), WarningList()
        self.cracks, self.stress, self.cycles, self.life = self.plots = [Plot() for _ in range(4)]
        plots = QWidget()
        row = QHBoxLayout(plots)
        row.setContentsMargins(0, 0, 0, 0)
        for plot in self.plots:
            row.addWidget(plot, 1)
            plot.x_range_chosen.connect(self._share_x)

        self.log, self.history = LogPane(state), StressPane(state)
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
        self.splitter.setMinimumHeight(380)
        self.splitter.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        plots.setMinimumHeight(190)
        self.splitter.setSizes([540, 460])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.cards)
        layout.addWidget(self.warnings)
        layout.addWidget(self.splitter, 1)

    def display(self, detail: Detail) -> None:
        self._detail, bridge, units = detail, detail.book.bridge, self._state.units
        self.name.setText(bridge.name)
        self.about.setText(wording.about(detail.book))
        self.cards.display(detail, units)
        self.warnings.display(detail.assessment)
        charts = Charts(detail, units)
        self.cracks.draw(charts.cracks())
        self.stress.draw(charts.stress())
        self.life.draw(charts.life())
        self.cycles.setVisible(bridge.kind != BRIDGE)
        if bridge.kind != BRIDGE:
            self.cycles.draw(charts.cycles())
        self.log.display(detail)
        self._show_pane()

    def _show_pane(self) -> None:
        pane = cast(Pane, self.panes.currentWidget())
        self.log.toolbar.setVisible(pane is self.log)
        if self._detail and pane is not self.log:
            pane.display(self._detail)

    def _share_x(self, low: float, high: float) -> None:
        for plot in self.plots:
            plot.view.setXRange(low, high, padding=0)
