"""The columns that a readings file can have, and the headings that people give them."""

import re
from enum import StrEnum
from functools import lru_cache

from fli_app.exchange.cells import plain


class Column(StrEnum):
    """Each by the heading that an export gives it, and in that order."""

    BRIDGE = "bridge"
    ASSEMBLY = "assembly"
    DATE = "date"
    EVENT = "event"
    AL2024 = "2024-T3"
    AL6061 = "6061-T6"
    COUNT = "crossings"
    INSPECTOR = "inspector"
    NOTES = "notes"
    ACCURACY = "accuracy"
    APPLIED_STRESS = "applied stress"
    PRECRACK_STRESS = "pre-crack stress"
    LOT = "lot"
    LIFE = "unmeasured life"
    PAIR = "pair installed"
    ORDER = "order in day"
    CONFIRMED = "confirmed doubts"
    BRIDGE_TYPE = "bridge type"
    BRIDGE_UNIT = "bridge unit"
    BRIDGE_NOTES = "bridge notes"
    BRIDGE_STATE = "bridge state"
    TYPE_DEFINITION = "type definition"
    CALIBRATION = "calibration definition"
    LENGTH_UNIT = "length unit"


COUPONS = (Column.AL2024, Column.AL6061)
LENGTHS = (*COUPONS, Column.ACCURACY)
STRESSES = (Column.APPLIED_STRESS, Column.PRECRACK_STRESS)
UNIT_WORDS = {
    **dict.fromkeys(("in", "in.", "ins", "inch", "inches", '"', "''", "′′", "”", "zoll"), "in"),
    **dict.fromkeys(("mm", "millimetre", "millimetres", "millimeter", "millimeters"), "mm"),
    **{word: word for word in ("ksi", "mpa", "cm", "m", "um", "μm", "mil", "mils", "thou", "ft", "psi", "kpa", "px")},
}
_CRACK = "al aa alu aluminium aluminum alloy coupon crack cracks length len size tip to reading measured total full"
_NAMED = "id no nr num number name serial ref tag code"
# A heading has one of the first words, and no word that is in neither list. So "2024-T3 half length",
# "Install date" and "Crossings since last reading" are not taken for what they are not.
_WORDS = {
    Column.BRIDGE: ("bridge bridgeid bridgename avlb asset structure serial brücke pont puente", _NAMED),
    Column.ASSEMBLY: ("assembly specimen", f"{_NAMED} lab test"),
    Column.DATE: (
        "date datum fecha timestamp datetime inspectiondate readingdate on",
        "time inspection inspected reading read measurement measured taken recorded survey check checked event",
    ),
    Column.EVENT: ("event action activity entry record", "type kind"),
    Column.AL2024: ("2024", f"{_CRACK} t 3 351"),
    Column.AL6061: ("6061", f"{_CRACK} t 6 651"),
    Column.COUNT: (
        "crossings crossing cycles cycle",
        "count counted no number total cumulative n applied load vehicle since install installation",
    ),
    Column.INSPECTOR: ("inspector technician operator by initials", "name id inspected read measured taken recorded"),
    Column.NOTES: ("notes note comments comment remarks remark observations", "inspector inspection"),
    Column.ACCURACY: ("accuracy", "instrument reading measurement"),
    Column.PRECRACK_STRESS: ("pre precrack", "crack cracking stress range"),
    Column.APPLIED_STRESS: ("stress", "applied range"),
    Column.LOT: ("lot batch", "coupon no number id"),
    Column.BRIDGE_UNIT: ("unit units company", ""),
    Column.BRIDGE_TYPE: ("type", ""),
}
_VOCABULARY = {column: (set(keys.split()), set(f"{keys} {more}".split())) for column, (keys, more) in _WORDS.items()}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NO_HALF = re.compile(r"\b2 ?a\b|\bcoupon [ab12]\b")  # "a" alone is the half length
_NOT_TIP_TO_TIP = re.compile(r"\ba\b|half|growth|grown|delta|δ|change|increase|increment|previous|initial|start")
_NOT_SINCE_INSTALLATION = re.compile(r"last|previous|period|per\b|1000|thousand|\bk\b")


@lru_cache(maxsize=4096)
def column_of(heading: str) -> Column | None:
    if len(heading) > 100:
        return None
    text = _spaced(heading)
    words = _words(_without_unit(_BRACKETED.sub(" ", _NO_HALF.sub(" ", text))))
    if exact := next((column for column in Column if _words(column.lower()) == words), None):
        found: Column | None = exact
    else:
        own = {*words} - {"of", "the", "in"}
        found = next((c for c, (keys, allowed) in _VOCABULARY.items() if own & keys and own <= allowed), None)
    if found is None and len(inside := _BRACKETED.findall(text)) in (1, 2) and re.search("2024|6061", inside[0]):
        return column_of(_BRACKETED.sub(r" \1 ", text, 1))  # such as "Crack length (2024-T3)"
    if (found in COUPONS and is_no_full_length(text)) or (
        found is Column.COUNT and _NOT_SINCE_INSTALLATION.search(text)
    ):
        return None
    return found


def is_no_full_length(heading: str) -> bool:
    return _NOT_TIP_TO_TIP.search(_NO_HALF.sub(" ", _spaced(heading))) is not None


def units_in(heading: str) -> set[str]:
    """The units that a heading names: in brackets, or as its last word."""
    text = _spaced(heading)
    parts = [
        *(part for inside in _BRACKETED.findall(text) for part in re.split("[,;]", inside)),
        _BRACKETED.sub("", text),
    ]
    return {UNIT_WORDS[word] for part in parts if (word := _last_word(part)) in UNIT_WORDS}


def date_order_in(heading: str) -> str | None:
    """As in "Date (dd/mm/yyyy)"."""
    found = re.search(r"\b(?:(d|t)\1?[-./]mm?|mm?[-./]dd?)[-./](?:yy|jj)", plain(heading))
    return None if found is None else "dmy" if found[1] else "mdy"


def _spaced(heading: str) -> str:
    return plain(re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z])", " ", heading)).replace("_", " ")


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d]+|\d+", text)


def _last_word(text: str) -> str:
    return re.split(r"[\s,/:-]+|(?<=\d)(?=\D)", text.strip(" *:"))[-1]


def _without_unit(text: str) -> str:
    text = text.strip(" *:")
    return text.removesuffix(word) if (word := _last_word(text)) in UNIT_WORDS else text
