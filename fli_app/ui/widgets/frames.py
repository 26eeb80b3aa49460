"""Containers for a tab: one that scrolls its page, and one that centres what it shows while it has no page."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QScrollBar, QVBoxLayout, QWidget


def scrolling(page: QWidget) -> QScrollArea:
    """Put a page in a scroll area that has no frame and takes no focus."""
    scroller = QScrollArea(widgetResizable=True)
    scroller.setFrameShape(QFrame.Shape.NoFrame)
    scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    scroller.setWidget(page)
    return scroller


def enclosing_scroll_bar(widget: QWidget) -> QScrollBar | None:
    """Return the vertical scroll bar of the page that holds a widget, or None if the page need not scroll."""
    ancestor = widget.parentWidget()
    while ancestor and not isinstance(ancestor, QScrollArea):
        ancestor = ancestor.parentWidget()
    if not isinstance(ancestor, QScrollArea):
        return None
    bar = ancestor.verticalScrollBar()
    return bar if bar.isVisible() else None


def centred(*widgets: QWidget) -> QWidget:
    """Stack widgets one above the other, in the middle of a new widget."""
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.addStretch()
    for widget in widgets:
        layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
    layout.addStretch()
    return holder
