"""Decodes and draws the stored pictures of photos, for the window and the PDFs."""

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

MISSING_PICTURE = "The picture is missing or damaged."


def decoded(jpeg: bytes | None, largest: QSize | None = None) -> QImage | None:
    """Decode a stored picture, shrunk if need be to fit in `largest`. Return None if it is missing or no JPEG."""
    if jpeg is None:
        return None
    buffer = QBuffer()
    buffer.setData(QByteArray(jpeg))
    buffer.open(QIODevice.OpenModeFlag.ReadOnly)
    reader = QImageReader(buffer, QByteArray(b"jpeg"))
    size = reader.size()
    if largest is not None and size.isValid():
        fitting_size = size.scaled(largest.boundedTo(size), Qt.AspectRatioMode.KeepAspectRatio)
        reader.setScaledSize(fitting_size.expandedTo(QSize(1, 1)))
    image = reader.read()
    return None if image.isNull() else image


def draw_centred(painter: QPainter, area: QRectF, image: QImage) -> None:
    """Draw an image in the middle of an area, as large as fits."""
    place = QRectF(area.topLeft(), QSizeF(image.size()).scaled(area.size(), Qt.AspectRatioMode.KeepAspectRatio))
    place.moveCenter(area.center())
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(place, image)
