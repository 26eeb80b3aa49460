"""The form that hands this laptop's records over."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QLineEdit, QMessageBox, QWidget

from fli_app.common.errors import FliError
from fli_app.services.transfer import hand_over
from fli_app.services.transfer.hand_over import FOLDER_SETTING, LAPTOP_SETTING, HandOver
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import FieldError
from fli_app.ui.widgets.form import LongForm
from fli_app.ui.widgets.text import Label, message_box

_EXPLANATION = "This writes all your records, photos included, to one file for the fleet engineer to merge."


class HandOverForm(LongForm):
    """Asks for a folder and the laptop's name, and writes the file. It remembers both, so next time Enter is enough."""

    def __init__(self, state: SharedState, parent: QWidget) -> None:
        super().__init__(state, parent, "Hand over", verb="Hand over")
        self.folder = QLineEdit(state.settings.text(FOLDER_SETTING), placeholderText="on a USB stick or a shared drive")
        self.folder.setAccessibleName("Folder")
        self.browse = button("&Choose…", self._ask_for_folder)
        self.laptop = QLineEdit(state.settings.text(LAPTOP_SETTING) or hand_over.computer_name())
        self.file_name = Label(elide=True)

        folder_row = QHBoxLayout()
        folder_row.addWidget(self.folder, stretch=1)
        folder_row.addWidget(self.browse)
        self.rows.addRow(Label(_EXPLANATION, wrap=True))
        self.rows.addRow("Save in folder", folder_row)
        self.rows.addRow("This laptop's name", self.laptop)
        self.rows.addRow("File name", self.file_name)
        self.setMinimumWidth(600)

        self.laptop.textChanged.connect(self._show_file_name)
        self._show_file_name()
        self.folder.setFocus()

    def work(self) -> Work:
        folder = self.folder.text().strip()
        if not folder:
            raise FieldError("No folder is given. Choose where to save the file.", self.folder)
        return partial(hand_over.hand_over, self.state.workspace, Path(folder).absolute(), self.laptop.text())

    def work_finished(self, result: HandOver) -> None:
        laptop = self.laptop.text().strip()
        self.state.settings.remember(FOLDER_SETTING, str(result.path.parent))
        self.state.settings.remember(LAPTOP_SETTING, "" if laptop == hand_over.computer_name() else laptop)
        message_box(self.parentWidget(), "\n\n".join(result.sentences), QMessageBox.Icon.Information).open()

    def _ask_for_folder(self) -> None:
        dialog = QFileDialog(self, "The folder for hand-overs", self.folder.text() or self.state.folder)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        dialog.accepted.connect(lambda: self.folder.setText(str(Path(dialog.selectedFiles()[0]))))
        dialog.open()

    def _show_file_name(self) -> None:
        try:
            self.file_name.setText(hand_over.file_name(self.laptop.text(), date.today()))
        except FliError as error:
            self.file_name.setText(str(error))
