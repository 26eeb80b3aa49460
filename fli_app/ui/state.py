"""What the tabs share: the records, the units, and word of any change."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from fli_app.common.units import INCH, UNIT_SYSTEMS
from fli_app.services.editing.workspace import Workspace
from fli_app.ui.fleet_assessor import FleetAssessor
from fli_app.ui.settings import Settings


class SharedState(QObject):
    reloaded = Signal()  # anything may have changed
    bridge_changed = Signal(str)
    conflicts_asked = Signal()
    help_asked = Signal()
    import_asked = Signal()
    lab_changed = Signal()  # a test, a calibration or a material, but no bridge
    look_changed = Signal()
    said = Signal(str)

    def __init__(self, workspace: Workspace, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace, self.settings = workspace, settings
        self.units = UNIT_SYSTEMS.get(settings.text("units"), INCH)
        self.fleet = FleetAssessor(workspace, self)
        workspace.author = self.person or workspace.author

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
        if (name := name.strip()) and name != self.workspace.author:
            self.workspace.author = name
            self.settings.remember("person", name)

    def set_units(self, symbol: str) -> None:
        self.units = UNIT_SYSTEMS[symbol]
        self.settings.remember("units", symbol)
        self.reload()

    def reload(self) -> None:
        self.fleet.start(self.units)
        self.reloaded.emit()
