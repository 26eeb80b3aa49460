"""The form that saves a run on a crack that was found on a bridge."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QMessageBox, QWidget

from fli_app.models import bridge_studies
from fli_app.models.run_pages import headline_blocks, warning_blocks
from fli_app.models.runs import Run
from fli_app.records.bridges import Logbook
from fli_app.services.assessment.bridge_assessment import assess
from fli_app.services.assessment.findings import FoundCrack
from fli_app.services.presentation import upkeep_wording
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.form import LongForm, sign_as
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.text import Label, message_box


class SaveStudyForm(LongForm):
    """Saves a run under a bridge's traffic on one of that bridge's open `cracks`, and says what follows from it."""

    def __init__(
        self, state: SharedState, parent: QWidget, run: Run, logbook: Logbook, cracks: list[FoundCrack], crack_id: str
    ) -> None:
        super().__init__(state, parent, f"Save the study – {logbook.bridge.name}")
        self._run = run
        self._bridge_id = logbook.bridge.id
        self._window = parent
        options = [(upkeep_wording.finding_text(crack.latest, self.units), crack) for crack in cracks]
        self.crack = ChoiceField(options, next((crack for crack in cracks if crack.id == crack_id), None))
        self.engineer = QLineEdit(state.person)
        self.summary = TextPage("The study's results and warnings")
        self.summary.show_blocks([*warning_blocks(run, self.units), *headline_blocks(run, self.units)])
        self.summary.setMinimumHeight(250)
        self.rows.addRow(self.summary)
        self.rows.addRow("Crack that was studied", self.crack)
        self.rows.addRow("Engineer", self.engineer)
        note = "The study sets the bridge's action, and gives the crack a due date that follows the bridge's traffic."
        self.rows.addRow(Label(note, muted=True, wrap=True))
        self.setMinimumWidth(640)
        self.engineer.setFocus()

    def work(self) -> Work:
        sign_as(self.state, self.engineer)
        crack = self.crack.value()
        self._crack_id = crack.id
        return partial(
            bridge_studies.save_study, self.state.workspace, self._run, crack, self.engineer.text(), self.units
        )

    def work_finished(self, result: None) -> None:
        self.state.bridge_changed.emit(self._bridge_id)
        [assessment] = assess([self.state.workspace.logbook(self._bridge_id)], self.units)
        verdicts = [upkeep_wording.verdict_text(one) for one in assessment.cracks if one.crack.id == self._crack_id]
        paragraphs = [" ".join(["The study is saved.", *verdicts])]
        if assessment.action:
            paragraphs.append(f"The action for {assessment.bridge.name} is now: {assessment.action.title}.")
        message_box(self._window, "\n\n".join(paragraphs), QMessageBox.Icon.Information).open()
