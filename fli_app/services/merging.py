"""Another laptop's records into this database, and what that did."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from fli_app.progress import Progress, collector_paused, in_steps, silent
from fli_app.services import backups
from fli_app.services.assessment import assess
from fli_app.services.conflicts import Case, cases_in
from fli_app.services.editing import start_change
from fli_app.services.fleet import CHUNK
from fli_app.services.logbooks import load
from fli_app.services.workspace import Workspace
from fli_app.store import merge
from fli_app.store.database import snapshot
from fli_app.store.transaction import Transaction
from fli_app.text import printable
from fli_app.units import percent_text, plural

_NOTICEABLE = 0.005  # of life


class _Figure(NamedTuple):
    name: str
    life: float
    readings: int


class Merged(NamedTuple):
    """`lowered` has the bridges whose figure went down, with their life before and after."""

    anything: bool
    bridges: int
    readings: int
    corrections: int
    lowered: list[tuple[str, float, float]]
    cases: list[Case]
    backup: Path | None

    @property
    def summary(self) -> str:
        if not self.anything:
            return "Nothing to merge: this database has all of it already."
        return (
            f"Merged. Bridges: {self.bridges:+,}. Readings: {self.readings:+,}. "
            f"Corrected or voided there: {plural(self.corrections, 'record')}."
        )

    @property
    def cautions(self) -> list[str]:
        return [
            f"The figure of {name} went down from {percent_text(was)} to {percent_text(now)}. Check what came in."
            for name, was, now in self.lowered
        ]


def require_database(path: Path) -> None:
    """Refuse what `merge_file` would refuse to open."""
    with snapshot(path):
        return


def merge_file(workspace: Workspace, path: Path, progress: Progress = silent) -> Merged:
    """All or nothing. The other file is not changed."""
    database = workspace.database
    database.require_other(path)
    with collector_paused(), snapshot(path, progress) as other, other.reading() as theirs, database.writing() as store:
        if not (new := merge.arrivals(store, theirs, progress)):
            return Merged(False, 0, 0, 0, [], cases_in(store, [b.id for b in store.bridges()], progress), None)
        (before, _), groups_before = _figures(store, progress), store.current.bridges().groups
        backup = None if store.is_empty() else backups.take(database, "before merge", progress)
        change = cache(lambda: start_change(store, workspace, "merged", printable(path.name)))
        merge.merge(store, theirs, new, change, progress)
        after, in_conflict = _figures(store, progress)
        groups = store.current.bridges().groups
        # Bridges can join, part and go.
        both = {(was, after.get(groups.of(key), _Figure(was.name, 0, 0))) for key, was in before.items()}
        both |= {(before[groups_before.of(key)], now) for key, now in after.items() if groups_before.of(key) in before}
        return Merged(
            True,
            len(after) - len(before),
            sum(now.readings for now in after.values()) - sum(was.readings for was in before.values()),
            new.corrections,
            sorted((now.name, was.life, now.life) for was, now in both if now.life < was.life - _NOTICEABLE),
            cases_in(store, in_conflict, progress),
            backup,
        )


def _figures(store: Transaction, progress: Progress) -> tuple[dict[str, _Figure], list[str]]:
    """Each bridge's figure, and the bridges that have a conflict."""
    figures, in_conflict = {}, []
    for some in in_steps([bridge.id for bridge in store.bridges()], CHUNK, "Working out the figures", progress):
        for one in assess(load(store, some)):
            figures[one.bridge.id] = _Figure(one.bridge.name, one.life.estimate if one.life else 0, one.readings)
            in_conflict += [one.bridge.id] * one.in_conflict
    return figures, in_conflict
