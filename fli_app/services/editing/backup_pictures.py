"""The one folder of pictures that all automatic backups of a database share.

A backup adds only the pictures that are new since the last one. A picture goes when no backup names it any more.
"""

from contextlib import suppress
from pathlib import Path

from fli_app.common.file_writing import PARTIAL_SUFFIX
from fli_app.common.progress import Progress
from fli_app.store.database import Database
from fli_app.store.picture_files import PictureFolder, hashes_used_in, pictures_of_file, sound_pictures
from fli_app.store.pictures import StoredPictures


def keep_pictures_of(backup: Path, database: Database, progress: Progress) -> None:
    """Give the folder beside a new backup of the database those of its pictures that are not there yet."""
    folder = PictureFolder(backup.parent)
    new_hashes = hashes_used_in(backup) - folder.hashes()
    if not new_hashes:
        return
    with database.reading() as store:
        for _content_hash, jpeg in sound_pictures(StoredPictures(store.rows), new_hashes, progress):
            folder.add(jpeg)


def delete_unused(latest_backup: Path) -> None:
    """Delete the pictures that no backup in the folder of this one names. In any doubt, they stay until next time."""
    backups_folder = latest_backup.parent
    folder = PictureFolder(backups_folder)
    with suppress(OSError):
        unused = folder.hashes()
        if any(backups_folder.glob(f".*{PARTIAL_SUFFIX}")):  # another program is making a backup
            return
        for backup in (latest_backup, *backups_folder.glob("*.db")):
            if not unused:
                return
            unused -= hashes_used_in(backup)
        for content_hash in unused:
            folder.delete(content_hash)


def has_other_pictures(path: Path, database: Database) -> bool:
    """Tell whether the backup at `path` has the picture of a photo that is missing in the database."""
    with database.reading() as store, pictures_of_file(path) as source:
        pictures = StoredPictures(store.rows)
        missing = pictures.used_hashes() - pictures.hashes()
        return not missing.isdisjoint(source.hashes())
