"""The kind of table that the Fleet tab uses: its titles may take two lines, and its last column wraps."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QResizeEvent

from fli_app.ui.widgets.table import TableColumn, TableView

# Sizes in pixels.
_TEXT_MARGINS = 10  # on both sides of a cell's text, together
_ROW_PADDING = 8
_TITLE_GAP = "\u2002\u2002"  # as a sortable table puts after a title that is aligned to the right


class FleetTable(TableView):
    """A table whose rows grow to show the whole of their last cell. Only the rows on screen are measured."""

    def __init__(self, name: str, identity: Callable[[Any], Any], empty: str = "") -> None:
        super().__init__(name, empty, identity)
        self.setWordWrap(True)
        self._last_column: TableColumn | None = None
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._fit_rows_in_view)
        for bar in (self.verticalScrollBar(), self.horizontalScrollBar()):
            bar.valueChanged.connect(lambda: self._fitting.start())

    def fill(self, columns: Sequence[TableColumn], rows: Sequence[Any]) -> None:
        super().fill([_with_even_title(column) for column in columns], rows)
        self._last_column = columns[-1]
        self.setColumnWidth(len(columns) - 1, self._last_column.max_width)  # the least that it stretches from
        self._fit_rows_in_view()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fitting.start()

    def _fitting_width(self, column: TableColumn, rows: list[Any]) -> int:
        longest_line = max(column.title.splitlines(), key=self.fontMetrics().horizontalAdvance).rstrip()
        return super()._fitting_width(column._replace(title=longest_line), rows)

    def _fit_rows_in_view(self) -> None:
        if self._last_column is None:
            return
        last_index = self.model().columnCount() - 1
        is_in_view = self.columnViewportPosition(last_index) < self.viewport().width()
        room = QRect(0, 0, self.columnWidth(last_index) - _TEXT_MARGINS, 0)
        least_height = self.verticalHeader().defaultSectionSize()
        first = max(self.rowAt(0), 0)
        for number in range(first, min(first + self.height() // least_height + 1, len(self.rows))):
            text = self._last_column.text(self.rows[number]) if is_in_view else ""
            height = self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap.value, text).height()
            self.setRowHeight(number, max(height + _ROW_PADDING, least_height))


def _with_even_title(column: TableColumn) -> TableColumn:
    """Make both lines of a title that is aligned to the right end at the same place."""
    if not column.right:
        return column
    lines = [line.rstrip() for line in column.title.splitlines()]
    return column._replace(title=f"{_TITLE_GAP}\n".join(lines))
