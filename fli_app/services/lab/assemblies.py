"""Converts between a twin-coupon assembly's records and the `LabLog` that the Lab tab works with.

An assembly's name, coupons and readings are the same records that the Bridges tab shows, and are kept in its logbook.
Only the rest, such as its sizes and its load blocks, is stored as a log. Lengths are tip to tip in inches, and loads
are stress ranges in ksi.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.records.bridges import ASSEMBLY, Logbook, Pair, Reading
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, LoadKind, Measurement
from fli_app.records.pair_histories import broken_of, cycles_of, lengths_of, pair_histories_of, standard_pair
from fli_app.services.editing import rules
from fli_app.solver.calibration import LAB_ACCURACY, Calibration, standard_calibration

USUAL_LOAD_RATIO = 0.1  # the load ratio R of the report's tests; it stands where an assembly's own is not logged
_SAME_STRESS = 0.005  # a relative difference; more than an export rounds a stress by
_UNKNOWN_LOAD = LoadBlock(start=0, load=None, ratio=USUAL_LOAD_RATIO)
_BLOCK_START = attrgetter("start")

AppliedStress = tuple[int, float | None]  # a reading's cycles, and the stress range since the reading before


def blank_assembly() -> LabLog:
    """The log of a new assembly of standard coupons, with no name, loads or readings."""
    standard = standard_calibration()
    return LabLog(
        name="",
        kind=LabTestKind.ASSEMBLY,
        width=standard.width,
        yield_strengths=(None, None),
        tip_to_tip=True,
        accuracy=LAB_ACCURACY,
        load=LoadKind.STRESS_RANGE,
        precrack=standard.precrack_stress,
    )


def whole_log(logbook: Logbook, stored: LabLog | None) -> LabLog:
    """Put an assembly's log together from its logbook and from the part that is `stored` as a log, if any is."""
    bridge = logbook.bridge
    log = replace(stored or blank_assembly(), name=bridge.name, notes=bridge.notes, simulated=bridge.simulated)
    histories = pair_histories_of(logbook)
    if not histories:
        return log
    history = histories[0]
    return replace(
        log,
        lot=history.pair.lot,
        accuracy=history.pair.accuracy,
        precrack=history.pair.precrack_stress,
        blocks=blocks_of(_applied_stresses(logbook, history.readings), log.blocks),
        readings=tuple(measurement_of(entry) for entry in history.entries),
    )


def part_to_store(log: LabLog) -> LabLog:
    """The part of an assembly's log that its logbook does not hold."""
    log = replace(log, name="", notes="", simulated=False)
    if not log.readings:
        return log  # there is no pair yet to hold the lot, the accuracy and the pre-crack stress
    return replace(log, lot="", accuracy=None, precrack=None, readings=())


def first_contradiction(logbook: Logbook, stored: LabLog) -> int | None:
    """The cycles of the first reading whose applied stress is not that of the stored blocks, or None.

    Such a reading was changed on the Bridges tab, by an import or on another laptop. Either it or the block may be the
    wrong one.
    """
    histories = pair_histories_of(logbook)
    if not histories:
        return None
    for reading in histories[0].readings:
        block = _block_up_to(stored.blocks, reading.cycles or 1)
        if not (block and block.load and reading.applied_stress):
            continue
        if not math.isclose(block.load, reading.applied_stress, rel_tol=_SAME_STRESS):
            return reading.cycles
    return None


def measurement_of(entry: Pair | Reading) -> Measurement:
    """An installation or a reading as a row of a log. An installation is at 0 cycles."""
    broken = tuple(coupon for coupon, is_broken in enumerate(broken_of(entry)) if is_broken)
    return Measurement(cycles_of(entry) or 0, lengths_of(entry), broken, entry.notes)


def blocks_of(applied: Sequence[AppliedStress], planned: Sequence[LoadBlock] = ()) -> tuple[LoadBlock, ...]:
    """Make load blocks from the stresses that readings record, and from the blocks that were `planned` in the log.

    Where the two disagree, the readings' stress wins. The load ratios come from the plan. If nothing is known of the
    loading, there are no blocks.
    """
    stress_up_to: dict[int, float] = {}
    for cycles, stress in applied:
        if stress is not None:
            stress_up_to.setdefault(cycles, stress)
    reading_cycles = sorted({cycles for cycles, _ in applied})
    planned_starts = [block.start for block in planned]

    blocks: list[LoadBlock] = []
    for start in sorted({0, *reading_cycles[:-1], *planned_starts}):
        planned_block = _block_from(planned, start) or _UNKNOWN_LOAD
        load = planned_block.load
        next_reading = bisect_right(reading_cycles, start)
        if next_reading < len(reading_cycles) and reading_cycles[next_reading] in stress_up_to:
            end = reading_cycles[next_reading]
            # A plan may change the load between two readings. It stands if it ends at the reading's stress.
            last_planned = _block_up_to(planned, end)
            plan_agrees = last_planned is not None and last_planned.load == stress_up_to[end]
            if not (load and plan_agrees):
                load = stress_up_to[end]
        if not blocks or (blocks[-1].load, blocks[-1].ratio) != (load, planned_block.ratio):
            blocks.append(LoadBlock(start, load, planned_block.ratio))
    return () if blocks == [_UNKNOWN_LOAD] else tuple(blocks)


def stress_between(blocks: Sequence[LoadBlock], first_cycles: int, last_cycles: int) -> float | None:
    """The stress between two counts of cycles. It is None unless one known stress held all the way."""
    first_block = bisect_right(blocks, first_cycles, key=_BLOCK_START) - 1
    if first_block < 0:
        return None
    end_block = max(bisect_left(blocks, last_cycles, key=_BLOCK_START), first_block + 1)
    loads = {block.load for block in blocks[first_block:end_block]}
    return loads.pop() if len(loads) == 1 else None


def _block_from(blocks: Sequence[LoadBlock], cycles: int) -> LoadBlock | None:
    """The block that holds just after this count of cycles."""
    started = bisect_right(blocks, cycles, key=_BLOCK_START)
    return blocks[started - 1] if started else None


def _block_up_to(blocks: Sequence[LoadBlock], cycles: int) -> LoadBlock | None:
    """The block that held just before this count of cycles."""
    started = bisect_left(blocks, cycles, key=_BLOCK_START)
    return blocks[started - 1] if started else None


def _applied_stresses(logbook: Logbook, readings: list[Reading]) -> list[AppliedStress]:
    """The stress up to each of the readings. A voided reading still shows how long the stress before it lasted."""
    applied = [(reading.cycles or 0, reading.applied_stress) for reading in readings]
    reading_cycles = [cycles for cycles, _ in applied]
    for reading in logbook.readings:
        if not (reading.voided and reading.applied_stress):
            continue
        after = bisect_left(reading_cycles, reading.cycles or 0)
        between_two_readings = 0 < after < len(readings) and reading_cycles[after] != reading.cycles
        if between_two_readings and readings[after - 1].applied_stress == reading.applied_stress:
            applied.append((reading.cycles or 0, reading.applied_stress))
    return applied


def entries_to_store(log: LabLog, logbook: Logbook, inspector: str, units: Units) -> list[Pair | Reading]:
    """The entries that have to be stored so that the logbook says what the log does.

    The log's first row is the pair, and the others are its readings. A reading whose row has gone is voided.
    """
    histories = pair_histories_of(logbook)
    if not log.readings and not histories:
        return []
    if histories:
        old_pair, old_readings = histories[0]
    else:
        old_pair = standard_pair(logbook.bridge.id, installed_on=None)._replace(assumed=False, inspector=inspector)
        old_readings = []
    pair = _pair_as_logged(old_pair, log)
    calibration = logbook.calibrations[old_pair.calibration_id]
    rules.require_pair(pair, ASSEMBLY, calibration, units)
    entries: list[Pair | Reading] = []
    if not histories or pair != old_pair:
        entries.append(_unconfirmed_if_remeasured(pair, old_pair))

    unmatched = defaultdict(list)  # the stored readings that no row has taken yet, by their cycles
    for reading in old_readings:
        unmatched[reading.cycles].append(reading)
    logged_values = {(row.cycles, row.lengths) for row in log.readings}
    sequence = max((reading.sequence for reading in logbook.readings), default=0)
    step_start = step_end = 0  # rows at one count of cycles share the step that led up to it
    for row in log.readings[1:]:
        if row.cycles != step_end:
            step_start, step_end = step_end, row.cycles
        old_reading = _stored_reading_of(row, unmatched[row.cycles], logged_values)
        if old_reading is None:
            sequence += 1
            old_reading = _blank_reading(old_pair, row.cycles, inspector, sequence)
        else:
            unmatched[row.cycles].remove(old_reading)
        has_pair_accuracy = old_reading.accuracy == old_pair.accuracy
        reading = old_reading._replace(
            al2024=row.lengths[0],
            al6061=row.lengths[1],
            al2024_broken=0 in row.broken,
            al6061_broken=1 in row.broken,
            accuracy=pair.accuracy if has_pair_accuracy else old_reading.accuracy,
            applied_stress=stress_between(log.blocks, step_start, step_end),
            notes=row.note,
        )
        if reading != old_reading:
            _require_reading(reading, calibration, units)
            entries.append(_unconfirmed_if_remeasured(reading, old_reading))

    for gone in unmatched.values():
        entries += [reading._replace(voided=True) for reading in gone]
    return entries


def _pair_as_logged(pair: Pair, log: LabLog) -> Pair:
    """The pair with the log's first row and its details. Refuses a log that lacks what a pair needs."""
    start = log.readings[0] if log.readings else None
    if start is None or start.cycles or None in start.lengths or start.broken:
        raise FliError("An assembly starts with a row of 0 cycles that has both crack lengths.")
    if log.precrack is None or log.accuracy is None:
        missing = "pre-crack stress" if log.accuracy else "accuracy"
        raise FliError(f"The {missing} is empty. An assembly needs it.")
    al2024, al6061 = start.lengths
    return pair._replace(
        al2024=al2024 or 0.0,
        al6061=al6061 or 0.0,
        precrack_stress=log.precrack,
        accuracy=log.accuracy,
        lot=log.lot,
        notes=start.note,
    )


def _stored_reading_of(
    row: Measurement, candidates: list[Reading], logged_values: set[tuple[int, tuple[float | None, ...]]]
) -> Reading | None:
    """Which of the stored readings at a row's cycles that row stands for, if any.

    It is one with the same lengths. Failing that, the row corrects one whose lengths no row of the log has any more.
    """
    for reading in candidates:
        if lengths_of(reading) == row.lengths:
            return reading
    for reading in candidates:
        if (reading.cycles or 0, lengths_of(reading)) not in logged_values:
            return reading
    return None


def _blank_reading(pair: Pair, cycles: int, inspector: str, sequence: int) -> Reading:
    return Reading(
        pair_id=pair.id,
        taken_on=None,
        al2024=None,
        al6061=None,
        cycles=cycles,
        accuracy=pair.accuracy,
        inspector=inspector,
        sequence=sequence,
    )


def _require_reading(reading: Reading, calibration: Calibration, units: Units) -> None:
    """Refuse an impossible reading, and say which row it is."""
    try:
        rules.require_reading(reading, ASSEMBLY, calibration, units)
    except FliError as error:
        raise FliError(f"At {reading.cycles:,} cycles: {error}") from None


def _unconfirmed_if_remeasured(entry: Pair | Reading, old_entry: Pair | Reading) -> Pair | Reading:
    """Drop an entry's confirmations if its measurement has changed: they hold only for what was checked."""
    new = measurement_of(entry)
    old = measurement_of(old_entry)
    if (new.cycles, new.lengths, new.broken) == (old.cycles, old.lengths, old.broken):
        return entry
    return entry._replace(confirmed="")
