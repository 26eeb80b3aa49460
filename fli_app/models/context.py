"""What a model is given besides its case: the case's folder, the database, the user's units and a progress function."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import printable
from fli_app.common.units import METRIC, Units
from fli_app.records.bridges import Logbook
from fli_app.services.editing.workspace import Workspace

_FileStamp = tuple[int, int] | None  # when a file was last changed, and its size


@dataclass
class RunContext:
    """The surroundings of one run. It remembers the files and logbooks that the run reads, to notice later changes.

    `open_workspace` gives the database, or None if there is none. Call it only where the case needs it.
    `units` affects the wording of messages alone. `input_warnings` and `input_facts` gather what turns up while the
    case's files and records are read, for the model to show with its result.
    """

    folder: Path
    open_workspace: Callable[[], Workspace | None] = lambda: None
    units: Units = METRIC
    progress: Progress = silent
    input_warnings: list[FliWarning] = field(default_factory=list, init=False)
    input_facts: list[str] = field(default_factory=list, init=False)
    _files_read: dict[Path, _FileStamp] = field(default_factory=dict, init=False)
    _logbooks_read: list[Logbook] = field(default_factory=list, init=False)

    def input_file(self, name: str) -> Path:
        """Give the path of a file that the case names, and that is about to be read."""
        path = self.folder / name
        self._files_read[path] = _stamp_of(path)
        return path

    def logbook(self, bridge_name: str) -> Logbook:
        """Read the logbook of a bridge that the case names."""
        workspace = self.open_workspace()
        if workspace is None:
            raise FliError(f"There is no database to look for the bridge {quoted(bridge_name)} in. Name it with --db.")
        logbook = workspace.logbook(workspace.bridge_named(bridge_name).id)
        self._logbooks_read.append(logbook)
        return logbook

    @property
    def bridge_logbook(self) -> Logbook | None:
        """The logbook of the bridge whose traffic the run is under, if it is under any."""
        return self._logbooks_read[0] if self._logbooks_read else None

    def accept_records_as_they_are(self) -> None:
        """Take a change to the bridge's records, which saving this run has made, as no reason to run it again."""
        workspace = self.open_workspace()
        if workspace:
            self._logbooks_read = workspace.logbooks([logbook.bridge.id for logbook in self._logbooks_read])

    def outdated_reason(self) -> str:
        """Say which input has changed since the run read it. The text is empty if none has."""
        for logbook in self._logbooks_read:
            workspace = self.open_workspace()
            if workspace and not workspace.is_up_to_date(logbook):
                return "The bridge's records have changed. Run it again."
        for path, stamp in self._files_read.items():
            if _stamp_of(path) != stamp:
                return f"{printable(path.name)} has changed. Run it again."
        return ""


def _stamp_of(path: Path) -> _FileStamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
