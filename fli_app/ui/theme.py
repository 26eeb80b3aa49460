"""Light and dark colours, and the shapes that stand for a status."""

from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QApplication

from fli_app.painting.colours import DARK, LIGHT, Colours

THEMES = {"system": "As the &system", "light": "Li&ght", "dark": "&Dark"}
_SHAPES = {
    "arrow": [(5, 10), (27, 10), (16, 24)],
    "watch": [(16, 3), (30, 28), (2, 28)],
    "review": [(16, 1), (31, 16), (16, 31), (1, 16)],
    "life_used": [(4, 4), (28, 4), (28, 28), (4, 28)],
}


def colours() -> Colours:
    return DARK if QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT


def apply_theme(name: str) -> None:
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if name == "dark" or (name != "light" and system_is_dark) else LIGHT
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    for colour, roles in (
        (chosen.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (chosen.panel, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (chosen.window, (role.AlternateBase,)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.line, (role.Mid,)),
        (chosen.accent, (role.Highlight, role.Link, role.Accent)),
        (chosen.life_used, (role.BrightText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#868e96"))
    QApplication.setPalette(palette)
    if chosen is DARK:  # Fusion outlines a box in a darker shade, which would not show
        palette.setColor(role.Base, QColor(chosen.line))
    for kind in ("QCheckBox", "QRadioButton"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]  # the stub says bytes


def status_icon(status: str) -> QIcon:
    return _icon(str(status), getattr(colours(), status))


def arrow_icon() -> QIcon:
    return _icon("arrow", colours().muted)


@cache
def _icon(shape: str, colour: str) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(2, 2)
        painter.setPen(QPen(QColor(colour), 3) if shape == "no_data" else QPen(QColor(colours().panel), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush if shape == "no_data" else QColor(colour))
        if shape in _SHAPES:
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _SHAPES[shape]]))
        else:
            painter.drawEllipse(QPointF(16, 16), 12, 12)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
