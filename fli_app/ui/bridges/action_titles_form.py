"""The form that gives a bridge type its own words for the actions."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.records.actions import DEFAULT_TITLES, ActionCode
from fli_app.services.editing.bridge_types import action_titles_from
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label

_PURPOSE = (
    "These are FLI's defaults, not any army's doctrine. Give your own words for an action, or leave it empty to keep "
    "the default. The words change what is shown, and never when an action applies."
)


class ActionTitlesForm(Form):
    """Rewords the actions, the most severe first. It only hands the result to `keep`: the type's form stores it."""

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        action_titles: tuple[tuple[str, str], ...],
        *,
        keep: Callable[[tuple[tuple[str, str], ...]], None],
    ) -> None:
        super().__init__(state, parent, "Wording of the actions", verb="OK")
        self._keep = keep
        own_titles = dict(action_titles)
        self.rows.addRow(Label(_PURPOSE, muted=True, wrap=True))
        self.fields: dict[ActionCode, QLineEdit] = {}
        for code in reversed(ActionCode):
            self.fields[code] = QLineEdit(own_titles.get(code, ""), placeholderText="the default")
            self.rows.addRow(DEFAULT_TITLES[code], self.fields[code])
        self.resize(680, self.sizeHint().height())
        self.fields[ActionCode.STOP].setFocus()

    def save(self) -> None:
        self._keep(action_titles_from({code: field.text() for code, field in self.fields.items()}))
