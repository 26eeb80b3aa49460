"""Buttons."""

from collections.abc import Callable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton


def button(text: str, clicked: Callable[[], object]) -> QPushButton:
    """Make a button that Enter in a form does not press."""
    push_button = QPushButton(text, autoDefault=False)
    push_button.clicked.connect(lambda: clicked())  # the lambda keeps Qt's `checked` argument from `clicked`
    return push_button


class ActionButton(QPushButton):
    """A button that triggers an action, and follows the action's text and whether it is enabled."""

    def __init__(self, action: QAction) -> None:
        super().__init__()
        self._action = action
        self.clicked.connect(action.trigger)
        action.changed.connect(self._follow_action)
        self._follow_action()

    def _follow_action(self) -> None:
        self.setText(self._action.iconText().removesuffix("…"))
        self.setEnabled(self._action.isEnabled())
        self.setToolTip(self._action.shortcut().toString())
