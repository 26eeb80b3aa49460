"""The form that imports single specimens from a file or the clipboard.

Two steps run on a worker thread. The source is read whenever it or an answer about it changes. What was read is then
reviewed against the setup fields and the stored tests, again whenever those fields change. A log of twin coupons is
handed on to the import of readings.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from fli_app.charts import lab
from fli_app.charts.chart import Chart, no_chart
from fli_app.common.errors import FliError, QuestionError
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress
from fli_app.common.text import printable
from fli_app.common.units import Units
from fli_app.exchange.growth_tests.column_roles import EACH, MEAN, column_names
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS
from fli_app.exchange.growth_tests.reader import GrowthFile, GrowthOptions, growth_table, is_twin_log, read_growth
from fli_app.exchange.tables.table import Source, Table
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import file_logs, fit_warnings, importing, load_checks
from fli_app.services.lab.specimens import specimen_of
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.files.import_form import ImportForm
from fli_app.ui.files.source_form import SourceForm
from fli_app.ui.job import Work
from fli_app.ui.lab.scrolling_fields import let_fields_scroll
from fli_app.ui.lab.setup_fields import SetupFields
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.form import Signature
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.text import Label

_AS_THE_FILE_SAYS = ("As the file says", None)
_PLOT_TITLE = "Crack length"
_LONGEST_SUGGESTED_NAME = 60  # characters
_MOST_CORRECTIONS_SHOWN = 3


class _ReadResult(NamedTuple):
    """A source's table, with the tests in it or the reason that they cannot be read. A twin-coupon log has neither."""

    table: Table
    file: GrowthFile | None = None
    error: FliError | None = None


def _read(source: Source, options: GrowthOptions, progress: Progress) -> _ReadResult:
    table = growth_table(source, options.sheet, progress)
    if is_twin_log(table):
        return _ReadResult(table)
    try:
        return _ReadResult(table, file=read_growth(table, options, progress))
    except FliError as error:
        return _ReadResult(table, error=error)


class _Review(NamedTuple):
    """What the form shows of an import before it is made."""

    chart: Chart
    lines: list[str]
    warnings: list[str]
    can_import: bool = False
    corrects_stored_tests: bool = False


def _review(
    progress: Progress,
    *,
    file: GrowthFile,
    shape: LabLog,
    setup: LabLog | FliError,
    stored_tests: list[StoredTest],
    units: Units,
) -> _Review:
    """Work out what importing the file would do.

    `setup` is the log that the setup fields give, or their refusal. The curves need only their `shape`, so they are
    shown even while the setup cannot be used.
    """
    progress("Checking the tests", 0, 0)
    bare_logs = file_logs.logs_of(file._replace(load=None, tip_to_tip=None, stated={}), shape)
    chart = lab.lengths_chart(bare_logs, units)
    reading_count = sum(len(log.readings) for log in bare_logs)
    lines = [f"{plural(len(bare_logs), 'specimen')}, {plural(reading_count, 'reading')}. {file.layout}"]
    has_typed_loads = isinstance(setup, LabLog) and any(block.load for block in setup.blocks)
    if file.load and not has_typed_loads:
        lines.append("The loads are taken from the file.")
    specimens = [specimen_of(replace(log, kind=LabTestKind.CENTRE_CRACK)) for log in bare_logs]
    notes = [note.message for note in (*file.warnings, *fit_warnings.reading_warnings(specimens))]

    progress("Checking the tests", 0, 0)
    if isinstance(setup, FliError):
        return _Review(chart, lines, warnings=[str(setup), *notes])
    try:
        logs = file_logs.logs_of(file, setup)
        plan = importing.plan(logs, stored_tests, units)
    except FliError as error:
        return _Review(chart, lines, warnings=[str(error), *notes])
    corrections = plan.corrections(units)
    notes = [*(doubt.message for doubt in load_checks.load_warnings(file, logs, setup)), *notes]
    return _Review(
        chart,
        lines=[*lines, plan.summary],
        warnings=[*corrections[:_MOST_CORRECTIONS_SHOWN], *notes],
        can_import=bool(plan.logs),
        corrects_stored_tests=bool(corrections),
    )


class SpecimenImportForm(SourceForm):
    """Imports M(T) or C(T) specimens. `on_imported` is then called with the ids of the tests.

    `answers` has a choice for each field of `GrowthOptions`, by its name, for what the file does not say.
    """

    def __init__(
        self, state: SharedState, parent: QWidget, tests: list[StoredTest], on_imported: Callable[[list[str]], None]
    ) -> None:
        super().__init__(state, parent, "Import tests", verb="&Import")
        self._parent = parent
        self._stored_tests = tests
        self._on_imported = on_imported
        self._file: GrowthFile | None = None

        let_fields_scroll(self)
        self.setup = SetupFields(
            self.rows,
            LabLog("", LabTestKind.CENTRE_CRACK),
            kinds=[LabTestKind.CENTRE_CRACK, LabTestKind.COMPACT],
            units=self.units,
            start_unanswered=True,
        )
        self.setup.name.setPlaceholderText("prefix for each name")
        self.signature = Signature(self, hint="for changing stored tests")
        self.rows.setRowVisible(self.signature.why, False)
        length_units = [(unit.replace("um", "µm"), unit) for unit in LENGTH_UNITS]
        self.answers = {
            "length_unit": ChoiceField([_AS_THE_FILE_SAYS, *length_units]),
            "sheet": ChoiceField([_AS_THE_FILE_SAYS]),
            "cycles_column": ChoiceField([_AS_THE_FILE_SAYS]),
            "length_column": ChoiceField([_AS_THE_FILE_SAYS]),
        }
        self.plot = Plot()
        self.page = TextPage("What was found in the file")
        self._lay_out()

        self.setup.changed.connect(self._setup_changed)
        self.setup.blocks.refused.connect(self.refuse)
        for choice in self.answers.values():
            choice.currentIndexChanged.connect(self._start_reading)
        self.resize(1280, 660)
        self._clear("Choose a file of crack length against cycles, or copy cells in a spreadsheet and paste them.")

    def _lay_out(self) -> None:
        """Add the two columns to the right of the setup fields."""
        questions = QFormLayout()
        questions.addRow("Unit of length", self.answers["length_unit"])
        questions.addRow("Sheet", self.answers["sheet"])
        questions.addRow("Cycles column", self.answers["cycles_column"])
        questions.addRow("Length column", self.answers["length_column"])
        middle = QVBoxLayout()
        middle.addWidget(Label("The file", scale=1))
        middle.addLayout(questions)
        middle.addWidget(Label("Load blocks", scale=1))
        middle.addWidget(self.setup.blocks, stretch=1)
        self.setup.blocks.setMinimumWidth(290)
        middle.addWidget(Label("These loads apply to every specimen. You can add them later.", muted=True, wrap=True))

        right = QVBoxLayout()
        right.addLayout(self.source_row)
        right.addWidget(self.plot, stretch=5)
        right.addWidget(self.page, stretch=3)
        right.addWidget(self.job)
        self.plot.take_share()
        self.plot.setMinimumSize(200, 150)

        self.body.setStretch(0, 7)
        self.body.addLayout(middle, stretch=7)
        self.body.addLayout(right, stretch=11)
        QWidget.setTabOrder(self.answers["length_column"], self.setup.blocks)

    def take(self, source: Source) -> None:
        """Read a new source, without the answers that were given about the last one."""
        super().take(source)
        if isinstance(source, Path) and not self.setup.name.isModified():
            self.setup.name.setText(printable(source.stem)[:_LONGEST_SUGGESTED_NAME])
        self.setup.measure.choose(None)
        self.answers["length_unit"].setCurrentIndex(0)
        for option in ("sheet", "cycles_column", "length_column"):
            self.answers[option].offer([_AS_THE_FILE_SAYS])
        self._start_reading()

    def work(self) -> Work:
        self.setup.blocks.finish_typing()
        file = self._file
        if file is None:
            raise FliError("Choose a file, or paste a table.")
        setup = self.setup.value()
        reason = self.signature.sign()
        workspace = self.state.workspace

        def import_logs(progress: Progress) -> list[str]:
            logs = file_logs.logs_of(file, setup)
            return importing.import_logs(
                workspace, logs, source=file.name, reason=reason, units=self.units, progress=progress
            )

        return import_logs

    def work_finished(self, ids: list[str]) -> None:
        self._on_imported(ids)

    def _clear(self, message: str = "") -> None:
        self._file = None
        self.save_button.setEnabled(False)
        self.problem.hide()
        self.page.clear()
        self.plot.draw(no_chart(_PLOT_TITLE, message))

    def _start_reading(self) -> None:
        if self._source:
            self._clear()
            options = GrowthOptions(
                length_unit=self.answers["length_unit"].value(),
                sheet=self.answers["sheet"].value(),
                cycles_column=self.answers["cycles_column"].value(),
                length_column=self.answers["length_column"].value(),
            )
            self.job.start(partial(_read, self._source, options), self._reading_finished, self._show_refusal)

    def _reading_finished(self, result: _ReadResult) -> None:
        self._offer_sheets_and_columns(result.table)
        if result.error:
            self._show_refusal(result.error)
        elif result.file:
            self._use_file(result.file)
        elif self._source:
            self._hand_over_twin_log(self._source)

    def _offer_sheets_and_columns(self, table: Table) -> None:
        columns = column_names(table)
        length_columns = list(columns)
        if len(table.columns) > 2:  # more than one column can hold lengths
            length_columns += [MEAN, EACH]
        _offer_names(self.answers["sheet"], table.sheet_names)
        _offer_names(self.answers["cycles_column"], columns)
        _offer_names(self.answers["length_column"], length_columns)

    def _use_file(self, file: GrowthFile) -> None:
        """Set the setup fields to what the file says of its lengths and loads, and review it."""
        self._file = file
        if file.tip_to_tip is not None:
            self.setup.measure.choose(file.tip_to_tip)
        if file.load:
            self.setup.load.choose(file.load)
        self._check()

    def _hand_over_twin_log(self, source: Source) -> None:
        """Close this form, and open the import of readings on the same source."""
        self.reject()
        form = ImportForm(self.state, self._parent, self._on_imported)
        form.open()
        form.take(source)

    def _show_refusal(self, error: FliError) -> None:
        """Show why the source cannot be used. If that is a question, go to the choice that answers it."""
        self.page.show_lines(warnings=[str(error)])
        if isinstance(error, QuestionError):
            choice = self.answers[error.option]
            if error.option == "sheet":
                choice.offer(_options_of(error.choices))
                choice.setEnabled(True)
            self.plot.draw(no_chart(_PLOT_TITLE, "Answer the question under “The file”."))
            choice.setFocus()

    def _setup_changed(self) -> None:
        self._typing_pause.start()

    def _check(self) -> None:
        """Start the review of the file that was read, with the setup as it is typed."""
        self._typing_pause.stop()
        file = self._file
        if file is None:
            return
        self.problem.hide()
        setup: LabLog | FliError
        try:
            setup = self.setup.value()
        except FliError as error:
            setup = error
        shape = replace(self.setup.shape, name=self.setup.name.text())
        work = partial(_review, file=file, shape=shape, setup=setup, stored_tests=self._stored_tests, units=self.units)
        self.job.start(work, self._show_review, self._show_refusal)

    def _show_review(self, review: _Review) -> None:
        self.plot.draw(review.chart)
        self.page.show_lines(review.lines, review.warnings)
        self.rows.setRowVisible(self.signature.why, review.corrects_stored_tests)
        self.save_button.setEnabled(review.can_import)


def _options_of(names: Sequence[str]) -> list[tuple[str, str | None]]:
    return [_AS_THE_FILE_SAYS, *((name, name) for name in names)]


def _offer_names(choice: ChoiceField, names: Sequence[str]) -> None:
    """Offer these sheets or columns, keeping the answer if it is among them. It takes two to make a choice."""
    choice.offer(_options_of(names), choice.value())
    choice.setEnabled(len(names) > 1)
