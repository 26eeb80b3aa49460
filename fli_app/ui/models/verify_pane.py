"""Every published check, recomputed on this computer."""

from PySide6.QtGui import QColor, QShowEvent

from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.models.published_check import PublishedCheck
from fli_app.models.verification import table
from fli_app.ui.job import JobBar
from fli_app.ui.pane import Pane
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField, SearchField
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_COLOURS = {"pass": "in_service", "not_reproduced": "watch", "fail": "life_used"}


class VerifyPane(Pane):
    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.checks: list[PublishedCheck] = []
        self._started = False
        self.search, self.tally, self.job = SearchField("source or check"), Label(elide=True), JobBar()
        self.only = ChoiceField([("All results", None), *((text, key) for key, text in table.RESULTS.items())])
        self.only.setMinimumContentsLength(14)
        self.again = button("&Recompute", self.compute)
        self.add_row((self.search, "Show", self.only, self.tally, self.again), (1, 0, 0, 3, 0))
        self.table, self.detail = TableView("Checks", "No check to show.", lambda check: check[:2]), Label(wrap=True)
        self.add_row((self.job,))
        self.search.lead_to(self.table)
        self.add_row((self.table,), (1,), 1)
        self.add_row((self.detail,))
        self.table.selected.connect(self._describe)
        for signal in (self.search.textChanged, self.only.currentIndexChanged):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        if not self._started:
            self.compute()

    def compute(self) -> None:
        self._started = True
        self._take([], "")
        self.job.start(table.all_checks, lambda checks: self._take(checks, table.tally(checks)), self._refuse)

    def _refuse(self, error: FliError) -> None:
        self._take([], str(error))

    def _take(self, checks: list[PublishedCheck], said: str) -> None:
        self.checks = checks
        self.tally.setText(said)
        self._refresh()

    def _refresh(self) -> None:
        def colour(check: PublishedCheck) -> QColor:
            return colours().named(_COLOURS[check.result])

        def column(index: int, title: str) -> TableColumn:
            own = TableColumn(title, lambda check: table.row_of(check)[index], right=2 <= index <= 4, widest=440)
            return own._replace(colour=colour) if title == "Result" else own

        sought, only = name_key(self.search.text()), self.only.value()
        rows = [c for c in self.checks if only in (None, c.result) and sought in name_key(f"{c.source} {c.check}")]
        self.table.fill([column(*own) for own in enumerate(table.COLUMNS)], rows)
        self._describe()

    def _describe(self) -> None:
        check = self.table.current()
        self.detail.setText(f"{check.check}. {check.reason or ''}" if check else "Choose a row to read all of it.")
