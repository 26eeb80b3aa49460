"""Parting two bridges that a merge or a join has made one."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from itertools import count, product
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key
from fli_app.records.bridges import PARTED, SAME, Bridge, Change, Reading
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import decisions
from fli_app.services.identity.outcome import FiguresBefore, Outcome, bridge_now, ids_now, start_named_change
from fli_app.services.identity.separation import Separation
from fli_app.store.origins import original_bridge_ids
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction

LOWERED_BY_PARTING = "Each bridge now has only its own entries."


class BridgeRecord(NamedTuple):
    """One of the records that a bridge is made of: the bridge as someone once added it, with the entries made on it."""

    id: str
    name: str
    added: Change
    entries: int  # that are not voided
    first_reading: date | None
    last_reading: date | None


def records_of(workspace: Workspace, bridge_id: str) -> list[BridgeRecord]:
    """List the records that a bridge is made of. Those that give it its name come first, and then the oldest."""
    with workspace.database.reading() as store:
        bridge = bridge_now(store, bridge_id)
        bridges = store.current.bridges([bridge.id])
        stored_ids = sorted(bridges.members_of(bridge.id))
        name_by_id = {head.id: head.name for head in store.rows.heads(Bridge, "id", stored_ids)}
        first_revisions = store.rows.revisions(Bridge, "revision", stored_ids)
        change_by_id = store.rows.changes_of(first_revisions)
        entry_revisions = store.entry_revisions([bridge.id])[bridge.id]

    superseded = {revision.supersedes for revision in entry_revisions}
    entries_by_record = defaultdict(list)
    for revision, stored_id in zip(entry_revisions, original_bridge_ids(entry_revisions), strict=True):
        if revision.record.revision not in superseded and not revision.record.voided:
            entries_by_record[stored_id].append(revision.record)

    records = []
    for revision in first_revisions:
        entries = entries_by_record[revision.record.id]
        days = [entry.taken_on for entry in entries if isinstance(entry, Reading) and entry.taken_on]
        record = BridgeRecord(
            id=revision.record.id,
            name=name_by_id[revision.record.id],
            added=change_by_id[revision.change_id],
            entries=len({entry.id for entry in entries}),
            first_reading=min(days, default=None),
            last_reading=max(days, default=None),
        )
        records.append(record)
    nameless_ids = bridges.grouping.nameless_ids
    return sorted(records, key=lambda record: (record.id in nameless_ids, record.added.made_at, record.id))


def require_several(records: list[BridgeRecord], bridge: Bridge) -> None:
    """Refuse to part a bridge that is one record."""
    if len(records) < 2:
        raise FliError(
            f"No merge or join has made {quoted(bridge.name)} out of two bridges. If some of its entries belong to "
            "another bridge, add that bridge and move them to it."
        )


def part(workspace: Workspace, bridge_id: str, leaving_ids: Collection[str], name: str, reason: str = "") -> Outcome:
    """Make a bridge of its own, with this name, of some of the records that `records_of` lists."""
    with workspace.database.writing() as store:
        return part_in(store, workspace, bridge_id, set(leaving_ids), name=name, reason=reason)


def part_in(
    store: Transaction, workspace: Workspace, bridge_id: str, leaving_ids: set[str], *, name: str, reason: str
) -> Outcome:
    """Do the work of `part` in a transaction that is open."""
    bridge = bridge_now(store, bridge_id)
    separation = Separation(store, bridge)
    staying_ids = set(separation.stored_ids) - leaving_ids
    if not leaving_ids.issubset(separation.stored_ids):
        raise FliError(CHANGED_ELSEWHERE)
    if not leaving_ids or not staying_ids:
        raise FliError("Choose the records of the other bridge. At least one must go, and one must stay.")
    name = clean_name(name, "The other bridge's name")

    figures_before = FiguresBefore(store, [bridge.id])
    change_id = start_named_change(store, workspace, PARTED, f"{name} from {bridge.name}", reason)
    _record_parting(store, change_id, staying_ids, leaving_ids)
    staying = _keep_together(store, change_id, staying_ids, leading_id=bridge.id)
    leaving = _keep_together(store, change_id, leaving_ids, leading_id=bridge.id)
    decisions.rename(store, change_id, leaving_ids, name)
    require_own_name(store, leaving.id)
    warnings = separation.finish(change_id)
    return Outcome(
        summary=f"Parted {quoted(name)} from {quoted(staying.name)}.",
        bridge_ids=ids_now(store, [staying.id, leaving.id]),
        warnings=(*figures_before.lowered(LOWERED_BY_PARTING), *warnings),
    )


def part_disputed_in(store: Transaction, workspace: Workspace, bridge: Bridge, disputed: Bridge, reason: str) -> None:
    """Decide that a join which another laptop has disputed is wrong. The two are the sides of that conflict."""
    bridges = store.current.bridges([bridge.id])
    merged = bridges.grouping.merged
    leaving_ids = {member for member in bridges.members_of(bridge.id) if merged.of(member) == merged.of(disputed.id)}
    if bridge.id in leaving_ids:
        leaving_ids = {disputed.id}
    other_names = {name_key(other.name) for other in store.bridges()}
    numbered_names = (f"{disputed.name} ({number})" for number in count(2))
    name = disputed.name
    while name_key(name) in other_names:
        name = next(numbered_names)
    part_in(store, workspace, bridge.id, leaving_ids, name=name, reason=reason)


def require_own_name(store: Transaction, stored_id: str) -> None:
    """Refuse a change that has left this bridge with the name of another."""
    bridge = bridge_now(store, stored_id)
    if not bridge.voided and len(store.bridges_by_name()[name_key(bridge.name)]) > 1:
        raise FliError(f"Two bridges would have the name {quoted(bridge.name)}. Give one of them another name.")


def _record_parting(store: Transaction, change_id: str, staying_ids: set[str], leaving_ids: set[str]) -> None:
    """Withdraw the joins between the two sides, and mark each record of the one as different from each of the other."""
    joins_across = [
        decision
        for decision in store.current.decisions
        if decision.verdict == SAME and (decision.first_id in leaving_ids) != (decision.second_id in leaving_ids)
    ]
    decisions.withdraw(store, change_id, joins_across)
    head_by_id = {head.id: head for head in store.rows.heads(Bridge, "id", sorted(staying_ids | leaving_ids))}
    for staying_id, leaving_id in product(sorted(staying_ids), sorted(leaving_ids)):
        decisions.record_difference(store, change_id, head_by_id[staying_id], head_by_id[leaving_id])


def _keep_together(store: Transaction, change_id: str, stored_ids: set[str], leading_id: str) -> Bridge:
    """Join the records of one side that only a record of the other side held together, and return their bridge.

    If `leading_id` is among them, the bridge keeps that record's name.
    """
    leading_first = sorted(stored_ids, key=lambda stored_id: (stored_id != leading_id, stored_id))
    first_id, *other_ids = ids_now(store, leading_first)
    for other_id in other_ids:
        kept = bridge_now(store, first_id)
        other = bridge_now(store, other_id)
        if kept.id != other.id:
            decisions.record_join(store, change_id, kept, other)
    return bridge_now(store, first_id)
