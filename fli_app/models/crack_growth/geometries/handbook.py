"""Drawings of what a case's dimensions mean. They are not to scale."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QPainter

from fli_app.exchange.cases.reading import CaseData
from fli_app.painting.colours import Colours
from fli_app.painting.pencil import Pencil

SKETCH_SIZE = QSize(300, 126)


def has_sketch(key: str, table: CaseData) -> bool:
    """`key` is that of a table of a case, or `kind` for the case itself."""
    return _name(key, table) in _DRAWINGS


def _name(key: str, table: CaseData) -> str:
    return f"{key}.{table.get('type', table.get('kind'))}"


def draw_sketch(painter: QPainter, area: QRectF, key: str, table: CaseData, theme: Colours) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(area.center() - QRectF(QPointF(), SKETCH_SIZE).center())
    font = painter.font()
    font.setPixelSize(12)
    painter.setFont(font)
    _DRAWINGS[_name(key, table)](Pencil(painter, theme), table)
    painter.restore()


def _pulled_plate(pencil: Pencil) -> None:
    pencil.part(50, 15, 200, 96)
    for x in range(70, 240, 40):
        pencil.arrow(QLineF(x, 15, x, 2))
        pencil.arrow(QLineF(x, 111, x, 124))
    pencil.text(246, 6, "σ")
    pencil.measure(QLineF(50, 36, 250, 36), "W", -1)


def _centre_crack(pencil: Pencil, _: CaseData) -> None:
    _pulled_plate(pencil)
    pencil.crack(105, 195, 63)
    pencil.take("muted", 0.6).drawLine(QLineF(150, 52, 150, 84))
    pencil.measure(QLineF(150, 76, 195, 76), "a")


def _edge_crack(pencil: Pencil, _: CaseData) -> None:
    _pulled_plate(pencil)
    pencil.crack(50, 115, 63)
    pencil.measure(QLineF(50, 76, 115, 76), "a")


def _hole(pencil: Pencil, geometry: CaseData) -> None:
    _pulled_plate(pencil)
    pencil.crack(98 if geometry.get("two_cracks") else 150, 202, 70)
    pencil.hole(150, 70, 22)
    pencil.measure(QLineF(128, 70, 172, 70), "D", -1)
    pencil.measure(QLineF(172, 82, 202, 82), "a")


def _compact(pencil: Pencil, _: CaseData) -> None:
    pencil.part(80, 4, 150, 118)
    pencil.take("muted", fill="window").drawRect(QRectF(80, 60, 50, 6))
    pencil.crack(130, 170, 63)
    for y, to in ((36, 9), (90, 117)):
        pencil.hole(110, y, 9)
        pencil.arrow(QLineF(110, y, 110, to))
    pencil.text(97, 15, "P")
    pencil.measure(QLineF(110, 52, 230, 52), "W", -1)
    pencil.measure(QLineF(110, 74, 170, 74), "a")


def _surface_crack(pencil: Pencil, _: CaseData) -> None:
    pencil.part(30, 26, 230, 52)
    pencil.crack_face(QRectF(90, 48, 110, 60), 0, 180)
    pencil.measure(QLineF(30, 18, 260, 18), "W", -1)
    pencil.measure(QLineF(270, 26, 270, 78), "t")
    pencil.measure(QLineF(145, 48, 145, 78), "a")
    pencil.measure(QLineF(145, 87, 200, 87), "c")
    pencil.text(150, 115, "The cross-section through the crack", "muted")


def _table(pencil: Pencil, _: CaseData) -> None:
    pencil.arrow(QLineF(70, 106, 250, 106))
    pencil.arrow(QLineF(70, 106, 70, 8))
    pencil.text(246, 116, "a")
    pencil.text(42, 16, "K or β")
    points = [QPointF(*point) for point in ((90, 84), (120, 64), (155, 56), (195, 44), (225, 20))]
    pencil.take("accent", 1.6, "accent").drawPolyline(points)
    for point in points:
        pencil.painter.drawEllipse(point, 2.5, 2.5)


def _corner_crack(pencil: Pencil, geometry: CaseData) -> None:
    for left in (20, 180):
        pencil.part(left, 28, 100, 52)
    pencil.crack_face(QRectF(135, 46, 90, 68), 0, 90)
    if geometry.get("two_cracks"):
        pencil.crack_face(QRectF(75, 46, 90, 68), 90, 90)
    pencil.measure(QLineF(20, 20, 280, 20), "W", -1)
    pencil.measure(QLineF(120, 88, 180, 88), "D")
    pencil.measure(QLineF(180, 88, 225, 88), "c")
    pencil.measure(QLineF(172, 46, 172, 80), "a", -1)
    pencil.measure(QLineF(268, 28, 268, 80), "t", -1)
    pencil.text(150, 117, "The cross-section through the hole", "muted")


def _lap_joint(pencil: Pencil, _: CaseData) -> None:
    pencil.part(22, 46, 186, 12)
    pencil.part(92, 58, 186, 12)
    for x in (108, 150, 192):
        pencil.take("muted", fill="line").drawRect(QRectF(x - 4, 42, 8, 32))
    pencil.arrow(QLineF(22, 52, 2, 52))
    pencil.arrow(QLineF(278, 64, 298, 64))
    pencil.text(12, 38, "σ")
    pencil.take("life_used", 3).drawLine(QLineF(102, 50, 102, 58))
    pencil.measure(QLineF(22, 32, 108, 32), "L", -1)
    pencil.measure(QLineF(108, 32, 150, 32), "l", -1)
    pencil.text(150, 94, "From the side. The crack is in the outer row,", "muted")
    pencil.text(150, 110, "of length c along it and depth a", "muted")


def _rivet_plate(pencil: Pencil, geometry: CaseData) -> None:
    pencil.part(40, 22, 230, 82)
    if geometry.get("held"):
        pencil.take("muted", 4).drawLine(QLineF(40, 106, 270, 106))
    for y in (34, 63, 92):
        pencil.arrow(QLineF(40, y, 24, y))
    pencil.text(13, 62, "σ")
    pencil.take("life_used", 2.6).drawLine(QLineF(155, 60, 155, 34))
    for number, x in enumerate((100, 155, 210), 1):
        pencil.hole(x, 64, 10)
        pencil.text(x, 64, str(number))
    pencil.measure(QLineF(40, 16, 270, 16), "L", -1)
    pencil.measure(QLineF(280, 22, 280, 104), "W")
    pencil.measure(QLineF(232, 22, 232, 64), "e")
    pencil.measure(QLineF(164, 34, 164, 54), "a")
    pencil.measure(QLineF(100, 82, 155, 82), "p")


def _stiffened_panel(pencil: Pencil, geometry: CaseData) -> None:
    pencil.part(30, 15, 240, 96)
    centre = geometry.get("centre", "between")
    places = (45, 115, 185, 255) if centre == "between" else (80, 150, 220)
    pencil.crack(124, 176, 63)
    for x in places:
        pencil.arrow(QLineF(x, 15, x, 2))
        pencil.arrow(QLineF(x, 111, x, 124))
        for top, height in ((15, 45), (66, 45)) if (centre, x) == ("on-broken", 150) else ((15, 96),):
            pencil.take("muted", fill="line").drawRect(QRectF(x - 5, top, 10, height))
        for y in (27, 45, 81, 99) * bool(geometry.get("rivet_pitch")):
            pencil.take("text", fill="text").drawEllipse(QPointF(x, y), 1.2, 1.2)
    pencil.text(280, 6, "σ")
    pencil.measure(QLineF(places[0], 36, places[1], 36), "b", -1)
    pencil.measure(QLineF(150, 74, 176, 74), "a")


def _welds(pencil: Pencil, table: CaseData) -> None:
    pencil.take("muted", 0.8).drawLine(QLineF(10, 78, 290, 78))
    welds = (60, 150, 240) if table.get("on_weld") else (105, 195)
    steps = [point for x in welds for point in ((x - 9, 90), (x - 9, 30), (x + 9, 30), (x + 9, 90))]
    pencil.take("accent", 1.6).drawPolyline([QPointF(*point) for point in ((15, 90), *steps, (285, 90))])
    pencil.crack(125, 175, 78)
    pencil.measure(QLineF(welds[0], 22, welds[1], 22), "pitch", -1)
    pencil.text(150, 112, "Stress along the load, across the panel", "muted")


def _row_of_holes(pencil: Pencil, _: CaseData) -> None:
    pencil.part(20, 15, 260, 96)
    for x, (left, right) in zip(range(50, 280, 50), ((0, 5), (9, 13), (3, 0), (0, 0), (12, 6)), strict=True):
        pencil.arrow(QLineF(x, 15, x, 2))
        pencil.arrow(QLineF(x, 111, x, 124))
        pencil.crack(x - 8 - left, x + 8 + right, 63)
        pencil.hole(x, 63, 10)
    pencil.text(266, 6, "σ")
    pencil.measure(QLineF(190, 82, 210, 82), "D")


_DRAWINGS: dict[str, Callable[[Pencil, CaseData], None]] = {
    "geometry.centre-crack": _centre_crack,
    "geometry.edge-crack": _edge_crack,
    "geometry.hole": _hole,
    "geometry.compact-tension": _compact,
    "geometry.surface-crack": _surface_crack,
    "geometry.corner-crack": _corner_crack,
    "geometry.lap-joint": _lap_joint,
    "geometry.rivet-plate": _rivet_plate,
    "geometry.stiffened-panel": _stiffened_panel,
    "geometry.table": _table,
    "residual_stress.welds": _welds,
    "kind.multiple-site": _row_of_holes,
}
