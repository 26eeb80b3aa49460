"""Which of a bridge's decisions count, and for what. Nothing here depends on the order in which laptops were merged.

A decision that two laptops have changed in different ways is *disputed*. Until that is settled, each of its versions
counts for what it forbids, and none for what it allows. The same goes for a decision that is dated in the future.
"""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from fli_app.common.text import name_key
from fli_app.records.bridges import Conflict, Logbook
from fli_app.records.decision_notes import id_in, note_of_decision, terms_of
from fli_app.records.upkeep import DECISIONS_ON_USE, DECISIONS_ON_WORK, Decision, DecisionKind
from fli_app.services.assessment import traffic_log
from fli_app.solver.damage import reaches


class Storage(NamedTuple):
    """A time in which a bridge was not used. It has no `end` while it lasts."""

    decision: Decision
    end: date | None


def versions_of(records: Iterable[Any], logbook: Logbook) -> list[Any]:
    """List these records, with every version of those that are disputed, and without what is voided."""
    sides_by_id = _sides_by_id(logbook)
    versions = [version for record in records for version in sides_by_id.get(record.id, (record,))]
    return [version for version in versions if not version.voided]


def disputed_ids(logbook: Logbook) -> set[str]:
    """Find the records of a logbook that two laptops have changed in different ways."""
    return set(_sides_by_id(logbook))


def has_lapsed(decision: Decision, life: float) -> bool:
    """Tell whether this estimate of the life used is worse than a decision allowed for."""
    return decision.allowed_life is not None and reaches(life, decision.allowed_life)


def days_in(storage: Iterable[Storage], start: date, end: date) -> int:
    """Count the days from `start` to `end` that were spent in storage. A day in two such times counts once."""
    days = 0
    counted_to = start
    for stored in sorted(storage, key=lambda stored: stored.decision.decided_on):
        first = max(stored.decision.decided_on, counted_to)
        last = min(stored.end or end, end)
        if last > first:
            days += (last - first).days
            counted_to = last
    return days


class BridgeDecisions:
    """The decisions on one bridge, as of `today`. Each list is in the order of the decisions' dates."""

    def __init__(self, logbook: Logbook, today: date) -> None:
        self._logbook = logbook
        self._today = today
        self._disputed_ids = disputed_ids(logbook)
        self.all: list[Decision] = sorted(versions_of(logbook.decisions, logbook), key=_order)
        self.trusted = [decision for decision in self.all if self._is_trusted(decision)]  # these may allow things

    @cached_property
    def on_use(self) -> list[Decision]:
        """The decisions on use that no other has replaced. There are several only if laptops did not know of each."""
        replaced = self._notes_of_replaced(self.trusted)
        on_use = [decision for decision in self.all if decision.kind in DECISIONS_ON_USE]
        return [decision for decision in on_use if note_of_decision(decision) not in replaced]

    @property
    def work_to_do(self) -> list[Decision]:
        """The repairs and replacements that were ordered, and are not known to be done."""
        ordered = [decision for decision in self.all if decision.kind in DECISIONS_ON_WORK]
        return [decision for decision in ordered if not self._is_done(decision)]

    @property
    def work_done(self) -> list[Decision]:
        return [decision for decision in self.all if decision.kind in DECISIONS_ON_WORK and self._is_done(decision)]

    @property
    def part_replacements(self) -> dict[int, date]:
        """When the part at each critical location was last replaced, by the location's index in the life model."""
        replacements = [decision for decision in self.work_done if decision.kind == DecisionKind.REPLACE_PART]
        if not replacements:
            return {}
        locations = self._logbook.model.locations
        index_by_name = {name_key(location.name): index for index, location in enumerate(locations, start=1)}
        dates: dict[int, date] = {}
        for decision in replacements:
            index = index_by_name.get(name_key(decision.location))
            if index and decision.done_on:
                dates[index] = max(decision.done_on, dates.get(index, date.min))
        return dates

    @cached_property
    def storage(self) -> list[Storage]:
        """The times in storage, unchecked against the coupons.

        Each ends when it is said to, when it runs out, or with the first logged crossing.
        """
        times = []
        for decision in self.trusted:
            if decision.kind != DecisionKind.STORE:
                continue
            ends = [day for day in (decision.done_on, decision.valid_until) if day and day <= self._today]
            for traffic in traffic_log.counted_entries(self._logbook.traffic):
                if decision.decided_on < traffic.ended_on:
                    ends.append(traffic.ended_on)
            times.append(Storage(decision, min(ends, default=None)))
        return times

    def has_run_out(self, decision: Decision) -> bool:
        return decision.valid_until is not None and decision.valid_until < self._today

    def allowed_life(self, life: float) -> float | None:
        """Give the life up to which engineers have allowed the bridge to be used, if they all still allow it."""
        limits = [decision.allowed_life for decision in self.on_use if decision.allowed_life is not None]
        return min(limits) if self.use_is_decided(life) and len(limits) == len(self.on_use) else None

    def use_is_decided(self, life: float) -> bool:
        """Tell whether a decision on use stands, and none of those that do has run out, has lapsed or is disputed."""
        return bool(self.on_use) and all(
            self._is_trusted(decision) and not self.has_run_out(decision) and not has_lapsed(decision, life)
            for decision in self.on_use
        )

    @cached_property
    def known_to_decisions_on_use(self) -> set[str]:
        """The notes of all that the decisions on use have known of, earlier ones too."""
        on_use = [decision for decision in self.trusted if decision.kind in DECISIONS_ON_USE]
        return {note for decision in on_use for note in decision.findings.split()}

    @property
    def restricted_tons(self) -> float | None:
        """The lowest weight to which the bridge is surely restricted."""
        limits = [decision.vehicle_tons for decision in self.on_use if self._is_trusted(decision)]
        return min((tons for tons in limits if tons), default=None)

    def rivals(self) -> list[Conflict]:
        """Make a conflict of each two decisions on use that both stand and say different things."""
        if any(decision.id in self._disputed_ids for decision in self._logbook.decisions):
            return []  # a disputed decision replaces none, so the one before it would seem to be its rival
        return [Conflict(two) for two in combinations(self.on_use, 2) if terms_of(two[0]) != terms_of(two[1])]

    def _is_trusted(self, decision: Decision) -> bool:
        return decision.id not in self._disputed_ids and decision.decided_on <= self._today

    def _is_done(self, decision: Decision) -> bool:
        return self._is_trusted(decision) and decision.done_on is not None and decision.done_on <= self._today

    def _notes_of_replaced(self, decisions: list[Decision]) -> set[str]:
        """Collect the notes of the decisions that these replace, and of all that those had replaced in their turn."""
        by_id = {decision.id: decision for decision in self._logbook.decisions}
        waiting = [note for decision in decisions for note in decision.replaces.split()]
        notes = set()
        while waiting:
            note = waiting.pop()
            if note not in notes and id_in(note) in by_id:
                notes.add(note)
                waiting += by_id[id_in(note)].replaces.split()
        return notes


def _sides_by_id(logbook: Logbook) -> dict[str, tuple[Any, ...]]:
    return {conflict.sides[0].id: conflict.sides for conflict in logbook.conflicts if not conflict.of_two_records}


def _order(decision: Decision) -> tuple[date, str, str]:
    return decision.decided_on, decision.id, repr(decision)
