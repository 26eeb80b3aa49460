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

# Qt asks the model for every role of every cell that it paints, so the roles are looked up once, as plain integers.
_TEXT_ROLE = Qt.ItemDataRole.DisplayRole.value
_ALIGNMENT_ROLE = Qt.ItemDataRole.TextAlignmentRole.value
_ICON_ROLE = Qt.ItemDataRole.DecorationRole.value
_COLOUR_ROLE = Qt.ItemDataRole.ForegroundRole.value
_TOOLTIP_ROLE = Qt.ItemDataRole.ToolTipRole.value
_TICK_ROLE = Qt.ItemDataRole.CheckStateRole.value
_ALIGN_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_ALIGN_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

_GAP = "\u2002"  # an en space, which keeps a right-aligned column off its neighbour and the sort arrow
_MEASURED_ROWS = 25  # about this many rows are measured to fit the columns

# Widths in pixels.
NAME_WIDTH = 130  # the limit for a column of users' text, which must not push the figures out of sight
_CELL_PADDING = 14
_GAP_WIDTH = 6
_ICON_WIDTH = 22
_SORT_ARROW_WIDTH = 12


class TableColumn(NamedTuple):
    """Describes one column of a table. Each of its functions takes a row."""

    title: str
    text: Callable[[Any], str]
    key: Callable[[Any], Any] | None = None  # what the column sorts by; by default its text
    right: bool = False  # whether it is aligned to the right
    icon: Callable[[Any], QIcon | None] | None = None
    colour: Callable[[Any], QColor | None] | None = None  # of the text
    tip: Callable[[Any], str] | None = None  # the tooltip; by default the text
    max_width: int = 300  # the most pixels that it takes to fit its contents
    ticked: Callable[[Any], bool] | None = None  # gives each cell a check box


def text_columns(titles: Sequence[str]) -> list[TableColumn]:
    """Make the columns for rows that are sequences of text."""
    return [TableColumn(title, itemgetter(index)) for index, title in enumerate(titles)]


class _TableModel(QAbstractTableModel):
    """Answers Qt's questions about a cell by calling its column's functions on its row."""

    columns: Sequence[TableColumn] = ()
    rows: Sequence[Any] = ()
    sortable = False

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT_ROLE) -> Any:
        if role not in (_TEXT_ROLE, _ALIGNMENT_ROLE):
            return None
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _ALIGNMENT_ROLE:
            return _ALIGN_RIGHT if column.right else _ALIGN_LEFT
        title = column.title
        if column.right:
            title += _GAP
            if self.sortable:
                title += _GAP  # for the sort arrow
        return title

    def data(self, index: _Index, role: int = _TEXT_ROLE) -> Any:
        if role not in (_TEXT_ROLE, _ALIGNMENT_ROLE, _ICON_ROLE, _COLOUR_ROLE, _TOOLTIP_ROLE, _TICK_ROLE):
            return None
        column = self.columns[index.column()]
        if role == _ALIGNMENT_ROLE:
            return _ALIGN_RIGHT if column.right else _ALIGN_LEFT
        if role == _TICK_ROLE:
            if not column.ticked:
                return None
            return Qt.CheckState.Checked if column.ticked(self.rows[index.row()]) else Qt.CheckState.Unchecked
        row = self.rows[index.row()]
        if role == _TEXT_ROLE:
            text = column.text(row).replace("\n", " ")
            return text + _GAP if column.right else text
        if role == _TOOLTIP_ROLE:
            return tooltip(column.tip(row) if column.tip else column.text(row))
        if role == _ICON_ROLE:
            return column.icon(row) if column.icon else None
        return column.colour(row) if column.colour else None


class TickDelegate(QStyledItemDelegate):
    """Gives a column of ticks the colours of a check box, without which an empty one would not show in the dark."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: _Index) -> None:
        super().initStyleOption(option, index)
        option.palette = QApplication.palette("QCheckBox")  # type: ignore[call-overload]  # the stub says bytes


class TableView(QTableView):
    """A read-only table that shows each value of a list as one row.

    `name` is for screen readers, and `empty` is shown while there are no rows. `identity` gives what identifies a row,
    so that the same one stays selected after a refill.
    """

    selected = Signal()  # the selection has changed, other than by a refill
    opened = Signal(object)  # a row, by a double click or Enter
    toggled = Signal(object)  # a row, by Space or a click in a column of ticks

    def __init__(self, name: str, empty: str = "", identity: Callable[[Any], Any] = lambda row: row) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.empty_text = empty
        self._identity = identity
        self._model = _TableModel(self)
        self._unsorted_rows: Sequence[Any] = ()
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
        self.selectionModel().selectionChanged.connect(self._announce_selection)
        self.doubleClicked.connect(self._open_current)
        self.clicked.connect(self._toggle_if_tickable)

    @property
    def rows(self) -> Sequence[Any]:
        """The rows in the order in which they are shown."""
        return self._model.rows

    def texts(self, row: int) -> dict[str, str]:
        """Return the texts of the row at this index, by the titles of their columns."""
        return {column.title: column.text(self.rows[row]) for column in self._model.columns}

    def make_sortable(self, column: int, order: Qt.SortOrder) -> None:
        """Let the user sort by any column, starting with this column and order."""
        header = self.horizontalHeader()
        self._model.sortable = True
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(column, order)
        header.sortIndicatorChanged.connect(self._sort_again)

    def fill(self, columns: Sequence[TableColumn], rows: Sequence[Any]) -> None:
        """Replace the columns and the rows, keeping the sort order, the selected row and the scroll position."""
        header = self.horizontalHeader()
        selected_row = self.current()
        self._unsorted_rows = rows
        if header.isSortIndicatorShown():
            sort_column = columns[header.sortIndicatorSection()]
            descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            rows = sorted(rows, key=sort_column.key or sort_column.text, reverse=descending)
        self._filling = True
        scroll_position = self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.columns = columns
        self._model.rows = rows
        self._model.endResetModel()
        if not header.isHidden():
            self._fit_columns()
        if selected_row is not None:
            self.select(self._identity(selected_row))
        self.verticalScrollBar().setValue(scroll_position)
        self._filling = False

    def current(self) -> Any:
        """Return the selected row, or None."""
        indexes = self.selectionModel().selectedIndexes()
        return self.rows[indexes[0].row()] if indexes else None

    def selected_rows(self) -> list[Any]:
        """Return every selected row, from the top, for a table that allows several."""
        row_numbers = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self.rows[number] for number in row_numbers]

    def select(self, identity: Any) -> None:
        """Select the row with this identity, if there is one."""
        for index, row in enumerate(self.rows):
            if self._identity(row) == identity:
                self.select_row(index)
                return

    def select_row(self, index: int) -> None:
        """Select only the row at this index, whatever keys are held down."""
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().setCurrentIndex(self._model.index(index, 0), flag.ClearAndSelect | flag.Rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.current() is not None:
            self._open_current()
        elif key == Qt.Key.Key_Space and self.current() is not None and self._model.columns[0].ticked:
            self.toggled.emit(self.current())
        elif key == Qt.Key.Key_Down and self.current() is None:  # Qt would pass over the first row
            self.select_row(0)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Offer the columns to sort by, so that the Menu key gives the keyboard a way to sort."""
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
        """Fit the columns to an even sample of the rows and the last row. The last column stretches instead."""
        step = len(self.rows) // _MEASURED_ROWS + 1
        sample = [*self.rows[::step], *self.rows[-1:]]
        for index, column in enumerate(self._model.columns[:-1]):
            self.setColumnWidth(index, self._fitting_width(column, sample))

    def _fitting_width(self, column: TableColumn, rows: list[Any]) -> int:
        width_of = self.fontMetrics().horizontalAdvance
        texts = {column.text(row) for row in rows}
        cell_width = max(map(width_of, texts), default=0)
        if column.icon:
            cell_width += _ICON_WIDTH
        title_width = width_of(column.title)
        if self.horizontalHeader().isSortIndicatorShown():
            title_width += _SORT_ARROW_WIDTH
        width = min(max(cell_width, title_width), column.max_width) + _CELL_PADDING
        if column.right:
            width += _GAP_WIDTH
        return width

    def _sort_by(self, column: int) -> None:
        """Sort by a column in ascending order or, if it is sorted so already, in descending order."""
        header = self.horizontalHeader()
        if header.sortIndicatorSection() == column and header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder:
            header.setSortIndicator(column, Qt.SortOrder.DescendingOrder)
        else:
            header.setSortIndicator(column, Qt.SortOrder.AscendingOrder)

    def _sort_again(self) -> None:
        self.fill(self._model.columns, self._unsorted_rows)
        self.scrollToTop()

    def _announce_selection(self) -> None:
        if not self._filling:
            self.selected.emit()

    def _toggle_if_tickable(self, index: QModelIndex) -> None:
        if self._model.columns[index.column()].ticked:
            self.toggled.emit(self.rows[index.row()])

    def _open_current(self) -> None:
        row = self.current()
        if row is not None:
            self.opened.emit(row)
