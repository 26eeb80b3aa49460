"""What a test's counter counts, and its cells as whole cycles."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.growth_tests.columns import HALF_CYCLES, GrowthColumnRole, read_heading, standard_words_in
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.limits import LONGEST_VALUE, require_short_value
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.units import unit_of_heading

_MOST_CYCLES = 1e18  # far beyond any test, and yet a whole number that numpy holds
_MOST_EXACT_DIGITS = 15  # that a float always holds
_CYCLE_WORDS = {"cycle", "cycles", "zyklen", "lastwechsel", "lastspiele", "schwingspiele"}
# A counter with one of these words is not the running count of cycles.
_WORDS_OF_OTHER_COUNTS = {
    *(
        "time",
        "zeit",
        "temps",
        "tiempo",
        "date",
        "duration",
        "sec",
        "seconds",
        "minutes",
        "hours",
        "hrs",
        "days",
        "stunden",
    ),
    *("log", "lg", "ln", "δn", "dn", "delta", "increment", "interval", "remaining", "per"),
}
# Nor is it with one of these, unless they only describe the cycles, as in "Flight cycles".
_WORDS_OF_GROUPS = {
    *("block", "blocks", "blöcke", "flight", "flights", "flüge", "pass", "passes", "mission", "missions"),
    *("program", "programs", "programmes", "repeats", "spectra", "sequences"),
}
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")  # "(blocks)"
_GROUPED_COUNT = re.compile(r"[1-9]\d{0,2}(?P<mark>[,.' ])\d{3}(?:(?P=mark)\d{3})*(?P<fraction>[.,]\d+)?")  # "15,849.5"


class Counter(NamedTuple):
    """How a column counts: in `scale`s, such as thousands, of cycles or of half cycles."""

    scale: int = 1
    counts_halves: bool = False
    may_count_halves: bool = False  # a machine's counter that can be set either way, and does not say
    own_decimal_mark: str = ""  # where some of the counts plainly have decimals

    def cycles(self, text: str, decimal_mark: str) -> float:
        """Read a cell, which `plain` has tidied, as cycles. `decimal_mark` is that of the file, if it is known."""
        if text.isdigit() and text.isascii() and len(text) <= _MOST_EXACT_DIGITS:
            count: float = int(text)
        else:
            count = self._parse(text, decimal_mark)
        cycles = count * self.scale / (2 if self.counts_halves else 1)
        if not 0 <= cycles <= _MOST_CYCLES:
            raise FliError(f"The count of cycles is {quoted(text)}. It must be 0 or more, and one that a test reaches.")
        return cycles

    def _parse(self, text: str, decimal_mark: str) -> float:
        what = "The count of cycles"
        if not text:
            raise FliError("It has a crack length, but no count of cycles.")
        require_short_value(text, what)
        grouped = _GROUPED_COUNT.fullmatch(text)
        if not grouped:
            return parse_number(text, what)
        mark = grouped["mark"]
        if grouped["fraction"] and not grouped["fraction"].startswith(mark):
            return parse_number(text.replace(mark, ""), what)
        may_be_decimal = mark in ".," and text.count(mark) == 1 and decimal_mark in ("", mark)
        has_decimals_as_others = mark == self.own_decimal_mark and text.count(mark) == 1
        if has_decimals_as_others or (self.scale > 1 and may_be_decimal):
            return parse_number(text, what)
        return cells.count_of(text, what, decimal_mark) or 0


def evident_decimal_mark(numbers: Iterable[str]) -> str:
    """Find the decimal mark from those numbers that leave no doubt of it, such as "0.800" beside "8.000"."""
    fractions = set()
    for number in set(numbers):
        if not number.isdigit() and len(number) <= LONGEST_VALUE:
            grouped = _GROUPED_COUNT.fullmatch(number.strip())
            fractions.add((grouped["fraction"] or "") if grouped else number)
    return cells.decimal_mark(filter(is_numeric, fractions))


def nearest_whole(cycles: float) -> int:
    """Round a half upwards, so that a counter which always stands at a half keeps its steps."""
    return math.floor(cycles + 0.5)


@lru_cache(maxsize=256)
def counter_of(heading: str, below: str, file_name: str, *, is_shared: bool) -> Counter:
    """Work out how a column counts from its heading and the words `below` that. Refuse one that is not of cycles.

    A number or a word that is not understood might be a scale, and so is refused. But a number in a heading that
    `is_shared` by no other specimen is only a label, as in "N1" and "Block 2".
    """
    written = f"{heading} {below}".strip()
    from_heading = read_heading(heading)
    from_below = read_heading(f"cycles {below}")
    below_is_unclear = from_below.numbered or from_below.likely_role is not GrowthColumnRole.CYCLES
    if is_shared and _counts_something_else(heading[:LONGEST_VALUE]):
        raise FliError(
            f"The cycles of {file_name} are headed {quoted(written)}, which is no running count of cycles. Add a "
            "column with the cycles since the start."
        )
    if (from_heading.numbered and is_shared) or below_is_unclear:
        raise FliError(
            f"The cycles of {file_name} are headed {quoted(written)}. Write them in full, under a plain heading."
        )
    words = set(standard_words_in(heading) + standard_words_in(below))
    says_cycles = not words.isdisjoint(_CYCLE_WORDS)
    counts_halves = not words.isdisjoint((HALF_CYCLES, "half")) or ("segment" in words and not says_cycles)
    may_count_halves = "axial" in words and not counts_halves and not says_cycles
    return Counter(max(from_heading.scale, from_below.scale), counts_halves, may_count_halves)


def _counts_something_else(heading: str) -> bool:
    unit = unit_of_heading(heading)
    is_symbol = unit is not None and unit.text in ("N", "n", "M")  # of the cycles, or of their scale
    if unit and not is_symbol:
        return True
    words = set(standard_words_in(heading.replace("∆", "δ")))
    if not words.isdisjoint(_WORDS_OF_OTHER_COUNTS):
        return True
    if not words.isdisjoint(_CYCLE_WORDS):
        words = set(standard_words_in(" ".join(_IN_BRACKETS.findall(heading))))
    return not words.isdisjoint(_WORDS_OF_GROUPS)
