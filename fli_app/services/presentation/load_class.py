"""What FLI says of a vehicle and a bridge's load class, in a what-if and before traffic is logged."""

from datetime import date
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.decisions import BridgeDecisions
from fli_app.services.editing.preview import what_if
from fli_app.services.presentation import wording
from fli_app.services.presentation.headlines import life_today_text
from fli_app.solver.damage import Status, is_above_weight

FATIGUE_ONLY = "FLI checks fatigue, not strength."


class Load(NamedTuple):
    """The load of one crossing: a vehicle's weight in US tons, or else a stress range at the coupon site in ksi."""

    vehicle_tons: float | None = None
    stress_range: float | None = None


class WhatIfAnswer(NamedTuple):
    """The answer to a what-if. The `caution` is empty unless the load is above the class."""

    caution: str
    text: str


def above_class_text(logbook: Logbook, load: Load) -> str:
    """Say that a load is above the bridge's class or its restriction. The text is empty if not, and in the lab."""
    model = logbook.bridge_type.model
    tons = load.vehicle_tons if load.stress_range is None else model.vehicle_tons(load.stress_range)
    if logbook.bridge.kind != BRIDGE or tons is None:
        return ""
    restrictions = [decision.vehicle_tons for decision in BridgeDecisions(logbook, date.today()).on_use]
    restricted_tons = min(filter(None, restrictions), default=None)
    if is_above_weight(tons, restricted_tons):
        limit = f"restriction to {restricted_tons:g} tons"
    elif model.is_above_load_class(tons):
        limit = f"load class of {model.load_class:g} tons"
    else:
        return ""
    vehicle = f"vehicle of {round(tons, 1):,g} tons"
    subject = f"A {vehicle}" if load.stress_range is None else f"That stress is like a {vehicle}, which"
    return f"{subject} is above this bridge's {limit}."


def status_to_show(assessment: Assessment, *, is_above_class: bool) -> Status | None:
    """Give the status that a preview may show, if any.

    A lab assembly has none. Nor may "In service" stand beside a vehicle above the class, or be said of a bridge
    that is referred, restricted or stopped, where it would read as permission to cross.
    """
    if assessment.action is None:
        return None
    is_limited = assessment.action.code in (ActionCode.STOP, ActionCode.RESTRICT, ActionCode.REFER)
    if (is_above_class or is_limited) and assessment.status == Status.IN_SERVICE:
        return None
    return assessment.status


def what_if_answer(detail: BridgeDetail, crossings: int, load: Load, units: Units) -> WhatIfAnswer:
    """Word the life that would be used after more crossings. The caution holds even where no figure can be given."""
    logbook = detail.logbook
    caution = above_class_text(logbook, load)
    try:
        sentences = [_outcome_text(detail, crossings, load, units, is_above_class=bool(caution))]
    except FliError as error:
        sentences = [str(error)]
    if logbook.bridge.kind == BRIDGE and logbook.model.reference_vehicle_tons is None:
        sentences.append("The type has no reference vehicle, so this stress is not compared with a load class.")
    return WhatIfAnswer(caution, " ".join(sentences))


def _outcome_text(detail: BridgeDetail, crossings: int, load: Load, units: Units, *, is_above_class: bool) -> str:
    if detail.assessment.life is None:
        return "The life consumed so far is not known. Record a reading first."
    stress_range = load.stress_range
    if stress_range is None:
        stress_range = detail.logbook.model.vehicle_stress(load.vehicle_tons or 0)
    assessment = what_if(detail.logbook, crossings, stress_range, units)

    text = f"Life consumed would be {wording.life_with_band(assessment)}"
    status = status_to_show(assessment, is_above_class=is_above_class)
    text += f": {status.label}." if status else "."
    today = life_today_text(assessment)
    if today:
        text += f" That counts from the last reading. With the use since then: {today.lower()}."
    if load.stress_range is None:
        text += f" That weight is taken to give a stress of {units.stress.text(stress_range)}."
    action = detail.assessment.action
    if action and action.code in (ActionCode.STOP, ActionCode.RESTRICT):
        text += f" This still applies: {action.title}."
    return text
