"""Photos as records: adding and changing them, and how they fare in faults, merges and moves."""

import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from itertools import permutations

import pytest

from fli_app.common.errors import DamagedError, FliError
from fli_app.records.bridges import Reading
from fli_app.records.upkeep import Inspection
from fli_app.services.editing import backups, changes, photos
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import moving
from fli_app.services.merging.merge_file import merge_file, preview_of
from fli_app.store import health, picture_transfer
from tests.support.laptops import laptop_maker, merged
from tests.support.photos import album, album_of, new_photo, photograph, picture_count, sql
from tests.support.records import HALF_LIFE, RecordedBridge, day, site_of

# Dies once the pictures and the first photo are written, with a cache so small that they have reached the file.
KILLED = """
import os, signal, sys
from fli_app.services.editing.workspace import Workspace
from fli_app.store import sqlite_file, transaction
from tests.support.photos import photograph
from tests.support.records import site_of
on_connect, save = sqlite_file._on_connect, transaction.Transaction.save
def connect_and_spill(connection, record):
    on_connect(connection, record)
    connection.executescript("PRAGMA cache_size = -20; PRAGMA cache_spill = ON")
def save_and_die(*arguments):
    save(*arguments)
    os.kill(os.getpid(), signal.SIGKILL)
sqlite_file._on_connect, transaction.Transaction.save = connect_and_spill, save_and_die
photograph(site_of(Workspace(sys.argv[1])), 2, 3, size=(800, 600))
"""


def read_bridge(workspace, name="B-1"):
    return RecordedBridge(workspace, name).read(300, *HALF_LIFE)


def test_photos_keep_their_order_and_a_picture_is_stored_once(any_workspace):
    site = photograph(photograph(read_bridge(any_workspace), 3, 1, 2), 1, 0)
    photograph(read_bridge(any_workspace, "B-2"), 1)
    assert [photo.caption for photo in photos.photos_of(any_workspace, site.last)] == ["3", "1", "2", "0"]
    assert album(any_workspace) == album_of(0, 1, 2, 3) + album_of(1, bridge="B-2")
    assert picture_count(any_workspace) == 4


def test_an_inspection_and_its_photos_are_one_change(workspace):
    site = RecordedBridge(workspace)
    with workspace.database.writing() as store:
        change_id = changes.start_change(store, workspace, "recorded", "")
        inspection = store.save(change_id, Inspection(site.id, day(1), "Hinge", "Visual", "crack", 0.5))
        photos.attach_photos(store, change_id, site.id, inspection.id, [new_photo(1, "1")])
    photos.add_photos(workspace, site.id, inspection, [new_photo(2, "2")])
    assert list(photos.photos_by_subject(workspace, site.logbook)) == [inspection.id]
    assert album(workspace) == album_of(1, 2)


def test_a_reading_and_its_photos_are_stored_together_or_not_at_all(workspace):
    site, reading = RecordedBridge(workspace), Reading("", day(300), *HALF_LIFE)
    with pytest.raises(FliError, match="caption is longer than 200"):
        photos.record_reading(workspace, site.id, reading, [new_photo(1), new_photo(2, "x" * 201)])
    assert (site.logbook.readings, picture_count(workspace)) == ([], 0)
    photos.record_reading(workspace, site.id, reading, [new_photo(1, " 1\n")])
    site.save(site.last._replace(al2024=0.65))
    assert album(workspace) == album_of(1)


def test_a_photo_is_corrected_voided_and_restored_with_a_reason(workspace):
    site = photograph(read_bridge(workspace), 1)

    def photo():
        return photos.photos_of(workspace, site.last)[0]

    outdated = photo()
    with pytest.raises(FliError, match="reason is empty"):
        photos.void_photo(workspace, photo(), " ")
    photos.correct_caption(workspace, photo(), "Left coupon", "typing")
    with pytest.raises(FliError, match="changed elsewhere"):
        photos.void_photo(workspace, outdated, "blurred")
    photos.void_photo(workspace, photo(), "blurred")
    assert album(workspace) == []
    photos.restore_photo(workspace, photo(), "the only one")
    assert album(workspace) == [("B-1", "Left coupon", new_photo(1).jpeg)]
    assert [change.reason for change, _ in workspace.revisions(photo())] == ["", "typing", "blurred", "the only one"]


@pytest.mark.parametrize("fault", ["DELETE FROM photo_contents", "UPDATE photo_contents SET jpeg = 'spoilt'"])
def test_a_lost_picture_is_missing_until_its_file_is_added_again(workspace, tmp_path, fault):
    site = photograph(read_bridge(workspace), 1)
    sql(workspace, fault)
    backups.take(workspace.database, backups.DAILY)
    backups.back_up(workspace.database, tmp_path / "copy.db")
    assert album(Workspace(workspace.database.path)) == album(Workspace(tmp_path / "copy.db")) == [("B-1", "1", None)]
    photograph(site, 1)
    assert album(workspace) == album_of(1)


def spoil_first_page(path, name):
    with closing(sqlite3.connect(path)) as connection:
        [(page,)] = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", (name,))
    with path.open("rb+") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 100)


def test_damaged_pages_of_pictures_leave_the_records_usable(workspace, tmp_path):
    photograph(read_bridge(workspace), 1)
    spoil_first_page(workspace.database.path, "photo_contents")
    reopened = Workspace(workspace.database.path)
    site_of(reopened).read(400, 0.7, 0.76)
    backups.back_up(reopened.database, tmp_path / "copy.db")
    assert album(reopened) == album(Workspace(tmp_path / "copy.db")) == [("B-1", "1", None)]


@pytest.mark.parametrize("name", ["readings", "photos", "ix_readings_id"])
def test_beside_pictures_damaged_records_are_still_refused(workspace, tmp_path, name):
    photograph(read_bridge(workspace), 1)
    spoil_first_page(workspace.database.path, name)
    with pytest.raises(DamagedError):
        Workspace(workspace.database.path)
    with pytest.raises(DamagedError):
        merge_file(Workspace(tmp_path / "other.db"), workspace.database.path)


def test_pictures_do_not_count_towards_the_limit_of_the_thorough_check(workspace, monkeypatch):
    photograph(read_bridge(workspace), 1, size=(800, 600))
    with closing(sqlite3.connect(workspace.database.path)) as connection, connection:
        connection.execute("UPDATE readings SET pair_id = 'gone'")
    monkeypatch.setattr(health, "_THOROUGH_BYTES", 100_000)
    with pytest.raises(DamagedError, match="has lost its row of pairs"):
        Workspace(workspace.database.path)


@pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals")
def test_a_kill_during_the_write_leaves_the_saved_photos_and_no_part_of_the_others(any_workspace):
    photograph(read_bridge(any_workspace), 1)
    database = any_workspace.database
    killed = subprocess.run([sys.executable, "-c", KILLED, str(database.location)], check=False)
    assert killed.returncode == -signal.SIGKILL
    reopened = Workspace(database.location)
    assert reopened.database.interrupted == bool(database.path)
    assert (album(reopened), picture_count(reopened)) == (album_of(1), 1)


def three_laptops(folder):
    """Two have entered the same reading apart. The third is a copy of the first, and both have changed one photo."""
    laptop = laptop_maker(folder)
    first, second = laptop(), laptop()
    photograph(read_bridge(first), 1, 2)
    photograph(read_bridge(second), 3)
    third = laptop(first)
    photos.void_photo(first, photos.photos_of(first, site_of(first).last)[1], "blurred")
    photos.correct_caption(third, photos.photos_of(third, site_of(third).last)[1], "two", "typing")
    photograph(site_of(third), 4)
    return laptop, [first, second, third]


def test_merging_in_any_order_gives_the_same_photos(tmp_path):
    laptop, laptops = three_laptops(tmp_path)
    for first, *others in permutations(laptops):
        depot = laptop(first)
        merged(depot, *others)
        assert (album(depot), picture_count(depot)) == (album_of(1, 3, 4), 4)
    listed = photos.photos_of(depot, site_of(depot).last)
    assert [(photo.caption, photo.voided) for photo in listed] == [
        ("1", False),
        ("two", True),
        ("3", False),
        ("4", False),
    ]
    photos.restore_photo(depot, listed[1], "the only one of that side")
    assert len(album(depot)) == 4


@pytest.mark.parametrize("step", [1, -1])
def test_a_server_takes_photos_in_either_order_and_gives_them_back(server_url, tmp_path, monkeypatch, step):
    monkeypatch.setattr(picture_transfer, "_PICTURES_AT_ONCE", 2)
    _, laptops = three_laptops(tmp_path)
    server = Workspace(server_url)
    merged(server, *laptops[::step])
    backups.back_up(server.database, tmp_path / "out.db")
    merge_file(laptops[1], tmp_path / "out.db")
    assert album(server) == album(laptops[1]) == album_of(1, 3, 4)


def test_a_merge_brings_the_picture_of_a_photo_that_is_here_already(any_workspace, tmp_path):
    other = Workspace(tmp_path / "other.db")
    photograph(read_bridge(other), 1)
    automatic = backups.take(other.database, backups.DAILY)
    (tmp_path / "alone.db").write_bytes(automatic.read_bytes())
    assert "The picture of 1 photo is missing" in merge_file(any_workspace, tmp_path / "alone.db").summary
    preview = preview_of(any_workspace.database, automatic)
    assert (preview.brought_anything, album(any_workspace)) == (True, [("B-1", "1", None)])
    assert "Photos: +1." in merge_file(any_workspace, automatic).summary
    assert album(any_workspace) == album_of(1)
    assert not merged(any_workspace, other).brought_anything


def test_a_moved_reading_takes_its_photos_along(workspace):
    source, target = photograph(read_bridge(workspace), 1), RecordedBridge(workspace, "B-2")
    moving.move_entry(workspace, source.last, source.id, target.id, "wrong bridge")
    [photo] = photos.photos_of(workspace, target.last)
    assert (photos.read_picture(workspace, photo), picture_count(workspace)) == (new_photo(1).jpeg, 1)
