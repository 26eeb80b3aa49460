"""The form in which the user settles the conflicts of a merge, one at a time."""

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.services.merging import conflicts
from fli_app.services.merging.conflicts import ConflictOption, OpenConflict
from fli_app.services.presentation import wording
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label


class ConflictsForm(Form):
    """Lists the open conflicts, and asks which answer is right for the selected one.

    It stays open until no conflict is left. No answer is chosen in advance.
    """

    def __init__(
        self, state: SharedState, parent: QWidget, open_conflicts: list[OpenConflict], introduction: str = ""
    ) -> None:
        super().__init__(state, parent, "Settle conflicts", verb="Settle this conflict")
        self._open_conflicts = open_conflicts
        self._settled_count = 0
        self.options: list[ConflictOption] = []  # of the selected conflict
        self.lead = Label(introduction, wrap=True)
        self.lead.setVisible(bool(introduction))
        self.table = TableView("Conflicts", empty="There are no conflicts.")
        self.question = Label(scale=1)
        self.answers = QButtonGroup(self)  # a button's id is its index in `options`
        self._answer_widgets: list[QWidget] = []
        self._answer_grid = QGridLayout()
        self._answer_grid.setColumnStretch(1, 1)
        self._answer_grid.setVerticalSpacing(8)

        self.frame.insertWidget(0, self.lead)
        self.frame.insertWidget(1, self.table, stretch=1)
        self.frame.insertWidget(2, self.question)
        self.frame.insertLayout(3, self._answer_grid)
        self.frame.setStretchFactor(self.body, 0)
        self.signature = Signature(self, hint="what you checked")
        self.table.selected.connect(self._show_answers)
        self.cancel.setText("Close")
        self.resize(900, 520)
        self._list_conflicts()
        self.table.setFocus()

    def accept(self) -> None:
        """Settle the selected conflict, and close only if it was the last."""
        try:
            self._settle_selected()
        except FliError as error:
            self.refuse(error)
            return
        self.problem.hide()
        self.signature.why.clear()
        if self._open_conflicts:
            self._list_conflicts()
        else:
            super().accept()

    def done(self, result: int) -> None:
        super().done(result)
        if self._settled_count:
            self.state.reload()
            self.state.status_message.emit(f"{plural(self._settled_count, 'conflict')} settled.")

    def _settle_selected(self) -> None:
        answer_index = self.answers.checkedId()
        if answer_index < 0:
            raise FliError("Choose one of the answers.")
        conflict = self.table.current()
        choice = self.options[answer_index].choice
        conflicts.settle(self.state.workspace, conflict, choice, self.signature.sign())
        self._settled_count += 1
        self._open_conflicts = conflicts.conflicts_after_settling(self.state.workspace, self._open_conflicts, conflict)

    def _list_conflicts(self) -> None:
        columns = (
            TableColumn("Bridge or record", lambda conflict: conflict.place),
            TableColumn("The laptops disagree about", lambda conflict: conflict.subject),
            TableColumn("Crack lengths", lambda conflict: conflict.lengths(self.units)),
        )
        self.table.fill(columns, self._open_conflicts)
        self.table.select_row(0)
        self._show_answers()

    def _show_answers(self) -> None:
        """Offer the answers to the selected conflict, which follow the table in the Tab order."""
        self._remove_answers()
        conflict = self.table.current()
        self.options = conflicts.options_of(self.state.workspace, conflict, self.units) if conflict else []
        self.question.setText("Which is right?" if conflict else "")
        self.save_button.setEnabled(bool(conflict))
        previous: QWidget = self.table
        for index, option in enumerate(self.options):
            answer = self._add_answer(index, option)
            self.setTabOrder(previous, answer)
            previous = answer

    def _add_answer(self, index: int, option: ConflictOption) -> QRadioButton:
        answer = QRadioButton(f"&{index + 1}")
        answer.setAccessibleName(option.text)
        text = option.text
        if option.change:
            text += f"\n({wording.change_text(option.change)})"
        label = Label(text, wrap=True)
        self.answers.addButton(answer, index)
        self._answer_grid.addWidget(answer, index, 0)
        self._answer_grid.addWidget(label, index, 1)
        self._answer_widgets += [answer, label]
        return answer

    def _remove_answers(self) -> None:
        for widget in self._answer_widgets:
            if isinstance(widget, QRadioButton):
                self.answers.removeButton(widget)
            widget.hide()
            widget.deleteLater()
        self._answer_widgets = []
