"""The warnings on a bridge's page, each with buttons that lead to what it doubts."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from fli_app.common.errors import FliWarning
from fli_app.records.actions import ActionCode
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.reasons import label_of
from fli_app.services.assessment.record_warnings import DoubtedEntry
from fli_app.services.presentation import wording
from fli_app.ui.theme import action_icon
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label

_MARK_COLUMN = 0
_MESSAGE_COLUMN = 1
_COLUMN_COUNT = 4  # the last two are for buttons
_MARK_PIXELS = 16


class WarningList(QWidget):
    """Shows one line for each warning of an assessment, and then its notes."""

    correct_asked = Signal(object)  # with the doubted entry
    confirm_asked = Signal(object)  # with the doubted entry
    settle_asked = Signal()  # for the conflicts that a merge has left
    service_asked = Signal()  # to record use that no coupons measured
    decide_asked = Signal()  # on whether a bridge with a similar name is this one

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(_MESSAGE_COLUMN, 1)
        self._widgets: list[QWidget] = []
        self._notes = Label(muted=True, wrap=True)
        self._notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(self._grid)
        layout.addWidget(self._notes)

    def display(self, assessment: Assessment) -> None:
        self._clear()
        to_act_on = assessment.warnings_to_act_on
        all_notes = wording.notes(assessment)
        unknown_service = [note for note in all_notes if note.code == "earlier_service_unknown"]
        for row, warning in enumerate(to_act_on + unknown_service):
            doubted = _first_doubted_entry(assessment, warning)
            self._add_warning(row, warning, _action_for(assessment, warning), doubted)
        harmless = [warning for warning in assessment.warnings if warning not in to_act_on]
        notes = [note.message for note in harmless + all_notes if note not in unknown_service]
        self._notes.setText(" ".join(notes))

    def make_compact(self, compact: bool) -> None:
        """Leave out the notes on a small screen. "How was this worked out?" and the report have them too."""
        self._notes.setVisible(not compact)

    def _clear(self) -> None:
        for widget in self._widgets:
            self._grid.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        self._widgets = []

    def _add_warning(self, row: int, warning: FliWarning, action: ActionCode, doubted: DoubtedEntry | None) -> None:
        buttons = self._buttons_for(warning, doubted)
        mark = QLabel(pixmap=action_icon(action).pixmap(_MARK_PIXELS, _MARK_PIXELS))
        mark.setAccessibleName(label_of(action))
        self._add(mark, row, _MARK_COLUMN)
        # The message takes the columns that no button needs.
        first_button_column = _COLUMN_COUNT - len(buttons)
        message = Label(warning.message, wrap=True)
        self._add(message, row, _MESSAGE_COLUMN, column_span=first_button_column - _MESSAGE_COLUMN)
        for column, push_button in enumerate(buttons, start=first_button_column):
            self._add(push_button, row, column)

    def _buttons_for(self, warning: FliWarning, doubted: DoubtedEntry | None) -> list[QPushButton]:
        if doubted:
            return [
                button("Correct…", partial(self.correct_asked.emit, doubted)),
                button("Confirm…", partial(self.confirm_asked.emit, doubted)),
            ]
        if warning.code == "conflict":
            return [button("Settle…", self.settle_asked.emit)]
        if warning.code == "similar_name":
            return [button("Decide…", self.decide_asked.emit)]
        if warning.code in ("earlier_service_unknown", "unrecorded_service"):
            return [button("Record it…", self.service_asked.emit)]
        return []

    def _add(self, widget: QWidget, row: int, column: int, column_span: int = 1) -> None:
        row_span = 1
        self._grid.addWidget(widget, row, column, row_span, column_span)
        self._widgets.append(widget)


def _action_for(assessment: Assessment, warning: FliWarning) -> ActionCode:
    """The action that a warning calls for, which gives its mark."""
    reasons = assessment.action.reasons if assessment.action else ()
    return next((reason.code for reason in reasons if reason.text == warning.message), ActionCode.CHECK)


def _first_doubted_entry(assessment: Assessment, warning: FliWarning) -> DoubtedEntry | None:
    """The first entry that has the doubt of this warning, or None if the warning is about something else."""
    for entry, flags in assessment.doubts:
        if any(flag.code == warning.code for flag in flags):
            return entry
    return None
