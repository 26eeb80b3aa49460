"""The headline cards."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from fli_app.services.detail import Detail
from fli_app.services.headlines import headlines
from fli_app.ui.theme import status_icon
from fli_app.ui.widgets.panel import Panel
from fli_app.ui.widgets.text import Label
from fli_app.units import Units


class Card(Panel):
    def __init__(self) -> None:
        super().__init__((10, 5, 6, 5))
        self.title, self.caption = Label(muted=True, elide=True), Label(muted=True, elide=True)
        self.value, self.icon = Label(elide=True, scale=1.7), QLabel()
        self.icon.hide()
        row = QHBoxLayout()
        row.setSpacing(6)
        row.addWidget(self.icon)
        row.addWidget(self.value, 1)
        self.column.addWidget(self.title)
        self.column.addLayout(row)
        self.column.addWidget(self.caption)

    def say(self, title: str, value: str, caption: str, alert: bool) -> None:
        self.title.setText(title)
        self.value.setText(value)
        self.caption.setText(caption)
        self.caption.setForegroundRole(QPalette.ColorRole.BrightText if alert else QPalette.ColorRole.PlaceholderText)


class Cards(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.life, self.status, self.stress, self.crossings, self.due = self._cards = [Card() for _ in range(5)]
        self.status.icon.show()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for card, share in zip(self._cards, (6, 5, 4, 4, 5), strict=True):
            layout.addWidget(card, share)

    def display(self, detail: Detail, units: Units) -> None:
        self.status.icon.setPixmap(status_icon(detail.assessment.status).pixmap(22, 22))
        for card, headline in zip(self._cards, headlines(detail, units), strict=True):
            card.say(*headline)
