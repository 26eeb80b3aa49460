"""The list of tests at the left of the Lab tab."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHeaderView, QPushButton, QWidget

from fli_app.charts.action_looks import GLYPH_OF_SYMBOL
from fli_app.charts.series import SeriesStyle, series_style
from fli_app.common.text import name_key
from fli_app.services.lab import log_wording
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.table import TableColumn, TableView, TickDelegate

_TICK_COLUMN = 0
_KEY_COLUMN = 1
_NAME_COLUMN = 2
_KIND_COLUMN = 3


class LabSidebar(QWidget):
    """Lists the tests with a search field. One is on show, and any number are ticked for a fit."""

    changed = Signal()  # the tests, the one on show or the ticks

    def __init__(self, new_button: QPushButton, import_button: QPushButton) -> None:
        super().__init__()
        self.tests: list[StoredTest] = []
        self._ticked_ids: set[str] = set()
        self._styles: dict[str, SeriesStyle] = {}  # by the test's id
        self.search = SearchField("name, material or lot")
        self._build_table()
        self.voided = QCheckBox("Show voided tests")
        self.tick_all_button = button("Tick all", self._tick_all_listed)
        self.tick_none_button = button("Tick none", lambda: self.tick([]))

        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for row, widget in enumerate((self.search, self.table, self.voided)):
            layout.addWidget(widget, row, 0, 1, 2)  # across both columns
        layout.addWidget(self.tick_all_button, 3, 0)
        layout.addWidget(self.tick_none_button, 3, 1)
        layout.addWidget(new_button, 4, 0)
        layout.addWidget(import_button, 4, 1)

        self.search.textChanged.connect(self._refresh)
        self.search.lead_to(self.table)
        self.voided.toggled.connect(self._refresh)
        self.table.selected.connect(self.changed)
        self.table.toggled.connect(self._toggle_tick)

    def _build_table(self) -> None:
        self.table = TableView("Tests", identity=_test_id)
        self.table.setAlternatingRowColors(False)
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # the names of a batch differ at their ends
        self.table.setItemDelegateForColumn(_TICK_COLUMN, TickDelegate(self))
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(False)
        self._columns = [
            TableColumn(
                "Fit",
                lambda _: "",
                ticked=self._is_ticked,
                tip=lambda _: "Tick to include this test in the fit (Space)",
            ),
            TableColumn("Symbol", self._glyph, colour=self._glyph_colour, tip=lambda _: "This test's symbol in plots"),
            TableColumn("Test", _name, tip=_marked_name),
            TableColumn("Kind", _kind_text, right=True, colour=_kind_colour),
        ]

    @property
    def current(self) -> StoredTest | None:
        """The test on show."""
        test: StoredTest | None = self.table.current()
        return test

    @property
    def chosen(self) -> list[StoredTest]:
        """The tests for a fit: those that are ticked or, if none is, the one on show."""
        ticked = [test for test in self.tests if test.id in self._ticked_ids]
        if ticked:
            return ticked
        current = self.current
        return [current] if current else []

    def display(self, tests: list[StoredTest]) -> None:
        """List these tests. One that has gone or is voided loses its tick."""
        self.tests = tests
        self._styles = {test.id: series_style(place) for place, test in enumerate(tests)}
        self._ticked_ids &= {test.id for test in tests if not test.voided}
        self._refresh()

    def tick(self, ids: list[str]) -> None:
        """Tick these tests and no others."""
        self._ticked_ids = set(ids)
        self.table.viewport().update()
        self.changed.emit()

    def point_at(self, test_id: str) -> None:
        """Select a test, clearing the search if it is not listed."""
        if all(test.id != test_id for test in self.table.rows):
            self.search.clear()
        self.table.select(test_id)

    def _is_ticked(self, test: StoredTest) -> bool:
        return test.id in self._ticked_ids

    def _glyph(self, test: StoredTest) -> str:
        _, symbol = self._styles[test.id]
        return GLYPH_OF_SYMBOL[symbol]

    def _glyph_colour(self, test: StoredTest) -> QColor:
        colour, _ = self._styles[test.id]
        return colours().named(colour)

    def _tick_all_listed(self) -> None:
        self.tick([test.id for test in self.table.rows])

    def _toggle_tick(self, test: StoredTest) -> None:
        self.tick(list(self._ticked_ids ^ {test.id}))

    def _refresh(self) -> None:
        listed = self._matching_tests()
        self.table.empty_text = "No test matches the search." if self.tests else ""
        self.table.fill(self._columns, listed)
        self._size_columns()
        self.voided.setVisible(any(test.voided for test in self.tests))
        self.tick_all_button.setEnabled(bool(self.tests))
        self.tick_none_button.setEnabled(bool(self.tests))
        if self.current is None and listed:
            self.table.select_row(0)  # which emits `changed`
        else:
            self.changed.emit()

    def _matching_tests(self) -> list[StoredTest]:
        search_key = name_key(self.search.text())
        with_voided = self.voided.isChecked()
        tests = [test for test in self.tests if with_voided or not test.voided]
        return [test for test in tests if search_key in _search_text(test)]

    def _size_columns(self) -> None:
        self.table.horizontalHeader().setSectionResizeMode(_NAME_COLUMN, QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(20)
        self.table.setColumnWidth(_TICK_COLUMN, 24)
        self.table.setColumnWidth(_KEY_COLUMN, self.fontMetrics().height() + 8)
        self.table.setColumnWidth(_KIND_COLUMN, self.fontMetrics().horizontalAdvance("Voided") + 18)


def _search_text(test: StoredTest) -> str:
    log = test.log
    return name_key(f"{log.name} {log.material} {log.lot} {log.kind.label}")


def _test_id(test: StoredTest) -> str:
    return test.id


def _name(test: StoredTest) -> str:
    return test.log.name


def _marked_name(test: StoredTest) -> str:
    return log_wording.marked_name(test.log)


def _kind_text(test: StoredTest) -> str:
    if test.voided:
        return "Voided"
    if test.dispute:
        return f"! {test.log.kind.label}"
    return test.log.kind.label


def _kind_colour(test: StoredTest) -> QColor:
    return colours().named("life_used" if test.dispute else "muted")
