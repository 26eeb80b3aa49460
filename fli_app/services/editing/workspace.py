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
from fli_app.store.file_watch import stamp_of
from fli_app.store.known_changes import LostChanges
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
        self._names_seen: dict[str, str] = {}  # of bridges and types, by id
        if not self.calibrations():
            self._add_shipped_records()

    @property
    def opening_note(self) -> str:
        """What the user should know of the state in which the database was found. Usually there is nothing."""
        stray_journal = self.database.stray_journal
        if stray_journal:
            return (
                "This database was put in the place of another, in which a change was left unfinished. The journal "
                f"of that change would have damaged it, and has been renamed to {stray_journal}."
            )
        return INTERRUPTED if self.database.interrupted else ""

    def file_state(self) -> object:
        """Return a value that changes when the database's file does, without opening it. On a server it never does."""
        return stamp_of(self.database.path) if self.database.path else None

    def reopen(self) -> LostChanges:
        """Go on with the database that has taken this one's place, and count what it lacks. One unfit is refused.

        From then on, the id of a bridge or a type that is gone stands for its namesake.
        """
        lost_changes = self.database.reopen()
        with self.database.reading() as store:
            present_ids = {bridge.id for bridge in store.bridges()}
            present_ids |= {bridge_type.id for bridge_type in store.bridge_types()}
        self.database.former_names = {
            record_id: name for record_id, name in self._names_seen.copy().items() if record_id not in present_ids
        }
        return lost_changes

    def calibrations(self) -> dict[str, Calibration]:
        with self.database.reading() as store:
            return store.calibrations()

    def bridge_types(self) -> list[BridgeType]:
        with self.database.reading() as store:
            bridge_types = store.bridge_types()
        self._names_seen.update({bridge_type.id: bridge_type.name for bridge_type in bridge_types})
        return sorted(bridge_types, key=lambda bridge_type: natural_key(bridge_type.name))

    def bridges(self) -> list[Bridge]:
        """List the bridges and lab assemblies, retired ones too, in the order of their names."""
        with self.database.reading() as store:
            bridges = store.bridges()
        self._names_seen.update({bridge.id: bridge.name for bridge in bridges})
        return sorted(bridges, key=lambda bridge: (natural_key(bridge.name), bridge.name, bridge.id))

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
