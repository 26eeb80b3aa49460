"""A bridge's photos in a PDF."""

from pypdf import PdfReader

from fli_app.reports.document import Document
from fli_app.reports.photo_section import MOST_PHOTOS, add_photo_section
from fli_app.services.editing import photos
from tests.support.photos import new_photo, photograph, sql
from tests.support.records import HALF_LIFE, RecordedBridge


def printed(site, titles, path):
    document = Document("Report")
    add_photo_section(document, site.workspace, site.logbook, titles)
    document.save(path)
    pages = PdfReader(path).pages
    return "\n".join(page.extract_text() for page in pages), [image.image for page in pages for image in page.images]


def test_photos_are_printed_small_with_their_captions_and_a_voided_one_is_not(qapp, workspace, tmp_path):
    site = RecordedBridge(workspace).read(300, *HALF_LIFE)
    titles = {site.last.id: "Last reading"}
    assert "Photos" not in printed(site, titles, tmp_path / "out.pdf")[0]
    added = [new_photo(1, "Span <A>", size=(1600, 1200)), new_photo(2, "Blurred"), new_photo(3, "Lost")]
    photos.add_photos(workspace, site.id, site.last, added)
    _, blurred, lost = photos.photos_of(workspace, site.last)
    photos.void_photo(workspace, blurred, "a reason")
    sql(workspace, f"DELETE FROM photo_contents WHERE content_hash = '{lost.content_hash}'")
    text, [image] = printed(site, titles, tmp_path / "out.pdf")
    text = " ".join(text.split())
    assert ("Last reading Span <A>" in text, "Blurred" in text, "picture is missing" in text) == (True, False, True)
    assert image.size == (613, 460)


def test_the_number_is_bounded_and_the_first_subjects_go_first(qapp, workspace, tmp_path):
    site = photograph(RecordedBridge(workspace).read(200, 0.6, 0.64), *range(MOST_PHOTOS))
    earlier = site.last
    photograph(site.read(300, *HALF_LIFE), 100, 101)
    text, images = printed(site, {site.last.id: "Later", earlier.id: "Earlier"}, tmp_path / "out.pdf")
    assert (len(images), text.count("Later"), text.count("Earlier")) == (MOST_PHOTOS, 2, MOST_PHOTOS - 2)
    assert "Left out: 2 more photos." in " ".join(text.split())
