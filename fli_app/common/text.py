"""Names and free text from users."""

import re
import unicodedata
from functools import lru_cache

from fli_app.common.errors import FliError

_LONGEST_NAME = 100
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")  # NUL and lone surrogates
CACHED_NAMES = 65_536
_SORTED_DIGITS = 12  # numbers in a name are padded to this many digits


def require_text(text: str, what: str) -> None:
    """Refuse text with a character that cannot be stored. `what` names it in the message."""
    if _UNSTORABLE.search(text):
        raise FliError(f"{what} holds a character that is not text. Type it again.")


def printable(file_name: str) -> str:
    """Replace whatever is no text in a file's name by a question mark. Such a name can hold any bytes."""
    return file_name.encode(errors="replace").decode()


def clean_name(text: str, what: str) -> str:
    """Put a name on one line, without stray spaces. Refuse one that is empty or too long."""
    require_text(text, what)
    name = " ".join(text.split())
    if not name:
        raise FliError(f"{what} is empty.")
    if len(name) > _LONGEST_NAME:
        raise FliError(f"{what} is longer than {_LONGEST_NAME} characters.")
    return name


@lru_cache(maxsize=CACHED_NAMES)
def name_key(name: str) -> str:
    """Give the key to compare a name by. Names with the same key are the same name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@lru_cache(maxsize=CACHED_NAMES)
def natural_key(name: str) -> str:
    """Give the key to sort a name by, so that AVLB-9 comes before AVLB-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(_SORTED_DIGITS), name_key(name))
