"""The columns that a file of crack length against cycles can have, and the headings that people give them."""

import re
from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

from fli_app.common.units import MM_PER_INCH
from fli_app.exchange.growth_tests.load_headings import read_load_heading
from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.vocabulary import Vocabulary, split_camel_case, words_in


class GrowthColumnRole(StrEnum):
    """What a column of a crack-growth test's file holds."""

    SPECIMEN = auto()
    CYCLES = auto()
    LENGTH = auto()  # the half length or the length tip to tip
    LOAD = auto()  # a force, a stress, a K or the load ratio R, as `load_headings` tells apart
    OTHER = auto()  # some quantity that is none of these


# How many of each unit make one inch.
LENGTH_UNITS = {"in": 1.0, "mm": MM_PER_INCH, "cm": MM_PER_INCH / 10, "m": MM_PER_INCH / 1000, "um": MM_PER_INCH * 1000}
_REFUSED_LENGTH_UNITS = {"mil", "mils", "thou", "ft", "nm", "px", "pixels", "uin", "μin", "microinch", "microinches"}
HALF_CYCLES = "halfcycles"  # the standard word for segments, reversals and the like

_LONGEST_HEADING = 100  # characters; any more are not read
_HIGHEST_POWER = 20  # of ten, in a scale
_FEWEST_CYCLES_IN_HEADER = 1000  # for a heading that is a count to help in finding the header

_SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")  # the "⁴" of "10⁴"
# The other patterns apply to text that `plain` has put in lower case.
# Each of these spellings, where it is a whole word, is replaced by its standard words.
_STANDARD_WORDS = {
    r'inch(es)?|ins|zoll|"|′′': "in",  # "inches"
    r"millimet(er|re)s?": "mm",  # "millimetres"
    r"μm|microns?": "um",  # "microns"
    r"(half|1/2|1⁄2|demi|semi).?(cycles?|cycs?|ciclos|cicli)|halves|reversals?|2 ?nf?": HALF_CYCLES,  # "2Nf"
    r"segments|segs|segmts|segmente|halb(zyklen|wellen|schwingspiele|lastwechsel)": HALF_CYCLES,  # "segs"
    r"seg|segm|segmt|sgmt": "segment",  # "Count (seg)"
    r"ch(annel)? ?\d\d?(?= count)": "axial",  # the "Ch 1" of "Ch 1 Count"
    r"(?<=[(\[])k(?=[)\]])|tsd|tausend": "10^3",  # "N (k)"
    r"(?<=cycles [(\[])m(?=[)\]])|(?<=^n [(\[])m(?=[)\]])|mio": "10^6",  # "Cycles (M)"
    r"tip.to.tip|2 ?[*·×x.]? ?a": "full",  # "tip-to-tip", "2a" or "2 × a"
    r"kilocycles?|k ?cyc(les?)?": "10^3 cycles",  # "kcycles"
    r"megacycles?|mcycles?": "10^6 cycles",  # "mcycles"
    r"(in )?(thousands?|['’]?000s?)(?<!\d{4})(?<!\d[ ,.]000)": "10^3",  # "in thousands" or "'000s", but not "1,000"
    r"(in )?millions?": "10^6",  # "in millions"
}
_NO_LETTER_OR_DIGIT_BEFORE = r"(?<![^\W_])"
_NO_LETTER_OR_DIGIT_AFTER = r"(?![^\W_])"
_STANDARD_SPELLINGS = [
    (re.compile(f"{_NO_LETTER_OR_DIGIT_BEFORE}(?:{spelling}){_NO_LETTER_OR_DIGIT_AFTER}"), standard)
    for spelling, standard in _STANDARD_WORDS.items()
]
# A scale that is a power of ten.
_SCALE = re.compile(
    r"[x×*/·]? ?(?:"
    r"(?:10 ?(?:\^|\*\*) ?\(?|(?<![\w.])1e)(?P<exponent>[-+]?\d\d?)"  # "×10^4" or "1e3"
    r"|(?<![\d.])0[.,](?P<decimals>0*1)\b"  # "0.001"
    r")"
    r"|[x×*/·] ?1(?P<zeros>(?:[ ,.]?0)+)\b"  # "/1000" or "x 10,000"
)
# A count of cycles, such as "15000", "n = 15,000" or "1.5e4 cycles".
_COUNT = re.compile(
    r"(?:n ?= ?)?"
    r"(?P<number>[1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*|\d{1,15}|\d(?:\.\d+)?e\+?\d\d?)"
    r"(?:\.00?)?(?: ?cycles?)?"
)
# What is measured along a crack, and is not its length: "Δa", "a − a0", "a/W", "crack extension" or "ligament".
_OTHER_CRACK_MEASURE = re.compile(
    r"(?<![^\W_])(?:(?:[δ∆d]|delta)[ _]?2?a|2?a ?- ?2?a[ _]?[0oni]|2?[ac] ?/ ?(?:[wbtd]|a[ _]?[0o])"
    r"|w ?- ?2?a)(?![^\W_])"
    r"|extension|increment|ligament|normali[sz]ed|rissfortschritt|risszuwachs"
)
# A length from another point than the load line or the centre: "from the notch tip" or "from front face".
_OTHER_ORIGIN = re.compile(
    r"\b(?:from|beyond|past|ahead of|excluding|excl\.?|without|minus|ab|vom|von der) (?:the |dem )?"
    r"(?:(?:specimen|machined|starter|edm|front|back|rear|left|right|free|hole)(?:'s)? ){0,2}"
    r"(?:notch|(?:tip|root|end) of|edge|face|slot|saw.?cut|pre.?crack|kerb\w*|\w*kante|\w*rand|stirn\w*)\b"
    r"(?!.cent)"
)
_STARTING_LENGTH = re.compile(r"2?a[ _]?0\b")  # "a0 (mm)", as a title block has it
_STARTS_AS_LENGTH = re.compile(r"(2?a|crack|length|risslänge) ", re.IGNORECASE)  # "Crack extension"
_NOT_A_DIGIT = re.compile(r"\D")  # such as the comma of "15,000"

_VOCABULARIES = {  # the first that fits a heading is taken
    GrowthColumnRole.SPECIMEN: Vocabulary(
        "specimen specimens sample test coupon assembly probe id name", "id no nr number name"
    ),
    GrowthColumnRole.CYCLES: Vocabulary(
        "cycle cycles n count counts zyklen lastwechsel",
        "number no total elapsed cumulative load applied fatigue",
    ),
    GrowthColumnRole.LENGTH: Vocabulary(
        "a full length crack risslänge",
        "half total size len avg average mean measured corrected front back left right",
    ),
}
# Headings that are taken for a role only where no column has one of those above.
_FALLBACK_VOCABULARIES = {
    GrowthColumnRole.CYCLES: Vocabulary(
        f"cycle cycles n count counts counter {HALF_CYCLES} zyklus zyklenzahl lastspiele lastspielzahl schwingspiele "
        "schwingspielzahl lastwechselzahl ciclos cicli",
        "number no total elapsed cumulative load applied fatigue axial integer segment nombre de anzahl",
    ),
    GrowthColumnRole.LENGTH: Vocabulary(
        "a full length size risslänge risslaenge longueur longitud",
        "crack half total avg average mean measured corrected compliance optical visual dcpd acpd pd potential drop "
        "calculated current physical by from de fissure grieta",
    ),
}
# Any of these words marks a heading that fits no vocabulary as that of some other quantity.
_OTHER_QUANTITY_WORDS = (
    "time date temp temperature freq frequency hz sec load force stress dk δk delta δa da dn rate growth "
    "extension increment compliance cod cmod displacement strain voltage width thickness note notes comment row "
    "index remaining ligament humidity mpa ksi kn kmax kmin pmax pmin max min"
)
# So does one of these letters, unless it has a number with it: "S1" is a specimen.
_OTHER_QUANTITY_LETTERS = {"s", "k", "w", "h"}


class GrowthHeading(NamedTuple):
    """What a heading says about its column."""

    role: GrowthColumnRole | None
    fallback_role: GrowthColumnRole | None  # the role that it takes if no other column has that
    unit: str  # of a length; empty if it names none
    scale: int  # a power of ten that it names, without the exponent's sign; 1 if it names none
    tip_to_tip: bool | None  # False for a half length, and None where it does not say
    numbered: bool  # it has some other number in it, as "a2" and "Specimen 3" have

    @property
    def likely_role(self) -> GrowthColumnRole | None:
        return self.fallback_role or self.role


@lru_cache(maxsize=4096)
def read_heading(heading: str) -> GrowthHeading:
    """Work out what a heading such as "2a (mm)", "N (×10^4)" or "Pmax [kN]" says."""
    text = _in_standard_words(heading[:_LONGEST_HEADING])
    words_and_numbers = [word for word in words_in(_SCALE.sub(" ", text)) if word not in ("of", "the")]
    words = [word for word in words_and_numbers if not word.isdigit()]
    numbered = len(words) < len(words_and_numbers)

    length_unit = next((word for word in reversed(words) if word in LENGTH_UNITS or word in _REFUSED_LENGTH_UNITS), "")
    other_words = set(words)
    if length_unit:
        other_words -= {length_unit, "in"}  # as in "length in mm"
    role = _fitting_role(_VOCABULARIES, other_words, has_length_unit=bool(length_unit))
    fallback_role = None
    if role is None:
        fallback_role = _fitting_role(_FALLBACK_VOCABULARIES, other_words, has_length_unit=bool(length_unit))
        role = GrowthColumnRole.OTHER if _is_other_quantity(other_words, numbered=numbered) else None
    elif role is GrowthColumnRole.SPECIMEN and numbered:
        role = None  # "Specimen 3" stands over one specimen's numbers, and not over a column of names
    if is_other_crack_measure(heading):
        role = GrowthColumnRole.OTHER
        fallback_role = None
    elif read_load_heading(heading):
        role = GrowthColumnRole.LOAD
        fallback_role = None
    if GrowthColumnRole.LENGTH not in (role, fallback_role) and words[-1:] != [length_unit]:
        length_unit = ""  # it is a mere word, as in "Tested in air"

    return GrowthHeading(
        role=role,
        fallback_role=fallback_role,
        unit=length_unit,
        scale=_scale_in(text),
        tip_to_tip=_says_tip_to_tip(words),
        numbered=numbered,
    )


def is_other_crack_measure(heading: str) -> bool:
    """Say whether a heading names something of a crack that is not its whole length, such as "Δa" or "a/W"."""
    text = plain(heading[:_LONGEST_HEADING])
    return _OTHER_CRACK_MEASURE.search(text) is not None and "+" not in text  # "a0 + Δa" is the whole length


def has_other_origin(text: str) -> bool:
    """Say whether a text speaks of a length from the notch or an edge, and not from the load line or the centre."""
    return _OTHER_ORIGIN.search(plain(split_camel_case(text[:_LONGEST_HEADING])).replace("_", " ")) is not None


def standard_words_in(heading: str) -> list[str]:
    """Split a heading into its words, in lower case and with each unit and scale spelt one way."""
    return words_in(_in_standard_words(heading[:_LONGEST_HEADING]))


def count_in(heading: str) -> int | None:
    """Return the cycles, where a heading is a count of them."""
    count = _COUNT.fullmatch(plain(heading)) if len(heading) <= _LONGEST_HEADING else None
    if not count:
        return None
    if "e" in count["number"]:
        return round(float(count["number"]))
    return int(_NOT_A_DIGIT.sub("", count["number"]))


def meaning_of(heading: str) -> object:
    """Give a heading's meaning for the search for the header row, or None if it is no help in that."""
    if (count_in(heading) or 0) >= _FEWEST_CYCLES_IN_HEADER:
        return "count"
    if is_numeric(heading) or _STARTING_LENGTH.match(heading):
        return None
    if _STARTS_AS_LENGTH.match(heading) and (is_other_crack_measure(heading) or has_other_origin(heading)):
        return GrowthColumnRole.LENGTH  # or a split at the spaces of "Crack extension" would seem the better one
    role = read_heading(heading).likely_role
    if role in (GrowthColumnRole.SPECIMEN, GrowthColumnRole.LOAD):
        return "setup"  # one meaning for both, or a title block with a name, a load and R would pass for the header
    return None if role is GrowthColumnRole.OTHER else role


def _in_standard_words(heading: str) -> str:
    """Put a heading in lower case, with its words apart, "10⁴" as "10^4", and each unit and scale spelt one way."""
    with_carets = _SUPERSCRIPT.sub(r"^\g<0>", heading)
    text = plain(split_camel_case(with_carets)).replace("_", " ")
    for spelling, standard in _STANDARD_SPELLINGS:
        text = spelling.sub(f" {standard} ", text)
    return text


def _scale_in(text: str) -> int:
    power = 0
    for scale in _SCALE.finditer(text):
        if scale["exponent"]:
            power += abs(int(scale["exponent"]))
        elif scale["decimals"]:
            power += len(scale["decimals"])
        else:
            power += scale["zeros"].count("0")
    return int(10 ** min(power, _HIGHEST_POWER))


def _says_tip_to_tip(words: list[str]) -> bool | None:
    if "half" in words:
        return False
    if "full" in words:
        return True
    if "a" in words:
        return False
    return None


def _fitting_role(
    vocabularies: dict[GrowthColumnRole, Vocabulary], words: set[str], *, has_length_unit: bool
) -> GrowthColumnRole | None:
    for role, vocabulary in vocabularies.items():
        if vocabulary.fits(words) and (role is GrowthColumnRole.LENGTH or not has_length_unit):
            return role
    return None


def _is_other_quantity(words: set[str], *, numbered: bool) -> bool:
    has_letter = not words.isdisjoint(_OTHER_QUANTITY_LETTERS) and not numbered
    return has_letter or not words.isdisjoint(_OTHER_QUANTITY_WORDS.split())
