"""What an edit of a bridge type, or another type for a bridge, would do to the bridges. Nothing is stored here."""

from enum import Enum
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import percent_number
from fli_app.common.progress import Progress, silent
from fli_app.common.text import natural_key
from fli_app.common.units import INCH, Units
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, BridgeType, Logbook
from fli_app.services.assessment.bridge_assessment import Assessment, assess
from fli_app.services.assessment.reasons import Reason, severity
from fli_app.services.editing.bridge_types import checked_type
from fli_app.services.editing.workspace import Workspace
from fli_app.solver.damage import Status
from fli_app.store.transaction import CHANGED_ELSEWHERE

_STATUSES = list(Status)  # from the least urgent to the most


class Shift(Enum):
    """How a bridge's assessment moves. The first four make it look sounder, which is the dangerous direction."""

    BETTER_STATUS = "Better status"
    MILDER_ACTION = "Milder action"
    LOWER_FIGURE = "Lower figure"
    FEWER_WARNINGS = "Fewer warnings"
    WORSE_STATUS = "Worse status"
    STRICTER_ACTION = "Stricter action"
    HIGHER_FIGURE = "Higher figure"

    @property
    def looks_sounder(self) -> bool:
        return self in (Shift.BETTER_STATUS, Shift.MILDER_ACTION, Shift.LOWER_FIGURE, Shift.FEWER_WARNINGS)


class BridgeEffect(NamedTuple):
    """One bridge as it is, and as it would be."""

    before: Assessment
    after: Assessment

    @property
    def shift(self) -> Shift | None:
        """The most important way in which it moves, or None if its action, status and figures would read the same."""
        status_steps = _STATUSES.index(self.after.status) - _STATUSES.index(self.before.status)
        action_steps = self.after.severity - self.before.severity
        if status_steps < 0:
            return Shift.BETTER_STATUS
        if action_steps < 0:
            return Shift.MILDER_ACTION
        if status_steps > 0:
            return Shift.WORSE_STATUS
        figures = zip(_figures(self.before), _figures(self.after), strict=True)
        rises = [after - before for before, after in figures if percent_number(before) != percent_number(after)]
        if any(rise < 0 for rise in rises):
            return Shift.LOWER_FIGURE
        if self.lost_warnings or self.lost_reasons or self.ends_overdue:
            return Shift.FEWER_WARNINGS
        if action_steps > 0:
            return Shift.STRICTER_ACTION
        return Shift.HIGHER_FIGURE if rises else None

    @property
    def lost_warnings(self) -> list[FliWarning]:
        """The warnings that the bridge would no longer have."""
        codes_after = {warning.code for warning in self.after.warnings}
        return [warning for warning in self.before.warnings_to_act_on if warning.code not in codes_after]

    @property
    def lost_reasons(self) -> list[Reason]:
        """The reasons to refer, restrict or stop the bridge that it would no longer have, if it would have fewer."""
        before = _serious_reasons(self.before)
        after = _serious_reasons(self.after)
        return [reason for reason in before if reason not in after] if len(after) < len(before) else []

    @property
    def ends_overdue(self) -> bool:
        """Whether its reading is overdue, and would no longer be."""
        return self.before.overdue and not self.after.overdue


class TypeEffects(NamedTuple):
    """What going from one definition of a type to another does. Lab assemblies have no status, and are left out."""

    before: BridgeType
    after: BridgeType
    bridge_count: int  # of all that were compared
    moved: list[BridgeEffect]  # in the order of `Shift`, and then the one that has used most life first


def effects_of_edit(
    workspace: Workspace, edited: BridgeType, units: Units = INCH, progress: Progress = silent
) -> TypeEffects:
    """Assess each bridge of a stored type as it is, and with the type as edited. A type unfit to save is refused."""
    with workspace.database.reading() as store:
        edited = checked_type(store, edited)
        stored = next((other for other in store.bridge_types() if other.id == edited.id), None)
        bridges = store.current.bridges()
    if stored is None or stored.revision != edited.revision:
        raise FliError(CHANGED_ELSEWHERE)
    # A bridge with a conflict may be assessed by another type than its record names.
    disputed_ids = {conflict.sides[0].id for conflict in bridges.conflicts}
    bridge_ids = [bridge.id for bridge in bridges.records if bridge.type_id == stored.id or bridge.id in disputed_ids]

    bridge_count = 0
    moved = []
    for chunk in workspace.logbooks_in_chunks(bridge_ids):
        progress("Working out what would change", bridge_count, len(bridge_ids))
        logbooks = [logbook for logbook in chunk if logbook.bridge_type.id == stored.id and _has_status(logbook)]
        bridge_count += len(logbooks)
        moved += _moved_bridges(logbooks, edited, units)
    return TypeEffects(stored, edited, bridge_count, sorted(moved, key=_importance))


def effects_of_other_type(workspace: Workspace, bridge_id: str, type_id: str, units: Units = INCH) -> TypeEffects:
    """Assess one bridge as it is, and as a bridge of the type with this id."""
    try:
        other = {bridge_type.id: bridge_type for bridge_type in workspace.bridge_types()}[type_id]
        logbook = workspace.logbook(bridge_id)
    except LookupError:  # the database has been replaced by one that lacks them
        raise FliError(CHANGED_ELSEWHERE) from None
    logbooks = [logbook] if _has_status(logbook) else []
    return TypeEffects(logbook.bridge_type, other, len(logbooks), _moved_bridges(logbooks, other, units))


def _serious_reasons(assessment: Assessment) -> list[Reason]:
    reasons = assessment.action.reasons if assessment.action else ()
    return [reason for reason in reasons if severity(reason.code) >= severity(ActionCode.REFER)]


def _has_status(logbook: Logbook) -> bool:
    return logbook.bridge.kind == BRIDGE and not logbook.bridge.voided


def _moved_bridges(logbooks: list[Logbook], new_type: BridgeType, units: Units) -> list[BridgeEffect]:
    before = assess(logbooks, units)
    after = assess([logbook._replace(bridge_type=new_type) for logbook in logbooks], units)
    effects = [BridgeEffect(*assessments) for assessments in zip(before, after, strict=True)]
    return [effect for effect in effects if effect.shift]


def _figures(assessment: Assessment) -> tuple[float, float]:
    """The estimate of the life used, and the high end of its band. Both are 0 where there is no figure."""
    life = assessment.life
    return (life.estimate, life.high) if life else (0.0, 0.0)


def _importance(effect: BridgeEffect) -> tuple[int, float, str]:
    shift = effect.shift
    assert shift is not None
    estimate, _high = _figures(effect.before)
    return list(Shift).index(shift), -estimate, natural_key(effect.before.bridge.name)
