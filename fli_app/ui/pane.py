"""A pane of rows, whose plots, tables and pages share its room."""

from PySide6.QtWidgets import QSizePolicy

from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.rows import WrappingRows
from fli_app.ui.widgets.table import TableView


class Pane(WrappingRows):
    def __init__(self, state: SharedState) -> None:
        super().__init__((6, 6, 2, 2))
        self.state = state

    def share_room(self) -> None:
        """Once it is built: plots, tables and pages then take the shares that they were given."""
        for widget in (*self.findChildren(TableView), *self.findChildren(TextPage)):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            widget.setMinimumSize(widget.minimumWidth() or 300, max(widget.minimumHeight(), 80))
        for plot in self.findChildren(Plot):
            plot.take_share()
