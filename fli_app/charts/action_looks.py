"""The colour and the shape of each action, the same in the window, its charts and the PDFs."""

from typing import NamedTuple

from fli_app.records.actions import ActionCode


class ActionLook(NamedTuple):
    colour: str  # the name of one of the theme's colours
    symbol: str  # as a chart's `Curve` names it


# Green means that there is no action, and nothing else.
ACTION_LOOKS = {
    ActionCode.STOP: ActionLook("life_used", "s"),
    ActionCode.RESTRICT: ActionLook("violet", "h"),
    ActionCode.REFER: ActionLook("review", "d"),
    ActionCode.READ: ActionLook("watch", "t1"),
    ActionCode.CHECK: ActionLook("accent", "t"),
    ActionCode.NONE: ActionLook("in_service", "o"),
}
