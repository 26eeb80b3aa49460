"""Merges another laptop's file into this database, and sums up what that did."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from fli_app.common.formatting import plural
from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.common.text import natural_key, printable
from fli_app.services.editing import backups
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.stored_tests import tests_in
from fli_app.services.merging.conflicts import OpenConflict, conflicts_in
from fli_app.services.transfer.lowered_figures import LifeSnapshot, life_snapshots, lowered_figure_cautions
from fli_app.store.database import snapshot
from fli_app.store.groups import IdGroups
from fli_app.store.incoming import incoming_records
from fli_app.store.merge import merge
from fli_app.store.transaction import Transaction

_NEW_NAMES_SHOWN = 6
_DISPUTES_SHOWN = 3


class MergeResult(NamedTuple):
    """What a merge did, for the user to read."""

    brought_anything: bool  # whether the other database had anything that this one lacked
    bridges: int  # the change in their number
    readings: int  # the change in their number
    corrections: int  # records that were corrected or voided on the other laptop
    cautions: list[str]  # about bridges whose figure went down, or whose status improved
    conflicts: list[OpenConflict]  # the conflicts that are open after the merge
    lab: int = 0  # tests, calibrations and materials that are new or changed
    disputes: tuple[str, ...] = ()  # about tests, to be settled in the Lab tab
    new_names: tuple[str, ...] = ()  # of bridges

    @property
    def summary(self) -> str:
        """The result in a few sentences, without the cautions and the conflicts."""
        if not self.brought_anything:
            return "Nothing to merge: this database has all of it already."
        names = list(self.new_names[:_NEW_NAMES_SHOWN])
        if len(self.new_names) > _NEW_NAMES_SHOWN:
            names.append("…")
        names_text = f" ({', '.join(names)})" if names else ""
        sentences = [
            "Merged.",
            f"Bridges: {self.bridges:+,}{names_text}.",
            f"Readings: {self.readings:+,}.",
            f"Corrected or voided there: {plural(self.corrections, 'record')}.",
        ]
        if self.lab:
            sentences.append(f"New or changed in the lab: {plural(self.lab, 'record')}.")
        sentences += self.disputes[:_DISPUTES_SHOWN]
        return " ".join(sentences)


class _FleetState(NamedTuple):
    """The fleet before or after a merge."""

    figures: dict[str, LifeSnapshot]  # by the bridge's id
    bridge_groups: IdGroups  # which stored bridges are one

    @property
    def reading_count(self) -> int:
        return sum(figures.readings for figures in self.figures.values())

    @property
    def names(self) -> set[str]:
        return {figures.name for figures in self.figures.values()}


def require_database(path: Path) -> None:
    """Refuse what `merge_file` would refuse to open."""
    with snapshot(path):
        return


def merge_file(workspace: Workspace, path: Path, progress: Progress = silent) -> MergeResult:
    """Bring in all the records of the database at `path`, or none of them. That file is not changed."""
    database = workspace.database
    database.require_other_file(path)
    with (
        collector_paused(),
        snapshot(path, progress) as other_database,
        other_database.reading() as theirs,
        database.writing() as ours,
    ):
        incoming = incoming_records(ours, theirs, progress)
        if not incoming:
            conflicts = conflicts_in(ours, [bridge.id for bridge in ours.bridges()], progress)
            return MergeResult(
                brought_anything=False, bridges=0, readings=0, corrections=0, cautions=[], conflicts=conflicts
            )

        before = _fleet_state(ours, progress)
        if not ours.is_empty():
            backups.take(database, "before merge", progress)

        @cache
        def start_change_once() -> str:
            return start_change(ours, workspace, "merged", reason=printable(path.name))

        merge(ours, theirs, incoming, start_change=start_change_once, progress=progress)
        after = _fleet_state(ours, progress)

        ids_in_conflict = [bridge_id for bridge_id, figures in after.figures.items() if figures.in_conflict]
        return MergeResult(
            brought_anything=True,
            bridges=len(after.figures) - len(before.figures),
            readings=after.reading_count - before.reading_count,
            corrections=incoming.corrected_count,
            cautions=lowered_figure_cautions(_figures_before_and_after(before, after), "Check what came in."),
            conflicts=conflicts_in(ours, ids_in_conflict, progress),
            lab=incoming.lab_count,
            disputes=_lab_disputes(ours),
            new_names=tuple(sorted(after.names - before.names, key=natural_key)),
        )


def _fleet_state(store: Transaction, progress: Progress) -> _FleetState:
    figures = life_snapshots(store, [bridge.id for bridge in store.bridges()], progress)
    return _FleetState(figures, store.current.bridges().groups)


def _figures_before_and_after(before: _FleetState, after: _FleetState) -> set[tuple[LifeSnapshot, LifeSnapshot]]:
    """Match each bridge's figures before the merge with those after it.

    Bridges can join, part and go, so they are followed in both directions. One that has gone has no figures after.
    """
    matched = set()
    for bridge_id, old_figures in before.figures.items():
        id_after = after.bridge_groups.of(bridge_id)
        matched.add((old_figures, after.figures.get(id_after, LifeSnapshot(old_figures.name))))
    for bridge_id, new_figures in after.figures.items():
        id_before = before.bridge_groups.of(bridge_id)
        if id_before in before.figures:
            matched.add((before.figures[id_before], new_figures))
    return matched


def _lab_disputes(store: Transaction) -> tuple[str, ...]:
    """Word the disputes about lab tests. An assembly that has conflicts is left out, since those are listed."""
    disputes = []
    for test in tests_in(store):
        if test.dispute and not (test.logbook and test.logbook.conflicts):
            disputes.append(test.dispute)
    return tuple(disputes)
