"""Adds, lists and changes the photos of readings and inspections. `photo_files` makes a file into a `NewPhoto`.

Each function that opens a transaction stores all of its change, or refuses and stores nothing.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.text import require_text
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import Entry, Logbook, Reading
from fli_app.records.ids import new_id, new_ids
from fli_app.records.upkeep import Inspection, Photo
from fli_app.services.editing.changes import REASON_NEEDED, record_in_turn, start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.store.photo_records import photos_of_subjects
from fli_app.store.pictures import StoredPictures
from fli_app.store.transaction import Transaction

Subject = Reading | Inspection
MOST_PHOTOS_AT_ONCE = 50  # they are held in memory until they are saved
LONGEST_CAPTION = 200  # characters
_SUBJECT_IS_GONE = "This entry is no longer on this bridge. Reload the records, and look for it again."


class NewPhoto(NamedTuple):
    """A picture that is ready to be stored. `file_name` is only for messages, and is not stored."""

    file_name: str
    jpeg: bytes
    caption: str = ""


def attach_photos(
    store: Transaction, change_id: str, bridge_id: str, subject_id: str, photos: Sequence[NewPhoto]
) -> None:
    """Store photos of the reading or inspection with this id, in their order, as part of a change that is begun."""
    if len(photos) > MOST_PHOTOS_AT_ONCE:
        raise FliError(f"At most {MOST_PHOTOS_AT_ONCE} photos can be added at once. Add the others afterwards.")
    pictures = StoredPictures(store.rows)
    for photo, photo_id in zip(photos, new_ids(), strict=False):  # the ids count up, which keeps the order
        caption = _clean_caption(photo.caption)
        store.save(change_id, Photo(bridge_id, subject_id, pictures.add(photo.jpeg), caption, id=photo_id))


def record_reading(
    workspace: Workspace,
    bridge_id: str,
    reading: Reading,
    photos: Sequence[NewPhoto],
    other_entries: Sequence[Entry] = (),
    units: Units = INCH,
) -> None:
    """Record a new reading together with its photos, and any entries that go with it, such as the heaviest vehicle."""
    reading = reading._replace(id=new_id())
    with workspace.database.writing() as store:
        change_id = start_change(store, workspace, "recorded", reason="")
        record_in_turn(store, change_id, bridge_id, [reading, *other_entries], units=units)
        attach_photos(store, change_id, bridge_id, reading.id, photos)


def add_photos(workspace: Workspace, bridge_id: str, subject: Subject, photos: Sequence[NewPhoto]) -> None:
    """Add photos to a stored reading or inspection. One that it has already is not listed twice.

    The picture of such a photo is stored all the same, which brings it back if it was missing.
    """
    if not photos:
        raise FliError("There is no photo to add. Choose a file first.")
    with workspace.database.writing() as store:
        [logbook] = store.logbooks([bridge_id])
        stored_subject = next((stored for stored in _subjects(logbook) if stored.id == subject.id), None)
        if stored_subject is None:
            raise FliError(_SUBJECT_IS_GONE)
        listed = photos_of_subjects(store, [stored_subject])
        listed_hashes = {photo.content_hash for photo in listed if not photo.voided}
        pictures = StoredPictures(store.rows)
        new_photos = [photo for photo in photos if pictures.add(photo.jpeg) not in listed_hashes]
        if new_photos:
            change_id = start_change(store, workspace, "attached", reason="")
            attach_photos(store, change_id, logbook.bridge.id, subject.id, new_photos)


def copy_photos(store: Transaction, change_id: str, original: Subject, *, bridge_id: str, subject_id: str) -> None:
    """Give the copy of a moved reading the photos of the original. Both name the same stored pictures."""
    standing = [photo for photo in photos_of_subjects(store, [original]) if not photo.voided]
    copies = [
        photo._replace(bridge_id=bridge_id, subject_id=subject_id, id=photo_id)
        for photo, photo_id in zip(standing, new_ids(), strict=False)
    ]
    store.add(change_id, copies)


def photos_of(workspace: Workspace, subject: Subject) -> list[Photo]:
    """List the photos of one reading or inspection, voided ones too, in the order in which they were added."""
    with workspace.database.reading() as store:
        return photos_of_subjects(store, [subject])


def photos_by_subject(workspace: Workspace, logbook: Logbook) -> dict[str, list[Photo]]:
    """List a bridge's photos that are not voided, by the id that their reading or inspection has in this logbook."""
    with workspace.database.reading() as store:
        photos = photos_of_subjects(store, _subjects(logbook))
    by_subject = defaultdict(list)
    for photo in photos:
        if not photo.voided:
            by_subject[photo.subject_id].append(photo)
    return dict(by_subject)


def read_picture(workspace: Workspace, photo: Photo) -> bytes | None:
    """Read a photo's picture, which is a JPEG. Return None if it is missing or damaged."""
    with workspace.database.reading() as store:
        return StoredPictures(store.rows).read(photo.content_hash)


def correct_caption(workspace: Workspace, photo: Photo, caption: str, reason: str) -> None:
    """Give a photo another caption. The earlier one stays in its history."""
    caption = _clean_caption(caption)
    if caption == photo.caption:
        raise FliError("Nothing was changed.")
    _revise(workspace, photo._replace(caption=caption), "corrected", reason)


def void_photo(workspace: Workspace, photo: Photo, reason: str) -> None:
    """Take a photo out of the lists and the reports. Its picture stays stored."""
    _revise(workspace, photo._replace(voided=True), "voided", reason)


def restore_photo(workspace: Workspace, photo: Photo, reason: str) -> None:
    """Bring a voided photo back."""
    _revise(workspace, photo._replace(voided=False), "restored", reason)


def _revise(workspace: Workspace, photo: Photo, action: str, reason: str) -> None:
    if not reason.strip():
        raise FliError(REASON_NEEDED)
    with workspace.database.writing() as store:
        # A listed photo names its subject as the logbook does. It stays with the stored one that it was added to.
        for head in store.rows.heads(Photo, "id", [photo.id]):
            photo = photo._replace(subject_id=head.subject_id)
        store.save(start_change(store, workspace, action, reason), photo)


def _subjects(logbook: Logbook) -> list[Subject]:
    return [*logbook.readings, *logbook.inspections]


def _clean_caption(caption: str) -> str:
    require_text(caption, "A caption")
    caption = " ".join(caption.split())
    if len(caption) > LONGEST_CAPTION:
        raise FliError(f"A caption is longer than {LONGEST_CAPTION} characters. Put the rest in the notes.")
    return caption
