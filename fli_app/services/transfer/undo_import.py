"""Undoing an import. Its entries are voided, its corrections are reversed, and the same file can be imported again."""

from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.formatting import abridged_list, percent_text, plural
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.text import natural_key
from fli_app.records.bridges import (
    ENTRY_KINDS,
    IMPORT_UNDONE,
    IMPORTED,
    KINDS_ON_BRIDGE,
    Bridge,
    Change,
    Entry,
    IdentityDecision,
    Pair,
    Reading,
    Revision,
)
from fli_app.records.pair_histories import moved_readings, pair_histories_of
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK
from fli_app.services.editing import backups
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.lowered_figures import LifeSnapshot, life_snapshots, lowered_figure_cautions
from fli_app.services.transfer.reversal import NOT_CONTENT, reversal_of
from fli_app.store.corrected_counts import revised_by_change
from fli_app.store.transaction import Transaction

_ADVICE = "If a later file held these rows too, import it again."


class PastImport(NamedTuple):
    """An import that the database holds."""

    change: Change  # its reason is the name of the file
    entries: int  # how many it added
    standing: int  # how many of those are not voided
    revised: int = 0  # how many stored records it corrected, voided or moved to another pair


class UndoneImport(NamedTuple):
    """What undoing an import did: how many entries it voided and kept, and cautions of what is gone or lower."""

    voided: int
    kept: int
    cautions: list[str]
    put_back: int = 0  # the records that it had corrected or moved, and that have their earlier values again

    @property
    def summary(self) -> str:
        text = f"The import was undone. Entries voided: {self.voided:,}."
        if self.put_back:
            text += f" Put back as they were: {self.put_back:,}."
        if self.kept:
            text += f" Kept, because someone has since corrected them or recorded on them: {self.kept:,}."
        return text


class _BridgeUndo(NamedTuple):
    """What undoing an import is to do to one bridge's entries. The entries are as they are to be stored."""

    voided: list[Entry]
    restored: list[Entry]  # those that the import had corrected, moved or voided
    put_back: int  # how many of those it had corrected or moved
    kept: int  # how many of the import's entries stay
    may_move_readings: bool  # a pair goes or changes while readings stay


def past_imports(workspace: Workspace) -> list[PastImport]:
    """List the database's imports, the latest first."""
    with workspace.database.reading() as store:
        counts_by_change = store.rows.added_by_change(ENTRY_KINDS)
        revised_counts = revised_by_change(store.rows, (Bridge, *ENTRY_KINDS))
        changes = sorted(store.rows.changes("action", [IMPORTED]), key=lambda change: change.made_at, reverse=True)
    imports = []
    for change in changes:
        entries, standing = counts_by_change.get(change.id, (0, 0))
        imports.append(PastImport(change, entries, standing, revised_counts[change.id]))
    return imports


def undo_import(workspace: Workspace, change: Change, reason: str = "", progress: Progress = silent) -> UndoneImport:
    """Void the entries and the bridges that the import `change` added, and reverse its corrections, after a backup.

    What people have done since stays: a corrected entry, and a pair that they recorded a reading on.
    """
    with collector_paused(), workspace.database.writing() as store:
        ids_with_entries = _bridges_with_entries_of(store, change)
        bridge_revisions = store.rows.revisions(Bridge, "change_id", [change.id])
        added_ids = {revision.record.id for revision in bridge_revisions if revision.supersedes is None}
        corrected_ids = {revision.record.id for revision in bridge_revisions} - added_ids
        touched_ids = sorted(ids_with_entries | added_ids | corrected_ids)
        bridge_ids = [bridge.id for bridge in store.current.bridges(touched_ids).records]
        before = life_snapshots(store, bridge_ids, progress)
        backups.take(workspace.database, "before taking back", progress)
        full_reason = f"{change.reason}: {reason}" if reason else change.reason
        undo_change_id = start_change(store, workspace, IMPORT_UNDONE, full_reason)

        of_bridges = reversal_of(change.id, store.rows.revisions(Bridge, "id", sorted(corrected_ids)))
        store.supersede(undo_change_id, of_bridges.records)
        voided = 0
        kept = of_bridges.kept
        put_back = of_bridges.put_back
        for chunk_ids in in_steps(bridge_ids, BRIDGES_PER_CHUNK, "Undoing the import", progress):
            for bridge_id, revisions in store.entry_revisions(chunk_ids).items():
                bridge_undo = _plan_undo(store, change.id, revisions)
                _store_undo(store, undo_change_id, bridge_id, bridge_undo)
                voided += len(bridge_undo.voided)
                kept += bridge_undo.kept
                put_back += bridge_undo.put_back
        # All the bridges that it added are voided. One that still has entries comes back by itself when it is read.
        added_bridges = store.rows.heads(Bridge, "id", sorted(added_ids))
        voided_bridges = [bridge._replace(voided=True) for bridge in added_bridges if not bridge.voided]
        if not (voided or put_back or voided_bridges):
            raise FliError(f"Nothing is left to undo: {plural(kept, 'row')} of it changed since, or is in use.")
        store.supersede(undo_change_id, voided_bridges)
        _withdraw_answers(store, undo_change_id, change)
        cautions = _cautions(store, before, progress)
    return UndoneImport(voided, kept, cautions, put_back)


def _cautions(store: Transaction, before: dict[str, LifeSnapshot], progress: Progress) -> list[str]:
    """Name the bridges that the undoing has taken out of the fleet, the worst first, and then each lowered figure."""
    groups = store.current.bridges(list(before)).groups
    after = life_snapshots(store, sorted(set(map(groups.of, before))), progress)
    before_and_after = []
    gone = []
    for bridge_id, snapshot in before.items():
        if groups.of(bridge_id) in after:
            before_and_after.append((snapshot, after[groups.of(bridge_id)]))
        else:
            gone.append(snapshot)
    cautions = lowered_figure_cautions(before_and_after, _ADVICE)
    if not gone:
        return cautions
    gone.sort(key=lambda snapshot: (-snapshot.urgency, -snapshot.life, natural_key(snapshot.name)))
    names = [f"{bridge.name} ({percent_text(bridge.life)})" if bridge.life else bridge.name for bridge in gone]
    return [f"The records no longer have {abridged_list(names)}. {_ADVICE}", *cautions]


def _withdraw_answers(store: Transaction, undo_change_id: str, change: Change) -> None:
    """Withdraw what was said, during an import, of whether its names were those of known bridges."""
    answer_ids = {revision.record.id for revision in store.rows.revisions(IdentityDecision, "change_id", [change.id])}
    answers = [decision for decision in store.current.decisions if decision.id in answer_ids]
    store.supersede(undo_change_id, [answer._replace(voided=True) for answer in answers])


def _bridges_with_entries_of(store: Transaction, change: Change) -> set[str]:
    """Find the ids of the bridges on which a change stored any entry."""
    readings = store.rows.revisions(Reading, "change_id", [change.id])
    pair_ids = {revision.record.pair_id for revision in readings}
    bridge_ids = {pair.bridge_id for pair in store.rows.heads(Pair, "id", sorted(pair_ids))}
    for kind in KINDS_ON_BRIDGE:
        revisions = store.rows.revisions(kind, "change_id", [change.id])
        bridge_ids.update(revision.record.bridge_id for revision in revisions)
    return bridge_ids


def _plan_undo(store: Transaction, import_id: str, revisions: list[Revision]) -> _BridgeUndo:
    """Work out, from every revision of one bridge's entries, what undoing the change `import_id` does to them."""
    superseded = {revision.supersedes for revision in revisions}
    latest = [revision for revision in revisions if revision.record.revision not in superseded]
    original = {revision.record.id: revision for revision in revisions if revision.supersedes is None}
    live = [revision.record for revision in latest if not revision.record.voided]
    imported = [entry for entry in live if original[entry.id].change_id == import_id]

    # An entry stays if someone has corrected it, or has settled a conflict about it.
    staying_ids = {entry.id for entry in imported if _content(entry) != _content(original[entry.id].record)}
    if len(revisions) > len(original):
        settling_changes = store.current.folding.settlements
        staying_ids |= {revision.record.id for revision in revisions if revision.change_id in settling_changes}
    # A pair stays if a reading that stays was first recorded on it.
    staying_readings = [
        entry
        for entry in live
        if isinstance(entry, Reading) and (entry.id in staying_ids or original[entry.id].change_id != import_id)
    ]
    for reading in staying_readings:
        if reading.pair_id == original[reading.id].record.pair_id:
            staying_ids.add(reading.pair_id)

    voided = [entry._replace(voided=True) for entry in imported if entry.id not in staying_ids]
    reversal = reversal_of(import_id, revisions)
    has_other_pairs = any(isinstance(entry, Pair) for entry in (*voided, *reversal.records))
    return _BridgeUndo(
        voided=voided,
        restored=reversal.records,
        put_back=reversal.put_back,
        kept=len({entry.id for entry in imported} & staying_ids) + reversal.kept,
        may_move_readings=bool(staying_readings) and has_other_pairs,
    )


def _store_undo(store: Transaction, change_id: str, bridge_id: str, undo: _BridgeUndo) -> None:
    """Store one bridge's voided and restored entries, and put the readings that stay on the pairs that are left."""
    before = store.logbooks([bridge_id])[0] if undo.may_move_readings else None
    for kind in ENTRY_KINDS:
        store.supersede(change_id, [entry for entry in (*undo.voided, *undo.restored) if isinstance(entry, kind)])
    if before is None:
        return
    after = store.logbooks([bridge_id])[0]
    if pair_histories_of(after):
        for reading in moved_readings(before, after):
            store.save(change_id, reading)


def _content(entry: Any) -> dict[str, object]:
    """Return the fields of an entry that a person can have corrected."""
    return {name: value for name, value in entry._asdict().items() if name not in NOT_CONTENT}
