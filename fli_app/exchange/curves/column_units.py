"""Checking the unit that a file gives a column against the unit that the case gives it."""

import math
import re
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.exchange.curves.headings import CurveQuantity, load_ratio_in_heading, quantity_named, statements_in
from fli_app.exchange.curves.number_table import NumberTable
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.unit_systems import system_of_units
from fli_app.exchange.units import HeadingUnit, Measure, split_heading, unit_named, unit_of_heading

_MEASURE_OF_QUANTITY = {
    CurveQuantity.RATE: Measure.LENGTH,
    CurveQuantity.LENGTH: Measure.LENGTH,
    CurveQuantity.INTENSITY: Measure.INTENSITY,
    CurveQuantity.STRESS: Measure.STRESS,
}
_WORDING = {
    CurveQuantity.RATE: "the growth in one cycle",
    CurveQuantity.LENGTH: "a length",
    CurveQuantity.INTENSITY: "a stress intensity",
    CurveQuantity.STRESS: "a stress",
    CurveQuantity.BETA: "a factor, which has no unit",
    CurveQuantity.ANGLE: "an angle in degrees",
}
_SUPERSCRIPTS = re.compile("(?<=10)[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")  # the "⁻⁶" of "10⁻⁶"
_TO_PLAIN_DIGITS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹−–", "-+0123456789--")
# A power of ten, with any sign of multiplication or division before it.
_SCALE = re.compile(
    r"(?P<sign>(?<![a-z])x|[×*·/])? ?(?<![\d.,=])(?:"
    r"(?:10 ?(?:\^|\*\*|(?=-))|1(?:\.0)?e|(?<![a-z])e(?=[-+]))(?P<exponent>[-+]?\d\d?)"  # "10^-6" or "1e-6"
    r"|(?<=[(\[x×*/ ])(?P<plain>0[.,]00+1|1,?000(?:,?000)?)(?![\d.,]| ?(?:h|hz|hours?|s)\b)"  # "0.001" or "1000"
    r") ?[*·]? ?",
    re.IGNORECASE,
)
_BRACKETED_EXPONENT = re.compile(r"\^[({]([-+]?\d\d?)[)}]")  # in "10^(-6)"
_IN_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")  # "(furlongs)" or "[MPa sqrt(yd)]"
# What may stand in brackets and is no unit: "(-)", "(a)", "(L-T)", "(2024-T3)" or "(measured)".
_REMARK = re.compile(
    r"[-–\d.,\s]*|[a-z]|[LTS]-?[LTS]|.*\d{4}.*|.*=.*|[a-z]/[a-z]|da/dn"
    r"|.*\b(measured|mean|average|fit|fitted|test|fe[am]?|half|applied|air|range|max|residual|longitudinal|from|xrd"
    r"|neutron|drilling|contour|gauges?|gages?|direction|bound|upper|lower|water|vacuum|kmax|exposure|raw|smoothed)\b.*",
    re.IGNORECASE,
)
_LABEL_OF_UNITS = re.compile(r".*?\b(units?|einheit(en)?)\b( are| is| in)?\W*", re.IGNORECASE)  # "Units: "
_NAME_THEN_UNIT = re.compile(r"(?P<name>[^:=]*)[:=](?P<unit>[^:=]*)")  # "da/dN: mm/cycle"
_ENDS_WITH_VALUE = re.compile(r"(?:at|@|=|for) ?\d[\d.,]{0,12} ?\w{1,4}$")  # "beta at 100 MPa"
_HAS_VALUE = re.compile(r"(?<![\w^/.*-])\d[\d.,]* ?[^\W\daθ]")  # "thickness 5 mm", but not "2a" or "m^0.5"


class ColumnUse(NamedTuple):
    """What a case takes a column for. `per_internal` is how many of the case's unit make FLI's: 25.4 for mm."""

    quantity: CurveQuantity
    per_internal: float | None = None


class _Scale(NamedTuple):
    """A power of ten in a heading. It is `certain` where it is a part of the unit, as in "(1e-6 mm/cycle)"."""

    factor: float
    certain: bool


def scale_to_case_unit(table: NumberTable, heading: str, use: ColumnUse) -> float:
    """Check what the file says of a column's unit, and give the factor that puts its numbers in the case's unit.

    That factor is 1 unless the file has a scale. A heading's unit stands before that of a title.
    """
    text, place = heading, "heading"
    unit, scale = _unit_and_scale(heading)
    if unit is None and scale is None:
        text, place = _statement_of_unit(table.titles, use.quantity), "title"
        unit, scale = _unit_and_scale(text)
        if unit is None:
            _require_system_of_case(table, use)
            _warn_of_unknown_unit(table, heading or text, use)
    if unit and unit.measure is not _MEASURE_OF_QUANTITY.get(use.quantity) and _ENDS_WITH_VALUE.search(text):
        return 1
    said = f"{table.name} has the {place} {quoted(text)}"

    if unit and unit.measure is not _MEASURE_OF_QUANTITY.get(use.quantity):
        raise FliError(f"{said}, which is {unit.measure.wording}. That column must be {_WORDING[use.quantity]}.")
    case_size = 1 / use.per_internal if use.per_internal else None
    if unit and scale and case_size:
        is_in_case_unit = any(math.isclose(unit.size * scale.factor**power, case_size) for power in (1, -1))
        if is_in_case_unit and (not scale.certain or math.isclose(unit.size * scale.factor, case_size)):
            return 1
    if unit and case_size and not unit.has_size(case_size):
        raise FliError(f"{said}, but the case gives another unit. The file's is {quoted(unit.text)}.")
    if scale is None:
        return 1
    if not scale.certain:
        raise FliError(f"{said}. Were its numbers multiplied by that, or are they to be? Write them in full.")
    table.warn("converted_column", f"{said}, so its numbers were multiplied by {scale.factor:g}.")
    return scale.factor


def _unit_and_scale(text: str) -> tuple[HeadingUnit | None, _Scale | None]:
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text[:LONGEST_VALUE])
    with_plain_digits = _BRACKETED_EXPONENT.sub(r"^\1", text.translate(_TO_PLAIN_DIGITS))
    found = _SCALE.search(with_plain_digits)
    if not found:
        return unit_of_heading(text) or _unit_alone(text), None

    before = with_plain_digits[: found.start()].rstrip()
    after = with_plain_digits[found.end() :]
    factor = 10.0 ** int(found["exponent"]) if found["exponent"] else _plain_factor(found["plain"])
    unit_after = unit_named(after.rstrip(")]")) or unit_named(after[:-1])
    # "×10^6 mm" may as well say that the numbers were multiplied by a million, and "da/dN ×10^-6 (mm)" is no better.
    certain = bool(unit_after) and found["sign"] != "/" and (factor < 1 or not found["sign"])
    unit = unit_after or unit_of_heading(before + after) or _unit_alone(before + after)
    return unit, _Scale(factor, certain) if factor != 1 else None


def _plain_factor(text: str) -> float:
    return float(text.replace(",", "." if text.startswith("0") else ""))


def _unit_alone(text: str) -> HeadingUnit | None:
    """Understand a heading that is only a unit. A single letter, such as "d" or "h", is a symbol."""
    return unit_named(text) if len(text) > 1 and text.lower() != "min" else None


def _statement_of_unit(titles: list[str], quantity: CurveQuantity) -> str:
    """Find what the titles say of a quantity's unit, such as "dadn (m)" in "# Units: dadn (m), delta_K (MPa√m)"."""
    for title in reversed(titles):
        label = _LABEL_OF_UNITS.match(title)
        for statement in statements_in(title[label.end() :] if label else title):
            named = _NAME_THEN_UNIT.fullmatch(statement)
            if named and _unit_alone(named["unit"].strip()):
                statement = f"{named['name'].strip()} ({named['unit'].strip()})"
            if _is_about(statement, quantity, lists_units=bool(label)):
                return statement
    return ""


def _is_about(statement: str, quantity: CurveQuantity, *, lists_units: bool) -> bool:
    """Say whether a title's statement gives the unit of this quantity."""
    unit, scale = _unit_and_scale(statement)
    if unit is None or (_HAS_VALUE.search(statement) and scale is None):
        return False
    measure = _MEASURE_OF_QUANTITY.get(quantity)
    named = quantity_named(statement)
    if named:
        has_unit_in_brackets = statement.endswith((")", "]"))
        is_short = len(split_heading(statement)[0].split()) <= 2
        return named is quantity and (unit.measure is measure or (has_unit_in_brackets and is_short))
    is_telling = unit.measure is Measure.INTENSITY or (quantity is CurveQuantity.RATE and "cyc" in unit.text.lower())
    return unit.measure is measure and scale is None and (lists_units or is_telling)


def _require_system_of_case(table: NumberTable, use: ColumnUse) -> None:
    """Refuse a title such as "English units" where the case gives a metric unit, and the other way round."""
    system = system_of_units(table.titles)
    if system is None or use.per_internal is None:
        return
    # FLI's own units are of the inch system. The others of that system differ by a power of ten, but for the foot.
    power_of_ten = math.log10(use.per_internal)
    is_inch_unit = abs(power_of_ten - round(power_of_ten)) < 1e-6 or math.isclose(use.per_internal, 1 / 12)
    if is_inch_unit == system.is_metric:
        given = "an inch-pound" if is_inch_unit else "a metric"
        raise FliError(
            f"{table.name} has the title {quoted(system.title)}, but the case gives {given} unit for "
            f"{_WORDING[use.quantity]}. Correct the case, or put the unit in the column's heading."
        )


def _warn_of_unknown_unit(table: NumberTable, heading: str, use: ColumnUse) -> None:
    if use.per_internal is None:
        return
    for inside in _IN_BRACKETS.findall(heading[:LONGEST_VALUE]):
        if not _REMARK.fullmatch(inside) and load_ratio_in_heading(inside) is None:
            table.warn(
                "unknown_unit",
                f"{table.name} has the heading {quoted(heading)}, with no unit that FLI knows. Its numbers were taken "
                "to be in the case's unit.",
            )
            return
