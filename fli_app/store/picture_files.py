"""Pictures outside the open database: in another SQLite file, and in the folder that automatic backups share."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from fli_app.common.file_writing import make_folder, replacing
from fli_app.common.progress import Progress
from fli_app.store.pictures import PictureSource, hash_of, if_sound
from fli_app.store.sqlite_driver import connect_read_only, primary_code
from fli_app.store.sqlite_file import writing_copy

_FOLDER_NAME = "photos"
_HASH = re.compile(r"[0-9a-f]{64}")
_STAGE = "Copying photos"
_WAIT_SECONDS = 15  # for a program that is saving to the other file
# The file is damaged, no database, or of a format without photos. No picture can ever be restored through it.
_CODES_OF_NO_PHOTOS = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


class PictureFolder:
    """The pictures that the backups in `backups_folder` share. Each is a JPEG file that is named by its hash."""

    def __init__(self, backups_folder: Path) -> None:
        self.path = backups_folder / _FOLDER_NAME

    def hashes(self) -> set[str]:
        """List the hashes of the pictures. Files with other names are not FLI's."""
        with suppress(OSError):
            return {file.stem for file in self.path.glob("*.jpg") if _HASH.fullmatch(file.stem)}
        return set()

    def read(self, content_hash: str) -> bytes | None:
        """Read a picture, or return None if it is missing."""
        if _HASH.fullmatch(content_hash):
            with suppress(OSError):
                return if_sound(self._file(content_hash).read_bytes(), content_hash)
        return None

    def add(self, jpeg: bytes) -> None:
        """Write a picture, whole or not at all."""
        make_folder(self.path)
        with replacing(self._file(hash_of(jpeg))) as unfinished:
            unfinished.write_bytes(jpeg)

    def delete(self, content_hash: str) -> None:
        """Delete a picture that `hashes` has listed."""
        self._file(content_hash).unlink(missing_ok=True)

    def _file(self, content_hash: str) -> Path:
        return self.path / f"{content_hash}.jpg"


class _PicturesInFile:
    """The pictures in a SQLite file of any format, which is only read. It is not locked between two of them."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def hashes(self) -> set[str]:
        with suppress(sqlite3.Error):
            return {row[0] for row in self._connection.execute("SELECT content_hash FROM photo_contents")}
        return set()

    def read(self, content_hash: str) -> bytes | None:
        query = "SELECT jpeg FROM photo_contents WHERE content_hash = ?"
        with suppress(sqlite3.Error):
            for (jpeg,) in self._connection.execute(query, (content_hash,)).fetchall():
                return if_sound(jpeg, content_hash)
        return None


class _SeveralSources:
    """Takes each picture from the first source that has a sound copy of it."""

    def __init__(self, sources: list[PictureSource]) -> None:
        self._sources = sources

    def hashes(self) -> set[str]:
        return {content_hash for source in self._sources for content_hash in source.hashes()}

    def read(self, content_hash: str) -> bytes | None:
        for source in self._sources:
            jpeg = source.read(content_hash)
            if jpeg is not None:
                return jpeg
        return None


@contextmanager
def pictures_of_file(path: Path, *other_sources: PictureSource) -> Iterator[PictureSource]:
    """Give the pictures of a database or a backup: those in the file, those beside it, and any `other_sources`."""
    sources: list[PictureSource] = []
    with ExitStack() as open_file:
        with suppress(sqlite3.Error):
            connection = open_file.enter_context(closing(connect_read_only(path, _WAIT_SECONDS)))
            sources.append(_PicturesInFile(connection))
        yield _SeveralSources([*sources, PictureFolder(path.parent), *other_sources])


def hashes_used_in(path: Path) -> set[str]:
    """List the hashes that the photos in a SQLite file name. If it cannot be read just now, that is an `OSError`."""
    try:
        with closing(connect_read_only(path)) as connection:
            return {row[0] for row in connection.execute("SELECT content_hash FROM photos")}
    except sqlite3.Error as error:
        if primary_code(error) in _CODES_OF_NO_PHOTOS:
            return set()
        raise OSError(None, str(error)) from error


def sound_pictures(source: PictureSource, hashes: set[str], progress: Progress) -> Iterator[tuple[str, bytes]]:
    """Yield each of these pictures with its hash, and skip those that are missing."""
    for done, content_hash in enumerate(sorted(hashes, key=str)):
        progress(_STAGE, done, len(hashes))
        jpeg = source.read(content_hash)
        if jpeg is not None:
            yield content_hash, jpeg


def fill_with_pictures(copy: Path, source: PictureSource, progress: Progress) -> int:
    """Add its pictures to a new copy of the records, and count those that are missing.

    A fault of that file is an `OSError`.
    """
    hashes = hashes_used_in(copy)
    if not hashes:
        return 0
    insert = "INSERT INTO photo_contents (content_hash, jpeg) VALUES (?, ?)"
    with writing_copy(copy) as connection:
        added_count = connection.executemany(insert, sound_pictures(source, hashes, progress)).rowcount
    return len(hashes) - added_count
