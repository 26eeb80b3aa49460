"""Releasing a calibration: from the fits of both coupons, or from a lot trial."""

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.services.lab import releasing
from fli_app.services.lab.releasing import Candidate, ReleaseDetails
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.text import Label


class ReleaseForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, tests: list[StoredTest], draft: Candidate) -> None:
        super().__init__(state, parent, "Release a calibration", "Release")
        self._tests, self._draft = tests, draft
        least, lots = draft.calibration, {log.lot for log in draft.logs}
        self.name, self.lot = QLineEdit(), QLineEdit(lots.pop() if len(lots) == 1 else "")
        self.length = QuantityField("The delivered crack length", self.units.length, least.standard_tip_to_tip)
        self.precrack = QuantityField("The pre-crack stress", self.units.stress, least.precrack_stress)
        self.scatter = QuantityField("The scatter", value=least.scatter)
        for label, field in (
            *(("Name", self.name), ("Coupon lot", self.lot), ("Delivered at 2a", self.length)),
            *(("Pre-cracked at", self.precrack), ("Scatter in ln(rate)", self.scatter)),
        ):
            self.rows.addRow(label, field)
            field.textChanged.connect(self._review)
        self.signature = Signature(self, "optional")
        note = (
            "New pairs can then choose it. It never changes, and no bridge's figure moves. The report's stays the "
            "default."
        )
        self.rows.addRow(Label(note, muted=True, wrap=True))
        self.page = TextPage("What the calibration rests on", 8)
        self.body.addWidget(self.page, 2)
        self.resize(1060, 520)
        self.name.setFocus()
        self._review()

    def save(self) -> None:
        issue, reason = self._issue(), self.signature.sign()
        releasing.release(self.state.workspace, self._tests, self._draft, issue, reason, self.units)

    def saved(self) -> None:
        self.state.lab_changed.emit()
        self.state.said.emit("The calibration is released. Choose it when you install coupons of that lot.")

    def _issue(self) -> ReleaseDetails:
        return ReleaseDetails(
            self.name.text(), self.lot.text(), self.length.value(), self.precrack.value(), self.scatter.value()
        )

    def _review(self) -> None:
        self.problem.hide()
        try:
            calibration = releasing.issued(self._draft, self._issue(), self.units)
            cautions = list(releasing.cautions_of(self._draft, calibration, self.lot.text(), self.units))
        except FliError as error:
            cautions = [f"It cannot be released so. {error}"]
        self.page.show_lines(releasing.summary_of(self._draft, self.units), cautions)
