"""The `fli` command, and those of its commands that give figures."""

import io
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import click

from fli_app import __version__
from fli_app.cli import backups, conflicts, files, hand_over, identity, lots, merging
from fli_app.cli.options import (
    UNITS,
    database_location,
    database_option,
    json_option,
    named_database,
    open_workspace,
    unit_option,
)
from fli_app.cli.run import run, verify
from fli_app.cli.undo import undo
from fli_app.common.errors import FliError
from fli_app.common.parsing import parse_number
from fli_app.common.units import UNIT_SYSTEMS


class _Commands(click.Group):
    """The group of `fli`'s commands. It prepares the process for each, and prints a refusal without a traceback."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        """Run with the arguments as typed. On Windows, click would take a $ or a % in them for a variable."""
        return super().main(*arguments, **options, windows_expand_args=False)

    def invoke(self, ctx: click.Context) -> Any:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and threads stall on a busy laptop
        _set_output_encoding()
        try:
            return super().invoke(ctx)
        except FliError as error:
            raise click.ClickException(str(error)) from error


def _set_output_encoding() -> None:
    """Let a legacy console replace the signs that it cannot show, such as Δ and √. A file keeps them, in UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")


@click.group(cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@database_option
@click.version_option(__version__, prog_name="fli")
@click.pass_context
def main(context: click.Context) -> None:
    """The fatigue life of a bridge, from the cracks in its twin coupons. With no command, opens the window."""
    if context.invoked_subcommand is None:
        from fli_app.ui.start import open_window, window_problem

        problem = window_problem()
        if problem:
            raise FliError(problem)
        context.exit(open_window(database_location(), is_default=not named_database()))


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
        problem = window_problem()
        if problem is None:
            sys.exit(open_window(folder, demo=True, screenshots=screenshots))
        if screenshots:
            raise FliError(problem)
        from fli_app.cli import text_output
        from fli_app.models.demo import create_full_demo

        click.echo(f"{problem}\nThe demo's results are printed instead.", err=True)
        workspace, _first_bridge_id = create_full_demo(Path(folder))
        text_output.print_demo(workspace)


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

    def in_inches(text: str, what: str) -> float:
        return units.length.to_internal(parse_number(text, what))

    solution = solver.solve(
        al2024_start=in_inches(al2024[0], "The 2024-T3 start length"),
        al2024_end=in_inches(al2024[1], "The 2024-T3 end length"),
        al6061_start=in_inches(al6061[0], "The 6061-T6 start length"),
        al6061_end=in_inches(al6061[1], "The 6061-T6 end length"),
        units=units,
    )
    if as_json:
        json_output.echo(json_output.solution_as_json(solution))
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
    from fli_app.services.assessment.bridge_detail import bridge_detail_of
    from fli_app.services.editing.workspace import exists
    from fli_app.services.fleet.overview import assess_all

    units = UNIT_SYSTEMS[unit]
    if not exists(database_location()):
        message = f"There is no database at {database_location()} yet. Import readings, or open the window with fli."
        if bridge is not None:
            raise FliError(message)
        click.echo(message, err=True)
        if as_json:
            json_output.echo([])
    elif bridge is None:
        fleet = assess_all(open_workspace(), units)
        if as_json:
            json_output.echo([status_json.assessment_as_json(assessment) for assessment in fleet])
        else:
            text_output.print_fleet(fleet, units)
    else:
        workspace = open_workspace()
        detail = bridge_detail_of(workspace.logbook(workspace.bridge_named(bridge).id), units)
        if as_json:
            json_output.echo([status_json.detail_as_json(detail)])
        else:
            text_output.print_detail(detail, units)


for command in (undo, run, verify):
    main.add_command(command)
for module in (files, hand_over, merging, conflicts, backups, identity, lots):
    for command in module.COMMANDS:
        main.add_command(command)
