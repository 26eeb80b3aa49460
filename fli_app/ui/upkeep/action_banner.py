"""The action at the top of a bridge's page."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.painting.colours import band_tint
from fli_app.services.assessment.reasons import Action
from fli_app.ui.theme import action_icon, colours
from fli_app.ui.widgets.buttons import ActionButton
from fli_app.ui.widgets.panel import Panel
from fli_app.ui.widgets.text import Label, abridged_message

_ICON_PIXELS = 30
_STRIPE_WIDTH = 5  # pixels
_MOST_FURTHER_REASONS = 4


class ActionBanner(Panel):
    """Shows what to do about a bridge and why, tinted in the action's colour, beside a button for each of `actions`."""

    def __init__(self, actions: Sequence[QAction]) -> None:
        super().__init__(margins=(12, 5, 8, 5))
        self._colour_name = "no_data"
        self.icon = QLabel()
        self.title = Label(wrap=True, scale=1.3)
        self.reason = Label(wrap=True)
        self.further = Label(wrap=True)
        self.buttons = [ActionButton(action) for action in actions]
        for label in (self.title, self.reason, self.further):
            label.setForegroundRole(QPalette.ColorRole.Text)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

        texts = QVBoxLayout()
        texts.setSpacing(0)
        for label in (self.title, self.reason, self.further):
            texts.addWidget(label)
        row = QHBoxLayout()
        row.setSpacing(10)
        row.addWidget(self.icon)
        row.addLayout(texts, stretch=1)
        for action_button in self.buttons:
            row.addWidget(action_button)
        self.column.addLayout(row)

    def display(self, action: Action | None) -> None:
        """Show this action. A lab assembly has none, and then the banner is hidden."""
        self.setVisible(action is not None)
        if action is None:
            return
        self._colour_name = ACTION_LOOKS[action.code].colour
        self.icon.setPixmap(action_icon(action.code).pixmap(_ICON_PIXELS, _ICON_PIXELS))
        self.title.setText(action.title)
        self.reason.setText(action.reason)
        further = [f"Also: {reason.text}" for reason in action.further_reasons]
        self.further.setText(abridged_message("", further, _MOST_FURTHER_REASONS).strip())
        self.further.setVisible(bool(further))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colour = colours().named(self._colour_name)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), band_tint(colour))
            painter.fillRect(0, 0, _STRIPE_WIDTH, self.height(), colour)
