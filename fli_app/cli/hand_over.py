"""The command that hands this laptop's records over."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fli_app.cli.options import FILE, database_option, open_workspace, progress_bar
from fli_app.common import paths

if TYPE_CHECKING:
    from fli_app.ui.settings import Settings


@click.command("hand-over")
@click.argument("folder", type=FILE, required=False)
@click.option("--name", metavar="NAME", help="This laptop's name. Default: as in the window, or else the computer's.")
@database_option
def hand_over(folder: Path | None, name: str | None) -> None:
    """Write all the records to one file in FOLDER, for the fleet engineer to merge.

    Without a folder, it is that of the last hand-over, or else the current one.
    """
    from fli_app.cli import text_output
    from fli_app.services.transfer import hand_over as handing

    workspace = open_workspace()
    settings = _window_settings()
    last_folder = settings.text(handing.FOLDER_SETTING) if settings else ""
    name_in_window = settings.text(handing.LAPTOP_SETTING) if settings else ""
    if name is None:
        name = name_in_window or handing.computer_name()
    with progress_bar() as progress:
        result = handing.hand_over(workspace, (folder or Path(last_folder)).absolute(), name, progress)
    if settings and folder:
        settings.remember(handing.FOLDER_SETTING, str(result.path.parent))
        settings.flush()
    for sentence in result.sentences:
        text_output.say(sentence)


def _window_settings() -> Settings | None:
    """Open what the window remembers, or return None where Qt cannot be loaded."""
    try:
        from fli_app.ui.settings import Settings
    except ImportError:
        return None
    return Settings(paths.settings_file())


COMMANDS = (hand_over,)
