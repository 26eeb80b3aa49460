"""Tells which bridges some changes are about."""

import sqlalchemy as sa

from fli_app.records.bridges import KINDS_ON_BRIDGE
from fli_app.records.upkeep import UPKEEP_KINDS, Photo
from fli_app.store import tables
from fli_app.store.transaction import Transaction


def bridge_names_in(store: Transaction, change_ids: set[str]) -> set[str]:
    """Name the bridges of which these changes stored a revision or an entry."""
    readings, pairs = tables.readings, tables.pairs
    queries = [
        sa.select(tables.bridges.c.change_id, tables.bridges.c.id),
        sa.select(readings.c.change_id, pairs.c.bridge_id).join(pairs, pairs.c.revision == readings.c.pair_id),
    ]
    for kind in (*KINDS_ON_BRIDGE, *UPKEEP_KINDS, Photo):
        table = tables.TABLE_OF[kind]
        queries.append(sa.select(table.c.change_id, table.c.bridge_id))
    rows = store.rows.select(sa.union(*queries))
    bridge_ids = {bridge_id for change_id, bridge_id in rows if change_id in change_ids}
    return {bridge.name for bridge in store.current.bridges(sorted(bridge_ids)).records}
