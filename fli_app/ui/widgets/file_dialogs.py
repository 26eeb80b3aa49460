"""Dialogs that ask for a file. Neither blocks: `chosen` is called with the path later, unless the user cancels."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from fli_app.ui.widgets.text import message_box

TABLES = "Tables (*.csv *.tsv *.txt *.prn *.dat *.xlsx *.xlsm *.xlsb *.xls *.ods *.zip *.gz)"
TABLES_AND_RECORDS = TABLES.replace("Tables (", "Tables and records (*.lvm *.asc *.sub *.tdms *.rsp *.rpc *.drv *.tim ")


def ask_to_open(parent: QWidget, title: str, kinds: str, chosen: Callable[[Path], object], folder: str = "") -> None:
    """Ask for a file that exists. `kinds` is a Qt name filter, such as `TABLES`."""
    dialog = _file_dialog(parent, title, name_filters=f"{kinds};;All files (*)", folder=folder)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.accepted.connect(lambda: chosen(Path(dialog.selectedFiles()[0])))
    dialog.open()


def ask_to_save(
    parent: QWidget, title: str, name: str, kinds: dict[str, str], chosen: Callable[[Path], object], folder: str = ""
) -> None:
    """Ask where to save a file.

    `kinds` maps each suffix to its description, such as ".pdf" to "PDF", with the usual one first. `name` is offered
    as the file's name, with hyphens in place of everything but its letters and digits.
    """
    suffix_of_filter = {f"{description} (*{suffix})": suffix for suffix, description in kinds.items()}
    usual_suffix = next(iter(kinds))
    stem = re.sub(r"[\W_]+", "-", name).strip("-")
    dialog = _file_dialog(parent, title, name_filters=";;".join(suffix_of_filter), folder=folder)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(usual_suffix)
    dialog.filterSelected.connect(lambda name_filter: dialog.setDefaultSuffix(suffix_of_filter[name_filter]))
    dialog.selectFile(stem + usual_suffix)

    def accept() -> None:
        path = Path(dialog.selectedFiles()[0])
        if path.suffix.lower() in kinds:
            chosen(path)
            return
        with_suffix = Path(f"{path}.{dialog.defaultSuffix()}")
        if with_suffix.exists():  # the dialog has not asked whether to replace this file
            message_box(parent, f"{with_suffix} exists already. To replace it, choose it by its full name.").open()
        else:
            chosen(with_suffix)

    dialog.accepted.connect(accept)
    dialog.open()


def _file_dialog(parent: QWidget, title: str, name_filters: str, folder: str) -> QFileDialog:
    dialog = QFileDialog(parent, title, folder, name_filters)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return dialog
