"""The import dialog's two tables: the rows as they were understood, and what is wrong with them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtGui import QColor

from fli_app.common.formatting import date_text
from fli_app.common.units import PERCENT
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import ReadingsRow, RowEvent, RowPlace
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


class _ColumnKey(NamedTuple):
    """A column of the preview. Columns of different sheets that have the same key are shown as one."""

    title: str  # its meaning or, if it is not read, its heading
    is_read: bool
    index_if_repeated: int = 0


_NAME_KEY = _ColumnKey(ReadingsColumn.BRIDGE, is_read=True)
_ASSEMBLY_KEY = _ColumnKey(ReadingsColumn.ASSEMBLY, is_read=True)


class Remark(NamedTuple):
    """A problem, which stops the import, or a warning, which does not."""

    row: int  # its number in the file, or 0 for a remark on the whole file or on a bridge
    is_problem: bool
    message: str
    sheet: str = ""  # of the row, if several sheets are imported


def remarks_of(file: ReadingsFile, plan: ImportPlan, warnings: list[str]) -> list[Remark]:
    """List the plan's problems, then the notes on the file, then the given warnings, but no differences."""
    remarks = [
        Remark(problem.row, is_problem=True, message=problem.message, sheet=problem.sheet) for problem in plan.problems
    ]
    of_differences = {difference.warning for difference in plan.differences}
    notes = [note.message for note in importing.file_warnings(file, plan) if note not in of_differences]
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
    if any(remark.sheet for remark in remarks):
        columns.insert(1, TableColumn("Sheet", lambda remark: remark.sheet))
    view.fill(columns, remarks)


class _ShownSheet(NamedTuple):
    """A sheet that was read, or a text file."""

    table: FileTable
    meanings: list[ReadingsColumn | None]
    label: str  # empty unless several sheets are imported
    column_of_key: dict[_ColumnKey, int]  # the index in the table of each of the preview's columns that it has


class PreviewRows:
    """The rows of all the sheets that were read, one below another. `position` is a row's index among all of them.

    The text and colour of a cell are worked out when it comes into view.
    """

    def __init__(self, tables: Sequence[FileTable], file: ReadingsFile, plan: ImportPlan) -> None:
        self._file = file
        self._recorded_places = plan.already_recorded
        self._outcome_of_difference = {
            difference.place: "Corrects" if plan.corrects else f"Differs: {difference.if_not_taken.lower()}"
            for difference in plan.differences
            if difference.is_of_entry
        }
        self._problem_places = {problem.place for problem in plan.problems}
        self._awaits_answers = not file.rows or any(problem.option for problem in file.problems)
        self.in_lab = bool(plan.logbooks) and all(logbook.bridge.kind != BRIDGE for logbook in plan.logbooks)
        self.has_several_sheets = len(file.sheets) > 1

        table_of_name = {table.sheet.name: table for table in tables}
        self._sheets = []
        for sheet in file.sheets:
            table = table_of_name[sheet.name]
            label = sheet.name if self.has_several_sheets else ""
            self._sheets.append(_ShownSheet(table, sheet.meanings, label, _column_keys(table, sheet.meanings)))
        self._sheet_order = {sheet.label: order for order, sheet in enumerate(self._sheets)}
        self._starts = [0, *accumulate(len(sheet.table.row_numbers) for sheet in self._sheets)]

    def __len__(self) -> int:
        return self._starts[-1]

    def column_keys(self) -> list[_ColumnKey]:
        """List the columns of all sheets. Where the sheets or titles name the bridges, those come first."""
        keys = [key for sheet in self._sheets for key in sheet.column_of_key]
        if self._file.rows and _NAME_KEY not in keys and _ASSEMBLY_KEY not in keys:
            keys.insert(0, _NAME_KEY)
        return list(dict.fromkeys(keys))

    def sheet_to_ask_about(self) -> tuple[FileTable, list[ReadingsColumn | None]]:
        """Give the table and the meanings of the first sheet that lacks a column, or else of the first of all."""
        labels = [problem.sheet for problem in self._file.problems if problem.option == "columns"]
        sheet = self._sheets[self._sheet_order[labels[0]] if labels else 0]
        return sheet.table, sheet.meanings

    def position_of(self, label: str, row_number: int) -> int | None:
        """Find a row by its sheet and number. One in or above a header gives None."""
        order = self._sheet_order.get(label)
        if order is None or row_number <= self._sheets[order].table.header.row:
            return None
        return self._starts[order] + bisect_left(self._sheets[order].table.row_numbers, row_number)

    def sheet_label(self, position: int) -> str:
        label, _number = self._place(position)
        return label

    def row_number(self, position: int) -> str:
        _label, number = self._place(position)
        return f"{number:,}"

    def outcome(self, position: int) -> str:
        """Say what the import would do with a row. The text is empty where that depends on an open question."""
        place = self._place(position)
        if place in self._problem_places:
            return "Problem"
        if self._understood_row(position) is None:
            return "" if self._awaits_answers else "Left out"
        if place in self._outcome_of_difference:
            return self._outcome_of_difference[place]
        return "Recorded already" if place in self._recorded_places else "New"

    def text(self, position: int, key: _ColumnKey) -> str:
        """Return a cell as it was understood or, in a row that was not understood, as it was written."""
        sheet, index = self._sheet_and_index(position)
        column = sheet.column_of_key.get(key)
        written = "" if column is None else sheet.table.columns[column][index].strip()
        row = self._understood_row(position)
        if row is None or not key.is_read:
            return written
        if row.event in (RowEvent.SERVICE, RowEvent.TRAFFIC):
            crack_texts = ["", ""]
        else:
            crack_texts = wording.length_texts(reading_of(row), self._file.units.length.text)
        text_of_meaning = {
            "bridge": row.name if not row.lab or self.in_lab else "",
            "assembly": row.name if row.lab else "",
            "date": date_text(row.day) if row.day else "",
            "event": row.event.value,
            "2024-T3": crack_texts[0],
            "6061-T6": crack_texts[1],
            "crossings": "" if row.cycles is None else f"{row.cycles:,}",
            "vehicle": "" if row.extras.vehicle_tons is None else f"{row.extras.vehicle_tons:.1f} US tons",
            "unmeasured life": "" if row.extras.life is None else PERCENT.typed_text(row.extras.life),
        }
        return text_of_meaning.get(key.title, written)

    def colour(self, position: int, *, column_is_read: bool = True) -> QColor | None:
        """Return the colour of a warning for a row with a problem, and grey for a cell that would not be imported."""
        if self._place(position) in self._problem_places:
            return colours().named("life_used")
        if column_is_read and self.outcome(position) not in ("Recorded already", "Left out"):
            return None
        return colours().named("no_data")

    def _sheet_and_index(self, position: int) -> tuple[_ShownSheet, int]:
        order = bisect_right(self._starts, position) - 1
        return self._sheets[order], position - self._starts[order]

    def _place(self, position: int) -> RowPlace:
        sheet, index = self._sheet_and_index(position)
        return sheet.label, sheet.table.row_numbers[index]

    def _understood_row(self, position: int) -> ReadingsRow | None:
        label, number = self._place(position)
        rows = self._file.rows
        wanted = (self._sheet_order[label], number)
        index = bisect_left(rows, wanted, key=lambda row: (self._sheet_order[row.sheet], row.number))
        if index < len(rows) and rows[index].place == (label, number):
            return rows[index]
        return None


def show_rows(view: TableView, rows: PreviewRows) -> None:
    """Fill the table of the file's rows. The view's rows are positions in `rows`."""
    columns = [
        TableColumn("Row", rows.row_number, right=True, colour=rows.colour),
        TableColumn("Outcome", rows.outcome, colour=rows.colour),
    ]
    if rows.has_several_sheets:
        columns.insert(0, TableColumn("Sheet", rows.sheet_label, colour=rows.colour, max_width=NAME_WIDTH))
    for key in rows.column_keys():
        title = _TITLES_IN_THE_LAB.get(key.title, key.title) if rows.in_lab else key.title
        colour = partial(rows.colour, column_is_read=key.is_read)
        columns.append(TableColumn(title, partial(rows.text, key=key), colour=colour, max_width=NAME_WIDTH))
    view.fill(columns, range(len(rows)))


def _column_keys(table: FileTable, meanings: list[ReadingsColumn | None]) -> dict[_ColumnKey, int]:
    """Give each of a table's columns the key under which the preview shows it, with its index."""
    column_of_key = {}
    for index, (heading, meaning) in enumerate(zip(table.header.headings, meanings, strict=True)):
        title = " ".join((meaning or heading or f"column {index + 1}").split())
        key = _ColumnKey(title, is_read=bool(meaning))
        if key in column_of_key:
            key = key._replace(index_if_repeated=index)
        column_of_key[key] = index
    return column_of_key
