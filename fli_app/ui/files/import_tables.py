"""The import dialog's two tables: the rows as they were understood, and what is wrong with them."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QColor

from fli_app.common.units import date_text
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

_IN_THE_LAB = {"bridge": "assembly", "crossings": "cycles"}


class Remark(NamedTuple):
    """`row` is 0 for one about the whole file or a bridge."""

    row: int
    stops: bool
    message: str


def remarks_of(file: ReadingsFile, planned: ImportPlan, warnings: list[str]) -> list[Remark]:
    return [
        *(Remark(problem.row, True, problem.message) for problem in planned.problems),
        *(Remark(0, False, note.message) for note in importing.notes_of(file, planned)),
        *(Remark(0, False, warning) for warning in warnings),
    ]


def show_remarks(view: TableView, remarks: Sequence[Remark]) -> None:
    def colour(remark: Remark) -> QColor | None:
        return colours().named("life_used") if remark.stops else None

    columns = [
        TableColumn("Kind", lambda remark: "Problem" if remark.stops else "Warning", colour=colour),
        TableColumn("Row", lambda remark: f"{remark.row:,}" if remark.row else "", right=True),
        TableColumn("Message", lambda remark: remark.message),
    ]
    view.fill(columns, remarks)


def show_rows(view: TableView, table: FileTable, file: ReadingsFile, planned: ImportPlan) -> None:
    """The view's rows are indices of the table's. One that was not understood is shown as it was written."""
    known, bad, length = (
        planned.sieve.wholly_there,
        {problem.row for problem in planned.problems},
        file.units.length,
    )

    asking = not file.rows or any(problem.option for problem in file.problems)

    def understood(index: int) -> ReadingsRow | None:
        at = bisect_left(file.rows, table.numbers[index], key=lambda row: row.number)
        return file.rows[at] if at < len(file.rows) and file.rows[at].number == table.numbers[index] else None

    def outcome(index: int) -> str:
        if table.numbers[index] in bad:
            return "Problem"
        if understood(index) is None:
            return "" if asking else "Left out"
        return "Recorded already" if table.numbers[index] in known else "New"

    def text(column: int, index: int) -> str:
        row, written = understood(index), table.columns[column][index].strip()
        if row is None:
            return written
        has_cracks = row.event not in (RowEvent.SERVICE, RowEvent.TRAFFIC)
        cracks = wording.length_texts(reading_of(row), length.text) if has_cracks else ["", ""]
        shown = {
            "date": date_text(row.day) if row.day else "",
            "event": row.event.value,
            "2024-T3": cracks[0],
            "6061-T6": cracks[1],
            "crossings": "" if row.cycles is None else f"{row.cycles:,}",
            "vehicle": "" if row.extras.vehicle_tons is None else f"{row.extras.vehicle_tons:.1f} US tons",
        }
        return shown.get(file.meanings[column] or "", written)

    def colour(used: bool, index: int) -> QColor | None:
        if table.numbers[index] in bad:
            return colours().named("life_used")
        return None if used and outcome(index) in ("New", "") else colours().named("no_data")

    columns = [
        TableColumn("Row", lambda index: f"{table.numbers[index]:,}", right=True, colour=partial(colour, True)),
        TableColumn("Outcome", outcome, colour=partial(colour, True)),
    ]
    in_lab = planned.books and all(book.bridge.kind != BRIDGE for book in planned.books)
    for column, (heading, meaning) in enumerate(zip(table.header.headings, file.meanings, strict=True)):
        title = " ".join((meaning or heading or f"column {column + 1}").split())
        title = _IN_THE_LAB.get(title, title) if in_lab else title
        columns.append(
            TableColumn(title, partial(text, column), colour=partial(colour, bool(meaning)), widest=NAME_WIDTH)
        )
    view.fill(columns, range(len(table.numbers)))
