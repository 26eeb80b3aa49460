"""The list of tests. One is on show, and any number are ticked for a fit."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHeaderView, QPushButton, QWidget

from fli_app.common.text import name_key
from fli_app.services.lab import log_wording
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.table import TableColumn, TableView, TickDelegate


class LabSidebar(QWidget):
    changed = Signal()

    def __init__(self, new: QPushButton, import_: QPushButton) -> None:
        super().__init__()
        self.tests: list[StoredTest] = []
        self._ticked: set[str] = set()
        self.search, self.voided = SearchField("name, material or lot"), QCheckBox("Show voided")
        self.table = TableView("Tests", identity=lambda test: test.id)
        self.table.setAlternatingRowColors(False)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # a batch differs at the end of its names
        self.table.setItemDelegateForColumn(0, TickDelegate(self))
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(False)
        self._columns = [
            TableColumn(
                "Fit", lambda _: "", ticked=lambda test: test.id in self._ticked, tip=lambda _: "In the fit (Space)"
            ),
            TableColumn("Test", lambda test: test.log.name, tip=lambda test: log_wording.marked_name(test.log)),
            TableColumn(
                "Kind", _kind, right=True, colour=lambda test: colours().named("life_used" if test.dispute else "muted")
            ),
        ]
        self.all = button("Tick all", lambda: self.tick([test.id for test in self.table.rows]))
        self.none = button("Tick none", lambda: self.tick([]))
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for row, widget in enumerate((self.search, self.table, self.voided)):
            layout.addWidget(widget, row, 0, 1, 2)
        for index, each in enumerate((self.all, self.none, new, import_)):
            layout.addWidget(each, 3 + index // 2, index % 2)
        self.search.textChanged.connect(self._refresh)
        self.search.lead_to(self.table)
        self.voided.toggled.connect(self._refresh)
        self.table.selected.connect(self.changed)
        self.table.toggled.connect(lambda test: self.tick(list(self._ticked ^ {test.id})))

    @property
    def current(self) -> StoredTest | None:
        test: StoredTest | None = self.table.current()
        return test

    @property
    def chosen(self) -> list[StoredTest]:
        """Those that are ticked or, with none, the one on show."""
        return [test for test in self.tests if test.id in self._ticked] or [test for test in [self.current] if test]

    def display(self, tests: list[StoredTest]) -> None:
        self.tests = tests
        self._ticked &= {test.id for test in tests if not test.voided}
        self._refresh()

    def tick(self, ids: list[str]) -> None:
        self._ticked = set(ids)
        self.table.viewport().update()
        self.changed.emit()

    def point_at(self, test_id: str) -> None:
        if all(test.id != test_id for test in self.table.rows):
            self.search.clear()
        self.table.select(test_id)

    def _refresh(self) -> None:
        wanted, voided = name_key(self.search.text()), self.voided.isChecked()
        shown = [
            t
            for t in self.tests
            if (voided or not t.voided)
            and wanted in name_key(f"{t.log.name} {t.log.material} {t.log.lot} {t.log.kind.label}")
        ]
        self.table.empty_text = "No test matches." if self.tests else ""
        self.table.fill(self._columns, shown)
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(20)
        self.table.setColumnWidth(0, 24)
        self.table.setColumnWidth(2, self.fontMetrics().horizontalAdvance("Voided") + 18)
        self.voided.setVisible(any(test.voided for test in self.tests))
        for each in (self.all, self.none):
            each.setEnabled(bool(self.tests))
        if self.current is None and shown:
            self.table.select_row(0)
        else:
            self.changed.emit()


def _kind(test: StoredTest) -> str:
    return "Voided" if test.voided else "! " * bool(test.dispute) + test.log.kind.label
