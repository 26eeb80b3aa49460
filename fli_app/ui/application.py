"""Starting the window. It is painted first; the database and the plots are loaded after that."""

import sys
from importlib.resources import files
from pathlib import Path

from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from fli_app import paths
from fli_app.errors import FliError
from fli_app.ui.crash import ErrorReporter
from fli_app.ui.main_window import MainWindow
from fli_app.ui.settings import Settings
from fli_app.ui.widgets.text import message_box


def run(location: str, *, demo: bool = False) -> int:
    application = QApplication(["fli"])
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
