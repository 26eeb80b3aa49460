"""The text that stands for a cell without a value: "#REF! in D4", or "uncalculated formula in A9: =2*75".

It is no number and no date, so a reader refuses it and quotes it. A reader of names must ask `is_unreadable_cell`.
"""

import re

# The start of either text: "#DIV/0! in D4" or "uncalculated formula in A9".
_UNREADABLE_CELL = re.compile(r"(#[A-Z][A-Z0-9/_:]{1,20}[!?]?|uncalculated formula) in [A-Z]{1,3}\d{1,7}($|: )")
_ERROR_NAME = re.compile(r"#[A-Z][A-Z0-9/_:]{1,20}[!?]?")  # "#N/A", "#NAME?" or "#ERR:502"
_LONGEST_FORMULA = 60  # characters that are shown
_LETTERS_IN_ALPHABET = 26


def is_unreadable_cell(text: str) -> bool:
    """Say whether a cell's text stands for an error, or for a formula that was never calculated."""
    return _UNREADABLE_CELL.match(text) is not None


def advice_for(text: str) -> str:
    """Say what to do about a cell that `is_unreadable_cell`."""
    return "Correct it." if text.startswith("#") else "Recalculate the workbook in a spreadsheet, and save it."


def error_text(error: str, row: int, column: int) -> str:
    """Word an error such as "#REF!", or LibreOffice's "Err:502". Rows and columns count from 0."""
    name = "#" + error.strip().upper().removeprefix("#")
    if not _ERROR_NAME.fullmatch(name):
        name = "#ERROR!"
    return f"{name} in {address(row, column)}"


def uncalculated_text(formula: str, row: int, column: int) -> str:
    """Word a formula without a result. `formula` is empty where the file does not have it as text."""
    text = f"uncalculated formula in {address(row, column)}"
    if formula:
        text += f": ={formula[:_LONGEST_FORMULA]}"
    return text


def address(row: int, column: int) -> str:
    """Name a cell as a spreadsheet does: row 3 and column 3, from 0, are "D4"."""
    return f"{column_letters(column)}{row + 1}"


def column_letters(column: int) -> str:
    """Turn a column's index into its letters: 0 is A, 25 is Z and 26 is AA."""
    letters = ""
    remaining = column + 1
    while remaining > 0:
        remaining, place = divmod(remaining - 1, _LETTERS_IN_ALPHABET)
        letters = chr(ord("A") + place) + letters
    return letters
