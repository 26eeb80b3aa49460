"""The statements by which a restore changes a table on PostgreSQL. They need no right but SELECT, INSERT and DELETE."""

from typing import Any, NamedTuple

import sqlalchemy as sa

from fli_app.store import tables

_Row = tuple[Any, ...]
_ROWS_PER_FETCH = 10_000
_INDEX_PREFIX = "restoring_"
_MOST_CHANGES_WITHOUT_INDEX = 50  # to index a table takes about as long as this many searches of it


class RowDifference(NamedTuple):
    """How a table on the server differs from the rows that it should hold."""

    missing_rows: list[_Row]
    changed_rows: list[_Row]  # the server has other values under their keys, as for what came with the program
    surplus_keys: list[_Row]


def compare(connection: sa.Connection, table: sa.Table, wanted_rows: list[_Row]) -> RowDifference:
    """Compare a table with the rows that it should hold."""
    key_size = len(table.primary_key)  # the key's columns come first
    unmatched_rows = {row[:key_size]: row for row in wanted_rows}
    changed_rows = []
    surplus_keys = []
    for stored_row in connection.execute(table.select()).yield_per(_ROWS_PER_FETCH):
        key = stored_row[:key_size]
        wanted_row = unmatched_rows.pop(key, None)
        if wanted_row is None:
            surplus_keys.append(key)
        elif wanted_row != tuple(stored_row):
            changed_rows.append(wanted_row)
    return RowDifference(list(unmatched_rows.values()), changed_rows, surplus_keys)


def exchange_rows(connection: sa.Connection, table: sa.Table, rows: list[_Row]) -> None:
    """Put these rows in the place of those with the same keys.

    Each is deleted and inserted in one statement, at whose end the rows that refer to it still find it.
    """
    if not rows:
        return
    names = [f'"{column.name}"' for column in table.c]
    key_size = len(table.primary_key)
    has_key = " AND ".join(f"{name} = %s" for name in names[:key_size])
    values = ", ".join(["%s"] * len(names))
    statement = (
        f"WITH deleted AS (DELETE FROM {table.name} WHERE {has_key} RETURNING 1) "
        f"INSERT INTO {table.name} ({', '.join(names)}) SELECT {values} FROM deleted"
    )
    connection.exec_driver_sql(statement, [(*row[:key_size], *row) for row in rows])


def delete_rows(connection: sa.Connection, table: sa.Table, keys: list[_Row]) -> None:
    """Delete the rows with these keys. A row that refers to another of its table must have that one's key here too."""
    if not keys:
        return
    if table.name == tables.changes.name and len(keys) > _MOST_CHANGES_WITHOUT_INDEX:
        _add_helping_indexes(connection)
    key_names = ", ".join(f'"{column.name}"' for column in table.primary_key)
    arrays = ", ".join(["%s::text[]"] * len(table.primary_key))
    statement = f"DELETE FROM {table.name} WHERE ({key_names}) IN (SELECT * FROM unnest({arrays}))"
    key_columns = tuple(list(column) for column in zip(*keys, strict=True))
    connection.exec_driver_sql(statement, key_columns)


def drop_helping_indexes(connection: sa.Connection) -> None:
    """Drop the indexes that a restore has made. That locks their tables, so it is no part of the restore itself."""
    connection.exec_driver_sql("SET LOCAL lock_timeout = 100")  # ms; readers would queue up behind a longer wait
    for table_name in _own_tables_with_changes(connection):
        connection.exec_driver_sql(f"DROP INDEX IF EXISTS {_INDEX_PREFIX}{table_name}")


def _add_helping_indexes(connection: sa.Connection) -> None:
    """Index the references to changes. Without that, the server searches every table once for each deleted change.

    Only a table's owner may do so. Readers are not held up by it.
    """
    for table_name in _own_tables_with_changes(connection):
        connection.exec_driver_sql(
            f"CREATE INDEX IF NOT EXISTS {_INDEX_PREFIX}{table_name} ON {table_name} (change_id)"
        )


def _own_tables_with_changes(connection: sa.Connection) -> list[str]:
    names = [name for name, table in tables.metadata.tables.items() if "change_id" in table.c]
    query = (
        "SELECT relname FROM pg_class WHERE relname = ANY(%s) AND pg_table_is_visible(oid) "
        "AND pg_has_role(relowner, 'USAGE') AND has_schema_privilege(relnamespace, 'CREATE')"
    )
    return list(connection.exec_driver_sql(query, (names,)).scalars())
