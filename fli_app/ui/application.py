"""Starting the window. It is painted first; the database and the plots are loaded after that."""

import os
import sys
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from fli_app.common import paths
from fli_app.common.errors import DamagedError, FliError
from fli_app.common.progress import collector_paused
from fli_app.ui.crash import ErrorReporter
from fli_app.ui.main_window import MainWindow
from fli_app.ui.screenshots import take_screenshots
from fli_app.ui.settings import Settings
from fli_app.ui.widgets.text import message_box

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace


def _end_without_abort(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
    """Qt aborts the process after a fatal message, such as for a platform plugin that does not start."""
    fatal = kind == QtMsgType.QtFatalMsg
    print("Error: The window cannot open. " * fatal + message, file=sys.stderr, flush=True)
    if fatal:
        os._exit(1)


def run(location: str, *, demo: bool = False, screenshots: Path | None = None) -> int:
    qInstallMessageHandler(_end_without_abort)
    application = QApplication(["fli"])
    qInstallMessageHandler(None)
    application.setApplicationName("FLI")
    application.setStyle("Fusion")
    icon = QPixmap()
    icon.loadFromData((files("fli_app.resources") / "icons" / "fli.svg").read_bytes())
    application.setWindowIcon(QIcon(icon))
    window = MainWindow(Settings(paths.settings_file()))
    refusals: list[BaseException] = []
    attended = application.platformName() != "offscreen" and not screenshots  # or nobody could close a message

    def give_up(_kind: object, error: BaseException, _trace: object) -> None:
        refusals.append(error)
        application.exit(1)

    sys.excepthook = give_up if screenshots else ErrorReporter(paths.log_file())

    def load() -> None:
        try:
            with collector_paused():  # importing makes many objects and no garbage
                window.load(*_demo(Path(location)) if demo else _records(location))
            if screenshots:
                take_screenshots(window, screenshots)
                application.quit()
        except FliError as error:
            from fli_app.ui.files.restore_form import offer_recovery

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
    sys.excepthook = sys.__excepthook__
    if refusals:
        raise refusals[0]
    if window.state and not demo:
        _back_up_the_day(window.state.workspace, attended=attended)
    return status


def _records(location: str) -> tuple["Workspace", None]:
    from fli_app.services.editing.workspace import Workspace

    return Workspace(location), None


def _demo(folder: Path) -> tuple["Workspace", str]:
    from fli_app.services.demo import FIRST_SHOWN, create_demo

    workspace = create_demo(folder)
    return workspace, workspace.named(FIRST_SHOWN).id


def _back_up_the_day(workspace: "Workspace", *, attended: bool) -> None:
    from fli_app.services.editing.backups import take_daily

    try:
        take_daily(workspace.database)
    except FliError as error:
        print(f"Warning: {error}", file=sys.stderr)
        if attended:
            message_box(None, str(error)).exec()
