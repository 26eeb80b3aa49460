"""The commands `fli run` and `fli verify`."""

from pathlib import Path

import click

from fli_app.cli.options import UNITS, database_option, json_option, needing_qt, opened_if_any, progress_bar
from fli_app.common.errors import FliError
from fli_app.common.text import printable
from fli_app.common.units import UNIT_SYSTEMS


@click.command()
@click.argument("case", type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Also write its curve (.csv) or its report (.pdf)."
)
@click.option("--unit", type=UNITS, default="mm", show_default=True, help="Of a model's text and output file.")
@json_option
@database_option
def run(case: Path, output: Path | None, unit: str, as_json: bool) -> None:
    """Run a case file. Its JSON is metric."""
    from fli_app.cli import json_output
    from fli_app.exchange.cases.reading import read_case_file, validate_case
    from fli_app.models.crack_growth import json_output as model_output
    from fli_app.models.rate_fit import json_output as fit_output
    from fli_app.models.rate_fit.case_keys import RateFitCase
    from fli_app.models.rate_fit.run import run_rate_fit
    from fli_app.models.rate_laws.material import RunContext
    from fli_app.models.runs import KINDS, Case, Run, run_case, run_name

    if output and output.suffix.lower() not in (".csv", ".pdf"):
        raise click.BadParameter("it must end in .csv or .pdf.", param_hint="--output")
    data, units = read_case_file(case), UNIT_SYSTEMS[unit]
    kinds: dict[str, type[Case | RateFitCase]] = {**KINDS, "rate-fit": RateFitCase}
    model = validate_case(data, kinds, case.name)
    if isinstance(model, RateFitCase):
        if output:
            raise FliError("A rate fit has no output file. The Lab tab writes its report.")
        with progress_bar() as progress:
            fitted = run_rate_fit(model, case.parent, progress)
        json_output.echo(fit_output.as_json(fitted)) if as_json else fit_output.print_fit(fitted)
        return
    if output:
        with needing_qt():
            from fli_app.reports.model_report import write_runs
    with progress_bar() as progress:
        setting = RunContext(case.parent, opened_if_any, units, progress)
        done = Run(run_name(model.name or printable(case.stem), data), data, run_case(model, setting))
    if output:
        write_runs([done], units, output)
    json_output.echo(model_output.as_json(done, units)) if as_json else model_output.print_run(done, units)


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
        json_output.echo([check.to_mapping() for check in checks])
    else:
        text_output.print_table(table.COLUMNS, [table.row_of(check) for check in checks])
        text_output.say(table.tally(checks))
    if any(check.result == "fail" for check in checks):
        raise FliError("A check failed: this installation does not give the published figures. Do not rely on it.")
