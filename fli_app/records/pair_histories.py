"""A bridge's coupon pairs in order, and which pair a reading belongs to."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple

from fli_app.records.bridges import BRIDGE, Entry, Logbook, LoggedTraffic, Pair, Reading, Service
from fli_app.records.ids import new_id
from fli_app.solver.calibration import standard_calibration, standard_calibration_id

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
        return self.readings[-1].taken_on if self.readings else self.pair.installed_on


def pair_histories_of(book: Logbook) -> list[PairHistory]:
    pairs = sorted((pair for pair in book.pairs if not pair.voided), key=lambda pair: (_start(pair), pair.id))
    mounts = {pair.id: PairHistory(pair, []) for pair in pairs}
    for reading in sorted(book.readings, key=_BY_DATE if book.bridge.kind == BRIDGE else _BY_CYCLES):
        if not reading.voided and reading.pair_id in mounts:
            mounts[reading.pair_id].readings.append(reading)
    return list(mounts.values())


def standard_pair(bridge_id: str, installed_on: date | None) -> Pair:
    """Coupons as they are delivered. Without a date, the pair stands in for one that nobody recorded."""
    calibration = standard_calibration()
    length = calibration.standard_tip_to_tip
    return Pair(
        bridge_id,
        standard_calibration_id(),
        installed_on,
        length,
        length,
        calibration.precrack_stress,
        assumed=installed_on is None,
        id=new_id(),
    )


def pairs_installed_on(mounts: list[PairHistory], day: date | None) -> list[PairHistory]:
    """The pair on the bridge that day: two on the day of a change, the first one before any was installed."""
    if day is None:
        return mounts[-1:]
    index = max(bisect_right(mounts, day, key=lambda mount: _start(mount.pair)) - 1, 0)
    changed = index > 0 and mounts[index].pair.installed_on == day
    return mounts[index - changed : index + 1]


def pair_of_reading(mounts: list[PairHistory], reading: Reading) -> Pair:
    """On the day of a change, a reading is the old pair's last if it fits that pair and shows growth."""
    *older, newest = pairs_installed_on(mounts, reading.taken_on)
    if older:
        earlier = [r for r in older[0].readings if r.id != reading.id and r.taken_on != reading.taken_on]
        last = earlier[-1] if earlier else older[0].pair
        read = [
            (now, was or 0, fresh or 0)
            for now, was, fresh in zip(lengths_of(reading), lengths_of(last), lengths_of(newest.pair), strict=True)
            if now is not None
        ]
        fits_old = all(now >= was - reading.accuracy - last.accuracy for now, was, _ in read)
        as_new = all(abs(now - fresh) <= reading.accuracy for now, _, fresh in read)
        if reading.al2024_broken or reading.al6061_broken or (fits_old and not as_new):
            return older[0].pair
    return newest.pair


def moved_readings(before: Logbook, after: Logbook) -> list[Reading]:
    """The readings that a change of the pairs puts on another pair, each put there."""
    was, now, moved = pair_histories_of(before), pair_histories_of(after), []
    for reading in after.readings:
        if not reading.voided:
            old, new = (
                [mount.pair.id for mount in pairs_installed_on(mounts, reading.taken_on)] for mounts in (was, now)
            )
            # Between the same two pairs of a day, someone's choice stands.
            if (old != new or reading.pair_id not in new) and (
                home := pair_of_reading(now, reading)
            ).id != reading.pair_id:
                moved.append(reading._replace(pair_id=home.id))
    return moved


def emptied(book: Logbook) -> list[Pair]:
    """An assumed pair goes once it has no reading."""
    return [m.pair._replace(voided=True) for m in pair_histories_of(book) if m.pair.assumed and not m.readings]


def with_entries(book: Logbook, entries: Iterable[Entry]) -> Logbook:
    """The logbook as it would be with these entries stored."""
    new = {entry.id: entry for entry in entries}

    def merged(kind: type[Entry], old: Sequence[Any]) -> list[Any]:
        return [e for e in old if e.id not in new] + [e for e in new.values() if isinstance(e, kind)]

    return book._replace(
        pairs=merged(Pair, book.pairs),
        readings=merged(Reading, book.readings),
        service=merged(Service, book.service),
        traffic=merged(LoggedTraffic, book.traffic),
    )


def lengths_of(record: Pair | Reading) -> tuple[float | None, float | None]:
    return record.al2024, record.al6061


def broken_of(record: Pair | Reading) -> tuple[bool, bool]:
    return (record.al2024_broken, record.al6061_broken) if isinstance(record, Reading) else (False, False)


def date_of(record: Pair | Reading) -> date | None:
    return record.installed_on if isinstance(record, Pair) else record.taken_on


def cycles_of(record: Pair | Reading) -> int | None:
    return 0 if isinstance(record, Pair) else record.cycles


def _start(pair: Pair) -> date:
    return pair.installed_on or date.min
