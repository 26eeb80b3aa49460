"""The form that records or corrects a reading. The usual one takes only: length, Tab, length, Enter."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Entry, Logbook, Reading
from fli_app.records.pair_histories import pair_histories_of, pairs_installed_on
from fli_app.services.editing import changes, photos
from fli_app.services.editing.preview import reading_of_same_day
from fli_app.services.presentation import wording
from fli_app.solver.calibration import usual_accuracy
from fli_app.ui.bridges.preview_panel import PreviewPanel
from fli_app.ui.bridges.traffic_form import HeaviestVehicleField
from fli_app.ui.photos.field import PhotoField
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, CountField, DateField, QuantityField, make_check_box
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import ask_to_confirm


class LengthFields:
    """The tip-to-tip lengths of both cracks as rows of a form, each with a box for a broken coupon.

    `prefix` goes before the material where a message names one of the fields.
    """

    def __init__(self, form: Form, reading: Reading, prefix: str = "") -> None:
        self.al2024 = QuantityField(f"{prefix}2024-T3", form.units.length, reading.al2024)
        self.al6061 = QuantityField(f"{prefix}6061-T6", form.units.length, reading.al6061)
        self._al2024_broken = make_check_box("Broken", reading.al2024_broken)
        self._al6061_broken = make_check_box("Broken", reading.al6061_broken)
        self.broken = [self._al2024_broken, self._al6061_broken]
        _add_crack_row(form, "2024-T3", self.al2024, self._al2024_broken)
        _add_crack_row(form, "6061-T6", self.al6061, self._al6061_broken)
        QWidget.setTabOrder(self.al2024, self.al6061)

    @property
    def is_empty(self) -> bool:
        has_length = self.al2024.text().strip() or self.al6061.text().strip()
        has_broken_coupon = any(box.isChecked() for box in self.broken)
        return not (has_length or has_broken_coupon)

    def treat_enter_as_tab(self) -> bool:
        """Move from the first length to the second if that is still blank. Returns whether it moved.

        Enter between the two lengths is a slip for Tab far more often than a reading of one coupon.
        """
        second_is_blank = not (self.al6061.text() or self._al6061_broken.isChecked())
        if self.al2024.hasFocus() and second_is_blank:
            self.al6061.setFocus()
            return True
        return False

    def applied_to(self, reading: Reading) -> Reading:
        """A copy of the reading with the lengths and the broken coupons of these fields."""
        return reading._replace(
            al2024=self.al2024.optional(),
            al6061=self.al6061.optional(),
            al2024_broken=self._al2024_broken.isChecked(),
            al6061_broken=self._al6061_broken.isChecked(),
        )


def _add_crack_row(form: Form, material: str, tip_to_tip: QuantityField, broken: QCheckBox) -> None:
    broken.setAccessibleName(f"{material} is broken")
    row = QHBoxLayout()
    row.addWidget(tip_to_tip, stretch=1)
    row.addWidget(broken)
    form.rows.addRow(f"{material} crack", row)


def second_reading_question(logbook: Logbook, earlier: Reading, units: Units) -> str:
    """Word the question to ask before saving a reading for a day that has this one already."""
    al2024, al6061 = wording.length_texts(earlier, units.length.text)
    name = logbook.bridge.name
    return (
        f"{name} already has a reading of {wording.when_text(earlier, BRIDGE)}: 2024-T3 {al2024}, "
        f"6061-T6 {al6061}.\n\nIs this one of {name} too? If it is of another bridge or another day, cancel."
    )


class ReadingForm(Form):
    """Corrects a reading or, given none, records a new one. A panel shows what saving would give."""

    def __init__(self, state: SharedState, parent: QWidget, logbook: Logbook, reading: Reading | None = None) -> None:
        title = "Correct a reading" if reading else "Record a reading"
        super().__init__(state, parent, f"{title} – {logbook.bridge.name}")
        self._logbook = logbook
        self._pair_histories = pair_histories_of(logbook)
        self._in_field = logbook.bridge.kind == BRIDGE
        self._initial = reading or self._blank_reading()

        self.lengths = LengthFields(self, self._initial)
        self._add_date_and_loading_fields(self._initial)
        # A crossing that is stored is an entry of its own, and is corrected as one.
        self.heaviest = None if reading else HeaviestVehicleField(self, logbook)
        self._add_inspection_fields(self._initial)
        self.signature = Signature(self, reason_needed=True) if reading else None
        self.photo_field = None if reading else PhotoField(self)  # a stored reading has its own dialog for photos
        if self.photo_field:
            self.rows.addRow("Photos", self.photo_field)

        self._offer_pairs(self._initial.pair_id)
        self.day.textChanged.connect(lambda: self._offer_pairs(self.pair.value()))
        self.preview = PreviewPanel(self, logbook, self._initial.id, self._drafts)
        self._put_broken_boxes_last()
        self.lengths.al2024.setFocus()

    def _blank_reading(self) -> Reading:
        """A reading for today, with the accuracy of the latest one and, in the lab, its applied stress.

        A first reading in the field starts from the field accuracy, whatever instrument measured the new coupons.
        """
        accuracy = usual_accuracy(lab=not self._in_field)
        applied_stress = None
        last_readings = [history.readings[-1] for history in self._pair_histories if history.readings]
        if last_readings:
            latest = last_readings[-1]
            accuracy = latest.accuracy
            if not self._in_field:
                applied_stress = latest.applied_stress
        return Reading(
            pair_id="",
            taken_on=date.today(),
            al2024=None,
            al6061=None,
            accuracy=accuracy,
            applied_stress=applied_stress,
            inspector=self.state.person,
        )

    def _add_date_and_loading_fields(self, reading: Reading) -> None:
        self.day = DateField(reading.taken_on)
        self.pair = ChoiceField()
        count_hint = "optional; total on these coupons" if self._in_field else ""
        self.cycles = CountField("The count", reading.cycles, hint=count_hint)
        self.applied_stress = QuantityField(
            "The applied stress", self.units.stress, reading.applied_stress, hint="since the last reading"
        )
        self.rows.addRow("Date", self.day)
        self.rows.addRow("Coupons read", self.pair)
        self.rows.addRow("Counted crossings" if self._in_field else "Applied cycles", self.cycles)
        self.rows.addRow("Applied stress", self.applied_stress)
        self.rows.setRowVisible(self.applied_stress, not self._in_field or reading.applied_stress is not None)

    def _add_inspection_fields(self, reading: Reading) -> None:
        self.accuracy = QuantityField("The accuracy", self.units.length, reading.accuracy)
        self.lot = QLineEdit(reading.lot)
        self.inspector = QLineEdit(reading.inspector)
        self.notes = QLineEdit(reading.notes)
        self.rows.addRow("Measuring accuracy ±", self.accuracy)
        self.rows.addRow("Coupon lot", self.lot)
        self.rows.setRowVisible(self.lot, bool(reading.lot))  # only a file gives a reading a lot
        self.rows.addRow("Inspector", self.inspector)
        self.rows.addRow("Notes", self.notes)

    def _put_broken_boxes_last(self) -> None:
        """Move the boxes, which are seldom ticked, to the end of the Tab order. The date then follows the lengths."""
        last_field = self.signature.who if self.signature else self.notes
        photo_parts = self.photo_field.focus_chain if self.photo_field else []
        for earlier, later in pairwise([last_field, *photo_parts, *self.lengths.broken]):
            QWidget.setTabOrder(earlier, later)

    def accept(self) -> None:
        if self.lengths.treat_enter_as_tab():
            return
        question = self._second_reading_question()
        if question:
            ask_to_confirm(self, question, "Save a second reading", super().accept)
        else:
            super().accept()

    def _second_reading_question(self) -> str:
        """Word the question to ask if the bridge has been read on that day already, or else nothing."""
        if self._initial.id:
            return ""
        try:
            earlier = reading_of_same_day(self._logbook, self._typed_reading(), self.units)
        except FliError:
            return ""  # saving refuses the reading, and says why
        return second_reading_question(self._logbook, earlier, self.units) if earlier else ""

    def save(self) -> None:
        workspace = self.state.workspace
        bridge_id = self._logbook.bridge.id
        reading = self._typed_reading()
        traffic = self._typed_traffic(reading)
        if self.signature:  # a correction, whose only entry is the reading
            changes.save_entry(workspace, bridge_id, reading, reason=self.signature.sign(), units=self.units)
        else:
            self.state.sign_as(self.inspector.text().strip())
            new_photos = self.photo_field.photos if self.photo_field else []
            photos.record_reading(workspace, bridge_id, reading, new_photos, traffic, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._logbook.bridge.id)
        self.state.status_message.emit("The reading is saved.")

    def _drafts(self) -> list[Entry]:
        """The entries to preview: none while the lengths are blank."""
        return [] if self.lengths.is_empty else self._typed_entries()

    def _typed_entries(self) -> list[Entry]:
        """The reading, and then the crossing of the heaviest vehicle if one is typed."""
        reading = self._typed_reading()
        return [reading, *self._typed_traffic(reading)]

    def _typed_traffic(self, reading: Reading) -> Sequence[Entry]:
        return self.heaviest.entries(reading.taken_on) if self.heaviest else []

    def _typed_reading(self) -> Reading:
        return self.lengths.applied_to(self._initial)._replace(
            pair_id=self.pair.value(),
            taken_on=self.day.value() if self._in_field else self.day.optional(),
            cycles=self.cycles.optional(),
            applied_stress=self.applied_stress.optional(),
            accuracy=self.accuracy.value(),
            lot=self.lot.text().strip(),
            inspector=self.inspector.text().strip(),
            notes=self.notes.text().strip(),
        )

    def _offer_pairs(self, current_pair_id: str) -> None:
        """Offer a choice of pair on a day when the coupons were replaced, since the reading can be of either."""
        try:
            day = self.day.optional()
        except FliError:
            day = None
        # A stored reading whose date is corrected is placed afresh, so it gets no choice.
        date_is_corrected = bool(self._initial.id) and day != self._initial.taken_on
        candidates = [] if date_is_corrected else pairs_installed_on(self._pair_histories, day)
        is_replacement_day = len(candidates) == 2
        options = [("Let FLI tell from the lengths", "")]
        if is_replacement_day:
            old, new = candidates
            options += [("The old coupons", old.pair.id), ("The new coupons", new.pair.id)]
        self.pair.offer(options, current_pair_id)
        self.rows.setRowVisible(self.pair, is_replacement_day)
