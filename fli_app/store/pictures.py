"""The photos' pictures as a database stores them: once for each content, under the hash of that content.

Pictures can fill gigabytes, so they never travel with the other tables, and are read one at a time. A picture that is
not there, cannot be read or does not match its hash is missing. That is no fault of the database.
"""

import hashlib
import sqlite3
from collections.abc import Collection
from typing import Protocol

import sqlalchemy as sa

from fli_app.store import tables
from fli_app.store.rows import StoredRows
from fli_app.store.sqlite_driver import primary_code

_CONTENTS = tables.photo_contents
_DAMAGED_ON_SERVER = f"SELECT content_hash FROM {_CONTENTS.name} WHERE content_hash <> encode(sha256(jpeg), 'hex')"


class PictureSource(Protocol):
    """Somewhere that pictures can be read from."""

    def hashes(self) -> set[str]:
        """List the hashes of the pictures that are there, without reading them."""

    def read(self, content_hash: str) -> bytes | None:
        """Read a picture, or return None if it is missing."""


def hash_of(jpeg: bytes) -> str:
    """Give the key under which a picture is stored."""
    return hashlib.sha256(jpeg).hexdigest()


def if_sound(jpeg: object, content_hash: str) -> bytes | None:
    """Return what was read under this hash if it is that picture, or else None."""
    if isinstance(jpeg, bytes) and hash_of(jpeg) == content_hash:
        return jpeg
    return None


class StoredPictures:
    """The pictures of one database, within one transaction."""

    def __init__(self, rows: StoredRows) -> None:
        self._rows = rows
        self._on_server = rows.connection.dialect.name == "postgresql"

    def hashes(self) -> set[str]:
        """List the hashes of the stored pictures, without reading them."""
        return {content_hash for (content_hash,) in self._rows.select(sa.select(_CONTENTS.c.content_hash))}

    def used_hashes(self) -> set[str]:
        """List the hashes that any photo names, be it voided."""
        return {content_hash for (content_hash,) in self._rows.select(sa.select(tables.photos.c.content_hash))}

    def damaged_hashes(self) -> set[str]:
        """Find the pictures that are stored and yet missing. This reads them all."""
        if self._on_server:
            return set(self._rows.connection.exec_driver_sql(_DAMAGED_ON_SERVER).scalars())
        return {content_hash for content_hash in self.hashes() if self.read(content_hash) is None}

    def read(self, content_hash: str) -> bytes | None:
        """Read a picture, or return None if it is missing."""
        query = sa.select(sa.cast(_CONTENTS.c.jpeg, sa.LargeBinary)).where(_CONTENTS.c.content_hash == content_hash)
        try:
            jpeg = self._rows.connection.execute(query).scalar()
        except sa.exc.DBAPIError as error:
            if primary_code(error.orig or error) == sqlite3.SQLITE_CORRUPT:
                return None
            raise
        return if_sound(jpeg, content_hash)

    def add(self, jpeg: bytes) -> str:
        """Store a picture unless it is stored already, and return its hash.

        In a file, it takes the place of a damaged copy of itself. On a server, few users may delete that.
        """
        content_hash = hash_of(jpeg)
        is_stored = self._rows.select(sa.select(sa.true()).where(_CONTENTS.c.content_hash == content_hash))
        if is_stored:
            if self._on_server or self.read(content_hash) is not None:
                return content_hash
            self.delete([content_hash])
        self._rows.connection.execute(_CONTENTS.insert(), {"content_hash": content_hash, "jpeg": jpeg})
        return content_hash

    def delete(self, hashes: Collection[str]) -> None:
        """Delete the pictures with these hashes."""
        if hashes:
            self._rows.connection.execute(_CONTENTS.delete().where(_CONTENTS.c.content_hash.in_(hashes)))
