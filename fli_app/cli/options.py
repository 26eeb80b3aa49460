"""What the commands share: options, the database that they name, and a progress bar."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from fli_app.common.errors import FliError
from fli_app.common.paths import default_database
from fli_app.common.progress import Progress, silent
from fli_app.common.units import UNIT_SYSTEMS

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace

UNITS = click.Choice(list(UNIT_SYSTEMS), case_sensitive=False)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
unit_option = click.option("--unit", type=UNITS, default="in", show_default=True, help="in and ksi, or mm and MPa.")


def database_option(command: Callable[..., None]) -> Callable[..., None]:
    """`--db` is taken before the command's name or after it."""

    def remember(context: click.Context, _option: click.Parameter, value: str | None) -> None:
        if value is not None and not value.strip():
            raise click.BadParameter("it is empty.")
        if value:
            context.meta["database"] = value

    text = "The database: a path, or a SQLite or PostgreSQL URL. Default: $FLI_DB, or a file in your data folder."
    return click.option("--db", metavar="PATH", expose_value=False, callback=remember, help=text)(command)


def location() -> str:
    return str(click.get_current_context().meta.get("database") or os.environ.get("FLI_DB") or default_database())


def opened(*, create: bool = False) -> Workspace:
    from fli_app.services.editing.workspace import INTERRUPTED, Workspace, exists

    if not (create or exists(location())):
        raise FliError(f"There is no database at {location()}.")
    workspace = Workspace(location())
    if workspace.database.interrupted:
        click.echo(INTERRUPTED, err=True)
    return workspace


def opened_if_any() -> Workspace | None:
    from fli_app.services.editing.workspace import exists

    return opened() if exists(location()) else None


@contextmanager
def needing_qt() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise FliError(f"Writing this file needs Qt, which cannot be loaded: {error}.") from error


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """On a terminal only. Ctrl+C cancels, and an unfinished change is undone."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    stage = progress.TextColumn("{task.description}", markup=False)
    with progress.Progress(stage, progress.BarColumn(), console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda name, done, total: bar.update(task, description=name, completed=done, total=total or 1)
