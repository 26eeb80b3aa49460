"""Finding the units in a case that are real, but were probably not meant: "mPa" is a millipascal."""

import re
from collections.abc import Iterator
from typing import Any

from fli_app.common.parsing import quoted
from fli_app.exchange.cases.quantities import split_quantity

KeyPath = tuple[str | int, ...]  # the way to a key, such as ("loading", "blocks", 0, "max")

# What each such unit is, and what may be meant by it.
_UNLIKELY_UNITS = {
    **dict.fromkeys(("mPa", "mPam", "millipascal"), ("a thousandth of a pascal", "MPa")),
    **dict.fromkeys(("mN", "mNm", "millinewton"), ("a thousandth of a newton", "MN or kN")),
    **dict.fromkeys(("uPa", "µPa", "μPa", "nPa", "pPa"), ("a millionth of a pascal or less", "MPa")),
    **dict.fromkeys(("uN", "µN", "μN", "nN", "pN"), ("a millionth of a newton or less", "MN or kN")),
    "dN": ("a tenth of a newton", "daN"),
    "mpsi": ("a thousandth of a psi", "Msi"),
    "hPa": ("a hundred pascals", "kPa or MPa"),
    "Mm": ("a thousand kilometres", "mm"),
    "km": ("a kilometre", "mm"),
    "mi": ("a mile", "in or mil"),
    "Pm": ("10¹⁵ metres", "µm"),
}
_KEYS_OF_FREE_TEXT = {"name", "notes", "source", "reason", "file", "data", "sheet", "specimen", "specimens", "bridge"}
_WORD = re.compile(r"[^\W\d_]+")  # "mPa" and "m" in "mPa*m^0.5"


def unlikely_units(value: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    """Give the path of each key of a case that has an unlikely unit, with the rest of a sentence about that key."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if key not in _KEYS_OF_FREE_TEXT:
                yield from unlikely_units(inner, (*path, key))
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            yield from unlikely_units(inner, (*path, index))
    elif isinstance(value, str) and path:
        is_unit_key = str(path[-1]).endswith("unit")
        unit = value if is_unit_key else split_quantity(value)[1]
        for word in _WORD.findall(unit):
            if word in _UNLIKELY_UNITS:
                meaning, likely_unit = _UNLIKELY_UNITS[word]
                yield path, f"is {quoted(value)}, and {word} is {meaning}. Did you mean {likely_unit}?"
                break
