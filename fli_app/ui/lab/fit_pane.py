"""A law fitted to the chosen tests, and what can be made of it."""

from functools import partial
from pathlib import Path

from fli_app.charts import lab
from fli_app.charts.chart import Chart, no_chart
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units, plural
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, fit_specimens
from fli_app.reports.lab_report import write_lab_report
from fli_app.services.lab import draft_calibration, fit_warnings, fits, stored_tests
from fli_app.services.lab.specimens import COUPONS
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.files.saving import PDF, save_file
from fli_app.ui.job import JobBar, JobDialog, Pause
from fli_app.ui.lab.fit_controls import FitControls
from fli_app.ui.lab.forms import MaterialForm
from fli_app.ui.lab.pane import LabPane, show_warnings
from fli_app.ui.lab.release_form import ReleaseForm
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableView, text_columns
from fli_app.ui.widgets.text import Label, message_box

_AT_ONCE = (40, 20_000)  # tests and readings that are fitted without a thread
_TITLES = ("Growth rate", "Residuals", "Crack length")
_Result = tuple[FitStudy, list[Chart]]


def _fit(tests: list[StoredTest], material: str, options: FitOptions, units: Units, progress: Progress) -> _Result:
    stored_tests.require_undisputed(tests)
    result = fit_specimens(fits.specimens_of([test.log for test in tests], material), options, progress)
    return result, [
        lab.rates_chart(result.members, units, result),
        lab.residuals_chart(result, units),
        lab.growth_chart(result, units),
    ]


class FitPane(LabPane):
    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.study: FitStudy | None = None
        self.controls = own = FitControls(self, state.units)
        self.scope, self.job = Label(elide=True, scale=1), JobBar()
        self.doubts = Label(alert=True)  # on a low screen, the warnings themselves are out of sight
        self.plots = [Plot() for _ in _TITLES]
        self.constants, self.members, self.page = TableView("Constants"), TableView("Specimens"), TextPage("Findings")
        self.release, self.save = (
            button("&Release a calibration…", self.release_fit),
            button("Save as a &material…", self._save),
        )
        self.report = button("Test re&port…", self.write_report)
        self.add_row((self.scope, self.doubts, self.job, self.report, self.save, self.release), (1, 0, 1, 0, 0, 0))
        self.add_row(
            ("Material", own.material, "Law", own.law, "Method", own.method, own.pooling), (0, 2, 0, 2, 0, 3, 2)
        )
        self.add_row(("ΔK from", own.low, "to", own.high, "Transition", own.transition, own.keep_invalid, None))
        self.add_row(self.plots, (4, 3, 3), 12)
        self.constants.setMinimumSize(340, 100)
        self.members.setMinimumSize(460, 100)
        self.add_row((self.constants, self.members), (2, 4), 6)
        self.add_row((self.page,), height=4)
        self._pause = Pause(self, self.refresh)
        own.changed.connect(self._outdate)

    @property
    def busy(self) -> bool:
        return self.job.running or self._pause.isActive()

    def refresh(self) -> None:
        self._pause.stop()
        self.job.abandon()
        tests, units = self.bench.chosen, self.state.units
        self.controls.offer(fits.materials_in([test.log for test in tests]), units)
        material = self.controls.material.value() or ""
        count = len(fits.cracks_of([test.log for test in tests], material))
        scope = (
            f"{tests[0].log.name}. Tick more to pool them."
            if len(tests) == 1
            else f"{count:,} of {plural(len(tests), 'ticked test')}"
        )
        self.scope.setText(scope)
        try:
            work = partial(_fit, tests, material, self.controls.options_for(material), units)
            if len(tests) <= _AT_ONCE[0] and sum(len(test.log.readings) for test in tests) <= _AT_ONCE[1]:
                self._show(work(silent))
            else:
                self._clear("Fitting…")
                self.job.start(work, self._show, self._refuse)
        except FliError as error:
            self._refuse(error)

    def write_report(self) -> None:
        tests, units = self.bench.chosen, self.state.units
        try:
            stored_tests.require_undisputed(tests)
            options = {name: self.controls.options_for(name) for name in fits.materials_in([t.log for t in tests])}
        except FliError as error:
            message_box(self, str(error)).open()
            return

        def write(path: Path, progress: Progress) -> None:
            write_lab_report(self.state.workspace, tests, options, path, units, progress)

        save_file(self.state, self, "Test report", f"Test report {tests[0].log.name}", PDF, write)

    def _outdate(self) -> None:
        self.job.abandon()
        self.save.setEnabled(False)
        self._pause.start()

    def _clear(self, why: str) -> None:
        self.study = None
        for plot, title in zip(self.plots, _TITLES, strict=True):
            plot.draw(no_chart(title, why))
        for table in (self.constants, self.members):
            table.fill([], [])
        self.page.clear()
        self.doubts.clear()
        self.save.setEnabled(False)

    def _refuse(self, error: FliError) -> None:
        self._clear("There is no fit. The reason is below.")
        self.page.show_lines(warnings=[str(error)])

    def _show(self, result: _Result) -> None:
        (own, charts), units = result, self.state.units
        self.study, law = own, own.pooled.law
        for plot, chart in zip(self.plots, charts, strict=True):
            plot.draw(chart)
        self.constants.fill(text_columns(fits.CONSTANT_COLUMNS), fits.constant_rows(own.pooled, units))
        titles, rows = fits.member_table(own, units)
        self.members.fill(text_columns(titles), rows)
        lines = [f"{law.formula}, in {units.rate.symbol} and {units.intensity.symbol}. {fits.basis_text(own, units)}"]
        show_warnings(self.page, lines, found := fit_warnings.study_warnings(own, units))
        count = sum(warning.code not in fit_warnings.MINOR for warning in found)
        self.doubts.setText(f"{plural(count, 'warning')} below" * bool(count))
        self.save.setEnabled(True)

    def _save(self) -> None:
        if self.study:
            material = self.controls.material.value()
            logs = [own for own, _ in fits.cracks_of([test.log for test in self.bench.chosen], material)]
            MaterialForm(
                self.state, self, self.study, logs, f"{material} ({self.study.pooled.law.title} fit)".strip()
            ).open()

    def release_fit(self) -> None:
        tests = self.bench.chosen
        try:
            stored_tests.require_undisputed(tests)
            options = self.controls.options_for(COUPONS[0]), self.controls.options_for(COUPONS[1])
        except FliError as error:
            message_box(self, str(error)).open()
            return
        work = partial(
            draft_calibration.draft, [test.log for test in tests], options, stored_tests.life_model_of(tests)
        )
        JobDialog(
            self, "Release a calibration", work, lambda d: ReleaseForm(self.state, self, tests, d).open(), self._not_fit
        )

    def _not_fit(self, error: FliError) -> None:
        """A calibration takes both coupons' fits, so the one at fault may not be the one on show."""
        text, named = str(error), [name for name in COUPONS if name in str(error)]
        if len(named) == 1 and (index := self.controls.material.findText(named[0])) >= 0:
            self.controls.material.setCurrentIndex(index)
            text += f"\n\nThe fit of {named[0]} is now on show. Its Law and its range of ΔK are above the plots."
        message_box(self, text).open()
