"""The Bridges tab: the list, the chosen bridge, and what can be done to it."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMessageBox, QSplitter, QStackedWidget, QWidget

from fli_app.common.errors import FliError
from fli_app.records.bridges import BRIDGE, Bridge
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail, bridge_detail_of
from fli_app.services.assessment.findings import FoundCrack
from fli_app.services.identity import parting
from fli_app.ui.bridges.bridge_form import BridgeForm
from fli_app.ui.bridges.explanation_view import ExplanationView
from fli_app.ui.bridges.page import BridgePage
from fli_app.ui.bridges.pair_form import PairForm
from fli_app.ui.bridges.reading_form import ReadingForm
from fli_app.ui.bridges.service_form import ServiceForm
from fli_app.ui.bridges.sidebar import BridgeSidebar
from fli_app.ui.bridges.traffic_form import TrafficForm
from fli_app.ui.identity.join_forms import JoinForm
from fli_app.ui.identity.part_form import PartForm
from fli_app.ui.state import SharedState
from fli_app.ui.upkeep.actions import UpkeepActions
from fli_app.ui.widgets.buttons import ActionButton, button
from fli_app.ui.widgets.frames import centred, scrolling
from fli_app.ui.widgets.text import Label, message_box

_NO_BRIDGES = "No bridges yet"
_COMPACT_BELOW_HEIGHT = 520  # pixels

# The pages of the stack beside the list.
_WELCOME_INDEX = 0
_BRIDGE_INDEX = 1


class BridgesTab(QWidget):
    """Shows the list of bridges beside the page of the chosen one, and owns the actions of the Bridge menu.

    `detail` is the bridge on show. The actions work on the `subject`, which is that bridge unless another tab is in
    view.
    """

    subject_changed = Signal()  # the bridge on show or the subject may have become another, or none
    reading_asked_on_other_tab = Signal()  # for the bridge that is chosen there
    crack_study_asked = Signal(object, object)  # with the bridge's logbook and the `FoundCrack`

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state = state
        self.detail: BridgeDetail | None = None
        self._other_tab_in_view = False
        self._chosen_on_other_tab: Assessment | None = None

        self._make_actions()
        self.sidebar = BridgeSidebar(state, self.add_action)
        self.page = BridgePage(
            state,
            [self.explain_action, self.edit_action, self.traffic_action, self.coupons_action, self.record_action],
            spare_actions=[self.traffic_action],
            upkeep_actions=[self.inspection_action, self.decision_action],
        )
        self._upkeep = UpkeepActions(state, self, study=self.crack_study_asked.emit)
        self._lay_out()

        self.sidebar.chosen.connect(self._show_bridge)
        self.sidebar.listing_changed.connect(self._update_view_and_actions)
        self.page.warnings.decide_asked.connect(self.join_action.trigger)
        self.page.warnings.service_asked.connect(self.service_action.trigger)
        self.page.timeline.study_asked.connect(self._study_this_crack)
        state.bridge_changed.connect(self._show_bridge)
        state.reloaded.connect(self._show_again)
        state.appearance_changed.connect(self._show_again)

    def _make_actions(self) -> None:
        self.add_action = QAction("&Add bridge…", self, shortcut=QKeySequence("Ctrl+N"))
        self.add_action.triggered.connect(self._add_bridge)
        self.record_action = QAction("&Record reading…", self, shortcut=QKeySequence("Ctrl+R"), enabled=False)
        self.record_action.triggered.connect(self._record_reading)
        self.coupons_action = self._bridge_action("Install &coupons…", self._install_coupons, shortcut="Ctrl+I")
        self.traffic_action = self._bridge_action("Lo&g traffic…", self._log_traffic, shortcut="Ctrl+G")
        self.service_action = self._bridge_action("Record unmeasured &service…", self._record_service)
        self.explain_action = self._bridge_action("&How was this worked out?", self._explain, shortcut="Ctrl+W")
        self.crack_action = self._bridge_action("Study a crac&k…", self._study_crack)
        self.inspection_action = self._bridge_action("Record an i&nspection…", self._inspect, shortcut="Ctrl+J")
        self.decision_action = self._bridge_action("Record a &decision…", self._decide, shortcut="Ctrl+D")
        self.inspection_action.setIconText("Inspection")
        self.decision_action.setIconText("Decision")
        self.edit_action = self._bridge_action("&Edit…", self._edit_bridge, shortcut="Ctrl+E")
        self.join_action = self._bridge_action("&Join with another bridge…", self._join)
        self.part_action = self._bridge_action("&Part into two bridges…", self._part)
        self.retire_action = self._bridge_action("Re&tire…", self._retire_or_return)
        self.menu_actions = [
            self.record_action,
            self.coupons_action,
            self.traffic_action,
            self.service_action,
            self.inspection_action,
            self.crack_action,
            self.decision_action,
            self.explain_action,
            self.add_action,
            self.edit_action,
            self.join_action,
            self.part_action,
            self.retire_action,
        ]

    def _bridge_action(self, text: str, act: Callable[[BridgeDetail], None], shortcut: str = "") -> QAction:
        """Make an action that calls `act` with the subject, after showing it if it was chosen on another tab."""

        def act_on_subject() -> None:
            subject = self.subject
            if self._other_tab_in_view and subject:
                self._show_bridge(subject.id)
            if self.detail:
                act(self.detail)

        action = QAction(text, self, shortcut=QKeySequence(shortcut), enabled=False)
        action.triggered.connect(act_on_subject)
        return action

    def _lay_out(self) -> None:
        self._stack = QStackedWidget()
        self._stack.addWidget(self._build_welcome())
        self.scroller = scrolling(self.page)
        self._stack.addWidget(self.scroller)

        list_splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        list_splitter.addWidget(self.sidebar)
        list_splitter.addWidget(self._stack)
        list_splitter.setStretchFactor(1, 1)
        list_splitter.setSizes([260, 1080])
        self._splitters_by_setting = {"splitter/list": list_splitter, "splitter/plots": self.page.splitter}
        for setting, splitter in self._splitters_by_setting.items():
            splitter.restoreState(self._state.settings.layout(setting))

        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 0)
        layout.addWidget(list_splitter)

    def _build_welcome(self) -> QWidget:
        """Build what stands in for the page while no bridge is on show."""
        self._greeting = Label(_NO_BRIDGES, scale=1.5)
        hint = Label("Add a bridge, then record the two crack lengths whenever it is inspected.", muted=True)
        return centred(
            self._greeting,
            hint,
            ActionButton(self.add_action),
            button("Import readings", self._state.import_asked.emit),
        )

    @property
    def bridge(self) -> Bridge | None:
        """The bridge on show."""
        return self.detail.logbook.bridge if self.detail else None

    @property
    def type_id(self) -> str:
        """The id of the type of the bridge on show, or that of the standard type."""
        bridge_type = self.detail.logbook.bridge_type if self.detail else standard_type()
        return bridge_type.id

    @property
    def subject(self) -> Bridge | None:
        """The bridge that the menus act on."""
        assessment = self._subject_assessment
        return assessment.bridge if assessment else None

    @property
    def _subject_assessment(self) -> Assessment | None:
        if self._other_tab_in_view:
            return self._chosen_on_other_tab
        if self.detail is None or self.sidebar.hides(self.detail.logbook.bridge.id):
            return None  # a user who has searched for another bridge does not mean this one
        return self.detail.assessment

    def set_menu_subject(self, *, other_tab_in_view: bool, chosen_there: Assessment | None) -> None:
        """Tell the tab whether another tab is in view, and which bridge is chosen there.

        While another is in view, the menus act on that bridge, or on none.
        """
        self._other_tab_in_view = other_tab_in_view
        self._chosen_on_other_tab = chosen_there
        self._update_view_and_actions()

    def open(self, bridge_id: str) -> None:
        """Show this bridge or, if there is none such, the first that is not retired, or else the first of all."""
        bridges = self._state.fleet.bridges
        candidates = [bridge for bridge in bridges if bridge.id == bridge_id]
        if not candidates:
            candidates = [bridge for bridge in bridges if not bridge.retired] or bridges
        if candidates:
            self._show_bridge(candidates[0].id)
            if self.isVisible():
                self.sidebar.table.setFocus()

    def remember_layout(self) -> None:
        for setting, splitter in self._splitters_by_setting.items():
            self._state.settings.remember(setting, splitter.saveState())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.page.make_compact(self.height() < _COMPACT_BELOW_HEIGHT)

    def _show_again(self) -> None:
        """Show the same bridge afresh, or the first if it has gone."""
        bridge = self._find_again(self.bridge) if self.bridge else None
        if bridge:
            self._show_bridge(bridge.id)
        else:
            self.detail = None
            self._greeting.setText(_NO_BRIDGES)
            self._update_view_and_actions()
            self.open("")

    def _find_again(self, previous: Bridge) -> Bridge | None:
        """Find a bridge by its id, or else by its name. A merge or a restore can give it another id, or remove it."""
        bridges = self._state.fleet.bridges
        matches = [bridge for bridge in bridges if bridge.id == previous.id]
        if not matches:
            matches = [bridge for bridge in bridges if bridge.name == previous.name]
        return matches[0] if matches else None

    def _show_bridge(self, bridge_id: str) -> None:
        """Assess a bridge from its stored records, show it, and pass the assessment on to the fleet."""
        is_on_show = self.bridge is not None and self.bridge.id == bridge_id
        if not is_on_show:
            self.scroller.verticalScrollBar().setValue(0)
        try:
            detail = bridge_detail_of(self._state.workspace.logbook(bridge_id), self._state.units)
            self.detail = detail
            self.page.display(detail)
        except Exception:
            # The figures of another bridge, or from before a change, must not stay on show.
            self.detail = None
            self._greeting.setText("This bridge could not be shown. Press F5 to try again.")
            raise
        finally:
            self._update_view_and_actions()
        self._state.fleet.put(detail.assessment)
        self.sidebar.point_at(detail.logbook.bridge)

    def _update_view_and_actions(self) -> None:
        """Show the page or the welcome, and enable what can be done to the subject."""
        self._stack.setCurrentIndex(_WELCOME_INDEX if self.detail is None else _BRIDGE_INDEX)
        self.subject_changed.emit()
        assessment = self._subject_assessment
        for action in self.menu_actions:
            action.setEnabled(assessment is not None or action is self.add_action)
        if assessment is None:
            return
        bridge = assessment.bridge
        in_field = bridge.kind == BRIDGE
        can_take_a_pair = in_field or not assessment.has_coupons  # a lab assembly has only one
        self.record_action.setEnabled(not bridge.retired)
        self.coupons_action.setEnabled(not bridge.retired and can_take_a_pair)
        self.coupons_action.setText("Replace &coupons…" if assessment.has_coupons else "Install &coupons…")
        for action in (self.traffic_action, self.service_action, self.join_action, self.part_action):
            action.setEnabled(in_field)
        for action in (self.inspection_action, self.crack_action, self.decision_action):
            action.setEnabled(in_field)
        self.retire_action.setText("Re&turn to service" if bridge.retired else "Re&tire…")

    def _add_bridge(self) -> None:
        BridgeForm(self._state, self).open()

    def _record_reading(self) -> None:
        if self._other_tab_in_view:
            self.reading_asked_on_other_tab.emit()
        elif self.detail:
            ReadingForm(self._state, self, self.detail.logbook).open()

    def _install_coupons(self, detail: BridgeDetail) -> None:
        PairForm(self._state, self, detail.logbook).open()

    def _log_traffic(self, detail: BridgeDetail) -> None:
        TrafficForm(self._state, self, detail.logbook).open()

    def _record_service(self, detail: BridgeDetail) -> None:
        ServiceForm(self._state, self, detail.logbook).open()

    def _explain(self, detail: BridgeDetail) -> None:
        ExplanationView(self._state, self, detail).open()

    def _inspect(self, detail: BridgeDetail) -> None:
        self._upkeep.record_inspection(detail)

    def _decide(self, detail: BridgeDetail) -> None:
        self._upkeep.record_decision(detail)

    def _study_crack(self, detail: BridgeDetail) -> None:
        self._upkeep.study_crack(detail)

    def _study_this_crack(self, crack: FoundCrack) -> None:
        if self.detail:
            self.crack_study_asked.emit(self.detail.logbook, crack)

    def _edit_bridge(self, detail: BridgeDetail) -> None:
        BridgeForm(self._state, self, detail.logbook.bridge).open()

    def _join(self, detail: BridgeDetail) -> None:
        JoinForm(self._state, self, detail.logbook).open()

    def _part(self, detail: BridgeDetail) -> None:
        bridge = detail.logbook.bridge
        records = parting.records_of(self._state.workspace, bridge.id)
        try:
            parting.require_several(records, bridge)
        except FliError as error:
            message_box(self, str(error), QMessageBox.Icon.Information).open()
            return
        PartForm(self._state, self, bridge, records).open()

    def _retire_or_return(self, detail: BridgeDetail) -> None:
        self._upkeep.retire_or_return(detail)
