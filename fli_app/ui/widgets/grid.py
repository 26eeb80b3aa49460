"""A table to type and paste into, as in a spreadsheet. It holds text, and always ends in an empty row."""

import csv
import re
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
from fli_app.exchange.tables.cells import guarded, unguarded
from fli_app.ui.theme import colours
from fli_app.ui.widgets.text import tooltip

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_HINT = QAbstractItemDelegate.EndEditHint
_UNDO_STEPS = 100
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
Cells = tuple[str, ...]


class GridColumn(NamedTuple):
    """`parse` gives a cell's value, empty or not, or raises `FliError`. Free text has none."""

    title: str
    parse: Callable[[str], Any] | None = None


class CellError(FliError):
    def __init__(self, message: str, grid: "Grid", row: int, column: int) -> None:
        super().__init__(message)
        self.grid, self.row, self.column = grid, row, column


def split_cells(text: str) -> list[list[str]]:
    """A spreadsheet copies with tabs. A comma parts cells only where a point is the decimal mark, and no space does."""
    commas = "," in text and "." in text and not re.search(r"\d +\d", text)
    separator = "\t" if "\t" in text else ";" if ";" in text else "," if commas else " "
    lines = [line if separator == "\t" else line.strip(" ") for line in text.rstrip("\r\n").splitlines(keepends=True)]
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise FliError(f"The clipboard holds no table: {error}.") from None
    return [[unguarded(" ".join(cell.split())) for cell in row] for row in rows]


class _Delegate(QStyledItemDelegate):
    """Enter ends an edit at once. Qt would do so only after the next key."""

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENTER:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, _HINT.SubmitModelCache)
            return True
        return super().eventFilter(editor, event)


class _Model(QAbstractTableModel):
    typed = Signal(int, int, str)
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
        return self.columns[section].title if orientation == Qt.Orientation.Horizontal else str(section + 1)

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> Any:
        text, parse = self.rows[index.row()][index.column()], self.columns[index.column()].parse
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


class Grid(QTableView):
    """Tab goes to the next cell, and out of the grid from its empty last row. Enter starts the next row.

    `take_table` is given pasted text that starts with a header.
    """

    edited = Signal()
    refused = Signal(object)

    def __init__(self, name: str, take_table: Callable[[str], None] | None = None) -> None:
        super().__init__(wordWrap=False)
        self.setAccessibleName(name)
        self._name, self._take_table = name, take_table
        self._earlier: list[list[Cells]] = []
        self._model = _Model(self)
        self._model.rows = []
        self._model.typed.connect(lambda row, column, text: self.put(row, column, [[text]]))
        self.setModel(self._model)
        self.setItemDelegate(_Delegate(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setMinimumSectionSize(66)
        self.horizontalHeader().setStretchLastSection(True)
        self.setCornerButtonEnabled(False)
        self.setStyleSheet("QTableView { gridline-color: palette(mid) }")  # the style's own would not show in the dark
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, key, act in (
            ("&Undo", "Ctrl+Z", self.undo),
            ("&Copy", "Ctrl+C", self.copy),
            ("&Paste", "Ctrl+V", self.paste),
            ("Clea&r", "Del", self._clear),
            ("&Insert a row", "Ins", self._insert),
            ("&Delete the rows", "Ctrl+Del", self._delete),
        ):
            action = QAction(text, self, shortcut=QKeySequence(key), shortcutContext=Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(act)
            self.addAction(action)

    @property
    def rows(self) -> list[Cells]:
        return self._model.rows

    def fill(self, columns: Sequence[GridColumn], rows: Sequence[Sequence[str]]) -> None:
        """Without a signal, and with nothing to undo."""
        self._model.beginResetModel()
        self._model.columns = columns
        self._model.rows = self._padded(list(map(tuple, rows)))
        self._model.endResetModel()
        self._earlier.clear()
        self.point_at(0, 0)

    def values(self) -> list[tuple[int, list[Any]]]:
        """Of the rows that are not empty, each with its index."""
        found = []
        for row, cells in ((row, cells) for row, cells in enumerate(self.rows) if any(cells)):
            values = []
            for column, (text, (_, parse)) in enumerate(zip(cells, self._model.columns, strict=True)):
                try:
                    values.append(parse(text) if parse else text)
                except FliError as error:
                    raise self.error(str(error), row, column) from None
            found.append((row, values))
        return found

    def error(self, message: str, row: int, column: int) -> CellError:
        return CellError(f"{self._name}, row {row + 1}: {message}", self, row, column)

    def point_at(self, row: int, column: int) -> None:
        index = self._model.index(min(row, len(self.rows) - 1), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def finish_typing(self) -> None:
        """Take what is still in a cell's editor."""
        if self.state() == QAbstractItemView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, _HINT.NoHint)

    def put(self, row: int, column: int, block: Sequence[Sequence[str]]) -> None:
        """Over what is there, as one step to undo."""
        width = len(self._model.columns)
        rows = self.rows + [("",) * width] * (row + len(block) - len(self.rows))
        for index, cells in enumerate(block, row):
            rows[index] = (*rows[index][:column], *cells, *rows[index][column + len(cells) :])[:width]
        self._change(rows)

    def replace(self, rows: Sequence[Sequence[str]]) -> None:
        """All rows, as one step to undo."""
        self._change(list(map(tuple, rows)))

    def paste(self) -> None:
        text, at = QApplication.clipboard().text(), self.currentIndex()
        corner = min(
            ((index.row(), index.column()) for index in self.selectedIndexes()), default=(at.row(), at.column())
        )
        try:
            block = split_cells(text)
            if (
                self._take_table
                and len(block) > 1
                and corner[1] == 0
                and re.search(r"[^\W\deE]", "".join(block[0][:1]))
            ):
                self._take_table(text)
            elif any(any(cells[len(self._model.columns) - corner[1] :]) for cells in block):
                raise FliError(
                    "The pasted cells do not fit between this column and the last. Copy them with their header."
                )
            else:
                self.put(*corner, block)
        except FliError as error:
            self.refused.emit(error)

    def copy(self) -> None:
        rows, columns = self._selected()
        lines = (
            "\t".join(
                guarded(self.rows[row][c]) if not self._model.columns[c].parse else self.rows[row][c] for c in columns
            )
            for row in rows
        )
        QApplication.clipboard().setText("\n".join(lines))

    def undo(self) -> None:
        if self._earlier:
            self._show(self._earlier.pop())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENTER:
            self.point_at(self.currentIndex().row() + 1, 0)
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """The next cell is only pointed at, so that it can be pasted into."""
        super().closeEditor(editor, _HINT.NoHint)
        if hint in (_HINT.EditNextItem, _HINT.EditPreviousItem):
            self.focusNextPrevChild(hint == _HINT.EditNextItem)
        elif hint == _HINT.SubmitModelCache:
            self.point_at(self.currentIndex().row() + 1, 0)

    def focusNextPrevChild(self, forward: bool) -> bool:
        at, width = self.currentIndex(), len(self._model.columns)
        place = at.row() * width + at.column() + (1 if forward else -1)
        if not self.hasFocus() or place < 0 or (forward and at.row() == len(self.rows) - 1):
            return QWidget.focusNextPrevChild(self, forward)
        self.point_at(*divmod(place, width))
        return True

    def _selected(self) -> tuple[range, range]:
        for area in self.selectionModel().selection():  # type: ignore[attr-defined]
            return range(area.top(), area.bottom() + 1), range(area.left(), area.right() + 1)
        return range(0), range(0)

    def _clear(self) -> None:
        rows, columns = self._selected()
        self.put(rows.start, columns.start, [[""] * len(columns)] * len(rows))

    def _insert(self) -> None:
        row = self.currentIndex().row()
        self._change([*self.rows[:row], ("",) * len(self._model.columns), *self.rows[row:]])

    def _delete(self) -> None:
        rows, _ = self._selected()
        self._change(self.rows[: rows.start] + self.rows[rows.stop :])

    def _padded(self, rows: list[Cells]) -> list[Cells]:
        while rows and not any(rows[-1]):
            rows.pop()
        return [*rows, ("",) * len(self._model.columns)]

    def _change(self, rows: list[Cells]) -> None:
        if (rows := self._padded(rows)) != self.rows:
            self._earlier = [*self._earlier[1 - _UNDO_STEPS :], self.rows]
            self._show(rows)

    def _show(self, rows: list[Cells]) -> None:
        """Without a reset, which would close the editor and lose the place."""
        model, was, now = self._model, len(self.rows), len(rows)
        if now > was:
            model.beginInsertRows(_ROOT, was, now - 1)
        elif now < was:
            model.beginRemoveRows(_ROOT, now, was - 1)
        model.rows = rows
        if now != was:
            model.endInsertRows() if now > was else model.endRemoveRows()
        model.dataChanged.emit(model.index(0, 0), model.index(now - 1, len(model.columns) - 1))
        self.edited.emit()
