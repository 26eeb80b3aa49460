"""Reading and changing the lab's records.

These are not matched between laptops. A record that two laptops changed has two heads, until someone saves one state
over both.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from fli_app.records.bridges import Change
from fli_app.records.ids import new_id
from fli_app.records.lab import LabTest
from fli_app.store.transaction import Transaction


class StoredRevisions(NamedTuple):
    """The current revisions of one record, in the order of their UUIDs."""

    heads: list[Any]

    @property
    def voided(self) -> bool:
        return any(head.voided for head in self.heads)


def stored(store: Transaction, kind: Any) -> dict[str, StoredRevisions]:
    """By id. The test of an assembly goes by the assembly's id."""
    heads = sorted(store.rows.heads(kind), key=lambda head: head.revision)
    assemblies = sorted({head.assembly_id for head in heads if kind is LabTest and head.assembly_id})
    groups, found = store.current.bridges(assemblies).groups, defaultdict(list)
    for head in heads:
        if kind is LabTest and head.assembly_id:
            head = head._replace(assembly_id=groups.of(head.assembly_id))
        found[getattr(head, "assembly_id", None) or head.id].append(head)
    return {key: StoredRevisions(own) for key, own in found.items()}


def save(store: Transaction, change_id: str, record: Any, heads: Sequence[Any]) -> str:
    """Store a new record, or put this state over all of its heads. Gives its id."""
    if not heads:
        store.add(change_id, [record._replace(id=(record_id := new_id()))])
        return record_id
    store.supersede(change_id, [record._replace(id=head.id, revision=head.revision) for head in heads])
    return str(heads[0].id)


def history(store: Transaction, heads: Sequence[Any]) -> list[tuple[Change, Any, Any]]:
    """Every revision behind these heads, oldest first: its change, the state before it or None, and its own."""
    if not heads:
        return []
    revisions = store.rows.revisions(type(heads[0]), "id", sorted({head.id for head in heads}))
    changes = store.rows.changes_of(revisions)
    by_key = {revision.record.revision: revision.record for revision in revisions}
    found = {r.change_id: (changes[r.change_id], by_key.get(r.supersedes), r.record) for r in revisions}
    return sorted(found.values(), key=lambda entry: entry[0].made_at)
