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
    """Ask where to save, run `write` in a job dialog, and then show the path with any warnings that `write` returned.

    `name` and `kinds` are as for `ask_to_save`. With `can_open`, the last message offers to open the file.
    """

    def start_writing(path: Path) -> None:
        state.remember_folder(path)
        JobDialog(parent, title, work=partial(write, path), done=partial(show_saved, path))

    def show_saved(path: Path, warnings: list[FliWarning] | None) -> None:
        paragraphs = [f"Saved as {path}."]
        if warnings:
            paragraphs += [warning.message for warning in warnings]
        box = message_box(parent, "\n\n".join(paragraphs), QMessageBox.Icon.Information)
        box.setEscapeButton(QMessageBox.StandardButton.Ok)
        if can_open:
            open_button = box.addButton(QMessageBox.StandardButton.Open)
            open_button.clicked.connect(lambda: open_file(path))
        box.open()

    def open_file(path: Path) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            state.status_message.emit(f"No program on this computer opens {path.name}.")

    ask_to_save(parent, title, name, kinds, chosen=start_writing, folder=state.folder)
