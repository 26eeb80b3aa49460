"""The colours of the window and its charts. PDFs use the light theme."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

_BAND_ALPHA = 48  # of 255


def band_tint(colour: QColor) -> QColor:
    """Give the see-through fill of a curve's band, which is the same on the screen and on paper."""
    tint = QColor(colour)
    tint.setAlpha(_BAND_ALPHA)
    return tint


@dataclass(frozen=True)
class Colours:
    """The colours of one theme, each as "#rrggbb"."""

    window: str
    panel: str
    text: str
    muted: str
    line: str
    accent: str

    # For the curves of a chart.
    al2024: str
    al6061: str
    teal: str
    violet: str
    pink: str
    olive: str
    brown: str
    slate: str

    # Named for the values of a status, so that a status can look up its colour.
    no_data: str
    in_service: str
    watch: str
    review: str
    life_used: str

    def named(self, name: str) -> QColor:
        """The colour of the field with this name."""
        return QColor(getattr(self, name))


LIGHT = Colours(
    window="#f1f3f5",
    panel="#ffffff",
    text="#16191d",
    muted="#545c66",
    line="#c9ced4",
    accent="#1a5fb4",
    al2024="#1a5fb4",
    al6061="#ad4f00",
    teal="#0b7a75",
    violet="#7c3aad",
    pink="#c2257f",
    olive="#5f7300",
    brown="#6b4226",
    slate="#2f4858",
    no_data="#646c75",
    in_service="#1b7837",
    watch="#8f6200",
    review="#c2410c",
    life_used="#b91c1c",
)
DARK = Colours(
    window="#24272b",
    panel="#17191c",
    text="#e9ecef",
    muted="#a5adb6",
    line="#4a5058",
    accent="#6cb0f5",
    al2024="#6cb0f5",
    al6061="#f5a35c",
    teal="#4fd1c5",
    violet="#c79bf2",
    pink="#f78fc7",
    olive="#bfd45a",
    brown="#d2b48c",
    slate="#cfe3f0",
    no_data="#9aa2ab",
    in_service="#5cc97b",
    watch="#eac54f",
    review="#fb923c",
    life_used="#ff7b72",
)
