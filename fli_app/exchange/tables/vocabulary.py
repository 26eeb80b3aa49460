"""Recognising a heading by its words, in whatever order and spelling of case they come."""

import re

# The place between two words that are run together, as in "InspectionDate". There is none in "MPa" or "kN".
_CAMEL_CASE_JOINT = re.compile(r"(?<=[A-Za-z][a-z])(?=[A-Z])")
# A run of letters or a run of digits: "2024-t3" has "2024", "t" and "3".
_WORD = re.compile(r"[^\W\d]+|\d+")


class Vocabulary:
    """The words that the heading of one kind of column may have. Each list is in lower case, with spaces between.

    A heading fits if it has one of the `key_words`, and no word that is in neither list. So "2024-T3 half length",
    "Install date" and "Crossings since last reading" are not taken for what they are not.
    """

    def __init__(self, key_words: str, other_words: str = "") -> None:
        self._key_words = set(key_words.split())
        self._allowed_words = self._key_words | set(other_words.split())

    def fits(self, words: set[str]) -> bool:
        return bool(words & self._key_words) and words <= self._allowed_words


def split_camel_case(text: str) -> str:
    """Turn "InspectionDate" into "Inspection Date"."""
    return _CAMEL_CASE_JOINT.sub(" ", text)


def words_in(text: str) -> list[str]:
    """Split a text into its runs of letters and its runs of digits."""
    return _WORD.findall(text)
