"""A database that is a SQLite file."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa

from fli_app.common.errors import DamagedError, FliError
from fli_app.common.progress import Progress
from fli_app.store import health

DAMAGED = "is damaged, and was left as it is. Use a backup copy"
_PAGES_AT_ONCE = 2000
_CACHE_KIB = 64_000
_CAUSES = {
    sqlite3.SQLITE_BUSY: "is in use by another program. Nothing was changed. Try again when that has finished",
    sqlite3.SQLITE_READONLY: "is read-only. Nothing was changed. Check the permissions of the file and its folder",
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Nothing was changed. Free some space and try again",
    sqlite3.SQLITE_IOERR: "could not be read or written. Nothing was changed. Check the disk, and its free space",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check the permissions of the file and its folder",
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
}


class SqliteFile:
    """`name` is what messages call it."""

    def __init__(self, path: Path, name: str, wait_seconds: float) -> None:
        self.path, self._name = path, name
        self._engine = sa.create_engine(
            sa.URL.create("sqlite", database=str(path.absolute())),
            connect_args={"timeout": wait_seconds},
            poolclass=sa.NullPool,  # the file is held only during a transaction, so it can be copied at any time
        )
        sa.event.listen(self._engine, "connect", _configure)
        sa.event.listen(self._engine, "begin", _begin)

    def claim(self) -> None:
        """Create the file if there is none, and refuse one that is not ours."""
        try:
            if not self.path.exists():
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self.path.touch()
            foreign = health.is_foreign(self.path)
        except OSError as error:
            raise FliError(f"The database {self._name} cannot be opened: {error.strerror}.") from error
        if foreign:
            raise DamagedError(
                f"{self._name} is not an FLI database, or its first bytes are damaged. It was left as it is."
            )

    def undo_interrupted(self) -> bool:
        """Whether a program died while writing. A journal beside a file that nobody is writing says so."""
        if self._journal.exists():
            with suppress(sqlite3.Error), closing(sqlite3.connect(self.path, 0, isolation_level=None)) as connection:
                connection.execute("BEGIN IMMEDIATE")
                # SQLite ignores a journal that never reached the file, and leaves it until the next write.
                connection.execute("PRAGMA user_version = 0")
                connection.execute("ROLLBACK")
                return True
        return False

    def begin(self, *, write: bool, migrate: bool = False) -> AbstractContextManager[sa.Connection]:
        if not self.path.exists():  # SQLite would make an empty one
            raise FliError(f"The database {self._name} cannot be opened: it is gone. Was its drive removed?")
        return self._engine.execution_options(write=write, migrate=migrate).begin()

    def refusal(self, error: BaseException) -> FliError:
        cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF, "could not be used")
        return (DamagedError if cause == DAMAGED else FliError)(f"The database {self._name} {cause} ({error}).")

    def copy_to(self, target: Path, progress: Progress) -> None:
        """Fill an empty file with a consistent copy. A fault of that file is an `OSError`."""

        def report(_status: int, left: int, pages: int) -> None:
            progress("Copying the database", pages - left, pages)

        with self._reading() as source, closing(sqlite3.connect(target)) as copy:
            try:
                copy.execute("PRAGMA journal_mode = OFF")
                source.backup(copy, pages=_PAGES_AT_ONCE, progress=report)
            except sqlite3.OperationalError as error:
                full = error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_FULL
                raise OSError(None, "the disk is full" if full else str(error)) from error
            progress("Checking the copy", 0, 0)
            if (verdict := copy.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise DamagedError(f"The database {self._name} {DAMAGED} ({verdict.splitlines()[-1]}).")

    @property
    def _journal(self) -> Path:
        return Path(f"{self.path.resolve()}-journal")

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        """One read lock from start to end. Without it, a copy starts again at every write."""
        try:
            with self.begin(write=False) as connection:
                connection.exec_driver_sql("SELECT 1 FROM sqlite_master").all()
                yield connection.connection.driver_connection  # type: ignore[misc]
        except (sqlite3.Error, sa.exc.DBAPIError) as error:
            raise self.refusal(getattr(error, "orig", error)) from error


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would leave DDL outside a transaction, so transactions are begun by hand. The rollback
    # journal stays: a live WAL file that is copied to a stick loses its latest rows.
    connection.isolation_level = None
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA temp_store = MEMORY")
    connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")


def _begin(connection: sa.Connection) -> None:
    options = connection.get_execution_options()
    # A migration that rebuilds a table needs foreign keys off. They cannot be switched inside a transaction.
    connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(not options['migrate'])}")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if options["write"] else "BEGIN")
    if options["migrate"]:
        connection.exec_driver_sql(f"PRAGMA application_id = {health.APPLICATION_ID}")


def change_ids_in(path: Path) -> set[str] | None:
    """A quick look at what a file of any format holds. None if it is no FLI database, or cannot be read."""
    with suppress(OSError, sqlite3.Error):
        if path.stat().st_size and not health.is_foreign(path):
            with closing(sqlite3.connect(path)) as connection:
                return {row[0] for row in connection.execute("SELECT id FROM changes")}
    return None
