"""The commands that keep one record for each bridge."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from fli_app.cli.options import database_option, open_workspace, reason_option, unit_option
from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.common.units import UNIT_SYSTEMS

if TYPE_CHECKING:
    from fli_app.services.editing.workspace import Workspace
    from fli_app.services.identity.outcome import Outcome
    from fli_app.services.identity.parting import BridgeRecord


@click.command()
@click.argument("bridge")
@click.argument("other")
@reason_option
@unit_option
@database_option
def join(bridge: str, other: str, reason: str, unit: str) -> None:
    """Make two records one bridge, under the name BRIDGE."""
    from fli_app.services.identity import joining

    workspace = open_workspace()
    outcome = joining.join(workspace, workspace.bridge_named(bridge).id, workspace.bridge_named(other).id, reason)
    print_outcome(workspace, outcome, unit)


@click.command()
@click.argument("bridge")
@click.argument("other")
@reason_option
@database_option
def different(bridge: str, other: str, reason: str) -> None:
    """Mark two bridges with similar names as different bridges."""
    from fli_app.cli import text_output
    from fli_app.services.identity import joining

    workspace = open_workspace()
    first_id = workspace.bridge_named(bridge).id
    second_id = workspace.bridge_named(other).id
    text_output.say(joining.mark_different(workspace, first_id, second_id, reason).summary)


@click.command()
@click.argument("bridge")
@click.argument("name", required=False)
@click.option(
    "--record",
    "numbers",
    type=int,
    multiple=True,
    metavar="NUMBER",
    help="A record of the other bridge. May be repeated.",
)
@reason_option
@unit_option
@database_option
def part(bridge: str, name: str | None, numbers: tuple[int, ...], reason: str, unit: str) -> None:
    """Part a bridge that a merge or a join made of two. The other one gets the NAME.

    Without NAME, list the records that BRIDGE is made of. Without --record, those that have the NAME go.
    """
    from fli_app.cli import text_output
    from fli_app.services.identity import parting, wording

    workspace = open_workspace()
    whole = workspace.bridge_named(bridge)
    records = parting.records_of(workspace, whole.id)
    parting.require_several(records, whole)
    if name is None:
        if numbers:
            raise click.UsageError("Give the other bridge's NAME too.")
        rows = [[str(number), *wording.record_texts(record)] for number, record in enumerate(records, start=1)]
        text_output.print_table(["Record", *wording.RECORD_COLUMNS], rows)
        text_output.say("To part it: fli part BRIDGE NAME --record NUMBER")
        return
    leaving_ids = [record.id for record in _chosen_records(records, name, numbers)]
    print_outcome(workspace, parting.part(workspace, whole.id, leaving_ids, name, reason), unit)


def _chosen_records(records: list[BridgeRecord], name: str, numbers: tuple[int, ...]) -> list[BridgeRecord]:
    """Take the records with these numbers or, given none, those that have the name."""
    for number in numbers:
        if not 1 <= number <= len(records):
            raise FliError(f"There is no record {number}. This bridge is made of the records 1 to {len(records)}.")
    if numbers:
        return [records[number - 1] for number in numbers]
    named = [record for record in records if name_key(record.name) == name_key(name)]
    if not named or len(named) == len(records):
        raise FliError(
            f"The name {quoted(name)} does not tell which records go. List them with fli part BRIDGE, and give "
            "--record NUMBER."
        )
    return named


@click.command()
@click.argument("bridge")
@click.argument("other")
@click.argument("entry_id", metavar="[ID]", required=False)
@click.option("--without-readings", is_flag=True, help="Move an installation alone, and leave its readings.")
@reason_option
@unit_option
@database_option
def move(bridge: str, other: str, entry_id: str | None, without_readings: bool, reason: str, unit: str) -> None:
    """Move an entry from BRIDGE to the OTHER bridge. Without an ID, list the entries of BRIDGE."""
    from fli_app.cli import short_ids, text_output
    from fli_app.services.identity import moving
    from fli_app.services.presentation import wording

    units = UNIT_SYSTEMS[unit]
    workspace = open_workspace()
    source = workspace.bridge_named(bridge)
    target = workspace.bridge_named(other)
    entries = moving.movable_entries(workspace.logbook(source.id))
    if entry_id is None:
        rows = [[short_ids.short_id(entry.id), wording.entry_text(entry, source.kind, units)] for entry in entries]
        text_output.print_table(["ID", "Entry"], rows)
        text_output.say("To move one: fli move BRIDGE OTHER ID" if entries else f"{source.name} has no entries.")
        return
    entry = short_ids.chosen(entry_id, {entry.id: entry for entry in entries}, "entry", "fli move BRIDGE OTHER")
    outcome = moving.move_entry(
        workspace, entry, source.id, target.id, reason, with_readings=not without_readings, units=units
    )
    print_outcome(workspace, outcome, unit)


def print_outcome(workspace: Workspace, outcome: Outcome, unit: str) -> None:
    """Print what a change did, and how its bridges stand now."""
    from fli_app.cli import text_output
    from fli_app.services.assessment.bridge_assessment import assess

    units = UNIT_SYSTEMS[unit]
    text_output.say(outcome.summary)
    text_output.print_warnings(outcome.warnings)
    logbooks = [logbook for logbook in workspace.logbooks(outcome.bridge_ids) if not logbook.bridge.voided]
    if logbooks:
        text_output.print_fleet(assess(logbooks, units), units)


COMMANDS = (join, different, part, move)
