"""Reading the rows of a table a batch at a time, so that a long text file is never held whole."""

import codecs
import csv
import io
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress, islice
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.common.text import printable
from fli_app.exchange.tables.table import PastedText, Table
from fli_app.exchange.tables.workbook import is_workbook

WHOLE_BYTES = 4_000_000  # a longer text is read in batches
ROWS_AT_ONCE = 100_000
_HEAD_BYTES = 200_000
_BLOCK_BYTES = 4 * 1024 * 1024  # read at once while lines are counted
_PROGRESS_STEPS = 1000


class RowBatch(NamedTuple):
    """A run of a table's rows, without the empty ones, and the number of each in the file."""

    row_numbers: Sequence[int]
    rows: list[list[str]]


class LongText(NamedTuple):
    """A text file that is too long to hold whole. Its `head`, the first lines, shows its layout."""

    path: Path
    head: PastedText
    encoding: str
    line_count: int

    def batches(self, head_table: Table, progress: Progress) -> Iterator[RowBatch]:
        """Read all rows below the header, with the separator and the header row that were found in the head."""
        separator = head_table.sheet.separator
        file_bytes = self.path.stat().st_size
        first_number = head_table.header.row + 1
        with self.path.open("rb") as raw, io.TextIOWrapper(raw, self.encoding, "replace", newline="") as file:
            declares_separator = file.readline().lower().lstrip('"').startswith("sep=")
            if not declares_separator:
                file.seek(0)
            csv_reader = csv.reader(file, delimiter=separator[0], skipinitialspace=True, strict=True)
            all_rows = map(str.split, file) if head_table.sheet.is_split_by_spaces else csv_reader
            below_header = islice(all_rows, head_table.header.row, None)
            try:
                while rows := list(islice(below_header, ROWS_AT_ONCE)):
                    progress(f"Reading {head_table.name}", _PROGRESS_STEPS * raw.tell() // file_bytes, _PROGRESS_STEPS)
                    row_numbers = range(first_number, first_number + len(rows))
                    is_filled = list(map(any, rows))
                    yield RowBatch(list(compress(row_numbers, is_filled)), list(compress(rows, is_filled)))
                    first_number += len(rows)
            except csv.Error as error:
                fault = f"{head_table.name} cannot be read up to row {csv_reader.line_num:,} ({error})"
                raise FliError(f"{fault}. Check its quotation marks.") from None


def long_text(path: Path) -> LongText | None:
    """Read the head of a long text file and count its lines.

    Returns None for what must be read whole: a short file, a workbook, or a text with hardly any line ends.
    """
    if not path.is_file() or path.stat().st_size <= WHOLE_BYTES:
        return None
    with path.open("rb") as file:
        start = file.read(_HEAD_BYTES)
        line_end = b"\n" if b"\n" in start else b"\r"
        line_count = start.count(line_end)
        if is_workbook(start) or line_count < 2:
            return None
        for block in iter(partial(file.read, _BLOCK_BYTES), b""):
            line_count += block.count(line_end)
    encoding = _encoding_of(start, line_end)
    text = start.decode(encoding, "replace")
    whole_lines = text[: text.rfind(line_end.decode()) + 1]
    return LongText(path, PastedText(whole_lines, printable(path.name)), encoding, line_count)


def _encoding_of(start: bytes, line_end: bytes) -> str:
    """Choose UTF-16 by its byte order mark, UTF-8 if the first lines are that, and otherwise Western European."""
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    whole_lines = start[: start.rfind(line_end)]
    is_utf8 = "\ufffd" not in whole_lines.decode("utf-8-sig", "replace")
    return "utf-8-sig" if is_utf8 else "cp1252"


def as_one_batch(table: Table) -> Iterator[RowBatch]:
    """Give the rows of a table that is held whole as a single batch, each row as wide as it was written.

    A table keeps no cells beyond its header, so "…" stands for those of a row that had any filled.
    """
    rows = list(map(list, zip(*table.columns, strict=True)))
    for index, (width, spills_over) in table.ragged.items():
        rows[index] = [*rows[index], "…"] if spills_over else rows[index][:width]
    yield RowBatch(table.row_numbers, rows)
