"""Lists the changes that can be undone as a whole: imports, joins, partings, markings and moves."""

from typing import NamedTuple

from fli_app.common.formatting import plural
from fli_app.records.bridges import Change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import undoing
from fli_app.services.transfer.undo_import import past_imports


class UndoableChange(NamedTuple):
    """A change, with a line that says what it did."""

    change: Change
    summary: str


def undoable_changes(workspace: Workspace) -> list[UndoableChange]:
    """List every import, and each join, parting, marking and move that still holds. The latest comes first."""
    undoable = [
        UndoableChange(change, undoing.change_summary(change)) for change in undoing.changes_that_hold(workspace)
    ]
    for past in past_imports(workspace):
        summary = f"Imported {past.change.reason}: {plural(past.entries, 'entry')}, {past.standing:,} still counting"
        if past.revised:
            summary += f"; {plural(past.revised, 'record')} corrected"
        undoable.append(UndoableChange(past.change, summary))
    return sorted(undoable, key=lambda item: item.change.made_at, reverse=True)
