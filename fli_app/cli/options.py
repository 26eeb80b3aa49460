"""What the commands share: options, the database that they name, and a progress bar."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fli_app.common.errors import DamagedError, FliError
from fli_app.common.paths import default_database
from fli_app.common.progress import Progress, silent
from fli_app.common.units import UNIT_SYSTEMS

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace

FILE = click.Path(path_type=Path, readable=False)
UNITS = click.Choice(list(UNIT_SYSTEMS), case_sensitive=False)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
reason_option = click.option("--reason", default="", metavar="TEXT", help="Why, for whoever checks the record later.")
unit_option = click.option("--unit", type=UNITS, default="in", show_default=True, help="in and ksi, or mm and MPa.")


def database_option(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the `--db` option, which is taken before the command's name or after it.

    The command does not get it as a parameter, but asks `database_location`.
    """

    def remember(context: click.Context, _option: click.Parameter, value: str | None) -> None:
        if value is not None and not value.strip():
            raise click.BadParameter("it is empty.")
        if value:
            context.meta["database"] = value

    help_text = "The database: a path, or a SQLite or PostgreSQL URL. Default: $FLI_DB, or a file in your data folder."
    add_option = click.option("--db", metavar="PATH", expose_value=False, callback=remember, help=help_text)
    return add_option(command)


def database_location() -> str:
    """Return the path or URL of the database: from `--db`, or else from FLI_DB, or else the default."""
    return str(named_database() or default_database())


def named_database() -> str | None:
    """Return the database that `--db` or else FLI_DB names, or None if neither does."""
    return click.get_current_context().meta.get("database") or os.environ.get("FLI_DB")


def open_workspace(*, create: bool = False) -> Workspace:
    """Open the command's database. If there is none, refuse, unless this is to `create` it."""
    from fli_app.services.editing.workspace import Workspace, exists

    if not (create or exists(database_location())):
        raise FliError(f"There is no database at {database_location()}.")
    try:
        workspace = Workspace(database_location())
    except DamagedError as error:
        raise DamagedError(f"{error} `fli restore` lists the backups, and puts one in its place.") from error
    if workspace.opening_note:
        click.echo(workspace.opening_note, err=True)
    return workspace


def open_workspace_if_any() -> Workspace | None:
    """Open the command's database, or return None if there is none."""
    from fli_app.services.editing.workspace import exists

    return open_workspace() if exists(database_location()) else None


@contextmanager
def needing_qt() -> Iterator[None]:
    """Turn a failure of the imports in this block into a refusal that names Qt."""
    try:
        yield
    except ImportError as error:
        raise FliError(f"Writing this file needs Qt, which cannot be loaded: {error}.") from error


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show the progress as a bar, on a terminal only. Ctrl+C cancels, and an unfinished change is undone."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    stage_column = progress.TextColumn("{task.description}", markup=False)
    with progress.Progress(stage_column, progress.BarColumn(), console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)

        def show(stage: str, done: int, total: int) -> None:
            bar.update(task, description=stage, completed=done, total=total or 1)

        yield show
