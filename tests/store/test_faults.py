"""Real processes meet real faults. Each time the database must open, with every saved reading."""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from fli_app.services.editing.workspace import Workspace
from tests.support.records import HALF_LIFE, HEADER, RecordedBridge, day, figures, imported

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals, mounts and capabilities")
ROWS = "".join(f"N-{n // 100},{day(n % 100)},,0.5,0.5,,,simulated\n" for n in range(3000))
# The command, with a page cache so small that an unfinished change reaches the file, as it does during a commit.
KILLED = """
import os, signal, sys
from fli_app.cli import main
from fli_app.store import incoming, rows, sqlite_file
on_connect, insert, run = sqlite_file._on_connect, rows.StoredRows.insert, rows.StoredRows.run
def connect_and_spill(connection, record):
    on_connect(connection, record)
    connection.executescript("PRAGMA cache_size = -20; PRAGMA cache_spill = ON")
def run_and_die(self, sql, **values):
    result = run(self, sql, **values)
    if "INSERT INTO main.readings" in sql:  # as a merge stores them
        os.kill(os.getpid(), signal.SIGKILL)
    return result
if "://" not in sys.argv[2]:
    sqlite_file._on_connect = connect_and_spill
    incoming._CACHE_KIB_FOR_READING = 20
    rows.StoredRows.run = run_and_die
def insert_and_die(self, table, names, values, *more, **also):
    insert(self, table, names, values[:2000], *more, **also)
    if table.name == "readings" and len(values) > 2000:
        os.kill(os.getpid(), signal.SIGKILL)
rows.StoredRows.insert = insert_and_die
main()
"""
WRITER = """
import sys
from tests.support.records import RecordedBridge, site_of, imported
from fli_app.services.editing.workspace import Workspace
workspace, offset = Workspace(sys.argv[1]), int(sys.argv[2])
print("ready", flush=True)
input()
for number in range(15):
    imported(workspace, f"Shared,2020-01-{number + 1:02},,0.5,0.5")
    site_of(workspace, "Shared").read(100 + 2 * number + offset, 0.5, 0.5)
"""


def run(location, *arguments, program=("-m", "fli_app"), before=(), **options):
    command = [*before, sys.executable, *program, "--db", location, *arguments]
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)


@pytest.fixture(params=["import", "merge"])
def command(request, tmp_path):
    if request.param == "import":
        (tmp_path / "in.csv").write_text(HEADER + ROWS)
        return "import", tmp_path / "in.csv"
    imported(Workspace(tmp_path / "other.db"), ROWS)
    return "merge", tmp_path / "other.db"


def saved(workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    return figures(workspace)


def test_a_process_that_is_killed_halfway(any_workspace, command, fli):
    before, database = saved(any_workspace), any_workspace.database
    size = database.path.stat().st_size if database.path else None
    assert run(database.location, *command, program=("-c", KILLED)).returncode == -signal.SIGKILL
    if database.path:
        assert database.path.stat().st_size > size
        assert "stopped while it was writing" in fli("status").stderr
        assert fli("status").stderr == ""
    assert figures(Workspace(database.location)) == before
    fli("--db", database.location, *command)
    assert sum(one["readings"] for one in json.loads(fli("--db", database.location, "status", "--json").stdout)) == 3001


@pytest.mark.parametrize(("room", "cause"), [(450_000, "backup before"), (900_000, "cannot grow")])
def test_a_disk_that_is_full(workspace, command, tmp_path, room, cause):
    before, disk = saved(workspace), tmp_path / "disk"
    disk.mkdir()
    script = f'mount -t tmpfs -o size={room} disk "$0" && cp fli.db "$0" && {{ "$@"; cp "$0"/fli.db* .; }} || true'
    on_small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, disk]
    trial = [*on_small_disk, "echo", "mounted"]
    if (
        not shutil.which("unshare")
        or b"mounted" not in subprocess.run(trial, capture_output=True, cwd=tmp_path, check=False).stdout
    ):
        pytest.skip("a small disk cannot be mounted here")
    message = run(disk / "fli.db", *command, before=on_small_disk, cwd=tmp_path).stderr
    assert cause in message
    assert "the disk is full" in message
    assert "othing was changed" in message
    assert figures(Workspace(workspace.database.path)) == before


def test_a_file_that_may_not_grow(workspace, command):
    """As under a quota. This needs no mount."""
    import resource

    saved(workspace)
    limit = 1_000_000 if command[0] == "import" else command[1].stat().st_size + 5000
    imported(workspace, ROWS.replace("N-", "M-")[:20_000].rpartition("\n")[0])
    before = figures(workspace)
    result = run(
        workspace.database.path, *command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    assert (result.returncode, "Nothing was changed. Check the disk, and its free space" in result.stderr) == (1, True)
    assert figures(Workspace(workspace.database.path)) == before


def obey_permissions():
    """Root writes to any file, until it gives up the capability to."""
    if os.geteuid() == 0:
        drop_from_bounding_set, override_permissions = 24, 1
        assert ctypes.CDLL(None).prctl(drop_from_bounding_set, override_permissions, 0, 0, 0) == 0


@pytest.mark.parametrize(("locked", "cause"), [("file", "is read-only"), ("folder", "Permission denied")])
def test_a_database_that_is_read_only(tmp_path, command, locked, cause):
    workspace = Workspace(tmp_path / "stick" / "fli.db")
    before, path = saved(workspace), workspace.database.path
    (path if locked == "file" else path.parent).chmod(0o555)
    result = run(path, *command, preexec_fn=obey_permissions)
    assert (result.returncode, cause in result.stderr, "othing was changed" in result.stderr) == (1, True, True)
    assert run(path, "backup", tmp_path / "copy.db", preexec_fn=obey_permissions).returncode == 0
    assert figures(Workspace(path)) == figures(Workspace(tmp_path / "copy.db")) == before
    path.parent.chmod(0o755)


def test_two_processes_write_at_once(any_workspace):
    saved(any_workspace)
    start = [sys.executable, "-c", WRITER, str(any_workspace.database.location)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*start, "0"], **pipes) as one, subprocess.Popen([*start, "1"], **pipes) as two:
        assert [writer.stdout.readline() for writer in (one, two)] == ["ready\n"] * 2
        for writer in (one, two):
            print(file=writer.stdin, flush=True)
    assert (one.returncode, two.returncode) == (0, 0)
    assert [(one["bridge"], one["readings"]) for one in figures(any_workspace)] == [("B-1", 1), ("Shared", 45)]
