"""Takes back what a change did to some records, by storing further revisions. Nothing is ever deleted."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from fli_app.records.bridges import Revision
from fli_app.store.transaction import Transaction


def revert(store: Transaction, change_id: str, revisions: Sequence[Revision]) -> None:
    """Take these revisions back, as part of the change with this id.

    A record that one of them added is voided. A field that one of them changed gets its earlier value again, unless
    someone has changed that field since.
    """
    revisions_by_record = defaultdict(list)
    for revision in revisions:
        revisions_by_record[type(revision.record), revision.record.id].append(revision)
    for (kind, record_id), unwanted in revisions_by_record.items():
        history = {revision.record.revision: revision for revision in store.rows.revisions(kind, "id", [record_id])}
        unwanted_keys = {revision.record.revision for revision in unwanted}
        for head in store.rows.heads(kind, "id", [record_id]):
            reverted = _without(head, history, unwanted_keys)
            if reverted != head:
                store.supersede(change_id, [reverted])


def _without(head: Any, history: dict[str, Revision], unwanted_keys: set[str]) -> Any:
    """Walk back from a head to the record's first revision, and take back each unwanted revision on the way."""
    state = head
    revision = history[head.revision]
    while revision.supersedes:
        earlier = history[revision.supersedes]
        if revision.record.revision in unwanted_keys:
            state = _with_earlier_values(state, changed=revision.record, earlier=earlier.record)
        revision = earlier
    if revision.record.revision in unwanted_keys:
        return state._replace(voided=True)
    return state


def _with_earlier_values(state: Any, changed: Any, earlier: Any) -> Any:
    """Give each field that is still as in `changed` the value that it had before."""
    fields = [field for field in state._fields if field != "revision"]
    still_as_changed = [field for field in fields if getattr(state, field) == getattr(changed, field)]
    return state._replace(**{field: getattr(earlier, field) for field in still_as_changed})
