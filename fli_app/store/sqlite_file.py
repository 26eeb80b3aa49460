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
_PRIMARY_CODE_MASK = 0xFF  # the low byte of an extended result code is its primary code
_CAUSE_BY_CODE = {
    sqlite3.SQLITE_BUSY: "is in use by another program. Nothing was changed. Try again when that has finished",
    sqlite3.SQLITE_READONLY: "is read-only. Nothing was changed. Check the permissions of the file and its folder",
    sqlite3.SQLITE_FULL: "cannot grow: the disk is full. Nothing was changed. Free some space and try again",
    sqlite3.SQLITE_IOERR: "could not be read or written. Nothing was changed. Check the disk, and its free space",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check the permissions of the file and its folder",
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
}


class SqliteFile:
    """Connects to a database in a SQLite file, copies it, and words its errors.

    `name` is what messages call it. `wait_seconds` is how long to wait for another program's lock.
    """

    def __init__(self, path: Path, name: str, wait_seconds: float) -> None:
        self.path = path
        self._name = name
        self._engine = sa.create_engine(
            sa.URL.create("sqlite", database=str(path.absolute())),
            connect_args={"timeout": wait_seconds},
            poolclass=sa.NullPool,  # the file is held only during a transaction, so it can be copied at any time
        )
        sa.event.listen(self._engine, "connect", _on_connect)
        sa.event.listen(self._engine, "begin", _on_begin)

    def create_or_recognise(self) -> None:
        """Create the file if there is none, and refuse one that is not an FLI database."""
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
        """Undo the unfinished change of a program that died while writing, and tell whether there was one.

        The sign of it is a journal beside a file that nobody is writing. SQLite rolls it back as the file is locked.
        """
        if self._journal.exists():
            with (
                suppress(sqlite3.Error),
                closing(sqlite3.connect(self.path, timeout=0, isolation_level=None)) as connection,
            ):
                connection.execute("BEGIN IMMEDIATE")
                # SQLite ignores a journal that never reached the file, and leaves it until the next write.
                connection.execute("PRAGMA user_version = 0")
                connection.execute("ROLLBACK")
                return True
        return False

    def begin(self, *, write: bool, migrate: bool = False) -> AbstractContextManager[sa.Connection]:
        """Begin a transaction. A writer takes the write lock at once, and a migration runs with foreign keys off."""
        if not self.path.exists():  # SQLite would make an empty one
            raise FliError(f"The database {self._name} cannot be opened: it is gone. Was its drive removed?")
        return self._engine.execution_options(write=write, migrate=migrate).begin()

    def refusal(self, error: BaseException) -> FliError:
        """Word an error of the driver for the user."""
        code = getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE_MASK
        cause = _CAUSE_BY_CODE.get(code, "could not be used")
        message = f"The database {self._name} {cause} ({error})."
        if cause == DAMAGED:
            return DamagedError(message)
        return FliError(message)

    def copy_to(self, target: Path, progress: Progress) -> None:
        """Fill the empty file `target` with a consistent copy. A fault of that file is an `OSError`."""

        def report(_status: int, pages_left: int, pages: int) -> None:
            progress("Copying the database", pages - pages_left, pages)

        with self._locked_for_reading() as source, closing(sqlite3.connect(target)) as copy:
            try:
                copy.execute("PRAGMA journal_mode = OFF")
                source.backup(copy, pages=_PAGES_AT_ONCE, progress=report)
            except sqlite3.OperationalError as error:
                is_full = (error.sqlite_errorcode & _PRIMARY_CODE_MASK) == sqlite3.SQLITE_FULL
                raise OSError(None, "the disk is full" if is_full else str(error)) from error
            progress("Checking the copy", 0, 0)
            verdict = copy.execute("PRAGMA quick_check(1)").fetchone()[0]
            if verdict != "ok":
                raise DamagedError(f"The database {self._name} {DAMAGED} ({verdict.splitlines()[-1]}).")

    @property
    def _journal(self) -> Path:
        return Path(f"{self.path.resolve()}-journal")

    @contextmanager
    def _locked_for_reading(self) -> Iterator[sqlite3.Connection]:
        """Give the driver's connection, under one read lock. Without that, a copy starts again at every write."""
        try:
            with self.begin(write=False) as connection:
                connection.exec_driver_sql("SELECT 1 FROM sqlite_master").all()  # the first read takes the lock
                yield connection.connection.driver_connection  # type: ignore[misc]
        except (sqlite3.Error, sa.exc.DBAPIError) as error:
            raise self.refusal(getattr(error, "orig", error)) from error


def _on_connect(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would leave DDL outside a transaction, so transactions are begun by hand. The rollback
    # journal stays: a live WAL file that is copied to a stick loses its latest rows.
    connection.isolation_level = None
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA temp_store = MEMORY")
    connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")


def _on_begin(connection: sa.Connection) -> None:
    options = connection.get_execution_options()
    # A migration that rebuilds a table needs foreign keys off. They cannot be switched inside a transaction.
    foreign_keys = 0 if options["migrate"] else 1
    connection.exec_driver_sql(f"PRAGMA foreign_keys = {foreign_keys}")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if options["write"] else "BEGIN")
    if options["migrate"]:
        connection.exec_driver_sql(f"PRAGMA application_id = {health.APPLICATION_ID}")


def change_ids_in(path: Path) -> set[str] | None:
    """Read the ids of the changes in a file of any format, as a quick look at what it holds.

    The result is None if the file is no FLI database, or cannot be read.
    """
    with suppress(OSError, sqlite3.Error):
        if path.stat().st_size and not health.is_foreign(path):
            with closing(sqlite3.connect(path)) as connection:
                return {row[0] for row in connection.execute("SELECT id FROM changes")}
    return None
