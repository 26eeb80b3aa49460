"""Copies a server's rows into a new SQLite file, some at a time, so that the memory does not grow with the database."""

import sqlalchemy as sa

from fli_app.common.progress import Progress
from fli_app.store import tables
from fli_app.store.rows import StoredRows

_ROWS_AT_ONCE = 10_000


def copy_from_server(server: StoredRows, copy: StoredRows, progress: Progress) -> None:
    """Fill the empty tables of `copy`, which has its foreign keys off, since rows come in the order of their keys.

    The pictures are left out.
    The tables are read from the copy itself and not from `store.tables`, since both may be of an old format.
    """
    schema = sa.MetaData()
    schema.reflect(copy.connection, only=lambda name, _metadata: name in tables.NAMES_WITHOUT_PICTURES)
    for table in schema.sorted_tables:
        key_columns = list(table.primary_key)
        first_rows = table.select().order_by(*key_columns).limit(_ROWS_AT_ONCE)
        query = first_rows
        while True:
            progress(f"Reading {table.name.replace('_', ' ')}", 0, 0)
            rows = server.select(query)
            copy.insert(table, table.c.keys(), rows)
            if len(rows) < _ROWS_AT_ONCE:
                break
            last_key = tuple(getattr(rows[-1], column.name) for column in key_columns)
            query = first_rows.where(sa.tuple_(*key_columns) > last_key)
