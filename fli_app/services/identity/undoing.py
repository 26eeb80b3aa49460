"""Undoing a join, a parting, a move, or the marking of two bridges as different."""

from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.records.bridges import (
    DIFFERENT,
    ENTRY_KINDS,
    JOINED,
    MARKED_DIFFERENT,
    MOVED,
    PARTED,
    UNDONE,
    Bridge,
    Change,
    IdentityDecision,
    Pair,
    Reading,
    Revision,
)
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import decisions
from fli_app.services.identity.outcome import FiguresBefore, Outcome, bridge_now, ids_now, start_named_change
from fli_app.services.identity.parting import LOWERED_BY_PARTING, require_own_name
from fli_app.services.identity.reverting import revert
from fli_app.services.identity.separation import Separation
from fli_app.store.folding import ASPECTS, alike
from fli_app.store.merge import link_entries_after_join
from fli_app.store.transaction import Transaction

_CHECK_IT = "Check that this is right."


def changes_that_hold(workspace: Workspace) -> list[Change]:
    """List the joins, partings, moves and markings that still hold, the latest first."""
    with workspace.database.reading() as store:
        changes = store.rows.changes("action", [JOINED, PARTED, MARKED_DIFFERENT, MOVED])
        holding_ids = _ids_of_changes_that_hold(store, changes)
    holding = [change for change in changes if change.id in holding_ids]
    return sorted(holding, key=lambda change: change.made_at, reverse=True)


def change_summary(change: Change) -> str:
    """Word one of those changes, as in "Joined AVLB 017 to AVLB-017"."""
    if change.action == MARKED_DIFFERENT:
        return f"Marked as different {change.reason}"
    return f"{change.action.capitalize()} {change.reason}"


def undo(workspace: Workspace, change: Change, reason: str = "") -> Outcome:
    """Undo one of the `changes_that_hold`. That is a change too, which merges like any other."""
    with workspace.database.writing() as store:
        if not _ids_of_changes_that_hold(store, [change]):
            raise FliError("This change has been undone already, or a later one has replaced it.")
        revisions = _revisions_made_by(store, [change], (IdentityDecision, Bridge, *ENTRY_KINDS))
        summary = change_summary(change)
        change_id = start_named_change(store, workspace, UNDONE, summary, reason)
        undo_this_kind = {JOINED: _undo_join, PARTED: _undo_parting, MARKED_DIFFERENT: _undo_marking, MOVED: _undo_move}
        outcome = undo_this_kind[change.action](store, change_id, revisions)
    return outcome._replace(summary=f"Undone: {summary}.")


def _undo_join(store: Transaction, change_id: str, revisions: list[Revision]) -> Outcome:
    join = _added(revisions, IdentityDecision)[0]
    bridge = bridge_now(store, join.first_id)
    figures_before = FiguresBefore(store, [bridge.id])
    separation = Separation(store, bridge)
    revert(store, change_id, revisions)

    bridge_ids = ids_now(store, [join.first_id, *separation.stored_ids])
    is_disputed_again = bool(store.current.bridges(bridge_ids).grouping.disputed_ids)
    if len(bridge_ids) == 1 and not is_disputed_again:
        raise FliError(f"A merge or another join also makes {quoted(bridge.name)} one bridge. Part it instead.")
    for bridge_id in bridge_ids:
        require_own_name(store, bridge_id)
    warnings = separation.finish(change_id)
    return Outcome("", bridge_ids, (*figures_before.lowered(LOWERED_BY_PARTING), *warnings))


def _undo_parting(store: Transaction, change_id: str, revisions: list[Revision]) -> Outcome:
    parting = next(decision for decision in _added(revisions, IdentityDecision) if decision.verdict == DIFFERENT)
    stored_ids = [parting.first_id, parting.second_id]
    figures_before = FiguresBefore(store, stored_ids)
    groups_before = store.current.bridges(stored_ids).groups
    revert(store, change_id, revisions)

    link_entries_after_join(store, change_id, parting.first_id, groups_before)
    stayed, left = (bridge_now(store, stored_id) for stored_id in stored_ids)
    if stayed.id != left.id:  # only a name made them one, and one of them has another name by now
        decisions.record_join(store, change_id, stayed, left)
    require_own_name(store, parting.first_id)
    return Outcome("", ids_now(store, stored_ids), tuple(figures_before.lowered(_CHECK_IT)))


def _undo_marking(store: Transaction, change_id: str, revisions: list[Revision]) -> Outcome:
    [marking] = _added(revisions, IdentityDecision)
    stored_ids = [marking.first_id, marking.second_id]
    figures_before = FiguresBefore(store, stored_ids)
    groups_before = store.current.bridges(stored_ids).groups
    revert(store, change_id, revisions)
    # The marking may have been all that kept a merge from making them one.
    link_entries_after_join(store, change_id, marking.first_id, groups_before)
    return Outcome("", ids_now(store, stored_ids), tuple(figures_before.lowered(_CHECK_IT)))


def _undo_move(store: Transaction, change_id: str, revisions: list[Revision]) -> Outcome:
    _require_untouched(store, _added(revisions, *ENTRY_KINDS))
    entries = [revision.record for revision in sorted(revisions, key=lambda revision: revision.supersedes is None)]
    pair_ids = [entry.pair_id for entry in entries if isinstance(entry, Reading)]
    bridge_of_pair = {pair.id: pair.bridge_id for pair in store.rows.heads(Pair, "id", pair_ids)}
    stored_ids = [bridge_of_pair[entry.pair_id] if isinstance(entry, Reading) else entry.bridge_id for entry in entries]
    bridge_ids = ids_now(store, stored_ids)
    figures_before = FiguresBefore(store, bridge_ids)
    revert(store, change_id, revisions)
    return Outcome("", bridge_ids, tuple(figures_before.lowered(_CHECK_IT)))


def _require_untouched(store: Transaction, copies: list[Any]) -> None:
    """Refuse to undo a move if that would lose what has been done to its copies since."""
    copy_ids = {copy.id for copy in copies}
    for copy in copies:
        fields = [field for aspect in ASPECTS[type(copy)] for field in aspect]
        is_changed = any(not alike(head, copy, fields) for head in store.rows.heads(type(copy), "id", [copy.id]))
        readings = store.rows.revisions(Reading, "pair_id", [copy.id]) if isinstance(copy, Pair) else []
        has_new_reading = any(not reading.supersedes and reading.record.id not in copy_ids for reading in readings)
        if is_changed or has_new_reading:
            raise FliError("The moved entry has been changed since, or has a new reading. Move it back instead.")


def _ids_of_changes_that_hold(store: Transaction, changes: list[Change]) -> set[str]:
    """Find the changes of which a decision still stands, or a moved entry still counts."""
    holding_ids = set()
    for kind in (IdentityDecision, *ENTRY_KINDS):
        revisions = _revisions_made_by(store, changes, [kind])
        change_of_record = {revision.record.id: revision.change_id for revision in revisions if not revision.supersedes}
        for head in store.rows.heads(kind, "id", sorted(change_of_record)):
            if not head.voided:
                holding_ids.add(change_of_record[head.id])
    return holding_ids


def _revisions_made_by(store: Transaction, changes: list[Change], kinds: Any) -> list[Revision]:
    change_ids = [change.id for change in changes]
    return [revision for kind in kinds for revision in store.rows.revisions(kind, "change_id", change_ids)]


def _added(revisions: list[Revision], *kinds: type) -> list[Any]:
    """List the records of these kinds that the revisions added."""
    return [revision.record for revision in revisions if not revision.supersedes and isinstance(revision.record, kinds)]
