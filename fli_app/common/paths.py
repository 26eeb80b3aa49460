"""Where the user's files are kept."""

from pathlib import Path

import platformdirs

_APPLICATION_NAME = "FLI"


def default_database() -> Path:
    return platformdirs.user_data_path(_APPLICATION_NAME, appauthor=False) / "fli.db"


def server_backups() -> Path:
    """Give the folder on this computer for backups of a database that is on a server."""
    return default_database().with_name("server-backups")


def settings_file() -> Path:
    return platformdirs.user_config_path(_APPLICATION_NAME, appauthor=False) / "settings.ini"


def log_file() -> Path:
    return platformdirs.user_log_path(_APPLICATION_NAME, appauthor=False) / "fli.log"
