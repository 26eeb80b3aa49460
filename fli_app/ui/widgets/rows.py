"""Rows of widgets that share the room, and wrap on a narrow screen."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QHBoxLayout, QLayout, QVBoxLayout, QWidget

from fli_app.ui.widgets.text import Label

Part = QWidget | QLayout | str | None
_SPACING = 6


class _Cell(NamedTuple):
    widget: QWidget
    share: int  # of the line's width, as a Qt stretch factor


class WrappingRows(QWidget):
    """A column of rows, each of which wraps onto more lines when its widgets do not fit side by side.

    It never asks for more width than its widest part needs, so that it only ever has to scroll up and down.
    `margins` are left, top, right and bottom.
    """

    def __init__(self, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(*margins)
        self._rows: list[_Row] = []

    def add_row(self, parts: Sequence[Part], shares: Sequence[int] = (), height: int = 0) -> None:
        """Add a row of widgets or layouts. Text is the label of the widget after it, and None is a gap that stretches.

        `shares` has each part's share of the width, and `height` is the row's share of the height. Both are Qt stretch
        factors.
        """
        cells = []
        label = ""
        for part, share in zip(parts, shares or [0] * len(parts), strict=True):
            if isinstance(part, str):
                label = part
                continue
            if part is None:
                cells.append(_Cell(QWidget(), share=1))
            else:
                cells.append(_Cell(_widget_of(part, label), share))
            label = ""
        row = _Row(cells)
        self._rows.append(row)
        self.column.addLayout(row.layout, height)

    def minimumSizeHint(self) -> QSize:
        widest_part = max((_minimum_width(cell.widget) for row in self._rows for cell in row.cells), default=0)
        side_margins = self.width() - self._width_inside_margins
        return QSize(widest_part + side_margins, super().minimumSizeHint().height())

    def heightForWidth(self, width: int) -> int:
        """Return the least height rather than the preferred one, so that the page scrolls only where it must."""
        return self.column.minimumHeightForWidth(width)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            for row in self._rows:
                row.wrap(self._width_inside_margins)
        return super().event(event)

    @property
    def _width_inside_margins(self) -> int:
        margins = self.column.contentsMargins()
        return self.width() - margins.left() - margins.right()


class _Row:
    """One row's cells, laid out on as many lines as they need. It keeps a line ready for every cell."""

    def __init__(self, cells: list[_Cell]) -> None:
        self.cells = cells
        self.layout = QVBoxLayout()
        self._lines = [QHBoxLayout() for _ in cells]
        self._line_numbers = [0] * len(cells)  # the line that each cell is on
        for line in self._lines:
            line.setSpacing(_SPACING)
            self.layout.addLayout(line)
        for cell in cells:
            self._lines[0].addWidget(cell.widget, cell.share)

    def wrap(self, width: int) -> None:
        """Move the cells between lines to fit this width."""
        line_numbers = self._line_numbers_for(width)
        if line_numbers == self._line_numbers:
            return
        for cell, old_line, new_line in zip(self.cells, self._line_numbers, line_numbers, strict=True):
            self._lines[old_line].removeWidget(cell.widget)
            self._lines[new_line].addWidget(cell.widget, cell.share)
        self._line_numbers = line_numbers

    def _line_numbers_for(self, width: int) -> list[int]:
        line_numbers = []
        line = 0
        used_width = 0
        for cell in self.cells:
            needed_width = _minimum_width(cell.widget)
            if needed_width:
                if used_width and used_width + needed_width > width:
                    line += 1
                    used_width = 0
                used_width += needed_width + _SPACING
            line_numbers.append(line)
        return line_numbers


def _minimum_width(widget: QWidget) -> int:
    if widget.isHidden():
        return 0
    return widget.minimumWidth() or max(widget.minimumSizeHint().width(), 0)


def _widget_of(part: QWidget | QLayout, label: str) -> QWidget:
    """Make one widget of a part and its label, so that they wrap together. A layout takes no label."""
    if not isinstance(part, QWidget):
        return _holder_of(part)
    if not label:
        return part
    part.setAccessibleName(part.accessibleName() or label)
    labelled = QHBoxLayout()
    labelled.addWidget(Label(label))
    labelled.addWidget(part, stretch=1)
    return _holder_of(labelled)


def _holder_of(layout: QLayout) -> QWidget:
    layout.setContentsMargins(0, 0, 0, 0)
    holder = QWidget()
    holder.setLayout(layout)
    return holder
