"""Percentages, counts and dates as text. They read the same in every locale."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime

from fli_app.common.units import PERCENT

_LONGEST_LISTED = 60  # characters of one text in a list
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
    """Word a count with its noun: "1 day", "1,200 days", "2 entries"."""
    if count == 1:
        return f"1 {noun}"
    if noun.endswith("ry"):
        return f"{count:,} {noun.removesuffix('y')}ies"
    return f"{count:,} {noun}s"


def and_more(count: int) -> str:
    """Word what follows the first of so many things: " (and 2 more)", or nothing if there are no others."""
    if count > 1:
        return f" (and {count - 1:,} more)"
    return ""


def abridged_list(texts: Sequence[str], most: int = 8) -> str:
    """Join texts with commas, each cut short. Of more than `most`, the rest are only counted: "A, B and 12 more"."""
    shown = [text if len(text) <= _LONGEST_LISTED else text[:_LONGEST_LISTED] + "…" for text in texts[:most]]
    return _with_count_of_rest(shown, len(texts) - len(shown))


def runs_text(numbers: Iterable[int], name_of: Callable[[int], str] = str, most: int = 12) -> str:
    """Word numbers, such as those of rows, by their runs: "3, 7–9 and 120 more". Only `most` runs are named."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    shown = [f"{name_of(run[0])}–{name_of(run[-1])}" if len(run) > 1 else name_of(run[0]) for run in runs[:most]]
    return _with_count_of_rest(shown, sum(map(len, runs[most:])))


def _with_count_of_rest(shown: list[str], rest: int) -> str:
    listed = ", ".join(shown)
    return f"{listed} and {rest:,} more" if rest else listed
