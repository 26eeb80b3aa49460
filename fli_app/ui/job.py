"""Long work off the window's thread, with progress and Cancel, and work that waits for a pause in typing."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, QThread, QTimer, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from fli_app.common.errors import FliError, ReplacedError
from fli_app.common.progress import CancelledError, Progress, collector_paused
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.text import Label, message_box

Work = Callable[[Progress], Any]
_POLL_MS = 100
_PAUSE_MS = 200


class TypingPause(QTimer):
    """A timer that calls `act` once the typing has paused. Its owner starts it again at each key."""

    def __init__(self, owner: QObject, act: Callable[[], object]) -> None:
        super().__init__(owner, singleShot=True, interval=_PAUSE_MS)
        self.timeout.connect(act)


class _ProgressReport(NamedTuple):
    stage: str
    done: int
    total: int  # 0 if it is not known


class _WorkThread(QThread):
    """Runs one piece of work, and keeps its progress and its result or error for the window's thread to read."""

    def __init__(self, work: Work, parent: QObject) -> None:
        super().__init__(parent)
        self._work = work
        self.progress = _ProgressReport("Starting", done=0, total=0)
        self.result: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self._work(self._report_progress)
        except Exception as error:  # handled on the window's thread
            self.error = error

    def _report_progress(self, stage: str, done: int, total: int) -> None:
        if self.isInterruptionRequested():
            raise CancelledError
        self.progress = _ProgressReport(stage, done, total)


class JobBar(QWidget):
    """A progress bar with a Cancel button, which runs one piece of work at a time and is hidden between them.

    Its owner calls `abandon` before it is destroyed.
    """

    ended = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._thread: _WorkThread | None = None
        self._while_running = ExitStack()
        self.stage = Label(elide=True)
        self.bar = QProgressBar(textVisible=False)
        self.cancel = button("Cancel", self.ask_to_stop)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.stage, stretch=1)
        layout.addWidget(self.bar, stretch=1)
        layout.addWidget(self.cancel)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self.hide()

    @property
    def running(self) -> bool:
        return self._thread is not None

    def start(self, work: Work, done: Callable[[Any], object], refused: Callable[[FliError], object]) -> None:
        """Start `work` on its own thread, abandoning any work that is running.

        Afterwards, on the window's thread, `done` is given its result, or `refused` the `FliError` that it raised.
        Cancelling raises such an error too.
        """
        self.abandon()
        self._on_done = done
        self._on_refused = refused
        # A garbage collection on the worker's thread could destroy widgets there.
        self._while_running.enter_context(collector_paused())
        self._thread = _WorkThread(work, self)
        self._thread.finished.connect(self._poll)
        self._thread.start()
        self._timer.start()
        self.cancel.setEnabled(True)
        self.show()
        self._show_progress(self._thread)

    def ask_to_stop(self) -> None:
        """Ask the work to stop, without waiting. Work that was too near its end to stop is still reported as done."""
        if self._thread:
            self._thread.requestInterruption()
            self.cancel.setEnabled(False)

    def abandon(self) -> None:
        """Stop the work, wait until it has stopped, and report nothing."""
        if self._thread:
            self._thread.requestInterruption()
            self._release(self._thread)

    def _poll(self) -> None:
        thread = self._thread
        if thread is None:
            return
        if not thread.isFinished():
            self._show_progress(thread)
            return
        self._release(thread)
        self.ended.emit()
        if thread.error is None:
            self._on_done(thread.result)
        elif isinstance(thread.error, FliError):
            self._on_refused(thread.error)
        else:
            raise thread.error

    def _show_progress(self, thread: _WorkThread) -> None:
        progress = thread.progress
        self.stage.setText(f"{progress.stage}…" if self.cancel.isEnabled() else "Cancelling…")
        self.bar.setRange(0, progress.total)
        self.bar.setValue(min(progress.done, progress.total))

    def _release(self, thread: _WorkThread) -> None:
        thread.wait()
        thread.deleteLater()
        self._thread = None
        self._timer.stop()
        self._while_running.close()
        self.hide()


class JobDialog(QDialog):
    """A dialog that opens at once, runs `work`, and blocks its window until the work has ended.

    Closing it cancels the work. `done` is given the result. An `FliError` goes to `refused` or, without that, is shown
    in a message box.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        work: Work,
        done: Callable[[Any], object],
        refused: Callable[[FliError], object] | None = None,
    ) -> None:
        def show_refusal(error: FliError) -> None:
            if not (isinstance(error, ReplacedError) and error.is_reported):
                message_box(parent, str(error)).open()

        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(560)
        self.job = JobBar()
        QVBoxLayout(self).addWidget(self.job)
        self.job.ended.connect(self.accept)
        self.job.start(work, done, refused or show_refusal)
        self.open()

    def reject(self) -> None:
        self.job.ask_to_stop()
