"""For stored bridges that are read as one: which of them each entry was made for, and when they became one."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from fli_app.records.bridges import SAME, Pair, Reading, Revision
from fli_app.store import tables
from fli_app.store.rows import StoredRows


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


def times_made_one(rows: StoredRows, stored_ids: Sequence[str]) -> list[tuple[str, str, datetime]]:
    """List the two ends and the time (UTC) of each link and each join between these stored bridges."""
    links = tables.links.c
    decisions = tables.identity_decisions.c
    made_at = tables.changes.c.made_at
    of_links = (
        sa.select(links.first, links.second, made_at)
        .join_from(tables.links, tables.changes)
        .where(links.subject == tables.bridges.name, links.first.in_(stored_ids), links.second.in_(stored_ids))
    )
    of_joins = (
        sa.select(decisions.first_id, decisions.second_id, made_at)
        .join_from(tables.identity_decisions, tables.changes)
        .where(decisions.verdict == SAME, decisions.first_id.in_(stored_ids), decisions.second_id.in_(stored_ids))
    )
    return [(first, second, time) for query in (of_links, of_joins) for first, second, time in rows.select(query)]
