"""Reading a length that was taken with a rule in fractions of an inch: 7/8, 1 1/8, 1-1/8 or 1⅛."""

import re

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted

# The parts into which rules divide an inch. "16/17" is more likely two readings, and "7/25" a date.
_DENOMINATORS = (2, 4, 8, 16, 32, 64, 128, 10, 100, 1000)

# "7/8", "1 1/8" or "1-1/8", in text that `plain` has put in its standard form. That turns "⅞" into "7⁄8".
FRACTION = re.compile(
    r"(?:(?P<whole>\d)(?: ?[-+] ?| ))?(?P<numerator>[1-9]\d{0,2}) ?[/⁄∕] ?(?P<denominator>[1-9]\d{0,3})", re.ASCII
)
# The place between a whole number and a fraction in small type, as in "1⅛" and "1¹⁄₁₆".
_BEFORE_SMALL_FRACTION = re.compile(r"(?<=\d)[\u200b-\u200f\u2060]?(?=[¼-¾⅐-⅟¹²³⁴-⁹])")


def with_fraction_apart(cell: str) -> str:
    """Turn "1⅛" into "1 ⅛". Do this before `plain`, which would make eleven eighths of it."""
    return cell if cell.isascii() else _BEFORE_SMALL_FRACTION.sub(" ", cell)


def inches_of(text: str, what: str) -> float | None:
    """Read a fraction of an inch. A text that is no fraction gives None. `what` names it in a refusal."""
    fraction = FRACTION.fullmatch(text)
    if not fraction:
        return None
    numerator = int(fraction["numerator"])
    denominator = int(fraction["denominator"])
    if denominator not in _DENOMINATORS:
        raise FliError(f"{what} is {quoted(text)}, which is no usual fraction of an inch. Write one number.")
    if numerator >= denominator:  # "11/8" may be "1 1/8" that has lost its space
        raise FliError(f"{what} is {quoted(text)}. Write whole inches apart from the fraction, as in 1 1/8.")
    return int(fraction["whole"] or 0) + numerator / denominator
