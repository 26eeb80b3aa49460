"""Sample data: the six lab assemblies of Thomson and Samavedam 1990, and simulated bridges and specimens."""

from datetime import date
from importlib.resources import as_file, files
from pathlib import Path

from fli_app.services.demo.fleet import add_fleet
from fli_app.services.demo.specimens import add_specimens
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings


def create_demo(folder: Path) -> Workspace:
    """Create a database in `folder` with the tests and the readings, and return it open.

    `models.demo` adds the rest: bridges with inspections and decisions, and a released lot.
    """
    workspace = Workspace(folder / "demo.db")
    with as_file(files("fli_app.resources") / "examples" / "lab_assemblies.csv") as path:
        import_readings(workspace, read_readings(path))
    with workspace.database.writing() as store:
        change_id = store.start_change(author="FLI", action="simulated")
        add_fleet(store, change_id, date.today())
        add_specimens(store, change_id)
    return workspace
