"""A grid of text from any kind of file, and the limits on its size."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fli_app.common.errors import FliError

MOST_ROWS = 2_000_000
MOST_BYTES = 200_000_000
_ADVICE_TO_SPLIT = "Split it into smaller files."

_NUMBER = r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?"  # "12", "-0,5", ".5" or "6.48e-1"
_DATE = r"\d+[-/.]\d+[-/.]\d+([ T][\d:.]+)?"  # "30/06/2026" or "2026-06-30 14:05"
_TIME = r"\d+:[\d:.]+"  # "14:05:30.5"
_NUMERIC = re.compile(rf"\s*({_NUMBER}|{_DATE}|{_TIME})\s*")


class Sheet(NamedTuple):
    """A grid of text cells: one sheet of a workbook, or a text file as split by one separator."""

    rows: Callable[[], Iterator[list[str]]]  # each call gives every row from the first, empty ones too
    size: int  # of a text file, at least the number of its rows; 0 for a workbook, where that is not known
    name: str = ""  # only a workbook's sheet has one
    separator: str = ""  # only a text file has one
    hidden: bool = False
    cut_off: bool = False  # the text lacks its last line end

    @property
    def is_split_by_spaces(self) -> bool:
        """Whether it has no separator other than spaces. That holds for a workbook too, which has none at all."""
        return not self.separator.strip(" ")


def is_numeric(cell: str) -> bool:
    """Say whether a cell looks like a number, a date or a time."""
    return _NUMERIC.fullmatch(cell) is not None


def require_size(name: str, size: int, qualifier: str = "") -> None:
    """Refuse a file whose `size` in bytes is over the limit. A `qualifier` such as " when unpacked" follows it."""
    if size > MOST_BYTES:
        raise FliError(
            f"{name} has {size / 1e6:,.0f} MB{qualifier}, over the limit of {MOST_BYTES // 10**6} MB. "
            f"{_ADVICE_TO_SPLIT}"
        )


def too_many_rows(name: str) -> FliError:
    """Return the refusal of a file that has more than `MOST_ROWS` rows."""
    return FliError(f"{name} is over the limit of 2 million rows ({MOST_ROWS:,}). {_ADVICE_TO_SPLIT}")
