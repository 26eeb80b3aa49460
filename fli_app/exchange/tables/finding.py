"""Finding the tables in a file or in pasted text: the workbook's sheets or the text's separator, and the header."""

from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.formatting import abridged_list, and_more
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key, printable
from fli_app.exchange.tables import archives, delimited, limits, workbook
from fli_app.exchange.tables.decoding import decode
from fli_app.exchange.tables.header import FEWEST_KNOWN_HEADINGS, Header, Recogniser, find_header
from fli_app.exchange.tables.machine_headers import find_machine_header
from fli_app.exchange.tables.separators import choose_separator
from fli_app.exchange.tables.sheet import Sheet
from fli_app.exchange.tables.top_rows import top_of

_ENOUGH_KNOWN_HEADINGS = 3  # a sheet with so many holds the table that is looked for, even if another has more
_STARTS_OF_MARKUP = ("<?xml", "<html", "<!doc", "<tabl")


class Search(NamedTuple):
    """What is looked for in a file, and what the user says about it."""

    recognise: Recogniser | None = None  # gives the meaning of a heading, which helps to find the header
    sheet_name: str | None = None
    encoding: str | None = None
    several_columns: bool = False  # the table must have them, so a comma between digits is first tried as a separator
    several_sheets: bool = False  # where two sheets have what is looked for, give both rather than ask


class FoundTable(NamedTuple):
    """A sheet that holds a table, and the table's header. Its other rows have not been read."""

    name: str  # of the file
    sheet: Sheet
    header: Header
    sheet_names: list[str]  # of a workbook: this sheet, and any others with a table
    guessed_encoding: str = ""  # the code page, if it had to be guessed

    @property
    def warnings(self) -> list[FliWarning]:
        """The warnings about what is not read or not seen: other sheets and files, and hidden or passed-over rows."""
        warnings = list(self.sheet.warnings)
        other_sheets = [name for name in self.sheet_names if name != self.sheet.name]
        if other_sheets:
            message = f"The sheet {quoted(self.sheet.name)} was read. These were not: {abridged_list(other_sheets)}."
            warnings.append(FliWarning("unused_sheets", message))
        if self.header.between:
            number, cells = self.header.between[0]
            row = f"Row {number}, {quoted(' '.join(filter(None, cells)))}{and_more(len(self.header.between))},"
            warnings.append(FliWarning("unused_rows", f"{row} stands under the headings, and was not read."))
        return warnings


def file_bytes(path: Path) -> bytes:
    """Read a whole file, or refuse one that is over the limit."""
    name = printable(path.name)
    try:
        limits.require_size(name, path.stat().st_size)
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limits.MOST_BYTES + 1)  # a pipe shows no size
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error
    limits.require_size(name, len(data))
    return data


def find_tables(data: bytes, name: str, search: Search) -> list[FoundTable]:
    """Find the table in the content of the file `name`. The kind of file is known by its content, not by its name."""
    data, archive_warnings = archives.unpack(data, name)
    if workbook.is_workbook(data):
        tables = _find_in_workbook(workbook.sheets_of(data, name), name, search)
    else:
        text, guessed_encoding = decode(data, name, search.encoding)
        del data  # it may be very large
        tables = [find_in_text(text, name, search)._replace(guessed_encoding=guessed_encoding)]
    return [_with_warnings(table, archive_warnings) for table in tables]


def find_in_text(text: str, name: str, search: Search) -> FoundTable:
    """Find the separator and the header of a text."""
    if text[:1000].lstrip()[:5].lower() in _STARTS_OF_MARKUP:
        raise FliError(f"{name} is a web page or XML. Open it in a spreadsheet, and save it as XLSX or CSV.")
    delimited.require_short_lines(text, name)
    sheets = delimited.candidate_sheets(text, name)
    sheet, header = choose_separator(sheets, search.recognise, name, search.several_columns)
    return FoundTable(name, sheet, header, sheet_names=[])


def _with_warnings(table: FoundTable, warnings: tuple[FliWarning, ...]) -> FoundTable:
    return table._replace(sheet=table.sheet._replace(warnings=table.sheet.warnings + warnings))


def _find_in_workbook(sheets: list[Sheet], name: str, search: Search) -> list[FoundTable]:
    """Choose a workbook's sheets. Where one is wanted and two would do, ask: the other's rows would be left out."""
    candidates = []
    for sheet in sheets:
        top = top_of(sheet).rows
        if top:
            header = find_machine_header(top) or find_header(top, search.recognise)
            candidates.append(FoundTable(name, sheet, header, sheet_names=[]))
    if not candidates:
        raise FliError(f"{name} is empty.")

    sheet_names = [candidate.sheet.name for candidate in candidates if _is_more_than_words(candidate.header)]
    if search.sheet_name is None:
        fitting = _best_recognised(candidates)
        cause = "has a table on several sheets"
    else:
        wanted = name_key(search.sheet_name)
        fitting = [candidate for candidate in candidates if name_key(candidate.sheet.name) == wanted]
        cause = f"has no filled sheet named {quoted(search.sheet_name)}"
    fitting_names = [candidate.sheet.name for candidate in fitting]
    if not fitting or (len(fitting) > 1 and not search.several_sheets):
        choices = abridged_list(fitting_names or sheet_names, most=20)
        raise QuestionError(f"{name} {cause}. Choose one at a time: {choices}.", "sheet", sheet_names)
    sheet_names = list(dict.fromkeys([*sheet_names, *fitting_names]))
    return [candidate._replace(sheet_names=sheet_names) for candidate in fitting]


def _is_more_than_words(header: Header) -> bool:
    return header.known_headings >= FEWEST_KNOWN_HEADINGS or header.regularity.data_rows > 0


def _best_recognised(candidates: list[FoundTable]) -> list[FoundTable]:
    """Keep the sheets with enough known headings, or else with most. Hidden ones count only if no other is left."""
    most_known = max(candidate.header.known_headings for candidate in candidates)
    enough = min(most_known, _ENOUGH_KNOWN_HEADINGS)
    recognised = [candidate for candidate in candidates if candidate.header.known_headings >= enough]
    visible = [candidate for candidate in recognised if not candidate.sheet.hidden]
    return visible or recognised
