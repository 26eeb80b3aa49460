"""The changes that one window has made, which can be undone one at a time from the latest back."""

from contextlib import suppress
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.units import INCH, Units
from fli_app.records.bridges import (
    IMPORT_UNDONE,
    IMPORTED,
    JOINED,
    MARKED_DIFFERENT,
    MOVED,
    PARTED,
    SETTLED,
    UNDONE,
    BridgeType,
    Change,
    Revision,
)
from fli_app.services.assessment.bridge_assessment import Assessment, assess
from fli_app.services.assessment.logbooks import load_logbooks
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.type_effects import BridgeEffect
from fli_app.services.editing.workspace import Workspace
from fli_app.services.undo import reversing
from fli_app.services.undo.change_wording import step_texts
from fli_app.store.own_changes import revisions_made_by
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction

_CORRECT_INSTEAD = "To change an earlier entry, choose it on its bridge's page, and correct or void it."
_NOTHING_TO_UNDO = f"There is nothing to undo. Undo covers only the changes made in this window. {_CORRECT_INSTEAD}"
_RESTORED = (
    "The database has been restored from a backup, or replaced, since your last change, so Undo cannot go back. To "
    "reverse a restore, use File ▸ Restore a backup and choose the backup that was made just before it."
)
_MERGE = (
    "Your last change was a merge, which Undo cannot reverse: it brought in the records of other people. To go back, "
    "use File ▸ Restore a backup and choose the backup that was made before the merge."
)
_UNDOING = f"Your last change undid an import, a join, a parting or a move. Undo stops there. {_CORRECT_INSTEAD}"
_REFUSAL_OF_ACTION = {
    reversing.MERGED: _MERGE,
    IMPORT_UNDONE: _UNDOING,
    UNDONE: _UNDOING,
    SETTLED: (
        "Your last change settled a conflict between two laptops, and Undo cannot open a conflict again. If the answer "
        "was wrong, correct the record."
    ),
}
_TYPE_CHANGE = (
    "Your last change was to a bridge type, which can affect many bridges, so Undo does not reverse it. Edit the type "
    "under Tools ▸ Bridge types, which shows the effect on each bridge before it saves."
)
_LAB_CHANGE = (
    "Your last change was to a lab test, a calibration or a material. Undo covers only the records of bridges. "
    "Correct, void or withdraw it on the tab where you made it."
)


class ImportToUndo(NamedTuple):
    """The latest change is this import, which `services.transfer.undo_import` undoes."""

    change: Change


class JoinOrMoveToUndo(NamedTuple):
    """The latest change is this join, parting, marking or move, which `services.identity.undoing` undoes."""

    change: Change


class UndoPreview(NamedTuple):
    """What undoing one change does."""

    change: Change
    steps: list[str]  # what happens to each record, in words
    effects: list[BridgeEffect]  # each bridge before and after the undoing


class _TrialEndedError(Exception):
    """Ends the transaction of a preview, so that it stores nothing."""


class UndoHistory:
    """Undoes the changes that were saved through a workspace, but for its first `earlier_saves`."""

    def __init__(self, workspace: Workspace, earlier_saves: int) -> None:
        self._workspace = workspace
        self._earlier_saves = earlier_saves
        self._cancelled_ids: set[str] = set()  # of the changes that were undone here, and of their undoings

    def preview(self, units: Units = INCH) -> UndoPreview | ImportToUndo | JoinOrMoveToUndo:
        """Work out what undoing the latest change would do, and store nothing. Refuse if it cannot be undone."""
        with suppress(_TrialEndedError), self._workspace.database.writing() as store:
            change = self._latest_change(store)
            if change.action == IMPORTED:
                return ImportToUndo(change)
            if change.action in (JOINED, PARTED, MARKED_DIFFERENT, MOVED):
                return JoinOrMoveToUndo(change)
            _undo_id, preview = self._reverse(store, change, "", units)
            raise _TrialEndedError
        return preview

    def undo(self, preview: UndoPreview, reason: str = "", units: Units = INCH) -> None:
        """Undo the change of a preview. It is refused unless it does just what the preview showed."""
        with self._workspace.database.writing() as store:
            undo_id, outcome = self._reverse(store, self._latest_change(store), reason, units)
            if _essentials(outcome) != _essentials(preview):
                raise FliError(CHANGED_ELSEWHERE)
        self._cancelled_ids |= {preview.change.id, undo_id}

    def _latest_change(self, store: Transaction) -> Change:
        saves = self._workspace.database.own_saves[self._earlier_saves :]
        standing = [change_ids for change_ids in saves if not change_ids <= self._cancelled_ids]
        if not standing:
            raise FliError(_NOTHING_TO_UNDO)
        if len(standing[-1]) > 1:  # only a merge stores several changes at once
            raise FliError(_MERGE)
        changes = store.rows.changes("id", list(standing[-1]))
        if not changes:
            raise FliError(_RESTORED)
        return changes[0]

    def _reverse(self, store: Transaction, change: Change, reason: str, units: Units) -> tuple[str, UndoPreview]:
        """Store the undoing of a change. Return the id of the undoing, and what it did."""
        revisions = revisions_made_by(store, change.id)
        _require_reversible(change, revisions)
        steps = reversing.steps_of(store, revisions)
        bridge_ids = reversing.bridge_ids_of(store, steps)
        reversing.require_nothing_since(store, change, bridge_ids, self._cancelled_ids)

        before = assess(load_logbooks(store, bridge_ids), units)
        undo_id = start_change(store, self._workspace, UNDONE, reason)
        reversing.reverse(store, undo_id, steps, self._cancelled_ids)
        after = assess(load_logbooks(store, bridge_ids), units)

        effects = [BridgeEffect(*assessments) for assessments in zip(before, after, strict=True)]
        return undo_id, UndoPreview(change, step_texts(store, steps, before[0].bridge.kind, units), effects)


def _require_reversible(change: Change, revisions: list[Revision]) -> None:
    if change.action in _REFUSAL_OF_ACTION:
        raise FliError(_REFUSAL_OF_ACTION[change.action])
    kinds = {type(revision.record) for revision in revisions}
    if BridgeType in kinds:
        raise FliError(_TYPE_CHANGE)
    if not kinds or not kinds <= set(reversing.KINDS_OF_A_BRIDGE):
        raise FliError(_LAB_CHANGE)


def _essentials(preview: UndoPreview) -> list[object]:
    """List what the user agrees to: the change, and each bridge's life, status and action before and after."""

    def figures(assessment: Assessment) -> tuple[object, ...]:
        return assessment.life, assessment.status, assessment.severity

    return [preview.change.id, *((figures(effect.before), figures(effect.after)) for effect in preview.effects)]
