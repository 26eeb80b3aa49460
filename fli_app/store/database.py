"""Opens a database safely, begins its transactions, and makes copies of it."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa

from fli_app.common.errors import DamagedError, FliError, ReplacedError
from fli_app.common.progress import Progress, silent
from fli_app.store import health
from fli_app.store.former_ids import TransactionWithFormerIds
from fli_app.store.known_changes import KnownChanges, LostChanges
from fli_app.store.location import locate, name_of
from fli_app.store.picture_files import fill_with_pictures
from fli_app.store.pictures import StoredPictures
from fli_app.store.rows import BadRowError, StoredRows
from fli_app.store.server import Server
from fli_app.store.server_copy import copy_from_server
from fli_app.store.server_restore import drop_helping_indexes
from fli_app.store.sqlite_file import DAMAGED, SqliteFile
from fli_app.store.tables import VERSION_TABLE
from fli_app.store.transaction import Transaction

FORMAT = "0006"  # that of the latest script in migrations/versions
_WAIT_SECONDS = 15  # for another program that is using the database
_REPLACED_OR_RESTORED = "was replaced by another, or restored from a backup, while FLI was using it"
_REPLACED_OR_DAMAGED = "was replaced by something that is no FLI database, or was damaged, while FLI was using it"
_REPLACED_OR_UPGRADED = "was replaced by one of another format, or upgraded, while FLI was using it"


class Database:
    """An open FLI database, in a SQLite file or on a PostgreSQL server.

    Opening creates the database if need be, and upgrades one of an older format, after a call of `before_upgrade`.
    Anything that is not a sound FLI database is refused untouched. With `only_to_look`, no table is made or upgraded,
    so `format` may be an older one, or None.

    `path` is None on a server. `location` may hold a password, so people are shown `name`. `interrupted` says that a
    program had died while writing, and that its unfinished change has been undone.

    Once the database lacks a change that it had, or has another format, every transaction is refused with a
    `ReplacedError`, until `reopen` accepts what is there now. `on_replaced` is given each such error, on the thread
    that met it. `former_names` are the names of bridges and types, by the ids that they had before that.
    """

    def __init__(
        self,
        location: str | Path,
        before_upgrade: Callable[["Database"], object] | None = None,
        name: str = "",
        *,
        only_to_look: bool = False,
    ) -> None:
        place = locate(location)
        self.location = location
        self.name = name or name_of(place)
        self.path = place if isinstance(place, Path) else None
        self.interrupted = False
        self.on_replaced: Callable[[ReplacedError], object] | None = None
        self.former_names: dict[str, str] = {}
        self._before_upgrade = before_upgrade
        self._known_changes = KnownChanges()
        self._backend: SqliteFile | Server
        if isinstance(place, Path):
            self._backend = SqliteFile(place, self.name, _WAIT_SECONDS)
            self._backend.create_or_recognise()
            self.interrupted = self._backend.undo_interrupted()
        else:
            self._backend = Server(place, self.name, _WAIT_SECONDS)
        self.format = self._checked_format()
        if self.format is not None and self.format != FORMAT:
            self._require_known_format(self.format)
        if self.format != FORMAT and not only_to_look:
            self._upgrade(self.format)
            self.format = FORMAT

    @property
    def own_saves(self) -> list[frozenset[str]]:
        """The ids of the changes of each save since this was opened, the earliest first. None is another program's."""
        return self._known_changes.own_saves

    @property
    def stray_journal(self) -> Path | None:
        """Where the journal of an earlier file of this name has been put, if one was found beside the file."""
        return self._backend.stray_journal if isinstance(self._backend, SqliteFile) else None

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """Begin a transaction that sees the database as it is at one moment."""
        with self._connect_to_same_database(write=False) as connection:
            yield self._transaction_on(connection)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Begin a transaction that stores all or nothing.

        Other writers wait, so what is read in it stays true until its end.
        """
        with self._connect_to_same_database(write=True) as connection:
            changes_at_start = self._known_changes.read(connection)
            yield self._transaction_on(connection)
            changes_at_end = self._known_changes.read(connection)
        self._known_changes.note_saved(changes_at_start, changes_at_end)

    @contextmanager
    def restoring(self) -> Iterator[Transaction]:
        """Begin a transaction for `copy_all`, which needs more rights on a server than other writing does."""
        if isinstance(self._backend, SqliteFile):
            with self.writing() as store:
                yield store
            return
        with self.writing() as store:
            self._backend.require_right_to_delete(store.rows.connection)
            yield store
        with suppress(FliError), self._connect(write=False) as connection:  # an index that is left does no harm
            drop_helping_indexes(connection)

    def reopen(self) -> LostChanges:
        """Accept the database that has taken this one's place, and count the changes that it lacks.

        It is checked and upgraded as at any opening, but none is created. After a refusal, all is as before.
        """
        if self.path and not self.path.exists():
            raise FliError(f"There is no file at {self.path}.")
        successor = Database(self.location, name=self.name, only_to_look=True)
        if successor.format is None:
            raise FliError(f"{self.name} is empty now.")
        if successor.format != FORMAT:
            successor = Database(self.location, self._before_upgrade, self.name)
        with successor._connect(write=False) as connection:
            return self._known_changes.start_again(connection)

    def require_not_replaced(self) -> None:
        """Raise a `ReplacedError` if the database is no longer the one that was opened."""
        with self._connect_to_same_database(write=False):
            return

    def require_other_file(self, path: Path) -> None:
        """Refuse a path that is this database's file."""
        with suppress(OSError):
            if self.path and path.samefile(self.path):
                raise FliError(f"{path} is the database itself. Choose another file.")

    def copy_to(self, target: Path, progress: Progress = silent) -> None:
        """Make the empty file `target` a SQLite database with all that is stored at this moment."""
        self.copy_records_to(target, progress)
        with self.reading() as store:
            fill_with_pictures(target, StoredPictures(store.rows), progress)

    def copy_records_to(self, target: Path, progress: Progress = silent) -> None:
        """Do `copy_to`, but leave the photos' pictures out."""
        if isinstance(self._backend, SqliteFile):
            self.require_not_replaced()
            with self._reporting_replacement():
                self._backend.copy_records_to(target, progress)
            return
        from fli_app.store import upgrade

        target_file = SqliteFile(target, name="copy", wait_seconds=0)
        with (
            self._connect_to_same_database(write=False) as source,
            _errors_as_refusals(target_file, name="copy"),
            target_file.begin(write=True, migrate=True) as copy,
        ):
            upgrade.upgrade(copy, to=_format_of(source))
            copy_from_server(StoredRows(source), StoredRows(copy), progress)

    def _transaction_on(self, connection: sa.Connection) -> Transaction:
        if self.former_names:
            return TransactionWithFormerIds(StoredRows(connection), self.former_names)
        return Transaction(StoredRows(connection))

    @contextmanager
    def _connect_to_same_database(self, *, write: bool) -> Iterator[sa.Connection]:
        """Begin a transaction, unless the database has been replaced since the last one."""
        known_before = self._known_changes.latest  # another thread may learn of changes that this one will not see
        with self._reporting_replacement(), ExitStack() as transaction:
            try:
                connection = transaction.enter_context(self._connect(write=write))
                with _errors_as_refusals(self._backend, self.name):
                    self._require_same_format(connection)
                    has_all_changes = self._known_changes.are_all_in(connection, known_before)
            except DamagedError as error:
                raise ReplacedError(f"The database {self.name} {_REPLACED_OR_DAMAGED}.") from error
            if not has_all_changes:
                raise ReplacedError(f"The database {self.name} {_REPLACED_OR_RESTORED}.")
            yield connection

    @contextmanager
    def _reporting_replacement(self) -> Iterator[None]:
        try:
            yield
        except ReplacedError as error:
            if self.on_replaced:
                self.on_replaced(error)
            raise

    def _require_same_format(self, connection: sa.Connection) -> None:
        try:
            stored_format = _format_of(connection)
        except sa.exc.DBAPIError as error:
            if self._backend.is_missing_table(error.orig or error):
                raise BadRowError("it has no format version") from error
            raise
        if stored_format != self.format:
            raise ReplacedError(f"The database {self.name} {_REPLACED_OR_UPGRADED}.")

    @contextmanager
    def _connect(self, *, write: bool, migrate: bool = False) -> Iterator[sa.Connection]:
        with (
            _errors_as_refusals(self._backend, self.name),
            self._backend.begin(write=write, migrate=migrate) as connection,
        ):
            yield connection

    def _checked_format(self) -> str | None:
        """Check that the database is FLI's and sound, and return its format. One with no tables yet gives None."""
        with self._connect(write=False) as connection:
            if self.path:
                _require_no_fault(health.structural_fault(connection, self.path))
            table_names = sa.inspect(connection).get_table_names()
            if not table_names:
                return None
            has_version_table = VERSION_TABLE in table_names
            # A file has been recognised by its header already, so in a file the same lack is damage.
            if not has_version_table and not self.path:
                raise FliError(f"{self.name} holds other tables, and is not an FLI database. It was left as it is.")
            stored_format = _format_of(connection) if has_version_table else ""
            if not stored_format:
                raise BadRowError("it has no format version")
            if stored_format == FORMAT:
                _require_no_fault(health.content_fault(connection))
                self._known_changes.start_again(connection)
            return stored_format

    def _require_known_format(self, stored_format: str) -> None:
        from fli_app.store import upgrade  # Alembic is slow to import, and seldom needed

        upgrade.require_known_format(stored_format, self.name)

    def _upgrade(self, stored_format: str | None) -> None:
        """Bring the database to the current format, all or nothing. With no `stored_format`, create its tables."""
        from fli_app.store import upgrade

        if stored_format is not None and self._before_upgrade:
            try:
                self._before_upgrade(self)
            except ReplacedError:
                if self._checked_format() != FORMAT:  # or else another program has just upgraded it
                    raise
        with self._connect(write=True, migrate=True) as connection:
            upgrade.upgrade(connection)
            if self.path:  # SQLite has migrated with its foreign keys off
                _require_no_fault(health.foreign_key_fault(connection) or health.content_fault(connection))


@contextmanager
def snapshot(path: Path, progress: Progress = silent) -> Iterator[Database]:
    """Open a temporary copy of someone else's file, checked and in the current format. The file stays as it is.

    The copy has no pictures. `store.picture_files` reads those from where they are.
    """
    if not path.is_file():
        raise FliError(f"There is no database file at {path}.")
    if not path.stat().st_size:
        raise FliError(f"{path} is empty, and not an FLI database.")
    source = SqliteFile(path, str(path), _WAIT_SECONDS)
    source.create_or_recognise()
    with tempfile.TemporaryDirectory(prefix="fli-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder) / "copy.db"
        try:
            source.copy_records_to(copy, progress, temporary=True)
        except OSError as error:
            raise FliError(f"{path} cannot be copied to the temporary folder: {error.strerror}.") from error
        except ReplacedError as error:  # which would be taken to be about the user's own database
            raise FliError(str(error)) from error
        yield Database(copy, name=str(path))


@contextmanager
def _errors_as_refusals(backend: SqliteFile | Server, name: str) -> Iterator[None]:
    """Turn a bad row, or an error of the driver, into a refusal that the user can act on."""
    try:
        yield
    except BadRowError as error:
        raise DamagedError(f"The database {name} {DAMAGED} ({error}).") from error
    except sa.exc.DBAPIError as error:
        raise backend.refusal(error.orig or error) from None  # the driver's own words may hold a password


def _require_no_fault(fault: str | None) -> None:
    if fault:
        raise BadRowError(fault)


def _format_of(connection: sa.Connection) -> str:
    """Read the format from the version table. It is empty if that table has no row."""
    return str(connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar() or "")
