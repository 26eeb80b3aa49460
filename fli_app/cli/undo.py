"""The command that undoes an import, a join, a parting or a move."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from fli_app.cli.identity import print_outcome
from fli_app.cli.options import database_option, open_workspace, progress_bar, reason_option, unit_option
from fli_app.common.errors import FliWarning

if TYPE_CHECKING:
    from fli_app.services.identity.undoable import UndoableChange


@click.command()
@click.argument("change_id", metavar="[ID]", required=False)
@reason_option
@unit_option
@database_option
def undo(change_id: str | None, reason: str, unit: str) -> None:
    """Undo an import, a join, a parting or a move. Without an ID, list them."""
    from fli_app.cli import short_ids, text_output
    from fli_app.records.bridges import IMPORTED
    from fli_app.services.identity import undoing
    from fli_app.services.identity.undoable import undoable_changes
    from fli_app.services.transfer.undo_import import undo_import

    workspace = open_workspace()
    undoable = undoable_changes(workspace)
    if change_id is None:
        _print_list(undoable)
        return
    change = short_ids.chosen(change_id, {item.change.id: item.change for item in undoable}, "change", "fli undo")
    if change.action != IMPORTED:
        print_outcome(workspace, undoing.undo(workspace, change, reason), unit)
        return
    with progress_bar() as progress:
        undone = undo_import(workspace, change, reason, progress)
    text_output.say(undone.summary)
    text_output.print_warnings(FliWarning("figure_lowered", caution) for caution in undone.cautions)


def _print_list(undoable: list[UndoableChange]) -> None:
    from fli_app.cli import short_ids, text_output
    from fli_app.services.presentation import wording

    rows = [
        [short_ids.short_id(change.id), wording.change_time(change), change.author, summary]
        for change, summary in undoable
    ]
    text_output.print_table(["ID", "When", "Who", "What"], rows)
    text_output.say("To undo one: fli undo ID" if undoable else "There is nothing to undo.")
