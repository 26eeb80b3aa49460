"""What the engineers' decisions on a bridge ask of its users."""

from collections.abc import Iterator, Sequence

from fli_app.common.formatting import date_text, percent_text, plural
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import Logbook
from fli_app.records.decision_notes import traffic_not_noted
from fli_app.records.upkeep import Decision, DecisionKind
from fli_app.services.assessment import traffic_log
from fli_app.services.assessment.decisions import BridgeDecisions, Storage, has_lapsed
from fli_app.services.assessment.reasons import Reason
from fli_app.services.assessment.upkeep_names import extent_text, limits_text, signed

_RETIRED = "Do not use"
_WORK_TO_DO = "Do not use until the work is done"


def reasons_of(
    decisions: BridgeDecisions, logbook: Logbook, life: float, storage: Sequence[Storage]
) -> Iterator[Reason]:
    """Give a reason for each decision that stands.

    `life` is the estimate of the life used, and `storage` has the times in storage that the coupons do not contradict.
    """
    retirements = [decision for decision in decisions.on_use if decision.kind == DecisionKind.RETIRE]
    for decision in retirements:
        yield Reason(
            ActionCode.STOP, f"It was retired {signed(decision)}: {_sentence(decision.reason)}", title=_RETIRED
        )
    if logbook.bridge.retired:
        if not retirements:
            yield Reason(ActionCode.STOP, "It is retired.", title=_RETIRED)
        return
    if not decisions.all:
        return

    for work in decisions.work_to_do:
        yield _work_reason(work)
    # Of two restrictions that stand, the one to the lighter vehicles leads.
    for decision in sorted(decisions.on_use, key=lambda decision: decision.vehicle_tons or float("inf")):
        if decision.kind == DecisionKind.RESTRICT:
            yield from _restriction_reasons(decision, decisions, logbook)
        elif decision.kind != DecisionKind.RETIRE and decisions.allowed_life(life) is not None:
            yield Reason(ActionCode.NONE, f"It may be used {extent_text(decision)}, as decided {signed(decision)}.")
        if has_lapsed(decision, life) and decision.allowed_life is not None:
            yield Reason(
                ActionCode.REFER,
                f"The decision {signed(decision)} has lapsed: it allowed {percent_text(decision.allowed_life)} of the "
                f"life, and {percent_text(life)} is used. Ask the fleet engineer for a new decision.",
            )
    yield from _storage_reasons(decisions, storage)


def run_out_text(decisions: BridgeDecisions) -> str:
    """Give a sentence to append, with a space before it, if a decision that allowed the bridge's use has run out."""
    for decision in decisions.on_use:
        if decision.allowed_life is not None and decision.valid_until and decisions.has_run_out(decision):
            return f" The decision {signed(decision)} ran out on {date_text(decision.valid_until)}."
    return ""


def _work_reason(work: Decision) -> Reason:
    is_repair = work.kind == DecisionKind.REPAIR
    what = "It must be repaired" if is_repair else f"The part at {work.location} must be replaced"
    return Reason(
        ActionCode.STOP, f"{what} first, as decided {signed(work)}: {_sentence(work.reason)}", title=_WORK_TO_DO
    )


def _restriction_reasons(restriction: Decision, decisions: BridgeDecisions, logbook: Logbook) -> Iterator[Reason]:
    """A restriction that has run out or lapsed stays in force, since that must not make a bridge look sounder."""
    unknown_traffic = traffic_not_noted(traffic_log.counted_entries(logbook.traffic), restriction.findings.split())
    logged_count = traffic_log.crossings_since(unknown_traffic, restriction.decided_on)
    if restriction.crossings is not None and logged_count >= restriction.crossings:
        crossings = plural(restriction.crossings, "crossing")
        yield Reason(
            ActionCode.STOP,
            f"It has had the {crossings} that were allowed {signed(restriction)}. Ask the fleet engineer for a new "
            "decision.",
        )

    text = f"Allowed: {limits_text(restriction)}"
    if restriction.crossings is not None:
        text += f" ({logged_count:,} logged so far)"
    if restriction.valid_until and not decisions.has_run_out(restriction):
        text += f", until {date_text(restriction.valid_until)}"
    yield Reason(ActionCode.RESTRICT, f"{text}. Decided {signed(restriction)}: {_sentence(restriction.reason)}")

    if restriction.valid_until and decisions.has_run_out(restriction):
        day = date_text(restriction.valid_until)
        yield Reason(ActionCode.REFER, f"The restriction ran out on {day}. Keep to it until an engineer decides again.")
    for traffic in reversed(unknown_traffic):
        is_too_heavy = traffic_log.is_heavier_than(traffic, restriction.vehicle_tons, logbook.model)
        if is_too_heavy and traffic.ended_on >= restriction.decided_on:
            crossing = traffic_log.crossing_text(traffic, logbook.model)
            yield Reason(ActionCode.REFER, f"{crossing}, against the restriction. Tell the fleet engineer.")
            break


def _storage_reasons(decisions: BridgeDecisions, storage_that_holds: Sequence[Storage]) -> Iterator[Reason]:
    for stored in decisions.storage:
        decision = stored.decision
        if stored.end:
            if stored not in storage_that_holds:
                yield Reason(
                    ActionCode.CHECK,
                    f"Its coupons show use during its storage from {date_text(decision.decided_on)} to "
                    f"{date_text(stored.end)}. Those days now count as days of use, so the forecast may be too late. "
                    "Correct the dates of the storage in the timeline.",
                )
            continue
        if stored not in storage_that_holds:
            yield Reason(
                ActionCode.REFER,
                f"It is recorded as in storage since {date_text(decision.decided_on)}, but its coupons show further "
                "use. End the storage, or check the reading.",
            )
        else:
            yield Reason(ActionCode.NONE, f"It is in storage, as decided {signed(decision)}.")


def _sentence(text: str) -> str:
    """End a user's words with a full stop, unless they have their own ending."""
    return text if text.endswith((".", "!", "?")) else f"{text}."
