"""What has been changed in a bridge's records, or in a bridge type, since they were first stored."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from fli_app.records.bridges import Bridge, BridgeType, Change, Revision
from fli_app.records.upkeep import Decision, Inspection
from fli_app.services.editing.workspace import Workspace
from fli_app.store.transaction import Transaction

# The fields that change only as a consequence of another change, or in a merge.
_BOOKKEEPING_FIELDS = ("id", "revision", "pair_id", "bridge_id", "sequence")
_UPKEEP_THAT_IS_CORRECTED: tuple[Any, ...] = (Inspection, Decision)  # a crack study is replaced instead


class Correction(NamedTuple):
    """One change to a stored record: a correction, a void, a confirmation or an edit."""

    change: Change
    before: Any
    after: Any


def corrections_of(store: Transaction, bridge_ids: Sequence[str]) -> dict[str, list[Correction]]:
    """List, for each of these bridges, the corrections of the bridge and of all its records, oldest first."""
    revisions_by_bridge = store.entry_revisions(bridge_ids)
    bridges = store.current.bridges(bridge_ids)
    for revision in store.rows.revisions(Bridge, "id", bridges.members):
        revisions_by_bridge[bridges.groups.of(revision.record.id)].append(revision)
    for kind in _UPKEEP_THAT_IS_CORRECTED:
        for revision in store.rows.revisions(kind, "bridge_id", bridges.members):
            revisions_by_bridge[bridges.groups.of(revision.record.bridge_id)].append(revision)
    all_revisions = chain.from_iterable(revisions_by_bridge.values())
    change_by_id = store.rows.changes_of(revision for revision in all_revisions if revision.supersedes)
    return {bridge_id: _corrections(revisions_by_bridge[bridge_id], change_by_id) for bridge_id in bridge_ids}


def type_edits(workspace: Workspace, type_id: str) -> list[Correction]:
    """List the edits of a bridge type on every laptop, oldest first."""
    with workspace.database.reading() as store:
        types = store.current.types()
        members = [member for member in types.members if types.groups.of(member) == types.groups.of(type_id)]
        revisions = store.rows.revisions(BridgeType, "id", members)
        return _corrections(revisions, store.rows.changes_of(revisions))


def _corrections(revisions: list[Revision], change_by_id: dict[str, Change]) -> list[Correction]:
    state_by_key = {revision.record.revision: revision.record for revision in revisions}
    corrections = {}
    for after, supersedes, change_id in revisions:
        if supersedes not in state_by_key:
            continue
        if getattr(after, "assumed", False) and after.voided:  # FLI voids an assumed pair by itself
            continue
        before = state_by_key[supersedes]
        values_before = _visible_values(before)
        values_after = _visible_values(after)
        if values_before != values_after:
            # One change to an entry of two laptops makes two revisions. This key lists it once.
            corrections[change_id, values_before, values_after] = Correction(change_by_id[change_id], before, after)
    return sorted(corrections.values(), key=lambda correction: correction.change.made_at)


def _visible_values(record: Any) -> tuple[Any, ...]:
    return tuple(value for field, value in record._asdict().items() if field not in _BOOKKEEPING_FIELDS)
