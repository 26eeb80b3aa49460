import os

import pytest
from click.testing import CliRunner
from hypothesis import settings

from fli_app import paths
from fli_app.cli import main
from fli_app.services.workspace import Workspace

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    """No test reads or writes the user's own files."""
    monkeypatch.delenv("FLI_DB", raising=False)
    for variable in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    for folder in ("user_data_path", "user_config_path", "user_log_path"):
        monkeypatch.setattr(paths.platformdirs, folder, lambda *_, **__: tmp_path / "home" / "FLI")


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "fli.db")


@pytest.fixture
def fli(tmp_path):
    """Runs the command on the same file as `workspace`, and checks its exit status."""

    def run(*arguments, status=0, env=None):
        environment = {"FLI_DB": str(tmp_path / "fli.db")} | (env or {})
        result = CliRunner().invoke(main, list(map(str, arguments)), env=environment, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
