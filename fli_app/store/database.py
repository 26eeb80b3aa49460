"""Opening a database safely, its transactions, and copies of it."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa

from fli_app.common.errors import DamagedError, FliError
from fli_app.common.progress import Progress, silent
from fli_app.store import health
from fli_app.store.copying import copy_all
from fli_app.store.location import locate, name_of
from fli_app.store.rows import BadRowError, StoredRows
from fli_app.store.server import Server
from fli_app.store.sqlite_file import DAMAGED, SqliteFile
from fli_app.store.tables import VERSION_TABLE
from fli_app.store.transaction import Transaction

FORMAT = "0004"
_WAIT_SECONDS = 15


class Database:
    """An FLI database, created if need be. Any other is refused untouched.

    `path` is None on a server. `location` may hold a password, so people are shown `name`.
    `interrupted` says that a program had died while writing, and that its unfinished
    change has been undone.
    """

    def __init__(
        self, location: str | Path, before_upgrade: Callable[["Database"], object] | None = None, name: str = ""
    ) -> None:
        place = locate(location)
        self.location, self.name, self.interrupted = location, name or name_of(place), False
        self.path = place if isinstance(place, Path) else None
        self._backend: SqliteFile | Server
        if isinstance(place, Path):
            self._backend = SqliteFile(place, self.name, _WAIT_SECONDS)
            self._backend.claim()
            self.interrupted = self._backend.undo_interrupted()
        else:
            self._backend = Server(place, self.name, _WAIT_SECONDS)
        if (stored := self._stored_format()) != FORMAT:
            from fli_app.store import upgrade  # Alembic is slow to import, and seldom needed

            if stored is not None:
                upgrade.require_known(stored, self.name)
                if before_upgrade:
                    before_upgrade(self)
            with self._connect(write=True, migrate=True) as connection:
                upgrade.upgrade(connection)
                if self.path and (fault := health.orphan(connection) or health.content_fault(connection)):
                    raise BadRowError(fault)

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        with self._connect(write=False) as connection:
            yield Transaction(StoredRows(connection))

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """All or nothing. Other writers wait, so what is read here stays true until the end."""
        with self._connect(write=True) as connection:
            yield Transaction(StoredRows(connection))

    def require_other(self, path: Path) -> None:
        with suppress(OSError):
            if self.path and path.samefile(self.path):
                raise FliError(f"{path} is the database itself. Choose another file.")

    def copy_to(self, target: Path, progress: Progress = silent) -> None:
        """Make an empty file a SQLite database with all that is stored at this moment."""
        if isinstance(self._backend, SqliteFile):
            self._backend.copy_to(target, progress)
            return
        from fli_app.store import upgrade

        with (
            self._connect(write=False) as source,
            _translated(file := SqliteFile(target, "copy", 0), "copy"),
            file.begin(write=True, migrate=True) as copy,
        ):
            upgrade.upgrade(copy, _version(source))
            copy_all(StoredRows(source), StoredRows(copy), progress)

    @contextmanager
    def _connect(self, *, write: bool, migrate: bool = False) -> Iterator[sa.Connection]:
        with _translated(self._backend, self.name), self._backend.begin(write=write, migrate=migrate) as connection:
            yield connection

    def _stored_format(self) -> str | None:
        with self._connect(write=False) as connection:
            if self.path and (fault := health.structural_fault(connection, self.path)):
                raise BadRowError(fault)
            if not (names := sa.inspect(connection).get_table_names()):
                return None
            if VERSION_TABLE not in names and not self.path:
                raise FliError(f"{self.name} holds other tables, and is not an FLI database. It was left as it is.")
            if VERSION_TABLE not in names or not (version := _version(connection)):
                raise BadRowError("it has no format version")
            if version == FORMAT and (fault := health.content_fault(connection)):
                raise BadRowError(fault)
            return version


@contextmanager
def snapshot(path: Path, progress: Progress = silent) -> Iterator[Database]:
    """A copy of someone else's file, checked and in the current format. The file itself stays as it is."""
    if not path.is_file():
        raise FliError(f"There is no database file at {path}.")
    if not path.stat().st_size:
        raise FliError(f"{path} is empty, and not an FLI database.")
    source = SqliteFile(path, str(path), _WAIT_SECONDS)
    source.claim()
    with tempfile.TemporaryDirectory(prefix="fli-", ignore_cleanup_errors=True) as folder:
        try:
            source.copy_to(copy := Path(folder) / "copy.db", progress)
        except OSError as error:
            raise FliError(f"{path} cannot be copied to the temporary folder: {error.strerror}.") from error
        yield Database(copy, name=str(path))


@contextmanager
def _translated(backend: SqliteFile | Server, name: str) -> Iterator[None]:
    try:
        yield
    except BadRowError as error:
        raise DamagedError(f"The database {name} {DAMAGED} ({error}).") from error
    except sa.exc.DBAPIError as error:
        raise backend.refusal(error.orig or error) from None  # the driver's own words may hold a password


def _version(connection: sa.Connection) -> str:
    return str(connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar() or "")
