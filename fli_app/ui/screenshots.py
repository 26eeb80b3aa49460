"""Saves a picture of each tab and of the manual, which also shows that an installation can open them."""

from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from fli_app.common.errors import FliError
from fli_app.ui.job import JobBar
from fli_app.ui.main_window import MainWindow
from fli_app.ui.widgets.panel import save_picture

_WAIT_MS = 100


def take_screenshots(window: MainWindow, folder: Path) -> None:
    """Save one PNG file for each tab, named after it, and `manual.png`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FliError(f"The folder {folder} cannot be made: {error.strerror}.") from error
    for index in range(window.tabs.count()):
        window.tabs.setCurrentIndex(index)
        _wait_until_idle(window)
        save_picture(window, folder / f"{window.tabs.tabText(index).lower()}.png")
    window.open_manual("field-guide.md")
    manual = window.manual
    _wait_until_idle(window)
    save_picture(manual, folder / "manual.png")


def _wait_until_idle(window: MainWindow) -> None:
    _run_events_briefly()  # so that work can start
    while _is_working(window):
        _run_events_briefly()
    _run_events_briefly()  # so that its results are drawn


def _is_working(window: MainWindow) -> bool:
    if any(job.running for job in window.findChildren(JobBar)):
        return True
    return window.state is not None and window.state.fleet.running


def _run_events_briefly() -> None:
    loop = QEventLoop()
    QTimer.singleShot(_WAIT_MS, loop.quit)
    loop.exec()
