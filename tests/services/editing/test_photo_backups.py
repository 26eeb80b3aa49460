"""Photos in the backups that people ask for, and in the automatic ones, which share their pictures."""

import shutil

import pytest

from fli_app.common.errors import FliError
from fli_app.services.editing import backups, restoring
from fli_app.services.editing.workspace import Workspace
from tests.support.photos import album, album_of, new_photo, photograph, picture_count, sql
from tests.support.records import HALF_LIFE, RecordedBridge


def photographed(workspace, *seeds):
    return photograph(RecordedBridge(workspace).read(300, *HALF_LIFE), *seeds)


def shared_pictures(workspace):
    return list((backups.folder_of(workspace.database.location) / "photos").iterdir())


def test_a_backup_by_hand_is_whole_by_itself(any_workspace, tmp_path):
    site = photographed(any_workspace, 1, 2)
    backups.back_up(any_workspace.database, tmp_path / "copy.db")
    assert album(Workspace(tmp_path / "copy.db")) == album_of(1, 2)
    photograph(site, 3)
    sql(any_workspace, "UPDATE photo_contents SET jpeg = 'spoilt'")
    restored = restoring.restore_at(any_workspace.database.location, tmp_path / "copy.db")
    after = Workspace(any_workspace.database.location)
    assert (album(after), picture_count(after), restored.pictures.missing) == (album_of(1, 2), 2, 0)


def test_automatic_backups_share_their_pictures_and_a_restore_can_be_undone(any_workspace):
    location = any_workspace.database.location
    site = photographed(any_workspace, 1)
    first = backups.take(any_workspace.database, "before import")
    [written] = shared_pictures(any_workspace)
    written_at = written.stat().st_mtime_ns
    photograph(site, 2)
    second = backups.take(any_workspace.database, "before import")
    assert (len(shared_pictures(any_workspace)), written.stat().st_mtime_ns) == (2, written_at)
    assert new_photo(1).jpeg not in second.read_bytes()

    photograph(site, 3)
    state_before = restoring.restore_at(location, first).kept
    assert (album(Workspace(location)), picture_count(Workspace(location))) == (album_of(1), 1)
    restoring.restore_at(location, state_before)
    assert album(Workspace(location)) == album_of(1, 2, 3)


def test_a_picture_goes_with_the_last_backup_that_names_it(workspace, monkeypatch):
    monkeypatch.setattr(backups, "KEPT_PER_REASON", 1)
    location = workspace.database.location
    site = photographed(workspace, 1)
    first = backups.take(workspace.database, "before import")
    photograph(site, 2)
    state_before = restoring.restore_at(location, first).kept
    # This restore pushes out the very backup that it restores, which alone names the second picture.
    restoring.restore_at(location, state_before)
    assert (state_before.exists(), album(Workspace(location))) == (False, album_of(1, 2))
    assert [file.read_bytes() for file in shared_pictures(workspace)] == [new_photo(1).jpeg]


def test_no_picture_goes_while_another_program_is_backing_up_nor_any_file_of_the_user(workspace):
    photographed(workspace, 1)
    folder = backups.take(workspace.database, "before import").parent
    unused, own, unfinished = folder / "photos" / f"{'0' * 64}.jpg", folder / "photos" / "mine.jpg", folder / ".a.part"
    for file in (unused, own, unfinished):
        file.touch()
    backups.take(workspace.database, "before merge")
    assert unused.exists()
    unfinished.unlink()
    backups.take(workspace.database, "before merge")
    assert (unused.exists(), own.exists()) == (False, True)


def test_a_damaged_database_is_recovered_with_its_pictures(workspace):
    photographed(workspace, 1, 2)
    backups.take_daily(workspace.database)
    path = workspace.database.path
    path.write_bytes(b"spoilt")
    backups.recover(path, backups.automatic_backups(path)[0].path)
    assert album(Workspace(path)) == album_of(1, 2)


def test_an_automatic_backup_that_is_carried_away_alone_says_what_it_lacks(workspace, tmp_path, fli):
    photographed(workspace, 1, 2)
    alone = shutil.copy(backups.take(workspace.database, backups.DAILY), tmp_path / "alone.db")
    assert "missing" not in fli("restore", alone).output
    assert album(workspace) == album_of(1, 2)
    elsewhere = tmp_path / "elsewhere.db"
    for options in (["--dry-run"], []):
        output = fli("restore", alone, "--db", elsewhere, *options).output
        assert "2 photos are missing" in " ".join(output.split())
    assert album(Workspace(elsewhere)) == [("B-1", "1", None), ("B-1", "2", None)]


def test_a_backup_is_not_replaced_by_one_that_lacks_its_pictures(workspace, tmp_path):
    photographed(workspace, 1)
    backups.back_up(workspace.database, tmp_path / "copy.db")
    sql(workspace, "DELETE FROM photo_contents")
    with pytest.raises(FliError, match="holds photos that are missing"):
        backups.back_up(workspace.database, tmp_path / "copy.db")
