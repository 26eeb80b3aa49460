"""Where the user's files are kept."""

from pathlib import Path

import platformdirs

_NAME = "FLI"


def default_database() -> Path:
    return platformdirs.user_data_path(_NAME, appauthor=False) / "fli.db"


def server_backups() -> Path:
    return default_database().with_name("server-backups")


def settings_file() -> Path:
    return platformdirs.user_config_path(_NAME, appauthor=False) / "settings.ini"


def log_file() -> Path:
    return platformdirs.user_log_path(_NAME, appauthor=False) / "fli.log"
