"""Compares two databases of the same format, row by row."""

from typing import Any, NamedTuple

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.store import tables
from fli_app.store.rows import StoredRows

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
