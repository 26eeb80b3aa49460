"""Reading a column whose cells must all be numbers, as in a load history or a table of rates."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted
from fli_app.exchange.tables.workbooks.unreadable import advice_for, is_unreadable_cell

# A number that shows which mark is which: "1,200.5" or "1.200,5".
_BOTH_MARKS = re.compile(r"\d(?P<thousands_mark>[.,])\d{3}(?!(?P=thousands_mark))(?P<decimal_mark>[.,])\d")
_THOUSANDS_GROUPED_BY = {
    ",": re.compile(r"\s*[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*"),  # "1,250" or "-1,250,000.5"
    ".": re.compile(r"\s*[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?\s*"),  # "1.250" or "-1.250.000,5"
}


def may_group_thousands(cell: str, mark: str) -> bool:
    """Say whether the point or the comma in a cell stands as it would between thousands: "1.250" or "1,250"."""
    return _THOUSANDS_GROUPED_BY[mark].fullmatch(cell) is not None


def has_decimal_commas(cells: Sequence[str], row_numbers: Sequence[int], name: str) -> bool | None:
    """Say whether the commas in these cells are decimal marks, or refuse them if that is open. No commas give None."""
    all_text = "\n".join(cells)
    if "," not in all_text:
        return None
    both_marks = _BOTH_MARKS.search(all_text)
    if both_marks:
        return both_marks["decimal_mark"] == ","
    _require_commas_to_be_decimal(cells, row_numbers, name, has_points="." in all_text)
    return True


def numbers_of(
    cells: Sequence[str], row_numbers: Sequence[int], name: str, decimal_comma: bool | None = None
) -> FloatArray:
    """Read cells as finite numbers. A refusal names the cell's row, from `row_numbers`, in the file `name`.

    Where `decimal_comma` is None, the cells decide. The mark that is not the decimal one may group thousands.
    """
    all_text = "\n".join(cells)
    if decimal_comma is None:
        decimal_comma = has_decimal_commas(cells, row_numbers, name)
    thousands_mark = "." if decimal_comma else ","
    if thousands_mark in all_text:
        cells = _without_thousands_marks(cells, row_numbers, name, thousands_mark)

    # numpy is quick, but it takes "nan", "inf" and "1_0" for numbers, and does not say which cell it refuses.
    with suppress(ValueError):
        values = np.array([cell.replace(",", ".") for cell in cells] if decimal_comma else cells, dtype=float)
        if np.isfinite(values).all() and "_" not in all_text:
            return values
    places = (f"Row {row_number:,} of {name}" for row_number in row_numbers)
    return np.array([_number_in(cell, place) for cell, place in zip(cells, places, strict=True)])


def _number_in(cell: str, place: str) -> float:
    if is_unreadable_cell(cell):
        raise FliError(f"{place} is {quoted(cell)}, which is not a number. {advice_for(cell)}")
    return parse_number(unicodedata.normalize("NFKC", cell), place)


def _require_commas_to_be_decimal(
    cells: Sequence[str], row_numbers: Sequence[int], name: str, *, has_points: bool
) -> None:
    """Refuse commas that may group thousands: those in a column with points too, or all placed as in "1,250"."""
    with_comma = [index for index, cell in enumerate(cells) if "," in cell]
    if has_points or all(may_group_thousands(cells[index], ",") for index in with_comma):
        first = with_comma[0]
        raise FliError(
            f"Row {row_numbers[first]:,} of {name} has {quoted(cells[first].strip())}. Is that comma a decimal "
            "mark? Write the numbers with points and no thousands separators or, for a load history, give "
            "decimal_comma."
        )


def _without_thousands_marks(
    cells: Sequence[str], row_numbers: Sequence[int], name: str, thousands_mark: str
) -> list[str]:
    """Take the mark out of every cell, and refuse a cell in which it does not group thousands."""
    for cell, row_number in zip(cells, row_numbers, strict=True):
        if thousands_mark in cell and not may_group_thousands(cell, thousands_mark):
            decimal_mark = "comma" if thousands_mark == "." else "point"
            raise FliError(
                f"Row {row_number:,} of {name} has {quoted(cell.strip())}, but the decimal mark is a {decimal_mark}."
            )
    return [cell.replace(thousands_mark, "") for cell in cells]
