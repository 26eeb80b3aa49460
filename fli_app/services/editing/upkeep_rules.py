"""The rules that an inspection or a decision must meet. Each function raises an `FliError` for one that breaks a rule.

`units` are those in which a refusal quotes lengths.
"""

from datetime import date

from fli_app.common.errors import FliError
from fli_app.common.formatting import date_text, percent_text
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key, require_text
from fli_app.common.units import Units
from fli_app.records.bridges import Logbook
from fli_app.records.decision_notes import terms_of
from fli_app.records.upkeep import DECISIONS_ON_USE, Decision, DecisionKind, Finding, Inspection
from fli_app.services.assessment.decisions import BridgeDecisions, has_lapsed
from fli_app.services.assessment.findings import found_cracks
from fli_app.services.editing.rules import EARLIEST, LATEST, MOST_CYCLES
from fli_app.solver.damage import reaches, require_possible_weight

_SHORTEST_CRACK = 0.001  # in
_LONGEST_CRACK = 200  # in
_MOST_ALLOWED_LIFE = 10  # as a fraction of life, so 1,000 %


def require_inspection(inspection: Inspection, logbook: Logbook, units: Units) -> None:
    _require_past_date(inspection.inspected_on, "The inspection's date")
    require_text(inspection.place + inspection.method + inspection.inspector + inspection.notes, "A field")
    if inspection.finding not in list(Finding):
        raise FliError("Choose what was found.")
    if not inspection.place:
        raise FliError("The place is empty. Say where on the bridge you looked, so that others can find it.")
    if not inspection.method:
        raise FliError("The method is empty. Say how you looked, such as visual or dye penetrant.")
    if not inspection.inspector:
        raise FliError("The inspector's name is empty.")
    if inspection.finding == Finding.OTHER_DAMAGE and not inspection.notes:
        raise FliError("The notes are empty. Describe the damage.")
    if inspection.finding == Finding.CRACK:
        _require_crack(inspection, logbook, units)


def _require_crack(inspection: Inspection, logbook: Logbook, units: Units) -> None:
    length = inspection.crack_length
    if length is None:
        raise FliError("The crack's length is empty. If you cannot measure it, give the most that it can be.")
    if not _SHORTEST_CRACK <= length <= _LONGEST_CRACK:
        raise FliError(f"The crack's length must be {units.length.range_text(_SHORTEST_CRACK, _LONGEST_CRACK)}.")
    if not inspection.follows or inspection.revision:
        return
    crack = next((crack for crack in found_cracks(logbook) if crack.id == inspection.follows), None)
    if crack is None:
        raise FliError("The crack that was measured again is no longer recorded. Record this one as a new crack.")
    if inspection.inspected_on < crack.first.inspected_on:
        found_on = date_text(crack.first.inspected_on)
        raise FliError(f"That crack was first found on {found_on}, after this inspection. Check the date.")


def require_decision(decision: Decision, logbook: Logbook) -> None:
    """Check a decision that has the figures on which it was made."""
    require_text(decision.engineer + decision.reason + decision.location, "The name or reason")
    if not decision.engineer:
        raise FliError("The engineer's name is empty. A decision needs the name of whoever made it.")
    if not decision.reason:
        raise FliError("The reason is empty. A decision needs one, for whoever has to follow it.")
    _require_past_date(decision.decided_on, "The decision's date")
    if decision.valid_until and not decision.decided_on <= decision.valid_until <= LATEST:
        raise FliError(
            f"The decision would end on {decision.valid_until}. Give an end date on or after the day of the decision, "
            f"and before the year {LATEST.year + 1}."
        )
    if decision.kind == DecisionKind.STORE and logbook.bridge.retired and not decision.revision:
        raise FliError("The bridge is retired. Bring it back into use before you store it.")
    if decision.done_on:
        _require_past_date(decision.done_on, "The day on which it was done")
        if decision.done_on < decision.decided_on:
            raise FliError(
                f"It cannot have been done before it was decided, on {date_text(decision.decided_on)}. Check both "
                "dates."
            )

    if decision.kind in (DecisionKind.CONTINUE, DecisionKind.EXTEND):
        _require_permission(decision)
    elif decision.kind == DecisionKind.RESTRICT:
        _require_restriction(decision, logbook)
    elif decision.kind == DecisionKind.REPLACE_PART:
        _require_critical_location(decision, logbook)
    _require_allowed_life(decision)
    _require_not_replaced(decision, logbook)


def _require_not_replaced(decision: Decision, logbook: Logbook) -> None:
    """Refuse other terms for a decision that a later one has replaced. They would bring it back as that one's rival."""
    stored = next((stored for stored in logbook.decisions if stored.id == decision.id), None)
    if stored is None or stored.kind not in DECISIONS_ON_USE or terms_of(stored) == terms_of(decision):
        return
    if stored not in BridgeDecisions(logbook, date.max).on_use:
        raise FliError("A later decision has replaced this one, so its terms cannot change. Record a new decision.")


def _require_permission(decision: Decision) -> None:
    """A decision that takes a warning away must end, both by date and by the life used."""
    is_extension = decision.kind == DecisionKind.EXTEND
    if not is_extension and reaches(decision.life or 0, 1):
        raise FliError("The bridge's life is used. To keep it in use, extend its life or restrict it.")
    if decision.valid_until is None:
        raise FliError("The end date is empty. Say until when the bridge may be used.")
    if decision.allowed_life is None:
        raise FliError("The allowed life is empty. Say at what share of its life the decision ends.")
    if is_extension and decision.allowed_life <= 1:
        raise FliError("An extension must allow more than 100 % of the life. For less, choose Continue in use.")
    if not is_extension and decision.allowed_life > 1:
        raise FliError("To allow more than 100 % of the life, choose Extend the life.")


def _require_restriction(decision: Decision, logbook: Logbook) -> None:
    if decision.vehicle_tons is None and decision.crossings is None:
        raise FliError("The restriction has no limit. Give the heaviest vehicle, the most crossings, or both.")
    if decision.crossings is not None and decision.crossings > MOST_CYCLES:
        raise FliError(f"The most crossings must be at most {MOST_CYCLES:,}. For no limit, leave that field empty.")
    if decision.crossings is not None and decision.crossings < 1:
        raise FliError("A restriction must allow one crossing at least. To allow none, choose Repair or Retire.")
    if decision.vehicle_tons is not None:
        require_possible_weight(decision.vehicle_tons, "The heaviest vehicle's weight")
        load_class = logbook.model.load_class
        if load_class and decision.vehicle_tons > load_class:
            raise FliError(f"The load class is {load_class:g} tons. A restriction cannot allow a heavier vehicle.")


def _require_critical_location(decision: Decision, logbook: Logbook) -> None:
    if not logbook.model.locations:
        raise FliError(
            "This bridge's type has no critical locations, so no part has a life of its own to restart. "
            "Choose Repair, or add the location to the type."
        )
    if name_key(decision.location) not in [name_key(location.name) for location in logbook.model.locations]:
        raise FliError(
            f"This bridge's type has no critical location {quoted(decision.location)}. Choose one of its own."
        )


def _require_allowed_life(decision: Decision) -> None:
    if decision.allowed_life is None:
        return
    if not 0 < decision.allowed_life <= _MOST_ALLOWED_LIFE:
        raise FliError(f"The allowed life must be above 0 and at most {_MOST_ALLOWED_LIFE * 100:,} %.")
    if has_lapsed(decision, decision.life or 0):
        raise FliError(
            f"The bridge has used {percent_text(decision.life or 0)} of its life already, so a decision that allows "
            f"{percent_text(decision.allowed_life)} would lapse at once. Allow more than that."
        )


def _require_past_date(day: date, what: str) -> None:
    if day < EARLIEST:
        raise FliError(f"{what}, {day}, is before {EARLIEST.year}. Check the year.")
    if day > date.today():
        raise FliError(f"{what}, {date_text(day)}, is in the future. Check it, and this computer's clock.")
