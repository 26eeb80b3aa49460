"""Writing a file whole or not at all, and so that a power cut cannot undo it."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from fli_app.common.errors import FliError

PARTIAL_SUFFIX = ".part"  # the suffix of a file that is still being written
_SYNC_NOT_OFFERED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP)  # how a file system says that it cannot sync


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a new, empty file to fill. Only once that has worked does it take the place of `path`."""
    partial_file = path.parent / f".fli-{uuid4().hex[:8]}{PARTIAL_SUFFIX}"
    try:
        _require_writable(path)
        partial_file.touch()
        yield partial_file
        _sync_file(partial_file)
        rename(partial_file, path)
    except OSError as error:
        message = f"{path} cannot be written: {error.strerror}."
        if isinstance(error, PermissionError) and path.exists():
            message += " If it is open in another program, close it."
        raise FliError(message) from error
    finally:
        with suppress(OSError):
            partial_file.unlink()


def rename(path: Path, new_path: Path) -> None:
    """Give a file another name in its folder, and put that name on the disk."""
    path.replace(new_path)
    _sync_folder(new_path.parent)


def make_folder(folder: Path) -> None:
    """Make a folder and those above it, where they are missing, and put their names on the disk."""
    missing_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for new_folder in missing_folders:
        _sync_folder(new_folder.parent)


def make_empty_file(path: Path) -> None:
    """Make an empty file and its folder, and put them on the disk."""
    make_folder(path.parent)
    path.touch()
    _sync_folder(path.resolve().parent)


def _sync_file(path: Path) -> None:
    with path.open("rb+") as file:
        try:
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno not in _SYNC_NOT_OFFERED:
                raise


def _sync_folder(folder: Path) -> None:
    """Put a folder's list of names on the disk. Windows cannot, and some file systems refuse, which is no failure."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _require_writable(path: Path) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise FliError(f"{path} cannot be written: it is not a file.")
    if not os.access(path, os.W_OK):
        raise FliError(f"{path} cannot be written: it is read-only.")
