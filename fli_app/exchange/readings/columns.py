"""The columns that a readings file can have, and the headings that people give them."""

import re
from enum import StrEnum
from functools import lru_cache

from fli_app.exchange.tables.cells import plain


class ReadingsColumn(StrEnum):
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
    VEHICLE = "vehicle"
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


COUPONS = (ReadingsColumn.AL2024, ReadingsColumn.AL6061)
LENGTHS = (*COUPONS, ReadingsColumn.ACCURACY)
STRESSES = (ReadingsColumn.APPLIED_STRESS, ReadingsColumn.PRECRACK_STRESS)
UNIT_WORDS = {
    **dict.fromkeys(("in", "in.", "ins", "inch", "inches", '"', "''", "′′", "”", "zoll"), "in"),
    **dict.fromkeys(("mm", "millimetre", "millimetres", "millimeter", "millimeters"), "mm"),
    **{word: word for word in ("ksi", "mpa", "cm", "m", "um", "μm", "mil", "mils", "thou", "ft", "psi", "kpa", "px")},
}
_CRACK = (
    "al aa alu aluminium aluminum alloy coupon crack cracks length lengths len size from tip to reading measured "
    "measurement total full current now new latest"
)
_NAMED = "id no nr num number name serial s n sn ref tag code"
# A heading has one of the first words, and no word that is in neither list. So "2024-T3 half length",
# "Install date" and "Crossings since last reading" are not taken for what they are not.
_WORDS = {
    ReadingsColumn.BRIDGE: ("bridge bridgeid bridgename avlb asset structure serial brücke pont puente", _NAMED),
    ReadingsColumn.ASSEMBLY: ("assembly specimen", f"{_NAMED} lab test"),
    ReadingsColumn.DATE: (
        "date datum fecha timestamp datetime inspectiondate readingdate on",
        "time inspection inspected reading read measurement measured taken recorded survey check checked event "
        "insp visit day",
    ),
    ReadingsColumn.EVENT: ("event action activity entry record type", "kind reading"),
    ReadingsColumn.AL2024: ("2024", f"{_CRACK} t 3 351"),
    ReadingsColumn.AL6061: ("6061", f"{_CRACK} t 6 651"),
    ReadingsColumn.COUNT: (
        "crossings crossing cycles cycle",
        "count counted no number total cumulative n applied load vehicle since "
        "install installation on this pair to date",
    ),
    ReadingsColumn.INSPECTOR: (
        "inspector technician operator by initials",
        "name id inspected read measured taken recorded",
    ),
    ReadingsColumn.NOTES: ("notes note comments comment remarks remark observations", "inspector inspection"),
    ReadingsColumn.ACCURACY: ("accuracy", "instrument reading measurement"),
    ReadingsColumn.PRECRACK_STRESS: ("pre precrack", "crack cracking stress range"),
    ReadingsColumn.APPLIED_STRESS: ("stress", "applied range"),
    ReadingsColumn.VEHICLE: (
        "vehicle weight mass gvw",
        "gross heaviest in us short metric t ton tons tonne tonnes kg lb lbs",
    ),
    ReadingsColumn.LOT: ("lot batch", "coupon no number id"),
    ReadingsColumn.BRIDGE_UNIT: ("unit units company", ""),
}
_VOCABULARY = {column: (set(keys.split()), set(f"{keys} {more}".split())) for column, (keys, more) in _WORDS.items()}
_STRICT = (*COUPONS, ReadingsColumn.DATE, ReadingsColumn.COUNT)  # of these, the words in brackets count too
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NO_HALF = re.compile(r"\b2 ?a\b|\bcoupon [ab12]\b")  # "a" alone is the half length
_OTHER_MEASURES = "a half growth grown extension delta δ change increase previous last initial start"
_NO_MEANING = re.compile(r"\b([dmyjt]{1,4}([-./][dmyjt]{1,4}){2}|optional|required|iso|utc|count|of|the|in)\b")


@lru_cache(maxsize=4096)
def column_of(heading: str) -> ReadingsColumn | None:
    if len(heading) > 100:
        return None
    outside = _words(_without_unit(_BRACKETED.sub(" ", _spaced(heading))))
    exact = next((column for column in ReadingsColumn if _words(column.lower()) == outside), None)
    if exact and exact not in _STRICT:
        return exact
    for column, (keys, allowed) in _VOCABULARY.items():
        own = _telling_words(heading) if column in _STRICT else {*outside} - {"of", "the"}
        if own & keys and own <= allowed:
            return column
    return None


def is_no_full_length(text: str) -> bool:
    """Whether it names some other measure of a crack, as "Half length (mm)" and "Growth" do."""
    words = _telling_words(text)
    return bool(words & {*_OTHER_MEASURES.split()}) and words <= {*_OTHER_MEASURES.split(), *_CRACK.split()}


def speaks_of_half_lengths(text: str) -> bool:
    return re.search(r"\bhalf[- ]?(crack|length)", plain(text)) is not None and not re.search(
        r"\b(not|no)\b", plain(text)
    )


def _telling_words(heading: str) -> set[str]:
    text = _NO_HALF.sub(" ", _spaced(heading))
    parts = [_BRACKETED.sub(" ", text), *_in_brackets(text)]
    return {word for part in parts for word in _words(_NO_MEANING.sub(" ", _without_unit(part)))}


def units_in(heading: str) -> set[str]:
    """The units that a heading names: in brackets, or as its last word."""
    text = _spaced(heading)
    parts = [*_in_brackets(text), _BRACKETED.sub("", text)]
    return {UNIT_WORDS[word] for part in parts if (word := _last_word(part)) in UNIT_WORDS}


def date_order_in(heading: str) -> str | None:
    """`dmy`, `mdy` or `ymd`, as in "Date (dd/mm/yyyy)"."""
    found = re.search(r"\b([dtmyj])\1*[-./]([dtm])\2*[-./]([dtyj])", plain(heading))
    return "".join(found.groups()).translate(str.maketrans("tj", "dy")) if found else None


def _in_brackets(text: str) -> list[str]:
    return [part for inside in _BRACKETED.findall(text) for part in re.split("[,;]", inside)]


def _spaced(heading: str) -> str:
    return plain(re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z])", " ", heading)).replace("_", " ")


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d]+|\d+", text)


def _last_word(text: str) -> str:
    return re.split(r"[\s,/:-]+|(?<=\d)(?=\D)", text.strip(" *:"))[-1]


def _without_unit(text: str) -> str:
    text = text.strip(" *:")
    return text.removesuffix(word) if (word := _last_word(text)) in UNIT_WORDS else text
