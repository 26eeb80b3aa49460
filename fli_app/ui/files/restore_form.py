"""Going back to a backup, from the window or in place of a database that no longer opens."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from fli_app.common.errors import FliError, ReplacedError
from fli_app.common.formatting import plural, time_text
from fli_app.services.editing import backups, restoring
from fli_app.ui.job import Work
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.file_dialogs import ask_to_open
from fli_app.ui.widgets.form import LongForm
from fli_app.ui.widgets.table import TableColumn, TableView
from fli_app.ui.widgets.text import Label, message_box

DATABASES = "FLI databases (*.db)"
_EFFECT_ON_UNUSABLE = (
    "The backup lacks whatever was recorded after it was made. Until that is entered again, a bridge may have used "
    "more of its life than FLI shows. Any file that is in the database's place now is kept."
)


class RestoreForm(LongForm):
    """Lists the automatic backups, says how much the selected one lacks, and restores it."""

    def __init__(self, state: SharedState, parent: QWidget) -> None:
        super().__init__(state, parent, "Restore a backup", verb="Restore")
        self._database = state.workspace.database
        self._backups = backups.automatic_backups(self._database.location)
        self.table = TableView("Backups", empty="There are no automatic backups yet.")
        self.effect = Label(wrap=True)
        self.other_file_button = button("Another &file…", self._ask_for_file)
        self.buttons.addButton(self.other_file_button, self.buttons.ButtonRole.ResetRole)
        folder = backups.folder_of(self._database.location)
        self.rows.addRow(Label(f"Automatic backups: {folder}", muted=True, elide=True))
        self.rows.addRow(self.table)
        self.rows.addRow(self.effect)
        self.table.selected.connect(self._show_effect)
        state.replacement.taken_up.connect(self._show_effect)
        self.resize(760, 440)
        self.table.setFocus()
        self._list_backups()

    def work(self) -> Work:
        self.state.stop_fleet()  # it would take the restore for someone else's
        return partial(restoring.restore_at, self._database.location, self.table.current().path)

    def work_finished(self, restored: restoring.Restored) -> None:
        self.state.replacement.take_up_own_restore()
        message = "Restored."
        if restored.kept:
            kind = "the file" if restored.problem else "the backup"
            message += f" What the database held before is in {kind} {restored.kept.name}."
        self.state.status_message.emit(message)
        for sentence in restored.pictures.sentences:
            message_box(self.parentWidget(), f"Restored. {sentence}").open()

    def refuse(self, error: FliError) -> None:
        super().refuse(error)
        fleet = self.state.fleet
        if len(fleet.rows) < len(fleet.bridges):  # `work` has stopped it
            self.state.reload()

    def _ask_for_file(self) -> None:
        ask_to_open(self, "Restore", kinds=DATABASES, chosen=self._add_chosen_file, folder=self.state.folder)

    def _add_chosen_file(self, path: Path) -> None:
        self._backups.insert(0, backups.Backup(number=0, day="", reason="chosen file", path=path))
        self._list_backups()
        self.table.select_row(0)

    def _list_backups(self) -> None:
        columns = [
            TableColumn("Made", lambda backup: time_text(backup.made_at)),
            TableColumn("Reason for the backup", lambda backup: backup.reason),
            TableColumn("File", lambda backup: backup.path.name),
        ]
        self.table.fill(columns, self._backups)
        self._show_effect()

    def _show_effect(self) -> None:
        """Say what restoring the selected backup would lose, and allow it only if the backup can be read."""
        self.save_button.setEnabled(False)
        backup = self.table.current()
        if backup is None:
            self.effect.setText("Choose a backup. To add a file's records to these, merge it instead.")
            return
        if self.state.replacement.is_database_unusable:
            self.effect.setText(_EFFECT_ON_UNUSABLE)
            self.save_button.setEnabled(True)
            return
        try:
            lost_changes = backups.changes_since(self._database, backup.path)
        except FliError as error:
            self.effect.setText(error.event if isinstance(error, ReplacedError) else str(error))
            return
        self.effect.setText(_effect_text(lost_changes, on_server=self._database.path is None))
        self.save_button.setEnabled(True)


def _effect_text(lost_changes: int, *, on_server: bool) -> str:
    if not lost_changes:
        return "This backup has everything that the database has now."
    sentences = [
        f"This backup lacks {plural(lost_changes, 'change')} that the database has now, so a bridge may then show less "
        "life used than it really has."
    ]
    if on_server:
        sentences.append("This holds for everyone who uses the server.")
    sentences.append("The database is backed up first, and that backup can be restored or merged.")
    return " ".join(sentences)


def offer_recovery(parent: QWidget, location: str, cause: str) -> bool:
    """Offer each automatic backup in turn in place of a damaged database, and return whether one took its place.

    `cause` says what is wrong. The offers end when the user declines one.
    """
    for backup in backups.automatic_backups(location):
        text = (
            f"{cause}\n\nUse the backup of {time_text(backup.made_at)} ({backup.reason})? It lacks whatever was "
            "recorded after that. Until that is entered again, a bridge may have used more of its life than FLI shows. "
            "The damaged file is kept."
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
