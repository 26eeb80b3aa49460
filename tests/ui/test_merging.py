from fli_app.services.editing import backups
from fli_app.ui.identity import question
from tests.support.laptops import FIRST_YEAR, fleet_of, laptop_maker, one_pair
from tests.support.merge_outcomes import with_every_outcome
from tests.support.records import imported


def rows_of(form):
    return [list(form.table.texts(row).values()) for row in range(len(form.table.rows))]


def test_the_preview_shows_the_worst_first_and_cancel_stores_nothing(user, workspace, tmp_path):
    other = with_every_outcome(workspace, laptop_maker(tmp_path))
    before = workspace.database.path.read_bytes(), backups.automatic_backups(workspace.database.path)
    user.start().menu("Merge another laptop")
    user.pick(other.database.path)
    assert rows_of(user.form) == [
        ["B-1", "Status is worse", "In service (54 %)", "Life used (108 %)"],
        ["B-5", "New bridge that needs attention", "", "Watch (80 %)"],
        ["B-2", "Figure is lower: check why", "In service (54 %)", "In service (40 %)"],
        ["B 4", "May be the same bridge as B-4", "", ""],
        ["B-3", "Conflict about the reading of 14 Jan 2023", "", ""],
        ["B 4", "New bridge", "", "In service (54 %)"],
    ]
    user.click(user.form.cancel)
    assert user.form is None
    assert (workspace.database.path.read_bytes(), backups.automatic_backups(workspace.database.path)) == before


def test_the_summary_is_of_what_was_merged_and_not_of_the_preview(user, workspace, tmp_path):
    imported(other := laptop_maker(tmp_path)(), one_pair("B-1", FIRST_YEAR))
    user.start().menu("Merge another laptop")
    user.pick(other.database.path)
    assert user.form.summary.text().startswith("Would merge. Bridges: +1 (B-1).")
    imported(workspace, one_pair("B-1", FIRST_YEAR))
    imported(other, one_pair("B-2", FIRST_YEAR))
    user.click(user.form.save_button)
    assert user.form.summary.text().startswith("Merged. Bridges: +1 (B-2).")
    assert list(fleet_of(workspace)) == ["B-1", "B-2"]

    user.form.reject()
    user.menu("Merge another laptop")
    user.pick(other.database.path)
    assert (user.form.summary.text()[:16], user.form.table.isVisible()) == ("Nothing to merge", False)


def test_after_a_merge_the_window_asks_about_similar_names_and_then_about_conflicts(user, workspace, tmp_path):
    other = with_every_outcome(workspace, laptop_maker(tmp_path))
    user.start().menu("Merge another laptop")
    user.pick(other.database.path)
    user.click(user.form.save_button)
    assert user.form.save_button.text() == "Check the similar names…"
    user.click(user.form.save_button)
    user.click(user.form.question.answers.button(question.KEEP_SECOND_NAME))
    user.click(user.form.save_button)
    assert fleet_of(workspace)["B-4"] == (108, [])
    assert [conflict.place for conflict in user.form.table.rows] == ["B-3"]
