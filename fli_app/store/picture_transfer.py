"""Brings pictures into the open database for a merge or a restore, and drops those that a restore has left unused.

A change stays in memory until its commit, so pictures are stored a few at a time, each lot in a transaction of its own.
They go in before the records that name them. Work that is cut off leaves only pictures that no photo uses yet.
"""

from itertools import islice
from typing import NamedTuple

from fli_app.common.progress import Progress
from fli_app.store.database import FORMAT, Database
from fli_app.store.picture_files import sound_pictures
from fli_app.store.pictures import PictureSource, StoredPictures

_PICTURES_AT_ONCE = 100  # about 25 MB


class PictureCounts(NamedTuple):
    """How many of the pictures that a database lacked have come, and how many were nowhere to be found."""

    brought: int = 0
    missing: int = 0

    @property
    def sentences(self) -> list[str]:
        """What to tell the user about the missing ones."""
        if not self.missing:
            return []
        count = "picture of 1 photo is" if self.missing == 1 else f"pictures of {self.missing:,} photos are"
        return [
            f'The {count} missing. An automatic backup keeps its pictures in the folder "photos" beside it. To get '
            "them, merge it with that folder in place, or merge a backup that was made by hand."
        ]


def merge_pictures(database: Database, other: Database, source: PictureSource, progress: Progress) -> PictureCounts:
    """Store the pictures of the other database's photos that this one lacks, as far as the source has them."""
    hashes = _lacking(database, other)
    found = sound_pictures(source, hashes, progress)
    brought = 0
    while True:
        lot = list(islice(found, _PICTURES_AT_ONCE))
        if not lot:
            return PictureCounts(brought, missing=len(hashes) - brought)
        with database.writing() as store:
            pictures = StoredPictures(store.rows)
            for _content_hash, jpeg in lot:
                pictures.add(jpeg)
        brought += len(lot)


def count_pictures(database: Database | None, other: Database, source: PictureSource) -> PictureCounts:
    """Say what `merge_pictures` would do, without reading any picture."""
    lacking = _lacking(database, other)
    available = lacking & source.hashes()
    return PictureCounts(brought=len(available), missing=len(lacking - available))


def restore_pictures(database: Database, backup: Database, source: PictureSource, progress: Progress) -> PictureCounts:
    """Store the backup's pictures that the database lacks, or has only damaged."""
    progress("Checking the photos", 0, 0)
    with database.reading() as store:
        damaged = StoredPictures(store.rows).damaged_hashes()
    if damaged:
        with database.restoring() as store:
            StoredPictures(store.rows).delete(damaged)
    return merge_pictures(database, backup, source, progress)


def drop_unused_pictures(database: Database) -> None:
    """Delete the pictures that no photo names."""
    while True:
        with database.writing() as store:
            pictures = StoredPictures(store.rows)
            unused = list(pictures.hashes() - pictures.used_hashes())
            pictures.delete(unused[:_PICTURES_AT_ONCE])
        if len(unused) <= _PICTURES_AT_ONCE:
            return


def _lacking(database: Database | None, other: Database) -> set[str]:
    """List the hashes that the other database's photos name, and that this one has no picture for."""
    with other.reading() as theirs:
        hashes = StoredPictures(theirs.rows).used_hashes()
    if not hashes or database is None or database.format != FORMAT:
        return hashes
    with database.reading() as ours:
        return hashes - StoredPictures(ours.rows).hashes()
