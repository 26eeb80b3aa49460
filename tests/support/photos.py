"""Simulated photos."""

import io

import numpy as np
from PIL import Image

from fli_app.services.editing import photos
from fli_app.services.editing.photos import NewPhoto


def picture(seed, size=(64, 48), grain=8):
    """An image of smooth noise, which differs for each seed. `grain` is the size of its spots in pixels."""
    width, height = size
    spots = np.random.default_rng(seed).integers(0, 256, (height // grain, width // grain, 3), dtype=np.uint8)
    return Image.fromarray(spots).resize(size, Image.Resampling.BICUBIC)


def new_photo(seed, caption="", **options):
    jpeg = io.BytesIO()
    picture(seed, **options).save(jpeg, "JPEG", quality=80)
    return NewPhoto(f"{seed}.jpg", jpeg.getvalue(), caption)


def photograph(site, *seeds, **options):
    """Add a photo for each seed to a `RecordedBridge`'s last reading. The seed is its caption."""
    photos.add_photos(site.workspace, site.id, site.last, [new_photo(seed, str(seed), **options) for seed in seeds])
    return site


def album(workspace):
    """Each photo that is not voided, as its bridge, its caption and its picture, sorted."""
    found = []
    for logbook in workspace.logbooks([bridge.id for bridge in workspace.bridges()]):
        for listed in photos.photos_by_subject(workspace, logbook).values():
            found += [(logbook.bridge.name, one.caption, photos.read_picture(workspace, one)) for one in listed]
    return sorted(found, key=lambda row: row[:2])


def album_of(*seeds, bridge="B-1"):
    """What `album` gives after `photograph` with these seeds."""
    return [(bridge, str(seed), new_photo(seed).jpeg) for seed in seeds]


def sql(workspace, statement):
    """Change or read the database as another program might."""
    with workspace.database.writing() as store:
        result = store.rows.connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else None


def picture_count(workspace):
    return sql(workspace, "SELECT count(*) FROM photo_contents")[0][0]
