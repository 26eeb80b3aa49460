import shutil
from datetime import date

import pytest

from fli_app import FliError
from fli_app.common.progress import CancelledError
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.merge_file import merge_file
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings
from fli_app.services.transfer.undo_import import past_imports, undo_import
from fli_app.store.database import snapshot
from tests.store.test_database import SAMPLES
from tests.support.records import FULL_LIFE, HALF_LIFE, HEADER, PastedText, RecordedBridge, figures, imported


def figures_in(path):
    with snapshot(path) as copy:
        return figures(Workspace(copy.path))


def reasons(workspace):
    return [backup.reason for backup in backups.automatic_backups(workspace.database.location)]


def test_a_backup_holds_everything_and_restores_it(any_workspace, tmp_path):
    merge_file(any_workspace, shutil.copy(SAMPLES / "0002.db", tmp_path / "sample.db"))
    site, then = RecordedBridge(any_workspace).read(300, *HALF_LIFE), figures(any_workspace)
    backups.back_up(any_workspace.database, copy := tmp_path / "copy.db")
    assert figures_in(copy) == then
    site.read(600, *FULL_LIFE)
    now = figures(any_workspace)
    assert backups.changes_since(any_workspace.database, copy) == 1
    kept = backups.restore(any_workspace.database, copy)
    assert figures(any_workspace) == then != now
    merge_file(any_workspace, kept)
    assert figures(any_workspace) == now


def test_a_backup_is_made_before_each_import_and_merge_that_adds_something(any_workspace, tmp_path):
    RecordedBridge(any_workspace).read(300, *HALF_LIFE)
    RecordedBridge(other := Workspace(tmp_path / "other.db"), "B-2")
    states = []
    for step in (
        lambda: imported(any_workspace, "B-1,2022-01-01,,0.9,1"),
        lambda: merge_file(any_workspace, other.database.path),
    ):
        states.insert(0, figures(any_workspace))
        step()
        step()
    assert reasons(any_workspace) == ["before merge", "before import"]
    assert [figures_in(backup.path) for backup in backups.automatic_backups(any_workspace.database.location)] == states


def test_a_migration_is_backed_up_in_the_old_format(tmp_path):
    workspace = Workspace(shutil.copy(SAMPLES / "0001.db", tmp_path))
    [backup] = backups.automatic_backups(workspace.database.location)
    assert (backup.reason, figures_in(backup.path)) == ("before upgrade", figures(workspace))
    assert b"pk_links" not in backup.path.read_bytes()


def test_a_failed_migration_leaves_the_file_as_it_was(tmp_path, monkeypatch):
    path = shutil.copy(SAMPLES / "0001.db", tmp_path / "old.db")
    monkeypatch.setattr("alembic.op.create_index", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        Workspace(path)
    assert path.read_bytes() == (SAMPLES / "0001.db").read_bytes()


def test_backups_rotate_by_kind_and_there_is_one_a_day(workspace, monkeypatch):
    backups.take_daily(workspace.database)
    assert reasons(workspace) == []
    site = RecordedBridge(workspace)
    for number in range(1, 13):
        site.read(number, 0.5, 0.5)
        backups.take_daily(workspace.database)
        backups.take(workspace.database, "before import")
    assert sorted(reasons(workspace)) == ["before import"] * 10 + ["daily"]
    assert [figures_in(b.path)[0]["readings"] for b in backups.automatic_backups(workspace.database.path)[::10]] == [
        12,
        3,
    ]

    monkeypatch.setattr(backups, "date", type("SetBack", (), {"today": lambda: date(2001, 1, 1)}))
    backups.take_daily(workspace.database)
    assert reasons(workspace).count("daily") == 1
    site.read(20, 0.5, 0.5)
    backups.take_daily(workspace.database)
    assert (reasons(workspace).count("daily"), backups.automatic_backups(workspace.database.path)[0].day) == (
        2,
        "2001-01-01",
    )


def test_retrying_pushes_no_backup_out(workspace):
    site = RecordedBridge(workspace)
    backups.take(workspace.database, "before merge")
    site.read(300, *HALF_LIFE)
    for _ in range(11):
        backups.take(workspace.database, "before merge")
    assert [figures_in(b.path)[0]["readings"] for b in backups.automatic_backups(workspace.database.path)] == [1, 0]


def test_a_backup_replaces_only_an_earlier_backup(workspace, tmp_path):
    site = RecordedBridge(workspace)
    RecordedBridge(other := Workspace(tmp_path / "other.db"), "B-2")
    (tmp_path / "notes.txt").write_text("mine")
    for path, cause in (
        (other.database.path, "records that this database lacks"),
        (tmp_path / "notes.txt", "no FLI database"),
        (workspace.database.path, "the database itself"),
    ):
        before = path.read_bytes()
        with pytest.raises(FliError, match=cause):
            backups.back_up(workspace.database, path)
        assert path.read_bytes() == before
    backups.back_up(workspace.database, tmp_path / "copy.db")
    site.read(300, *HALF_LIFE)
    backups.back_up(workspace.database, tmp_path / "copy.db")
    assert figures_in(tmp_path / "copy.db") == figures(workspace)


def test_without_its_backup_an_import_does_not_start(workspace):
    RecordedBridge(workspace)
    backups.folder_of(workspace.database.path).write_text("a file in the way")
    with pytest.raises(FliError, match="backup before import failed, so nothing was changed"):
        imported(workspace, "B-1,2022-01-01,,0.9,1")
    assert figures(workspace)[0]["readings"] == 0


def test_a_damaged_file_is_kept_when_a_backup_takes_its_place(workspace):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    before, path = figures(workspace), workspace.database.path
    backup = backups.take(workspace.database, backups.DAILY)
    path.write_bytes(damaged := path.read_bytes()[:30_000])
    with pytest.raises(FliError, match="is damaged"):
        backups.recover(path, shutil.copy(path, path.with_name("bad.db")))
    assert backups.recover(path, backup).read_bytes() == damaged
    assert figures(Workspace(path)) == before


@pytest.mark.parametrize("work", ["import", "merge", "restore", "take back"])
def test_cancelling_at_any_step_changes_nothing(workspace, tmp_path, work):
    imported(workspace, "B-1,2020-10-27,,0.648,0.699")
    imported(other := Workspace(tmp_path / "other.db"), rows := "B-1,2020-10-27,,0.648,0.699\nB-2,2020-10-27,,0.7,0.8")
    run = {
        "import": lambda progress: import_readings(workspace, read_readings(PastedText(HEADER + rows)), None, progress),
        "merge": lambda progress: merge_file(workspace, other.database.path, progress),
        "restore": lambda progress: backups.restore(workspace.database, other.database.path, progress),
        "take back": lambda progress: undo_import(workspace, past_imports(workspace)[0].change, "", progress),
    }[work]
    before, allowed = workspace.database.path.read_bytes(), 0

    def progress(*_):
        if not steps:
            raise CancelledError
        steps.pop()

    while True:
        steps = [None] * allowed
        try:
            run(progress)
            break
        except CancelledError:
            assert workspace.database.path.read_bytes() == before
            allowed += 1
    assert allowed > 2
    assert workspace.database.path.read_bytes() != before
    assert not list(tmp_path.rglob("*.part"))
