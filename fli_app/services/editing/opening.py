"""Opening a database file that someone has chosen, and creating a new one. Neither ever does the other's job."""

from pathlib import Path

from fli_app.common.errors import FliError
from fli_app.services.editing.workspace import Workspace


def open_existing(path: Path) -> Workspace:
    """Open a database file. A file that is missing, empty or of another kind is refused, and is left as it is."""
    try:
        if not path.is_file():
            raise FliError(
                f"There is no file at {path}. It may have been moved or deleted, or its drive may not be connected."
            )
        if path.stat().st_size == 0:
            raise FliError(f"{path} is empty, and is not an FLI database. It was left as it is.")
    except OSError as error:
        raise FliError(f"{path} cannot be opened: {error.strerror}.") from error
    return Workspace(path)


def create_new(path: Path) -> Workspace:
    """Create a database with no bridges. A file that exists is never replaced."""
    if path.exists():
        raise FliError(
            f"{path} exists already, and was left as it is. A new database never replaces a file. Choose another "
            "name, or use File ▸ Open a database."
        )
    return Workspace(path)


def save_count(workspace: Workspace) -> int:
    """Count the saves that have been made through a workspace since it was opened."""
    return len(workspace.database.own_saves)
