"""The form of dates that a heading states, as "Date (YY-MMM-DD)", "Datum (TT.MM.JJ)" and "Julian date" do."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.vocabulary import split_camel_case

# The orders that a heading can state, and that the user can give as `date_order`.
YEAR_LAST_ORDERS = ("dmy", "mdy")
YEAR_FIRST_ORDERS = ("ymd", "ydm")
CALENDAR_ORDERS = (*YEAR_LAST_ORDERS, *YEAR_FIRST_ORDERS)
YEAR_DAY = "year-day"  # the year and the day of the year: 25181 is 30 June 2025
SERIAL = "serial"  # a spreadsheet's count of days: 45838 is 30 June 2025
ORDER_WORDING = {
    "dmy": "day first",
    "mdy": "month first",
    "ymd": "year first",
    "ydm": "year, day, month",
    YEAR_DAY: "year and day of the year",
    SERIAL: "a spreadsheet's count of days",
}

# These patterns apply to text that `plain` has put in lower case.
# How a form writes each part, in English, German, Dutch, French, Spanish, Italian, Swedish and Russian.
_PARTS = {
    "d": r"(?:day|da(?!y)|tag|jour|d[ií]a|dd?|tt?|jj?(?!j)|gg?|дд)",
    "m": r"(?:month|monat|mois|mes|mon|mth|mo|m{1,4}|мм)",
    "y": r"(?:year|yr|jahr|année|año|(?P<year>y{1,4}|j{1,4}|a{1,4}|å{2,4}|г{2,4}))",
}
_BETWEEN_PARTS = r"[-./, _]{0,3}"


def _whole_words(pattern: str) -> re.Pattern[str]:
    """Compile a pattern that matches only where no letter stands before or after it."""
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])")


# "dd/mm/yyyy", "mmm-dd-yy", "yymmdd" or "jj/mm/aaaa".
_CALENDAR_FORMS = {
    order: _whole_words(_BETWEEN_PARTS.join(_PARTS[part] for part in order)) for order in CALENDAR_ORDERS
}
_YEAR_DAY_FORM = _whole_words(rf"{_PARTS['y']}{_BETWEEN_PARTS}(?:ddd|jjj|ttt|doy)")  # "yyddd" or "yyyy-ddd"
_DAY_YEAR_FORM = _whole_words(rf"(?:ddd|jjj|ttt|doy)[-./ ]{_PARTS['y']}")  # "ddd/yy"
_TIME_FORM = re.compile(r"(?:(?<=dd)t|\b)hh?(?:24)?[:.]?m[mi](?:[:.]?ss)?(?: ?am/pm|z)?\b")  # "hh:mm" or "hh:mm:ss"
_ISO = _whole_words(r"iso(?:[- ]?8601)?")  # "iso" or "iso 8601"
_SHORT_ISO_DATE = re.compile(r"\s*\d\d-\d\d-\d\d(?!\d)")  # the start of a cell such as "24-01-02"
_YEAR_DAY_WORDS = _whole_words(r"julian|ordinal|doy|day[- ]of[- ](the )?year|year[- ]and[- ]day")  # "julian date"
# Words that give an order, but do not by themselves say that a column holds dates: "(us)" or "day first".
_ORDER_WORDS = {
    "dmy": _whole_words(r"day[- ]first|uk|british|eu|european"),
    "mdy": _whole_words(r"month[- ]first|usa?|u\.s\.?|american"),
    "ymd": _whole_words(r"year[- ]first"),
    SERIAL: _whole_words(r"serial( number)?|excel"),
}
_COMPACT_SHORT_FORM = re.compile(r"((.)\2){3}")  # "yymmdd" or "ttmmjj"


class DateForm(NamedTuple):
    """What a heading says about its dates. The `order` is empty if it says nothing."""

    order: str = ""
    year_digits: int = 0  # 0 if it does not say
    has_six_digits: bool = False  # as "DDMMYY" has
    has_year_after_day: bool = False  # as "DDD/YY" has


def date_form_in(heading: str) -> DateForm:
    """Find the form of dates that a heading, or the text under it, states."""
    if len(heading) > LONGEST_VALUE:
        return DateForm()
    text = _TIME_FORM.sub(" ", plain(heading))
    for order, pattern in (*_CALENDAR_FORMS.items(), (YEAR_DAY, _YEAR_DAY_FORM)):
        form = pattern.search(text)
        if form and _is_no_ordinary_word(form[0]):
            year_digits = len(form["year"] or "")
            return DateForm(order, year_digits, has_six_digits=bool(_COMPACT_SHORT_FORM.fullmatch(form[0])))
    form = _DAY_YEAR_FORM.search(text)
    if form:
        return DateForm(YEAR_DAY, len(form["year"] or ""), has_year_after_day=True)
    for order, pattern in ((YEAR_DAY, _YEAR_DAY_WORDS), *_ORDER_WORDS.items()):
        if pattern.search(text) or pattern.search(plain(split_camel_case(heading))):
            return DateForm(order)
    return DateForm()


def date_form_in_titles(titles: Iterable[str]) -> DateForm:
    """Find the form of dates in a title that is only that form, or that speaks of dates: "Dates are YY-MMM-DD"."""
    for title in titles:
        form = date_form_in(title)
        if form.year_digits and ("dat" in title.lower() or len(title.split()) == 1):
            return form
    return DateForm()


def short_iso_form(heading: str, cells: Iterable[str]) -> DateForm:
    """Put the year first in "24-01-02" under "Date (ISO)". A spreadsheet's "02/01/24" has lost that order."""
    if len(heading) <= LONGEST_VALUE and _ISO.search(plain(heading)) and any(map(_SHORT_ISO_DATE.match, cells)):
        return DateForm("ymd", year_digits=4)
    return DateForm()


def without_date_form(text: str) -> str:
    """Put the word "date" in the place of a form such as "yyddd", and take out words such as "us"."""
    text = _TIME_FORM.sub(" ", text)
    for pattern in (*_CALENDAR_FORMS.values(), _YEAR_DAY_FORM, _DAY_YEAR_FORM, _YEAR_DAY_WORDS):
        text = pattern.sub(lambda form: " date " if _is_no_ordinary_word(form[0]) else form[0], text)
    for pattern in (*_ORDER_WORDS.values(), _ISO):
        text = pattern.sub(" ", text)
    return text


def _is_no_ordinary_word(form: str) -> bool:
    """Tell "dmy" from "amt" and "adm", whose letters could each stand for a part of a date too."""
    return len(form) > 3 or form in (*CALENDAR_ORDERS, "doy")
