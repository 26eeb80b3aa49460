"""A pane of rows, whose plots, tables and pages share its room."""

from PySide6.QtWidgets import QSizePolicy

from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.rows import WrappingRows
from fli_app.ui.widgets.table import TableView

# The least size of a table or a text page, in pixels.
_DEFAULT_MINIMUM_WIDTH = 300
_MINIMUM_HEIGHT = 80


class Pane(WrappingRows):
    """A part of a tab that is laid out in wrapping rows, and has the state that the tabs share."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(margins=(6, 6, 2, 2))
        self.state = state

    def share_room(self) -> None:
        """Size the plots, tables and pages by the shares that they were given, not by what they hold.

        Call it once the pane is built.
        """
        for widget in (*self.findChildren(TableView), *self.findChildren(TextPage)):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            width = widget.minimumWidth() or _DEFAULT_MINIMUM_WIDTH
            height = max(widget.minimumHeight(), _MINIMUM_HEIGHT)
            widget.setMinimumSize(width, height)
        for plot in self.findChildren(Plot):
            plot.take_share()
