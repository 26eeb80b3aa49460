"""What the headings and the title lines of a small table say: which quantity a column holds, and at which R."""

import re
from enum import Enum, auto

from fli_app.common.parsing import parse_number
from fli_app.exchange.tables.intensity_headings import intensity_kind
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.units import split_heading


class CurveQuantity(Enum):
    """What a column of a small table can hold."""

    RATE = auto()
    INTENSITY = auto()
    BETA = auto()
    STRESS = auto()
    ANGLE = auto()
    LENGTH = auto()


_NAME_OF_QUANTITY = {  # the first that is found in a heading is taken
    # "da/dN", "dadn", "da/dt", "growth rate" or "FCGR"
    CurveQuantity.RATE: re.compile(r"(?<![a-z])(d\(?2?[acl]\)?[ /_]*d[ntfb]|(growth ?)?rates?|f?cgr)(?![a-z])", re.I),
    # "beta", "β", "Y", "F(a/W)" or "geometry factor"
    CurveQuantity.BETA: re.compile(
        r"^(?i:beta|β)|^[YF]\b|(?i:(geometr\w{1,4}|shape) (factor|function)|correction|magnification|(sif|\bK) factor)"
    ),
    CurveQuantity.STRESS: re.compile(r"stress|sigma|σ|spannung|contrainte", re.I),  # "Residual stress" or "σyy"
    CurveQuantity.ANGLE: re.compile(r"θ|theta|angle|winkel", re.I),  # "2θ x"
    # "a", "2c", "x", "Crack length" or "Distance from the weld"
    CurveQuantity.LENGTH: re.compile(r"^2?[acx]$|length|size|depth|distance|position|länge|abstand", re.I),
}
_STARTS_AS_LENGTH = re.compile("distance|position", re.IGNORECASE)  # "Position along the stress path"
_NUMBER = r"[-−+]?(?:\d{1,3}(?:[.,]\d{1,9})?|[.,]\d{1,9})"
_NAME_OF_LOAD_RATIO = r"(?<![^\W_])(?:R|(?i:(?:R.|stress |load )ratio)(?:,? \(?R\)?)?)"
_END_OF_LOAD_RATIO = r"(?![\d%/]|[.,]\d| ?(?:mm|in)\b)"  # the "R = 0.5 mm" of a notch is its radius
# In a heading: "ΔK (R=0.1)", "dK_R0.1" or "R -1".
_LOAD_RATIO_IN_HEADING = re.compile(rf"{_NAME_OF_LOAD_RATIO} ?[=:_]? ?(?P<value>{_NUMBER}){_END_OF_LOAD_RATIO}")
# In a title: "R = 0.1", "Stress ratio: 0.1", or the two cells "R" and "0.1".
_LOAD_RATIO_IN_TITLE = re.compile(
    rf"{_NAME_OF_LOAD_RATIO}(?: ?[=:,;\t]|(?<=ratio)| (?=[-−]?[01]))[,;\t ]{{0,9}}"
    rf"(?P<value>{_NUMBER}){_END_OF_LOAD_RATIO}"
)
# One statement of a title: all up to a separator, or to the end of a bracket such as "(MPa sqrt(m))".
_STATEMENT = re.compile(r"(?:[^,;\t|()\[\]]|(?<=\d),(?=\d))*+(?:[(\[](?:[^()\[\]]|\([^()]*\))*+[)\]])?")
_JOINING_WORD = re.compile(r" (?:vs\.?|versus|against|and|over) ", re.IGNORECASE)  # in "da/dN vs. ΔK"
_STARTS_WITH_VALUE = re.compile(r"[\s,;:=]*[-−+]?\.?\d(?![aθ])")  # what follows the name in "Kmax (MPa√m): 30"


def quantity_named(heading: str) -> CurveQuantity | None:
    """Say which quantity a heading names, if any."""
    name = split_heading(heading[:LONGEST_VALUE])[0]
    if _NAME_OF_QUANTITY[CurveQuantity.RATE].search(name):
        return CurveQuantity.RATE
    if _STARTS_AS_LENGTH.match(name):
        return CurveQuantity.LENGTH
    if intensity_kind(name) and not _NAME_OF_QUANTITY[CurveQuantity.BETA].search(name):
        return CurveQuantity.INTENSITY
    return next((quantity for quantity, pattern in _NAME_OF_QUANTITY.items() if pattern.search(name)), None)


def load_ratio_in_heading(heading: str) -> float | None:
    """Find the R that a heading gives."""
    found = _LOAD_RATIO_IN_HEADING.search(heading[:LONGEST_VALUE])
    load_ratio = parse_number(found["value"], "R") if found else None
    return load_ratio if load_ratio is not None and load_ratio < 1 else None


def load_ratios_in_titles(titles: list[str]) -> list[float]:
    """List the different values of R that the title lines give."""
    values = [parse_number(found["value"], "R") for title in titles for found in _LOAD_RATIO_IN_TITLE.finditer(title)]
    return [value for value in dict.fromkeys(values) if value < 1]


def statements_in(title: str) -> list[str]:
    """Split a title into what it says of each quantity: "# da/dN (m) vs. ΔK" has "da/dN (m)" and "ΔK".

    A name with a value, as in "Thickness (mm): 5", is about no column, and is left out.
    """
    text = _JOINING_WORD.sub(";", title.lstrip("#%!/* "))
    statements = []
    for found in _STATEMENT.finditer(text):
        statement = found[0].strip(" .")
        if statement and not _STARTS_WITH_VALUE.match(text, found.end()):
            statements.append(statement)
    return statements
