"""Copies a SQLite file of any format row by row, in order to leave the photos' pictures out."""

import sqlite3

from fli_app.common.progress import Progress
from fli_app.store import health, tables

_ROWS_AT_ONCE = 10_000


def copy_without_pictures(source: sqlite3.Connection, copy: sqlite3.Connection, progress: Progress) -> None:
    """Give the empty database `copy` the source's tables and indexes, and the rows of all tables but the pictures'."""
    copy.execute(f"PRAGMA application_id = {health.APPLICATION_ID}")
    for name, definition in _definitions(source, "table"):
        copy.execute(definition)
        if name != tables.photo_contents.name:
            _copy_rows(source, copy, name, progress)
    for _name, definition in _definitions(source, "index"):
        progress("Indexing the copy", 0, 0)
        copy.execute(definition)


def _definitions(source: sqlite3.Connection, kind: str) -> list[tuple[str, str]]:
    """List the name and the SQL of each table or each index, except those that SQLite makes by itself."""
    query = "SELECT name, sql FROM sqlite_master WHERE type = ? AND name NOT GLOB 'sqlite_*'"
    return source.execute(query, (kind,)).fetchall()


def _copy_rows(source: sqlite3.Connection, copy: sqlite3.Connection, table_name: str, progress: Progress) -> None:
    table = health.quoted_name(table_name)
    cursor = source.execute(f"SELECT * FROM {table} NOT INDEXED")
    placeholders = ", ".join("?" * len(cursor.description))
    while True:
        progress("Copying the database", 0, 0)
        rows = cursor.fetchmany(_ROWS_AT_ONCE)
        if not rows:
            return
        copy.executemany(f"INSERT INTO {table} VALUES ({placeholders})", rows)
