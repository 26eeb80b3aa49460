"""Telling a sound database of ours from any other."""

from pathlib import Path

import sqlalchemy as sa

from fli_app.store import tables

APPLICATION_ID = int.from_bytes(b"FLI\0")  # in the SQLite header, so that a file is known before it is opened
_SQLITE_MAGIC = b"SQLite format 3\0"
_THOROUGH_BYTES = 20_000_000  # above this size, the thorough check would take seconds at every start


def is_foreign(path: Path) -> bool:
    """An empty file is nobody's yet."""
    with path.open("rb") as file:
        header = file.read(100)
    return bool(header) and not (header.startswith(_SQLITE_MAGIC) and int.from_bytes(header[68:72]) == APPLICATION_ID)


def structural_fault(connection: sa.Connection, path: Path) -> str | None:
    """What is wrong with a file of any format. Its pages are always checked, its indexes and keys if it is small."""
    thorough = path.stat().st_size <= _THOROUGH_BYTES
    verdict = str(connection.exec_driver_sql(f"PRAGMA {'integrity' if thorough else 'quick'}_check(1)").scalar())
    if verdict != "ok":
        return verdict.splitlines()[-1]
    return orphan(connection) if thorough else None


def orphan(connection: sa.Connection) -> str | None:
    found = connection.exec_driver_sql("PRAGMA foreign_key_check").first()
    return f"a row of {found[0]} has lost its row of {found[2]}" if found else None


def content_fault(connection: sa.Connection) -> str | None:
    """What is wrong with a database of the current format. SQLite itself would take text for a number."""
    present = sa.inspect(connection).get_table_names()
    for name, table in tables.metadata.tables.items():
        if name not in present:
            return f"it has no table of {name}"
        if connection.dialect.name != "sqlite":
            continue
        # In SQLite any text sorts after any number.
        texts = [f"\"{column.name}\" >= ''" for column in table.c if isinstance(column.type, sa.Double | sa.Integer)]
        if texts and connection.exec_driver_sql(f"SELECT 1 FROM {name} WHERE {' OR '.join(texts)}").first():
            return f"a row of {name} has text for a number"
    return None
