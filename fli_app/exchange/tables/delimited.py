"""Splitting a text into a grid of cells, once for each way in which its columns may be separated."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from fli_app.common.errors import FliError
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.sheet import Sheet

TAB = "\t"
TAB_STOPS = "\t\t"  # tabs line the columns up, so any run of them separates two cells
ALIGNED = "  "  # the columns stand under each other, and a single space is part of a cell
SPACES = " "  # any run of white space separates two cells
MARKS = (TAB, ";", "|", ",")  # each of these ends one cell, so two in a row have an empty cell between them
SEPARATORS = (*MARKS, TAB_STOPS, ALIGNED, SPACES)  # where several fit equally well, the earlier one is taken

_BYTES_SEARCHED_FOR_TABS = 10_000
_LINES_SEARCHED_FOR_COLUMNS = 100
_MOST_ALIGNED_COLUMNS = 200
_FEWEST_NEEDLESS_MARKS = 256  # at the end of a line; fewer may be a table's own empty cells

# A first line that names the separator, such as "sep=;".
_SEPARATOR_LINE = re.compile(r'"?sep=(?P<separator>.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
# A cell between spaces: text in quotation marks, or one word. A unit in brackets stays with its word: "load (kN)".
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[]\S+[)\]])?)')
# A cell of aligned columns: words with single spaces between them, such as "crack length (mm)".
_PHRASE = re.compile(r"\S++(?: \S++)*+")
_NEEDLESS_MARKS = {
    mark.encode(): re.compile(rf"(?<![{mark}])[{mark}]{{{_FEWEST_NEEDLESS_MARKS},}}+(?![^\r\n])".encode())
    for mark in MARKS
}


def candidate_sheets(text: str, name: str) -> list[Sheet]:
    """Return the text as one sheet for each separator that it may have. Their rows are split only on demand.

    A `sep=` line leaves only one candidate. As in a spreadsheet, that line does not count as a row.
    """
    declaration = _SEPARATOR_LINE.match(text)
    start = declaration.end() if declaration else 0
    data = _without_needless_marks(text[start:].encode(errors="replace"))
    if declaration:
        separators = [declaration["separator"]]
    elif b"\t" in data[:_BYTES_SEARCHED_FOR_TABS]:
        # The width of a tab is not known, so nor is what stands under what.
        separators = [separator for separator in SEPARATORS if separator != ALIGNED]
    else:
        separators = [separator for separator in SEPARATORS if separator != TAB_STOPS]
    line_count = max(data.count(b"\n"), data.count(b"\r")) + 1
    cut_off = bool(data) and not data.endswith((b"\r", b"\n"))
    return [
        Sheet(rows=partial(_rows, data, separator, name), size=line_count, separator=separator, cut_off=cut_off)
        for separator in separators
    ]


def require_short_lines(text: str, name: str) -> None:
    """Refuse a text with a line that is over the limit. The search leaps from one line end to a far later one."""
    start = 0
    while len(text) - start > limits.LONGEST_LINE:
        end = start + limits.LONGEST_LINE + 1
        last_line_end = max(text.rfind("\n", start, end), text.rfind("\r", start, end))
        if last_line_end < 0:
            lines_before = max(text.count("\n", 0, start), text.count("\r", 0, start))
            raise limits.line_too_long(name, lines_before + 1)
        start = last_line_end + 1


def declares_separator(line: str) -> bool:
    return _SEPARATOR_LINE.match(line) is not None


def _marked_rows(lines: Iterable[str], separator: str, name: str) -> Iterator[list[str]]:
    """Split lines at one of the `MARKS`, or at `TAB_STOPS`. A cell in quotation marks may hold a separator."""
    csv.field_size_limit(limits.LONGEST_CELL)
    rows = csv.reader(lines, delimiter=separator[0], skipinitialspace=True, strict=True)
    rows_read = 0
    try:
        for row in map(_filled_cells, rows) if separator == TAB_STOPS else rows:
            rows_read += 1
            if len(row) > limits.MOST_COLUMNS:
                raise limits.too_many_columns(name, rows_read)
            yield row
    except csv.Error as error:
        if "field limit" in str(error):
            refusal = limits.cell_too_long(name, rows_read + 1)
            raise limits.LimitError(f"{refusal} Is a quotation mark astray?") from None
        raise FliError(
            f"Row {rows_read + 1:,} of {name} cannot be read ({error}). Check its quotation marks."
        ) from None


def _filled_cells(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _without_needless_marks(data: bytes) -> bytes:
    """Take off the thousands of separators that a spreadsheet writes after each row if a far column has a format."""
    for mark, run_at_line_end in _NEEDLESS_MARKS.items():
        if mark * _FEWEST_NEEDLESS_MARKS in data:
            data = run_at_line_end.sub(b"", data)
    return data


def _rows(data: bytes, separator: str, name: str) -> Iterator[list[str]]:
    return split_lines(io.TextIOWrapper(io.BytesIO(data), "utf-8", newline=""), separator, name)


def split_lines(lines: io.TextIOWrapper, separator: str, name: str) -> Iterator[list[str]]:
    """Split the lines of the file `name` into rows of cells, and refuse a row that is over a limit."""
    if separator == SPACES:
        return _within_limits(_rows_of_words(lines), name)
    if separator == ALIGNED:
        return _within_limits(_aligned_rows(lines), name)
    return _marked_rows(lines, separator, name)


def _within_limits(rows: Iterator[list[str]], name: str) -> Iterator[list[str]]:
    for row_number, row in enumerate(rows, 1):
        if len(row) > limits.MOST_COLUMNS:
            raise limits.too_many_columns(name, row_number)
        if row and max(map(len, row)) > limits.LONGEST_CELL:
            raise limits.cell_too_long(name, row_number)
        yield row


def _rows_of_words(lines: io.TextIOWrapper) -> Iterator[list[str]]:
    for line in lines:
        words = islice(_WORD.finditer(line), limits.MOST_COLUMNS + 1)
        yield [word[1] or word[2] or "" for word in words]


def _aligned_rows(lines: io.TextIOWrapper) -> Iterator[list[str]]:
    """Split aligned text. Of the first lines, the one with most phrases shows where the columns stand."""
    column_spans: list[tuple[int, int]] = []
    for line in islice(lines, _LINES_SEARCHED_FOR_COLUMNS):
        phrases = islice(_PHRASE.finditer(line, endpos=limits.LONGEST_CELL), _MOST_ALIGNED_COLUMNS)
        spans = [phrase.span() for phrase in phrases]
        if len(spans) > len(column_spans):
            column_spans = spans
    lines.seek(0)
    for line in lines:
        yield _aligned_cells(line, column_spans)


def _aligned_cells(line: str, column_spans: list[tuple[int, int]]) -> list[str]:
    """Split one line of aligned text. Where it has empty cells, each phrase goes to the column that it stands under."""
    phrases = list(islice(_PHRASE.finditer(line), limits.MOST_COLUMNS + 1))
    if len(phrases) >= len(column_spans):
        return [phrase[0] for phrase in phrases]
    cells = [""] * len(column_spans)
    for phrase in phrases:
        overlaps = [min(phrase.end(), end) - max(phrase.start(), start) for start, end in column_spans]
        index = overlaps.index(max(overlaps))
        cells[index] = f"{cells[index]} {phrase[0]}".strip()
    return cells
