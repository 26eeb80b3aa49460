"""The commands that read and write files."""

from pathlib import Path

import click

from fli_app.cli.options import (
    FILE,
    UNITS,
    database_option,
    needing_qt,
    open_workspace,
    open_workspace_if_any,
    progress_bar,
    unit_option,
)
from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.units import UNIT_SYSTEMS

_DATE_ORDERS = click.Choice(["dmy", "mdy", "ymd", "ydm", "year-day", "serial"])
# What to add to a question or a problem of an import, by the option that would answer it.
_HINTS = {
    "unit": " Give --unit in or --unit mm.",
    "name": " Give --bridge NAME.",
    "date_order": " Give --date-order dmy or mdy (or ymd, ydm, year-day or serial), or write dates as YYYY-MM-DD.",
    "sheet": " Give --sheet NAME.",
    "columns": " Rename them, or choose the columns in the window.",
    "correct": " If the file is right, give --correct.",
}


@click.command("import")
@click.argument("file", type=FILE)
@click.option("--unit", type=UNITS, help="The unit of lengths whose header gives none.")
@click.option("--bridge", metavar="NAME", help="The bridge, for a file that has no column for it.")
@click.option("--date-order", type=_DATE_ORDERS, help="For dates such as 03/04/2026, 250630 or 25181.")
@click.option("--sheet", metavar="NAME", help="Only this sheet of a workbook.")
@click.option("--encoding", metavar="NAME", help="The encoding of an old text file, such as cp1251.")
@click.option("--correct", is_flag=True, help="Take the rows that differ from the records as corrections.")
@click.option("--dry-run", is_flag=True, help="Check the file and store nothing.")
@database_option
def import_file(
    file: Path,
    unit: str | None,
    bridge: str | None,
    date_order: str | None,
    sheet: str | None,
    encoding: str | None,
    correct: bool,
    dry_run: bool,
) -> None:
    """Import readings from CSV, text, XLSX, XLS or ODS: all of them, or none."""
    from fli_app.cli import import_output
    from fli_app.common.progress import collector_paused
    from fli_app.exchange.readings.rows import ReadingsOptions
    from fli_app.services.transfer import importing
    from fli_app.services.transfer.import_rows import read_readings

    options = ReadingsOptions(unit=unit, name=bridge, date_order=date_order, sheet=sheet, encoding=encoding)
    try:
        with progress_bar() as progress, collector_paused():
            readings = read_readings(file, options, progress)
            if readings.problems:
                raise importing.ImportRefusedError(readings.problems)
            workspace = open_workspace_if_any()  # a new database is made only once the file has passed
            plan = importing.require_sound(importing.preview(workspace, readings, progress, correct=correct))
            warnings = list(importing.bridge_warnings(plan, readings.units, progress))
            if not dry_run:
                if workspace is None:
                    workspace = open_workspace(create=True)
                plan = importing.import_readings(workspace, readings, plan, progress)
    except importing.ImportRefusedError as error:
        if error.plan is not None:
            import_output.print_refused_differences(error.plan)
        raise importing.ImportRefusedError(error.problems, _HINTS) from None
    except QuestionError as error:
        raise FliError(f"{error}{_HINTS[error.option]}") from None
    import_output.print_import(readings, plan, warnings, done=not dry_run)


@click.command()
@click.argument("file", type=FILE)
@click.option("--bridge", metavar="NAME", help="Only this bridge.")
@click.option("--template", is_flag=True, help="Write a blank form to fill in, and no records.")
@click.option("--upkeep", is_flag=True, help="Write the inspections, crack studies and decisions instead, as .csv.")
@unit_option
@database_option
def export(file: Path, bridge: str | None, template: bool, upkeep: bool, unit: str) -> None:
    """Write the readings to a .csv or .xlsx FILE that imports back to the same figures."""
    from fli_app.cli import text_output
    from fli_app.services.transfer import exporting, upkeep_export

    if template and upkeep:
        raise FliError("Give --template or --upkeep, not both.")
    if template:
        exporting.write_template(file, UNIT_SYSTEMS[unit])
        text_output.say(f"Wrote a blank template to {file}.")
        return
    workspace = open_workspace()
    bridge_id = None if bridge is None else workspace.bridge_named(bridge).id
    with progress_bar() as progress:
        if upkeep:
            summary = upkeep_export.export_upkeep(workspace, file, UNIT_SYSTEMS[unit], bridge_id, progress)
            warnings: list[FliWarning] = []
        else:
            summary, warnings = exporting.export(workspace, file, UNIT_SYSTEMS[unit], bridge_id, progress)
    text_output.say(summary)
    text_output.print_warnings(warnings)


@click.command()
@click.argument("bridge", required=False)
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE.pdf", help="Where to write it.")
@click.option("--field-sheet", is_flag=True, help="Write a sheet to take readings on instead.")
@unit_option
@database_option
def report(bridge: str | None, output: Path, field_sheet: bool, unit: str) -> None:
    """Write a PDF report on one bridge, or on the fleet."""
    from fli_app.cli import text_output

    if output.suffix.lower() != ".pdf":
        raise FliError(f"The name {output.name} must end in .pdf.")
    with needing_qt():
        from fli_app.reports.bridge_report import write_bridge_report
        from fli_app.reports.field_sheet import write_field_sheet
        from fli_app.reports.fleet_report import write_fleet_report
    workspace = open_workspace()
    units = UNIT_SYSTEMS[unit]
    bridge_id = None if bridge is None else workspace.bridge_named(bridge).id
    with progress_bar() as progress:
        if field_sheet:
            write_field_sheet(workspace, bridge_id, output, units, progress)
        elif bridge_id:
            write_bridge_report(workspace, bridge_id, output, units, progress)
        else:
            write_fleet_report(workspace, output, units, progress)
    text_output.say(f"Wrote {output}.")


COMMANDS = (import_file, export, report)
