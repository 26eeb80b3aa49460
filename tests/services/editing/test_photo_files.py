"""From someone's image file to the stored picture."""

import io

import numpy as np
import pytest
from PIL import ExifTags, Image

from fli_app.common.errors import FliError
from fli_app.services.editing import photo_files
from fli_app.services.editing.photo_files import prepare_photo
from tests.support.photos import new_photo, picture


def stored(path):
    return Image.open(io.BytesIO(prepare_photo(path).jpeg))


def corners(image):
    """The brightness near the top left, top right, bottom left and bottom right."""
    return np.asarray(image.convert("L").resize((2, 2), Image.Resampling.BOX)).ravel()


# Where EXIF 2.32 puts the stored top left corner, in the order of `corners`, and whether the sides swap.
@pytest.mark.parametrize(
    ("orientation", "corner", "size"),
    [(1, 0, (1600, 400)), (3, 3, (1600, 400)), (6, 1, (400, 1600)), (7, 3, (400, 1600))],
)
def test_a_phones_photo_is_upright_scaled_and_without_its_location(tmp_path, orientation, corner, size):
    image = Image.new("RGB", (3600, 900))
    image.paste("white", (0, 0, 1800, 450))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    exif[ExifTags.Base.Make] = "Secret phone"
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitudeRef: "N", ExifTags.GPS.GPSLatitude: (49.0, 41.0, 7.0)}
    path = tmp_path / "phone.jpg"
    image.save(path, exif=exif, comment="Secret depot", icc_profile=b"Secret profile")
    path.write_bytes(path.read_bytes() + b"Secret film of a motion photo")
    with Image.open(path) as written:
        assert written.getexif().get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitudeRef] == "N"

    result = stored(path)
    assert (result.format, result.size, corners(result).argmax()) == ("JPEG", size, corner)
    assert [marker for marker, _content in result.applist] == ["APP0"]  # the bare JFIF header
    assert b"Secret" not in prepare_photo(path).jpeg


def test_a_tiff_is_turned_once(tmp_path):
    image = Image.new("RGB", (80, 40))
    image.paste("white", (0, 0, 40, 20))
    image.save(tmp_path / "scan.tif", tiffinfo={ExifTags.Base.Orientation: 6})
    result = stored(tmp_path / "scan.tif")
    assert (result.size, corners(result).argmax()) == ((40, 80), 1)


def halves(mode, left, right):
    image = Image.new(mode, (32, 16), left)
    image.paste(Image.new(mode, (16, 16), right), (16, 0))
    return image


def palette_with_a_clear_colour():
    image = halves("P", 0, 1)
    image.putpalette([200, 0, 0, 0, 0, 0])
    image.info["transparency"] = 1
    return image


@pytest.mark.parametrize(
    ("name", "image", "left", "right"),
    [
        ("clear.png", halves("RGBA", (0, 0, 200, 255), (0, 0, 0, 0)), (0, 0, 200), (255, 255, 255)),
        ("grey-clear.png", halves("LA", (50, 255), (0, 0)), (50, 50, 50), (255, 255, 255)),
        ("palette.gif", palette_with_a_clear_colour(), (200, 0, 0), (255, 255, 255)),
        ("16-bit.png", halves("I;16", 16_384, 65_535), (64, 64, 64), (255, 255, 255)),
        ("12-bit.tif", halves("I;16B", 1024, 4095), (64, 64, 64), (255, 255, 255)),
        ("float.tif", halves("F", 0.25, 1.0), (64, 64, 64), (255, 255, 255)),
        ("cmyk.jpg", halves("CMYK", (255, 0, 0, 0), (0, 0, 0, 255)), (0, 255, 255), (0, 0, 0)),
        ("two-tone.bmp", halves("1", 0, 1), (0, 0, 0), (255, 255, 255)),
    ],
)
def test_every_kind_of_pixel_keeps_its_colour_and_a_small_image_its_size(tmp_path, name, image, left, right):
    image.save(tmp_path / name)
    result = stored(tmp_path / name)
    assert (result.mode, result.size) == ("RGB", (32, 16))
    assert result.getpixel((4, 8)) == pytest.approx(left, abs=8)
    assert result.getpixel((28, 8)) == pytest.approx(right, abs=8)


def encoded(kind):
    file = io.BytesIO()
    picture(1).save(file, kind)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"bridge,date\n", "is not an image"),
        (b"", "is not an image"),
        (encoded("PDF"), "is not an image"),
        (encoded("JPEG")[:-200], "is cut off"),
        (encoded("PNG")[:-200], "is cut off"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "is a HEIC .* Save it as JPEG"),
        (None, "cannot be read"),
    ],
    ids=["text", "empty", "PDF", "short JPEG", "short PNG", "HEIC", "no file"],
)
def test_a_file_that_will_not_do_is_refused_by_its_name(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "crack 1.jpg").write_bytes(content)
    with pytest.raises(FliError, match=f"^crack 1.jpg {cause}"):
        prepare_photo(tmp_path / "crack 1.jpg")


def test_a_file_past_the_limit_in_bytes_is_refused(tmp_path):
    with (tmp_path / "huge.jpg").open("wb") as file:
        file.write(new_photo(1).jpeg)
        file.truncate(photo_files.MOST_BYTES + 1)
    with pytest.raises(FliError, match=r"^huge.jpg is larger than 50 MB"):
        prepare_photo(tmp_path / "huge.jpg")


@pytest.mark.parametrize("side", [11_000, 60_000])  # Pillow itself refuses the second
def test_a_file_past_the_limit_in_pixels_is_refused_before_it_is_decoded(tmp_path, side):
    jpeg = new_photo(1).jpeg
    size_at = jpeg.index(b"\xff\xc0") + 5
    (tmp_path / "wide.jpg").write_bytes(jpeg[:size_at] + 2 * side.to_bytes(2) + jpeg[size_at + 4 :])
    with pytest.raises(FliError, match=r"^wide.jpg has more than 120 megapixels"):
        prepare_photo(tmp_path / "wide.jpg")
