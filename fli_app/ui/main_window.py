"""The window and its tabs. Each tab, and the code behind it, is loaded when it is first needed."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMessageBox, QTabBar, QTabWidget

from fli_app.ui.job import JobBar
from fli_app.ui.menu_bar import add_empty_menus
from fli_app.ui.recent_databases import RecentDatabases
from fli_app.ui.settings import Settings
from fli_app.ui.theme import apply_theme
from fli_app.ui.widgets.deferred import Deferred
from fli_app.ui.widgets.text import Label, abridged_message, ask_to_confirm, message_box

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace
    from fli_app.ui.bridges.tab import BridgesTab
    from fli_app.ui.files.actions import FileActions
    from fli_app.ui.files.databases import DatabaseActions
    from fli_app.ui.fleet.tab import FleetTab
    from fli_app.ui.lab.tab import LabTab
    from fli_app.ui.manual import ManualWindow
    from fli_app.ui.models.tab import ModelsTab
    from fli_app.ui.state import SharedState
    from fli_app.ui.toolbar import Toolbar

_TITLE = "FLI – Fatigue Life Indicator"
_USUAL_SIZE = QSize(1366, 768)
_LARGEST_SHARE_OF_SCREEN = 0.9
_STATUS_MESSAGE_MS = 8000
_WAITING = "Opening the records…"
_MANUAL_PAGE_OF_TAB = {"Bridges": "recording.md", "Fleet": "fleet.md", "Lab": "lab.md", "Models": "models.md"}


class MainWindow(QMainWindow):
    """The program's window. It starts with empty tabs and menus, so that it can be painted before `load` fills them.

    A window shows one database for all its life. Another database gets a new window, so that no figure can stay behind.
    """

    first_painted = Signal()
    succeeded_by = Signal(object)  # the window that has taken this one's place, which the receiver must keep alive

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings
        self._painted = False
        self._is_demo = False
        self._may_discard = False
        self._manual: ManualWindow | None = None
        self.state: SharedState | None = None
        self.toolbar: Toolbar | None = None
        apply_theme(settings.text("theme"))
        self.setWindowTitle(_TITLE)
        self._menus = add_empty_menus(self.menuBar())
        self._bridges: Deferred[BridgesTab] = Deferred(waiting=_WAITING)
        self._fleet: Deferred[FleetTab] = Deferred(waiting=_WAITING)
        self._lab: Deferred[LabTab] = Deferred(waiting=_WAITING)
        self._models: Deferred[ModelsTab] = Deferred(waiting=_WAITING)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self._bridges, "Bridges")
        self.tabs.addTab(self._fleet, "Fleet")
        self.tabs.addTab(self._lab, "Lab")
        self.tabs.addTab(self._models, "Models")
        self.setCentralWidget(self.tabs)
        if not self.restoreGeometry(settings.layout("geometry")):
            self._take_usual_size()

    def load(self, workspace: Workspace, demo_bridge: str | None = None) -> None:
        """Fill the tabs and the menus from the records.

        A demo starts at the bridge whose id is `demo_bridge`, and leaves the remembered last bridge as it was.
        """
        from fli_app.ui.bridges.tab import BridgesTab
        from fli_app.ui.state import SharedState

        state = SharedState(workspace, self._settings, self)
        self.state = state
        self._is_demo = demo_bridge is not None
        if workspace.database.path and not self._is_demo:
            RecentDatabases(self._settings).add(workspace.database.path)
        self._bridges.offer(lambda: BridgesTab(state))
        self._fleet.offer(lambda: self._build_fleet_tab(state))
        self._lab.offer(lambda: self._build_lab_tab(state))
        self._models.offer(lambda: self._build_models_tab(state))
        self.bridges.crack_study_asked.connect(lambda *crack: self.open_models().cases().study_crack(*crack))
        self.bridges.reading_asked_on_other_tab.connect(lambda: self._fleet.widget.record_reading())
        self._fill_menus(state)
        self.tabs.currentChanged.connect(self._update_menu_subject)
        self._show_database_name(workspace)
        state.help_asked.connect(self.open_manual)
        state.status_message.connect(self._show_status_message)
        QApplication.styleHints().colorSchemeChanged.connect(self._refresh_theme)
        state.fleet.start(state.units)
        self.bridges.open(demo_bridge or self._settings.text("bridge"))
        if workspace.opening_note:
            message_box(self, workspace.opening_note, QMessageBox.Icon.Information).open()

    def switch_to(self, workspace: Workspace, warning: str = "") -> None:
        """Close this window, and show another database in a new one in the same place, with any `warning`."""
        self._settings.remember("geometry", self.saveGeometry())
        successor = MainWindow(self._settings)
        successor.show()  # first, because the program ends when its last window closes
        self._discard_and_close()
        self.deleteLater()
        self.succeeded_by.emit(successor)
        successor.load(workspace)
        if warning:
            message_box(successor, warning).open()

    @property
    def is_demo(self) -> bool:
        return self._is_demo

    @property
    def bridges(self) -> BridgesTab:
        return self._bridges.widget

    @cached_property
    def files(self) -> FileActions:
        """The actions of the File menu, loaded on first use."""
        from fli_app.ui.files.actions import FileActions

        assert self.state
        return FileActions(self.state, self, current_bridge=lambda: self.bridges.subject)

    @cached_property
    def databases(self) -> DatabaseActions:
        """The actions that open another database, loaded on first use."""
        from fli_app.ui.files.databases import DatabaseActions

        assert self.state
        return DatabaseActions(
            self.state, self, self.switch_to, ask_first=self._ask_about_unsaved, is_demo=self._is_demo
        )

    @property
    def manual(self) -> ManualWindow:
        """The manual's window, built on first use."""
        if self._manual is None:
            from fli_app.ui.manual import ManualWindow

            self._manual = ManualWindow()
        return self._manual

    @property
    def tab_in_view(self) -> str:
        """The title of the current tab."""
        return self.tabs.tabText(self.tabs.currentIndex())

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

    def open_manual(self, page: str = "") -> None:
        """Show a page of the manual: by default, the one about the tab in view."""
        self.manual.open_page(page or _MANUAL_PAGE_OF_TAB[self.tab_in_view])

    def search(self) -> None:
        """Give the keyboard to the search field of the tab in view."""
        if self._models.isVisible():
            self._models.widget.search()
            return
        if self._fleet.isVisible():
            self._fleet.widget.focus_search()
            return
        field = self._lab.widget.sidebar.search if self._lab.isVisible() else self.bridges.sidebar.search
        field.setFocus()
        field.selectAll()

    def next_pane(self) -> None:
        """Show the next pane in the topmost row of panes on the tab in view."""
        bars = [bar for bar in self.tabs.currentWidget().findChildren(QTabBar) if bar.isVisible()]
        if bars:
            topmost = min(bars, key=lambda bar: bar.mapTo(self, QPoint()).y())
            topmost.setCurrentIndex((topmost.currentIndex() + 1) % topmost.count())

    def set_theme(self, name: str) -> None:
        self._settings.remember("theme", name)
        self._refresh_theme()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self.first_painted.emit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_toolbar()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._unsaved_names and not self._may_discard:
            event.ignore()
            self._ask_about_unsaved(self._discard_and_close)
            return
        for job in self.findChildren(JobBar):
            job.abandon()
        self._close_manual()
        self._settings.remember("geometry", self.saveGeometry())
        if self.state:
            self.state.stop_fleet()
            self.state.replacement.stop()
            self.state.day_timer.stop()
            self.bridges.remember_layout()
            if not self._is_demo:
                self._remember_open_work()
        self._settings.flush()
        super().closeEvent(event)

    @property
    def _unsaved_names(self) -> list[str]:
        """The bridges whose lengths are typed in the round of readings, but not saved."""
        return self._fleet.built.unsaved_names if self._fleet.built else []

    def _ask_about_unsaved(self, go_on: Callable[[], object]) -> None:
        """Call `go_on`, but ask first if that would lose lengths that are typed in the round."""
        if not self._unsaved_names:
            go_on()
            return
        question = abridged_message(
            "In the round of readings, lengths are typed but not saved for:", self._unsaved_names
        )
        ask_to_confirm(self, question, "Discard them", go_on)

    def _discard_and_close(self) -> None:
        self._may_discard = True
        self.close()

    def _take_usual_size(self) -> None:
        """Resize to the usual size, or fill a screen that is too small for it."""
        screen_size = self.screen().availableSize()
        self.resize(_USUAL_SIZE.boundedTo(screen_size * _LARGEST_SHARE_OF_SCREEN))
        if self.size() != _USUAL_SIZE:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _fill_menus(self, state: SharedState) -> None:
        from fli_app.ui.menus import MenuTargets, fill_menus
        from fli_app.ui.toolbar import Toolbar

        targets = MenuTargets(
            state=state,
            window=self,
            tabs=self.tabs,
            bridges=self.bridges,
            files=lambda: self.files,
            databases=lambda: self.databases,
            open_round=lambda: self.open_fleet().open_round(),
            open_lab=self.open_lab,
            open_models=self.open_models,
            open_help_on_tab=self.open_manual,
            open_manual=self.open_manual,
            next_pane=self.next_pane,
            search=self.search,
            set_theme=self.set_theme,
        )
        self.toolbar = Toolbar(fill_menus(self._menus, targets))
        self._fit_toolbar()
        self.tabs.setCornerWidget(self.toolbar)
        self.toolbar.show()
        state.appearance_changed.connect(self.toolbar.follow_theme)

    def _fit_toolbar(self) -> None:
        if self.toolbar:
            self.toolbar.fit_into(self.width() - self.tabs.tabBar().sizeHint().width())

    def _show_database_name(self, workspace: Workspace) -> None:
        """Name the database briefly in the title, and in full on the status bar."""
        database = workspace.database
        if self._is_demo:
            full_name = "Demo: sample data, which is discarded on closing"
            short_name = "demo"
        else:
            full_name = database.name
            short_name = database.path.name if database.path else full_name  # a server has no path
        self.setWindowTitle(f"{_TITLE} – {short_name}")
        label = Label(full_name, muted=True, elide=True)
        label.setContentsMargins(0, 0, 8, 0)
        self.statusBar().addPermanentWidget(label)

    def _build_fleet_tab(self, state: SharedState) -> FleetTab:
        from fli_app.ui.fleet.tab import FleetTab

        tab = FleetTab(state)
        tab.bridge_chosen.connect(self.open_bridge)
        tab.highlighted.connect(self._update_menu_subject)
        tab.report_asked.connect(lambda: self.files.print_fleet_report())
        return tab

    def _build_lab_tab(self, state: SharedState) -> LabTab:
        from fli_app.ui.lab.tab import LabTab

        return LabTab(state)

    def _build_models_tab(self, state: SharedState) -> ModelsTab:
        from fli_app.ui.models.tab import ModelsTab

        tab = ModelsTab(state)
        if not self._is_demo:
            tab.case.recall()
        return tab

    def _update_menu_subject(self) -> None:
        """Point the menus at the bridge in view: the open one, the one highlighted on the Fleet tab, or none."""
        current_tab = self.tabs.currentWidget()
        fleet_tab = self._fleet.built
        highlighted = None
        if fleet_tab and current_tab is self._fleet:
            highlighted = fleet_tab.current
        self.bridges.set_menu_subject(other_tab_in_view=current_tab is not self._bridges, chosen_there=highlighted)

    def _refresh_theme(self) -> None:
        apply_theme(self._settings.text("theme"))
        if self.state:
            self.state.appearance_changed.emit()

    def _show_status_message(self, message: str) -> None:
        self.statusBar().showMessage(message, _STATUS_MESSAGE_MS)

    def _close_manual(self) -> None:
        manual = self._manual
        if manual is not None:
            self._manual = None
            manual.close()
            manual.deleteLater()

    def _remember_open_work(self) -> None:
        """Keep the open case and the open bridge for the next run."""
        models_tab = self._models.built
        if models_tab:
            models_tab.case.remember()
        bridge = self.bridges.bridge
        self._settings.remember("bridge", bridge.id if bridge else "")
