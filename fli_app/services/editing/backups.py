"""Copies of the database: those that FLI makes by itself, those that people ask for, and going back to one.

The automatic backups hold no pictures. They share one folder of them, which `backup_pictures` keeps.
"""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from fli_app.common import paths
from fli_app.common.errors import DamagedError, FliError, ReplacedError
from fli_app.common.file_writing import PARTIAL_SUFFIX, make_folder, rename, replacing
from fli_app.common.progress import CancelledError, Progress, silent
from fli_app.services.editing import backup_pictures
from fli_app.store.comparing import require_readable_values
from fli_app.store.copying import copy_all
from fli_app.store.database import Database, snapshot
from fli_app.store.location import locate, name_of
from fli_app.store.picture_files import PictureFolder, fill_with_pictures, pictures_of_file
from fli_app.store.picture_transfer import PictureCounts, drop_unused_pictures, restore_pictures
from fli_app.store.pictures import PictureSource
from fli_app.store.sqlite_file import change_ids_in

KEPT_PER_REASON = 10  # for each reason, so that a run of imports cannot push the others out
DAILY = "daily"
# Such as 0012_2026-03-04_before-merge.db
_FILE_NAME = re.compile(r"(?P<number>\d+)_(?P<day>\d{4}-\d\d-\d\d)_(?P<reason>[a-z-]+)\.db")
_ABANDONED_AFTER_SECONDS = 3600  # an unfinished copy this old was left by a program that was killed
_SUFFIXES_OF_SIDE_FILES = ("-journal", "-wal", "-shm")  # SQLite would play these into any file of the same name


class Backup(NamedTuple):
    """An automatic backup. Backups are ordered by their `number`, since a laptop's clock can be wrong."""

    number: int
    day: str
    reason: str
    path: Path

    @property
    def made_at(self) -> datetime:
        """The local time at which the file was written, or the start of 1970 if it is gone."""
        return datetime.fromtimestamp(self.path.stat().st_mtime if self.path.exists() else 0)


class OpenedBackup(NamedTuple):
    """A backup that is ready to be restored."""

    records: Database  # a temporary copy, in the current format
    pictures: PictureSource


class Restoration(NamedTuple):
    """Where a restore has put what was there before, if anything was, and what became of the backup's pictures."""

    kept: Path | None
    pictures: PictureCounts


def folder_of(location: str | Path) -> Path:
    """Return the folder of a database's automatic backups: beside its file, or in the data folder for a server."""
    place = locate(location)
    if isinstance(place, Path):
        return place.with_name(f"{place.name}-backups")
    address = name_of(place).partition("://")[2]
    return paths.server_backups() / re.sub(r"[^\w.]+", "-", address).strip("-")


def automatic_backups(location: str | Path) -> list[Backup]:
    """List a database's automatic backups, the latest first."""
    backups = []
    for path in folder_of(location).glob("*.db"):
        name = _FILE_NAME.fullmatch(path.name)
        if name:
            backups.append(Backup(int(name["number"]), name["day"], name["reason"].replace("-", " "), path))
    return sorted(backups, reverse=True)


def take(database: Database, reason: str, progress: Progress = silent) -> Path:
    """Make an automatic backup, and return its path. `reason` is DAILY, or words such as "before merge".

    The oldest backup for the same reason is deleted only once the new one is whole.
    """
    folder = folder_of(database.location)
    earlier = automatic_backups(database.location)
    number = earlier[0].number + 1 if earlier else 1
    path = folder / f"{number:04}_{date.today()}_{reason.replace(' ', '-')}.db"
    try:
        make_folder(folder)
        with replacing(path) as unfinished:
            database.copy_records_to(unfinished, progress)
            backup_pictures.keep_pictures_of(unfinished, database, progress)
    except (CancelledError, DamagedError, ReplacedError):
        raise
    except (OSError, FliError) as error:
        cause = f"{folder} cannot be made: {error.strerror}." if isinstance(error, OSError) else error
        if reason == DAILY:
            raise FliError(f"The daily backup failed. {cause}") from error
        raise FliError(f"The backup {reason} failed, so nothing was changed. {cause}") from error
    _delete_surplus(path, [backup for backup in earlier if backup.reason == reason])
    backup_pictures.delete_unused(path)
    return path


def take_daily(database: Database) -> None:
    """Back up the state at the end of a day's work, unless nothing is new. A server has backups of its own."""
    if database.path is None:
        return
    daily_backups = [backup for backup in automatic_backups(database.location) if backup.reason == DAILY]
    with database.reading() as store:
        if store.is_empty():
            return
        if daily_backups and change_ids_in(daily_backups[0].path) == store.change_ids():
            return
    take(database, DAILY)


def back_up(database: Database, path: Path, progress: Progress = silent) -> None:
    """Write a whole copy where someone wants it. It replaces only a file that has nothing which the database lacks."""
    database.require_other_file(path)
    if path.is_file() and path.stat().st_size:
        changes_in_file = change_ids_in(path)
        if changes_in_file is None:
            raise FliError(f"{path} exists, and is no FLI database. It was left as it is. Choose another name.")
        with database.reading() as store:
            if changes_in_file - store.change_ids():
                raise FliError(
                    f"{path} holds records that this database lacks, and was left as it is. Merge it, or choose "
                    "another name."
                )
        if backup_pictures.has_other_pictures(path, database):
            raise FliError(
                f"{path} holds photos that are missing in this database, and was left as it is. Merge it, or choose "
                "another name."
            )
    with replacing(path) as unfinished:
        database.copy_to(unfinished, progress)


def changes_since(database: Database, path: Path) -> int:
    """Count the changes that the database has and the backup at `path` lacks."""
    database.require_other_file(path)
    changes_in_backup = change_ids_in(path)
    if changes_in_backup is None:
        raise FliError(f"{path} is not an FLI database, or is damaged.")
    with database.reading() as store:
        return len(store.change_ids() - changes_in_backup)


@contextmanager
def opened(path: Path, location: str | Path, progress: Progress = silent) -> Iterator[OpenedBackup]:
    """Open the backup at `path`, for the database at `location`. One whose records cannot all be read is refused.

    Its pictures are looked for in it, beside it, and among that database's own automatic backups.
    """
    with snapshot(path, progress) as records:
        progress("Reading the backup", 0, 0)
        with records.reading() as store:
            require_readable_values(store.rows)
        with pictures_of_file(path, PictureFolder(folder_of(location))) as pictures:
            yield OpenedBackup(records, pictures)


def restore(database: Database, path: Path, progress: Progress = silent) -> Path | None:
    """Make the database hold what the backup at `path` holds. Return the path of a backup of what it held before."""
    database.require_other_file(path)
    with opened(path, database.location, progress) as backup:
        return copy_into(database, backup, progress).kept


def copy_into(database: Database, backup: OpenedBackup, progress: Progress) -> Restoration:
    """Do what `restore` does, with a backup that is `opened`."""
    # The pictures come first: the backup that is taken next can push out this one, and its pictures with it.
    pictures = restore_pictures(database, backup.records, backup.pictures, progress)
    with backup.records.reading() as source, database.restoring() as store:
        path_of_state_before = take(database, "before restore", progress)
        copy_all(source.rows, store.rows, progress)
    with suppress(FliError):  # the restore is done, and a picture that is left does no harm
        drop_unused_pictures(database)
    return Restoration(path_of_state_before, pictures)


def recover(location: str | Path, path: Path) -> Path | None:
    """Put the backup at `path` in the place of a file that no longer opens.

    Return the damaged file's new path, or None if there was no file.
    """
    with opened(path, location) as backup:
        return put_in_place(location, backup, silent).kept


def put_in_place(location: str | Path, backup: OpenedBackup, progress: Progress) -> Restoration:
    """Do what `recover` does, with a backup that is `opened`."""
    place = locate(location)
    if not isinstance(place, Path):
        raise FliError("A database on a server is recovered by its administrator.")
    place = place.resolve()
    try:
        make_folder(place.parent)
    except OSError as error:
        raise FliError(f"{place.parent} cannot be made: {error.strerror}.") from error
    with replacing(place) as unfinished:
        backup.records.copy_records_to(unfinished, progress)
        missing_count = fill_with_pictures(unfinished, backup.pictures, progress)
        return Restoration(_set_aside(place, successor=unfinished), PictureCounts(missing=missing_count))


def _set_aside(damaged: Path, successor: Path) -> Path | None:
    """Keep a damaged file and its journal under a new name, and return that. Where there is no file, return None."""
    for number in count(1):
        new_path = damaged.with_name(f"{damaged.name}.damaged-{number}")
        if not any(Path(f"{new_path}{suffix}").exists() for suffix in ("", *_SUFFIXES_OF_SIDE_FILES)):
            break
    was_there = damaged.exists()
    if was_there:
        with suppress(OSError):  # not every file system has permissions
            shutil.copymode(damaged, successor)
        rename(damaged, new_path)
    for suffix in _SUFFIXES_OF_SIDE_FILES:
        side_file = Path(f"{damaged}{suffix}")
        if side_file.exists():
            rename(side_file, Path(f"{new_path}{suffix}"))
    return new_path if was_there else None


def _delete_surplus(new_path: Path, earlier: list[Backup]) -> None:
    """Delete the backups that a new one makes needless, and abandoned copies.

    `earlier` are the backups for the same reason as the new one, the latest first.
    """
    surplus = []
    if earlier and _is_replaced_by(earlier[0], new_path):
        surplus.append(earlier[0].path)
        earlier = earlier[1:]
    surplus += [backup.path for backup in earlier[KEPT_PER_REASON - 1 :]]  # the new one counts too
    with suppress(OSError):  # one too many does no harm
        for unfinished in new_path.parent.rglob(f".*{PARTIAL_SUFFIX}"):
            if unfinished.stat().st_mtime < new_path.stat().st_mtime - _ABANDONED_AFTER_SECONDS:
                surplus.append(unfinished)
        for path in surplus:
            path.unlink()


def _is_replaced_by(backup: Backup, new_path: Path) -> bool:
    """Tell whether a backup gives way to the next one for the same reason.

    A daily backup of the same day does, unless a restore has dropped some of its changes since. So does one with the
    same changes, as from before work that then failed, so that retrying pushes nothing out.
    """
    old_changes = change_ids_in(backup.path) or set()
    new_changes = change_ids_in(new_path) or set()
    if backup.day == str(date.today()) and backup.reason == DAILY:
        return old_changes <= new_changes
    return old_changes == new_changes
