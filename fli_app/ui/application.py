"""Starting the window. It is painted first; the database and the plots are loaded after that."""

import os
import sys
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from fli_app import paths
from fli_app.errors import FliError
from fli_app.ui.crash import ErrorReporter
from fli_app.ui.main_window import MainWindow
from fli_app.ui.settings import Settings
from fli_app.ui.widgets.text import message_box


def _end_without_abort(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
    """Qt aborts the process after a fatal message, such as for a platform plugin that does not start."""
    fatal = kind == QtMsgType.QtFatalMsg
    print("Error: The window cannot open. " * fatal + message, file=sys.stderr, flush=True)
    if fatal:
        os._exit(1)


def run(location: str, *, demo: bool = False) -> int:
    qInstallMessageHandler(_end_without_abort)
    application = QApplication(["fli"])
    qInstallMessageHandler(None)
    application.setApplicationName("FLI")
    application.setStyle("Fusion")
    icon = QPixmap()
    icon.loadFromData((files("fli_app.resources") / "icons" / "fli.svg").read_bytes())
    application.setWindowIcon(QIcon(icon))
    sys.excepthook = ErrorReporter(paths.log_file())
    window = MainWindow(Settings(paths.settings_file()))
    refusals: list[FliError] = []

    def load() -> None:
        from fli_app.services.demo import FIRST_SHOWN, create_demo
        from fli_app.services.workspace import Workspace

        try:
            workspace = create_demo(Path(location)) if demo else Workspace(location)
            window.load(workspace, demo_bridge=workspace.named(FIRST_SHOWN).id if demo else None)
        except FliError as error:
            refusals.append(error)
            if application.platformName() != "offscreen":  # there, nobody could close it
                message_box(window, str(error)).exec()
            window.close()

    window.first_painted.connect(load)
    window.show()
    status = application.exec()
    window.close()
    if refusals:
        raise refusals[0]
    return status
