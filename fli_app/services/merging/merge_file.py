"""Another laptop's records into this database, and what that did."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.common.text import natural_key, printable
from fli_app.common.units import plural
from fli_app.services.editing import backups
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.stored_tests import tests_in
from fli_app.services.merging.conflicts import OpenConflict, conflicts_in
from fli_app.services.transfer.lowered_figures import LifeSnapshot, cautions, figures_of
from fli_app.store import merge
from fli_app.store.database import snapshot
from fli_app.store.transaction import Transaction


class MergeResult(NamedTuple):
    """`bridges` and `readings` are the changes in their numbers."""

    anything: bool
    bridges: int
    readings: int
    corrections: int
    cautions: list[str]
    cases: list[OpenConflict]
    lab: int = 0  # tests, calibrations and materials that are new or changed
    disputes: tuple[str, ...] = ()  # about tests, to be settled in the Lab tab
    new_names: tuple[str, ...] = ()  # of bridges

    @property
    def summary(self) -> str:
        if not self.anything:
            return "Nothing to merge: this database has all of it already."
        names = f" ({', '.join(self.new_names[:6])}{', …' * (len(self.new_names) > 6)})" * bool(self.new_names)
        return (
            f"Merged. Bridges: {self.bridges:+,}{names}. Readings: {self.readings:+,}. "
            f"Corrected or voided there: {plural(self.corrections, 'record')}."
            + f" New or changed in the lab: {plural(self.lab, 'record')}." * bool(self.lab)
            + "".join(f" {dispute}" for dispute in self.disputes[:3])
        )


def require_database(path: Path) -> None:
    """Refuse what `merge_file` would refuse to open."""
    with snapshot(path):
        return


def merge_file(workspace: Workspace, path: Path, progress: Progress = silent) -> MergeResult:
    """All or nothing. The other file is not changed."""
    database = workspace.database
    database.require_other(path)
    with collector_paused(), snapshot(path, progress) as other, other.reading() as theirs, database.writing() as store:
        if not (new := merge.arrivals(store, theirs, progress)):
            return MergeResult(False, 0, 0, 0, [], conflicts_in(store, [b.id for b in store.bridges()], progress))
        before, groups_before = _figures(store, progress), store.current.bridges().groups
        if not store.is_empty():
            backups.take(database, "before merge", progress)
        change = cache(lambda: start_change(store, workspace, "merged", printable(path.name)))
        merge.merge(store, theirs, new, change, progress)
        after = _figures(store, progress)
        groups = store.current.bridges().groups
        # Bridges can join, part and go.
        both = {(was, after.get(groups.of(key), LifeSnapshot(was.name))) for key, was in before.items()}
        both |= {(before[groups_before.of(key)], now) for key, now in after.items() if groups_before.of(key) in before}
        return MergeResult(
            True,
            len(after) - len(before),
            sum(now.readings for now in after.values()) - sum(was.readings for was in before.values()),
            new.corrections,
            cautions(both, "Check what came in."),
            conflicts_in(store, [key for key, now in after.items() if now.in_conflict], progress),
            new.lab,
            tuple(test.dispute for test in tests_in(store) if test.dispute and not (test.book and test.book.conflicts)),
            tuple(
                sorted({now.name for now in after.values()} - {was.name for was in before.values()}, key=natural_key)
            ),
        )


def _figures(store: Transaction, progress: Progress) -> dict[str, LifeSnapshot]:
    return figures_of(store, [bridge.id for bridge in store.bridges()], progress)
