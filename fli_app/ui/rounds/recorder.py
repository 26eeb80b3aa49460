"""Previews and saves the row of a round, by the services and the rules of the reading form."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError, ReplacedError
from fli_app.common.formatting import plural
from fli_app.records.bridges import Logbook, Reading
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.editing import photos
from fli_app.services.editing.preview import Preview, preview, reading_of_same_day
from fli_app.services.fleet.rounds import NOTHING_TYPED, RoundRow, typed_reading
from fli_app.services.presentation import wording
from fli_app.ui.bridges.reading_form import ReadingForm, second_reading_question
from fli_app.ui.rounds.choices import RoundChoices
from fli_app.ui.rounds.model import GONE, Note
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.text import ask_to_confirm


class RoundRecorder(QObject):
    """Turns what is typed in a row into a stored reading. Until that has worked, the row keeps its lengths."""

    saved = Signal(object, object, object)  # with the row, its new `Assessment`, and the warnings of its preview
    refused = Signal(object, object)  # with the row, and the `Note` that says why

    def __init__(self, state: SharedState, choices: RoundChoices, parent: QWidget) -> None:
        super().__init__(parent)
        self._state = state
        self._choices = choices
        self._dialog_parent = parent

    def preview_note(self, row: RoundRow) -> Note:
        """Word what saving the row would give, or why it cannot be saved."""
        try:
            logbook = self._logbook_of(row)
            outcome = preview(logbook, [self._reading_of(row, logbook)], self._state.units)
        except FliError as error:
            return Note(f"This cannot be saved. {error}", is_alert=True)
        assessment = outcome.assessment
        result = f"Not saved yet. With these lengths, the life consumed is {wording.life_with_band(assessment)}."
        if assessment.action:
            result += f" {assessment.action.title.rstrip('.')}."
        warnings = _warning_lines(outcome)
        return Note("\n".join([result, *warnings]), is_alert=bool(warnings))

    def save(self, row: RoundRow) -> None:
        """Save the row, after asking if its bridge has a reading of that day already."""
        units = self._state.units
        try:
            logbook = self._logbook_of(row)
            reading = self._reading_of(row, logbook)
            warnings = _warning_lines(preview(logbook, [reading], units))
            earlier = reading_of_same_day(logbook, reading, units)
        except FliError as error:
            self._refuse(row, error)
            return
        if earlier is None:
            self._store(row, reading, warnings)
            return
        question = second_reading_question(logbook, earlier, units)
        ask_to_confirm(
            self._dialog_parent, question, "Save a second reading", lambda: self._store(row, reading, warnings)
        )

    def open_form(self, row: RoundRow) -> None:
        """Open the full reading form, with the round's date and inspector and whatever is typed in the row."""
        try:
            form = ReadingForm(self._state, self._dialog_parent, self._logbook_of(row))
        except FliError as error:
            self._refuse(row, error)
            return
        for field, length in zip((form.lengths.al2024, form.lengths.al6061), row.typed, strict=True):
            if length.exact_inches is None:
                field.setText(length.text)
            else:
                field.set_value(length.exact_inches)
        form.day.setText(self._choices.day.text())
        form.inspector.setText(self._choices.inspector.text())
        form.accepted.connect(lambda: self._announce_saved(row, warnings=[]))
        form.open()

    def _logbook_of(self, row: RoundRow) -> Logbook:
        if row.is_gone:
            raise FliError(GONE)
        try:
            return self._state.workspace.logbook(row.bridge.id)
        except LookupError:
            raise FliError(GONE) from None

    def _reading_of(self, row: RoundRow, logbook: Logbook) -> Reading:
        if not row.is_typed:
            raise FliError("No length is typed. Type both crack lengths, or press Down to pass over this bridge.")
        return typed_reading(
            row,
            logbook,
            unit=self._state.units.length,
            day=self._choices.day.value(),
            inspector=self._choices.inspector.text().strip(),
        )

    def _store(self, row: RoundRow, reading: Reading, warnings: list[str]) -> None:
        state = self._state
        try:
            state.sign_as(reading.inspector)
            photos.record_reading(state.workspace, row.bridge.id, reading, photos=[], units=state.units)
        except FliError as error:
            self._refuse(row, error)
            return
        self._announce_saved(row, warnings)
        state.bridge_changed.emit(row.bridge.id)
        state.status_message.emit(f"The reading of {row.bridge.name} is saved.")

    def _announce_saved(self, row: RoundRow, warnings: list[str]) -> None:
        """Empty the row, and assess its bridge from the records as they now are."""
        row.typed = NOTHING_TYPED
        [assessment] = assess([self._logbook_of(row)], self._state.units)
        self._state.fleet.put(assessment)
        self.saved.emit(row, assessment, warnings)

    def _refuse(self, row: RoundRow, error: FliError) -> None:
        cause = str(error)
        if isinstance(error, ReplacedError) and error.is_reported:
            cause = self._state.replacement.take_up(error)
        self.refused.emit(row, Note(f"Not saved. {cause}", is_alert=True))
        if isinstance(error, FieldError):
            error.field.setFocus()
            error.field.selectAll()


def _warning_lines(outcome: Preview) -> list[str]:
    lines = [f"! {warning.message}" for warning in outcome.warnings]
    if outcome.moved_reading_count:
        lines.append(f"! This moves {plural(outcome.moved_reading_count, 'reading')} to another pair of coupons.")
    return lines
