"""Inspections, crack studies and decisions as sentences, the same in the window, the PDFs and the commands."""

from typing import Any

from fli_app.common.formatting import date_text, percent_text
from fli_app.common.units import Units
from fli_app.records.upkeep import UPKEEP_KINDS, CrackStudy, Decision, DecisionKind, Finding, Inspection, UpkeepRecord
from fli_app.services.assessment.actions import inspection_limit_text
from fli_app.services.assessment.crack_verdicts import CrackState, CrackVerdict
from fli_app.services.assessment.upkeep_names import (
    decision_name,
    extent_text,
    finding_name,
    limits_text,
    upkeep_name,
)
from fli_app.services.presentation import wording

_CRACK_STATE_NAMES = {
    CrackState.PAST_INSPECTION: "Past its inspection",
    CrackState.UNASSESSED: "Unassessed",
    CrackState.CRITICAL: "Critical",
}


def record_text(record: Any, bridge_kind: str, units: Units) -> str:
    """Word all that an entry, an inspection, a crack study or a decision says, in one line."""
    if not isinstance(record, UPKEEP_KINDS):
        return wording.entry_text(record, bridge_kind, units)
    name = upkeep_name(record)
    text = f"{name[0].upper()}{name[1:]}, by {author_of(record)}: {upkeep_text(record, units)}"
    return f"{text} Voided." if record.voided else text


def author_of(record: UpkeepRecord) -> str:
    return record.inspector if isinstance(record, Inspection) else record.engineer


def upkeep_text(record: UpkeepRecord, units: Units) -> str:
    """Word what a record says, without its date and its author."""
    if isinstance(record, Inspection):
        return _sentences(finding_text(record, units), f"Method: {record.method}", record.notes)
    if isinstance(record, CrackStudy):
        return _study_text(record, units)
    return _sentences(terms_text(record), f"Reason: {record.reason}", _figures_text(record, units))


def finding_text(inspection: Inspection, units: Units) -> str:
    """Word what was found and where: "Crack of 0.25 in at the hinge"."""
    what = finding_name(inspection)
    if inspection.finding == Finding.CRACK:
        what += f" of {units.length.text(inspection.crack_length or 0)}"
    return f"{what} at {inspection.place}" + (", measured again" if inspection.follows else "")


def terms_text(decision: Decision) -> str:
    """Word what was decided, and for how long."""
    name = decision_name(decision)
    if decision.kind == DecisionKind.RESTRICT:
        return f"{name} to {limits_text(decision)}, {extent_text(decision)}"
    if decision.kind in (DecisionKind.CONTINUE, DecisionKind.EXTEND):
        return f"{name} {extent_text(decision)}"
    if decision.kind == DecisionKind.REPLACE_PART:
        name = f"Replace the part at {decision.location}"
    is_storage = decision.kind == DecisionKind.STORE
    if decision.valid_until:
        name += f" {'until' if is_storage else 'by'} {date_text(decision.valid_until)}"
    if decision.done_on:
        name += f". {'Back in use' if is_storage else 'Done'} on {date_text(decision.done_on)}"
    return name


def crack_state_text(verdict: CrackVerdict) -> str:
    """Say in a few words how an open crack stands."""
    if verdict.state == CrackState.WITHIN_INTERVAL:
        return f"Inspect by {date_text(verdict.due)}" if verdict.due else "Assessed"
    return _CRACK_STATE_NAMES[verdict.state]


def verdict_text(verdict: CrackVerdict) -> str:
    """Say in a sentence what follows for an open crack, under today's traffic."""
    if verdict.state == CrackState.CRITICAL:
        return "The crack is critical: no crossing is safe."
    if verdict.state == CrackState.UNASSESSED:
        return f"The crack needs a study by the fleet engineer. {verdict.why_unassessed}".strip()
    verb = "must be" if verdict.state == CrackState.WITHIN_INTERVAL else "had to be"
    return f"The crack {verb} measured again {inspection_limit_text(verdict)}."


def _study_text(study: CrackStudy, units: Units) -> str:
    from fli_app.records.study_results import read_study_result  # pydantic is slow to import

    result = read_study_result(study.result_json)
    lines = [*result.headlines, *result.warnings] if result else ["Its result cannot be read"]
    return _sentences(f"For a crack of up to {units.length.text(study.crack_length)}", *lines, f"FLI {study.version}")


def _figures_text(decision: Decision, units: Units) -> str:
    if decision.life is None or decision.life_high is None:
        return "The life used was not known then"
    text = (
        f"The life used was then {percent_text(decision.life)}, and possibly as much as "
        f"{percent_text(decision.life_high)}"
    )
    if decision.last_reading:
        text += f", by the reading of {date_text(decision.last_reading)}"
    if decision.heaviest_stress:
        text += f". The heaviest logged crossing gave {units.stress.text(decision.heaviest_stress)}"
    return text


def _sentences(*texts: str) -> str:
    return " ".join(text if text.endswith((".", "!", "?")) else f"{text}." for text in texts if text)
