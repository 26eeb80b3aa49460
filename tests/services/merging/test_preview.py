"""What a merge says first, and that its preview stores nothing."""

import shutil

import pytest
import sqlalchemy as sa

from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.merge_file import preview_of
from tests.store.test_database import SAMPLES
from tests.support.laptops import FIRST_YEAR, SECOND_YEAR, laptop_maker, merged, one_pair, rename
from tests.support.merge_outcomes import with_every_outcome
from tests.support.records import RecordedBridge, figures, imported, set_type


@pytest.fixture
def laptop(tmp_path):
    return laptop_maker(tmp_path)


def test_the_worst_news_comes_first_and_the_counts_last(fli, workspace, laptop):
    other = with_every_outcome(workspace, laptop)
    lines = fli("merge", other.database.path).stdout.splitlines()
    assert lines[:4] == [
        "Warning (status_worse): The status of B-1 went from In service (54 %) to Life used (108 %).",
        "Warning (status_worse): The new bridge B-5 came in at Watch (80 %).",
        "Warning (figure_lowered): The figure of B-2 went down from 54 % to 40 %. Check what came in.",
        "Warning (similar_name): “B 4” and “B-4” may be one bridge under two names. "
        "If so, it has used more of its life than either shows.",
    ]
    assert lines[4].startswith("Conflict on B-3, about the reading of 14 Jan 2023")
    assert lines[-1] == "Merged. Bridges: +2 (B 4, B-5). Readings: +7. Corrected or voided there: 2 records."


def test_a_dry_run_says_the_same_and_leaves_every_file_as_it_is(fli, workspace, laptop, tmp_path):
    other = with_every_outcome(workspace, laptop)

    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*.db*") if path.is_file()}

    before = files()
    said = fli("merge", other.database.path, "--dry-run").stdout
    assert files() == before
    assert "The status of B-1 would go from In service (54 %) to Life used (108 %)." in said
    assert "Conflict on B-3" in said
    assert "0.727 in" in said
    assert "Would merge. Bridges: +2 (B 4, B-5). Readings: +7." in said
    assert "Merged." not in said


def test_a_dry_run_neither_creates_nor_upgrades_a_database(fli, workspace, tmp_path):
    RecordedBridge(workspace, "New")
    (folder := tmp_path / "laptop").mkdir()
    shutil.copy(SAMPLES / "0001.db", folder / "old.db")
    (folder / "empty.db").touch()
    for name in ("old.db", "empty.db", "none.db", "deeper/none.db"):
        assert "+1 (New)" in fli("merge", workspace.database.path, "--dry-run", "--db", folder / name).stdout
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {
        "old.db": (SAMPLES / "0001.db").read_bytes(),
        "empty.db": b"",
    }
    assert "the database itself" in fli("merge", workspace.database.path, "--dry-run", status=1).stderr


def test_a_dry_run_on_a_server_makes_no_table_and_no_backup(fli, workspace, server_url):
    RecordedBridge(workspace, "New")
    assert "+1 (New)" in fli("merge", workspace.database.path, "--dry-run", "--db", server_url).stdout
    url = sa.make_url(server_url).set(drivername="postgresql+psycopg")
    assert sa.inspect(sa.create_engine(url, poolclass=sa.NullPool)).get_table_names() == []
    RecordedBridge(depot := Workspace(server_url), "Old")
    before = figures(depot)
    assert preview_of(depot.database, workspace.database.path).bridges == 1
    assert (figures(depot), backups.automatic_backups(server_url)) == (before, [])


def test_each_added_bridge_is_named_and_a_renamed_one_is_not_new(fli, workspace, laptop):
    RecordedBridge(workspace, "Old")
    rename(other := laptop(workspace), "Old", "Older")
    imported(other, "".join(one_pair(f"B-{number}", FIRST_YEAR) for number in range(8, 0, -1)))
    assert fli("merge", other.database.path).stdout.splitlines() == [
        "Merged. Bridges: +8 (B-1, B-2, B-3, B-4, B-5, B-6, …). Readings: +32. Corrected or voided there: 1 record.",
        "Old is now Older.",
        "New bridges: B-1, B-2, B-3, B-4, B-5, B-6, B-7, B-8.",
    ]


def test_a_first_reading_that_shows_a_sound_bridge_is_no_worse_status(workspace, laptop):
    imported(workspace, f"B-1,{FIRST_YEAR[0]},install,0.5,0.5")
    imported(other := laptop(), one_pair("B-1", FIRST_YEAR))
    codes = [warning.code for warning in merged(workspace, other).warnings]
    assert codes == ["action_stricter"]  # only since the reading is years old


def test_a_join_on_the_other_laptop_is_told_as_a_worse_status(fli, workspace, laptop):
    imported(workspace, one_pair("B-1", FIRST_YEAR) + one_pair("B 1", SECOND_YEAR))
    fli("join", "B-1", "B 1", "--db", (other := laptop(workspace)).database.path)
    result = merged(workspace, other)
    assert [warning.message for warning in result.warnings] == [
        "The status of B-1 went from In service (54 %) to Life used (108 %).",
        "The status of B-1 (was B 1) went from In service (54 %) to Life used (108 %).",
    ]
    assert (result.bridges, result.name_lines) == (-1, ["B 1 is now B-1."])


def test_a_harsher_type_is_told_for_a_bridge_without_news(workspace, laptop):
    imported(workspace, one_pair("B-1", FIRST_YEAR))
    set_type(other := laptop(), watch_threshold=0.3)
    [warning] = merged(workspace, other).warnings
    assert warning.message == "The status of B-1 went from In service (54 %) to Watch (54 %)."
