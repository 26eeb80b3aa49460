"""The commands and their options."""

import io
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from fli_app import __version__
from fli_app.errors import FliError
from fli_app.parsing import parse_number
from fli_app.paths import default_database
from fli_app.units import UNIT_SYSTEMS

_UNITS = click.Choice(list(UNIT_SYSTEMS), case_sensitive=False)
_json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a legacy console cannot show Δ or √
                stream.reconfigure(errors="replace")
        try:
            return super().invoke(ctx)
        except FliError as error:
            raise click.ClickException(str(error)) from error


def _database_option(command: Callable[..., None]) -> Callable[..., None]:
    """`--db` is taken before the command's name or after it."""

    def remember(context: click.Context, _option: click.Parameter, value: str | None) -> None:
        if value is not None and not value.strip():
            raise click.BadParameter("it is empty.")
        if value:
            context.meta["database"] = value

    text = "The database: a path or a SQLite URL. Default: $FLI_DB, or a file in your data folder."
    return click.option("--db", metavar="PATH", expose_value=False, callback=remember, help=text)(command)


def _location() -> str:
    return str(click.get_current_context().meta.get("database") or os.environ.get("FLI_DB") or default_database())


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@_database_option
@click.version_option(__version__, prog_name="fli")
@click.pass_context
def main(context: click.Context) -> None:
    """The fatigue life of a bridge, from the cracks in its twin coupons. With no command, opens the window."""
    if context.invoked_subcommand is None:
        from fli_app.ui.start import open_window, window_problem

        if problem := window_problem():
            raise FliError(problem)
        context.exit(open_window(_location()))


@main.command()
@_database_option
def demo() -> None:
    """Open the window on sample data. Your own database is never touched."""
    from fli_app.ui.start import open_window, window_problem

    with tempfile.TemporaryDirectory(prefix="fli-demo-", ignore_cleanup_errors=True) as folder:
        if (problem := window_problem()) is None:
            sys.exit(open_window(folder, demo=True))
        from fli_app.cli import text_output
        from fli_app.services.demo import create_demo

        click.echo(f"{problem}\nThe demo's results are printed instead.", err=True)
        text_output.print_demo(create_demo(Path(folder)))


@main.command()
@click.option("--al2024", nargs=2, required=True, metavar="START END", help="The 2024-T3 crack, tip to tip.")
@click.option("--al6061", nargs=2, required=True, metavar="START END", help="The 6061-T6 crack, tip to tip.")
@click.option("--unit", type=_UNITS, default="in", show_default=True, help="The unit of the lengths.")
@_json_option
@_database_option
def solve(al2024: tuple[str, str], al6061: tuple[str, str], unit: str, as_json: bool) -> None:
    """Work out the stress range and cycles from the growth of both coupons."""
    from fli_app import solver
    from fli_app.cli import json_output

    units = UNIT_SYSTEMS[unit]
    names = [f"The {material} {end} length" for material in ("2024-T3", "6061-T6") for end in ("start", "end")]
    a, b, c, d = (units.length.to_internal(n) for n in map(parse_number, (*al2024, *al6061), names))
    solution = solver.solve(a, b, c, d, units=units)
    if as_json:
        json_output.echo(json_output.solution(solution))
    else:
        click.echo(f"Stress range: {units.stress.text(solution.stress_range)}\nCycles: {solution.cycles:,.0f}")
        for warning in solution.warnings:
            click.echo(f"Warning ({warning.code}): {warning.message}")


@main.command("import")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--unit", type=_UNITS, help="The unit of lengths whose header gives none.")
@click.option("--bridge", metavar="NAME", help="The bridge, for a file that has no column for it.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="For dates such as 03/04/2026.")
@click.option("--dry-run", is_flag=True, help="Check the file and store nothing.")
@_database_option
def import_(file: Path, unit: str | None, bridge: str | None, date_order: str | None, dry_run: bool) -> None:
    """Import a CSV file of readings: all of it, or nothing."""
    from fli_app.cli import text_output
    from fli_app.services.importing import import_into, read_readings

    readings = read_readings(file, unit, bridge, date_order)
    text_output.print_import(readings, import_into(_location(), readings, file.name, dry_run=dry_run), dry_run)


@main.command()
@click.argument("bridge", required=False)
@click.option("--unit", type=_UNITS, default="in", show_default=True, help="in and ksi, or mm and MPa, in text.")
@_json_option
@_database_option
def status(bridge: str | None, unit: str, as_json: bool) -> None:
    """Show the life consumed of every bridge, or of one in full."""
    from fli_app.cli import json_output, status_json, text_output
    from fli_app.services.detail import describe
    from fli_app.services.fleet import assess_all
    from fli_app.services.workspace import Workspace, exists

    units, location = UNIT_SYSTEMS[unit], _location()
    if not exists(location):
        message = f"There is no database at {location} yet. Import readings, or open the window with fli."
        if bridge is not None:
            raise FliError(message)
        click.echo(message, err=True)
        if as_json:
            json_output.echo([])
    elif bridge is None:
        fleet = assess_all(Workspace(location), units)
        if as_json:
            json_output.echo([status_json.assessment(one) for one in fleet])
        else:
            text_output.print_fleet(fleet, units)
    else:
        workspace = Workspace(location)
        detail = describe(workspace.logbook(workspace.named(bridge).id), units)
        if as_json:
            json_output.echo([status_json.detail(detail)])
        else:
            text_output.print_detail(detail, units)
