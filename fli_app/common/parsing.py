"""Numbers and dates as people type them. No function here depends on the machine's locale."""

import math
import re
from datetime import date

from fli_app.common.errors import FliError

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' \u00a0\u202f])\d{3}(\1\d{3})*")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d{1,2})\2(\d{1,2})")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4})")


class AmbiguousDateError(FliError):
    """Day and month cannot be told apart."""


def quoted(text: str) -> str:
    """Someone's text, short enough for a message."""
    return f"“{text if len(text) <= 40 else text[:40] + '…'}”"


def parse_number(text: str, what: str) -> float:
    """A finite number, with a point or a comma as its decimal mark."""
    plain = text.strip().replace("−", "-")
    if not plain:
        raise FliError(f"{what} is empty. Enter a number.")
    if not _DECIMAL.fullmatch(plain) or not math.isfinite(value := float(plain.replace(",", "."))):
        raise FliError(f"{what} is {quoted(text.strip())}, which is not a number.")
    return value


def parse_count(text: str, what: str) -> int:
    """A whole number, 0 or more, with or without thousands separators."""
    plain = text.strip()
    if grouped := _GROUPED.fullmatch(plain):
        digits = plain.replace(grouped[1], "")
        if plain.count(".") == 1 and plain.endswith(".000"):
            raise FliError(f"{what} is {quoted(plain)}: {plain[:-4]} or {digits}? Write it without the point.")
        plain = digits
    value = parse_number(plain, what)
    if value < 0 or not value.is_integer():
        raise FliError(f"{what} is {quoted(text.strip())}. It must be a whole number, 0 or more.")
    return int(value)


def date_order_shown_by(text: str) -> str | None:
    """`dmy` or `mdy` where this date can be read in only that way."""
    if match := _YEAR_LAST.fullmatch(text.strip()):
        first, second = int(match[1]), int(match[3])
        if first > 12 >= second:
            return "dmy"
        if second > 12 >= first:
            return "mdy"
    return None


def parse_date(text: str, order: str | None = None) -> date:
    """A date with its year first, or with its year last and day and month in the given order."""
    plain = text.strip()
    if match := _YEAR_FIRST.fullmatch(plain):
        year, month, day = int(match[1]), int(match[3]), int(match[4])
    elif match := _YEAR_LAST.fullmatch(plain):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if order is None and day != month and max(day, month) <= 12:
            raise AmbiguousDateError(f"The date {plain} could be day first or month first. Write it as YYYY-MM-DD.")
        if (order or date_order_shown_by(plain)) == "mdy":
            day, month = month, day
    elif not plain:
        raise FliError("The date is empty. Write it as YYYY-MM-DD.")
    else:
        raise FliError(f"The date is {quoted(plain)}. Write it as YYYY-MM-DD.")
    try:
        return date(year, month, day)
    except ValueError:
        raise FliError(f"The date {plain} does not exist. Write it as YYYY-MM-DD.") from None
