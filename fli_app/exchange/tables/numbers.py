"""Cells that must all be numbers, as in a load history or a table of rates."""

import math
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number, quoted

HEADING_UNIT = re.compile(r"[(\[]([^()\[\]]+)[)\]]\s*$|(?<=\w)[_ ](mm|cm|in|kN|MPa|ksi)$")
_GROUPED = {
    mark: re.compile(rf"\s*[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?\s*") for mark, other in (",.", ".,")
}


def unit_in(heading: str) -> str:
    """What stands at its end, in brackets or after its name."""
    return (found[1] or found[2]).strip() if (found := HEADING_UNIT.search(heading)) else ""


def numbers_of(cells: Sequence[str], rows: Sequence[int], name: str, decimal_comma: bool | None = None) -> FloatArray:
    """`rows` has each cell's row in the file `name`. The mark that is not the decimal one may group thousands."""
    joined = "\n".join(cells)
    if decimal_comma is None and "," in joined:
        marked = [index for index, cell in enumerate(cells) if "," in cell]
        if "." in joined or all(_GROUPED[","].fullmatch(cells[index]) for index in marked):
            raise FliError(
                f"Row {rows[marked[0]]:,} of {name} has {quoted(cells[marked[0]].strip())}. Is that comma a decimal "
                "mark? Write the numbers with points and no thousands separators or, for a load history, give "
                "decimal_comma."
            )
        decimal_comma = True
    if (grouping := "." if decimal_comma else ",") in joined:
        for cell, row in zip(cells, rows, strict=True):
            if grouping in cell and not _GROUPED[grouping].fullmatch(cell):
                mark = "comma" if decimal_comma else "point"
                raise FliError(f"Row {row:,} of {name} has {quoted(cell.strip())}, but the decimal mark is a {mark}.")
        cells = [cell.replace(grouping, "") for cell in cells]
    try:
        values = np.array([cell.replace(",", ".") for cell in cells] if decimal_comma else cells, dtype=float)
    except ValueError:
        values = np.array(math.nan)
    if np.isfinite(values).all() and "_" not in joined:
        return values
    usual = (unicodedata.normalize("NFKC", cell) for cell in cells)
    return np.array([parse_number(cell, f"Row {row:,} of {name}") for cell, row in zip(usual, rows, strict=True)])
