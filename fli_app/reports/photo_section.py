"""The section of a report that shows a bridge's photos, with their captions."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from fli_app.common.formatting import plural
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle
from fli_app.painting.photos import MISSING_PICTURE, decoded, draw_centred
from fli_app.records.bridges import Logbook
from fli_app.reports.document import Document, Painting
from fli_app.services.editing.photos import photos_by_subject, read_picture
from fli_app.services.editing.workspace import Workspace

MOST_PHOTOS = 24
_PER_ROW = 2
_PICTURE_HEIGHT = 220
_LARGEST_IMAGE = QSize(700, 460)  # about 200 dots an inch on the page
_SPACE_BELOW_PICTURE = 3
_SPACE_BELOW_CAPTION = 6
_MOST_LINES_OF_TITLE = 2
_MOST_LINES_OF_CAPTION = 5
_GAP_ALLOWANCE = 12  # at least the space between two figures


class _Cell(NamedTuple):
    """One photo on the page."""

    image: QImage | None
    lines: list[tuple[str, TextStyle]]  # the text below it

    @property
    def height(self) -> float:
        text_height = sum(style.height for _line, style in self.lines)
        return _PICTURE_HEIGHT + _SPACE_BELOW_PICTURE + text_height + _SPACE_BELOW_CAPTION


def add_photo_section(document: Document, workspace: Workspace, logbook: Logbook, titles: Mapping[str, str]) -> None:
    """Add the photos of a bridge's readings and inspections. If there are none, add nothing.

    `titles` words each subject whose photos are wanted, by its id in the logbook. Photos are printed in that order, so
    put first the subjects that matter most: those past `MOST_PHOTOS` are only counted.
    """
    by_subject = photos_by_subject(workspace, logbook)
    titled_photos = [(title, photo) for subject_id, title in titles.items() for photo in by_subject.get(subject_id, [])]
    if not titled_photos:
        return
    cells = []
    for title, photo in titled_photos[:MOST_PHOTOS]:
        image = decoded(read_picture(workspace, photo), _LARGEST_IMAGE)
        cells.append(_Cell(image, _text_lines(document, title, photo.caption)))
    rows = [cells[first : first + _PER_ROW] for first in range(0, len(cells), _PER_ROW)]

    document.heading("Photos", keep=_height_of(rows[0]))
    for row in rows:
        paintings: list[Painting] = [partial(_draw_cell, cell, document.muted) for cell in row]
        paintings += [_draw_nothing] * (_PER_ROW - len(row))
        document.figure(_height_of(row), *paintings)
    left_out = len(titled_photos) - len(cells)
    if left_out:
        note = f"Left out: {plural(left_out, 'more photo')}. A report prints {MOST_PHOTOS}, and the window shows all."
        document.paragraph(note, document.muted)


def _height_of(row: list[_Cell]) -> float:
    return max(cell.height for cell in row)


def _text_lines(document: Document, title: str, caption: str) -> list[tuple[str, TextStyle]]:
    width = document.width / _PER_ROW - _GAP_ALLOWANCE
    title_style = TextStyle(11, bold=True)
    lines = [(line, title_style) for line in _wrapped(title, title_style, width, _MOST_LINES_OF_TITLE)]
    if caption:
        lines += [(line, document.small) for line in _wrapped(caption, document.small, width, _MOST_LINES_OF_CAPTION)]
    return lines


def _wrapped(text: str, style: TextStyle, width: float, most_lines: int) -> list[str]:
    """Wrap a text. What does not fit in so many lines is cut short in the last one."""
    lines = style.wrapped(text, width)
    if len(lines) > most_lines:
        rest = " ".join(lines[most_lines - 1 :])
        lines[most_lines - 1 :] = [style.elided(rest, width)]
    return lines


def _draw_cell(cell: _Cell, note_style: TextStyle, painter: QPainter, area: QRectF) -> None:
    frame = QRectF(area.left(), area.top(), area.width(), _PICTURE_HEIGHT)
    if cell.image is None:
        note_style.draw(painter, frame.center().x(), frame.center().y() - note_style.height / 2, MISSING_PICTURE, 0.5)
    else:
        draw_centred(painter, frame, cell.image)
    painter.setPen(QColor(LIGHT.line))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(frame)
    top = frame.bottom() + _SPACE_BELOW_PICTURE
    for line, style in cell.lines:
        style.draw(painter, area.left(), top, line)
        top += style.height


def _draw_nothing(_painter: QPainter, _area: QRectF) -> None:
    """Leave the rest of a row empty."""
