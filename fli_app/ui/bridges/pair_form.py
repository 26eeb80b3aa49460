"""The form that installs, replaces or corrects a pair of coupons."""

from datetime import date

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.formatting import plural
from fli_app.records.bridges import BRIDGE, Entry, Logbook, Pair, Reading
from fli_app.records.pair_histories import pair_histories_of, pairs_installed_on, standard_pair
from fli_app.services.editing import changes
from fli_app.services.editing.calibrations import StoredCalibration, all_calibrations
from fli_app.services.editing.preview import preview
from fli_app.solver.calibration import FIELD_ACCURACY, usual_accuracy
from fli_app.ui.bridges.preview_panel import PreviewPanel
from fli_app.ui.bridges.reading_form import LengthFields
from fli_app.ui.bridges.serial_fields import SerialFields
from fli_app.ui.bridges.tall_form import TallForm
from fli_app.ui.bridges.traffic_form import HeaviestVehicleField
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, DateField, FieldError, QuantityField, make_check_box
from fli_app.ui.widgets.form import Signature
from fli_app.ui.widgets.text import Label


class PairFields:
    """The fields for what is known of two coupons when they are installed, as rows of a form."""

    def __init__(self, form: TallForm, pair: Pair) -> None:
        self._pair = pair
        units = form.units
        self.day = DateField(pair.installed_on)
        self.al2024 = QuantityField("The starting 2024-T3 length", units.length, pair.al2024)
        self.al6061 = QuantityField("The starting 6061-T6 length", units.length, pair.al6061)
        self.accuracy = QuantityField("The accuracy", units.length, pair.accuracy)
        self.precrack = QuantityField("The pre-crack stress", units.stress, pair.precrack_stress)
        self.lot = QLineEdit(pair.lot, placeholderText="optional")
        self.calibration = _calibration_choice(all_calibrations(form.state.workspace), pair.calibration_id)
        self.calibration.currentIndexChanged.connect(self._fill_in_as_delivered)
        self.serials = SerialFields(form, pair, self._lot_and_calibration)
        self.lot.textChanged.connect(self.serials.check_soon)
        self.calibration.currentIndexChanged.connect(self.serials.check_soon)
        self.by_label: dict[str, QWidget] = {
            "Installed on": self.day,
            "Calibration": self.calibration,
            "2024-T3 starting crack": self.al2024,
            "6061-T6 starting crack": self.al6061,
            "Measuring accuracy ±": self.accuracy,
            "Starting cracks made at": self.precrack,
            "Coupon lot": self.lot,
            "Serial numbers": self.serials,
        }
        for label, field in self.by_label.items():
            form.rows.addRow(label, field)
        self.serials.add_notice_row()
        form.rows.setRowVisible(self.calibration, self.calibration.count() > 1)

    def value(self) -> Pair:
        """The pair as it is typed. One that was only assumed stops being so once it has a date."""
        day = self.day.optional()
        return self._pair._replace(
            calibration_id=self.calibration.value().id,
            installed_on=day,
            al2024=self.al2024.value(),
            al6061=self.al6061.value(),
            accuracy=self.accuracy.value(),
            precrack_stress=self.precrack.value(),
            lot=self.lot.text().strip(),
            al2024_serial=self.serials.al2024.text().strip(),
            al6061_serial=self.serials.al6061.text().strip(),
            assumed=self._pair.assumed and day is None,
        )

    def _lot_and_calibration(self) -> tuple[str, str]:
        return self.lot.text(), self.calibration.value().id

    def _fill_in_as_delivered(self) -> None:
        """Give a new pair the values with which the chosen calibration's lot is delivered, except where typed."""
        is_stored = bool(self._pair.revision)
        if is_stored:
            return
        chosen: StoredCalibration = self.calibration.value()
        for field in (self.al2024, self.al6061):
            if not field.isModified():
                field.set_value(chosen.calibration.standard_tip_to_tip)
        if not self.precrack.isModified():
            self.precrack.set_value(chosen.calibration.precrack_stress)
        if not self.lot.isModified():
            self.lot.setText(chosen.lot)


def _calibration_choice(calibrations: list[StoredCalibration], current_id: str) -> ChoiceField:
    """A choice of calibration. A withdrawn one is offered only if it is the current one."""
    current = next(stored for stored in calibrations if stored.id == current_id)
    offered = [stored for stored in calibrations if not stored.withdrawn or stored.id == current_id]
    return ChoiceField([(stored.label, stored) for stored in offered], current)


class PairForm(TallForm):
    """Corrects a pair or, given none, installs a new one.

    Where the new pair replaces another, the form also takes the old pair's last reading.
    """

    def __init__(self, state: SharedState, parent: QWidget, logbook: Logbook, pair: Pair | None = None) -> None:
        self._logbook = logbook
        self._pair_histories = pair_histories_of(logbook)
        is_replacement = pair is None and bool(self._pair_histories)
        if pair:
            title = "Correct the coupons"
        elif is_replacement:
            title = "Replace coupons"
        else:
            title = "Install coupons"
        super().__init__(state, parent, f"{title} – {logbook.bridge.name}")
        initial = pair or self._new_pair()

        self.old_lengths: LengthFields | None = None
        self.heaviest: HeaviestVehicleField | None = None
        if is_replacement:
            self._add_old_pair_fields()
        date_row = self.rows.rowCount()
        self.fields = PairFields(self, initial)
        self.inspector = QLineEdit(initial.inspector)
        self.notes = QLineEdit(initial.notes)
        self.rows.addRow("Inspector", self.inspector)
        self.rows.addRow("Notes", self.notes)
        self.signature = Signature(self, reason_needed=True) if pair else None
        self.move_readings = make_check_box("The date is right: move them to other coupons", False)
        self.rows.insertRow(date_row + 1, "Other readings", self.move_readings)
        self.rows.setRowVisible(self.move_readings, False)
        self.preview = PreviewPanel(self, logbook, initial.id, self._drafts)

        first_field = self.old_lengths.al2024 if self.old_lengths else self.fields.day
        first_field.setFocus()

    def _new_pair(self) -> Pair:
        bridge = self._logbook.bridge
        accuracy = usual_accuracy(lab=bridge.kind != BRIDGE)
        return standard_pair(bridge.id, date.today())._replace(accuracy=accuracy, inspector=self.state.person)

    def _add_old_pair_fields(self) -> None:
        self.rows.addRow(Label("Last reading of the old coupons", scale=1))
        self.rows.addRow(Label("Without it, their latest use is not counted.", muted=True))
        blank = Reading(pair_id="", taken_on=None, al2024=None, al6061=None)
        self.old_lengths = LengthFields(self, blank, prefix="The old ")
        self.heaviest = HeaviestVehicleField(self, self._logbook)
        self.rows.addRow(Label("The new coupons", scale=1))

    def accept(self) -> None:
        if self.old_lengths and self.old_lengths.treat_enter_as_tab():
            return
        super().accept()

    def save(self) -> None:
        drafts = self._drafts()
        self._require_consent_to_move_readings(drafts)
        self.fields.serials.require_notice_seen()
        workspace = self.state.workspace
        bridge_id = self._logbook.bridge.id
        if self.signature:  # a correction, whose only draft is the pair
            changes.save_entry(workspace, bridge_id, drafts[0], reason=self.signature.sign(), units=self.units)
        else:
            self.state.sign_as(self.inspector.text())
            changes.record_entries(workspace, bridge_id, drafts, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._logbook.bridge.id)
        self.state.status_message.emit("The coupons are saved.")

    def _require_consent_to_move_readings(self, drafts: list[Entry]) -> None:
        """Refuse a date that puts stored readings on another pair, until the box for that is ticked."""
        moved_count = preview(self._logbook, drafts, self.units).moved_reading_count
        if moved_count and not self.move_readings.isChecked():
            self.rows.setRowVisible(self.move_readings, True)
            readings = plural(moved_count, "reading")
            message = f"With this date, {readings} would move to another pair of coupons. Check it, or tick the box."
            raise FieldError(message, self.fields.day)

    def _drafts(self) -> list[Entry]:
        """The entries to save: the pair and, if they are typed, the old pair's last reading and a heavy crossing."""
        pair = self.fields.value()._replace(inspector=self.inspector.text().strip(), notes=self.notes.text().strip())
        traffic = self.heaviest.entries(pair.installed_on) if self.heaviest else []
        if not self.old_lengths or self.old_lengths.is_empty:
            return [pair, *traffic]
        old_history = pairs_installed_on(self._pair_histories, pair.installed_on)[-1]
        blank = Reading(
            pair_id=old_history.pair.id,
            taken_on=pair.installed_on,
            al2024=None,
            al6061=None,
            accuracy=old_history.readings[-1].accuracy if old_history.readings else FIELD_ACCURACY,
            inspector=pair.inspector,
        )
        return [pair, self.old_lengths.applied_to(blank), *traffic]
