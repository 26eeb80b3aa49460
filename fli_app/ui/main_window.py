"""The window and its tabs. Each tab, and the code behind it, is loaded when it is first needed."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QPaintEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMessageBox, QTabBar, QTabWidget, QWidget

from fli_app.ui.job import JobBar
from fli_app.ui.settings import Settings
from fli_app.ui.theme import apply_theme
from fli_app.ui.widgets.deferred import Deferred
from fli_app.ui.widgets.text import Label, message_box

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace
    from fli_app.ui.bridges.tab import BridgesTab
    from fli_app.ui.files.actions import FileActions
    from fli_app.ui.fleet.tab import FleetTab
    from fli_app.ui.lab.tab import LabTab
    from fli_app.ui.manual import ManualWindow
    from fli_app.ui.models.tab import ModelsTab
    from fli_app.ui.state import SharedState

_TITLE = "FLI – Fatigue Life Indicator"
_USUAL_SIZE = QSize(1366, 768)
_WAITING = "Opening the records…"
_MENUS = ("&File", "&Bridge", "&Lab", "&Models", "&View", "&Tools", "&Help")
_PAGE_OF_TAB = {"Bridges": "recording.md", "Fleet": "fleet.md", "Lab": "lab.md", "Models": "models.md"}


class MainWindow(QMainWindow):
    first_painted = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, self._painted, self._is_demo = settings, False, False
        self.state: SharedState | None = None
        apply_theme(settings.text("theme"))
        self.setWindowTitle(_TITLE)
        self.menus = [self.menuBar().addMenu(title) for title in _MENUS]
        self._bridges: Deferred[BridgesTab] = Deferred(waiting=_WAITING)
        self._fleet: Deferred[FleetTab] = Deferred(waiting=_WAITING)
        self._lab: Deferred[LabTab] = Deferred(waiting=_WAITING)
        self._models: Deferred[ModelsTab] = Deferred(waiting=_WAITING)
        self.tabs = QTabWidget(documentMode=True)
        tabs: list[QWidget] = [self._bridges, self._fleet, self._lab, self._models]
        for tab, title in zip(tabs, _PAGE_OF_TAB, strict=True):
            self.tabs.addTab(tab, title)
        self.setCentralWidget(self.tabs)
        if not self.restoreGeometry(settings.layout("geometry")):
            room = self.screen().availableSize()
            self.resize(_USUAL_SIZE.boundedTo(room * 0.9))
            if self.size() != _USUAL_SIZE:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def load(self, workspace: Workspace, demo_bridge: str | None = None) -> None:
        """Fill the tabs. A demo starts at `demo_bridge`, and leaves the last viewed bridge as it was."""
        from fli_app.services.editing.workspace import INTERRUPTED
        from fli_app.ui.bridges.tab import BridgesTab
        from fli_app.ui.menus import fill_menus
        from fli_app.ui.state import SharedState

        self.state = state = SharedState(workspace, self._settings, self)
        self._is_demo = demo_bridge is not None
        self._bridges.offer(lambda: BridgesTab(state))
        self._fleet.offer(lambda: self._fleet_tab(state))
        self._lab.offer(lambda: self._lab_tab(state))
        self._models.offer(lambda: self._models_tab(state))
        self.bridges.crack_found.connect(lambda name: self.open_models().cases().study_crack(name))
        fill_menus(self, state)
        self.tabs.currentChanged.connect(self._aim)
        database = workspace.database
        place = "Demo: sample data, which is discarded on closing" if self._is_demo else database.name
        self.setWindowTitle(f"{_TITLE} – {'demo' if self._is_demo else database.path.name if database.path else place}")
        where = Label(place, muted=True, elide=True)
        where.setContentsMargins(0, 0, 8, 0)
        self.statusBar().addPermanentWidget(where)
        state.help_asked.connect(self.open_manual)
        state.said.connect(self._say)
        QApplication.styleHints().colorSchemeChanged.connect(self._refresh_theme)
        state.fleet.start(state.units)
        self.bridges.open(demo_bridge or self._settings.text("bridge"))
        if database.interrupted:
            message_box(self, INTERRUPTED, QMessageBox.Icon.Information).open()

    @property
    def bridges(self) -> BridgesTab:
        return self._bridges.widget

    @cached_property
    def files(self) -> FileActions:
        from fli_app.ui.files.actions import FileActions

        assert self.state
        return FileActions(self.state, self, lambda: self.bridges.subject)

    @cached_property
    def manual(self) -> ManualWindow:
        from fli_app.ui.manual import ManualWindow

        return ManualWindow()

    def open_bridge(self, bridge_id: str) -> None:
        self.tabs.setCurrentWidget(self._bridges)
        self.bridges.open(bridge_id)

    def open_fleet(self) -> FleetTab:
        self.tabs.setCurrentWidget(self._fleet)
        return self._fleet.widget

    def open_lab(self) -> LabTab:
        self.tabs.setCurrentWidget(self._lab)
        return self._lab.widget

    def open_models(self) -> ModelsTab:
        self.tabs.setCurrentWidget(self._models)
        return self._models.widget

    @property
    def tab_in_view(self) -> str:
        return self.tabs.tabText(self.tabs.currentIndex())

    def open_manual(self, page: str = "") -> None:
        self.manual.open_page(page or _PAGE_OF_TAB[self.tab_in_view])

    def search(self) -> None:
        if self._models.isVisible():
            self._models.widget.search()
            return
        search = self._fleet.widget.filters.search if self._fleet.isVisible() else self.bridges.sidebar.search
        search = self._lab.widget.sidebar.search if self._lab.isVisible() else search
        search.setFocus()
        search.selectAll()

    def next_pane(self) -> None:
        """Of the first row of panes on the tab in view."""
        if bars := [bar for bar in self.tabs.currentWidget().findChildren(QTabBar) if bar.isVisible()]:
            bar = min(bars, key=lambda bar: bar.mapTo(self, QPoint()).y())
            bar.setCurrentIndex((bar.currentIndex() + 1) % bar.count())

    def set_theme(self, name: str) -> None:
        self._settings.remember("theme", name)
        self._refresh_theme()

    def _aim(self) -> None:
        tab, fleet = self.tabs.currentWidget(), self._fleet.built
        self.bridges.aim(away=tab is not self._bridges, at=fleet.current if fleet and tab is self._fleet else None)

    def _fleet_tab(self, state: SharedState) -> FleetTab:
        from fli_app.ui.fleet.tab import FleetTab

        tab = FleetTab(state)
        tab.bridge_chosen.connect(self.open_bridge)
        tab.highlighted.connect(self._aim)
        return tab

    def _lab_tab(self, state: SharedState) -> LabTab:
        from fli_app.ui.lab.tab import LabTab

        return LabTab(state)

    def _models_tab(self, state: SharedState) -> ModelsTab:
        from fli_app.ui.models.tab import ModelsTab

        tab = ModelsTab(state)
        if not self._is_demo:
            tab.case.recall()
        return tab

    def _refresh_theme(self) -> None:
        apply_theme(self._settings.text("theme"))
        if self.state:
            self.state.look_changed.emit()

    def _say(self, message: str) -> None:
        self.statusBar().showMessage(message, 8000)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self.first_painted.emit)

    def closeEvent(self, event: QCloseEvent) -> None:
        for job in self.findChildren(JobBar):
            job.abandon()
        if manual := vars(self).pop("manual", None):
            manual.close()
            manual.deleteLater()
        self._settings.remember("geometry", self.saveGeometry())
        if self.state:
            self.state.fleet.stop()
            self.bridges.remember_layout()
            if not self._is_demo:
                if models := self._models.built:
                    models.case.remember()
                self._settings.remember("bridge", self.bridges.bridge.id if self.bridges.bridge else "")
        self._settings.flush()
        super().closeEvent(event)
