"""The columns that a readings file can have, and the headings that people give them.

To add a column:

1. Here, add a member to `ReadingsColumn`. Its value is the heading, which is then recognised, and which the import
   dialog offers. For other spellings, add it to `_VOCABULARIES`. If it holds a length or a stress, add it to
   `LENGTHS` or `STRESSES`, and its heading gets a unit.
2. In `rows.py`, add a field with a default to `RowExtras`.
3. In `row_reader.py`, name that field's column and parser in `RowReader._read_extras`. The parsers are in
   `cell_parser.py`. For text, use `storable_text`, which refuses what a database cannot hold.
4. In `writer.py`, add the column to `_cell_getters`, at the place that it is to have in an export.
5. In `services/transfer/import_rows.py`, put the value into its entry in `pair_of`, `reading_of`, `service_of` or
   `traffic_of`, and check it in `_require_valid`. A value of the bridge itself goes in through
   `BridgePlanner.new_logbook` in `bridge_plan.py` instead. Readings skip `_require_valid` one by one if
   `_all_readings_pass` accepts them all at once, and that looks at the extras of few rows. So a rule about the new
   value of a reading must go into both. If only some events use it, say which in `unused_cells.py`. List its field
   in `corrections.py` and word it in `differences.py`, so that a changed value is noticed.
6. In `services/transfer/exporting.py`, fill the field from the record.
7. Describe the column in `docs/reference/files.md`.

Skip steps 4 and 6 for a column that is only read, such as one that is added to the notes. A value that needs a new
field in the records is a change of the database's format: see `docs/explanation/architecture.md`.
"""

import re
from enum import StrEnum
from functools import lru_cache

from fli_app.exchange.readings.date_forms import without_date_form
from fli_app.exchange.tables.cells import plain
from fli_app.exchange.tables.limits import LONGEST_VALUE, MOST_COLUMNS
from fli_app.exchange.tables.vocabulary import Vocabulary, split_camel_case, words_in


class ReadingsColumn(StrEnum):
    """The columns of a readings file, each by the heading that an export gives it."""

    BRIDGE = "bridge"
    ASSEMBLY = "assembly"
    DATE = "date"
    EVENT = "event"
    AL2024 = "2024-T3"
    AL6061 = "6061-T6"
    COUNT = "crossings"  # or an assembly's cycles
    INSPECTOR = "inspector"
    NOTES = "notes"
    ACCURACY = "accuracy"
    APPLIED_STRESS = "applied stress"
    VEHICLE = "vehicle"
    PRECRACK_STRESS = "pre-crack stress"
    LOT = "lot"
    AL2024_SERIAL = "2024-T3 serial"
    AL6061_SERIAL = "6061-T6 serial"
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
    LENGTH_UNIT = "length unit"  # read, but never written


COUPONS = (ReadingsColumn.AL2024, ReadingsColumn.AL6061)
SERIALS = (ReadingsColumn.AL2024_SERIAL, ReadingsColumn.AL6061_SERIAL)
LENGTHS = (*COUPONS, ReadingsColumn.ACCURACY)
STRESSES = (ReadingsColumn.APPLIED_STRESS, ReadingsColumn.PRECRACK_STRESS)
# The columns whose cells may be longer than a number, a date or a keyword.
TEXTS = (
    ReadingsColumn.BRIDGE,
    ReadingsColumn.ASSEMBLY,
    ReadingsColumn.INSPECTOR,
    ReadingsColumn.NOTES,
    ReadingsColumn.LOT,
    *SERIALS,
    ReadingsColumn.CONFIRMED,
    ReadingsColumn.BRIDGE_TYPE,
    ReadingsColumn.BRIDGE_UNIT,
    ReadingsColumn.BRIDGE_NOTES,
    ReadingsColumn.TYPE_DEFINITION,
    ReadingsColumn.CALIBRATION,
)
# The symbol for each spelling of a unit. Units that FLI does not read are here too, so that they can be refused.
UNIT_WORDS = {
    **dict.fromkeys(("in", "in.", "ins", "inch", "inches", '"', "''", "′′", "”", "zoll"), "in"),
    **dict.fromkeys(("mm", "millimetre", "millimetres", "millimeter", "millimeters"), "mm"),
    **{word: word for word in ("ksi", "mpa", "cm", "m", "um", "μm", "mil", "mils", "thou", "ft", "psi", "kpa", "px")},
}

_CRACK_WORDS = (
    "al aa alu aluminium aluminum alloy coupon crack cracks length lengths len size from tip to reading measured "
    "measurement total full current now new latest"
)
_NAME_WORDS = "id no nr num number name serial s n sn ref tag code"
_VOCABULARIES = {  # the first that fits a heading is taken
    ReadingsColumn.BRIDGE: Vocabulary(
        "bridge bridgeid bridgename avlb asset structure serial brücke pont puente", _NAME_WORDS
    ),
    ReadingsColumn.ASSEMBLY: Vocabulary("assembly specimen", f"{_NAME_WORDS} lab test"),
    ReadingsColumn.DATE: Vocabulary(
        "date datum fecha timestamp datetime inspectiondate readingdate on",
        "time inspection inspected reading read measurement measured taken recorded survey check checked event "
        "insp visit day",
    ),
    ReadingsColumn.EVENT: Vocabulary("event action activity entry record type", "kind reading"),
    ReadingsColumn.AL2024: Vocabulary("2024", f"{_CRACK_WORDS} t 3 351"),
    ReadingsColumn.AL6061: Vocabulary("6061", f"{_CRACK_WORDS} t 6 651"),
    ReadingsColumn.COUNT: Vocabulary(
        "crossings crossing cycles cycle",
        "count counted no number total cumulative n applied load vehicle since "
        "install installation on this pair to date",
    ),
    ReadingsColumn.INSPECTOR: Vocabulary(
        "inspector technician operator by initials",
        "name id inspected read measured taken recorded",
    ),
    ReadingsColumn.NOTES: Vocabulary("notes note comments comment remarks remark observations", "inspector inspection"),
    ReadingsColumn.ACCURACY: Vocabulary("accuracy", "instrument reading measurement"),
    ReadingsColumn.PRECRACK_STRESS: Vocabulary("pre precrack", "crack cracking stress range"),
    ReadingsColumn.APPLIED_STRESS: Vocabulary("stress", "applied range"),
    ReadingsColumn.VEHICLE: Vocabulary(
        "vehicle weight mass gvw",
        "gross heaviest in us short metric t ton tons tonne tonnes kg lb lbs",
    ),
    ReadingsColumn.LOT: Vocabulary("lot batch", "coupon no number id"),
    ReadingsColumn.BRIDGE_UNIT: Vocabulary("unit units company"),
}
# A coupon's serial number needs its alloy in the heading. "Serial" alone is the bridge's.
_SERIAL_WORDS = "serial sn s n no nr num number coupon al aa"
_VOCABULARIES_OF_SERIALS = {
    ReadingsColumn.AL2024_SERIAL: Vocabulary("2024", f"{_SERIAL_WORDS} t 3 351"),
    ReadingsColumn.AL6061_SERIAL: Vocabulary("6061", f"{_SERIAL_WORDS} t 6 651"),
}
_OTHER_MEASURE_OF_A_CRACK = Vocabulary(
    "a half growth grown extension delta δ change increase previous last initial start", _CRACK_WORDS
)
# In the headings of these, the words in brackets count too: "2024-T3 (half length)" is no coupon's column.
_STRICT_COLUMNS = (*COUPONS, ReadingsColumn.DATE, ReadingsColumn.COUNT)
_LONGEST_HEADING = 100  # characters

_MAY_BE_A_HEADING = re.compile(r"[^-+.,:/ 0-9]|2024|6061")  # a quick test, which "0.648" fails

# These patterns apply to text that `plain` has put in lower case.
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")  # "(mm)" or "[tip to tip, in]"
_COMMA_OR_SEMICOLON = re.compile("[,;]")
# "2a" or "coupon a", which must not be taken for the word "a", the half length. "coupon b" and "coupon 1" go too.
_NOT_THE_HALF_LENGTH = re.compile(r"\b2 ?a\b|\bcoupon [ab12]\b")
# What does not change the meaning of a heading: the form of a date, such as "dd/mm/yyyy", or a word like "optional".
_FILLER = re.compile(r"\b([dmyjt]{1,4}([-./][dmyjt]{1,4}){2}|optional|required|iso|utc|count|of|the|in)\b")
_HALF_LENGTH = re.compile(r"\bhalf[- ]?(crack|length)")  # "half length" or "half-crack"
_NEGATION = re.compile(r"\b(not|no)\b")  # as in "not half lengths"
# What may part a unit from the word before it: the "/" in "length/mm", or nothing after a digit, as in "2024-t3mm".
_WORD_BREAK = re.compile(r"[\s,/:-]+|(?<=\d)(?=\D)")
_NEWTONS_PER_SQUARE_MM = re.compile(r"(?<![a-z])n ?/ ?mm\^?2")  # "n/mm2" or "n/mm^2"
_DECORATION = " *:"  # at the ends of a heading


@lru_cache(maxsize=2 * MOST_COLUMNS)
def column_of(heading: str) -> ReadingsColumn | None:
    """Return the column that a heading names, or None if the heading is not known."""
    if len(heading) > _LONGEST_HEADING or not _MAY_BE_A_HEADING.search(heading):
        return None
    return column_by_words(heading) or _date_by_its_form(heading)


def column_by_words(heading: str) -> ReadingsColumn | None:
    """Return the column that a short heading names in the usual words, as "Date" does and "DOY" does not."""
    outside_brackets = words_in(_without_unit(_BRACKETED.sub(" ", _normalised(heading))))
    for column in ReadingsColumn:
        if column not in _STRICT_COLUMNS and words_in(column.lower()) == outside_brackets:
            return column
    main_words = set(outside_brackets) - {"of", "the"}
    all_words = _meaningful_words(heading)
    for column, vocabulary in _VOCABULARIES.items():
        if vocabulary.fits(all_words if column in _STRICT_COLUMNS else main_words):
            return column
    return _serial_column(main_words)


def _serial_column(words: set[str]) -> ReadingsColumn | None:
    """Recognise the heading of a coupon's serial number, such as "2024 serial no." or "S/N 6061-T6"."""
    says_serial = "serial" in words or "sn" in words or {"s", "n"} <= words
    for column, vocabulary in _VOCABULARIES_OF_SERIALS.items():
        if says_serial and vocabulary.fits(words):
            return column
    return None


def _date_by_its_form(heading: str) -> ReadingsColumn | None:
    """Recognise a heading that has the form of its dates, such as "Julian date", "YYDDD" or "Date (US)"."""
    for text in {plain(heading), _normalised(heading)}:
        words = _meaningful_words(without_date_form(text)) - {"format", "order", "style"}
        if _VOCABULARIES[ReadingsColumn.DATE].fits(words):
            return ReadingsColumn.DATE
    return None


def names_other_measure(text: str) -> bool:
    """Say whether a text names a measure of a crack other than tip to tip, as "Half length (mm)" and "Growth" do."""
    return len(text) <= LONGEST_VALUE and _OTHER_MEASURE_OF_A_CRACK.fits(_meaningful_words(text))


def speaks_of_half_lengths(text: str) -> bool:
    """Say whether a title or a heading mentions half lengths, with no "not" or "no" in it."""
    text = plain(text)
    return _HALF_LENGTH.search(text) is not None and not _NEGATION.search(text)


def units_in(heading: str) -> set[str]:
    """Return the symbols of the units that a heading names: in brackets, or as its last word."""
    if len(heading) > LONGEST_VALUE:
        return set()
    text = _normalised(heading)
    parts = [*_parts_in_brackets(text), _BRACKETED.sub("", text)]
    return {UNIT_WORDS[word] for word in map(_last_word, parts) if word in UNIT_WORDS}


def with_mpa(text: str) -> str:
    """Write "mpa" for "n/mm2", in text that `plain` has put in its standard form."""
    return _NEWTONS_PER_SQUARE_MM.sub("mpa", text) if "/" in text else text


def _meaningful_words(heading: str) -> set[str]:
    """Return a heading's words, inside and outside brackets, without units and fillers."""
    text = _NOT_THE_HALF_LENGTH.sub(" ", _normalised(heading))
    words = set()
    for part in (_BRACKETED.sub(" ", text), *_parts_in_brackets(text)):
        words.update(words_in(_FILLER.sub(" ", _without_unit(part))))
    return words


def _parts_in_brackets(text: str) -> list[str]:
    """Return "tip to tip" and " mm" for "length (tip to tip, mm)"."""
    parts = []
    for inside in _BRACKETED.findall(text):
        parts += _COMMA_OR_SEMICOLON.split(inside)
    return parts


def _normalised(heading: str) -> str:
    """Turn "InspectionDate" or "Inspection_Date" into "inspection date"."""
    return with_mpa(plain(split_camel_case(heading)).replace("_", " "))


def _last_word(text: str) -> str:
    return _WORD_BREAK.split(text.strip(_DECORATION))[-1]


def _without_unit(text: str) -> str:
    text = text.strip(_DECORATION)
    last_word = _last_word(text)
    return text.removesuffix(last_word) if last_word in UNIT_WORDS else text
