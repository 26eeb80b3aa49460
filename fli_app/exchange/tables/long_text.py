"""Finding the table in a text file that is too long to hold whole. Its rows are read as they are needed."""

import codecs
import io
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import BinaryIO

from fli_app.exchange.tables import delimited, limits
from fli_app.exchange.tables.decoding import decode
from fli_app.exchange.tables.finding import FoundTable, Search, find_in_text

WHOLE_BYTES = 4_000_000  # a longer text is not held whole
_HEAD_BYTES = 1_000_000  # the first lines, which show the layout
_FEWEST_LINES = 5

Opener = Callable[[], BinaryIO]  # opens the file anew


def find_in_long_text(open_file: Opener, name: str) -> FoundTable:
    """Find the table from a long text's first lines, and count its lines."""
    with open_file() as file:
        start = file.read(_HEAD_BYTES)
        if max(start.count(b"\n"), start.count(b"\r")) < _FEWEST_LINES:
            start += file.read(_FEWEST_LINES * limits.LONGEST_LINE)
        line_end = b"\n" if b"\n" in start else b"\r"
        encoding = _encoding_of(start, line_end)
        text = start.decode(encoding, "replace")
        is_whole_file = not file.read(1)
        head = text if is_whole_file else text[: text.rfind(line_end.decode()) + 1] or text
        table = find_in_text(decode(head.encode(errors="replace"), name).text, name, Search())
        file.seek(0)
        line_count = _count_lines(file, line_end, name)
    rows = partial(_rows, open_file, encoding, table.sheet.separator, _has_only_single_words(table), name)
    return table._replace(sheet=table.sheet._replace(rows=rows, size=line_count))


def _has_only_single_words(table: FoundTable) -> bool:
    """Say whether the first rows of data are plain words between spaces, which can be split many times as fast."""
    if not table.sheet.is_split_by_spaces:
        return False
    rows = islice(table.sheet.rows(), table.header.row, table.header.row + limits.HEADER_ROWS)
    return all(cell and " " not in cell for row in rows if any(row) for cell in row)


def _encoding_of(start: bytes, line_end: bytes) -> str:
    """Choose UTF-16 by its byte order mark, UTF-8 if the first lines are that, and otherwise Western European."""
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    whole_lines = start[: start.rfind(line_end)]
    is_utf8 = "\ufffd" not in whole_lines.decode("utf-8-sig", "replace")
    return "utf-8-sig" if is_utf8 else "cp1252"


def _count_lines(file: BinaryIO, line_end: bytes, name: str) -> int:
    """Count a file's lines, and refuse it if a whole block of it has no line end."""
    line_count = 0
    for block in iter(partial(file.read, limits.LONGEST_LINE), b""):
        line_ends = block.count(line_end)
        if not line_ends and len(block) == limits.LONGEST_LINE:
            raise limits.line_too_long(name, line_count + 1)
        line_count += line_ends
    return line_count


def _rows(open_file: Opener, encoding: str, separator: str, by_words: bool, name: str) -> Iterator[list[str]]:
    with io.TextIOWrapper(open_file(), encoding, "replace", newline="") as lines:
        if not delimited.declares_separator(lines.readline()):
            lines.seek(0)
        yield from map(str.split, lines) if by_words else delimited.split_lines(lines, separator, name)
