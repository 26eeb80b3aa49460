"""What is confirmed as saved is on the disk."""

import errno
import os
import re
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from fli_app import FliError
from fli_app.common.file_writing import replacing
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from tests.support.records import HALF_LIFE, RecordedBridge

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Windows cannot sync a folder")
# Only the store is imported, which is quick.
SAVE = """
import sys
from fli_app.store.database import Database
with Database(sys.argv[1]).writing() as store:
    store.start_change("test", "recorded")
"""


@pytest.fixture
def synced(monkeypatch, tmp_path):
    """What Python syncs and renames, in order."""
    calls, sync, replace = [], os.fsync, Path.replace

    def short(path):
        return re.sub(r"\.fli-\w+|_[\d-]+_", "*", os.path.relpath(path, tmp_path))

    def record_sync(descriptor):
        calls.append(f"sync {short(Path(f'/proc/self/fd/{descriptor}').readlink())}")
        sync(descriptor)

    def record_replace(path, target):
        calls.append(f"name {short(target)}")
        return replace(path, target)

    monkeypatch.setattr(os, "fsync", record_sync)
    monkeypatch.setattr(Path, "replace", record_replace)
    return calls


def test_a_writer_syncs_the_removal_of_its_journal(workspace):
    extra = 3
    with workspace.database.writing() as store:
        assert store.rows.connection.exec_driver_sql("PRAGMA synchronous").scalar() == extra


@on_linux
def test_a_new_database_and_its_first_backup_are_synced_with_their_folders(tmp_path, synced):
    workspace = Workspace(tmp_path / "a" / "b" / "x.db")
    assert sorted(synced) == ["sync .", "sync a", "sync a/b"]
    synced.clear()
    backups.take(workspace.database, backups.DAILY)
    folder = "a/b/x.db-backups"
    assert synced == ["sync a/b", f"sync {folder}/*.part", f"name {folder}/0001*daily.db", f"sync {folder}"]


@on_linux
def test_a_damaged_file_is_set_aside_for_good_before_the_backup_takes_its_name(workspace, synced):
    backup = backups.take(workspace.database, backups.DAILY)
    synced.clear()
    backups.recover(workspace.database.path, backup)
    assert synced == ["name fli.db.damaged-1", "sync .", "sync *.part", "name fli.db", "sync ."]


@pytest.mark.parametrize(("on_folder", "code"), [(True, errno.EINVAL), (True, errno.EIO), (False, errno.ENOTSUP)])
def test_a_file_system_that_cannot_sync_does_not_fail_a_save(tmp_path, monkeypatch, on_folder, code):
    def refuse(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode) == on_folder:
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    with replacing(tmp_path / "out.csv") as part:
        part.write_text("saved")
    assert (tmp_path / "out.csv").read_text() == "saved"


def test_a_file_that_does_not_reach_the_disk_replaces_nothing(tmp_path, monkeypatch):
    def fail(_descriptor):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(FliError, match="Input/output error"), replacing(tmp_path / "out.csv"):
        pass
    assert list(tmp_path.iterdir()) == []


@on_linux
def test_sqlite_syncs_the_folder_after_its_commit_and_a_refusal_of_that_is_no_failure(workspace, tmp_path):
    """strace watches the calls on the folder and the journal, and makes each sync of the folder fail."""
    if not shutil.which("strace") or subprocess.run(["strace", "-o", os.devnull, "true"], check=False).returncode:
        pytest.skip("strace cannot be used here")
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    path = workspace.database.path
    syncs = "fsync,fdatasync"
    # The first two of these syncs are the journal's and the folder's, and the third is the journal's again.
    options = ["-y", "-P", tmp_path, "-P", f"{path}-journal", "-e", f"trace={syncs},unlink,unlinkat"]
    options += ["-e", f"inject={syncs}:error=EINVAL:when=2+2"]
    command = ["strace", *options, sys.executable, "-c", SAVE, path]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    *_, removal, last_sync = [line for line in result.stderr.splitlines() if not line.startswith(("+++", "---"))]
    assert result.returncode == 0, result.stderr
    assert "unlink" in removal
    assert re.search(rf"sync\(\d+<{re.escape(str(tmp_path))}>\).*INJECTED", last_sync)
    with workspace.database.reading() as store:
        assert len(store.change_ids()) == 4
