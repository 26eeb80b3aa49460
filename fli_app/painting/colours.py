"""The colours of the window and its charts. Paper takes the light ones."""

from dataclasses import dataclass

from PySide6.QtGui import QColor


@dataclass(frozen=True)
class Colours:
    """The last five are named for the values of a status."""

    window: str
    panel: str
    text: str
    muted: str
    line: str
    accent: str
    al2024: str
    al6061: str
    teal: str
    violet: str
    no_data: str
    in_service: str
    watch: str
    review: str
    life_used: str

    def named(self, name: str) -> QColor:
        return QColor(getattr(self, name))


LIGHT = Colours(
    *("#f1f3f5", "#ffffff", "#16191d", "#545c66", "#c9ced4", "#1a5fb4", "#1a5fb4", "#b85400", "#0b7a75", "#7c3aad"),
    *("#6b737c", "#1b7837", "#8f6200", "#c2410c", "#b91c1c"),
)
DARK = Colours(
    *("#24272b", "#17191c", "#e9ecef", "#a5adb6", "#4a5058", "#6cb0f5", "#6cb0f5", "#f5a35c", "#4fd1c5", "#c79bf2"),
    *("#9aa2ab", "#5cc97b", "#eac54f", "#fb923c", "#ff7b72"),
)
