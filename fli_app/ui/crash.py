"""An error that nothing caught: it goes to a log file and a dialog, and the window carries on."""

import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox

from fli_app import __version__
from fli_app.common.errors import FliError
from fli_app.ui.widgets.text import message_box


class ErrorReporter:
    """Set an instance as `sys.excepthook`."""

    def __init__(self, log_file: Path) -> None:
        self._log_file = log_file
        self._box: QMessageBox | None = None

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            QApplication.exit(130)
            return
        text, details = str(error), ""
        if not isinstance(error, FliError):
            details = "".join(traceback.format_exception(kind, error, trace))
            text = (
                f"FLI met an error that it did not expect: {kind.__name__}: {error}\n\n"
                f"What you typed is still in its form, and saved records are safe. {self._log(details)}"
            )
        if self._box is None:  # an error while painting would otherwise open boxes without end
            self._box = message_box(None, text)  # a parent that is closing would take the box with it
            self._box.setDetailedText(details)
            self._box.destroyed.connect(self._forget)
            self._box.show()

    def _forget(self) -> None:
        self._box = None

    def _log(self, details: str) -> str:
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
