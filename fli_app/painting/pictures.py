"""Figures that are drawn to scale: crack fronts, and a mesh with its stress."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPen, QPolygonF

from fli_app.common.arrays import FloatArray
from fli_app.common.units import Units, count_text
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.models.crack_growth.analysis import CrackGrowthResult
from fli_app.painting.colours import LIGHT, Colours
from fli_app.painting.fonts import TextStyle

if TYPE_CHECKING:
    from fli_app.fracture.elements.solution import StressField

_FRONTS = 10
_CAPTION = 18  # pixels
_SHADES = np.array([(38, 70, 140), (40, 140, 165), (110, 195, 120), (245, 215, 70), (200, 50, 35)])
_FULL_SCALE = 4  # times the gross stress


class Picture(NamedTuple):
    title: str
    paint: Callable[[QPainter, QRectF, Colours], None]


def draw_picture(picture: Picture, painter: QPainter, area: QRectF) -> None:
    """On paper."""
    title = TextStyle(12, bold=True)
    title.draw(painter, area.left(), area.top(), title.elided(picture.title, area.width()))
    picture.paint(painter, area.adjusted(0, 20, 0, 0), LIGHT)


def fronts_picture(outcome: CrackGrowthResult, joint: CornerCrack, units: Units) -> Picture:
    """Until the crack is a few thicknesses long, beyond which a front says no more."""
    growth, t = outcome.growth, joint.thickness
    shown = max(2.5 * t, 1.2 * outcome.breakthrough[1]) if outcome.breakthrough else growth.lengths[-1]
    last = float(np.interp(shown, growth.lengths, growth.cycles))
    fronts = [growth.sizes[:, growth.cycles.searchsorted(n - 1e-9 * last)] for n in np.linspace(0, last, _FRONTS + 1)]
    every = f"A front every {count_text(last / _FRONTS)} {outcome.counted}, to" if last >= _FRONTS else "The front at"
    caption = f"{every} c = {units.length.fine_text(fronts[-1][0])}"
    right = 1.15 * max(fronts[-1][0], t)

    def paint(painter: QPainter, area: QRectF, theme: Colours) -> None:
        place = _placing(area.adjusted(2 * _CAPTION, _CAPTION, 0, -2 * _CAPTION), (0, right), (0, t))
        sheet = _polygon(place(np.array([[0, right], [t, 0]]))).boundingRect()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.named("muted"), 1))
        painter.setBrush(theme.named("window"))
        painter.drawRect(sheet)
        for c, a in fronts:
            y = np.sin(np.linspace(0, np.pi / 2, 50)) * min(a, t)
            straight = a > t and not joint.oblique
            painter.setPen(QPen(theme.named("al6061" if a > t else "accent"), 1.4))
            painter.drawPolyline(_polygon(place(np.array([c * np.sqrt(1 - (y / a) ** 2 * (not straight)), y]))))
        small = TextStyle(11, colour=theme.muted)
        small.draw(painter, sheet.left() - 4, sheet.center().y() - 7, "Hole", 1)
        small.draw(painter, sheet.right(), sheet.top() - _CAPTION, f"t = {units.length.fine_text(t)}", 1)
        for index, line in enumerate(small.wrapped(caption, area.width())):
            small.draw(painter, area.center().x(), sheet.bottom() + 4 + index * small.height, line, 0.5)
        painter.restore()

    return Picture("Crack fronts", paint)


def field_pictures(outcome: CrackGrowthResult, plate: RivetPlate, units: Units) -> list[Picture]:
    """The whole plate, and the crack from near. The load runs from left to right, as in the sketch."""
    assert outcome.field
    (length, field), load = outcome.field, outcome.problem.loads.highest
    hole, reach = plate.width - plate.edge_distance, 0.62 * (plate.diameter + length)
    middle, top = hole + length / 2, units.stress.text(_FULL_SCALE * load)
    crack = np.array([[0, 0], np.array([0, length]) + hole + plate.diameter / 2])
    paint = partial(_paint_field, field, crack, f"{top} or more")
    return [
        Picture(
            f"Von Mises stress, at a = {units.length.fine_text(length)}",
            partial(paint, (-plate.length / 2, plate.length / 2), (0, plate.width), False),
        ),
        Picture("The mesh at the crack", partial(paint, (-reach, reach), (middle - reach, middle + reach), True)),
    ]


def _paint_field(
    field: "StressField",
    crack: FloatArray,
    top: str,
    across: tuple[float, float],
    up: tuple[float, float],
    meshed: bool,
    painter: QPainter,
    area: QRectF,
    theme: Colours,
) -> None:
    room = area.adjusted(0, 0, 0, -2 * _CAPTION)
    place = _placing(room, across, up)
    corners = place(np.array([-field.points[1], field.points[0]]))[:, field.triangles]
    low, high = corners.min(axis=1), corners.max(axis=1)
    seen = (high[0] > room.left()) & (low[0] < room.right()) & (high[1] > room.top()) & (low[1] < room.bottom())
    steps = np.linspace(0, _FULL_SCALE, len(_SHADES))
    shades = np.array([np.interp(field.stress[seen], steps, own) for own in _SHADES.T]).T.astype(int).tolist()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(room)
    for triangle, shade in zip(corners[..., seen].transpose(2, 0, 1), shades, strict=True):
        painter.setBrush(colour := QColor(*shade))
        painter.setPen(QPen(colour.darker(165) if meshed else colour, 0.5 if meshed else 0.8))
        painter.drawPolygon(_polygon(triangle))
    painter.setPen(QPen(theme.named("panel"), 2, c=Qt.PenCapStyle.FlatCap))
    painter.drawPolyline(_polygon(place(crack)))
    painter.restore()
    bar, small = QRectF(area.left() + 6, room.bottom() + 6, area.width() - 12, 9), TextStyle(11, colour=theme.muted)
    scale = QLinearGradient(bar.topLeft(), bar.topRight())
    scale.setStops([(step / _FULL_SCALE, QColor(*shade)) for step, shade in zip(steps, _SHADES.tolist(), strict=True)])
    painter.fillRect(bar, scale)
    small.draw(painter, bar.left(), bar.bottom() + 2, "0")
    small.draw(painter, bar.right(), bar.bottom() + 2, top, 1)


def _placing(area: QRectF, across: tuple[float, float], up: tuple[float, float]) -> Callable[[FloatArray], FloatArray]:
    """From points to pixels, at one scale, with this window in the middle of the area."""
    scale = max(min(area.width() / (across[1] - across[0]), area.height() / (up[1] - up[0])), 1e-9)
    x, y = area.center().x(), area.center().y()
    return lambda points: np.array([x + scale * (points[0] - sum(across) / 2), y - scale * (points[1] - sum(up) / 2)])


def _polygon(points: FloatArray) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in zip(*points.tolist(), strict=True)])
