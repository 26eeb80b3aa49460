"""A twin-coupon assembly as a test's log.

Its name, coupons and readings are the same records that the Bridges tab shows. Only the rest is stored as a log.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.records.bridges import ASSEMBLY, Logbook, Pair, Reading
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, LoadKind, Measurement
from fli_app.records.pair_histories import broken_of, lengths_of, pair_histories_of, standard_pair
from fli_app.services.editing import rules
from fli_app.solver.calibration import LAB_ACCURACY, standard_calibration

USUAL_RATIO = 0.1  # of the report's tests; it stands where an assembly's own is not logged
_SAME_STRESS = 0.005  # more than an export rounds it by
_START = attrgetter("start")


def blank_assembly() -> LabLog:
    standard = standard_calibration()
    return LabLog(
        "",
        LabTestKind.ASSEMBLY,
        width=standard.width,
        yield_strengths=(None, None),
        tip_to_tip=True,
        accuracy=LAB_ACCURACY,
        load=LoadKind.STRESS_RANGE,
        precrack=standard.precrack_stress,
    )


def log_of(book: Logbook, stored: LabLog | None) -> LabLog:
    bridge, mounts = book.bridge, pair_histories_of(book)
    log = replace(stored or blank_assembly(), name=bridge.name, notes=bridge.notes, simulated=bridge.simulated)
    if not mounts:
        return log
    pair, readings = mounts[0]
    return replace(
        log,
        lot=pair.lot,
        accuracy=pair.accuracy,
        precrack=pair.precrack_stress,
        blocks=blocks_of(_applied(book, readings), log.blocks),
        readings=tuple(map(measurement_of, mounts[0].entries)),
    )


def contradiction(book: Logbook, stored: LabLog) -> int | None:
    """The cycles of the first reading whose applied stress is not that of the stored blocks.

    It was changed on the Bridges tab, by an import or on another laptop, and either may be the wrong one.
    """
    readings = [reading for mount in pair_histories_of(book)[:1] for reading in mount.readings]
    for reading in readings:
        index = bisect_left(stored.blocks, reading.cycles or 1, key=_START) - 1
        planned = stored.blocks[index].load if index >= 0 else None
        if (
            planned
            and reading.applied_stress
            and not math.isclose(planned, reading.applied_stress, rel_tol=_SAME_STRESS)
        ):
            return reading.cycles
    return None


def remainder(log: LabLog) -> LabLog:
    """What an assembly's own records do not hold."""
    log = replace(log, name="", notes="", simulated=False)
    return replace(log, lot="", accuracy=None, precrack=None, readings=()) if log.readings else log


def blocks_of(applied: Sequence[tuple[int, float | None]], planned: Sequence[LoadBlock] = ()) -> tuple[LoadBlock, ...]:
    """`applied` has each reading's cycles, and the stress up to it. Where they disagree, that goes before the plan."""
    known = {cycles: stress for cycles, stress in applied[::-1] if stress is not None}
    ends = sorted({cycles for cycles, _ in applied})
    found = []
    for start in sorted({0, *ends[:-1], *map(_START, planned)}):
        index, end = bisect_right(planned, start, key=_START), bisect_right(ends, start)
        _, load, ratio = planned[index - 1] if index else LoadBlock(0, None, USUAL_RATIO)
        if end < len(ends) and ends[end] in known:
            last = bisect_left(planned, ends[end], key=_START)
            if not (load and last and planned[last - 1].load == known[ends[end]]):
                load = known[ends[end]]
        found.append(LoadBlock(start, load, ratio))
    blocks = tuple(next(same) for _, same in groupby(found, lambda block: block[1:]))
    return () if blocks == (LoadBlock(0, None, USUAL_RATIO),) else blocks


def entries_for(log: LabLog, book: Logbook, inspector: str, units: Units) -> list[Pair | Reading]:
    """What has to be stored so that the logbook says what the log does. A row that has gone is voided."""
    mounts = pair_histories_of(book)
    if not log.readings and not mounts:
        return []
    if not log.readings or log.readings[0].cycles or None in log.readings[0].lengths or log.readings[0].broken:
        raise FliError("An assembly starts with a row of 0 cycles that has both crack lengths.")
    if log.precrack is None or log.accuracy is None:
        raise FliError(f"The {'pre-crack stress' if log.accuracy else 'accuracy'} is empty. An assembly needs it.")
    new = standard_pair(book.bridge.id, None)._replace(assumed=False, inspector=inspector)
    old, old_readings = mounts[0] if mounts else (new, [])
    start, calibration = log.readings[0], book.calibrations[old.calibration_id]
    first, second = (length or 0.0 for length in start.lengths)
    pair = old._replace(
        al2024=first, al6061=second, precrack_stress=log.precrack, accuracy=log.accuracy, lot=log.lot, notes=start.note
    )
    rules.require_pair(pair, ASSEMBLY, calibration, units)
    entries: list[Pair | Reading] = [] if mounts and pair == old else [_unconfirmed(pair, old)]
    stored = defaultdict(list)
    for reading in old_readings:
        stored[reading.cycles].append(reading)
    sequence, before = max((reading.sequence for reading in book.readings), default=0), (0, 0)
    typed = {row[:2] for row in log.readings}
    for row in log.readings[1:]:
        before = before if row.cycles == before[1] else (before[1], row.cycles)
        blank = Reading(pair.id, None, None, None, row.cycles, old.accuracy, inspector=inspector)
        rivals = stored[row.cycles]
        same = [r for r in rivals if lengths_of(r) == row.lengths] or [
            r for r in rivals if measurement_of(r)[:2] not in typed
        ]
        was = rivals.pop(rivals.index(same[0])) if same else blank._replace(sequence=(sequence := sequence + 1))
        now = was._replace(
            al2024=row.lengths[0],
            al6061=row.lengths[1],
            al2024_broken=0 in row.broken,
            al6061_broken=1 in row.broken,
            accuracy=log.accuracy if was.accuracy == old.accuracy else was.accuracy,
            applied_stress=stress_between(log.blocks, *before),
            notes=row.note,
        )
        if now != was:
            try:
                rules.require_reading(now, ASSEMBLY, calibration, units)
            except FliError as error:
                raise FliError(f"At {row.cycles:,} cycles: {error}") from None
            entries.append(_unconfirmed(now, was))
    return entries + [reading._replace(voided=True) for left in stored.values() for reading in left]


def _applied(book: Logbook, readings: list[Reading]) -> list[tuple[int, float | None]]:
    """A voided reading still shows how long the stress of the one before it lasted."""
    found = [(reading.cycles or 0, reading.applied_stress) for reading in readings]
    counts = [cycles for cycles, _ in found]
    for voided in (reading for reading in book.readings if reading.voided and reading.applied_stress):
        index = bisect_left(counts, voided.cycles or 0)
        if 0 < index < len(counts) and counts[index] != voided.cycles and found[index - 1][1] == voided.applied_stress:
            found.append((voided.cycles or 0, voided.applied_stress))
    return found


def _unconfirmed(now: Pair | Reading, was: Pair | Reading) -> Pair | Reading:
    """A confirmation holds for the lengths that were checked."""
    return now if measurement_of(now)[:3] == measurement_of(was)[:3] else now._replace(confirmed="")


def measurement_of(entry: Pair | Reading) -> Measurement:
    broken = tuple(index for index, is_broken in enumerate(broken_of(entry)) if is_broken)
    return Measurement(getattr(entry, "cycles", 0) or 0, lengths_of(entry), broken, entry.notes)


def stress_between(blocks: Sequence[LoadBlock], first: int, last: int) -> float | None:
    """None unless one stress held all the way."""
    start = bisect_right(blocks, first, key=_START) - 1
    loads = {block.load for block in blocks[start : max(bisect_left(blocks, last, key=_START), start + 1)]}
    return loads.pop() if start >= 0 and len(loads) == 1 else None
