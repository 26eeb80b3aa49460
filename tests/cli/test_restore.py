import shutil

import pytest

from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.store.sqlite_file import change_ids_in
from tests.services.editing.test_backups import figures_in
from tests.store.test_database import SAMPLES, overwrite, run_sql
from tests.support.journals import leave_hot_journal
from tests.support.records import FULL_LIFE, HALF_LIFE, RecordedBridge, figures


def back_up_and_go_on(workspace):
    """Return a backup, and the figures in it. The database then has one change more."""
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    backup, then = backups.take(workspace.database, backups.DAILY), figures(workspace)
    site.read(600, *FULL_LIFE)
    return backup, then


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A folder with a database and its backup, and the figures in that backup."""
    folder = tmp_path_factory.mktemp("original")
    _, then = back_up_and_go_on(Workspace(folder / "fli.db"))
    return folder, then


@pytest.fixture
def backup(original, tmp_path):
    shutil.copytree(original[0], tmp_path, dirs_exist_ok=True)
    return backups.automatic_backups(tmp_path / "fli.db")[0].path


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_backups_are_listed_previewed_and_restored(fli, any_workspace, tmp_path):
    location = any_workspace.database.location
    assert "There are no automatic backups" in fli("restore", "--db", location).stdout
    backup, then = back_up_and_go_on(any_workspace)
    now, files = figures(any_workspace), files_in(tmp_path)
    assert str(backup) in fli("restore", "--db", location).stdout

    said = fli("restore", backup.name, "--dry-run", "--db", location).stdout
    assert "lacks 1 change that the database has" in said
    assert "Records would be lost of: B-1.\nWould lose: recorded by" in said
    assert (figures(any_workspace), files_in(tmp_path)) == (now, files)

    said = fli("restore", backup, "--db", location).stdout
    kept = backups.automatic_backups(location)[0].path
    assert ("lacks 1 change that the database had" in said, str(kept) in said) == (True, True)
    assert (figures(Workspace(location)), figures_in(kept)) == (then, now)


def cut_short(path):
    path.write_bytes(path.read_bytes()[:30_000])


def hot_and_damaged(path):
    leave_hot_journal(path)
    overwrite(path, 0, b"\0" * 100)


def hot_and_missing(path):
    leave_hot_journal(path)
    path.unlink()


@pytest.mark.parametrize(
    ("spoil", "count", "kept"),
    [
        (leave_hot_journal, "lacks 1 change", "before-restore.db"),
        (cut_short, "cannot be counted", "fli.db.damaged-1"),
        (lambda path: run_sql(path, "DROP TABLE service"), "lacks 1 change", "fli.db.damaged-1"),
        (lambda path: path.write_bytes(b""), "cannot be counted", "fli.db.damaged-1"),
        (lambda path: overwrite(path, 44, b"\7" * 4), "cannot be counted", "fli.db.damaged-1"),
        (hot_and_damaged, "", "fli.db.damaged-1"),
        (hot_and_missing, "cannot be counted", "There was no database"),
    ],
)
def test_a_database_in_any_state_is_restored(fli, original, backup, tmp_path, spoil, count, kept):
    _, then = original
    path = tmp_path / "fli.db"
    spoil(path)
    files = files_in(tmp_path)
    assert count in fli("restore", backup, "--dry-run").stdout
    assert files_in(tmp_path) == files
    said = fli("restore", backup).stdout
    assert (count in said, kept in said) == (True, True)
    assert not (tmp_path / "fli.db-journal").exists()
    assert figures(Workspace(path)) == then
    if "damaged" in kept:
        assert (tmp_path / kept).read_bytes() == files[path]


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.db"))[:-1], ids=lambda path: path.stem)
def test_a_backup_of_each_earlier_format_is_restored(fli, workspace, tmp_path, sample):
    backup = shutil.copy(sample, tmp_path / "old.db")
    fli("restore", backup)
    workspace.reopen()
    assert change_ids_in(workspace.database.path) == change_ids_in(backup)
    assert ("SIM <Ü>" in [bridge.name for bridge in workspace.bridges()], backup.read_bytes()) == (
        True,
        sample.read_bytes(),
    )


def test_a_server_goes_from_the_fullest_sample_back_to_the_oldest(fli, server_url):
    for name in ("0005.db", "0001.db"):
        fli("restore", SAMPLES / name, "--db", server_url)
    assert figures(Workspace(server_url)) == figures_in(SAMPLES / "0001.db")


def test_a_dry_run_upgrades_nothing_and_a_new_folder_is_made_for_a_restore(fli, tmp_path):
    shutil.copy(SAMPLES / "0001.db", tmp_path / "fli.db")
    backup = shutil.copy(SAMPLES / "0002.db", tmp_path / "backup.db")
    files = files_in(tmp_path)
    fli("restore", backup, "--dry-run")
    assert files_in(tmp_path) == files
    fli("restore", backup, "--db", tmp_path / "new" / "fli.db")
    assert figures(Workspace(tmp_path / "new" / "fli.db")) == figures_in(backup)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (cut_short, "is damaged"),
        (lambda path: run_sql(path, "UPDATE readings SET taken_on = 'soon'"), "is damaged"),
        (lambda path: run_sql(path, "UPDATE fli_version SET version_num = '9999'"), "newer release"),
        (lambda path: path.unlink(), "no database file"),
    ],
)
def test_an_unfit_backup_changes_nothing(fli, backup, tmp_path, spoil, cause):
    spoil(backup)
    files = files_in(tmp_path)
    message = fli("restore", backup, status=1).stderr
    assert (cause in message, str(backup) in message) == (True, True)
    assert "the database itself" in fli("restore", tmp_path / "fli.db", status=1).stderr
    assert files_in(tmp_path) == files
