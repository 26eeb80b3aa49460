"""What the tabs share: the records, the units, and signals that announce a change."""

from contextlib import suppress
from datetime import date
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from fli_app.common.errors import ReplacedError
from fli_app.common.units import INCH, UNIT_SYSTEMS
from fli_app.services.editing.opening import save_count
from fli_app.services.editing.workspace import Workspace
from fli_app.ui.fleet_assessor import FleetAssessor
from fli_app.ui.replacement import ReplacementWatch
from fli_app.ui.settings import Settings

_CHECK_THE_DAY_MS = 60_000


class SharedState(QObject):
    """Holds what every tab and form needs. They reach one another through its signals."""

    reloaded = Signal()  # anything may have changed
    bridge_changed = Signal(str)  # the id of a bridge to show afresh
    lab_changed = Signal()  # a test, a calibration or a material has changed, but no bridge
    appearance_changed = Signal()  # the theme has changed
    status_message = Signal(str)  # a message for the status bar

    # Requests for the window to open a dialog or the manual.
    conflicts_asked = Signal()
    help_asked = Signal()
    import_asked = Signal()

    def __init__(self, workspace: Workspace, settings: Settings, parent: QWidget) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.settings = settings
        self.saves_before_opening = save_count(workspace)  # such as the demo's, which Undo must not reach
        self.units = UNIT_SYSTEMS.get(settings.text("units"), INCH)
        self.fleet = FleetAssessor(workspace, self)
        self.replacement = ReplacementWatch(workspace, parent, stop_reading=self.stop_fleet, reload=self.reload)
        workspace.author = self.person or workspace.author
        self._day_of_figures = date.today()
        self.day_timer = QTimer(self, interval=_CHECK_THE_DAY_MS)
        self.day_timer.timeout.connect(self._reload_on_a_new_day)
        self.day_timer.start()

    @property
    def person(self) -> str:
        """The name last typed into a form."""
        return self.settings.text("person")

    @property
    def folder(self) -> str:
        """Where a file was last opened or saved."""
        return self.settings.text("folder")

    def remember_folder(self, file: Path) -> None:
        self.settings.remember("folder", str(file.parent))

    def sign_as(self, name: str) -> None:
        """Make this person the author of later changes, in this run and the next. An empty name is ignored."""
        name = name.strip()
        if name and name != self.workspace.author:
            self.workspace.author = name
            self.settings.remember("person", name)

    def set_units(self, symbol: str) -> None:
        """Switch the whole window to the units of this length symbol, "in" or "mm"."""
        self.units = UNIT_SYSTEMS[symbol]
        self.settings.remember("units", symbol)
        self.reload()

    def reload(self) -> None:
        """Assess the fleet again, and have every tab read the records afresh."""
        try:
            self.fleet.start(self.units)
        except ReplacedError:
            return  # `replacement` has heard of it, and reloads if it can
        self.reloaded.emit()

    def _reload_on_a_new_day(self) -> None:
        """Actions depend on the date, and a laptop may stay on for weeks. A form that is open is not disturbed."""
        if date.today() != self._day_of_figures and QApplication.activeModalWidget() is None:
            self._day_of_figures = date.today()
            self.reload()

    def stop_fleet(self) -> None:
        """Stop assessing the fleet. If that work has met a replaced database, `replacement` has heard of it."""
        with suppress(ReplacedError):
            self.fleet.stop()
