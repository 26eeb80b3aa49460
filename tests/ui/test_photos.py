"""Photos in the reading form, in the Readings pane and in their own dialog."""

from fli_app.ui.photos.viewer import PhotoViewer
from tests.support.photos import album, new_photo, photograph, picture, sql
from tests.support.records import HALF_LIFE, RecordedBridge


def test_a_reading_is_recorded_with_its_photos_and_a_bad_file_is_named(user, workspace, tmp_path):
    RecordedBridge(workspace)
    for seed in (1, 2, 3):
        picture(seed, size=(64, 8 * seed)).save(tmp_path / f"{seed}.png")
    (tmp_path / "notes.jpg").write_text("no image")
    user.start().shortcut("r")
    form, field = user.form, user.form.photo_field
    user.type("0.648\t0.699")
    user.click(field.add_button)
    user.pick(tmp_path / "1.png")
    user.type("Wrong bridge")
    field.add_files([tmp_path / name for name in ("2.png", "notes.jpg", "1.png", "3.png")])
    user.settle()
    user.type("Span <A>")
    assert field.refusals.text().splitlines() == [
        "notes.jpg is not an image that FLI can read. Use a JPEG, PNG, TIFF, BMP, GIF or WebP file.",
        "1.png is here already.",
    ]
    field.thumbnails.setCurrentRow(0)
    user.click(field.remove_button)
    assert field.caption.text() == "Span <A>"
    user.click(form.save_button)
    assert [caption for _bridge, caption, _jpeg in album(workspace)] == ["", "Span <A>"]
    assert user.page.log.table.texts(0)["Photos"] == "2"


def test_the_dialog_adds_saves_captions_voids_and_restores(user, workspace, tmp_path):
    RecordedBridge(workspace).read(300, *HALF_LIFE)
    picture(1).save(tmp_path / "1.png")
    table = user.start().page.log.table
    assert "Photos" not in table.texts(0)
    table.select_row(1)
    assert not user.page.log.photos_action.isEnabled()
    table.select_row(0)
    user.menu("Photos")
    viewer = user.form
    assert (viewer.picture.text, viewer.export_button.isEnabled()) == ("There are no photos yet.", False)

    user.click(viewer.add_button)
    user.pick(tmp_path / "1.png")
    user.type("Left\n")
    assert (user.form, viewer.picture.image.width(), table.texts(0)["Photos"]) == (viewer, 64, "1")
    user.click(viewer.export_button)
    user.pick(tmp_path / "out.jpg")
    assert album(workspace) == [("B-1", "Left", (tmp_path / "out.jpg").read_bytes())]

    user.click(viewer.caption_button)
    user.type("Right", into=user.form.caption)
    user.type("\tSides mixed up\n")
    user.click(viewer.void_button)
    user.type("\n")
    assert "reason is empty" in user.form.problem.text()
    user.type("Blurred\n")
    assert (viewer.caption.text(), album(workspace)) == ("Voided. Right", [])
    assert "Blurred" in viewer.last_change.text()
    user.click(viewer.void_button)
    user.type("The only one\n")
    assert (viewer.caption.text(), table.texts(0)["Photos"]) == ("Right", "1")


def test_a_missing_picture_is_shown_as_missing(user, workspace):
    site = photograph(RecordedBridge(workspace).read(300, *HALF_LIFE), 1, 2)
    sql(workspace, f"DELETE FROM photo_contents WHERE jpeg = x'{new_photo(1).jpeg.hex()}'")
    user.start()
    viewer = PhotoViewer(user.window.state, user.window, site.logbook.bridge, site.last, "reading")
    viewer.open()
    user.settle()
    assert "missing" in viewer.picture.text
    assert not viewer.export_button.isEnabled()
    viewer.thumbnails.setCurrentRow(1)
    assert (viewer.picture.text, viewer.export_button.isEnabled()) == ("", True)
