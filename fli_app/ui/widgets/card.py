"""The card that shows one headline figure."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel

from fli_app.ui.widgets.panel import Panel
from fli_app.ui.widgets.text import Label


class Card(Panel):
    """A large value between a title and a caption. The icon beside it is hidden until its owner shows it."""

    def __init__(self, scale: float = 1.7) -> None:
        super().__init__(margins=(10, 5, 6, 5))
        self.title = Label(muted=True, elide=True)
        self.caption = Label(muted=True, wrap=True)
        self.value = Label(elide=True, scale=scale)
        self.icon = QLabel()
        self.icon.hide()
        self.value_row = QHBoxLayout()
        self.value_row.setSpacing(6)
        self.value_row.addWidget(self.icon)
        self.value_row.addWidget(self.value, stretch=1)
        self.column.addWidget(self.title)
        self.column.addLayout(self.value_row)
        self.column.addWidget(self.caption)
        self.column.addStretch()

    def show_figure(self, title: str, value: str, caption: str, alert: bool) -> None:
        """Show a figure. With `alert`, its caption has the colour of a warning."""
        self.title.setText(title)
        self.value.setText(value)
        self.caption.setText(caption)
        self.caption.setForegroundRole(QPalette.ColorRole.BrightText if alert else QPalette.ColorRole.PlaceholderText)
