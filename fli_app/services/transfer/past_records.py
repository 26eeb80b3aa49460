"""What the records were before: who added each one, and which of its values someone has replaced by hand."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

from fli_app.records.bridges import IMPORT_UNDONE, IMPORTED, MOVED, UNDONE, Bridge, BridgeType, Change, Revision
from fli_app.store.transaction import Transaction

_ACTIONS_NOT_BY_HAND = (IMPORTED, IMPORT_UNDONE, UNDONE)  # in none of these has anyone judged a single record


class PastRecords:
    """The history of some bridges, of their entries and of the bridge types.

    It is read when it is first needed. A file that only repeats records and adds to them seldom needs it.
    """

    def __init__(self, store: Transaction, bridge_ids: Sequence[str]) -> None:
        self._store = store
        self._bridge_ids = bridge_ids

    def states(self, record: Any) -> list[Any]:
        """List what a record says, and all that it has said on any laptop."""
        if _was_never_changed(record):
            return [record]
        return [record, *(revision.record for line in self._lines(record) for revision in line)]

    def heads(self, record: Any) -> list[Any]:
        """List what each laptop's copy of a record says now."""
        if _was_never_changed(record):
            return [record]
        return [line[-1].record for line in self._lines(record)]

    def steps_by_hand(self, record: Any) -> Iterator[tuple[Any, Any]]:
        """Give the record as it was before and after each change that was neither an import nor an undoing."""
        if _was_never_changed(record):
            return
        for line in self._lines(record):
            for before, after in pairwise(line):
                if self._is_by_hand(after):
                    yield before.record, after.record

    def was_changed_by_hand(self, record: Any) -> bool:
        """Whether someone has voided, corrected, moved or confirmed a record."""
        return next(self.steps_by_hand(record), None) is not None

    def was_set_by_hand(self, record: Any, field: str) -> bool:
        """Whether someone typed the value of this field, when the record was added or since."""
        if any(getattr(before, field) != getattr(after, field) for before, after in self.steps_by_hand(record)):
            return True
        is_as_added = all(getattr(state, field) == getattr(record, field) for state in self.states(record))
        return is_as_added and not self.was_imported(record)

    def was_voided_by_hand(self, record: Any) -> bool:
        """Whether a person has voided or moved a record, and not an import or an undoing."""
        return any(map(self._is_by_hand, self._standing_voids(record)))

    def was_moved_away(self, record: Any) -> bool:
        """Whether an entry is voided because someone has moved it to another bridge."""
        return any(self._change_by_id[void.change_id].action == MOVED for void in self._standing_voids(record))

    def is_stored_unvoided(self, record: Any) -> bool:
        """Whether a record that its logbook shows as voided is not stored so."""
        return not any(line[-1].record.voided for line in self._lines(record))

    def origin(self, record: Any) -> Change:
        """Find the change that first added a record."""
        if _was_never_changed(record) and record.id in self._entry_revisions:  # the usual case, quickly
            return self._change_by_id[self._entry_revisions[record.id].change_id]
        changes = [self._change_by_id[line[0].change_id] for line in self._lines(record)]
        return min(changes, key=lambda change: change.made_at)

    def was_imported(self, record: Any) -> bool:
        return self.origin(record).action == IMPORTED

    def _standing_voids(self, record: Any) -> Iterator[Revision]:
        """Give, for each copy of a record that is voided now, the revision that voided it."""
        for line in self._lines(record):
            voids = [after for before, after in pairwise(line) if after.record.voided and not before.record.voided]
            if line[-1].record.voided and voids:
                yield voids[-1]

    def _is_by_hand(self, revision: Revision) -> bool:
        return self._change_by_id[revision.change_id].action not in _ACTIONS_NOT_BY_HAND

    def _lines(self, record: Any) -> list[list[Revision]]:
        """Give the revisions that lead to each of a record's current ones, oldest first."""
        revision_by_key = self._named_revisions if isinstance(record, Bridge | BridgeType) else self._entry_revisions
        lines = []
        for head_key in record.revision.split():
            if head_key not in revision_by_key:
                self._read_revisions_of(record, head_key, revision_by_key)
            line = [revision_by_key[head_key]]
            # The limit on the length ends the walk if revisions supersede each other in a circle.
            while line[-1].supersedes in revision_by_key and len(line) < len(revision_by_key):
                line.append(revision_by_key[line[-1].supersedes])
            lines.append(line[::-1])
        return lines

    def _read_revisions_of(self, record: Any, head_key: str, revision_by_key: dict[Any, Revision]) -> None:
        """Read the revisions of a record that is stored under another laptop's id."""
        kind: Any = type(record)
        stored_ids = [head.record.id for head in self._store.rows.revisions(kind, "revision", [head_key])]
        for revision in self._store.rows.revisions(kind, "id", stored_ids):
            revision_by_key[revision.record.revision] = revision

    @cached_property
    def _entry_revisions(self) -> dict[Any, Revision]:
        revisions = chain.from_iterable(self._store.entry_revisions(self._bridge_ids).values())
        return {revision.record.revision: revision for revision in revisions}

    @cached_property
    def _named_revisions(self) -> dict[Any, Revision]:
        rows = self._store.rows
        revisions = [*rows.revisions(Bridge, "id", self._bridge_ids), *rows.revisions(BridgeType)]
        return {revision.record.revision: revision for revision in revisions}

    @cached_property
    def _change_by_id(self) -> "_Changes":
        return _Changes(self._store)


class _Changes(dict[str, Change]):
    """The changes by their ids. Each is read when it is first asked for."""

    def __init__(self, store: Transaction) -> None:
        super().__init__()
        self._store = store

    def __missing__(self, change_id: str) -> Change:
        self[change_id] = self._store.rows.changes("id", [change_id])[0]
        return self[change_id]


def _was_never_changed(record: Any) -> bool:
    return bool(record.revision == record.id)
