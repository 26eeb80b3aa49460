"""The limits on a case file's size and nesting. They are checked on its text, since parsing is what they keep short."""

import re

from fli_app.common.errors import FliError

MOST_BYTES = 1_000_000
MOST_LEVELS = 16  # of a dotted key or a table's name, and of lists and tables inside each other
MOST_KEYS_AND_VALUES = 200_000
LONGEST_WORD = 100  # characters of a number, or of a key without quotation marks

# A comment, or a text in any of TOML's four kinds of quotation marks. One that is never closed matches too, so that
# no part of a file is searched twice.
_COMMENT_OR_TEXT = re.compile(
    r"(?P<comment>#[^\n]*)"  # # the width
    r'|"""(?:[^\\"]++|\\.|"(?!""))*+"{0,5}'  # """several lines"""
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"  # '''several lines'''
    r'|"(?:[^\\"\n]++|\\.)*+"?'  # "15 mm"
    r"|'[^'\n]*+'?",  # 'C:\tests'
    re.DOTALL,
)
# A key or a value, once comments and texts are gone: "geometry.width", "1.5e-3" or "true".
_KEY_OR_VALUE = re.compile(r"[^\s=,\[\]{}][^\n=,\[\]{}]*")
_BRACKET = re.compile(r"[\[\]{}]")


def require_size(file_name: str, size: int) -> None:
    """Refuse a file whose `size` in bytes is over the limit."""
    if size > MOST_BYTES:
        raise FliError(f"{file_name} is over 1 MB, the limit for a case file.")


def require_simple_structure(file_name: str, text: str) -> None:
    """Refuse TOML that is nested too deeply, has too many keys and values, or has too long a number or key."""
    structure = _COMMENT_OR_TEXT.sub(_stand_in, text)

    def over_the_limit(position: int, limit: str) -> FliError:
        line_number = structure.count("\n", 0, position) + 1
        return FliError(f"Line {line_number:,} of {file_name} is over the limit of {limit}.")

    depth = 0
    for bracket in _BRACKET.finditer(structure):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MOST_LEVELS:
            raise over_the_limit(bracket.start(), f"{MOST_LEVELS} lists or tables inside each other")

    count = 0
    for item in _KEY_OR_VALUE.finditer(structure):
        dots = item[0].count(".")
        if dots >= MOST_LEVELS:
            raise over_the_limit(item.start(), f"{MOST_LEVELS} parts in a dotted key")
        if max(map(len, item[0].split())) > LONGEST_WORD:
            raise over_the_limit(item.start(), f"{LONGEST_WORD} characters in a number or a key")
        count += max(dots, 1)  # each part of a dotted key makes a table
        if count > MOST_KEYS_AND_VALUES:
            raise FliError(f"{file_name} is over the limit of {MOST_KEYS_AND_VALUES:,} keys and values.")


def _stand_in(match: re.Match[str]) -> str:
    """Give nothing for a comment, and one letter for a text. A text's line ends stay, to keep the lines' numbers."""
    return "" if match["comment"] else "t" + "\n" * match[0].count("\n")
