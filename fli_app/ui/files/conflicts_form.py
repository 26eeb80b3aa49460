"""Putting each conflict before the user."""

from PySide6.QtWidgets import QButtonGroup, QGridLayout, QRadioButton, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import plural
from fli_app.services.merging import conflicts
from fli_app.services.merging.conflicts import ConflictOption, OpenConflict
from fli_app.services.presentation import wording
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label


class ConflictsForm(Form):
    """It stays open until none is left. Nothing is chosen in advance."""

    def __init__(self, state: SharedState, parent: QWidget, cases: list[OpenConflict], lead: str = "") -> None:
        super().__init__(state, parent, "Settle conflicts", "Settle this one")
        self._cases, self._settled = cases, 0
        self.options: list[ConflictOption] = []
        self.lead, self.table = Label(lead, wrap=True), TableView("Conflicts", "There are no conflicts.")
        self.lead.setVisible(bool(lead))
        self.question, self.answers, self._grid = Label(scale=1), QButtonGroup(self), QGridLayout()
        self._grid.setColumnStretch(1, 1)
        self._widgets: list[QWidget] = []
        self._grid.setVerticalSpacing(8)
        for index, (widget, share) in enumerate(((self.lead, 0), (self.table, 1), (self.question, 0))):
            self.frame.insertWidget(index, widget, share)
        self.frame.insertLayout(3, self._grid)
        self.frame.setStretchFactor(self.body, 0)
        self.signature = Signature(self, "what you checked")
        self.table.selected.connect(self._show_case)
        self.cancel.setText("Close")
        self.resize(900, 520)
        self._list()
        self.table.setFocus()

    def accept(self) -> None:
        try:
            if self.answers.checkedId() < 0:
                raise FliError("Choose one of the answers.")
            case, choice = self.table.current(), self.options[self.answers.checkedId()].choice
            conflicts.settle(self.state.workspace, case, choice, self.signature.sign())
            self._settled += 1
            self._cases = conflicts.refreshed(self.state.workspace, self._cases, case)
        except FliError as error:
            self.refuse(error)
            return
        self.problem.hide()
        self.signature.why.clear()
        if self._cases:
            self._list()
        else:
            super().accept()

    def done(self, result: int) -> None:
        super().done(result)
        if self._settled:
            self.state.reload()
            self.state.said.emit(f"{plural(self._settled, 'conflict')} settled.")

    def _list(self) -> None:
        columns = (
            TableColumn("Where", lambda case: case.place),
            TableColumn("The laptops disagree about", lambda case: case.subject),
            TableColumn("Lengths", lambda case: case.lengths(self.units)),
        )
        self.table.fill(columns, self._cases)
        self.table.select_row(0)
        self._show_case()

    def _show_case(self) -> None:
        for widget in self._widgets:
            if isinstance(widget, QRadioButton):
                self.answers.removeButton(widget)
            widget.hide()
            widget.deleteLater()
        case, self._widgets = self.table.current(), []
        self.options = conflicts.options_of(self.state.workspace, case, self.units) if case else []
        self.question.setText("Which is right?" * bool(case))
        self.verb.setEnabled(bool(case))
        before: QWidget = self.table
        for index, option in enumerate(self.options):
            answer = QRadioButton(f"&{index + 1}")
            answer.setAccessibleName(option.text)
            text = Label(option.text + (f"\n({wording.signed(option.change)})" if option.change else ""), wrap=True)
            self.answers.addButton(answer, index)
            self._grid.addWidget(answer, index, 0)
            self._grid.addWidget(text, index, 1)
            self._widgets += [answer, text]
            self.setTabOrder(before, before := answer)
