"""Names and free text from users."""

import re
import unicodedata
from functools import lru_cache

from fli_app.common.errors import FliError

_LONGEST_NAME = 100
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


def require_text(text: str, what: str) -> None:
    if _UNSTORABLE.search(text):
        raise FliError(f"{what} holds a character that is not text. Type it again.")


def printable(file_name: str) -> str:
    """A file's name can hold bytes that are no text."""
    return file_name.encode(errors="replace").decode()


def clean_name(text: str, what: str) -> str:
    """The name on one line, without stray spaces."""
    require_text(text, what)
    name = " ".join(text.split())
    if not name:
        raise FliError(f"{what} is empty.")
    if len(name) > _LONGEST_NAME:
        raise FliError(f"{what} is longer than {_LONGEST_NAME} characters.")
    return name


@lru_cache(maxsize=1 << 16)
def name_key(name: str) -> str:
    """Names with the same key are the same name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@lru_cache(maxsize=1 << 16)
def natural_key(name: str) -> str:
    """Sorts AVLB-9 before AVLB-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name_key(name))
