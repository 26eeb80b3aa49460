"""Sample data: the six lab assemblies of Thomson and Samavedam 1990, and simulated bridges and specimens."""

from datetime import date
from importlib.resources import as_file, files
from pathlib import Path

from fli_app.services.demo.fleet import add_fleet
from fli_app.services.demo.specimens import add_specimens
from fli_app.services.demo.upkeep import add_bridges_with_upkeep
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.import_rows import read_readings
from fli_app.services.transfer.importing import import_readings


def create_demo(folder: Path) -> Workspace:
    """Create a database in `folder` with the sample data, and return it open. `models.demo` adds a crack study."""
    workspace = Workspace(folder / "demo.db")
    with as_file(files("fli_app.resources") / "examples" / "lab_assemblies.csv") as path:
        import_readings(workspace, read_readings(path))
    with workspace.database.writing() as store:
        change_id = store.start_change(author="FLI", action="simulated")
        add_fleet(store, change_id, date.today())
        add_specimens(store, change_id)
    add_bridges_with_upkeep(workspace, date.today())
    return workspace
