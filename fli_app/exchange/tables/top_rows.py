"""Reading the top of a sheet, in which its header and its separator are looked for."""

from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.sheet import Sheet

# The search for the header looks at each cell many times. These bound its work on a sheet of any shape.
_MOST_CELLS = 50_000
_FEWEST_ROWS = 5
MOST_LINES_OF_TOP = 100_000  # of a text, with the empty ones
_LONGEST_TEXT = 1000  # characters that are kept of a cell
_MOST_PADDED_COLUMNS = 256


class NumberedRow(NamedTuple):
    """A row of a sheet, with its number as a spreadsheet shows it."""

    number: int
    cells: list[str]


class Top(NamedTuple):
    """A sheet's first rows that are not empty, with their cells stripped, and the refusal of the row after them."""

    rows: list[NumberedRow]
    refusal: FliError | None = None


def top_of(sheet: Sheet) -> Top:
    """Read a sheet's top. A workbook's rows are padded to one width, as the user sees them."""
    rows: list[NumberedRow] = []
    cell_count = 0
    try:
        for number, row in enumerate(sheet.rows(), 1):
            if not any(row):
                if number > MOST_LINES_OF_TOP and sheet.separator:
                    break
                continue
            cells = [cell.strip()[:_LONGEST_TEXT] for cell in row]
            if any(cells):
                rows.append(NumberedRow(number, cells))
                cell_count += len(cells)
            if len(rows) == limits.HEADER_ROWS or (cell_count > _MOST_CELLS and len(rows) >= _FEWEST_ROWS):
                break
    except FliError as refusal:
        if not sheet.separator:
            raise
        # In a text, a wrong separator trips over quotes. The right one is read again in full, and is refused then.
        return Top(rows, refusal.with_traceback(None))
    return Top(rows if sheet.separator else _padded(rows))


def _padded(rows: list[NumberedRow]) -> list[NumberedRow]:
    width = max((len(row.cells) for row in rows if len(row.cells) <= _MOST_PADDED_COLUMNS), default=0)
    return [NumberedRow(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def lower_half(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Return those of the top rows that are likeliest to be data."""
    return rows[len(rows) // 2 :]


def filled_width(cells: list[str]) -> int:
    """Count a row's cells up to the last that holds anything."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width
