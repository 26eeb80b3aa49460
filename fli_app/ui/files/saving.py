"""Asking where to save a file, writing it off the window's thread, and saying so."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox, QWidget

from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress
from fli_app.ui.job import JobDialog
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.text import message_box

PDF = {".pdf": "PDF"}


def save_file(
    state: SharedState,
    parent: QWidget,
    title: str,
    name: str,
    kinds: dict[str, str],
    write: Callable[[Path, Progress], list[FliWarning] | None],
    *,
    can_open: bool = True,
) -> None:
    def start(path: Path) -> None:
        state.remember_folder(path)
        JobDialog(parent, title, partial(write, path), partial(written, path))

    def written(path: Path, warnings: list[FliWarning] | None) -> None:
        text = "\n\n".join([f"Saved as {path}.", *(warning.message for warning in warnings or ())])
        box = message_box(parent, text, QMessageBox.Icon.Information)
        box.setEscapeButton(QMessageBox.StandardButton.Ok)
        if can_open:
            box.addButton(QMessageBox.StandardButton.Open).clicked.connect(lambda: open_file(path))
        box.open()

    def open_file(path: Path) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            state.said.emit(f"No program on this computer opens {path.name}.")

    ask_to_save(parent, title, name, kinds, start, state.folder)
