"""Labels, tooltips and message boxes that show plain text.

Qt would otherwise read a name such as `Span <A>` as markup.
"""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

_LEAST_ELIDED_WIDTH = 30  # pixels
_SHRUNK_SHARE_OF_WIDTH = 0.95  # how much of the label's width large text fills when it has to shrink


class Label(QLabel):
    """A label of plain text.

    `muted` greys the text, and `alert` gives it the colour of a warning. With `elide`, the text is cut short where it
    lacks room, and is whole in the tooltip. A `scale` makes it bold and multiplies its size, so `scale=1` is just bold.
    """

    def __init__(
        self,
        text: str = "",
        *,
        muted: bool = False,
        alert: bool = False,
        wrap: bool = False,
        elide: bool = False,
        scale: float = 0,
    ) -> None:
        super().__init__()
        self._elide = elide
        self._scale = scale
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setText(text)
        if alert:
            self.setForegroundRole(QPalette.ColorRole.BrightText)
        elif muted:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        if scale:
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * scale)
            font.setBold(True)
            self.setFont(font)

    def setText(self, text: str) -> None:
        if self._elide:
            super().setText(" ".join(text.splitlines()))
            self.setToolTip(tooltip(text))
        else:
            super().setText(text)

    def minimumSizeHint(self) -> QSize:
        size = super().minimumSizeHint()
        if self._elide:
            return QSize(min(size.width(), _LEAST_ELIDED_WIDTH), size.height())
        return size

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._elide:
            super().paintEvent(event)
            return
        area = self.contentsRect()
        font = self.font()
        text_width = self.fontMetrics().horizontalAdvance(self.text())
        if self._scale > 1 and text_width > area.width():
            # Large text shrinks, down to the usual size, before it is cut short.
            factor_to_fit = _SHRUNK_SHARE_OF_WIDTH * area.width() / text_width
            font.setPointSizeF(font.pointSizeF() * max(factor_to_fit, 1 / self._scale))
        with QPainter(self) as painter:
            painter.setFont(font)
            shown = painter.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
            painter.drawText(area, self.alignment(), shown)


def tooltip(text: str) -> str:
    """Return the markup for a tooltip that shows plain text as it is."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


def abridged_message(first: str, more: list[str], most: int = 8) -> str:
    """Join lines so that they fit in a message: `first`, up to `most` of `more`, and a count of the rest."""
    lines = [first, *more[:most]]
    if len(more) > most:
        lines.append(f"… and {len(more) - most:,} more.")
    return "\n".join(lines)


def message_box(parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> QMessageBox:
    """Make a plain-text message box with an OK button, for the caller to open. Closing deletes it."""
    box = QMessageBox(icon, "FLI", text, QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def ask_to_confirm(parent: QWidget, question: str, verb: str, go_on: Callable[[], object]) -> None:
    """Ask for confirmation, and call `go_on` if the button named `verb` is pressed. Enter and Escape both cancel."""
    box = message_box(parent, question, QMessageBox.Icon.Question)
    box.setStandardButtons(QMessageBox.StandardButton.Cancel)
    confirm = box.addButton(verb, QMessageBox.ButtonRole.DestructiveRole)
    confirm.clicked.connect(lambda: go_on())  # the lambda keeps Qt's `checked` argument from `go_on`
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)
    box.open()
