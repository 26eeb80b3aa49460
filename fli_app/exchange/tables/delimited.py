"""Text as a grid: one reading of it for each way in which its columns may be separated."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from fli_app.common.errors import FliError
from fli_app.exchange.tables.sheet import Sheet

SPACES, ALIGNED = " ", "  "
SEPARATORS = ("\t", ";", "|", ",", ALIGNED, SPACES)  # where several fit equally well, the earlier one is taken
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_WORDS = re.compile(r'"([^"]*)"|(\S+(?: [(\[]\S+[)\]])?)')  # a unit in brackets stays with its heading
_PHRASES = re.compile(r"\S+(?: \S+)*")
_LONGEST_CELL = 1_000_000


def readings_of(text: str, name: str) -> list[Sheet]:
    """A `sep=` line leaves only one. It is no row, as in a spreadsheet."""
    declared = _DECLARED.match(text)
    data = text[declared.end() if declared else 0 :].encode(errors="replace")
    size = max(data.count(b"\n"), data.count(b"\r")) + 1
    return [
        Sheet(partial(_rows, data, separator, name), size, separator=separator, cut_off=data[-1:] not in b"\r\n")
        for separator in ([declared[1]] if declared else SEPARATORS)
        if separator != ALIGNED or b"\t" not in data[:10_000]  # where a tab stands is not known
    ]


def _rows(data: bytes, separator: str, name: str) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    if separator == SPACES:
        yield from ([quoted or plain for quoted, plain in _WORDS.findall(line)] for line in lines)
    elif separator == ALIGNED:
        widest = max((list(_PHRASES.finditer(line)) for line in islice(lines, 100)), key=len, default=[])
        lines.seek(0)
        yield from (_aligned(line, [phrase.span() for phrase in widest]) for line in lines)
    else:
        csv.field_size_limit(_LONGEST_CELL)
        number = 0
        try:
            for number, row in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1):  # noqa: B007
                yield row
        except csv.Error as error:
            raise FliError(f"Row {number + 1} of {name} cannot be read ({error}). Check its quotation marks.") from None


def _aligned(line: str, columns: list[tuple[int, int]]) -> list[str]:
    """Where a line has empty cells, each phrase goes to the column that it stands under."""
    phrases = list(_PHRASES.finditer(line))
    if len(phrases) >= len(columns):
        return [phrase[0] for phrase in phrases]
    cells = [""] * len(columns)
    for phrase in phrases:
        overlaps = [min(phrase.end(), end) - max(phrase.start(), start) for start, end in columns]
        index = overlaps.index(max(overlaps))
        cells[index] = f"{cells[index]} {phrase[0]}".strip()
    return cells
