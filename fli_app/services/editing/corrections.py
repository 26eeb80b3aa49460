"""What has been changed in a bridge's records since they were first stored."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fli_app.records.bridges import Bridge, Change, Revision
from fli_app.store.transaction import Transaction

_UNSEEN = ("id", "revision", "pair_id", "bridge_id", "sequence")  # what changes as a consequence, or in a merge


class Correction(NamedTuple):
    """A correction, a void, a confirmation or an edit."""

    change: Change
    before: Any
    after: Any


def corrections_of(store: Transaction, bridge_ids: Sequence[str]) -> dict[str, list[Correction]]:
    """Of each bridge and its entries, oldest first."""
    past, bridges = store.past(bridge_ids), store.current.bridges(bridge_ids)
    for revision in store.rows.revisions(Bridge, "id", bridges.members):
        past[bridges.groups.of(revision.record.id)].append(revision)
    changes = store.rows.changes_of(r for revisions in past.values() for r in revisions if r.supersedes)
    return {bridge: _corrections(past[bridge], changes) for bridge in bridge_ids}


def _corrections(revisions: list[Revision], changes: dict[str, Change]) -> list[Correction]:
    by_key, found = {revision.record.revision: revision.record for revision in revisions}, {}
    for after, supersedes, change_id in revisions:
        if supersedes in by_key and not (getattr(after, "assumed", False) and after.voided):
            was, now = (
                tuple(v for f, v in r._asdict().items() if f not in _UNSEEN) for r in (by_key[supersedes], after)
            )
            if was != now:  # one change to an entry of two laptops is listed once
                found[change_id, was, now] = Correction(changes[change_id], by_key[supersedes], after)
    return sorted(found.values(), key=lambda correction: correction.change.made_at)
