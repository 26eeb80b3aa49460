"""Records, corrects and voids inspections, crack studies and decisions.

Each function that opens a transaction stores all of its change, or refuses and stores nothing.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.formatting import date_text
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import BRIDGE, Conflict, Logbook
from fli_app.records.decision_notes import note_of_decision, with_traffic_notes
from fli_app.records.ids import new_id
from fli_app.records.upkeep import (
    DECISIONS_ON_USE,
    CrackStudy,
    Decision,
    DecisionKind,
    Finding,
    Inspection,
    UpkeepRecord,
)
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.crack_traffic import heaviest_logged_stress
from fli_app.services.assessment.decisions import BridgeDecisions
from fli_app.services.assessment.findings import found_cracks, unanswered_overloads
from fli_app.services.assessment.logbooks import load_logbooks
from fli_app.services.assessment.reasons import Action
from fli_app.services.editing import upkeep_rules
from fli_app.services.editing.changes import REASON_NEEDED, require_settled, start_change
from fli_app.services.editing.photos import NewPhoto, attach_photos
from fli_app.services.editing.workspace import Workspace
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction

# The fields that each kind of decision has, besides its date, its engineer, its reason and its findings.
TERMS_OF_DECISION: dict[str, tuple[str, ...]] = {
    DecisionKind.CONTINUE: ("valid_until", "allowed_life"),
    DecisionKind.RESTRICT: ("vehicle_tons", "crossings", "valid_until", "allowed_life"),
    DecisionKind.REPAIR: ("valid_until", "done_on"),
    DecisionKind.REPLACE_PART: ("location", "valid_until", "done_on"),
    DecisionKind.EXTEND: ("valid_until", "allowed_life"),
    DecisionKind.STORE: ("valid_until", "done_on"),
    DecisionKind.RETIRE: (),
}


def save_inspection(
    workspace: Workspace, inspection: Inspection, reason: str = "", units: Units = INCH, photos: Sequence[NewPhoto] = ()
) -> Inspection:
    """Record an inspection with any photos, or correct one that is stored. Return it as stored."""
    is_crack = inspection.finding == Finding.CRACK
    inspection = inspection._replace(
        place=_one_line(inspection.place),
        method=_one_line(inspection.method),
        inspector=_one_line(inspection.inspector),
        notes=inspection.notes.strip(),
        crack_length=inspection.crack_length if is_crack else None,
        follows=inspection.follows if is_crack else "",
    )
    with workspace.database.writing() as store:
        logbook = _logbook_in_field(store, inspection.bridge_id)
        upkeep_rules.require_inspection(inspection, logbook, units)
        change_id = _start_change_of(store, workspace, logbook, inspection, reason)
        stored = store.save(change_id, inspection)
        attach_photos(store, change_id, logbook.bridge.id, stored.id, photos)
        return stored


def save_decision(workspace: Workspace, decision: Decision, reason: str = "", seen: Logbook | None = None) -> Decision:
    """Record a decision, with the bridge's figures of the moment, or correct one that is stored. Return it as stored.

    `reason` is that of a correction. `seen` is the logbook that the engineer was looking at: a decision is refused if
    the records have changed since.
    """
    with workspace.database.writing() as store:
        logbook = _logbook_in_field(store, decision.bridge_id)
        is_new = not decision.revision
        if is_new and seen is not None and _basis_of_decisions(seen) != _basis_of_decisions(logbook):
            raise FliError(
                "This bridge's records have changed since they were shown. Note what you typed, cancel, press F5, "
                "and decide on what is there now."
            )
        decision = _decision_to_store(decision, logbook)
        change_id = _start_change_of(store, workspace, logbook, decision, reason)
        stored = store.save(change_id, decision)
        follow_retirement(store, change_id, logbook, is_newly_decided=is_new and decision.kind in DECISIONS_ON_USE)
        return stored


def action_with(logbook: Logbook, decision: Decision, units: Units = INCH) -> Action:
    """Work out a bridge's action as if a decision were saved. One that breaks a rule is refused, as in saving."""
    decision = _decision_to_store(decision, logbook)._replace(id=decision.id or new_id())
    others = [other for other in logbook.decisions if other.id != decision.id]
    after = logbook._replace(decisions=[*others, decision])
    if decision.kind in DECISIONS_ON_USE:
        conflicts = tuple(conflict for conflict in after.conflicts if not _is_of_rival_decisions(conflict))
        after = after._replace(bridge=after.bridge._replace(retired=is_decided_to_retire(after)), conflicts=conflicts)
    [assessment] = assess([after], units)
    assert assessment.action is not None
    return assessment.action


def record_done(workspace: Workspace, decision: Decision, day: date, note: str = "") -> None:
    """Record the day on which ordered work was done, or on which a bridge came out of storage."""
    with workspace.database.writing() as store:
        logbook = _logbook_in_field(store, decision.bridge_id)
        require_settled(decision, logbook.conflicts)
        done = _with_findings_as_they_stand(decision._replace(done_on=day), logbook)
        upkeep_rules.require_decision(done, logbook)
        store.save(start_change(store, workspace, "done", note), done)


def save_study(workspace: Workspace, study: CrackStudy, seen: Logbook) -> None:
    """Save a crack study in the place of the earlier ones of its crack. `seen` is the logbook that it rests on."""
    with workspace.database.writing() as store:
        logbook = _logbook_in_field(store, study.bridge_id)
        if _basis_of_decisions(seen) != _basis_of_decisions(logbook):
            raise FliError("The bridge's records have changed. Run the study again.")
        change_id = start_change(store, workspace, "assessed", reason="")
        crack = next(crack for crack in found_cracks(logbook) if study.inspection_id in crack.inspection_ids)
        for earlier in logbook.studies:
            if earlier.inspection_id in crack.inspection_ids:
                is_disputed = len(earlier.revision.split()) > 1
                if is_disputed or not earlier.voided:
                    store.save(change_id, earlier._replace(voided=True), settle=True)
        store.save(change_id, study)


def save_version(workspace: Workspace, record: UpkeepRecord, reason: str) -> None:
    """Store a record as voided, as restored, or as it was in an earlier revision. It has met the rules before."""
    with workspace.database.writing() as store:
        logbook = _logbook_in_field(store, record.bridge_id)
        change_id = _start_change_of(store, workspace, logbook, record, reason)
        any_record: Any = record
        store.save(change_id, any_record)
        follow_retirement(store, change_id, logbook)


def follow_retirement(store: Transaction, change_id: str, before: Logbook, *, is_newly_decided: bool = False) -> None:
    """Retire a bridge, or return it to service, as a change to its decisions requires.

    A bridge that was retired without a decision stays so, unless its use `is_newly_decided`.
    """
    [after] = load_logbooks(store, [before.bridge.id])
    must_retire = is_decided_to_retire(after)
    has_changed = is_newly_decided or must_retire != is_decided_to_retire(before)
    if has_changed and after.bridge.retired != must_retire:
        store.save(change_id, after.bridge._replace(retired=must_retire))


def is_decided_to_retire(logbook: Logbook) -> bool:
    """Tell whether a decision to retire the bridge stands."""
    return any(decision.kind == DecisionKind.RETIRE for decision in BridgeDecisions(logbook, date.max).on_use)


def _logbook_in_field(store: Transaction, bridge_id: str) -> Logbook:
    [logbook] = load_logbooks(store, [bridge_id])
    if logbook.bridge.kind != BRIDGE:
        raise FliError("A lab assembly is not a bridge, and has no inspections or decisions.")
    return logbook


def _start_change_of(
    store: Transaction, workspace: Workspace, logbook: Logbook, record: UpkeepRecord, reason: str
) -> str:
    """Start the change that stores this record, named for what it does to it."""
    require_settled(record, logbook.conflicts)
    before = next((stored for stored in logbook.upkeep if stored.id == record.id), None)
    if before is None:
        if record.revision:
            raise FliError(CHANGED_ELSEWHERE)
        action = "decided" if isinstance(record, Decision) else "recorded"
    elif before.voided != record.voided:
        action = "voided" if record.voided else "restored"
    elif before == record:
        raise FliError("Nothing was changed.")
    else:
        action = "corrected"
    # Even to restore one of these records can take a warning away.
    if before is not None and not reason.strip():
        raise FliError(REASON_NEEDED)
    return start_change(store, workspace, action, reason)


def _is_of_rival_decisions(conflict: Conflict) -> bool:
    return conflict.of_two_records and isinstance(conflict.sides[0], Decision)


def _decision_to_store(decision: Decision, logbook: Logbook) -> Decision:
    """Complete a decision, and check it against the rules."""
    decision = _with_only_its_terms(decision)
    if not decision.revision:
        decision = _with_decisions_replaced(decision, logbook)
        decision = _with_known_overloads(decision, logbook)
        decision = _with_figures(decision, logbook)
    upkeep_rules.require_decision(decision, logbook)
    stored = next((other for other in logbook.decisions if other.id == decision.id), None)
    if stored is None or (decision.done_on and not stored.done_on):
        return _with_findings_as_they_stand(decision, logbook)
    # A correction must not answer what has been found since, unless it names that finding for the first time.
    return _with_findings_as_they_stand(decision, logbook, left_alone=stored.findings.split())


def _with_notes(decision: Decision, notes: Iterable[str]) -> Decision:
    return decision._replace(findings=" ".join(sorted({*decision.findings.split(), *notes})))


def _with_findings_as_they_stand(decision: Decision, logbook: Logbook, left_alone: Iterable[str] = ()) -> Decision:
    """Note every measurement of the cracks that a decision names, and the present revision of its other findings."""
    named_ids = set(decision.findings.split()).difference(left_alone)
    notes = set()
    for crack in found_cracks(logbook):
        if not named_ids.isdisjoint(crack.inspection_ids):
            notes |= crack.inspection_ids
    for inspection in logbook.inspections:
        if inspection.id in named_ids and inspection.finding != Finding.CRACK:
            notes.update(inspection.revision.split())
    return _with_notes(decision, notes)


def _with_known_overloads(decision: Decision, logbook: Logbook) -> Decision:
    """Note the overloads that a decision on use answers, and the traffic of its own day, which came before it."""
    if decision.kind not in DECISIONS_ON_USE:
        return decision
    overloads = unanswered_overloads(logbook, BridgeDecisions(logbook, date.today()))
    notes = []
    for traffic, note in with_traffic_notes(traffic_log.counted_entries(logbook.traffic)):
        is_earlier_overload = traffic.ended_on < decision.decided_on and traffic in overloads
        if is_earlier_overload or traffic.ended_on == decision.decided_on:
            notes.append(note)
    return _with_notes(decision, notes)


def _with_only_its_terms(decision: Decision) -> Decision:
    """Tidy a decision's texts, and empty the fields that its kind does not have."""
    if decision.kind not in TERMS_OF_DECISION:
        raise FliError("Choose what is decided.")
    other_terms = {term for terms in TERMS_OF_DECISION.values() for term in terms}
    other_terms.difference_update(TERMS_OF_DECISION[decision.kind])
    emptied = {term: Decision._field_defaults[term] for term in other_terms}
    return decision._replace(engineer=_one_line(decision.engineer), reason=_one_line(decision.reason), **emptied)


def _with_decisions_replaced(decision: Decision, logbook: Logbook) -> Decision:
    if decision.kind not in DECISIONS_ON_USE:
        return decision
    standing = BridgeDecisions(logbook, date.max).on_use
    for earlier in standing:
        if decision.decided_on < earlier.decided_on <= date.today():
            raise FliError(
                f"This would replace the decision of {date_text(earlier.decided_on)}, so it cannot be dated before it."
            )
    return decision._replace(replaces=" ".join(sorted(set(map(note_of_decision, standing)))))


def _with_figures(decision: Decision, logbook: Logbook) -> Decision:
    [assessment] = assess([logbook])
    life = assessment.life
    return decision._replace(
        life=life.estimate if life else None,
        life_high=life.high if life else None,
        last_reading=assessment.last_reading,
        heaviest_stress=heaviest_logged_stress(logbook),
    )


def _basis_of_decisions(logbook: Logbook) -> set[str]:
    """Collect the revisions of all that an engineer goes by."""
    return {record.revision for record in (logbook.bridge_type, *logbook.entries, *logbook.upkeep)}


def _one_line(text: str) -> str:
    return " ".join(text.split())
