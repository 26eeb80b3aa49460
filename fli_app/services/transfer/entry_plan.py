"""Working out one bridge's new and revised entries, from its new rows and the corrections that are taken."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count
from typing import Any

from fli_app.common.parsing import quoted
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.records.bridges import BRIDGE, Entry, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import PairHistory, pair_histories_of, standard_pair, with_entries
from fli_app.services.transfer.corrections import Correction
from fli_app.services.transfer.import_rows import pair_of, reading_of, service_of, traffic_of
from fli_app.services.transfer.reading_placement import (
    NamedPairs,
    has_same_pairs,
    need_assumed_pair,
    placed_readings,
)


class EntryPlan:
    """What some rows and corrections do to one bridge's entries.

    `rows` are new, and in order of time. `file_readings` are the stored readings that the file repeats and that nobody
    has put on a pair by hand, each with its row: where the pairs change, they are placed as if they were new.

    Attributes:
        pairs, readings, service, traffic: The new entries.
        revised: The stored entries that are corrected or voided, or that go to another pair.
        logbook: The bridge afterwards.
        refusals: The rows that cannot be stored, each with the reason.
        needless_rows: The assumed installations that no reading needs.
    """

    def __init__(
        self,
        logbook: Logbook,
        rows: list[ReadingsRow],
        ids: Iterator[str],
        corrections: Sequence[Correction] = (),
        file_readings: Sequence[tuple[ReadingsRow, Reading]] = (),
    ) -> None:
        self._before = logbook
        self._ids = ids
        self._corrections = corrections
        self._file_readings = file_readings
        self._revised: dict[str, Any] = {}
        self.refusals: list[tuple[ReadingsRow, str]] = []
        self.needless_rows: list[ReadingsRow] = []
        self.pairs: list[Pair] = []
        self.readings: list[Reading] = []
        self.service: list[Service] = []
        self.traffic: list[LoggedTraffic] = []

        for correction in corrections:
            if correction.fields:
                self._revised[correction.stored.id] = correction.corrected
            for double in correction.doubles:
                self._revised[double.id] = double._replace(voided=True)
        self._pairs_by_day = Counter(pair.installed_on for pair in self._pairs_in_order())
        self.reading_rows = [row for row in rows if row.event is RowEvent.READING]
        other_rows = [row for row in rows if row.event is not RowEvent.READING]
        self._add_service_and_traffic(other_rows)
        self._add_pairs_and_readings([row for row in other_rows if row.event in (RowEvent.INSTALL, RowEvent.ASSUMED)])

        self.revised: list[Entry] = list(self._revised.values())
        after = with_entries(logbook, self.revised) if self.revised else logbook
        self.logbook = after._replace(
            pairs=after.pairs + self.pairs,
            readings=after.readings + self.readings,
            service=after.service + self.service,
            traffic=[*after.traffic, *self.traffic],
        )

    def _add_service_and_traffic(self, rows: list[ReadingsRow]) -> None:
        bridge_id = self._before.bridge.id
        for row in rows:
            if row.event is RowEvent.SERVICE:
                self.service.append(service_of(row, bridge_id)._replace(id=next(self._ids)))
            elif row.event is RowEvent.TRAFFIC:
                self.traffic.append(traffic_of(row, bridge_id)._replace(id=next(self._ids)))

    def _add_pairs_and_readings(self, pair_rows: list[ReadingsRow]) -> None:
        before = self._before
        bridge = before.bridge
        self._require_free_dates()
        assumed_rows = []
        for row in pair_rows:
            if row.event is RowEvent.ASSUMED and before.pairs:
                assumed_rows.append(row)
            else:
                self._add_pair(row)
        if not (self.reading_rows or pair_rows or self._revised):
            return

        pairs = self._pairs_in_order()
        if self.reading_rows and bridge.kind != BRIDGE and not pairs:
            message = f"{quoted(bridge.name)} has no row of 0 cycles. Add one with its starting lengths."
            self.refusals.append((self.reading_rows[0], message))
            return
        last_sequence = max((reading.sequence for reading in before.readings), default=0)
        only_pair_id = pairs[0].id if len(pairs) == 1 else ""
        numbered_rows = zip(self.reading_rows, count(last_sequence + 1), self._ids)
        self.readings = [reading_of(row, only_pair_id, sequence, new_id) for row, sequence, new_id in numbered_rows]
        named_pairs = self._named_pairs()
        if bridge.kind == BRIDGE:
            self._settle_assumed_pairs(assumed_rows, named_pairs)
        else:
            self.needless_rows = assumed_rows

        has_other_pairs = bool(self.pairs or self._revised)
        stays_on_only_pair = only_pair_id and self._pairs_in_order() == pairs
        if stays_on_only_pair and not (has_other_pairs and before.readings):  # the usual case, quickly
            return
        self._place_readings(named_pairs, has_other_pairs=has_other_pairs)

    # Pairs

    def _pairs_in_order(self) -> list[Pair]:
        pairs = [self._revised.get(pair.id, pair) for pair in self._before.pairs] + self.pairs
        return sorted((pair for pair in pairs if not pair.voided), key=lambda pair: (_day_of(pair), pair.id))

    def _add_pair(self, row: ReadingsRow) -> None:
        """Add the pair of an installation's row. A bridge has one installation a day, and an assembly only one."""
        pair = pair_of(row, self._before.bridge.id)._replace(id=next(self._ids))
        if self._pairs_by_day[pair.installed_on] or (row.lab and self._pairs_by_day.total()):
            self.refusals.append((row, clash_text(self._before, row)))
        else:
            self.pairs.append(pair)
            self._pairs_by_day[pair.installed_on] += 1

    def _require_free_dates(self) -> None:
        """Refuse to correct an installation to the date of another."""
        for correction in self._corrections:
            is_redated_pair = isinstance(correction.stored, Pair) and correction.is_redated
            if is_redated_pair and self._pairs_by_day[correction.corrected.installed_on] > 1:
                self.refusals.append((correction.row, clash_text(self._before, correction.row)))

    def _settle_assumed_pairs(self, assumed_rows: list[ReadingsRow], named_pairs: NamedPairs) -> None:
        """Add the assumed pairs that readings need, and void a stored one that a real installation replaces."""
        has_other_pairs = bool(self.pairs or self._revised)
        stored_readings = self._stored_readings() if has_other_pairs or assumed_rows else []
        all_readings = stored_readings + self.readings
        for row in assumed_rows:
            if self._is_needed(row, all_readings, named_pairs):
                self._add_pair(row)
            else:
                self.needless_rows.append(row)

        pairs = self._pairs_in_order()
        if self._before.pairs and has_other_pairs and len(pairs) > 1 and pairs[0].installed_on is None:
            is_stored = bool(pairs[0].revision)
            if is_stored and not need_assumed_pair(all_readings, pairs[1:], named_pairs):
                self._revised[pairs[0].id] = pairs[0]._replace(voided=True)
                return
        ids_of_file = {reading.id for _row, reading in self._file_readings} | set(self._revised)
        readings_of_file = [reading for reading in stored_readings if reading.id in ids_of_file] + self.readings
        if need_assumed_pair(readings_of_file, pairs, named_pairs):
            self.pairs.insert(0, standard_pair(self._before.bridge.id, installed_on=None))

    def _is_needed(self, row: ReadingsRow, readings: list[Reading], named_pairs: NamedPairs) -> bool:
        """Whether an assumed installation is more than another word for one that is recorded."""
        pairs = self._pairs_in_order()
        day = row.day or date.min
        earlier_days = [_day_of(pair) for pair in pairs if _day_of(pair) <= day]
        if not earlier_days:
            return need_assumed_pair(readings, pairs, named_pairs)
        next_day = min((_day_of(pair) for pair in pairs if _day_of(pair) > day), default=date.max)
        days_read = [reading.taken_on for reading in readings if reading.taken_on]
        is_read_before = any(earlier_days[-1] < day_read <= day for day_read in days_read)
        return is_read_before and any(day < day_read <= next_day for day_read in days_read)

    # Readings

    def _stored_readings(self) -> list[Reading]:
        """The stored readings that count, with their corrections."""
        readings = [self._revised.get(reading.id, reading) for reading in self._before.readings]
        return [reading for reading in readings if not reading.voided]

    def _named_pairs(self) -> NamedPairs:
        rows_and_readings = [*zip(self.reading_rows, self.readings, strict=True), *self._file_readings]
        rows_and_readings += [(correction.row, correction.stored) for correction in self._corrections]
        return {reading.id: row.extras.pair for row, reading in rows_and_readings if row.extras.pair}

    def _place_readings(self, named_pairs: NamedPairs, *, has_other_pairs: bool) -> None:
        """Put the new readings on their pairs, and move the stored ones that the changes put on another."""
        pairs = self._pairs_in_order()
        stored_readings = self._stored_readings()
        to_place = stored_readings
        if has_other_pairs and stored_readings:
            histories_before = pair_histories_of(self._before)
            histories_after = [PairHistory(pair, []) for pair in pairs]
            afresh_ids = {correction.stored.id for correction in self._corrections if correction.is_redated}
            if self._corrections:
                afresh_ids.update(reading.id for _row, reading in self._file_readings)
            to_place = []
            for reading in stored_readings:
                stays = reading.id not in afresh_ids and has_same_pairs(reading, histories_before, histories_after)
                to_place.append(reading if stays else reading._replace(pair_id=""))

        unplaced = [reading._replace(pair_id="") if reading.pair_id else reading for reading in self.readings]
        placed = placed_readings(to_place + unplaced, pairs, named_pairs)
        self.readings = [reading for reading in placed if not reading.revision]
        pair_id_before = {reading.id: reading.pair_id for reading in stored_readings}
        for reading in placed:
            if reading.revision and reading.pair_id != pair_id_before[reading.id]:
                self._revised[reading.id] = reading

        emptied_ids = set(pair_id_before.values()) - {reading.pair_id for reading in placed}
        for pair in pairs:
            if pair.assumed and pair.id in emptied_ids:
                self._revised[pair.id] = pair._replace(voided=True)


def clash_text(logbook: Logbook, row: ReadingsRow) -> str:
    """Word the refusal of an installation at the time of another."""
    start = "a start at 0 cycles" if row.lab else "an installation on this date"
    return f"{quoted(logbook.bridge.name)} has {start} already, with other lengths."


def _day_of(pair: Pair) -> date:
    return pair.installed_on or date.min
