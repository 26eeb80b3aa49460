"""Lists the conflicts that merges have left, words the choices for each, and stores the user's decision."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.text import natural_key
from fli_app.common.units import Units
from fli_app.records.bridges import (
    BRIDGE,
    DIFFERENT,
    MOVED,
    SETTLED,
    Bridge,
    BridgeType,
    Change,
    Conflict,
    Link,
    Pair,
    Reading,
)
from fli_app.records.upkeep import Decision
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK, load_logbooks, with_readings_on_their_pairs
from fli_app.services.assessment.record_warnings import conflict_subject
from fli_app.services.editing.changes import start_change, store_all
from fli_app.services.editing.upkeep import follow_retirement
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import joining, moving, parting
from fli_app.services.presentation import type_wording, wording
from fli_app.services.presentation.upkeep_wording import record_text
from fli_app.store.folding import ASPECTS, alike
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction

# The choices that are not a side of the conflict.
BOTH = "both"  # the two records are different things, and both stay
JOIN = "join"  # the two bridges are one
MOVE_CORRECTED = "move corrected"  # the entry stays moved, and its copy takes the other laptop's correction


class OpenConflict(NamedTuple):
    """A conflict that waits to be settled, with a bridge that has it. One about a bridge type has no bridge."""

    conflict: Conflict
    bridge: Bridge | None

    @property
    def bridge_kind(self) -> str:
        """Whether to word it as for a bridge or for a lab assembly."""
        return self.bridge.kind if self.bridge else BRIDGE

    @property
    def place(self) -> str:
        """The name of the bridge or the type that has the conflict."""
        return self.bridge.name if self.bridge else f"Type {self.conflict.sides[0].name}"

    @property
    def subject(self) -> str:
        """What the conflict is about, in words."""
        return conflict_subject(self.conflict, self.bridge_kind)

    def lengths(self, units: Units) -> str:
        """Word the crack lengths of each side, which tell two conflicts of one day apart."""
        texts = []
        for side in self.conflict.sides:
            if isinstance(side, Pair | Reading):
                text = " and ".join(wording.length_texts(side, units.length.text))
                if text not in texts:
                    texts.append(text)
        return ", or ".join(texts)


class ConflictOption(NamedTuple):
    """One way to settle a conflict, as it is offered to the user."""

    text: str
    choice: Any  # a side, BOTH, JOIN or MOVE_CORRECTED
    change: Change | None = None  # for a side, the change that gave it its values
    other_bridge: Bridge | None = None  # one that does not have the conflict, and that the choice changes too


class _MovedEntry(NamedTuple):
    """An entry that one laptop moved to `bridge`, where it is `copy`, and that another laptop has `corrected`."""

    bridge: Bridge
    copy: Any
    corrected: Any


def open_conflicts(workspace: Workspace, progress: Progress = silent) -> list[OpenConflict]:
    """List every conflict in the database."""
    with workspace.database.reading() as store:
        return conflicts_in(store, [bridge.id for bridge in store.bridges()], progress)


def conflicts_in(store: Transaction, bridge_ids: Sequence[str], progress: Progress = silent) -> list[OpenConflict]:
    """List the conflicts of all bridge types, then those of these bridges in the order of the bridges' names."""
    of_bridges: dict[Conflict, OpenConflict] = {}  # a conflict between two bridges is listed once
    for chunk in in_steps(bridge_ids, BRIDGES_PER_CHUNK, "Looking for conflicts", progress):
        for logbook in load_logbooks(store, chunk):
            for conflict in logbook.conflicts:
                if not isinstance(conflict.sides[0], BridgeType):
                    of_bridges.setdefault(conflict, OpenConflict(conflict, logbook.bridge))
    of_types = [OpenConflict(conflict, bridge=None) for conflict in store.current.types().conflicts]
    return of_types + sorted(of_bridges.values(), key=lambda open_conflict: natural_key(open_conflict.place))


def conflicts_after_settling(
    workspace: Workspace, conflicts_before: list[OpenConflict], settled: OpenConflict
) -> list[OpenConflict]:
    """Bring a list of conflicts up to date once one of them is settled, without reading the whole fleet again.

    Settling one can end or raise others of its bridge. Those of the types and of that bridge come first.
    """
    if isinstance(settled.conflict.sides[0], Bridge):
        affected_ids = [bridge.id for bridge in settled.conflict.sides]
    elif settled.bridge:
        affected_ids = [settled.bridge.id]
    else:
        affected_ids = []
    with workspace.database.reading() as store:
        read_again = conflicts_in(store, affected_ids)
    conflicts_read_again = [open_conflict.conflict for open_conflict in read_again]
    unaffected = [
        earlier
        for earlier in conflicts_before
        if earlier.bridge and earlier.bridge.id not in affected_ids and earlier.conflict not in conflicts_read_again
    ]
    return read_again + unaffected


def options_of(workspace: Workspace, open_conflict: OpenConflict, units: Units) -> list[ConflictOption]:
    """List the ways to settle a conflict: each side, and for two entries also that both are right."""
    sides = open_conflict.conflict.sides
    if open_conflict.conflict.of_two_records and isinstance(sides[0], Bridge):
        return [ConflictOption("They are one bridge", JOIN), ConflictOption("They are two bridges", BOTH)]

    differing_fields = _differing_fields(sides)
    options = []
    with workspace.database.reading() as store:
        for side in sides:
            change = _change_that_made(store, side, differing_fields)
            options.append(ConflictOption(_side_text(store, side, open_conflict.bridge_kind, units), side, change))
        moved = _moved_and_corrected(store, open_conflict.conflict)
    if moved:
        text = f"Both are right: it belongs to {moved.bridge.name}, as corrected"
        options.append(ConflictOption(text, MOVE_CORRECTED, other_bridge=moved.bridge))
    # A bridge has one installation a day, so two of the same day cannot both be right.
    installed_on_one_day = isinstance(sides[0], Pair) and sides[0].installed_on == sides[1].installed_on
    are_decisions = isinstance(sides[0], Decision)  # to keep something of both, an engineer decides again
    if open_conflict.conflict.of_two_records and not installed_on_one_day and not are_decisions:
        options.append(ConflictOption("Both are right: they are separate entries", BOTH))
    return options


def settle(workspace: Workspace, open_conflict: OpenConflict, choice: Any, reason: str = "") -> None:
    """Store the decision on a conflict. `choice` is that of one of its options.

    The side that loses stays in the record's history, or in the table of entries as voided.
    """
    sides = open_conflict.conflict.sides
    with workspace.database.writing() as store:
        logbook = load_logbooks(store, [open_conflict.bridge.id])[0] if open_conflict.bridge else None
        current_conflicts = logbook.conflicts if logbook else store.current.types().conflicts
        if set(sides) not in [set(conflict.sides) for conflict in current_conflicts]:
            raise FliError(CHANGED_ELSEWHERE)

        if choice in (JOIN, BOTH) and isinstance(sides[0], Bridge):
            _decide_on_bridges(store, workspace, open_conflict.conflict, are_one=choice == JOIN, reason=reason)
            return

        change_id = start_change(store, workspace, SETTLED, reason)
        if choice == MOVE_CORRECTED:
            moved = _moved_and_corrected(store, open_conflict.conflict)
            if moved is None:
                raise FliError(CHANGED_ELSEWHERE)
            store.save(change_id, moved.corrected._replace(voided=True), settle=True)
            moving.correct_copy(store, change_id, moved.bridge, moved.copy, moved.corrected)
        elif choice == BOTH:
            store.add_links(change_id, type(sides[0]), [Link.between(sides[0].id, sides[1].id, DIFFERENT)])
        elif open_conflict.conflict.of_two_records:
            for side in sides:  # the chosen one too, so that the opposite choice on another laptop is a conflict
                store.save(change_id, side._replace(voided=side != choice))
        else:
            store.save(change_id, choice, settle=True)
        if logbook and isinstance(sides[0], Pair):
            _store_pairs_of_readings(store, change_id, logbook.bridge.id)
        if logbook and isinstance(sides[0], Decision):
            follow_retirement(store, change_id, logbook)


def _decide_on_bridges(
    store: Transaction, workspace: Workspace, conflict: Conflict, *, are_one: bool, reason: str
) -> None:
    """Settle whether two bridges are one. The decision can be undone, like any join or parting."""
    first, second = conflict.sides
    if conflict.joined and are_one:
        joining.confirm_join_in(store, workspace, first, second, reason)
    elif conflict.joined:
        parting.part_disputed_in(store, workspace, first, second, reason)
    elif are_one:
        # The two once had one name. The one that has been renamed since has the name that is wanted now.
        renamed_last, other = sorted(conflict.sides, key=lambda side: _last_renamed(store, side), reverse=True)
        joining.join_in(store, workspace, renamed_last.id, other.id, reason)
    else:
        joining.mark_different_in(store, workspace, first.id, second.id, reason)


def _last_renamed(store: Transaction, bridge: Bridge) -> tuple[bool, datetime]:
    """A key that is highest for a bridge that has had another name, and then for the one that was named last."""
    was_renamed = any(not alike(state, bridge, ["name"]) for _change, state in store.revisions(bridge))
    return was_renamed, _change_that_made(store, bridge, ["name"]).made_at


def _moved_and_corrected(store: Transaction, conflict: Conflict) -> _MovedEntry | None:
    """Tell whether the conflict is over an entry that one laptop moved to another bridge, and another corrected."""
    if conflict.of_two_records or len(conflict.sides) != 2:
        return None
    corrected, voided = sorted(conflict.sides, key=lambda side: side.voided)
    if corrected.voided or not voided.voided:
        return None
    change = _change_that_made(store, voided, _differing_fields(conflict.sides))
    found = moving.copy_made_by(store, change, voided) if change.action == MOVED else None
    if found is None:
        return None
    bridge, copy = found
    return _MovedEntry(bridge, copy, corrected)


def _store_pairs_of_readings(store: Transaction, change_id: str, bridge_id: str) -> None:
    """Store which pair each reading is on, once the pairs are decided."""
    [logbook] = store.logbooks([bridge_id])
    stored_pair_of = {reading.id: reading.pair_id for reading in logbook.readings}
    moved = [
        reading
        for reading in with_readings_on_their_pairs(logbook).readings
        if reading.pair_id != stored_pair_of[reading.id]
    ]
    store_all(store, change_id, moved)


def _differing_fields(sides: Sequence[Any]) -> list[str]:
    """List the fields in which the sides differ, among those that can cause a conflict."""
    fields = []
    for aspect in ASPECTS[type(sides[0])]:
        for field in aspect:
            if len({getattr(side, field) for side in sides}) > 1:
                fields.append(field)
    return fields


def _change_that_made(store: Transaction, side: Any, fields: list[str]) -> Change:
    """Find the first change that gave the record this side's values in these fields, or else its last change."""
    revisions = store.revisions(side)
    for change, state in revisions:
        if alike(state, side, fields):
            return change
    last_change, _last_state = revisions[-1]
    return last_change


def _side_text(store: Transaction, side: Any, bridge_kind: str, units: Units) -> str:
    if isinstance(side, Bridge):
        return f"{side.name}, of type {store.bridge_type(side.type_id).name}"
    if isinstance(side, BridgeType):
        return type_wording.type_text(side, units)
    text = record_text(side, bridge_kind, units)
    if isinstance(side, Pair):
        calibrations = store.calibrations()
        if len(calibrations) > 1:
            text += f"; calibration {calibrations[side.calibration_id].name}"
    return text
