"""A one-off inversion, since installation or between two readings."""

from itertools import pairwise

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.records.shipped import standard_type
from fli_app.services.calculator import calculate
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.services.presentation import wording
from fli_app.solver.calibration import FIELD_ACCURACY
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label


class Calculator(Form):
    def __init__(self, state: SharedState, parent: QWidget) -> None:
        super().__init__(state, parent, "Calculator", verb=None)
        self._types = {item.id: item for item in state.workspace.bridge_types()}
        self.between = ChoiceField([("Since installation", False), ("Between two readings", True)])
        self.rows.addRow("Growth", self.between)
        materials, length = ("2024-T3", "6061-T6"), self.units.length
        self.starts = [QuantityField(f"The {name} start length", length, hint="start") for name in materials]
        self.ends = [QuantityField(f"The {name} end length", length, hint="end") for name in materials]
        for name, start, end in zip(materials, self.starts, self.ends, strict=True):
            row = QHBoxLayout()
            for widget in (start, Label("to"), end):
                row.addWidget(widget)
            self.rows.addRow(f"{name}, tip to tip", row)
        self.accuracy = QuantityField("The accuracy", length, FIELD_ACCURACY)
        self.bridge_type = ChoiceField([(item.name, item.id) for item in self._types.values()], standard_type().id)
        self.rows.addRow("Accuracy ±", self.accuracy)
        self.rows.addRow("Bridge type", self.bridge_type)
        self.calibration = ChoiceField([(held.label, held.calibration) for held in all_calibrations(state.workspace)])
        self.rows.addRow("Calibration", self.calibration)
        self.rows.setRowVisible(self.calibration, self.calibration.count() > 1)
        self.calibration.currentIndexChanged.connect(self._switch)
        self.answer, self.doubts, self._note = (
            Label(wrap=True, scale=1.1),
            Label(wrap=True, alert=True),
            Label(wrap=True, muted=True),
        )
        for label in (self.answer, self.doubts, self._note):
            self.rows.addRow(label)
        for field in (*self.starts, *self.ends, self.accuracy):
            field.textChanged.connect(self._calculate)
        self.bridge_type.currentIndexChanged.connect(self._calculate)
        self.between.currentIndexChanged.connect(self._switch)
        self.resize(560, 380)
        self._switch()

    def _switch(self) -> None:
        for field in self.starts:
            field.set_value(None if self.between.value() else self.calibration.value().standard_tip_to_tip)
        (first_start, second_start), (first_end, second_end) = self.starts, self.ends
        order = (
            (first_start, first_end, second_start, second_end) if self.between.value() else (*self.starts, *self.ends)
        )
        for earlier, later in pairwise((self.between, *order, self.accuracy)):
            QWidget.setTabOrder(earlier, later)
        (self.starts if self.between.value() else self.ends)[0].setFocus()
        self._calculate()

    def _calculate(self) -> None:
        model = self._types[self.bridge_type.value()].model
        answer, doubts = "Type all four lengths.", ""
        if all(field.text().strip() for field in (*self.starts, *self.ends)):
            try:
                start, end = ((first.value(), second.value()) for first, second in (self.starts, self.ends))
                result = calculate(start, end, self.accuracy.value(), model, self.units, self.calibration.value())
            except FliError as error:
                answer, doubts = "No answer.", str(error)
            else:
                answer = (
                    f"Stress range: {wording.stress_with_band(result.stress_range, self.units)}\n"
                    f"Cycles: {wording.count_with_band(result.cycles)}\n"
                    f"Life used{' in this interval' * self.between.value()}: {wording.band_text(result.life)}"
                )
                doubts = "\n".join(f"! {warning.message}" for warning in result.solution.warnings)
        self.answer.setText(answer)
        self.doubts.setText(doubts)
        caution = " Never add up intervals: reading error makes their sum too low." * self.between.value()
        self._note.setText(" ".join(note.message for note in wording.model_notes(model)) + caution)
        self.make_room()
