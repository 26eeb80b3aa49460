"""Importing single specimens from a file or the clipboard. A log of twin coupons goes to the import of readings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from fli_app.charts import lab
from fli_app.charts.chart import Chart, no_chart
from fli_app.common.errors import FliError, QuestionError
from fli_app.common.progress import Progress
from fli_app.common.text import printable
from fli_app.common.units import Units, plural
from fli_app.exchange.growth_tests.columns import LENGTH_UNITS
from fli_app.exchange.growth_tests.layout import EACH, MEAN, column_names
from fli_app.exchange.growth_tests.reader import GrowthFile, GrowthOptions, growth_table, is_twin_log, read_growth
from fli_app.exchange.tables.table import Source, Table
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import file_logs, fit_warnings, importing
from fli_app.services.lab.specimens import specimen_of
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.ui.files.import_form import ImportForm
from fli_app.ui.files.source_form import SourceForm
from fli_app.ui.job import Work
from fli_app.ui.lab.setup_fields import SetupFields
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.form import Signature
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.text import Label

_AS_FILE = ("As the file says", None)
_LENGTHS = "Crack length"


class _Read(NamedTuple):
    table: Table
    file: GrowthFile | None = None
    error: FliError | None = None


def _read(source: Source, options: GrowthOptions, progress: Progress) -> _Read:
    table = growth_table(source, options.sheet, progress)
    if is_twin_log(table):
        return _Read(table)
    try:
        return _Read(table, read_growth(table, options, progress))
    except FliError as error:
        return _Read(table, error=error)


class _Review(NamedTuple):
    chart: Chart
    lines: list[str]
    warnings: list[str]
    ready: bool = False
    corrects: bool = False


def _review(
    file: GrowthFile, shape: LabLog, setup: LabLog | FliError, tests: list[StoredTest], units: Units, progress: Progress
) -> _Review:
    """The curves are shown even while the `setup` cannot be used."""
    progress("Checking the tests", 0, 0)
    bare = file_logs.logs_of(file._replace(load=None, tip_to_tip=None), shape)
    chart, count = lab.lengths_chart(bare, units), sum(len(log.readings) for log in bare)
    lines = [
        f"{plural(len(bare), 'specimen')}, {plural(count, 'reading')}. {file.layout}",
        *["The loads are the file's."] * bool(file.load),
    ]
    specimens = [specimen_of(replace(log, kind=LabTestKind.CENTRE_CRACK)) for log in bare]
    notes = [note.message for note in (*file.notes, *fit_warnings.reading_warnings(specimens))]
    progress("Checking the tests", 0, 0)
    try:
        if isinstance(setup, FliError):
            raise setup
        plan = importing.plan(file_logs.logs_of(file, setup), tests, units)
    except FliError as error:
        return _Review(chart, lines, [str(error), *notes])
    changes = plan.corrections(units)
    return _Review(chart, [*lines, plan.summary], [*changes[:3], *notes], bool(plan.logs), bool(changes))


class SpecimenImportForm(SourceForm):
    """`stored` is told the ids of the tests that were imported."""

    def __init__(
        self, state: SharedState, parent: QWidget, tests: list[StoredTest], stored: Callable[[list[str]], None]
    ) -> None:
        super().__init__(state, parent, "Import tests", "&Import")
        self._parent, self._tests, self._stored = parent, tests, stored
        self._file: GrowthFile | None = None
        self.setup = SetupFields(
            self.rows,
            LabLog("", LabTestKind.CENTRE_CRACK),
            [LabTestKind.CENTRE_CRACK, LabTestKind.COMPACT],
            self.units,
            ask=True,
        )
        self.setup.name.setPlaceholderText("goes before each specimen's")
        self.signature = Signature(self, "for changing stored tests")
        self.rows.setRowVisible(self.signature.why, False)
        self.answers = {
            "length_unit": ChoiceField([_AS_FILE, *((unit.replace("um", "µm"), unit) for unit in LENGTH_UNITS)]),
            **{option: ChoiceField([_AS_FILE]) for option in GrowthOptions._fields[1:]},
        }
        self.plot, self.page = Plot(), TextPage("What was found")
        self._lay_out()
        self.setup.changed.connect(self._outdate)
        self.setup.blocks.refused.connect(self.refuse)
        for choice in self.answers.values():
            choice.currentIndexChanged.connect(self._read_again)
        self.resize(1280, 660)
        self._clear("Choose a file of crack length against cycles, or copy cells in a spreadsheet and paste them.")

    def take(self, source: Source) -> None:
        super().take(source)
        if isinstance(source, Path) and not self.setup.name.isModified():
            self.setup.name.setText(printable(source.stem)[:60])
        self.setup.measure.choose(None)
        for option, choice in self.answers.items():
            choice.offer([_AS_FILE]) if option != "length_unit" else choice.setCurrentIndex(0)
        self._read_again()

    def work(self) -> Work:
        self.setup.blocks.finish_typing()
        if (file := self._file) is None:
            raise FliError("Choose a file, or paste a table.")
        setup, reason, workspace = self.setup.value(), self.signature.sign(), self.state.workspace
        return lambda progress: importing.import_logs(
            workspace, file_logs.logs_of(file, setup), file.name, reason, self.units, progress
        )

    def worked(self, ids: list[str]) -> None:
        self._stored(ids)

    def _lay_out(self) -> None:
        questions, middle, right = QFormLayout(), QVBoxLayout(), QVBoxLayout()
        for label, choice in zip(
            ("Lengths in", "Sheet", "Cycles column", "Length column"), self.answers.values(), strict=True
        ):
            questions.addRow(label, choice)
        middle.addWidget(Label("The file", scale=1))
        middle.addLayout(questions)
        middle.addWidget(Label("Load blocks", scale=1))
        middle.addWidget(self.setup.blocks, 1)
        middle.addWidget(Label("These hold for each specimen. The load can be added later.", muted=True, wrap=True))
        right.addLayout(self.source_row)
        for part, share in ((self.plot, 5), (self.page, 3), (self.job, 0)):
            right.addWidget(part, share)
        self.plot.take_share()
        self.body.setStretch(0, 6)
        self.body.addLayout(middle, 7)
        self.body.addLayout(right, 11)
        QWidget.setTabOrder(self.answers["length_column"], self.setup.blocks)

    def _clear(self, why: str = "") -> None:
        self._file = None
        self.verb.setEnabled(False)
        self.problem.hide()
        self.page.clear()
        self.plot.draw(no_chart(_LENGTHS, why))

    def _read_again(self) -> None:
        if self._source:
            self._clear()
            options = GrowthOptions(*(choice.value() for choice in self.answers.values()))
            self.job.start(partial(_read, self._source, options), self._display, self._unreadable)

    def _display(self, read: _Read) -> None:
        offered = {
            "sheet": read.table.sheet_names,
            **dict.fromkeys(GrowthOptions._fields[2:], column_names(read.table)),
        }
        offered["length_column"] = [*offered["length_column"], *(MEAN, EACH) * (len(read.table.columns) > 2)]
        for option, names in offered.items():
            self.answers[option].offer([_AS_FILE, *((name, name) for name in names)], self.answers[option].value())
            self.answers[option].setEnabled(len(names) > 1)
        if read.error:
            self._unreadable(read.error)
        elif file := read.file:
            self._file = file
            if file.tip_to_tip is not None:
                self.setup.measure.choose(file.tip_to_tip)
            if file.load:
                self.setup.load.choose(file_logs.LOADS[file.load])
            self._check()
        elif source := self._source:
            self.reject()
            form = ImportForm(self.state, self._parent, self._stored)
            form.open()
            form.take(source)

    def _unreadable(self, error: FliError) -> None:
        self.page.show_lines(warnings=[str(error)])
        if isinstance(error, QuestionError):
            asked = self.answers[error.option]
            if error.option == "sheet":
                asked.offer([_AS_FILE, *((name, name) for name in error.choices)])
                asked.setEnabled(True)
            self.plot.draw(no_chart(_LENGTHS, "Answer under “The file”."))
            asked.setFocus()

    def _outdate(self) -> None:
        self._typing.start()

    def _check(self) -> None:
        self._typing.stop()
        if (file := self._file) is None:
            return
        self.problem.hide()
        try:
            setup: LabLog | FliError = self.setup.value()
        except FliError as error:
            setup = error
        shape = replace(self.setup.shape, name=self.setup.name.text())
        self.job.start(partial(_review, file, shape, setup, self._tests, self.units), self._show, self._unreadable)

    def _show(self, review: _Review) -> None:
        self.plot.draw(review.chart)
        self.page.show_lines(review.lines, review.warnings)
        self.rows.setRowVisible(self.signature.why, review.corrects)
        self.verb.setEnabled(review.ready)
