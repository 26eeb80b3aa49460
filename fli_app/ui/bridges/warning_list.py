"""The warnings on a bridge's page, each with buttons that lead to what it doubts."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from fli_app.common.errors import FliWarning
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.record_warnings import DoubtedEntry
from fli_app.services.presentation import wording
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label

_MARK_COLUMN = 0
_MESSAGE_COLUMN = 1
_FIRST_BUTTON_COLUMN = 2
_LAST_BUTTON_COLUMN = 3
_COLUMN_COUNT = 4


class WarningList(QWidget):
    """Shows one line for each warning of an assessment, and then its notes."""

    correct_asked = Signal(object)  # with the doubted entry
    confirm_asked = Signal(object)  # with the doubted entry
    settle_asked = Signal()  # for the conflicts that a merge has left
    decide_asked = Signal()  # on whether a bridge with a similar name is this one

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setVerticalSpacing(2)
        self._grid.setContentsMargins(2, 0, 0, 0)
        self._grid.setColumnStretch(_MESSAGE_COLUMN, 1)
        self._widgets: list[QWidget] = []

    def display(self, assessment: Assessment) -> None:
        self._clear()
        for row, warning in enumerate(assessment.warnings):
            self._add_warning(row, warning, _first_doubted_entry(assessment, warning))
        notes = Label(" ".join(note.message for note in wording.notes(assessment)), muted=True, wrap=True)
        notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._add(notes, len(assessment.warnings), _MARK_COLUMN, column_span=_COLUMN_COUNT)

    def _clear(self) -> None:
        for widget in self._widgets:
            self._grid.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        self._widgets = []

    def _add_warning(self, row: int, warning: FliWarning, doubted: DoubtedEntry | None) -> None:
        is_conflict = warning.code == "conflict"
        is_similar_name = warning.code == "similar_name"
        # The message takes the columns that no button needs.
        if doubted:
            message_span = 1
        elif is_conflict or is_similar_name:
            message_span = 2
        else:
            message_span = 3
        self._add(Label("!", scale=1.15, alert=True), row, _MARK_COLUMN)
        self._add(Label(warning.message, wrap=True), row, _MESSAGE_COLUMN, column_span=message_span)
        if is_conflict:
            self._add(button("Settle…", self.settle_asked.emit), row, _LAST_BUTTON_COLUMN)
        if is_similar_name:
            self._add(button("Decide…", self.decide_asked.emit), row, _LAST_BUTTON_COLUMN)
        if doubted:
            self._add(button("Correct…", partial(self.correct_asked.emit, doubted)), row, _FIRST_BUTTON_COLUMN)
            self._add(button("Confirm…", partial(self.confirm_asked.emit, doubted)), row, _LAST_BUTTON_COLUMN)

    def _add(self, widget: QWidget, row: int, column: int, column_span: int = 1) -> None:
        row_span = 1
        self._grid.addWidget(widget, row, column, row_span, column_span)
        self._widgets.append(widget)


def _first_doubted_entry(assessment: Assessment, warning: FliWarning) -> DoubtedEntry | None:
    """The first entry that has the doubt of this warning, or None if the warning is about something else."""
    for entry, flags in assessment.doubts:
        if any(flag.code == warning.code for flag in flags):
            return entry
    return None
