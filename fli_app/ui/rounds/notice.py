"""The dialog that stops a round at a bridge which has a doubt, a warning or an action."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.presentation import wording
from fli_app.ui.rounds.model import action_lines
from fli_app.ui.theme import action_icon
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.text import Label

# Sizes in pixels.
_ICON_SIZE = 30
_WIDTH = 560
_TALLEST_TEXT = 280  # more than this scrolls


class OutcomeNotice(QDialog):
    """Says what a saved reading calls for.

    It has no default button, so that someone who types on without looking up cannot close it with Enter.
    """

    def __init__(
        self, parent: QWidget, assessment: Assessment, warnings: Sequence[str], open_bridge: Callable[[], object]
    ) -> None:
        super().__init__(parent)
        action = assessment.action
        assert action is not None  # a round has no lab assemblies
        name = assessment.bridge.name
        self.setWindowTitle(f"Reading saved – {name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        icon = QLabel()
        icon.setPixmap(action_icon(action.code).pixmap(_ICON_SIZE, _ICON_SIZE))
        self.heading = Label(f"{name}: {action.label}", wrap=True, scale=1.3)
        life = f"The reading is saved. Life consumed: {wording.life_with_band(assessment)}."
        self.outcome = Label("\n\n".join([life, *action_lines(assessment)]), wrap=True)
        self.warnings = Label("\n\n".join(warnings), wrap=True, alert=True)
        self.go_on = button("I have &read this", self.accept)
        self.open_bridge = button("Open the &bridge's page", self.reject)
        self.open_bridge.clicked.connect(lambda: open_bridge())

        heading_row = QHBoxLayout()
        heading_row.addWidget(icon)
        heading_row.addWidget(self.heading, stretch=1)
        texts = QWidget()
        text_column = QVBoxLayout(texts)
        text_column.setContentsMargins(0, 0, 0, 0)
        text_column.addWidget(self.outcome)
        text_column.addWidget(self.warnings)
        text_column.addStretch()
        scroller = scrolling(texts)
        text_width = _WIDTH - scroller.verticalScrollBar().sizeHint().width()
        scroller.setMinimumSize(_WIDTH, min(text_column.heightForWidth(text_width), _TALLEST_TEXT))
        button_row = QHBoxLayout()
        button_row.addWidget(Label("Press Space to go on.", muted=True), stretch=1)
        button_row.addWidget(self.open_bridge)
        button_row.addWidget(self.go_on)
        layout = QVBoxLayout(self)
        layout.addLayout(heading_row)
        layout.addWidget(scroller, stretch=1)
        layout.addLayout(button_row)
        self.open_bridge.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # so that a stray Tab cannot change what Space does
        self.go_on.setFocus()
