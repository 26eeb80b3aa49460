"""The words that name a finding or a decision, in actions, conflicts and tables alike."""

from fli_app.common.formatting import date_text, percent_text, plural
from fli_app.records.upkeep import CrackStudy, Decision, DecisionKind, Finding, Inspection, UpkeepRecord

FINDING_NAMES: dict[str, str] = {
    Finding.NOTHING: "Nothing found",
    Finding.CRACK: "Crack",
    Finding.LOOSE_COUPON: "Loose coupon",
    Finding.OTHER_DAMAGE: "Other damage",
}
DECISION_NAMES: dict[str, str] = {
    DecisionKind.CONTINUE: "Continue in use",
    DecisionKind.RESTRICT: "Restrict",
    DecisionKind.REPAIR: "Repair",
    DecisionKind.REPLACE_PART: "Replace a part",
    DecisionKind.EXTEND: "Extend the life",
    DecisionKind.STORE: "Store",
    DecisionKind.RETIRE: "Retire",
}


def finding_name(inspection: Inspection) -> str:
    """Name what an inspection found. A finding that FLI does not know counts as damage."""
    return FINDING_NAMES.get(inspection.finding, FINDING_NAMES[Finding.OTHER_DAMAGE])


def decision_name(decision: Decision) -> str:
    return DECISION_NAMES.get(decision.kind, decision.kind)


def upkeep_name(record: UpkeepRecord) -> str:
    """Name a record, as the words that follow "the": "inspection of 3 Feb 2026"."""
    if isinstance(record, Inspection):
        return f"inspection of {date_text(record.inspected_on)}"
    if isinstance(record, CrackStudy):
        return f"crack study of {date_text(record.studied_on)}"
    return f"decision of {date_text(record.decided_on)}"


def signed(decision: Decision) -> str:
    """Say who made a decision and when, as the words that follow "decided"."""
    return f"by {decision.engineer} on {date_text(decision.decided_on)}"


def limits_text(decision: Decision) -> str:
    """Word what a restriction allows: "vehicles of at most 40 tons, and at most 200 crossings"."""
    limits = []
    if decision.vehicle_tons is not None:
        limits.append(f"vehicles of at most {round(decision.vehicle_tons, 1):g} tons")
    if decision.crossings is not None:
        limits.append(f"at most {plural(decision.crossings, 'crossing')}")
    return ", and ".join(limits)


def extent_text(decision: Decision) -> str:
    """Word how long a decision on use holds: "until 3 Feb 2027, or 110 % of the life if that comes first"."""
    ends = []
    if decision.valid_until:
        ends.append(date_text(decision.valid_until))
    if decision.allowed_life is not None:
        ends.append(f"{percent_text(decision.allowed_life)} of the life")
    if len(ends) == 2:
        return f"until {ends[0]}, or {ends[1]} if that comes first"
    return f"until {ends[0] if ends else 'further notice'}"
