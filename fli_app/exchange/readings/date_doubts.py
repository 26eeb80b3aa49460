"""Warnings about dates that exist, but that a spreadsheet has probably made of something else."""

from collections.abc import Sequence
from operator import attrgetter

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import date_text
from fli_app.common.parsing import quoted
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.day_numbers import FIRST_LIKELY_YEAR, typed_as_year_and_day
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.rows import ReadingsRow, rows_text
from fli_app.exchange.tables.table import Table

_MONTHS_IN_A_YEAR = 12


def early_date_warnings(table: Table, rows: Sequence[ReadingsRow]) -> list[FliWarning]:
    """Warn of dates before there were coupons. A spreadsheet shows 25181, the 181st day of 2025, as one in 1968."""
    early_days = {day for day in set(map(attrgetter("day"), rows)) if day and day.year < FIRST_LIKELY_YEAR}
    if not early_days:
        return []
    day_by_row = {row.number: row.day for row in rows if row.day in early_days}
    message = f"The date is before {FIRST_LIKELY_YEAR} in {rows_text(day_by_row)}."
    for day in sorted(early_days):
        typed = typed_as_year_and_day(day, counts_days_from_1904=table.sheet.counts_days_from_1904)
        if typed:
            number, meant_day = typed
            message += (
                f" A spreadsheet shows {number} as {date_text(day)}, but as year and day of the year it is "
                f"{date_text(meant_day)}."
            )
            break
    return [FliWarning("early_dates", f"{message} Check the dates.")]


def swapped_date_warnings(table: Table, layout: ReadingsLayout, rows: Sequence[ReadingsRow]) -> list[FliWarning]:
    """Warn where a spreadsheet has left "15/01/2024" as text, and so has probably made 6 March of "03/06/2025"."""
    if table.sheet.separator or not layout.dates.shown_orders:
        return []
    cell_by_row = dict(zip(table.row_numbers, layout.cells(ReadingsColumn.DATE) or [], strict=True))
    texts = []
    day_by_doubtful_row = {}
    sound_dates = 0  # the spreadsheet's own dates that it cannot have swapped
    for row in rows:
        cell = cell_by_row[row.number]
        if layout.dates.order_shown_by(cell):
            texts.append(cell)
        elif row.day and cell.startswith(row.day.isoformat()):
            if row.day.day > _MONTHS_IN_A_YEAR:
                sound_dates += 1
            elif row.day.day != row.day.month:
                day_by_doubtful_row[row.number] = row.day
    if not day_by_doubtful_row or sound_dates >= len(texts):
        return []
    day = next(iter(day_by_doubtful_row.values()))
    swapped = day.replace(month=day.day, day=day.month)
    message = (
        f"The spreadsheet left {quoted(texts[0].strip())} as text, so it may have swapped day and month in "
        f"{rows_text(day_by_doubtful_row)}. Check whether {date_text(day)} should be {date_text(swapped)}."
    )
    return [FliWarning("date_order", message)]
