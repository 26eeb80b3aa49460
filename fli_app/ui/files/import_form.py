"""The import dialog: a preview of what a file would add, with its questions and problems."""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QSplitter, QVBoxLayout, QWidget

from fli_app.common.errors import FliError, QuestionError
from fli_app.common.progress import Progress
from fli_app.common.units import plural
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables.table import Source
from fli_app.exchange.tables.table import Table as FileTable
from fli_app.records.bridges import BRIDGE
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer import importing
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.services.transfer.import_rows import checked, table_of
from fli_app.ui.files import import_tables
from fli_app.ui.files.import_options import ImportOptions
from fli_app.ui.files.source_form import SourceForm
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.form import sign_as
from fli_app.ui.widgets.table import TableView
from fli_app.ui.widgets.text import Label


class _Preview(NamedTuple):
    options: ReadingsOptions
    table: FileTable
    file: ReadingsFile
    planned: ImportPlan
    remarks: list[import_tables.Remark]


def _preview(
    workspace: Workspace, source: Source, options: ReadingsOptions, last: _Preview | None, progress: Progress
) -> _Preview:
    same = last and (options.sheet, options.encoding) == (last.table.sheet.name or None, last.options.encoding)
    table = last.table if last and same else table_of(source, options, progress)
    file = checked(table, options, progress)
    planned = importing.preview(workspace, file, progress)
    found = () if planned.problems or not planned else importing.bridge_warnings(planned, file.units, progress)
    warnings = [f"{bridge.name}: {warning.message}" for bridge, warning in found]
    return _Preview(options, table, file, planned, import_tables.remarks_of(file, planned, warnings))


class ImportForm(SourceForm):
    """`tests_stored` is told the ids of the lab assemblies. Without it, the first bridge or assembly is shown."""

    def __init__(
        self, state: SharedState, parent: QWidget, tests_stored: Callable[[list[str]], None] | None = None
    ) -> None:
        super().__init__(state, parent, "Import readings", "Import")
        self._tests_stored = tests_stored
        self._last: _Preview | None = None
        self.summary, self.again = Label(wrap=True, scale=1), button("&Read again", self._read_again)
        self.source_row.insertWidget(1, self.again)
        self.options, self.who = ImportOptions(), QLineEdit(state.workspace.author)
        self.options.setFixedWidth(340)
        self.table = TableView("Rows", "Choose a file, or copy cells in a spreadsheet and paste them.")
        self.remarks, self.detail = TableView("Problems and warnings"), Label(wrap=True)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.table)
        splitter.addWidget(self.remarks)
        splitter.setSizes([300, 170])
        self.rows.addRow(self.options)
        self.rows.addRow("Your name", self.who)
        right = QVBoxLayout()
        right.addLayout(self.source_row)
        for widget, share in ((splitter, 1), (self.detail, 0), (self.summary, 0), (self.job, 0)):
            right.addWidget(widget, share)
        self.body.setStretch(0, 0)
        self.body.addLayout(right, 1)
        self.options.changed.connect(self._outdate)
        self.remarks.selected.connect(self._point_at_remark)
        self.options.reset()
        self._outdate()
        self.resize(1240, 660)

    def work(self) -> Work:
        if (last := self._last) is None or not self.verb.isEnabled():
            raise FliError("The file has not passed its checks.")
        sign_as(self.state, self.who)
        return partial(importing.import_readings, self.state.workspace, last.file, last.planned)

    def done(self, result: int) -> None:
        self._last = None
        super().done(result)

    def worked(self, result: ImportPlan) -> None:
        self.state.reload()
        if result.books and not self._tests_stored:
            self.state.bridge_changed.emit(result.books[0].bridge.id)
        self.state.said.emit(importing.summary(result, done=True))
        if self._tests_stored and (ids := [book.bridge.id for book in result.books if book.bridge.kind != BRIDGE]):
            self._tests_stored(ids)

    def take(self, source: Source) -> None:
        super().take(source)
        self.options.reset()
        self.table.setFocus()
        self._read_again()

    def _read_again(self) -> None:
        self._clear()
        self._outdate()
        self._check()

    def _clear(self) -> None:
        self._last = None
        for view in (self.table, self.remarks):
            view.empty_text = ""
            view.fill([], [])
        self.detail.clear()

    def _outdate(self) -> None:
        self.job.abandon()
        self.verb.setEnabled(False)
        self.again.setEnabled(isinstance(self._source, Path))
        self.summary.clear()
        self.problem.hide()
        if self._source:
            self._typing.start()

    def _check(self) -> None:
        self._typing.stop()
        if self._source:
            work = partial(_preview, self.state.workspace, self._source, self.options.value(), self._last)
            self.job.start(work, self._display, self._unreadable)

    def _display(self, preview: _Preview) -> None:
        _, table, file, planned, remarks = self._last = preview
        if self.options.is_mapped_for_others(table):
            self.options.forget_columns()
            return
        self.options.display(table, file.meanings)
        self.remarks.empty_text = "No problems and no warnings."
        import_tables.show_rows(self.table, table, file, planned)
        import_tables.show_remarks(self.remarks, remarks)
        if remarks:
            self.remarks.select(remarks[0])
        self._point_at_remark()
        if planned.problems:
            how = (
                "Answer what is marked on the left" if planned.problems[0].option else "Mend the file and read it again"
            )
            self.summary.setText(f"{plural(len(planned.problems), 'problem')}. {how}: all rows are imported, or none.")
        else:
            self.summary.setText(
                importing.summary(planned, done=False) if planned else "All of it is recorded already."
            )
        self.verb.setEnabled(bool(planned) and not planned.problems)
        asked = self.options.ask({problem.option for problem in planned.problems})
        if not self.options.isAncestorOf(self.focusWidget()):  # never away from someone who is answering
            (asked or (self.verb if self.verb.isEnabled() else self.remarks)).setFocus()

    def _unreadable(self, error: FliError) -> None:
        self._clear()
        if isinstance(error, QuestionError):
            self.options.offer_sheets(error.choices, None)
            (self.options.ask({error.option}) or self).setFocus()
        self.refuse(error)

    def _point_at_remark(self) -> None:
        remark = self.remarks.current()
        self.detail.setText(remark.message if remark else "")
        if remark and self._last and remark.row > self._last.table.header.row:
            self.table.select_row(bisect_left(self._last.table.numbers, remark.row))
