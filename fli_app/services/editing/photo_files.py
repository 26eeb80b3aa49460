"""Turns someone's image file into the picture that FLI stores: an upright JPEG of a limited size, with no metadata.

Pillow is imported here and nowhere else. The window imports this module only when a file is added.
"""

import io
import stat
import warnings
from pathlib import Path

from PIL import Image, ImageOps, UnidentifiedImageError

from fli_app.common.errors import FliError
from fli_app.common.text import printable
from fli_app.services.editing.photos import NewPhoto

LONGEST_SIDE = 1600  # pixels
MOST_BYTES = 50_000_000
MOST_PIXELS = 120_000_000
_JPEG_QUALITY = 80
_FORMATS = ("JPEG", "PNG", "TIFF", "BMP", "GIF", "WEBP")
_KINDS_TEXT = "JPEG, PNG, TIFF, BMP, GIF or WebP"
# Bytes 4 to 12 of the HEIC and AVIF files that phones write.
_BRAND_IN_HEADER = slice(4, 12)
_PHONE_BRANDS = (b"ftypheic", b"ftypheix", b"ftyphevc", b"ftypheim", b"ftypheis", b"ftypmif1", b"ftypmsf1", b"ftypavif")
_LARGEST_8_BIT_VALUE = 255


def prepare_photo(path: Path, caption: str = "") -> NewPhoto:
    """Read an image file, and make the picture to store. A file that will not do is refused by its name."""
    name = printable(path.name)
    content = _read(path, name)
    if content[_BRAND_IN_HEADER] in _PHONE_BRANDS:
        raise FliError(f"{name} is a HEIC or AVIF photo, which FLI cannot read. Save it as JPEG, and add that.")
    try:
        picture = _decoded(content, name)
    except FliError:
        raise
    except UnidentifiedImageError as error:
        raise FliError(f"{name} is not an image that FLI can read. Use a {_KINDS_TEXT} file.") from error
    except Image.DecompressionBombError as error:
        raise _too_many_pixels(name) from error
    except Exception as error:  # Pillow's decoders raise errors of many kinds for a bad file
        raise FliError(f"{name} is cut off or damaged. Copy it from the camera again.") from error
    return NewPhoto(name, _as_jpeg(picture), caption)


def _read(path: Path, name: str) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise FliError(f"{name} is not a file.")
        if status.st_size > MOST_BYTES:
            raise FliError(f"{name} is larger than {MOST_BYTES // 1_000_000} MB. Save a smaller copy, and add that.")
        return path.read_bytes()
    except OSError as error:
        raise FliError(f"{name} cannot be read: {error.strerror}.") from error


def _too_many_pixels(name: str) -> FliError:
    return FliError(f"{name} has more than {MOST_PIXELS // 1_000_000} megapixels. Save a smaller copy, and add that.")


def _decoded(content: bytes, name: str) -> Image.Image:
    """Decode the first image of a file, as RGB, upright and no larger than is stored."""
    # Pillow warns of large images, which are limited here, and of bad metadata, which is dropped.
    with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content), formats=_FORMATS) as image:
        if image.width * image.height > MOST_PIXELS:
            raise _too_many_pixels(name)
        image.draft(None, (LONGEST_SIDE, LONGEST_SIDE))  # a large JPEG is decoded at a half, a quarter or an eighth
        image.load()
        ImageOps.exif_transpose(image, in_place=True)
        picture = _as_rgb(image)
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.LANCZOS)
    return picture


def _as_rgb(image: Image.Image) -> Image.Image:
    """Convert an image of any mode. What is transparent becomes white."""
    if image.mode.startswith(("I", "F")):
        return _as_8_bit_grey(image).convert("RGB")
    if not image.has_transparency_data:
        return image.convert("RGB")
    with_alpha = image.convert("RGBA")
    paper = Image.new("RGB", image.size, "white")
    paper.paste(with_alpha, mask=with_alpha)
    return paper


def _as_8_bit_grey(image: Image.Image) -> Image.Image:
    """Scale grey of 16 or 32 bits so that its lightest value is white. Pillow's own conversion would clip it.

    Many cameras fill only 10 or 12 of the 16 bits, so a fixed scale would leave their pictures nearly black.
    """
    values = image if image.mode == "F" else image.convert("I").convert("F")
    _darkest, lightest = values.getextrema()
    assert isinstance(lightest, float)  # only an image of several bands gives a pair for each
    scale = _LARGEST_8_BIT_VALUE / lightest if lightest > 0 else 1
    return values.point(lambda value: value * scale).convert("L")


def _as_jpeg(picture: Image.Image) -> bytes:
    """Encode the pixels alone. They go into a new image, so that no metadata of the file can come along."""
    pixels_only = Image.frombytes("RGB", picture.size, picture.tobytes())
    jpeg = io.BytesIO()
    pixels_only.save(jpeg, "JPEG", quality=_JPEG_QUALITY, optimize=True)
    return jpeg.getvalue()
