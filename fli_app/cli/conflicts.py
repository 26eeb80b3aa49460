"""The commands that list and settle the conflicts which merges have left."""

import click

from fli_app.cli.options import database_option, json_option, open_workspace, progress_bar, reason_option, unit_option
from fli_app.common.units import UNIT_SYSTEMS


@click.command()
@click.argument("bridge", required=False)
@unit_option
@json_option
@database_option
def conflicts(bridge: str | None, unit: str, as_json: bool) -> None:
    """List the open conflicts, or one bridge's, each with its id and its numbered answers."""
    from fli_app.cli import conflicts_json, conflicts_text, json_output
    from fli_app.services.merging.conflict_ids import conflicts_of_bridge
    from fli_app.services.merging.conflicts import open_conflicts

    units = UNIT_SYSTEMS[unit]
    workspace = open_workspace()
    if bridge is None:
        with progress_bar() as progress:
            found = open_conflicts(workspace, progress)
    else:
        found = conflicts_of_bridge(workspace, workspace.bridge_named(bridge))
    if as_json:
        json_output.echo([conflicts_json.conflict_as_json(workspace, conflict, units) for conflict in found])
    else:
        conflicts_text.print_all_conflicts(workspace, found, units)


@click.command()
@click.argument("conflict_id", metavar="ID")
@click.argument("answer", type=int)
@reason_option
@unit_option
@database_option
def settle(conflict_id: str, answer: int, reason: str, unit: str) -> None:
    """Settle a conflict, by its id and the number of the right answer. `fli conflicts` lists both."""
    from fli_app.cli import conflicts_text
    from fli_app.services.merging.conflict_ids import settle_by_id

    workspace = open_workspace()
    with progress_bar() as progress:
        settlement = settle_by_id(workspace, conflict_id, answer, UNIT_SYSTEMS[unit], reason, progress)
    conflicts_text.print_settlement(settlement)


COMMANDS = (conflicts, settle)
