"""How the window marks a run: with its colour, and with the severity of its verdicts."""

from PySide6.QtGui import QIcon, QPainter, QPalette, QPixmap

from fli_app.charts.action_looks import ACTION_LOOKS
from fli_app.records.actions import ActionCode
from fli_app.services.presentation.headlines import Headline
from fli_app.ui.theme import action_icon, colours
from fli_app.ui.widgets.card import Card

SWATCH_SIZE = 20
_ICON_SIZE = 20


def swatch_icon(colour: str) -> QIcon:
    """Make a short line in one of the theme's colours. Its background keeps it clear on a selected row."""
    pixmap = QPixmap(48, 32)
    pixmap.fill(colours().named("panel"))
    with QPainter(pixmap) as painter:
        painter.fillRect(4, 9, 40, 14, colours().named(colour))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon


class HeadlineCard(Card):
    """A card that shows a verdict, such as "Do not cross", with the colour and the shape of its severity."""

    def show_headline(self, headline: Headline, severity: ActionCode | None) -> None:
        self.show_figure(headline.title, headline.value, headline.caption, headline.alert)
        self.icon.setVisible(severity is not None)
        palette = QPalette()
        if severity:
            self.icon.setPixmap(action_icon(severity).pixmap(_ICON_SIZE))
            for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text):
                palette.setColor(role, colours().named(ACTION_LOOKS[severity].colour))
        self.value.setPalette(palette)
