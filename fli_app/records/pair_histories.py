"""A bridge's coupon pairs in order, and which pair a reading belongs to."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple

from fli_app.records.bridges import BRIDGE, Entry, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.ids import new_id
from fli_app.solver.calibration import standard_calibration, standard_calibration_id

SERIAL_FIELDS = ("al2024_serial", "al6061_serial")  # of a pair
_BY_DATE = attrgetter("taken_on", "sequence", "id")
_BY_CYCLES = attrgetter("cycles", "sequence", "id")


class PairHistory(NamedTuple):
    """A pair with its readings, in order and without voided ones."""

    pair: Pair
    readings: list[Reading]

    @property
    def entries(self) -> list[Pair | Reading]:
        return [self.pair, *self.readings]

    @property
    def last_date(self) -> date | None:
        """The date of the pair's last reading, or else of its installation."""
        return self.readings[-1].taken_on if self.readings else self.pair.installed_on


def pair_histories_of(logbook: Logbook) -> list[PairHistory]:
    """Give a logbook's pairs in order of installation, each with its readings. What is voided is left out."""
    pairs = [pair for pair in logbook.pairs if not pair.voided]
    pairs.sort(key=installation_order)
    history_by_id = {pair.id: PairHistory(pair, []) for pair in pairs}
    reading_order = _BY_DATE if logbook.bridge.kind == BRIDGE else _BY_CYCLES
    for reading in sorted(logbook.readings, key=reading_order):
        if not reading.voided and reading.pair_id in history_by_id:
            history_by_id[reading.pair_id].readings.append(reading)
    return list(history_by_id.values())


def installation_order(pair: Pair) -> tuple[date, str]:
    """Give the key that sorts pairs from the oldest, in the same order in every database."""
    return _start_date(pair), pair.id


def standard_pair(bridge_id: str, installed_on: date | None) -> Pair:
    """Make a pair of coupons as they are delivered. Without a date, it stands in for one that nobody recorded."""
    calibration = standard_calibration()
    return Pair(
        bridge_id=bridge_id,
        calibration_id=standard_calibration_id(),
        installed_on=installed_on,
        al2024=calibration.standard_tip_to_tip,
        al6061=calibration.standard_tip_to_tip,
        precrack_stress=calibration.precrack_stress,
        assumed=installed_on is None,
        id=new_id(),
    )


def pairs_installed_on(histories: list[PairHistory], day: date | None) -> list[PairHistory]:
    """Find the pair that was on the bridge that day.

    On the day that coupons were replaced there are two: the old pair, then the new one. Before any was installed it is
    the first pair, and without a day it is the last.
    """
    if day is None:
        return histories[-1:]
    installed_by_then = bisect_right(histories, day, key=lambda history: _start_date(history.pair))
    newest = max(installed_by_then - 1, 0)
    is_replacement_day = newest > 0 and histories[newest].pair.installed_on == day
    oldest = newest - 1 if is_replacement_day else newest
    return histories[oldest : newest + 1]


def pair_of_reading(histories: list[PairHistory], reading: Reading) -> Pair:
    """Find the pair that a reading belongs to, by its date and, on the day of a replacement, by its lengths."""
    *replaced, newest = pairs_installed_on(histories, reading.taken_on)
    if not replaced:
        return newest.pair
    # Where the replacement is recorded late, the old pair still has the readings that follow it.
    old_pair, old_readings = replaced[0]
    read_by_then = bisect_right(old_readings, reading.taken_on or date.min, key=lambda old: old.taken_on or date.min)
    old_history = PairHistory(old_pair, old_readings[:read_by_then])
    return old_pair if _is_of_old_pair(reading, old_history, new_pair=newest.pair) else newest.pair


def _is_of_old_pair(reading: Reading, old_history: PairHistory, new_pair: Pair) -> bool:
    """Whether a reading on the day of a replacement is the old pair's last.

    It is if a coupon is broken, or if its lengths fit the old pair and are not the new pair's starting lengths.
    """
    if reading.al2024_broken or reading.al6061_broken:
        return True
    previous = _last_entry_of_another_day(old_history, reading)
    fits_old_pair = True
    matches_new_pair = True
    for tip_to_tip, previous_tip_to_tip, new_tip_to_tip in zip(
        lengths_of(reading), lengths_of(previous), lengths_of(new_pair), strict=True
    ):
        if tip_to_tip is not None:
            fits_old_pair &= tip_to_tip >= (previous_tip_to_tip or 0) - reading.accuracy - previous.accuracy
            matches_new_pair &= abs(tip_to_tip - (new_tip_to_tip or 0)) <= reading.accuracy
    return fits_old_pair and not matches_new_pair


def _last_entry_of_another_day(history: PairHistory, reading: Reading) -> Pair | Reading:
    """Find the pair's last reading that is neither this one nor of its day, or else its installation."""
    for other in reversed(history.readings):
        if other.id != reading.id and other.taken_on != reading.taken_on:
            return other
    return history.pair


def moved_readings(before: Logbook, after: Logbook) -> list[Reading]:
    """Find the readings that an edit of the pairs puts on another pair, and give each with its new `pair_id`."""
    histories_before = pair_histories_of(before)
    histories_after = pair_histories_of(after)
    moved = []
    for reading in after.readings:
        if reading.voided:
            continue
        pair_ids_before = [history.pair.id for history in pairs_installed_on(histories_before, reading.taken_on)]
        pair_ids_after = [history.pair.id for history in pairs_installed_on(histories_after, reading.taken_on)]
        if pair_ids_before == pair_ids_after and reading.pair_id in pair_ids_after:
            continue  # between the same two pairs of a day, someone's choice stands
        pair = pair_of_reading(histories_after, reading)
        if pair.id != reading.pair_id:
            moved.append(reading._replace(pair_id=pair.id))
    return moved


def voided_empty_pairs(logbook: Logbook) -> list[Pair]:
    """Give a voided copy of each assumed pair that has no reading left."""
    return [
        history.pair._replace(voided=True)
        for history in pair_histories_of(logbook)
        if history.pair.assumed and not history.readings
    ]


def with_entries(logbook: Logbook, entries: Iterable[Entry]) -> Logbook:
    """Give the logbook as it would be with these entries stored."""
    new_by_id = {entry.id: entry for entry in entries}

    def merged(kind: type[Entry], old_entries: Sequence[Any]) -> list[Any]:
        kept = [entry for entry in old_entries if entry.id not in new_by_id]
        added = [entry for entry in new_by_id.values() if isinstance(entry, kind)]
        return kept + added

    return logbook._replace(
        pairs=merged(Pair, logbook.pairs),
        readings=merged(Reading, logbook.readings),
        service=merged(Service, logbook.service),
        traffic=merged(LoggedTraffic, logbook.traffic),
    )


def lengths_of(record: Pair | Reading) -> tuple[float | None, float | None]:
    """Give the tip-to-tip lengths of the 2024-T3 and the 6061-T6 crack."""
    return record.al2024, record.al6061


def serials_of(pair: Pair) -> dict[str, str]:
    """Give the serial numbers that a pair has, by the coupon's alloy."""
    serials = {"2024-T3": pair.al2024_serial, "6061-T6": pair.al6061_serial}
    return {alloy: serial for alloy, serial in serials.items() if serial}


def broken_of(record: Pair | Reading) -> tuple[bool, bool]:
    """Give whether the 2024-T3 and the 6061-T6 coupon are broken. At installation neither is."""
    return (record.al2024_broken, record.al6061_broken) if isinstance(record, Reading) else (False, False)


def date_of(record: Pair | Reading) -> date | None:
    return record.installed_on if isinstance(record, Pair) else record.taken_on


def cycles_of(record: Pair | Reading) -> int | None:
    """Give the cycles counted since the pair's installation, or None if they were not counted."""
    return 0 if isinstance(record, Pair) else record.cycles


def _start_date(pair: Pair) -> date:
    return pair.installed_on or date.min
