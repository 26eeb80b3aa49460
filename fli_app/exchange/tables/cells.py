"""Reading the keyword, count or date in a cell, however it is spelt. Nothing here depends on the machine's locale."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, quoted

# Tables for `str.translate`.
_DROP_INVISIBLE = dict.fromkeys([0, 0xFEFF, 0x2060, *range(0x200B, 0x2010)])
_DASHES_TO_HYPHENS = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_WORDS_FOR_NOTHING = {"", "-", "--", "n/a", "na", "n.a.", "none", "null", "not read", "not measured"}

# The start of a text that a spreadsheet would run as a formula, behind any apostrophes: "=1+1", "-x" or "'@x".
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
# A point or a comma with a digit after it, as in "0.648" or ",5".
_MARK_BEFORE_DIGIT = re.compile(r"[.,](?=\d)")
# A count in groups of thousands, with or without decimals that are zero: "12,500", "1 250 000" or "12.500,00".
_GROUPED_COUNT = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<separator>[,.' ])\d{3}(?:(?P=separator)\d{3})*)"
    r"(?P<zero_decimals>(?!(?P=separator))[.,]0+)?"
)
_MOST_EXACT_DIGITS = 15  # that a float always holds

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
_SERIAL_DATE = re.compile(r"(?P<days>\d{5,6})([.,]\d+)?", re.ASCII)  # a spreadsheet's count of days: "46203.5"
_COMPACT_DATE = re.compile(r"(19|2[01])\d{6}")  # "20260630"
_SHORT_YEAR_DATE = re.compile(r"(?P<day_and_month>\d{1,2}([-/.])\d{1,2}\2)(?P<year>\d\d)")  # "6/30/26"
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
_SERIAL_DAY_ZERO = date(1899, 12, 30)
_FIRST_SERIAL_DAY = 18_264  # the start of 1950, as a spreadsheet counts days
_LAST_SERIAL_DAY = 109_574  # the end of 2199
_FIRST_SHORT_YEAR_OF_1900S = 70  # "69" is 2069, and "70" is 1970


def trimmed(cell: str) -> str:
    """Take white space and invisible characters off both ends of a cell."""
    return cell.strip(" \t\r\n\xa0\0\ufeff\u200b")


def plain(cell: str) -> str:
    """Put a keyword, number or date in a standard form, which is empty for a dash, "n/a" and the like.

    That form has lower case and single spaces, and no full-width or invisible characters or leading apostrophe.
    """
    if not cell.isascii() or "\0" in cell:
        cell = unicodedata.normalize("NFKC", cell).translate(_DROP_INVISIBLE | _DASHES_TO_HYPHENS)
    text = " ".join(cell.lower().split()).removeprefix("'")
    return "" if text in _WORDS_FOR_NOTHING else text


def guarded(text: str) -> str:
    """Make text safe for a CSV file: what a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """Take off the apostrophe that `guarded` put in front."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def decimal_mark(numbers: Iterable[str]) -> str:
    """Return the point or the comma, if these numbers use only that one. Otherwise return an empty string."""
    marks = set()
    for number in numbers:
        mark = _MARK_BEFORE_DIGIT.search(number)
        if mark:
            marks.add(mark[0])
    return marks.pop() if len(marks) == 1 else ""


def count_of(cell: str, what: str, mark: str) -> int | None:
    """Read a whole number, which may have thousands separators. An empty cell gives None.

    `what` names it in a refusal. `mark` is the decimal mark of the file's other numbers, if that is known: "12,500"
    is refused in a file of decimal commas.
    """
    text = plain(cell)
    if not text:
        return None
    if text.isdigit() and text.isascii() and len(text) <= _MOST_EXACT_DIGITS:
        return int(text)
    grouped = _GROUPED_COUNT.fullmatch(text)
    if grouped:
        digits = grouped["whole"].replace(grouped["separator"], "")
        if grouped["separator"] == mark and text.count(mark) == 1 and not grouped["zero_decimals"]:
            raise FliError(f"{what} is {quoted(text)}: a decimal, or {digits}? Write it as a plain whole number.")
        if mark or grouped["zero_decimals"]:
            text = digits
    return parse_count(text, what)


def numeric_date(cell: str, *, year_first: bool = False) -> str:
    """Rewrite a date in one of the forms that `parse_date` takes. Any other cell comes back as it is, trimmed.

    A year of two digits is taken to come last, unless `year_first`.
    """
    text = _bare_date(cell)
    if not text:
        return ""

    serial = _SERIAL_DATE.fullmatch(text)
    if serial:
        days = int(serial["days"])
        if _FIRST_SERIAL_DAY <= days <= _LAST_SERIAL_DAY:
            return str(_SERIAL_DAY_ZERO + timedelta(days))
        return trimmed(cell)

    if _COMPACT_DATE.fullmatch(text):
        return f"{text[:4]}-{text[4:6]}-{text[6:]}"

    short = _SHORT_YEAR_DATE.fullmatch(text)
    if short and year_first:
        return _full_year(text[:2]) + text[2:]
    if short:
        return short["day_and_month"] + _full_year(short["year"])

    words = _LONG_WORD.findall(text)
    numbers = _DIGITS.findall(text)
    if not words and len(numbers) == 3:
        return text
    month = _month_named(words[0]) if len(words) == 1 else None
    if month and len(numbers) == 2:
        if len(numbers[0]) == 4:
            year, day = numbers
        else:
            day, year = numbers
        return f"{_full_year(year)}-{month}-{day}"
    return trimmed(cell)


def has_short_year(cell: str) -> bool:
    """Say whether a cell is a date in numbers with a year of two digits, such as "6/30/26"."""
    return _SHORT_YEAR_DATE.fullmatch(_TIME.sub("", plain(cell))) is not None


def _bare_date(cell: str) -> str:
    """Strip a date of its time and weekday, and leave only "-", "/" or "." between its numbers."""
    text = _TIME.sub("", plain(cell))
    text = _WEEKDAY.sub("", text)
    text = _ASIAN_YEAR_OR_MONTH.sub("-", text).rstrip(_ASIAN_DAY_OR_POINT)
    return _SPACED_SEPARATOR.sub(r"\1", text)


def _month_named(word: str) -> int | None:
    for month, beginnings in _MONTH_BEGINNINGS.items():
        if word.startswith(beginnings):
            return month
    return None


def _full_year(digits: str) -> str:
    if len(digits) != 2:
        return digits
    century = "20" if int(digits) < _FIRST_SHORT_YEAR_OF_1900S else "19"
    return century + digits
