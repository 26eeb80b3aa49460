"""Lets a long column of fields scroll, so that its form fits a low screen."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFormLayout, QFrame, QScrollArea, QStyle, QWidget

from fli_app.ui.widgets.form import Form

_WIDTH_IN_LINES = 20  # the least width of the column, in heights of a line of text


class _FieldScroller(QScrollArea):
    """Scrolls to whichever of its fields gets the focus, such as one that a refusal points at."""

    def __init__(self, rows: QFormLayout) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        holder = QWidget()
        holder.setLayout(rows)
        self.setWidget(holder)
        bar_width = self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent)
        self.setMinimumWidth(_WIDTH_IN_LINES * self.fontMetrics().height() + bar_width)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._show_focused_field)

    def _show_focused_field(self, _before: QWidget | None, focused: QWidget | None) -> None:
        if focused and self.isAncestorOf(focused):
            self.ensureWidgetVisible(focused, 0, focused.height())


def let_fields_scroll(form: Form) -> None:
    """Move a form's `rows` into a scroll area. Call it before any row is added, which keeps the order of Tab."""
    form.body.removeItem(form.rows)
    form.rows.setParent(None)
    form.rows.setContentsMargins(0, 0, 4, 0)
    form.body.setSpacing(8)
    form.body.insertWidget(0, _FieldScroller(form.rows))
