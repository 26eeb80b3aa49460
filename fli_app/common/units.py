"""The two unit systems that users see. Inside, lengths are inches, stresses ksi and forces kips."""

import math
from dataclasses import dataclass

MM_PER_INCH = 25.4
MPA_PER_KSI = 6.894757293168361
KN_PER_KIP = 4.4482216152605
_MOST_DECIMALS = 12


@dataclass(frozen=True)
class Unit:
    """A unit, and how many of it make one internal unit.

    The methods that word a value take it in the internal unit. A `number` comes without the symbol, a `text` with it.
    """

    symbol: str
    per_internal: float = 1.0
    decimals: int = 0

    def typed_text(self, value: float) -> str:
        """Word a value as it was typed, not rounded to the unit's decimals, for a refusal."""
        return f"{value * self.per_internal:g} {self.symbol}"

    def to_internal(self, value: float) -> float:
        return value / self.per_internal

    def number(self, internal: float) -> str:
        return f"{internal * self.per_internal:.{self.decimals}f}"

    def text(self, internal: float) -> str:
        return f"{self.number(internal)} {self.symbol}"

    def fine_number(self, internal: float) -> str:
        """Word a value with enough decimals for at least two significant figures."""
        value = internal * self.per_internal
        needed_decimals = 0
        if 0 < abs(value) < math.inf:
            needed_decimals = min(1 - math.floor(math.log10(abs(value))), _MOST_DECIMALS)
        decimals = max(self.decimals, needed_decimals)
        return f"{value:.{decimals}f}"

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


INCH = Units(
    length=Unit("in", 1, decimals=3),
    stress=Unit("ksi", 1, decimals=1),
    intensity=Unit("ksi√in", 1, decimals=1),
    force=Unit("kip", 1, decimals=3),
    rate=Unit("in/cycle"),
)
METRIC = Units(
    length=Unit("mm", MM_PER_INCH, decimals=2),
    stress=Unit("MPa", MPA_PER_KSI, decimals=0),
    intensity=Unit("MPa√m", MPA_PER_KSI * math.sqrt(MM_PER_INCH / 1000), decimals=1),
    force=Unit("kN", KN_PER_KIP, decimals=2),
    rate=Unit("m/cycle", MM_PER_INCH / 1000),
)
UNIT_SYSTEMS = {"in": INCH, "mm": METRIC}
PERCENT = Unit("%", 100)
TONS = Unit("tons")
