"""The one reader of people's tables: CSV and other text, XLSX, XLS, ODS and pasted text, or one of those in an archive.

`finding` chooses the workbook's sheet or the text's separator and finds the header. `filling` gathers the cells below.
"""

from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import printable
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.decoding import CODE_PAGES
from fli_app.exchange.tables.filling import Body
from fli_app.exchange.tables.finding import FoundTable, Search, file_bytes, find_tables
from fli_app.exchange.tables.header import Header, Recogniser
from fli_app.exchange.tables.sheet import Sheet


class PastedText(NamedTuple):
    """Text from the clipboard."""

    text: str
    name: str = "The pasted text"


Source = Path | PastedText


@dataclass
class Table:
    """The cells below a file's header, as text that is as it was written. They go by column, without the empty rows.

    A row's "index" is its place in the columns, and its "number" is what a spreadsheet shows: `row_numbers[index]`.
    The columns that are empty share one list, so change none in place.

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
        warnings = FoundTable(self.name, self.sheet, self.header, self.sheet_names).warnings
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
    search = Search(recognise, sheet_name=sheet_name, encoding=encoding, several_columns=several_columns)
    [found] = tables_in(source, search, progress)
    return filled_table(found, progress)


def filled_table(found: FoundTable, progress: Progress = silent) -> Table:
    """Read the rows of a table that has been found."""
    body = Body(found.sheet, found.header, found.name, progress)
    return Table(
        name=found.name,
        header=body.header,
        sheet=found.sheet._replace(rows=lambda: iter(())),  # so that the table does not keep the file in memory
        sheet_names=found.sheet_names,
        guessed_encoding=found.guessed_encoding,
        columns=body.columns,
        row_numbers=body.row_numbers,
        ragged=body.ragged,
    )


def tables_in(source: Source, search: Search, progress: Progress) -> list[FoundTable]:
    """Find the tables in a file or in pasted text, without reading their rows."""
    name = printable(source.name)
    progress(f"Reading {name}", 0, 0)
    if isinstance(source, Path):
        return find_tables(file_bytes(source), name, search)
    limits.require_size(name, len(source.text))
    return find_tables(source.text.encode(errors="replace"), name, search._replace(encoding=None))
