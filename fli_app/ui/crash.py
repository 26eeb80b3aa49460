"""Reports an error that nothing caught. It goes to a log file and a dialog, and the window carries on."""

import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox

from fli_app import __version__
from fli_app.common.errors import FliError, ReplacedError
from fli_app.ui.widgets.text import message_box

_EXIT_INTERRUPTED = 130  # the usual exit status after Ctrl+C


class ErrorReporter:
    """Shows an uncaught error to the user. Set an instance as `sys.excepthook`.

    An `FliError` is only shown. Any other error is a fault in the program, and its traceback is logged too.
    """

    def __init__(self, log_file: Path) -> None:
        self._log_file = log_file
        self._open_box: QMessageBox | None = None

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            QApplication.exit(_EXIT_INTERRUPTED)
        elif isinstance(error, ReplacedError) and error.is_reported:
            return
        elif isinstance(error, FliError):
            self._show(str(error), details="")
        else:
            details = "".join(traceback.format_exception(kind, error, trace))
            where_logged = self._log(details)
            text = (
                f"FLI met an error that it did not expect: {kind.__name__}: {error}\n\n"
                f"What you typed is still in its form, and saved records are safe. {where_logged}"
            )
            self._show(text, details)

    def _show(self, text: str, details: str) -> None:
        if self._open_box is not None:  # an error while painting would otherwise open boxes without end
            return
        self._open_box = message_box(None, text)  # a parent that is closing would take the box with it
        self._open_box.setDetailedText(details)
        self._open_box.destroyed.connect(self._forget_box)
        self._open_box.show()

    def _forget_box(self) -> None:
        self._open_box = None

    def _log(self, details: str) -> str:
        """Append to the log file, and return a sentence that says where the details are or why they are not."""
        import logging
        from logging.handlers import RotatingFileHandler

        try:
            self._log_file.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self._log_file, maxBytes=1_000_000, backupCount=2, encoding="utf-8")
        except OSError as error:
            return f"The log {self._log_file} could not be written: {error.strerror}."
        handler.setFormatter(logging.Formatter(f"%(asctime)s FLI {__version__}\n%(message)s"))
        handler.emit(logging.makeLogRecord({"msg": details}))
        handler.close()
        return f"The details are in {self._log_file}."
