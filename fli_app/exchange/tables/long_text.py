"""The rows of a table, a few at a time. A long text file is never held whole."""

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

WHOLE_BYTES = 4_000_000  # a longer text is read piece by piece
ROWS_AT_ONCE = 100_000
_HEAD_BYTES = 200_000
Rows = tuple[Sequence[int], list[list[str]]]  # the number of each, and its cells


class LongText(NamedTuple):
    """Its `head` shows its layout."""

    path: Path
    head: PastedText
    encoding: str
    lines: int

    def rows(self, table: Table, progress: Progress) -> Iterator[Rows]:
        """`table` is that of the head."""
        separator, size, number = table.sheet.separator, self.path.stat().st_size, table.header.row + 1
        with self.path.open("rb") as raw, io.TextIOWrapper(raw, self.encoding, "replace", newline="") as file:
            if not file.readline().lower().lstrip('"').startswith("sep="):
                file.seek(0)
            quoting = csv.reader(file, delimiter=separator[0], skipinitialspace=True, strict=True)
            rest = islice(quoting if separator.strip(" ") else map(str.split, file), table.header.row, None)
            try:
                while some := list(islice(rest, ROWS_AT_ONCE)):
                    progress(f"Reading {table.name}", 1000 * raw.tell() // size, 1000)
                    filled = list(map(any, some))
                    yield list(compress(range(number, number + len(some)), filled)), list(compress(some, filled))
                    number += len(some)
            except csv.Error as error:
                where = f"{table.name} cannot be read up to row {quoting.line_num:,} ({error})"
                raise FliError(f"{where}. Check its quotation marks.") from None


def long_text(path: Path) -> LongText | None:
    """None for a short file or a workbook."""
    if not path.is_file() or path.stat().st_size <= WHOLE_BYTES:
        return None
    with path.open("rb") as file:
        start = file.read(_HEAD_BYTES)
        if is_workbook(start) or start.count(end := b"\n" if b"\n" in start else b"\r") < 2:
            return None
        lines = start.count(end) + sum(block.count(end) for block in iter(partial(file.read, 1 << 22), b""))
    encoding = "utf-16" if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    if encoding != "utf-16" and "\ufffd" in start[: start.rfind(end)].decode(encoding, "replace"):
        encoding = "cp1252"
    text = start.decode(encoding, "replace")
    return LongText(path, PastedText(text[: text.rfind(end.decode()) + 1], printable(path.name)), encoding, lines)


def rows_of(table: Table) -> Iterator[Rows]:
    """Those of a table that is held whole, each as wide as it was written."""
    rows = list(map(list, zip(*table.columns, strict=True)))
    for index, (width, beyond) in table.ragged.items():
        rows[index] = [*rows[index], "…"] if beyond else rows[index][:width]
    yield table.numbers, rows
