"""What to do about a bridge: every reason to act, and the one action that the most severe of them calls for.

docs/reference/actions.md gives the rules. The reasons that come from engineers' decisions are in `decision_reasons`.
"""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING

from fli_app.common.formatting import and_more, date_text, percent_text, plural
from fli_app.common.units import Units
from fli_app.records.actions import DEFAULT_TITLES, ActionCode
from fli_app.records.bridges import Logbook
from fli_app.services.assessment import decision_reasons, traffic_log
from fli_app.services.assessment.crack_verdicts import CrackState, CrackVerdict
from fli_app.services.assessment.decisions import BridgeDecisions
from fli_app.services.assessment.findings import unanswered_findings, unanswered_overloads
from fli_app.services.assessment.reasons import Action, Reason, severity
from fli_app.services.assessment.upkeep_names import finding_name
from fli_app.solver.damage import Status, reaches

if TYPE_CHECKING:
    from fli_app.services.assessment.bridge_assessment import Assessment

# The warnings that new coupons or a new reading answer. Any other asks for a check.
_WARNINGS_TO_READ = ("coupon_spent", "beyond_toughness", "near_toughness", "traffic_since_reading", "loose_coupon")
_NONE_BEFORE_INSPECTION = "No action before the crack's next inspection"
_MEASURE_CRACK = "Measure it, and record the inspection."


def action_of(assessment: Assessment, logbook: Logbook, decisions: BridgeDecisions, units: Units) -> Action:
    """Work out the action of a bridge in the field, from all the rest of its assessment."""
    life = assessment.life.estimate if assessment.life else 0
    reasons = list(decision_reasons.reasons_of(decisions, logbook, life, assessment.storage))
    if not logbook.bridge.retired:
        reasons += _crack_reasons(assessment.cracks, assessment.today, units)
        reasons += _life_reasons(assessment, decisions, life)
        reasons += _finding_reasons(logbook, decisions, life)
        reasons += _overload_reasons(logbook, decisions)
        reasons += _reading_reasons(assessment)
        reasons += _check_reasons(assessment)
    reasons.sort(key=lambda reason: severity(reason.code), reverse=True)
    if not reasons or reasons[0].code == ActionCode.NONE:
        reasons.append(_next_reading_reason(assessment))

    code = reasons[0].code
    default_title = reasons[0].title or DEFAULT_TITLES[code]
    if code == ActionCode.NONE and _crack_is_due_first(assessment):
        default_title = _NONE_BEFORE_INSPECTION
    title = dict(logbook.model.action_titles).get(code, default_title)
    return Action(code, title, tuple(reasons))


def _crack_reasons(verdicts: tuple[CrackVerdict, ...], today: date, units: Units) -> Iterator[Reason]:
    for verdict in sorted(verdicts, key=lambda verdict: (-verdict.state, verdict.due or date.min)):
        crack = verdict.crack
        subject = f"The crack of {units.length.text(crack.length)} at {crack.latest.place}"
        if verdict.state == CrackState.CRITICAL:
            yield Reason(
                ActionCode.STOP,
                f"{subject} is critical: its study shows that no crossing is safe. Keep all traffic off, and tell the "
                "fleet engineer.",
            )
        elif verdict.state == CrackState.UNASSESSED:
            found = f"found on {date_text(crack.first.inspected_on)}"
            finding = f"{subject}, {found}, is unassessed. {verdict.why_unassessed}".strip()
            yield Reason(ActionCode.STOP, f"{finding} Ask the fleet engineer to study it.")
        elif verdict.state == CrackState.WITHIN_INTERVAL:
            yield Reason(ActionCode.NONE, f"{subject} must be measured again {inspection_limit_text(verdict)}.")
        elif verdict.due and verdict.due < today:
            yield Reason(
                ActionCode.STOP, f"{subject} was due for inspection on {date_text(verdict.due)}. {_MEASURE_CRACK}"
            )
        else:
            crossings = plural(verdict.crossings or 0, "crossing")
            yield Reason(
                ActionCode.STOP, f"{subject} has had the {crossings} after which it must be inspected. {_MEASURE_CRACK}"
            )


def inspection_limit_text(verdict: CrackVerdict) -> str:
    """Word when an assessed crack is due: "by 3 Feb 2027, or after 450 crossings if that is sooner"."""
    text = f"by {date_text(verdict.due or date.min)}"
    if verdict.crossings is not None:
        text += f", or after {plural(verdict.crossings, 'crossing')} if that is sooner"
    return text


def _life_reasons(assessment: Assessment, decisions: BridgeDecisions, life: float) -> Iterator[Reason]:
    """Give the reason that the life used calls for, unless an engineer has allowed for it."""
    if assessment.life is None:
        return
    allowed_life = decisions.allowed_life(life)
    run_out = decision_reasons.run_out_text(decisions)
    if allowed_life is None and assessment.status == Status.LIFE_USED:
        yield Reason(
            ActionCode.STOP, f"{percent_text(life)} of its fatigue life is used.{run_out} Tell the fleet engineer."
        )
        return

    today = assessment.life_today
    if today and reaches(today.estimate, allowed_life or 1):
        text = f"By today it has probably used {percent_text(today.estimate)} of its life"
        if allowed_life:
            text += f", and the engineer's decision allows {percent_text(allowed_life)}"
        if assessment.last_reading:
            text += f". It was last read on {date_text(assessment.last_reading)}"
        yield Reason(ActionCode.REFER, f"{text}.")
    if allowed_life is None and assessment.status == Status.REVIEW:
        high = percent_text(assessment.life.high)
        text = f"It has used {percent_text(life)} of its life, and may have used as much as {high}.{run_out}"
        yield Reason(ActionCode.REFER, text)


def _finding_reasons(logbook: Logbook, decisions: BridgeDecisions, life: float) -> Iterator[Reason]:
    if not logbook.inspections:
        return
    for inspection in unanswered_findings(logbook, decisions, life):
        yield Reason(
            ActionCode.REFER,
            f"{finding_name(inspection)} at {inspection.place}, found on {date_text(inspection.inspected_on)}. The "
            "fleet engineer must decide what to do about it.",
        )


def _overload_reasons(logbook: Logbook, decisions: BridgeDecisions) -> Iterator[Reason]:
    """Name the heaviest vehicle above the class that has crossed, of those which no engineer has decided on since."""
    if not logbook.traffic:
        return
    model = logbook.model
    overloads = unanswered_overloads(logbook, decisions)
    if overloads:
        heaviest = max(reversed(overloads), key=lambda traffic: traffic_log.tons_of(traffic, model) or 0)
        crossing = traffic_log.crossing_text(heaviest, model) + and_more(len(overloads))
        yield Reason(ActionCode.REFER, f"{crossing}, and the load class is {model.load_class:g} tons.")


def _reading_reasons(assessment: Assessment) -> Iterator[Reason]:
    if not assessment.has_coupons:
        yield Reason(ActionCode.READ, "No coupons are fitted, so its use is not being measured. Install coupons.")
    if assessment.coupons_spent:
        yield Reason(
            ActionCode.READ, "A coupon is broken or cracked too far to measure further use. Replace both coupons."
        )
    if assessment.overdue and assessment.next_reading:
        days_late = plural((assessment.today - assessment.next_reading).days, "day")
        yield Reason(
            ActionCode.READ,
            f"A reading was due on {date_text(assessment.next_reading)}, {days_late} ago. Read the coupons.",
        )


def _check_reasons(assessment: Assessment) -> Iterator[Reason]:
    for warning in assessment.warnings_to_act_on:
        code = ActionCode.READ if warning.code in _WARNINGS_TO_READ else ActionCode.CHECK
        yield Reason(code, warning.message, is_warning=True)
    if not assessment.earlier_service_known:
        yield Reason(
            ActionCode.CHECK,
            "Its use before the first coupons is unknown, so it may have used more of its life than shown. Record "
            "that use as unmeasured service (0 if there was none).",
        )


def _next_reading_reason(assessment: Assessment) -> Reason:
    if assessment.in_storage or assessment.next_reading is None:
        return Reason(ActionCode.NONE, "No reading is due while it is not used.")
    text = f"The next reading is due by {date_text(assessment.next_reading)}."
    if assessment.status == Status.WATCH:
        text = f"It is on Watch, so read it every {plural(assessment.days_between_readings, 'day')}. {text}"
    return Reason(ActionCode.NONE, text)


def _crack_is_due_first(assessment: Assessment) -> bool:
    next_reading = assessment.next_reading or date.max
    return any(verdict.due and verdict.due < next_reading for verdict in assessment.cracks)
