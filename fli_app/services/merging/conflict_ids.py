"""Conflicts by id, with numbered answers, for settling them where nobody can point at one.

An id follows from what the conflict's sides say, and an answer's number from what that side says. So neither moves when
another conflict is settled, and an id that was listed before its conflict changed matches nothing.
"""

import base64
import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.records.bridges import Bridge, BridgeType, Conflict
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_in_chunks
from fli_app.services.merging.conflicts import (
    ConflictOption,
    OpenConflict,
    conflicts_in,
    open_conflicts,
    options_of,
    settle,
)

_ID_LENGTH = 8  # characters of base 32, which has no 0 or 1 to be taken for a letter


class SettledBridge(NamedTuple):
    """A bridge that a decision bears on, before it and after. `after` is None if the decision removed the bridge."""

    before: Assessment
    after: Assessment | None


class Settlement(NamedTuple):
    """A conflict that has been settled, the answer that was taken, and what that did to the bridges."""

    conflict: OpenConflict
    answer: ConflictOption
    bridges: list[SettledBridge]


def conflict_id(conflict: Conflict) -> str:
    """Give the short id of a conflict, which stays the same for as long as its sides do."""
    sides = sorted(_statements(conflict).values())
    digest = hashlib.sha256(repr(sides).encode()).digest()
    return base64.b32encode(digest).decode()[:_ID_LENGTH].lower()


def numbered_answers(workspace: Workspace, open_conflict: OpenConflict, units: Units) -> dict[int, ConflictOption]:
    """Give the ways to settle a conflict by their numbers, from 1: its sides, then any other answers.

    `options_of` puts first the side that gives the higher figure, which any new entry can change.
    """
    statements = _statements(open_conflict.conflict)
    options = options_of(workspace, open_conflict, units)
    sides = [option for option in options if option.choice in statements]
    others = [option for option in options if option.choice not in statements]
    sides.sort(key=lambda option: statements[option.choice])
    return dict(enumerate(sides + others, start=1))


def conflicts_of_bridge(workspace: Workspace, bridge: Bridge) -> list[OpenConflict]:
    """List the conflicts of one bridge, after any of its type."""
    with workspace.database.reading() as store:
        conflicts = conflicts_in(store, [bridge.id])
    type_ids = _possible_type_ids(bridge, conflicts)
    return [found for found in conflicts if found.bridge or found.conflict.sides[0].id in type_ids]


def settle_by_id(
    workspace: Workspace, wanted_id: str, number: int, units: Units, reason: str = "", progress: Progress = silent
) -> Settlement:
    """Settle the conflict that has this id, by the answer that has this number, or refuse."""
    conflicts = open_conflicts(workspace, progress)
    open_conflict = _conflict_with_id(conflicts, wanted_id)
    answers = numbered_answers(workspace, open_conflict, units)
    if number not in answers:
        raise FliError(
            f"The conflict {conflict_id(open_conflict.conflict)} has no answer {number}. "
            f"Give a number from 1 to {len(answers)}, as fli conflicts lists them."
        )
    affected = _bridges_affected(workspace, open_conflict, conflicts)
    before = _assessments(workspace, affected, units)
    settle(workspace, open_conflict, answers[number].choice, reason)
    after = _assessments(workspace, affected, units)
    bridges: list[SettledBridge] = []
    for old, new in zip(before, after, strict=True):
        bridge = SettledBridge(old, after=None if new.bridge.voided else new)
        if bridge not in bridges[-1:]:  # the two sides may be one bridge, both before and after
            bridges.append(bridge)
    return Settlement(open_conflict, answers[number], bridges)


def _statements(conflict: Conflict) -> dict[Any, str]:
    """Write out what each side says, without what settling another conflict can change.

    That is its revision, and the pair or the bridge that it is on, unless nothing else tells the sides apart.
    """

    def written_without(*left_out: str) -> dict[Any, str]:
        return {
            side: repr({field: value for field, value in side._asdict().items() if field not in left_out})
            for side in conflict.sides
        }

    statements = written_without("revision", "bridge_id", "pair_id")
    are_distinct = len(set(statements.values())) == len(statements)
    return statements if are_distinct else written_without("revision")


def _conflict_with_id(conflicts: Sequence[OpenConflict], wanted_id: str) -> OpenConflict:
    matches = [found for found in conflicts if conflict_id(found.conflict) == wanted_id.strip().lower()]
    if not matches:
        raise FliError(
            f"No open conflict has the id {quoted(wanted_id)}, so nothing was settled. If one had, it has been settled "
            "or has changed since. List them again with fli conflicts."
        )
    if len(matches) > 1:
        raise FliError(f"Two conflicts have the id {quoted(wanted_id)}. Settle them in the window, under File.")
    return matches[0]


def _bridges_affected(workspace: Workspace, settled: OpenConflict, conflicts: Sequence[OpenConflict]) -> list[Bridge]:
    """List the bridges whose figures may depend on this one of the open `conflicts`."""
    sides = settled.conflict.sides
    if isinstance(sides[0], BridgeType):
        of_bridges = [found for found in conflicts if isinstance(found.conflict.sides[0], Bridge)]
        return [bridge for bridge in workspace.bridges() if sides[0].id in _possible_type_ids(bridge, of_bridges)]
    if isinstance(sides[0], Bridge) and settled.conflict.of_two_records:
        return list(sides)
    return [settled.bridge] if settled.bridge else []


def _possible_type_ids(bridge: Bridge, conflicts: Sequence[OpenConflict]) -> set[str]:
    """Give the id of a bridge's type, and of any other type that it has on a side of these conflicts."""
    sides = [side for found in conflicts for side in found.conflict.sides]
    return {bridge.type_id} | {side.type_id for side in sides if isinstance(side, Bridge) and side.id == bridge.id}


def _assessments(workspace: Workspace, bridges: list[Bridge], units: Units) -> list[Assessment]:
    return [assessment for chunk in assess_in_chunks(workspace, bridges, units) for assessment in chunk]
