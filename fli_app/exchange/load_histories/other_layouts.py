"""Tables whose columns are not channels: AFGROW's spectra, rainflow matrices, and a history on one line."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, dropwhile, islice
from pathlib import Path

import numpy as np

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress
from fli_app.common.text import printable
from fli_app.exchange.load_histories.record import Channel, Record, Samples
from fli_app.exchange.load_histories.stated_units import unit_in_title
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.finding import FoundTable
from fli_app.exchange.tables.header import with_unit
from fli_app.exchange.tables.numbers import numbers_of
from fli_app.exchange.tables.sheet import is_numeric
from fli_app.exchange.tables.summary_labels import is_summary_label
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.top_rows import NumberedRow, filled_width
from fli_app.exchange.units import split_heading

_MOST_TITLES = 10  # rows above a spectrum or a matrix
_MOST_CLASSES = 1024  # along a side of a matrix
_AFGROW_KINDS = {"BLOCKED", "BYCYCLE"}  # the third line of the file that lists a spectrum's parts
_FIRST_PART = re.compile(r"01(?=\.sub$)", re.IGNORECASE)  # the number in "wing01.sub"
# The corner of a matrix, which names its rows and then its columns: "from\to", "To / From" or "range\mean".
_CORNER = re.compile(r"(?P<rows>from|to|range|amplitude|mean)\W+(?P<columns>from|to|range|amplitude|mean)\W*")


class ListRecord(Record):
    """Channels whose cells have been put in order already. `row_numbers` has the row that each value is from."""

    def __init__(
        self,
        found: FoundTable,
        form: str,
        cells_by_heading: dict[str, list[str]],
        row_numbers: Sequence[int],
        decimal_comma: bool | None,
    ) -> None:
        self.name = found.name
        self.form = form
        self.warnings = found.warnings
        self.channels = [
            Channel(number, heading, first_value=cells[0])
            for number, (heading, cells) in enumerate(cells_by_heading.items(), 1)
            if cells
        ]
        self._columns = list(cells_by_heading.values())
        self._row_numbers = row_numbers
        self._decimal_comma = decimal_comma

    def read(self, channels: list[Channel], progress: Progress) -> Samples:
        columns = [
            numbers_of(self._columns[channel.number - 1], self._row_numbers, self.name, self._decimal_comma)
            for channel in channels
        ]
        return Samples(np.column_stack(columns), channels, self._place_of)

    def _place_of(self, index: int) -> str:
        return f"Row {self._row_numbers[index]:,} of {self.name}"


def _filled_rows(found: FoundTable) -> Iterator[NumberedRow]:
    for number, row in enumerate(found.sheet.rows(), 1):
        cells = [cell.strip() for cell in row] if any(row) else []
        if any(cells):
            yield NumberedRow(number, cells[: filled_width(cells)])


def one_line_record(found: FoundTable, head: Table, decimal_comma: bool | None) -> ListRecord | None:
    """Read a history whose numbers are all on one line, with no headings above them."""
    if len(head.row_numbers) > 1 or len(head.columns) <= 2 or all(head.header.headings):
        return None
    cells = [cell for cell in head.row(0) if cell]
    return ListRecord(found, "", {"": cells}, head.row_numbers * len(cells), decimal_comma)


def afgrow_record(found: FoundTable, decimal_comma: bool | None) -> ListRecord | None:
    """Read an AFGROW spectrum. Each sub-spectrum has its number and its count of levels, then a row for each level."""
    rows = (NumberedRow(number, " ".join(cells).split()) for number, cells in _filled_rows(found))
    top = list(islice(rows, _MOST_TITLES))
    if len(top) >= 3 and top[2].cells[0].upper() in _AFGROW_KINDS:
        raise FliError(f"{found.name} only lists the parts of an AFGROW spectrum. Choose the file that ends in 01.sub.")
    top = list(dropwhile(lambda row: not is_numeric(row.cells[0]), top))
    if len(top) < 2 or not _starts_sub_spectrum(top[0].cells) or not _is_level(top[1].cells):
        return None
    if top[0].cells[0] != "1" and not found.name.lower().endswith(".sub"):
        return None

    levels: list[NumberedRow] = []
    start = top[0]
    levels_before = 0
    for row in chain(top[1:], rows):
        if _starts_sub_spectrum(row.cells):
            _require_all_levels(start, len(levels) - levels_before, found.name)
            start, levels_before = row, len(levels)
        elif len(row.cells) == 3:
            levels.append(row)
        else:
            raise FliError(f"Row {row.number:,} of {found.name} must have a maximum, a minimum and a count.")
        if len(levels) > limits.MOST_ROWS:
            raise limits.too_many_rows(found.name)
    _require_all_levels(start, len(levels) - levels_before, found.name)
    columns = {heading: [row.cells[index] for row in levels] for index, heading in enumerate(("max", "min", "count"))}
    return ListRecord(found, "AFGROW spectrum", columns, [row.number for row in levels], decimal_comma)


def _starts_sub_spectrum(cells: list[str]) -> bool:
    return len(cells) == 2 and all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells)


def _is_level(cells: list[str]) -> bool:
    return len(cells) == 3 and all(map(is_numeric, cells))


def _require_all_levels(start: NumberedRow, level_count: int, name: str) -> None:
    stated = int(start.cells[1])
    if stated != level_count:
        raise FliError(
            f"Row {start.number:,} of {name} is shorter than the others. As the start of an AFGROW sub-spectrum it "
            f"announces {plural(stated, 'level')}, but the rows below it have {level_count:,}."
        )


def matrix_record(found: FoundTable, decimal_comma: bool | None) -> ListRecord | None:
    """Read a rainflow matrix: a load for each row and for each column, and in each cell the count of their cycles."""
    rows = _filled_rows(found)
    unit_of_title = None
    for heading_row in islice(rows, _MOST_TITLES):
        corner_text, *column_loads = heading_row.cells
        has_totals = bool(column_loads) and is_summary_label(column_loads[-1])
        if has_totals:
            column_loads.pop()
        if len(column_loads) > 1 and all(map(is_numeric, column_loads)):
            break
        unit_of_title = unit_in_title(" ".join(heading_row.cells)) or unit_of_title
    else:
        return None
    corner_name, unit = split_heading(corner_text)
    unit = unit or unit_of_title
    corner = _CORNER.fullmatch(corner_name.lower())
    if corner_text and not corner:
        return None
    body = list(islice(rows, _MOST_CLASSES + 1))
    if has_totals:
        body = [NumberedRow(number, cells[: 1 + len(column_loads)]) for number, cells in body]
    if body and is_summary_label(body[-1].cells[0]):
        body.pop()
    if not corner and [row.cells[0] for row in body] != column_loads:
        return None  # without words in its corner, it is known by having the same loads along both sides
    if max(len(body), len(column_loads)) > _MOST_CLASSES:
        raise limits.LimitError(f"{found.name} is over the limit of {_MOST_CLASSES:,} classes in a rainflow matrix.")

    numbers_of(column_loads, [heading_row.number] * len(column_loads), found.name, decimal_comma)  # to name their row
    from_rows, from_columns, counts, row_numbers = [], [], [], []
    for number, (row_load, *cells) in body:
        if len(cells) > len(column_loads):
            raise FliError(f"Row {number:,} of {found.name} is wider than the matrix.")
        for column_load, count in zip(column_loads, cells, strict=False):
            if count not in ("", "-"):
                from_rows.append(row_load)
                from_columns.append(column_load)
                counts.append(count)
                row_numbers.append(number)
    names = corner.groups() if corner else ("from", "to")
    headings = [with_unit(name, unit.text if unit else "") for name in names]
    if headings[0] == headings[1]:
        return None
    columns = {headings[0]: from_rows, headings[1]: from_columns, "count": counts}
    record = ListRecord(found, "rainflow matrix", columns, row_numbers, decimal_comma)
    if not unit and column_loads == [str(number) for number in range(1, len(column_loads) + 1)]:
        message = f"The sides of the matrix in {found.name} count from 1, and were read as loads."
        advice = "If they number classes, the scale must be their width."
        record.warnings = [*record.warnings, FliWarning("doubtful_column", f"{message} {advice}")]
    return record


def warnings_of_further_parts(path: Path) -> list[FliWarning]:
    """Warn if this is the first file of an AFGROW spectrum, and a second lies beside it."""
    second_name = _FIRST_PART.sub("02", path.name)
    if second_name == path.name or not path.with_name(second_name).exists():
        return []
    message = f"The spectrum goes on in {printable(second_name)}, which was not read. Join its files into one."
    return [FliWarning("unused_files", message)]
