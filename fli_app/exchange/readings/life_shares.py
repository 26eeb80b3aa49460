"""Reading the share of life that unmeasured service used. A file gives it in per cent, and FLI holds a fraction."""

import re

from fli_app.common.parsing import parse_number
from fli_app.exchange.tables.cells import plain

# These patterns apply to text that `plain` has put in lower case.
_PER_CENT = re.compile(r"%|\bper ?cent(age)?\b|\bpct\b")  # in "30 %" or "unmeasured life (percent)"
_FRACTION = re.compile(r"\b(fraction|ratio)\b|\b0 ?(-|to|\.\.) ?1\b")  # in "unmeasured life (fraction)" or "(0-1)"
_OTHER_UNIT = re.compile(r"\b(years?|yrs?|months?|days?|hours?|cycles|crossings|remaining|left)\b")  # "(years)"


def is_in_other_unit(heading: str) -> bool:
    """Say whether a heading gives the life as a time or a count, or gives what is left of it."""
    return _OTHER_UNIT.search(plain(heading)) is not None


def says_fraction(heading: str) -> bool:
    return _FRACTION.search(plain(heading)) is not None and not says_per_cent(heading)


def says_per_cent(text: str) -> bool:
    return _PER_CENT.search(plain(text)) is not None


def fraction_of(cell: str, *, column_has_fractions: bool) -> float | None:
    """Read "30", "30%" or "30 %" as 0.3. In a column of fractions, only a cell that says so is in per cent."""
    text = plain(cell)
    if not text:
        return None
    number = parse_number(_PER_CENT.sub("", text, count=1).strip() or text, "The life")
    return number if column_has_fractions and not says_per_cent(text) else number / 100
