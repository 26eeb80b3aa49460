"""Bringing a database to the current format."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory

from fli_app.common.errors import FliError


def configuration() -> Config:
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    return config


def require_known(stored: str, name: str) -> None:
    if stored not in {script.revision for script in ScriptDirectory.from_config(configuration()).walk_revisions()}:
        raise FliError(
            f"The database {name} is from a newer release of FLI (format {stored}), and was left as it is. "
            "Update FLI to open it."
        )


def upgrade(connection: sa.Connection, to: str = "head") -> None:
    """Migrate within the caller's transaction, which on SQLite must have foreign keys off."""
    config = configuration()
    config.attributes["connection"] = connection
    command.upgrade(config, to)
