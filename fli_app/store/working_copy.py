"""Temporary SQLite copies to merge into: for a preview, and in place of a server."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.store import tables
from fli_app.store.database import Database
from fli_app.store.location import locate
from fli_app.store.rows import ROWID, StoredRows
from fli_app.store.transaction import Transaction

_ROWS_AT_ONCE = 10_000


def open_untouched(location: str | Path) -> Database | None:
    """Open a database of any format only to copy it, and change nothing. Return None if there is none yet."""
    place = locate(location)
    if isinstance(place, Path) and not place.exists():
        return None
    database = Database(location, only_to_look=True)
    return database if database.format else None


@contextmanager
def scratch_copy(database: Database | None, progress: Progress) -> Iterator[Path]:
    """Give the path of a temporary copy of the records, without pictures. With no database, no file is there yet."""
    with tempfile.TemporaryDirectory(prefix="fli-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "copy.db"
        if database:
            try:
                path.touch()
                database.copy_records_to(path, progress)
            except OSError as error:
                cause = error.strerror
                raise FliError(f"{database.name} cannot be copied to the temporary folder: {cause}.") from error
        yield path


@contextmanager
def writing_in_sqlite(database: Database, progress: Progress) -> Iterator[Transaction]:
    """Begin a transaction in which SQLite's own SQL can add rows to any database.

    A server is locked against other writers and copied. The rows that are added to the copy go to the server at the
    end, all or none.
    """
    with database.writing() as store:
        if database.path:
            yield store
            return
        with scratch_copy(database, progress) as path, Database(path, name=database.name).writing() as copy:
            last_rows = {table: _last_row(copy.rows, table) for table in tables.WITHOUT_PICTURES}
            yield copy
            for table, last_row in last_rows.items():
                _send_rows_after(last_row, table, copy.rows, store.rows, progress)


def _last_row(rows: StoredRows, table: sa.Table) -> int:
    [(last_row,)] = rows.select(sa.select(sa.func.max(ROWID)).select_from(table))
    return last_row or 0


def _send_rows_after(last_row: int, table: sa.Table, copy: StoredRows, server: StoredRows, progress: Progress) -> None:
    """Store on the server the rows that a table of the copy has gained, in the order in which it gained them."""
    count = _last_row(copy, table) - last_row
    for done in range(0, count, _ROWS_AT_ONCE):
        progress(f"Sending {table.name.replace('_', ' ')} to the server", done, count)
        first_row = last_row + done + 1
        query = table.select().where(ROWID.between(first_row, first_row + _ROWS_AT_ONCE - 1)).order_by(ROWID)
        server.insert(table, table.c.keys(), copy.select(query))
