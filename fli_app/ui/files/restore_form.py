"""Going back to a backup, from the window or in place of a database that no longer opens."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from fli_app.common.errors import FliError
from fli_app.common.units import plural, time_text
from fli_app.services.editing import backups
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.file_dialogs import ask_to_open
from fli_app.ui.widgets.form import LongForm
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label, message_box

DATABASES = "FLI databases (*.db)"


class RestoreForm(LongForm):
    def __init__(self, state: SharedState, parent: QWidget) -> None:
        super().__init__(state, parent, "Restore a backup", "Restore")
        self._database = state.workspace.database
        self._backups = backups.automatic(self._database.location)
        self.table = TableView("Backups", "There are no automatic backups yet.")
        self.effect = Label(wrap=True)
        self.other = button("Another &file…", lambda: ask_to_open(self, "Restore", DATABASES, self.offer, state.folder))
        self.buttons.addButton(self.other, self.buttons.ButtonRole.ResetRole)
        self.rows.addRow(
            Label(f"Automatic backups: {backups.folder_of(self._database.location)}", muted=True, elide=True)
        )
        self.rows.addRow(self.table)
        self.rows.addRow(self.effect)
        self.table.selected.connect(self._explain)
        self.resize(760, 440)
        self.table.setFocus()
        self._list()

    def offer(self, path: Path) -> None:
        self._backups.insert(0, backups.Backup(0, "", "chosen file", path))
        self._list()
        self.table.select_row(0)

    def work(self) -> Work:
        return partial(backups.restore, self._database, self.table.current().path)

    def worked(self, kept: Path) -> None:
        self.state.reload()
        self.state.said.emit(f"Restored. What the database held before is in the backup {kept.name}.")

    def _list(self) -> None:
        columns = [
            TableColumn("Made", lambda backup: time_text(backup.made_at)),
            TableColumn("Why", lambda backup: backup.reason),
            TableColumn("File", lambda backup: backup.path.name),
        ]
        self.table.fill(columns, self._backups)
        self._explain()

    def _explain(self) -> None:
        self.verb.setEnabled(False)
        if (chosen := self.table.current()) is None:
            self.effect.setText("Choose a backup. To add a file's records to these, merge it instead.")
            return
        try:
            later = backups.changes_since(self._database, chosen.path)
        except FliError as error:
            self.effect.setText(str(error))
            return
        everyone = " This holds for everyone who uses the server." * (self._database.path is None)
        self.effect.setText(
            f"It lacks {plural(later, 'change')} that the database has now, so figures can go down.{everyone} The "
            "database is backed up first, and that backup can be restored or merged."
            if later
            else "It has all that the database has now."
        )
        self.verb.setEnabled(True)


def offer_recovery(parent: QWidget, location: str, cause: str) -> bool:
    """Asks until a backup has taken the place of the damaged file, or the user gives up."""
    for backup in backups.automatic(location):
        text = (
            f"{cause}\n\nUse the backup of {time_text(backup.made_at)} ({backup.reason})? It lacks whatever was "
            "recorded after that, so figures can be too low until that is entered again. The damaged file is kept."
        )
        box = message_box(parent, text)
        box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
        box.setDefaultButton(QMessageBox.StandardButton.No)
        if box.exec() != QMessageBox.StandardButton.Yes:
            return False
        try:
            backups.recover(location, backup.path)
        except FliError as error:
            cause = str(error)
        else:
            return True
    message_box(parent, cause).exec()
    return False
