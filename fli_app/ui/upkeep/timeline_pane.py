"""The Timeline pane: all that has happened to a bridge, and what can be done to an inspection or a decision."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.records.bridges import Reading
from fli_app.records.upkeep import UPKEEP_KINDS, CrackStudy, Decision, DecisionKind, Inspection
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.crack_verdicts import CrackVerdict
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.assessment.upkeep_names import upkeep_name
from fli_app.services.editing.photos import photos_by_subject
from fli_app.services.editing.upkeep import TERMS_OF_DECISION
from fli_app.services.presentation import timeline, upkeep_wording
from fli_app.services.presentation.timeline import Event
from fli_app.ui.bridges.panes import DetailPane
from fli_app.ui.bridges.review_forms import EntryHistoryForm, VoidForm
from fli_app.ui.photos.viewer import PhotoViewer
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.upkeep.decision_form import DecisionForm, DoneForm
from fli_app.ui.upkeep.inspection_form import InspectionForm, next_measurement
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import NAME_WIDTH, TableColumn, TableView

_BUTTONS_ON_SMALL_SCREEN = 2


class TimelinePane(DetailPane):
    """Lists a bridge's events beside the whole text of the chosen one.

    `toolbar` holds a button for each thing that can be done to that event, for the owner to place.
    """

    study_asked = Signal(object)  # with the `FoundCrack`
    correction_asked = Signal(object)  # with an entry that the Readings pane has the form for

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.table = TableView("Timeline", "Nothing is recorded yet.", identity=lambda event: event.record.id)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.text = TextPage("The chosen event")
        self.row.addWidget(self.table, stretch=7)
        self.row.addWidget(self.text, stretch=3)

        self.toolbar = QWidget()
        self._toolbar_row = QHBoxLayout(self.toolbar)
        self._toolbar_row.setContentsMargins(0, 0, 0, 0)
        self._buttons: dict[QAction, ActionButton] = {}
        self.study_action = self._event_action("Study…", self._study)
        self.measure_action = self._event_action("Measure again…", self._measure_again)
        self.done_action = self._event_action("Done…", self._record_done)
        self.photos_action = self._event_action("Photos…", self._show_photos)
        self.correct_action = self._event_action("Correct…", self._correct)
        self.void_action = self._event_action("Void…", self._void_or_restore)
        self.history_action = self._event_action("History…", self._show_history)
        self._most_buttons = len(self._buttons)
        self.table.selected.connect(self._show_chosen)
        self.table.opened.connect(self._open_chosen)

    def _event_action(self, text: str, act: Callable[[Any], None]) -> QAction:
        """Make an action that calls `act` with the chosen event's record, and give it a button."""
        action = QAction(text, self)
        action.triggered.connect(lambda: act(self.table.current().record))
        self.table.addAction(action)
        self._buttons[action] = ActionButton(action)
        self._toolbar_row.addWidget(self._buttons[action])
        return action

    def display(self, detail: BridgeDetail) -> None:
        """Show the events. Unless one is chosen already, choose the latest that is open, or else the latest."""
        self._detail = detail
        self._photos = photos_by_subject(self.state.workspace, detail.logbook)
        events = timeline.timeline(detail, self.state.units)
        self.table.fill(_columns(), events)
        if events and self.table.current() is None:
            self.table.select(next((event for event in events if event.is_open), events[0]).record.id)
        self._show_chosen()

    @property
    def chosen_crack(self) -> CrackVerdict | None:
        """The open crack that the chosen event is about, if it is about one."""
        event: Event | None = self.table.current()
        if event is None or event.record.voided:
            return None
        inspection_id = event.record.inspection_id if isinstance(event.record, CrackStudy) else event.record.id
        return next((one for one in self._detail.assessment.cracks if inspection_id in one.crack.inspection_ids), None)

    def _show_chosen(self) -> None:
        event: Event | None = self.table.current()
        record = event.record if event else None
        verdict = self.chosen_crack
        alerts = [upkeep_wording.verdict_text(verdict)] if verdict else []
        photo_count = len(self._photos.get(record.id, [])) if record else 0
        self.text.show_warnings_first(alerts, [event.text] if event else [], [])
        self.photos_action.setText(f"Photos ({photo_count})…" if photo_count else "Photos…")

        is_upkeep = isinstance(record, UPKEEP_KINDS)
        stands = record is not None and not record.voided
        can_be_done = isinstance(record, Decision) and "done_on" in TERMS_OF_DECISION.get(record.kind, ())
        is_storage = isinstance(record, Decision) and record.kind == DecisionKind.STORE
        self.done_action.setText("End storage…" if is_storage else "Mark as done…")
        self.void_action.setText("Void…" if stands else "Restore…")
        for action, is_offered in (
            (self.study_action, verdict is not None),
            (self.measure_action, verdict is not None),
            (self.done_action, can_be_done and event is not None and event.is_open),
            (self.photos_action, isinstance(record, Reading | Inspection)),
            (self.correct_action, stands and not isinstance(record, CrackStudy)),
            (self.void_action, record is not None),
            (self.history_action, is_upkeep),
        ):
            action.setEnabled(is_offered)
        self._show_buttons()

    def make_compact(self, compact: bool) -> None:
        """On a small screen, only the first few actions have buttons. All are in the table's own menu."""
        self._most_buttons = _BUTTONS_ON_SMALL_SCREEN if compact else len(self._buttons)
        self._show_buttons()

    def _show_buttons(self) -> None:
        shown = [action for action in self._buttons if action.isEnabled()][: self._most_buttons]
        for action, action_button in self._buttons.items():
            action_button.setVisible(action in shown)

    def _open_chosen(self) -> None:
        for action in (self.correct_action, self.study_action):
            if action.isEnabled():
                action.trigger()
                return

    def _study(self, _record: Any) -> None:
        if self.chosen_crack:
            self.study_asked.emit(self.chosen_crack.crack)

    def _measure_again(self, _record: Any) -> None:
        if self.chosen_crack:
            logbook = self._detail.logbook
            inspection = next_measurement(self.state, logbook, self.chosen_crack.crack)
            InspectionForm(self.state, self, logbook, inspection).open()

    def _record_done(self, decision: Decision) -> None:
        DoneForm(self.state, self, self._detail.logbook, decision).open()

    def _show_photos(self, subject: Reading | Inspection) -> None:
        bridge = self._detail.logbook.bridge
        name = upkeep_name(subject) if isinstance(subject, Inspection) else entry_name(subject, bridge.kind)
        PhotoViewer(self.state, self, bridge, subject, name).open()

    def _correct(self, record: Any) -> None:
        if isinstance(record, Inspection):
            InspectionForm(self.state, self, self._detail.logbook, record).open()
        elif isinstance(record, Decision):
            DecisionForm(self.state, self, self._detail, record).open()
        else:
            self.correction_asked.emit(record)

    def _void_or_restore(self, record: Any) -> None:
        VoidForm(self.state, self, self._detail.logbook.bridge, record).open()

    def _show_history(self, record: Any) -> None:
        EntryHistoryForm(self.state, self, self._detail.logbook.bridge, record).open()


def _columns() -> list[TableColumn]:
    def column(index: int, title: str) -> TableColumn:
        width = NAME_WIDTH if title == "By" else 2 * NAME_WIDTH
        return TableColumn(title, lambda event: event.cells[index], colour=_colour_of, max_width=width)

    return [column(index, title) for index, title in enumerate(timeline.COLUMNS)]


def _colour_of(event: Event) -> QColor | None:
    if event.record.voided:
        return colours().named("no_data")
    return colours().named("review") if event.is_open else None
