"""Tells which stored bridge an entry was first made for, where several stored bridges are read as one."""

from typing import Any

from fli_app.records.bridges import Pair, Reading, Revision


def original_bridge_ids(revisions: list[Revision]) -> list[str]:
    """Give, for each revision, the id of the stored bridge that its entry was first made for."""
    first_state_by_id = {revision.record.id: revision.record for revision in revisions if revision.supersedes is None}
    pair_by_id = {revision.record.id: revision.record for revision in revisions if isinstance(revision.record, Pair)}
    # A reading's first pair is not among these if the reading came from a bridge which has since parted.
    fallback_pair: Any = next(iter(pair_by_id.values()), None)
    bridge_ids = []
    for revision in revisions:
        entry = first_state_by_id.get(revision.record.id, revision.record)
        if isinstance(entry, Reading):
            bridge_ids.append(pair_by_id.get(entry.pair_id, fallback_pair).bridge_id)
        else:
            bridge_ids.append(entry.bridge_id)
    return bridge_ids
