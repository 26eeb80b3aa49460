"""The toolbar. It stands in the row of the tabs, so that it takes no height from a small screen."""

from importlib.resources import files
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QHBoxLayout, QToolButton, QWidget

_ICON_SIZE = 16  # pixels at 100 %
_SCREEN_SCALES = (1, 1.25, 1.5, 1.75, 2, 3)  # an icon is drawn for each, so that it is sharp


class Tool(NamedTuple):
    """One button of the toolbar, which does what an entry of a menu does."""

    text: str
    icon_name: str  # of a file in resources/icons/lucide
    tip: str
    action: QAction


class Toolbar(QWidget):
    """A row of buttons, each with an icon and, where there is room, its text. `buttons` has them by that text."""

    def __init__(self, tools: list[Tool]) -> None:
        super().__init__()
        self.setAccessibleName("Toolbar")
        self.buttons = {tool.text: _ToolButton(tool) for tool in tools}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.setSpacing(2)
        for tool_button in self.buttons.values():
            layout.addWidget(tool_button)
        self.follow_theme()
        self._width_with_texts = layout.sizeHint().width()

    def follow_theme(self) -> None:
        for tool_button in self.buttons.values():
            tool_button.setIcon(_tinted_icon(tool_button.tool.icon_name))

    def fit_into(self, width: int) -> None:
        """Show the texts beside the icons if they fit into this width, and otherwise the icons alone."""
        styles = Qt.ToolButtonStyle
        style = styles.ToolButtonTextBesideIcon if width >= self._width_with_texts else styles.ToolButtonIconOnly
        for tool_button in self.buttons.values():
            tool_button.setToolButtonStyle(style)


class _ToolButton(QToolButton):
    def __init__(self, tool: Tool) -> None:
        super().__init__()
        self.tool = tool
        self.setText(tool.text)
        self.setAccessibleName(tool.text)
        self.setAccessibleDescription(tool.tip)
        key = tool.action.shortcut().toString()
        self.setToolTip(f"{tool.tip} ({key})" if key else tool.tip)
        self.setAutoRaise(True)
        self.setIconSize(QSize(_ICON_SIZE, _ICON_SIZE))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keyboard has the menus
        self.setEnabled(tool.action.isEnabled())
        tool.action.enabledChanged.connect(self.setEnabled)
        self.clicked.connect(tool.action.trigger)


def _tinted_icon(name: str) -> QIcon:
    """Draw an icon in the theme's accent colour, and in the colour of disabled text for a disabled button."""
    drawing = (files("fli_app.resources") / "icons" / "lucide" / f"{name}.svg").read_text(encoding="utf-8")
    palette = QApplication.palette()
    colour_of_mode: dict[QIcon.Mode, QColor] = {
        QIcon.Mode.Normal: palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Link),
        QIcon.Mode.Disabled: palette.color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.ButtonText),
    }
    icon = QIcon()
    for mode, colour in colour_of_mode.items():
        renderer = QSvgRenderer(QByteArray(drawing.replace("currentColor", colour.name()).encode()))
        for scale in _SCREEN_SCALES:
            side = round(_ICON_SIZE * scale)
            pixmap = QPixmap(side, side)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            pixmap.setDevicePixelRatio(scale)
            icon.addPixmap(pixmap, mode)
    return icon
