"""Numbers, dates, times and truth values as text, the same for every format of workbook."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import chain
from typing import Any

_DAY_ZERO_OF_1900 = datetime(1899, 12, 30)
_DAY_ZERO_OF_1904 = datetime(1904, 1, 1)
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900, so the days before it are one out
_DAYS_TO_YEAR_9999 = 2_956_000
_MILLISECONDS_IN_DAY = 86_400_000
_ROWS_IN_SAMPLE = 2000
_MOSTLY_REPEATS = 4  # cells for each different value
_MOST_KNOWN_TEXTS = 50_000


def number_text(number: float) -> str:
    """Write a number with every digit, and a whole one without ".0"."""
    return repr(number).removesuffix(".0") if number else "0"


def truth_text(is_true: bool) -> str:
    return "TRUE" if is_true else "FALSE"


@lru_cache(maxsize=4096)
def date_text(days: float, counts_from_1904: bool) -> str:
    """Write a count of days as an ISO date, with its time if it has one. Less than a day is a time alone."""
    if not days < _DAYS_TO_YEAR_9999:
        return number_text(days)  # such as 20260630, typed into a column of dates
    day_zero = _DAY_ZERO_OF_1904 if counts_from_1904 else _DAY_ZERO_OF_1900
    if days < _FALSE_LEAP_DAY and not counts_from_1904:
        day_zero += timedelta(days=1)
    moment = day_zero + _to_the_millisecond(max(days, 0))
    if days < 1:
        return str(moment.time())
    return _moment_text(moment)


@lru_cache(maxsize=4096)
def iso_date_text(value: str) -> str:
    """Rewrite "2026-06-30T00:00:00" as `date_text` would. Anything else stays as it is."""
    try:
        return _moment_text(datetime.fromisoformat(value).replace(tzinfo=None))
    except ValueError:
        return value


def _moment_text(moment: datetime) -> str:
    return str(moment.date() if moment.time() == time.min else moment)


def duration_text(days: float) -> str:
    """Write a length of time in hours, minutes and seconds: 1.5 days are "36:00:00"."""
    sign = "-" if days < 0 else ""
    hours, rest = divmod(_to_the_millisecond(abs(days)), timedelta(hours=1))
    minutes_and_seconds = str(rest).removeprefix("0:")
    return f"{sign}{hours:02}:{minutes_and_seconds}"


def _to_the_millisecond(days: float) -> timedelta:
    return timedelta(milliseconds=round(days * _MILLISECONDS_IN_DAY))


def as_text(value: str | float | date | time) -> str:
    """Write a value that calamine gives."""
    return number_text(value) if isinstance(value, float) else str(value)


class _KnownTexts(dict[Any, str]):
    """The text of each value, written when it is first asked for."""

    def __missing__(self, value: Any) -> str:
        self[value] = as_text(value)
        return self[value]


def rows_as_text(rows: list[list[Any]]) -> Iterator[list[str]]:
    """Write calamine's rows as text, in the quicker of two ways. Readings repeat their values, and loads do not."""
    sample = list(chain.from_iterable(rows[:_ROWS_IN_SAMPLE]))
    if len(sample) > _MOSTLY_REPEATS * len(set(sample)):
        known_texts = _KnownTexts()
        text_of = known_texts.__getitem__
        for row in rows:
            yield list(map(text_of, row))
            if len(known_texts) > _MOST_KNOWN_TEXTS:
                known_texts.clear()
    else:
        for row in rows:
            yield [f"{value}".removesuffix(".0") if value.__class__ is float else str(value) for value in row]
