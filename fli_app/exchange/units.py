"""Units as people write them, in case files and in the headings of columns. The library pint converts them."""

import math
import re
from enum import Enum
from functools import cache, lru_cache
from typing import Any, NamedTuple

from fli_app.common.units import KN_PER_KIP, MM_PER_INCH, MPA_PER_KSI


class Measure(Enum):
    """What a unit measures. Each has its name in a sentence, and the unit that FLI holds it in."""

    LENGTH = ("a length", "inch")
    AREA = ("an area", "inch^2")
    FORCE = ("a force", "kip")
    STRESS = ("a stress", "ksi")
    INTENSITY = ("a stress intensity", "ksi*inch^0.5")
    STRAIN = ("a strain", "inch/inch")
    TIME = ("a time", "s")
    FREQUENCY = ("a frequency", "Hz")
    MOMENT = ("a moment", "kip*inch")
    SPEED = ("a speed", "m/s")
    ACCELERATION = ("an acceleration", "m/s^2")
    VOLTAGE = ("a voltage", "V")
    BRIDGE_SIGNAL = ("a gauge's raw signal", "V/V")
    TEMPERATURE = ("a temperature", "K")

    def __init__(self, wording: str, internal_unit: str) -> None:
        self.wording = wording
        self.internal_unit = internal_unit


class HeadingUnit(NamedTuple):
    """The unit that a heading names: as it is written, what it measures, and its size in FLI's unit for that."""

    text: str
    measure: Measure
    size: float

    def has_size(self, size: float) -> bool:
        return math.isclose(self.size, size, rel_tol=1e-6)

    def is_same_as(self, other: "HeadingUnit") -> bool:
        return self.measure is other.measure and self.has_size(other.size)


_UNIT_FACTOR = r"[^\W\d]+(?:(?:\^|\*\*)-?\d(?:\.\d)?)?"  # "MPa", or "m^0.5"
# Up to four factors, as in "MPa*m^0.5". Nothing else is handed to pint, which would work out any expression.
_UNIT = re.compile(rf"{_UNIT_FACTOR}(?:\s*[*/ ]\s*{_UNIT_FACTOR}){{0,3}}")
_LONGEST_UNIT = 40  # characters
_CYCLE = "cycles?|cycs?|zyklus|zyklen|lastwechsel|lastspiel|schwingspiel|ciclo"
# The end of a rate: "mm/cycle", "mm per cyc.", "m/c", "mm/Lastwechsel" or "m·cycle^-1".
_PER_CYCLE = re.compile(rf"\s*(/|\bper\b)\s*({_CYCLE}|c|lw)\.?$|[\s*·.]+({_CYCLE})\^?[-⁻][1¹]$", re.IGNORECASE)
# Each way to write a unit that pint does not know, or takes for something else, and what to put in its place.
_RESPELLINGS = (
    # The underscores of "MPa_sqrt_m" and "mm_per_cycle", but not that of pint's "ton_force".
    (re.compile(r"_(?=sqrt|root|per|(mm?|in)(\b|\d|_))|(?<=sqrt)_|(?<=root)_|(?<=per)_"), " "),
    (re.compile(r"⁻"), "-"),  # "cycle⁻¹"
    (re.compile(r"¹[/ᐟ⁄]²|⁰[.·˙]⁵|1⁄2|0[p_]5|(?<=[a-z])05\b"), "^0.5"),  # "m¹/²", "m0p5"
    (_PER_CYCLE, ""),
    (re.compile(r"\^\^"), "^"),  # what is left of "m^0p5"
    (re.compile(r"\(([a-z]+)\)(?=\^|\*\*|½|0\.5|1/2)"), r" \1"),  # "MPa(m)^0.5"
    (re.compile(r"^\(?(\w+)\)\s*\(([^()]+)\)?$"), r"\1 \2"),  # "(MPa)(m^0.5)"
    # "MPa√m", "ksi sqrt(in)" or "MPa rt m".
    (re.compile(r"\s*[·*.\-]?\s*(?:√|(?i:sqrt|root|\brt\b))[ \-.]?\(?([a-z]+)\)?"), r"*\1^0.5"),
    (re.compile(r"(?<=[a-z])-(?=\d)"), "^-"),  # "N mm-2"
    (re.compile(r"\^[({]-(3/2|1[.,]5)[)}]|\^-3/2|\^-1,5"), "^-1.5"),  # "MN m^(-3/2)"
    (re.compile(r"\^?-²"), "^-2"),  # "N mm⁻²"
    (re.compile(r"\^?½|\^?[({]?1/2[)}]?|\^[({]0[.,]5[)}]|(?<=[a-z])0\.5|\^?0,5|\^\.5"), "^0.5"),  # "m½", "m^(1/2)"
    (re.compile(r"\^?[({]?3/2[)}]?|\^[({]1[.,]5[)}]|(?<=[a-z])1\.5|\^?1,5"), "^1.5"),  # "mm3/2"
    (re.compile(r"\*\*\^"), "^"),  # what the last two make of "m**(1/2)"
    (re.compile(r"²|(?<=[a-z])2\b"), "^2"),  # "N/mm²", "N/mm2"
    (re.compile(r"[·⋅×]|(?<=[a-zA-Z])[.\-](?=[a-zA-Z])"), "*"),  # "MPa·m^0.5", "MPa.m^0.5", "ksi-in^0.5"
    (re.compile(r"\b([Mm]Pa|ksi|psi|[Mk]?N)(mm|m|in)(?=\^)"), r"\1*\2"),  # "MPam^0.5", "MNm^-1.5"
    (re.compile(r"\bmils?\b"), "thou"),  # to pint, a mil is an angle
    (re.compile(r"\b(Msi|msi|MSI)\b"), "Mpsi"),
    (re.compile(r"\blbs?\b"), "lbf"),  # to pint, a pound is a mass
    (re.compile(r"\bkp\b"), "kgf"),  # the kilopond
    # Capitals that leave no doubt, as those of "mPa" and "Mm" would.
    (re.compile(r"\b(mpa|Mpa|MPA)\b"), "MPa"),
    (re.compile(r"\b(gpa|Gpa|GPA)\b"), "GPa"),
    (re.compile(r"\b(kn|Kn|KN)\b"), "kN"),  # to pint, kn is a knot
    (re.compile(r"\b(KSI|Ksi|PSI|Psi|KIPS?|Kips?|LBF|MM)\b"), lambda word: word[0].lower()),
)

# In a heading, the case of the letters is seldom cared for. These are in lower case, with the unit that is meant.
_HEADING_SPELLINGS = {
    **{unit.lower(): unit for unit in ("N", "daN", "kN", "MN", "lbf", "kip", "kgf", "Pa", "kPa", "MPa", "GPa")},
    **{unit: unit for unit in ("psi", "ksi", "msi", "m", "cm", "mm", "um", "in", "ft", "mil", "s", "ms", "sqrt")},
    **dict.fromkeys(("lb", "lbs"), "lbf"),
    **dict.fromkeys(("kips", "klbf", "klb"), "kip"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("millimetre", "millimetres", "millimeter", "millimeters"), "mm"),
    **dict.fromkeys(("metre", "metres", "meter", "meters"), "m"),
    **dict.fromkeys(("micron", "microns"), "um"),
    **dict.fromkeys(("mils", "thou"), "mil"),
    **dict.fromkeys(("newton", "newtons"), "N"),
    **{f"sqrt{unit}": f"sqrt {unit}" for unit in ("m", "mm", "in")},
    **{f"root{unit}": f"sqrt {unit}" for unit in ("m", "mm", "in")},
    **{f"mpasqrt{unit}": f"MPa sqrt {unit}" for unit in ("", "m", "mm")},
    **{f"ksisqrt{unit}": f"ksi sqrt {unit}" for unit in ("", "in")},
    **{f"{unit}{length}".lower(): f"{unit}*{length}" for unit, length in (("MPa", "m"), ("MPa", "mm"), ("ksi", "in"))},
    **dict.fromkeys(("root", "rt"), "sqrt"),
    "kp": "kgf",
    "kpsi": "ksi",
    "bar": "bar",
    "hbar": "hectobar",
    "uin": "uin",
    **dict.fromkeys(("sec", "secs", "seconds"), "s"),
    "hz": "Hz",
    "volts": "V",
}
# Units that only headings have, in lower case and without spaces.
_UNITS_OF_HEADINGS = {
    **dict.fromkeys(("strain", "ε", "mm/mm", "m/m", "in/in"), (Measure.STRAIN, 1.0)),
    **dict.fromkeys(("%", "%strain", "percent", "pct"), (Measure.STRAIN, 1e-2)),
    **dict.fromkeys(("mm/m", "‰", "mε", "millistrain", "mstrain"), (Measure.STRAIN, 1e-3)),
    **dict.fromkeys(("microstrain", "microstrains", "micro-strain", "ustrain", "ustr"), (Measure.STRAIN, 1e-6)),
    **dict.fromkeys(("uε", "ue", "ueps", "ust", "um/m", "uin/in", "ppm"), (Measure.STRAIN, 1e-6)),
    **dict.fromkeys(("degc", "degf", "°c", "°f"), (Measure.TEMPERATURE, 1.0)),
    "v/v": (Measure.BRIDGE_SIGNAL, 1.0),
    "mv/v": (Measure.BRIDGE_SIGNAL, 1e-3),
    "uv/v": (Measure.BRIDGE_SIGNAL, 1e-6),
    # The commonest ones stand here too, so that they need no pint.
    "in": (Measure.LENGTH, 1.0),
    "mm": (Measure.LENGTH, 1 / MM_PER_INCH),
    "kn": (Measure.FORCE, 1 / KN_PER_KIP),
    "n": (Measure.FORCE, 1e-3 / KN_PER_KIP),
    "ksi": (Measure.STRESS, 1.0),
    "mpa": (Measure.STRESS, 1 / MPA_PER_KSI),
    "s": (Measure.TIME, 1.0),
    "nm": (Measure.LENGTH, 1e-6 / 25.4),
    "g": (Measure.ACCELERATION, 9.80665),
    "d": (Measure.TIME, 86_400.0),
    "h": (Measure.TIME, 3600.0),
    "min": (Measure.TIME, 60.0),
}
_MICRO_TO_U = str.maketrans("µμ", "uu")
_LETTERS = re.compile(r"[A-Za-z]+")
_UNIT_WORDS = {*_HEADING_SPELLINGS.values(), "V", "mV", "nm", "Nm", "kNm", "MNm", "Nmm", "p"}  # "m0p5" has a p
# What stands before a unit that has no brackets: "Load, kN", "Load in kN", "Load / kN", "load_kN" or "Load kN".
_BEFORE_BARE_UNIT = re.compile(r",\s*|\s+in\s+|\s*/\s*|[_ ]")
# The brackets between the two factors of a unit, as in "dK (MPa)(m^0.5)".
_FACTORS_IN_BRACKETS = re.compile(r"(?<=MPa|ksi)\) ?\((?=√|sqrt|(?:mm?|in)(?:\^|½|0\.5|1/2))")
_OPENING_BRACKETS = "([{"
_CLOSING_BRACKETS = ")]}"
_LONGEST_HEADING = 200  # characters


@cache
def _unit_registry() -> Any:
    import pint  # it is slow to load, and most headings do without it

    return pint.UnitRegistry()


def convert(number: float, unit: str, internal_unit: str) -> float | None:
    """Convert a number from a unit as people write it. Give None if the unit is unknown or measures something else."""
    size = _size_of(unit, internal_unit) if len(unit) <= _LONGEST_UNIT else None
    return None if size is None else number * size


@lru_cache(maxsize=1024)
def _size_of(unit: str, internal_unit: str) -> float | None:
    for pattern, replacement in _RESPELLINGS:
        unit = pattern.sub(replacement, unit)
    if not _UNIT.fullmatch(unit):
        return None
    from pint import PintError

    registry = _unit_registry()
    try:
        quantity = registry.Quantity(1.0, unit)
        size = float(quantity.to(internal_unit).magnitude)
        # To pint, a cycle or a revolution is the number 2π, so "mm/kcycle" would pass for a length.
        has_bare_number = any(registry.Unit(name).dimensionless for name, _power in quantity.unit_items())
    except (PintError, ValueError, TypeError, KeyError, ArithmeticError, AssertionError):
        return None
    return None if has_bare_number else size


@lru_cache(maxsize=1024)
def unit_named(text: str) -> HeadingUnit | None:
    """Understand a text that is a unit and no more, as in a row of units. Other text gives None."""
    text = text.strip()
    if len(text) > _LONGEST_UNIT or text[:1].isdigit():
        return None
    spelling = text.translate(_MICRO_TO_U)
    if spelling != "Nm":
        known = _UNITS_OF_HEADINGS.get(spelling.lower().replace(" ", ""))
        if known:
            return HeadingUnit(text, *known)
    spelling = _LETTERS.sub(lambda word: _HEADING_SPELLINGS.get(word[0].lower(), word[0]), spelling).removesuffix(".")
    # pint has a unit for nearly any short word, such as "a" for a year. Only the usual ones are passed to it.
    words = set(_LETTERS.findall(_PER_CYCLE.sub("", spelling.replace("_", " "))))
    if not words or not words <= _UNIT_WORDS:
        return None
    spelling = spelling.replace("Nm", "N*m")
    for measure in Measure:
        size = convert(1, spelling, measure.internal_unit)
        if size:
            return HeadingUnit(text, measure, size)
    return None


def unit_of_heading(heading: str) -> HeadingUnit | None:
    """Find the unit that a heading names: in brackets, as in "dK (MPa sqrt(m))", or at its end, as in "load_kN"."""
    return split_heading(heading)[1]


@lru_cache(maxsize=1024)
def split_heading(heading: str) -> tuple[str, HeadingUnit | None]:
    """Split a heading into the name of its column and its unit. Without a known unit, the name is the whole heading."""
    heading = heading.strip()
    if len(heading) > _LONGEST_HEADING:
        return heading, None
    heading = _FACTORS_IN_BRACKETS.sub(" ", heading)
    for start, end in reversed(_spans_of_brackets(heading)):
        inside = heading[start + 1 : end - 1]
        # The unit may have a remark beside it: "(peak, kN)".
        for text in (inside, *re.split(r"[,;] ", inside)):
            unit = unit_named(text)
            if unit:
                return " ".join(f"{heading[:start]} {heading[end:]}".split()), unit
    for joint in _BEFORE_BARE_UNIT.finditer(heading):
        unit = unit_named(heading[joint.end() :])
        if unit and joint.start() > 0 and _is_unmistakable(unit.text, joint[0]):
            return heading[: joint.start()].strip(), unit
    return heading, None


def _is_unmistakable(unit: str, joint: str) -> bool:
    """Say whether a word at the end of a heading can only be a unit. "Gauge N", "Load min" and "a/m" have none."""
    if joint.strip() in (",", "in"):
        return unit.lower() != "min"
    return len(unit) > 1 and unit.lower() not in ("min", "strain")


def _spans_of_brackets(text: str) -> list[tuple[int, int]]:
    """Find the start and the end of each outermost pair of brackets."""
    spans = []
    depth = 0
    start = 0
    for position, character in enumerate(text):
        if character in _OPENING_BRACKETS:
            if depth == 0:
                start = position
            depth += 1
        elif character in _CLOSING_BRACKETS and depth > 0:
            depth -= 1
            if depth == 0:
                spans.append((start, position + 1))
    return spans
