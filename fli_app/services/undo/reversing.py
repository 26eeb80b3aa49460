"""Gives the records of a bridge the values that they had before one change, by storing further revisions."""

from collections.abc import Collection
from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.records.bridges import ENTRY_KINDS, Bridge, BridgeType, Change, Pair, Reading, Revision
from fli_app.records.upkeep import UPKEEP_KINDS, Photo
from fli_app.services.presentation import wording
from fli_app.store.transaction import Transaction

KINDS_OF_A_BRIDGE: tuple[Any, ...] = (Bridge, *ENTRY_KINDS, *UPKEEP_KINDS, Photo)
MERGED = "merged"


class RecordStep(NamedTuple):
    """What a change did to one stored record."""

    before: Any  # None if the change added the record
    after: Any


def steps_of(store: Transaction, revisions: list[Revision]) -> list[RecordStep]:
    """Pair the last state that a change gave each record with the state before it. `revisions` are the change's."""
    by_key: dict[str | None, Revision] = {revision.record.revision: revision for revision in revisions}
    superseded_keys = {revision.supersedes for revision in revisions}
    steps = []
    for last in revisions:
        if last.record.revision in superseded_keys:
            continue  # the same change revised this record again
        first = last
        while first.supersedes in by_key:
            first = by_key[first.supersedes]
        before = None
        if first.supersedes:
            [earlier] = store.rows.revisions(type(last.record), "revision", [first.supersedes])
            before = earlier.record
        steps.append(RecordStep(before, last.record))
    return steps


def bridge_ids_of(store: Transaction, steps: list[RecordStep]) -> list[str]:
    """Find the bridges to which these records belong."""
    stored_ids: set[str] = set()
    for step in steps:
        if isinstance(step.after, Bridge):
            stored_ids.add(step.after.id)
        elif isinstance(step.after, Reading):
            stored_ids.update(pair.bridge_id for pair in store.rows.heads(Pair, "id", [step.after.pair_id]))
        else:
            stored_ids.add(step.after.bridge_id)
    groups = store.current.bridges(sorted(stored_ids)).groups
    return sorted({groups.of(stored_id) for stored_id in stored_ids})


def require_nothing_since(store: Transaction, change: Change, bridge_ids: list[str], ignored: Collection[str]) -> None:
    """Refuse if these bridges or their types were changed after `change`, or if anything was merged after it.

    `ignored` has the ids of the changes that were undone, and of their undoings.
    """
    bridges = store.current.bridges(bridge_ids)
    revisions = store.rows.revisions(Bridge, "id", bridges.members)
    revisions += store.rows.revisions(BridgeType, "id", [bridge.type_id for bridge in bridges.records])
    for kind in (*UPKEEP_KINDS, Photo):
        revisions += store.rows.revisions(kind, "bridge_id", bridges.members)
    for of_one_bridge in store.entry_revisions(bridge_ids).values():
        revisions += of_one_bridge
    for other in (*store.rows.changes_of(revisions).values(), *store.rows.changes("action", [MERGED])):
        if other.made_at > change.made_at and other.id not in ignored:
            raise _changed_since(other)


def reverse(store: Transaction, change_id: str, steps: list[RecordStep], ignored: Collection[str]) -> None:
    """Void each record that was added, and give each other one its earlier values, as the change with this id."""
    for step in steps:
        head_key = _key_of_head(store, step.after, ignored)
        earlier = step.after._replace(voided=True) if step.before is None else step.before
        store.supersede(change_id, [earlier._replace(revision=head_key)])


def _key_of_head(store: Transaction, record: Any, ignored: Collection[str]) -> str:
    """Follow a record from this revision to its current one. Refuse if a change that still counts is on the way.

    This check needs no clock, so it also holds where the clocks of two computers differ.
    """
    history = store.rows.revisions(type(record), "id", [record.id])
    key: str = record.revision
    while successors := [revision for revision in history if revision.supersedes == key]:
        for successor in successors:
            if successor.change_id not in ignored:
                raise _changed_since(store.rows.changes("id", [successor.change_id])[0])
        key = successors[0].record.revision
    return key


def _changed_since(other: Change) -> FliError:
    return FliError(
        f"Your last change cannot be undone, because the records have changed since ({wording.change_text(other)}). "
        "Nothing was undone. Press F5 to see the records as they are now, then correct or void the entry."
    )
