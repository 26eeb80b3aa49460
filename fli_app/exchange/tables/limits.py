"""The limits on the size of a table, and the refusals that name them. All lie well above real use."""

from fli_app.common.errors import FliError

MOST_BYTES = 200_000_000  # of a file, and of a workbook or an archive when it is unpacked
MOST_ROWS = 2_000_000
MOST_COLUMNS = 16_384  # as many as a spreadsheet has
MOST_CELLS = 60_000_000  # the rows times the columns that hold anything
LONGEST_LINE = 2_000_000  # characters
LONGEST_CELL = 100_000  # characters
LONGEST_VALUE = 200  # characters of a cell that is read as a heading, a number, a date or a keyword
HEADER_ROWS = 120  # the header is looked for in so many rows that are not empty

_ADVICE_TO_SPLIT = "Split it into smaller files."


class LimitError(FliError):
    """The refusal of a file that is over one of the limits."""


def require_size(name: str, size: int, qualifier: str = "") -> None:
    """Refuse a file whose `size` in bytes is over the limit. A `qualifier` such as " when unpacked" follows it."""
    if size > MOST_BYTES:
        raise LimitError(
            f"{name} has {size / 1e6:,.0f} MB{qualifier}, over the limit of {MOST_BYTES // 10**6} MB. "
            f"{_ADVICE_TO_SPLIT}"
        )


def too_many_rows(name: str) -> LimitError:
    return LimitError(f"{name} is over the limit of 2 million rows ({MOST_ROWS:,}). {_ADVICE_TO_SPLIT}")


def too_many_columns(name: str, row_number: int) -> LimitError:
    return LimitError(f"Row {row_number:,} of {name} is over the limit of {MOST_COLUMNS:,} columns.")


def too_many_cells(name: str) -> LimitError:
    return LimitError(f"{name} is over the limit of {MOST_CELLS // 10**6} million cells. {_ADVICE_TO_SPLIT}")


def line_too_long(name: str, row_number: int) -> LimitError:
    return LimitError(f"Row {row_number:,} of {name} is over the limit of {LONGEST_LINE:,} characters in a line.")


def cell_too_long(name: str, row_number: int) -> LimitError:
    return LimitError(f"Row {row_number:,} of {name} is over the limit of {LONGEST_CELL:,} characters in a cell.")


def require_short_value(cell: str, what: str) -> None:
    """Refuse a cell that is too long to be a number, a date or a keyword. `what` names it in the refusal."""
    if len(cell) > LONGEST_VALUE:
        raise LimitError(f"{what} is over the limit of {LONGEST_VALUE} characters in a cell that holds a value.")
