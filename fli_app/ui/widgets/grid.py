"""A table to type and paste into, as in a spreadsheet. It holds text, and always ends in an empty row."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from fli_app.common.errors import FliError
from fli_app.exchange.tables.cells import guarded
from fli_app.ui.theme import colours
from fli_app.ui.widgets.pasted_cells import split_cells, starts_with_header
from fli_app.ui.widgets.text import tooltip

Cells = tuple[str, ...]  # the texts of one row
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_HINT = QAbstractItemDelegate.EndEditHint
_UNDO_STEPS = 100
_ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class GridColumn(NamedTuple):
    """One column of a grid.

    `parse` turns a cell's text, even an empty one, into its value, or raises `FliError`. A column of free text has no
    `parse`.
    """

    title: str
    parse: Callable[[str], Any] | None = None


class CellError(FliError):
    """A refusal that one cell of a grid caused, so that the form can go to that cell."""

    def __init__(self, message: str, grid: "Grid", row: int, column: int) -> None:
        super().__init__(message)
        self.grid = grid
        self.row = row
        self.column = column


class _CommitOnEnterDelegate(QStyledItemDelegate):
    """Ends an edit as soon as Enter is pressed. Qt would do so only after the next key."""

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENTER_KEYS:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, _HINT.SubmitModelCache)
            return True
        return super().eventFilter(editor, event)


class _GridModel(QAbstractTableModel):
    """Holds the texts, and marks those that do not parse. It leaves an edit to the grid, which can undo it."""

    typed = Signal(int, int, str)  # the row, the column and the new text
    columns: Sequence[GridColumn] = ()
    rows: list[Cells]

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: _Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.columns[section].title
        return str(section + 1)

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        text = self.rows[index.row()][index.column()]
        parse = self.columns[index.column()].parse
        if role in (_ROLE.DisplayRole, _ROLE.EditRole):
            return text
        if role == _ROLE.TextAlignmentRole and parse:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role in (_ROLE.ForegroundRole, _ROLE.ToolTipRole) and parse and text:
            try:
                parse(text)
            except FliError as error:
                return tooltip(str(error)) if role == _ROLE.ToolTipRole else colours().named("life_used")
        return None

    def setData(self, index: _Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        self.typed.emit(index.row(), index.column(), str(value).strip())
        return True

    def set_rows(self, rows: list[Cells]) -> None:
        """Replace the rows without a reset, which would close the editor and lose the current cell."""
        old_count = len(self.rows)
        new_count = len(rows)
        if new_count > old_count:
            self.beginInsertRows(_ROOT, old_count, new_count - 1)
            self.rows = rows
            self.endInsertRows()
        elif new_count < old_count:
            self.beginRemoveRows(_ROOT, new_count, old_count - 1)
            self.rows = rows
            self.endRemoveRows()
        else:
            self.rows = rows
        self.dataChanged.emit(self.index(0, 0), self.index(new_count - 1, len(self.columns) - 1))

    def empty_row(self) -> Cells:
        return ("",) * len(self.columns)

    def with_one_empty_row_last(self, rows: list[Cells]) -> list[Cells]:
        count = len(rows)
        while count and not any(rows[count - 1]):
            count -= 1
        return [*rows[:count], self.empty_row()]


class Grid(QTableView):
    """An editable table of text, with copy, paste and undo.

    Tab goes to the next cell, and out of the grid from its empty last row. Enter starts the next row. Text that starts
    with a header and is pasted into the first column goes to `take_table`, if there is one.
    """

    edited = Signal()
    refused = Signal(object)  # the `FliError` of a paste that failed

    def __init__(self, name: str, take_table: Callable[[str], None] | None = None) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName(name)
        self._name = name
        self._take_table = take_table
        self._undo_stack: deque[list[Cells]] = deque(maxlen=_UNDO_STEPS)
        self._model = _GridModel(self)
        self._model.rows = []
        self._model.typed.connect(lambda row, column, text: self.put(row, column, [[text]]))
        self.setModel(self._model)
        self.setItemDelegate(_CommitOnEnterDelegate(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setResizeContentsPrecision(30)
        header.setMinimumSectionSize(66)
        header.setStretchLastSection(True)
        self.setCornerButtonEnabled(False)
        self.setStyleSheet("QTableView { gridline-color: palette(mid) }")  # the style's own would not show in the dark
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._add_menu_action("&Undo", "Ctrl+Z", self.undo)
        self._add_menu_action("&Copy", "Ctrl+C", self.copy)
        self._add_menu_action("&Paste", "Ctrl+V", self.paste)
        self._add_menu_action("Clea&r", "Del", self._clear_selected_cells)
        self._add_menu_action("&Insert a row", "Ins", self._insert_row)
        self._add_menu_action("&Delete the rows", "Ctrl+Del", self._delete_selected_rows)

    @property
    def rows(self) -> list[Cells]:
        return self._model.rows

    def fill(self, columns: Sequence[GridColumn], rows: Sequence[Sequence[str]]) -> None:
        """Start afresh with these columns and rows. It does not emit `edited`, and leaves nothing to undo."""
        self._model.beginResetModel()
        self._model.columns = columns
        self._model.rows = self._model.with_one_empty_row_last([tuple(cells) for cells in rows])
        self._model.endResetModel()
        self._undo_stack.clear()
        self.point_at(0, 0)

    def values(self) -> list[tuple[int, list[Any]]]:
        """Parse the rows that are not empty, and return the index and the values of each, or raise `CellError`."""
        parsed_rows = []
        for row, cells in enumerate(self.rows):
            if not any(cells):
                continue
            values = []
            for column_index, (text, column) in enumerate(zip(cells, self._model.columns, strict=True)):
                try:
                    values.append(column.parse(text) if column.parse else text)
                except FliError as error:
                    raise self.error(str(error), row, column_index) from None
            parsed_rows.append((row, values))
        return parsed_rows

    def error(self, message: str, row: int, column: int) -> CellError:
        """Make the refusal of one cell, whose message names the grid and the row."""
        return CellError(f"{self._name}, row {row + 1}: {message}", self, row, column)

    def point_at(self, row: int, column: int) -> None:
        """Make a cell the current one and select it. A row past the end means the last row."""
        index = self._model.index(min(row, len(self.rows) - 1), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def finish_typing(self) -> None:
        """Commit the text that is still in a cell's editor."""
        if self.state() != QAbstractItemView.State.EditingState:
            return
        editor = self.indexWidget(self.currentIndex())
        if editor:
            self.commitData(editor)
            self.closeEditor(editor, _HINT.NoHint)

    def put(self, row: int, column: int, block: Sequence[Sequence[str]]) -> None:
        """Write a block of cells over what is there, from this top left cell, as one step to undo."""
        column_count = len(self._model.columns)
        rows = list(self.rows)
        while len(rows) < row + len(block):
            rows.append(self._model.empty_row())
        for index, cells in enumerate(block, start=row):
            before = rows[index][:column]
            after = rows[index][column + len(cells) :]
            rows[index] = (*before, *cells, *after)[:column_count]
        self._apply_edit(rows)

    def replace(self, rows: Sequence[Sequence[str]]) -> None:
        """Replace all rows, as one step to undo."""
        self._apply_edit([tuple(cells) for cells in rows])

    def paste(self) -> None:
        """Paste the clipboard at the top left of the selection, or emit `refused`."""
        text = QApplication.clipboard().text()
        current = self.currentIndex()
        selected_cells = [(index.row(), index.column()) for index in self.selectedIndexes()]
        row, column = min(selected_cells, default=(current.row(), current.column()))
        columns_left = len(self._model.columns) - column
        try:
            block = split_cells(text)
            if self._take_table and column == 0 and starts_with_header(block):
                self._take_table(text)
            elif any(any(cells[columns_left:]) for cells in block):
                raise FliError(
                    "The pasted cells do not fit between this column and the last. Copy them with their header."
                )
            else:
                self.put(row, column, block)
        except FliError as error:
            self.refused.emit(error)

    def copy(self) -> None:
        """Copy the selected cells. Free text is guarded, so that a spreadsheet does not take it for a formula."""
        rows, columns = self._selected_rows_and_columns()
        lines = []
        for row in rows:
            texts = []
            for column in columns:
                text = self.rows[row][column]
                texts.append(text if self._model.columns[column].parse else guarded(text))
            lines.append("\t".join(texts))
        QApplication.clipboard().setText("\n".join(lines))

    def undo(self) -> None:
        if self._undo_stack:
            self._model.set_rows(self._undo_stack.pop())
            self.edited.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENTER_KEYS:
            self._start_next_row()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Move on to the next cell without opening its editor, so that it can be pasted into."""
        super().closeEditor(editor, _HINT.NoHint)
        if hint in (_HINT.EditNextItem, _HINT.EditPreviousItem):
            self.focusNextPrevChild(hint == _HINT.EditNextItem)
        elif hint == _HINT.SubmitModelCache:
            self._start_next_row()

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Move by one cell for Tab or Shift+Tab, and out of the grid at either end."""
        current = self.currentIndex()
        column_count = len(self._model.columns)
        step = 1 if forward else -1
        next_cell = current.row() * column_count + current.column() + step  # counted along the rows
        leaves_last_row = forward and current.row() == len(self.rows) - 1
        if not self.hasFocus() or next_cell < 0 or leaves_last_row:
            return QWidget.focusNextPrevChild(self, forward)
        row, column = divmod(next_cell, column_count)
        self.point_at(row, column)
        return True

    def _add_menu_action(self, text: str, key: str, act: Callable[[], None]) -> None:
        action = QAction(text, self, shortcut=QKeySequence(key), shortcutContext=Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(act)
        self.addAction(action)

    def _start_next_row(self) -> None:
        self.point_at(self.currentIndex().row() + 1, 0)

    def _selected_rows_and_columns(self) -> tuple[range, range]:
        selection = self.selectionModel().selection()
        if selection.isEmpty():
            return range(0), range(0)
        area = selection.first()  # a contiguous selection is one rectangle
        return range(area.top(), area.bottom() + 1), range(area.left(), area.right() + 1)

    def _clear_selected_cells(self) -> None:
        rows, columns = self._selected_rows_and_columns()
        empty_cells = [""] * len(columns)
        self.put(rows.start, columns.start, [empty_cells] * len(rows))

    def _insert_row(self) -> None:
        row = self.currentIndex().row()
        self._apply_edit([*self.rows[:row], self._model.empty_row(), *self.rows[row:]])

    def _delete_selected_rows(self) -> None:
        rows, _columns = self._selected_rows_and_columns()
        self._apply_edit(self.rows[: rows.start] + self.rows[rows.stop :])

    def _apply_edit(self, rows: list[Cells]) -> None:
        """Show these rows as one step to undo, unless they are the same as before."""
        rows = self._model.with_one_empty_row_last(rows)
        if rows != self.rows:
            self._undo_stack.append(self.rows)
            self._model.set_rows(rows)
            self.edited.emit()
