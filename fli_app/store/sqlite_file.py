"""A database that is a SQLite file."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa

from fli_app.common.errors import DamagedError, FliError
from fli_app.common.file_writing import make_empty_file
from fli_app.common.progress import Progress
from fli_app.store import health, journal
from fli_app.store.file_watch import FileWatch
from fli_app.store.records_copy import copy_without_pictures
from fli_app.store.sqlite_driver import SYNC_EVERYTHING, connect_read_only, primary_code

DAMAGED = "is damaged, and was left as it is. Use a backup copy"
_PAGES_AT_ONCE = 2000
_CACHE_KIB = 64_000
_COMMIT_RETRY_SECONDS = 0.005
_DAMAGE_WITHOUT_A_CODE = ("unsupported file format", "no such column", "Could not decode")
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
    `stray_journal` is where the journal of another file has been put, if one was found beside this file.
    """

    def __init__(self, path: Path, name: str, wait_seconds: float) -> None:
        self.path = path
        self.stray_journal: Path | None = None
        self._name = name
        self._wait_seconds = wait_seconds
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
                make_empty_file(self.path)
        except OSError as error:
            raise self._cannot_open(error) from error
        self._refuse_foreign_file()

    def undo_interrupted(self) -> bool:
        """Undo the unfinished change of a program that died while writing, and tell whether there was one.

        The sign of it is a journal beside a file that nobody is writing. SQLite rolls it back as the file is locked.
        """
        self._set_stray_journal_aside()
        if journal.path_of(self.path).exists():
            with (
                suppress(sqlite3.Error),
                closing(sqlite3.connect(self.path, timeout=0, isolation_level=None)) as connection,
            ):
                connection.execute(SYNC_EVERYTHING)
                connection.execute("BEGIN IMMEDIATE")
                # SQLite ignores a journal that never reached the file, and leaves it until the next write.
                connection.execute("PRAGMA user_version = 0")
                connection.execute("ROLLBACK")
                return True
        return False

    @contextmanager
    def begin(self, *, write: bool, migrate: bool = False) -> Iterator[sa.Connection]:
        """Begin a transaction. A writer takes the write lock at once, and a migration runs with foreign keys off.

        If the file is replaced before the transaction has ended, that is a `ReplacedError`.
        """
        watch = FileWatch(self.path, self._name)
        self._set_stray_journal_aside()
        try:
            with self._engine.execution_options(write=write, migrate=migrate).begin() as connection:
                driver = _driver_of(connection)
                watch.start(driver)
                try:
                    yield connection
                except FliError:
                    watch.require_same_contents()
                    raise
                except Exception:
                    watch.require_untouched()  # pages of another file can cause any error
                    raise
                if write:
                    self._commit(driver, watch)
                    return
                if watch.is_touched():
                    watch.require_same_contents()
                driver.rollback()  # SQLite would refuse a commit once it has met a damaged picture
        except sqlite3.Error as error:
            watch.require_same_file()
            raise self.refusal(error) from error

    @staticmethod
    def is_missing_table(error: BaseException) -> bool:
        """Tell whether an error of the driver, for a statement that is right, says that its table is not there."""
        return primary_code(error) == sqlite3.SQLITE_ERROR

    def refusal(self, error: BaseException) -> FliError:
        """Word an error of the driver for the user."""
        cause = _CAUSE_BY_CODE.get(primary_code(error), "could not be used")
        if str(error).startswith(_DAMAGE_WITHOUT_A_CODE):
            cause = DAMAGED
        message = f"The database {self._name} {cause} ({error})."
        if cause == DAMAGED:
            return DamagedError(message)
        return FliError(message)

    def copy_records_to(self, target: Path, progress: Progress, *, temporary: bool = False) -> None:
        """Fill the empty file `target` with a consistent copy, without pictures. A fault of that file is an `OSError`.

        A `temporary` copy is not synced to the disk, and is left to be checked as it is opened.
        """

        def report(_status: int, pages_left: int, pages: int) -> None:
            progress("Copying the database", pages - pages_left, pages)

        with self._locked_for_reading() as source:
            if health.has_pictures(source):
                progress("Checking the database", 0, 0)
                self._require_no_fault(health.structural_fault(source, self.path))  # a copy of rows would hide it
                with writing_copy(target, temporary=temporary) as copy:
                    copy_without_pictures(_driver_of(source), copy, progress)
                return
            with writing_copy(target, temporary=temporary) as copy:
                _driver_of(source).backup(copy, pages=_PAGES_AT_ONCE, progress=report)
                progress("Checking the copy", 0, 0)
                if not temporary:
                    verdict = copy.execute("PRAGMA quick_check(1)").fetchone()[0]
                    self._require_no_fault(None if verdict == "ok" else verdict.splitlines()[-1])

    def _require_no_fault(self, fault: str | None) -> None:
        if fault:
            raise DamagedError(f"The database {self._name} {DAMAGED} ({fault}).")

    def _set_stray_journal_aside(self) -> None:
        if journal.is_hot(self.path):
            self._refuse_foreign_file()  # SQLite would play the journal even into a file that is no database
            self.stray_journal = journal.set_aside_if_stray(self.path) or self.stray_journal

    def _refuse_foreign_file(self) -> None:
        try:
            foreign = health.is_foreign(self.path)
        except OSError as error:
            raise self._cannot_open(error) from error
        if foreign:
            raise DamagedError(
                f"{self._name} is not an FLI database, or its first bytes are damaged. It was left as it is."
            )

    def _cannot_open(self, error: OSError) -> FliError:
        return FliError(f"The database {self._name} cannot be opened: {error.strerror}.")

    def _commit(self, driver: sqlite3.Connection, watch: FileWatch) -> None:
        """Commit, unless the file has been replaced, and then check that the change is in the file of this name."""
        watch.require_same_contents()
        watch.expect_commit(driver)
        # SQLite would wait for readers by itself, and then write into whatever the file has become.
        driver.execute("PRAGMA busy_timeout = 0")
        deadline = time.monotonic() + self._wait_seconds
        while not _try_to_commit(driver, is_last_try=time.monotonic() >= deadline):
            time.sleep(_COMMIT_RETRY_SECONDS)
            watch.require_untouched()
        watch.require_committed()

    @contextmanager
    def _locked_for_reading(self) -> Iterator[sa.Connection]:
        """Give a connection under one read lock. Without that, a copy starts again at every write."""
        try:
            with self.begin(write=False) as connection:
                yield connection
        except sa.exc.DBAPIError as error:
            raise self.refusal(error.orig or error) from error


@contextmanager
def writing_copy(target: Path, *, temporary: bool = False) -> Iterator[sqlite3.Connection]:
    """Connect to a copy that nobody uses yet, and commit at the end. A fault of that file is an `OSError`.

    It has no journal, and what is written does not stay in memory. A `temporary` copy is not synced to the disk.
    """
    try:
        with closing(sqlite3.connect(target)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")
            copy.execute("PRAGMA synchronous = OFF" if temporary else SYNC_EVERYTHING)
            yield copy
            copy.commit()
    except sqlite3.OperationalError as error:
        if str(error).startswith(_DAMAGE_WITHOUT_A_CODE):  # of the database that is being copied
            raise
        is_full = primary_code(error) == sqlite3.SQLITE_FULL
        raise OSError(None, "the disk is full" if is_full else str(error)) from error


def _driver_of(connection: sa.Connection) -> sqlite3.Connection:
    driver = connection.connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    return driver


def _try_to_commit(driver: sqlite3.Connection, *, is_last_try: bool) -> bool:
    """Commit and return True, or return False if readers are in the way."""
    try:
        driver.commit()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_IOERR_DIR_FSYNC:
            return True  # the change is stored, on a file system that cannot sync a folder
        if primary_code(error) == sqlite3.SQLITE_BUSY and not is_last_try:
            return False
        raise
    return True


def _on_connect(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would leave DDL outside a transaction, so transactions are begun by hand. The rollback
    # journal stays: a live WAL file that is copied to a stick loses its latest rows.
    connection.isolation_level = None
    connection.execute(SYNC_EVERYTHING)
    # A change stays in memory until its commit. Until then it cannot harm a file that is copied over this one.
    connection.execute("PRAGMA cache_spill = OFF")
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
            with journal.rolled_back(path) as whole_file, closing(connect_read_only(whole_file)) as connection:
                return {row[0] for row in connection.execute("SELECT id FROM changes")}
    return None
