"""A delimited text file as rows of text."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from fli_app.errors import FliError


class Table(NamedTuple):
    header: list[str]
    rows: list[tuple[int, list[str]]]  # each with its number as a spreadsheet shows it


def read_table(path: Path) -> Table:
    """UTF-8 text separated by commas, semicolons or tabs. Empty rows are left out."""
    try:
        text = path.read_bytes().decode("utf-8-sig")
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError:
        raise FliError(f"{path.name} is not UTF-8 text. Save it as CSV UTF-8.") from None
    if "\0" in text:
        raise FliError(f"{path.name} is not UTF-8 text. Save it as CSV UTF-8.")
    first_line = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first_line.count), strict=True)
    rows, number = [], 0
    try:
        for number, row in enumerate(reader, 1):
            if any(cells := [cell.strip() for cell in row]):
                rows.append((number, cells))
    except csv.Error as error:
        raise FliError(
            f"Row {number + 1} of {path.name} cannot be read ({error}). Check its quotation marks."
        ) from None
    if not rows:
        raise FliError(f"{path.name} is empty.")
    return Table(rows[0][1], rows[1:])
