"""The cracks, the damage and the overloads of a bridge, and which are still open. Lengths are in inches.

Where two laptops disagree about an inspection, every version of it counts.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from fli_app.records.bridges import Logbook, LoggedTraffic
from fli_app.records.decision_notes import traffic_not_noted
from fli_app.records.upkeep import DECISIONS_ON_WORK, Decision, Finding, Inspection
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.decisions import BridgeDecisions, versions_of


class FoundCrack(NamedTuple):
    """One crack on a bridge, with each inspection that measured it, oldest first."""

    inspections: tuple[Inspection, ...]

    @property
    def first(self) -> Inspection:
        return self.inspections[0]

    @property
    def latest(self) -> Inspection:
        return self.inspections[-1]

    @property
    def id(self) -> str:
        """The id that a further measurement of this crack names, as the inspection that it `follows`."""
        return self.first.follows or self.first.id

    @property
    def inspection_ids(self) -> set[str]:
        return {self.id, *(inspection.id for inspection in self.inspections)}

    @property
    def length(self) -> float:
        """Its longest measurement, since a crack does not shrink."""
        return max(inspection.crack_length or 0 for inspection in self.inspections)

    def measured_on(self, today: date) -> date | None:
        """Give the day of its last measurement. A disputed date counts as its earliest, and a future one not at all."""
        earliest_by_id: dict[str, date] = {}
        for inspection in self.inspections:
            earliest_by_id.setdefault(inspection.id, inspection.inspected_on)
        past_days = [day for day in earliest_by_id.values() if day <= today]
        return max(past_days, default=None)


def found_cracks(logbook: Logbook) -> list[FoundCrack]:
    """List every crack that has been found on a bridge, in the order in which they were found."""
    inspections_by_crack = defaultdict(list)
    for inspection in _inspections(logbook):
        if inspection.finding == Finding.CRACK:
            inspections_by_crack[inspection.follows or inspection.id].append(inspection)
    return [FoundCrack(tuple(inspections)) for inspections in inspections_by_crack.values()]


def open_cracks(logbook: Logbook, decisions: BridgeDecisions) -> list[FoundCrack]:
    """List the cracks that no repair or replacement has removed since they were last seen."""

    def is_removed_by(crack: FoundCrack, work: Decision) -> bool:
        """A measurement on the day of the work may have come after it, unless the work names it."""
        named_ids = set(work.findings.split())
        done_on = work.done_on or date.min
        return not crack.inspection_ids.isdisjoint(named_ids) and all(
            inspection.inspected_on < done_on or (inspection.inspected_on == done_on and inspection.id in named_ids)
            for inspection in crack.inspections
        )

    work_done = decisions.work_done
    return [crack for crack in found_cracks(logbook) if not any(is_removed_by(crack, work) for work in work_done)]


def unanswered_findings(logbook: Logbook, decisions: BridgeDecisions, life: float) -> list[Inspection]:
    """List the loose coupons and the other damage that no decision deals with, as they are recorded now.

    Ordered work deals with a finding for good, and a decision on use only for as long as it is in force.
    """
    notes = {note for work in decisions.trusted if work.kind in DECISIONS_ON_WORK for note in work.findings.split()}
    if decisions.use_is_decided(life):
        notes |= {note for decision in decisions.on_use for note in decision.findings.split()}
    unanswered = {}
    for inspection in _inspections(logbook):
        is_answered = notes.issuperset(inspection.revision.split())
        if inspection.finding not in (Finding.NOTHING, Finding.CRACK) and not is_answered:
            unanswered[inspection.id] = inspection
    return list(unanswered.values())


def unanswered_overloads(logbook: Logbook, decisions: BridgeDecisions) -> list[LoggedTraffic]:
    """List the traffic above the load class that no engineer has known of in deciding on the bridge's use."""
    model = logbook.model
    unknown = traffic_not_noted(traffic_log.counted_entries(logbook.traffic), decisions.known_to_decisions_on_use)
    return [traffic for traffic in unknown if traffic_log.is_heavier_than(traffic, model.load_class, model)]


def _inspections(logbook: Logbook) -> list[Inspection]:
    versions = versions_of(logbook.inspections, logbook)
    return sorted(versions, key=lambda one: (one.inspected_on, bool(one.follows), one.crack_length or 0, one.id))
