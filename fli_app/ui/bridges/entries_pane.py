"""The Readings pane: the table of a bridge's entries, and what can be done to one of them."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor, QHideEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Entry, LoggedTraffic, Pair, Reading
from fli_app.records.upkeep import Photo
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.record_warnings import DoubtedEntry, entry_name
from fli_app.services.editing.photos import photos_by_subject
from fli_app.services.presentation.entry_table import EntryLine, entry_columns, entry_lines
from fli_app.ui.bridges.pair_form import PairForm
from fli_app.ui.bridges.panes import DetailPane
from fli_app.ui.bridges.reading_form import ReadingForm
from fli_app.ui.bridges.review_forms import ConfirmForm, EntryHistoryForm, VoidForm
from fli_app.ui.bridges.service_form import ServiceForm
from fli_app.ui.bridges.traffic_form import TrafficForm
from fli_app.ui.identity.move_form import MoveForm
from fli_app.ui.photos.viewer import PhotoViewer
from fli_app.ui.state import SharedState
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.table import NAME_WIDTH, TableColumn, TableView

_LEADING_COLUMN_COUNT = 4  # the date or cycles, the kind of entry and both crack lengths
_COLUMNS_MOVED_FORWARD = ("Life consumed", "Warnings")  # after the lengths, so that a narrow screen shows them
_NARROW_COLUMNS = ("Inspector",)


class EntriesPane(DetailPane):
    """Lists a bridge's entries, with actions to correct, confirm, void or move the chosen one and to see its history.

    A reading's photos open from here too. `toolbar` holds the actions' buttons, for the owner to place.
    """

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.table = TableView("Readings", "Install coupons, then record readings.", identity=_entry_id)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.row.addWidget(self.table)

        self.correct_action = self._entry_action("C&orrect…", self.correct, shortcut="F2")
        self.confirm_action = self._entry_action("Con&firm…", self.confirm)
        self.void_action = self._entry_action("&Void…", self._void_or_restore, shortcut="Del")
        self.void_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)  # elsewhere Del means other things
        self.history_action = self._entry_action("Histor&y…", self._show_history, shortcut="Ctrl+H")
        self.move_action = self._entry_action("&Move to another bridge…", self._move)
        self.photos_action = self._entry_action("Photos…", self._show_photos)
        self._toolbar_actions = [
            self.correct_action,
            self.confirm_action,
            self.void_action,
            self.history_action,
            self.photos_action,
        ]
        self.entry_actions = [*self._toolbar_actions, self.move_action]
        self.table.addActions(self.entry_actions)
        self._build_toolbar()

        self.table.selected.connect(self._update_actions)
        self.table.opened.connect(self._open_line)

    def _entry_action(self, text: str, act: Callable[[Any], None], shortcut: str = "") -> QAction:
        """Make an action that calls `act` with the chosen entry."""
        action = QAction(text, self, shortcut=QKeySequence(shortcut), enabled=False)
        action.triggered.connect(lambda: act(self.table.current().entry))
        return action

    def _build_toolbar(self) -> None:
        self.toolbar = QWidget()
        self.spare_buttons: list[ActionButton] = []  # those that a small screen can do without
        layout = QHBoxLayout(self.toolbar)
        layout.setContentsMargins(0, 0, 0, 0)
        for action in self._toolbar_actions:
            action_button = ActionButton(action)
            layout.addWidget(action_button)
            if action in (self.confirm_action, self.history_action, self.photos_action):
                self.spare_buttons.append(action_button)

    def display(self, detail: BridgeDetail) -> None:
        """Show the bridge's entries, and select the topmost of those that were not listed before."""
        self._detail = detail
        ids_before = {line.entry.id for line in self.table.rows}
        photos = photos_by_subject(self.state.workspace, detail.logbook)
        self.table.fill(_table_columns(detail, self.state.units, photos), entry_lines(detail))
        new_ids = [line.entry.id for line in self.table.rows if line.entry.id not in ids_before]
        if new_ids:
            self.table.select(new_ids[0])
        self._update_actions()

    def correct(self, entry: Entry) -> None:
        """Open the form that corrects this kind of entry."""
        logbook = self._detail.logbook
        if isinstance(entry, Reading):
            ReadingForm(self.state, self, logbook, entry).open()
        elif isinstance(entry, Pair):
            PairForm(self.state, self, logbook, entry).open()
        elif isinstance(entry, LoggedTraffic):
            TrafficForm(self.state, self, logbook, entry).open()
        else:
            ServiceForm(self.state, self, logbook, entry).open()

    def confirm(self, entry: DoubtedEntry) -> None:
        """Open the form that confirms a doubted entry as right."""
        doubts = next(flags for doubted, flags in self._detail.assessment.doubts if doubted.id == entry.id)
        ConfirmForm(self.state, self, self._detail.logbook.bridge, entry, doubts).open()

    def showEvent(self, event: QShowEvent) -> None:
        self._update_actions()

    def hideEvent(self, event: QHideEvent) -> None:
        self._update_actions()

    def _void_or_restore(self, entry: Entry) -> None:
        VoidForm(self.state, self, self._detail.logbook.bridge, entry).open()

    def _move(self, entry: Entry) -> None:
        MoveForm(self.state, self, self._detail.logbook, entry).open()

    def _show_history(self, entry: Entry) -> None:
        EntryHistoryForm(self.state, self, self._detail.logbook.bridge, entry).open()

    def _show_photos(self, reading: Reading) -> None:
        bridge = self._detail.logbook.bridge
        PhotoViewer(self.state, self, bridge, reading, entry_name(reading, bridge.kind)).open()

    def _open_line(self, line: EntryLine) -> None:
        if line.entry.voided:
            self._void_or_restore(line.entry)
        else:
            self.correct(line.entry)

    def _update_actions(self) -> None:
        """Enable what can be done to the chosen entry. The actions are in a menu too, so a hidden pane offers none."""
        line: EntryLine | None = self.table.current() if self.isVisible() else None
        is_chosen = line is not None
        is_voided = line is not None and line.entry.voided
        is_doubted = line is not None and bool(line.doubts)
        self.correct_action.setEnabled(is_chosen and not is_voided)
        self.confirm_action.setEnabled(is_doubted)
        self.void_action.setEnabled(is_chosen)
        self.void_action.setText("Restore…" if is_voided else "&Void…")
        self.history_action.setEnabled(is_chosen)
        self.photos_action.setEnabled(line is not None and isinstance(line.entry, Reading))
        self.move_action.setEnabled(is_chosen and not is_voided and self._detail.logbook.bridge.kind == BRIDGE)


def _table_columns(detail: BridgeDetail, units: Units, photos: dict[str, list[Photo]]) -> list[TableColumn]:
    columns = []
    for entry_column in entry_columns(detail, units):
        column = TableColumn(
            entry_column.title, entry_column.text, right=entry_column.right_aligned, colour=_line_colour
        )
        if column.title in _NARROW_COLUMNS:
            column = column._replace(max_width=NAME_WIDTH)
        columns.append(column)
    leading = columns[:_LEADING_COLUMN_COUNT]
    later = columns[_LEADING_COLUMN_COUNT:]
    moved_forward = [column for column in later if column.title in _COLUMNS_MOVED_FORWARD]
    remaining = [column for column in later if column.title not in _COLUMNS_MOVED_FORWARD]
    if any(reading.id in photos for reading in detail.logbook.readings):
        moved_forward.append(_photo_column(photos))
    return leading + moved_forward + remaining


def _photo_column(photos: dict[str, list[Photo]]) -> TableColumn:
    def count_text(line: EntryLine) -> str:
        return str(len(photos[line.entry.id])) if line.entry.id in photos else ""

    return TableColumn("Photos", count_text, right=True, colour=_line_colour)


def _entry_id(line: EntryLine) -> str:
    return line.entry.id


def _line_colour(line: EntryLine) -> QColor | None:
    if line.entry.voided:
        return colours().named("no_data")
    if line.doubts:
        return colours().named("life_used")
    return None
