"""Finds the stored bridges that have entries, which keep a bridge in use after its import is undone."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import sqlalchemy as sa

from fli_app.records.bridges import KINDS_ON_BRIDGE
from fli_app.records.upkeep import UPKEEP_KINDS
from fli_app.store import tables
from fli_app.store.rows import StoredRows

_IDS_PER_QUERY = 500


def bridges_with_entries(rows: StoredRows, stored_ids: Iterable[str]) -> set[str]:
    """Find which of these stored bridges have an entry that is not voided, be it only a reading on a voided pair."""
    sorted_ids = sorted(stored_ids)
    used_ids: set[str] = set()
    for start in range(0, len(sorted_ids), _IDS_PER_QUERY):
        ids = sorted_ids[start : start + _IDS_PER_QUERY]
        used_ids.update(bridge_id for (bridge_id,) in rows.select(_query(), ids=ids))
    return used_ids


@cache
def _query() -> sa.Select[Any]:
    bridge_id = tables.bridges.c.id
    has_entry = [
        sa.exists().where(table.c.bridge_id == bridge_id, _counts(table))
        for table in (tables.TABLE_OF[kind] for kind in (*KINDS_ON_BRIDGE, *UPKEEP_KINDS))
    ]
    is_read = sa.exists().where(tables.readings.c.pair_id == tables.pairs.c.id, _counts(tables.readings))
    has_reading = sa.exists().where(tables.pairs.c.bridge_id == bridge_id, is_read)
    is_wanted = bridge_id.in_(sa.bindparam("ids", expanding=True))
    return sa.select(bridge_id).distinct().where(is_wanted, sa.or_(*has_entry, has_reading))


def _counts(table: sa.Table) -> sa.ColumnElement[bool]:
    """The condition that a row is a current revision, and is not voided."""
    later = table.alias()
    return ~table.c.voided & ~sa.exists().where(later.c.supersedes == table.c.revision)
