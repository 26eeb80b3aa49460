"""Opening a file of loads. Its kind is known by its content, not by its name."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fli_app.common.errors import FliError
from fli_app.common.text import printable
from fli_app.exchange.load_histories import binary_records, other_layouts
from fli_app.exchange.load_histories.columns import HistoryColumns
from fli_app.exchange.load_histories.record import Record
from fli_app.exchange.load_histories.table_record import TableRecord, head_of
from fli_app.exchange.tables import archives, limits, long_text, workbook
from fli_app.exchange.tables.finding import FoundTable, Search, file_bytes, find_tables
from fli_app.exchange.tables.long_text import Opener
from fli_app.exchange.tables.table import Table

_START_BYTES = 512  # that show the kind of file


def open_record(path: Path, wanted: HistoryColumns) -> Record:
    """Open a file and list its channels. A long text or a TDMS file stays on the disk until it is read."""
    name = printable(path.name)
    try:
        if path.is_file() and not archives.may_be_archive(_start_of(path)):
            record = _open(lambda: path.open("rb"), path.stat().st_size, name, wanted)
        else:
            data, warnings = archives.unpack(file_bytes(path), name)
            record = _open(partial(io.BytesIO, data), len(data), name, wanted)
            record.warnings = [*warnings, *record.warnings]
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error
    record.warnings = [*record.warnings, *other_layouts.warnings_of_further_parts(path)]
    return record


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_START_BYTES)


def _open(open_file: Opener, size: int, name: str, wanted: HistoryColumns) -> Record:
    with open_file() as file:
        start = file.read(_START_BYTES)
    if binary_records.is_tdms(start):
        return binary_records.TdmsRecord(open_file, name)

    is_text = not binary_records.is_rpc(start) and not workbook.is_workbook(start)
    if is_text and size > long_text.WHOLE_BYTES:
        return _record_of_table(long_text.find_in_long_text(open_file, name), wanted)

    limits.require_size(name, size)
    with open_file() as file:
        data = file.read()
    if binary_records.is_rpc(start):
        return binary_records.RpcRecord(data, name)
    [found] = find_tables(data, name, Search(sheet_name=wanted.sheet))
    return _record_of_table(found, wanted)


def _record_of_table(found: FoundTable, wanted: HistoryColumns) -> Record:
    decimal_comma = wanted.decimal_comma
    if not found.header.machine:
        record = other_layouts.afgrow_record(found, decimal_comma) or other_layouts.matrix_record(found, decimal_comma)
        if record:
            return record

    head = head_of(found)
    one_line = None if wanted.values else other_layouts.one_line_record(found, head, decimal_comma)
    if one_line:
        return one_line
    if _may_be_split_at_decimal_commas(head):
        if decimal_comma:
            found = _with_decimals_rejoined(found)
            head = head_of(found)
        elif decimal_comma is None and wanted.values in (None, "1") and not wanted.valleys:
            raise FliError(f"{found.name} has two columns, or one with decimal commas. Give decimal_comma.")
    return TableRecord(found, head, decimal_comma)


def _may_be_split_at_decimal_commas(head: Table) -> bool:
    """Say whether the table's two columns may be one, since numbers such as "0,5" look like two cells."""
    headings = head.header.headings
    if head.sheet.separator != "," or len(headings) != 2 or headings[1]:
        return False
    return not any("." in cell or cell[:1].isalpha() for column in head.columns for cell in column)


def _with_decimals_rejoined(found: FoundTable) -> FoundTable:
    def rows() -> Iterator[list[str]]:
        return ([",".join(filter(None, row))] for row in found.sheet.rows())

    header = found.header
    header = header._replace(headings=header.headings[:1], groups=header.groups[:1], below=header.below[:1])
    return found._replace(sheet=found.sheet._replace(rows=rows), header=header)
