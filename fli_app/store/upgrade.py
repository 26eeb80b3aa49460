"""Bringing a database to the current format."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from fli_app.errors import FliError
from fli_app.store.tables import VERSION_TABLE


def configuration() -> Config:
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    return config


def upgrade(connection: sa.Connection, name: str) -> None:
    """Migrate within the caller's transaction, which must have foreign keys off."""
    config = configuration()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    stored = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE}).get_current_revision()
    if stored is not None and stored not in known:
        raise FliError(
            f"The database {name} is from a newer release of FLI (format {stored}), and was left as it is. "
            "Update FLI to open it."
        )
    config.attributes["connection"] = connection
    command.upgrade(config, "head")
    if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise FliError(f"The database {name} holds a record whose parent is missing, and was left as it is.")
