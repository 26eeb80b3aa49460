"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from fli_app.common.errors import FliError

PART = ".part"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A new, empty file to fill. Only once that has worked does it take the place of `path`."""
    part = path.parent / f".fli-{uuid4().hex[:8]}{PART}"
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise FliError(f"{path} cannot be written: it is {'read-only' if path.is_file() else 'not a file'}.")
        part.touch()
        yield part
        with part.open("rb+") as file:
            os.fsync(file.fileno())
        part.replace(path)
    except OSError as error:
        advice = " If it is open in another program, close it." * (isinstance(error, PermissionError) and path.exists())
        raise FliError(f"{path} cannot be written: {error.strerror}.{advice}") from error
    finally:
        with suppress(OSError):
            part.unlink()
