"""Brings a database to the current format, with Alembic."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory

from fli_app.common.errors import FliError


def configuration() -> Config:
    """Make the Alembic configuration that finds FLI's migration scripts."""
    scripts_folder = str(Path(__file__).parent / "migrations")
    config = Config()
    config.set_main_option("script_location", scripts_folder.replace("%", "%%"))  # Alembic interpolates a lone %
    return config


def require_known_format(stored_format: str, name: str) -> None:
    """Refuse the database called `name` if this release has no script for its format."""
    scripts = ScriptDirectory.from_config(configuration()).walk_revisions()
    if stored_format not in {script.revision for script in scripts}:
        raise FliError(
            f"The database {name} is from a newer release of FLI (format {stored_format}), and was left as it is. "
            "Update FLI to open it."
        )


def upgrade(connection: sa.Connection, to: str = "head") -> None:
    """Migrate to the format `to` within the caller's transaction, which on SQLite must have foreign keys off."""
    config = configuration()
    config.attributes["connection"] = connection
    command.upgrade(config, to)
