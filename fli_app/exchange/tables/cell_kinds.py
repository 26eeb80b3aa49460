"""What a cell looks like, for finding a table's header: a unit, a number with its unit, or a number that failed.

These go by the cell's form alone, and are quick. What a unit means is for `exchange/units.py`, which loads pint.
"""

import re

from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.workbooks.unreadable import is_unreadable_cell

# One factor of a unit, such as "in.", "mm", "kN", "MPa", "sec" or "m^0.5".
_FACTOR = (
    r"(?:inch(?:es)?|in\.?|millimet(?:er|re)s?|mils?|[cmµμun]?m|(?:da|k|M)?Nm?|[kMG]?Pa|[kpM]si|lb[fs]?|kips?|kgf?"
    r"|seconds|secs?|[mµμu]?s|Hz|[mµμu]?V|volts?|(?:micro|[µμu])?strain|[µμu][εe]|ε|(?:°|deg ?)[CF]"
    r"|k?cycles?|cyc|segments|segs?|counts)"
    r"(?:\^-?\d(?:[.,/]\d)?|[²½]|[01][.,]5|[13]/2|(?:(?<=mm)|(?<=/m)|(?<=/cm)|(?<=/in)|(?<=/s))2)?"
)
# A unit, such as "mm", "%", "mm/cycle", "kN/mm^1.5" or "MPa√m".
_UNIT = rf'"|%|{_FACTOR}(?:(?:[/*·.\- ]|[*· ]?√){_FACTOR}){{0,2}}|{_FACTOR}[*·\- ]?sqrt\({_FACTOR}\)'
# The form of a date, such as "dd/mm/yyyy".
_DATE_FORM = r"[dmy]{2,4}([-./][dmy]{2,4}){2}"
# A cell that is one of those and no more, as "mm" is, or that ends with one in brackets, as "(mm)" and "left [mm]" do.
UNIT_CELL = re.compile(rf"(?P<bare>{_UNIT}|{_DATE_FORM})|.*[(\[]({_UNIT}|{_DATE_FORM})[)\]]", re.IGNORECASE)
BARE_UNIT = re.compile(_UNIT, re.IGNORECASE)
_STARTS_OF_NUMBERS = frozenset("0123456789-+−.")
_NUMBER_WITH_UNIT = re.compile(rf"[-+−]?[\d.,]++(e[-+]?\d+)? ?({_UNIT})", re.IGNORECASE)
_GROUPED_NUMBER = re.compile(r"[-+]?\d{1,3}((,\d{3})+\.|(\.\d{3})+,)\d*")  # "1,200.25" or "1.200,25"
# What a program writes in the place of a number: "NaN", "-inf", "#N/A" or "#DIV/0!".
_FAILED_NUMBER = re.compile(r"[-+]?(nan|inf(inity)?)|#?n/a|#(num|value|div/0|ref)!", re.IGNORECASE)


def is_failed_number(cell: str) -> bool:
    """Say whether a cell stands where a number should be: "NaN", or a workbook's error or uncalculated formula."""
    return _FAILED_NUMBER.fullmatch(cell) is not None or is_unreadable_cell(cell)


def is_quantity(cell: str) -> bool:
    """Say whether a cell is numeric, or is a number with its unit or in groups: "0.5 s", "30%" or "1,200.5"."""
    if is_numeric(cell):
        return True
    return cell[:1] in _STARTS_OF_NUMBERS and bool(_NUMBER_WITH_UNIT.fullmatch(cell) or _GROUPED_NUMBER.fullmatch(cell))
