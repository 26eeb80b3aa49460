"""The weights of vehicles in a readings file. Inside, a weight is in US tons."""

import re

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.tables.cells import plain, trimmed

_TONS_PER_TONNE = 1 / 0.90718474
_TONS_PER_UNIT = {"tons": 1.0, "t": _TONS_PER_TONNE}
_SPELLINGS = {
    "tons": re.compile(r"((us|u\.s\.|short) )?tons?"),
    "t": re.compile(r"t|tonnes?|metric (tons?|tonnes?)"),
}
_LAST_WORDS = re.compile(r"(?:.*[(\[,]|(?:(?:gross|heaviest|vehicle|weight|mass|gvw|in)[ _]+)+)([^(\[,]*?)[)\]]?")
_WEIGHT = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?) ?(\D*)")
UNIT_HINT = "add (tons) for US tons, or (t) for tonnes. Convert weights in any other unit"


def unit_in(heading: str) -> str | None:
    """`tons` or `t`, if the heading ends with a name for one of them."""
    found = _LAST_WORDS.fullmatch(plain(heading))
    unit = _unit_named(found[1].replace("_", " ").strip()) if found else None
    if unit == "tons" and re.search(r"\b(long|imperial|uk)\b", plain(heading)):
        return None
    return "t" if unit and "metric" in plain(heading) else unit


def looks_like_weight(cell: str) -> bool:
    return _WEIGHT.fullmatch(plain(cell)) is not None


def has_no_unit(cell: str) -> bool:
    found = _WEIGHT.fullmatch(plain(cell))
    return found is not None and not found[2]


def tons_of(cell: str, column_unit: str | None) -> float | None:
    """A cell may name its unit, but not another than its column's."""
    if not plain(cell):
        return None
    found = _WEIGHT.fullmatch(plain(cell))
    number = parse_number(found[1] if found else trimmed(cell), "The vehicle's weight")
    unit = _unit_named(found[2]) if found and found[2] else column_unit
    if unit is None or unit != (column_unit or unit):
        raise FliError(f"The vehicle's weight is {quoted(cell.strip())}. It must be in {column_unit or 'tons or t'}.")
    return number * _TONS_PER_UNIT[unit]


def _unit_named(words: str) -> str | None:
    return next((unit for unit, spelling in _SPELLINGS.items() if spelling.fullmatch(words)), None)
