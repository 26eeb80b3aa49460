"""Percentages, counts and dates as text. They read the same in every locale."""

from collections.abc import Sequence
from datetime import date, datetime

from fli_app.common.units import PERCENT

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def percent_number(fraction: float) -> str:
    """Word a fraction in whole percent, without the sign. Life that has been used never reads as 0."""
    return "<1" if 0 < fraction < 0.005 else PERCENT.number(fraction)


def percent_text(fraction: float) -> str:
    return f"{percent_number(fraction)} %"


def count_text(count: float) -> str:
    """Word an inferred number of cycles, to three significant figures."""
    rounded = float(f"{count:.3g}")
    return f"{rounded:,.0f}"


def date_text(day: date) -> str:
    """Word a date so that it reads the same in every locale: "3 Feb 2026"."""
    return f"{day.day} {month_text(day)}"


def time_text(moment: datetime) -> str:
    return f"{date_text(moment)} {moment:%H:%M}"


def month_text(day: date) -> str:
    return f"{_MONTHS[day.month - 1]} {day.year}"


def plural(count: int, noun: str) -> str:
    """Word a count with its noun: "1 day", "1,200 days"."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def and_more(count: int) -> str:
    """Word what follows the first of so many things: " (and 2 more)", or nothing if there are no others."""
    if count > 1:
        return f" (and {count - 1:,} more)"
    return ""


def abridged_list(texts: Sequence[str], most: int = 8) -> str:
    """Join texts with commas. Of more than `most`, the rest are only counted: "A, B and 12 more"."""
    listed = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{listed} and {len(texts) - most:,} more"
    return listed
