"""Stores and withdraws decisions on whether two bridges are one, within a change that the caller has started."""

from collections.abc import Collection, Iterable

from fli_app.common.text import name_key
from fli_app.records.bridges import DIFFERENT, SAME, Bridge, IdentityDecision
from fli_app.store.merge import link_entries_after_join
from fli_app.store.transaction import Transaction


def record_join(store: Transaction, change_id: str, kept: Bridge, other: Bridge) -> None:
    """Make two bridges one, with the name of `kept`. An entry that both have counts once from then on."""
    before = store.current.bridges([kept.id, other.id])
    other_ids = before.members_of(other.id)
    withdraw_differences_among(store, change_id, {*before.members_of(kept.id), *other_ids})
    named_ids = other_ids - before.grouping.nameless_ids
    for record_id in sorted(set(map(before.grouping.merged.of, named_ids))):
        store.save(change_id, IdentityDecision(kept.id, record_id, SAME, kept.name, other.name))
    # Two that were parted after a merge are that merged record again, in which no name is given up.
    rename(store, change_id, other_ids, kept.name)
    link_entries_after_join(store, change_id, kept.id, before.groups)


def record_difference(store: Transaction, change_id: str, first: Bridge, second: Bridge) -> None:
    store.save(change_id, IdentityDecision(first.id, second.id, DIFFERENT, first.name, second.name))


def rename(store: Transaction, change_id: str, stored_ids: Collection[str], name: str) -> None:
    """Give these stored bridges a name, and change nothing else. Those that gave up their names keep them."""
    nameless_ids = store.current.bridges(sorted(stored_ids)).grouping.nameless_ids
    heads = store.rows.heads(Bridge, "id", sorted(set(stored_ids) - nameless_ids))
    store.supersede(change_id, [head._replace(name=name) for head in heads if name_key(head.name) != name_key(name)])


def withdraw(store: Transaction, change_id: str, decisions: Iterable[IdentityDecision]) -> None:
    store.supersede(change_id, [decision._replace(voided=True) for decision in decisions])


def withdraw_differences_among(store: Transaction, change_id: str, stored_ids: set[str]) -> None:
    """Withdraw each decision that two of these stored bridges are different."""
    differences = [
        decision
        for decision in store.current.decisions
        if decision.verdict == DIFFERENT and {decision.first_id, decision.second_id} <= stored_ids
    ]
    withdraw(store, change_id, differences)
