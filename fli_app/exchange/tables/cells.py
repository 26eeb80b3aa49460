"""Reading the keyword or count in a cell, however it is spelt. Nothing here depends on the machine's locale."""

import re
import unicodedata
from collections.abc import Iterable

from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_count, quoted

# Tables for `str.translate`.
_DROP_INVISIBLE = dict.fromkeys([0, 0xFEFF, 0x2060, *range(0x200B, 0x2010)])
_DASHES_TO_HYPHENS = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_WORDS_FOR_NOTHING = {"", "-", "--", "n/a", "na", "n.a.", "none", "null", "not read", "not measured"}

# The start of a text that a spreadsheet would run as a formula, behind any apostrophes: "=1+1", "-x" or "'@x".
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
# A point or a comma with a digit after it, as in "0.648" or ",5".
_MARK_BEFORE_DIGIT = re.compile(r"[.,](?=\d)")
# A count in groups of thousands, with or without decimals that are zero: "12,500", "1 250 000" or "12.500,00".
_GROUPED_COUNT = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<separator>[,.' ])\d{3}(?:(?P=separator)\d{3})*)"
    r"(?P<zero_decimals>(?!(?P=separator))[.,]0+)?"
)
_MOST_EXACT_DIGITS = 15  # that a float always holds
_LONGEST_NORMALISED = 2000  # characters; normalising a long run of accents takes quadratic time


def trimmed(cell: str) -> str:
    """Take white space and invisible characters off both ends of a cell."""
    return cell.strip(" \t\r\n\xa0\0\ufeff\u200b")


def plain(cell: str) -> str:
    """Put a keyword, number or date in a standard form, which is empty for a dash, "n/a" and the like.

    That form has lower case and single spaces, and no full-width or invisible characters or leading apostrophe.
    """
    if len(cell) <= _LONGEST_NORMALISED and (not cell.isascii() or "\0" in cell):
        cell = unicodedata.normalize("NFKC", cell).translate(_DROP_INVISIBLE | _DASHES_TO_HYPHENS)
    text = " ".join(cell.lower().split()).removeprefix("'")
    return "" if text in _WORDS_FOR_NOTHING else text


def guarded(text: str) -> str:
    """Make text safe for a CSV file: what a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """Take off the apostrophe that `guarded` put in front."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def decimal_mark(numbers: Iterable[str]) -> str:
    """Return the point or the comma, if these numbers use only that one. Otherwise return an empty string."""
    marks = set()
    for number in numbers:
        mark = _MARK_BEFORE_DIGIT.search(number)
        if mark:
            marks.add(mark[0])
    return marks.pop() if len(marks) == 1 else ""


def count_of(cell: str, what: str, mark: str) -> int | None:
    """Read a whole number, which may have thousands separators. An empty cell gives None.

    `what` names it in a refusal. `mark` is the decimal mark of the file's other numbers, if that is known: "12,500"
    is refused in a file of decimal commas.
    """
    text = plain(cell)
    if not text:
        return None
    if text.isdigit() and text.isascii() and len(text) <= _MOST_EXACT_DIGITS:
        return int(text)
    grouped = _GROUPED_COUNT.fullmatch(text)
    if grouped:
        digits = grouped["whole"].replace(grouped["separator"], "")
        if grouped["separator"] == mark and text.count(mark) == 1 and not grouped["zero_decimals"]:
            raise FliError(f"{what} is {quoted(text)}: a decimal, or {digits}? Write it as a plain whole number.")
        if mark or grouped["zero_decimals"]:
            text = digits
    return parse_count(text, what)
