"""Reads what the stored rows say of coupon lots and serial numbers, without reading whole logbooks."""

from collections import defaultdict

import sqlalchemy as sa

from fli_app.records.bridges import Pair
from fli_app.store import tables
from fli_app.store.rows import StoredRows


def lots_noted_on_readings(rows: StoredRows) -> dict[str, list[str]]:
    """Give the lots that are noted on current readings, by the stored id of their pair."""
    readings = tables.readings.c
    query = sa.select(readings.pair_id, readings.lot).where(readings.lot != "", _is_current(tables.readings))
    lots_by_pair = defaultdict(list)
    for pair_id, lot in sorted(rows.select(query.distinct())):
        lots_by_pair[pair_id].append(lot)
    return dict(lots_by_pair)


def pairs_with_serials(rows: StoredRows) -> list[Pair]:
    """Read the current pairs that have a serial number. One that two laptops entered comes back twice."""
    pairs = tables.pairs.c
    has_serial = sa.or_(pairs.al2024_serial != "", pairs.al6061_serial != "")
    query = sa.select(*(pairs[field] for field in Pair._fields)).where(has_serial, _is_current(tables.pairs))
    return list(map(Pair._make, rows.select(query)))


def _is_current(table: sa.Table) -> sa.ColumnElement[bool]:
    """Make the condition that a row is neither voided nor superseded."""
    later = table.alias("later")
    return sa.and_(~table.c.voided, ~sa.exists().where(later.c.supersedes == table.c.revision))
