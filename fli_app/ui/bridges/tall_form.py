"""A form with so many fields that they must scroll on a small screen."""

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QWidget

from fli_app.common.errors import FliError
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.form import Form

_LARGEST_SHARE_OF_SCREEN = 0.95
_LEAST_HEIGHT = 120  # pixels


class _FieldArea(QScrollArea):
    """Asks for room to show all the rows, and scrolls up and down if it gets less."""

    def __init__(self, rows: QFormLayout) -> None:
        super().__init__()
        self._rows = rows
        content = QWidget()
        content.setLayout(rows)
        rows.setContentsMargins(0, 0, 4, 0)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setAccessibleName("Fields")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def sizeHint(self) -> QSize:
        return self._rows.sizeHint() + QSize(self.verticalScrollBar().sizeHint().width(), 0)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._rows.minimumSize().width() + self.verticalScrollBar().sizeHint().width(), _LEAST_HEIGHT)


class TallForm(Form):
    """A form whose `rows` scroll if the screen is too low for them. The refusal and the buttons stay in view."""

    def __init__(self, state: SharedState, parent: QWidget, title: str) -> None:
        super().__init__(state, parent, title)
        self.body.removeItem(self.rows)
        self.rows.setParent(None)
        self.field_area = _FieldArea(self.rows)
        self.body.addWidget(self.field_area, stretch=1)

    def open(self) -> None:
        self.grow_to_fit()
        super().open()

    def grow_to_fit(self) -> None:
        """Make the form tall enough for all its rows, as far as the screen allows."""
        self.field_area.updateGeometry()
        tallest = int(self.screen().availableSize().height() * _LARGEST_SHARE_OF_SCREEN)
        around_body = self.frame.sizeHint().height() - self.body.sizeHint().height()
        wanted = max(self.field_area.sizeHint().height() + around_body, self.frame.minimumHeightForWidth(self.width()))
        self.resize(self.width(), max(self.height(), min(wanted, tallest)))

    def refuse(self, error: FliError) -> None:
        super().refuse(error)
        if isinstance(error, FieldError):
            self.reveal(error.field)

    def reveal(self, widget: QWidget) -> None:
        """Scroll to one of the rows' widgets, once they have been laid out again."""
        if self.field_area.isAncestorOf(widget):
            QTimer.singleShot(0, self, lambda: self.field_area.ensureWidgetVisible(widget))
