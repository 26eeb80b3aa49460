"""Starts the window. It is painted first, and the database and the plots are loaded after that."""

import os
import sys
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from fli_app.common import paths
from fli_app.common.errors import DamagedError, FliError, ReplacedError
from fli_app.common.progress import collector_paused
from fli_app.ui.crash import ErrorReporter
from fli_app.ui.main_window import MainWindow
from fli_app.ui.recent_databases import RecentDatabases
from fli_app.ui.screenshots import take_screenshots
from fli_app.ui.settings import Settings
from fli_app.ui.widgets.text import message_box

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace


def run(location: str, *, demo: bool = False, screenshots: Path | None = None, is_default: bool = False) -> int:
    """Show the window until it is closed, and return the exit status.

    `location` is the database, or an empty folder for the demo. With `screenshots`, a picture of each tab is saved in
    that folder and the window closes by itself. An error that ended the run is raised once the window has closed.

    `is_default` says that nobody asked for `location`. The database that was last chosen in the File menu then opens
    in its place.
    """
    application = _create_application()
    settings = Settings(paths.settings_file())
    window = MainWindow(settings)
    chosen_path = RecentDatabases(settings).chosen if is_default else None
    fatal_errors: list[BaseException] = []
    # Without a user, nobody could close a message box.
    attended = application.platformName() != "offscreen" and not screenshots

    def give_up(_kind: object, error: BaseException, _trace: object) -> None:
        fatal_errors.append(error)
        application.exit(1)

    sys.excepthook = give_up if screenshots else ErrorReporter(paths.log_file())

    def follow(successor: MainWindow) -> None:
        nonlocal window
        window = successor
        window.succeeded_by.connect(follow)

    def load() -> None:
        """Open the records once the window is painted, offering a backup in place of a damaged database."""
        try:
            with collector_paused():  # importing makes many objects and no garbage
                if demo:
                    _load_demo(window, Path(location))
                elif chosen_path and chosen_path != Path(location).resolve():
                    _load_chosen(window, chosen_path, location, attended=attended)
                else:
                    _load_records(window, location)
            if screenshots:
                take_screenshots(window, screenshots)
                application.quit()
        except FliError as error:
            from fli_app.ui.files.restore_form import offer_recovery

            recoverable = attended and isinstance(error, DamagedError) and window.state is None
            if recoverable and offer_recovery(window, location, str(error)):
                load()
                return
            fatal_errors.append(error)
            if attended and not recoverable:
                message_box(window, str(error)).exec()
            window.close()

    window.first_painted.connect(load)
    window.succeeded_by.connect(follow)
    window.show()
    status = application.exec()
    window.close()
    sys.excepthook = sys.__excepthook__
    if fatal_errors:
        raise fatal_errors[0]
    if window.state and not window.is_demo:
        _take_daily_backup(window.state.workspace, attended=attended)
    return status


def _create_application() -> QApplication:
    qInstallMessageHandler(_exit_instead_of_aborting)
    application = QApplication(["fli"])
    qInstallMessageHandler(None)
    application.setApplicationName("FLI")
    application.setStyle("Fusion")
    icon = QPixmap()
    icon.loadFromData((files("fli_app.resources") / "icons" / "fli.svg").read_bytes())
    application.setWindowIcon(QIcon(icon))
    return application


def _exit_instead_of_aborting(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
    """Print a message from Qt, and exit if it is fatal.

    Qt would abort the process after a fatal message, such as for a platform plugin that does not start.
    """
    if kind == QtMsgType.QtFatalMsg:
        print(f"Error: The window cannot open. {message}", file=sys.stderr, flush=True)
        os._exit(1)
    print(message, file=sys.stderr, flush=True)


def _load_records(window: MainWindow, location: str) -> None:
    from fli_app.services.editing.workspace import Workspace

    window.load(Workspace(location))


def _load_chosen(window: MainWindow, path: Path, default_location: str, *, attended: bool) -> None:
    """Open the database that was last chosen. If it cannot be opened, open the default one, and say so."""
    from fli_app.services.editing.opening import open_existing

    try:
        workspace = open_existing(path)
    except FliError as error:
        from fli_app.ui.files.restore_form import offer_recovery

        if attended and isinstance(error, DamagedError) and offer_recovery(window, str(path), str(error)):
            _load_chosen(window, path, default_location, attended=attended)
            return
        _load_records(window, default_location)
        text = (
            f"The database that you last chose could not be opened. {error}\n\n"
            f"FLI has opened {default_location} instead, which may hold other bridges or older records. Before you "
            "record anything, choose the right one with File ▸ Open a database."
        )
        message_box(window, text).open()
    else:
        window.load(workspace)


def _load_demo(window: MainWindow, folder: Path) -> None:
    from fli_app.models.demo import create_full_demo

    workspace, first_bridge_id = create_full_demo(folder)
    window.load(workspace, demo_bridge=first_bridge_id)


def _take_daily_backup(workspace: "Workspace", *, attended: bool) -> None:
    from fli_app.services.editing.backups import take_daily
    from fli_app.services.editing.reopening import reopen_after

    try:
        take_daily(workspace.database)
    except ReplacedError as error:
        warning = reopen_after(workspace, error).message
    except FliError as error:
        warning = str(error)
    else:
        return
    print(f"Warning: {warning}", file=sys.stderr)
    if attended:
        message_box(None, warning).exec()
