"""Warning where a note says that a coupon has broken, and its cell does not. Only the cell counts for the life."""

import re
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from fli_app.common.errors import FliWarning
from fli_app.common.parsing import quoted
from fli_app.exchange.readings.rows import BROKEN, ReadingsRow, RowEvent, rows_text
from fli_app.exchange.tables.cells import plain

_LONGEST_NOTE_SEARCHED = 2000  # characters
_BOTH = frozenset(("2024", "6061"))

# These patterns apply to text that `plain` has put in lower case.
_BREAK = (
    r"(?:broken?|fractured?|snapped|severed|parted|failed|ruptured|cracked (?:right |all the way )?through"
    r"|in two|(?:durch)?gebrochen|cass[ée]e?s?|rompue?s?|rot[oa]s?)"
)
# Each of those words has one of these in it.
_STEMS_OF_BREAKS = (
    "bro",
    "fractur",
    "snap",
    "sever",
    "parted",
    "fail",
    "rupt",
    "through",
    "two",
    "cass",
    "romp",
    "rot",
)
_COUPON = r"(?:(?:2024|6061)(?![-/.]\d)(?:[- ]?t\d+)?|t3|t6|coupons?|cpns?|both|pair|proben?|éprouvettes?|probetas?)"
_FILLER = r"(?:is|was|are|were|has|have|had|been|now|found|also|fully|completely|already|the|of|al|one|side|ist|est)"
_COUPONS = rf"{_COUPON}(?: (?:and |& )?{_COUPON}){{0,3}}"
_GAP = rf"[-:= ]{{1,3}}(?:{_FILLER} ){{0,3}}"
# "2024 coupon has broken", "broken 6061", or "broken" alone. Not "broken lamp", nor "coupon cover broken".
_SAYS_BROKEN = re.compile(
    rf"\b{_COUPONS}{_GAP}{_BREAK}\b|\b{_BREAK}{_GAP}{_COUPONS}\b(?! (?:cover|guard|bolt|screw|mount|holder))"
    rf"|^(?:{_FILLER} )?{_BREAK}(?: through| off)?$"
)
_ANY_BREAK = re.compile(_BREAK)  # a quick test, since few notes have "broken" or the like
_END_OF_CLAUSE = re.compile(r"[,;!()]|\.(?!\d)| but ")  # the comma in "no rust, 2024 broken"
# In "no coupon broken" or "replace if broken". Only what comes before the word for the break matters.
_DENIAL = re.compile(r"\b(?:no|not|neither|nor|never|if|when|until|before|whether|check for|keine?|aucune?)\b")
_ALLOY = re.compile(r"(?P<al2024>2024|\bt3)|6061|\bt6")  # "2024-t3" or "t6"


def broken_note_warnings(rows: Sequence[ReadingsRow]) -> list[FliWarning]:
    """Name the rows whose note tells of a break that neither they nor an earlier row of their bridge record."""
    notes = set(map(attrgetter("notes"), rows))
    all_text = "\n".join(notes).lower()
    if not any(stem in all_text for stem in _STEMS_OF_BREAKS):  # the usual case, quickly
        return []
    claims = {note: _coupons_said_broken(note) for note in notes}
    if not any(claims.values()):
        return []
    breaks_by_name = defaultdict(list)
    for row in rows:
        if row.al2024_broken or row.al6061_broken:
            breaks_by_name[row.name].append(row)
    unrecorded = []
    for row in rows:
        if claims[row.notes]:
            recorded = _recorded_breaks(row, breaks_by_name[row.name])
            if not all(recorded & coupons for coupons in claims[row.notes]):
                unrecorded.append(row)
    if not unrecorded:
        return []
    message = (
        f"The note in {rows_text(row.number for row in unrecorded)} ({quoted(unrecorded[0].notes)}) tells of a break, "
        f"but the coupon was taken as whole. If it has broken, write {BROKEN} in its column on a reading."
    )
    return [FliWarning("broken_in_note", message)]


def _coupons_said_broken(note: str) -> list[frozenset[str]]:
    """Give for each break that a note tells of the coupons that it may be of: one, or either."""
    text = plain(note[:_LONGEST_NOTE_SEARCHED])
    if not _ANY_BREAK.search(text):
        return []
    claims = []
    for clause in map(str.strip, _END_OF_CLAUSE.split(text)):
        match = _SAYS_BROKEN.search(clause)
        if not match or _DENIAL.search(clause[: match.end()]):
            continue
        named = {"2024" if alloy["al2024"] else "6061" for alloy in _ALLOY.finditer(match[0])}
        if "both" in match[0]:
            named = set(_BOTH)
        claims += [frozenset([coupon]) for coupon in named] or [_BOTH]
    return claims


def _recorded_breaks(row: ReadingsRow, rows_with_breaks: list[ReadingsRow]) -> set[str]:
    """Give the coupons that are marked as broken by a row's time. A reading with a plain length unmarks its coupon."""
    earlier = [other for other in rows_with_breaks if other.time <= row.time]
    is_reading = row.event is RowEvent.READING
    recorded = set()
    if row.al2024_broken or (any(other.al2024_broken for other in earlier) and not (is_reading and row.al2024)):
        recorded.add("2024")
    if row.al6061_broken or (any(other.al6061_broken for other in earlier) and not (is_reading and row.al6061)):
        recorded.add("6061")
    return recorded
