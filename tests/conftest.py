import gc
import os
import shutil
from pathlib import Path
from uuid import uuid4

import pytest
import sqlalchemy as sa
from click.testing import CliRunner
from hypothesis import settings
from PySide6.QtWidgets import QApplication

from fli_app.cli import main
from fli_app.common import paths
from fli_app.services.editing.workspace import Workspace
from tests.support.user import User

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if os.name == "nt":  # where that platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for pytest-xdist's workers, as `fli` does for itself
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


@pytest.fixture(scope="session")
def new_database(tmp_path_factory):
    """A database as FLI creates it. To copy this is far quicker than to run every migration for each test."""
    return Workspace(tmp_path_factory.mktemp("new") / "fli.db").database.path


@pytest.fixture
def workspace(tmp_path, new_database):
    path = tmp_path / "fli.db"
    if not path.exists():
        shutil.copyfile(new_database, path)
    return Workspace(path)


@pytest.fixture
def server_url():
    """An empty database on the PostgreSQL server that FLI_TEST_POSTGRESQL names. `.ci/run` starts one."""
    if not (given := os.environ.get("FLI_TEST_POSTGRESQL")):
        pytest.skip("FLI_TEST_POSTGRESQL names no server")
    url, name = sa.make_url(given), f"fli_test_{uuid4().hex}"
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT", poolclass=sa.NullPool
    )
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def any_workspace(request):
    if request.param == "sqlite":
        return request.getfixturevalue("workspace")
    return Workspace(request.getfixturevalue("server_url"))


@pytest.fixture
def fli(tmp_path):
    """Runs the command on the same file as `workspace`, and checks its exit status."""

    def run(*arguments, status=0, env=None):
        environment = {"FLI_DB": str(tmp_path / "fli.db")} | (env or {})
        result = CliRunner().invoke(main, list(map(str, arguments)), env=environment, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def public():
    """The folder of other people's data that the manual lists. They are not part of the project."""
    if not (folder := os.environ.get("FLI_TEST_PUBLIC_DATA")) or not Path(folder).is_dir():
        pytest.skip("FLI_TEST_PUBLIC_DATA names no folder")
    return Path(folder).resolve()


@pytest.fixture
def user(qtbot, tmp_path):
    driver = User(qtbot, tmp_path / "fli.db")
    yield driver
    driver.quit()
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    assert gc.isenabled()
