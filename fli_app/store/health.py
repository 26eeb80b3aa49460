"""Checks that tell a sound FLI database from a damaged or foreign one."""

from pathlib import Path

import sqlalchemy as sa

from fli_app.store import tables

APPLICATION_ID = int.from_bytes(b"FLI\0")  # in the SQLite header, so that a file is known before it is opened
_SQLITE_MAGIC = b"SQLite format 3\0"
_HEADER_BYTES = 100
_APPLICATION_ID_IN_HEADER = slice(68, 72)
_THOROUGH_BYTES = 20_000_000  # above this size, the thorough check would take seconds at every start
_QUICK_CHECK_CACHE_KIB = 2000
_BYTES_PER_ROW = 330  # a little less than a reading takes with its indexes
_SCHEMA_TABLE = "sqlite_master"  # checking this one checks the list of free pages too


def is_foreign(path: Path) -> bool:
    """Tell from its header whether a file is something other than an FLI database. An empty file is nobody's yet."""
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    if not header:
        return False
    application_id = int.from_bytes(header[_APPLICATION_ID_IN_HEADER])
    return not (header.startswith(_SQLITE_MAGIC) and application_id == APPLICATION_ID)


def structural_fault(connection: sa.Connection, path: Path) -> str | None:
    """Say what is wrong with a SQLite file of any format, or return None.

    The pages of its records are always checked, and their indexes and keys too if the records are few. Pictures are
    left out, since each is checked against its hash when it is read.
    """
    size = path.stat().st_size
    scopes = ["1"]  # the whole file, up to its first fault
    if has_pictures(connection):
        names = [name for name in _table_names(connection) if name != tables.photo_contents.name]
        scopes = [quoted_name(name) for name in (_SCHEMA_TABLE, *names)]
        # To measure the pictures would touch a page of each, all over the file.
        size = min(size, _BYTES_PER_ROW * _row_count(connection, names))
    thorough = size <= _THOROUGH_BYTES
    if not thorough:
        # The quick check reads each page once. To fill a large cache with them would add half to its time.
        connection.exec_driver_sql(f"PRAGMA cache_size = -{_QUICK_CHECK_CACHE_KIB}")
    check = "integrity_check" if thorough else "quick_check"
    for scope in scopes:
        verdict = str(connection.exec_driver_sql(f"PRAGMA {check}({scope})").scalar())
        if verdict != "ok":
            return verdict.splitlines()[-1]
    return foreign_key_fault(connection) if thorough else None


def has_pictures(connection: sa.Connection) -> bool:
    """Tell whether a SQLite file of any format holds a picture. Only their index is read, which lies in few pages."""
    name = tables.photo_contents.name
    if name not in _table_names(connection):
        return False
    return connection.exec_driver_sql(f"SELECT min(content_hash) FROM {name}").scalar() is not None


def quoted_name(name: str) -> str:
    """Quote the name of a table for SQLite. A file may have tables that are not FLI's."""
    doubled_quotes = name.replace('"', '""')
    return f'"{doubled_quotes}"'


def foreign_key_fault(connection: sa.Connection) -> str | None:
    """Describe the first row of a SQLite file that refers to a row which is not there, or return None."""
    violation = connection.exec_driver_sql("PRAGMA foreign_key_check").first()
    if not violation:
        return None
    table_name, _row_id, parent_table_name, _key_index = violation
    return f"a row of {table_name} has lost its row of {parent_table_name}"


def content_fault(connection: sa.Connection) -> str | None:
    """Say what is wrong with a database of the current format, or return None.

    It may lack a table. A file may also have text in a column of numbers, which SQLite itself would accept.
    """
    table_names = sa.inspect(connection).get_table_names()
    for name, table in tables.metadata.tables.items():
        if name not in table_names:
            return f"it has no table of {name}"
        if connection.dialect.name == "sqlite" and _has_text_for_a_number(connection, table):
            return f"a row of {name} has text for a number"
    return None


def _table_names(connection: sa.Connection) -> list[str]:
    return list(connection.exec_driver_sql(f"SELECT name FROM {_SCHEMA_TABLE} WHERE type = 'table'").scalars())


def _row_count(connection: sa.Connection, table_names: list[str]) -> int:
    """Count the rows of those of these tables that are FLI's. Rows are only added, so the last one's number tells."""
    row_count = 0
    for name in tables.NAMES_WITHOUT_PICTURES.intersection(table_names):
        row_count += connection.exec_driver_sql(f"SELECT max(rowid) FROM {name}").scalar() or 0
    return row_count


def _has_text_for_a_number(connection: sa.Connection, table: sa.Table) -> bool:
    number_columns = [column for column in table.c if isinstance(column.type, sa.Double | sa.Integer)]
    if not number_columns:
        return False
    # In SQLite any text sorts after any number.
    holds_text = " OR ".join(f"\"{column.name}\" >= ''" for column in number_columns)
    return connection.exec_driver_sql(f"SELECT 1 FROM {table.name} WHERE {holds_text}").first() is not None
