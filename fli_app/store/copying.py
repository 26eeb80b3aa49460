"""Compares two databases of the same format, and copies rows from one to the other."""

from collections import defaultdict
from typing import Any, NamedTuple

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.store import tables
from fli_app.store.rows import BadRowError, StoredRows

# The tables in which two databases may have different rows under one key. What came with the program is dated by each
# database, and two laptops can find the same link.
_TABLES_THAT_MAY_DIFFER = (tables.changes, tables.links, tables.bridge_types, tables.calibrations)


class TableDifference(NamedTuple):
    """How one table differs between a source database and a target database."""

    table: sa.Table
    missing_rows: list[tuple[Any, ...]]  # the rows that only the source has
    target_only_keys: set[Any]  # the keys of the rows that only the target has


def compare_tables(source: StoredRows, target: StoredRows, progress: Progress) -> list[TableDifference]:
    """Compare every table, each after the tables that it refers to, so that rows can be added in this order."""
    differences = []
    for table in tables.metadata.sorted_tables:
        progress(f"Comparing {table.name.replace('_', ' ')}", 0, 0)
        differences.append(_compare_table(table, source, target))
    return differences


def add_rows(target: StoredRows, table: sa.Table, rows: list[tuple[Any, ...]], progress: Progress) -> None:
    """Insert whole rows of another database, in an order that the table's foreign keys allow."""
    names = table.c.keys()
    if "supersedes" in names:
        rows = _earlier_revisions_first(rows, supersedes_index=names.index("supersedes"))
    target.insert(table, names, rows, progress)


def copy_all(source: StoredRows, target: StoredRows, progress: Progress) -> None:
    """Replace all that the target holds with the source's rows.

    The tables are read from the target itself and not from `store.tables`, since both may be of an old format.
    """
    schema = sa.MetaData()
    schema.reflect(target.connection, only=lambda name, _metadata: name != tables.VERSION_TABLE)
    if target.connection.dialect.name == "postgresql":
        target.connection.exec_driver_sql(f"TRUNCATE {', '.join(schema.tables)}")
    else:
        for table in reversed(schema.sorted_tables):
            target.connection.execute(table.delete())
    for table in schema.sorted_tables:
        progress(f"Reading {table.name.replace('_', ' ')}", 0, 0)
        add_rows(target, table, list(map(tuple, source.select(table.select()))), progress)


def _compare_table(table: sa.Table, source: StoredRows, target: StoredRows) -> TableDifference:
    """Compare one table. FLI never changes a row, so two different rows under one key are refused."""
    # The key's columns come first. A key of one column is its value, and a longer key is a tuple.
    key_size = len(table.primary_key)
    key_columns = 0 if key_size == 1 else slice(key_size)
    source_rows = source.select(table.select())
    unmatched_target_rows = {row[key_columns]: row for row in target.select(table.select())}
    missing_rows = []
    for row in source_rows:
        target_row = unmatched_target_rows.pop(row[key_columns], None)
        if target_row is None:
            missing_rows.append(tuple(row))
        elif table not in _TABLES_THAT_MAY_DIFFER and target_row != row:
            raise FliError(
                f"The same row of {table.name} differs between the two databases, so one was edited outside "
                "FLI. Nothing was merged. Export the other one's readings and import those."
            )
    return TableDifference(table, missing_rows, target_only_keys=set(unmatched_target_rows))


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
