"""A strip of small pictures, of which one is chosen."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem

from fli_app.painting.photos import decoded, draw_centred
from fli_app.ui.widgets.text import tooltip

_PICTURE_SIZE = QSize(88, 56)
_CELL_PADDING = 8  # pixels


class ThumbnailStrip(QListWidget):
    """Shows a row of thumbnails, each over one line of plain text."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Photos")
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setWrapping(False)
        self.setIconSize(_PICTURE_SIZE)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._cell_size = _PICTURE_SIZE + QSize(_CELL_PADDING, _CELL_PADDING + self.fontMetrics().height())
        scroll_bar_height = self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(self._cell_size.height() + scroll_bar_height + 2 * self.frameWidth())

    def append(self, jpeg: bytes | None, text: str) -> None:
        """Add a thumbnail at the end. For a missing picture, give None."""
        pixmap = self._thumbnail(jpeg)
        icon = QIcon(pixmap)
        icon.addPixmap(pixmap, QIcon.Mode.Selected)  # which would otherwise be tinted
        item = QListWidgetItem(icon, text)
        item.setSizeHint(self._cell_size)
        item.setToolTip(tooltip(text))
        self.addItem(item)

    def _thumbnail(self, jpeg: bytes | None) -> QPixmap:
        ratio = self.devicePixelRatioF()
        pixmap = QPixmap(_PICTURE_SIZE * ratio)
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(Qt.GlobalColor.transparent)
        image = decoded(jpeg, pixmap.size())
        area = QRectF(0, 0, _PICTURE_SIZE.width(), _PICTURE_SIZE.height())
        with QPainter(pixmap) as painter:
            if image is None:
                painter.fillRect(area, self.palette().window())
                painter.setPen(self.palette().text().color())
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter, "Missing")
            else:
                draw_centred(painter, area, image)
        return pixmap
