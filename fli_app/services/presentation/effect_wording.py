"""What a change of a bridge type would do to the bridges, in words."""

from collections import Counter

from fli_app.common.formatting import date_text, plural
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.editing.type_effects import BridgeEffect, Shift, TypeEffects
from fli_app.services.presentation import wording

_WHAT_THEY_WOULD_DO = {
    Shift.BETTER_STATUS: "would get a better status",
    Shift.MILDER_ACTION: "would get a milder action",
    Shift.LOWER_FIGURE: "would show less life used, with the same status",
    Shift.FEWER_WARNINGS: "would lose a warning, or no longer be overdue",
    Shift.WORSE_STATUS: "would get a worse status",
    Shift.STRICTER_ACTION: "would get a stricter action",
    Shift.HIGHER_FIGURE: "would show more life used, with the same status",
}


def caution(effects: TypeEffects) -> str:
    """Count the bridges that would look sounder than they do now. The text is empty if there are none."""
    sentences = _counts(effects, looks_sounder=True)
    if sentences:
        sentences.append("That is only because of the new values, so check each one.")
    return " ".join(sentences)


def summary(effects: TypeEffects) -> str:
    """Count the bridges that `caution` does not: those that would look worse, and those that would stay as they are."""
    if not effects.bridge_count:
        return "This affects no bridge."
    sentences = _counts(effects, looks_sounder=False)
    unmoved_count = effects.bridge_count - len(effects.moved)
    if unmoved_count:
        sentences.append(f"{plural(unmoved_count, 'bridge')} would keep the same action, status and life consumed.")
    return " ".join(sentences)


def state_text(assessment: Assessment) -> str:
    """Word a bridge's status with its figure: "Review, 88 % (62–120 %)"."""
    if assessment.life is None:
        return assessment.status.label
    return f"{assessment.status.label}, {wording.life_with_band(assessment)}"


def lost_text(effect: BridgeEffect) -> str:
    """Word what FLI would no longer say of a bridge."""
    messages = [reason.text for reason in effect.lost_reasons]
    messages += [warning.message for warning in effect.lost_warnings]
    if effect.ends_overdue and effect.before.next_reading:
        messages.insert(0, f"Overdue since {date_text(effect.before.next_reading)}.")
    return " ".join(messages)


def _counts(effects: TypeEffects, *, looks_sounder: bool) -> list[str]:
    counts = Counter(effect.shift for effect in effects.moved)
    return [
        f"{plural(counts[shift], 'bridge')} {_WHAT_THEY_WOULD_DO[shift]}."
        for shift in Shift
        if counts[shift] and shift.looks_sounder == looks_sounder
    ]
