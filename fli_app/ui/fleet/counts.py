"""The row that counts the bridges of each action."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from fli_app.records.actions import ActionCode
from fli_app.services.assessment.reasons import label_of
from fli_app.services.fleet.overview import FleetRow
from fli_app.services.fleet.tallies import bridges_by_action
from fli_app.ui.theme import action_icon


class ActionCounts(QWidget):
    """Shows each action's shape, word and number of bridges, as a button that narrows the fleet to that action."""

    chosen = Signal(object)  # with an `ActionCode`, or None for every action

    def __init__(self) -> None:
        super().__init__()
        self.buttons: dict[ActionCode, QToolButton] = {}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for code in reversed(ActionCode):
            count_button = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            count_button.setCheckable(True)
            count_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keyboard has the filter of actions
            count_button.setToolTip("Click to list only the bridges with this action. Click again to list all.")
            count_button.clicked.connect(partial(self._announce, code))
            layout.addWidget(count_button)
            self.buttons[code] = count_button

    def display(self, rows: list[FleetRow], chosen: ActionCode | None) -> None:
        """Count these rows. An action that none of them has is left out, unless it is the chosen one."""
        for code, count in bridges_by_action(rows).items():
            count_button = self.buttons[code]
            count_button.setIcon(action_icon(code))
            count_button.setText(f"{label_of(code)}: {count:,}")
            count_button.setAccessibleName(f"Bridges with the action {label_of(code)}: {count:,}")
            count_button.setChecked(code == chosen)
            count_button.setVisible(count > 0 or code == chosen)

    def _announce(self, code: ActionCode, _checked: bool = False) -> None:
        self.chosen.emit(code if self.buttons[code].isChecked() else None)
