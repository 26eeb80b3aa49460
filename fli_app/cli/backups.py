"""The commands for backups."""

from pathlib import Path

import click

from fli_app.cli.options import FILE, database_option, open_workspace, progress_bar


@click.command()
@click.argument("file", type=FILE)
@database_option
def backup(file: Path) -> None:
    """Write a consistent copy of the database to FILE, even while it is in use."""
    from fli_app.cli import text_output
    from fli_app.services.editing.backups import back_up

    with progress_bar() as progress:
        back_up(open_workspace().database, file, progress)
    text_output.say(f"Backed up to {file}.")


COMMANDS = (backup,)
