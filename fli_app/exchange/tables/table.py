"""The one reader of people's tables: CSV and other text, XLSX, XLS, ODS and pasted text.

`read_table` chooses the workbook's sheet or the text's separator, finds the header, and gathers the cells below it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, compress, count, islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key, printable
from fli_app.exchange.tables import delimited, limits, workbook
from fli_app.exchange.tables.decoding import CODE_PAGES, decode
from fli_app.exchange.tables.header import FEWEST_KNOWN_HEADINGS, Header, NumberedRow, Recogniser, find_header
from fli_app.exchange.tables.sheet import Sheet

_ROWS_AT_ONCE = 10_000
_ENOUGH_KNOWN_HEADINGS = 3  # a sheet with so many holds the table that is looked for, even if another has more
_STARTS_OF_MARKUP = ("<?xml", "<html", "<!doc", "<tabl")


class PastedText(NamedTuple):
    """Text from the clipboard."""

    text: str
    name: str = "The pasted text"


Source = Path | PastedText


@dataclass
class Table:
    """The cells below a file's header, as text that is as it was written. They go by column, without the empty rows.

    A row's "index" is its place in the columns, and its "number" is what a spreadsheet shows: `numbers[index]`.

    `ragged` has the rows of a text file that are wider or narrower than the header, by their index. It gives each
    one's width, and whether it spills over, which is to say that a cell beyond the header is filled.
    """

    name: str
    header: Header
    sheet: Sheet
    sheet_names: list[str]  # of a workbook: the sheet that was read, and any others with a table
    guessed_encoding: str  # the code page, if it had to be guessed
    columns: list[list[str]] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    ragged: dict[int, tuple[int, bool]] = field(default_factory=dict)

    def row(self, index: int) -> list[str]:
        return [column[index].strip() for column in self.columns]

    @property
    def warnings(self) -> list[FliWarning]:
        """The warnings about what the reader took for granted: the sheet, the encoding, and that the file is whole."""
        warnings = list(self.sheet.warnings)
        other_sheets = [name for name in self.sheet_names if name != self.sheet.name]
        if other_sheets:
            message = f"The sheet {quoted(self.sheet.name)} was read. These were not: {', '.join(other_sheets)}."
            warnings.append(FliWarning("unused_sheets", message))
        if self.guessed_encoding:
            codec = self.guessed_encoding
            example = next((cell for cell in chain(self.header.headings, *self.columns) if not cell.isascii()), "")
            message = f"The file does not say its encoding. It was read as {CODE_PAGES[codec]} ({codec})"
            warnings.append(FliWarning("guessed_encoding", f"{message}: check that {quoted(example)} is right."))
        last_index = len(self.row_numbers) - 1
        if self.sheet.cut_off and last_index > 0 and list(self.ragged) == [last_index]:
            message = f"Row {self.row_numbers[-1]}, the last, is not as wide as the others. Is the file cut off?"
            warnings.append(FliWarning("short_last_row", message))
        return warnings


class _Candidate(NamedTuple):
    """A sheet that may hold the table, with its header."""

    sheet: Sheet
    header: Header


def read_table(
    source: Source,
    recognise: Recogniser | None = None,
    *,
    sheet_name: str | None = None,
    encoding: str | None = None,
    several_columns: bool = False,
    progress: Progress = silent,
) -> Table:
    """Read a file or pasted text as a table. The kind of file is known by its content, not by its name.

    `recognise` gives the meaning of a heading, which helps to find the header, the separator and the sheet.
    Where the table must have `several_columns`, a comma between digits is first tried as a separator.
    """
    tables = read_tables(
        source,
        recognise,
        sheet_name=sheet_name,
        encoding=encoding,
        several_columns=several_columns,
        progress=progress,
        several_sheets=False,
    )
    return tables[0]


def read_tables(
    source: Source,
    recognise: Recogniser | None = None,
    *,
    sheet_name: str | None = None,
    encoding: str | None = None,
    several_columns: bool = False,
    several_sheets: bool = True,
    progress: Progress = silent,
) -> list[Table]:
    """Read as `read_table` does, but give a table for each of a workbook's sheets that holds what is looked for."""
    name = printable(source.name)
    progress(f"Reading {name}", 0, 0)
    data = source.text.encode(errors="replace") if isinstance(source, PastedText) else _bytes_of(source, name)
    limits.require_size(name, len(data))

    if workbook.is_workbook(data):
        chosen, sheet_names = _choose_sheets(
            workbook.sheets_of(data, name), recognise, sheet_name, name, several_sheets
        )
        guessed_encoding = ""
    else:
        text, guessed_encoding = decode(data, name, None if isinstance(source, PastedText) else encoding)
        if text.lstrip()[:5].lower() in _STARTS_OF_MARKUP:
            raise FliError(f"{name} is a web page or XML. Open it in a spreadsheet, and save it as XLSX or CSV.")
        chosen = [_choose_separator(delimited.candidate_sheets(text, name), recognise, name, several_columns)]
        sheet_names = []
        del text  # this and the bytes may be very large
    del data

    tables = []
    for candidate in chosen:
        _require_few_enough_rows(candidate, name)
        without_rows = candidate.sheet._replace(rows=lambda: iter(()))  # so that the file is not kept in memory
        table = Table(name, candidate.header, without_rows, sheet_names, guessed_encoding)
        _fill(table, _rows_below_header(candidate), progress)
        tables.append(table)
    return tables


def _bytes_of(path: Path, name: str) -> bytes:
    try:
        limits.require_size(name, path.stat().st_size)
        with path.open("rb") as file:
            if path.is_file():
                return file.read()
            return file.read(limits.MOST_BYTES + 1)  # a pipe or a device does not show its size
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error


def _candidates(sheets: list[Sheet], recognise: Recogniser | None, name: str) -> list[_Candidate]:
    """Find the header of each sheet that is not empty, and refuse the file `name` if all are."""
    candidates = []
    for possible_sheet in sheets:
        top = _top_rows(possible_sheet)
        if top:
            candidates.append(_Candidate(possible_sheet, find_header(top, recognise)))
    if not candidates:
        raise FliError(f"{name} is empty.")
    return candidates


def _top_rows(possible_sheet: Sheet) -> list[NumberedRow]:
    """Read a sheet's first rows that are not empty, with their cells stripped."""
    top = []
    try:
        for number, row in enumerate(possible_sheet.rows(), 1):
            if not any(row):
                continue
            cells = [cell.strip() for cell in row]
            if any(cells):
                top.append(NumberedRow(number, cells))
            if len(top) == limits.HEADER_ROWS:
                break
    except FliError:
        # In a text, a wrong separator trips over quotes. The right one is read again in full, and is refused then.
        if not possible_sheet.separator:
            raise
    return top


def _choose_separator(
    sheets: list[Sheet], recognise: Recogniser | None, name: str, several_columns: bool
) -> _Candidate:
    """Choose, among the ways to split a text, the one that gives the best table."""

    def merit(candidate: _Candidate) -> tuple[object, ...]:
        """Rank a candidate, by the weightiest thing first."""
        header = candidate.header
        has_columns_needed = several_columns and header.regularity.several_columns
        known_headings = header.known_headings if header.known_headings >= FEWEST_KNOWN_HEADINGS else 0
        # Tabs are seldom there by chance, while a comma or a space in a heading is.
        fits_by_tabs = candidate.sheet.separator == "\t" and known_headings > 0 and header.regularity.header_fits
        no_tab_in_headings = not any("\t" in heading for heading in header.headings)
        return has_columns_needed, fits_by_tabs, known_headings, no_tab_in_headings, header.regularity

    return max(_candidates(sheets, recognise, name), key=merit)


def _choose_sheets(
    sheets: list[Sheet], recognise: Recogniser | None, wanted_name: str | None, name: str, several_sheets: bool
) -> tuple[list[_Candidate], list[str]]:
    """Choose a workbook's sheets, and list the names of all sheets that have a table.

    Where two sheets hold the table that is looked for, and the caller cannot take `several_sheets`, the user is
    asked: taking one would leave the other's rows out.
    """
    candidates = _candidates(sheets, recognise, name)
    sheet_names = [candidate.sheet.name for candidate in candidates if _is_more_than_words(candidate.header)]
    if wanted_name is None:
        fitting = _best_recognised(candidates)
        cause = "has a table on several sheets"
    else:
        fitting = [candidate for candidate in candidates if name_key(candidate.sheet.name) == name_key(wanted_name)]
        cause = f"has no filled sheet named {quoted(wanted_name)}"
    if not fitting or (len(fitting) > 1 and not several_sheets):
        choices = [candidate.sheet.name for candidate in fitting] or sheet_names
        raise QuestionError(f"{name} {cause}. Choose one at a time: {', '.join(choices)}.", "sheet", sheet_names)
    return fitting, list(dict.fromkeys([*sheet_names, *(candidate.sheet.name for candidate in fitting)]))


def _is_more_than_words(header: Header) -> bool:
    return header.known_headings >= FEWEST_KNOWN_HEADINGS or header.regularity.data_rows > 0


def _best_recognised(candidates: list[_Candidate]) -> list[_Candidate]:
    """Keep the sheets with enough known headings, or else with most. Hidden ones count only if no other is left."""
    most_known = max(candidate.header.known_headings for candidate in candidates)
    enough = min(most_known, _ENOUGH_KNOWN_HEADINGS)
    recognised = [candidate for candidate in candidates if candidate.header.known_headings >= enough]
    visible = [candidate for candidate in recognised if not candidate.sheet.hidden]
    return visible or recognised


def _rows_below_header(chosen: _Candidate) -> Iterator[list[str]]:
    return islice(chosen.sheet.rows(), chosen.header.row, None)


def _require_few_enough_rows(chosen: _Candidate, name: str) -> None:
    """Refuse too long a text before it is read. Counting its rows is many times as fast as keeping them."""
    if chosen.sheet.size - chosen.header.row > limits.MOST_ROWS + 1:
        filled_rows = filter(any, _rows_below_header(chosen))
        first_over_limit = next(islice(filled_rows, limits.MOST_ROWS, None), None)
        if first_over_limit:
            raise limits.too_many_rows(name)


def _fill(table: Table, rows: Iterator[list[str]], progress: Progress) -> None:
    """Add the rows below the header to the table's columns. For speed, each step takes a whole batch of rows."""
    width = len(table.header.headings)
    row_numbers = count(table.header.row + 1)
    table.columns = [[] for _ in range(width)]
    shared_texts: dict[str, str] = {}  # most cells repeat, so each different text is kept only once
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        progress(f"Reading {table.name}", len(table.row_numbers), table.sheet.size)
        first_index = len(table.row_numbers)
        is_filled = list(map(any, batch))
        filled_rows = list(compress(batch, is_filled))
        table.row_numbers += compress(islice(row_numbers, len(batch)), is_filled)
        if len(table.row_numbers) > limits.MOST_ROWS:
            raise limits.too_many_rows(table.name)

        if table.sheet.separator and set(map(len, filled_rows)) != {width}:
            for index, row in enumerate(filled_rows, first_index):
                if len(row) != width:
                    spills_over = any(map(str.strip, row[width:]))
                    table.ragged[index] = (len(row), spills_over)

        batch_columns = zip_longest(*filled_rows, fillvalue="")
        empty_column = ("",) * len(filled_rows)
        for column in table.columns:
            cells = next(batch_columns, empty_column)
            column.extend(map(shared_texts.setdefault, cells, cells))
