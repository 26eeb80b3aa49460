"""One line for each warning, with a way to the entry that it doubts."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.presentation import wording
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label


class WarningList(QWidget):
    correct = Signal(object)
    confirm = Signal(object)
    settle = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setVerticalSpacing(2)
        self._grid.setContentsMargins(2, 0, 0, 0)
        self._grid.setColumnStretch(1, 1)
        self._widgets: list[QWidget] = []

    def display(self, assessment: Assessment) -> None:
        for widget in self._widgets:
            self._grid.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        self._widgets = []
        for row, warning in enumerate(assessment.warnings):
            mark = Label("!", scale=1.15, alert=True)
            self._add(mark, row, 0)
            doubted = [record for record, flags in assessment.doubts if warning.code in {f.code for f in flags}]
            conflict = warning.code == "conflict"
            self._add(Label(warning.message, wrap=True), row, 1, 1 if doubted else 3 - conflict)
            if conflict:
                self._add(button("Settle…", self.settle.emit), row, 3)
            if doubted:
                self._add(button("Correct…", partial(self.correct.emit, doubted[0])), row, 2)
                self._add(button("Confirm…", partial(self.confirm.emit, doubted[0])), row, 3)
        notes = Label(" ".join(note.message for note in wording.notes(assessment)), muted=True, wrap=True)
        notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._add(notes, len(assessment.warnings), 0, 4)

    def _add(self, widget: QWidget, row: int, column: int, span: int = 1) -> None:
        self._grid.addWidget(widget, row, column, 1, span)
        self._widgets.append(widget)
