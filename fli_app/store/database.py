"""Opens a database safely, begins its transactions, and makes copies of it."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa

from fli_app.common.errors import DamagedError, FliError
from fli_app.common.progress import Progress, silent
from fli_app.store import health
from fli_app.store.location import locate, name_of
from fli_app.store.rows import BadRowError, StoredRows
from fli_app.store.server import Server
from fli_app.store.server_copy import copy_from_server
from fli_app.store.sqlite_file import DAMAGED, SqliteFile
from fli_app.store.tables import VERSION_TABLE
from fli_app.store.transaction import Transaction

FORMAT = "0005"  # that of the latest script in migrations/versions
_WAIT_SECONDS = 15  # for another program that is using the database


class Database:
    """An open FLI database, in a SQLite file or on a PostgreSQL server.

    Opening creates the database if need be, and upgrades one of an older format, after a call of `before_upgrade`.
    Anything that is not a sound FLI database is refused untouched.

    `path` is None on a server. `location` may hold a password, so people are shown `name`. `interrupted` says that a
    program had died while writing, and that its unfinished change has been undone.
    """

    def __init__(
        self, location: str | Path, before_upgrade: Callable[["Database"], object] | None = None, name: str = ""
    ) -> None:
        place = locate(location)
        self.location = location
        self.name = name or name_of(place)
        self.path = place if isinstance(place, Path) else None
        self.interrupted = False
        self._backend: SqliteFile | Server
        if isinstance(place, Path):
            self._backend = SqliteFile(place, self.name, _WAIT_SECONDS)
            self._backend.create_or_recognise()
            self.interrupted = self._backend.undo_interrupted()
        else:
            self._backend = Server(place, self.name, _WAIT_SECONDS)
        stored_format = self._checked_format()
        if stored_format != FORMAT:
            self._upgrade(stored_format, before_upgrade)

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """Begin a transaction that sees the database as it is at one moment."""
        with self._connect(write=False) as connection:
            yield Transaction(StoredRows(connection))

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Begin a transaction that stores all or nothing.

        Other writers wait, so what is read in it stays true until its end.
        """
        with self._connect(write=True) as connection:
            yield Transaction(StoredRows(connection))

    def require_other_file(self, path: Path) -> None:
        """Refuse a path that is this database's file."""
        with suppress(OSError):
            if self.path and path.samefile(self.path):
                raise FliError(f"{path} is the database itself. Choose another file.")

    def copy_to(self, target: Path, progress: Progress = silent) -> None:
        """Make the empty file `target` a SQLite database with all that is stored at this moment."""
        if isinstance(self._backend, SqliteFile):
            self._backend.copy_to(target, progress)
            return
        from fli_app.store import upgrade

        target_file = SqliteFile(target, name="copy", wait_seconds=0)
        with (
            self._connect(write=False) as source,
            _errors_as_refusals(target_file, name="copy"),
            target_file.begin(write=True, migrate=True) as copy,
        ):
            upgrade.upgrade(copy, to=_format_of(source))
            copy_from_server(StoredRows(source), StoredRows(copy), progress)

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
            return stored_format

    def _upgrade(self, stored_format: str | None, before_upgrade: Callable[["Database"], object] | None) -> None:
        """Bring the database to the current format, all or nothing. With no `stored_format`, create its tables."""
        from fli_app.store import upgrade  # Alembic is slow to import, and seldom needed

        if stored_format is not None:
            upgrade.require_known_format(stored_format, self.name)
            if before_upgrade:
                before_upgrade(self)
        with self._connect(write=True, migrate=True) as connection:
            upgrade.upgrade(connection)
            if self.path:  # SQLite has migrated with its foreign keys off
                _require_no_fault(health.foreign_key_fault(connection) or health.content_fault(connection))


@contextmanager
def snapshot(path: Path, progress: Progress = silent) -> Iterator[Database]:
    """Open a temporary copy of someone else's file, checked and in the current format. The file stays as it is."""
    if not path.is_file():
        raise FliError(f"There is no database file at {path}.")
    if not path.stat().st_size:
        raise FliError(f"{path} is empty, and not an FLI database.")
    source = SqliteFile(path, str(path), _WAIT_SECONDS)
    source.create_or_recognise()
    with tempfile.TemporaryDirectory(prefix="fli-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder) / "copy.db"
        try:
            source.copy_to(copy, progress)
        except OSError as error:
            raise FliError(f"{path} cannot be copied to the temporary folder: {error.strerror}.") from error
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
