"""The form that releases a calibration: from the fits of both coupons, or from a lot trial."""

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.services.lab import releasing, verdicts
from fli_app.services.lab.releasing import Candidate, ReleaseDetails
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.text import Label

_EFFECT = (
    "Releasing a calibration changes no existing result, and a released calibration cannot be edited. New coupons use "
    "the Foster-Miller 1990 calibration unless the maintainer chooses another."
)


class ReleaseForm(Form):
    """Names a `draft` calibration and releases it. Beside the fields is what it rests on, with any cautions."""

    def __init__(self, state: SharedState, parent: QWidget, tests: list[StoredTest], draft: Candidate) -> None:
        super().__init__(state, parent, "Release a calibration", verb="Release")
        self._tests = tests
        self._draft = draft
        self._evidence = releasing.summary_of(draft, self.units)
        self._add_fields()
        self.signature = Signature(self, hint="optional")
        self.rows.addRow(Label(_EFFECT, muted=True, wrap=True))
        self.page = TextPage("Warnings and evidence for the calibration", margin=8)
        self.body.addWidget(self.page, stretch=2)
        self.resize(1140, 620)
        self.name.setFocus()
        self._show_summary()

    def _add_fields(self) -> None:
        """Add the fields of `ReleaseDetails`, with the draft's values. The lot is filled in if all tests share one."""
        calibration = self._draft.calibration
        lots = {log.lot for log in self._draft.logs}
        self.name = QLineEdit()
        self.lot = QLineEdit(lots.pop() if len(lots) == 1 else "")
        self.tip_to_tip = QuantityField(
            "The delivered crack length", self.units.length, calibration.standard_tip_to_tip
        )
        self.precrack = QuantityField("The pre-crack stress", self.units.stress, calibration.precrack_stress)
        self.scatter = QuantityField("The scatter", value=calibration.scatter)
        for label, field in (
            ("Calibration name", self.name),
            ("Coupon lot", self.lot),
            ("Delivered crack, tip to tip", self.tip_to_tip),
            ("Pre-crack stress range", self.precrack),
            ("Scatter of coupons, ln(rate)", self.scatter),
        ):
            self.rows.addRow(label, field)
            field.setMinimumWidth(150)
            field.textChanged.connect(self._show_summary)

    def save(self) -> None:
        details = self._typed_details()
        reason = self.signature.sign()
        releasing.release(self.state.workspace, self._tests, self._draft, details, reason=reason, units=self.units)

    def saved(self) -> None:
        self.state.reload()  # a bridge that carries this lot gets a warning
        self.state.status_message.emit("The calibration is released. Choose it when you install coupons of that lot.")

    def _typed_details(self) -> ReleaseDetails:
        return ReleaseDetails(
            name=self.name.text(),
            lot=self.lot.text(),
            standard_tip_to_tip=self.tip_to_tip.value(),
            precrack_stress=self.precrack.value(),
            scatter=self.scatter.value(),
        )

    def _show_summary(self) -> None:
        self.problem.hide()
        try:
            verdict = releasing.verdict(self._draft, self._typed_details(), self.units)
        except FliError as error:
            verdict = verdicts.refused("This calibration cannot be released", str(error))
        self.page.show_blocks([*verdict, *self._evidence])
