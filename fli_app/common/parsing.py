"""Numbers and dates as people type them. No function here depends on the machine's locale."""

import math
import re
from datetime import date

from fli_app.common.errors import FliError

_DECIMAL = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_WITH_THOUSANDS_SEPARATORS = re.compile(r"[1-9]\d{0,2}([,.' \u00a0\u202f])\d{3}(\1\d{3})*")
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})([-/.])(?P<month>\d{1,2})\2(?P<day>\d{1,2})")
_YEAR_LAST = re.compile(r"(?P<first>\d{1,2})([-/.])(?P<second>\d{1,2})\2(?P<year>\d{4})")
_LONGEST_QUOTE = 40  # characters


class AmbiguousDateError(FliError):
    """A date's day and month cannot be told apart."""


def quoted(text: str) -> str:
    """Put someone's text in quotation marks, cut short enough for a message."""
    return f"“{shortened(text)}”"


def shortened(text: str) -> str:
    """Cut someone's text short enough for a message."""
    if len(text) > _LONGEST_QUOTE:
        return text[:_LONGEST_QUOTE] + "…"
    return text


def parse_number(text: str, what: str) -> float:
    """Read a finite number, with a point or a comma as its decimal mark. `what` names it in a refusal."""
    plain = text.strip().replace("−", "-")
    if not plain:
        raise FliError(f"{what} is empty. Enter a number.")
    if _DECIMAL.fullmatch(plain):
        value = float(plain.replace(",", "."))
        if math.isfinite(value):
            return value
    raise FliError(f"{what} is {quoted(text.strip())}, which is not a number.")


def parse_count(text: str, what: str) -> int:
    """Read a whole number, 0 or more, with or without thousands separators. `what` names it in a refusal."""
    plain = text.strip()
    grouped = _WITH_THOUSANDS_SEPARATORS.fullmatch(plain)
    if grouped:
        separator = grouped[1]
        digits = plain.replace(separator, "")
        if plain.count(".") == 1 and plain.endswith(".000"):
            as_decimal = plain.removesuffix(".000")
            raise FliError(f"{what} is {quoted(plain)}: {as_decimal} or {digits}? Write it without the point.")
        plain = digits
    value = parse_number(plain, what)
    if value < 0 or not value.is_integer():
        raise FliError(f"{what} is {quoted(text.strip())}. It must be a whole number, 0 or more.")
    return int(value)


def date_order_shown_by(text: str) -> str | None:
    """Give `dmy` or `mdy` if this date has its year last and can be read in only that order."""
    match = _YEAR_LAST.fullmatch(text.strip())
    if not match:
        return None
    first = int(match["first"])
    second = int(match["second"])
    if first > 12 and second <= 12:
        return "dmy"
    if second > 12 and first <= 12:
        return "mdy"
    return None


def parse_date(text: str, order: str | None = None) -> date:
    """Read a date with its year first, or with its year last and day and month in this order: `dmy` or `mdy`."""
    plain = text.strip()
    if not plain:
        raise FliError("The date is empty. Write it as YYYY-MM-DD.")
    match = _YEAR_FIRST.fullmatch(plain)
    if match:
        day = int(match["day"])
        month = int(match["month"])
    else:
        match = _YEAR_LAST.fullmatch(plain)
        if not match:
            raise FliError(f"The date is {quoted(plain)}. Write it as YYYY-MM-DD.")
        day = int(match["first"])
        month = int(match["second"])
        if order is None and day != month and max(day, month) <= 12:
            raise AmbiguousDateError(f"The date {plain} could be day first or month first. Write it as YYYY-MM-DD.")
        if (order or date_order_shown_by(plain)) == "mdy":
            day, month = month, day
    try:
        return date(int(match["year"]), month, day)
    except ValueError:
        raise FliError(f"The date {plain} does not exist. Write it as YYYY-MM-DD.") from None
