"""The `fli` command, and those of its commands that give figures."""

import io
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import click

from fli_app import __version__
from fli_app.cli import files
from fli_app.cli.options import UNITS, database_option, json_option, location, opened, unit_option
from fli_app.cli.run import run, verify
from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number
from fli_app.common.units import UNIT_SYSTEMS


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        """On Windows, click would take a $ or a % in a name or a password for a variable."""
        return super().main(*arguments, **options, windows_expand_args=False)

    def invoke(self, ctx: click.Context) -> Any:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and threads stall on a busy laptop
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a legacy console cannot show Δ or √, and a file must keep them
                stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
        try:
            return super().invoke(ctx)
        except FliError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@database_option
@click.version_option(__version__, prog_name="fli")
@click.pass_context
def main(context: click.Context) -> None:
    """The fatigue life of a bridge, from the cracks in its twin coupons. With no command, opens the window."""
    if context.invoked_subcommand is None:
        from fli_app.ui.start import open_window, window_problem

        if problem := window_problem():
            raise FliError(problem)
        context.exit(open_window(location()))


@main.command()
@click.option(
    "--screenshots",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Save a picture of each tab and of the manual, and close.",
)
@database_option
def demo(screenshots: Path | None) -> None:
    """Open the window on sample data. Your own database is never touched."""
    from fli_app.ui.start import open_window, window_problem

    with tempfile.TemporaryDirectory(prefix="fli-demo-", ignore_cleanup_errors=True) as folder:
        if (problem := window_problem()) is None:
            sys.exit(open_window(folder, demo=True, screenshots=screenshots))
        if screenshots:
            raise FliError(problem)
        from fli_app.cli import text_output
        from fli_app.services.demo import create_demo

        click.echo(f"{problem}\nThe demo's results are printed instead.", err=True)
        text_output.print_demo(create_demo(Path(folder)))


@main.command()
@click.option("--al2024", nargs=2, required=True, metavar="START END", help="The 2024-T3 crack, tip to tip.")
@click.option("--al6061", nargs=2, required=True, metavar="START END", help="The 6061-T6 crack, tip to tip.")
@click.option("--unit", type=UNITS, default="in", show_default=True, help="The unit of the lengths.")
@json_option
@database_option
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


@main.command()
@click.argument("bridge", required=False)
@unit_option
@json_option
@database_option
def status(bridge: str | None, unit: str, as_json: bool) -> None:
    """Show the life consumed of every bridge, or of one in full."""
    from fli_app.cli import json_output, status_json, text_output
    from fli_app.services.assessment.bridge_detail import describe
    from fli_app.services.editing.workspace import exists
    from fli_app.services.fleet.overview import assess_all

    units = UNIT_SYSTEMS[unit]
    if not exists(location()):
        message = f"There is no database at {location()} yet. Import readings, or open the window with fli."
        if bridge is not None:
            raise FliError(message)
        click.echo(message, err=True)
        if as_json:
            json_output.echo([])
    elif bridge is None:
        fleet = assess_all(opened(), units)
        if as_json:
            json_output.echo([status_json.assessment(one) for one in fleet])
        else:
            text_output.print_fleet(fleet, units)
    else:
        workspace = opened()
        detail = describe(workspace.logbook(workspace.named(bridge).id), units)
        if as_json:
            json_output.echo([status_json.detail(detail)])
        else:
            text_output.print_detail(detail, units)


for command in (files.import_, files.export, files.report, files.merge, files.backup, run, verify):
    main.add_command(command)
