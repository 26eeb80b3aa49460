"""What the modules that use SQLite's driver directly have in common."""

import os
import sqlite3
from pathlib import Path
from urllib.parse import quote

# FULL would not sync the removal of the journal, and after a power cut that journal would undo the last change.
SYNC_EVERYTHING = "PRAGMA synchronous = EXTRA"
_PRIMARY_CODE_MASK = 0xFF  # the low byte of an extended result code is its primary code


def primary_code(error: BaseException) -> int:
    """Return SQLite's primary result code for an error, or 0 if it has none."""
    return getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE_MASK


def connect_read_only(path: Path, wait_seconds: float = 5) -> sqlite3.Connection:
    """Connect in a way that neither creates the file nor plays a journal into it."""
    # `Path.as_uri` would name the host of a Windows share, which SQLite refuses.
    posix_path = path.absolute().as_posix()
    if not posix_path.startswith("/"):
        posix_path = f"/{posix_path}"
    uri = f"file://{quote(os.fsencode(posix_path))}?mode=ro"
    return sqlite3.connect(uri, uri=True, timeout=wait_seconds, isolation_level=None)
