"""Light and dark colours, and the shapes that stand for an action or a status."""

from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QApplication

from fli_app.charts.action_looks import ACTION_LOOKS, STATUS_LOOKS
from fli_app.painting.colours import DARK, LIGHT, Colours
from fli_app.records.actions import ActionCode

THEMES = {"system": "As the &system", "light": "Li&ght", "dark": "&Dark"}  # each name with its text in the menu
_MIDDLE_LIGHTNESS = 128
_DISABLED_TEXT = "#868e96"
# The corners of each icon, on a square of 32 by 32. An icon that is not listed is a circle.
_ICON_CORNERS = {
    "arrow": [(5, 10), (27, 10), (16, 24)],
    "t1": [(16, 3), (30, 28), (2, 28)],
    "t": [(2, 4), (30, 4), (16, 29)],
    "d": [(16, 1), (31, 16), (16, 31), (1, 16)],
    "h": [(16, 1), (29, 8), (29, 24), (16, 31), (3, 24), (3, 8)],
    "s": [(4, 4), (28, 4), (28, 28), (4, 28)],
}


def colours() -> Colours:
    """Return the colours of the theme that is in use."""
    window_colour = QApplication.palette().color(QPalette.ColorRole.Window)
    return DARK if window_colour.lightness() < _MIDDLE_LIGHTNESS else LIGHT


def apply_theme(name: str) -> None:
    """Colour the whole program "light" or "dark". Any other name follows the system."""
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    is_dark = name == "dark" or (name != "light" and system_is_dark)
    palette = _palette_of(DARK if is_dark else LIGHT)
    QApplication.setPalette(palette)
    if is_dark:  # Fusion outlines a check box or a radio button in a darker shade, which would not show
        palette.setColor(QPalette.ColorRole.Base, QColor(DARK.line))
    for widget_class in ("QCheckBox", "QRadioButton"):
        QApplication.setPalette(palette, widget_class)  # type: ignore[arg-type]  # the stub says bytes


def _palette_of(theme: Colours) -> QPalette:
    roles = QPalette.ColorRole
    colour_of_role = {
        roles.WindowText: theme.text,
        roles.Text: theme.text,
        roles.ButtonText: theme.text,
        roles.ToolTipText: theme.text,
        roles.Base: theme.panel,
        roles.ToolTipBase: theme.panel,
        roles.HighlightedText: theme.panel,
        roles.AlternateBase: theme.window,
        roles.PlaceholderText: theme.muted,
        roles.Mid: theme.line,
        roles.Highlight: theme.accent,
        roles.Link: theme.accent,
        roles.Accent: theme.accent,
        roles.BrightText: theme.life_used,
    }
    palette = QPalette(QColor(theme.window), QColor(theme.window))
    for role, colour in colour_of_role.items():
        palette.setColor(role, QColor(colour))
    for role in (roles.WindowText, roles.Text, roles.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED_TEXT))
    return palette


def action_icon(code: ActionCode) -> QIcon:
    """Return the icon of a bridge's action, which differs from the others in both shape and colour."""
    look = ACTION_LOOKS[code]
    return _icon(look.symbol, getattr(colours(), look.colour))


def status_icon(status: str) -> QIcon:
    """Return the icon of a bridge's status. That of In service is grey, since green means that there is no action."""
    look = STATUS_LOOKS[status]
    return _icon(look.symbol, getattr(colours(), look.colour))


def arrow_icon() -> QIcon:
    """Return a small arrow that points down."""
    return _icon("arrow", colours().muted)


@cache
def _icon(shape: str, colour: str) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(2, 2)
        if shape == "ring":
            painter.setPen(QPen(QColor(colour), 3))
            painter.setBrush(Qt.BrushStyle.NoBrush)
        else:
            painter.setPen(QPen(QColor(colours().panel), 2))
            painter.setBrush(QColor(colour))
        if shape in _ICON_CORNERS:
            painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in _ICON_CORNERS[shape]]))
        else:
            painter.drawEllipse(QPointF(16, 16), 12, 12)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
