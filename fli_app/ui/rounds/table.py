"""The table of a round. Its only two fields stand over the current row, however many rows there are."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from fli_app.painting.colours import band_tint
from fli_app.services.fleet.rounds import ALLOYS, RoundRow, TypedLength
from fli_app.ui.rounds.model import LENGTH_COLUMNS, Column, Index, RoundModel
from fli_app.ui.theme import colours

_NOTE_FLAGS = Qt.TextFlag.TextWordWrap.value
_COLUMNS_TO_SPARE = (Column.UNIT, Column.LAST_DATE)  # hidden in this order where the window is narrow
_ROW_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1, Qt.Key.Key_PageUp: -10, Qt.Key.Key_PageDown: 10}

# Sizes in pixels.
_LINE_PADDING = 12
_CELL_PADDING = 12
_ICON_WIDTH = 22
_WIDEST_COLUMN = 220
_NOTE_INDENT = 20
_NOTE_PADDING = 5
_FIELD_MARGIN = 2


class _FirstLineDelegate(QStyledItemDelegate):
    """Draws a cell in the first line of its row, above the row's note, and a box wherever a length can be typed."""

    def __init__(self, table: "RoundTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        line = QStyleOptionViewItem(option)
        line.rect = self._table.first_line_of(option.rect)
        if index.column() in LENGTH_COLUMNS:
            line.rect = _field_area(line.rect)
            painter.setPen(colours().named("line"))
            painter.drawRect(line.rect.adjusted(0, 0, -1, -1))
        super().paint(painter, line, index)


class RoundTable(QTableView):
    """Shows a round's rows with their notes, and takes the two lengths of the `current` one."""

    current_changed = Signal()
    typed = Signal()  # a length of the current row was edited
    entered = Signal()  # Enter asks to save the current row
    came_into_view = Signal(object)  # with the rows on screen, before they are measured

    def __init__(self, model: RoundModel) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self._model = model
        self.current: RoundRow | None = None
        self._current_number = -1
        self.empty_text = ""
        self._line_height = self.fontMetrics().height() + _LINE_PADDING
        self._column_widths = dict.fromkeys(Column, 0)
        self._after_scrolling = QTimer(self, singleShot=True, interval=0)
        self._after_scrolling.timeout.connect(self._fit)
        self._after_resizing = QTimer(self, singleShot=True, interval=0)
        self._after_resizing.timeout.connect(lambda: self.refresh(show_current=True))
        self.fields = [self._make_field(position) for position in range(len(ALLOYS))]

        self.setAccessibleName("Bridges of the round")
        self.setModel(model)
        self.setItemDelegate(_FirstLineDelegate(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self._line_height)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setSectionsClickable(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.sectionResized.connect(self._place_fields)

    @property
    def rows(self) -> Sequence[RoundRow]:
        return self._model.rows

    def show_rows(self, rows: Sequence[RoundRow], *, fallback: RoundRow | None) -> None:
        """Show these rows. The current one stays current. If it is not among them, `fallback` takes over."""
        self._model.show_rows(rows)
        if self.current in rows:
            has_moved = rows.index(self.current) != self._current_number
            self.go_to(self.current, scroll=has_moved)
        else:
            self.go_to(fallback)

    def go_to(self, row: RoundRow | None, *, scroll: bool = True) -> None:
        """Make a row the current one, and put its lengths in the fields."""
        is_another = row is not self.current
        self.current = row
        self._current_number = self.rows.index(row) if row else -1
        for position, field in enumerate(self.fields):
            field.setVisible(row is not None)
            if row:
                symbol = self._model.units.length.symbol
                field.setAccessibleName(f"{row.bridge.name}: {ALLOYS[position]} crack length in {symbol}")
                if field.text() != row.typed[position].text:
                    field.setText(row.typed[position].text)
                elif is_another:
                    field.setText(field.text())  # so that Undo cannot bring back a length of another bridge
        self.refresh(show_current=scroll)
        if is_another:
            self.current_changed.emit()

    def focus_field(self, position: int = 0) -> None:
        if self.current:
            self.fields[position].setFocus()
            self.fields[position].selectAll()

    def refresh(self, *, show_current: bool = False) -> None:
        """Draw the rows again, after a change to their texts or notes."""
        self._fit()
        if show_current and self._scroll_to_current():
            self._fit()  # the rows that have come into view may have notes, which push the current one down
            self._scroll_to_current()

    def first_line_of(self, cell: QRect) -> QRect:
        return QRect(cell.left(), cell.top(), cell.width(), self._line_height)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Give the fields their keys: Tab between the two, Enter to save, and the arrows to another row."""
        if watched not in self.fields:
            return super().eventFilter(watched, event)
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        key = Qt.Key(event.key())
        first, second = self.fields
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # Enter between the two lengths is a slip for Tab far more often than a reading of one coupon.
            if watched is first and first.text().strip() and not second.text().strip():
                self.focus_field(1)
            elif not event.isAutoRepeat():
                self.entered.emit()
        elif key == Qt.Key.Key_Tab and watched is first:
            self.focus_field(1)
        elif key == Qt.Key.Key_Backtab and watched is second:
            self.focus_field(0)
        elif key in _ROW_STEPS:
            number = min(max(self._current_number + _ROW_STEPS[key], 0), len(self.rows) - 1)
            self.go_to(self.rows[number])
            self.focus_field(0)
        else:
            return False
        return True

    def focusNextPrevChild(self, next: bool) -> bool:
        """Let Tab leave the table. Qt would move it from cell to cell."""
        parent = self.parentWidget()
        return parent is not None and parent.focusNextPrevChild(next)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if index.isValid():
            self.go_to(self.rows[index.row()], scroll=False)
            self.focus_field(1 if index.column() == Column.AL6061 else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._after_resizing.start()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._place_fields()
        self._after_scrolling.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        width = self.viewport().width()
        with QPainter(self.viewport()) as painter:
            for number in self._numbers_in_view():
                row = self.rows[number]
                area = QRect(0, self.rowViewportPosition(number), width, self.rowHeight(number))
                if row is self.current:
                    painter.fillRect(area, band_tint(colours().named("accent")))
                painter.setPen(colours().named("line"))
                painter.drawLine(area.bottomLeft(), area.bottomRight())
                note = self._model.note(row)
                painter.setPen(colours().named("life_used" if note.is_alert else "text"))
                painter.drawText(
                    area.adjusted(_NOTE_INDENT, self._line_height, -_NOTE_PADDING, 0), _NOTE_FLAGS, note.text
                )
            if not self.rows:
                painter.setPen(self.palette().color(QPalette.ColorRole.PlaceholderText))
                painter.drawText(
                    self.viewport().rect(), Qt.AlignmentFlag.AlignCenter.value | _NOTE_FLAGS, self.empty_text
                )
        super().paintEvent(event)

    def _scroll_to_current(self) -> bool:
        """Bring the current row and its note into view. Returns whether that took any scrolling."""
        position = self.verticalScrollBar().value()
        if self.current:
            self.updateGeometries()
            self.scrollTo(self._model.index(self._current_number, Column.BRIDGE))
        return self.verticalScrollBar().value() != position

    def _make_field(self, position: int) -> QLineEdit:
        field = QLineEdit(self.viewport())
        field.setAccessibleName(f"{ALLOYS[position]} crack length")
        field.hide()
        field.installEventFilter(self)
        field.textEdited.connect(partial(self._keep_typed_text, position))
        return field

    def _keep_typed_text(self, position: int, text: str) -> None:
        row = self.current
        if row:
            lengths = list(row.typed)
            lengths[position] = TypedLength(text)
            row.typed = tuple(lengths)
            self.typed.emit()

    def _numbers_in_view(self) -> range:
        """The numbers of the rows that would be on screen if none had a note."""
        first = max(self.rowAt(0), 0)
        return range(first, min(first + self.viewport().height() // self._line_height + 2, len(self.rows)))

    def _fit(self) -> None:
        """Fit the columns and the notes of the rows on screen. The other rows are never measured."""
        if not self.isVisible():
            return
        numbers = self._numbers_in_view()
        rows = [self.rows[number] for number in numbers]
        self.came_into_view.emit(rows)
        self._fit_columns(rows)
        for number, row in zip(numbers, rows, strict=True):
            self.setRowHeight(number, self._line_height + self._note_height(row))
        self._place_fields()
        self.viewport().update()
        self.horizontalHeader().viewport().update()

    def _fit_columns(self, rows: list[RoundRow]) -> None:
        """Widen each column to its texts. None narrows again, so that the fields keep their place."""
        width_of = self.fontMetrics().horizontalAdvance
        for column in Column:
            texts = self._model.title(column).splitlines()
            if column not in LENGTH_COLUMNS:
                texts += [self._model.text(row, column) for row in rows]
            width = min(max(map(width_of, texts)), _WIDEST_COLUMN) + _CELL_PADDING
            if column == Column.ACTION:
                width += _ICON_WIDTH
            if width > self._column_widths[column]:
                self._column_widths[column] = width
                self.setColumnWidth(column, width)
        excess = sum(self._column_widths.values()) - self.viewport().width()
        for column in _COLUMNS_TO_SPARE:
            self.setColumnHidden(column, excess > 0)
            excess -= self._column_widths[column]

    def _note_height(self, row: RoundRow) -> int:
        text = self._model.note(row).text
        if not text:
            return 0
        room = QRect(0, 0, self.viewport().width() - _NOTE_INDENT - _NOTE_PADDING, 0)
        return self.fontMetrics().boundingRect(room, _NOTE_FLAGS, text).height() + _NOTE_PADDING

    def _place_fields(self) -> None:
        if self.current and self._current_number < len(self.rows):
            for field, column in zip(self.fields, LENGTH_COLUMNS, strict=True):
                cell = self.visualRect(self._model.index(self._current_number, column))
                field.setGeometry(_field_area(self.first_line_of(cell)))


def _field_area(line: QRect) -> QRect:
    return line.adjusted(_FIELD_MARGIN, _FIELD_MARGIN, -_FIELD_MARGIN, -_FIELD_MARGIN)
