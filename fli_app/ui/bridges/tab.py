"""The Bridges tab: the list, the chosen bridge, and what can be done to it."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QWidget

from fli_app.records.bridges import BRIDGE, Bridge
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail, describe
from fli_app.services.editing import changes
from fli_app.ui.bridges.bridge_form import BridgeForm
from fli_app.ui.bridges.explanation_view import ExplanationView
from fli_app.ui.bridges.page import BridgePage
from fli_app.ui.bridges.pair_form import PairForm
from fli_app.ui.bridges.reading_form import ReadingForm
from fli_app.ui.bridges.service_form import ServiceForm
from fli_app.ui.bridges.sidebar import BridgeSidebar
from fli_app.ui.bridges.traffic_form import TrafficForm
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import ActionButton, button
from fli_app.ui.widgets.frames import centred, scrolling
from fli_app.ui.widgets.text import Label, ask

_NO_BRIDGES = "No bridges yet"
_LOW = 520


class BridgesTab(QWidget):
    shown = Signal()  # another bridge, or none
    crack_found = Signal(str)  # on the bridge of this name

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state = state
        self.detail: BridgeDetail | None = None
        self._away = False
        self._elsewhere: Assessment | None = None
        self.add_action = QAction("&Add bridge…", self, shortcut=QKeySequence("Ctrl+N"))
        self.add_action.triggered.connect(lambda: BridgeForm(state, self).open())
        self.record_action = self._action(
            "&Record reading…", "Ctrl+R", lambda d: ReadingForm(state, self, d.book).open()
        )
        self.coupons_action = self._action(
            "Install &coupons…", "Ctrl+I", lambda d: PairForm(state, self, d.book).open()
        )
        self.traffic_action = self._action("Lo&g traffic…", "Ctrl+G", lambda d: TrafficForm(state, self, d.book).open())
        self.service_action = self._action(
            "Record unmeasured &service…", "", lambda d: ServiceForm(state, self, d.book).open()
        )
        self.explain_action = self._action(
            "&How was this worked out?", "Ctrl+W", lambda d: ExplanationView(state, self, d).open()
        )
        self.crack_action = self._action("Study a crac&k…", "", lambda d: self.crack_found.emit(d.book.bridge.name))
        self.edit_action = self._action("&Edit…", "Ctrl+E", lambda d: BridgeForm(state, self, d.book.bridge).open())
        self.retire_action = self._action("Re&tire…", "", self._retire)
        self.menu_actions = [
            *(self.record_action, self.coupons_action, self.traffic_action, self.service_action),
            *(self.explain_action, self.crack_action, self.add_action, self.edit_action, self.retire_action),
        ]

        self.sidebar = BridgeSidebar(state, self.add_action)
        self.page = BridgePage(
            state,
            [self.explain_action, self.edit_action, self.traffic_action, self.coupons_action, self.record_action],
            spare=[self.traffic_action],
        )
        self._stack = QStackedWidget()
        self._stack.addWidget(self._welcome())
        self.scroller = scrolling(self.page)
        self._stack.addWidget(self.scroller)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        self._splitter.addWidget(self.sidebar)
        self._splitter.addWidget(self._stack)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([210, 1130])
        self._splitters = {"list": self._splitter, "plots": self.page.splitter}
        for name, splitter in self._splitters.items():
            splitter.restoreState(state.settings.layout(f"splitter/{name}"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 0)
        layout.addWidget(self._splitter)

        self.sidebar.chosen.connect(self._show)
        state.bridge_changed.connect(self._show)
        state.reloaded.connect(self._show_again)
        state.look_changed.connect(self._show_again)

    @property
    def bridge(self) -> Bridge | None:
        return self.detail.book.bridge if self.detail else None

    @property
    def subject(self) -> Bridge | None:
        """The bridge that the menus act on."""
        return self._subject.bridge if self._subject else None

    @property
    def _subject(self) -> Assessment | None:
        return self._elsewhere if self._away else self.detail.assessment if self.detail else None

    def aim(self, *, away: bool, at: Assessment | None) -> None:
        """While another tab is in view, the menus act on the bridge that it points `at`, or on none."""
        self._away, self._elsewhere = away, at
        self._enable()

    @property
    def type_id(self) -> str:
        return (self.detail.book.bridge_type if self.detail else standard_type()).id

    def open(self, bridge_id: str) -> None:
        """Show this bridge or, if there is none such, the first."""
        bridges = self._state.fleet.bridges
        if chosen := [b for b in bridges if b.id == bridge_id] or [b for b in bridges if not b.retired] or bridges:
            self._show(chosen[0].id)
            if self.isVisible():
                self.sidebar.table.setFocus()

    def remember_layout(self) -> None:
        for name, splitter in self._splitters.items():
            self._state.settings.remember(f"splitter/{name}", splitter.saveState())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.page.make_compact(self.height() < _LOW)

    def _show_again(self) -> None:
        """A merge or a restore can give the bridge another id, or take it away."""
        was, bridges = self.bridge, self._state.fleet.bridges
        if was and (same := [b for b in bridges if b.id == was.id] or [b for b in bridges if b.name == was.name]):
            self._show(same[0].id)
        else:
            self.detail = None
            self._greeting.setText(_NO_BRIDGES)
            self._enable()
            self.open("")

    def _show(self, bridge_id: str) -> None:
        if not (self.bridge and self.bridge.id == bridge_id):
            self.scroller.verticalScrollBar().setValue(0)
        try:
            self.detail = detail = describe(self._state.workspace.logbook(bridge_id), self._state.units)
            self.page.display(detail)
        except Exception:
            # The figures of another bridge, or from before a change, must not stay on show.
            self.detail = None
            self._greeting.setText("This bridge could not be shown. Press F5 to try again.")
            raise
        finally:
            self._enable()
        self._state.fleet.put(detail.assessment)
        self.sidebar.point_at(detail.book.bridge)

    def _enable(self) -> None:
        self._stack.setCurrentIndex(self.detail is not None)
        self.shown.emit()
        for action in self.menu_actions:
            action.setEnabled(self._subject is not None or action is self.add_action)
        if subject := self._subject:
            bridge, mounted = subject.bridge, subject.has_coupons
            self.record_action.setEnabled(not bridge.retired)
            self.coupons_action.setEnabled(not bridge.retired and (bridge.kind == BRIDGE or not mounted))
            self.coupons_action.setText("Replace &coupons…" if mounted else "Install &coupons…")
            for action in (self.traffic_action, self.service_action, self.crack_action):
                action.setEnabled(bridge.kind == BRIDGE)
            self.retire_action.setText("Re&turn to service" if bridge.retired else "Re&tire…")

    def _action(self, text: str, key: str, act: Callable[[BridgeDetail], None]) -> QAction:
        def on_the_subject() -> None:
            if self._away and (bridge := self.subject):
                self._show(bridge.id)
            if self.detail:
                act(self.detail)

        action = QAction(text, self, shortcut=QKeySequence(key), enabled=False)
        action.triggered.connect(on_the_subject)
        return action

    def _retire(self, detail: BridgeDetail) -> None:
        def save() -> None:
            changes.save_bridge(self._state.workspace, bridge._replace(retired=not bridge.retired))
            self._state.bridge_changed.emit(bridge.id)
            self._state.said.emit(f"{bridge.name} is {'back in service' if bridge.retired else 'retired'}.")

        if (bridge := detail.book.bridge).retired:
            save()
        else:
            ask(
                self, f"Retire {bridge.name}? It leaves the fleet and its to-do list. Its records stay.", "Retire", save
            )

    def _welcome(self) -> QWidget:
        self._greeting = Label(_NO_BRIDGES, scale=1.5)
        hint = Label("Add a bridge, then record the two crack lengths whenever it is inspected.", muted=True)
        return centred(
            self._greeting,
            hint,
            ActionButton(self.add_action),
            button("Import readings", self._state.import_asked.emit),
        )
