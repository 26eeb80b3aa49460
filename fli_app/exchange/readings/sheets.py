"""Reading all the sheets of a workbook that hold readings as one file. Each has its own columns and units."""

from collections.abc import Sequence

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import abridged_list
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.exchange.readings.columns import COUPONS, ReadingsColumn
from fli_app.exchange.readings.date_forms import ORDER_WORDING
from fli_app.exchange.readings.joined_sheets import joined_rows
from fli_app.exchange.readings.layout import ReadingsLayout
from fli_app.exchange.readings.reader import ReadingsFile, interpret, with_some_rows
from fli_app.exchange.readings.rows import ReadingsOptions, RowProblem
from fli_app.exchange.readings.sheet_checks import left_over_names, sheets_of_no_new_bridge
from fli_app.exchange.readings.sheet_names import SheetName, is_summary_or_template, may_be_the_same, names_of_sheets
from fli_app.exchange.tables.table import Table

_MOST_NAMES_LISTED = 100  # of the sheets that were not read, or of the bridges that sheets have named
_MOST_SHEETS_LISTED = 12  # in a warning that holds for each of them


def interpret_sheets(tables: Sequence[Table], options: ReadingsOptions, progress: Progress = silent) -> ReadingsFile:
    """Read the tables of one file, which is one table unless it is a workbook. See `interpret`."""
    chosen = _tables_of_records(tables, options)
    names = names_of_sheets(chosen)
    reader = _SheetReader(options, progress, is_one_of_several=len(chosen) > 1)
    files = [reader.read(table, name) for table, name in zip(chosen, names, strict=True)]
    shown_orders = {order for file in files for order in file.sheets[0].date_orders}
    if len(shown_orders) == 1 and options.date_order is None:
        for index, file in enumerate(files):
            if _asks(file, "date_order"):
                files[index] = reader.read_with_order(chosen[index], names[index], min(shown_orders)) or file

    rows, repeat_warnings = joined_rows([file.rows for file in files])
    warnings = [
        *_unread_sheet_warnings(chosen),
        *_name_warnings(files, names, options.name),
        *_gathered_warnings(files),
        *repeat_warnings,
    ]
    problems = [problem for file in files for problem in file.problems]
    left_over = list(left_over_names(files, chosen[0].sheet_names))
    if len(files) > 1:
        problems += [*left_over, *sheets_of_no_new_bridge(files)]
    else:
        warnings += [FliWarning("title_conflict", f"Row {problem.row}: {problem.message}") for problem in left_over]
    file = files[0]._replace(
        sheets=[file.sheets[0] for file in files],
        rows=rows,
        problems=problems,
        warnings=warnings,
    )
    return with_some_rows(file, chosen[0])


class _SheetReader:
    """Reads a sheet with those of the user's answers that are meant for it."""

    def __init__(self, options: ReadingsOptions, progress: Progress, *, is_one_of_several: bool) -> None:
        self._options, self._progress, self._is_one_of_several = options, progress, is_one_of_several

    def read(self, table: Table, name: SheetName, date_order: str | None = None) -> ReadingsFile:
        options = _options_for(table, self._options)
        options = options._replace(date_order=date_order or options.date_order)
        if not self._is_one_of_several:
            return interpret(table, options, self._progress, sheet_name=name)

        # The user's unit is for the sheets that give none.
        label = table.sheet.name
        file = interpret(table, options._replace(unit=None), self._progress, sheet_name=name, sheet_label=label)
        if options.unit and _asks(file, "unit"):
            file = interpret(table, options, self._progress, sheet_name=name, sheet_label=label)
        if options.name and not file.sheets[0].has_names:
            objection = _objection_to_given_name(name, options.name)
            if objection:
                problem = RowProblem(table.header.row, f"{objection} Choose one sheet.", option="sheet", sheet=label)
                return file._replace(rows=[], problems=[problem])
        return file

    def read_with_order(self, table: Table, name: SheetName, date_order: str) -> ReadingsFile | None:
        """Read a sheet in the order of day and month that the other sheets show. None means that this is no help."""
        file = self.read(table, name, date_order)
        if file.problems or _has_compact_dates(table, file):
            return None
        message = f"The dates were read {ORDER_WORDING[date_order]}, as those of other sheets are."
        return file._replace(warnings=[*file.warnings, FliWarning("date_order", message)])


def _has_compact_dates(table: Table, file: ReadingsFile) -> bool:
    """Say whether a sheet has dates such as 250630, which are in another form than the other sheets' 30/06/2025."""
    dates = table.columns[file.sheets[0].meanings.index(ReadingsColumn.DATE)]
    return any(cell.strip().isdigit() for cell in dates)


def _objection_to_given_name(name: SheetName, given_name: str) -> str:
    own_name = name.name or name.doubtful_name
    if own_name and not may_be_the_same(own_name, given_name):
        return f"The sheet is for {quoted(own_name)}, but the file was given as {quoted(given_name)}."
    return ""


def _options_for(table: Table, options: ReadingsOptions) -> ReadingsOptions:
    """Drop the meanings of columns that the user chose for a sheet with other headings."""
    if options.headings in (None, tuple(table.header.headings)):
        return options
    return options._replace(columns=None)


def _asks(file: ReadingsFile, option: str) -> bool:
    return any(problem.option == option for problem in file.problems)


def _tables_of_records(tables: Sequence[Table], options: ReadingsOptions) -> list[Table]:
    """Leave out the summaries, the blank forms and the lists of other things, unless there is nothing else."""
    if len(tables) == 1:
        return list(tables)
    filled = [table for table in tables if _holds_records(table, _options_for(table, options))]
    originals = [table for table in filled if not is_summary_or_template(table.sheet.name)]
    return originals or filled or [tables[0]]


def _holds_records(table: Table, options: ReadingsOptions) -> bool:
    """Say whether a sheet has entries with a date or cycles, or seems meant to have them."""
    layout = ReadingsLayout(table, options, SheetName())
    if layout.only_service:
        return True
    has_coupon = any(map(layout.has, COUPONS)) or layout.has_objections
    time_column = ReadingsColumn.COUNT if layout.only_lab else ReadingsColumn.DATE
    if layout.has(time_column):
        has_times = any(any(map(str.isdigit, cell)) for cell in layout.distinct_cells(time_column))
        is_of_use = has_coupon or layout.only_traffic or layout.has(ReadingsColumn.LIFE)
        return is_of_use and (has_times or _has_more_than_a_start(layout))
    return has_coupon and bool(table.row_numbers) and not layout.has_names


def _has_more_than_a_start(layout: ReadingsLayout) -> bool:
    """Say whether a sheet without dates has more lengths than the starting ones that a blank form may come with."""
    return any(len(layout.distinct_cells(coupon) - {""}) > 1 for coupon in COUPONS)


def _unread_sheet_warnings(chosen: list[Table]) -> list[FliWarning]:
    read = [table.sheet.name for table in chosen]
    unread = [name for name in chosen[0].sheet_names if name not in read]
    if not unread:
        return []
    what_was_read = f"The sheet {quoted(read[0])} was read" if len(read) == 1 else f"{len(read):,} sheets were read"
    return [
        FliWarning("unused_sheets", f"{what_was_read}. These were not: {abridged_list(unread, _MOST_NAMES_LISTED)}.")
    ]


def _name_warnings(files: list[ReadingsFile], names: list[SheetName], given_name: str | None) -> list[FliWarning]:
    """Say which bridges were named by a sheet or a title, or that the user gave another name than those do."""
    taken = [
        name.name
        for file, name in zip(files, names, strict=True)
        if name.name and file.rows and not file.sheets[0].has_names
    ]
    if not taken or (given_name and may_be_the_same(taken[0], given_name)):
        return []
    if given_name:
        message = f"The title or the sheet says {quoted(taken[0])}, but the rows were taken for {quoted(given_name)}."
    else:
        listed = abridged_list(list(dict.fromkeys(taken)), _MOST_NAMES_LISTED)
        message = f"These names were taken from the sheets or their titles: {listed}."
    return [FliWarning("names_from_sheets", message)]


def _gathered_warnings(files: list[ReadingsFile]) -> list[FliWarning]:
    """Give each of the sheets' own warnings once and, if there are several sheets, with those that it holds for."""
    sheets_by_warning: dict[FliWarning, list[str]] = {}
    for file in files:
        for warning in file.warnings:
            if warning.code != "unused_sheets":
                sheets_by_warning.setdefault(warning, []).append(file.sheets[0].name)
    if len(files) == 1:
        return list(sheets_by_warning)
    warnings = []
    for warning, sheets in sheets_by_warning.items():
        listed = abridged_list([quoted(sheet) for sheet in sheets], _MOST_SHEETS_LISTED)
        noun = "Sheet" if len(sheets) == 1 else "Sheets"
        warnings.append(FliWarning(warning.code, f"{noun} {listed}: {warning.message}"))
    return warnings
