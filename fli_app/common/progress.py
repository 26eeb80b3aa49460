"""Long work: how it says where it is, how it is cancelled, and how it keeps the garbage collector out."""

import gc
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from fli_app.common.errors import FliError

# Called with what is being done, how much of it is done, and how much there is (0 if that is not known).
# To cancel, it raises `CancelledError`. It is never called once the result is stored.
Progress = Callable[[str, int, int], None]
_Item = TypeVar("_Item")
_pauses: list[bool] = []  # whether the collector was on, for each pause that is running
_pauses_lock = threading.Lock()


class CancelledError(FliError):
    """The user has cancelled long work. A `Progress` function raises it."""

    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing was changed.")


def silent(_stage: str, _done: int, _total: int) -> None:
    """Ignore progress. This is the `Progress` of work that nobody watches."""


def in_steps(items: Sequence[_Item], size: int, stage: str, progress: Progress) -> Iterator[Sequence[_Item]]:
    """Yield the items in slices of this size, and report progress before each slice."""
    for first in range(0, len(items), size):
        progress(stage, first, len(items))
        yield items[first : first + size]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turn the garbage collector off for the duration of a `with` block.

    Records are many tuples with no cycles. Searching them for garbage would take a third of the time.
    Pauses on different threads may end in any order.
    """
    with _pauses_lock:
        _pauses.append(gc.isenabled())
        gc.disable()
    try:
        yield
    finally:
        with _pauses_lock:
            was_enabled = _pauses.pop()
            if was_enabled and not _pauses:
                gc.enable()
