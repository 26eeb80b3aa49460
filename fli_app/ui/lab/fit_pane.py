"""The Fit pane: a growth law fitted to the chosen tests, and the report, material or calibration made from it."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from fli_app.charts import lab
from fli_app.charts.chart import Chart, no_chart
from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, fit_specimens
from fli_app.records.lab import LabLog
from fli_app.reports.lab_report import write_lab_report
from fli_app.services.lab import draft_calibration, fit_tables, fit_warnings, fits, stored_tests, verdicts
from fli_app.services.lab.releasing import Candidate
from fli_app.services.lab.specimens import COUPONS
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.files.printing import preview_report
from fli_app.ui.job import JobBar, JobDialog, TypingPause
from fli_app.ui.lab.fit_controls import FitControls
from fli_app.ui.lab.forms import MaterialForm
from fli_app.ui.lab.pane import LabPane, LabSelection, show_warnings
from fli_app.ui.lab.release_form import ReleaseForm
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableView, text_columns
from fli_app.ui.widgets.text import Label, message_box

_AT_ONCE = (40, 20_000)  # the most tests, and the most readings, that are fitted without a worker thread
_PLOT_TITLES = ("Growth rate", "Residuals", "Crack length")


class _FitResult(NamedTuple):
    """A fit, and a chart for each of the pane's plots."""

    study: FitStudy
    charts: list[Chart]


def _fit(selection: LabSelection, material: str, options: FitOptions, units: Units, progress: Progress) -> _FitResult:
    """Fit the cracks of one material. This uses no widget, so it can run on a worker thread."""
    tests = selection.chosen
    stored_tests.require_undisputed(tests)
    study = fit_specimens(fits.specimens_of(_logs_of(tests), material), options, progress)
    styles = selection.styles_of(log for log, _ in fits.cracks_of(_logs_of(tests), material))
    charts = [
        lab.rates_chart(study.members, units, study, styles),
        lab.residuals_chart(study, units, styles),
        lab.growth_chart(study, units, styles),
    ]
    return _FitResult(study, charts)


def _logs_of(tests: list[StoredTest]) -> list[LabLog]:
    return [test.log for test in tests]


def _is_quick_to_fit(tests: list[StoredTest]) -> bool:
    most_tests, most_readings = _AT_ONCE
    return len(tests) <= most_tests and sum(len(test.log.readings) for test in tests) <= most_readings


def _scope_text(tests: list[StoredTest], material: str) -> str:
    """Say which of the chosen tests the fit of this material takes."""
    if len(tests) == 1:
        return f"{tests[0].log.name}. Tick more tests to fit them together."
    crack_count = len(fits.cracks_of(_logs_of(tests), material))
    return f"Fitting {crack_count:,} of {plural(len(tests), 'test')}"


class FitPane(LabPane):
    """Fits a growth law to one material of the chosen tests, and again after each change of the controls.

    `study` is the fit on show, or None while there is none.
    """

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.study: FitStudy | None = None
        self.controls = FitControls(self, state.units)
        self._add_heading()
        self._add_controls()
        self._add_results()
        self._pause = TypingPause(self, self.refresh)
        self.controls.changed.connect(self._options_changed)

    def _add_heading(self) -> None:
        self.scope = Label(elide=True, scale=1)
        self.warning_count = Label(alert=True)  # counts the warnings, which are out of sight on a low screen
        self.job = JobBar()
        self.report = button("Test re&port…", self.write_report)
        self.save = button("Save as a &material…", self._save_as_material)
        self.release = button("&Release a calibration…", self.release_fit)
        self.add_row(
            (self.scope, self.warning_count, self.job, self.report, self.save, self.release), shares=(1, 0, 1, 0, 0, 0)
        )

    def _add_controls(self) -> None:
        controls = self.controls
        self.add_row(
            (
                "Material",
                controls.material,
                "Growth law",
                controls.law,
                "Rate method",
                controls.method,
                controls.pooling,
            ),
            shares=(0, 2, 0, 2, 0, 3, 2),
        )
        range_of_delta_k = ("Lowest ΔK", controls.low, "Highest ΔK", controls.high)
        self.add_row((*range_of_delta_k, "Transition ΔK", controls.transition, controls.keep_invalid, None))

    def _add_results(self) -> None:
        self.plots = [Plot() for _ in _PLOT_TITLES]
        self.law = TextPage("The fitted law and its constants")
        self.quality = TextPage("Quality of the fit")
        self.members = TableView("Specimens")
        self.page = TextPage("Warnings about the fit")
        for part, width in ((self.law, 300), (self.quality, 340), (self.members, 420)):
            part.setMinimumSize(width, 170)
        self.add_row(self.plots, shares=(4, 3, 3), height=13)
        self.add_row((self.law, self.quality, self.members), shares=(6, 7, 8), height=9)
        self.add_row((self.page,), height=4)

    @property
    def busy(self) -> bool:
        """Whether a fit is running, or is about to start."""
        return self.job.running or self._pause.isActive()

    def refresh(self) -> None:
        """Fit the chosen tests: at once if they are few, and otherwise on a worker thread."""
        self._pause.stop()
        self.job.abandon()
        tests = self.selection.chosen
        units = self.state.units
        self.controls.offer(fits.materials_in(_logs_of(tests)), units)
        material = self.controls.material_name
        self.scope.setText(_scope_text(tests, material))
        try:
            work = partial(_fit, self.selection, material, self.controls.options_for(material), units)
            if _is_quick_to_fit(tests):
                self._show_fit(work(silent))
            else:
                self._clear("Fitting…")
                self.job.start(work, self._show_fit, self._show_refusal)
        except FliError as error:
            self._show_refusal(error)

    def _options_changed(self) -> None:
        """The fit on show is out of date, so it cannot be saved. The next starts once the typing pauses."""
        self.job.abandon()
        self.save.setEnabled(False)
        self._pause.start()

    def _clear(self, message: str) -> None:
        self.study = None
        for plot, title in zip(self.plots, _PLOT_TITLES, strict=True):
            plot.draw(no_chart(title, message))
        self.members.fill([], [])
        for page in (self.law, self.quality, self.page):
            page.show_blocks([])
        self.warning_count.clear()
        self.save.setEnabled(False)

    def _show_refusal(self, error: FliError) -> None:
        self._clear("There is no fit. The reason is below.")
        self.page.show_blocks(verdicts.refused("These tests cannot be fitted", str(error)))

    def _show_fit(self, result: _FitResult) -> None:
        units = self.state.units
        self.study = result.study
        for plot, chart in zip(self.plots, result.charts, strict=True):
            plot.draw(chart)
        self.law.show_blocks(fit_tables.fitted_law_blocks(result.study.pooled, units))
        self.quality.show_blocks([fit_tables.quality_table([result.study], units)])
        titles, rows = fits.member_table(result.study, units)
        self.members.fill(text_columns(titles), rows)
        self._show_warnings(result.study)
        self.save.setEnabled(True)

    def _show_warnings(self, study: FitStudy) -> None:
        units = self.state.units
        warnings = fit_warnings.study_warnings(study, units)
        show_warnings(self.page, warnings, "this fit")
        serious_count = sum(warning.code not in fit_warnings.MINOR_CODES for warning in warnings)
        self.warning_count.setText(f"{plural(serious_count, 'warning')} below" if serious_count else "")

    def write_report(self) -> None:
        """Ask for a file, and write the PDF report of the chosen tests with each material's options."""
        tests = self.selection.chosen
        units = self.state.units
        try:
            stored_tests.require_undisputed(tests)
            options = {name: self.controls.options_for(name) for name in fits.materials_in(_logs_of(tests))}
        except FliError as error:
            message_box(self, str(error)).open()
            return

        def write(path: Path, progress: Progress) -> None:
            write_lab_report(self.state.workspace, tests, options, path, units=units, progress=progress)

        suggested_name = f"Test report {tests[0].log.name}"
        preview_report(self.state, self, "Test report", write, name=suggested_name)

    def _save_as_material(self) -> None:
        if not self.study:
            return
        material = self.controls.material.value()
        logs = [log for log, _ in fits.cracks_of(_logs_of(self.selection.chosen), material)]
        suggested_name = f"{material} ({self.study.pooled.law.title} fit)".strip()
        MaterialForm(self.state, self, self.study, logs=logs, name=suggested_name).open()

    def release_fit(self) -> None:
        """Draft a calibration from the fits of both coupons' materials, and open the form that releases it."""
        tests = self.selection.chosen
        try:
            stored_tests.require_undisputed(tests)
            options = (self.controls.options_for(COUPONS[0]), self.controls.options_for(COUPONS[1]))
        except FliError as error:
            message_box(self, str(error)).open()
            return

        def open_release_form(draft: Candidate) -> None:
            ReleaseForm(self.state, self, tests, draft).open()

        work = partial(draft_calibration.draft, _logs_of(tests), options, stored_tests.life_model_of(tests))
        JobDialog(self, "Release a calibration", work, done=open_release_form, refused=self._explain_refused_draft)

    def _explain_refused_draft(self, error: FliError) -> None:
        """Say why no calibration could be drafted, and switch to the material that the refusal names, if only one.

        A calibration takes both coupons' fits, so the one at fault may not be the one on show.
        """
        text = str(error)
        named_materials = [material for material in COUPONS if material in text]
        if len(named_materials) == 1:
            material = named_materials[0]
            index = self.controls.material.findText(material)
            if index >= 0:
                self.controls.material.setCurrentIndex(index)
                text += f"\n\nThe fit of {material} is now shown. Change its law or ΔK range above the plots."
        message_box(self, text).open()
