"""Reading a column of dates in one order, which the user, the heading or the dates themselves give."""

import re
from collections.abc import Iterable
from datetime import date

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import date_text
from fli_app.common.parsing import AmbiguousDateError, date_order_shown_by, parse_date, quoted
from fli_app.exchange.readings.date_forms import (
    CALENDAR_ORDERS,
    ORDER_WORDING,
    SERIAL,
    YEAR_DAY,
    YEAR_FIRST_ORDERS,
    YEAR_LAST_ORDERS,
    DateForm,
)
from fli_app.exchange.readings.day_numbers import DayNumbers
from fli_app.exchange.tables.cells import trimmed
from fli_app.exchange.tables.dates import WrittenDate, bare_date, written_date
from fli_app.exchange.tables.sheet import Sheet

_SIX_DIGITS = re.compile(r"\d{6}", re.ASCII)  # "250630"
_SEPARATOR = re.compile(r"[-/.]")
_DATE_WITH_HYPHENS = re.compile(r"\d\d?-")  # the start of "03-04-2026", but not of "2026-04-03"
_MONTHS_IN_A_YEAR = 12


class DateColumn:
    """The dates of one column. `stated` is what its heading says, and `answer` what the user says.

    A file `is_continental` if it has decimal commas or semicolons.

    Attributes:
        shown_orders: Of `dmy` and `mdy`, each that some date can only be read in.
    """

    def __init__(
        self, cells: Iterable[str], stated: DateForm, answer: str | None, sheet: Sheet, *, is_continental: bool
    ) -> None:
        self._stated, self._answer = stated, answer
        self._told_order = self._find_told_order()
        self._bare = {cell: bare_date(cell) for cell in cells}
        has_six_digits = stated.has_six_digits or any(map(_SIX_DIGITS.fullmatch, self._bare.values()))
        self._has_six_digits = has_six_digits and bool(self._told_order)
        self._written = {text: self._written_date(text) for text in self._bare.values()}
        self._numbers = DayNumbers(
            [text for text, written in self._written.items() if written is None and text[:1].isdigit()],
            stated,
            answer,
            counts_days_from_1904=sheet.counts_days_from_1904,
        )
        in_numbers = [written for written in self._written.values() if written and not written.month_named]
        year_last_texts = [written.text for written in in_numbers if not written.year_first]
        year_first_texts = [written.text for written in in_numbers if written.year_first]
        self.shown_orders = {order for order in map(date_order_shown_by, year_last_texts) if order}
        self._year_last_order = self._find_year_last_order(year_last_texts, is_continental=is_continental)
        self._year_first_order = self._find_year_first_order(year_first_texts, is_workbook=not sheet.separator)

    def day(self, cell: str) -> date | None:
        """Read a cell. An empty one gives None."""
        text = self._bare.get(cell) or bare_date(cell)
        if not text:
            return None
        written = self._written.get(text) or self._written_date(text)
        if written:
            return self._calendar_day(written, cell)
        if _SIX_DIGITS.fullmatch(text):
            raise AmbiguousDateError(f"The date {text} could have its year, its day or its month first.")
        day = self._numbers.day(text)
        if day is None:
            raise FliError(f"The date is {quoted(trimmed(cell))}. Write it as YYYY-MM-DD.")
        return day

    def order_shown_by(self, cell: str) -> str | None:
        """Give `dmy` or `mdy` for a cell of the column whose date can be read in only that order."""
        written = self._written[self._bare[cell]]
        if written is None or written.month_named or written.year_first:
            return None
        return date_order_shown_by(written.text)

    def warnings(self) -> list[FliWarning]:
        """Show by one example each how the dates were read, where that went against the heading or was inferred."""
        warning_by_code: dict[str, FliWarning] = {}
        for cell, text in sorted(self._bare.items()):
            written = self._written[text]
            doubt = self._doubt_about_calendar_date(written) if written else self._doubt_about_number(text)
            if doubt is None or doubt.code in warning_by_code:
                continue
            try:
                day = self.day(cell)
            except FliError:
                continue  # the cell of a remark
            if day:
                message = f"{doubt.message}: {trimmed(cell)} is {date_text(day)}."
                warning_by_code[doubt.code] = FliWarning(doubt.code, message)
        return list(warning_by_code.values())

    # The order

    def _find_told_order(self) -> str:
        """Take the order from the user, else from the heading.

        `dmy` and `mdy` answer whether the day or the month is first, so they leave a heading's "YY" at the front.
        """
        stated = self._stated.order if self._stated.order in CALENDAR_ORDERS else ""
        states_short_year_first = stated in YEAR_FIRST_ORDERS and self._stated.year_digits == 2
        if self._answer in YEAR_FIRST_ORDERS or (self._answer in YEAR_LAST_ORDERS and not states_short_year_first):
            return self._answer
        return stated

    def _find_year_last_order(self, texts: list[str], *, is_continental: bool) -> str | None:
        """Take the order of day and month from the user, else the dates, else the heading, else the file's style."""
        if self._answer in YEAR_LAST_ORDERS:
            return self._answer
        if self.shown_orders:
            return min(self.shown_orders)
        if self._stated.order in YEAR_LAST_ORDERS:
            return self._stated.order
        # Nobody who writes decimal commas puts the month first between dots.
        if is_continental and not any("/" in text or _DATE_WITH_HYPHENS.match(text) for text in texts):
            return "dmy"
        return None

    def _find_year_first_order(self, texts: list[str], *, is_workbook: bool) -> str | None:
        """The month follows the year, unless the user or the heading says otherwise. None means that it is open."""
        if self._answer in YEAR_FIRST_ORDERS:
            return self._answer
        if self._stated.order != "ydm":
            return "ymd"
        all_parts = [_SEPARATOR.split(text) for text in texts]
        if any(int(middle) > _MONTHS_IN_A_YEAR for _year, middle, _last in all_parts):
            return "ydm"
        if any(int(last) > _MONTHS_IN_A_YEAR for _year, _middle, last in all_parts):
            return "ymd"
        return None if is_workbook else "ydm"  # a workbook's own dates come as year, month and day

    # One date

    def _written_date(self, text: str) -> WrittenDate | None:
        if text.isdigit():
            text = self._with_digits_parted(text)
        return written_date(text, year_first=self._told_order in YEAR_FIRST_ORDERS)

    def _with_digits_parted(self, digits: str) -> str:
        """Turn "300625" into "30/06/25" if the order is known, and put back a first zero that a spreadsheet dropped."""
        if self._has_six_digits and len(digits) in (5, 6):
            digits = digits.zfill(6)
            return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"
        if self._told_order in YEAR_LAST_ORDERS and len(digits) == 7 and digits[3:5] in ("19", "20"):
            return digits.zfill(8)
        return digits

    def _order_of(self, written: WrittenDate) -> str | None:
        return self._year_first_order if written.year_first else self._year_last_order

    def _calendar_day(self, written: WrittenDate, cell: str) -> date:
        order = "ymd" if written.month_named else self._order_of(written)
        text = written.text
        if written.year_first and order != "ymd":
            year, day, month = _SEPARATOR.split(text)
            if order is None and int(day) != int(month):
                raise AmbiguousDateError(f"The date {text} could have its day or its month after the year.")
            text = f"{year}-{month}-{day}"
        try:
            return parse_date(text, order)
        except AmbiguousDateError:
            raise
        except FliError:
            how = f" when read as {ORDER_WORDING[self._told_order]}" if self._told_order else ""
            raise FliError(f"The date {quoted(trimmed(cell))} does not exist{how}. Write it as YYYY-MM-DD.") from None

    # Doubts. Each is a warning that still lacks its example.

    def _doubt_about_calendar_date(self, written: WrittenDate) -> FliWarning | None:
        if self._goes_against_heading(written):
            return self._contradiction()
        if not written.short_year:
            return None
        if written.year_first and self._answer in YEAR_LAST_ORDERS:
            message = f"You gave {ORDER_WORDING[self._answer]}, but the heading says year first, and that was taken"
            return FliWarning("date_order", message)
        if not written.year_first and self._stated.order not in YEAR_LAST_ORDERS:
            return FliWarning("short_years", "The years have two digits, and were taken to come last")
        return None

    def _goes_against_heading(self, written: WrittenDate) -> bool:
        """Say whether a date was read otherwise than its heading says. "2026-06-30" suits nearly any heading."""
        stated = self._stated.order
        if stated not in CALENDAR_ORDERS:
            return False
        if written.short_year and stated in YEAR_FIRST_ORDERS and self._stated.year_digits == 4:
            return True  # a spreadsheet may have saved the dates in its own order
        if written.month_named:
            return written.short_year and written.year_first != (stated in YEAR_FIRST_ORDERS)
        if written.year_first and not written.short_year:
            return (self._year_first_order == "ydm") != (stated == "ydm")
        return self._order_of(written) != stated

    def _doubt_about_number(self, text: str) -> FliWarning | None:
        kind = self._numbers.kind_of(text)
        if not kind or not text[:1].isdigit():
            return None
        if self._stated.order in (SERIAL, YEAR_DAY) and kind != self._stated.order:
            return self._contradiction()
        if self._numbers.is_inferred(text):
            return FliWarning("day_numbers", f"The dates are numbers, and each was read as {ORDER_WORDING[kind]}")
        return None

    def _contradiction(self) -> FliWarning:
        stated = ORDER_WORDING[self._stated.order]
        if self._answer and self._answer != self._stated.order:
            cause = f"you gave {ORDER_WORDING[self._answer]}"
        else:
            cause = "they are written otherwise"
        return FliWarning(
            "date_order", f"The heading of the dates says {stated}, but {cause}. Check how they were read"
        )
