"""The two unit systems that users see. Inside, lengths are inches, stresses ksi and forces kips."""

import math
from dataclasses import dataclass
from datetime import date, datetime

MM_PER_INCH = 25.4
MPA_PER_KSI = 6.894757293168361
KN_PER_KIP = 4.4482216152605
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Unit:
    """A unit, and how many of it make one internal unit."""

    symbol: str
    per_internal: float = 1.0
    decimals: int = 0

    def typed_text(self, value: float) -> str:
        """As it was given, for a refusal."""
        return f"{value * self.per_internal:g} {self.symbol}"

    def to_internal(self, value: float) -> float:
        return value / self.per_internal

    def number(self, internal: float) -> str:
        return f"{internal * self.per_internal:.{self.decimals}f}"

    def text(self, internal: float) -> str:
        return f"{self.number(internal)} {self.symbol}"

    def fine_number(self, internal: float) -> str:
        """With two significant figures at least."""
        size = abs(internal * self.per_internal)
        needed = min(1 - math.floor(math.log10(size)), 12) if 0 < size < math.inf else 0
        return f"{internal * self.per_internal:.{max(self.decimals, needed)}f}"

    def fine_text(self, internal: float) -> str:
        return f"{self.fine_number(internal)} {self.symbol}"

    def range_text(self, low: float, high: float) -> str:
        return f"{self.number(low)}–{self.text(high)}"


@dataclass(frozen=True)
class Units:
    """One unit system."""

    length: Unit
    stress: Unit
    intensity: Unit
    force: Unit
    rate: Unit


INCH = Units(Unit("in", 1, 3), Unit("ksi", 1, 1), Unit("ksi√in", 1, 1), Unit("kip", 1, 3), Unit("in/cycle"))
METRIC = Units(
    Unit("mm", MM_PER_INCH, 2),
    Unit("MPa", MPA_PER_KSI, 0),
    Unit("MPa√m", MPA_PER_KSI * math.sqrt(MM_PER_INCH / 1000), 1),
    Unit("kN", KN_PER_KIP, 2),
    Unit("m/cycle", MM_PER_INCH / 1000),
)
UNIT_SYSTEMS = {"in": INCH, "mm": METRIC}
PERCENT = Unit("%", 100)
TONS = Unit("tons")


def percent_number(fraction: float) -> str:
    """Whole percent. Life that has been used never reads as 0."""
    return "<1" if 0 < fraction < 0.005 else PERCENT.number(fraction)


def percent_text(fraction: float) -> str:
    return f"{percent_number(fraction)} %"


def count_text(count: float) -> str:
    """An inferred number of cycles, to three significant figures."""
    return f"{float(f'{count:.3g}'):,.0f}"


def date_text(day: date) -> str:
    """A date that reads the same in every locale."""
    return f"{day.day} {month_text(day)}"


def time_text(moment: datetime) -> str:
    return f"{date_text(moment)} {moment:%H:%M}"


def month_text(day: date) -> str:
    return f"{_MONTHS[day.month - 1]} {day.year}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def and_more(count: int) -> str:
    """What follows the first of so many."""
    return f" (and {count - 1:,} more)" * (count > 1)
