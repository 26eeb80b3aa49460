"""The columns that a file of crack length against cycles can have, and the headings that people give them."""

import re
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

from fli_app.common.units import KN_PER_KIP, MM_PER_INCH, MPA_PER_KSI
from fli_app.exchange.tables.cells import plain


class GrowthColumnRole(StrEnum):
    SPECIMEN = auto()
    CYCLES = auto()
    LENGTH = auto()
    STRESS_RANGE = auto()
    MAXIMUM_STRESS = auto()
    MAXIMUM_FORCE = auto()
    MINIMUM = auto()  # a force or a stress
    RATIO = auto()
    OTHER = auto()  # some quantity that is none of these


# How many of each make one internal unit.
LENGTH_UNITS = {"in": 1.0, "mm": MM_PER_INCH, "cm": MM_PER_INCH / 10, "m": MM_PER_INCH / 1000, "um": MM_PER_INCH * 1000}
_STRESS_UNITS = {"ksi": 1.0, "psi": 1000.0, "mpa": MPA_PER_KSI}
_FORCE_UNITS = {"kip": 1.0, "lbf": 1000.0, "kn": KN_PER_KIP, "n": 1000 * KN_PER_KIP, "kgf": 1000 * KN_PER_KIP / 9.80665}
LOAD_UNITS = {
    GrowthColumnRole.STRESS_RANGE: _STRESS_UNITS,
    GrowthColumnRole.MAXIMUM_STRESS: _STRESS_UNITS,
    GrowthColumnRole.MAXIMUM_FORCE: _FORCE_UNITS,
    GrowthColumnRole.MINIMUM: _STRESS_UNITS | _FORCE_UNITS,
}
_UNREAD_UNITS = {"mil", "mils", "thou", "ft", "nm", "px", "pixels"}
_SPELLINGS = {
    r'inch(es)?|ins|zoll|"|′′': "in",
    r"millimet(er|re)s?": "mm",
    r"μm|microns?": "um",
    r"kips": "kip",
    r"lbs?": "lbf",
    r"tip.to.tip|2 ?[*·×x.]? ?a": "full",
    r"kilocycles?|k ?cyc(les?)?": "10^3 cycles",
    r"megacycles?|mcycles?": "10^6 cycles",
    r"(in )?(thousands?|['’]?000s?)(?<!\d{4})(?<!\d[ ,.]000)": "10^3",
    r"(in )?millions?": "10^6",
}
# A power of ten, as in "×10^4", "1e3", "/1000" or "0.001".
_SCALE = re.compile(
    r"[x×*/·]? ?(?:(?:10 ?(?:\^|\*\*) ?\(?|(?<![\w.])1e)([-+]?\d\d?)|(?<![\d.])0[.,](0*1)\b)|[x×*/·] ?1((?:[ ,.]?0)+)\b"
)
_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_COUNT = re.compile(
    r"(?:n ?= ?)?([1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*|\d{1,15}|\d(?:\.\d+)?e\+?\d\d?)(?:\.00?)?(?: ?cycles?)?"
)
_NAMED = "id no nr number name"
# A heading has one of the first words, and none that is in neither list.
_WORDS = {
    GrowthColumnRole.SPECIMEN: ("specimen specimens sample test coupon assembly probe id name", _NAMED),
    GrowthColumnRole.CYCLES: (
        "cycle cycles n count counts zyklen lastwechsel",
        "number no total elapsed cumulative load applied fatigue",
    ),
    GrowthColumnRole.LENGTH: (
        "a full length crack risslänge",
        "half total size len avg average mean measured corrected front back left right",
    ),
    GrowthColumnRole.STRESS_RANGE: ("range δσ δs", "stress applied gross"),
    GrowthColumnRole.MAXIMUM_STRESS: ("σmax smax max maximum peak", "σ s stress gross"),
    GrowthColumnRole.MAXIMUM_FORCE: ("pmax fmax max maximum peak", "p f load force"),
    GrowthColumnRole.MINIMUM: ("pmin fmin σmin smin min minimum valley", "p f σ s load force stress gross"),
    GrowthColumnRole.RATIO: ("r ratio", "load stress"),
}
_OTHER = (
    "time date temp temperature freq frequency hz s sec h load force stress k dk δk delta δa da dn rate growth "
    "extension increment compliance cod cmod displacement strain voltage width thickness w note notes comment row "
    "index remaining ligament humidity mpa ksi kn kmax kmin pmax pmin max min"
)


class GrowthHeading(NamedTuple):
    """`multiple` is a power of ten that it names, without its sign. `tip_to_tip` is None where it does not say.

    A `numbered` one has some other number in it, as "a2" and "Specimen 3" have.
    """

    role: GrowthColumnRole | None
    unit: str
    multiple: int
    tip_to_tip: bool | None
    numbered: bool


@lru_cache(maxsize=4096)
def read_heading(text: str) -> GrowthHeading:
    spaced = re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z])", " ", _SUPERSCRIPT.sub(r"^\g<0>", text[:100]))
    spaced = plain(spaced).replace("_", " ")
    for spelling, word in _SPELLINGS.items():
        spaced = re.sub(rf"(?<![^\W_])(?:{spelling})(?![^\W_])", f" {word} ", spaced)
    power = sum(
        abs(int(exponent or 0)) + len(small) + zeros.count("0") for exponent, small, zeros in _SCALE.findall(spaced)
    )
    found = [word for word in re.findall(r"[^\W\d]+|\d+", _SCALE.sub(" ", spaced)) if word not in ("of", "the")]
    words = [word for word in found if not word.isdigit()]
    numbered = len(words) < len(found)
    unit = next((word for word in reversed(words) if word in LENGTH_UNITS or word in _UNREAD_UNITS), "")
    role, load_unit = _role({*words} - {unit, *["in"] * bool(unit)}, of_a_length=bool(unit), numbered=numbered)
    if role is not GrowthColumnRole.LENGTH and words[-1:] != [unit]:  # as in "Tested in air"
        unit = ""
    measure = False if "half" in words else True if "full" in words else False if "a" in words else None
    return GrowthHeading(role, load_unit or unit, 10 ** min(power, 20), measure, numbered)


def count_in(heading: str) -> int | None:
    """The cycles, where a heading is a count of them."""
    if not (found := _COUNT.fullmatch(plain(heading))):
        return None
    return round(float(found[1])) if "e" in found[1] else int(re.sub(r"\D", "", found[1]))


def meaning_of(heading: str) -> object:
    """For finding the header."""
    role = read_heading(heading).role
    return "count" if (count_in(heading) or 0) >= 1000 else None if role is GrowthColumnRole.OTHER else role


def _role(words: set[str], *, of_a_length: bool, numbered: bool) -> tuple[GrowthColumnRole | None, str]:
    """With the unit of a load."""
    for role, (keys, more) in _WORDS.items():
        units = words & LOAD_UNITS.get(role, {}).keys()
        fits = words & {*keys.split()} and words - units <= {*keys.split(), *more.split()}
        if fits and len(units) == (role in LOAD_UNITS) and (not of_a_length or role is GrowthColumnRole.LENGTH):
            return None if numbered and role is GrowthColumnRole.SPECIMEN else role, "".join(units)
    return GrowthColumnRole.OTHER if words & {*_OTHER.split()} - {*"skwh" * numbered} else None, ""
