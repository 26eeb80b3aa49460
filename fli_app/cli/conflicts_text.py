"""Prints conflicts, and the settling of one, as text for people."""

from fli_app.cli.text_output import print_bridge_warning, say
from fli_app.common.formatting import plural
from fli_app.common.units import Units
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.editing.workspace import Workspace
from fli_app.services.merging.conflict_ids import Settlement, conflict_id, numbered_answers
from fli_app.services.merging.conflicts import OpenConflict
from fli_app.services.presentation import wording

_CONFLICTS_SHOWN = 50


def print_conflicts(workspace: Workspace, conflicts: list[OpenConflict], units: Units) -> None:
    """Print the first of these conflicts, each with its id and its answers, and how to settle them."""
    for conflict in conflicts[:_CONFLICTS_SHOWN]:
        _print_conflict(workspace, conflict, units)
    if conflicts:
        say(f"{_how_to_settle(len(conflicts))} fli conflicts lists them all.")


def print_all_conflicts(workspace: Workspace, conflicts: list[OpenConflict], units: Units) -> None:
    """Print each of these conflicts as `print_conflicts` does, or say that there are none."""
    for conflict in conflicts:
        _print_conflict(workspace, conflict, units)
    say(_how_to_settle(len(conflicts)) if conflicts else "There are no conflicts to settle.")


def print_settlement(settlement: Settlement) -> None:
    """Print what was decided, then each bridge's figure and status before and after, with any new warnings."""
    say(f"Settled the conflict on {settlement.conflict.place}, about {settlement.conflict.subject}.")
    say(f"Answer: {settlement.answer.text}")
    for before, after in settlement.bridges:
        was = f"{before.bridge.name} was: {_figure_and_status(before)}."
        if after is None:
            say(f"{was} It is now voided.")
            continue
        say(f"{was} {after.bridge.name} is now: {_figure_and_status(after)}.")
        earlier_warnings = set(before.warnings)
        for warning in after.warnings:
            if warning not in earlier_warnings:
                print_bridge_warning(after.bridge, warning)


def _print_conflict(workspace: Workspace, conflict: OpenConflict, units: Units) -> None:
    say(f"Conflict on {conflict.place}, about {conflict.subject} (id {conflict_id(conflict.conflict)}):")
    for number, answer in numbered_answers(workspace, conflict, units).items():
        signature = f" ({wording.change_text(answer.change)})" if answer.change else ""
        say(f"  {number}. {answer.text}{signature}")


def _how_to_settle(count: int) -> str:
    return (
        f"{plural(count, 'conflict')} to settle in the window, under File, or with fli settle ID ANSWER. "
        "Both sides are kept."
    )


def _figure_and_status(assessment: Assessment) -> str:
    life = wording.life_with_band(assessment) if assessment.life else "no figure"
    action = f" ({assessment.action.label})" if assessment.action else ""
    return f"{life}, {assessment.status.label}{action}"
