"""The commands `fli run` and `fli verify`."""

from pathlib import Path

import click

from fli_app.cli.options import UNITS, database_option, json_option, needing_qt, open_workspace_if_any, progress_bar
from fli_app.common.errors import FliError
from fli_app.common.text import printable
from fli_app.common.units import UNIT_SYSTEMS


@click.command()
@click.argument("case_file", metavar="CASE", type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Also write its curve (.csv) or its report (.pdf)."
)
@click.option("--unit", type=UNITS, default="mm", show_default=True, help="Of a model's text and output file.")
@json_option
@database_option
def run(case_file: Path, output: Path | None, unit: str, as_json: bool) -> None:
    """Run a case file. Its JSON is metric."""
    from fli_app.cli import json_output, text_output
    from fli_app.exchange.cases.reading import read_case_file
    from fli_app.models.cases import check_case, model_of
    from fli_app.models.context import RunContext
    from fli_app.models.runs import run_case

    if output and output.suffix.lower() not in (".csv", ".pdf"):
        raise click.BadParameter("it must end in .csv or .pdf.", param_hint="--output")
    units = UNIT_SYSTEMS[unit]
    data = read_case_file(case_file)
    case = check_case(data, case_file.name)
    if output:  # before the run, which may be long
        command_line_only = model_of(case).command_line_only
        if command_line_only:
            raise FliError(command_line_only.when_output_is_asked)
        with needing_qt():
            from fli_app.reports.model_report import write_runs

    with progress_bar() as progress:
        context = RunContext(case_file.parent, open_workspace_if_any, units, progress)
        finished = run_case(case, data, context, name_if_unnamed=printable(case_file.stem))
    if output:
        write_runs([finished], units, output)
    if as_json:
        json_output.echo(finished.as_json(units))
        return
    for part in finished.result.text(units):
        if isinstance(part, str):
            text_output.say(part)
        else:
            text_output.print_table(part.headings, part.rows)
    text_output.print_warnings(finished.warnings(units))


@click.command()
@json_option
@database_option
def verify(as_json: bool) -> None:
    """Recompute every published check. Exits with 1 if one fails."""
    from fli_app.cli import json_output, text_output
    from fli_app.models.verification import table

    with progress_bar() as progress:
        checks = table.all_checks(progress)
    if as_json:
        json_output.echo([check.as_json() for check in checks])
    else:
        text_output.print_table(table.COLUMNS, [table.row_of(check) for check in checks])
        text_output.say(table.tally(checks))
    if any(check.result == "fail" for check in checks):
        raise FliError("A check failed: this installation does not give the published figures. Do not rely on it.")
