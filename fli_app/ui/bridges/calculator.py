"""The calculator: stress, cycles and life from four crack lengths, with nothing stored."""

from itertools import pairwise

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.records.shipped import standard_type
from fli_app.services.calculator import Calculation, calculate
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.services.presentation import wording
from fli_app.solver.calibration import FIELD_ACCURACY
from fli_app.solver.damage import LifeModel
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label

_MATERIALS = ("2024-T3", "6061-T6")


class Calculator(Form):
    """Infers the loading from the growth of both cracks, since installation or between two readings.

    `starts` and `ends` hold a tip-to-tip length for each coupon, 2024-T3 first. The answer follows the typing.
    """

    def __init__(self, state: SharedState, parent: QWidget) -> None:
        super().__init__(state, parent, "Calculator", verb=None)
        self._types_by_id = {bridge_type.id: bridge_type for bridge_type in state.workspace.bridge_types()}
        self.between = ChoiceField([("Since installation", False), ("Between two readings", True)])
        self.rows.addRow("Growth", self.between)
        self._add_length_fields()
        self._add_basis_fields()
        self._add_answer()

        for field in (*self.starts, *self.ends, self.accuracy):
            field.textChanged.connect(self._show_answer)
        self.bridge_type.currentIndexChanged.connect(self._show_answer)
        self.calibration.currentIndexChanged.connect(self._reset_starts)
        self.between.currentIndexChanged.connect(self._reset_starts)
        self.resize(560, 380)
        self._reset_starts()

    def _add_length_fields(self) -> None:
        unit = self.units.length
        self.starts = [QuantityField(f"The {material} start length", unit, hint="start") for material in _MATERIALS]
        self.ends = [QuantityField(f"The {material} end length", unit, hint="end") for material in _MATERIALS]
        for material, start, end in zip(_MATERIALS, self.starts, self.ends, strict=True):
            row = QHBoxLayout()
            row.addWidget(start)
            row.addWidget(Label("to"))
            row.addWidget(end)
            self.rows.addRow(f"{material}, tip to tip", row)

    def _add_basis_fields(self) -> None:
        types = [(bridge_type.name, bridge_type.id) for bridge_type in self._types_by_id.values()]
        calibrations = [(stored.label, stored.calibration) for stored in all_calibrations(self.state.workspace)]
        self.accuracy = QuantityField("The accuracy", self.units.length, FIELD_ACCURACY)
        self.bridge_type = ChoiceField(types, standard_type().id)
        self.calibration = ChoiceField(calibrations)
        self.rows.addRow("Measuring accuracy ±", self.accuracy)
        self.rows.addRow("Bridge type", self.bridge_type)
        self.rows.addRow("Calibration", self.calibration)
        self.rows.setRowVisible(self.calibration, self.calibration.count() > 1)

    def _add_answer(self) -> None:
        self.answer = Label(wrap=True, scale=1.1)
        self.warnings = Label(wrap=True, alert=True)
        self._notes = Label(wrap=True, muted=True)
        for label in (self.answer, self.warnings, self._notes):
            self.rows.addRow(label)

    def _reset_starts(self) -> None:
        """Empty the start lengths, or set them as the coupons are delivered, and move to the first length to type."""
        if self.between.value():
            start_tip_to_tip = None
            typing_order = [self.starts[0], self.ends[0], self.starts[1], self.ends[1]]
            first_to_type = self.starts[0]
        else:
            start_tip_to_tip = self.calibration.value().standard_tip_to_tip
            typing_order = [*self.starts, *self.ends]
            first_to_type = self.ends[0]
        for field in self.starts:
            field.set_value(start_tip_to_tip)
        for earlier, later in pairwise((self.between, *typing_order, self.accuracy)):
            QWidget.setTabOrder(earlier, later)
        first_to_type.setFocus()
        self._show_answer()

    def _show_answer(self) -> None:
        model = self._types_by_id[self.bridge_type.value()].model
        answer = "Type all four lengths."
        warnings = ""
        if all(field.text().strip() for field in (*self.starts, *self.ends)):
            try:
                result = self._calculate(model)
            except FliError as error:
                answer = "No answer."
                warnings = str(error)
            else:
                answer = self._answer_text(result)
                warnings = "\n".join(f"! {warning.message}" for warning in result.solution.warnings)
        self.answer.setText(answer)
        self.warnings.setText(warnings)

        notes = " ".join(note.message for note in wording.model_notes(model))
        if self.between.value():
            notes += " Never add up the life of several intervals: errors of measurement make the sum too low."
        self._notes.setText(notes)
        self.grow_to_fit()

    def _calculate(self, model: LifeModel) -> Calculation:
        return calculate(
            start=(self.starts[0].value(), self.starts[1].value()),
            end=(self.ends[0].value(), self.ends[1].value()),
            accuracy=self.accuracy.value(),
            model=model,
            units=self.units,
            calibration=self.calibration.value(),
        )

    def _answer_text(self, result: Calculation) -> str:
        life_title = "Life used in this interval" if self.between.value() else "Life used"
        return (
            f"Stress range: {wording.stress_with_band(result.stress_range, self.units)}\n"
            f"Cycles: {wording.count_with_band(result.cycles)}\n"
            f"{life_title}: {wording.band_text(result.life)}"
        )
