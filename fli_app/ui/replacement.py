"""What the window does when its database is replaced, deleted, or restored by someone else."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from fli_app.common.errors import FliError, ReplacedError
from fli_app.services.editing.reopening import Reopening, reopen_after
from fli_app.services.editing.workspace import Workspace
from fli_app.ui.job import JobDialog
from fli_app.ui.widgets.text import message_box

_LOOK_MS = 2000
_WAIT_FOR_JOB_MS = 100
_BOX_NAME = "replacement"


class ReplacementWatch(QObject):
    """Hears of every `ReplacedError` of the window's database, and then reloads and tells the user once.

    It also looks at the file from time to time, so that figures which are gone do not stay on show. `count` is the
    number of replacements that it has taken up. `is_database_unusable` says that the latest could not be opened.
    """

    taken_up = Signal()
    _heard = Signal()

    def __init__(
        self, workspace: Workspace, window: QWidget, *, stop_reading: Callable[[], None], reload: Callable[[], None]
    ) -> None:
        super().__init__(window)
        self.count = 0
        self.is_database_unusable = False
        self._workspace = workspace
        self._window = window
        self._stop_reading = stop_reading
        self._reload = reload
        self._pending: ReplacedError | None = None
        self._last_file_state = workspace.file_state()
        self._checked_file_state = self._last_file_state
        self._heard.connect(self._report, Qt.ConnectionType.QueuedConnection)
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self.look_at_file)
        self._timer.start()
        workspace.database.on_replaced = self._hear

    def stop(self) -> None:
        self._timer.stop()
        self._pending = None
        self._workspace.database.on_replaced = None

    def take_up(self, error: ReplacedError) -> str:
        """Reload at once, and return the message for a form to show. A lost save gets a message box as well."""
        reopening = self._reopen(error)
        if reopening.has_lost_saves:
            self._show(reopening.message)
        return reopening.message

    def take_up_own_restore(self) -> None:
        """Reload after this window has restored a backup, which needs no warning."""
        self._workspace.reopen()
        self._pending = None
        self.is_database_unusable = False
        self._reload()

    def look_at_file(self) -> None:
        """Check the database if its file has changed and then come to rest, as at the end of a copy.

        While a dialog is open that waits, since a message would take the keys that are being typed.
        """
        file_state = self._workspace.file_state()
        is_at_rest = file_state == self._last_file_state
        self._last_file_state = file_state
        if not is_at_rest or file_state == self._checked_file_state or QApplication.activeModalWidget():
            return
        self._checked_file_state = file_state
        with suppress(FliError):  # a replacement is heard of, and the user's next step meets any other trouble
            self._workspace.database.require_not_replaced()
            if self.is_database_unusable:  # the right file is back
                self.is_database_unusable = False
                self._reload()

    def _hear(self, error: ReplacedError) -> None:
        """Note an error, on whichever thread met it."""
        error.is_reported = True
        self._pending = error
        self._heard.emit()

    def _report(self) -> None:
        if self._pending is None:
            return
        if isinstance(QApplication.activeModalWidget(), JobDialog):  # the job's form may take it up
            QTimer.singleShot(_WAIT_FOR_JOB_MS, self, self._report)
            return
        self._show(self._reopen(self._pending).message)

    def _reopen(self, error: ReplacedError) -> Reopening:
        self._stop_reading()
        reopening = reopen_after(self._workspace, error)
        self._pending = None
        self._checked_file_state = self._workspace.file_state()
        self.is_database_unusable = not reopening.succeeded
        self.count += 1
        if reopening.succeeded:
            self._reload()
        self.taken_up.emit()
        return reopening

    def _show(self, message: str) -> None:
        """Show a message above all else, or add it to the last one if that is still open."""
        topmost = QApplication.activeModalWidget()
        if isinstance(topmost, QMessageBox) and topmost.objectName() == _BOX_NAME:
            if message not in topmost.text():
                topmost.setText(f"{topmost.text()}\n\n{message}")
            return
        box = message_box(topmost or self._window, message)
        box.setObjectName(_BOX_NAME)
        box.open()
