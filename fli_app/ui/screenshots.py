"""A picture of each tab and of the manual, which also shows that an installation can open them."""

from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError
from fli_app.ui.job import JobBar
from fli_app.ui.main_window import MainWindow
from fli_app.ui.widgets.panel import save_picture


def take_screenshots(window: MainWindow, folder: Path) -> None:
    def take(widget: QWidget, name: str) -> None:
        _wait()
        while any(job.running for job in window.findChildren(JobBar)) or (window.state and window.state.fleet.running):
            _wait()
        _wait()
        save_picture(widget, folder / f"{name.lower()}.png")

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FliError(f"The folder {folder} cannot be made: {error.strerror}.") from error
    for index in range(window.tabs.count()):
        window.tabs.setCurrentIndex(index)
        take(window, window.tabs.tabText(index))
    window.open_manual("field-guide.md")
    take(window.manual, "manual")


def _wait() -> None:
    loop = QEventLoop()
    QTimer.singleShot(100, loop.quit)
    loop.exec()
