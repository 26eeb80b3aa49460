"""Copying rows from one database to another of the same format."""

from collections import defaultdict
from typing import Any, NamedTuple

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.store import tables
from fli_app.store.rows import BadRowError, StoredRows

# What came with the program is dated by each database, and two laptops can find the same link.
_MAY_DIFFER = (tables.changes, tables.links, tables.bridge_types, tables.calibrations)


class TableDifference(NamedTuple):
    """Of one table: the rows that only the source has, and the keys that only the target has."""

    table: sa.Table
    missing: list[tuple[Any, ...]]
    own: set[Any]


def compare(source: StoredRows, target: StoredRows, progress: Progress) -> list[TableDifference]:
    found = []
    for table in tables.metadata.sorted_tables:
        progress(f"Comparing {table.name.replace('_', ' ')}", 0, 0)
        size = len(table.primary_key)  # the key's columns come first
        theirs, ours = (rows.select(table.select()) for rows in (source, target))
        held = {row[0] if size == 1 else row[:size]: row for row in ours}
        missing = []
        for row in theirs:
            if (same := held.pop(row[0] if size == 1 else row[:size], None)) is None:
                missing.append(tuple(row))
            elif table not in _MAY_DIFFER and same != row:
                raise FliError(
                    f"The same row of {table.name} differs between the two databases, so one was edited outside "
                    "FLI. Nothing was merged. Export the other one's readings and import those."
                )
        found.append(TableDifference(table, missing, set(held)))
    return found


def add_rows(target: StoredRows, table: sa.Table, rows: list[tuple[Any, ...]], progress: Progress) -> None:
    names = table.c.keys()
    if "supersedes" in names:
        rows = _earlier_first(rows, names.index("supersedes"))
    target.insert(table, names, rows, progress)


def copy_all(source: StoredRows, target: StoredRows, progress: Progress) -> None:
    """Replace all that the target holds. The tables are those of the databases' own format, which may be old."""
    stored = sa.MetaData()
    stored.reflect(target.connection, only=lambda name, _: name != tables.VERSION_TABLE)
    if target.connection.dialect.name == "postgresql":
        target.connection.exec_driver_sql(f"TRUNCATE {', '.join(stored.tables)}")
    else:
        for table in reversed(stored.sorted_tables):
            target.connection.execute(table.delete())
    for table in stored.sorted_tables:
        progress(f"Reading {table.name.replace('_', ' ')}", 0, 0)
        add_rows(target, table, list(map(tuple, source.select(table.select()))), progress)


def _earlier_first(rows: list[tuple[Any, ...]], supersedes: int) -> list[tuple[Any, ...]]:
    """A revision can be stored only after the one that it supersedes."""
    keys, after = {row[0] for row in rows}, defaultdict(list)
    for row in rows:
        after[row[supersedes] if row[supersedes] in keys else None].append(row)
    ordered = after.pop(None, [])
    for row in ordered:
        ordered += after.pop(row[0], ())
    if after:
        raise BadRowError("some revisions supersede each other")
    return ordered
