"""Notices that a SQLite file is replaced or deleted during a transaction. SQLite's locks do not keep a copy out.

The file is looked at only through `stat` and through SQLite. On Linux, closing any other handle on it would drop all
of this process's locks.
"""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import ReplacedError
from fli_app.store import health, tables
from fli_app.store.sqlite_driver import connect_read_only, primary_code

_ROWS_PER_TABLE = 20  # the latest ones, by which a file is told from another
_ANY_ROW = 2**63 - 1
# What a second connection meets if the file is no database, or a part of one. Other errors prove nothing.
_CODES_OF_ANOTHER_FILE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)

_Rows = list[tuple[int, bytes]]  # each row's number, and the id of its change


class FileStamp(NamedTuple):
    """What the file system says of a file."""

    identity: tuple[int, int]  # moving another file to its name changes this, and copying over it does not
    size: int
    modified_at: int


class _Contents(NamedTuple):
    """A sample of a database that is quick to read, and differs between two files that were written apart."""

    schema_version: int
    free_pages: int
    latest_rows: dict[str, _Rows]  # by the table's name


def stamp_of(path: Path) -> FileStamp | None:
    """Return a file's stamp, or None if there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return FileStamp((status.st_dev, status.st_ino), status.st_size, status.st_mtime_ns)


class FileWatch:
    """Watches the file for the length of one transaction, which must write nothing to it before its commit.

    Make it before connecting. Each `require` method raises a `ReplacedError`. `name` is what that calls the file.
    """

    def __init__(self, path: Path, name: str) -> None:
        self._path = path
        self._name = name
        self._stamp = self._present_stamp()  # where there is no file, SQLite would make an empty one
        self._contents: _Contents | None = None
        self._rows_to_commit: dict[str, _Rows] = {}

    def start(self, connection: sqlite3.Connection) -> None:
        """Note what the file holds. This is the transaction's first read, so the file is locked from here on."""
        self._contents = _contents_of(connection)
        self._stamp = self.require_same_file()

    def is_touched(self) -> bool:
        """Tell whether anything has happened to the file, be it only to its date."""
        return stamp_of(self._path) != self._stamp

    def require_untouched(self) -> None:
        if self._present_stamp() != self._stamp:
            raise self._replaced()

    def require_same_file(self) -> FileStamp:
        """Refuse if the name is another file's now. Return the present stamp."""
        stamp = self._present_stamp()
        if stamp.identity != self._stamp.identity:
            raise self._replaced()
        return stamp

    def require_same_contents(self) -> None:
        """Refuse if the file holds something else than at the start. A new date alone is no replacement."""
        stamp = self.require_same_file()
        if stamp.size != self._stamp.size:
            raise self._replaced()
        try:
            with closing(connect_read_only(self._path, wait_seconds=0)) as connection:
                is_same = _contents_of(connection) == self._contents
        except sqlite3.Error as error:
            is_same = stamp == self._stamp and primary_code(error) not in _CODES_OF_ANOTHER_FILE
        if not is_same:
            raise self._replaced()
        self._stamp = stamp
        self.require_untouched()

    def expect_commit(self, connection: sqlite3.Connection) -> None:
        """Note what the file must hold once this connection has committed."""
        self._rows_to_commit = _contents_of(connection).latest_rows
        self.require_untouched()

    def require_committed(self) -> None:
        """Refuse if the file lacks what has just been committed. Other programs may have added to it since."""
        stamp = self._present_stamp()
        try:
            with closing(connect_read_only(self._path)) as connection:
                is_committed = all(_holds(connection, name, rows) for name, rows in self._rows_to_commit.items())
        except sqlite3.Error as error:
            is_committed = stamp.identity == self._stamp.identity and primary_code(error) not in _CODES_OF_ANOTHER_FILE
        if not is_committed:
            raise ReplacedError(
                f"The database file {self._name} was replaced just as FLI was saving to it. If the new file is "
                "refused as damaged, copy it again or restore a backup."
            )

    def _present_stamp(self) -> FileStamp:
        stamp = stamp_of(self._path)
        if stamp is None:
            raise ReplacedError(
                f"The database {self._name} cannot be opened: its file is gone. It was deleted or is being replaced, "
                "or its drive was removed."
            )
        return stamp

    def _replaced(self) -> ReplacedError:
        return ReplacedError(f"The database file {self._name} was replaced while FLI was using it.")


def _contents_of(connection: sqlite3.Connection) -> _Contents:
    schema_version = connection.execute("PRAGMA schema_version").fetchone()[0]
    free_pages = connection.execute("PRAGMA freelist_count").fetchone()[0]
    application_id = connection.execute("PRAGMA application_id").fetchone()[0]
    latest_rows = {}
    if application_id == health.APPLICATION_ID:
        for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            if name in tables.NAMES_WITHOUT_PICTURES:
                latest_rows[name] = _rows_up_to(connection, name, _ANY_ROW)
    return _Contents(schema_version, free_pages, latest_rows)


def _holds(connection: sqlite3.Connection, table_name: str, rows: _Rows) -> bool:
    if not rows:
        return True
    last_number, _change_id = rows[0]
    return _rows_up_to(connection, table_name, last_number) == rows


def _rows_up_to(connection: sqlite3.Connection, table_name: str, last_number: int) -> _Rows:
    """Read the latest rows up to the one with this number, the latest first."""
    column = "id" if table_name == tables.changes.name else "change_id"
    query = f"SELECT rowid, CAST({column} AS BLOB) FROM main.{table_name} WHERE rowid <= ? ORDER BY rowid DESC LIMIT ?"
    return connection.execute(query, (last_number, _ROWS_PER_TABLE)).fetchall()
