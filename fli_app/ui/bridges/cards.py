"""The row of headline figures at the top of a bridge's page."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation.headlines import headlines
from fli_app.ui.theme import status_icon
from fli_app.ui.widgets.card import Card

_WIDTH_SHARES = (6, 5, 4, 4, 5)
_STATUS_ICON_PIXELS = 22


class Cards(QWidget):
    """A card for each of a bridge's `headlines`, in their order."""

    def __init__(self) -> None:
        super().__init__()
        self.life = Card()
        self.status = Card()
        self.stress = Card()
        self.crossings = Card()
        self.due = Card()
        self._cards = [self.life, self.status, self.stress, self.crossings, self.due]
        self.status.icon.show()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for card, share in zip(self._cards, _WIDTH_SHARES, strict=True):
            layout.addWidget(card, stretch=share)

    def display(self, detail: BridgeDetail, units: Units) -> None:
        icon = status_icon(detail.assessment.status)
        self.status.icon.setPixmap(icon.pixmap(_STATUS_ICON_PIXELS, _STATUS_ICON_PIXELS))
        has_status = detail.logbook.bridge.kind == BRIDGE
        self.status.setVisible(has_status)
        cards = [card for card in self._cards if has_status or card is not self.status]
        for card, headline in zip(cards, headlines(detail, units), strict=True):
            card.show_figure(*headline)
