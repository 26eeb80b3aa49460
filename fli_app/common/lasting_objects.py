"""Keeps the garbage collector from searching a large number of new objects that are meant to stay."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from fli_app.common.progress import collector_paused


@contextmanager
def making_lasting_objects() -> Iterator[None]:
    """Pause the garbage collector for work whose objects stay in use, such as a fleet's assessments or modules.

    After a plain pause, the collector searches all the new objects at once, and again each time that they move up a
    generation. For a large fleet, each search stops the window for a quarter of a second. Here they go straight to the
    oldest generation, which is seldom searched. Do not use this for work that leaves much garbage in cycles.
    """
    with collector_paused():
        try:
            yield
        finally:
            # Together these move every object to the oldest generation, without looking at any.
            gc.freeze()
            gc.unfreeze()
