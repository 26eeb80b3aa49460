"""Every published check, recomputed on this computer."""

from PySide6.QtGui import QColor, QIcon, QShowEvent

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.models.published_check import PublishedCheck
from fli_app.models.verification import table
from fli_app.records.actions import ActionCode
from fli_app.ui.job import JobBar
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.theme import action_icon, colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField, SearchField
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_SEVERITY_OF_RESULT = {"pass": ActionCode.NONE, "not_reproduced": ActionCode.READ, "fail": ActionCode.STOP}
_NUMBER_COLUMNS = ("Published", "Computed", "Tolerance")


class VerifyPane(Pane):
    """The table of checks, with a search and a filter. The checks are computed when the pane is first shown."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.checks: list[PublishedCheck] = []
        self._has_started = False
        self.search = SearchField("source or check")
        self.tally = Label(wrap=True)
        self.job = JobBar()
        results = [(label, result) for result, label in table.RESULT_LABELS.items()]
        self.only = ChoiceField([("All results", None), *results])
        self.only.setMinimumContentsLength(14)
        self.again = button("&Recompute", self.compute)
        self.add_row((self.search, "Show", self.only, None, self.again), (1, 0, 0, 0, 0))
        self.add_row((self.tally,))
        self.table = TableView("Checks", "No check to show.", identity=lambda check: (check.source, check.check))
        self.detail = Label(wrap=True)
        self.add_row((self.job,))
        self.search.lead_to(self.table)
        self.add_row((self.table,), (1,), 1)
        self.add_row((self.detail,))

        self.table.selected.connect(self._describe)
        self.search.textChanged.connect(self._refresh)
        self.only.currentIndexChanged.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        if not self._has_started:
            self.compute()

    def compute(self) -> None:
        self._has_started = True
        self._show_checks([], "")
        self.job.start(table.all_checks, self._computed, self._show_refusal)

    def _computed(self, checks: list[PublishedCheck]) -> None:
        self._show_checks(checks, table.tally(checks))

    def _show_refusal(self, error: FliError) -> None:
        self._show_checks([], str(error))

    def _show_checks(self, checks: list[PublishedCheck], tally: str) -> None:
        self.checks = checks
        self.tally.setText(tally)
        self._refresh()

    def _refresh(self) -> None:
        sought = name_key(self.search.text())
        wanted_result = self.only.value()
        rows = [
            check
            for check in self.checks
            if wanted_result in (None, check.result) and sought in name_key(f"{check.source} {check.check}")
        ]
        self.table.fill([_column(index, title) for index, title in enumerate(table.COLUMNS)], rows)
        self._describe()

    def _describe(self) -> None:
        check = self.table.current()
        self.detail.setText(f"{check.check}. {check.reason or ''}" if check else "Choose a row to read all of it.")


def _column(index: int, title: str) -> TableColumn:
    column = TableColumn(title, lambda check: table.row_of(check)[index], right=title in _NUMBER_COLUMNS, max_width=440)
    return column._replace(colour=_colour_of, icon=_icon_of) if title == "Result" else column


def _colour_of(check: PublishedCheck) -> QColor:
    return colours().named(ACTION_LOOKS[_SEVERITY_OF_RESULT[check.result]].colour)


def _icon_of(check: PublishedCheck) -> QIcon:
    return action_icon(_SEVERITY_OF_RESULT[check.result])
