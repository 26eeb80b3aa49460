"""The base classes of the forms, and the fields that ask who makes a change and why."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError, ReplacedError
from fli_app.services.editing.changes import REASON_NEEDED
from fli_app.ui.job import JobDialog, Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.text import Label

_LARGEST_SHARE_OF_SCREEN = 0.95
_STILL_HERE = "This form is not saved yet. What you typed is still here, but any figures in it are from before."
_RECORD_GONE = (
    "This form refers to a record that the database has lacked since it was replaced. Note what you typed, cancel, "
    "and enter it again."
)


class Form(QDialog):
    """A dialog with labelled fields, a line for a refusal, and buttons to save or cancel.

    It closes only once `save` has returned, so that no refusal or error loses what was typed. `verb` is the text of
    the button that saves, which is then `self.verb`. Without a verb, the form has only a Close button.

    A subclass adds its fields to one of three nested layouts: `rows` has the labelled fields, `body` has `rows` and
    anything beside it, and `frame` has `body` above the refusal and the buttons.
    """

    def __init__(self, state: SharedState, parent: QWidget, title: str, verb: str | None = "Save") -> None:
        super().__init__(parent)
        self.state = state
        self.units = state.units
        self._replacements_before = state.replacement.count
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        QShortcut(QKeySequence("F1"), self, state.help_asked.emit)

        self.body = QHBoxLayout()
        self.rows = QFormLayout()
        self.body.setSpacing(16)
        self.rows.setSpacing(6)
        self.body.addLayout(self.rows, stretch=1)
        self.problem = Label(wrap=True, alert=True)
        self.problem.hide()

        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox((standard.Save | standard.Cancel) if verb else standard.Close)
        for button in self.buttons.buttons():
            button.setIcon(QIcon())
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

        self.frame = QVBoxLayout(self)
        self.frame.addLayout(self.body, stretch=1)
        self.frame.addWidget(self.problem)
        self.frame.addWidget(self.buttons)
        if verb:
            self.save_button = self.buttons.button(standard.Save)
            self.cancel = self.buttons.button(standard.Cancel)
            self.save_button.setText(verb)
            self.save_button.setDefault(True)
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
        except LookupError:
            if self.state.replacement.count == self._replacements_before:
                raise
            self.refuse(FliError(_RECORD_GONE))
            return
        super().accept()
        self.saved()

    def open(self) -> None:
        self.resize(self.size().boundedTo(self.screen().availableSize() * _LARGEST_SHARE_OF_SCREEN))
        super().open()

    def grow_to_fit(self) -> None:
        """Make the form taller if text that wraps needs the room."""
        self.resize(self.width(), max(self.height(), self.frame.minimumHeightForWidth(self.width())))

    def refuse(self, error: FliError) -> None:
        """Show why the form cannot be saved, and go to the field at fault if the error names one."""
        if isinstance(error, ReplacedError) and error.is_reported:
            self.problem.setText(f"{self.state.replacement.take_up(error)} {_STILL_HERE}")
        else:
            self.problem.setText(str(error))
        self.problem.show()
        self.grow_to_fit()
        if isinstance(error, FieldError):
            error.field.setFocus()
            error.field.selectAll()


class LongForm(Form):
    """A form whose saving runs off the window's thread.

    A subclass writes `work` and `work_finished` in place of `save` and `saved`.
    """

    def work(self) -> Work:
        """Return the function that does the saving, or raise `FliError`."""
        raise NotImplementedError

    def work_finished(self, result: Any) -> None:
        """Tell the rest of the window about the work's result, after the form has closed."""

    def accept(self) -> None:
        def done(result: Any) -> None:
            QDialog.accept(self)
            self.work_finished(result)

        try:
            JobDialog(self, self.windowTitle(), self.work(), done=done, refused=self.refuse)
        except FliError as error:
            self.refuse(error)


def sign_as(state: SharedState, who: QLineEdit) -> None:
    """Make the name in the field `who` the author of the next change. An empty name is refused."""
    if not who.text().strip():
        raise FieldError("Your name is empty. It is kept with the change.", who)
    state.sign_as(who.text())


class Signature:
    """Adds two rows to a form, which ask why a record is changed and by whom."""

    def __init__(self, form: Form, hint: str = "", *, reason_needed: bool = False) -> None:
        self._state = form.state
        self._reason_needed = reason_needed
        self.why = QLineEdit(placeholderText=hint)
        self.who = QLineEdit(form.state.workspace.author)
        form.rows.addRow("Reason", self.why)
        form.rows.addRow("Your name", self.who)

    def sign(self) -> str:
        """Make the typed name the author of the next change, and return the typed reason."""
        if self._reason_needed and not self.why.text().strip():
            raise FieldError(REASON_NEEDED, self.why)
        sign_as(self._state, self.who)
        return self.why.text()


class ReasonForm(Form):
    """A form that explains a change in `text`, asks who makes it and why, and calls `act` with the reason."""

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
        super().__init__(state, parent, title=verb, verb=verb)
        self._act = act
        self.rows.addRow(Label(text, wrap=True))
        self.signature = Signature(self, reason_needed=reason_needed)
        self.signature.why.setFocus()

    def save(self) -> None:
        self._act(self.signature.sign())

    def saved(self) -> None:
        self.state.reload()
