"""Refusals and warnings: what the program tells a user when something is wrong."""

from typing import NamedTuple


class FliError(Exception):
    """A refusal whose message says what is wrong and what to do. It is shown without a traceback."""


class Finding(NamedTuple):
    """A warning: a stable code, and a plain sentence with the next step."""

    code: str
    message: str
