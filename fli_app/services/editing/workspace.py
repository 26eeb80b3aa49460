"""An open database, and who is working on it."""

import getpass
from pathlib import Path
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key, natural_key
from fli_app.records.bridges import AnyRecord, Bridge, BridgeType, Change, Logbook
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.logbooks import load
from fli_app.services.editing import backups
from fli_app.solver.calibration import Calibration, standard_calibration, standard_calibration_id
from fli_app.store.database import Database
from fli_app.store.location import locate

# The same in every database, so that copies agree on what came with the program.
_SHIPPED_CHANGE = "0f5d1c0e-6a55-4b0e-9d0b-3f1c6f0c7a11"
INTERRUPTED = (
    "FLI was stopped while it was writing to this database. That unfinished change has been undone, and all that "
    "was saved before it is there. If it was an import or a merge, do it again."
)


def exists(location: str | Path) -> bool:
    """Whether opening it would not create a file."""
    return not isinstance(place := locate(location), Path) or place.exists()


class Workspace:
    """Opens the database at a path or URL, and creates it where there is none."""

    def __init__(self, location: str | Path) -> None:
        self.database = Database(location, lambda old: backups.take(old, "before upgrade"))
        self.author = _login_name()
        if not self.calibrations():
            with self.database.writing() as store:
                if not store.calibrations():
                    change = store.start_change("FLI", "shipped", change_id=_SHIPPED_CHANGE)
                    store.add_calibration(change, standard_calibration_id(), standard_calibration())
                    store.save(change, standard_type())

    def calibrations(self) -> dict[str, Calibration]:
        with self.database.reading() as store:
            return store.calibrations()

    def bridge_types(self) -> list[BridgeType]:
        with self.database.reading() as store:
            return sorted(store.bridge_types(), key=lambda item: natural_key(item.name))

    def bridges(self) -> list[Bridge]:
        """Bridges and lab assemblies, retired ones too, by name."""
        with self.database.reading() as store:
            return sorted(store.bridges(), key=lambda item: natural_key(item.name))

    def named(self, name: str) -> Bridge:
        for bridge in self.bridges():
            if name_key(bridge.name) == name_key(name):
                return bridge
        raise FliError(f"There is no bridge named {quoted(name)} in {self.database.name}.")

    def logbook(self, bridge_id: str) -> Logbook:
        return self.logbooks([bridge_id])[0]

    def logbooks(self, bridge_ids: list[str]) -> list[Logbook]:
        with self.database.reading() as store:
            return load(store, bridge_ids)

    def holds(self, book: Logbook) -> bool:
        """Whether that is still how the bridge's records stand."""
        return any(own.id == book.bridge.id for own in self.bridges()) and self.logbook(book.bridge.id) == book

    def revisions(self, record: AnyRecord) -> list[tuple[Change, Any]]:
        with self.database.reading() as store:
            return store.revisions(record)


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
