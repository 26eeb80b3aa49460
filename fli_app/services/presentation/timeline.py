"""All that has happened to a bridge, in one list: its readings, traffic, inspections, crack studies and decisions."""

from datetime import date
from typing import Any, NamedTuple

from fli_app.common.formatting import date_text
from fli_app.common.units import Units
from fli_app.records.bridges import LoggedTraffic, Pair, Reading, Service
from fli_app.records.pair_histories import date_of
from fli_app.records.upkeep import DECISIONS_ON_USE, CrackStudy, Decision, DecisionKind, Finding, Inspection
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.crack_verdicts import CrackState
from fli_app.services.assessment.decisions import BridgeDecisions, disputed_ids, has_lapsed
from fli_app.services.assessment.findings import unanswered_findings
from fli_app.services.assessment.life_history import LifePoint
from fli_app.services.presentation import upkeep_wording, wording

COLUMNS = ("Date", "Event", "State", "By", "What")
# In the order in which they follow one another within a day.
_EVENT_NAMES = {
    Service: "Service",
    LoggedTraffic: "Traffic",
    Reading: "Reading",
    Pair: "Coupons fitted",
    Inspection: "Inspection",
    CrackStudy: "Crack study",
    Decision: "Decision",
}
_PLACE_IN_DAY = {kind: place for place, kind in enumerate(_EVENT_NAMES)}


class Event(NamedTuple):
    """One line of a bridge's timeline."""

    record: Any
    day: date | None  # None for earlier service, and for coupons whose installation was not recorded
    author: str
    text: str
    state: str = ""  # how it stands today
    is_open: bool = False  # someone has to act on it, or to keep to it

    @property
    def name(self) -> str:
        return _EVENT_NAMES[type(self.record)]

    @property
    def cells(self) -> tuple[str, ...]:
        """Its texts under the `COLUMNS`."""
        return date_text(self.day) if self.day else "Earlier", self.name, self.state, self.author, self.text


def timeline(detail: BridgeDetail, units: Units) -> list[Event]:
    """List a bridge's events, the latest first. Voided inspections and decisions stay, and voided entries do not."""
    logbook = detail.logbook
    events = [_measurement_event(point, units) for point in detail.points]
    for service in logbook.service:
        if not service.voided:
            events.append(_unmeasured_event(service, wording.service_text(service, units)))
    for traffic in logbook.traffic:
        if not traffic.voided:
            events.append(_unmeasured_event(traffic, wording.traffic_text(traffic, units)))
    return _latest_first([*events, *upkeep_events(detail, units)])


def upkeep_events(detail: BridgeDetail, units: Units) -> list[Event]:
    """List only the inspections, crack studies and decisions, the latest first."""
    states = _States(detail)
    events = []
    for record in detail.logbook.upkeep:
        if isinstance(record, Inspection):
            day = record.inspected_on
        else:
            day = record.studied_on if isinstance(record, CrackStudy) else record.decided_on
        text = upkeep_wording.upkeep_text(record, units)
        events.append(Event(record, day, upkeep_wording.author_of(record), text, *states.of(record)))
    return _latest_first(events)


def _latest_first(events: list[Event]) -> list[Event]:
    def order(event: Event) -> tuple[date, int, bool]:
        return event.day or date.min, _PLACE_IN_DAY[type(event.record)], event.is_open

    return sorted(events, key=order)[::-1]


def _measurement_event(point: LifePoint, units: Units) -> Event:
    record = point.record
    al2024, al6061 = wording.length_texts(record, units.length.text)
    parts = [f"2024-T3 {al2024}, 6061-T6 {al6061}"]
    if isinstance(record, Reading):
        parts.append(f"life used {wording.point_life(point)}")
    elif record.lot:
        parts.append(f"lot {record.lot}")
    return Event(record, date_of(record), record.inspector, "; ".join(filter(None, [*parts, record.notes])))


def _unmeasured_event(record: Service | LoggedTraffic, amount: str) -> Event:
    return Event(record, record.ended_on, author="", text="; ".join(filter(None, [amount, record.notes])))


class _State(NamedTuple):
    text: str
    is_open: bool = False


class _States:
    """Says how each inspection, study and decision of one bridge stands today."""

    def __init__(self, detail: BridgeDetail) -> None:
        assessment = detail.assessment
        self._decisions = BridgeDecisions(detail.logbook, assessment.today)
        self._life = assessment.life.estimate if assessment.life else 0
        self._verdicts = assessment.cracks
        self._disputed_ids = disputed_ids(detail.logbook)
        self._storage = assessment.storage
        unanswered = unanswered_findings(detail.logbook, self._decisions, self._life)
        self._unanswered_ids = {finding.id for finding in unanswered}

    def of(self, record: Inspection | CrackStudy | Decision) -> _State:
        if record.id in self._disputed_ids:
            return _State("In conflict", is_open=True)
        if record.voided:
            return _State("Voided")
        if isinstance(record, Inspection):
            return self._of_inspection(record)
        if isinstance(record, CrackStudy):
            return self._of_study(record)
        return self._of_decision(record)

    def _of_inspection(self, inspection: Inspection) -> _State:
        if inspection.finding == Finding.NOTHING:
            return _State("")
        if inspection.finding != Finding.CRACK:
            return _State("Open", is_open=True) if inspection.id in self._unanswered_ids else _State("Decided on")
        for verdict in self._verdicts:
            if inspection.id == verdict.crack.latest.id:
                return _State(upkeep_wording.crack_state_text(verdict), is_open=True)
            if inspection.id in verdict.crack.inspection_ids:
                return _State("Measured again")
        return _State("Repaired")

    def _of_study(self, study: CrackStudy) -> _State:
        for verdict in self._verdicts:
            if verdict.study == study and verdict.state != CrackState.UNASSESSED:
                return _State("Counts")
        return _State("No longer counts")

    def _of_decision(self, decision: Decision) -> _State:
        decisions = self._decisions
        if decision.kind == DecisionKind.STORE:
            if not any(stored.decision == decision and stored.end is None for stored in decisions.storage):
                return _State("Ended")
            if not any(stored.decision == decision for stored in self._storage):
                return _State("Lapsed", is_open=True)
        elif decision.kind not in DECISIONS_ON_USE:
            return _State("To be done", is_open=True) if decision in decisions.work_to_do else _State("Done")
        elif decision not in decisions.on_use:
            return _State("Replaced")

        still_binds = "; still applies" if decision.kind == DecisionKind.RESTRICT else ""
        if has_lapsed(decision, self._life):
            return _State(f"Lapsed{still_binds}", is_open=True)
        if decisions.has_run_out(decision):
            return _State(f"Ran out{still_binds}", is_open=bool(still_binds))
        return _State("In force", is_open=True)
