"""Installing, replacing or correcting a pair of coupons."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.units import plural
from fli_app.records.bridges import BRIDGE, Entry, Logbook, Pair, Reading
from fli_app.records.pair_histories import pair_histories_of, pairs_installed_on, standard_pair
from fli_app.services.editing import changes
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.services.editing.preview import preview
from fli_app.solver.calibration import FIELD_ACCURACY, usual_accuracy
from fli_app.ui.bridges.preview_panel import PreviewPanel
from fli_app.ui.bridges.reading_form import LengthFields
from fli_app.ui.bridges.traffic_form import HeaviestVehicleField
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, DateField, FieldError, QuantityField, tick
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label


class PairFields:
    """What is known of two coupons when they go on."""

    def __init__(self, form: Form, pair: Pair) -> None:
        self._pair, units = pair, form.units
        self.day = DateField(pair.installed_on)
        self.al2024 = QuantityField("The starting 2024-T3 length", units.length, pair.al2024)
        self.al6061 = QuantityField("The starting 6061-T6 length", units.length, pair.al6061)
        self.accuracy = QuantityField("The accuracy", units.length, pair.accuracy)
        self.precrack = QuantityField("The pre-crack stress", units.stress, pair.precrack_stress)
        self.lot = QLineEdit(pair.lot, placeholderText="optional")
        every = all_calibrations(form.state.workspace)
        offered = [(held.label, held) for held in every if not held.withdrawn or held.id == pair.calibration_id]
        self.calibration = ChoiceField(offered, next(held for held in every if held.id == pair.calibration_id))
        self.calibration.currentIndexChanged.connect(self._take_delivered)
        self.named: dict[str, QWidget] = {
            "Installed on": self.day,
            "Calibration": self.calibration,
            "2024-T3 at the start": self.al2024,
            "6061-T6 at the start": self.al6061,
            "Accuracy ±": self.accuracy,
            "Pre-cracked at": self.precrack,
            "Coupon lot": self.lot,
        }
        for name, field in self.named.items():
            form.rows.addRow(name, field)
        form.rows.setRowVisible(self.calibration, len(offered) > 1)

    def value(self) -> Pair:
        day = self.day.optional()
        return self._pair._replace(
            calibration_id=self.calibration.value().id,
            installed_on=day,
            al2024=self.al2024.value(),
            al6061=self.al6061.value(),
            accuracy=self.accuracy.value(),
            precrack_stress=self.precrack.value(),
            lot=self.lot.text().strip(),
            assumed=self._pair.assumed and day is None,
        )

    def _take_delivered(self) -> None:
        """A new pair is as its lot is delivered, but for what has been typed."""
        held = self.calibration.value()
        if not self._pair.revision:
            length, stress = held.calibration.standard_tip_to_tip, held.calibration.precrack_stress
            for field, value in ((self.al2024, length), (self.al6061, length), (self.precrack, stress)):
                if not field.isModified():
                    field.set_value(value)
            if not self.lot.isModified():
                self.lot.setText(held.lot)


class PairForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, book: Logbook, pair: Pair | None = None) -> None:
        self._book, self._mounts = book, pair_histories_of(book)
        replacing = pair is None and bool(self._mounts)
        verb = "Correct the" if pair else "Replace" if replacing else "Install"
        super().__init__(state, parent, f"{verb} coupons – {book.bridge.name}")
        accuracy = usual_accuracy(lab=book.bridge.kind != BRIDGE)
        base = pair or standard_pair(book.bridge.id, date.today())._replace(accuracy=accuracy, inspector=state.person)
        self.last: LengthFields | None = None
        self.heaviest: HeaviestVehicleField | None = None
        if replacing:
            self.rows.addRow(Label("The old pair, as it comes off", scale=1))
            self.rows.addRow(Label("Left empty, its latest service is unknown.", muted=True))
            self.last = LengthFields(self, Reading("", None, None, None), "The old ")
            self.heaviest = HeaviestVehicleField(self, book)
            self.rows.addRow(Label("The new pair", scale=1))
        self.fields = PairFields(self, base)
        self.inspector, self.notes = QLineEdit(base.inspector), QLineEdit(base.notes)
        self.rows.addRow("Inspector", self.inspector)
        self.rows.addRow("Notes", self.notes)
        self.signature = Signature(self, reason_needed=True) if pair else None
        self.move_readings = tick("Move them: the date is right", False)
        self.rows.addRow("Other readings", self.move_readings)
        self.rows.setRowVisible(self.move_readings, False)
        self.preview = PreviewPanel(self, book, base.id, self._drafts)
        (self.last.al2024 if self.last else self.fields.day).setFocus()

    def accept(self) -> None:
        if not (self.last and self.last.move_on()):
            super().accept()

    def save(self) -> None:
        drafts = self._drafts()
        moved = preview(self._book, drafts, self.units).moved
        if moved and not self.move_readings.isChecked():
            self.rows.setRowVisible(self.move_readings, True)
            message = (
                f"With this date, {plural(moved, 'reading')} would move to another pair. Check it, or tick the box."
            )
            raise FieldError(message, self.fields.day)
        if self.signature:
            changes.save_entry(self.state.workspace, self._book.bridge.id, drafts[0], self.signature.sign(), self.units)
        else:
            self.state.sign_as(self.inspector.text())
            changes.record_entries(self.state.workspace, self._book.bridge.id, drafts, self.units)

    def _drafts(self) -> list[Entry]:
        pair = self.fields.value()._replace(inspector=self.inspector.text().strip(), notes=self.notes.text().strip())
        traffic = self.heaviest.entries(pair.installed_on) if self.heaviest else []
        if not self.last or self.last.empty:
            return [pair, *traffic]
        old = pairs_installed_on(self._mounts, pair.installed_on)[-1]
        accuracy = old.readings[-1].accuracy if old.readings else FIELD_ACCURACY
        blank = Reading(old.pair.id, pair.installed_on, None, None, accuracy=accuracy, inspector=pair.inspector)
        return [pair, self.last.into(blank), *traffic]

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._book.bridge.id)
        self.state.said.emit("The coupons are saved.")
