"""The database's file is replaced or deleted while FLI uses it."""

import os
import shutil
import sqlite3
import sys
from contextlib import closing, contextmanager

import pytest

from fli_app.common.errors import FliError, ReplacedError
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer.undo_import import past_imports, undo_import
from fli_app.store import sqlite_file
from tests.store.test_database import SAMPLES, foreign, run_sql
from tests.support.journals import leave_hot_journal
from tests.support.records import FULL_LIFE, HALF_LIFE, HEADER, RecordedBridge, figures, imported, site_of

while_open = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file be replaced")
WAYS = {"mv": os.replace, "cp": shutil.copyfile, "cp -p": shutil.copy2}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """Two laptops' files, of the same size and with as many changes."""
    folder = tmp_path_factory.mktemp("laptops")
    for name, bridge in (("fli.db", "B-1"), ("other.db", "Z-9")):
        imported(Workspace(folder / name), f"{bridge},2020-10-27,,0.648,0.699")
    return folder


@pytest.fixture
def workspace(originals, tmp_path):
    return Workspace(shutil.copy(originals / "fli.db", tmp_path / "fli.db"))


@pytest.fixture
def other(originals, tmp_path):
    return shutil.copy(originals / "other.db", tmp_path / "other.db")


def once_after(monkeypatch, owner, name, act):
    """Do `act` after the next call of a method."""
    method = getattr(owner, name)

    def call(*arguments, **options):
        monkeypatch.setattr(owner, name, method)
        result = method(*arguments, **options)
        act()
        return result

    monkeypatch.setattr(owner, name, call)


@while_open
@pytest.mark.parametrize("way", ["mv", "cp"])
@pytest.mark.parametrize("work", ["import", "merge", "save", "undo", "restore"])
def test_a_write_is_refused_and_the_new_file_is_untouched(workspace, other, originals, monkeypatch, work, way):
    path, new_bytes = workspace.database.path, other.read_bytes()
    writing = workspace.database.writing

    @contextmanager
    def write_and_replace():
        with writing() as store:
            yield store
            WAYS[way](other, path)

    monkeypatch.setattr(workspace.database, "writing", write_and_replace)
    run = {
        "import": lambda: imported(workspace, "B-2,2020-10-27,,0.7,0.8"),
        "merge": lambda: merge_file(workspace, originals / "other.db"),
        "save": lambda: site_of(workspace).read(600, *FULL_LIFE),
        "undo": lambda: undo_import(workspace, past_imports(workspace)[0].change, "wrong file"),
        "restore": lambda: backups.restore(workspace.database, originals / "other.db"),
    }[work]
    with pytest.raises(ReplacedError, match=r"was replaced.*must be done again"):
        run()
    assert path.read_bytes() == new_bytes
    assert not list(path.parent.glob("*-journal"))


@while_open
@pytest.mark.parametrize("way", [*WAYS, "rm"])
def test_an_import_larger_than_the_cache_exits_with_1(fli, workspace, other, tmp_path, monkeypatch, way):
    path, new_bytes = workspace.database.path, other.read_bytes()
    (tmp_path / "in.csv").write_text(HEADER + "".join(f"N-{n},2020-10-27,,0.7,0.8\n" for n in range(100)))
    monkeypatch.setattr(sqlite_file, "_CACHE_KIB", 1)
    commit = sqlite_file.SqliteFile._commit

    def replace_and_commit(*arguments):
        path.unlink() if way == "rm" else WAYS[way](other, path)
        commit(*arguments)

    monkeypatch.setattr(sqlite_file.SqliteFile, "_commit", replace_and_commit)
    result = fli("import", tmp_path / "in.csv", status=1)
    assert ("replaced" in result.stderr, "must be done again" in result.stderr, result.stdout) == (True, True, "")
    assert not path.exists() if way == "rm" else path.read_bytes() == new_bytes


@while_open
@pytest.mark.parametrize("way", ["mv", "cp"])
@pytest.mark.parametrize("is_before_pages", [True, False])
def test_a_replacement_during_the_commit_is_no_success(workspace, other, monkeypatch, way, is_before_pages):
    commit = sqlite_file._try_to_commit

    def commit_and_replace(driver, **options):
        steps = [lambda: WAYS[way](other, workspace.database.path), lambda: commit(driver, **options)]
        for step in steps if is_before_pages else reversed(steps):
            step()
        return True

    monkeypatch.setattr(sqlite_file, "_try_to_commit", commit_and_replace)
    with pytest.raises(ReplacedError, match="replaced"):
        site_of(workspace).read(600, *FULL_LIFE)


@while_open
def test_a_copy_made_while_the_commit_waits_for_a_reader_is_untouched(workspace, other, monkeypatch):
    path = workspace.database.path
    with closing(sqlite3.connect(path, isolation_level=None)) as reader:
        reader.executescript("BEGIN; SELECT * FROM changes")

        def copy_and_end_reading():
            shutil.copyfile(other, path)
            reader.rollback()

        once_after(monkeypatch, sqlite_file, "_try_to_commit", copy_and_end_reading)
        with pytest.raises(ReplacedError):
            site_of(workspace).read(600, *FULL_LIFE)
    assert path.read_bytes() == other.read_bytes()


@while_open
def test_what_was_read_across_a_replacement_is_not_used(workspace, other):
    with pytest.raises(ReplacedError), workspace.database.reading():
        shutil.copyfile(other, workspace.database.path)


@pytest.mark.parametrize(
    ("replace", "refusal"),
    [
        (lambda path: shutil.copyfile(SAMPLES / "0001.db", path), None),
        (lambda path: shutil.copyfile(SAMPLES / "0005.db", path), None),
        (lambda path: run_sql(path, "UPDATE fli_version SET version_num = '9999'"), "newer release"),
        (lambda path: path.write_text("bridge,date\n" * 100), "not an FLI database"),
        (foreign, "not an FLI database"),
        (lambda path: path.write_bytes(path.read_bytes()[:30_000]), "is damaged"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.unlink(), "no file"),
    ],
)
def test_between_transactions_all_is_refused_until_a_fit_database_is_reopened(workspace, replace, refusal):
    path = workspace.database.path
    replace(path)
    left = {file: file.read_bytes() for file in path.parent.iterdir()}
    for step in (workspace.bridges, lambda: RecordedBridge(workspace, "B-2")):
        with pytest.raises(ReplacedError, match="replaced"):
            step()
    if refusal:
        with pytest.raises(FliError, match=refusal):
            workspace.reopen()
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == left
    if not refusal:
        assert workspace.reopen().total == 1
        RecordedBridge(workspace, "B-2")


def test_a_restore_by_someone_else_is_noticed_with_the_saves_that_it_drops(any_workspace, tmp_path):
    location = any_workspace.database.location
    site = RecordedBridge(any_workspace, "B-2")
    backups.back_up(any_workspace.database, tmp_path / "copy.db")
    site.read(300, *HALF_LIFE)
    someone = Workspace(location)
    site_of(someone, "B-2").read(600, *FULL_LIFE)
    assert len(site.logbook.readings) == 2
    backups.restore(someone.database, tmp_path / "copy.db")
    site_of(someone, "B-2").read(310, *HALF_LIFE).read(610, *FULL_LIFE)  # so that there are as many changes again
    with pytest.raises(ReplacedError, match="restored from a backup"):
        site.read(900, 1.0, 1.1)
    lost = any_workspace.reopen()
    assert (lost.total, len(lost.saved_at)) == (2, 1)


@while_open
def test_ordinary_use_raises_no_alarm(workspace, tmp_path):
    path = workspace.database.path
    site = site_of(workspace)
    site_of(Workspace(path)).read(400, 0.7, 0.75)
    site.read(500, 0.8, 0.85)
    run_sql(path, "VACUUM")
    later = Workspace(shutil.copy(path, tmp_path / "later.db"))
    site_of(later).read(550, 0.85, 0.9)
    later.database.path.replace(path)  # it lacks nothing
    for begin in (workspace.database.reading, workspace.database.writing):
        with begin() as store:
            if begin == workspace.database.writing:
                store.start_change("test", "recorded")
            os.utime(path, (1e9, path.stat().st_mtime - 100))
            path.chmod(0o640)
            Workspace(path).bridges()
    assert len(site.logbook.readings) == 4


def test_the_journal_of_a_killed_writer_is_not_played_into_a_file_that_took_its_place(fli, workspace, other):
    path = workspace.database.path
    journal = leave_hot_journal(path)
    shutil.copyfile(other, path)
    result = fli("status")
    assert ("Z-9" in result.stdout, f"{journal}.stray-1" in result.stderr) == (True, True)
    assert (path.read_bytes(), journal.exists()) == (other.read_bytes(), False)


def test_the_journal_of_a_killed_writer_is_not_played_into_a_foreign_file(workspace):
    path = workspace.database.path
    leave_hot_journal(path)
    path.write_text("notes")
    with pytest.raises(ReplacedError, match="no FLI database"):
        workspace.bridges()
    assert path.read_text() == "notes"


def test_the_journal_of_a_killed_writer_is_played_into_its_own_file(workspace):
    before = figures(workspace)
    journal = leave_hot_journal(workspace.database.path)
    assert figures(workspace) == before
    assert not list(journal.parent.glob("*journal*"))


def test_the_days_backup_is_kept_if_the_database_has_since_lost_some_of_it(workspace, other):
    first = backups.take(workspace.database, backups.DAILY)
    shutil.copyfile(other, workspace.database.path)
    backups.take_daily(Workspace(workspace.database.path).database)
    assert [backup.path for backup in backups.automatic_backups(workspace.database.path)][1:] == [first]
