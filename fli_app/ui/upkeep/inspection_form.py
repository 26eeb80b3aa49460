"""The form that records or corrects an inspection."""

from collections.abc import Callable, Iterable
from datetime import date

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import date_text
from fli_app.records.bridges import Logbook
from fli_app.records.upkeep import Finding, Inspection
from fli_app.services.assessment.findings import FoundCrack, found_cracks
from fli_app.services.assessment.upkeep_names import FINDING_NAMES
from fli_app.services.editing import upkeep
from fli_app.ui.photos.field import PhotoField
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, DateField, QuantityField
from fli_app.ui.widgets.form import Form, Signature
from fli_app.ui.widgets.text import Label

_USUAL_METHODS = ("Visual", "Dye penetrant", "Eddy current", "Ultrasonic", "Magnetic particle", "Radiography")
_CONSEQUENCES: dict[str, str] = {
    Finding.CRACK: (
        "Measure all that you can see of the crack, from one end to the other. At a hole, measure from its edge. "
        "A new crack, or one that has grown, puts the bridge out of use until an engineer has assessed it."
    ),
    Finding.LOOSE_COUPON: (
        "With a loose coupon, the bridge may have used more of its life than shown. Replace both coupons, and tell "
        "the fleet engineer."
    ),
    Finding.OTHER_DAMAGE: "Describe the damage in the notes, and tell the fleet engineer.",
}


def blank_inspection(state: SharedState, logbook: Logbook, finding: str = "") -> Inspection:
    return Inspection(logbook.bridge.id, date.today(), "", _USUAL_METHODS[0], finding, inspector=state.person)


def next_measurement(state: SharedState, logbook: Logbook, crack: FoundCrack) -> Inspection:
    """Begin the inspection that measures a known crack again."""
    blank = blank_inspection(state, logbook, Finding.CRACK)
    return blank._replace(place=crack.latest.place, method=crack.latest.method, follows=crack.id)


class InspectionForm(Form):
    """Corrects an inspection that is stored, or records one that is only begun. `then` is given the stored one."""

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        logbook: Logbook,
        inspection: Inspection,
        then: Callable[[Inspection], object] | None = None,
    ) -> None:
        is_correction = bool(inspection.revision)
        title = "Correct an inspection" if is_correction else "Record an inspection"
        super().__init__(state, parent, f"{title} – {logbook.bridge.name}")
        self._inspection = inspection
        self._then = then
        self._cracks = {crack.id: crack for crack in found_cracks(logbook) if crack.id != inspection.id}

        places = [location.name for location in logbook.model.all_locations]
        places += [earlier.place for earlier in logbook.inspections]
        findings = [(name, finding) for finding, name in FINDING_NAMES.items()]
        self.day = DateField(inspection.inspected_on)
        self.finding = ChoiceField([("Choose…", ""), *findings], inspection.finding)
        self.crack = ChoiceField([("A new crack", ""), *self._crack_options()], inspection.follows)
        self.length = QuantityField("The crack's length", self.units.length, inspection.crack_length)
        self.place = _text_with_suggestions(inspection.place, places, hint="such as: left chord, third rivet")
        self.method = _text_with_suggestions(inspection.method, _USUAL_METHODS, hint="")
        self.inspector = QLineEdit(inspection.inspector)
        self.notes = QLineEdit(inspection.notes)
        self.consequence = Label(muted=True, wrap=True)
        self.rows.addRow("Date", self.day)
        self.rows.addRow("What was found", self.finding)
        self.rows.addRow("Which crack", self.crack)
        self.rows.addRow("Crack length", self.length)
        self.rows.addRow("Place on the bridge", self.place)
        self.rows.addRow("Method", self.method)
        self.rows.addRow("Inspector", self.inspector)
        self.rows.addRow("Notes", self.notes)
        self.photo_field = None if is_correction else PhotoField(self)  # a stored one has its own dialog for photos
        if self.photo_field:
            self.rows.addRow("Photos", self.photo_field)
        self.signature = Signature(self, reason_needed=True) if is_correction else None
        self.frame.insertWidget(1, self.consequence)

        self.finding.currentIndexChanged.connect(self._show_rows_of_finding)
        self.crack.currentIndexChanged.connect(self._take_place_of_crack)
        self.setMinimumWidth(600)
        self._show_rows_of_finding()
        first_field = self.length if inspection.finding == Finding.CRACK else self.finding
        first_field.setFocus()

    def save(self) -> None:
        is_crack = self.finding.value() == Finding.CRACK
        inspection = self._inspection._replace(
            inspected_on=self.day.value(),
            finding=str(self.finding.value()),
            follows=self.crack.value(),
            crack_length=self.length.optional() if is_crack else None,
            place=self.place.currentText(),
            method=self.method.currentText(),
            inspector=self.inspector.text(),
            notes=self.notes.text(),
        )
        if self.signature:
            reason = self.signature.sign()
        else:
            reason = ""
            self.state.sign_as(self.inspector.text())
        photos = self.photo_field.photos if self.photo_field else []
        self._inspection = upkeep.save_inspection(self.state.workspace, inspection, reason, self.units, photos)

    def refuse(self, error: FliError) -> None:
        self.consequence.hide()  # a low screen has no room for both
        super().refuse(error)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._inspection.bridge_id)
        self.state.status_message.emit("The inspection is saved.")
        if self._then:
            self._then(self._inspection)

    def _crack_options(self) -> list[tuple[str, str]]:
        options = []
        for crack in self._cracks.values():
            last_seen = f"{self.units.length.text(crack.length)} on {date_text(crack.latest.inspected_on)}"
            options.append((f"The one at {crack.latest.place} ({last_seen})", crack.id))
        return options

    def _show_rows_of_finding(self) -> None:
        finding = self.finding.value()
        self.rows.setRowVisible(self.crack, finding == Finding.CRACK and bool(self._cracks))
        self.rows.setRowVisible(self.length, finding == Finding.CRACK)
        self.consequence.setText(_CONSEQUENCES.get(finding, ""))
        self.frame.activate()
        self.grow_to_fit()

    def _take_place_of_crack(self) -> None:
        crack = self._cracks.get(self.crack.value())
        if crack:
            self.place.setEditText(crack.latest.place)


def _text_with_suggestions(text: str, suggestions: Iterable[str], hint: str) -> QComboBox:
    """Make a field for any text, with a list of usual ones."""
    field = ChoiceField([(suggestion, suggestion) for suggestion in dict.fromkeys(suggestions)])
    field.setEditable(True)
    field.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    field.setCompleter(None)  # type: ignore[arg-type]  # it would turn "Hinge" into "Hinge pin" unasked
    field.setEditText(text)
    line = field.lineEdit()
    assert line is not None
    line.setPlaceholderText(hint)
    return field
