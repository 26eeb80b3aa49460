"""The framed surface of a card or a plot, and saving one as a picture."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QVBoxLayout, QWidget

from fli_app.common.errors import FliError


class Panel(QFrame):
    """A framed surface whose contents go in the layout `column`. `margins` are left, top, right and bottom."""

    def __init__(self, margins: tuple[int, int, int, int]) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.column = QVBoxLayout(self)
        self.column.setSpacing(0)
        self.column.setContentsMargins(*margins)


def save_picture(widget: QWidget, path: Path, without: Sequence[QWidget] = ()) -> None:
    """Save a picture of a widget as a PNG file, leaving out the controls in `without`."""
    hidden = [control for control in without if control.isVisible()]
    for control in hidden:
        control.hide()
    picture = widget.grab()
    for control in hidden:
        control.show()
    if not picture.save(str(path), "PNG"):
        raise FliError(f"{path} cannot be written. Check its folder.")
