"""The command that merges another laptop's records."""

from __future__ import annotations

from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fli_app.cli.options import FILE, database_location, database_option, open_workspace, progress_bar, unit_option
from fli_app.common.units import UNIT_SYSTEMS, Units

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace
    from fli_app.services.merging.merge_result import MergeResult


@click.command()
@click.argument("other", type=FILE, metavar="OTHER.db")
@click.option("--dry-run", is_flag=True, help="Show what the merge would do, and store nothing.")
@unit_option
@database_option
def merge(other: Path, dry_run: bool, unit: str) -> None:
    """Bring in another laptop's records. Its file is not changed."""
    from fli_app.services.editing.workspace import exists
    from fli_app.services.merging import merge_file

    with ExitStack() as until_printed:
        with progress_bar() as progress:
            if dry_run:
                preview = merge_file.previewing(database_location(), other, progress)
                result, workspace = until_printed.enter_context(preview)
            elif exists(database_location()):
                workspace = open_workspace()
                result = merge_file.merge_file(workspace, other, progress)
            else:
                workspace, result = merge_file.merge_file_into_new(
                    partial(open_workspace, create=True), other, progress
                )
        _print_merge(workspace, result, UNIT_SYSTEMS[unit])


def _print_merge(workspace: Workspace, result: MergeResult, units: Units) -> None:
    """Print what needs a look, then the open conflicts with the choices for each, and last the counts."""
    from fli_app.cli import conflicts_text, text_output

    text_output.print_warnings(result.warnings)
    conflicts_text.print_conflicts(workspace, result.conflicts, units)
    text_output.say(result.summary)
    for line in result.name_lines:
        text_output.say(line)
    if not result.done:
        text_output.say("This was a dry run: nothing was stored.")


COMMANDS = (merge,)
