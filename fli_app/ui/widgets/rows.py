"""Rows of widgets that share the room, and wrap on a narrow screen."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QHBoxLayout, QLayout, QVBoxLayout, QWidget

from fli_app.ui.widgets.text import Label

Part = QWidget | QLayout | str | None
_SPACING = 6


class WrappingRows(QWidget):
    """It never asks for more width than its widest part, so that it can only have to scroll up and down."""

    def __init__(self, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(*margins)
        self._rows: list[_Row] = []

    def add_row(self, parts: Sequence[Part], shares: Sequence[int] = (), height: int = 0) -> None:
        """Text is the label of the widget after it, and None is a gap."""
        cells, label = list[tuple[QWidget, int]](), ""
        for part, share in zip(parts, shares or [0] * len(parts), strict=True):
            if isinstance(part, str):
                label = part
                continue
            cells.append((QWidget(), 1) if part is None else (_widget_of(part, label), share))
            label = ""
        self._rows.append(row := _Row(cells))
        self.column.addLayout(row.lines, height)

    def minimumSizeHint(self) -> QSize:
        widest = max((_least(cell) for row in self._rows for cell, _ in row.cells), default=0)
        return QSize(widest + self.width() - self._room, super().minimumSizeHint().height())

    def heightForWidth(self, width: int) -> int:
        """The least, so that it scrolls only where it must."""
        return self.column.minimumHeightForWidth(width)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            for row in self._rows:
                row.wrap(self._room)
        return super().event(event)

    @property
    def _room(self) -> int:
        margins = self.column.contentsMargins()
        return self.width() - margins.left() - margins.right()


class _Row:
    def __init__(self, cells: list[tuple[QWidget, int]]) -> None:
        self.cells, self.lines = cells, QVBoxLayout()
        self._layouts, self._places = [QHBoxLayout() for _ in cells], [0] * len(cells)
        for layout in self._layouts:
            layout.setSpacing(_SPACING)
            self.lines.addLayout(layout)
        for cell, share in cells:
            self._layouts[0].addWidget(cell, share)

    def wrap(self, room: int) -> None:
        places, line, used = [], 0, 0
        for cell, _ in self.cells:
            if needed := _least(cell):
                if used and used + needed > room:
                    line, used = line + 1, 0
                used += needed + _SPACING
            places.append(line)
        if places != self._places:
            for (cell, share), was, now in zip(self.cells, self._places, places, strict=True):
                self._layouts[was].removeWidget(cell)
                self._layouts[now].addWidget(cell, share)
            self._places = places


def _least(widget: QWidget) -> int:
    return 0 if widget.isHidden() else widget.minimumWidth() or max(widget.minimumSizeHint().width(), 0)


def _widget_of(part: QWidget | QLayout, label: str) -> QWidget:
    if isinstance(part, QWidget):
        if not label:
            return part
        part.setAccessibleName(part.accessibleName() or label)
        pair = QHBoxLayout()
        pair.addWidget(Label(label))
        pair.addWidget(part, 1)
        part = pair
    part.setContentsMargins(0, 0, 0, 0)
    holder = QWidget()
    holder.setLayout(part)
    return holder
