"""Buttons."""

from collections.abc import Callable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton


def button(text: str, clicked: Callable[[], object]) -> QPushButton:
    """A button that Enter in a form does not press."""
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: clicked())
    return made


class ActionButton(QPushButton):
    """Follows an action's text and whether it is enabled."""

    def __init__(self, action: QAction) -> None:
        super().__init__()
        self._action = action
        self.clicked.connect(action.trigger)
        action.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self.setText(self._action.iconText().removesuffix("…"))
        self.setEnabled(self._action.isEnabled())
        self.setToolTip(self._action.shortcut().toString())
