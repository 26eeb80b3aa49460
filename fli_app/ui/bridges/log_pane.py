"""The table of readings, and what can be done to one of its entries."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QHideEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.records.bridges import Entry, LoggedTraffic, Pair, Reading
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.bridge_warnings import Doubted
from fli_app.services.presentation.entry_table import EntryLine, lines_of, log_columns
from fli_app.ui.bridges.pair_form import PairForm
from fli_app.ui.bridges.panes import DetailPane
from fli_app.ui.bridges.reading_form import ReadingForm
from fli_app.ui.bridges.review_forms import ConfirmForm, EntryHistoryForm, VoidForm
from fli_app.ui.bridges.service_form import ServiceForm
from fli_app.ui.bridges.traffic_form import TrafficForm
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.table import NAME_WIDTH, TableColumn, TableView

_NEAR_THE_LENGTHS = ("Life consumed", "Flags")  # so that a narrow screen shows them


class EntriesPane(DetailPane):
    """`toolbar` holds its buttons, for the owner to place."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.table = TableView("Readings", "Install coupons, then record readings.", lambda line: line.entry.id)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.row.addWidget(self.table)
        self.toolbar = QWidget()
        buttons = QHBoxLayout(self.toolbar)
        buttons.setContentsMargins(0, 0, 0, 0)
        self.correct_action, self.confirm_action, self.void_action, self.history_action = self.entry_actions = [
            QAction(text, self, shortcut=QKeySequence(key), enabled=False)
            for text, key in (("C&orrect…", "F2"), ("Con&firm…", ""), ("&Void…", "Del"), ("Histor&y…", "Ctrl+H"))
        ]
        self.void_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # elsewhere Del means other things
        for action, act in zip(
            self.entry_actions, (self.correct, self.confirm, self._void, self._history), strict=True
        ):
            action.triggered.connect(lambda _=False, act=act: act(self.table.current().entry))
            self.table.addAction(action)
            buttons.addWidget(ActionButton(action))
        self.table.selected.connect(self._enable)
        self.table.opened.connect(self._open)

    def display(self, detail: BridgeDetail) -> None:
        self._detail = detail
        before = {line.entry.id for line in self.table.rows}
        columns = [
            TableColumn(title, text, right=right, colour=_colour)
            for title, text, right in log_columns(detail, self.state.units)
        ]
        columns = [c._replace(widest=NAME_WIDTH) if c.title in ("Inspector", "Flags") else c for c in columns]
        columns[4:] = sorted(columns[4:], key=lambda c: c.title not in _NEAR_THE_LENGTHS)
        self.table.fill(columns, lines_of(detail))
        if new := [line.entry.id for line in self.table.rows if line.entry.id not in before]:
            self.table.select(new[0])
        self._enable()

    def correct(self, entry: Entry) -> None:
        book = self._detail.book
        if isinstance(entry, Reading):
            ReadingForm(self.state, self, book, entry).open()
        elif isinstance(entry, Pair):
            PairForm(self.state, self, book, entry).open()
        elif isinstance(entry, LoggedTraffic):
            TrafficForm(self.state, self, book, entry).open()
        else:
            ServiceForm(self.state, self, book, entry).open()

    def confirm(self, entry: Doubted) -> None:
        doubts = next(flags for record, flags in self._detail.assessment.doubts if record.id == entry.id)
        ConfirmForm(self.state, self, self._detail.book.bridge, entry, doubts).open()

    def _void(self, entry: Entry) -> None:
        VoidForm(self.state, self, self._detail.book.bridge, entry).open()

    def _history(self, entry: Entry) -> None:
        EntryHistoryForm(self.state, self, self._detail.book.bridge, entry).open()

    def _open(self, line: EntryLine) -> None:
        (self._void if line.entry.voided else self.correct)(line.entry)

    def showEvent(self, event: QShowEvent) -> None:
        self._enable()

    def hideEvent(self, event: QHideEvent) -> None:
        self._enable()

    def _enable(self) -> None:
        line: EntryLine | None = self.table.current() if self.isVisible() else None
        self.correct_action.setEnabled(bool(line and not line.entry.voided))
        self.confirm_action.setEnabled(bool(line and line.doubts))
        self.void_action.setEnabled(bool(line))
        self.void_action.setText("Restore…" if line and line.entry.voided else "&Void…")
        self.history_action.setEnabled(bool(line))


def _colour(line: EntryLine) -> QColor | None:
    if line.entry.voided:
        return colours().named("no_data")
    return colours().named("life_used") if line.doubts else None
