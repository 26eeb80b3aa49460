"""Sorting a table's rows into entries, remarks, planned visits and rows with problems, and naming the entries."""

from bisect import bisect_left
from itertools import chain, compress
from operator import attrgetter

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.common.parsing import AmbiguousDateError, quoted
from fli_app.common.text import clean_name
from fli_app.exchange.readings import stray_rows
from fli_app.exchange.readings.blocks import BlockNamer, overlapping_blocks
from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.continuations import continued_names, continuing_blocks
from fli_app.exchange.readings.late_header import different_columns
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.planned_rows import (
    excusable_errors,
    find_planned_rows,
    is_planned_word,
    planned_rows_warning,
)
from fli_app.exchange.readings.row_reader import RowReader
from fli_app.exchange.readings.rows import ReadingsRow, RowProblem, rows_text
from fli_app.exchange.readings.sheet_names import may_be_the_same
from fli_app.exchange.readings.titles import has_remark, name_in_title, name_in_titles
from fli_app.exchange.tables import cells
from fli_app.exchange.tables.table import Table


class RowSorter:
    """Has a `RowReader` read a table, and sorts its rows. Within this class, a row goes by its index."""

    def __init__(self, table: Table, layout: ReadingsLayout, reader: RowReader, sheet_label: str) -> None:
        self._table, self._layout, self._reader = table, layout, reader
        self._rows = reader.read(sheet_label)
        self._errors = reader.errors
        self._remarks: set[int] = set()
        self._titles: set[int] = set()  # the rows that name the block below them
        self._planned: list[int] = []
        self._named_from_above: list[int] = []

    def sort(self, given_name: str | None, name_of_sheet: str) -> list[ReadingsRow]:
        """Return the entries that have no problem. The names are the user's and the sheet's for the bridge."""
        for index, message in stray_rows.shifted_rows(self._table, self._layout):
            self._errors[index] = [FliError(message)]  # its other errors only follow from this one
        self._find_remarks()
        if given_name is not None:
            self._refuse_other_blocks(given_name)
        elif self._layout.has_names:
            self._name_blocks()
        else:
            self._name_by_titles(name_of_sheet)
        self._find_planned_rows()
        self._refuse_nameless_rows()

        is_sound = [True] * len(self._rows)
        for index in chain(self._remarks, self._titles, self._planned, self._errors):
            is_sound[index] = False
        entries = list(compress(self._rows, is_sound[: self._end_at_other_header()]))
        if given_name is None and self._layout.has_names:
            self._refuse_continuations(entries)
        return entries

    def problems(self) -> list[RowProblem]:
        """List the errors of the entries. The ambiguous dates become one question, which comes first."""
        problems = []
        ambiguous_dates = []
        for index in sorted(self._errors):
            if index in self._remarks or index in self._titles:
                continue
            for error in self._errors[index]:
                problem = RowProblem(self._table.row_numbers[index], str(error))
                if isinstance(error, AmbiguousDateError):
                    ambiguous_dates.append(problem)
                else:
                    problems.append(problem)
        if ambiguous_dates:
            problems.insert(0, _date_order_question(ambiguous_dates))
        return problems

    def warnings(self, entries: list[ReadingsRow]) -> list[FliWarning]:
        """Name the rows that were left out, and those that took their name from above."""
        warnings = []
        columns = different_columns(self._table)
        remarks = [
            index
            for index in sorted(self._remarks)
            if index not in self._titles and any(column[index].strip() for column in columns)
        ]
        if remarks:
            warnings.append(self._remarks_warning(remarks))
        if self._planned:
            warnings.append(planned_rows_warning([self._rows[index] for index in self._planned], entries))
        if self._named_from_above:
            numbers = [self._rows[index].number for index in self._named_from_above]
            last = self._rows[self._named_from_above[-1]]
            message = f"The name was taken from above for {rows_text(numbers)}: row {last.number} is of {last.name}."
            warnings.append(FliWarning("names_filled_down", message))
        return warnings

    def _remarks_warning(self, remarks: list[int]) -> FliWarning:
        numbers = [self._table.row_numbers[index] for index in remarks]
        first_text = next(cell for cell in self._table.row(remarks[0]) if cell)
        message = f"Row {numbers[0]} ({quoted(first_text)}) holds no reading, and was left out"
        if len(numbers) > 1:
            message += f", as {'was' if len(numbers) == 2 else 'were'} {rows_text(numbers[1:])}"
        return FliWarning("unused_rows", f"{message}.")

    def _find_remarks(self) -> None:
        """A row that has an error, or that has neither a date nor an assembly's cycles, may be a mere remark."""
        timeless = [index for index in self._reader.indices_with("day", None) if _is_timeless(self._rows[index])]
        doubtful = chain(timeless, (index for index in self._errors if not _is_timeless(self._rows[index])))
        self._remarks.update(stray_rows.remarks_among(doubtful, self._table, self._layout, self._rows))

    def _end_at_other_header(self) -> int:
        """Refuse a second header that differs from the first, and give the index at which the table ends.

        The rows below it would be read in the wrong columns or units, so their errors are not listed.
        """
        for index in sorted(self._errors):
            row = self._rows[index]
            if index in self._remarks or row.has_crack or not _is_timeless(row):
                continue
            if stray_rows.is_header(self._table.row(index)):
                self._errors = {above: errors for above, errors in self._errors.items() if above < index}
                message = (
                    f"It is a second header, with other columns or units than that in row {self._table.header.row}. "
                    "Make the two tables alike, or give each its own sheet or file."
                )
                self._errors[index] = [FliError(message)]
                return index
        return len(self._rows)

    # Names

    def _refuse_continuations(self, entries: list[ReadingsRow]) -> None:
        """Refuse a name that would make a new bridge of the rest of another's rows."""
        messages = {}
        if self._named_from_above:
            for above, below in continuing_blocks(entries):
                messages[below.number] = (
                    f"The name changes to {quoted(below.name)}, but the dates and lengths go on from those of "
                    f"{quoted(above.name)}. If it is a remark, move it to the notes. If not, write every row's name."
                )
        for name, bare_name in continued_names(set(map(attrgetter("name"), entries))).items():
            number = next(row.number for row in entries if row.name == name)
            messages[number] = f"{quoted(name)} would be a new bridge. If it is {quoted(bare_name)}, write only that."
        for number, message in messages.items():
            self._errors.setdefault(bisect_left(self._table.row_numbers, number), []).append(FliError(message))

    def _name_blocks(self) -> None:
        """Fill the names down, in a file that has one column of them."""
        name_columns = [
            column for column in (ReadingsColumn.BRIDGE, ReadingsColumn.ASSEMBLY) if self._layout.has(column)
        ]
        if len(name_columns) > 1 or not self._nameless_entries():
            return
        namer = BlockNamer(self._table, self._rows, self._layout.cells(name_columns[0]) or [], self._remarks)
        blocks = namer.name_rows(first_name=name_in_titles(self._table))
        self._titles = blocks.titles
        for index in sorted(self._titles):
            self._check_title(index, name_in_title(self._table.row(index)))
        for index, name in blocks.names.items():
            self._set_name(index, name)
        self._named_from_above = list(blocks.names)
        for index, doubt in blocks.doubts.items():
            if doubt and self._rows[index].has_crack:
                self._errors[index].append(FliError(f"{self._empty_name} {doubt} Write the name."))

    def _name_by_titles(self, name_of_sheet: str) -> None:
        """Give the rows of a table without names that of the sheet, or of the last title such as "Bridge: B-2"."""
        name = name_of_sheet
        for index, row in enumerate(self._rows):
            title = name_in_title(self._table.row(index)) if _is_timeless(row) and not row.has_crack else ""
            if title:
                name = title
                self._titles.add(index)
                self._check_title(index, title)
            elif name and index not in self._remarks:
                self._set_name(index, name)
                if name != name_of_sheet:
                    self._named_from_above.append(index)
        for index in overlapping_blocks(self._rows, self._remarks - self._titles):
            message = "The dates start again here, as for another bridge. Give each row its bridge in a column."
            self._errors[index].append(FliError(message))

    def _check_title(self, index: int, name: str) -> None:
        if has_remark(name):
            self._titles.discard(index)
            self._remarks.discard(index)
            self._errors[index] = [FliError(f"The title {quoted(name)} seems to hold more than a name. Shorten it.")]
            self._rows[index] = self._rows[index]._replace(name=name)

    def _refuse_other_blocks(self, given_name: str) -> None:
        """Refuse the title of another bridge's block, whose rows would be taken for the given bridge's."""
        written = self._layout.cells(ReadingsColumn.ASSEMBLY if self._layout.only_lab else ReadingsColumn.BRIDGE)
        if not written or not self._remarks:
            return
        blocks = BlockNamer(self._table, self._rows, written, self._remarks).name_rows(first_name=given_name)
        for index in blocks.titles:
            title = name_in_title(self._table.row(index)) or cells.trimmed(written[index])
            if may_be_the_same(title, given_name):
                self._titles.add(index)
            else:
                self._remarks.remove(index)
                message = f"The rows below are for {quoted(title)}, but the file was given as {quoted(given_name)}."
                self._errors[index] = [FliError(message)]

    def _set_name(self, index: int, name: str) -> None:
        try:
            self._rows[index] = self._rows[index]._replace(name=clean_name(name, "The name"))
        except FliError as error:
            self._errors[index].append(error)

    def _nameless_entries(self) -> list[int]:
        nameless = [index for index in self._reader.indices_with("name", "") if not self._rows[index].name]
        return [index for index in nameless if index not in self._remarks and index not in self._titles]

    def _refuse_nameless_rows(self) -> None:
        """Refuse each entry that has no name, unless its name has been refused already."""
        written = [self._layout.cells(column) for column in (ReadingsColumn.BRIDGE, ReadingsColumn.ASSEMBLY)]
        for index in set(self._nameless_entries()) - set(self._planned):
            has_wrong_name = any(cells.trimmed(column[index]) for column in written if column)
            is_refused = any(str(error).startswith(self._empty_name) for error in self._errors.get(index, ()))
            if not has_wrong_name and not is_refused:
                self._errors[index].insert(0, FliError(self._empty_name))

    @property
    def _empty_name(self) -> str:
        return "The assembly is empty." if self._layout.only_lab else "The bridge is empty."

    # Planned visits

    def _find_planned_rows(self) -> None:
        without_lengths = []
        excused = set()
        for index in self._reader.indices_with("al2024", None):
            row = self._rows[index]
            if index in self._remarks or row.al6061 is not None or row.has_crack:
                continue
            if index in self._errors and len(self._errors[index]) == excusable_errors(self._layout, index, row):
                del self._errors[index]
                excused.add(index)
            if index not in self._errors:
                without_lengths.append(index)
        planned = find_planned_rows(self._table, self._rows, without_lengths, excused)
        self._planned = planned.left_out
        for index, message in planned.refusals.items():
            self._errors[index].append(FliError(message))

        # The lengths of a planned visit are a forecast, and must not pass for a reading.
        events = self._layout.cells(ReadingsColumn.EVENT) or []
        planned_events = {event for event in set(events) if is_planned_word(event)}
        for index, event in enumerate(events if planned_events else ()):
            if event in planned_events and (self._rows[index].has_crack or self._layout.only_traffic):
                message = f"The event is {quoted(event.strip())}. If it has happened, write reading or traffic."
                self._errors[index].append(FliError(f"{message} If not, delete its numbers."))


def _is_timeless(row: ReadingsRow) -> bool:
    return row.day is None and not (row.lab and row.cycles is not None)


def _date_order_question(ambiguous_dates: list[RowProblem]) -> RowProblem:
    first = ambiguous_dates[0]
    message = first.message.partition(" Write")[0]  # without its advice to write the date otherwise
    if len(ambiguous_dates) > 1:
        message += f" That holds for {plural(len(ambiguous_dates), 'row')}."
    return RowProblem(first.row, f"{message} Say which.", option="date_order")
