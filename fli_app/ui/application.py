"""Starting the window. It is painted first; the database and the plots are loaded after that."""

import os
import sys
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from fli_app import paths
from fli_app.errors import DamagedError, FliError
from fli_app.ui.crash import ErrorReporter
from fli_app.ui.main_window import MainWindow
from fli_app.ui.settings import Settings
from fli_app.ui.widgets.text import message_box

if TYPE_CHECKING:
    from fli_app.services.workspace import Workspace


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
    attended = application.platformName() != "offscreen"  # there, nobody could close a message

    def load() -> None:
        from fli_app.services.demo import FIRST_SHOWN, create_demo
        from fli_app.services.workspace import Workspace
        from fli_app.ui.files.restore_form import offer_recovery

        try:
            workspace = create_demo(Path(location)) if demo else Workspace(location)
            window.load(workspace, demo_bridge=workspace.named(FIRST_SHOWN).id if demo else None)
        except FliError as error:
            recoverable = attended and isinstance(error, DamagedError) and window.state is None
            if recoverable and offer_recovery(window, location, str(error)):
                load()
                return
            refusals.append(error)
            if attended and not recoverable:
                message_box(window, str(error)).exec()
            window.close()

    window.first_painted.connect(load)
    window.show()
    status = application.exec()
    window.close()
    if refusals:
        raise refusals[0]
    if window.state and not demo:
        _back_up_the_day(window.state.workspace, attended=attended)
    return status


def _back_up_the_day(workspace: "Workspace", *, attended: bool) -> None:
    from fli_app.services.backups import take_daily

    try:
        take_daily(workspace.database)
    except FliError as error:
        print(f"Warning: {error}", file=sys.stderr)
        if attended:
            message_box(None, str(error)).exec()
