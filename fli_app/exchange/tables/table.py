"""The one reader of people's tables: CSV and other text, XLSX, XLS, ODS and pasted text."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress, count, islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key, printable
from fli_app.exchange.tables import delimited, sheet, workbook
from fli_app.exchange.tables.decoding import CODE_PAGES, decode
from fli_app.exchange.tables.header import Header, Recogniser, Top, find_header
from fli_app.exchange.tables.sheet import Sheet

_TOP_ROWS = 120  # in which the header is looked for
_ROWS_AT_ONCE = 10_000


class PastedText(NamedTuple):
    """Text from the clipboard."""

    text: str
    name: str = "The pasted text"


Source = Path | PastedText


@dataclass
class Table:
    """Text as it was written, by column, without the empty rows.

    `numbers` gives each row's number as a spreadsheet shows it. `ragged` has the rows of a text file that are
    wider or narrower than the header, by their index: the width, and whether a cell beyond the header is filled.
    """

    name: str
    header: Header
    sheet: Sheet
    sheet_names: list[str]
    guessed_encoding: str
    columns: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    ragged: dict[int, tuple[int, bool]] = field(default_factory=dict)

    def row(self, index: int) -> list[str]:
        return [column[index].strip() for column in self.columns]

    @property
    def notes(self) -> list[FliWarning]:
        """What the reader took for granted."""
        found = []
        if others := [name for name in self.sheet_names if name != self.sheet.name]:
            message = f"The sheet {quoted(self.sheet.name)} was read. These were not: {', '.join(others)}."
            found.append(FliWarning("unused_sheets", message))
        if codec := self.guessed_encoding:
            texts = (cell for cells in (self.header.headings, *self.columns) for cell in cells if not cell.isascii())
            message = f"The file does not say its encoding. It was read as {CODE_PAGES[codec]} ({codec})"
            found.append(FliWarning("guessed_encoding", f"{message}: check that {quoted(next(texts, ''))} is right."))
        if self.sheet.cut_off and list(self.ragged) == [len(self.numbers) - 1] and len(self.numbers) > 1:
            message = f"Row {self.numbers[-1]}, the last, is not as wide as the others. Is the file cut off?"
            found.append(FliWarning("short_last_row", message))
        return found


def read_table(
    source: Source,
    recognise: Recogniser | None = None,
    *,
    sheet_name: str | None = None,
    encoding: str | None = None,
    several_columns: bool = False,
    progress: Progress = silent,
) -> Table:
    """The kind of file is told by its content. `recognise` helps to find the header, the separator and the sheet.

    Where the table must have `several_columns`, a comma between digits is first tried as a separator.
    """
    name, guessed = printable(source.name), ""
    progress(f"Reading {name}", 0, 0)
    data = source.text.encode(errors="replace") if isinstance(source, PastedText) else _bytes_of(source, name)
    sheet.require_size(name, len(data))
    if workbook.is_workbook(data):
        sheets = workbook.sheets_of(data, name)
        chosen, header, names = _choose_sheet(sheets, recognise, sheet_name, name)
    else:
        text, guessed = decode(data, name, None if isinstance(source, PastedText) else encoding)
        if text.lstrip()[:5].lower() in ("<?xml", "<html", "<!doc", "<tabl"):
            raise FliError(f"{name} is a web page or XML. Open it in a spreadsheet, and save it as XLSX or CSV.")
        chosen, header = _choose_separator(delimited.readings_of(text, name), recognise, name, several_columns)
        names = []
        del text
    del data
    if chosen.size - header.row > sheet.MOST_ROWS + 1:  # counting alone is many times as fast as reading
        rows = filter(any, islice(chosen.rows(), header.row, None))
        if next(islice(rows, sheet.MOST_ROWS, None), None):
            raise sheet.too_many_rows(name)
    table = Table(name, header, chosen._replace(rows=lambda: iter(())), names, guessed)
    _fill(table, islice(chosen.rows(), header.row, None), progress)
    return table


def _bytes_of(path: Path, name: str) -> bytes:
    try:
        sheet.require_size(name, path.stat().st_size)
        with path.open("rb") as file:
            return file.read(sheet.MOST_BYTES + 1) if not path.is_file() else file.read()
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error


def _top(candidate: Sheet) -> Top:
    found = []
    try:
        for number, row in enumerate(candidate.rows(), 1):
            if any(row) and any(cells := [cell.strip() for cell in row]):
                found.append((number, cells))
                if len(found) == _TOP_ROWS:
                    break
    except FliError:
        if not candidate.separator:  # a wrong separator trips over quotes; the right one is read again in full
            raise
    return found


def _choose_separator(
    readings: list[Sheet], recognise: Recogniser | None, name: str, several: bool
) -> tuple[Sheet, Header]:
    found = [(reading, find_header(top, recognise)) for reading in readings if (top := _top(reading))]
    if not found:
        raise FliError(f"{name} is empty.")

    def merit(both: tuple[Sheet, Header]) -> tuple[object, ...]:
        """Tabs are seldom there by chance, while a comma or a space in a heading is."""
        reading, header = both
        known = header.known * (header.known > 1)
        by_tabs = reading.separator == "\t" and known > 0 and header.regularity.header_fits
        return (
            several and header.regularity.several_columns,
            by_tabs,
            known,
            not any("\t" in cell for cell in header.headings),
            header.regularity,
        )

    return max(found, key=merit)


def _choose_sheet(
    sheets: list[Sheet], recognise: Recogniser | None, wanted: str | None, name: str
) -> tuple[Sheet, Header, list[str]]:
    """Where two sheets hold such a table, taking one would leave the other's rows out."""
    filled = [(each, find_header(top, recognise)) for each in sheets if (top := _top(each))]
    if not filled:
        raise FliError(f"{name} is empty.")
    names = [each.name for each, header in filled if header.known > 1 or header.regularity.rows]  # not mere words
    if wanted is not None:
        fitting = [both for both in filled if name_key(both[0].name) == name_key(wanted)]
    else:
        enough = min(max(header.known for _, header in filled), 3)
        fitting = [(each, header) for each, header in filled if header.known >= enough]
        fitting = [both for both in fitting if not both[0].hidden] or fitting
    if len(fitting) != 1:
        cause = "has a table on several sheets" if wanted is None else f"has no filled sheet named {quoted(wanted)}"
        choices = [each.name for each, _ in fitting] or names
        raise QuestionError(f"{name} {cause}. Choose one at a time: {', '.join(choices)}.", "sheet", names)
    return *fitting[0], list(dict.fromkeys([*names, fitting[0][0].name]))


def _fill(table: Table, rows: Iterator[list[str]], progress: Progress) -> None:
    width, numbers = len(table.header.headings), count(table.header.row + 1)
    table.columns = [[] for _ in range(width)]
    shared: dict[str, str] = {}  # most cells repeat, and are held once
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        progress(f"Reading {table.name}", len(table.numbers), table.sheet.size)
        filled = list(map(any, some))
        start, some = len(table.numbers), list(compress(some, filled))
        table.numbers += compress(islice(numbers, len(filled)), filled)
        if len(table.numbers) > sheet.MOST_ROWS:
            raise sheet.too_many_rows(table.name)
        if table.sheet.separator and set(map(len, some)) != {width}:
            odd = ((index, row) for index, row in enumerate(some, start) if len(row) != width)
            table.ragged |= {index: (len(row), any(map(str.strip, row[width:]))) for index, row in odd}
        by_column = zip_longest(*some, fillvalue="")
        for column in table.columns:
            cells = next(by_column, ("",) * len(some))
            column += map(shared.setdefault, cells, cells)
