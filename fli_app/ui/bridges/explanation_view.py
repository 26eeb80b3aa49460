"""The dialog behind "How was this worked out?"."""

from PySide6.QtWidgets import QWidget

from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation.explanation import explain
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.page import TextPage


class ExplanationView(Form):
    """Shows the steps from a bridge's records to its figures. It has nothing to save."""

    def __init__(self, state: SharedState, parent: QWidget, detail: BridgeDetail) -> None:
        super().__init__(state, parent, f"How was this worked out? – {detail.logbook.bridge.name}", verb=None)
        self.page = TextPage("Explanation", margin=12)
        self.page.show_blocks(explain(detail, self.units))
        self.rows.addRow(self.page)
        self.resize(860, 620)
