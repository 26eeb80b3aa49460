"""Long work off the window's thread, with progress and Cancel, and work that waits for a pause in typing."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from PySide6.QtCore import QObject, Qt, QThread, QTimer, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.progress import CancelledError, Progress, collector_paused
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label, message_box

Work = Callable[[Progress], Any]
_POLL_MS = 100
_PAUSE_MS = 200


class Pause(QTimer):
    """Started at each key, it acts once the typing has paused."""

    def __init__(self, owner: QObject, act: Callable[[], object]) -> None:
        super().__init__(owner, singleShot=True, interval=_PAUSE_MS)
        self.timeout.connect(act)


class _Thread(QThread):
    def __init__(self, work: Work, parent: QObject) -> None:
        super().__init__(parent)
        self._work = work
        self.reached = ("Starting", 0, 0)
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self._work(self._report)
        except Exception as error:  # handled on the window's thread
            self.error = error

    def _report(self, stage: str, done: int, total: int) -> None:
        if self.isInterruptionRequested():
            raise CancelledError
        self.reached = stage, done, total


class JobBar(QWidget):
    """Runs one piece of work at a time, and shows only meanwhile. Its owner calls `abandon` before it goes."""

    ended = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._thread: _Thread | None = None
        self._while_running = ExitStack()
        self.stage, self.bar = Label(elide=True), QProgressBar(textVisible=False)
        self.cancel = button("Cancel", self.ask_to_stop)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget, share in ((self.stage, 1), (self.bar, 1), (self.cancel, 0)):
            layout.addWidget(widget, share)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self.hide()

    @property
    def running(self) -> bool:
        return self._thread is not None

    def start(self, work: Work, done: Callable[[Any], object], refused: Callable[[FliError], object]) -> None:
        self.abandon()
        self._done, self._refused = done, refused
        # A collection on the worker's thread could destroy widgets there.
        self._while_running.enter_context(collector_paused())
        self._thread = _Thread(work, self)
        self._thread.finished.connect(self._poll)
        self._thread.start()
        self._timer.start()
        self.cancel.setEnabled(True)
        self.show()
        self._show_progress(self._thread)

    def ask_to_stop(self) -> None:
        """Work that was too near its end to stop is still reported as done."""
        if self._thread:
            self._thread.requestInterruption()
            self.cancel.setEnabled(False)

    def abandon(self) -> None:
        """Stop, wait for that, and report nothing."""
        if thread := self._thread:
            thread.requestInterruption()
            self._release(thread)

    def _poll(self) -> None:
        if (thread := self._thread) is None:
            return
        if not thread.isFinished():
            self._show_progress(thread)
            return
        self._release(thread)
        self.ended.emit()
        if thread.error is None:
            self._done(thread.result)
        elif isinstance(thread.error, FliError):
            self._refused(thread.error)
        else:
            raise thread.error

    def _show_progress(self, thread: _Thread) -> None:
        stage, done, total = thread.reached
        self.stage.setText(f"{stage}…" if self.cancel.isEnabled() else "Cancelling…")
        self.bar.setRange(0, total)
        self.bar.setValue(min(done, total))

    def _release(self, thread: _Thread) -> None:
        thread.wait()
        thread.deleteLater()
        self._thread = None
        self._timer.stop()
        self._while_running.close()
        self.hide()


class JobDialog(QDialog):
    """Holds its window until the work has ended. Closing it cancels. A refusal is shown, unless `refused` takes it."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        work: Work,
        done: Callable[[Any], object],
        refused: Callable[[FliError], object] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(560)
        self.job = JobBar()
        QVBoxLayout(self).addWidget(self.job)
        self.job.ended.connect(self.accept)
        self.job.start(work, done, refused or (lambda error: message_box(parent, str(error)).open()))
        self.open()

    def reject(self) -> None:
        self.job.ask_to_stop()
