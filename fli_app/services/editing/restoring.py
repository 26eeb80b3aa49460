"""Going back to a backup whatever state the database is in: sound, damaged or missing."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import DamagedError, FliError
from fli_app.common.formatting import abridged_list, plural
from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.common.text import natural_key
from fli_app.records.bridges import Change
from fli_app.services.editing import backups
from fli_app.store import journal
from fli_app.store.changed_bridges import bridge_names_in
from fli_app.store.database import FORMAT, Database
from fli_app.store.location import locate
from fli_app.store.picture_transfer import PictureCounts, count_pictures
from fli_app.store.sqlite_file import change_ids_in

_MISSING = "There was no database"
_DAMAGED = "The file in the database's place was damaged, or no FLI database"
_NO_PICTURES = PictureCounts()


class RestorePreview(NamedTuple):
    """What a restore would do."""

    lost_count: int | None  # changes that the database has and the backup lacks; None if it cannot be read
    lost_changes: list[Change]  # the latest first; of a damaged database there is at most their number
    bridge_names: list[str]  # of the bridges that those changes are about
    problem: str = ""  # why the database cannot be used as it is
    pictures: PictureCounts = _NO_PICTURES

    @property
    def sentences(self) -> list[str]:
        sentences = [self.problem] if self.problem else []
        sentences.append(_lack_text(self.lost_count, verb="has"))
        if self.bridge_names:
            sentences.append(f"Records would be lost of: {abridged_list(self.bridge_names)}.")
        return sentences + self.pictures.sentences


class Restored(NamedTuple):
    """What a restore did."""

    lost_count: int | None  # changes that the database had and the backup lacks; None if it could not be read
    kept: Path | None  # a backup of the earlier state, or the damaged file under its new name
    problem: str = ""  # why the database could not be used as it was
    pictures: PictureCounts = _NO_PICTURES

    @property
    def sentences(self) -> list[str]:
        sentences = ["Restored.", _lack_text(self.lost_count, verb="had")]
        if not self.problem:
            sentences.append(f"What the database held before is in {self.kept}, which can be restored or merged.")
        elif self.kept:
            sentences.append(f"{self.problem}. It is kept as {self.kept}.")
        else:
            sentences.append(f"{self.problem}, so one was made.")
        return sentences + self.pictures.sentences


def preview(location: str | Path, path: Path, progress: Progress = silent) -> RestorePreview:
    """Check the backup at `path`, and say what restoring it would lose. No file and no record is changed."""
    path = _backup_file(location, path)
    with collector_paused(), backups.opened(path, location, progress) as backup:
        return _preview_of(location, backup)


def restore_at(location: str | Path, path: Path, progress: Progress = silent) -> Restored:
    """Make the database at `location` hold what the backup at `path` holds, and keep what is there now.

    The backup is checked before anything is touched.
    """
    place = locate(location)
    path = _backup_file(location, path)
    with collector_paused(), backups.opened(path, location, progress) as backup:
        ids_in_backup = _change_ids(backup.records)
        if isinstance(place, Path) and _is_missing(place):
            kept, pictures = backups.put_in_place(location, backup, progress)
            return Restored(None, kept, problem=_DAMAGED if kept else _MISSING, pictures=pictures)
        try:
            database = Database(location, before_upgrade=lambda old: backups.take(old, "before upgrade", progress))
            kept, pictures = backups.copy_into(database, backup, progress)
        except DamagedError as error:
            if not isinstance(place, Path):
                raise FliError(f"{error} Have an empty database made on the server, and restore into that.") from error
            lost_count = _count_lost(place, ids_in_backup)
            kept, pictures = backups.put_in_place(location, backup, progress)
            return Restored(lost_count, kept, problem=_DAMAGED, pictures=pictures)
        return Restored(_count_lost(kept, ids_in_backup) if kept else None, kept, pictures=pictures)


def _preview_of(location: str | Path, backup: backups.OpenedBackup) -> RestorePreview:
    place = locate(location)
    if not isinstance(place, Path):
        return _compare(Database(location, only_to_look=True), backup)
    if _is_missing(place):
        lost_count = None
        problem = f"There is no database at {place}, so one would be made."
    else:
        try:
            with journal.rolled_back(place) as whole_file:
                return _compare(Database(whole_file, name=str(place), only_to_look=True), backup)
        except DamagedError:
            lost_count = _count_lost(place, _change_ids(backup.records))
            problem = f"{place} is damaged, or no FLI database. It would be kept under another name."
        except OSError as error:
            raise FliError(f"{place} cannot be copied to the temporary folder: {error.strerror}.") from error
    return RestorePreview(lost_count, [], [], problem, count_pictures(None, backup.records, backup.pictures))


def _backup_file(location: str | Path, path: Path) -> Path:
    """Find the backup, which may be given by its name in the automatic backups. The database itself is refused."""
    automatic_backup = backups.folder_of(location) / path
    if not path.exists() and automatic_backup.exists():
        path = automatic_backup
    place = locate(location)
    with suppress(OSError):
        if isinstance(place, Path) and path.samefile(place):
            raise FliError(f"{path} is the database itself. Choose another file.")
    return path


def _is_missing(place: Path) -> bool:
    return not place.exists() or (place.is_file() and place.stat().st_size == 0)


def _change_ids(database: Database) -> set[str]:
    with database.reading() as store:
        return store.change_ids()


def _count_lost(file: Path, ids_in_backup: set[str]) -> int | None:
    ids_in_file = change_ids_in(file)
    return None if ids_in_file is None else len(ids_in_file - ids_in_backup)


def _compare(database: Database, backup: backups.OpenedBackup) -> RestorePreview:
    pictures = count_pictures(database, backup.records, backup.pictures)
    if database.format is None:
        return RestorePreview(0, [], [], pictures=pictures)
    ids_in_backup = _change_ids(backup.records)
    with database.reading() as store:
        lost_changes = [change for change in store.rows.changes() if change.id not in ids_in_backup]
        lost_ids = {change.id for change in lost_changes}
        bridge_names = bridge_names_in(store, lost_ids) if database.format == FORMAT else set()
    lost_changes.sort(key=lambda change: change.made_at, reverse=True)
    return RestorePreview(len(lost_changes), lost_changes, sorted(bridge_names, key=natural_key), pictures=pictures)


def _lack_text(lost_count: int | None, verb: str) -> str:
    if lost_count is None:
        return (
            "The changes that the backup lacks cannot be counted. It lacks whatever was recorded after it was made, "
            "so a bridge may have used more of its life than shown, until that is entered again."
        )
    if not lost_count:
        return f"The backup lacks 0 changes: it has all that the database {verb}."
    return (
        f"The backup lacks {plural(lost_count, 'change')} that the database {verb}, "
        "so a bridge may have used more of its life than shown. "
        "A crack or a restriction may be missing too."
    )
