"""Copies rows from one database to another of the same format."""

from collections import defaultdict
from typing import Any

import sqlalchemy as sa

from fli_app.common.progress import Progress
from fli_app.store import server_restore, tables
from fli_app.store.rows import BadRowError, StoredRows


def add_rows(target: StoredRows, table: sa.Table, rows: list[tuple[Any, ...]], progress: Progress) -> None:
    """Insert whole rows of another database, in an order that the table's foreign keys allow."""
    names = table.c.keys()
    if "supersedes" in names:
        rows = _earlier_revisions_first(rows, supersedes_index=names.index("supersedes"))
    target.insert(table, names, rows, progress)


def copy_all(source: StoredRows, target: StoredRows, progress: Progress) -> None:
    """Replace all that the target holds with the source's rows, except for the pictures.

    The tables are read from the target itself and not from `store.tables`, since both may be of an old format.
    """
    schema = sa.MetaData()
    schema.reflect(target.connection, only=lambda name, _metadata: name in tables.NAMES_WITHOUT_PICTURES)
    if target.connection.dialect.name == "postgresql":
        _copy_differences(source, target, schema.sorted_tables, progress)
        return
    for table in reversed(schema.sorted_tables):
        target.connection.execute(table.delete())
    for table in schema.sorted_tables:
        add_rows(target, table, _all_rows(source, table, progress), progress)


def _copy_differences(
    source: StoredRows, server: StoredRows, parents_first: list[sa.Table], progress: Progress
) -> None:
    """Make a server hold the source's rows, by adding and deleting only those that differ.

    TRUNCATE would be simpler, but it shows empty tables to anyone who is reading at the time.
    """
    surplus_keys_by_table = {}
    for table in parents_first:
        difference = server_restore.compare(server.connection, table, _all_rows(source, table, progress))
        add_rows(server, table, difference.missing_rows, progress)
        server_restore.exchange_rows(server.connection, table, difference.changed_rows)
        surplus_keys_by_table[table] = difference.surplus_keys
    for table in reversed(parents_first):
        progress(f"Removing {table.name.replace('_', ' ')}", 0, 0)
        server_restore.delete_rows(server.connection, table, surplus_keys_by_table[table])


def _all_rows(source: StoredRows, table: sa.Table, progress: Progress) -> list[tuple[Any, ...]]:
    progress(f"Reading {table.name.replace('_', ' ')}", 0, 0)
    return list(map(tuple, source.select(table.select())))


def _earlier_revisions_first(rows: list[tuple[Any, ...]], supersedes_index: int) -> list[tuple[Any, ...]]:
    """Put each revision after the one that it supersedes, since only then can it be stored."""
    keys = {row[0] for row in rows}  # a row's first column is its revision
    ordered = []
    waiting_for = defaultdict(list)
    for row in rows:
        superseded_key = row[supersedes_index]
        if superseded_key in keys:
            waiting_for[superseded_key].append(row)
        else:
            ordered.append(row)
    for row in ordered:  # the list grows as it is walked, so that successors of successors are reached
        ordered += waiting_for.pop(row[0], ())
    if waiting_for:
        raise BadRowError("some revisions supersede each other")
    return ordered
