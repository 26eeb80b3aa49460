"""An action, and the reasons for it."""

import re
from typing import NamedTuple

from fli_app.records.actions import ActionCode

_SEVERITY = {code: rank for rank, code in enumerate(ActionCode)}
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")
_LABELS = {
    ActionCode.NONE: "No action",
    ActionCode.CHECK: "Check",
    ActionCode.READ: "Read",
    ActionCode.REFER: "Refer",
    ActionCode.RESTRICT: "Restricted",
    ActionCode.STOP: "Do not use",
}


class Reason(NamedTuple):
    """One thing about a bridge, in a sentence or two, with the action that it calls for by itself."""

    code: ActionCode
    text: str
    is_warning: bool = False  # it is the message of one of the bridge's warnings
    title: str = ""  # the instruction, where the action's usual one would be wrong


class Action(NamedTuple):
    """What to do about a bridge. Its `reasons` start with the most severe, which gives the `code`."""

    code: ActionCode
    title: str  # the instruction
    reasons: tuple[Reason, ...]

    @property
    def reason(self) -> str:
        """The leading reason. Of a warning, which is also shown in full, it is only the first sentence."""
        leading = self.reasons[0]
        return _END_OF_SENTENCE.split(leading.text, maxsplit=1)[0] if leading.is_warning else leading.text

    @property
    def further_reasons(self) -> list[Reason]:
        """The reasons after the first, without the warnings, which have a list of their own."""
        return [reason for reason in self.reasons[1:] if not reason.is_warning]

    @property
    def message(self) -> str:
        """The instruction, with every reason that calls for it."""
        texts = [reason.text for reason in self.reasons if reason.code == self.code]
        return " ".join([f"{self.title.rstrip('.')}.", *texts])

    @property
    def label(self) -> str:
        return label_of(self.code)


def label_of(code: ActionCode) -> str:
    """Name an action in a word or three, for a list."""
    return _LABELS[code]


def severity(code: ActionCode) -> int:
    """Give a number that is higher for a more severe action."""
    return _SEVERITY[code]
