"""Reading the weights of vehicles in a readings file. Inside FLI, a weight is in US tons."""

import re

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.tables.cells import plain, trimmed
from fli_app.exchange.tables.limits import LONGEST_VALUE

UNIT_HINT = "add (tons) for US tons, or (t) for tonnes. Convert weights in any other unit"

_TONS_PER_TONNE = 1 / 0.90718474
_TONS_PER_UNIT = {"tons": 1.0, "t": _TONS_PER_TONNE}

# These patterns apply to text that `plain` has put in lower case.
_UNIT_SPELLINGS = {
    "tons": re.compile(r"((us|u\.s\.|short) )?tons?"),  # "ton", "us tons" or "short tons"
    "t": re.compile(r"t|tonnes?|metric (tons?|tonnes?)"),  # "t", "tonnes" or "metric tons"
}
_BRITISH_TON = re.compile(r"\b(long|imperial|uk)\b")  # as in "long weight (tons)"
# A heading whose last words may be a unit: "vehicle (us tons)", "mass, t" or "gross weight in tonnes".
_HEADING_WITH_UNIT = re.compile(
    r"(?:.*[(\[,]|(?:(?:gross|heaviest|vehicle|weight|mass|gvw|in)[ _]+)+)(?P<unit>[^(\[,]*?)[)\]]?"
)
# A number with any words after it: "60", "54,4 t" or "60 tons".
_WEIGHT = re.compile(r"(?P<number>[-+]?[\d.,]+(?:e[-+]?\d+)?) ?(?P<unit>\D*)")


def unit_in(heading: str) -> str | None:
    """Return `tons` or `t`, if the heading ends with a name for one of them."""
    if len(heading) > LONGEST_VALUE:
        return None
    text = plain(heading)
    match = _HEADING_WITH_UNIT.fullmatch(text)
    if not match:
        return None
    unit = _unit_named(match["unit"].replace("_", " ").strip())
    if unit == "tons" and _BRITISH_TON.search(text):
        return None
    if unit and "metric" in text:
        return "t"
    return unit


def looks_like_weight(cell: str) -> bool:
    return _weight_in(plain(cell)) is not None


def is_bare_number(cell: str) -> bool:
    """Say whether a cell has a weight that does not name its unit."""
    weight = _weight_in(plain(cell))
    return weight is not None and not weight["unit"]


def tons_of(cell: str, column_unit: str | None) -> float | None:
    """Read a weight, and return it in US tons. A cell may name its unit, but not another than its column's."""
    text = plain(cell)
    if not text:
        return None
    weight = _weight_in(text)
    number = parse_number(weight["number"] if weight else trimmed(cell), "The vehicle's weight")
    unit = _unit_named(weight["unit"]) if weight and weight["unit"] else column_unit
    if unit is None or (column_unit and unit != column_unit):
        raise FliError(f"The vehicle's weight is {quoted(cell.strip())}. It must be in {column_unit or 'tons or t'}.")
    return number * _TONS_PER_UNIT[unit]


def _weight_in(text: str) -> re.Match[str] | None:
    return _WEIGHT.fullmatch(text) if len(text) <= LONGEST_VALUE else None


def _unit_named(words: str) -> str | None:
    for unit, spelling in _UNIT_SPELLINGS.items():
        if spelling.fullmatch(words):
            return unit
    return None
