"""Telling which of a bridge's rows are new, and which the records or the file itself hold already."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import Any

from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowPlace
from fli_app.records.bridges import BRIDGE, Entry, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import cycles_of, date_of
from fli_app.services.transfer.import_rows import pair_of, reading_of, service_of, traffic_of
from fli_app.store.current import may_be_one
from fli_app.store.folding import alike
from fli_app.store.matching import AMOUNT_FIELDS

# Two entries of one kind and time are the same entry if they are alike in these fields.
_IDENTIFYING_FIELDS = AMOUNT_FIELDS | {Pair: ("al2024", "al6061")}
# A row that repeats an entry, but gives another value for one of these, is reported.
_DETAIL_FIELDS: dict[type, tuple[str, ...]] = {
    Reading: ("cycles", "accuracy", "applied_stress"),
    Pair: ("accuracy", "precrack_stress"),
    Service: (),
    LoggedTraffic: (),
}
# The same values, of a stored reading and of a row.
_VALUES_OF_READING = attrgetter("taken_on", "cycles", *AMOUNT_FIELDS[Reading])
_VALUES_OF_ROW = attrgetter("day", "cycles", *AMOUNT_FIELDS[Reading])

_Slot = tuple[type, object]  # a kind of entry, and a date or an assembly's cycles


@dataclass
class DuplicateRowFinder:
    """Picks out each bridge's new rows, and gathers over the whole file the places of the rows to report."""

    # Rows whose entry is stored, or is in another row too.
    repeated: list[RowPlace] = field(default_factory=list)
    # Those of them with another count, accuracy or stress.
    with_other_details: list[RowPlace] = field(default_factory=list)
    # Those of them that are service, and repeat another row. They may have been meant to add up.
    repeated_service: list[RowPlace] = field(default_factory=list)
    # New readings at the time of a stored one.
    second_readings: list[RowPlace] = field(default_factory=list)
    # New rows of traffic with the date and load of a stored entry that the file no longer has.
    recounted_traffic: list[RowPlace] = field(default_factory=list)
    # New rows, of the bridges that needed a close comparison.
    adding: set[RowPlace] = field(default_factory=set)

    @property
    def already_recorded(self) -> set[RowPlace]:
        """The rows that add nothing. A reading with its heaviest vehicle is two entries, and one may be new."""
        return set(self.repeated) - self.adding

    def new_rows(self, rows: list[ReadingsRow], past_entries: list[Entry], logbook: Logbook) -> list[ReadingsRow]:
        """Return those of one bridge's rows that are new, in order of time.

        `past_entries` has every revision of the bridge's entries, so that a corrected row does not come back.

        The same lengths at the same time are one entry, though rounded in another unit. Numbered rows of the file
        are different entries, and so each needs a stored entry of its own to be left out. So are rows of traffic,
        because two equal vehicles can cross on one day.
        """
        is_lab = logbook.bridge.kind != BRIDGE
        times = [row.cycles if is_lab else row.day for row in rows]
        if not past_entries and len(set(times)) == len(times) and None not in times:  # the usual case, quickly
            return [row for _time, row in sorted(zip(times, rows, strict=True))]

        matchable: dict[_Slot, list[Any]] = defaultdict(list)  # the entries that a row may be a repeat of
        for entry in past_entries:
            matchable[_slot_of(entry, is_lab)].append(entry)
        slots_with_reading = {_slot_of(reading, is_lab) for reading in logbook.readings if not reading.voided}
        new_rows = []
        for row in sorted(self._without_exact_repeats(rows, past_entries), key=_sort_key):
            entry = _entry_of(row)
            slot = _slot_of(entry, is_lab)
            stands_alone = row.extras.order is not None or row.event is RowEvent.TRAFFIC
            matches = [old for old in matchable[slot] if alike(old, entry, _IDENTIFYING_FIELDS[type(entry)])]
            if matches:
                self.repeated.append(row.place)
                if _has_other_details(row, entry, matches):
                    self.with_other_details.append(row.place)
                if row.event is RowEvent.SERVICE and not matches[0].id:
                    self.repeated_service.append(row.place)
                if stands_alone:  # it uses up the stored entry, with all of its revisions
                    matchable[slot] = [old for old in matchable[slot] if old.id != matches[0].id]
            else:
                new_rows.append(row)
                if slot in slots_with_reading:
                    self.second_readings.append(row.place)
                if not stands_alone:
                    matchable[slot].append(entry)
        self.adding.update(row.place for row in new_rows)
        self._note_recounted_traffic(new_rows, matchable, logbook)
        return new_rows

    def _without_exact_repeats(self, rows: list[ReadingsRow], past_entries: list[Entry]) -> list[ReadingsRow]:
        """Drop the rows that repeat a stored reading exactly, and those that are no entry.

        This is a short cut: a spreadsheet that grows, and is imported again, is mostly such repeats.
        """
        stored = {_VALUES_OF_READING(entry) for entry in past_entries if isinstance(entry, Reading)}
        remaining = []
        for row in rows:
            is_simple = row.accuracy is None and row.applied_stress is None and row.extras.order is None
            if is_simple and row.event is RowEvent.READING and _VALUES_OF_ROW(row) in stored:
                self.repeated.append(row.place)
            elif row.event is not RowEvent.BRIDGE:
                remaining.append(row)
        return remaining

    def _note_recounted_traffic(
        self, new_rows: list[ReadingsRow], unmatched: dict[_Slot, list[Any]], logbook: Logbook
    ) -> None:
        unvoided_ids = {traffic.id for traffic in logbook.traffic if not traffic.voided}
        for row in new_rows:
            if row.event is RowEvent.TRAFFIC:
                traffic = traffic_of(row, bridge_id="")
                stored = unmatched[LoggedTraffic, row.day]
                if any(old.id in unvoided_ids and may_be_one(old, traffic) for old in stored):
                    self.recounted_traffic.append(row.place)


def _has_other_details(row: ReadingsRow, entry: Entry, matches: list[Entry]) -> bool:
    """Say whether a row gives a count, an accuracy, a stress or a lot that none of the entries it repeats has."""
    if isinstance(entry, Pair) and entry.lot and not any(alike(old, entry, ["lot"]) for old in matches):
        return True
    for name in _DETAIL_FIELDS[type(entry)]:
        if getattr(row, name) and not any(alike(old, entry, [name]) for old in matches):
            return True
    return False


def _slot_of(entry: Entry, is_lab: bool) -> _Slot:
    if isinstance(entry, Service | LoggedTraffic):
        return type(entry), entry.ended_on
    time = cycles_of(entry) if is_lab else date_of(entry)
    return type(entry), time


def _sort_key(row: ReadingsRow) -> tuple[object, ...]:
    """Order rows by time, then by their order in the day, then by content. Their order in the file says nothing."""
    day = row.day or date.min
    cycles = row.cycles or 0
    time = cycles if row.lab else day
    all_content = repr(row._replace(number=0, sheet=""))
    return time, row.extras.order or 0, day, cycles, row.al2024 or 0, row.al6061 or 0, all_content


def _entry_of(row: ReadingsRow) -> Entry:
    """Make a row's entry for comparison only: it is on no bridge or pair."""
    if row.event is RowEvent.READING:
        return reading_of(row)
    if row.event is RowEvent.TRAFFIC:
        return traffic_of(row, bridge_id="")
    if row.event is RowEvent.SERVICE:
        return service_of(row, bridge_id="")
    return pair_of(row, bridge_id="")
