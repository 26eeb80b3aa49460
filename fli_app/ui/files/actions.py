"""What the entries of the File menu do."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMessageBox, QWidget

from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress
from fli_app.exchange.readings.writer import FORMATS
from fli_app.records.bridges import Bridge
from fli_app.reports.bridge_report import write_bridge_report
from fli_app.reports.field_sheet import write_field_sheet
from fli_app.reports.fleet_report import write_fleet_report
from fli_app.services.editing import backups
from fli_app.services.merging import conflicts
from fli_app.services.merging.merge_file import MergeResult, merge_file
from fli_app.services.transfer import exporting
from fli_app.services.transfer.undo_import import past_imports
from fli_app.ui.files.conflicts_form import ConflictsForm
from fli_app.ui.files.import_form import ImportForm
from fli_app.ui.files.restore_form import DATABASES, RestoreForm
from fli_app.ui.files.saving import PDF, save_file
from fli_app.ui.files.undo_import_form import UndoImportForm
from fli_app.ui.job import JobDialog
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.file_dialogs import ask_to_open
from fli_app.ui.widgets.text import message_box, shortened


class FileActions(QObject):
    """`shown` gives the bridge that is on show, if any."""

    def __init__(self, state: SharedState, window: QWidget, shown: Callable[[], Bridge | None]) -> None:
        super().__init__(window)
        self._state, self._window, self._shown, self._workspace = state, window, shown, state.workspace
        self._write = partial(save_file, state, window)

    def import_file(self) -> None:
        self._import_form().ask_for_file()

    def paste(self) -> None:
        self._import_form().take_clipboard()

    def restore(self) -> None:
        RestoreForm(self._state, self._window).open()

    def settle_conflicts(self) -> None:
        work = partial(conflicts.open_conflicts, self._workspace)
        JobDialog(self._window, "Conflicts", work, lambda cases: ConflictsForm(self._state, self._window, cases).open())

    def _import_form(self) -> ImportForm:
        form = ImportForm(self._state, self._window)
        form.open()
        return form

    def undo_import(self) -> None:
        def show(imports: Any) -> None:
            UndoImportForm(self._state, self._window, imports).open()

        JobDialog(self._window, "Imports", lambda _: past_imports(self._workspace), show)

    def template(self) -> None:
        units = self._state.units
        self._write(
            "Save a blank template", "readings template", FORMATS, lambda p, _: exporting.write_template(p, units)
        )

    def export(self) -> None:
        def write(path: Path, progress: Progress) -> list[FliWarning]:
            return exporting.export(self._workspace, path, self._state.units, None, progress)[1]

        self._write("Export readings", f"readings {date.today()}", FORMATS, write)

    def bridge_report(self) -> None:
        if bridge := self._shown():
            self._write_pdf(f"Report on {bridge.name}", partial(write_bridge_report, self._workspace, bridge.id))

    def fleet_report(self) -> None:
        self._write_pdf("Report on the fleet", partial(write_fleet_report, self._workspace))

    def field_sheet(self, bridge: Bridge | None) -> None:
        title = f"Field sheet for {bridge.name if bridge else 'the fleet'}"
        self._write_pdf(title, partial(write_field_sheet, self._workspace, bridge.id if bridge else None))

    def back_up(self) -> None:
        write = partial(backups.back_up, self._workspace.database)
        self._write("Back up", f"fli backup {date.today()}", {".db": "FLI database"}, write, can_open=False)

    def merge(self) -> None:
        def merge(path: Path) -> None:
            self._state.remember_folder(path)
            JobDialog(self._window, "Merging", partial(merge_file, self._workspace, path), self._merged)

        ask_to_open(self._window, "Merge another laptop's database", DATABASES, merge, self._state.folder)

    def _merged(self, merged: MergeResult) -> None:
        self._state.reload()
        text = shortened(merged.summary, merged.cautions)
        if merged.cases:
            ConflictsForm(self._state, self._window, merged.cases, text).open()
        else:
            message_box(self._window, text, QMessageBox.Icon.Information).open()

    def _write_pdf(self, title: str, write: Callable[..., None]) -> None:
        units = self._state.units
        self._write(title, f"{title} {date.today()}", PDF, lambda path, progress: write(path, units, progress))
