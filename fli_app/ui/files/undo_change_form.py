"""The form that asks before the last change is undone."""

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPlainTextEdit, QWidget

from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.editing.type_effects import BridgeEffect, Shift
from fli_app.services.presentation import effect_wording, wording
from fli_app.services.undo.history import UndoHistory, UndoPreview
from fli_app.ui import theme
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label

_ICON_SIZE = 16
_STEPS_HEIGHT = 84  # pixels
_HOW_IT_LOOKS_SOUNDER = {
    Shift.BETTER_STATUS: "its status would be less urgent",
    Shift.MILDER_ACTION: "its action would be less strict",
    Shift.LOWER_FIGURE: "it would show less life used",
    Shift.FEWER_WARNINGS: "it would lose a warning",
}


class UndoChangeForm(Form):
    """Names the change, shows each bridge before and after, and undoes the change on request.

    If a bridge would look sounder, the form warns of that and needs a reason.
    """

    def __init__(self, state: SharedState, parent: QWidget, history: UndoHistory, preview: UndoPreview) -> None:
        super().__init__(state, parent, "Undo the last change", verb="Undo")
        self._history = history
        self._preview = preview
        self._names = ", ".join(effect.before.bridge.name for effect in preview.effects)
        change = preview.change
        heading = f"{self._names}: {change.action} by {change.author}, {wording.change_time(change)}"
        self.rows.addRow(Label(heading, scale=1, elide=True))
        self.steps = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.steps.setPlainText("\n".join(preview.steps))
        self.steps.setAccessibleName("What Undo will do")
        self.steps.setFixedHeight(_STEPS_HEIGHT)
        self.rows.addRow("Undo will", self.steps)
        for effect in preview.effects:
            self.rows.addRow(_comparison(effect))

        cautions = [caution for effect in preview.effects if (caution := _caution(effect))]
        self.caution = Label(" ".join(cautions), alert=True, wrap=True)
        self.rows.addRow(self.caution)
        self.rows.setRowVisible(self.caution, bool(cautions))
        self.rows.addRow(Label("Nothing is deleted. The history keeps the change and its undoing.", muted=True))
        self.signature = Signature(self, hint="" if cautions else "optional", reason_needed=bool(cautions))
        self.signature.why.setFocus()
        self.resize(720, self.frame.totalHeightForWidth(720))

    def save(self) -> None:
        self._history.undo(self._preview, self.signature.sign(), self.units)

    def saved(self) -> None:
        self.state.reload()
        self.state.status_message.emit(f"Your last change to {self._names} was undone.")


def _caution(effect: BridgeEffect) -> str:
    """Warn if the bridge would look sounder or would leave the records. Otherwise the text is empty."""
    name = effect.before.bridge.name
    if effect.after.bridge.voided:
        return f"Warning: {name} would no longer be listed."
    shift = effect.shift
    if shift is None or not shift.looks_sounder:
        return ""
    lost = f" FLI would no longer say: {effect_wording.lost_text(effect)}" if shift is Shift.FEWER_WARNINGS else ""
    return (
        f"Warning: {name} would look sounder than it does now: {_HOW_IT_LOOKS_SOUNDER[shift]}. "
        f"Undo only if the change was a mistake, and give the reason.{lost}"
    )


def _comparison(effect: BridgeEffect) -> QGridLayout:
    """Lay out a bridge's life, status and action in two columns: now, and after the undoing."""
    grid = QGridLayout()
    grid.setHorizontalSpacing(16)
    grid.setContentsMargins(0, 6, 0, 6)
    for row, title in enumerate(("Life used", "Status", "Action"), start=1):
        grid.addWidget(Label(title, muted=True), row, 0)
    for column, (title, assessment) in enumerate((("Now", effect.before), ("After Undo", effect.after)), start=1):
        grid.setColumnStretch(column, 1)
        grid.addWidget(Label(title, scale=1), 0, column)
        if assessment.bridge.voided:
            grid.addWidget(Label("Not listed"), 1, column)
            continue
        grid.addWidget(Label(_life_text(assessment)), 1, column)
        grid.addLayout(_with_icon(theme.status_icon(assessment.status), assessment.status.label), 2, column)
        if assessment.action:
            grid.addLayout(_with_icon(theme.action_icon(assessment.action.code), assessment.action.title), 3, column)
    return grid


def _life_text(assessment: Assessment) -> str:
    return wording.life_with_band(assessment) if assessment.life else "Not known"


def _with_icon(icon: QIcon, text: str) -> QHBoxLayout:
    symbol = QLabel()
    symbol.setPixmap(icon.pixmap(_ICON_SIZE))
    row = QHBoxLayout()
    row.setSpacing(4)
    row.addWidget(symbol)
    row.addWidget(Label(text, wrap=True), stretch=1)
    return row
