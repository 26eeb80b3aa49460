"""Telling an edited row from a further one.

A row can only be the edited form of a stored entry that the file no longer holds. At the same time, that is enough for
an installation, a reading or service. For another date it takes more, since equal readings, tours and convoys do recur:
the file must be an *edition*, which holds most of what is stored for its stretch of time.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any

from fli_app.common.text import name_key
from fli_app.exchange.readings.rows import ReadingsRow
from fli_app.records.bridges import LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import broken_of, lengths_of
from fli_app.services.assessment.traffic_log import HEAVIEST_VEHICLE_NOTE
from fli_app.services.transfer.past_records import PastRecords
from fli_app.services.transfer.row_entries import (
    MEASURED_FIELDS,
    RowEntry,
    Slot,
    have_same_notes,
    say_the_same,
    slot_of,
    time_of,
)
from fli_app.store.folding import alike
from fli_app.store.open_questions import NEAR_DAYS, are_told_apart_by_notes

_TRAFFIC_LOAD = ("vehicle_tons", "stress_range")
_MEASURED_VALUES = {kind: attrgetter(*fields) for kind, fields in MEASURED_FIELDS.items()}
_DECIMALS = 3  # of a length in inches, to find equal ones by
_RIVALS = 8  # of many entries that are alike, a row is tried with so many before and after its time


class EditedRowFinder:
    """Pairs one bridge's `rows`, which repeat no entry, with the `absent` entries that they are an edited form of.

    `held` are the stored entries that the file repeats. Afterwards, `rows` and `absent` are those that are left.
    """

    def __init__(
        self, rows: list[RowEntry], absent: list[Any], held: list[Any], past: PastRecords, *, is_lab: bool
    ) -> None:
        self.rows = rows
        self.absent = absent
        self._held = held
        self._past = past
        self._is_lab = is_lab
        self._all_rows = rows
        self._all_absent = absent
        self._new_installations: list[int] = []  # their times
        self._paired_ids: set[str] = set()
        self._found: list[tuple[ReadingsRow, Any]] = []

    def find(self) -> list[tuple[ReadingsRow, Any]]:
        """Give each edited row with its entry. The surest signs are tried first."""
        self._pair_at_same_time(self._is_surely_the_entry)
        self._pair_by(_installation_key, self._is_the_assumed_pair)
        self._pair_by(_installation_key, self._is_the_installation)
        self._new_installations = [row.time for row, entry in self.rows if isinstance(entry, Pair)]
        self._pair_by(_measurement_key, self._has_other_date)
        self._pair_at_same_time(self._is_the_entry_in_an_edition)
        self._pair_by(_service_note_key, self._has_other_date)
        if len(self._held) > 1:
            self._pair_by(type, self._is_rewritten)
        return self._found

    # What the file is

    @cached_property
    def is_edition(self) -> bool:
        """Whether the file holds more of the stored entries than it lacks, from the first that it holds onwards.

        A file in which every date has changed holds none. It is one if its readings recur over the same time.
        """
        if self._held_times:
            since_first = [entry for entry in self._all_absent if self._time(entry) >= self._held_times[0]]
            return len(self._held_times) > len(self._lacking(since_first))
        row_keys = {_measurement_key(entry) for _row, entry in self._all_rows if isinstance(entry, Reading)}
        recurring = row_keys & set(map(_measurement_key, self._all_absent))
        row_times = [row.time for row, entry in self._all_rows if isinstance(entry, Reading)]
        stored_times = [self._time(entry) for entry in self._all_absent if isinstance(entry, Reading)]
        if len(recurring) <= max(1, len(self._lacking(self._all_absent))):
            return False
        return min(row_times) < max(stored_times) and min(stored_times) < max(row_times)

    def _lacking(self, absent: list[Any]) -> list[Any]:
        """Find the absent entries, of the kinds that the file has, which no row is like in time or in measurement."""
        kinds = set(map(type, self._held)) | {type(entry) for _row, entry in self._all_rows}
        slots = {candidate.slot for candidate in self._all_rows}
        rows_by_key = Counter(_measurement_key(entry) for _row, entry in self._all_rows)
        has_installation = any(isinstance(entry, Pair) for _row, entry in self._all_rows)
        lacking = []
        for entry in absent:
            if type(entry) not in kinds or slot_of(entry, self._is_lab) in slots:
                continue
            if isinstance(entry, Pair):
                if not (has_installation or entry.assumed):
                    lacking.append(entry)
            elif rows_by_key[_measurement_key(entry)]:
                rows_by_key[_measurement_key(entry)] -= 1
            else:
                lacking.append(entry)
        return lacking

    @cached_property
    def _held_times(self) -> list[int]:
        """The times of the entries that the file holds, if with other lengths, in order."""
        slots = {candidate.slot for candidate in self._all_rows if isinstance(candidate.entry, Pair | Reading)}
        with_row = [entry for entry in self._all_absent if slot_of(entry, self._is_lab) in slots]
        return sorted(map(self._time, [*self._held, *with_row]))

    @cached_property
    def _reading_times(self) -> list[int]:
        entries = [*self._held, *self._all_absent, *(entry for _row, entry in self._all_rows)]
        return sorted(self._time(entry) for entry in entries if isinstance(entry, Reading) and not entry.voided)

    @cached_property
    def _absent_reading_count(self) -> int:
        return sum(isinstance(entry, Reading) for entry in self._all_absent)

    @cached_property
    def _imports_held(self) -> set[str]:
        """The ids of the imports that added the entries which the file holds."""
        return {self._past.origin(entry).id for entry in self._held if self._past.was_imported(entry)}

    @cached_property
    def _holds_typed_entries(self) -> bool:
        """Whether the file holds entries that were typed into the window, as an export does."""
        return not all(map(self._past.was_imported, self._held))

    def _may_have_held(self, stored: Any) -> bool:
        """Whether an entry may ever have been in this file."""
        return self._past.was_imported(stored) or self._holds_typed_entries

    # Whether a row is the edited form of an entry

    def _is_surely_the_entry(self, candidate: RowEntry, stored: Any) -> bool:
        """Judge a row and an entry of the same time, whatever else the file holds."""
        entry = candidate.entry
        if isinstance(entry, Reading):  # a day may have a row for each coupon
            return bool(_coupons_read(entry) & _coupons_read(stored))
        if are_told_apart_by_notes(entry, stored):
            return False
        if isinstance(entry, LoggedTraffic):  # a day may have a row for each vehicle
            return alike(entry, stored, _TRAFFIC_LOAD) or entry.notes == stored.notes == HEAVIEST_VEHICLE_NOTE
        return True

    def _is_the_entry_in_an_edition(self, candidate: RowEntry, stored: Any) -> bool:
        """Judge service with another note, or traffic with another note or load, at the same time."""
        if isinstance(stored, Reading) or not (self.is_edition and self._may_have_held(stored)):
            return False
        if isinstance(stored, LoggedTraffic) and are_told_apart_by_notes(candidate.entry, stored):
            return alike(candidate.entry, stored, _TRAFFIC_LOAD)
        return True

    def _has_other_date(self, candidate: RowEntry, stored: Any) -> bool:
        """Judge a row with the measurement of an entry, or with its note, at another time."""
        if candidate.row.time == self._time(stored) or not self.is_edition:
            return False
        if are_told_apart_by_notes(candidate.entry, stored):
            return False
        if not isinstance(stored, Reading):
            may_be_it = isinstance(stored, Service) or self._may_have_held(stored)
            return may_be_it and not self._has_rolled_on(candidate, stored)
        if any(self._time(stored) <= time < candidate.row.time for time in self._new_installations):
            return False  # new coupons can grow as the old ones did
        return not self._has_rolled_on(candidate, stored) or self._is_only_absent_reading(stored)

    def _is_the_assumed_pair(self, candidate: RowEntry, stored: Pair) -> bool:
        """Judge an installation's row and an assumed pair.

        A real installation after the assumed date is no correction: it is added, and takes the readings over.
        """
        if not stored.assumed:
            return False
        row_time = candidate.row.time
        stored_time = self._time(stored)
        if not candidate.entry.assumed and row_time > stored_time:
            return False
        earlier, later = sorted((row_time, stored_time))
        return bisect_left(self._reading_times, later) <= bisect_right(self._reading_times, earlier)

    def _is_the_installation(self, candidate: RowEntry, stored: Pair) -> bool:
        """Judge an installation's row and a pair of another date. A wrong yes would erase a pair's life."""
        if stored.assumed or not candidate.row.time:
            return False
        earlier, later = sorted((candidate.row.time, self._time(stored)))
        is_near = later - earlier <= NEAR_DAYS
        readings_between = bisect_right(self._reading_times, later) - bisect_right(self._reading_times, earlier)
        if not readings_between:
            return is_near or self.is_edition
        if not self.is_edition:
            return False
        if self._held_times and self._time(stored) < self._held_times[0]:  # the file may only begin later
            return False
        return is_near or self._past.origin(stored).id in self._imports_held

    def _is_rewritten(self, candidate: RowEntry, stored: Any) -> bool:
        """Judge a row with another date and another measurement. It must stand where the entry stood in this file."""
        if (
            self._is_lab
            or isinstance(stored, Pair)
            or not 0 < abs(candidate.row.time - self._time(stored)) <= NEAR_DAYS
        ):
            return False
        if not self.is_edition or self._has_rolled_on(candidate, stored):
            return False
        if are_told_apart_by_notes(candidate.entry, stored):
            return False
        return self._past.origin(stored).id in self._imports_held

    def _has_rolled_on(self, candidate: RowEntry, stored: Any) -> bool:
        """Whether the file may only have dropped its oldest rows and gained a new one."""
        if not self._held_times:
            return False
        return self._time(stored) < self._held_times[0] and candidate.row.time > self._held_times[-1]

    def _is_only_absent_reading(self, stored: Reading) -> bool:
        """Whether the file holds all other readings, and none of them has these lengths, as on an idle bridge."""
        if self._absent_reading_count > 1:
            return False
        return not any(isinstance(entry, Reading) and say_the_same(entry, stored) for entry in self._held)

    # Pairing

    def _pair_at_same_time(self, is_edited_form: Callable[[RowEntry, Any], bool]) -> None:
        """Pair rows with entries that have, or once had, their time."""
        self._pair_up(lambda candidate: self._absent_by_slot.get(candidate.slot, []), is_edited_form)

    @cached_property
    def _absent_by_slot(self) -> dict[Slot, list[Any]]:
        absent_by_slot = defaultdict(list)
        for entry in self._all_absent:
            for state in self._past.states(entry):
                absent_by_slot[slot_of(state, self._is_lab)].append(entry)
        return absent_by_slot

    def _pair_by(self, key_of: Callable[[Any], Hashable], is_edited_form: Callable[[RowEntry, Any], bool]) -> None:
        """Pair rows with entries that have the same key. An entry with the key None takes no part."""
        row_keys = {key_of(entry) for _row, entry in self.rows} - {None}
        if not row_keys:
            return
        absent_by_key = defaultdict(list)
        for entry in self.absent:
            key = key_of(entry)
            if key in row_keys:
                absent_by_key[key].append(entry)
        for alike_entries in absent_by_key.values():
            alike_entries.sort(key=self._time)

        def nearest(candidate: RowEntry) -> list[Any]:
            entries = absent_by_key.get(key_of(candidate.entry), [])
            position = bisect_left(entries, candidate.row.time, key=self._time)
            return entries[max(position - _RIVALS, 0) : position + _RIVALS]

        self._pair_up(nearest, is_edited_form)

    def _pair_up(
        self, rivals_of: Callable[[RowEntry], list[Any]], is_edited_form: Callable[[RowEntry, Any], bool]
    ) -> None:
        """Pair each row with one of its rivals at most, the most alike first."""
        options = []
        for index, candidate in enumerate(self.rows):
            for stored in rivals_of(candidate):
                if stored.id not in self._paired_ids and is_edited_form(candidate, stored):
                    options.append((self._distance(candidate, stored), index, stored))
        if not options:
            return
        paired_indices = set()
        for _distance, index, stored in sorted(options, key=lambda option: option[:2]):
            if index not in paired_indices and stored.id not in self._paired_ids:
                paired_indices.add(index)
                self._paired_ids.add(stored.id)
                self._found.append((self.rows[index].row, stored))
        self.rows = [candidate for index, candidate in enumerate(self.rows) if index not in paired_indices]
        self.absent = [entry for entry in self.absent if entry.id not in self._paired_ids]

    def _distance(self, candidate: RowEntry, stored: Any) -> tuple[int, int, bool, float]:
        """Give a key that is least for the entry which is most like a row."""
        entry = candidate.entry
        fields = MEASURED_FIELDS[type(entry)]
        days_apart = abs(candidate.row.time - self._time(stored))
        other_values = sum(not alike(entry, stored, [name]) for name in fields)
        amount_apart = sum(abs((getattr(entry, name) or 0) - (getattr(stored, name) or 0)) for name in fields)
        return days_apart, other_values, not have_same_notes(entry, stored), amount_apart

    def _time(self, entry: Any) -> int:
        return time_of(entry, self._is_lab)


def _coupons_read(reading: Reading) -> set[int]:
    cracks = enumerate(zip(lengths_of(reading), broken_of(reading), strict=True))
    return {coupon for coupon, (length, is_broken) in cracks if length or is_broken}


def _measurement_key(entry: Any) -> Hashable:
    """Give what an entry measured. New coupons all have much the same lengths, so an installation has no key."""
    if isinstance(entry, Pair):
        return None
    return type(entry).__name__, _rounded(_MEASURED_VALUES[type(entry)](entry))


@lru_cache(maxsize=65_536)
def _rounded(values: tuple[float | None, ...]) -> tuple[float | None, ...]:
    return tuple(None if value is None else round(value, _DECIMALS) for value in values)


def _installation_key(entry: Any) -> Hashable:
    return Pair if isinstance(entry, Pair) else None


def _service_note_key(entry: Any) -> Hashable:
    return name_key(entry.notes) if isinstance(entry, Service) and entry.notes else None
