"""The part of the import dialog that asks whether a new name in the file is a bridge that is known already."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from fli_app.common.text import name_key
from fli_app.services.transfer.name_plan import NameQuestion
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_ANSWER_TEXTS = {None: "Not answered", True: "Yes, the same bridge", False: "No, another bridge"}


class NamesPane(QWidget):
    """A table of the questions, with buttons that answer the selected one. It is hidden while there are none."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.answers: dict[tuple[str, str], bool] = {}  # by the key of the question
        self.table = TableView("Similar names", identity=lambda question: question.key)
        self.same_button = button("&Yes", lambda: self._answer(self.table.selected_rows(), is_same=True))
        self.another_button = button("N&o", lambda: self._answer(self.table.selected_rows(), is_same=False))
        self.all_same_button = button("Yes to the rest", lambda: self._answer(self._unanswered(), is_same=True))
        question_row = QHBoxLayout()
        question_row.addWidget(Label("Is this name another spelling of that bridge?", scale=1), stretch=1)
        for answer_button in (self.same_button, self.another_button, self.all_same_button):
            question_row.addWidget(answer_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(question_row)
        layout.addWidget(self.table)
        self.hide()

    def display(self, questions: list[NameQuestion]) -> None:
        """List the questions, and select the first that has no answer."""
        columns = [
            TableColumn("Name in the file", lambda question: question.name),
            TableColumn("Bridge", _bridge_text),
            TableColumn("Answer", lambda question: _ANSWER_TEXTS[question.is_same], colour=_answer_colour),
        ]
        self.table.fill(columns, questions)
        unanswered = self._unanswered()
        if unanswered:
            self.table.select(unanswered[0].key)
        self.all_same_button.setVisible(len(unanswered) > 1)
        self.setVisible(bool(questions))

    def reset(self) -> None:
        """Hide the list and forget the answers."""
        self.answers = {}
        self.display([])

    def _unanswered(self) -> list[NameQuestion]:
        return [question for question in self.table.rows if question.is_same is None]

    def _answer(self, questions: list[NameQuestion], *, is_same: bool) -> None:
        """Show the answer at once. The file is then checked again with it."""
        self.answers.update({question.key: is_same for question in questions})
        self.display([question._replace(is_same=self.answers.get(question.key)) for question in self.table.rows])
        self.answered.emit()


def _bridge_text(question: NameQuestion) -> str:
    if name_key(question.matching_name) == name_key(question.bridge_name):
        return question.bridge_name
    return f"{question.bridge_name} (formerly {question.matching_name})"


def _answer_colour(question: NameQuestion) -> QColor | None:
    return colours().named("life_used") if question.is_same is None else None
