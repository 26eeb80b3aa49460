"""Checking what a table of K or β says of how its values are defined: the load of its K, and the formula of its β."""

import math
import re
from collections.abc import Iterator, Mapping

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.curves.number_table import NumberTable
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.units import HeadingUnit, Measure, unit_named

_SAME_LOAD = 0.01  # allows for a load that was rounded in another unit
_NUMBER = r"(?P<number>\d{1,3}(?:,\d{3})+(?!\d)|\d{1,12}(?:[.,]\d{1,9})?(?:e[-+]?\d\d?)?)"  # "10,000" or "1e8"
_UNIT = r"(?P<unit>[a-z]{1,4}(?:/mm\^?[2²])?)(?![a-z/]| ?[*·√^]| ?sqrt| m)"  # "MPa", but not "MPa√m"
_NUMBER_THEN_UNIT = re.compile(rf"(?<![\d.]){_NUMBER}[ \t,;_]?{_UNIT}", re.IGNORECASE)  # "50 MPa"
_UNIT_THEN_NUMBER = re.compile(rf"[(\[]{_UNIT}[)\]][ \t,;:=]{{1,9}}{_NUMBER}", re.IGNORECASE)  # "(MPa): 50"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")  # "10,000"
_UNIT_LOAD = re.compile(r"\bunit (applied |remote )?(stress|load|force)\b", re.IGNORECASE)  # "K for a unit stress"
_USUAL_UNITS = ("MPa", "Pa", "ksi", "psi", "kN", "N", "MN", "kip", "lbf")
# The end of what stands before the load in a title: "reference stress =", "σ_ref:", "P =" or "computed at".
_NAME_OF_LOAD = re.compile(
    r"(?<![^\W_])(?:stress|load|force|tension|spannung|\w*kraft|\w*last|referenz\w*|reference|at|for|under|bei|@"
    r"|(?:σ|sigma|S|P|F)_?(?:ref|0|∞|app|nom|max)?)(?: (?:of|is|was|used|level|an?))*[\s,;:=]*$",
    re.IGNORECASE,
)
_OTHER_STRESS = re.compile(  # "yield stress" or "valid for"
    r"(yield|ultimate|proof|flow|residual|failure|fracture|allowable|limit|net|min\w*|pre.?|valid|pin|bearing)\W*$",
    re.IGNORECASE,
)
# These two apply to a formula in lower case, with no spaces or signs of multiplication, and with π for "pi".
_ROOTS = (
    re.compile(r"(?:√|sqrt|root)[({\[]?(2?π?2?[acwbt](?:/q)?|π)(?![a-z])"),  # "√(πa)" or "sqrt(w)"
    re.compile(r"(2?π?2?[acwbt](?:/q)?)\)?(?:\^[({]?(?:0?\.5|1/2)|½)"),  # "(πa)^0.5"
)
_FORMULA_OF_K = re.compile(r"(?:k_?[i1]?|sif)(?:\(a\))?(?:[=/]|b√|bsqrt)")  # "k=", "k/" or "kb√w"
_SIGNS_OF_PRODUCT = re.compile(r"[\s*·×⋅\\]")  # in "σ * sqrt(pi a)"


def require_reference_load(table: NumberTable, heading: str, reference: Mapping[Measure, float]) -> None:
    """Refuse a table of K whose heading, or else whose title, says that it is for another load than the case does.

    `reference` has the case's load in kips or in ksi, or in both where the sizes of the part allow that.
    """
    stated = list(_loads_in(heading[:LONGEST_VALUE], is_title=False))
    if not stated:
        stated = [load for title in table.titles for load in _loads_in(title, is_title=True)]
    comparable = [(text, unit, number) for text, unit, number in stated if unit.measure in reference]
    for _text, unit, number in comparable:
        if math.isclose(number * unit.size, reference[unit.measure], rel_tol=_SAME_LOAD):
            return
    if comparable:
        raise FliError(
            f"{table.name} says {quoted(comparable[0][0])}, but the case gives another reference_load. Give the load "
            "that the table's K is for."
        )
    if stated:
        message = f"{table.name} says {quoted(stated[0][0])}. Check that the case's reference_load is the same load."
        table.warn("unchecked_loads", message)


def _loads_in(text: str, *, is_title: bool) -> Iterator[tuple[str, HeadingUnit, float]]:
    """Give each force or stress in a text, with that text. In a title, it must be called a load."""
    if _UNIT_LOAD.search(text):
        yield from ((text, unit, 1.0) for unit in map(unit_named, _USUAL_UNITS) if unit)
    for found in (*_NUMBER_THEN_UNIT.finditer(text), *_UNIT_THEN_NUMBER.finditer(text)):
        unit = unit_named(found["unit"])
        if unit is None or unit.measure not in (Measure.FORCE, Measure.STRESS):
            continue
        if is_title and not _ends_as_name_of_load(text[: found.start()]):
            continue
        number = found["number"]
        if _THOUSANDS.fullmatch(number):  # the comma may be either mark
            yield text, unit, float(number.replace(",", ""))
        if number.count(",") <= 1:
            yield text, unit, parse_number(number, "The load")


def _ends_as_name_of_load(text: str) -> bool:
    name = _NAME_OF_LOAD.search(text)
    if not name:
        return False
    words_before = text[: name.start()].removesuffix("stress ")  # "yield stress σ ="
    return not _OTHER_STRESS.search(words_before)


def require_usual_beta(table: NumberTable, heading: str) -> None:
    """Refuse a factor that the file defines in another way than K = β σ √(πa), such as Y = K/(σ√a)."""
    for text in (heading[:LONGEST_VALUE], *table.titles):
        formula = _SIGNS_OF_PRODUCT.sub("", text.lower().replace("**", "^")).replace("pi", "π")
        roots = {root for pattern in _ROOTS for root in pattern.findall(formula)}
        if not roots or not _FORMULA_OF_K.search(formula):
            continue
        if roots.isdisjoint(("πa", "πc", "π")):
            raise FliError(f"{table.name} says {quoted(text)}, but β is K / (σ √(πa)). Convert the table to that.")
        return
