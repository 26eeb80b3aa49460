"""The import dialog: a preview of what a file would add, with its questions and problems."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QSplitter, QVBoxLayout, QWidget

from fli_app.common.errors import FliError, QuestionError
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables.table import Source
from fli_app.exchange.tables.table import Table as FileTable
from fli_app.records.bridges import BRIDGE
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer import importing
from fli_app.services.transfer.differences import CORRECT_OPTION
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.services.transfer.import_rows import check_readings_tables, read_readings_tables
from fli_app.services.transfer.name_plan import NameAnswers
from fli_app.ui.files import import_tables
from fli_app.ui.files.import_differences import DifferencesPane
from fli_app.ui.files.import_names import NamesPane
from fli_app.ui.files.import_options import ImportOptions
from fli_app.ui.files.source_form import SourceForm
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.form import sign_as
from fli_app.ui.widgets.table import TableView
from fli_app.ui.widgets.text import Label, abridged_message, message_box


class _Preview(NamedTuple):
    """The result of each step in checking a file with one set of options."""

    options: ReadingsOptions
    tables: list[FileTable]  # the cells, as text, of each sheet that may hold readings
    file: ReadingsFile  # the rows, as they were understood
    plan: ImportPlan  # what they would add to the records; false if nothing
    remarks: list[import_tables.Remark]
    rows: import_tables.PreviewRows

    def has_tables_for(self, options: ReadingsOptions) -> bool:
        """Whether these options would read the same cells, so that the file need not be read again."""
        return options.sheet == self.options.sheet and options.encoding == self.options.encoding


def _make_preview(
    workspace: Workspace,
    source: Source,
    options: ReadingsOptions,
    previous: _Preview | None,
    progress: Progress,
    *,
    correct: bool,
    name_answers: NameAnswers,
) -> _Preview:
    """Read and check the source, and work out what it would add. This runs off the window's thread."""
    if previous and previous.has_tables_for(options):
        tables = previous.tables
    else:
        tables = read_readings_tables(source, options, progress)
    file = check_readings_tables(tables, options, progress)
    plan = importing.preview(workspace, file, progress, correct=correct, name_answers=name_answers)
    warnings = []
    if plan and not plan.problems:
        for bridge, warning in importing.bridge_warnings(plan, file.units, progress):
            warnings.append(f"{bridge.name}: {warning.message}")
    remarks = import_tables.remarks_of(file, plan, warnings)
    return _Preview(options, tables, file, plan, remarks, import_tables.PreviewRows(tables, file, plan))


def _summary_text(plan: ImportPlan) -> str:
    if plan.problems:
        if all(problem.option == CORRECT_OPTION for problem in plan.problems):
            advice = "Take the differences as corrections, or correct the file"
        elif any(problem.option not in ("", CORRECT_OPTION) for problem in plan.problems):
            advice = "Answer the questions that are marked on the left"
        else:
            advice = "Correct the file and choose it again"
        return f"{plural(len(plan.problems), 'problem')}. {advice}. No row is imported until every problem is solved."
    if plan.open_name_questions:
        return f"{plural(len(plan.open_name_questions), 'similar name')}. Answer Yes or No for each, above."
    if plan:
        return _outcome_text(plan, done=False)
    if plan.differences:
        return f"Nothing is new, but the file has {plural(len(plan.differences), 'difference')} from the records."
    return "All of it is recorded already."


def _outcome_text(plan: ImportPlan, *, done: bool) -> str:
    return f"{importing.summary(plan, done=done)} {importing.corrections_summary(plan, done=done)}".strip()


class ImportForm(SourceForm):
    """Previews a file of readings, and imports it once it has no problems.

    Afterwards, `tests_stored` is given the ids of the imported lab assemblies. Without that function, the window shows
    the first imported bridge or assembly.
    """

    def __init__(
        self, state: SharedState, parent: QWidget, tests_stored: Callable[[list[str]], None] | None = None
    ) -> None:
        super().__init__(state, parent, "Import readings", verb="Import")
        self._tests_stored = tests_stored
        self._preview: _Preview | None = None
        self.summary = Label(wrap=True, scale=1)
        self.read_again_button = button("&Read again", self._read_again)
        self.options = ImportOptions()
        self.options.setFixedWidth(340)
        self.who = QLineEdit(state.workspace.author)
        self.table = TableView("Rows", empty="Choose a file, or copy cells in a spreadsheet and paste them.")
        self.names = NamesPane()
        self.differences = DifferencesPane()
        self.remarks = TableView("Problems and warnings")
        self.detail = Label(wrap=True)  # the whole text of the selected remark or difference
        self._lay_out()
        self.options.changed.connect(self._options_changed)
        self.names.answered.connect(self._options_changed)
        self.differences.correct.clicked.connect(self._mark_outdated)
        self.differences.table.selected.connect(self._show_selected_difference)
        self.remarks.selected.connect(self._show_selected_remark)
        self.options.reset()
        self._mark_outdated()
        self.resize(1240, 660)

    def work(self) -> Work:
        preview = self._preview
        if preview is None or not self.save_button.isEnabled():
            raise FliError("The file cannot be imported yet. Solve the problems that are listed first.")
        sign_as(self.state, self.who)
        return partial(importing.import_readings, self.state.workspace, preview.file, preview.plan)

    def done(self, result: int) -> None:
        self._preview = None
        super().done(result)

    def work_finished(self, result: ImportPlan) -> None:
        self.state.reload()
        if result.logbooks and not self._tests_stored:
            self.state.bridge_changed.emit(result.logbooks[0].bridge.id)
        self.state.status_message.emit(_outcome_text(result, done=True))
        cautions = [warning.message for warning in result.warnings if warning.code == "figure_lowered"]
        if cautions:
            message_box(self.parentWidget(), abridged_message(_outcome_text(result, done=True), cautions)).open()
        if self._tests_stored:
            assembly_ids = [logbook.bridge.id for logbook in result.logbooks if logbook.bridge.kind != BRIDGE]
            if assembly_ids:
                self._tests_stored(assembly_ids)

    def take(self, source: Source) -> None:
        super().take(source)
        self.options.reset()
        self.table.setFocus()
        self._read_again()

    def _lay_out(self) -> None:
        self.source_row.insertWidget(1, self.read_again_button)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.table)
        splitter.addWidget(self.names)
        splitter.addWidget(self.differences)
        splitter.addWidget(self.remarks)
        splitter.setSizes([300, 170, 240, 170])
        self.rows.addRow(self.options)
        self.rows.addRow("Your name", self.who)
        right = QVBoxLayout()
        right.addLayout(self.source_row)
        right.addWidget(splitter, stretch=1)
        right.addWidget(self.detail)
        right.addWidget(self.summary)
        right.addWidget(self.job)
        self.body.setStretch(0, 0)  # the options on the left keep their width
        self.body.addLayout(right, stretch=1)

    def _read_again(self) -> None:
        self._clear_preview()
        self._mark_outdated()
        self._check()

    def _clear_preview(self) -> None:
        self._preview = None
        for view in (self.table, self.remarks):
            view.empty_text = ""
            view.fill(columns=[], rows=[])
        self.names.reset()
        self.differences.reset()
        self.detail.clear()

    def _options_changed(self) -> None:
        self.differences.correct.setChecked(False)  # other answers can give other differences
        self._mark_outdated()

    def _mark_outdated(self) -> None:
        """Disable importing until the source has been checked again, which starts when the typing pauses."""
        self.job.abandon()
        self.save_button.setEnabled(False)
        self.read_again_button.setEnabled(isinstance(self._source, Path))
        self.summary.clear()
        self.problem.hide()
        if self._source:
            self._typing_pause.start()

    def _check(self) -> None:
        self._typing_pause.stop()
        if self._source:
            options = self.options.value()
            correct = self.differences.correct.isChecked()
            work = partial(
                _make_preview,
                self.state.workspace,
                self._source,
                options,
                self._preview,
                correct=correct,
                name_answers=dict(self.names.answers),
            )
            self.job.start(work, done=self._show_preview, refused=self._show_unreadable)

    def _show_preview(self, preview: _Preview) -> None:
        self._preview = preview
        if self.options.is_mapped_for_other_headings(preview.tables):
            self.options.forget_columns()  # which starts another check
            return
        plan = preview.plan
        self.options.display(*preview.rows.sheet_to_ask_about())
        self.remarks.empty_text = "No problems and no warnings."
        import_tables.show_rows(self.table, preview.rows)
        self.names.display(plan.name_questions)
        self.differences.display(plan)
        import_tables.show_remarks(self.remarks, preview.remarks)
        if preview.remarks:
            self.remarks.select(preview.remarks[0])
        self._show_selected_remark()
        if plan.differences and not preview.remarks:
            self.differences.table.select_row(0)
            self._show_selected_difference()
        self.summary.setText(_summary_text(plan))
        self.save_button.setEnabled(bool(plan) and not plan.problems and not plan.open_name_questions)
        first_question = self.options.mark_questions({problem.option for problem in plan.problems})
        self._focus_next_step(first_question)

    def _focus_next_step(self, first_question: QWidget | None) -> None:
        if self.options.isAncestorOf(self.focusWidget()):  # never move away from someone who is answering
            return
        if first_question:
            first_question.setFocus()
        elif self._preview and self._preview.plan.open_name_questions:
            self.names.table.setFocus()
        elif self.differences.isVisible():
            self.differences.correct.setFocus()
        elif self.save_button.isEnabled():
            self.save_button.setFocus()
        else:
            self.remarks.setFocus()

    def _show_unreadable(self, error: FliError) -> None:
        self._clear_preview()
        if isinstance(error, QuestionError):
            self.options.offer_sheets(error.choices)
            question = self.options.mark_questions({error.option})
            if question:
                question.setFocus()
            else:
                self.setFocus()
        self.refuse(error)

    def _show_selected_remark(self) -> None:
        """Show the remark's whole message, and select the row that it is about."""
        remark = self.remarks.current()
        self.detail.setText(remark.message if remark else "")
        if remark:
            self._select_row(remark.sheet, remark.row)

    def _show_selected_difference(self) -> None:
        """Show the difference's whole text, and select its row."""
        difference = self.differences.table.current()
        if difference and self._preview:
            self.detail.setText(difference.text if self._preview.plan.corrects else difference.warning.message)
            self._select_row(*difference.place)

    def _select_row(self, sheet: str, row_number: int) -> None:
        position = self._preview.rows.position_of(sheet, row_number) if self._preview else None
        if position is not None:
            self.table.select_row(position)
