"""New ids for records, revisions and changes."""

from collections.abc import Iterator
from uuid import uuid4


def new_id() -> str:
    return str(uuid4())


def new_ids() -> Iterator[str]:
    """UUIDs that count up from a random one. An index takes many of them far faster in order."""
    while True:
        yield from map(f"{new_id()[:-6]}{{:06x}}".format, range(16**6))
