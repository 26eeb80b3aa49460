"""What a cell means, however it is spelt. No function here depends on the machine's locale."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, quoted

_INVISIBLE = dict.fromkeys([0, 0xFEFF, 0x2060, *range(0x200B, 0x2010)])
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_NOTHING = {"", "-", "--", "n/a", "na", "n.a.", "none", "null", "not read", "not measured"}
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_MONTHS = (  # how their names begin in English, German, French, Spanish, Italian and Dutch
    "jan jän ene gen|feb fév fev|mar mär mrz maa mrt|apr avr abr|may mai mag mei|jun juin giu|jul juil lug|"
    "aug aoû aou ago|sep set|oct okt ott|nov|dec dez déc dic"
)
_MONTH_OF = {start: number for number, starts in enumerate(_MONTHS.split("|"), 1) for start in starts.split()}
_TIME = re.compile(
    r"(t|,? +(at )?)(\d{1,2}(:\d\d){1,2}([.,]\d+)? ?([ap]\.?m\.?)?|\d{1,2} ?[ap]\.?m\.?|(?<=\d{4} )\d{4})"
    r" ?([a-z]{1,4}|[-+]\d\d:?\d\d)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_SHORT_YEAR = re.compile(r"(\d{1,2}([-/.])\d{1,2}\2)(\d\d)")
_SERIAL_DAYS = (18_264, 109_574)  # 1950 to 2199, as a spreadsheet counts them
_SERIAL_ZERO = date(1899, 12, 30)


def trimmed(cell: str) -> str:
    return cell.strip(" \t\r\n\xa0\0\ufeff\u200b")


def plain(cell: str) -> str:
    """A keyword, number or date: in lower case, with full-width and invisible characters gone. A dash is nothing."""
    if not cell.isascii() or "\0" in cell:
        cell = unicodedata.normalize("NFKC", cell).translate(_INVISIBLE | _DASHES)
    text = " ".join(cell.lower().split()).removeprefix("'")
    return "" if text in _NOTHING else text


def guarded(text: str) -> str:
    """For a CSV file: text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def decimal_mark(numbers: Iterable[str]) -> str:
    """The point or the comma, if these numbers all use the one."""
    marks = {found[0] for number in numbers if (found := re.search(r"[.,](?=\d)", number))}
    return marks.pop() if len(marks) == 1 else ""


def count_of(cell: str, what: str, mark: str) -> int | None:
    """`mark` is the decimal mark of the file's other numbers."""
    if not (text := plain(cell)):
        return None
    if text.isdigit() and text.isascii() and len(text) < 16:
        return int(text)
    if grouped := re.fullmatch(r"([1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*)((?!\2)[.,]0+)?", text):
        digits = grouped[1].replace(grouped[2], "")
        if grouped[2] == mark and text.count(mark) == 1 and not grouped[3]:
            raise FliError(f"{what} is {quoted(text)}: a decimal, or {digits}? Write it as a plain whole number.")
        text = digits if mark or grouped[3] else text
    return parse_count(text, what)


def numeric_date(cell: str, *, year_first: bool = False) -> str:
    """A date in one of the forms that `parse_date` takes, or else the cell as it is.

    A year of two digits is taken to come last, unless `year_first`.
    """
    text = _WEEKDAY.sub("", _TIME.sub("", plain(cell)))
    text = re.sub(r"(?<=\d) ?([-/.]) ?(?=\d)", r"\1", re.sub(r"[年月년월] ?", "-", text).rstrip("日일."))
    if re.fullmatch(r"\d{5,6}([.,]\d+)?", text, re.ASCII):
        serial = int(re.split("[.,]", text)[0])
        return str(_SERIAL_ZERO + timedelta(serial)) if _SERIAL_DAYS[0] <= serial <= _SERIAL_DAYS[1] else trimmed(cell)
    if re.fullmatch(r"(19|2[01])\d{6}", text):
        return f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if short := _SHORT_YEAR.fullmatch(text):
        return _year(text[:2]) + text[2:] if year_first else short[1] + _year(short[3])
    words, numbers = re.findall(r"[^\W\d]{3,}", text), re.findall(r"\d+", text)
    months = [number for word in words for start, number in _MONTH_OF.items() if word.startswith(start)]
    if len(words) == len(months) == 1 and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return f"{_year(year)}-{months[0]}-{day}"
    return text if not words and len(numbers) in (0, 3) and bool(numbers) == bool(text) else trimmed(cell)


def has_short_year(cell: str) -> bool:
    return _SHORT_YEAR.fullmatch(_TIME.sub("", plain(cell))) is not None


def _year(digits: str) -> str:
    return ("20" if int(digits) < 70 else "19") + digits if len(digits) == 2 else digits
