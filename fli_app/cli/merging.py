"""The command that merges another laptop's records."""

from pathlib import Path

import click

from fli_app.cli.options import FILE, database_location, database_option, open_workspace, progress_bar, unit_option
from fli_app.common.units import UNIT_SYSTEMS


@click.command()
@click.argument("other", type=FILE, metavar="OTHER.db")
@unit_option
@database_option
def merge(other: Path, unit: str) -> None:
    """Bring in another laptop's records. Its file is not changed."""
    from fli_app.cli import text_output
    from fli_app.services.editing.workspace import exists
    from fli_app.services.merging import merge_file

    if not exists(database_location()):
        merge_file.require_database(other)  # a new database is made only once the file has passed
    workspace = open_workspace(create=True)
    with progress_bar() as progress:
        merged = merge_file.merge_file(workspace, other, progress)
    text_output.print_merge(workspace, merged, UNIT_SYSTEMS[unit])


COMMANDS = (merge,)
