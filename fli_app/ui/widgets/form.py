"""The frame of every form."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.services.editing.changes import REASON_NEEDED
from fli_app.ui.job import JobDialog, Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.text import Label


class Form(QDialog):
    """It closes only once `save` has returned, so that no refusal or error loses what was typed.

    Without a `verb` it has nothing to save, and only a Close button.
    """

    def __init__(self, state: SharedState, parent: QWidget, title: str, verb: str | None = "Save") -> None:
        super().__init__(parent)
        self.state, self.units = state, state.units
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        QShortcut(QKeySequence("F1"), self, state.help_asked.emit)
        self.body, self.rows = QHBoxLayout(), QFormLayout()
        self.body.setSpacing(16)
        self.rows.setSpacing(6)
        self.body.addLayout(self.rows, 1)
        self.problem = Label(wrap=True, alert=True)
        self.problem.hide()
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Save | standard.Cancel if verb else standard.Close)
        for each in self.buttons.buttons():
            each.setIcon(QIcon())
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.frame = layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.problem)
        layout.addWidget(self.buttons)
        if verb:
            self.verb, self.cancel = self.buttons.button(standard.Save), self.buttons.button(standard.Cancel)
            self.verb.setText(verb)
            self.verb.setDefault(True)
        else:
            self.buttons.button(standard.Close).setAutoDefault(False)  # Enter must not throw away what was typed

    def save(self) -> None:
        """Store what was typed, or raise `FliError`."""

    def saved(self) -> None:
        """Tell the rest of the window, after the form has closed."""

    def accept(self) -> None:
        try:
            self.save()
        except FliError as error:
            self.refuse(error)
            return
        super().accept()
        self.saved()

    def open(self) -> None:
        self.resize(self.size().boundedTo(self.screen().availableSize() * 0.95))
        super().open()

    def make_room(self) -> None:
        """Grow to fit text that wraps."""
        self.resize(self.width(), max(self.height(), self.frame.minimumHeightForWidth(self.width())))

    def refuse(self, error: FliError) -> None:
        self.problem.setText(str(error))
        self.problem.show()
        self.make_room()
        if isinstance(error, FieldError):
            error.field.setFocus()
            error.field.selectAll()


class LongForm(Form):
    """One whose saving runs off the window's thread."""

    def work(self) -> Work:
        """What is to be done, or raise `FliError`."""
        raise NotImplementedError

    def worked(self, result: Any) -> None:
        """Tell the rest of the window, after the form has closed."""

    def accept(self) -> None:
        def done(result: Any) -> None:
            QDialog.accept(self)
            self.worked(result)

        try:
            JobDialog(self, self.windowTitle(), self.work(), done, self.refuse)
        except FliError as error:
            self.refuse(error)


def sign_as(state: SharedState, who: QLineEdit) -> None:
    """Take the name for the next change."""
    if not who.text().strip():
        raise FieldError("Your name is empty. It is kept with the change.", who)
    state.sign_as(who.text())


class Signature:
    """Who changes a record, and why."""

    def __init__(self, form: Form, hint: str = "", *, reason_needed: bool = False) -> None:
        self._state, self._reason_needed = form.state, reason_needed
        self.why = QLineEdit(placeholderText=hint)
        self.who = QLineEdit(form.state.workspace.author)
        form.rows.addRow("Reason", self.why)
        form.rows.addRow("Your name", self.who)

    def sign(self) -> str:
        """Take the name for the next change, and give the reason."""
        if self._reason_needed and not self.why.text().strip():
            raise FieldError(REASON_NEEDED, self.why)
        sign_as(self._state, self.who)
        return self.why.text()


class ReasonForm(Form):
    """Asks who and why, and gives the reason to `act`."""

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        verb: str,
        text: str,
        act: Callable[[str], object],
        *,
        reason_needed: bool,
    ) -> None:
        super().__init__(state, parent, verb, verb)
        self._act = act
        self.rows.addRow(Label(text, wrap=True))
        self.signature = Signature(self, reason_needed=reason_needed)
        self.signature.why.setFocus()

    def save(self) -> None:
        self._act(self.signature.sign())

    def saved(self) -> None:
        self.state.reload()
