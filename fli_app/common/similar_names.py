"""Finds names that are probably spellings of one name, such as "AVLB-017", "AVLB 017" and "avlb17"."""

import unicodedata
from collections import defaultdict
from functools import lru_cache
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from fli_app.common.text import CACHED_NAMES, name_key

Value = TypeVar("Value")

_DIGIT = "digit"
_LETTER = "letter"
_SEPARATOR = "separator"
_INVISIBLE = "invisible"


class _Spelling(NamedTuple):
    """A name without its spaces and punctuation."""

    parts: tuple[str, ...]  # its words and numbers in turn, without leading zeros: "avlb", "17"
    joined: str  # all of them as one text. Only a number that follows another keeps its zeros: "b107" for "B-1-07"
    breaks: frozenset[int]  # the places in `joined` where one number ends and the next begins


def are_similar(name: str, other_name: str) -> bool:
    """Tell whether two names differ only in case, spaces, punctuation, kinds of dash or leading zeros.

    Punctuation inside a number does not count either, so "44-71" is like "4471". But "1-12" and "11-2" are different
    numbers.
    """
    spelling = _spelling_of(name)
    other = _spelling_of(other_name)
    if spelling.parts == other.parts:
        return True
    return spelling.joined == other.joined and (spelling.breaks <= other.breaks or other.breaks <= spelling.breaks)


class NameIndex(Generic[Value]):
    """Holds names, each with a value, and finds those that are similar to a name without looking at all of them."""

    def __init__(self) -> None:
        self._entries_by_key: defaultdict[str, list[tuple[str, Value]]] = defaultdict(list)

    def add(self, name: str, value: Value) -> None:
        for key in _keys_of(name):
            self._entries_by_key[key].append((name, value))

    def similar_to(self, name: str) -> list[tuple[str, Value]]:
        """List the similar names with their values. The name itself is among them, if it was added."""
        candidates = {entry: None for key in _keys_of(name) for entry in self._entries_by_key.get(key, ())}
        return [(other_name, value) for other_name, value in candidates if are_similar(name, other_name)]


def _keys_of(name: str) -> list[str]:
    """Give the keys to look a name up by. Two similar names have one of them in common."""
    spelling = _spelling_of(name)
    return sorted({spelling.joined, "".join(spelling.parts)})


@lru_cache(maxsize=CACHED_NAMES)
def _spelling_of(name: str) -> _Spelling:
    visible = [character for character in name_key(name) if _kind_of(character) != _INVISIBLE]
    parts: list[str] = []
    joined = ""
    breaks = set()
    previous_kind = None
    for kind, characters in groupby(visible, _kind_of):
        if kind == _SEPARATOR:
            continue
        text = "".join(characters)
        if kind == _DIGIT:
            digits = "".join(str(unicodedata.decimal(character)) for character in text)
            number = digits.lstrip("0") or "0"
            parts.append(number)
            if previous_kind == _DIGIT:
                breaks.add(len(joined))
                joined += digits
            else:
                joined += number
        else:
            if previous_kind == _LETTER:
                parts[-1] += text
            else:
                parts.append(text)
            joined += text
        previous_kind = kind
    if not parts:  # a name of punctuation alone is like no other
        return _Spelling((name_key(name),), name_key(name), frozenset())
    return _Spelling(tuple(parts), joined, frozenset(breaks))


@lru_cache(maxsize=CACHED_NAMES)
def _kind_of(character: str) -> str:
    """Class a character by its Unicode category. Accents and pictures count as letters, and signs as punctuation."""
    category = unicodedata.category(character)
    if category == "Nd":
        return _DIGIT
    if category == "Cf":  # such as a soft hyphen or a space of no width
        return _INVISIBLE
    if category[0] in "LMN" or category == "So":
        return _LETTER
    return _SEPARATOR
