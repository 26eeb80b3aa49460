"""Reads and changes the lab's records: tests, releases and saved materials.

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
    """The current revisions of one lab record, in the order of their UUIDs."""

    heads: list[Any]

    @property
    def voided(self) -> bool:
        """Whether any laptop has voided the record."""
        return any(head.voided for head in self.heads)


class HistoryStep(NamedTuple):
    """One change to a lab record, with the record before and after it."""

    change: Change
    before: Any  # None where the change added the record
    after: Any


def current_revisions(store: Transaction, kind: Any) -> dict[str, StoredRevisions]:
    """Read every lab record of one kind, by its id. The test of an assembly goes by the assembly's id."""
    heads = sorted(store.rows.heads(kind), key=lambda head: head.revision)
    assembly_ids = sorted({head.assembly_id for head in heads if kind is LabTest and head.assembly_id})
    assembly_groups = store.current.bridges(assembly_ids).groups
    heads_by_id = defaultdict(list)
    for head in heads:
        if kind is LabTest and head.assembly_id:
            assembly_id = assembly_groups.of(head.assembly_id)
            heads_by_id[assembly_id].append(head._replace(assembly_id=assembly_id))
        else:
            heads_by_id[head.id].append(head)
    return {record_id: StoredRevisions(record_heads) for record_id, record_heads in heads_by_id.items()}


def save(store: Transaction, change_id: str, record: Any, heads: Sequence[Any]) -> str:
    """Store `record` as the successor of all these heads, or as a new record if there are none. Return its id."""
    if not heads:
        record_id = new_id()
        store.add(change_id, [record._replace(id=record_id)])
        return record_id
    store.supersede(change_id, [record._replace(id=head.id, revision=head.revision) for head in heads])
    return str(heads[0].id)


def history(store: Transaction, heads: Sequence[Any]) -> list[HistoryStep]:
    """List the changes that led to these heads, oldest first. A change that superseded several heads is one step."""
    if not heads:
        return []
    revisions = store.rows.revisions(type(heads[0]), "id", sorted({head.id for head in heads}))
    change_by_id = store.rows.changes_of(revisions)
    state_by_key = {revision.record.revision: revision.record for revision in revisions}
    step_by_change = {}
    for record, supersedes, change_id in revisions:
        before = state_by_key.get(supersedes)
        step_by_change[change_id] = HistoryStep(change_by_id[change_id], before, after=record)
    return sorted(step_by_change.values(), key=lambda step: step.change.made_at)
