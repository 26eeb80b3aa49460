"""Quantities such as "15 mm", as fields of a case that hold internal units."""

import math
import re
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated, Any, NamedTuple

import pint
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.tables.numbers import unit_in

_QUANTITY = re.compile(r"\s*([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(\S.{0,39}?)\s*")
_FACTOR = r"[^\W\d]+(?:(?:\^|\*\*)-?\d(?:\.\d)?)?"
_PER_CYCLE = re.compile(r"\s*(/|\bper\b)\s*cyc(le)?$")
_SIZES = (1e-9, 1e7)  # in internal units
_UNIT = re.compile(rf"{_FACTOR}(?:\s*[*/ ]\s*{_FACTOR}){{0,3}}")  # pint would work out any expression


class _Dimension(NamedTuple):
    name: str
    internal: str
    example: str


_LENGTH = _Dimension("a length", "inch", "15 mm")
_STRESS = _Dimension("a stress", "ksi", "120 MPa")
_AREA = _Dimension("an area", "inch^2", "150 mm^2")
_FORCE = _Dimension("a force", "kip", "60 kN")
_INTENSITY = _Dimension("a stress intensity", "ksi*inch^0.5", "25 MPa*m^0.5")


@dataclass(frozen=True)
class FieldKind:
    """Annotates a field with what it holds, for the form."""

    kind: str
    choices: tuple[str, ...] = ()


class Load(NamedTuple):
    """In kips or ksi."""

    value: float
    is_force: bool


def load_problem(maximum: Load | None, load_range: Load | None) -> str | None:
    """A cycle is given by one of the two."""
    return None if (maximum is None) != (load_range is None) else "needs its load: one of max and range."


def peak_of(maximum: Load | None, load_range: Load | None, ratio: float) -> Load:
    if maximum:
        return maximum
    assert load_range
    return load_range._replace(value=load_range.value / (1 - ratio))


@cache
def _registry() -> Any:
    return pint.UnitRegistry()


def converted(number: float, unit: str, internal: str) -> float | None:
    """None where the unit is not known, or measures something else."""
    unit = re.sub(r"[·*]?(?:√\(?|sqrt\()([a-z]+)\)?", r"*\1^0.5", unit).replace("·", "*").replace("²", "^2")
    try:
        return float(_registry().Quantity(number, unit).to(internal).magnitude) if _UNIT.fullmatch(unit) else None
    except (pint.PintError, ValueError, TypeError, OverflowError):
        return None


def is_unit(unit: str, kind: str) -> bool:
    """Whether it suits a field that is `FieldKind` so."""
    dimensions = {
        "length": [_LENGTH],
        "area": [_AREA],
        "force": [_FORCE],
        "stress": [_STRESS],
        "intensity": [_INTENSITY],
        "load": [_FORCE, _STRESS],
    }
    return any(converted(1, unit, own.internal) for own in dimensions.get(kind, ()))


def heading_conflict(heading: str, internal: str, size: float) -> bool:
    """Whether a column's heading has a unit of the `internal` one's kind that is not `size` of those."""
    own = converted(1, _PER_CYCLE.sub("", unit_in(heading)), internal)
    return own is not None and not math.isclose(own, size, rel_tol=1e-6)


def _parsed(text: object, *dimensions: _Dimension, signed: bool = False) -> tuple[float, _Dimension]:
    wanted = f'{" or ".join(d.name for d in dimensions)} with its unit, such as "{dimensions[0].example}"'
    if not isinstance(text, str) or not (found := _QUANTITY.fullmatch(text)):
        raise ValueError(f"is {quoted(str(text))}. Give {wanted}.")
    if "," in found[1]:
        raise ValueError(f"is {quoted(text)}. Write the number without a comma.")
    try:
        number = parse_number(found[1], "")
    except FliError:
        number = math.nan
    for dimension in dimensions:
        if (value := converted(number, found[2], dimension.internal)) is not None and math.isfinite(value):
            if value <= 0 and not signed:
                raise ValueError(f"is {quoted(text)}. It must be above zero.")
            if value and not _SIZES[0] <= abs(value) <= _SIZES[1]:
                raise ValueError(f"is {quoted(text)}, which no real part has. Check the number and its unit.")
            return value, dimension
    raise ValueError(f"is {quoted(text)}. Give {wanted}.")


def _load(text: object, *, signed: bool = False) -> Load:
    value, dimension = _parsed(text, _FORCE, _STRESS, signed=signed)
    return Load(value, dimension is _FORCE)


def _per_internal(dimension: _Dimension, example: str, text: object) -> float:
    """How many of this unit make the internal one."""
    unit = _PER_CYCLE.sub("", text.strip()) if isinstance(text, str) else ""
    if not (size := converted(1, unit, dimension.internal)):
        raise ValueError(f'is {quoted(str(text))}. Give a unit such as "{example}".')
    return 1 / size


def _unit(dimension: _Dimension, *choices: str) -> tuple[BeforeValidator, FieldKind]:
    return BeforeValidator(partial(_per_internal, dimension, choices[0])), FieldKind("choice", choices)


def _ratio(ratio: float) -> float:
    if not -10 <= ratio < 1:
        raise ValueError(f"is {ratio:g}. It is the minimum load over the maximum, and must be from −10 to below 1.")
    return ratio


def _as_text(value: object) -> object:
    return str(value) if type(value) is int else value


Length = Annotated[float, BeforeValidator(lambda text: _parsed(text, _LENGTH)[0]), FieldKind("length")]
Stress = Annotated[float, BeforeValidator(lambda text: _parsed(text, _STRESS)[0]), FieldKind("stress")]
Area = Annotated[float, BeforeValidator(lambda text: _parsed(text, _AREA)[0]), FieldKind("area")]
Force = Annotated[float, BeforeValidator(lambda text: _parsed(text, _FORCE)[0]), FieldKind("force")]
SignedStress = Annotated[
    float, BeforeValidator(lambda text: _parsed(text, _STRESS, signed=True)[0]), FieldKind("stress")
]
Intensity = Annotated[float, BeforeValidator(lambda text: _parsed(text, _INTENSITY)[0]), FieldKind("intensity")]
ForceOrStress = Annotated[Load, PlainValidator(_load), FieldKind("load")]
SignedLoad = Annotated[Load, PlainValidator(lambda text: _load(text, signed=True)), FieldKind("load")]
LengthUnit = Annotated[float, *_unit(_LENGTH, "mm", "m", "in")]
StressUnit = Annotated[float, *_unit(_STRESS, "MPa", "ksi")]
RateUnit = Annotated[float, *_unit(_LENGTH, "m/cycle", "mm/cycle", "in/cycle")]
IntensityUnit = Annotated[float, *_unit(_INTENSITY, "MPa*m^0.5", "MPa*mm^0.5", "ksi*in^0.5")]
Ratio = Annotated[float, AfterValidator(_ratio)]
Cycles = Annotated[float, Field(ge=1, le=1e14), FieldKind("count")]
Name = Annotated[str, BeforeValidator(_as_text)]
File = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$"), FieldKind("file")]
