"""The rollback journal that a writer leaves beside a SQLite file if it dies while it commits.

Such a journal is called hot. SQLite plays it into whatever file has the name, without asking whether it is the same.
"""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path

from fli_app.common.errors import FliError
from fli_app.common.file_writing import rename
from fli_app.store.sqlite_driver import SYNC_EVERYTHING, connect_read_only, primary_code

_CODES_OF_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def path_of(database: Path) -> Path:
    """Return where SQLite keeps this file's journal."""
    return Path(f"{database.resolve()}-journal")


def is_hot(database: Path) -> bool:
    """Tell whether the file has a journal that SQLite would play into it."""
    try:
        if path_of(database).exists():
            with closing(connect_read_only(database, wait_seconds=0)) as connection:
                connection.execute("PRAGMA schema_version")
    except (OSError, sqlite3.Error) as error:
        return getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_READONLY_ROLLBACK
    return False


def set_aside_if_stray(database: Path) -> Path | None:
    """Rename the file's hot journal if it belongs to an earlier file of this name, and return its new path."""
    journal = path_of(database)
    try:
        written_at = journal.stat().st_mtime_ns
        if not _has_stray_journal(database) or journal.stat().st_mtime_ns != written_at:
            return None
        candidates = (Path(f"{journal}.stray-{number}") for number in count(1))
        new_path = next(candidate for candidate in candidates if not candidate.exists())
        rename(journal, new_path)
    except FileNotFoundError:  # another program has dealt with it meanwhile
        return None
    except (OSError, sqlite3.Error) as error:
        raise FliError(
            f"{database} has the journal of an unfinished change, which cannot be checked ({error}). Both were left "
            "as they are. Check the permissions of their folder, and the free space in the temporary folder."
        ) from error
    return new_path


@contextmanager
def rolled_back(database: Path) -> Iterator[Path]:
    """Give the file as it would be after its next opening, and leave it untouched.

    That is the file itself or, if it has a hot journal, a temporary copy.
    """
    if not is_hot(database):
        yield database
        return
    with _trial_copy(database, with_journal=not _has_stray_journal(database)) as copy:
        yield copy


def _has_stray_journal(database: Path) -> bool:
    """A journal does not name its file. It is taken for another's if this one is sound without it and damaged by it."""
    return _is_sound(database, with_journal=False) and not _is_sound(database, with_journal=True)


@contextmanager
def _trial_copy(database: Path, *, with_journal: bool) -> Iterator[Path]:
    """Give a temporary copy of the file, as it is or with its journal played into it."""
    with tempfile.TemporaryDirectory(prefix="fli-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder) / "copy.db"
        shutil.copyfile(database, copy)
        if with_journal:
            shutil.copyfile(path_of(database), path_of(copy))
            with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(copy)) as connection:
                connection.execute(SYNC_EVERYTHING)  # any first statement rolls back
        yield copy


def _is_sound(database: Path, *, with_journal: bool) -> bool:
    with _trial_copy(database, with_journal=with_journal) as copy, closing(connect_read_only(copy)) as connection:
        connection.text_factory = bytes
        try:
            verdict = connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
            violation = connection.execute("PRAGMA foreign_key_check").fetchone()
        except sqlite3.Error as error:
            if primary_code(error) in _CODES_OF_DAMAGE:
                return False
            raise
        return verdict == b"ok" and violation is None
