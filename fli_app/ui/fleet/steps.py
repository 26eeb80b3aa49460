"""Work on the window's thread that is done a step at a time, so that keys and painting get their turn."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QTimer

_BETWEEN_STEPS_MS = 15  # long enough for the last step's result to be painted first


class Steps(QTimer):
    """Runs a list of functions. A new list replaces whatever is left of the last."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, singleShot=True, interval=_BETWEEN_STEPS_MS)
        self._waiting: list[Callable[[], None]] = []
        self.timeout.connect(self._take_step)

    def run(self, steps: Sequence[Callable[[], None]], *, count_at_once: int) -> None:
        """Take the first `count_at_once` steps now, and the others one by one."""
        self.stop()
        self._waiting = list(steps[count_at_once:])
        if self._waiting:
            self.start()
        for step in steps[:count_at_once]:
            step()

    def _take_step(self) -> None:
        self._waiting.pop(0)()
        if self._waiting:
            self.start()
