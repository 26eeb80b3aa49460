"""A grid of text from any kind of file, and the limits on its size."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fli_app.common.errors import FliError

MOST_ROWS = 2_000_000
MOST_BYTES = 200_000_000
_SPLIT = "Split it into smaller files."
_NUMBER = r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?"
_NUMERIC = re.compile(rf"\s*({_NUMBER}|\d+[-/.]\d+[-/.]\d+([ T][\d:.]+)?|\d+:[\d:.]+)\s*")


class Sheet(NamedTuple):
    """`rows` gives every row from the first, empty ones too. `size` is at least their number.

    A workbook's sheet has a `name`, and a text file a `separator`. `cut_off` text lacks its last line end.
    """

    rows: Callable[[], Iterator[list[str]]]
    size: int
    name: str = ""
    separator: str = ""
    hidden: bool = False
    cut_off: bool = False


def is_numeric(cell: str) -> bool:
    """Whether it looks like a number or a date."""
    return _NUMERIC.fullmatch(cell) is not None


def require_size(name: str, size: int, how: str = "") -> None:
    if size > MOST_BYTES:
        raise FliError(f"{name} has {size / 1e6:,.0f} MB{how}, over the limit of {MOST_BYTES // 10**6} MB. {_SPLIT}")


def too_many_rows(name: str) -> FliError:
    return FliError(f"{name} is over the limit of 2 million rows ({MOST_ROWS:,}). {_SPLIT}")
