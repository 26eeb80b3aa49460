"""Opening a database safely, and its transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from fli_app.errors import FliError
from fli_app.store import health
from fli_app.store.tables import VERSION_TABLE
from fli_app.store.transaction import DamageError, Transaction

FORMAT = "0001"
_WAIT_SECONDS = 15
_DAMAGED = "is damaged, and was left as it is. Use a backup copy"
_CAUSES = {
    sqlite3.SQLITE_BUSY: "is in use by another program. Nothing was changed. Try again when that has finished",
    sqlite3.SQLITE_READONLY: "is read-only. Nothing was changed. Check the permissions of the file and its folder",
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Nothing was changed. Free some space and try again",
    sqlite3.SQLITE_IOERR: "could not be read or written. Nothing was changed. Check the disk",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check the permissions of the file and its folder",
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}


def sqlite_path(location: str | Path) -> Path:
    """The file that a path or a SQLAlchemy URL names."""
    if "://" not in str(location):
        return Path(location).expanduser()
    try:
        url = sa.make_url(str(location))
    except (sa.exc.ArgumentError, ValueError):
        raise FliError("The database URL cannot be read. Give a file's path, or sqlite:///path.") from None
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise FliError("FLI keeps its records in a SQLite file. Give the file's path, or sqlite:///path.")
    return Path(str(url.database)).expanduser()


class Database:
    """An FLI database, created if need be. Any other file is refused untouched."""

    def __init__(self, location: str | Path) -> None:
        self.path = sqlite_path(location)
        self._claim_file()
        self._engine = sa.create_engine(
            sa.URL.create("sqlite", database=str(self.path.absolute())),
            connect_args={"timeout": _WAIT_SECONDS},
            poolclass=sa.NullPool,  # the file is held only during a transaction, so it can be copied at any time
        )
        sa.event.listen(self._engine, "connect", _configure)
        sa.event.listen(self._engine, "begin", _begin)
        if self._stored_format() != FORMAT:
            from fli_app.store.upgrade import upgrade  # Alembic is slow to import, and seldom needed

            with self._connect(begin="BEGIN IMMEDIATE", foreign_keys=False) as connection:
                upgrade(connection, str(self.path))
                connection.exec_driver_sql(f"PRAGMA application_id = {health.APPLICATION_ID}")

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        with self._connect(begin="BEGIN") as connection:
            yield Transaction(connection)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """All or nothing. Other writers wait, so what is read here stays true until the end."""
        with self._connect(begin="BEGIN IMMEDIATE") as connection:
            yield Transaction(connection)

    @contextmanager
    def _connect(self, **options: Any) -> Iterator[sa.Connection]:
        if not self.path.exists():  # SQLite would make an empty one
            raise FliError(f"The database {self.path} cannot be opened: it is gone. Was its drive removed?")
        try:
            with self._engine.execution_options(**options).begin() as connection:
                yield connection
        except DamageError as error:
            raise FliError(f"The database {self.path} {_DAMAGED} ({error}).") from error
        except sa.exc.DBAPIError as error:
            cause = _CAUSES.get(getattr(error.orig, "sqlite_errorcode", 0) & 0xFF, "could not be used")
            raise FliError(f"The database {self.path} {cause} ({error.orig}).") from error

    def _claim_file(self) -> None:
        try:
            if not self.path.exists():
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self.path.touch()
            foreign = health.is_foreign(self.path)
        except OSError as error:
            raise FliError(f"The database {self.path} cannot be opened: {error.strerror}.") from error
        if foreign:
            raise FliError(f"{self.path} is not an FLI database, or its first bytes are damaged. It was left as it is.")

    def _stored_format(self) -> str | None:
        with self._connect(begin="BEGIN") as connection:
            if fault := health.structural_fault(connection, self.path):
                raise DamageError(fault)
            if not (names := sa.inspect(connection).get_table_names()):
                return None
            query = f"SELECT version_num FROM {VERSION_TABLE}"
            if VERSION_TABLE not in names or (version := connection.exec_driver_sql(query).scalar()) is None:
                raise DamageError("it has no format version")
            if version == FORMAT and (fault := health.content_fault(connection)):
                raise DamageError(fault)
            return str(version)


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would leave DDL outside a transaction, so transactions are begun by hand. The rollback
    # journal stays: a live WAL file that is copied to a stick loses its latest rows.
    connection.isolation_level = None
    connection.execute("PRAGMA synchronous = FULL")


def _begin(connection: sa.Connection) -> None:
    options = connection.get_execution_options()
    # A migration that rebuilds a table needs foreign keys off. They cannot be switched inside a transaction.
    connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(options.get('foreign_keys', True))}")
    connection.exec_driver_sql(options["begin"])
