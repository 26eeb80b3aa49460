"""Drawing the figures that are to scale: crack fronts, and a mesh with its stress."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPen, QPolygonF

from fli_app.charts.pictures import CrackFrontsPicture, Picture, StressFieldPicture
from fli_app.common.arrays import FloatArray
from fli_app.painting.colours import LIGHT, Colours
from fli_app.painting.fonts import TextStyle

_LABEL_HEIGHT = 18  # pixels
_TITLE_HEIGHT = 20
# Red, green and blue at equal steps from no stress to the full scale.
_STRESS_COLOURS = np.array([(38, 70, 140), (40, 140, 165), (110, 195, 120), (245, 215, 70), (200, 50, 35)])


def draw_picture_on_paper(picture: Picture, painter: QPainter, area: QRectF) -> None:
    """Draw a picture under its title, in the colours of paper."""
    style = TextStyle(12, bold=True)
    style.draw(painter, area.left(), area.top(), style.elided(picture.title, area.width()))
    draw_picture(picture, painter, area.adjusted(0, _TITLE_HEIGHT, 0, 0), LIGHT)


def draw_picture(picture: Picture, painter: QPainter, area: QRectF, theme: Colours) -> None:
    """Draw a picture without its title, as large as the area allows."""
    if isinstance(picture, CrackFrontsPicture):
        _draw_crack_fronts(picture, painter, area, theme)
    else:
        _draw_stress_field(picture, painter, area, theme)


class _Viewport:
    """Turns points into pixels, at one scale for x and y, with the given ranges in the middle of the area."""

    def __init__(self, area: QRectF, x_range: tuple[float, float], y_range: tuple[float, float]) -> None:
        x_scale = area.width() / (x_range[1] - x_range[0])
        y_scale = area.height() / (y_range[1] - y_range[0])
        self._scale = max(min(x_scale, y_scale), 1e-9)
        self._centre = area.center()
        self._middle_x = sum(x_range) / 2
        self._middle_y = sum(y_range) / 2

    def pixels(self, points: FloatArray) -> FloatArray:
        x = self._centre.x() + self._scale * (points[0] - self._middle_x)
        y = self._centre.y() - self._scale * (points[1] - self._middle_y)
        return np.array([x, y])


def _draw_crack_fronts(picture: CrackFrontsPicture, painter: QPainter, area: QRectF, theme: Colours) -> None:
    inside_labels = area.adjusted(2 * _LABEL_HEIGHT, _LABEL_HEIGHT, 0, -2 * _LABEL_HEIGHT)
    viewport = _Viewport(inside_labels, (0, picture.width), (0, picture.thickness))
    opposite_corners = np.array([[0, picture.width], [picture.thickness, 0]])
    sheet = _polygon(viewport.pixels(opposite_corners)).boundingRect()

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme.named("muted"), 1))
    painter.setBrush(theme.named("window"))
    painter.drawRect(sheet)
    for front in picture.fronts:
        painter.setPen(QPen(theme.named(front.colour), 1.4))
        painter.drawPolyline(_polygon(viewport.pixels(front.points)))

    style = TextStyle(11, colour=theme.muted)
    style.draw(painter, sheet.left() - 4, sheet.center().y() - 7, picture.left_label, align=1)
    style.draw(painter, sheet.right(), sheet.top() - _LABEL_HEIGHT, picture.top_label, align=1)
    for index, line in enumerate(style.wrapped(picture.caption, area.width())):
        style.draw(painter, area.center().x(), sheet.bottom() + 4 + index * style.height, line, align=0.5)
    painter.restore()


def _draw_stress_field(picture: StressFieldPicture, painter: QPainter, area: QRectF, theme: Colours) -> None:
    mesh_area = area.adjusted(0, 0, 0, -2 * _LABEL_HEIGHT)
    viewport = _Viewport(mesh_area, picture.x_range, picture.y_range)
    corners = viewport.pixels(picture.points)[:, picture.triangles]  # by x or y, by corner, by triangle
    left, top = corners.min(axis=1)
    right, bottom = corners.max(axis=1)
    in_view = (right > mesh_area.left()) & (left < mesh_area.right())
    in_view &= (bottom > mesh_area.top()) & (top < mesh_area.bottom())
    triangles = corners[..., in_view].transpose(2, 0, 1)
    colours = _colours_of(picture.stresses[in_view], picture.full_scale)

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(mesh_area)
    for triangle, colour in zip(triangles, colours, strict=True):
        painter.setBrush(colour)
        painter.setPen(QPen(colour.darker(165), 0.5) if picture.shows_mesh else QPen(colour, 0.8))
        painter.drawPolygon(_polygon(triangle))
    painter.setPen(QPen(theme.named("panel"), 2, c=Qt.PenCapStyle.FlatCap))
    painter.drawPolyline(_polygon(viewport.pixels(picture.crack)))
    painter.restore()

    bar = QRectF(area.left() + 6, mesh_area.bottom() + 6, area.width() - 12, 9)
    _draw_colour_bar(painter, bar, picture.full_scale_label, theme)


def _colours_of(stresses: FloatArray, full_scale: float) -> list[QColor]:
    steps = np.linspace(0, full_scale, len(_STRESS_COLOURS))
    channels = np.array([np.interp(stresses, steps, channel) for channel in _STRESS_COLOURS.T])
    return [QColor(*red_green_blue) for red_green_blue in channels.T.astype(int).tolist()]


def _draw_colour_bar(painter: QPainter, bar: QRectF, full_scale_label: str, theme: Colours) -> None:
    gradient = QLinearGradient(bar.topLeft(), bar.topRight())
    positions = np.linspace(0, 1, len(_STRESS_COLOURS))
    for position, red_green_blue in zip(positions, _STRESS_COLOURS.tolist(), strict=True):
        gradient.setColorAt(position, QColor(*red_green_blue))
    painter.fillRect(bar, gradient)
    style = TextStyle(11, colour=theme.muted)
    style.draw(painter, bar.left(), bar.bottom() + 2, "0")
    style.draw(painter, bar.right(), bar.bottom() + 2, full_scale_label, align=1)


def _polygon(pixels: FloatArray) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in pixels.T.tolist()])
