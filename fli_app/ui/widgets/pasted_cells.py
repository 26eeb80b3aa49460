"""Splits text from the clipboard into the cells of a grid."""

import csv
import re

from fli_app.common.errors import FliError
from fli_app.exchange.tables.cells import unguarded

_SPACE_BETWEEN_DIGITS = re.compile(r"\d +\d")
_LETTER_OF_NO_NUMBER = re.compile(r"[^\W\deE]")  # any letter or underscore, except the e of an exponent


def split_cells(text: str) -> list[list[str]]:
    """Split pasted text into rows of cells, or raise `FliError`."""
    separator = _separator_of(text)
    lines = text.rstrip("\r\n").splitlines(keepends=True)
    if separator != "\t":
        lines = [line.strip(" ") for line in lines]
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise FliError(f"The clipboard holds no table: {error}.") from None
    return [_cleaned(row) for row in rows]


def starts_with_header(rows: list[list[str]]) -> bool:
    """Whether there are several rows, and the very first cell is a word rather than a number."""
    if len(rows) < 2 or not rows[0]:
        return False
    return _LETTER_OF_NO_NUMBER.search(rows[0][0]) is not None


def _separator_of(text: str) -> str:
    """Choose the character that separates the cells. A spreadsheet copies with tabs.

    A comma separates cells only where a point is the decimal mark and no space separates two numbers.
    """
    if "\t" in text:
        return "\t"
    if ";" in text:
        return ";"
    if "," in text and "." in text and not _SPACE_BETWEEN_DIGITS.search(text):
        return ","
    return " "


def _cleaned(cells: list[str]) -> list[str]:
    return [unguarded(" ".join(cell.split())) for cell in cells]
