"""The import dialog's two tables: the rows as they were understood, and what is wrong with them."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QColor

from fli_app.common.formatting import date_text
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent
from fli_app.exchange.tables.table import Table as FileTable
from fli_app.records.bridges import BRIDGE
from fli_app.services.presentation import wording
from fli_app.services.transfer import importing
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.services.transfer.import_rows import reading_of
from fli_app.ui.theme import colours
from fli_app.ui.widgets.table import NAME_WIDTH, TableColumn, TableView

_TITLES_IN_THE_LAB = {"bridge": "assembly", "crossings": "cycles"}
_NO_ROW = 0


class Remark(NamedTuple):
    """A problem, which stops the import, or a warning, which does not."""

    row: int  # its number in the file, or 0 for a remark on the whole file or on a bridge
    is_problem: bool
    message: str


def remarks_of(file: ReadingsFile, plan: ImportPlan, warnings: list[str]) -> list[Remark]:
    """List the plan's problems, then the notes on the file, then the given warnings."""
    remarks = [Remark(problem.row, is_problem=True, message=problem.message) for problem in plan.problems]
    notes = [note.message for note in importing.file_warnings(file, plan)]
    remarks += [Remark(_NO_ROW, is_problem=False, message=message) for message in notes + warnings]
    return remarks


def show_remarks(view: TableView, remarks: Sequence[Remark]) -> None:
    """Fill the table of problems and warnings."""

    def colour(remark: Remark) -> QColor | None:
        return colours().named("life_used") if remark.is_problem else None

    columns = [
        TableColumn("Kind", lambda remark: "Problem" if remark.is_problem else "Warning", colour=colour),
        TableColumn("Row", lambda remark: f"{remark.row:,}" if remark.row else "", right=True),
        TableColumn("Message", lambda remark: remark.message),
    ]
    view.fill(columns, remarks)


def show_rows(view: TableView, table: FileTable, file: ReadingsFile, plan: ImportPlan) -> None:
    """Fill the table of the file's rows. The view's rows are indices into those of `table`."""
    cells = _PreviewCells(table, file, plan)
    columns = [
        TableColumn("Row", cells.row_number, right=True, colour=cells.colour),
        TableColumn("Outcome", cells.outcome, colour=cells.colour),
    ]
    in_lab = bool(plan.logbooks) and all(logbook.bridge.kind != BRIDGE for logbook in plan.logbooks)
    for column, (heading, meaning) in enumerate(zip(table.header.headings, file.meanings, strict=True)):
        title = meaning or heading or f"column {column + 1}"
        title = " ".join(title.split())
        if in_lab:
            title = _TITLES_IN_THE_LAB.get(title, title)
        colour = partial(cells.colour, column_is_read=bool(meaning))
        columns.append(TableColumn(title, partial(cells.text, column=column), colour=colour, max_width=NAME_WIDTH))
    view.fill(columns, range(len(table.row_numbers)))


class _PreviewCells:
    """Works out the text and colour of a cell when it comes into view. `index` is that of a row in the file's table."""

    def __init__(self, table: FileTable, file: ReadingsFile, plan: ImportPlan) -> None:
        self._table = table
        self._file = file
        self._recorded_row_numbers = plan.duplicates.already_recorded
        self._problem_row_numbers = {problem.row for problem in plan.problems}
        self._awaits_answers = not file.rows or any(problem.option for problem in file.problems)

    def row_number(self, index: int) -> str:
        return f"{self._table.row_numbers[index]:,}"

    def outcome(self, index: int) -> str:
        """Say what the import would do with a row. The text is empty where that depends on an open question."""
        number = self._table.row_numbers[index]
        if number in self._problem_row_numbers:
            return "Problem"
        if self._understood_row(index) is None:
            return "" if self._awaits_answers else "Left out"
        return "Recorded already" if number in self._recorded_row_numbers else "New"

    def text(self, index: int, column: int) -> str:
        """Return a cell as it was understood or, in a row that was not understood, as it was written."""
        row = self._understood_row(index)
        written = self._table.columns[column][index].strip()
        if row is None:
            return written
        if row.event in (RowEvent.SERVICE, RowEvent.TRAFFIC):
            crack_texts = ["", ""]
        else:
            crack_texts = wording.length_texts(reading_of(row), self._file.units.length.text)
        text_of_meaning = {
            "date": date_text(row.day) if row.day else "",
            "event": row.event.value,
            "2024-T3": crack_texts[0],
            "6061-T6": crack_texts[1],
            "crossings": "" if row.cycles is None else f"{row.cycles:,}",
            "vehicle": "" if row.extras.vehicle_tons is None else f"{row.extras.vehicle_tons:.1f} US tons",
        }
        return text_of_meaning.get(self._file.meanings[column] or "", written)

    def colour(self, index: int, *, column_is_read: bool = True) -> QColor | None:
        """Return the colour of a warning for a row with a problem, and grey for a cell that would not be imported."""
        if self._table.row_numbers[index] in self._problem_row_numbers:
            return colours().named("life_used")
        if column_is_read and self.outcome(index) in ("New", ""):
            return None
        return colours().named("no_data")

    def _understood_row(self, index: int) -> ReadingsRow | None:
        number = self._table.row_numbers[index]
        rows = self._file.rows
        position = bisect_left(rows, number, key=lambda row: row.number)
        if position < len(rows) and rows[position].number == number:
            return rows[position]
        return None
