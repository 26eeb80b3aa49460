"""A read-only table over a list of any values. Only the cells on screen are formatted."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QIcon, QKeyEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from fli_app.ui.widgets.text import tooltip

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_DISPLAY, _ALIGN, _ICON, _COLOUR, _TIP, _TICK = (
    role.value
    for role in (
        _ROLE.DisplayRole,
        _ROLE.TextAlignmentRole,
        _ROLE.DecorationRole,
        _ROLE.ForegroundRole,
        _ROLE.ToolTipRole,
        _ROLE.CheckStateRole,
    )
)
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_MEASURED_ROWS = 25
NAME_WIDTH = 130  # for users' text, which must not push the figures out of sight
_GAP = "\u2002"  # keeps a right-aligned column off its neighbour and the sort arrow


class TableColumn(NamedTuple):
    """Each function takes a row. Without a `key`, the column sorts by its text."""

    title: str
    text: Callable[[Any], str]
    key: Callable[[Any], Any] | None = None
    right: bool = False
    icon: Callable[[Any], QIcon | None] | None = None
    colour: Callable[[Any], QColor | None] | None = None
    tip: Callable[[Any], str] | None = None
    widest: int = 300
    ticked: Callable[[Any], bool] | None = None


def text_columns(titles: Sequence[str]) -> list[TableColumn]:
    """For rows that are sequences of text."""
    return [TableColumn(title, itemgetter(index)) for index, title in enumerate(titles)]


class _Model(QAbstractTableModel):
    columns: Sequence[TableColumn] = ()
    rows: Sequence[Any] = ()
    sortable = False

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _ALIGN) and orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            column = self.columns[section]
            return (
                column.title + _GAP * column.right * (1 + self.sortable)
                if role == _DISPLAY
                else _RIGHT
                if column.right
                else _LEFT
            )
        return None

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if role == _TICK and (ticked := self.columns[index.column()].ticked):
            return Qt.CheckState.Checked if ticked(self.rows[index.row()]) else Qt.CheckState.Unchecked
        if role not in (_DISPLAY, _ALIGN, _ICON, _COLOUR, _TIP):
            return None
        column = self.columns[index.column()]
        if role == _ALIGN:
            return _RIGHT if column.right else _LEFT
        row = self.rows[index.row()]
        if role == _DISPLAY:
            return column.text(row).replace("\n", " ") + _GAP * column.right
        if role == _TIP:
            return tooltip((column.tip or column.text)(row))
        look = column.icon if role == _ICON else column.colour
        return look(row) if look else None


class TickDelegate(QStyledItemDelegate):
    """Gives a column of ticks the colours of a check box, without which an empty one would not show in the dark."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: _Index) -> None:
        super().initStyleOption(option, index)
        option.palette = QApplication.palette("QCheckBox")  # type: ignore[call-overload]  # the stub says bytes


class TableView(QTableView):
    """`identity` tells which row is the same one after a refill, so that it stays selected."""

    selected = Signal()
    opened = Signal(object)  # by a double click or Enter
    toggled = Signal(object)  # by Space, or a click in a column of ticks

    def __init__(self, name: str, empty: str = "", identity: Callable[[Any], Any] = lambda row: row) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.empty_text, self._identity = empty, identity
        self._model = _Model(self)
        self._unsorted: Sequence[Any] = ()
        self._filling = False
        self.setModel(self._model)
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.selectionModel().selectionChanged.connect(self._announce)
        self.doubleClicked.connect(self._open)
        self.clicked.connect(self._toggle)

    @property
    def rows(self) -> Sequence[Any]:
        return self._model.rows

    def texts(self, row: int) -> dict[str, str]:
        return {column.title: column.text(self.rows[row]) for column in self._model.columns}

    def make_sortable(self, column: int, order: Qt.SortOrder) -> None:
        header = self.horizontalHeader()
        self._model.sortable = True
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(column, order)
        header.sortIndicatorChanged.connect(self._sort_again)

    def fill(self, columns: Sequence[TableColumn], rows: Sequence[Any]) -> None:
        header, chosen, self._unsorted = self.horizontalHeader(), self.current(), rows
        if header.isSortIndicatorShown():
            by, falling = (
                columns[header.sortIndicatorSection()],
                header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
            )
            rows = sorted(rows, key=by.key or by.text, reverse=falling)
        self._filling, scrolled = True, self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.columns, self._model.rows = columns, rows
        self._model.endResetModel()
        if not header.isHidden():
            self._fit_columns()
        if chosen is not None:
            self.select(self._identity(chosen))
        self.verticalScrollBar().setValue(scrolled)
        self._filling = False

    def current(self) -> Any:
        chosen = self.selectionModel().selectedIndexes()
        return self.rows[chosen[0].row()] if chosen else None

    def all_current(self) -> list[Any]:
        return [self.rows[row] for row in sorted(index.row() for index in self.selectionModel().selectedRows())]

    def select(self, identity: Any) -> None:
        for index, row in enumerate(self.rows):
            if self._identity(row) == identity:
                self.select_row(index)
                return

    def select_row(self, index: int) -> None:
        """Whatever keys are held down."""
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().setCurrentIndex(self._model.index(index, 0), flag.ClearAndSelect | flag.Rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.current() is not None:
            self._open()
        elif event.key() == Qt.Key.Key_Space and self.current() is not None and self._model.columns[0].ticked:
            self.toggled.emit(self.current())
        elif event.key() == Qt.Key.Key_Down and self.current() is None:  # Qt would pass over the first row
            self.select_row(0)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The Menu key gives the keyboard a way to sort."""
        if self._model.sortable:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for index, column in enumerate(self._model.columns):
                menu.addAction(f"Sort by {column.title}", partial(self._sort_by, index))
            menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
                area = self.viewport().rect().adjusted(12, 0, -12, 0)
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text)

    def _fit_columns(self) -> None:
        measure, rows = self.fontMetrics().horizontalAdvance, self.rows
        sample = [*rows[:: len(rows) // _MEASURED_ROWS + 1], *rows[-1:]]
        arrow = 12 * self.horizontalHeader().isSortIndicatorShown()
        for index, column in enumerate(self._model.columns[:-1]):
            widest = max(map(measure, {column.text(row) for row in sample}), default=0) + 22 * bool(column.icon)
            self.setColumnWidth(
                index, min(max(widest, measure(column.title) + arrow), column.widest) + 14 + 6 * column.right
            )

    def _sort_by(self, column: int) -> None:
        header, rising = self.horizontalHeader(), Qt.SortOrder.AscendingOrder
        again = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (column, rising)
        header.setSortIndicator(column, Qt.SortOrder.DescendingOrder if again else rising)

    def _sort_again(self) -> None:
        self.fill(self._model.columns, self._unsorted)
        self.scrollToTop()

    def _announce(self) -> None:
        if not self._filling:
            self.selected.emit()

    def _toggle(self, index: QModelIndex) -> None:
        if self._model.columns[index.column()].ticked:
            self.toggled.emit(self.rows[index.row()])

    def _open(self) -> None:
        if (row := self.current()) is not None:
            self.opened.emit(row)
