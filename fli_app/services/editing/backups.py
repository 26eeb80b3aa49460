"""Copies of the database: those that FLI makes by itself, those that people ask for, and going back to one."""

import re
from contextlib import suppress
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fli_app.common import paths
from fli_app.common.errors import DamagedError, FliError
from fli_app.common.file_writing import PART, replacing
from fli_app.common.progress import CancelledError, Progress, silent
from fli_app.store.copying import copy_all
from fli_app.store.database import Database, snapshot
from fli_app.store.location import locate, name_of
from fli_app.store.sqlite_file import change_ids_in

KEPT = 10  # for each reason, so that a run of imports cannot push the others out
DAILY = "daily"
_NAME = re.compile(r"(\d+)_(\d{4}-\d\d-\d\d)_([a-z-]+)\.db")
_STALE_SECONDS = 3600


class Backup(NamedTuple):
    """The number gives their order, since a laptop's clock can be wrong."""

    number: int
    day: str
    reason: str
    path: Path

    @property
    def made_at(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime if self.path.exists() else 0)


def folder_of(location: str | Path) -> Path:
    place = locate(location)
    if isinstance(place, Path):
        return place.with_name(f"{place.name}-backups")
    return paths.server_backups() / re.sub(r"[^\w.]+", "-", name_of(place).partition("://")[2]).strip("-")


def automatic(location: str | Path) -> list[Backup]:
    """The latest first."""
    folder = folder_of(location)
    names = filter(None, (_NAME.fullmatch(path.name) for path in folder.glob("*.db")))
    return sorted((Backup(int(n[1]), n[2], n[3].replace("-", " "), folder / n[0]) for n in names), reverse=True)


def take(database: Database, reason: str, progress: Progress = silent) -> Path:
    """An automatic backup. The oldest of its kind goes only once the new one is whole."""
    folder, earlier = folder_of(database.location), automatic(database.location)
    path = folder / f"{earlier[0].number + 1 if earlier else 1:04}_{date.today()}_{reason.replace(' ', '-')}.db"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(path) as part:
            database.copy_to(part, progress)
    except (CancelledError, DamagedError):
        raise
    except (OSError, FliError) as error:
        cause = f"{folder} cannot be made: {error.strerror}." if isinstance(error, OSError) else error
        what = "The daily backup failed" if reason == DAILY else f"The backup {reason} failed, so nothing was changed"
        raise FliError(f"{what}. {cause}") from error
    same = [old for old in earlier if old.reason == reason]
    # One of the same day, or from before work that then failed, gives way. So retrying pushes nothing out.
    needless = [
        old
        for old in same[:1]
        if (old.day == str(date.today()) and reason == DAILY) or change_ids_in(old.path) == change_ids_in(path)
    ]
    unwanted = [old.path for old in (*needless, *same[len(needless) + KEPT - 1 :])]
    with suppress(OSError):  # one too many does no harm
        killed = [p for p in folder.glob(f".*{PART}") if p.stat().st_mtime < path.stat().st_mtime - _STALE_SECONDS]
        for old in (*unwanted, *killed):
            old.unlink()
    return path


def take_daily(database: Database) -> None:
    """The state at the end of a day's work, unless nothing is new. A server has backups of its own."""
    if database.path is None:
        return
    last = [old for old in automatic(database.location) if old.reason == DAILY][:1]
    with database.reading() as store:
        needed = not store.is_empty() and not (last and change_ids_in(last[0].path) == store.change_ids())
    if needed:
        take(database, DAILY)


def back_up(database: Database, path: Path, progress: Progress = silent) -> None:
    """A copy where someone wants it. It replaces only a file that has nothing which the database lacks."""
    database.require_other(path)
    if path.is_file() and path.stat().st_size:
        if (held := change_ids_in(path)) is None:
            raise FliError(f"{path} exists, and is no FLI database. It was left as it is. Choose another name.")
        with database.reading() as store:
            if held - store.change_ids():
                raise FliError(
                    f"{path} holds records that this database lacks, and was left as it is. Merge it, or choose "
                    "another name."
                )
    with replacing(path) as part:
        database.copy_to(part, progress)


def changes_since(database: Database, path: Path) -> int:
    """How many changes the database has that a backup lacks."""
    database.require_other(path)
    if (held := change_ids_in(path)) is None:
        raise FliError(f"{path} is not an FLI database, or is damaged.")
    with database.reading() as store:
        return len(store.change_ids() - held)


def restore(database: Database, path: Path, progress: Progress = silent) -> Path:
    """Make the database hold what a backup holds. Gives the backup of what it held until now."""
    database.require_other(path)
    with snapshot(path, progress) as backup, backup.reading() as source, database.writing() as store:
        kept = take(database, "before restore", progress)
        copy_all(source.rows, store.rows, progress)
    return kept


def recover(location: str | Path, path: Path) -> Path:
    """Put a backup in the place of a file that no longer opens. Gives the name that the damaged file now has."""
    place = locate(location)
    if not isinstance(place, Path):
        raise FliError("A database on a server is recovered by its administrator.")
    place = place.resolve()
    aside = next(p for n in count(1) if not (p := place.with_name(f"{place.name}.damaged-{n}")).exists())
    with snapshot(path) as backup, replacing(place) as part:
        backup.copy_to(part)
        for suffix in ("-journal", ""):  # its journal must not be played into the backup
            if (old := Path(f"{place}{suffix}")).exists():
                old.rename(f"{aside}{suffix}")
    return aside
