"""A part of the window that is built when it is first needed, so that it costs nothing at the start."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPaintEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from fli_app.ui.widgets.text import Label

_Widget = TypeVar("_Widget", bound=QWidget)


class Deferred(QWidget, Generic[_Widget]):
    """A placeholder that calls `build` for its widget when it is first shown, or when `widget` is first read.

    Until then it shows the text `waiting`. With `last`, being shown is not enough: it lets the rest of the window be
    painted first.
    """

    def __init__(self, build: Callable[[], _Widget] | None = None, waiting: str = "", *, last: bool = False) -> None:
        super().__init__()
        self._build = build
        self._waits_for_paint = last
        self._widget: _Widget | None = None
        self._layout = QVBoxLayout(self)
        self._waiting_label = Label(waiting, muted=True)
        self._waiting_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self._waiting_label)

    def offer(self, build: Callable[[], _Widget]) -> None:
        """Supply the function that builds the widget. If the placeholder is in view, it is called at once."""
        self._build = build
        if self.isVisible():
            self._reveal()

    @property
    def widget(self) -> _Widget:
        """The widget, which reading this builds if need be."""
        if self._widget is None:
            assert self._build
            widget = self._build()
            self._layout.addWidget(widget)
            self._waiting_label.hide()
            self._widget = widget
        return self._widget

    @property
    def built(self) -> _Widget | None:
        """The widget, or None if it is not built yet."""
        return self._widget

    def showEvent(self, event: QShowEvent) -> None:
        if self._build and not self._waits_for_paint:
            self._reveal()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._waits_for_paint:
            self._waits_for_paint = False
            QTimer.singleShot(0, self, self._reveal)

    def _reveal(self) -> None:
        self.widget.show()
