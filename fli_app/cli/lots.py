"""The commands for coupon lots: their bridges, and the certificates of their calibrations."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fli_app.cli.options import (
    FILE,
    database_option,
    json_option,
    needing_qt,
    open_workspace,
    progress_bar,
    unit_option,
)
from fli_app.common.errors import FliError
from fli_app.common.units import UNIT_SYSTEMS

if TYPE_CHECKING:
    from fli_app.common.json_values import JsonObject
    from fli_app.services.fleet.fittings import Fitting
    from fli_app.services.fleet.lots import LotIndex, Recall


@click.command()
@click.argument("name", metavar="[LOT]", required=False)
@click.option("--serial", "only_serial", is_flag=True, help="Take LOT as a serial number, even if a lot has that name.")
@json_option
@database_option
def lot(name: str | None, only_serial: bool, as_json: bool) -> None:
    """List the coupon lots, or the bridges that carry or carried one lot or serial number."""
    from fli_app.cli import json_output, text_output
    from fli_app.services.fleet import lots

    if only_serial and name is None:
        raise click.UsageError("--serial needs a serial number.")
    with progress_bar() as progress:
        index = lots.LotIndex(open_workspace(), progress)
    recall = None if name is None else index.require(name, only_serial=only_serial)
    if recall is None and as_json:
        json_output.echo([_lot_as_json(listed) for listed in index.lots])
    elif recall is None:
        _print_lots(index)
    elif as_json:
        json_output.echo([_fitting_as_json(fitting) for fitting in recall.fittings])
    else:
        text_output.print_table(lots.COLUMNS, [lots.cells_of(fitting) for fitting in recall.fittings])
        text_output.say(recall.summary)
    if index.caveat:
        click.echo(index.caveat, err=as_json)


@click.command()
@click.argument("name", metavar="LOT")
@click.option("-o", "--output", type=FILE, required=True, metavar="FILE.pdf", help="Where to write it.")
@unit_option
@database_option
def certificate(name: str, output: Path, unit: str) -> None:
    """Write the certificate of a released calibration. LOT is its lot, or its own name."""
    from fli_app.cli import text_output
    from fli_app.services.lab.certificates import released_calibration_named

    if output.suffix.lower() != ".pdf":
        raise FliError(f"The name {output.name} must end in .pdf.")
    with needing_qt():
        from fli_app.reports.certificate import write_certificate
    workspace = open_workspace()
    stored = released_calibration_named(workspace, name)
    with progress_bar() as progress:
        write_certificate(workspace, stored.id, output, UNIT_SYSTEMS[unit], progress)
    text_output.say(f"Wrote {output}, the certificate of {stored.label}.")


def _print_lots(index: LotIndex) -> None:
    from fli_app.cli import text_output

    rows = [
        (listed.name, f"{listed.fitted_count:,}", f"{listed.bridge_count:,}", listed.calibration_text)
        for listed in index.lots
    ]
    text_output.print_table(("Lot", "Bridges now", "Bridges ever", "Calibration"), rows)
    if not rows:
        text_output.say("No lots are recorded yet.")


def _lot_as_json(listed: Recall) -> JsonObject:
    return {
        "lot": listed.name,
        "bridges_fitted": listed.fitted_count,
        "bridges": listed.bridge_count,
        "calibrations": [{"name": stored.name, "withdrawn": stored.withdrawn} for stored in listed.calibrations],
    }


def _fitting_as_json(fitting: Fitting) -> JsonObject:
    return {
        "bridge": fitting.bridge.name,
        "unit": fitting.bridge.unit,
        "retired": fitting.bridge.retired,
        "simulated": fitting.bridge.simulated,
        "fitted": fitting.is_fitted,
        "installed": fitting.pair.installed_on,
        "removed": fitting.removed_on,
        "al2024_serial": fitting.pair.al2024_serial or None,
        "al6061_serial": fitting.pair.al6061_serial or None,
        "lots": [{"lot": pair_lot.name, "source": pair_lot.source.value} for pair_lot in fitting.lots],
    }


COMMANDS = (lot, certificate)
