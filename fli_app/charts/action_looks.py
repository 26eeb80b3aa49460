"""The colour and the shape of each action and status, the same in the window, its charts and the PDFs."""

from typing import NamedTuple

from fli_app.records.actions import ActionCode

# The character that stands in text for each symbol of a chart.
GLYPH_OF_SYMBOL = {"s": "■", "h": "⬢", "d": "◆", "t1": "▲", "t": "▼", "o": "●", "ring": "○", "x": "✖"}


class ActionLook(NamedTuple):
    colour: str  # the name of one of the theme's colours
    symbol: str  # as a chart's `Curve` names it

    @property
    def glyph(self) -> str:
        """The character that stands for the symbol in text."""
        return GLYPH_OF_SYMBOL[self.symbol]


# Green means that there is no action, and nothing else.
ACTION_LOOKS = {
    ActionCode.STOP: ActionLook("life_used", "s"),
    ActionCode.RESTRICT: ActionLook("violet", "h"),
    ActionCode.REFER: ActionLook("review", "d"),
    ActionCode.READ: ActionLook("watch", "t1"),
    ActionCode.CHECK: ActionLook("accent", "t"),
    ActionCode.NONE: ActionLook("in_service", "o"),
}
# By the value of a `Status`. In service is grey, since a bridge in service may still need action.
STATUS_LOOKS = {
    "no_data": ActionLook("no_data", "ring"),
    "in_service": ActionLook("no_data", "o"),
    "watch": ActionLook("watch", "t1"),
    "review": ActionLook("review", "d"),
    "life_used": ActionLook("life_used", "s"),
}
