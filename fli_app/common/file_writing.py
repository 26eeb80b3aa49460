"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from fli_app.common.errors import FliError

PARTIAL_SUFFIX = ".part"  # the suffix of a file that is still being written


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a new, empty file to fill. Only once that has worked does it take the place of `path`."""
    partial_file = path.parent / f".fli-{uuid4().hex[:8]}{PARTIAL_SUFFIX}"
    try:
        _require_writable(path)
        partial_file.touch()
        yield partial_file
        with partial_file.open("rb+") as file:
            os.fsync(file.fileno())
        partial_file.replace(path)
    except OSError as error:
        message = f"{path} cannot be written: {error.strerror}."
        if isinstance(error, PermissionError) and path.exists():
            message += " If it is open in another program, close it."
        raise FliError(message) from error
    finally:
        with suppress(OSError):
            partial_file.unlink()


def _require_writable(path: Path) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise FliError(f"{path} cannot be written: it is not a file.")
    if not os.access(path, os.W_OK):
        raise FliError(f"{path} cannot be written: it is read-only.")
