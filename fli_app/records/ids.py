"""New ids for records, revisions and changes."""

from collections.abc import Iterator
from uuid import uuid4


def new_id() -> str:
    return str(uuid4())


def new_ids() -> Iterator[str]:
    """Yield UUIDs that count up from a random one. An index takes many of them far faster in order."""
    while True:
        prefix = new_id()[:-6]  # the last six hexadecimal digits become the counter
        for counter in range(16**6):
            yield f"{prefix}{counter:06x}"
