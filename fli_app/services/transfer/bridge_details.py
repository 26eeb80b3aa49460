"""What a file's rows say about the bridge itself: its type, unit, notes and state."""

from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from fli_app.common.text import name_key
from fli_app.exchange.readings.rows import RETIRED, SIMULATED, ReadingsRow
from fli_app.records.bridges import Bridge

_DETAILS_OF_ROW = attrgetter("extras.bridge_type", "extras.bridge_unit", "extras.bridge_notes", "extras.bridge_state")
WORDS_FOR_IN_USE = ("active", "in use", "in service")


class BridgeDetails(NamedTuple):
    """The details of a new bridge. Where its rows differ, each is the longest text."""

    type_name: str
    unit: str
    notes: str
    state: str
    has_several_types: bool


def details_of(rows: Sequence[ReadingsRow]) -> BridgeDetails:
    """Gather the details from one bridge's rows."""
    type_names, units, notes, states = zip(*_different_details(rows), strict=True)
    return BridgeDetails(
        type_name=_longest(type_names),
        unit=_longest(units),
        notes=_longest(notes),
        state=_longest(states),
        has_several_types=len(set(map(name_key, type_names)) - {""}) > 1,
    )


def unused_details(rows: Sequence[ReadingsRow], bridge: Bridge) -> list[ReadingsRow]:
    """Find the rows that give another unit, note or state than the bridge has."""
    unused = {details for details in _different_details(rows) if not _agrees_with(bridge, *details[1:])}
    return [row for row in rows if _DETAILS_OF_ROW(row) in unused] if unused else []


def _different_details(rows: Sequence[ReadingsRow]) -> set[tuple[str, str, str, str]]:
    first_extras = rows[0].extras
    if all(row.extras is first_extras for row in rows):  # the usual case, quickly
        rows = rows[:1]
    return set(map(_DETAILS_OF_ROW, rows))


def _agrees_with(bridge: Bridge, unit: str, notes: str, state: str) -> bool:
    if unit and name_key(unit) != name_key(bridge.unit):
        return False
    if notes and notes.split() != bridge.notes.split():
        return False
    if state in WORDS_FOR_IN_USE:
        return not bridge.retired
    holds = {RETIRED: bridge.retired, SIMULATED: bridge.simulated}
    return all(holds.get(word, False) for word in state.split())


def _longest(texts: Iterable[str]) -> str:
    """Return the longest text. A tie goes by the text itself, so that the order of the rows does not matter."""
    return max(texts, key=lambda text: (len(text), text))
