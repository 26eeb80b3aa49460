"""Loads logbooks, and makes them fit to assess. Nothing that is changed here is stored.

A merge of two laptops' records can leave a reading on the wrong pair, or two versions of one record. Here each reading
goes to the pair of its date, and each conflict to the side that gives the highest figure. A logbook that was only ever
kept on one laptop passes through unchanged.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.records.bridges import Bridge, BridgeType, Conflict, Logbook, Reading
from fli_app.records.pair_histories import (
    PairHistory,
    installation_order,
    lengths_of,
    pair_histories_of,
    pair_of_reading,
    pairs_installed_on,
    voided_empty_pairs,
    with_entries,
)
from fli_app.records.upkeep import UPKEEP_KINDS
from fli_app.services.assessment.decisions import BridgeDecisions
from fli_app.services.assessment.evaluation import Evaluation, evaluate_each
from fli_app.store.transaction import Transaction

BRIDGES_PER_CHUNK = 200  # bridges at a time: this bounds the memory, and how long a writer waits
_CONFLICTS_TRIED = 12  # of one bridge; any more are old readings, which count by their longer cracks
_HIGH_END_WEIGHT = 1e-5  # small, so that the band's high end only breaks a tie between estimates
_SAME_SEVERITY = 1e-9  # a side must be worse than an earlier one by more than this to replace it


def load_logbooks(store: Transaction, bridge_ids: Sequence[str]) -> list[Logbook]:
    """Read these bridges' logbooks, ready to assess."""
    logbooks = [_with_rival_decisions(_with_pair_conflicts(logbook)) for logbook in store.logbooks(bridge_ids)]
    if any(logbook.conflicts for logbook in logbooks):
        types = {bridge_type.id: bridge_type for bridge_type in store.bridge_types()}
        logbooks = _with_worst_sides(logbooks, types)
    return [with_readings_on_their_pairs(logbook) for logbook in logbooks]


def _with_rival_decisions(logbook: Logbook) -> Logbook:
    """Add a conflict for any two decisions on the bridge's use that were made without knowing of each other."""
    if len(logbook.decisions) < 2:
        return logbook
    rivals = BridgeDecisions(logbook, today=date.max).rivals()
    return logbook._replace(conflicts=(*logbook.conflicts, *rivals))


def _with_pair_conflicts(logbook: Logbook) -> Logbook:
    """Add the conflicts that show only when a bridge's pairs are looked at together."""
    if len(logbook.pairs) < 2:
        return logbook
    logbook = _with_same_day_conflicts(logbook)
    return _with_voided_pair_conflicts(logbook)


def _with_same_day_conflicts(logbook: Logbook) -> Logbook:
    """Add a conflict for any two pairs that were installed on one day."""
    by_day = defaultdict(list)
    for pair in sorted(logbook.pairs, key=lambda pair: pair.id):
        if not (pair.voided or pair.assumed):
            by_day[pair.installed_on].append(pair)
    known = set(logbook.conflicts)
    found = [Conflict(sides) for same_day in by_day.values() for sides in combinations(same_day, 2)]
    added = [conflict for conflict in found if conflict not in known]
    return logbook._replace(conflicts=(*logbook.conflicts, *added))


def _with_voided_pair_conflicts(logbook: Logbook) -> Logbook:
    """Add a conflict for a pair that one laptop voided while another went on reading it.

    Otherwise its readings would go to the pair before, and hide that pair's life.
    """
    disputed_ids = {conflict.sides[0].id for conflict in logbook.conflicts}
    voided = [pair for pair in logbook.pairs if pair.voided and not pair.assumed and pair.id not in disputed_ids]
    if not voided:
        return logbook
    days_read = defaultdict(list)
    for reading in logbook.readings:
        if not reading.voided:
            days_read[reading.pair_id].append(reading.taken_on)

    histories = pair_histories_of(logbook)
    added = []
    for pair in voided:
        place = bisect_left(histories, installation_order(pair), key=lambda history: installation_order(history.pair))
        if place == 0:
            continue  # there is no pair before it
        restored = pair._replace(voided=False)
        with_neighbours = [histories[place - 1], PairHistory(restored, []), *histories[place : place + 1]]
        if any(pairs_installed_on(with_neighbours, day)[-1].pair == restored for day in days_read[pair.id]):
            added.append(Conflict((restored, pair)))
    return logbook._replace(conflicts=(*logbook.conflicts, *added))


def with_readings_on_their_pairs(logbook: Logbook) -> Logbook:
    """The logbook with each reading on the pair that was installed at its date.

    One laptop may have recorded readings on a pair that another had replaced, redated or voided.
    """
    pairs = logbook.pairs
    if not pairs or (len(pairs) == 1 and not pairs[0].voided and not pairs[0].assumed):
        return logbook
    readings = [reading for reading in logbook.readings if not reading.voided]
    logbook = _with_needed_pairs_restored(logbook, readings)

    histories = pair_histories_of(logbook)
    moved = []
    for reading in readings:
        installed = pairs_installed_on(histories, reading.taken_on)
        if all(history.pair.id != reading.pair_id for history in installed):
            moved.append(reading._replace(pair_id=pair_of_reading(histories, reading).id))
    if moved:
        logbook = with_entries(logbook, moved)

    assumed_without_readings = voided_empty_pairs(logbook)
    if assumed_without_readings:
        logbook = with_entries(logbook, assumed_without_readings)
    return logbook


def _with_needed_pairs_restored(logbook: Logbook, readings: list[Reading]) -> Logbook:
    """Restore each voided pair that, with a reading of it, is older than every pair that is not voided."""
    installations = [pair.installed_on or date.min for pair in logbook.pairs if not pair.voided]
    first_installed = min(installations, default=date.max)
    needed_ids = {reading.pair_id for reading in readings if (reading.taken_on or date.min) < first_installed}
    restored = [
        pair._replace(voided=False)
        for pair in logbook.pairs
        if pair.voided and pair.id in needed_ids and (pair.installed_on or date.min) < first_installed
    ]
    return with_entries(logbook, restored) if restored else logbook


def _with_worst_sides(logbooks: list[Logbook], types: dict[str, BridgeType]) -> list[Logbook]:
    """Of each conflict's sides, use the one that gives the highest figure, and put it first.

    Each round tries every side of one conflict of each bridge, so that all the bridges go through the solver together.
    """
    logbooks = [_with_likely_worst_sides(logbook, types) if logbook.conflicts else logbook for logbook in logbooks]
    for conflict_index in range(_CONFLICTS_TRIED):
        trials = []
        for index, logbook in enumerate(logbooks):
            if conflict_index >= len(logbook.conflicts):
                continue
            conflict = logbook.conflicts[conflict_index]
            if _has_side_to_choose(conflict):
                trials += [(index, _with_sides(logbook, {conflict_index: side}, types)) for side in conflict.sides]

        severities = evaluate_each([with_readings_on_their_pairs(trial) for _, trial in trials], _severities)
        highest: dict[int, float] = {}
        for (index, trial), severity in zip(trials, severities, strict=True):
            if severity > highest.get(index, -1) + _SAME_SEVERITY:
                highest[index] = severity
                logbooks[index] = trial
    return logbooks


def _has_side_to_choose(conflict: Conflict) -> bool:
    """Of two records that may be one, both count. So does every version of an inspection or a decision."""
    return not conflict.of_two_records and not isinstance(conflict.sides[0], UPKEEP_KINDS)


def _severities(evaluation: Evaluation) -> FloatArray:
    """A number for each logbook that is higher where its figure is worse.

    The estimate of the life decides. Where it is the same, as with two weights for one vehicle, the band's high end
    does.
    """
    life = evaluation.whole_life.life
    return np.nan_to_num(life.estimate + _HIGH_END_WEIGHT * life.high)


def _with_likely_worst_sides(logbook: Logbook, types: dict[str, BridgeType]) -> Logbook:
    """Order the conflicts by how much they can matter, and choose their sides by a rule of thumb."""
    conflicts = tuple(sorted(logbook.conflicts, key=_importance, reverse=True))
    sides = {
        conflict_index: max(conflict.sides, key=_likely_severity)
        for conflict_index, conflict in enumerate(conflicts)
        if _has_side_to_choose(conflict)
    }
    return _with_sides(logbook._replace(conflicts=conflicts), sides, types)


class _Importance(NamedTuple):
    """A key that sorts conflicts by how much they can matter. A later reading matters more than an earlier one."""

    has_side_to_choose: bool
    is_not_of_a_reading: bool
    day: int = 0
    cycles: int = 0


def _importance(conflict: Conflict) -> _Importance:
    has_side_to_choose = _has_side_to_choose(conflict)
    side = conflict.sides[0]
    if not isinstance(side, Reading):
        return _Importance(has_side_to_choose, is_not_of_a_reading=True)
    day = (side.taken_on or date.min).toordinal()
    return _Importance(has_side_to_choose, is_not_of_a_reading=False, day=day, cycles=side.cycles or 0)


def _likely_severity(side: Any) -> tuple[bool, float]:
    """A key that is highest for a side that is not voided, and then for the reading with the longer cracks."""
    total_length = 0.0
    if isinstance(side, Reading):
        total_length = sum(tip_to_tip for tip_to_tip in lengths_of(side) if tip_to_tip)
    return not side.voided, total_length


def _with_sides(logbook: Logbook, sides: dict[int, Any], types: dict[str, BridgeType]) -> Logbook:
    """The logbook with these sides in use, each first among its conflict's sides. A key is a conflict's index."""
    conflicts = list(logbook.conflicts)
    entries = []
    for conflict_index, side in sides.items():
        other_sides = [other for other in conflicts[conflict_index].sides if other != side]
        conflicts[conflict_index] = Conflict((side, *other_sides))
        if isinstance(side, BridgeType):
            if side.id == logbook.bridge.type_id:
                logbook = logbook._replace(bridge_type=side)
        elif isinstance(side, Bridge):
            bridge_type = logbook.bridge_type if side.type_id == logbook.bridge_type.id else types[side.type_id]
            logbook = logbook._replace(bridge=side, bridge_type=bridge_type)
        else:
            entries.append(side)
    return with_entries(logbook._replace(conflicts=tuple(conflicts)), entries)
