"""What inspections have found on a bridge, and which of it is still open. Lengths are in inches.

Where two laptops disagree about an inspection, every version of it counts.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from fli_app.records.bridges import Logbook
from fli_app.records.upkeep import Finding, Inspection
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

    def measured_on(self, today: date) -> date:
        """Give the day of its last measurement. Neither a disputed date nor one in the future makes that later."""
        earliest_by_id: dict[str, date] = {}
        for inspection in self.inspections:
            earliest_by_id.setdefault(inspection.id, inspection.inspected_on)
        past_days = [day for day in earliest_by_id.values() if day <= today]
        return max(past_days, default=today)


def found_cracks(logbook: Logbook) -> list[FoundCrack]:
    """List every crack that has been found on a bridge, in the order in which they were found."""
    inspections_by_crack = defaultdict(list)
    for inspection in _inspections(logbook):
        if inspection.finding == Finding.CRACK:
            inspections_by_crack[inspection.follows or inspection.id].append(inspection)
    return [FoundCrack(tuple(inspections)) for inspections in inspections_by_crack.values()]


def open_cracks(logbook: Logbook, decisions: BridgeDecisions) -> list[FoundCrack]:
    """List the cracks that no repair or replacement has removed since they were last seen."""

    def is_removed(crack: FoundCrack) -> bool:
        for work in decisions.work_done:
            is_about_it = not crack.inspection_ids.isdisjoint(work.findings.split())
            if is_about_it and work.done_on and work.done_on >= crack.latest.inspected_on:
                return True
        return False

    return [crack for crack in found_cracks(logbook) if not is_removed(crack)]


def unanswered_findings(logbook: Logbook, decisions: BridgeDecisions) -> list[Inspection]:
    """List the loose coupons and the other damage that no engineer's decision deals with."""
    answered_ids = {finding_id for decision in decisions.trusted for finding_id in decision.findings.split()}
    unanswered = {}
    for inspection in _inspections(logbook):
        if inspection.finding not in (Finding.NOTHING, Finding.CRACK) and inspection.id not in answered_ids:
            unanswered[inspection.id] = inspection
    return list(unanswered.values())


def _inspections(logbook: Logbook) -> list[Inspection]:
    versions = versions_of(logbook.inspections, logbook)
    return sorted(versions, key=lambda one: (one.inspected_on, bool(one.follows), one.crack_length or 0, one.id))
