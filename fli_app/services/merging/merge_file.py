"""Merges another laptop's file into this database, or into a copy of it for a preview, and sums up what that did."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.common.text import natural_key, printable
from fli_app.services.editing import backups
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.stored_tests import tests_in
from fli_app.services.merging.changed_details import changed_details
from fli_app.services.merging.conflicts import conflicts_in
from fli_app.services.merging.merge_result import ChangedBridge, MergeResult
from fli_app.services.transfer.lowered_figures import LifeSnapshot, life_snapshots, looks_sounder
from fli_app.store.comparing import require_readable_values
from fli_app.store.database import Database, snapshot
from fli_app.store.incoming import IncomingRecords
from fli_app.store.merge import MergedBridges, merge
from fli_app.store.merge_effects import bridges_that_may_conflict, bridges_to_review
from fli_app.store.picture_files import pictures_of_file
from fli_app.store.picture_transfer import PictureCounts, count_pictures, merge_pictures
from fli_app.store.transaction import Transaction
from fli_app.store.working_copy import open_untouched, scratch_copy, writing_in_sqlite

_Figures = dict[str, LifeSnapshot]  # by the bridge's id


class Preview(NamedTuple):
    """What a merge would do, with the temporary copy in which it was done. That has the sides of the conflicts."""

    result: MergeResult
    workspace: Workspace


def merge_file(workspace: Workspace, path: Path, progress: Progress = silent) -> MergeResult:
    """Bring in all the records of the database at `path`, or none of them. That file is not changed."""
    workspace.database.require_other_file(path)
    with _checked_copy(path, progress) as other:
        return _merge_with_pictures(workspace, other, path, progress)


def merge_file_into_new(
    create: Callable[[], Workspace], path: Path, progress: Progress
) -> tuple[Workspace, MergeResult]:
    """Do `merge_file` into the database that `create` makes, which is called only once the file has passed."""
    with _checked_copy(path, progress) as other:
        workspace = create()
        return workspace, _merge_with_pictures(workspace, other, path, progress)


def preview_of(database: Database, path: Path, progress: Progress = silent) -> MergeResult:
    """Work out what `merge_file` would do. Nothing is stored, no backup is taken, and no writer has to wait long."""
    with _preview(database, path, progress) as preview:
        return preview.result


@contextmanager
def previewing(location: str | Path, path: Path, progress: Progress = silent) -> Iterator[Preview]:
    """Do `preview_of` for a database that is not open. It is neither created nor upgraded."""
    with _preview(open_untouched(location), path, progress) as preview:
        yield preview


@contextmanager
def _preview(database: Database | None, path: Path, progress: Progress) -> Iterator[Preview]:
    if database:
        database.require_other_file(path)
    with _checked_copy(path, progress) as other, scratch_copy(database, progress) as copy_path:
        workspace = Workspace(copy_path)
        with pictures_of_file(path) as source:
            pictures = count_pictures(database, other, source)
        yield Preview(_with_pictures(_merge(workspace, other, path, progress, done=False), pictures), workspace)


@contextmanager
def _checked_copy(path: Path, progress: Progress) -> Iterator[Database]:
    with snapshot(path, progress) as other:
        with other.reading() as theirs:
            require_readable_values(theirs.rows)
        yield other


def _merge_with_pictures(workspace: Workspace, other: Database, path: Path, progress: Progress) -> MergeResult:
    """Store the pictures first, so that no photo is ever here without its picture."""
    with pictures_of_file(path) as source:
        pictures = merge_pictures(workspace.database, other, source, progress)
    return _with_pictures(_merge(workspace, other, path, progress, done=True), pictures)


def _with_pictures(result: MergeResult, pictures: PictureCounts) -> MergeResult:
    return result._replace(brought_anything=result.brought_anything or pictures.brought > 0, pictures=pictures)


def _merge(workspace: Workspace, other: Database, path: Path, progress: Progress, *, done: bool) -> MergeResult:
    """Merge `other`, a copy of the file at `path`. If the merge is not to be `done`, the workspace is a copy too."""
    with (
        collector_paused(),
        other.reading() as theirs,
        writing_in_sqlite(workspace.database, progress) as ours,
    ):
        incoming = IncomingRecords(ours, theirs, progress)
        if not incoming:
            conflicts = conflicts_in(ours, bridges_that_may_conflict(incoming), progress)
            similar = ours.current.similar_bridges()
            return MergeResult(brought_anything=False, conflicts=conflicts, similar=similar, done=done)

        if done and not ours.is_empty():
            backups.take(workspace.database, "before merge", progress)

        @cache
        def start_change_once() -> str:
            return start_change(ours, workspace, "merged", reason=printable(path.name))

        merged = merge(incoming, start_change=start_change_once, progress=progress)
        return _result_of(incoming, merged, progress)._replace(done=done)


def _result_of(incoming: IncomingRecords, merged: MergedBridges, progress: Progress) -> MergeResult:
    """Sum up a merge that has been made. Only the bridges that it can have changed are assessed."""
    ours = incoming.ours
    progress("Looking for what has changed", 0, 0)
    to_review = bridges_to_review(incoming, merged)
    with incoming.as_before() as earlier:
        before = life_snapshots(earlier, to_review.changed_before, progress)
    after = life_snapshots(ours, to_review.changed_after, progress)
    ids_in_conflict = [bridge_id for bridge_id, figures in after.items() if figures.in_conflict]

    successions = _successions(merged, before, after)
    added_ids = _added_ids(successions, before, after)
    changed = set()
    renamed = set()
    for id_before, id_after in successions:
        old_figures = before[id_before]
        bridge = ChangedBridge(old_figures, after.get(id_after, LifeSnapshot(old_figures.name)))
        changed.add(bridge)
        if bridge.is_renamed and id_after not in added_ids:
            renamed.add(bridge)
    added = [after[bridge_id] for bridge_id in added_ids]
    return MergeResult(
        brought_anything=True,
        conflicts=conflicts_in(ours, [*ids_in_conflict, *to_review.may_conflict], progress),
        similar=ours.current.similar_bridges(),
        worse=_by_name({bridge for bridge in changed if bridge.got_worse}),
        lowered=_by_name({bridge for bridge in changed if looks_sounder(*bridge)}),
        details=changed_details(merged, ours.current.types()),
        renamed=_by_name(renamed),
        added=tuple(sorted(added, key=lambda figures: natural_key(figures.name))),
        bridges=len(after) - len(before),
        readings=_reading_count(after) - _reading_count(before),
        corrections=incoming.corrected_count(),
        upkeep=incoming.upkeep_count(),
        lab=incoming.lab_count(),
        disputes=_lab_disputes(ours),
    )


def _successions(merged: MergedBridges, before: _Figures, after: _Figures) -> set[tuple[str, str]]:
    """Match the id of each bridge before the merge with its id after it.

    Bridges can join, part and go, so they are followed in both directions. One that has gone is not in `after`.
    """
    successions = {(bridge_id, merged.after.groups.of(bridge_id)) for bridge_id in before}
    for member in merged.before.members:
        id_before = merged.before.groups.of(member)
        id_after = merged.after.groups.of(member)
        if id_before in before and id_after in after:
            successions.add((id_before, id_after))
    return successions


def _added_ids(successions: set[tuple[str, str]], before: _Figures, after: _Figures) -> set[str]:
    """Find the bridges that were not here before, and those that have parted from one under another name."""
    successor_counts = Counter(id_before for id_before, _id_after in successions)
    added_ids = set(after)
    for id_before, id_after in successions:
        if id_after in after:
            has_parted = (
                successor_counts[id_before] > 1 and ChangedBridge(before[id_before], after[id_after]).is_renamed
            )
            if not has_parted:
                added_ids.discard(id_after)
    return added_ids


def _by_name(bridges: set[ChangedBridge]) -> tuple[ChangedBridge, ...]:
    return tuple(sorted(bridges, key=lambda bridge: natural_key(bridge.name)))


def _reading_count(figures_by_id: _Figures) -> int:
    return sum(figures.readings for figures in figures_by_id.values())


def _lab_disputes(store: Transaction) -> tuple[str, ...]:
    """Word the disputes about lab tests. An assembly that has conflicts is left out, since those are listed."""
    disputes = []
    for test in tests_in(store):
        if test.dispute and not (test.logbook and test.logbook.conflicts):
            disputes.append(test.dispute)
    return tuple(disputes)
