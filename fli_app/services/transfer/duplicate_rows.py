"""Which of a bridge's rows are new, and which the records or the file itself hold already."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import Any

from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.records.bridges import BRIDGE, Entry, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import cycles_of, date_of
from fli_app.services.transfer.import_rows import pair_of, reading_of, service_of, traffic_of
from fli_app.store.current import may_be_one
from fli_app.store.folding import alike
from fli_app.store.matching import AMOUNT

_IDENTIFYING = AMOUNT | {Pair: ("al2024", "al6061")}
_FURTHER: dict[type, tuple[str, ...]] = {
    Reading: ("cycles", "accuracy", "applied_stress"),
    Pair: ("accuracy", "precrack_stress"),
    Service: (),
    LoggedTraffic: (),
}
_OF_A_READING = attrgetter("taken_on", "cycles", *AMOUNT[Reading])
_OF_A_ROW = attrgetter("day", "cycles", *AMOUNT[Reading])


@dataclass
class DuplicateRowFinder:
    """It gathers row numbers: of rows that are stored, stored with other further values, or new on a stored day.

    `recounted` are new rows of traffic with the date and load of a stored entry that the file no longer has.
    """

    already_there: list[int] = field(default_factory=list)
    counts_left_out: list[int] = field(default_factory=list)
    same_day: list[int] = field(default_factory=list)
    recounted: list[int] = field(default_factory=list)
    adding: set[int] = field(default_factory=set)

    @property
    def wholly_there(self) -> set[int]:
        """The rows that add nothing. A reading with its heaviest vehicle is two entries, and one may be new."""
        return set(self.already_there) - self.adding

    def new_rows(self, rows: list[ReadingsRow], past: list[Entry], book: Logbook) -> list[ReadingsRow]:
        """In order. `past` is every revision of the bridge's entries, so that a corrected row does not come back.

        The same lengths at the same time are one entry, though rounded in another unit. Numbered rows of the file
        are different entries, and so each needs a stored entry of its own to be left out. So are rows of traffic,
        because two equal vehicles can cross on one day.
        """
        lab, found = book.bridge.kind != BRIDGE, []
        times = [row.cycles if lab else row.day for row in rows]
        if not past and len(set(times)) == len(times) and None not in times:  # the usual case, quickly
            return [row for _, row in sorted(zip(times, rows, strict=True))]
        seen: dict[tuple[type, object], list[Any]] = defaultdict(list)
        for entry in past:
            seen[_when(entry, lab)].append(entry)
        read = {_when(reading, lab) for reading in book.readings if not reading.voided}
        for row in sorted(self._without_exact_repeats(rows, past), key=_place):
            at = _when(entry := _entry_of(row), lab)
            stands_alone = row.extras.order is not None or row.event is RowEvent.TRAFFIC
            if same := [old for old in seen[at] if alike(old, entry, _IDENTIFYING[type(entry)])]:
                self.already_there.append(row.number)
                given = [name for name in _FURTHER[type(entry)] if getattr(row, name)]
                if not all(any(alike(old, entry, [name]) for old in same) for name in given):
                    self.counts_left_out.append(row.number)
                if stands_alone:
                    seen[at] = [old for old in seen[at] if old.id != same[0].id]
                continue
            found.append(row)
            if at in read:
                self.same_day.append(row.number)
            if not stands_alone:
                seen[at].append(entry)
        self.adding.update(row.number for row in found)
        self._note_recounts(found, seen, book)
        return found

    def _note_recounts(
        self, new: list[ReadingsRow], unmatched: dict[tuple[type, object], list[Any]], book: Logbook
    ) -> None:
        standing = {traffic.id for traffic in book.traffic if not traffic.voided}
        for row in new:
            if row.event is RowEvent.TRAFFIC:
                traffic = traffic_of(row, "")
                stored = unmatched[LoggedTraffic, row.day]
                if any(old.id in standing and may_be_one(old, traffic) for old in stored):
                    self.recounted.append(row.number)

    def _without_exact_repeats(self, rows: list[ReadingsRow], past: list[Entry]) -> list[ReadingsRow]:
        """A short cut: a spreadsheet that grows is mostly these. Rows that are no entry go too."""
        stored, left = {_OF_A_READING(entry) for entry in past if isinstance(entry, Reading)}, []
        for row in rows:
            plain = row.accuracy is None and row.applied_stress is None and row.extras.order is None
            if plain and row.event is RowEvent.READING and _OF_A_ROW(row) in stored:
                self.already_there.append(row.number)
            elif row.event is not RowEvent.BRIDGE:
                left.append(row)
        return left


def _when(entry: Entry, lab: bool) -> tuple[type, object]:
    if isinstance(entry, Service | LoggedTraffic):
        return type(entry), entry.ended_on
    return type(entry), cycles_of(entry) if lab else date_of(entry)


def _place(row: ReadingsRow) -> tuple[object, ...]:
    """The order of a file's rows says nothing, so those of one time go by their number in the day, or their content."""
    day, cycles = row.day or date.min, row.cycles or 0
    content = day, cycles, row.al2024 or 0, row.al6061 or 0, repr(row._replace(number=0))
    return cycles if row.lab else day, row.extras.order or 0, *content


def _entry_of(row: ReadingsRow) -> Entry:
    if row.event is RowEvent.READING:
        return reading_of(row)
    if row.event is RowEvent.TRAFFIC:
        return traffic_of(row, "")
    return service_of(row, "") if row.event is RowEvent.SERVICE else pair_of(row, "")
