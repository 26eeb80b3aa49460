"""Understanding the date in one cell, however it is spelt. Nothing here depends on the machine's locale."""

import re
from typing import NamedTuple

from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.limits import LONGEST_VALUE

# The patterns for dates apply to text that `plain` has put in lower case.
# A time at the end of a date: the end of "2026-06-30t14:05:00z", "30/06/2026, at 2 pm" or "30 jun 2026 1405".
_TIME = re.compile(
    r"(t|,? +(at )?)"  # what parts it from the date
    r"(\d{1,2}(:\d\d){1,2}([.,]\d+)? ?([ap]\.?m\.?)?"  # "14:05", "2:05:30.5 pm"
    r"|\d{1,2} ?[ap]\.?m\.?"  # "2 pm"
    r"|(?<=\d{4} )\d{4})"  # "1405", but only after a year
    r" ?([a-z]{1,4}|[-+]\d\d:?\d\d)?$"  # a time zone: "utc", "+02:00"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")  # "tue " or "tuesday, " at the start
_ASIAN_YEAR_OR_MONTH = re.compile(r"[年月년월] ?")  # the signs after 2026 and 6 in "2026年6月30日"
_ASIAN_DAY_OR_POINT = "日일."
_SPACED_SEPARATOR = re.compile(r"(?<=\d) ?([-/.]) ?(?=\d)")  # each ". " in "30. 6. 2026"
_COMPACT_YEAR_LAST = re.compile(r"\d{4}(19|2[01])\d\d")  # "30062026"
_COMPACT_YEAR_FIRST = re.compile(r"(19|2[01])\d{6}")  # "20260630"
_LONG_YEAR_FIRST = re.compile(r"\d{4}([-/.])\d{1,2}\1\d{1,2}")  # "2026-06-30"
_LONG_YEAR_LAST = re.compile(r"\d{1,2}([-/.])\d{1,2}\1\d{4}")  # "30/06/2026"
_SHORT_YEAR_FIRST = re.compile(r"\d\d([-/.])\d{1,2}\1\d{1,2}")  # "26-6-30"
_SHORT_YEAR_LAST = re.compile(r"\d{1,2}([-/.])\d{1,2}\1\d\d")  # "6/30/26"
_SPACED_NUMBERS = re.compile(r"\d{1,4} \d{1,2} \d{1,4}")  # "30 06 2026"
_LONG_WORD = re.compile(r"[^\W\d]{3,}")  # three letters or more: "june" in "30th june 2026", but not "th"
_DIGITS = re.compile(r"\d+")

_MONTH_BEGINNINGS = {  # how their names begin in English, German, French, Spanish, Italian and Dutch
    1: ("jan", "jän", "ene", "gen"),
    2: ("feb", "fév", "fev"),
    3: ("mar", "mär", "mrz", "maa", "mrt"),
    4: ("apr", "avr", "abr"),
    5: ("may", "mai", "mag", "mei"),
    6: ("jun", "juin", "giu"),
    7: ("jul", "juil", "lug"),
    8: ("aug", "aoû", "aou", "ago"),
    9: ("sep", "set"),
    10: ("oct", "okt", "ott"),
    11: ("nov",),
    12: ("dec", "dez", "déc", "dic"),
}
_FIRST_SHORT_YEAR_OF_1900S = 70  # "69" is 2069, and "70" is 1970


class WrittenDate(NamedTuple):
    """A date of a day, a month and a year, and how it was written."""

    text: str  # in a form that `parse_date` takes
    year_first: bool
    short_year: bool = False
    month_named: bool = False


def bare_date(cell: str) -> str:
    """Strip a date of its time and weekday, and leave only "-", "/" or "." between its numbers."""
    if len(cell.strip()) > LONGEST_VALUE:
        return ""
    text = _TIME.sub("", plain(cell))
    text = _WEEKDAY.sub("", text)
    text = _ASIAN_YEAR_OR_MONTH.sub("-", text).rstrip(_ASIAN_DAY_OR_POINT)
    return _SPACED_SEPARATOR.sub(r"\1", text)


def written_date(text: str, *, year_first: bool = False) -> WrittenDate | None:
    """Understand a `bare_date` that has a day, a month and a year. Any other text gives None.

    Where the date itself does not show the place of its year, that is last, unless `year_first`.
    """
    if _LONG_YEAR_FIRST.fullmatch(text):
        return WrittenDate(text, year_first=True)
    if _LONG_YEAR_LAST.fullmatch(text):
        return WrittenDate(text, year_first=False)
    if _COMPACT_YEAR_FIRST.fullmatch(text) and (year_first or not _COMPACT_YEAR_LAST.fullmatch(text)):
        return WrittenDate(f"{text[:4]}-{text[4:6]}-{text[6:]}", year_first=True)
    if _COMPACT_YEAR_LAST.fullmatch(text):
        return WrittenDate(f"{text[:2]}/{text[2:4]}/{text[4:]}", year_first=False)
    if year_first and _SHORT_YEAR_FIRST.fullmatch(text):
        return WrittenDate(full_year(text[:2]) + text[2:], year_first=True, short_year=True)
    if _SHORT_YEAR_LAST.fullmatch(text):
        return WrittenDate(text[:-2] + full_year(text[-2:]), year_first=False, short_year=True)
    if _SPACED_NUMBERS.fullmatch(text):
        return written_date(text.replace(" ", "/"), year_first=year_first)
    return _date_with_month_name(text, year_first=year_first)


def full_year(digits: str) -> str:
    """Give a year of two digits its century."""
    if len(digits) != 2:
        return digits
    century = "20" if int(digits) < _FIRST_SHORT_YEAR_OF_1900S else "19"
    return century + digits


def _date_with_month_name(text: str, *, year_first: bool) -> WrittenDate | None:
    words = _LONG_WORD.findall(text)
    numbers = _DIGITS.findall(text)
    month = _month_named(words[0]) if len(words) == 1 else None
    if not month or len(numbers) != 2:
        return None
    first, last = numbers
    may_start_with_year = year_first and text[0].isdigit() and len(first) == 2 and len(last) <= 2
    starts_with_year = len(first) == 4 or may_start_with_year
    year, day = (first, last) if starts_with_year else (last, first)
    return WrittenDate(
        f"{full_year(year)}-{month}-{day}", year_first=starts_with_year, short_year=len(year) == 2, month_named=True
    )


def _month_named(word: str) -> int | None:
    for month, beginnings in _MONTH_BEGINNINGS.items():
        if word.startswith(beginnings):
            return month
    return None
