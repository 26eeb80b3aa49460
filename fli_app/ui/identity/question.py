"""The question whether two records are one bridge, with the facts of both."""

from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QHeaderView, QRadioButton, QWidget

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.records.bridges import Bridge
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.identity import joining, wording
from fli_app.services.identity.outcome import Outcome
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.table import NAME_WIDTH, TableView, text_columns
from fli_app.ui.widgets.text import Label

# The ids of the answers' buttons.
KEEP_FIRST_NAME = 0
KEEP_SECOND_NAME = 1
TWO_BRIDGES = 2

_COLUMNS_OF_USERS_TEXT = (1, 2)  # the type and the unit
_EXPLANATION = (
    "A joined bridge has the entries of both, and an entry that both have counts once. Files may use either name. "
    "You can undo either answer in the File menu."
)


class SameBridgeQuestion(QWidget):
    """Shows two bridges and their join in a table, and asks whether they are one. No answer is preset."""

    def __init__(self, state: SharedState) -> None:
        super().__init__()
        self._state = state
        self._bridges: list[Bridge] = []
        self.table = TableView("The two bridges")
        self.table.setSelectionMode(TableView.SelectionMode.NoSelection)
        row_height = self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(4 * row_height + 12)  # the header, the two bridges and their join
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.answers = QButtonGroup(self)
        self._labels = [Label(wrap=True) for _answer in (KEEP_FIRST_NAME, KEEP_SECOND_NAME, TWO_BRIDGES)]

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        grid.addWidget(self.table, 0, 0, 1, 2)
        for answer, label in enumerate(self._labels):
            radio_button = QRadioButton(f"&{answer + 1}")
            self.answers.addButton(radio_button, answer)
            grid.addWidget(radio_button, answer + 1, 0)
            grid.addWidget(label, answer + 1, 1)
        grid.addWidget(Label(_EXPLANATION, muted=True, wrap=True), len(self._labels) + 1, 0, 1, 2)

    def ask_about(self, first: Bridge, second: Bridge | None) -> None:
        """Show these bridges, and clear the answer. Without a second one there is nothing to answer yet."""
        self._bridges = [first, second] if second else [first]
        self._fill_table()

        second_name = quoted(second.name) if second else "as the other is"
        texts = [
            f"They are one bridge, named {quoted(first.name)}",
            f"They are one bridge, named {second_name}",
            "They are two different bridges",
        ]
        self.answers.setExclusive(False)  # an exclusive group cannot be cleared
        for radio_button, label, text in zip(self.answers.buttons(), self._labels, texts, strict=True):
            radio_button.setChecked(False)
            radio_button.setAccessibleName(text)
            radio_button.setEnabled(second is not None)
            label.setText(text)
            label.setEnabled(second is not None)
        self.answers.setExclusive(True)

    def _fill_table(self) -> None:
        workspace = self._state.workspace
        bridge_ids = [bridge.id for bridge in self._bridges]
        logbooks = workspace.logbooks(bridge_ids)
        rows = list(map(wording.bridge_texts, logbooks, assess(logbooks, self._state.units)))
        if len(bridge_ids) == 2:
            with suppress(FliError):  # saving names the cause, such as a database that is read-only
                joined = joining.logbook_if_joined(workspace, *bridge_ids)
                [assessment] = assess([joined], self._state.units)
                rows.append(wording.joined_texts(joined, assessment))
        columns = text_columns(wording.BRIDGE_COLUMNS)
        for index in _COLUMNS_OF_USERS_TEXT:
            columns[index] = columns[index]._replace(max_width=NAME_WIDTH)
        self.table.fill(columns, rows)
        # The names take the room that is left, so that the figures are always in sight.
        header = self.table.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(len(columns) - 1, QHeaderView.ResizeMode.ResizeToContents)

    def store_answer(self, reason: str) -> Outcome:
        """Join the two or mark them as different, as the user has chosen."""
        if len(self._bridges) < 2:
            raise FliError("Choose the other bridge.")
        first, second = self._bridges
        workspace = self._state.workspace
        answer = self.answers.checkedId()
        if answer == KEEP_FIRST_NAME:
            return joining.join(workspace, first.id, second.id, reason)
        if answer == KEEP_SECOND_NAME:
            return joining.join(workspace, second.id, first.id, reason)
        if answer == TWO_BRIDGES:
            return joining.mark_different(workspace, first.id, second.id, reason)
        raise FliError("Choose one of the answers.")
