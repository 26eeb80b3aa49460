"""The headline cards."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.common.units import Units
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation.headlines import headlines
from fli_app.ui.theme import status_icon
from fli_app.ui.widgets.card import Card


class Cards(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.life, self.status, self.stress, self.crossings, self.due = self._cards = [Card() for _ in range(5)]
        self.status.icon.show()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for card, share in zip(self._cards, (6, 5, 4, 4, 5), strict=True):
            layout.addWidget(card, share)

    def display(self, detail: BridgeDetail, units: Units) -> None:
        self.status.icon.setPixmap(status_icon(detail.assessment.status).pixmap(22, 22))
        for card, headline in zip(self._cards, headlines(detail, units), strict=True):
            card.say(*headline)
