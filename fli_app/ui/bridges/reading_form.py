"""Recording or correcting a reading: length, Tab, length, Enter."""

from datetime import date
from itertools import pairwise

from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.records.bridges import BRIDGE, Entry, Logbook, Reading
from fli_app.records.pair_histories import pair_histories_of, pairs_installed_on
from fli_app.services.editing import changes
from fli_app.solver.calibration import usual_accuracy
from fli_app.ui.bridges.preview_panel import PreviewPanel
from fli_app.ui.bridges.traffic_form import HeaviestVehicleField
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, CountField, DateField, QuantityField, tick
from fli_app.ui.widgets.form import Form, Signature


class LengthFields:
    """Both cracks, each with a box for a broken coupon."""

    def __init__(self, form: Form, reading: Reading, prefix: str = "") -> None:
        self.al2024 = QuantityField(f"{prefix}2024-T3", form.units.length, reading.al2024)
        self.al6061 = QuantityField(f"{prefix}6061-T6", form.units.length, reading.al6061)
        self.broken = [tick("Broken", gone) for gone in (reading.al2024_broken, reading.al6061_broken)]
        for name, field, box in zip(("2024-T3", "6061-T6"), (self.al2024, self.al6061), self.broken, strict=True):
            box.setAccessibleName(f"{name} is broken")
            row = QHBoxLayout()
            row.addWidget(field, 1)
            row.addWidget(box)
            form.rows.addRow(f"{name} crack", row)
        QWidget.setTabOrder(self.al2024, self.al6061)

    @property
    def empty(self) -> bool:
        return not (self.al2024.text().strip() or self.al6061.text().strip() or any(b.isChecked() for b in self.broken))

    def move_on(self) -> bool:
        """Enter between the two lengths is a slip for Tab far more often than a reading of one coupon."""
        if slip := self.al2024.hasFocus() and not (self.al6061.text() or self.broken[1].isChecked()):
            self.al6061.setFocus()
        return slip

    def into(self, reading: Reading) -> Reading:
        return reading._replace(
            al2024=self.al2024.optional(),
            al6061=self.al6061.optional(),
            al2024_broken=self.broken[0].isChecked(),
            al6061_broken=self.broken[1].isChecked(),
        )


class ReadingForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, book: Logbook, reading: Reading | None = None) -> None:
        super().__init__(state, parent, f"{'Correct' if reading else 'Record'} a reading – {book.bridge.name}")
        self._book, self._mounts, self._in_field = book, pair_histories_of(book), book.bridge.kind == BRIDGE
        self._base = base = reading or self._blank()
        self.lengths = LengthFields(self, base)
        self.day = DateField(base.taken_on)
        self.pair = ChoiceField()
        self.cycles = CountField("The count", base.cycles, "optional; since these coupons went on" * self._in_field)
        self.applied = QuantityField(
            "The applied stress", self.units.stress, base.applied_stress, "since the last reading"
        )
        self.accuracy = QuantityField("The accuracy", self.units.length, base.accuracy)
        self.inspector, self.notes = QLineEdit(base.inspector), QLineEdit(base.notes)
        for name, field in (
            ("Date", self.day),
            ("Coupon pair", self.pair),
            ("Counted crossings" if self._in_field else "Applied cycles", self.cycles),
            ("Applied stress", self.applied),
        ):
            self.rows.addRow(name, field)
        # A crossing that is stored is an entry of its own, and is corrected as one.
        self.heaviest = None if reading else HeaviestVehicleField(self, book)
        self.rows.addRow("Accuracy ±", self.accuracy)
        self.rows.addRow("Inspector", self.inspector)
        self.rows.addRow("Notes", self.notes)
        self.rows.setRowVisible(self.applied, not self._in_field or base.applied_stress is not None)
        self.signature = Signature(self, reason_needed=True) if reading else None

        self._offer_pairs(base.pair_id)
        self.day.textChanged.connect(lambda: self._offer_pairs(self.pair.value()))
        self.preview = PreviewPanel(self, book, base.id, lambda: [] if self.lengths.empty else self._entries())
        last = self.signature.who if self.signature else self.notes
        for earlier, later in pairwise([last, *self.lengths.broken]):  # seldom ticked, so the date follows the lengths
            QWidget.setTabOrder(earlier, later)
        self.lengths.al2024.setFocus()

    def accept(self) -> None:
        if not self.lengths.move_on():
            super().accept()

    def save(self) -> None:
        workspace, bridge_id, entries = self.state.workspace, self._book.bridge.id, self._entries()
        if self.signature:
            changes.save_entry(workspace, bridge_id, entries[0], self.signature.sign(), self.units)
        else:
            self.state.sign_as(self.inspector.text().strip())
            changes.record_entries(workspace, bridge_id, entries, self.units)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._book.bridge.id)
        self.state.said.emit("The reading is saved.")

    def _blank(self) -> Reading:
        """Field readings start from the field accuracy, whatever instrument measured the new coupons."""
        earlier = [reading for mount in self._mounts for reading in mount.readings[-1:]]
        usual = usual_accuracy(lab=not self._in_field)
        accuracy, applied = (earlier[-1].accuracy, earlier[-1].applied_stress) if earlier else (usual, None)
        applied = None if self._in_field else applied
        return Reading(
            "", date.today(), None, None, accuracy=accuracy, applied_stress=applied, inspector=self.state.person
        )

    def _entries(self) -> list[Entry]:
        reading = self._reading()
        return [reading, *self.heaviest.entries(reading.taken_on)] if self.heaviest else [reading]

    def _reading(self) -> Reading:
        return self.lengths.into(self._base)._replace(
            pair_id=self.pair.value(),
            taken_on=self.day.value() if self._in_field else self.day.optional(),
            cycles=self.cycles.optional(),
            applied_stress=self.applied.optional(),
            accuracy=self.accuracy.value(),
            inspector=self.inspector.text().strip(),
            notes=self.notes.text().strip(),
        )

    def _offer_pairs(self, current: str) -> None:
        """On the day that coupons were replaced, the reading can be of either pair."""
        try:
            day = self.day.optional()
        except FliError:
            day = None
        # A reading whose date is corrected is placed afresh.
        mounts = [] if self._base.id and day != self._base.taken_on else pairs_installed_on(self._mounts, day)
        options = [("As the lengths suggest", "")]
        if len(mounts) == 2:
            options += [("The old pair", mounts[0].pair.id), ("The new pair", mounts[1].pair.id)]
        self.pair.offer(options, current)
        self.rows.setRowVisible(self.pair, len(mounts) == 2)
