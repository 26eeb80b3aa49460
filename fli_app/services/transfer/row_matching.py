"""Telling which of a bridge's rows repeat a stored entry or another row, which change an entry, and which are new."""

from collections import defaultdict
from operator import attrgetter
from typing import Any

from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.records.bridges import BRIDGE, Logbook, Pair, Reading, Service
from fli_app.records.pair_histories import SERIAL_FIELDS
from fli_app.services.transfer.doubled_rows import find_doubles
from fli_app.services.transfer.edited_rows import EditedRowFinder
from fli_app.services.transfer.matched_rows import Match, MatchedRows
from fli_app.services.transfer.past_records import PastRecords
from fli_app.services.transfer.row_entries import (
    RowEntry,
    Slot,
    have_same_notes,
    row_entry,
    say_the_same,
    slot_of,
    sort_key,
)
from fli_app.solver.calibration import usual_accuracy
from fli_app.store.folding import alike
from fli_app.store.open_questions import are_told_apart_by_notes

# The values that a stored reading and its row have under the same names, and all of them with the date and the lot.
_SHARED_FIELDS = (
    "cycles",
    "al2024",
    "al6061",
    "al2024_broken",
    "al6061_broken",
    "applied_stress",
    "inspector",
    "notes",
)
_VALUES_OF_READING = attrgetter("taken_on", "lot", *_SHARED_FIELDS)
_VALUES_OF_ROW = attrgetter("day", "extras.lot", *_SHARED_FIELDS)
# A row that repeats another row, but gives another value for one of these, is reported.
_DETAIL_FIELDS: dict[type, tuple[str, ...]] = {
    Reading: ("cycles", "accuracy", "applied_stress", "lot"),
    Pair: ("accuracy", "precrack_stress", "lot", *SERIAL_FIELDS),
}


def match_new_bridge(rows: list[ReadingsRow]) -> MatchedRows:
    """Sort the rows of a bridge that has no records."""
    rows = [row for row in rows if row.event is not RowEvent.BRIDGE]
    times = [row.time for row in rows]
    if len(set(times)) == len(times):  # the usual case, quickly
        return MatchedRows(new=[row for _time, row in sorted(zip(times, rows, strict=True))])
    matched = MatchedRows()
    row_entries = [row_entry(row) for row in sorted(rows, key=sort_key)]
    matched.new = [row for row, _entry in _without_repeats(row_entries, matched)]
    return matched


def match_rows(rows: list[ReadingsRow], logbook: Logbook, past: PastRecords) -> MatchedRows:
    """Sort the rows of a stored bridge. Each stored entry stands for one row at most.

    A row finds its entry by what that says or has ever said, so that a row which was corrected does not come back.
    """
    is_lab = logbook.bridge.kind != BRIDGE
    matched = MatchedRows()
    other_rows = _without_identical_readings(rows, logbook, matched)
    taken_ids = {reading.id for _row, reading in matched.identical}
    stored = [entry for entry in logbook.entries if entry.id not in taken_ids and _can_be_matched(entry, past)]

    row_entries = [row_entry(row) for row in sorted(other_rows, key=sort_key)]
    row_entries = _without_repeated_entries(row_entries, stored, matched, past, is_lab=is_lab)
    row_entries = _without_repeats(row_entries, matched)
    row_entries = _without_replaced_values(row_entries, matched, past, is_lab=is_lab)
    taken_ids = {match.stored.id for match in matched.matches}
    matched.absent = [entry for entry in stored if entry.id not in taken_ids and not entry.voided]
    if matched.absent and row_entries:
        row_entries = _without_edited_rows(row_entries, matched, past, is_lab=is_lab)
    if matched.absent and (matched.identical or matched.matches):
        find_doubles(matched, past, is_lab=is_lab)
    matched.new = [row for row, _entry in row_entries]
    if row_entries:
        matched.beside_stored = _beside_stored_entries(row_entries, logbook, matched.absent, is_lab=is_lab)
    return matched


def _can_be_matched(entry: Any, past: PastRecords) -> bool:
    """An entry that a person has voided keeps its row out. One that FLI has voided, as in an undoing, does not."""
    if not entry.voided:
        return True
    return not (isinstance(entry, Pair) and entry.assumed) and past.was_voided_by_hand(entry)


def _without_identical_readings(rows: list[ReadingsRow], logbook: Logbook, matched: MatchedRows) -> list[ReadingsRow]:
    """Take out the rows that repeat a stored reading in every value, and those that are no entry.

    This is a short cut: a spreadsheet that grows, and is imported again, is mostly such repeats.
    """
    usual = usual_accuracy(lab=logbook.bridge.kind != BRIDGE)
    reading_by_values = {_VALUES_OF_READING(reading): reading for reading in logbook.readings if not reading.voided}
    remaining = []
    for row in rows:
        if row.event is RowEvent.READING and row.extras.pair is None:
            reading = reading_by_values.pop(_VALUES_OF_ROW(row), None)
            if reading and reading.accuracy == (row.accuracy or usual) and reading.confirmed == row.extras.confirmed:
                matched.identical.append((row, reading))
                continue
        if row.event is not RowEvent.BRIDGE:
            remaining.append(row)
    return remaining


def _without_repeated_entries(
    row_entries: list[RowEntry], stored: list[Any], matched: MatchedRows, past: PastRecords, *, is_lab: bool
) -> list[RowEntry]:
    """Take out the rows with the time and the measurement that a stored entry has, or once had.

    Where several fit, the present values go before earlier ones, and the same notes before others.
    """
    present = [(entry, entry) for entry in stored if not entry.voided]
    earlier = [(state, entry) for entry in stored for state in past.states(entry) if state is not entry or entry.voided]
    taken_ids = set()
    for states, needs_same_notes in ((present, True), (earlier, True), (present, False), (earlier, False)):
        if not (row_entries and states):
            continue
        states_by_slot: dict[Slot, list[tuple[Any, Any]]] = defaultdict(list)
        for state, entry in states:
            states_by_slot[slot_of(state, is_lab)].append((state, entry))
        remaining = []
        for candidate in row_entries:
            rivals = states_by_slot[candidate.slot]
            for position, (state, entry) in enumerate(rivals):
                if entry.id not in taken_ids and _is_repeat(candidate.entry, state, needs_same_notes):
                    taken_ids.add(entry.id)
                    matched.matches.append(Match(candidate.row, entry))
                    del rivals[position]
                    break
            else:
                remaining.append(candidate)
        row_entries = remaining
    return row_entries


def _is_repeat(entry: Any, other: Any, needs_same_notes: bool) -> bool:
    if not say_the_same(entry, other):
        return False
    return have_same_notes(entry, other) if needs_same_notes else not are_told_apart_by_notes(entry, other)


def _without_repeats(row_entries: list[RowEntry], matched: MatchedRows) -> list[RowEntry]:
    """Take out the rows that repeat another row of the file. Service with another note is no repeat."""
    times = {row.time for row, _entry in row_entries}
    seen: dict[Slot, list[Any]] = defaultdict(list)
    if times:
        for row, _stored in matched.with_entries:
            if row.time in times and row.event is not RowEvent.TRAFFIC:
                earlier_row = row_entry(row)
                seen[earlier_row.slot].append(earlier_row.entry)

    remaining = []
    for candidate in row_entries:
        if candidate.stands_alone:
            remaining.append(candidate)
            continue
        row, entry = candidate
        twins = [other for other in seen[candidate.slot] if say_the_same(entry, other)]
        if isinstance(entry, Service):
            twins = [other for other in twins if have_same_notes(entry, other)]
        if twins:
            matched.repeats.append(row)
            if _has_other_details(row, entry, twins[0]):
                matched.repeats_with_other_details.append(row)
        else:
            seen[candidate.slot].append(entry)
            remaining.append(candidate)
    return remaining


def _has_other_details(row: ReadingsRow, entry: Any, twin: Any) -> bool:
    for name in _DETAIL_FIELDS.get(type(entry), ()):
        given = getattr(row.extras if name in row.extras._fields else row, name)
        if given and not alike(entry, twin, [name]):
            return True
    return False


def _without_replaced_values(
    row_entries: list[RowEntry], matched: MatchedRows, past: PastRecords, *, is_lab: bool
) -> list[RowEntry]:
    """Take out the rows with values that someone has replaced by hand, where another row has the entry as it is now."""
    if not row_entries:
        return row_entries
    replaced: dict[Slot, list[tuple[Any, Any]]] = defaultdict(list)
    for _row, entry in matched.with_entries:
        for before, _after in past.steps_by_hand(entry):
            replaced[slot_of(before, is_lab)].append((before, entry))
    remaining = []
    for candidate in row_entries:
        needs_same_notes = isinstance(candidate.entry, Service)
        entries = [
            entry for old, entry in replaced[candidate.slot] if _is_repeat(candidate.entry, old, needs_same_notes)
        ]
        if entries and not candidate.stands_alone:
            matched.matches.append(Match(candidate.row, entries[0]))
        else:
            remaining.append(candidate)
    return remaining


def _without_edited_rows(
    row_entries: list[RowEntry], matched: MatchedRows, past: PastRecords, *, is_lab: bool
) -> list[RowEntry]:
    """Take out the rows that are an edited form of an entry which the file no longer holds."""
    held = [entry for _row, entry in matched.with_entries]
    finder = EditedRowFinder(row_entries, matched.absent, held, past, is_lab=is_lab)
    matched.matches += [Match(row, entry, is_edited=True) for row, entry in finder.find()]
    matched.absent = finder.absent
    if any(isinstance(entry, Service) for _row, entry in finder.rows) and finder.is_edition:
        matched.dropped_service = [entry for entry in finder.absent if isinstance(entry, Service)]
    return finder.rows


def _beside_stored_entries(
    row_entries: list[RowEntry], logbook: Logbook, absent: list[Any], *, is_lab: bool
) -> list[ReadingsRow]:
    """Find the new readings at the time of a stored one, and new service at that of service which the file lacks."""
    entries: list[Any] = [*logbook.readings, *(entry for entry in absent if isinstance(entry, Service))]
    slots = {slot_of(entry, is_lab) for entry in entries if not entry.voided}
    return [candidate.row for candidate in row_entries if candidate.slot in slots]
