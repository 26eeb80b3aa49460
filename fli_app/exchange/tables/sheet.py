"""A grid of text from any kind of file."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.exchange.tables.limits import LONGEST_VALUE

_NUMBER = r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?"  # "12", "-0,5", ".5" or "6.48e-1"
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
    counts_days_from_1904: bool = False  # a workbook's setting: its day 0 is 1 January 1904
    warnings: tuple[FliWarning, ...] = ()  # about what a user does not see in the sheet, such as hidden rows

    @property
    def is_split_by_spaces(self) -> bool:
        """Whether it has no separator other than spaces. That holds for a workbook too, which has none at all."""
        return not self.separator.strip(" ")


def is_numeric(cell: str) -> bool:
    """Say whether a cell looks like a number, a date or a time."""
    return len(cell) <= LONGEST_VALUE and _NUMERIC.fullmatch(cell) is not None
