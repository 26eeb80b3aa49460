"""Takes back what a change did to some records, by storing further revisions. Nothing is ever deleted."""

from collections import defaultdict
from collections.abc import Sequence

from fli_app.records.bridges import Revision
from fli_app.services.transfer.reversal import reversal_of
from fli_app.store.transaction import Transaction


def revert(store: Transaction, change_id: str, revisions: Sequence[Revision]) -> None:
    """Take these revisions back, as part of the change with this id.

    A record that one of them added is voided. A record that one of them changed gets its earlier values again, but for
    those that someone has changed since.
    """
    added_ids_by_kind = defaultdict(set)
    changed_ids = defaultdict(set)  # by the kind, and the change that made the revision
    for revision in revisions:
        kind = type(revision.record)
        if revision.supersedes:
            changed_ids[kind, revision.change_id].add(revision.record.id)
        else:
            added_ids_by_kind[kind].add(revision.record.id)

    for (kind, unwanted_change_id), record_ids in changed_ids.items():
        history = store.rows.revisions(kind, "id", sorted(record_ids))
        store.supersede(change_id, reversal_of(unwanted_change_id, history).records)
    for kind, record_ids in added_ids_by_kind.items():
        heads = store.rows.heads(kind, "id", sorted(record_ids))
        store.supersede(change_id, [head._replace(voided=True) for head in heads if not head.voided])
