"""Opening another database, or a new one, in place of the one that is open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from fli_app.common.errors import FliError, ReplacedError
from fli_app.common.progress import Progress
from fli_app.services.editing import backups, opening
from fli_app.services.editing.workspace import Workspace
from fli_app.ui.files.restore_form import DATABASES
from fli_app.ui.job import JobDialog
from fli_app.ui.recent_databases import RecentDatabases
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.file_dialogs import ask_to_open, ask_to_save
from fli_app.ui.widgets.text import ask_to_confirm, message_box


class DatabaseActions:
    """Asks for a database, and opens it off the window's thread. After a refusal, the present one stays open.

    `switch_to` is given the database that was opened, and a warning to show with it, which is usually empty.
    `ask_first` is given the step that leaves the present database, and takes it unless the user would rather stay.
    """

    def __init__(
        self,
        state: SharedState,
        window: QWidget,
        switch_to: Callable[[Workspace, str], None],
        *,
        ask_first: Callable[[Callable[[], object]], None],
        is_demo: bool,
    ) -> None:
        self._state = state
        self._window = window
        self._switch_to = switch_to
        self._ask_first = ask_first
        self._is_demo = is_demo
        self._recent = RecentDatabases(state.settings)

    def ask_for_existing(self) -> None:
        ask_to_open(self._window, "Open a database", kinds=DATABASES, chosen=self.open, folder=self._state.folder)

    def ask_for_new(self) -> None:
        create = partial(self._start_opening, opening.create_new)
        kinds = {".db": "FLI database"}
        ask_to_save(self._window, "New database", "bridges", kinds, chosen=create, folder=self._state.folder)

    def open(self, path: Path) -> None:
        present_path = self._state.workspace.database.path
        is_open = present_path is not None and present_path.resolve() == path.resolve()
        if is_open and not self._is_demo and not self._state.replacement.is_database_unusable:
            self._recent.choose(path)
            self._state.status_message.emit(f"{path} is open already.")
        else:
            self._start_opening(opening.open_existing, path)

    def _start_opening(self, open_workspace: Callable[[Path], Workspace], path: Path) -> None:
        def work(progress: Progress) -> tuple[Workspace, str]:
            progress(f"Opening {path.name}", 0, 0)
            workspace = open_workspace(path)
            progress("Backing up the database that is being closed", 0, 0)
            return workspace, self._take_daily_backup()

        def switch(opened: tuple[Workspace, str]) -> None:
            if not self._is_demo or not self._is_in_demo_folder(path):
                self._recent.choose(path)
            self._switch_to(*opened)

        refused = partial(self._show_refusal, path)
        self._ask_first(lambda: JobDialog(self._window, "Opening a database", work, done=switch, refused=refused))

    def _is_in_demo_folder(self, path: Path) -> bool:
        demo_path = self._state.workspace.database.path
        return demo_path is not None and path.resolve().is_relative_to(demo_path.resolve().parent)

    def _take_daily_backup(self) -> str:
        """Back up the present database, as closing the program would. Return a warning if that fails."""
        if self._is_demo or self._state.replacement.is_database_unusable:
            return ""
        database = self._state.workspace.database
        try:
            backups.take_daily(database)
        except ReplacedError:
            raise  # saves may have been lost, which the user must hear of in the present window
        except FliError as error:
            return f"{database.name} was closed without its daily backup. {error}"
        return ""

    def _show_refusal(self, path: Path, error: FliError) -> None:
        if isinstance(error, ReplacedError) and error.is_reported:
            return
        text = f"{error}\n\nThe database that was open is still open."
        if path in self._recent.paths and not path.exists():
            question = f"{text} Remove {path.name} from the list of recent databases?"
            ask_to_confirm(self._window, question, "Remove from the list", partial(self._recent.forget, path))
        else:
            message_box(self._window, text).open()
