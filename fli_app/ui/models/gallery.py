"""The gallery of worked examples, which the Models tab opens on. It runs no model."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from fli_app.models.examples import Example, example_groups
from fli_app.painting.pencil import SKETCH_SIZE, draw_sketch
from fli_app.ui.theme import colours
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.text import Label

# Sizes in pixels.
_LEAST_CARD_WIDTH = 270
_GAP = 8
_PADDING = 10
_SKETCH_SCALE = 0.8
_SKETCH_HEIGHT = round(_SKETCH_SCALE * SKETCH_SIZE.height())
_WRAPPED = Qt.TextFlag.TextWordWrap.value


class ExampleCard(QAbstractButton):
    """A button that shows an example's sketch, its name and what it is about."""

    def __init__(self, example: Example) -> None:
        super().__init__()
        self.example = example
        self.setAccessibleName(example.name)
        self.setAccessibleDescription(example.summary)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)

    def sizeHint(self) -> QSize:
        """Ask for the height that the texts need on the narrowest card."""
        _, summary_area = self._text_areas(_LEAST_CARD_WIDTH)
        return QSize(_LEAST_CARD_WIDTH, summary_area.bottom() + _PADDING)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        elif event.key() == Qt.Key.Key_Space:
            super().keyPressEvent(event)
        else:
            event.ignore()  # the gallery takes the arrow keys

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        name_area, summary_area = self._text_areas(self.width())
        border = theme.named("accent" if self.hasFocus() or self.underMouse() else "line")
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(border, 2.5 if self.hasFocus() else 1))
            painter.setBrush(theme.named("panel"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1.5, 1.5, -1.5, -1.5), 5, 5)

            painter.setPen(theme.named("muted"))
            painter.drawText(summary_area, _WRAPPED, self.example.summary)
            painter.setPen(theme.named("text"))
            painter.setFont(self._name_font())
            painter.drawText(name_area, _WRAPPED, self.example.name)

            if self.example.sketch:
                painter.setFont(self.font())
                painter.translate(self.width() / 2, _PADDING + _SKETCH_HEIGHT / 2)
                painter.scale(_SKETCH_SCALE, _SKETCH_SCALE)
                draw_sketch(self.example.sketch, self.example.sketched_table, theme, painter, QRectF())

    def _name_font(self) -> QFont:
        font = self.font()
        font.setBold(True)
        return font

    def _text_areas(self, card_width: int) -> tuple[QRect, QRect]:
        """Give the areas of the name and of the summary, one below the other under the sketch."""
        name_area = QRect(_PADDING, _PADDING + _SKETCH_HEIGHT + _GAP, card_width - 2 * _PADDING, 0)
        name_area.setHeight(
            QFontMetrics(self._name_font()).boundingRect(name_area, _WRAPPED, self.example.name).height()
        )
        summary_area = name_area.translated(0, name_area.height() + 2)
        summary_area.setHeight(self.fontMetrics().boundingRect(summary_area, _WRAPPED, self.example.summary).height())
        return name_area, summary_area


class Gallery(QWidget):
    """The examples in their groups, in as many columns as fit. The arrow keys move between the cards."""

    example_chosen = Signal(object)  # the path of its file
    new_case_asked = Signal()
    open_case_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.new_case = button("&New case", self.new_case_asked.emit)
        self.open_case = button("&Open case…", self.open_case_asked.emit)
        top_row = QHBoxLayout()
        top_row.addWidget(Label("Choose an example to run it. You can then change any of its inputs.", wrap=True), 1)
        top_row.addWidget(self.new_case)
        top_row.addWidget(self.open_case)

        self.cards: list[ExampleCard] = []
        self._groups: list[tuple[QGridLayout, list[ExampleCard]]] = []
        self._rows: list[list[ExampleCard]] = []
        self._column_count = 0
        page = QWidget()
        groups_column = QVBoxLayout(page)
        groups_column.setContentsMargins(0, 0, _GAP, _GAP)
        for title, examples in example_groups().items():
            groups_column.addWidget(Label(title, scale=1.15))
            groups_column.addLayout(self._add_group(examples))
            groups_column.addSpacing(_GAP)
        groups_column.addStretch()
        self.scroller = scrolling(page)
        for card in self.cards:
            card.installEventFilter(self)

        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 2, 2)
        column.addLayout(top_row)
        column.addWidget(self.scroller, 1)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take the arrow keys from the cards before the scroll area does."""
        if isinstance(watched, ExampleCard) and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            neighbour = self._neighbour(watched, event.key())
            if neighbour:
                neighbour.setFocus()
                self.scroller.ensureWidgetVisible(neighbour, 0, 40)
                return True
        return False

    def _add_group(self, examples: list[Example]) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(_GAP)
        cards = [ExampleCard(example) for example in examples]
        for card in cards:
            card.clicked.connect(partial(self._choose, card.example))
        self.cards += cards
        self._groups.append((grid, cards))
        return grid

    def _choose(self, example: Example, _checked: bool = False) -> None:
        self.example_chosen.emit(example.path)

    def _arrange(self) -> None:
        room = self.width() - self.scroller.verticalScrollBar().sizeHint().width() - _GAP
        column_count = max(room // (_LEAST_CARD_WIDTH + _GAP), 1)
        if column_count == self._column_count:
            return
        self._column_count = column_count
        self._rows = []
        for grid, cards in self._groups:
            for index, card in enumerate(cards):
                grid.removeWidget(card)
                grid.addWidget(card, *divmod(index, column_count))
            for column in range(max(column_count, grid.columnCount())):
                grid.setColumnStretch(column, 1 if column < column_count else 0)
            self._rows += [cards[start : start + column_count] for start in range(0, len(cards), column_count)]

    def _neighbour(self, card: ExampleCard, key: int) -> ExampleCard | None:
        """Give the card that an arrow key leads to, or None for another key and at the gallery's ends."""
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            index = self.cards.index(card) + (1 if key == Qt.Key.Key_Right else -1)
            return self.cards[index] if 0 <= index < len(self.cards) else None
        if key not in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            return None
        row_index = next(index for index, row in enumerate(self._rows) if card in row)
        column = self._rows[row_index].index(card)
        row_index += 1 if key == Qt.Key.Key_Down else -1
        if not 0 <= row_index < len(self._rows):
            return None
        row = self._rows[row_index]
        return row[min(column, len(row) - 1)]
