"""The Lot trial pane: the trial of the ticked assemblies, and the release of its calibration."""

from fli_app.charts.chart import no_chart
from fli_app.charts.coupons import TRIAL_TITLE, trial_chart
from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.services.lab import lot_trial, stored_tests, verdicts
from fli_app.services.lab.lot_trial import LotTrial
from fli_app.ui.lab.pane import LabPane
from fli_app.ui.lab.release_form import ReleaseForm
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableView, text_columns
from fli_app.ui.widgets.text import Label


class TrialPane(LabPane):
    """Evaluates the chosen assemblies as a trial of one lot. `trial` is the result on show, or None."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.trial: LotTrial | None = None
        self.scope = Label(elide=True, scale=1)
        self.release = button("&Release the lot's calibration…", self._open_release_form)
        self.plot = Plot()
        self.page = TextPage("Result of the trial")
        self.page.setMinimumHeight(220)
        self.table = TableView("Pairs of the trial")
        self.table.setMinimumHeight(130)
        self.add_row((self.scope, self.release), shares=(1, 0))
        self.add_row((self.plot, self.page), shares=(1, 1), height=2)
        self.add_row((self.table,), height=1)

    def refresh(self) -> None:
        tests = self.selection.chosen
        self.trial = None
        self.release.setEnabled(False)
        self.scope.setText("Tick the assemblies of one lot in the list.")
        try:
            stored_tests.require_undisputed(tests)
            trial = lot_trial.evaluate([test.log for test in tests], stored_tests.life_model_of(tests))
        except FliError as error:
            self._show_refusal(error)
        else:
            self._show_trial(trial, test_count=len(tests))

    def _show_refusal(self, error: FliError) -> None:
        self.plot.draw(no_chart(TRIAL_TITLE, ""))
        self.table.fill([], [])
        self.page.show_blocks(verdicts.refused("This trial cannot be evaluated", str(error)))

    def _show_trial(self, trial: LotTrial, test_count: int) -> None:
        self.trial = trial
        if test_count > 1:
            self.scope.setText(f"{len(trial.counted):,} of {plural(test_count, 'ticked test')} count in the trial.")
        obstacle = lot_trial.obstacle_to_release(trial)
        self.page.show_blocks([*lot_trial.verdict(trial), *lot_trial.figures(trial)])
        self.plot.draw(trial_chart(trial, self.selection.styles_of(trial.logs)))
        self.table.fill(text_columns(lot_trial.COLUMNS), lot_trial.rows(trial, self.state.units))
        self.release.setEnabled(not obstacle)

    def _open_release_form(self) -> None:
        if self.trial:
            ReleaseForm(self.state, self, self.selection.chosen, self.trial).open()
