"""Finds the photos of readings and inspections.

They are found by their subject and not by their bridge, so they follow a reading when two bridges join or part.
"""

from collections.abc import Sequence

import sqlalchemy as sa

from fli_app.records.bridges import Reading
from fli_app.records.upkeep import Inspection, Photo
from fli_app.store import tables
from fli_app.store.groups import IdGroups
from fli_app.store.transaction import Transaction


def photos_of_subjects(store: Transaction, subjects: Sequence[Reading | Inspection]) -> list[Photo]:
    """Read the photos of these records, voided ones too, in the order in which they were added.

    A reading that several laptops entered has the photos of each. They all name it by the id that it has here.
    """
    rows = store.rows
    if not rows.select(sa.select(tables.photos.c.revision).limit(1)):
        return []
    subject_of_stored_id = _subject_of_stored_id(store, subjects)
    heads = rows.heads(Photo, "subject_id", list(subject_of_stored_id))
    folded = store.current.folding.fold_groups(Photo, heads, IdGroups(), parent_groups=IdGroups(), links=[])

    first_revisions = rows.revisions(Photo, "revision", folded.members)
    change_by_id = rows.changes_of(first_revisions)
    added_at = {revision.record.id: change_by_id[revision.change_id].made_at for revision in first_revisions}
    photos = [photo._replace(subject_id=subject_of_stored_id[photo.subject_id]) for photo in folded.records]
    return sorted(photos, key=lambda photo: (added_at[photo.id], photo.id))


def _subject_of_stored_id(store: Transaction, subjects: Sequence[Reading | Inspection]) -> dict[str, str]:
    """Map the id of each stored record behind these subjects to the id of its subject."""
    subject_of_stored_id = {subject.id: subject.id for subject in subjects}
    subject_of_revision = {}
    for subject in subjects:
        if isinstance(subject, Reading) and subject.revision != subject.id:
            subject_of_revision.update(dict.fromkeys(subject.revision.split(), subject.id))
    for revision in store.rows.revisions(Reading, "revision", list(subject_of_revision)):
        subject_of_stored_id[revision.record.id] = subject_of_revision[revision.record.revision]
    return subject_of_stored_id
