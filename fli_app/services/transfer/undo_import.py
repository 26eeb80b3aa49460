"""Undoing an import. Its entries are voided, not deleted, and the same file can be imported again."""

from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.units import plural
from fli_app.records.bridges import (
    ENTRY_KINDS,
    IMPORT_UNDONE,
    IMPORTED,
    KINDS_ON_BRIDGE,
    Bridge,
    Change,
    Pair,
    Reading,
    Revision,
)
from fli_app.records.pair_histories import moved_readings, pair_histories_of
from fli_app.services.assessment.logbooks import CHUNK
from fli_app.services.editing import backups
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.lowered_figures import cautions, figures_of
from fli_app.store.transaction import Transaction


class PastImport(NamedTuple):
    """The change's reason is the name of the file. `standing` of its `entries` are not voided."""

    change: Change
    entries: int
    standing: int


class UndoneImport(NamedTuple):
    voided: int
    kept: int
    cautions: list[str]

    @property
    def summary(self) -> str:
        kept = f" Kept, because someone has since corrected them or recorded on them: {self.kept:,}." * bool(self.kept)
        return f"The import was undone. Entries voided: {self.voided:,}.{kept}"


def past_imports(workspace: Workspace) -> list[PastImport]:
    """The latest first."""
    with workspace.database.reading() as store:
        added = store.rows.added_by_change(ENTRY_KINDS)
        changes = sorted(store.rows.changes("action", [IMPORTED]), key=lambda change: change.made_at, reverse=True)
    return [PastImport(change, *added.get(change.id, (0, 0))) for change in changes]


def undo_import(workspace: Workspace, change: Change, reason: str = "", progress: Progress = silent) -> UndoneImport:
    """What people have done since stays: a corrected entry, and a pair that they recorded a reading on."""
    with collector_paused(), workspace.database.writing() as store:
        made = {kind: store.rows.revisions(kind, "change_id", [change.id]) for kind in ENTRY_KINDS}
        pairs = store.rows.heads(Pair, "id", sorted({r.record.pair_id for r in made[Reading]}))
        owners = {pair.bridge_id for pair in pairs}
        owners |= {revision.record.bridge_id for kind in KINDS_ON_BRIDGE for revision in made[kind]}
        own_bridges = {r.record.id for r in store.rows.revisions(Bridge, "change_id", [change.id])}
        bridge_ids = [bridge.id for bridge in store.current.bridges(sorted(owners | own_bridges)).records]
        before = figures_of(store, bridge_ids, progress)
        backups.take(workspace.database, "before taking back", progress)
        undoing = start_change(
            store, workspace, IMPORT_UNDONE, f"{change.reason}: {reason}" if reason else change.reason
        )
        voided = kept = 0
        for some in in_steps(bridge_ids, CHUNK, "Undoing the import", progress):
            for bridge_id, revisions in store.past(some).items():
                gone, staying = _undo(store, undoing, change.id, bridge_id, revisions)
                voided, kept = voided + gone, kept + staying
        # A bridge that still has entries comes back by itself.
        bridges = [b._replace(voided=True) for b in store.rows.heads(Bridge, "id", sorted(own_bridges)) if not b.voided]
        if not voided and not bridges:
            raise FliError(f"Nothing is left to undo: {plural(kept, 'row')} of it changed since, or is in use.")
        store.supersede(undoing, bridges)
        both = [(before[key], now) for key, now in figures_of(store, list(before), progress).items()]
    return UndoneImport(voided, kept, cautions(both, "If a later file held these rows too, import it again."))


def _undo(store: Transaction, undoing: str, change_id: str, bridge_id: str, past: list[Revision]) -> tuple[int, int]:
    """Of one bridge. Gives the numbers of entries voided and kept."""
    superseded = {revision.supersedes for revision in past}
    first = {r.record.id: r for r in past if r.supersedes is None}
    live = [r.record for r in past if r.record.revision not in superseded and not r.record.voided]
    imported = [head for head in live if first[head.id].change_id == change_id]
    staying = {head.id for head in imported if _content(head) != _content(first[head.id].record)}
    settled = store.current.settled if len(past) > len(first) else set()
    staying |= {r.record.id for r in past if r.change_id in settled}
    readings = [h for h in live if isinstance(h, Reading) and (h.id in staying or first[h.id].change_id != change_id)]
    staying |= {r.pair_id for r in readings if r.pair_id == first[r.id].record.pair_id}
    going = [head._replace(voided=True) for head in imported if head.id not in staying]
    # An assumed pair that the import made needless is needed again.
    needed = [
        r.record._replace(voided=False)
        for r in past
        if r.change_id == change_id and r.supersedes and r.record.voided and r.record.revision not in superseded
    ]
    moves = readings and any(isinstance(head, Pair) for head in going)
    before = store.logbooks([bridge_id])[0] if moves else None
    for kind in ENTRY_KINDS:
        store.supersede(undoing, [head for head in (*going, *needed) if isinstance(head, kind)])
    after = store.logbooks([bridge_id])[0] if moves else None
    if before and after and pair_histories_of(after):
        for reading in moved_readings(before, after):
            store.save(undoing, reading)
    return len(going), len({head.id for head in imported} & staying)


def _content(record: Any) -> dict[str, object]:
    """What a person can have corrected."""
    return {key: value for key, value in record._asdict().items() if key not in ("pair_id", "confirmed", "revision")}
