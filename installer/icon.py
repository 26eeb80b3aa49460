"""The program's drawing as a Windows icon."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

DRAWING = Path(__file__).resolve().parent.parent / "resources" / "icons" / "fli.svg"
SIZES = (16, 24, 32, 48, 64, 256)

# The ICO format. The header has 0, the type of file, and the count of images. An image's entry has its width, height,
# count of palette colours, 0, colour planes, bits per pixel, count of bytes, and offset in the file.
_HEADER = struct.Struct("<HHH")
_DIRECTORY_ENTRY = struct.Struct("<BBBBHHII")
_ICON_TYPE = 1


def write_icon(path: Path) -> None:
    """Write an ICO file: a directory of the `SIZES`, then a PNG for each. Qt's own writer takes one size only."""
    images = [_render_png(size) for size in SIZES]
    directory = [_HEADER.pack(0, _ICON_TYPE, len(SIZES))]
    offset = _HEADER.size + _DIRECTORY_ENTRY.size * len(SIZES)
    for size, image in zip(SIZES, images, strict=True):
        side = size % 256  # 256 is written as 0
        directory.append(_DIRECTORY_ENTRY.pack(side, side, 0, 0, 1, 32, len(image), offset))
        offset += len(image)
    path.write_bytes(b"".join(directory + images))


def _render_png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(DRAWING)).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
