"""What the entries of the File and Edit menus do."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress
from fli_app.common.units import Units
from fli_app.exchange.readings.writer import FORMATS
from fli_app.records.bridges import Bridge, Change, SimilarBridges
from fli_app.reports.bridge_report import write_bridge_report
from fli_app.reports.field_sheet import write_field_sheet
from fli_app.reports.fleet_report import write_fleet_report
from fli_app.services.editing import backups
from fli_app.services.identity.names import similar_bridges
from fli_app.services.identity.undoing import changes_that_hold
from fli_app.services.merging import conflicts
from fli_app.services.merging.conflicts import OpenConflict
from fli_app.services.merging.merge_file import preview_of
from fli_app.services.merging.merge_result import MergeResult
from fli_app.services.transfer import exporting
from fli_app.services.transfer.undo_import import PastImport, past_imports
from fli_app.services.transfer.upkeep_export import export_upkeep
from fli_app.services.undo.history import ImportToUndo, JoinOrMoveToUndo, UndoHistory, UndoPreview
from fli_app.ui.files.conflicts_form import ConflictsForm
from fli_app.ui.files.hand_over_form import HandOverForm
from fli_app.ui.files.import_form import ImportForm
from fli_app.ui.files.merge_forms import MergePreviewForm, MergeSummaryForm
from fli_app.ui.files.printing import preview_report
from fli_app.ui.files.restore_form import DATABASES, RestoreForm
from fli_app.ui.files.saving import save_file
from fli_app.ui.files.undo_change_form import UndoChangeForm
from fli_app.ui.files.undo_import_form import UndoImportForm
from fli_app.ui.identity.join_forms import SimilarNamesForm
from fli_app.ui.identity.undo_form import UndoForm
from fli_app.ui.job import JobDialog
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.file_dialogs import ask_to_open

_WriteInUnits = Callable[[Path, Units, Progress], None]


class FileActions(QObject):
    """Carries out the entries of the File and Edit menus. Each method opens a dialog over `window` and returns at once.

    `current_bridge` gives the bridge that the menus act on, if any.
    """

    def __init__(self, state: SharedState, window: QWidget, current_bridge: Callable[[], Bridge | None]) -> None:
        super().__init__(window)
        self._state = state
        self._window = window
        self._current_bridge = current_bridge
        self._workspace = state.workspace
        self._undo_history = UndoHistory(state.workspace, state.saves_before_opening)
        self._save_file = partial(save_file, state, window)

    def import_file(self) -> None:
        self._open_import_form().ask_for_file()

    def paste(self) -> None:
        """Import readings from the clipboard."""
        self._open_import_form().take_clipboard()

    def undo_last_change(self) -> None:
        """Show what undoing this window's latest change would do, and undo it if the user agrees."""
        history = self._undo_history
        units = self._state.units

        def open_form(preview: UndoPreview | ImportToUndo | JoinOrMoveToUndo) -> None:
            if isinstance(preview, UndoPreview):
                UndoChangeForm(self._state, self._window, history, preview).open()
            elif isinstance(preview, ImportToUndo):
                self.undo_import(only=preview.change)
            else:
                UndoForm(self._state, self._window, [preview.change]).open()

        JobDialog(self._window, "Finding the last change", lambda _progress: history.preview(units), done=open_form)

    def undo_import(self, only: Change | None = None) -> None:
        """Offer the past imports to undo, or `only` this one."""

        def open_form(imports: list[PastImport]) -> None:
            offered = [past for past in imports if only is None or past.change.id == only.id]
            UndoImportForm(self._state, self._window, offered).open()

        JobDialog(self._window, "Listing the imports", lambda _progress: past_imports(self._workspace), done=open_form)

    def save_template(self) -> None:
        """Save a blank table to type readings into."""
        units = self._state.units

        def write(path: Path, _progress: Progress) -> None:
            exporting.write_template(path, units)

        self._save_file("Save a blank template", name="readings template", kinds=FORMATS, write=write)

    def export(self) -> None:
        """Save the readings of every bridge as a table."""

        def write(path: Path, progress: Progress) -> list[FliWarning]:
            _summary, warnings = exporting.export(self._workspace, path, self._state.units, progress=progress)
            return warnings

        self._save_file("Export readings", name=f"readings {date.today()}", kinds=FORMATS, write=write)

    def export_upkeep(self) -> None:
        """Save the inspections, crack studies and decisions of every bridge as a table."""

        def write(path: Path, progress: Progress) -> None:
            export_upkeep(self._workspace, path, self._state.units, progress=progress)

        name = f"inspections and decisions {date.today()}"
        self._save_file("Export inspections and decisions", name=name, kinds={".csv": FORMATS[".csv"]}, write=write)

    def print_bridge_report(self) -> None:
        """Preview the report on the bridge that the menus act on, to print it or save it."""
        bridge = self._current_bridge()
        if bridge:
            self._preview(f"Report on {bridge.name}", partial(write_bridge_report, self._workspace, bridge.id))

    def print_fleet_report(self) -> None:
        """Preview the report on the fleet, to print it or save it."""
        self._preview("Report on the fleet", partial(write_fleet_report, self._workspace))

    def print_field_sheet(self, bridge: Bridge | None) -> None:
        """Preview the field sheet of one bridge or, given None, of the fleet, to print it or save it."""
        if bridge:
            self._preview(f"Field sheet for {bridge.name}", partial(write_field_sheet, self._workspace, bridge.id))
        else:
            self._preview("Field sheet for the fleet", partial(write_field_sheet, self._workspace, None))

    def hand_over(self) -> None:
        """Write all the records to one file, for the fleet engineer to merge."""
        HandOverForm(self._state, self._window).open()

    def merge(self) -> None:
        """Ask for another laptop's database, show what merging it would do, and merge it if the user agrees."""

        def start_preview(path: Path) -> None:
            self._state.remember_folder(path)
            work = partial(preview_of, self._workspace.database, path)
            JobDialog(
                self._window, "Comparing the two databases", work=work, done=partial(self._show_merge_preview, path)
            )

        ask_to_open(
            self._window,
            "Merge another laptop's database",
            kinds=DATABASES,
            chosen=start_preview,
            folder=self._state.folder,
        )

    def settle_conflicts(self) -> None:
        def open_form(open_conflicts: list[OpenConflict]) -> None:
            ConflictsForm(self._state, self._window, open_conflicts).open()

        work = partial(conflicts.open_conflicts, self._workspace)
        JobDialog(self._window, "Finding the conflicts", work, done=open_form)

    def check_similar_names(self) -> None:
        def open_form(similar: list[SimilarBridges]) -> None:
            SimilarNamesForm(self._state, self._window, similar).open()

        JobDialog(self._window, "Comparing names", lambda _progress: similar_bridges(self._workspace), done=open_form)

    def undo_join_or_move(self) -> None:
        def open_form(changes: list[Change]) -> None:
            UndoForm(self._state, self._window, changes).open()

        JobDialog(self._window, "Listing changes", lambda _progress: changes_that_hold(self._workspace), done=open_form)

    def back_up(self) -> None:
        self._save_file(
            "Back up",
            name=f"fli backup {date.today()}",
            kinds={".db": "FLI database"},
            write=partial(backups.back_up, self._workspace.database),
            can_open=False,
        )

    def restore(self) -> None:
        """Offer the backups to go back to."""
        RestoreForm(self._state, self._window).open()

    def _open_import_form(self) -> ImportForm:
        form = ImportForm(self._state, self._window)
        form.open()
        return form

    def _show_merge_preview(self, path: Path, preview: MergeResult) -> None:
        if preview.brought_anything:
            MergePreviewForm(self._state, self._window, path, preview, merged=self._show_merged).open()
        else:
            self._show_merged(preview._replace(done=True))  # with nothing to merge, there is nothing to ask

    def _show_merged(self, result: MergeResult) -> None:
        self._state.reload()
        MergeSummaryForm(self._state, self._window, result, self.settle_conflicts).open()

    def _preview(self, title: str, write_report: _WriteInUnits) -> None:
        write = self._in_present_units(write_report)
        preview_report(self._state, self._window, title, write, name=f"{title} {date.today()}")

    def _in_present_units(self, write_report: _WriteInUnits) -> Callable[[Path, Progress], None]:
        units = self._state.units

        def write(path: Path, progress: Progress) -> None:
            write_report(path, units, progress)

        return write
