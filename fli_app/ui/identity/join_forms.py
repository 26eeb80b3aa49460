"""The forms that ask whether two records are one bridge."""

from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.records.bridges import Logbook, SimilarBridges
from fli_app.services.assessment.identity_warnings import likeness_text
from fli_app.services.identity import names
from fli_app.services.identity.outcome import Outcome
from fli_app.ui.identity.bridge_choice import other_bridge_field
from fli_app.ui.identity.outcome import show_outcome
from fli_app.ui.identity.question import SameBridgeQuestion
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_WHAT_WAS_CHECKED = "what you checked, such as the serial plate"
_WIDTH = 980  # pixels; room for names of about 35 characters beside the figures


class JoinForm(Form):
    """Joins one bridge with another that the user chooses, or marks the two as different."""

    def __init__(self, state: SharedState, parent: QWidget, logbook: Logbook) -> None:
        super().__init__(state, parent, f"Join or tell apart – {logbook.bridge.name}")
        self._bridge = logbook.bridge
        self.other = other_bridge_field(state, logbook.bridge, likely=[similar.other for similar in logbook.similar])
        self.question = SameBridgeQuestion(state)
        self.rows.addRow("Other bridge", self.other)
        self.rows.addRow(self.question)
        self.signature = Signature(self, hint=_WHAT_WAS_CHECKED)
        self.other.currentIndexChanged.connect(self._ask)
        self._ask()
        self.resize(_WIDTH, 370)
        self.other.setFocus()

    def save(self) -> None:
        self._outcome = self.question.store_answer(self.signature.sign())

    def saved(self) -> None:
        show_outcome(self.state, self.parentWidget(), self._outcome)

    def _ask(self) -> None:
        self.question.ask_about(self._bridge, self.other.value())


class SimilarNamesForm(Form):
    """Lists all the bridges whose names nearly match, and asks about the selected two. It stays open until the last."""

    def __init__(self, state: SharedState, parent: QWidget, similar: list[SimilarBridges]) -> None:
        super().__init__(state, parent, "Similar names", verb="Save this answer")
        self._outcomes: list[Outcome] = []
        self.table = TableView("Similar names", empty="No two bridges have names that nearly match.")
        self.question = SameBridgeQuestion(state)
        self.frame.insertWidget(
            0, Label("Are these one bridge? If so, it has used more of its life than either name shows.", scale=1)
        )
        self.frame.insertWidget(1, self.table, stretch=1)
        self.frame.setStretchFactor(self.body, 0)
        self.rows.addRow(self.question)
        self.signature = Signature(self, hint=_WHAT_WAS_CHECKED)
        self.table.selected.connect(self._ask)
        self.cancel.setText("Close")
        self.resize(_WIDTH, 530)
        self._list(similar)
        self.table.setFocus()

    def accept(self) -> None:
        """Store the answer about the selected two, and close only if they were the last."""
        try:
            self._outcomes.append(self.question.store_answer(self.signature.sign()))
            remaining = names.similar_bridges(self.state.workspace)
        except FliError as error:
            self.refuse(error)
            return
        self.problem.hide()
        self.signature.why.clear()
        if remaining:
            self._list(remaining)
        else:
            super().accept()

    def done(self, result: int) -> None:
        super().done(result)
        if not self._outcomes:
            return
        last = self._outcomes[-1]
        summary = last.summary if len(self._outcomes) == 1 else f"{plural(len(self._outcomes), 'answer')} saved."
        warnings: list[FliWarning] = [warning for outcome in self._outcomes for warning in outcome.warnings]
        show_outcome(self.state, self.parentWidget(), Outcome(summary, last.bridge_ids, tuple(warnings)))

    def _list(self, similar: list[SimilarBridges]) -> None:
        self.table.fill([TableColumn("Names", likeness_text)], similar)
        self.table.select_row(0)
        self._ask()

    def _ask(self) -> None:
        similar: SimilarBridges | None = self.table.current()
        self.question.setVisible(similar is not None)
        self.save_button.setEnabled(similar is not None)
        if similar:
            self.question.ask_about(similar.bridge, similar.other)
