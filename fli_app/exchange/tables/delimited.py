"""Splitting a text into a grid of cells, once for each way in which its columns may be separated."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from fli_app.common.errors import FliError
from fli_app.exchange.tables.sheet import Sheet

SPACES = " "  # any run of white space separates two cells
ALIGNED = "  "  # the columns stand under each other, and a single space is part of a cell
SEPARATORS = ("\t", ";", "|", ",", ALIGNED, SPACES)  # where several fit equally well, the earlier one is taken

_LONGEST_CELL = 1_000_000  # characters
_BYTES_SEARCHED_FOR_TABS = 10_000
_LINES_SEARCHED_FOR_COLUMNS = 100

# A first line that names the separator, such as "sep=;".
_SEPARATOR_LINE = re.compile(r'"?sep=(?P<separator>.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
# A cell between spaces: text in quotation marks, or one word. A unit in brackets stays with its word: "load (kN)".
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[]\S+[)\]])?)')
# A cell of aligned columns: words with single spaces between them, such as "crack length (mm)".
_PHRASE = re.compile(r"\S+(?: \S+)*")


def candidate_sheets(text: str, name: str) -> list[Sheet]:
    """Return the text as one sheet for each separator that it may have. Their rows are split only on demand.

    A `sep=` line leaves only one candidate. As in a spreadsheet, that line does not count as a row.
    """
    separators = list(SEPARATORS)
    start = 0
    declaration = _SEPARATOR_LINE.match(text)
    if declaration:
        separators = [declaration["separator"]]
        start = declaration.end()
    data = text[start:].encode(errors="replace")
    if b"\t" in data[:_BYTES_SEARCHED_FOR_TABS]:
        # The width of a tab is not known, so nor is what stands under what.
        separators = [separator for separator in separators if separator != ALIGNED]
    line_count = max(data.count(b"\n"), data.count(b"\r")) + 1
    cut_off = bool(data) and not data.endswith((b"\r", b"\n"))
    return [
        Sheet(rows=partial(_rows, data, separator, name), size=line_count, separator=separator, cut_off=cut_off)
        for separator in separators
    ]


def _rows(data: bytes, separator: str, name: str) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    if separator == SPACES:
        return _rows_of_words(lines)
    if separator == ALIGNED:
        return _aligned_rows(lines)
    return _csv_rows(lines, separator, name)


def _rows_of_words(lines: io.TextIOWrapper) -> Iterator[list[str]]:
    for line in lines:
        yield [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]


def _csv_rows(lines: io.TextIOWrapper, separator: str, name: str) -> Iterator[list[str]]:
    csv.field_size_limit(_LONGEST_CELL)
    rows_read = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            rows_read += 1
            yield row
    except csv.Error as error:
        raise FliError(f"Row {rows_read + 1} of {name} cannot be read ({error}). Check its quotation marks.") from None


def _aligned_rows(lines: io.TextIOWrapper) -> Iterator[list[str]]:
    """Split aligned text. Of the first lines, the one with most phrases shows where the columns stand."""
    column_spans: list[tuple[int, int]] = []
    for line in islice(lines, _LINES_SEARCHED_FOR_COLUMNS):
        spans = [phrase.span() for phrase in _PHRASE.finditer(line)]
        if len(spans) > len(column_spans):
            column_spans = spans
    lines.seek(0)
    for line in lines:
        yield _aligned_cells(line, column_spans)


def _aligned_cells(line: str, column_spans: list[tuple[int, int]]) -> list[str]:
    """Split one line of aligned text. Where it has empty cells, each phrase goes to the column that it stands under."""
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) >= len(column_spans):
        return [phrase[0] for phrase in phrases]
    cells = [""] * len(column_spans)
    for phrase in phrases:
        overlaps = [min(phrase.end(), end) - max(phrase.start(), start) for start, end in column_spans]
        index = overlaps.index(max(overlaps))
        cells[index] = f"{cells[index]} {phrase[0]}".strip()
    return cells
