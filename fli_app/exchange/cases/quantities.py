"""Quantities such as "15 mm", as fields of a case that hold internal units."""

import math
import re
from dataclasses import dataclass
from functools import partial
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.units import convert
from fli_app.fracture.geometry import Geometry

_NUMBER_AND_UNIT = re.compile(r"(?P<number>[-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(?P<unit>[^\s\d.,].{0,39})")  # "1.5e3 mm"
_DECIMAL_OR_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")  # "1,500", but not "0,125" or "1,5"
_GROUPED_BY_COMMAS = re.compile(r"[-+−]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")  # "1,500,000" or "1,500.5"
_GROUPED_BY_POINTS = re.compile(r"[-+−]?[1-9]\d{0,2}(\.\d{3})+,\d+")  # "1.500,5"
_TON = re.compile(r"(tons?|tonf|tsi)\b", re.IGNORECASE)  # "tonf" or "tons/in2", but not the metric "tf"
_SMALLEST_REAL_VALUE = 1e-9  # in internal units
_LARGEST_REAL_VALUE = 1e7


class _Dimension(NamedTuple):
    name: str
    internal_unit: str
    example: str


_LENGTH = _Dimension("a length", "inch", "15 mm")
_STRESS = _Dimension("a stress", "ksi", "120 MPa")
_AREA = _Dimension("an area", "inch^2", "150 mm^2")
_FORCE = _Dimension("a force", "kip", "60 kN")
_INTENSITY = _Dimension("a stress intensity", "ksi*inch^0.5", "25 MPa*m^0.5")
_DIMENSIONS_OF_KIND = {
    "length": [_LENGTH],
    "area": [_AREA],
    "force": [_FORCE],
    "stress": [_STRESS],
    "intensity": [_INTENSITY],
    "load": [_FORCE, _STRESS],
}
QUANTITY_KINDS = tuple(_DIMENSIONS_OF_KIND)


@dataclass(frozen=True)
class FieldKind:
    """Annotates a field with what it holds, so that the form can choose an editor for it."""

    kind: str
    choices: tuple[str, ...] = ()


class Load(NamedTuple):
    """A force in kips, or a gross stress in ksi."""

    value: float
    is_force: bool

    def gross_stress(self, geometry: Geometry) -> float:
        return geometry.gross_stress(self.value) if self.is_force else self.value


def load_problem(maximum: Load | None, load_range: Load | None) -> str | None:
    """Say what is wrong with a load cycle, unless it is given by exactly one of its maximum and its range."""
    if (maximum is None) == (load_range is None):
        return "needs its load: one of max and range."
    return None


def peak_of(maximum: Load | None, load_range: Load | None, load_ratio: float) -> Load:
    """Give the maximum of a load cycle that is given by its maximum or by its range."""
    if maximum:
        return maximum
    assert load_range
    return load_range._replace(value=load_range.value / (1 - load_ratio))


def is_unit(unit: str, kind: str) -> bool:
    """Tell whether a unit suits a field of this `FieldKind`."""
    return any(convert(1, unit, dimension.internal_unit) for dimension in _DIMENSIONS_OF_KIND.get(kind, ()))


def split_quantity(text: str) -> tuple[str, str]:
    """Split a quantity such as "15 mm" into its number and its unit. Both are empty if the text is no quantity."""
    match = _NUMBER_AND_UNIT.fullmatch(text.strip()) if len(text) <= LONGEST_VALUE else None
    return (match["number"], match["unit"]) if match else ("", "")


def _with_decimal_point(number: str, quantity: str) -> str:
    """Write a number with a decimal point and no thousands marks. Refuse one whose comma may be either."""
    if _DECIMAL_OR_THOUSANDS.fullmatch(number):
        as_decimal = number.replace(",", ".").rstrip("0").rstrip(".")
        as_thousands = number.replace(",", "")
        raise ValueError(f"is {quoted(quantity)}: {as_decimal} or {as_thousands}? Write it without a comma.")
    if _GROUPED_BY_COMMAS.fullmatch(number):
        return number.replace(",", "")
    if _GROUPED_BY_POINTS.fullmatch(number):
        number = number.replace(".", "")
    return number.replace(",", ".")


def _parse_quantity(text: object, *dimensions: _Dimension, signed: bool = False) -> tuple[float, _Dimension]:
    """Give the value in internal units, and which of the dimensions it has. Unless `signed`, it must be positive."""
    names = " or ".join(dimension.name for dimension in dimensions)
    written = str(text)
    not_understood = f'is {quoted(written)}. Give {names} with its unit, such as "{dimensions[0].example}".'
    number_text, unit = split_quantity(text) if isinstance(text, str) else ("", "")
    if _TON.match(unit) and (_FORCE in dimensions or _STRESS in dimensions):
        raise ValueError(
            f"is {quoted(written)}. A ton may be 2,000 lb, 2,240 lb or 1,000 kg. Give it in kN, kip, MPa or ksi."
        )
    try:
        number = parse_number(_with_decimal_point(number_text, written), "")
    except FliError:
        raise ValueError(not_understood) from None
    for dimension in dimensions:
        value = convert(number, unit, dimension.internal_unit)
        if value is None or not math.isfinite(value):
            continue
        if value <= 0 and not signed:
            raise ValueError(f"is {quoted(written)}. It must be above zero.")
        if value and not _SMALLEST_REAL_VALUE <= abs(value) <= _LARGEST_REAL_VALUE:
            raise ValueError(f"is {quoted(written)}, which no real part has. Check the number and its unit.")
        return value, dimension
    raise ValueError(not_understood)


def _quantity_of(dimension: _Dimension, *, signed: bool = False) -> BeforeValidator:
    def parse(text: object) -> float:
        value, _ = _parse_quantity(text, dimension, signed=signed)
        return value

    return BeforeValidator(parse)


def _parse_load(text: object, *, signed: bool = False) -> Load:
    value, dimension = _parse_quantity(text, _FORCE, _STRESS, signed=signed)
    return Load(value, is_force=dimension is _FORCE)


def _parse_unit(dimension: _Dimension, example: str, text: object) -> float:
    """Give how many of this unit make the internal one: 25.4 for "mm"."""
    unit = text.strip() if isinstance(text, str) else ""
    size = convert(1, unit, dimension.internal_unit)
    if not size:
        raise ValueError(f'is {quoted(str(text))}. Give a unit such as "{example}".')
    return 1 / size


def _unit_of(dimension: _Dimension, *offered: str) -> tuple[BeforeValidator, FieldKind]:
    """Annotate a field that takes any unit of this dimension. The form lists those that are `offered`."""
    return BeforeValidator(partial(_parse_unit, dimension, offered[0])), FieldKind("choice", offered)


def _check_load_ratio(ratio: float) -> float:
    if not -10 <= ratio < 1:
        raise ValueError(f"is {ratio:g}. It is the minimum load over the maximum, and must be from −10 to below 1.")
    return ratio


def _whole_number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


Length = Annotated[float, _quantity_of(_LENGTH), FieldKind("length")]
Area = Annotated[float, _quantity_of(_AREA), FieldKind("area")]
Force = Annotated[float, _quantity_of(_FORCE), FieldKind("force")]
Stress = Annotated[float, _quantity_of(_STRESS), FieldKind("stress")]
SignedStress = Annotated[float, _quantity_of(_STRESS, signed=True), FieldKind("stress")]
Intensity = Annotated[float, _quantity_of(_INTENSITY), FieldKind("intensity")]
ForceOrStress = Annotated[Load, PlainValidator(_parse_load), FieldKind("load")]
SignedLoad = Annotated[Load, PlainValidator(lambda text: _parse_load(text, signed=True)), FieldKind("load")]

# A unit is held as the number of it that make the internal unit.
LengthUnit = Annotated[float, *_unit_of(_LENGTH, "mm", "m", "in")]
StressUnit = Annotated[float, *_unit_of(_STRESS, "MPa", "ksi")]
RateUnit = Annotated[float, *_unit_of(_LENGTH, "m/cycle", "mm/cycle", "in/cycle")]
IntensityUnit = Annotated[float, *_unit_of(_INTENSITY, "MPa*m^0.5", "MPa*mm^0.5", "ksi*in^0.5")]

LoadRatio = Annotated[float, AfterValidator(_check_load_ratio)]
Cycles = Annotated[float, Field(ge=1, le=1e14), FieldKind("count")]
Name = Annotated[str, BeforeValidator(_whole_number_as_text)]
File = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$"), FieldKind("file")]
