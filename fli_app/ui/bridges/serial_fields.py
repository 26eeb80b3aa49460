"""The fields for the serial numbers of a pair's two coupons."""

from collections.abc import Callable
from functools import cached_property

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.records.bridges import Pair
from fli_app.records.pair_histories import serials_of
from fli_app.services.fleet.repeated_serials import SerialsInUse
from fli_app.ui.bridges.tall_form import TallForm
from fli_app.ui.job import TypingPause
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.text import Label

_LEAST_FIELD_WIDTH = 66  # pixels


class SerialFields(QWidget):
    """Two fields side by side, and a `notice` that shows while another pair of the lot has one of their numbers.

    `lot_and_calibration` gives the lot and the id of the calibration that the form has at present.
    """

    def __init__(self, form: TallForm, pair: Pair, lot_and_calibration: Callable[[], tuple[str, str]]) -> None:
        super().__init__()
        self._form = form
        self._pair = pair
        self._lot_and_calibration = lot_and_calibration
        self._pause = TypingPause(self, self._check)
        self.al2024 = QLineEdit(pair.al2024_serial, placeholderText="optional")
        self.al6061 = QLineEdit(pair.al6061_serial, placeholderText="optional")
        self.notice = Label(wrap=True, alert=True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for alloy, field in (("2024-T3", self.al2024), ("6061-T6", self.al6061)):
            field.setAccessibleName(f"The serial number of the {alloy} coupon")
            field.setMinimumWidth(_LEAST_FIELD_WIDTH)
            field.textChanged.connect(self.check_soon)
            layout.addWidget(Label(alloy, muted=True))
            layout.addWidget(field, stretch=1)

    def add_notice_row(self) -> None:
        """Add the notice as the form's next row."""
        self._form.rows.addRow(self.notice)
        self._form.rows.setRowVisible(self.notice, False)
        if serials_of(self._pair):
            self.check_soon()

    def check_soon(self) -> None:
        """Look for the serial numbers on other pairs, once the typing pauses."""
        self._pause.start()

    def require_notice_seen(self) -> None:
        """Refuse once if the form is saved before a notice could show, as it is by a scanner that sends Enter."""
        shown_before = self.notice.text()
        self._pause.stop()
        self._check()
        if self.notice.text() not in ("", shown_before):
            raise FieldError("Check the serial numbers. If they are right, save again.", self.al2024)

    @cached_property
    def _in_use(self) -> SerialsInUse:
        return SerialsInUse(self._form.state.workspace)

    def _check(self) -> None:
        lot, calibration_id = self._lot_and_calibration()
        pair = self._pair._replace(
            lot=lot,
            calibration_id=calibration_id,
            al2024_serial=self.al2024.text().strip(),
            al6061_serial=self.al6061.text().strip(),
        )
        try:
            notice = self._in_use.notice(pair) if serials_of(pair) else ""
        except FliError as error:
            notice = f"The serial numbers could not be checked. {error}"
        self.notice.setText(f"! {notice}" if notice else "")
        self._form.rows.setRowVisible(self.notice, bool(notice))
        self._form.grow_to_fit()
        if notice:
            self._form.reveal(self.notice)
