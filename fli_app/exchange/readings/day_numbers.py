"""Dates that are written as one number: a spreadsheet's count of days, or the year and the day of the year.

Five digits can be either. 25181 is 9 December 1968 to a spreadsheet, and 30 June 2025 on a military form.
"""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from fli_app.common.errors import FliError
from fli_app.common.formatting import date_text
from fli_app.common.parsing import AmbiguousDateError, quoted
from fli_app.exchange.readings.date_forms import ORDER_WORDING, SERIAL, YEAR_DAY, DateForm
from fli_app.exchange.tables.dates import full_year

_FIVE_DIGITS = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)  # "25181" or "46203.5"
_FOUR_DIGITS = re.compile(r"\d{4}", re.ASCII)  # "5181", with the last digit of its year
# Forms that can be nothing but a year and its day.
_YEAR_AND_DAY_FORMS = (
    re.compile(r"(?P<year>(19|20)\d\d)[-/ ]?(?P<day>\d{3})", re.ASCII),  # "2025181" or "2025-181"
    re.compile(r"(?P<year>\d\d)[-/ ](?P<day>\d{3})", re.ASCII),  # "25-181"
    re.compile(r"(?P<day>\d{3})[-/ ](?P<year>(19|20)\d\d)", re.ASCII),  # "181/2025"
)
# What is a year and its day only where the heading or the user says so: "2025.181" or "2025-13".
_STATED_YEAR_AND_DAY = re.compile(r"(?P<year>(19|20)\d\d(?=[-/ ]|\.\d{3})|\d\d(?=\.\d{3})).(?P<day>\d{1,3})", re.ASCII)
# The form under a heading such as "DDD/YY": "181/25" or "13-2026".
_DAY_AND_YEAR = re.compile(r"(?P<day>\d{1,3})[-/. ](?P<year>(19|20)?\d\d)", re.ASCII)

_DAY_ZERO = date(1899, 12, 30)
_DAY_ZERO_OF_1904 = date(1904, 1, 1)
_FIRST_SERIAL_YEAR = 1950
FIRST_LIKELY_YEAR = 1990  # in which the indicator was first made
_LIKELY_YEARS_AHEAD = 10
_ABOVE_ANY_DAY_AND_MONTH = 3200  # four digits below this may be a year, or a day and a month such as 3112


class DayNumbers:
    """Reads those dates of a column that are single numbers. `texts` are its bare dates that have no month.

    Attributes:
        kind: `SERIAL` or `YEAR_DAY`, for the numbers of five digits. It is empty if the user must be asked.
    """

    def __init__(
        self, texts: Iterable[str], stated: DateForm, answer: str | None, *, counts_days_from_1904: bool
    ) -> None:
        self._stated = stated
        self._answer = answer if answer in (SERIAL, YEAR_DAY) else ""
        self._day_zero = _DAY_ZERO_OF_1904 if counts_days_from_1904 else _DAY_ZERO
        self._today = date.today()
        self._texts = sorted(texts)
        self._five_digit_texts = list(filter(_FIVE_DIGITS.fullmatch, self._texts))
        self._is_told_year_day = (self._answer or stated.order) == YEAR_DAY
        # A spreadsheet drops the zero of "09181". Otherwise four digits have one for the year.
        self._has_lost_zeros = bool(self._five_digit_texts) or stated.year_digits == 2
        self._may_be_year_day = all(self._five_digits_as(YEAR_DAY, text) for text in self._five_digit_texts)
        self._reads_four_digits = self._is_told_year_day or self._four_digits_speak_for_themselves()
        self.kind = self._answer or self._likely_kind()

    def day(self, text: str) -> date | None:
        """Read a bare date. One that is no such number gives None."""
        if _FIVE_DIGITS.fullmatch(text):
            if not self.kind:
                raise self._question(text)
            return _existing(self._five_digits_as(self.kind, text), text, self.kind)
        if _FOUR_DIGITS.fullmatch(text):
            if self._reads_four_digits:
                return _existing(self._four_digit_day(text), text, YEAR_DAY)
            is_lone_year = len(self._texts) == 1 and int(text) < _ABOVE_ANY_DAY_AND_MONTH
            if self._four_digit_day(text) and not is_lone_year:
                raise AmbiguousDateError(f"The date {text} could be a year's last digit and a day of that year.")
            return None
        forms = [_DAY_AND_YEAR] if self._stated.has_year_after_day else list(_YEAR_AND_DAY_FORMS)
        if self._is_told_year_day:
            forms.append(_STATED_YEAR_AND_DAY)
        for form in forms:
            match = form.fullmatch(text)
            if match:
                return _existing(_day_of_year(int(full_year(match["year"])), int(match["day"])), text, YEAR_DAY)
        return None

    def kind_of(self, text: str) -> str:
        """Say how a date that `day` has read was taken."""
        return self.kind if _FIVE_DIGITS.fullmatch(text) else YEAR_DAY

    def is_inferred(self, text: str) -> bool:
        """Say whether reading a date took a judgement that neither the heading nor the user has made."""
        if _FOUR_DIGITS.fullmatch(text):
            return True  # its decade is not written
        kind = self.kind_of(text)
        if kind in (self._answer, self._stated.order):
            return False
        return kind == YEAR_DAY or self._may_be_year_day

    def _likely_kind(self) -> str:
        """Let the heading decide, unless the numbers speak against it, and else the years that each reading gives."""
        likely_kinds = [kind for kind in (SERIAL, YEAR_DAY) if self._gives_likely_years(kind)]
        if self._stated.order in (SERIAL, YEAR_DAY):
            is_contradicted = likely_kinds and self._stated.order not in likely_kinds
            return "" if is_contradicted else self._stated.order
        if len(likely_kinds) == 1:
            return likely_kinds[0]
        serial_days = [self._five_digits_as(SERIAL, text) for text in self._five_digit_texts]
        is_too_early = any(day is None or day.year < FIRST_LIKELY_YEAR for day in serial_days)
        return "" if self._may_be_year_day or is_too_early else SERIAL

    def _gives_likely_years(self, kind: str) -> bool:
        last_year = self._today.year + _LIKELY_YEARS_AHEAD
        days = (self._five_digits_as(kind, text) for text in self._five_digit_texts)
        return all(day and FIRST_LIKELY_YEAR <= day.year <= last_year for day in days)

    def _four_digits_speak_for_themselves(self) -> bool:
        texts = list(filter(_FOUR_DIGITS.fullmatch, self._texts))
        if self._stated.order or self._five_digit_texts or not all(map(self._four_digit_day, texts)):
            return False
        return len(texts) > 1 and any(int(text) >= _ABOVE_ANY_DAY_AND_MONTH for text in texts)

    def _five_digits_as(self, kind: str, text: str) -> date | None:
        if kind == YEAR_DAY and self._stated.has_year_after_day:
            return _day_of_year(int(full_year(text[3:5])), int(text[:3]))
        if kind == YEAR_DAY:
            return _day_of_year(int(full_year(text[:2])), int(text[2:5]))
        day = self._day_zero + timedelta(int(text[:5]))
        return day if day.year >= _FIRST_SERIAL_YEAR else None

    def _four_digit_day(self, text: str) -> date | None:
        """Read "5181" in the latest year that ends with 5 and does not put it in the future."""
        if self._has_lost_zeros:
            return self._five_digits_as(YEAR_DAY, f"0{text}")
        year = self._today.year - (self._today.year - int(text[0])) % 10
        day = _day_of_year(year, int(text[1:]))
        if day and day > self._today:
            return _day_of_year(year - 10, int(text[1:]))
        return day

    def _question(self, text: str) -> AmbiguousDateError:
        readings = []
        for kind in (YEAR_DAY, SERIAL):
            day = self._five_digits_as(kind, text)
            readings.append(f"{date_text(day) if day else 'no date'} as {ORDER_WORDING[kind]}")
        message = f"The date {text} is {', and '.join(readings)}."
        if self._stated.order in (SERIAL, YEAR_DAY):
            message += " The dates do not fit their heading."
        return AmbiguousDateError(message)


def typed_as_year_and_day(shown: date, *, counts_days_from_1904: bool) -> tuple[str, date] | None:
    """Give the number that a spreadsheet shows as this date, and that number's day as year and day, if it has one."""
    number = f"{(shown - (_DAY_ZERO_OF_1904 if counts_days_from_1904 else _DAY_ZERO)).days:05}"
    if not _FIVE_DIGITS.fullmatch(number):
        return None
    day = _day_of_year(int(full_year(number[:2])), int(number[2:]))
    return (number, day) if day else None


def _day_of_year(year: int, number: int) -> date | None:
    day = date(year, 1, 1) + timedelta(number - 1)
    return day if day.year == year else None


def _existing(day: date | None, text: str, kind: str) -> date:
    if day is None:
        raise FliError(f"The date {quoted(text)} does not exist as {ORDER_WORDING[kind]}. Write it as YYYY-MM-DD.")
    return day
