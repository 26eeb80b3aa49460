"""The panel beside a form that shows what saving it would give."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.units import Units
from fli_app.records.bridges import Entry, Logbook, LoggedTraffic, Reading
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.record_warnings import is_doubted
from fli_app.services.editing.preview import preview
from fli_app.services.presentation import wording
from fli_app.services.presentation.load_class import FATIGUE_ONLY, Load, above_class_text, status_to_show
from fli_app.ui.bridges.sketch import CouponSketch
from fli_app.ui.job import TypingPause
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label


class OutcomePanel:
    """Shows the life, status and warnings that a bridge would have if the form were saved.

    Make it once the form has its fields, since it follows those that it finds. `drafts` gives the entries that the
    form would save: none while it is blank, and then the `prompt` is shown. The widgets `above` come first in the
    panel.
    """

    def __init__(
        self,
        form: Form,
        logbook: Logbook,
        drafts: Callable[[], list[Entry]],
        *,
        prompt: str,
        above: Sequence[QWidget] = (),
    ) -> None:
        self._form = form
        self._logbook = logbook
        self._drafts = drafts
        self._prompt = prompt
        self.result = Label(wrap=True, scale=1)
        self.warnings = Label(wrap=True, alert=True)
        self._lay_out(above)
        self._pause = TypingPause(form, self._refresh)
        self._follow_fields()
        self._refresh()

    def _lay_out(self, above: Sequence[QWidget]) -> None:
        side = QVBoxLayout()
        for widget in (*above, self.result, self.warnings):
            if isinstance(widget, Label):
                side.addWidget(widget)
            else:
                side.addWidget(widget, 0, Qt.AlignmentFlag.AlignHCenter)
        side.addStretch()
        self._form.body.addLayout(side, stretch=1)
        self._form.resize(840, 380 if above else 300)

    def _follow_fields(self) -> None:
        for edit in self._form.findChildren(QLineEdit):
            edit.textChanged.connect(self._field_changed)
        for box in self._form.findChildren(QAbstractButton):
            box.toggled.connect(self._field_changed)
        for choice in self._form.findChildren(QComboBox):
            choice.currentIndexChanged.connect(self._field_changed)

    def _field_changed(self) -> None:
        self._form.problem.hide()
        self._pause.start()

    def _refresh(self) -> None:
        try:
            result, warnings = self._result_and_warnings()
        except FliError as error:
            result = "This cannot be saved."
            warnings = [str(error)]
        self.result.setText(result)
        self.warnings.setText("\n".join(warnings))
        self._form.grow_to_fit()

    def _result_and_warnings(self) -> tuple[str, list[str]]:
        drafts = self._drafts()
        if not drafts:
            return self._prompt, []
        outcome = preview(self._logbook, drafts, self._form.units)
        assessment = outcome.assessment
        warnings = self._load_class_warnings(drafts)
        result = f"Life consumed: {wording.life_with_band(assessment)}"
        status = status_to_show(assessment, is_above_class=bool(warnings))
        if status:
            result += f"\nStatus: {status.label}"
        if outcome.moved_reading_count:
            warnings.append(
                f"! {plural(outcome.moved_reading_count, 'reading')} would move to another pair of coupons."
            )
        warnings += [f"! {warning.message}" for warning in outcome.warnings]
        return result, warnings

    def _load_class_warnings(self, drafts: list[Entry]) -> list[str]:
        """Warn of each vehicle among the drafts that is above the bridge's class."""
        loads = [Load(draft.vehicle_tons, draft.stress_range) for draft in drafts if isinstance(draft, LoggedTraffic)]
        cautions = [above_class_text(self._logbook, load) for load in loads]
        return [f"! {caution} {FATIGUE_ONLY}" for caution in cautions if caution]


class PreviewPanel(OutcomePanel):
    """The outcome panel of a form of crack lengths.

    It also shows how to measure a crack, and the lengths that were recorded before the entry with this id.
    """

    def __init__(self, form: Form, logbook: Logbook, entry_id: str, drafts: Callable[[], list[Entry]]) -> None:
        previous = Label(_previous_lengths_text(logbook, entry_id, form.units), muted=True, wrap=True)
        prompt = "Type both lengths to see the result."
        super().__init__(form, logbook, drafts, prompt=prompt, above=(CouponSketch(), previous))


def _previous_lengths_text(logbook: Logbook, entry_id: str, units: Units) -> str:
    """Describe the reading or installation before an entry. For an entry that is not stored, that is the latest."""
    entries = [entry for pair_history in pair_histories_of(logbook) for entry in pair_history.entries]
    ids = [entry.id for entry in entries]
    earlier = entries[: ids.index(entry_id)] if entry_id in ids else entries
    if not earlier:
        return "No earlier coupons are recorded."
    previous = earlier[-1]
    al2024, al6061 = wording.length_texts(previous, units.length.text)
    title = "Last reading" if isinstance(previous, Reading) else "Installed"
    text = f"{title}, {wording.when_text(previous, logbook.bridge.kind)}:\n2024-T3 {al2024}, 6061-T6 {al6061}"
    if is_doubted(previous, assess([logbook], units)[0].doubts):
        text += "\n! These lengths are in doubt. Do not go by them."
    return text
