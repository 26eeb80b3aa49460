"""The row of headline figures at the top of a bridge's page."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation.headlines import headlines
from fli_app.ui.bridges.gauge import LifeGauge
from fli_app.ui.theme import status_icon
from fli_app.ui.widgets.card import Card

_STATUS_ICON_PIXELS = 22


class Cards(QWidget):
    """A card for each of a bridge's `headlines`. The life leads, with a gauge, and stress and crossings come last."""

    def __init__(self) -> None:
        super().__init__()
        self.life = Card(scale=2.4)
        self.gauge = LifeGauge()
        self.life.value_row.setStretch(self.life.value_row.indexOf(self.life.value), 0)
        self.life.value_row.addSpacing(6)
        self.life.value_row.addWidget(self.gauge, stretch=1)
        self.status = Card(scale=1.5)
        self.status.icon.show()
        self.due = Card(scale=1.5)
        self.stress = Card(scale=1.2)
        self.crossings = Card(scale=1.2)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        width_shares = {self.life: 14, self.status: 7, self.due: 6, self.stress: 5, self.crossings: 5}
        for card, share in width_shares.items():
            layout.addWidget(card, stretch=share)

    def display(self, detail: BridgeDetail, units: Units) -> None:
        self.gauge.display(detail.assessment)
        icon = status_icon(detail.assessment.status)
        self.status.icon.setPixmap(icon.pixmap(_STATUS_ICON_PIXELS, _STATUS_ICON_PIXELS))
        has_status = detail.logbook.bridge.kind == BRIDGE
        self.status.setVisible(has_status)
        cards = [self.life, self.status, self.stress, self.crossings, self.due]  # in the order of the headlines
        if not has_status:
            cards.remove(self.status)
        for card, headline in zip(cards, headlines(detail, units), strict=True):
            card.show_figure(*headline)

    def make_compact(self, compact: bool) -> None:
        """Leave out the stress and the crossings on a small screen. The table of readings has them too."""
        self.stress.setVisible(not compact)
        self.crossings.setVisible(not compact)
