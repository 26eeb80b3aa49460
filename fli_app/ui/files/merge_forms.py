"""The preview of a merge, and its summary. Both show the same table."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from fli_app.services.merging.merge_file import merge_file
from fli_app.services.merging.merge_result import MergeResult, figures_text
from fli_app.services.transfer.lowered_figures import LifeSnapshot
from fli_app.ui import theme
from fli_app.ui.files.conflicts_form import ConflictsForm
from fli_app.ui.identity.join_forms import SimilarNamesForm
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, LongForm
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label

_SIZE_WITH_TABLE = (900, 460)
_WIDEST_DESCRIPTION = 380  # pixels
_NOTHING_TO_POINT_OUT = "No bridge is new, has a worse status or action, or looks sounder than it did."


class MergePreviewForm(LongForm):
    """Shows what merging the file at `path` would do, and merges it on request.

    `merged` is given what the merge really did, which differs from the preview if either database has changed since.
    """

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        path: Path,
        preview: MergeResult,
        merged: Callable[[MergeResult], object],
    ) -> None:
        super().__init__(state, parent, "Preview of the merge", verb="Merge")
        self._path = path
        self._merged = merged
        self.rows.addRow(Label(f"Nothing is stored yet. This is what merging {path.name} would do.", wrap=True))
        self.table, self.summary = _add_result(self, preview)

    def work(self) -> Work:
        return partial(merge_file, self.state.workspace, self._path)

    def work_finished(self, result: MergeResult) -> None:
        self._merged(result)


class MergeSummaryForm(Form):
    """Shows what a merge did, and leads on to the questions that are open.

    Similar names come before conflicts, since joining two bridges can raise a conflict. `settle_conflicts` opens the
    form for the conflicts that there are by then.
    """

    def __init__(
        self, state: SharedState, parent: QWidget, result: MergeResult, settle_conflicts: Callable[[], object]
    ) -> None:
        next_step = None
        if result.similar:
            next_step = "Check the similar names…"
        elif result.conflicts:
            next_step = "Settle conflicts…"
        super().__init__(state, parent, "Result of the merge", verb=next_step)
        self._window = parent
        self._result = result
        self._settle_conflicts = settle_conflicts
        self.table, self.summary = _add_result(self, result)
        if next_step:
            self.cancel.setText("Close")

    def saved(self) -> None:
        if not self._result.similar:
            ConflictsForm(self.state, self._window, self._result.conflicts).open()
            return
        names_form = SimilarNamesForm(self.state, self._window, self._result.similar)
        if self._result.conflicts:
            settle_conflicts = self._settle_conflicts  # this form is deleted before that one closes
            names_form.finished.connect(lambda _code: settle_conflicts())
        names_form.open()


def _add_result(form: Form, result: MergeResult) -> tuple[TableView, Label]:
    """Add the table of what needs a look to a form, and below it the counts."""
    table = TableView("Changes", empty=_NOTHING_TO_POINT_OUT)
    columns = [
        TableColumn("Bridge", lambda row: row.bridge),
        TableColumn(
            "What changed" if result.done else "What would change", lambda row: row.what, max_width=_WIDEST_DESCRIPTION
        ),
        TableColumn("Before", lambda row: _text_of(row.before), icon=lambda row: _icon_of(row.before)),
        TableColumn("After", lambda row: _text_of(row.after), icon=lambda row: _icon_of(row.after)),
    ]
    table.fill(columns, result.rows())
    summary = Label(result.summary, wrap=True)
    form.rows.addRow(table)
    form.rows.addRow(summary)
    if table.rows:
        form.resize(*_SIZE_WITH_TABLE)
    elif not result.brought_anything:
        form.rows.setRowVisible(table, False)
    return table, summary


def _text_of(figures: LifeSnapshot | None) -> str:
    return figures_text(figures) if figures else ""


def _icon_of(figures: LifeSnapshot | None) -> QIcon | None:
    if figures is None:
        return None
    return theme.action_icon(figures.action) if figures.is_limited else theme.status_icon(figures.status)
