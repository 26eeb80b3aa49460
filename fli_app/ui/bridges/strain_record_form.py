"""The form that works out a location's stress factor from a record of two strain gauges."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.common.text import printable
from fli_app.exchange.load_histories.gauge_pair import GaugeFile, gauge_choices
from fli_app.services.editing.measured_factors import MeasuredFactor, Moduli, example_record, measure_factor
from fli_app.solver.damage import COUPON_MODULUS, require_possible_modulus
from fli_app.ui.bridges.member_fields import MemberFields
from fli_app.ui.job import JobDialog
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.file_dialogs import TABLES_AND_RECORDS, ask_to_open
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.text import Label

_PROMPT = (
    "Record several crossings with one gauge beside the coupons and one at the location. Choose that file and its "
    "two channels, and then work out the factor."
)


class StrainRecordForm(Form):
    """Asks for a record and its two channels, and shows the factor with its checks.

    `exponent` is that of the location's S-N curve, and `member_modulus` that of the member which carries the coupons.
    The factor and the text of its source are handed to `keep`.
    """

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        *,
        exponent: float,
        member_modulus: float | None,
        keep: Callable[[float, str], None],
    ) -> None:
        super().__init__(state, parent, "Stress factor from a strain record", verb="Use this factor")
        self._exponent = exponent
        self._member_modulus = member_modulus or COUPON_MODULUS
        self._keep = keep
        self._path: Path | None = None
        self._listed_file: GaugeFile | None = None  # the file whose channels are on offer
        self._measured: MeasuredFactor | None = None

        self._add_file_fields()
        self._add_gauge_fields()
        self.work_out = button("Work out the factor", self._work_out)
        self.outcome = TextPage("The factor and its checks")
        self.rows.addRow("", self.work_out)
        self.frame.insertWidget(1, self.outcome, stretch=100)

        for choice in (self.at_coupons, self.at_location, self.member.material, self.decimal_comma):
            choice.currentIndexChanged.connect(self._forget_factor)
        for field in (self.member.modulus, self.sheet):
            field.textChanged.connect(self._forget_factor)
        self.decimal_comma.currentIndexChanged.connect(self._list_channels)
        self.sheet.editingFinished.connect(self._list_channels)
        self._forget_factor()
        self.resize(720, 520)
        self.choose_file.setFocus()

    def _add_file_fields(self) -> None:
        self.file_name = Label("None chosen", elide=True)
        self.choose_file = button("Choose…", self._ask_for_file)
        self.example = button("Simulated example", lambda: self._open(example_record()))
        file_row = QHBoxLayout()
        file_row.addWidget(self.file_name, stretch=1)
        file_row.addWidget(self.choose_file)
        file_row.addWidget(self.example)
        self.sheet = QLineEdit(placeholderText="only for a workbook with several")
        self.decimal_comma = ChoiceField([("As the numbers show", None), ("Point", False), ("Comma", True)])
        self.rows.addRow("Strain record", file_row)
        self.rows.addRow("Sheet", self.sheet)
        self.rows.addRow("Decimal mark", self.decimal_comma)

    def _add_gauge_fields(self) -> None:
        self.at_coupons = ChoiceField()
        self.at_location = ChoiceField()
        self.rows.addRow("Gauge at the coupons", self.at_coupons)
        self.rows.addRow("Gauge at the location", self.at_location)
        self.member = MemberFields(self, "The location is made of")
        self.member.display(self._member_modulus)

    def save(self) -> None:
        if self._measured is None:
            raise FliError("Work out the factor first.")
        self._keep(self._measured.factor, self._measured.source)

    def _ask_for_file(self) -> None:
        def chosen(path: Path) -> None:
            self.state.remember_folder(path)
            self._open(path)

        ask_to_open(self, "Choose a strain record", TABLES_AND_RECORDS, chosen, self.state.folder)

    def _open(self, path: Path) -> None:
        self._path = path
        self._listed_file = None
        self.file_name.setText(printable(path.name))
        self._list_channels()

    def _list_channels(self) -> None:
        """Offer the file's channels, unless they are on offer already."""
        if self._path is None:
            return
        file = GaugeFile(self._path, self.sheet.text().strip() or None, self.decimal_comma.value())
        if file == self._listed_file:
            return
        self._listed_file = file
        self._offer({})
        JobDialog(self, self.windowTitle(), lambda _progress: gauge_choices(file), self._offer, self.refuse)

    def _offer(self, choices: dict[str, str]) -> None:
        """Offer these channels with none chosen. A guess that swapped the two would turn the factor upside down."""
        for field in (self.at_coupons, self.at_location):
            field.offer([("Choose a channel", ""), *choices.items()] if choices else [])
        self._forget_factor()

    def _forget_factor(self) -> None:
        """Take the factor away, since it no longer follows from what the form shows."""
        self._measured = None
        self.problem.hide()
        self.outcome.show_lines(notes=[_PROMPT])
        self.save_button.setEnabled(False)
        self.work_out.setEnabled(bool(self.at_coupons.value() and self.at_location.value()))

    def _work_out(self) -> None:
        self._forget_factor()
        try:
            moduli = Moduli(at_coupons=self._member_modulus, at_location=self.member.value() or COUPON_MODULUS)
            for modulus in moduli:
                require_possible_modulus(modulus)
        except FliError as error:
            self.refuse(error)
            return
        file = self._listed_file
        assert file is not None  # its channels have been chosen
        at_coupons = self.at_coupons.value()
        at_location = self.at_location.value()

        def work(progress: Progress) -> MeasuredFactor:
            return measure_factor(
                file,
                at_coupons=at_coupons,
                at_location=at_location,
                exponent=self._exponent,
                moduli=moduli,
                progress=progress,
            )

        JobDialog(self, self.windowTitle(), work, self._show_factor, self.refuse)

    def _show_factor(self, measured: MeasuredFactor) -> None:
        self._measured = measured
        comparison = measured.comparison
        lines = [
            f"Stress factor: {measured.factor:g}. It is the ratio of the damage-equivalent ranges, under the "
            f"location's S-N exponent of {self._exponent:g}.",
            f"Ratio of the largest ranges: {comparison.largest_range_ratio:.4g}. "
            f"Correlation: {comparison.correlation:.3f}.",
            f"Cycles counted: {comparison.at_coupons.cycles:,g} at the coupons, "
            f"and {comparison.at_location.cycles:,g} at the location.",
        ]
        self.outcome.show_lines(lines, warnings=[warning.message for warning in measured.warnings])
        self.save_button.setEnabled(True)
