"""Refusals and warnings: what the program tells a user when something is wrong."""

import math
from collections.abc import Mapping
from typing import NamedTuple


class FliError(Exception):
    """A refusal whose message says what is wrong and what to do. It is shown without a traceback."""


class DamagedError(FliError):
    """A database file cannot be used as it is, so a backup is the way out."""


class ReplacedError(FliError):
    """An open database is no longer the one that was opened: it was replaced, deleted, or restored by someone else.

    `event` says which, in whole sentences. `is_reported` is set by a window that will tell its user by itself.
    """

    def __init__(self, event: str) -> None:
        super().__init__(
            f"{event} The import, merge or other work in hand must be done again. "
            "First check that the right database is in place."
        )
        self.event = event
        self.is_reported = False


class QuestionError(FliError):
    """A refusal that an answer would end. `option` names what is asked, and `choices` the answers if they are few."""

    def __init__(self, message: str, option: str, choices: list[str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices


class FliWarning(NamedTuple):
    """A warning: a stable code, and a plain sentence with the next step."""

    code: str
    message: str


def require_positive(values: Mapping[str, float | None]) -> None:
    """Refuse any of the named values that is given and is not a finite number above zero."""
    for what, value in values.items():
        if value is not None and not (math.isfinite(value) and value > 0):
            raise FliError(f"{what} must be a number above zero.")
