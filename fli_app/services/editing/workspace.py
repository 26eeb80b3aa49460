"""An open database, and who is working on it."""

import getpass
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key, natural_key
from fli_app.records.bridges import AnyRecord, Bridge, BridgeType, Change, Logbook
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK, load_logbooks
from fli_app.services.editing import backups
from fli_app.solver.calibration import Calibration, standard_calibration, standard_calibration_id
from fli_app.store.bridge_names import BridgeNamesReader
from fli_app.store.database import Database
from fli_app.store.location import locate

# The same in every database, so that copies agree on what came with the program.
_SHIPPED_CHANGE_ID = "0f5d1c0e-6a55-4b0e-9d0b-3f1c6f0c7a11"
INTERRUPTED = (
    "FLI was stopped while it was writing to this database. That unfinished change has been undone, and all that "
    "was saved before it is there. If it was an import or a merge, do it again."
)


def exists(location: str | Path) -> bool:
    """Tell whether there is a database to open without creating a file. One on a server is taken to exist."""
    place = locate(location)
    if isinstance(place, Path):
        return place.exists()
    return True


def shared_name_text(name: str) -> str:
    """Say why a name that two bridges have cannot be used."""
    return f"Two bridges have the name {quoted(name)}. In the window, join them or rename one."


class Workspace:
    """An open database, with the `author` in whose name changes are made.

    It opens the database at a path or URL, and creates it where there is none. An older format is backed up before
    it is upgraded.
    """

    def __init__(self, location: str | Path) -> None:
        self.database = Database(location, before_upgrade=lambda database: backups.take(database, "before upgrade"))
        self.author = _login_name()
        if not self.calibrations():
            self._add_shipped_records()

    def calibrations(self) -> dict[str, Calibration]:
        with self.database.reading() as store:
            return store.calibrations()

    def bridge_types(self) -> list[BridgeType]:
        with self.database.reading() as store:
            return sorted(store.bridge_types(), key=lambda bridge_type: natural_key(bridge_type.name))

    def bridges(self) -> list[Bridge]:
        """List the bridges and lab assemblies, retired ones too, in the order of their names."""
        with self.database.reading() as store:
            return sorted(store.bridges(), key=lambda bridge: natural_key(bridge.name))

    def bridge_named(self, name: str) -> Bridge:
        """Find the bridge or lab assembly that has this name, or that one of this name was joined to. Else refuse."""
        with self.database.reading() as store:
            bridges = store.bridges_by_name().get(name_key(name), [])
            if not bridges:
                likes = store.current.bridges_like([name])[name]
                hint = f" Is it {quoted(likes[0].bridge.name)}?" if likes else ""
                raise FliError(f"There is no bridge named {quoted(name)} in {self.database.name}.{hint}")
        if len(bridges) > 1:
            raise FliError(shared_name_text(name))
        return bridges[0]

    def logbook(self, bridge_id: str) -> Logbook:
        return self.logbooks([bridge_id])[0]

    def logbooks(self, bridge_ids: list[str]) -> list[Logbook]:
        """Read the logbooks of these bridges, fit to assess."""
        with self.database.reading() as store:
            return load_logbooks(store, bridge_ids)

    def logbooks_in_chunks(self, bridge_ids: list[str]) -> Iterator[list[Logbook]]:
        """Read many logbooks a chunk at a time. Between two chunks, other programs can write."""
        names_reader = BridgeNamesReader()
        for first in range(0, len(bridge_ids), BRIDGES_PER_CHUNK):
            with self.database.reading() as store:
                store.names_reader = names_reader
                logbooks = load_logbooks(store, bridge_ids[first : first + BRIDGES_PER_CHUNK])
            yield logbooks

    def is_up_to_date(self, logbook: Logbook) -> bool:
        """Tell whether a logbook that was read earlier is still how the bridge's records stand."""
        bridge_exists = any(bridge.id == logbook.bridge.id for bridge in self.bridges())
        return bridge_exists and self.logbook(logbook.bridge.id) == logbook

    def revisions(self, record: AnyRecord) -> list[tuple[Change, Any]]:
        """List a record's states from every laptop, oldest first, each with the change that made it."""
        with self.database.reading() as store:
            return store.revisions(record)

    def _add_shipped_records(self) -> None:
        """Give a new database the standard calibration and bridge type."""
        with self.database.writing() as store:
            if store.calibrations():  # another program has added them in the meantime
                return
            change_id = store.start_change(author="FLI", action="shipped", change_id=_SHIPPED_CHANGE_ID)
            store.add_calibration(change_id, standard_calibration_id(), standard_calibration())
            store.save(change_id, standard_type())


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
